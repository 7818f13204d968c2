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

    /// The parameter at this position in `range`.
    #[inline(always)]
    pub fn of_range(self, range: &Range<f64>) -> f64 {
        self.blend(range.start, range.end)
            .clamp(range.start, range.end)
    }

    /// Five roundings per term, the shares' own included.
    #[inline(always)]
    fn blend<T: Coefficient>(self, a: T, b: T) -> T {
        a * self.after + b * self.before
    }
}

/// Keeps the compiler from vectorising across the turns of a short loop over points. Each point
/// fills a register already, so that would only add shuffles.
#[inline(always)]
fn one_at_a_time() {
    std::hint::black_box(());
}

/// Horner's scheme for a Bernstein sum at t. Starting from coefficient 0, `step(i, factor)` is to
/// multiply the sum by 1 − t and add coefficient i times the factor, which is C(n, i) tⁱ.
#[inline(always)]
pub(crate) fn horner<S>(degree: usize, t: S, mut step: impl FnMut(usize, S))
where
    S: Copy + Mul<Output = S> + Mul<f64, Output = S>,
{
    let mut power = t;
    for (index, &binomial) in binomials(degree).iter().enumerate().skip(1) {
        step(index, power * binomial);
        power = power * t;
    }
}

/// The value of the polynomial with these coefficients, in linear time.
#[inline(always)]
pub fn evaluate<T: Coefficient>(
    mut coefficients: impl ExactSizeIterator<Item = T>,
    at: Ratio,
) -> T {
    let degree = coefficients.len() - 1;
    let mut next = || coefficients.next().unwrap_or(T::ZERO);
    let mut sum = next();
    horner(
        degree,
        at.before,
        #[inline(always)]
        |_, factor| sum = sum * at.after + next() * factor,
    );
    sum
}

/// Keeps the part before `at`: 5n roundings per term at degree n.
#[inline(always)]
pub(crate) fn keep_left<T: Coefficient>(coefficients: &mut [T], at: Ratio) {
    let count = coefficients.len();
    sweep(coefficients, |i| count - 1 - i, |a, b| at.blend(b, a));
}

/// Keeps the part after `at`: 5n roundings per term at degree n.
#[inline(always)]
pub(crate) fn keep_right<T: Coefficient>(coefficients: &mut [T], at: Ratio) {
    sweep(coefficients, |i| i, |a, b| at.blend(a, b));
}

/// De Casteljau's triangle in place, two levels to a pass, over coefficients in the order `index`.
#[inline(always)]
fn sweep<T: Coefficient>(
    coefficients: &mut [T],
    index: impl Fn(usize) -> usize,
    blend: impl Fn(T, T) -> T,
) {
    let mut last = coefficients.len() - 1;
    while last >= 2 {
        let mut value = coefficients[index(1)];
        let mut between = blend(coefficients[index(0)], value);
        for i in 2..last + 1 {
            let next = coefficients[index(i)];
            let next_between = blend(value, next);
            coefficients[index(i - 2)] = blend(between, next_between);
            (value, between) = (next, next_between);
        }
        coefficients[index(last - 1)] = between;
        last -= 2;
    }
    if last == 1 {
        coefficients[index(0)] = blend(coefficients[index(0)], coefficients[index(1)]);
    }
}

/// Writes the first half to `left` and keeps the second: n roundings per term at degree n.
#[inline(always)]
pub fn halve<T: Coefficient>(coefficients: &mut [T], left: &mut [T]) {
    // Plain sums, two levels to a pass; the exact factors of 1/2 are put in at the edges.
    let mut last = coefficients.len() - 1;
    let mut level = 0;
    let mut factor = 1.0;
    let left = &mut left[..=last];
    while last >= 2 {
        let row = &mut coefficients[..=last];
        let mut value = row[1];
        let mut sum = row[0] + row[1];
        (left[level], left[level + 1]) = (row[0] * factor, sum * (0.5 * factor));
        for i in 2..row.len() {
            let next_sum = value + row[i];
            (value, row[i - 2], sum) = (row[i], sum + next_sum, next_sum);
        }
        (row[last - 1], row[last]) = (sum * (0.5 * factor), value * factor);
        (last, level, factor) = (last - 2, level + 2, 0.25 * factor);
    }
    left[level] = coefficients[0] * factor;
    if last == 1 {
        left[level + 1] = (coefficients[0] + coefficients[1]) * (0.5 * factor);
        coefficients[1] = coefficients[1] * factor;
    }
    coefficients[0] = left[level + last];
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
    let start = knots[n - 1];
    let end = knots[n];
    let before = &knots[..n - 1];
    let after = &knots[n..2 * n];
    // Each knot that differs from the span's end is replaced by it, in one run of blends.
    let outside = before.iter().filter(|&&knot| knot < start).count();
    for level in 0..outside {
        for (i, (&low, &high)) in before[level..outside].iter().zip(after).enumerate() {
            coefficients[i] =
                Ratio::of(start, low, high).blend(coefficients[i], coefficients[i + 1]);
            one_at_a_time();
        }
    }
    for first in (1..n).rev().take_while(|&first| after[first] > end) {
        let at = Ratio::of(end, start, after[first]);
        for i in first..n {
            coefficients[i + 1] = at.blend(coefficients[i], coefficients[i + 1]);
            one_at_a_time();
        }
    }
}

/// Writes the n + 1 B-spline basis functions of one span at some parameter, by Cox and de Boor's recurrence.
/// Of the n knots before the span and the n after it, `share` says where that lies between any two.
#[inline(always)]
pub fn basis_values(values: &mut [f64], share: impl Fn(usize, usize) -> Ratio) {
    let n = values.len() - 1;
    values[0] = 1.0;
    for level in 1..=n {
        let mut carried = 0.0;
        for (i, value) in values[..level].iter_mut().enumerate() {
            let at = share(n + i - level, i);
            let rising = *value * at.before;
            *value = carried + *value * at.after;
            carried = rising;
        }
        values[level] = carried;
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
        one_at_a_time();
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
    let step = inner.len() - 1;
    (result[0], power[0]) = (outer[0], 1.0);
    for level in 1..outer.len() {
        let length = (level - 1) * step + 1;
        result[length..length + step].fill(T::ZERO);
        power[length..length + step].fill(0.0);
        // Downwards, so that each entry is read before anything is added to it.
        for i in (0..length).rev() {
            let term = result[i];
            let factor = power[i];
            let terms = &mut result[i..i + step + 1];
            let factors = &mut power[i..i + step + 1];
            (terms[0], factors[0]) = (term * complement[0], factor * inner[0]);
            for j in 1..step + 1 {
                terms[j] = terms[j] + term * complement[j];
                factors[j] += factor * inner[j];
            }
            one_at_a_time();
        }
        convolve(&outer[level..level + 1], &power[..length + step], result);
    }
}

/// Writes the same polynomial at the degree of `raised`, which is no lower. The end coefficients
/// are copied exactly; the others take at most n + 8 roundings per term at the lower degree n.
#[inline(always)]
pub fn elevate<T: Coefficient>(coefficients: &[T], raised: &mut [T]) {
    let n = coefficients.len() - 1;
    let total = raised.len() - 1;
    if n == total {
        return raised.copy_from_slice(coefficients);
    }
    let own = binomials(n);
    let added = binomials(total - n);
    let all = binomials(total);
    for (k, result) in raised.iter_mut().enumerate() {
        let first = k.saturating_sub(total - n);
        let term = |i: usize| coefficients[i] * (own[i] * added[k - i] / all[k]);
        *result = (first + 1..=k.min(n)).fold(term(first), |sum, i| sum + term(i));
    }
}

/// A control polygon at a degree that is no lower. A constant coordinate stays constant, so that a
/// flat curve stays flat.
pub fn elevate_points(coordinates: &[f64], dimension: usize, degree: usize) -> Vec<f64> {
    if coordinates.len() == (degree + 1) * dimension {
        return coordinates.to_vec();
    }
    let mut points = vec![0.0; (degree + 1) * dimension];
    let mut raised = vec![0.0; degree + 1];
    for axis in 0..dimension {
        let values: Vec<f64> = coordinates[axis..]
            .iter()
            .step_by(dimension)
            .copied()
            .collect();
        if values.iter().all(|&x| x == values[0]) {
            raised.fill(values[0]);
        } else {
            elevate(&values, &mut raised);
        }
        let slots = points[axis..].iter_mut().step_by(dimension);
        slots.zip(&raised).for_each(|(x, value)| *x = *value);
    }
    points
}
