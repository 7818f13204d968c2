//! Linear systems whose entries lie near the diagonal.

use super::Coefficient;

/// A square matrix with no entry more than `bandwidth` from its diagonal.
#[derive(Clone, Debug)]
pub struct Banded {
    size: usize,
    bandwidth: usize,
    /// Row by row, `2 * bandwidth + 1` entries each.
    entries: Vec<f64>,
}

impl Banded {
    /// A matrix of zeros.
    pub fn new(size: usize, bandwidth: usize) -> Self {
        Self {
            size,
            bandwidth,
            entries: vec![0.0; size * (2 * bandwidth + 1)],
        }
    }

    /// An entry within the band.
    #[inline]
    pub fn at(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.entries[row * 2 * self.bandwidth + self.bandwidth + column]
    }

    /// The entries of a row from a column within the band on.
    #[inline]
    pub fn row_from(&mut self, row: usize, column: usize) -> &mut [f64] {
        &mut self.entries[row * 2 * self.bandwidth + self.bandwidth + column
            ..(row + 1) * (2 * self.bandwidth + 1)]
    }

    /// Makes a row and its column those of the identity, so that its unknown stands alone.
    pub fn isolate(&mut self, index: usize) {
        for other in index.saturating_sub(self.bandwidth)..self.size.min(index + self.bandwidth + 1)
        {
            *self.at(index, other) = 0.0;
            *self.at(other, index) = 0.0;
        }
        *self.at(index, index) = 1.0;
    }

    /// Solves for several right-hand sides, of which `sides` holds a row after a row, in time
    /// linear in the size. There is no pivoting, which is stable for matrices that are diagonally
    /// dominant, positive definite or totally positive. A singular one gives values that are not finite.
    #[inline(always)]
    pub fn solve<T: Coefficient>(mut self, sides: &mut [T]) {
        let width = sides.len() / self.size;
        let Self {
            size, bandwidth, ..
        } = self;
        let length = 2 * bandwidth + 1;
        for pivot in 0..size {
            let count = bandwidth.min(size - 1 - pivot);
            let (above, below) = self.entries.split_at_mut((pivot + 1) * length);
            let own = &mut above[pivot * length + bandwidth..][..=count];
            own[0] = 1.0 / own[0];
            for (step, row) in (1..=count).zip(below.chunks_exact_mut(length)) {
                let row = &mut row[bandwidth - step..][..=count];
                let factor = -row[0] * own[0];
                for (entry, own) in row[1..].iter_mut().zip(&own[1..]) {
                    *entry += factor * own;
                }
                for side in 0..width {
                    let at = (pivot + step) * width + side;
                    sides[at] = sides[at] + sides[pivot * width + side] * factor;
                }
            }
        }
        for row in (0..size).rev() {
            let own = &self.entries[row * length + bandwidth..][..=bandwidth.min(size - 1 - row)];
            for side in 0..width {
                let later = own[1..].iter().zip(row + 1..);
                let rest = later.fold(sides[row * width + side], |sum, (entry, column)| {
                    sum + sides[column * width + side] * -entry
                });
                sides[row * width + side] = rest * own[0];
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
