//! What can be worked out once for all candidates with the same basis and end conditions.

use std::f64::consts::PI;
use std::ops::Range;

use bernstein_core::Continuity;
use faer::Mat;

use super::basis::Basis;
use super::lanes::{Lanes, WIDTH};

/// Above this degree the Bernstein basis is so ill-conditioned that a little regularisation is
/// needed to keep control points near the curve.
const WELL_CONDITIONED_DEGREE: usize = 16;
const RIDGE: f64 = 1e-11;

/// A least-squares problem on fixed nodes, factorised.
#[derive(Debug)]
pub(super) struct Form {
    pub(super) basis: Basis,
    pub(super) conditions: [Continuity; 2],
    /// Where the source is sampled, as shares of a candidate's range.
    pub(super) nodes: Vec<f64>,
    /// The basis at each node, a row per node.
    pub(super) table: Vec<f64>,
    /// The control points that no end condition touches.
    pub(super) free: Range<usize>,
    /// Q of the free columns' QR factorisation, a row per free point.
    pub(super) orthonormal: Vec<f64>,
    /// R, a row per free point.
    pub(super) triangular: Vec<f64>,
    /// At each node, the basis functions of the second and the last but one control point, less
    /// what the free points can make up for.
    pub(super) arm_columns: Vec<[f64; 2]>,
    /// Their inner products: first with first, first with second, second with second.
    pub(super) arm_gram: [f64; 3],
}

impl Form {
    fn new(basis: Basis, conditions: [Continuity; 2], geometric: bool) -> Self {
        let count = basis.len();
        let nodes = nodes(basis, conditions, geometric);
        let (mut table, mut values, mut slopes) = (
            Vec::new(),
            vec![Lanes::ZERO; count],
            vec![Lanes::ZERO; count],
        );
        for &node in &nodes {
            basis.fill(Lanes::splat(node), &mut values, &mut slopes);
            table.extend(values.iter().map(|value| value.0[0]));
        }
        let first_free = conditions[0].conditions();
        let free = first_free..(count - conditions[1].conditions()).max(first_free);
        let arms: Vec<[f64; 2]> = table
            .chunks_exact(count)
            .map(|row| [row[1], row[count - 2]])
            .collect();
        let (mut orthonormal, mut triangular) = (Vec::new(), Vec::new());
        if !free.is_empty() {
            let ridge = if count > WELL_CONDITIONED_DEGREE + 1 {
                RIDGE
            } else {
                0.0
            };
            let entry = |row: usize, column: usize| match row.checked_sub(nodes.len()) {
                None => table[row * count + free.start + column],
                Some(extra) => {
                    if extra == column {
                        ridge
                    } else {
                        0.0
                    }
                }
            };
            let factors = Mat::from_fn(nodes.len() + free.len(), free.len(), entry).qr();
            orthonormal.extend(
                factors
                    .compute_thin_Q()
                    .col_iter()
                    .flat_map(|column| column.iter().take(nodes.len())),
            );
            triangular.extend(factors.thin_R().row_iter().flat_map(|row| row.iter()));
        }
        // The ridge's rows are left out of Q, so projections go by the original functions.
        let mut arm_columns = arms.clone();
        for unit in orthonormal.chunks_exact(nodes.len()) {
            for arm in 0..2 {
                let along: f64 = unit
                    .iter()
                    .zip(&arms)
                    .map(|(q, values)| q * values[arm])
                    .sum();
                arm_columns
                    .iter_mut()
                    .zip(unit)
                    .for_each(|(column, q)| column[arm] -= along * q);
            }
        }
        let arm_gram = [(0, 0), (0, 1), (1, 1)].map(|(a, b)| {
            arms.iter()
                .zip(&arm_columns)
                .map(|(values, column)| values[a] * column[b])
                .sum()
        });
        Self {
            basis,
            conditions,
            nodes,
            table,
            free,
            orthonormal,
            triangular,
            arm_columns,
            arm_gram,
        }
    }

    /// Whether this is one quadratic with a tangent at each end, which share its middle point.
    #[inline(always)]
    pub(super) fn tangents_must_meet(&self) -> bool {
        self.conditions[0].conditions() + self.conditions[1].conditions() > self.basis.len()
    }
}

/// Least squares on Chebyshev nodes comes near the minimax fit. With both ends held and few
/// points to move, nodes near the ends would be wasted, so those are evenly spaced.
fn nodes(basis: Basis, conditions: [Continuity; 2], geometric: bool) -> Vec<f64> {
    let free_end = conditions.contains(&Continuity::None);
    let count = (if geometric {
        3 * basis.len() - 1
    } else {
        2 * basis.len()
    } + if free_end { 2 } else { 0 })
    .next_multiple_of(WIDTH);
    let lobatto =
        |index: usize, intervals: usize| 0.5 - 0.5 * (PI * index as f64 / intervals as f64).cos();
    if free_end {
        (0..count).map(|index| lobatto(index, count - 1)).collect()
    } else if basis.len() <= 4 {
        (1..=count)
            .map(|index| index as f64 / (count + 1) as f64)
            .collect()
    } else {
        (1..=count)
            .map(|index| lobatto(index + 1, count + 3))
            .collect()
    }
}

/// The forms met so far: a handful for one set of options.
#[derive(Debug, Default)]
pub(super) struct Forms(Vec<(bool, Form)>);

impl Forms {
    #[inline]
    pub(super) fn get(
        &mut self,
        basis: Basis,
        conditions: [Continuity; 2],
        geometric: bool,
    ) -> &Form {
        let known = self.0.iter().position(|(kind, form)| {
            *kind == geometric && form.basis == basis && form.conditions == conditions
        });
        let index = known.unwrap_or_else(|| {
            self.0
                .push((geometric, Form::new(basis, conditions, geometric)));
            self.0.len() - 1
        });
        &self.0[index].1
    }
}
