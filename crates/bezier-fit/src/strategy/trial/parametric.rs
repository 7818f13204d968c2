//! The candidate nearest to the source at equal parameters: linear least squares.
//!
//! This is Lu and Wang's programme, with sums over the nodes in place of integrals. The legs are
//! chosen first, against the part of each basis function that the free points cannot make up for.
//! The free points then take up what they can of the rest.

use bernstein_core::internal::{Coefficient, Point, is_small};
use bezier_metrics::internal::Programme;
use pulp::Scalar;

use super::candidate::Candidate;
use super::design::DesignMatrix;
use crate::strategy::peak::peak;

/// Scratch space for [`solve`](Self::solve).
#[derive(Debug, Default)]
pub(super) struct LeastSquares<const N: usize> {
    residuals: Vec<Point<N>>,
    moves: Vec<Point<N>>,
    squares: Vec<f64>,
}

impl<const N: usize> LeastSquares<N> {
    /// Moves the legs and free points of a started candidate, and estimates its error.
    #[inline(always)]
    pub(super) fn solve(&mut self, candidate: &mut Candidate<N>, design: &DesignMatrix) {
        // The usual case gets loops of fixed length.
        match (candidate.points.len(), design.nodes.len()) {
            (4, 8) if const { is_small(N) } => self.solve_sized(candidate, design, 4, 8),
            (count, nodes) => self.solve_sized(candidate, design, count, nodes),
        }
    }

    #[inline(always)]
    fn solve_sized(
        &mut self,
        candidate: &mut Candidate<N>,
        design: &DesignMatrix,
        count: usize,
        nodes: usize,
    ) {
        self.residuals.resize(nodes, Point::ZERO);
        let residuals = &mut self.residuals[..nodes];
        let entries = &design.entries[..nodes * count];
        let samples = &candidate.samples[..nodes];
        for k in 0..nodes {
            let mut residual = samples[k];
            for (j, point) in candidate.points[..count].iter().enumerate() {
                residual = residual - *point * entries[k * count + j];
            }
            residuals[k] = residual;
        }
        if candidate.legs.iter().any(|leg| leg.can_move()) {
            let [first, second] = move_legs(candidate, design, residuals);
            for k in 0..nodes {
                residuals[k] = residuals[k]
                    - first * entries[k * count + 1]
                    - second * entries[k * count + count - 2];
            }
        }
        if !design.free.is_empty() {
            move_free_points(candidate, design, residuals, &mut self.moves);
        }

        self.squares.resize(nodes, 0.0);
        let squares = &mut self.squares[..nodes];
        for k in 0..nodes {
            squares[k] = residuals[k].dot(&residuals[k]);
        }
        candidate.error = peak(squares).sqrt();
    }
}

/// Returns how far the end of each leg has moved.
#[inline(always)]
fn move_legs<const N: usize>(
    candidate: &mut Candidate<N>,
    design: &DesignMatrix,
    residuals: &[Point<N>],
) -> [Point<N>; 2] {
    let [first, second] = candidate.legs.each_ref().map(|leg| leg.direction);
    let mut pulls = [Point::ZERO; 2];
    for (residual, column) in residuals.iter().zip(&design.leg_columns[..residuals.len()]) {
        pulls = [
            pulls[0] + *residual * column[0],
            pulls[1] + *residual * column[1],
        ];
    }
    let hessian = Programme::hessian(Scalar, design.leg_gram, [1.0, first.dot(&second), 1.0]);
    let changes = candidate.move_legs(
        hessian,
        [pulls[0].dot(&first), pulls[1].dot(&second)],
        f64::MAX,
    );
    [first * changes[0], second * changes[1]]
}

/// Solves R · moves = Qᵀ · residuals, and takes what that explains off the residuals.
#[inline(always)]
fn move_free_points<const N: usize>(
    candidate: &mut Candidate<N>,
    design: &DesignMatrix,
    residuals: &mut [Point<N>],
    moves: &mut Vec<Point<N>>,
) {
    let units = design.orthonormal.chunks_exact(residuals.len());
    moves.clear();
    for unit in units.clone() {
        moves.push(
            residuals
                .iter()
                .zip(unit)
                .fold(Point::ZERO, |sum, (residual, &q)| sum + *residual * q),
        );
    }
    for (unit, along) in units.zip(&*moves) {
        for (residual, &q) in residuals.iter_mut().zip(unit) {
            *residual = *residual - *along * q;
        }
    }
    let free = &mut candidate.points[design.free.clone()];
    for i in (0..free.len()).rev() {
        let row = &design.triangular[i * free.len()..][..free.len()];
        let rest = (i + 1..free.len()).fold(moves[i], |rest, j| rest - moves[j] * row[j]);
        moves[i] = rest * (1.0 / row[i]);
        free[i] = free[i] + moves[i];
    }
}
