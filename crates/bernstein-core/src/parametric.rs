//! Evaluation, for every kind of curve.

use std::ops::Range;

use crate::internal::{
    Ratio, RawSpan, Spans, divide_series, evaluate, largest_magnitude, normalizing_power,
    taylor_series,
};
use crate::{CurveError, MAX_DEGREE, Path, validate};

/// A curve that can be evaluated: [`Bezier`](crate::Bezier), [`RationalBezier`](crate::RationalBezier),
/// [`Nurbs`](crate::Nurbs), [`Path`] or [`Curve`](crate::Curve). The trait is sealed.
///
/// No evaluation allocates. At a joint, values and derivatives come from the later span.
pub trait Parametric: Spans + Sized {
    /// Coordinates per point.
    #[inline]
    fn dimension(&self) -> usize {
        self.view().stored_dimension()
    }

    /// The parameters on which the curve is defined, both ends included.
    #[inline]
    fn domain(&self) -> Range<f64> {
        self.view().stored_domain()
    }

    /// The degree; for a path, the highest of its segments.
    fn degree(&self) -> usize {
        self.raw_spans()
            .map(|span| span.degree())
            .max()
            .unwrap_or(0)
    }

    /// Whether every span is a polynomial. Equal weights cancel, and so count as polynomial.
    fn is_polynomial(&self) -> bool {
        self.raw_spans()
            .all(|span| span.unequal_weights().is_none())
    }

    /// The diagonal of the control points' bounding box. The curve's own box may be smaller.
    fn extent(&self) -> f64 {
        let side = |axis: usize| {
            let values = self.control_coordinates()[axis..]
                .iter()
                .step_by(self.dimension());
            let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), &x| {
                (low.min(x), high.max(x))
            });
            high - low
        };
        (0..self.dimension()).map(side).fold(0.0, f64::hypot)
    }

    /// The point at `t`.
    ///
    /// # Errors
    ///
    /// When `t` is outside the domain, or `D` is not the curve's dimension.
    fn eval<const D: usize>(&self, t: f64) -> Result<[f64; D], CurveError> {
        self.derivative_at(t, 0)
    }

    /// Writes the point at `t`, for dimensions known only at run time.
    ///
    /// # Errors
    ///
    /// As for [`eval`](Self::eval).
    fn eval_into(&self, t: f64, point: &mut [f64]) -> Result<(), CurveError> {
        self.derivative_into(t, 0, point)
    }

    /// The derivative of the given order at `t`; order 0 is the point.
    ///
    /// # Errors
    ///
    /// As for [`eval`](Self::eval), and when the order is above [`MAX_DEGREE`] or the value overflows.
    fn derivative_at<const D: usize>(&self, t: f64, order: usize) -> Result<[f64; D], CurveError> {
        let mut value = [0.0; D];
        self.derivative_into(t, order, &mut value)?;
        Ok(value)
    }

    /// Writes the derivative of the given order at `t`.
    ///
    /// # Errors
    ///
    /// As for [`derivative_at`](Self::derivative_at).
    #[inline]
    fn derivative_into(&self, t: f64, order: usize, value: &mut [f64]) -> Result<(), CurveError> {
        validate::parameter(t, self.domain())?;
        derivative_on(&self.view().span_at(t), t, order, value)
    }

    /// The curve as Bézier segments, one per span, on the same parameters.
    ///
    /// Segments that are Béziers already are copied bit for bit, equal weights are dropped, and
    /// wherever the knots make the curve continuous, neighbours share their joint exactly.
    /// Time is linear in the number of spans.
    ///
    /// # Errors
    ///
    /// [`CurveError::PointAtInfinity`] when weights of both signs cancel in a control point.
    fn to_path(&self) -> Result<Path, CurveError> {
        let path = Path::from_spans(self.dimension(), self.raw_spans())?;
        Ok(match self.view().as_path() {
            Some(source) => path.with_arcs_of(source),
            None => path,
        })
    }
}

/// Writes a derivative at a parameter within the span.
#[inline]
pub(crate) fn derivative_on(
    span: &RawSpan<'_>,
    t: f64,
    order: usize,
    value: &mut [f64],
) -> Result<(), CurveError> {
    validate::same_dimension(span.dimension, value.len())?;
    if order > MAX_DEGREE {
        return Err(CurveError::OrderTooHigh { order });
    }
    if order == 0 && span.knots.is_empty() {
        bezier_point(span, t, value);
    } else {
        span_derivative(span, t, order, value);
    }
    if value.iter().all(|x| x.is_finite()) {
        Ok(())
    } else {
        Err(CurveError::Overflow)
    }
}

#[inline]
fn exact_end_at<'a>(span: &RawSpan<'a>, t: f64) -> Option<&'a [f64]> {
    match t == span.end {
        true => span.exact_end(),
        false => span.exact_start().filter(|_| t == span.start),
    }
}

#[inline]
fn bezier_point(span: &RawSpan<'_>, t: f64, point: &mut [f64]) {
    let at = Ratio::of(t, span.start, span.end);
    let Some(weights) = span.weights else {
        for (axis, x) in point.iter_mut().enumerate() {
            *x = evaluate(span.axis(axis), at);
        }
        return;
    };
    if let Some(end) = exact_end_at(span, t) {
        return point.copy_from_slice(end);
    }
    let scale = normalizing_power(largest_magnitude(weights));
    let denominator = evaluate(weights.iter().map(|w| w * scale), at);
    for (axis, x) in point.iter_mut().enumerate() {
        *x = evaluate(
            span.axis(axis).zip(weights).map(|(x, w)| x * (w * scale)),
            at,
        ) / denominator;
    }
}

fn span_derivative(span: &RawSpan<'_>, t: f64, order: usize, value: &mut [f64]) {
    // Small buffers spare the usual degrees from clearing large ones.
    if span.degree().max(order) < 16 {
        quotient_derivative::<16>(span, t, order, value);
    } else {
        quotient_derivative::<{ MAX_DEGREE + 1 }>(span, t, order, value);
    }
}

/// Divides the numerator's Taylor series by the denominator's, about the first control point so
/// that the curve's position costs no accuracy.
fn quotient_derivative<const CAPACITY: usize>(
    span: &RawSpan<'_>,
    t: f64,
    order: usize,
    value: &mut [f64],
) {
    if let (0, Some(point)) = (order, exact_end_at(span, t)) {
        return value.copy_from_slice(point);
    }
    let weights = span.unequal_weights();
    let scale = weights.map_or(1.0, |weights| normalizing_power(largest_magnitude(weights)));
    let weight = |i: usize| weights.map_or(1.0, |weights| weights[i] * scale);
    let denominator = weights.map(|_| span_series::<CAPACITY>(span, t, order, weight));
    for (axis, result) in value.iter_mut().enumerate() {
        let origin = span.coordinates[axis];
        let numerator =
            |i: usize| (span.coordinates[i * span.dimension + axis] - origin) * weight(i);
        let mut series = span_series::<CAPACITY>(span, t, order, numerator);
        if let Some(denominator) = &denominator {
            divide_series(&mut series[..=order], &denominator[..=order]);
        }
        *result = match order {
            0 => origin + series[0],
            _ => (1..=order).fold(series[order], |x, k| x * k as f64 / (span.end - span.start)),
        };
    }
}

/// The Taylor coefficients at `t`, in the span's unit parameter, of the spline with these values.
fn span_series<const CAPACITY: usize>(
    span: &RawSpan<'_>,
    t: f64,
    order: usize,
    value: impl Fn(usize) -> f64,
) -> [f64; CAPACITY] {
    let mut coefficients = [0.0; CAPACITY];
    let coefficients = &mut coefficients[..=span.degree()];
    for (i, coefficient) in coefficients.iter_mut().enumerate() {
        *coefficient = value(i);
    }
    span.clamp(coefficients);
    let mut series = [0.0; CAPACITY];
    taylor_series(
        coefficients,
        Ratio::of(t, span.start, span.end),
        &mut series[..=order],
    );
    series
}
