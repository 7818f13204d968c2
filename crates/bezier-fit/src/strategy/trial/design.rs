//! What can be worked out once for all candidates with the same basis and end conditions.

use std::f64::consts::PI;
use std::ops::Range;

use bernstein_core::Continuity;
use bernstein_core::internal::Coefficient;
use bezier_metrics::internal::dense::Qr;

use super::basis::Basis;
use crate::Metric;
use crate::source::{Block, WIDTH};

/// Above this degree the Bernstein basis is so ill-conditioned that a little regularisation is
/// needed to keep control points near the curve.
const WELL_CONDITIONED_DEGREE: usize = 16;
const RIDGE: f64 = 1e-11;

/// The matrix of a least-squares problem on fixed nodes, factorised.
#[derive(Debug)]
pub(in crate::strategy) struct DesignMatrix {
    pub(super) basis: Basis,
    pub(super) conditions: [Continuity; 2],
    pub(super) metric: Metric,
    /// Where the source is sampled, as shares of a candidate's range.
    pub(super) nodes: Vec<f64>,
    /// The basis at each node, a row per node.
    pub(super) entries: Vec<f64>,
    /// The control points that no end condition touches.
    pub(super) free: Range<usize>,
    /// Q of the free columns' QR factorisation, a row per free point.
    pub(super) orthonormal: Vec<f64>,
    /// R, a row per free point.
    pub(super) triangular: Vec<f64>,
    /// At each node, the basis functions of the second and the last but one control point, less
    /// what the free points can make up for.
    pub(super) leg_columns: Vec<[f64; 2]>,
    /// Their inner products: first with first, first with second, second with second.
    pub(super) leg_gram: [f64; 3],
}

impl DesignMatrix {
    fn new(basis: Basis, conditions: [Continuity; 2], metric: Metric) -> Self {
        let nodes = nodes(basis, conditions, metric);
        let mut entries = Vec::new();
        let mut values = vec![Block::ZERO; basis.len()];
        let mut slopes = values.clone();
        for &node in &nodes {
            basis.fill(Block::splat(node), &mut values, &mut slopes);
            entries.extend(values.iter().map(|value| value.0[0]));
        }
        let first_free = conditions[0].conditions();
        let mut design = Self {
            basis,
            conditions,
            metric,
            nodes,
            entries,
            free: first_free..(basis.len() - conditions[1].conditions()).max(first_free),
            orthonormal: Vec::new(),
            triangular: Vec::new(),
            leg_columns: Vec::new(),
            leg_gram: [0.0; 3],
        };
        if !design.free.is_empty() {
            design.factorise();
        }
        design.project_legs();
        design
    }

    fn factorise(&mut self) {
        let rows = self.nodes.len();
        let ridge = if self.basis.len() > WELL_CONDITIONED_DEGREE + 1 {
            RIDGE
        } else {
            0.0
        };
        let entry = |row: usize, column: usize| match row.checked_sub(rows) {
            None => self.entries[row * self.basis.len() + self.free.start + column],
            Some(extra) => ridge * f64::from(extra == column),
        };
        let free = self.free.len();
        let factors = Qr::new(rows + free, free, &entry);
        for (k, column) in factors.q().chunks_exact(rows + free).enumerate() {
            self.orthonormal.extend(&column[..rows]);
            self.triangular.extend((0..free).map(|j| factors.r(k, j)));
        }
    }

    fn project_legs(&mut self) {
        let count = self.basis.len();
        let legs: Vec<[f64; 2]> = self
            .entries
            .chunks_exact(count)
            .map(|row| [row[1], row[count - 2]])
            .collect();
        // The ridge's rows are left out of Q, so projections go by the original functions.
        self.leg_columns.clone_from(&legs);
        for unit in self.orthonormal.chunks_exact(self.nodes.len()) {
            for side in 0..2 {
                let along: f64 = unit
                    .iter()
                    .zip(&legs)
                    .map(|(q, values)| q * values[side])
                    .sum();
                for (column, q) in self.leg_columns.iter_mut().zip(unit) {
                    column[side] -= along * q;
                }
            }
        }
        let product = |[a, b]: [usize; 2]| {
            legs.iter()
                .zip(&self.leg_columns)
                .map(|(values, column)| values[a] * column[b])
                .sum()
        };
        self.leg_gram = [[0, 0], [0, 1], [1, 1]].map(product);
    }

    /// Whether this is one quadratic with a tangent at each end, which share its middle point.
    #[inline(always)]
    pub(super) fn tangents_must_meet(&self) -> bool {
        self.conditions[0].conditions() + self.conditions[1].conditions() > self.basis.len()
    }
}

/// Least squares on Chebyshev nodes comes near the minimax fit. With both ends held and few
/// points to move, nodes near the ends would be wasted, so those are evenly spaced.
fn nodes(basis: Basis, conditions: [Continuity; 2], metric: Metric) -> Vec<f64> {
    let has_free_end = conditions.contains(&Continuity::None);
    let inner = match metric {
        Metric::Geometric => 3 * basis.len() - 1,
        Metric::Parametric => 2 * basis.len(),
    };
    let count = (inner + 2 * usize::from(has_free_end)).next_multiple_of(WIDTH);
    let lobatto =
        |index: usize, intervals: usize| 0.5 - 0.5 * (PI * index as f64 / intervals as f64).cos();
    let node = |index: usize| match basis.len() {
        _ if has_free_end => lobatto(index, count - 1),
        ..=4 => (index + 1) as f64 / (count + 1) as f64,
        _ => lobatto(index + 2, count + 3),
    };
    (0..count).map(node).collect()
}

/// The matrices met lately: a handful for one set of options.
#[derive(Debug, Default)]
pub(in crate::strategy) struct DesignMatrices(Vec<DesignMatrix>);

impl DesignMatrices {
    const MOST: usize = 32;

    #[inline(always)]
    pub(in crate::strategy) fn get(
        &mut self,
        basis: Basis,
        conditions: [Continuity; 2],
        metric: Metric,
    ) -> &DesignMatrix {
        let known = self.0.iter().position(|design| {
            design.metric == metric && design.basis == basis && design.conditions == conditions
        });
        if let Some(index) = known {
            return &self.0[index];
        }
        self.add(basis, conditions, metric)
    }

    #[cold]
    fn add(&mut self, basis: Basis, conditions: [Continuity; 2], metric: Metric) -> &DesignMatrix {
        if self.0.len() == Self::MOST {
            self.0.clear();
        }
        self.0
            .push_mut(DesignMatrix::new(basis, conditions, metric))
    }
}
