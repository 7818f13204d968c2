//! Paths made from paths, and a path as one spline.

use std::iter::repeat_n;
use std::ops::Range;

use super::Circular;
use crate::internal::{Ratio, Spans, elevate_points};
use crate::{CurveError, Nurbs, Parametric, Path, PathBuilder, Segment, validate};

impl Path {
    /// The part on `range`, on the same parameters. Whole segments are copied bit for bit.
    ///
    /// # Errors
    ///
    /// When the range is empty or leaves the domain, or weights of both signs cancel at a cut.
    pub fn trim(&self, range: Range<f64>) -> Result<Self, CurveError> {
        validate::subrange(&range, self.domain())?;
        let mut builder = PathBuilder::new(self.dimension());
        for segment in self.segments() {
            let span = segment.range();
            let kept = span.start.max(range.start)..span.end.min(range.end);
            let share = |t: f64| Ratio::of(t, span.start, span.end).before;
            match segment.to_bezier() {
                _ if kept.is_empty() => {}
                _ if kept == span => builder.push_segment(kept, &segment)?,
                Some(bezier) => {
                    let part = bezier.subsegment(share(kept.start)..share(kept.end))?;
                    builder.push(kept, part.coordinates(), None)?;
                }
                None => {
                    let part = segment
                        .to_rational()
                        .subsegment(share(kept.start)..share(kept.end))?;
                    builder.push(kept, part.coordinates(), Some(part.weights()))?;
                }
            }
        }
        builder.build()
    }

    /// The same points in the opposite order, on the same domain.
    ///
    /// # Errors
    ///
    /// When a segment's range is too narrow for `f64` at its mirrored place.
    pub fn reversed(&self) -> Result<Self, CurveError> {
        let domain = self.domain();
        let mut builder = PathBuilder::new(self.dimension());
        let mut start = domain.start;
        for segment in self.segments().rev() {
            let end = match segment.range().start {
                first if first == domain.start => domain.end,
                inner => (domain.start + (domain.end - inner)).max(start.next_up()),
            };
            let coordinates: Vec<f64> = segment.points().rev().flatten().copied().collect();
            let weights = segment
                .weights()
                .map(|weights| Vec::from_iter(weights.iter().rev().copied()));
            builder.push(start..end, &coordinates, weights.as_deref())?;
            builder.mark_last(segment.1.map(Circular::reversed));
            start = end;
        }
        builder.build()
    }

    /// One spline on the same parameters, of the path's degree or of `least_degree` if that is higher.
    ///
    /// Lower segments are elevated. An inner knot repeats as often as the degree, and once more at
    /// a gap. Weights that all cancel are left out.
    ///
    /// # Errors
    ///
    /// When the degree is above 128, or weights of both signs cancel in an elevated control point.
    pub fn to_nurbs(&self, least_degree: usize) -> Result<Nurbs, CurveError> {
        let degree = self.degree().max(least_degree);
        validate::degree(degree)?;
        let dimension = self.dimension();
        let mut knots = Vec::new();
        let mut coordinates = Vec::with_capacity(self.control_coordinates().len());
        let mut weights: Vec<f64> = Vec::new();
        for segment in self.segments() {
            let (points, own_weights) = elevated(&segment, dimension, degree)?;
            let is_joined = degree > 0
                && weights.last() == own_weights.first()
                && coordinates.ends_with(&points[..dimension]);
            let shared = usize::from(is_joined);
            knots.extend(repeat_n(segment.range().start, degree + 1 - shared));
            coordinates.extend_from_slice(&points[shared * dimension..]);
            weights.extend_from_slice(&own_weights[shared..]);
        }
        knots.extend(repeat_n(self.domain().end, degree + 1));
        let is_rational = weights.iter().any(|&weight| weight != weights[0]);
        Nurbs::from_flat(
            degree,
            knots,
            dimension,
            coordinates,
            is_rational.then_some(weights),
        )
    }
}

fn elevated(
    segment: &Segment<'_>,
    dimension: usize,
    degree: usize,
) -> Result<(Vec<f64>, Vec<f64>), CurveError> {
    if segment.weights().is_none() {
        return Ok((
            elevate_points(segment.coordinates(), dimension, degree),
            vec![1.0; degree + 1],
        ));
    }
    let raised = segment.to_rational().elevate(degree - segment.degree())?;
    Ok((raised.coordinates().to_vec(), raised.weights().to_vec()))
}
