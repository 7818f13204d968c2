//! The rules for a result's coordinates that hold whichever way it was fitted.

use bernstein_core::internal::{RawSpan, Spans, UNIT_ROUNDOFF, View, elevate, largest_magnitude};
use bernstein_core::{CurveError, Parametric, Path, PathBuilder};

use crate::Options;

/// Points nearer than this share of a curve's extent differ by rounding alone.
pub(crate) const COINCIDENT: f64 = 1e-12;

/// Whether the curve ends where it starts, but for the rounding of an end that has to be
/// computed. Stored end points speak for themselves.
pub(crate) fn closes_within_rounding(curve: View<'_>) -> Result<bool, CurveError> {
    let domain = curve.domain();
    if curve.span_at(domain.start).exact_start().is_some()
        && curve.span_at(domain.end).exact_end().is_some()
    {
        return Ok(false);
    }
    let (mut first, mut last) = (vec![0.0; curve.dimension()], vec![0.0; curve.dimension()]);
    curve.eval_into(domain.start, &mut first)?;
    curve.eval_into(domain.end, &mut last)?;
    let gap = first
        .iter()
        .zip(&last)
        .map(|(x, y)| x - y)
        .fold(0.0, f64::hypot);
    Ok(gap <= 0.03 * COINCIDENT * curve.extent() + 8.0 * UNIT_ROUNDOFF * largest_magnitude(&first))
}

/// The curve's Bézier spans, closed exactly if the curve is closed.
pub(crate) fn spans_of(curve: View<'_>) -> Result<Path, CurveError> {
    let path = curve.to_path()?;
    if !closes_within_rounding(curve)? {
        return Ok(path);
    }
    let (dimension, count) = (path.dimension(), path.segments().len());
    let (mut builder, mut first) = (PathBuilder::new(dimension), Vec::new());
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

/// Whether [`finish`] leaves a segment of this degree as it is.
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

/// Elevates and rounds one segment's coordinates, as far as the options ask.
pub(crate) fn finish(
    coordinates: &mut Vec<f64>,
    dimension: usize,
    options: &Options,
    spared: &Spared,
) {
    if options.exact_degree && coordinates.len() <= options.degree * dimension {
        let lower = std::mem::replace(coordinates, vec![0.0; (options.degree + 1) * dimension]);
        let mut raised = vec![0.0; options.degree + 1];
        for axis in 0..dimension {
            let values: Vec<f64> = lower[axis..].iter().step_by(dimension).copied().collect();
            // A constant coordinate stays constant, so that a flat curve stays flat.
            if values.iter().all(|&x| x == values[0]) {
                raised.fill(values[0]);
            } else {
                elevate(&values, &mut raised);
            }
            coordinates[axis..]
                .iter_mut()
                .step_by(dimension)
                .zip(&raised)
                .for_each(|(x, value)| *x = *value);
        }
    }
    if let Some(decimals) = options.decimals {
        let factor = power_of_ten(decimals);
        for (x, axis) in coordinates.iter_mut().zip((0..dimension).cycle()) {
            if x.abs() * factor < 1e15 && !spared.has(axis, *x) {
                // Adding zero turns -0 into 0.
                *x = (*x * factor).round() / factor + 0.0;
            }
        }
    }
}

/// How far rounding to decimals may move a point.
pub(crate) fn rounding_reach(dimension: usize, options: &Options) -> f64 {
    options.decimals.map_or(0.0, |decimals| {
        0.5 * (dimension as f64).sqrt() / power_of_ten(decimals)
    })
}

/// Exact, which `powi` does not promise.
fn power_of_ten(exponent: usize) -> f64 {
    (0..exponent).fold(1.0, |power, _| power * 10.0)
}
