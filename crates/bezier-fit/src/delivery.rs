//! The rules for a result's coordinates that hold whichever way it was fitted.

use bernstein_core::internal::{
    RawSpan, Spans, UNIT_ROUNDOFF, View, distance, elevate_points, largest_magnitude,
};
use bernstein_core::{CurveError, Parametric, Path, PathBuilder};

use crate::Options;

/// Points nearer than this share of a curve's extent differ by rounding alone.
pub(crate) const COINCIDENT: f64 = 1e-12;

/// From this many units of its last decimal on, a number has no digits to spare.
const ALL_DIGITS: f64 = 1e15;

/// Whether the curve ends where it starts, but for the rounding of an end that has to be
/// computed. Stored end points speak for themselves.
pub(crate) fn closes_within_rounding(curve: View<'_>) -> Result<bool, CurveError> {
    let domain = curve.domain();
    if curve.span_at(domain.start).exact_start().is_some()
        && curve.span_at(domain.end).exact_end().is_some()
    {
        return Ok(false);
    }
    let mut first = vec![0.0; curve.dimension()];
    let mut last = first.clone();
    curve.eval_into(domain.start, &mut first)?;
    curve.eval_into(domain.end, &mut last)?;
    let gap = distance(&first, &last);
    Ok(gap <= 0.03 * COINCIDENT * curve.extent() + 8.0 * UNIT_ROUNDOFF * largest_magnitude(&first))
}

/// The curve's Bézier spans, closed exactly if the curve is closed.
pub(crate) fn spans_of(curve: View<'_>) -> Result<Path, CurveError> {
    let path = curve.to_path()?;
    if !closes_within_rounding(curve)? {
        return Ok(path);
    }
    let dimension = path.dimension();
    let count = path.segments().len();
    let mut builder = PathBuilder::new(dimension);
    let mut first = Vec::new();
    for (index, segment) in path.segments().enumerate() {
        let mut coordinates = segment.coordinates().to_vec();
        if index == 0 {
            first.extend_from_slice(&coordinates[..dimension]);
        }
        if index + 1 == count {
            coordinates[segment.degree() * dimension..].copy_from_slice(&first);
        }
        builder.push(segment.range(), &coordinates, segment.weights())?;
    }
    builder.build()
}

/// Whether a span needs no approximation.
pub(crate) fn is_within_degree(span: &RawSpan<'_>, options: &Options) -> bool {
    span.degree() <= options.degree && span.unequal_weights().is_none()
}

/// Whether [`elevate`] and [`round`] leave a segment of this degree as it is.
pub(crate) fn is_finished(degree: usize, options: &Options) -> bool {
    options.decimals.is_none() && (!options.exact_degree || degree == options.degree)
}

/// The coordinates that rounding to decimals leaves as they are: those of the curve's two ends,
/// if the options ask. Going by value keeps a flat curve flat, and a level end tangent level.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spared {
    ends: Vec<f64>,
    /// What an end that has to be computed may be off by.
    noise: f64,
}

impl Spared {
    pub(crate) fn of(curve: View<'_>, options: &Options) -> Result<Self, CurveError> {
        if !options.exact_ends || options.decimals.is_none() {
            return Ok(Self::default());
        }
        let mut ends = vec![0.0; 2 * curve.dimension()];
        let (first, last) = ends.split_at_mut(curve.dimension());
        curve.eval_into(curve.domain().start, first)?;
        curve.eval_into(curve.domain().end, last)?;
        let noise = COINCIDENT * curve.extent() + 8.0 * UNIT_ROUNDOFF * largest_magnitude(&ends);
        Ok(Self { ends, noise })
    }

    fn has(&self, axis: usize, x: f64) -> bool {
        let values = self.ends.iter().skip(axis);
        let mut of_axis = values.step_by((self.ends.len() / 2).max(1));
        of_axis.any(|end| (x - end).abs() <= self.noise)
    }
}

/// Raises a polynomial segment to the degree, if the options ask.
#[inline]
pub(crate) fn elevate(coordinates: &mut Vec<f64>, dimension: usize, options: &Options) {
    if options.exact_degree && coordinates.len() <= options.degree * dimension {
        *coordinates = elevate_points(coordinates, dimension, options.degree);
    }
}

/// Rounds a segment's coordinates to decimals, if the options ask.
#[inline]
pub(crate) fn round(coordinates: &mut [f64], dimension: usize, options: &Options, spared: &Spared) {
    let Some(factor) = options.decimals.map(power_of_ten) else {
        return;
    };
    for (x, axis) in coordinates.iter_mut().zip((0..dimension).cycle()) {
        if x.abs() * factor < ALL_DIGITS && !spared.has(axis, *x) {
            // Adding zero turns -0 into 0.
            *x = (*x * factor).round() / factor + 0.0;
        }
    }
}

/// How far rounding to decimals may move a point of a fit. Along an axis on which the curve stands
/// still, that is known exactly.
pub(crate) fn decimal_error(curve: View<'_>, options: &Options, spared: &Spared) -> f64 {
    let Some(factor) = options.decimals.map(power_of_ten) else {
        return 0.0;
    };
    let points = curve.control_coordinates().chunks_exact(curve.dimension());
    let first = &curve.control_coordinates()[..curve.dimension()];
    let mut rounded = first.to_vec();
    round(&mut rounded, first.len(), options, spared);
    let along = |axis: usize| match points.clone().all(|point| point[axis] == first[axis]) {
        true => rounded[axis] - first[axis],
        false => 0.5 / factor,
    };
    (0..first.len()).map(along).fold(0.0, f64::hypot)
}

/// Exact, which `powi` does not promise.
fn power_of_ten(exponent: usize) -> f64 {
    (0..exponent).fold(1.0, |power, _| power * 10.0)
}
