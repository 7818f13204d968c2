use std::ops::Range;
use std::slice::ChunksExact;

use super::Circular;
use crate::internal::RawSpan;
use crate::parametric::derivative_on;
use crate::{Bezier, CurveError, RationalBezier, validate};

/// One Bézier segment of a [`Path`](crate::Path).
#[derive(Clone, Copy, Debug)]
pub struct Segment<'a>(pub(super) RawSpan<'a>, pub(super) Option<&'a Circular>);

impl<'a> Segment<'a> {
    /// The part of the path's domain that the segment covers.
    pub fn range(&self) -> Range<f64> {
        self.0.start..self.0.end
    }

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.0.degree()
    }

    /// Coordinates per point.
    pub fn dimension(&self) -> usize {
        self.0.dimension
    }

    /// The point at `t` in the segment's [`range`](Self::range), both ends included. Like the
    /// derivatives, it allocates nothing.
    ///
    /// # Errors
    ///
    /// When `t` is outside the range, or `D` is not the dimension.
    pub fn eval<const D: usize>(&self, t: f64) -> Result<[f64; D], CurveError> {
        self.derivative_at(t, 0)
    }

    /// The derivative of the given order at `t`, by the path's parameter; order 0 is the point.
    ///
    /// # Errors
    ///
    /// As for [`Parametric::derivative_at`](crate::Parametric::derivative_at).
    pub fn derivative_at<const D: usize>(
        &self,
        t: f64,
        order: usize,
    ) -> Result<[f64; D], CurveError> {
        let mut value = [0.0; D];
        self.derivative_into(t, order, &mut value)?;
        Ok(value)
    }

    /// Writes that derivative, for dimensions known only at run time.
    ///
    /// # Errors
    ///
    /// As for [`Parametric::derivative_at`](crate::Parametric::derivative_at).
    #[inline]
    pub fn derivative_into(
        &self,
        t: f64,
        order: usize,
        value: &mut [f64],
    ) -> Result<(), CurveError> {
        validate::parameter(t, self.range())?;
        derivative_on(&self.0, t, order, value)
    }

    /// The control points' coordinates, one point after another.
    pub fn coordinates(&self) -> &'a [f64] {
        self.0.coordinates
    }

    /// The control points.
    pub fn points(&self) -> ChunksExact<'a, f64> {
        self.0.coordinates.chunks_exact(self.0.dimension)
    }

    /// The weights of a rational segment.
    pub fn weights(&self) -> Option<&'a [f64]> {
        self.0.weights
    }

    /// DXF's bulge, if the segment was made as a [circular arc](crate::PathBuilder::push_arc): the
    /// tangent of a quarter of its sweep, from −1 to 1 and never 0. Reversing keeps it, and so does a map
    /// that keeps circles; cutting the arc leaves a plain rational segment.
    pub fn bulge(&self) -> Option<f64> {
        self.1.map(|arc| arc.bulge)
    }

    /// For such an arc, the direction from which a positive bulge looks counterclockwise. In the
    /// plane it is the z axis.
    pub fn normal(&self) -> Option<[f64; 3]> {
        self.1.map(|arc| arc.normal)
    }

    /// The first and last control point, which are the segment's ends.
    pub fn ends(&self) -> [&'a [f64]; 2] {
        let RawSpan {
            coordinates,
            dimension,
            ..
        } = self.0;
        [
            &coordinates[..dimension],
            &coordinates[coordinates.len() - dimension..],
        ]
    }

    /// The segment as a polynomial curve on [0, 1], unless it has unequal weights.
    pub fn to_bezier(&self) -> Option<Bezier> {
        self.0.unequal_weights().is_none().then(|| self.polygon())
    }

    /// The segment as a rational curve on [0, 1]; a polynomial one gets unit weights.
    pub fn to_rational(&self) -> RationalBezier {
        match self.0.weights {
            Some(weights) => RationalBezier::from_valid(self.polygon(), weights.to_vec()),
            None => self.polygon().into(),
        }
    }

    fn polygon(&self) -> Bezier {
        Bezier::from_valid(self.0.dimension, self.0.coordinates.to_vec())
    }
}
