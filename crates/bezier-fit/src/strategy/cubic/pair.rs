//! Two quadratics that meet halfway along the middle leg of their control polygon.
//!
//! Only the lengths of the two outer legs are free. They take the Gauss–Newton steps that
//! `trial/geometric.rs` derives, with the cubic's tangents at the feet for T.

use bernstein_core::internal::{Coefficient, Lanes};

use super::end::End;
use super::parts::{Foot, MAX_STEPS, Part, Trial, between, ending};
use crate::certifier::{CubicCertifier, QUARTERS, Quadratic, Sink};
use crate::guards::LEAST_DAMPING;
use crate::source::{Block, Cubic, Vector, WIDTH};
use crate::strategy::turning::turns_no_more;

/// For the quarters of each half of a pair, the basis functions of its second, third and fourth
/// control point.
const BASIS: [[Block; 3]; 2] = [
    [
        Lanes([0.40625, 0.625, 0.65625, 0.5]),
        Lanes([0.03125, 0.125, 0.28125, 0.5]),
        Lanes([0.0; WIDTH]),
    ],
    [
        Lanes([0.28125, 0.125, 0.03125, 0.0]),
        Lanes([0.65625, 0.625, 0.40625, 0.0]),
        Lanes([0.0625, 0.25, 0.5625, 1.0]),
    ],
];

/// The legs' bounds, and their longest step, as multiples of a quarter of the arc length.
const SHORTEST: f64 = 0.03;
const LONGEST: f64 = 4.5;
const TRUST: f64 = 0.6;

/// A step that changes the error by less than this share is the last.
const SETTLED: f64 = 0.04;

/// The damping, as a share of the curvature that the equations leave out.
const DAMPING: f64 = 0.002;

/// The error is found `closely` if it is to steer a search.
#[inline(always)]
pub(super) fn fit<const D: usize>(
    certifier: &CubicCertifier<'_, D, impl Sink<D>>,
    ends: &[End<D>; 2],
    closely: bool,
) -> Trial<D> {
    let available = certifier.available();
    let mut pair = Pair::new(certifier.cubic(), ends);
    let mut best = f64::INFINITY;
    let mut previous = f64::INFINITY;
    for _ in 0..MAX_STEPS {
        let equations = pair.linearise();
        let Equations {
            estimate, doubt, ..
        } = equations;
        let is_settled =
            (estimate - previous).abs() <= SETTLED * estimate && doubt <= 0.1 * estimate;
        if estimate > available {
            best = best.min(estimate + doubt);
        } else if doubt <= 0.1 * available && (is_settled || !closely) {
            let quadratics = pair.measure(certifier, closely);
            let distance = quadratics[0].distance().max(quadratics[1].distance());
            if distance <= available && pair.turns_like_its_source() {
                return Trial {
                    error: distance / available,
                    part: Some(Part {
                        ends: *ends,
                        count: 2,
                        quadratics,
                    }),
                };
            }
            best = best.min(distance);
        }
        if is_settled {
            break;
        }
        previous = estimate;
        pair.step(&equations);
    }
    Trial::failed(best / available)
}

/// The unknowns, and the feet of each half's samples.
struct Pair<'a, const D: usize> {
    cubic: &'a Cubic<D>,
    ends: &'a [End<D>; 2],
    /// The directions of the legs, inwards.
    directions: [Vector<f64, D>; 2],
    legs: [f64; 2],
    /// A quarter of the arc length.
    typical: f64,
    feet: [Block; 2],
}

/// The normal equations, lane by lane and without their damping.
struct Equations {
    hessian: [Block; 3],
    gradient: [Block; 2],
    /// For each half, how fast its feet move with each leg.
    slides: [[Block; 2]; 2],
    /// The largest distance of a sample, and how far off that may be.
    estimate: f64,
    doubt: f64,
    /// The largest |P″| / 2.
    bend: f64,
}

impl<'a, const D: usize> Pair<'a, D> {
    /// The pair with the cubic's own end derivatives.
    #[inline(always)]
    fn new(cubic: &'a Cubic<D>, ends: &'a [End<D>; 2]) -> Self {
        let [from, to] = ends;
        let width = to.t - from.t;
        let middle_speed = cubic.powers.slope(from.t + 0.5 * width).length();
        let first_feet = QUARTERS * (0.5 * width) + from.t;
        let mut pair = Self {
            cubic,
            ends,
            directions: [from.direction, to.direction * -1.0],
            legs: [0.0; 2],
            typical: (from.speed + to.speed + 4.0 * middle_speed) * width * (1.0 / 24.0),
            feet: [first_feet, first_feet + 0.5 * width],
        };
        pair.legs = [
            pair.bounded(0.25 * width * from.speed),
            pair.bounded(0.25 * width * to.speed),
        ];
        pair
    }

    #[inline(always)]
    fn bounded(&self, leg: f64) -> f64 {
        leg.max(SHORTEST * self.typical).min(LONGEST * self.typical)
    }

    #[inline(always)]
    fn polygon(&self) -> [Vector<f64, D>; 4] {
        let [first, last] = [self.ends[0].position, self.ends[1].position];
        [
            first,
            first + self.directions[0] * self.legs[0],
            last + self.directions[1] * self.legs[1],
            last,
        ]
    }

    /// Slides the feet to the nearest points, and sums the equations there.
    #[inline(always)]
    fn linearise(&mut self) -> Equations {
        let powers = self.cubic.powers.splat();
        let [first, second, third, last] = self.polygon();
        let directions = [self.directions[0].splat(), self.directions[1].splat()];
        let cosine = self.directions[0].dot(self.directions[1]);
        let mut hessian = [Block::ZERO; 3];
        let mut gradient = [Block::ZERO; 2];
        let mut slides = [[Block::ZERO; 2]; 2];
        let [mut squares, mut doubts, mut bends] = [Block::ZERO; 3];
        for half in 0..2 {
            let [f, g, h] = BASIS[half];
            let samples = first.splat()
                + (second - first).splat() * f
                + (third - first).splat() * g
                + (last - first).splat() * h;
            let foot = Foot::of(&powers, samples, self.feet[half]);
            let advances = [
                directions[0].dot(foot.slope) * f,
                directions[1].dot(foot.slope) * g,
            ];
            slides[half] = [advances[0] * foot.mobility, advances[1] * foot.mobility];
            hessian[0] = hessian[0] + f * f - advances[0] * slides[half][0];
            hessian[1] = hessian[1] + f * g * cosine - advances[0] * slides[half][1];
            hessian[2] = hessian[2] + g * g - advances[1] * slides[half][1];
            gradient[0] = gradient[0] + directions[0].dot(foot.normal) * f;
            gradient[1] = gradient[1] + directions[1].dot(foot.normal) * g;
            self.feet[half] = between(self.feet[half] + foot.slide, self.ends);
            squares = squares.max(foot.normal.square());
            doubts = doubts.max(foot.doubt);
            bends = bends.max(foot.bend);
        }
        let Lanes([estimate, doubt, bend, _]) =
            Lanes([squares.largest(), doubts.largest(), bends.largest(), 0.0]).sqrt();
        Equations {
            hessian,
            gradient,
            slides,
            estimate,
            doubt,
            bend,
        }
    }

    #[inline(always)]
    fn step(&mut self, equations: &Equations) {
        let Equations {
            hessian,
            gradient,
            slides,
            estimate,
            bend,
            ..
        } = equations;
        let slowness = (self.ends[1].t - self.ends[0].t) / self.typical;
        let damping = DAMPING * estimate * bend * slowness * slowness + LEAST_DAMPING;
        let a = hessian[0].sum() + damping;
        let b = hessian[1].sum();
        let c = hessian[2].sum() + damping;
        let [p, q] = [gradient[0].sum(), gradient[1].sum()];
        // Cramer's rule, with a larger divisor if that keeps the step within the trust region.
        let mut changes = [b * q - c * p, b * p - a * q];
        let longest = changes[0].abs().max(changes[1].abs());
        let divisor = (a * c - b * b).max(longest / (TRUST * self.typical));
        for (side, change) in changes.iter_mut().enumerate() {
            let leg = self.bounded(self.legs[side] + *change / divisor);
            *change = leg - self.legs[side];
            self.legs[side] = leg;
        }
        for (feet, slides) in self.feet.iter_mut().zip(slides) {
            *feet = between(
                *feet + slides[0] * changes[0] + slides[1] * changes[1],
                self.ends,
            );
        }
    }

    #[inline(always)]
    fn measure(
        &self,
        certifier: &CubicCertifier<'_, D, impl Sink<D>>,
        closely: bool,
    ) -> [Quadratic<D>; 2] {
        let [first, second, third, last] = self.polygon();
        let joint = (second + third) * 0.5;
        let [from, to] = self.ends;
        [
            certifier.measure_quadratic(from.t, self.feet[0], [first, second, joint], closely),
            certifier.measure_quadratic(
                self.feet[0].0[WIDTH - 1],
                ending(self.feet[1], to.t),
                [joint, third, last],
                closely,
            ),
        ]
    }

    /// The guard against loops and doubling back.
    #[inline(always)]
    fn turns_like_its_source(&self) -> bool {
        let [first, second, third, last] = self.polygon();
        let legs = [second - first, third - second, last - third];
        let chord = last - first;
        if legs.iter().all(|leg| leg.dot(chord) >= 0.0) {
            return true;
        }
        let [from, to] = self.ends;
        let slopes = (1..12).map(|step| {
            self.cubic
                .powers
                .slope(from.t + (to.t - from.t) * f64::from(step) / 12.0)
        });
        let source = [from.direction]
            .into_iter()
            .chain(slopes)
            .chain([to.direction]);
        turns_no_more(
            legs.into_iter().map(Vector::to_point::<4>),
            source.map(Vector::to_point),
            0.0,
        )
    }
}
