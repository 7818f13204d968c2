//! The distance between a part of a cubic and a quadratic, over the quadratic's four quarters at once.

use bernstein_core::internal::{Lanes, halve};
use bezier_metrics::internal::accelerated;

use super::overlap::{Difference, Overlap, hull_radius};
use super::{CubicCertifier, Sink};
use crate::guards::TINY_SQUARE;
use crate::source::{Block, Powers, RADIUS, Vector, WIDTH};

/// Where the quadratic's quarters end.
pub(crate) const QUARTERS: Block = Lanes([0.25, 0.5, 0.75, 1.0]);

/// Halving the warps takes about a sixteenth of their error, so beyond this it is not worth a try.
const HOPELESS: f64 = 30.0;

/// A quadratic for a range of the cubic, and its distance from that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quadratic<const D: usize> {
    from: f64,
    to: f64,
    points: [Vector<f64, D>; 3],
    distance: f64,
}

impl<const D: usize> Quadratic<D> {
    /// In the frame's units. It may be infinite.
    #[inline(always)]
    pub(crate) fn distance(&self) -> f64 {
        self.distance
    }
}

impl<const D: usize, S: Sink<D>> CubicCertifier<'_, D, S> {
    /// Measures a quadratic against the cubic from `from` to the last of the `feet`. Those are a hint
    /// of where the cubic passes the [`QUARTERS`]: a poor one only makes the distance larger.
    /// Unless it is wanted `closely`, the bound is refined only as far as it needs to pass.
    #[inline(always)]
    pub(crate) fn measure_quadratic(
        &self,
        from: f64,
        feet: Block,
        points: [Vector<f64, D>; 3],
        closely: bool,
    ) -> Quadratic<D> {
        let starts = feet.behind(from);
        let to = feet.0[WIDTH - 1];
        let mut is_valid = from >= 0.0 && to <= 1.0;
        for lane in 0..WIDTH {
            is_valid &= starts.0[lane] <= feet.0[lane];
        }
        for point in &points {
            is_valid &= point.square() <= 4.0 * RADIUS * RADIUS;
        }
        let mut distance = f64::INFINITY;
        if is_valid {
            let powers = Powers::of_quadratic(points);
            let difference =
                self.difference(points[0], &powers, QUARTERS - 0.25, 0.25, [starts, feet]);
            distance = self.enclose(&difference, closely);
            if distance > self.available && distance < HOPELESS * self.available {
                distance = distance.min(self.by_eighths(points[0], &powers, [starts, feet]));
            }
        }
        Quadratic {
            from,
            to,
            points,
            distance,
        }
    }

    /// Beside an inflection the two curves' speeds differ too much for warps as long as a quarter.
    #[inline(never)]
    fn by_eighths(
        &self,
        first: Vector<f64, D>,
        quadratic: &Powers<f64, D>,
        [starts, ends]: [Block; 2],
    ) -> f64 {
        accelerated::<4, _>(
            #[inline(always)]
            || {
                let cubic = self.cubic.powers.splat();
                let targets = quadratic.splat().position(QUARTERS - 0.125) + first.splat();
                let mut middles = (starts + ends) * 0.5;
                for _ in 0..3 {
                    let slope = cubic.slope(middles);
                    let step = (targets - cubic.position(middles)).dot(slope)
                        / (slope.square() + TINY_SQUARE);
                    middles = (middles + step).max(starts).min(ends);
                }
                let mut distance = 0.0_f64;
                for (offset, part) in [(0.25, [starts, middles]), (0.125, [middles, ends])] {
                    distance = distance.max(self.enclose(
                        &self.difference(first, quadratic, QUARTERS - offset, 0.125, part),
                        true,
                    ));
                }
                distance
            },
        )
    }

    /// On four parts of the cubic, and of the quadratic from `u` by `width`.
    #[inline(always)]
    fn difference(
        &self,
        first: Vector<f64, D>,
        quadratic: &Powers<f64, D>,
        u: Block,
        width: f64,
        part: [Block; 2],
    ) -> Difference<D> {
        let overlap = Overlap::new(
            &self.cubic.powers.splat(),
            part,
            first.splat(),
            &quadratic.splat(),
            u,
            Block::splat(width),
        );
        overlap.difference(&overlap.end_speeds())
    }

    /// The length of the farthest control point, after a halving if that might pass.
    #[inline(always)]
    fn enclose(&self, difference: &Difference<D>, closely: bool) -> f64 {
        let whole = hull_radius(difference);
        if whole <= self.available && !closely || whole > 1.5 * self.available {
            return whole;
        }
        let mut right = *difference;
        let mut left = right;
        halve(&mut right, &mut left);
        hull_radius(&left).max(hull_radius(&right))
    }

    /// Delivers a quadratic, if it passes and goes on from the last.
    #[inline(always)]
    pub(crate) fn accept_quadratic(&mut self, quadratic: &Quadratic<D>) -> bool {
        let cubic = self.cubic;
        let Quadratic {
            from,
            to,
            points,
            distance,
        } = *quadratic;
        let is_last = to == 1.0;
        let fits = from == self.reached
            && points[0] == self.joint
            && (!S::IMPLIES_JOINTS || from == 0.0 || points[0] == (self.middle + points[1]) * 0.5)
            && to - from > self.least_step()
            && (!is_last || points[2] == cubic.points[2]);
        if !(fits && distance <= self.available) {
            return false;
        }
        let leave = |point: Vector<f64, D>| (point * cubic.unit + cubic.first).0;
        let domain = &cubic.domain;
        let (end, last) = match is_last {
            true => (domain.end, cubic.last.0),
            false => (
                to * (domain.end - domain.start) + domain.start,
                leave(points[2]),
            ),
        };
        self.sink.extend(&[end], &[leave(points[1]), last], 1);
        self.worst = self.worst.max(distance);
        self.reached = to;
        self.middle = points[1];
        self.joint = points[2];
        true
    }
}
