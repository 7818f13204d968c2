//! The matrix of a reduction, to double-double accuracy.
//!
//! With T the elevation matrix, the free control points solve a weighted least-squares problem
//! `T q ≈ p`. Its condition number reaches 1e6 at degree 64 and 1e12 at degree 128, so the QR
//! factorisation in f64 serves as the preconditioner of an iteration on double-double residuals.

use std::ops::Range;

use qd::Quad;

use crate::ReduceError;
use bernstein_core::internal::{Ends, largest_magnitude};
use bezier_metrics::internal::dense::Qr;
use bezier_metrics::internal::precise::{elevation_entry, sum};

/// A step gains about four digits in the worst case that can converge.
const MAX_REFINEMENTS: usize = 16;
/// A relative correction below which refinement stops.
const CONVERGED: f64 = 1e-26;
/// The largest last correction that still leaves every entry right in f64.
const ACCEPTABLE: f64 = 1e-16;

/// Column j holds the control points at `degree` of the best approximation to the j-th Bernstein
/// polynomial of degree `weights.len() - 1`, which is higher.
pub(crate) fn reduction_columns(
    degree: usize,
    ends: Ends,
    weights: &[Quad],
) -> Result<Vec<Vec<Quad>>, ReduceError> {
    let source_degree = weights.len() - 1;
    let row = |i| (0..=degree).map(move |j| elevation_entry(degree, source_degree, i, j));
    let system = System {
        elevation: (0..=source_degree).map(|i| row(i).collect()).collect(),
        weights,
        ends,
        degree,
        source_degree,
    };
    let mut columns: Vec<_> = (0..=source_degree).map(|j| system.hermite(j)).collect();
    if !ends.free(degree).is_empty() {
        system.refine(&mut columns)?;
    }
    Ok(columns)
}

struct System<'a> {
    elevation: Vec<Vec<Quad>>,
    weights: &'a [Quad],
    ends: Ends,
    degree: usize,
    source_degree: usize,
}

impl System<'_> {
    /// The columns in which a row of the elevation matrix is not 0.
    fn band(&self, row: usize) -> Range<usize> {
        row.saturating_sub(self.source_degree - self.degree)..row.min(self.degree) + 1
    }

    /// How far coefficient `row` of the elevated `column` falls short of unit vector `unit`.
    fn residual(&self, unit: usize, column: &[Quad], row: usize) -> Quad {
        let reached = sum(self.band(row).map(|j| self.elevation[row][j] * column[j]));
        Quad::from(f64::from(row == unit)).sub_accurate(reached)
    }

    /// The control points that the end conditions fix, with 0 for the free ones.
    fn hermite(&self, unit: usize) -> Vec<Quad> {
        let from_start = (0..self.ends.start).map(|i| (i, i));
        let from_end = (0..self.ends.end).map(|i| (self.source_degree - i, self.degree - i));
        let mut column = vec![Quad::ZERO; self.degree + 1];
        for (row, j) in from_start.chain(from_end) {
            column[j] = self.residual(unit, &column, row) / self.elevation[row][j];
        }
        column
    }

    /// `Tᵗ W (unit − T column)`, which is 0 at the free control points of the optimum.
    fn descent(&self, unit: usize, column: &[Quad]) -> Vec<Quad> {
        let mut descent = vec![Quad::ZERO; self.degree + 1];
        for row in self.ends.free(self.source_degree) {
            let weighted = self.weights[row] * self.residual(unit, column, row);
            for j in self.band(row) {
                descent[j] = descent[j].add_accurate(self.elevation[row][j] * weighted);
            }
        }
        descent
    }

    fn refine(&self, columns: &mut [Vec<Quad>]) -> Result<(), ReduceError> {
        let rows = self.ends.free(self.source_degree);
        let free = self.ends.free(self.degree);
        // Householder's method needs the heaviest rows first when weights differ widely.
        let mut order: Vec<usize> = rows.collect();
        order.sort_by(|&a, &b| self.weights[b].0.total_cmp(&self.weights[a].0));
        let factors = Qr::new(order.len(), free.len(), &|i, j| {
            self.weights[order[i]].0.sqrt() * self.elevation[order[i]][free.start + j].0
        });

        let mut previous = f64::INFINITY;
        for round in 1..=MAX_REFINEMENTS {
            let mut steps = Vec::new();
            for (unit, column) in columns.iter().enumerate() {
                let descent = self.descent(unit, column);
                steps.extend(descent[free.clone()].iter().map(|slope| slope.0));
            }
            factors.solve_normal_equations(&mut steps);
            if !steps.iter().all(|step| step.is_finite()) {
                break;
            }
            let mut largest = 1.0_f64;
            let entries = columns
                .iter_mut()
                .flat_map(|column| &mut column[free.clone()]);
            for (entry, &step) in entries.zip(&steps) {
                *entry = entry.add_accurate(Quad::from(step));
                largest = largest.max(entry.0.abs());
            }
            let change = largest_magnitude(&steps) / largest;
            let stalled = change > 0.1 * previous || round == MAX_REFINEMENTS;
            if change <= CONVERGED || (stalled && change <= ACCEPTABLE) {
                return Ok(());
            }
            previous = change;
        }
        Err(ReduceError::IllConditioned)
    }
}
