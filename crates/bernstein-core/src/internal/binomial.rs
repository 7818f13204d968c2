use std::sync::OnceLock;

/// The highest row that [`binomials`] gives: enough for a curve composed with a quintic and
/// multiplied by a denominator.
const MAX_BINOMIAL_ROW: usize = 6 * crate::MAX_DEGREE;

/// Rows below this are constants, which the compiler folds into unrolled loops.
const SMALL: usize = 40;

const SMALL_ROWS: &[[f64; 2 * SMALL]; SMALL] = &{
    let mut rows = [[1.0; 2 * SMALL]; SMALL];
    let mut n = 2;
    while n < SMALL {
        let mut i = 1;
        while i < n {
            rows[n][i] = rows[n - 1][i - 1] + rows[n - 1][i];
            rows[n][n + 1 + i] = 1.0 / rows[n][i];
            i += 1;
        }
        n += 1;
    }
    rows
};

/// Row `n` of Pascal's triangle: exact up to row 56, and within one rounding beyond.
#[inline(always)]
pub fn binomials(n: usize) -> &'static [f64] {
    &row_and_reciprocals(n)[..=n]
}

/// The reciprocals of [`binomials`], within two roundings.
#[inline(always)]
pub(super) fn reciprocal_binomials(n: usize) -> &'static [f64] {
    &row_and_reciprocals(n)[n + 1..]
}

#[inline(always)]
fn row_and_reciprocals(n: usize) -> &'static [f64] {
    if n < SMALL {
        return &SMALL_ROWS[n][..2 * n + 2];
    }
    large_row(n)
}

fn large_row(n: usize) -> &'static [f64] {
    static ROWS: [OnceLock<Vec<f64>>; MAX_BINOMIAL_ROW + 1] =
        [const { OnceLock::new() }; MAX_BINOMIAL_ROW + 1];
    ROWS[n].get_or_init(|| {
        let row = pascal_row(n);
        row.iter()
            .copied()
            .chain(row.iter().map(|x| 1.0 / x))
            .collect()
    })
}

/// Carries each entry's rounding error along, so that errors do not pile up row after row.
fn pascal_row(n: usize) -> Vec<f64> {
    let mut row = vec![(0.0_f64, 0.0_f64); n + 1];
    row[0].0 = 1.0;
    for length in 1..=n {
        for i in (1..=length).rev() {
            let ((a, a_error), (b, b_error)) = (row[i], row[i - 1]);
            let sum = a + b;
            row[i] = (sum, (a.min(b) - (sum - a.max(b))) + a_error + b_error);
        }
    }
    row.into_iter()
        .map(|(value, error)| value + error)
        .collect()
}
