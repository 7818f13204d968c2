//! The cubic spline through given points.

use crate::internal::Banded;
use crate::{CurveError, Nurbs, validate};

/// The C² cubic spline that passes through points at given parameters.
///
/// An end has a given derivative, or else no second derivative. Time is linear in the points.
///
/// ```
/// use bernstein_core::{Interpolation, Parametric};
///
/// let spline = Interpolation::new([0.0, 1.0, 3.0])
///     .with_start_derivative([0.0, 4.0])
///     .through(2, &[0.0, 0.0, 1.0, 2.0, 4.0, 0.0])?;
/// let [x, y] = spline.eval(1.0)?;
/// assert!((x - 1.0).abs() + (y - 2.0).abs() < 1e-15);
/// # Ok::<(), bernstein_core::CurveError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Interpolation {
    parameters: Vec<f64>,
    derivatives: [Option<Vec<f64>>; 2],
    periodic: bool,
}

impl Interpolation {
    /// A parameter for each point, in rising order. They become the knots.
    pub fn new(parameters: impl Into<Vec<f64>>) -> Self {
        Self {
            parameters: parameters.into(),
            derivatives: [None, None],
            periodic: false,
        }
    }

    /// Sets the derivative at the first point. It ends any periodicity.
    #[must_use]
    pub fn with_start_derivative(mut self, derivative: impl Into<Vec<f64>>) -> Self {
        self.derivatives[0] = Some(derivative.into());
        Self {
            periodic: false,
            ..self
        }
    }

    /// Sets the derivative at the last point. It ends any periodicity.
    #[must_use]
    pub fn with_end_derivative(mut self, derivative: impl Into<Vec<f64>>) -> Self {
        self.derivatives[1] = Some(derivative.into());
        Self {
            periodic: false,
            ..self
        }
    }

    /// Makes the first and second derivatives agree at the two ends, in place of any that were set.
    /// A closed curve repeats its first point as its last.
    #[must_use]
    pub fn periodic(self) -> Self {
        Self {
            derivatives: [None, None],
            periodic: true,
            ..self
        }
    }

    /// The spline through the points, whose coordinates come one point after another.
    ///
    /// # Errors
    ///
    /// When there are fewer than two points, or not one rising parameter for each, or a derivative
    /// has another dimension.
    pub fn through(&self, dimension: usize, coordinates: &[f64]) -> Result<Nurbs, CurveError> {
        self.validate(dimension, coordinates)?;
        let last = self.parameters.len() - 1;
        let widths: Vec<f64> = self
            .parameters
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .collect();
        let chord_slope =
            |at: usize| (coordinates[at + dimension] - coordinates[at]) / widths[at / dimension];
        let slopes: Vec<f64> = (0..last * dimension).map(chord_slope).collect();
        let bends = self.second_derivatives(&widths, &slopes);

        // Each inner control point is the blossom at a knot and its two neighbours.
        let mut polygon = coordinates[..dimension].to_vec();
        for (at, (position, bend)) in coordinates.iter().zip(&bends).enumerate() {
            let knot = at / dimension;
            let before = knot.checked_sub(1).map_or(0.0, |span| widths[span]);
            let after = widths.get(knot).copied().unwrap_or(0.0);
            let slope = match knot < last {
                true => slopes[at] - after * (2.0 * bend + bends[at + dimension]) / 6.0,
                false => {
                    slopes[at - dimension] + before * (2.0 * bend + bends[at - dimension]) / 6.0
                }
            };
            polygon.push(position + (after - before) / 3.0 * slope - before * after / 6.0 * bend);
        }
        polygon.extend_from_slice(&coordinates[last * dimension..]);
        let knots = [
            &[self.parameters[0]; 3][..],
            &self.parameters,
            &[self.parameters[last]; 3],
        ]
        .concat();
        Nurbs::from_flat(3, knots, dimension, polygon, None)
    }

    fn validate(&self, dimension: usize, coordinates: &[f64]) -> Result<(), CurveError> {
        let points = validate::points(dimension, coordinates)?;
        if points < 2 {
            return Err(CurveError::TooFewPoints { points, degree: 1 });
        }
        if self.parameters.len() != points {
            return Err(CurveError::ParameterCount {
                parameters: self.parameters.len(),
                points,
            });
        }
        for pair in self.parameters.windows(2) {
            validate::range(&(pair[0]..pair[1]))?;
        }
        let mut derivatives = self.derivatives.iter().flatten();
        derivatives.try_for_each(|derivative| validate::same_dimension(dimension, derivative.len()))
    }

    /// With widths h and chord slopes s, the second derivatives M at the knots satisfy
    /// hₖ₋₁ Mₖ₋₁ + 2 (hₖ₋₁ + hₖ) Mₖ + hₖ Mₖ₊₁ = 6 (sₖ − sₖ₋₁). A given derivative is a chord of no width.
    fn second_derivatives(&self, widths: &[f64], slopes: &[f64]) -> Vec<f64> {
        let spans = widths.len();
        let dimension = slopes.len() / spans;
        let size = if self.periodic { spans } else { spans + 1 };
        // Taking the knots of a ring from both ends in turn keeps neighbours within two rows.
        let row_of = |knot: usize| match knot % size {
            knot if !self.periodic => knot,
            knot if 2 * knot < size => 2 * knot,
            knot => 2 * (size - knot) - 1,
        };
        let mut matrix = Banded::new(size, if self.periodic { 2 } else { 1 });
        let mut sides = vec![0.0; size * dimension];
        let mut add = |row: usize, factor: f64, slope: &[f64]| {
            let side = sides[row * dimension..].iter_mut();
            side.zip(slope).for_each(|(sum, x)| *sum += factor * x);
        };
        let is_natural = |knot: usize| {
            !self.periodic
                && (knot == 0 && self.derivatives[0].is_none()
                    || knot == spans && self.derivatives[1].is_none())
        };
        for (span, (width, slope)) in widths
            .iter()
            .zip(slopes.chunks_exact(dimension))
            .enumerate()
        {
            for (knot, neighbour, factor) in [(span, span + 1, 6.0), (span + 1, span, -6.0)] {
                *matrix.at(row_of(knot), row_of(knot)) += 2.0 * width;
                if !is_natural(knot) {
                    *matrix.at(row_of(knot), row_of(neighbour)) += width;
                    add(row_of(knot), factor, slope);
                }
            }
        }
        for (derivative, (knot, factor)) in self.derivatives.iter().zip([(0, -6.0), (spans, 6.0)]) {
            derivative
                .iter()
                .for_each(|slope| add(row_of(knot), factor, slope));
        }
        matrix.solve(&mut sides);
        let rows = (0..=spans).map(|knot| &sides[row_of(knot) * dimension..][..dimension]);
        rows.flatten().copied().collect()
    }
}
