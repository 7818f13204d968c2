//! Encloses the angle between two tangents. `docs/guarantee.md` in the repository has the argument.

use std::ops::Range;

use bernstein_core::MAX_DEGREE;
use bernstein_core::internal::{
    Coefficient, Point, UNIT_ROUNDOFF, halve, normalizing_power, restrict,
};
use bezier_metrics::internal::{Difference, Enclosure, Operand, WARP_DEGREE, Warp};

use super::hodograph::Rounded;
use crate::source::degrees_between;

/// Halvings of one pair before the proof gives up. A standstill takes a few on each of 20 levels.
const HALVINGS: usize = 400;
const MAX_DEPTH: usize = 40;

/// A control point must advance along the axis by this share of the most that any does.
const LEAST_ADVANCE: f64 = 1e-30;

/// The highest degree of a [`Difference`].
const LARGEST_PRODUCT: usize = (1 + WARP_DEGREE) * MAX_DEGREE;

/// As a share of an angle, this covers the few roundings in its formula.
const LAST_ROUNDINGS: f64 = 1e-14;

/// A velocity on a part of its curve.
#[derive(Clone, Debug)]
pub(super) struct Velocity<const N: usize> {
    /// Homogeneous.
    points: Vec<Point<N>>,
    /// How far it may be from the exact one, here and after any halvings.
    error: f64,
}

impl<const N: usize> Velocity<N> {
    pub(super) fn on_part(whole: &Rounded<N>, domain: Range<f64>, part: Range<f64>) -> Self {
        let mut points = whole.points.clone();
        restrict(&mut points, domain, part);
        Self::new(whole, points, 10 * whole.degree())
    }

    pub(super) fn warped(whole: &Rounded<N>, warp: &Warp) -> Self {
        let roundings = (WARP_DEGREE + 6) * whole.degree() + 5;
        Self::new(whole, warp.compose(&whole.points), roundings)
    }

    fn new(whole: &Rounded<N>, points: Vec<Point<N>>, roundings: usize) -> Self {
        // The last term is for the products with an axis.
        let roundings = roundings + MAX_DEPTH * points.len() + 2 * (N + 4);
        let error = whole.error() + 2.02 * roundings as f64 * UNIT_ROUNDOFF * whole.radius();
        Self { points, error }
    }

    /// Keeps the second half, and returns the first.
    fn halve(&mut self) -> Self {
        let mut first = self.clone();
        halve(&mut self.points, &mut first.points);
        first
    }

    fn is_below(&self, speed: f64) -> bool {
        let is_slow = |point: &Point<N>| 1.001 * point.cartesian().norm() + self.error <= speed;
        self.points.iter().all(is_slow)
    }

    fn mean_direction(&self) -> Point<N> {
        let sum = |sum, point: &Point<N>| sum + point.cartesian();
        self.points.iter().fold(Point::ZERO, sum).unit()
    }

    /// Its central projection onto the plane at 1 along the axis. `None` unless it is proven to advance.
    fn project(&self, axis: &Point<N>) -> Option<Projected<N>> {
        let advances = self.points.iter().map(|point| point.dot(axis));
        let scale = normalizing_power(advances.fold(0.0, f64::max));
        let mut projected = Projected {
            points: Vec::with_capacity(self.points.len()),
            radius: 0.0,
            doubt: 0.0,
        };
        for point in &self.points {
            let advance = point.dot(axis);
            let sine = self.error * point.weight() / advance;
            if !(advance * scale >= LEAST_ADVANCE && sine <= 0.1) {
                return None;
            }
            let point = point.with_weight(advance) * scale;
            projected.points.push(point);
            projected.radius = projected.radius.max(1.001 * point.cartesian().norm());
            // Up to 0.1, an arcsine is less than 1% above its argument.
            projected.doubt = projected.doubt.max(1.01 * sine);
        }
        Some(projected)
    }
}

/// A rational Bézier curve that has a velocity's directions.
struct Projected<const N: usize> {
    points: Vec<Point<N>>,
    radius: f64,
    /// In radians: how far rounding may have turned them.
    doubt: f64,
}

impl<const N: usize> Projected<N> {
    fn operand(&self) -> Operand<'_, N> {
        Operand {
            points: &self.points,
            rational: true,
            domain: 0.0..1.0,
            part: 0.0..1.0,
        }
    }
}

/// Where an angle could not be proven.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unproven {
    pub(super) share: f64,
    /// An estimate, in degrees.
    pub(super) angle: f64,
    /// Whether it is rounding or the work that stands in the way, so that a better warp would not help.
    pub(super) is_final: bool,
}

/// A bound of at most `limit` degrees on the angle between the source's and the segment's velocity,
/// wherever the source's speed is above `standstill`.
pub(super) fn enclose<const N: usize>(
    difference: &mut Difference<N>,
    pair: [Velocity<N>; 2],
    standstill: f64,
    limit: f64,
) -> Result<f64, Unproven> {
    let mut pending = vec![(pair, 0.0, 0)];
    let mut upper = 0.0_f64;
    let mut halvings = 0;
    while let Some((mut pair, start, depth)) = pending.pop() {
        if pair[0].is_below(standstill) {
            continue;
        }
        if let Some(bound) = bound(difference, &pair).filter(|&bound| bound <= limit) {
            upper = upper.max(bound);
            continue;
        }
        let width = 0.5_f64.powi(depth as i32);
        let mut angle = 0.0;
        for (end, share) in ends(&pair).into_iter().zip([start, start + width]) {
            // No halving lessens what rounding adds here.
            let doubt = pair[0].error / end[0].norm() + pair[1].error / end[1].norm();
            angle = (degrees_between(end) + doubt.to_degrees()).min(180.0);
            if angle > limit && end[0].norm() > standstill {
                let is_final = degrees_between(end) <= limit;
                return Err(Unproven {
                    share,
                    angle,
                    is_final,
                });
            }
        }
        halvings += 1;
        if depth == MAX_DEPTH || halvings > HALVINGS {
            let share = start + 0.5 * width;
            return Err(Unproven {
                share,
                angle,
                is_final: true,
            });
        }
        let first = pair.each_mut().map(Velocity::halve);
        pending.push((pair, start + 0.5 * width, depth + 1));
        pending.push((first, start, depth + 1));
    }
    Ok(upper)
}

/// Both velocities at the start, and both at the end.
fn ends<const N: usize>(pair: &[Velocity<N>; 2]) -> [[Point<N>; 2]; 2] {
    [0, 1].map(|side| {
        pair.each_ref()
            .map(|own| own.points[side * (own.points.len() - 1)].cartesian())
    })
}

/// In degrees, from the control points alone. Two points of the plane that are d apart are seen at an
/// angle of at most 2 atan(d / 2).
fn bound<const N: usize>(difference: &mut Difference<N>, [a, b]: &[Velocity<N>; 2]) -> Option<f64> {
    let degrees = [a, b].map(|own| own.points.len() - 1);
    let axis = (a.mean_direction() + b.mean_direction()).unit();
    let [a, b] = [a.project(&axis)?, b.project(&axis)?];
    if degrees[0] + degrees[1] > LARGEST_PRODUCT {
        return None;
    }
    difference.set(&a.operand(), &b.operand());
    let mut found = Enclosure::default();
    difference.enclose(&mut found, f64::INFINITY, f64::INFINITY, 0);
    let radius = a.radius.max(b.radius);
    // Once for the difference, and twice for how far the computed points are from the plane.
    let rounding = 3.0 * Difference::<N>::rounding(degrees[0], degrees[1], false, radius);
    let angle = 2.0 * (0.5 * (found.upper + rounding)).atan() + a.doubt + b.doubt;
    Some(angle.to_degrees() * (1.0 + LAST_ROUNDINGS))
}
