use std::ops::Range;
use std::slice::ChunksExact;

use crate::internal::{self, OneSpan, Ratio, RawSpan, largest_magnitude, normalizing_power};
use crate::{Bezier, CurveError, Parametric, validate};

/// A rational Bézier curve on [0, 1], with Cartesian control points.
///
/// Weights may be zero or negative as long as the denominator provably keeps its sign.
///
/// ```
/// use bernstein_core::{Parametric, RationalBezier};
///
/// let arc = RationalBezier::new(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], &[1.0, 1.0, 2.0])?;
/// assert_eq!(arc.eval(0.5)?, [0.6, 0.8]);
/// # Ok::<(), bernstein_core::CurveError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct RationalBezier {
    polygon: Bezier,
    weights: Vec<f64>,
}

impl RationalBezier {
    /// A curve with these control points and weights.
    ///
    /// # Errors
    ///
    /// As for [`Bezier::new`], when the weights do not match the points, and
    /// [`CurveError::DenominatorVanishes`], which names the place.
    pub fn new<const D: usize>(points: &[[f64; D]], weights: &[f64]) -> Result<Self, CurveError> {
        Self::from_flat(D, points.as_flattened(), weights)
    }

    /// A curve from the coordinates of its control points, one point after another.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_flat(
        dimension: usize,
        coordinates: impl Into<Vec<f64>>,
        weights: impl Into<Vec<f64>>,
    ) -> Result<Self, CurveError> {
        let curve = Self {
            polygon: Bezier::from_flat(dimension, coordinates)?,
            weights: weights.into(),
        };
        validate::weights(&curve.weights, curve.degree() + 1)?;
        internal::positive_pieces(&curve.span())?;
        Ok(curve)
    }

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.polygon.degree()
    }

    /// Coordinates per point.
    pub fn dimension(&self) -> usize {
        self.polygon.dimension()
    }

    /// The control points' coordinates, one point after another.
    pub fn coordinates(&self) -> &[f64] {
        self.polygon.coordinates()
    }

    /// The control points.
    pub fn points(&self) -> ChunksExact<'_, f64> {
        self.polygon.points()
    }

    /// One weight per control point.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The same curve as a polynomial, if its weights are all equal.
    pub fn as_polynomial(&self) -> Option<&Bezier> {
        self.is_polynomial().then_some(&self.polygon)
    }

    /// The parts before and after `t`, each on [0, 1]. They share their joint exactly.
    ///
    /// # Errors
    ///
    /// When `t` is outside [0, 1], and [`CurveError::PointAtInfinity`].
    pub fn split(&self, t: f64) -> Result<(Self, Self), CurveError> {
        validate::parameter(t, 0.0..1.0)?;
        let at = Ratio::unit(t);
        let left = self.transformed([Some(0), (t == 1.0).then_some(self.degree())], |values| {
            internal::keep_left(values, at)
        })?;
        let right = self.transformed(
            [(t == 1.0).then_some(self.degree()), Some(self.degree())],
            |values| internal::keep_right(values, at),
        )?;
        Ok((left, right))
    }

    /// The part over `range`, on [0, 1].
    ///
    /// # Errors
    ///
    /// When the range is empty or leaves [0, 1], and [`CurveError::PointAtInfinity`].
    pub fn subsegment(&self, range: Range<f64>) -> Result<Self, CurveError> {
        validate::subrange(&range, 0.0..1.0)?;
        let ends = [
            (range.start == 0.0).then_some(0),
            (range.end == 1.0).then_some(self.degree()),
        ];
        self.transformed(ends, |values| {
            internal::restrict(values, 0.0..1.0, range.clone())
        })
    }

    /// The same curve with its degree raised by `r`.
    ///
    /// # Errors
    ///
    /// When the degree would pass [`MAX_DEGREE`](crate::MAX_DEGREE), and [`CurveError::PointAtInfinity`].
    pub fn elevate(&self, r: usize) -> Result<Self, CurveError> {
        validate::degree(self.degree().saturating_add(r))?;
        if r == 0 {
            return Ok(self.clone());
        }
        self.transformed([Some(0), Some(self.degree())], |values| {
            let lower = values.clone();
            values.resize(lower.len() + r, 0.0);
            internal::elevate(&lower, values);
        })
    }

    /// `ends` names the control points, if any, that the result's two ends must equal exactly.
    fn transformed(
        &self,
        ends: [Option<usize>; 2],
        operation: impl Fn(&mut Vec<f64>),
    ) -> Result<Self, CurveError> {
        let (mut coordinates, weights) =
            transform_homogeneous(&self.span(), &self.weights, operation)?;
        let dimension = self.dimension();
        for (at, kept) in [0, coordinates.len() - dimension].into_iter().zip(ends) {
            if let Some(point) = kept.and_then(|index| self.points().nth(index)) {
                coordinates[at..at + dimension].copy_from_slice(point);
            }
        }
        Self::from_flat(dimension, coordinates, weights)
    }

    pub(crate) fn from_valid(polygon: Bezier, weights: Vec<f64>) -> Self {
        Self { polygon, weights }
    }
}

impl OneSpan for RationalBezier {
    #[inline]
    fn span(&self) -> RawSpan<'_> {
        RawSpan {
            weights: Some(&self.weights),
            ..self.polygon.span()
        }
    }
}

/// Applies a linear `operation` to the denominator and to each numerator, and returns Cartesian
/// coordinates and weights. It works about the first point, so position costs no accuracy.
pub(crate) fn transform_homogeneous(
    span: &RawSpan<'_>,
    weights: &[f64],
    operation: impl Fn(&mut Vec<f64>),
) -> Result<(Vec<f64>, Vec<f64>), CurveError> {
    let scale = normalizing_power(largest_magnitude(weights));
    let mut denominator: Vec<f64> = weights.iter().map(|w| w * scale).collect();
    operation(&mut denominator);
    let mut coordinates = vec![0.0; denominator.len() * span.dimension];
    for (axis, &origin) in span.coordinates[..span.dimension].iter().enumerate() {
        let mut numerator: Vec<f64> = span
            .axis(axis)
            .zip(weights)
            .map(|(x, w)| (x - origin) * (w * scale))
            .collect();
        operation(&mut numerator);
        for (i, (&x, &w)) in numerator.iter().zip(&denominator).enumerate() {
            if w == 0.0 && x != 0.0 {
                return Err(CurveError::PointAtInfinity);
            }
            coordinates[i * span.dimension + axis] = if x == 0.0 { origin } else { origin + x / w };
        }
    }
    denominator.iter_mut().for_each(|w| *w /= scale);
    Ok((coordinates, denominator))
}

impl From<Bezier> for RationalBezier {
    fn from(polygon: Bezier) -> Self {
        Self {
            weights: vec![1.0; polygon.degree() + 1],
            polygon,
        }
    }
}
