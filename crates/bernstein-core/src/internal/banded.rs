//! Linear systems whose entries lie near the diagonal.

/// A square matrix with no entry more than `reach` from its diagonal.
#[derive(Clone, Debug)]
pub struct Banded {
    size: usize,
    reach: usize,
    /// Row by row, `2 * reach + 1` entries each.
    entries: Vec<f64>,
}

impl Banded {
    /// A matrix of zeros.
    pub fn new(size: usize, reach: usize) -> Self {
        Self {
            size,
            reach,
            entries: vec![0.0; size * (2 * reach + 1)],
        }
    }

    /// An entry within the band.
    #[inline]
    pub fn at(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.entries[row * 2 * self.reach + self.reach + column]
    }

    /// Solves for several right-hand sides, of which `sides` holds a row after a row, in time
    /// linear in the size. There is no pivoting, which is stable for matrices that are diagonally
    /// dominant, positive definite or totally positive. A singular one gives values that are not finite.
    pub fn solve(mut self, sides: &mut [f64]) {
        let width = sides.len() / self.size;
        let size = self.size;
        let reach = self.reach;
        let after = |index: usize| index + 1..size.min(index + reach + 1);
        for pivot in 0..size {
            for row in after(pivot) {
                let factor = *self.at(row, pivot) / *self.at(pivot, pivot);
                for column in after(pivot) {
                    *self.at(row, column) -= factor * *self.at(pivot, column);
                }
                for side in 0..width {
                    sides[row * width + side] -= factor * sides[pivot * width + side];
                }
            }
        }
        for row in (0..size).rev() {
            for side in 0..width {
                let known: f64 = after(row)
                    .map(|column| *self.at(row, column) * sides[column * width + side])
                    .sum();
                sides[row * width + side] =
                    (sides[row * width + side] - known) / *self.at(row, row);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Banded;

    #[test]
    fn a_planted_solution_comes_back() {
        let entry = |row: usize, column: usize| match row.abs_diff(column) {
            0 => 9.0,
            1 | 2 => (row + 2 * column) as f64 / 20.0,
            _ => 0.0,
        };
        let planted = |row: usize, side: usize| (row * row) as f64 - 7.0 * side as f64;
        let mut matrix = Banded::new(7, 2);
        let mut sides = vec![0.0; 14];
        for (row, column) in (0..49)
            .map(|at| (at / 7, at % 7))
            .filter(|&(row, column)| entry(row, column) != 0.0)
        {
            *matrix.at(row, column) = entry(row, column);
            (0..2).for_each(|side| {
                sides[2 * row + side] += entry(row, column) * planted(column, side)
            });
        }
        matrix.solve(&mut sides);
        assert!((0..14).all(|at| (sides[at] - planted(at / 2, at % 2)).abs() < 1e-13));
    }
}
