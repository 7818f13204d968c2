//! Ends that keep their curvature vector. `docs/methods/g2.md` in the repository has the method.
//!
//! A [`Handle`] places an end's next two control points from two lengths, and the [`Programme`] finds
//! the best lengths for both ends. [`span`] uses them without a tolerance, and the strategy for
//! splines with one. That one also has a [`Polygon`] for cubics whose joints are G² and no more.

mod polygon;
mod programme;
pub(crate) mod span;

use bernstein_core::internal::{Coefficient, Point};

pub(crate) use self::polygon::{JOINTS, Polygon};
pub(crate) use self::programme::{FEATURES, Legs, Programme};
use crate::source::{End, Source};

/// A first leg is at least this share of its natural length. The curvature just inside an end grows
/// as the inverse square of that share.
pub(crate) const SHORTEST_LEG: f64 = 0.25;

/// The source's curvature vector at an end. `None` at a standstill, where it is usually infinite.
pub(crate) fn curvature<const N: usize>(source: &Source<N>, end: &End<N>) -> Option<Point<N>> {
    let speed = end.velocity().norm();
    // A speed that is within a thousand roundings of 0 leaves no digits for the curvature.
    if speed <= 1e3 * (source.pieces.error() + source.frame.resolution()) {
        return None;
    }
    let mut series = [Point::ZERO; 3];
    end.taylor_series(source, &mut series);
    let across = series[2] - end.direction * series[2].dot(&end.direction);
    // On a very short piece, rounding alone would pass for a sharp bend.
    let noise = source.pieces.degree().pow(2) as f64 * f64::EPSILON;
    if across.norm() <= noise {
        return Some(Point::ZERO);
    }
    Some(across * (2.0 / (speed * speed))).filter(|vector| vector.norm().is_finite())
}

/// The control points after an end P₀ that keeps its tangent T, and perhaps its curvature:
/// P₁ = P₀ + aT and P₂ = P₁ + bT + a²B, for any legs a > 0 and b.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Handle<const N: usize> {
    /// T, which points inwards.
    pub(crate) tangent: Point<N>,
    /// B: the curvature vector times a factor of the degree and the knots. Without it P₂ is free.
    pub(crate) bend: Option<Point<N>>,
}

impl<const N: usize> Handle<N> {
    /// How many control points it places.
    pub(crate) fn points(&self) -> usize {
        1 + usize::from(self.bend.is_some())
    }

    /// What a, a² and b multiply in the point `nth` from the end, which is 1 or 2.
    pub(crate) fn features(&self, nth: usize) -> [Point<N>; 3] {
        match self.bend {
            Some(bend) if nth == 2 => [self.tangent, bend, self.tangent],
            _ => [self.tangent, Point::ZERO, Point::ZERO],
        }
    }

    /// That point, as seen from the end.
    pub(crate) fn offset(&self, nth: usize, [a, b]: [f64; 2]) -> Point<N> {
        let [first, bend, second] = self.features(nth);
        first * a + second * b + bend * (a * a)
    }

    /// The first leg at which the bend alone takes P₂ this far; infinite for a straight end.
    pub(crate) fn leg_for(&self, distance: f64) -> f64 {
        match self.bend.map_or(0.0, |bend| bend.norm()) {
            0.0 => f64::INFINITY,
            bend => (distance / bend).sqrt(),
        }
    }
}
