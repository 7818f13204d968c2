//! The candidate nearest to the source at equal parameters: linear least squares.

use bernstein_core::internal::Coefficient;
use bernstein_core::internal::{Point, is_small};

use super::candidate::{Candidate, peak};
use super::form::Form;

/// Scratch space for [`solve`](Self::solve).
#[derive(Debug, Default)]
pub(super) struct LeastSquares<const N: usize> {
    residuals: Vec<Point<N>>,
    moves: Vec<Point<N>>,
    squares: Vec<f64>,
}

impl<const N: usize> LeastSquares<N> {
    /// Moves the arms and free points of a started candidate, and estimates its error.
    /// This is Lu and Wang's programme, with sums over the nodes in place of integrals.
    #[inline(always)]
    pub(super) fn solve(&mut self, candidate: &mut Candidate<N>, form: &Form) {
        // The usual case gets loops of fixed length.
        match (candidate.points.len(), form.nodes.len()) {
            (4, 8) if const { is_small(N) } => self.solve_sized(candidate, form, 4, 8),
            (count, nodes) => self.solve_sized(candidate, form, count, nodes),
        }
    }

    #[inline(always)]
    fn solve_sized(
        &mut self,
        candidate: &mut Candidate<N>,
        form: &Form,
        count: usize,
        nodes: usize,
    ) {
        self.residuals.resize(nodes, Point::ZERO);
        self.squares.resize(nodes, 0.0);
        let (residuals, squares) = (&mut self.residuals[..nodes], &mut self.squares[..nodes]);
        let (table, samples) = (&form.table[..nodes * count], &candidate.samples[..nodes]);
        for k in 0..nodes {
            let mut residual = samples[k];
            for (j, point) in candidate.points[..count].iter().enumerate() {
                residual = residual - *point * table[k * count + j];
            }
            residuals[k] = residual;
        }

        if candidate.arms.iter().any(|arm| arm.least < arm.most) {
            let [first, second] = candidate.arms.each_ref().map(|arm| arm.direction);
            let mut pulls = [Point::ZERO; 2];
            for (residual, column) in residuals.iter().zip(&form.arm_columns[..nodes]) {
                pulls = [
                    pulls[0] + *residual * column[0],
                    pulls[1] + *residual * column[1],
                ];
            }
            let hessian = [
                form.arm_gram[0],
                form.arm_gram[1] * first.dot(&second),
                form.arm_gram[2],
            ];
            let changes = candidate.best_arm_changes(
                hessian,
                [pulls[0].dot(&first), pulls[1].dot(&second)],
                f64::MAX,
            );
            candidate.extend_arms(changes);
            let moves = [first * changes[0], second * changes[1]];
            for k in 0..nodes {
                residuals[k] = residuals[k]
                    - moves[0] * table[k * count + 1]
                    - moves[1] * table[k * count + count - 2];
            }
        }

        let free = form.free.len();
        self.moves.clear();
        for unit in form.orthonormal.chunks_exact(nodes) {
            let mut along = Point::ZERO;
            for k in 0..nodes {
                along = along + residuals[k] * unit[k];
            }
            self.moves.push(along);
        }
        for (unit, along) in form.orthonormal.chunks_exact(nodes).zip(&self.moves) {
            for k in 0..nodes {
                residuals[k] = residuals[k] - *along * unit[k];
            }
        }
        for i in (0..free).rev() {
            let row = &form.triangular[i * free..][..free];
            let rest = (i + 1..free).fold(self.moves[i], |rest, j| rest - self.moves[j] * row[j]);
            self.moves[i] = rest * (1.0 / row[i]);
            candidate.points[form.free.start + i] =
                candidate.points[form.free.start + i] + self.moves[i];
        }

        for k in 0..nodes {
            squares[k] = residuals[k].dot(&residuals[k]);
        }
        candidate.error = peak(squares).sqrt();
    }
}
