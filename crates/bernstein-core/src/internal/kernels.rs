//! Bernstein arithmetic on slices of coefficients, which may be numbers or whole points.
//!
//! Rounding is counted in *roundings per term*: a result is a sum of inputs times non-negative
//! factors, and a count of k means that each term is off by at most k relative roundings.

use std::ops::{Add, Mul, Range};

use super::binomial::{binomials, reciprocal_binomials};

/// Anything that can be a Bernstein coefficient.
pub trait Coefficient: Copy + Add<Output = Self> + Mul<f64, Output = Self> {
    /// The additive identity.
    const ZERO: Self;
}

impl Coefficient for f64 {
    const ZERO: Self = 0.0;
}

/// A position in an interval as the two shares it cuts off. Each share is computed on its own,
/// in three roundings, so both stay relatively accurate however near an end the position is.
#[derive(Clone, Copy, Debug)]
pub struct Ratio {
    /// The share before the position: the local parameter.
    pub before: f64,
    /// The share after it.
    pub after: f64,
}

impl Ratio {
    /// The middle.
    pub const HALF: Self = Self {
        before: 0.5,
        after: 0.5,
    };

    /// The position of `t` between `start` and `end`.
    #[inline(always)]
    pub fn of(t: f64, start: f64, end: f64) -> Self {
        let width = end - start;
        Self {
            before: (t - start) / width,
            after: (end - t) / width,
        }
    }

    /// The position `t` in the unit interval.
    #[inline(always)]
    pub fn unit(t: f64) -> Self {
        Self {
            before: t,
            after: 1.0 - t,
        }
    }

    /// Five roundings per term, the shares' own included.
    #[inline(always)]
    fn blend<T: Coefficient>(self, a: T, b: T) -> T {
        a * self.after + b * self.before
    }
}

/// The value of the polynomial with these coefficients, in linear time.
#[inline(always)]
pub fn evaluate<T: Coefficient>(coefficients: impl ExactSizeIterator<Item = T>, at: Ratio) -> T {
    let row = binomials(coefficients.len() - 1);
    let (mut sum, mut power) = (T::ZERO, 1.0);
    for (coefficient, binomial) in coefficients.zip(row) {
        sum = sum * at.after + coefficient * (binomial * power);
        power *= at.before;
    }
    sum
}

/// Keeps the part before `at`: 5n roundings per term at degree n.
#[inline(always)]
pub fn keep_left<T: Coefficient>(coefficients: &mut [T], at: Ratio) {
    for level in 1..coefficients.len() {
        let mut previous = coefficients[level - 1];
        for current in &mut coefficients[level..] {
            let old = *current;
            *current = at.blend(previous, old);
            previous = old;
        }
    }
}

/// Keeps the part after `at`: 5n roundings per term at degree n.
#[inline(always)]
pub fn keep_right<T: Coefficient>(coefficients: &mut [T], at: Ratio) {
    for last in (1..coefficients.len()).rev() {
        blend_neighbours(&mut coefficients[..=last], at);
    }
}

/// Writes the part before `at` to `left` and keeps the part after it: 5n roundings per term,
/// or n at [`Ratio::HALF`], where only the additions round.
#[inline(always)]
pub fn split<T: Coefficient>(coefficients: &mut [T], left: &mut [T], at: Ratio) {
    for (last, first) in (0..coefficients.len()).rev().zip(left) {
        *first = coefficients[0];
        blend_neighbours(&mut coefficients[..=last], at);
    }
}

/// One level of de Casteljau's algorithm; the last coefficient stays.
#[inline(always)]
fn blend_neighbours<T: Coefficient>(coefficients: &mut [T], at: Ratio) {
    for i in 1..coefficients.len() {
        coefficients[i - 1] = at.blend(coefficients[i - 1], coefficients[i]);
    }
}

/// Keeps the non-empty `part` of a polynomial on `domain`: 10n roundings per term.
#[inline(always)]
pub fn restrict<T: Coefficient>(coefficients: &mut [T], domain: Range<f64>, part: Range<f64>) {
    if part.end < domain.end {
        keep_left(coefficients, Ratio::of(part.end, domain.start, domain.end));
    }
    if part.start > domain.start {
        keep_right(coefficients, Ratio::of(part.start, domain.start, part.end));
    }
}

/// Turns the n + 1 B-spline coefficients of one span into its Bézier coefficients, given the 2n
/// knots around it: at most 10n roundings per term, and none where the span is clamped already.
#[inline(always)]
pub fn clamp_span<T: Coefficient>(coefficients: &mut [T], knots: &[f64]) {
    let n = coefficients.len() - 1;
    if n < 2 {
        return;
    }
    let (start, end) = (knots[n - 1], knots[n]);
    for level in 1..n {
        for i in (0..n - level).take_while(|i| knots[i + level - 1] < start) {
            let at = Ratio::of(start, knots[i + level - 1], knots[n + i]);
            coefficients[i] = at.blend(coefficients[i], coefficients[i + 1]);
        }
    }
    for level in 1..n {
        for i in (level + 1..=n)
            .rev()
            .take_while(|i| knots[n + i - level] > end)
        {
            let at = Ratio::of(end, start, knots[n + i - level]);
            coefficients[i] = at.blend(coefficients[i - 1], coefficients[i]);
        }
    }
}

/// Multiplies coefficient i by C(n, i). In this *scaled* form a product is a convolution.
/// Two roundings per term.
#[inline(always)]
pub fn scale_by_binomials<T: Coefficient>(coefficients: &mut [T]) {
    let row = binomials(coefficients.len() - 1);
    for (coefficient, &binomial) in coefficients.iter_mut().zip(row) {
        *coefficient = *coefficient * binomial;
    }
}

/// The inverse of [`scale_by_binomials`]: three roundings per term.
#[inline(always)]
pub fn unscale_by_binomials<T: Coefficient>(coefficients: &mut [T]) {
    let row = reciprocal_binomials(coefficients.len() - 1);
    for (coefficient, &reciprocal) in coefficients.iter_mut().zip(row) {
        *coefficient = *coefficient * reciprocal;
    }
}

/// Adds the product of two scaled polynomials to `sum`. As many roundings per term as the shorter
/// factor has coefficients, and one more.
#[inline(always)]
pub fn convolve<T: Coefficient>(a: &[T], b: &[f64], sum: &mut [T]) {
    for (shift, &factor) in b.iter().enumerate() {
        for (total, &term) in sum[shift..shift + a.len()].iter_mut().zip(a) {
            *total = *total + term * factor;
        }
    }
}

/// Writes the scaled coefficients of `outer(inner(t))`. `outer`, `inner` and `complement`, which
/// is `1 - inner`, are all scaled. `result` and the scratch space `power` have the result's length.
/// For degrees m and k, at most m(k + 3) roundings per term.
#[inline(always)]
pub fn compose_scaled<T: Coefficient>(
    outer: &[T],
    inner: &[f64],
    complement: &[f64],
    result: &mut [T],
    power: &mut [f64],
) {
    (result[0], power[0]) = (outer[0], 1.0);
    let mut length = 1;
    for &coefficient in &outer[1..] {
        // Downwards, so that each entry is read before it is overwritten.
        for i in (0..length + inner.len() - 1).rev() {
            let (mut sum, mut next_power) = (T::ZERO, 0.0);
            for j in (i + 1).saturating_sub(length)..inner.len().min(i + 1) {
                sum = sum + result[i - j] * complement[j];
                next_power += power[i - j] * inner[j];
            }
            (result[i], power[i]) = (sum + coefficient * next_power, next_power);
        }
        length += inner.len() - 1;
    }
}

/// Writes the same polynomial at the degree of `raised`, which is no lower. The end coefficients
/// are copied exactly; the others take at most n + 8 roundings per term at the lower degree n.
#[inline(always)]
pub fn elevate<T: Coefficient>(coefficients: &[T], raised: &mut [T]) {
    let (n, total) = (coefficients.len() - 1, raised.len() - 1);
    if n == total {
        return raised.copy_from_slice(coefficients);
    }
    let (own, added, all) = (binomials(n), binomials(total - n), binomials(total));
    for (k, result) in raised.iter_mut().enumerate() {
        let first = k.saturating_sub(total - n);
        let term = |i: usize| coefficients[i] * (own[i] * added[k - i] / all[k]);
        *result = (first + 1..=k.min(n)).fold(term(first), |sum, i| sum + term(i));
    }
}
