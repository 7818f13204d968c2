//! The distance between a part of a cubic and a quadratic, over the quadratic's four quarters at once.

use bernstein_core::internal::{Coefficient, Lanes, halve};
use bezier_metrics::internal::accelerated;

use super::{CubicCertifier, Sink};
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
            let powers = Powers([
                (points[1] - points[0]) * 2.0,
                points[2] - points[1] - (points[1] - points[0]),
                Vector::ZERO,
            ]);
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

    /// Beside an inflection the two curves' paces differ too much for warps as long as a quarter.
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
                    let step =
                        (targets - cubic.position(middles)).dot(slope) / (slope.square() + 1e-200);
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

    /// The control points of P − Q∘ψ on four parts of the cubic. The warp ψ is a cubic that ascends
    /// from `u` by `width`, at the slopes that keep the two curves abreast at its ends.
    #[inline(always)]
    fn difference(
        &self,
        first: Vector<f64, D>,
        quadratic: &Powers<f64, D>,
        u: Block,
        width: f64,
        [starts, ends]: [Block; 2],
    ) -> [Vector<Block, D>; 7] {
        let powers = self.cubic.powers.splat();
        let third = (ends - starts) * (1.0 / 3.0);
        let first_leg = powers.slope(starts) * third;
        let last_leg = powers.slope(ends) * third;

        // Q(u + w) = position + slope w + bend w².
        let Powers([initial, bend, _]) = quadratic.splat();
        let position = first.splat() + (initial + bend * u) * u;
        let slope = initial + bend * (u + u);
        let last_slope = slope + bend * (2.0 * width);

        // With its inner coefficients anywhere between the outer ones, a cubic never descends.
        let w1 = (first_leg.dot(slope) / (slope.square() + 1e-200)).clamp(0.0, width);
        let w2 = (Block::splat(width) - last_leg.dot(last_slope) / (last_slope.square() + 1e-200))
            .clamp(0.0, width);

        // The cubic P − position − slope w, raised to the degree of w².
        let g0 = powers.position(starts) - position;
        let end = powers.position(ends) - position;
        let g1 = g0 + first_leg - slope * w1;
        let g2 = end - last_leg - slope * w2;
        let g3 = end - slope * width;
        [
            g0,
            (g0 + g1) * 0.5,
            (g0 + g2) * 0.2 + g1 * 0.6 - bend * (w1 * w1 * 0.6),
            (g0 + g3) * 0.05 + (g1 + g2) * 0.45 - bend * (w1 * w2 * 0.9),
            (g1 + g3) * 0.2 + g2 * 0.6 - bend * (w2 * w2 * 0.6 + w1 * (0.4 * width)),
            (g2 + g3) * 0.5 - bend * (w2 * width),
            g3 - bend * (width * width),
        ]
    }

    /// The length of the farthest control point, after a halving if that might pass.
    #[inline(always)]
    fn enclose(&self, difference: &[Vector<Block, D>; 7], closely: bool) -> f64 {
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
        self.joint = points[2];
        true
    }
}

#[inline(always)]
fn hull_radius<const D: usize>(points: &[Vector<Block, D>; 7]) -> f64 {
    let mut largest = points[0].square();
    for point in &points[1..] {
        largest = largest.max(point.square());
    }
    largest.largest().sqrt()
}
