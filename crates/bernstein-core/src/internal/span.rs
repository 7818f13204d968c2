//! Every curve is a sequence of polynomial or rational spans.

use std::ops::Range;

use super::{Coefficient, clamp_span};

/// One span with the control points that shape it, exactly as the curve stores them.
#[derive(Clone, Copy, Debug)]
pub struct RawSpan<'a> {
    /// The first parameter.
    pub start: f64,
    /// The last parameter; above `start`.
    pub end: f64,
    /// Coordinates per point.
    pub dimension: usize,
    /// The degree + 1 Cartesian control points.
    pub coordinates: &'a [f64],
    /// Their weights, if the curve has any.
    pub weights: Option<&'a [f64]>,
    /// The 2 × degree knots around a B-spline span; empty for a Bézier.
    pub knots: &'a [f64],
    /// Whether the knots alone make the curve continuous at `start`.
    pub joined: bool,
}

impl<'a> RawSpan<'a> {
    /// A Bézier segment on `range`, unchecked.
    #[inline(always)]
    pub(crate) fn bezier(
        range: Range<f64>,
        dimension: usize,
        coordinates: &'a [f64],
        weights: Option<&'a [f64]>,
    ) -> Self {
        Self {
            start: range.start,
            end: range.end,
            dimension,
            coordinates,
            weights,
            knots: &[],
            joined: false,
        }
    }

    /// The polynomial Bézier curve on [0, 1] with these points, unchecked.
    #[inline(always)]
    pub fn unit_bezier<const D: usize>(points: &'a [[f64; D]]) -> Self {
        Self::bezier(0.0..1.0, D, points.as_flattened(), None)
    }

    /// The degree.
    #[inline]
    pub fn degree(&self) -> usize {
        super::point_count(self.coordinates, self.dimension) - 1
    }

    /// The weights, unless they are all equal and so cancel.
    #[inline]
    pub fn unequal_weights(&self) -> Option<&'a [f64]> {
        self.weights
            .filter(|weights| weights.iter().any(|&w| w != weights[0]))
    }

    /// One coordinate of every control point.
    #[inline]
    pub fn axis(&self, axis: usize) -> impl ExactSizeIterator<Item = f64> {
        self.coordinates
            .chunks_exact(self.dimension)
            .map(move |point| point[axis])
    }

    /// The first point, if it is a stored control point.
    #[inline]
    pub fn exact_start(&self) -> Option<&'a [f64]> {
        let clamped = self.knots.first().is_none_or(|&knot| knot == self.start);
        clamped.then(|| &self.coordinates[..self.dimension])
    }

    /// The last point, if it is a stored control point.
    #[inline]
    pub fn exact_end(&self) -> Option<&'a [f64]> {
        let clamped = self.knots.last().is_none_or(|&knot| knot == self.end);
        clamped.then(|| &self.coordinates[self.coordinates.len() - self.dimension..])
    }

    /// Whether the control points are Bézier points as they stand.
    #[inline]
    pub fn is_bezier(&self) -> bool {
        self.exact_start().is_some() && self.exact_end().is_some()
    }

    /// Turns one value per control point into the span's Bézier coefficients.
    #[inline(always)]
    pub fn clamp<T: Coefficient>(&self, values: &mut [T]) {
        if !self.knots.is_empty() {
            clamp_span(values, self.knots);
        }
    }
}
