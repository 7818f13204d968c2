use std::ops::Range;
use std::slice::ChunksExact;

use crate::internal::{self, RawSpan, Spans, Storage};
use crate::{CurveError, Parametric, validate};

/// A B-spline curve, rational or not, clamped or not, with any knot range and multiplicity.
///
/// Its domain runs from `knots[degree]` to `knots[number of points]`.
/// [`to_path`](Parametric::to_path) gives its Bézier spans.
///
/// ```
/// use bernstein_core::{Nurbs, Parametric};
///
/// let points = [[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
/// let spline = Nurbs::new(2, &[0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0], &points, None)?;
/// assert_eq!(spline.eval(1.0)?, [2.0, 2.0]);
/// assert_eq!(spline.to_path()?.segments().len(), 2);
/// # Ok::<(), bernstein_core::CurveError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Nurbs {
    degree: usize,
    dimension: usize,
    knots: Vec<f64>,
    coordinates: Vec<f64>,
    weights: Option<Vec<f64>>,
}

impl Nurbs {
    /// A spline with Cartesian control points and `points + degree + 1` knots.
    ///
    /// # Errors
    ///
    /// One variant of [`CurveError`] for each way in which points, knots or weights can be wrong.
    pub fn new<const D: usize>(
        degree: usize,
        knots: &[f64],
        points: &[[f64; D]],
        weights: Option<&[f64]>,
    ) -> Result<Self, CurveError> {
        Self::from_flat(
            degree,
            knots,
            D,
            points.as_flattened(),
            weights.map(<[f64]>::to_vec),
        )
    }

    /// A spline from the coordinates of its control points, one point after another.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_flat(
        degree: usize,
        knots: impl Into<Vec<f64>>,
        dimension: usize,
        coordinates: impl Into<Vec<f64>>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, CurveError> {
        let knots = knots.into();
        let coordinates = coordinates.into();
        let points = validate::points(dimension, &coordinates)?;
        validate::degree(degree)?;
        if points <= degree {
            return Err(CurveError::TooFewPoints { points, degree });
        }
        if knots.len() != points + degree + 1 {
            return Err(CurveError::KnotCount {
                expected: points + degree + 1,
                found: knots.len(),
            });
        }
        validate::numbers("knot", &knots, 1)?;
        if let Some(before) = knots.windows(2).position(|pair| pair[1] < pair[0]) {
            return Err(CurveError::DecreasingKnots { index: before + 1 });
        }
        validate::range(&(knots[degree]..knots[points]))?;
        let curve = Self {
            degree,
            dimension,
            knots,
            coordinates,
            weights,
        };
        if let Some(weights) = &curve.weights {
            validate::weights(weights, points)?;
            curve
                .raw_spans()
                .try_for_each(|span| internal::positive_pieces(&span).map(drop))?;
        }
        Ok(curve)
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Coordinates per point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The knots, each repeated by its multiplicity.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The control points' coordinates, one point after another.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    /// The control points.
    pub fn points(&self) -> ChunksExact<'_, f64> {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The weights, if any were given.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    fn point_count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The first control point that shapes the span at `t`: the later span, at a knot.
    pub(crate) fn first_point_at(&self, t: f64) -> usize {
        let end = self.domain().end;
        let inner = &self.knots[self.degree + 1..self.point_count()];
        inner.partition_point(|&knot| knot <= t && knot < end)
    }

    /// The span shaped by the control points from `first` on.
    #[inline(always)]
    fn span(&self, first: usize) -> RawSpan<'_> {
        let n = self.degree;
        let start = self.knots[first + self.degree];
        RawSpan {
            start,
            end: self.knots[first + n + 1],
            dimension: self.dimension,
            coordinates: &self.coordinates
                [first * self.dimension..(first + n + 1) * self.dimension],
            weights: self
                .weights
                .as_ref()
                .map(|weights| &weights[first..=first + n]),
            knots: &self.knots[first + 1..first + 2 * n + 1],
            joined: self.knots[first] < start && self.knots[n] < start,
        }
    }
}

impl Storage for Nurbs {
    fn slots(&self) -> usize {
        self.point_count() - self.degree
    }

    #[inline(always)]
    fn slot(&self, index: usize) -> Option<RawSpan<'_>> {
        (self.knots[index + self.degree] < self.knots[index + self.degree + 1])
            .then(|| self.span(index))
    }

    fn find(&self, t: f64) -> RawSpan<'_> {
        self.span(self.first_point_at(t))
    }

    fn stored_coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    #[inline]
    fn parameters(&self) -> Range<f64> {
        self.knots[self.degree]..self.knots[self.point_count()]
    }
}
