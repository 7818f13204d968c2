//! The items that `dense.rs` documents, by the modified Gram–Schmidt process.

#![allow(missing_docs, reason = "it stands in for that module")]

#[derive(Debug)]
pub struct Qr {
    rows: usize,
    q: Vec<f64>,
    /// The columns of R, down to the diagonal.
    r: Vec<Vec<f64>>,
}

impl Qr {
    pub fn new(rows: usize, columns: usize, entry: &dyn Fn(usize, usize) -> f64) -> Self {
        let (q, r) = (Vec::new(), Vec::new());
        let mut factors = Self { rows, q, r };
        for k in 0..columns {
            let mut column: Vec<f64> = (0..rows).map(|row| entry(row, k)).collect();
            let shares = factors.project_out(&mut column);
            let length = column.iter().copied().fold(0.0, f64::hypot);
            factors.q.extend(column.iter().map(|x| x / length));
            factors.r.push([shares, vec![length]].concat());
        }
        factors
    }

    pub fn q(&self) -> Vec<f64> {
        self.q.clone()
    }

    pub fn r(&self, row: usize, column: usize) -> f64 {
        self.r[column].get(row).copied().unwrap_or(0.0)
    }

    pub fn shortest_solutions(&self) -> Vec<f64> {
        let mut solutions = self.q.clone();
        for (k, column) in self.r.iter().enumerate().rev() {
            let (before, own) = solutions[..(k + 1) * self.rows].split_at_mut(k * self.rows);
            own.iter_mut().for_each(|x| *x /= column[k]);
            for (earlier, entry) in before.chunks_exact_mut(self.rows).zip(column) {
                add_multiple(-entry, own, earlier);
            }
        }
        solutions
    }

    pub fn solve_least_squares(&self, sides: &mut [f64]) {
        for side in sides.chunks_exact_mut(self.rows) {
            let shares = self.project_out(side);
            side[..shares.len()].copy_from_slice(&shares);
            self.substitute_back(side);
        }
    }

    pub fn solve_normal_equations(&self, sides: &mut [f64]) {
        for side in sides.chunks_exact_mut(self.r.len()) {
            for (k, column) in self.r.iter().enumerate() {
                side[k] = (side[k] - inner_product(&side[..k], column)) / column[k];
            }
            self.substitute_back(side);
        }
    }

    /// Returns Qᵗv, and leaves the rest of v. The second pass takes out the first one's rounding.
    fn project_out(&self, vector: &mut [f64]) -> Vec<f64> {
        let mut shares = vec![0.0; self.r.len()];
        for _ in 0..2 {
            for (sum, unit) in shares.iter_mut().zip(self.q.chunks_exact(self.rows)) {
                let share = inner_product(unit, vector);
                add_multiple(-share, unit, vector);
                *sum += share;
            }
        }
        shares
    }

    fn substitute_back(&self, side: &mut [f64]) {
        for (k, column) in self.r.iter().enumerate().rev() {
            side[k] /= column[k];
            add_multiple(-side[k], column, &mut side[..k]);
        }
    }
}

pub fn matrix_product(a: &[f64], b: &[f64], inner: usize) -> Vec<f64> {
    let rows = a.len() / inner;
    let entry = |row, column| (0..inner).map(move |k| a[k * rows + row] * b[column * inner + k]);
    let entries = 0..rows * (b.len() / inner);
    entries
        .map(|at| entry(at % rows, at / rows).sum())
        .collect()
}

pub fn inner_product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn add_multiple(factor: f64, terms: &[f64], sum: &mut [f64]) {
    for (x, term) in sum.iter_mut().zip(terms) {
        *x += factor * term;
    }
}
