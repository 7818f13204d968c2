use std::ops::Range;
use std::slice::ChunksExact;

use crate::internal::{self, OneSpan, Ratio, RawSpan, binomials};
use crate::{CurveError, validate};

/// A polynomial Bézier curve on [0, 1]. Evaluate it through [`Parametric`](crate::Parametric).
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier {
    dimension: usize,
    coordinates: Vec<f64>,
}

impl Bezier {
    /// A curve with these control points.
    ///
    /// # Errors
    ///
    /// When there are no points, a number is not finite, or a limit of the crate is passed.
    pub fn new<const D: usize>(points: &[[f64; D]]) -> Result<Self, CurveError> {
        Self::from_flat(D, points.as_flattened())
    }

    /// A curve from the coordinates of its control points, one point after another.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), and when the coordinates do not make whole points.
    pub fn from_flat(
        dimension: usize,
        coordinates: impl Into<Vec<f64>>,
    ) -> Result<Self, CurveError> {
        let coordinates = coordinates.into();
        validate::degree(validate::points(dimension, &coordinates)? - 1)?;
        Ok(Self::from_valid(dimension, coordinates))
    }

    /// The curve `a₀ + a₁t + a₂t² + …` from the coordinates of `a₀, a₁, …`.
    ///
    /// # Errors
    ///
    /// As for [`from_flat`](Self::from_flat).
    pub fn from_monomial(dimension: usize, coefficients: &[f64]) -> Result<Self, CurveError> {
        let monomial = Self::from_flat(dimension, coefficients)?;
        let degree = monomial.degree();
        monomial.map_axes(degree, |powers, result| {
            result.copy_from_slice(powers);
            internal::unscale_by_binomials(result);
            for level in 1..=degree {
                for i in (level..=degree).rev() {
                    result[i] += result[i - 1];
                }
            }
        })
    }

    /// The coordinates of `a₀, a₁, …` in `a₀ + a₁t + a₂t² + …`. This form loses up to half a
    /// decimal digit per degree.
    pub fn to_monomial(&self) -> Vec<f64> {
        let dimension = self.dimension;
        let mut values = self.coordinates.clone();
        for level in 1..=self.degree() {
            for i in (level * dimension..values.len()).rev() {
                values[i] -= values[i - dimension];
            }
        }
        for (point, binomial) in values
            .chunks_exact_mut(dimension)
            .zip(binomials(self.degree()))
        {
            point.iter_mut().for_each(|x| *x *= binomial);
        }
        values
    }

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.coordinates.len() / self.dimension - 1
    }

    /// Coordinates per point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The control points' coordinates, one point after another.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    /// The control points.
    pub fn points(&self) -> ChunksExact<'_, f64> {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The derivative as a curve of one degree less; a constant gives the constant 0.
    ///
    /// # Errors
    ///
    /// [`CurveError::Overflow`] when a coordinate passes [`MAX_MAGNITUDE`](crate::MAX_MAGNITUDE).
    pub fn derivative(&self) -> Result<Self, CurveError> {
        let degree = self.degree();
        self.map_axes(degree.saturating_sub(1), |values, result| {
            for (slope, pair) in result.iter_mut().zip(values.windows(2)) {
                *slope = degree as f64 * (pair[1] - pair[0]);
            }
        })
    }

    /// The parts before and after `t`, each on [0, 1]. They share their joint exactly.
    ///
    /// # Errors
    ///
    /// When `t` is outside [0, 1].
    pub fn split(&self, t: f64) -> Result<(Self, Self), CurveError> {
        validate::parameter(t, 0.0..1.0)?;
        let part = |keep: fn(&mut [f64], Ratio)| {
            self.map_axes(self.degree(), |values, result| {
                result.copy_from_slice(values);
                keep(result, Ratio::unit(t));
            })
        };
        Ok((part(internal::keep_left)?, part(internal::keep_right)?))
    }

    /// The part over `range`, on [0, 1].
    ///
    /// # Errors
    ///
    /// When the range is empty or leaves [0, 1].
    pub fn subsegment(&self, range: Range<f64>) -> Result<Self, CurveError> {
        validate::subrange(&range, 0.0..1.0)?;
        self.map_axes(self.degree(), |values, result| {
            result.copy_from_slice(values);
            internal::restrict(result, 0.0..1.0, range.clone());
        })
    }

    /// The same curve with its degree raised by `r`.
    ///
    /// # Errors
    ///
    /// When the degree would pass [`MAX_DEGREE`](crate::MAX_DEGREE).
    pub fn elevate(&self, r: usize) -> Result<Self, CurveError> {
        self.map_axes(self.degree().saturating_add(r), internal::elevate)
    }

    /// The product with `factor`, coordinate by coordinate. A one-dimensional curve on either
    /// side multiplies every coordinate of the other.
    ///
    /// # Errors
    ///
    /// When the dimensions differ otherwise, or the degree or a coordinate would pass its limit.
    pub fn product(&self, factor: &Self) -> Result<Self, CurveError> {
        if self.dimension == 1 && factor.dimension > 1 {
            return factor.product(self);
        }
        if factor.dimension > 1 {
            validate::same_dimension(self.dimension, factor.dimension)?;
        }
        let mut axis = 0;
        self.map_axes(self.degree() + factor.degree(), |values, result| {
            let other = scaled(factor.span().axis(axis % factor.dimension));
            internal::convolve(&scaled(values.iter().copied()), &other, result);
            internal::unscale_by_binomials(result);
            axis += 1;
        })
    }

    /// The curve `self(inner(t))`, for a one-dimensional `inner`.
    ///
    /// # Errors
    ///
    /// When `inner` has more dimensions, or the degree or a coordinate would pass its limit.
    pub fn compose(&self, inner: &Self) -> Result<Self, CurveError> {
        validate::same_dimension(1, inner.dimension)?;
        let complement = scaled(inner.coordinates.iter().map(|x| 1.0 - x));
        let forward = scaled(inner.coordinates.iter().copied());
        self.map_axes(self.degree() * inner.degree(), |values, result| {
            let outer = scaled(values.iter().copied());
            let mut power = result.to_vec();
            internal::compose_scaled(&outer, &forward, &complement, result, &mut power);
            internal::unscale_by_binomials(result);
        })
    }

    /// Builds a curve one axis at a time; `operation` gets this curve's values and zeros to fill.
    fn map_axes(
        &self,
        degree: usize,
        mut operation: impl FnMut(&[f64], &mut [f64]),
    ) -> Result<Self, CurveError> {
        validate::degree(degree)?;
        let mut coordinates = vec![0.0; (degree + 1) * self.dimension];
        for axis in 0..self.dimension {
            let mut result = vec![0.0; degree + 1];
            operation(&self.span().axis(axis).collect::<Vec<f64>>(), &mut result);
            for (point, x) in coordinates.chunks_exact_mut(self.dimension).zip(result) {
                point[axis] = x;
            }
        }
        internal::computed_curve(self.dimension, coordinates)
    }

    pub(crate) fn from_valid(dimension: usize, coordinates: Vec<f64>) -> Self {
        Self {
            dimension,
            coordinates,
        }
    }
}

fn scaled(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    internal::scale_by_binomials(&mut values);
    values
}

impl OneSpan for Bezier {
    #[inline]
    fn span(&self) -> RawSpan<'_> {
        RawSpan::bezier(0.0..1.0, self.dimension, &self.coordinates, None)
    }
}
