//! Derivatives of Bézier curves as Bézier curves, with what rounding has done to them.

use bernstein_core::internal::{
    Coefficient, Point, UNIT_ROUNDOFF, binomials, convolve, normalizing_power, unscale_by_binomials,
};
use bezier_metrics::internal::Piece;

use crate::guards::TINY;
use crate::source::Source;

/// Beside the largest: an enclosure squares products of two weights, which must not underflow.
const LEAST_WEIGHT: f64 = 1e-60;

/// Homogeneous control points (Xᵢ, Wᵢ) that stand for exact ones.
#[derive(Clone, Debug)]
pub(super) struct Rounded<const N: usize> {
    pub(super) points: Vec<Point<N>>,
    /// Otherwise every weight is 1.
    pub(super) rational: bool,
    /// Xᵢ is within this many Wᵢ of the exact one.
    point_error: f64,
    /// And so is Wᵢ.
    weight_error: f64,
}

impl<const N: usize> Rounded<N> {
    /// For points whose terms have taken roundings that can move them by `error` at this `radius`.
    pub(super) fn new(points: &[Point<N>], rational: bool, error: f64, radius: f64) -> Self {
        Self {
            points: points.to_vec(),
            rational,
            point_error: error,
            weight_error: if rational {
                error / radius.max(TINY)
            } else {
                0.0
            },
        }
    }

    pub(super) fn of_piece(source: &Source<N>, piece: &Piece) -> Self {
        let pieces = &source.pieces;
        Self::new(
            pieces.points(piece),
            piece.rational,
            pieces.error(),
            source.frame.radius(),
        )
    }

    pub(super) fn degree(&self) -> usize {
        self.points.len() - 1
    }

    /// No control point is farther from the origin.
    pub(super) fn radius(&self) -> f64 {
        let lengths = self.points.iter().map(|point| point.cartesian().norm());
        1.001 * lengths.fold(0.0, f64::max) + TINY
    }

    /// How far the curve may be from the exact one.
    pub(super) fn error(&self) -> f64 {
        1.01 * (self.point_error + self.radius() * self.weight_error)
    }

    /// The derivative by the curve's own unit parameter. `None` if `f64` cannot hold it.
    pub(super) fn derivative(&self) -> Option<Self> {
        let derivative = match (self.degree(), self.rational) {
            (0, _) => Self::new(&[Point::ZERO.with_weight(1.0)], false, 0.0, 0.0),
            (_, false) => self.of_polynomial(),
            (_, true) => self.of_quotient(),
        };
        derivative.if_sound()
    }

    /// So many times the curve, but for one rounding. `None` if `f64` cannot hold it.
    pub(super) fn scaled(mut self, factor: f64) -> Option<Self> {
        for point in &mut self.points {
            *point = (*point * factor).with_weight(point.weight());
        }
        self.point_error *= factor;
        self.if_sound()
    }

    fn if_sound(self) -> Option<Self> {
        let is_sound = |point: &Point<N>| {
            point.weight() >= LEAST_WEIGHT && point.cartesian().norm() * LEAST_WEIGHT.sqrt() <= 1.0
        };
        (self.points.iter().all(is_sound)
            && self.weight_error < 1e-3
            && self.point_error.is_finite())
        .then_some(self)
    }

    fn of_polynomial(&self) -> Self {
        let degree = self.degree() as f64;
        let legs = self.points.array_windows();
        let mut derivative = Self {
            points: legs
                .map(|&[from, to]| ((to - from) * degree).with_weight(1.0))
                .collect(),
            rational: false,
            point_error: 2.0 * degree * self.point_error,
            weight_error: 0.0,
        };
        derivative.point_error += 2.0 * UNIT_ROUNDOFF * derivative.radius();
        derivative
    }

    /// (X′W − XW′) / W², at twice the degree. In scaled form the numerator has the terms
    /// (j − i)(XⱼWᵢ − XᵢWⱼ) for i < j, at the index i + j − 1.
    fn of_quotient(&self) -> Self {
        let degree = self.degree();
        let scaled = self.points.iter().zip(binomials(degree));
        let scaled: Vec<_> = scaled.map(|(point, &binomial)| *point * binomial).collect();
        // The weight's lane sums the terms' sizes, (j − i)WᵢWⱼ.
        let mut terms = vec![Point::ZERO; 2 * degree - 1];
        for (j, later) in scaled.iter().enumerate() {
            for (i, earlier) in scaled[..j].iter().enumerate() {
                let term = *later * earlier.weight() - earlier.with_weight(0.0) * later.weight();
                terms[i + j - 1] = terms[i + j - 1] + term * (j - i) as f64;
            }
        }
        let mut points = vec![Point::ZERO; 2 * degree + 1];
        convolve(&terms, binomials(2), &mut points);
        let weights: Vec<f64> = scaled.iter().map(Point::weight).collect();
        let mut squares = vec![0.0; points.len()];
        convolve(&weights, &weights, &mut squares);
        let mut growth = 0.0_f64;
        for (point, square) in points.iter_mut().zip(squares) {
            growth = growth.max(point.weight() / square);
            *point = point.with_weight(square);
        }
        unscale_by_binomials(&mut points);
        let scale = normalizing_power(points.iter().map(Point::weight).fold(0.0, f64::max));
        points.iter_mut().for_each(|point| *point = *point * scale);
        let roundings = (degree + 20) as f64 * UNIT_ROUNDOFF;
        let of_term = self.point_error + self.radius() * (self.weight_error + roundings);
        Self {
            points,
            rational: true,
            point_error: 2.02 * growth * of_term,
            weight_error: 2.02 * self.weight_error + roundings,
        }
    }
}
