//! Double-double arithmetic, for what is computed once and must be right to the last digit.

use std::sync::OnceLock;

use bernstein_core::MAX_DEGREE;
use qd::Quad;

/// C(n, k) for k ≤ n ≤ 2 × `MAX_DEGREE`.
pub fn binomial(n: usize, k: usize) -> Quad {
    const ROWS: usize = 2 * MAX_DEGREE + 1;
    static TRIANGLE: [OnceLock<Vec<Quad>>; ROWS] = [const { OnceLock::new() }; ROWS];
    TRIANGLE[n].get_or_init(|| {
        let mut row = vec![Quad::ONE];
        for i in 0..n {
            row.push(row[i] * whole(n - i) / whole(i + 1));
        }
        row
    })[k]
}

/// A whole number.
pub fn whole(number: usize) -> Quad {
    Quad::from(number as f64)
}

/// A sum that loses nothing to cancellation.
pub fn sum(terms: impl Iterator<Item = Quad>) -> Quad {
    terms.fold(Quad::ZERO, Quad::add_accurate)
}

/// The share of coefficient `column` at degree `low` in coefficient `row` at degree `high`.
pub fn elevation_entry(low: usize, high: usize, row: usize, column: usize) -> Quad {
    if row < column || row - column > high - low {
        return Quad::ZERO;
    }
    binomial(low, column) * binomial(high - low, row - column) / binomial(high, row)
}

/// (−1) to this power.
pub fn alternating(power: usize) -> f64 {
    if power.is_multiple_of(2) { 1.0 } else { -1.0 }
}
