//! The elevation and Gram matrices of the Bernstein basis.

use crate::internal::binomials;
use crate::{CurveError, validate};

/// Keeps the largest elevation matrix near 20 MB.
const MAX_ELEVATED_DEGREE: usize = 20_000;

/// A dense matrix, stored row after row.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    columns: usize,
    entries: Vec<f64>,
}

impl Matrix {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.entries.len() / self.columns
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The entry in a row and column, if there is one.
    pub fn get(&self, row: usize, column: usize) -> Option<f64> {
        self.entries
            .chunks_exact(self.columns)
            .nth(row)?
            .get(column)
            .copied()
    }

    /// All entries, row after row.
    pub fn as_slice(&self) -> &[f64] {
        &self.entries
    }
}

/// The matrix with this `entry` in each row and column. There must be a column.
pub fn matrix_from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Matrix {
    let entries = (0..rows * columns).map(|at| entry(at / columns, at % columns));
    let entries = entries.collect();
    Matrix { columns, entries }
}

/// The (n + r + 1) × (n + 1) matrix that raises control points from degree `n` by `r`.
///
/// Each row sums to 1 and each column to (n + r + 1) / (n + 1).
///
/// # Errors
///
/// When `n` is above [`MAX_DEGREE`](crate::MAX_DEGREE), or `n + r` above 20,000.
pub fn elevation_matrix(n: usize, r: usize) -> Result<Matrix, CurveError> {
    validate::degree(n)?;
    let total = n.saturating_add(r);
    if total > MAX_ELEVATED_DEGREE {
        return Err(CurveError::DegreeTooHigh {
            degree: total,
            limit: MAX_ELEVATED_DEGREE,
        });
    }
    // C(n, i) C(r, k - i) / C(n + r, k), as n ratios, since the binomials themselves overflow.
    Ok(matrix_from_fn(total + 1, n + 1, |k, i| {
        if k < i || k - i > r {
            return 0.0;
        }
        if r == 0 {
            return 1.0;
        }
        let factors = (0..i)
            .map(|j| k - j)
            .chain((0..n - i).map(|j| total - k - j));
        factors
            .enumerate()
            .fold(binomials(n)[i], |entry, (j, factor)| {
                entry * (factor as f64 / (total - j) as f64)
            })
    }))
}

/// The (m + 1) × (n + 1) matrix of the integrals over [0, 1] of `Bᵢᵐ(t) Bⱼⁿ(t)`.
///
/// Its condition number grows like 4ⁿ, so do not solve with it beyond degree 12 or so.
///
/// # Errors
///
/// When a degree is above [`MAX_DEGREE`](crate::MAX_DEGREE).
pub fn gram_matrix(m: usize, n: usize) -> Result<Matrix, CurveError> {
    validate::degree(m.max(n))?;
    let rows = binomials(m);
    let columns = binomials(n);
    let both = binomials(m + n);
    Ok(matrix_from_fn(m + 1, n + 1, |i, j| {
        rows[i] * columns[j] / (both[i + j] * (m + n + 1) as f64)
    }))
}
