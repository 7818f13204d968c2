//! A small symmetric system whose last two unknowns are bounded.

use bernstein_core::internal::Coefficient;

use crate::guards::RIDGE;

/// The lower triangle of the matrix, with the right-hand side as one more row.
///
/// It is solved here and not by faer because it usually has two unknowns, in the hottest loop.
pub(super) struct NormalEquations<'a, T> {
    size: usize,
    entries: &'a mut [T],
}

impl<'a, T: Coefficient> NormalEquations<'a, T> {
    #[inline(always)]
    pub(super) fn new(size: usize, room: &'a mut [T]) -> Self {
        Self {
            size,
            entries: &mut room[..(size + 1) * size],
        }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.entries.fill(T::ZERO);
    }

    #[inline(always)]
    pub(super) fn at(&self, row: usize, column: usize) -> T {
        self.entries[row * self.size + column]
    }

    #[inline(always)]
    pub(super) fn right(&self, row: usize) -> T {
        self.at(self.size, row)
    }

    #[inline(always)]
    pub(super) fn add(&mut self, row: usize, column: usize, term: T) {
        self.entries[row * self.size + column] = self.at(row, column) + term;
    }

    #[inline(always)]
    pub(super) fn add_right(&mut self, row: usize, term: T) {
        self.add(self.size, row, term);
    }
}

impl NormalEquations<'_, f64> {
    /// Eliminates all but the last two unknowns, has `last_two` choose those from the triangle and
    /// the right-hand side that are left, and substitutes back.
    #[inline(always)]
    pub(super) fn solve(
        &mut self,
        solution: &mut [f64],
        last_two: impl FnOnce([f64; 3], [f64; 2]) -> [f64; 2],
    ) {
        let size = self.size;
        let free = size - 2;
        for pivot in 0..free {
            let diagonal = self.at(pivot, pivot).max(0.0) + RIDGE;
            self.entries[pivot * size + pivot] = diagonal;
            for row in pivot + 1..=size {
                let factor = self.at(row, pivot) / diagonal;
                for column in pivot + 1..size.min(row + 1) {
                    self.add(row, column, -factor * self.at(column, pivot));
                }
            }
        }
        let triangle = [
            self.at(free, free),
            self.at(free + 1, free),
            self.at(free + 1, free + 1),
        ];
        solution[free..].copy_from_slice(&last_two(
            triangle,
            [self.right(free), self.right(free + 1)],
        ));
        for a in (0..free).rev() {
            let rest =
                (a + 1..size).fold(self.right(a), |rest, b| rest - self.at(b, a) * solution[b]);
            solution[a] = rest / self.at(a, a);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::NormalEquations;
    use crate::samples::assert_near;

    #[test]
    fn a_planted_solution_comes_back() {
        let matrix = [
            [5.0, 1.0, -2.0, 0.5],
            [1.0, 4.0, 1.0, -1.0],
            [-2.0, 1.0, 6.0, 2.0],
            [0.5, -1.0, 2.0, 3.0],
        ];
        let planted = [1.0, -2.0, 3.0, 0.5];
        let mut room = [0.0; 20];
        let mut equations = NormalEquations::new(4, &mut room);
        for (a, row) in matrix.iter().enumerate() {
            (0..=a).for_each(|b| equations.add(a, b, row[b]));
            equations.add_right(a, row.iter().zip(planted).map(|(entry, x)| entry * x).sum());
        }
        let mut solution = [0.0; 4];
        equations.solve(&mut solution, |[a, b, c], [p, q]| {
            [c * p - b * q, a * q - b * p].map(|x| x / (a * c - b * b))
        });
        assert_near(&solution, &planted, 1e-12);
    }
}
