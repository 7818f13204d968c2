//! Truncated power series, which give the derivatives of rational curves.

use std::ops::{Div, Sub};

use super::{Coefficient, Ratio, binomials, evaluate};

/// Fills `series` with the Taylor coefficients at `at` of a polynomial, whose Bernstein
/// coefficients it uses up.
#[inline]
pub fn taylor_series<T: Coefficient + Sub<Output = T>>(
    coefficients: &mut [T],
    at: Ratio,
    series: &mut [T],
) {
    let degree = coefficients.len() - 1;
    series.fill(T::ZERO);
    for (k, (term, &binomial)) in series.iter_mut().zip(binomials(degree)).enumerate() {
        *term = evaluate(coefficients[..=degree - k].iter().copied(), at) * binomial;
        for i in 0..degree - k {
            coefficients[i] = coefficients[i + 1] - coefficients[i];
        }
    }
}

/// Divides a series by another, which has these coefficients and then zeros.
#[inline]
pub fn divide_series<T>(series: &mut [T], denominator: &[f64])
where
    T: Coefficient + Sub<Output = T> + Div<f64, Output = T>,
{
    for k in 0..series.len() {
        let first = k.saturating_sub(denominator.len() - 1);
        let known = (first..k).fold(T::ZERO, |sum, j| sum + series[j] * denominator[k - j]);
        series[k] = (series[k] - known) / denominator[0];
    }
}
