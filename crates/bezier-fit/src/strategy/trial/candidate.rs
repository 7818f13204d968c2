//! A trial segment, and the part of it that the end conditions decide.

use std::ops::Range;

use bernstein_core::Continuity;
use bernstein_core::internal::{Coefficient, Point};
use bezier_metrics::internal::Programme;
use pulp::Scalar;

use super::Problem;
use super::basis::Basis;
use crate::certifier::{Matching, Proposal};
use crate::guards::{PARALLEL, RIDGE, TINY};
use crate::source::{Block, End, EndPoint, WIDTH};
use crate::strategy::crossing::Crossing;

/// The leg of the control polygon at a G¹ end, whose length is free within bounds.
/// At any other end its direction is zero and its bounds allow no change.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg<const N: usize> {
    pub(super) direction: Point<N>,
    pub(super) length: f64,
    least: f64,
    most: f64,
}

impl<const N: usize> Leg<N> {
    const FIXED: Self = Self {
        direction: Point::ZERO,
        length: 0.0,
        least: 0.0,
        most: 0.0,
    };

    /// The leg nearest to the C¹ one, which is `natural` long, with a scale within bounds.
    #[inline(always)]
    fn scaled(direction: Point<N>, natural: f64, (lower, upper): (f64, f64)) -> Self {
        let least = lower * natural;
        let most = upper * natural;
        Self {
            direction,
            length: natural.max(least).min(most),
            least,
            most,
        }
    }

    #[inline(always)]
    pub(super) fn can_move(&self) -> bool {
        self.least < self.most
    }

    /// Brings the bounds within these, as far as they allow.
    #[inline(always)]
    pub(super) fn narrow(&mut self, least: f64, most: f64) {
        let least = least.max(self.least).min(self.most);
        self.most = most.min(self.most).max(self.least);
        self.least = least;
    }

    /// The bounds on a change of length, within `trust` unless the leg is out of bounds by more.
    #[inline(always)]
    fn room(&self, trust: f64) -> [f64; 2] {
        let [down, up] = [self.least - self.length, self.most - self.length];
        [down.max(-trust).min(up), up.min(trust).max(down)]
    }

    fn allows(&self, length: f64) -> bool {
        (self.least..=self.most).contains(&length)
    }
}

/// An approximation of the source between two ends. Its buffers are reused from trial to trial.
#[derive(Clone, Debug)]
pub(in crate::strategy) struct Candidate<const N: usize> {
    pub(in crate::strategy) basis: Basis,
    pub(in crate::strategy) conditions: [Continuity; 2],
    pub(in crate::strategy) ends: [End<N>; 2],
    /// An estimate.
    pub(in crate::strategy) error: f64,
    pub(super) legs: [Leg<N>; 2],
    /// The control points, as vectors.
    pub(super) points: Vec<Point<N>>,
    /// The source at `shares` of the range.
    pub(super) samples: Vec<Point<N>>,
    pub(super) shares: Vec<f64>,
    /// The candidate's own parameter that is matched with each sample. Empty when that is the
    /// sample's share, so that the error is parametric.
    pub(super) feet: Vec<f64>,
}

impl<const N: usize> Default for Candidate<N> {
    fn default() -> Self {
        Self {
            basis: Basis::default(),
            conditions: [Continuity::None; 2],
            ends: [End::UNSET; 2],
            error: f64::INFINITY,
            legs: [Leg::FIXED; 2],
            points: Vec::new(),
            samples: Vec::new(),
            shares: Vec::new(),
            feet: Vec::new(),
        }
    }
}

impl<const N: usize> Candidate<N> {
    #[inline(always)]
    pub(in crate::strategy) fn range(&self) -> Range<f64> {
        self.ends[0].t..self.ends[1].t
    }

    /// The control points as one Bézier segment.
    pub(in crate::strategy) fn proposal<'a>(
        &'a self,
        end_points: [EndPoint<'a>; 2],
    ) -> Proposal<'a, N> {
        Proposal {
            end_points,
            matching: (!self.feet.is_empty()).then_some(Matching {
                shares: &self.shares,
                feet: &self.feet,
            }),
            ..Proposal::new(self.range(), self.ends[0].piece, &self.points)
        }
    }

    /// Samples the source and meets the end conditions, with G¹ ends as near C¹ as their bounds
    /// allow and the free points on the chord. False if the conditions cannot be met.
    #[inline(always)]
    pub(super) fn start(&mut self, problem: &Problem<'_, N>) -> bool {
        let Problem {
            source,
            design,
            from,
            ..
        } = *problem;
        self.ends[0] = *from;
        problem
            .run
            .place_end(source, from, problem.to, &mut self.ends[1]);
        self.basis = design.basis;
        self.conditions = design.conditions;
        self.error = f64::INFINITY;
        let last = design.basis.len() - 1;
        let chord = self.ends[1].position - from.position;
        self.points.resize(last + 1, Point::ZERO);
        for index in design.free.clone() {
            self.points[index] = from.position + chord * (index as f64 / last as f64);
        }
        let speeds = self
            .ends
            .each_ref()
            .map(|end| end.speed_over(problem.to - from.t));
        for side in 0..2 {
            self.meet_condition(side, speeds, problem);
        }
        if design.tangents_must_meet() && !self.meet_tangents(problem.budget.noise) {
            return false;
        }
        self.feet.clear();
        self.shares.resize(design.nodes.len(), 0.0);
        // Block by block, since a call of memcpy costs more than the copy.
        for (shares, nodes) in self
            .shares
            .as_chunks_mut::<WIDTH>()
            .0
            .iter_mut()
            .zip(design.nodes.as_chunks().0)
        {
            *shares = *nodes;
        }
        self.samples.resize(design.nodes.len(), Point::ZERO);
        source.sample(&self.ends, &self.shares, &mut self.samples);
        true
    }

    /// Places the control points that one end's condition decides.
    #[inline(always)]
    fn meet_condition(&mut self, side: usize, speeds: [f64; 2], problem: &Problem<'_, N>) {
        let end = &self.ends[side];
        let last = self.points.len() - 1;
        let [outer, inner] = if side == 0 { [0, 1] } else { [last, last - 1] };
        let natural = speeds[side] / self.basis.speed_per_leg();
        self.legs[side] = Leg::FIXED;
        match self.conditions[side] {
            Continuity::None => return,
            Continuity::C(0) => {}
            Continuity::C(1) => self.points[inner] = end.position + end.direction * natural,
            Continuity::G1 => {
                self.legs[side] = if natural > 0.0 {
                    Leg::scaled(
                        end.direction,
                        natural,
                        problem.tangent_scale.bounds(speeds[side], speeds[1 - side]),
                    )
                } else {
                    // No scale applies to a zero derivative. A short leg keeps the direction at little cost.
                    let chord = (self.ends[1].position - self.ends[0].position).norm();
                    let least = (1e-4 * chord).min(0.25 * problem.budget.available);
                    Leg {
                        direction: end.direction,
                        length: least,
                        least,
                        most: f64::MAX,
                    }
                };
                let leg = &mut self.legs[side];
                leg.narrow(problem.least_legs[side], f64::MAX);
                leg.length = leg.length.max(leg.least);
                self.points[inner] = end.position + end.direction * leg.length;
            }
            condition => {
                let first = side * (last + 1 - condition.conditions());
                let points = &mut self.points[first..][..condition.conditions()];
                end.osculating_points(problem.source, problem.to - problem.from.t, last, points);
                if side == 1 {
                    points.reverse();
                }
            }
        }
        self.points[outer] = end.position;
    }

    /// Puts a quadratic's middle point on both tangents, if they cross within the legs' bounds.
    fn meet_tangents(&mut self, noise: f64) -> bool {
        let [first, second] = std::mem::replace(&mut self.legs, [Leg::FIXED; 2]);
        let chord = self.points[2] - self.points[0];
        let share = second.length / (first.length + second.length).max(f64::MIN_POSITIVE);
        let Crossing { forth, back, miss } =
            Crossing::of(chord, [first.direction, second.direction], share);
        self.points[1] = self.points[0] + first.direction * forth;
        self.conditions == [Continuity::G1; 2]
            && miss <= 2.0 * PARALLEL * back + 1e-3 * noise
            && first.allows(forth)
            && second.allows(back)
    }

    /// Changes the legs' lengths by the x that minimises ½ xᵀ `hessian` x − `descent`·x within their
    /// bounds and `trust`, and returns it.
    #[inline(always)]
    pub(super) fn move_legs(
        &mut self,
        hessian: [f64; 3],
        descent: [f64; 2],
        trust: f64,
    ) -> [f64; 2] {
        let firm = |diagonal: f64| diagonal.max(0.0) * (1.0 + RIDGE) + TINY;
        let programme = Programme::<Scalar> {
            hessian: [firm(hessian[0]), hessian[1], firm(hessian[2])],
            gradient: descent.map(|x| -x),
            bounds: self.legs.each_ref().map(|leg| leg.room(trust)),
        };
        let changes = programme.solve_one();
        for (side, inner) in [1, self.points.len() - 2].into_iter().enumerate() {
            let leg = &mut self.legs[side];
            if changes[side] != 0.0 {
                leg.length = (leg.length + changes[side]).max(leg.least);
                // From the end point, so that the rounding of a longer leg cannot bend the tangent.
                self.points[inner] = self.ends[side].position + leg.direction * leg.length;
            }
        }
        changes
    }

    #[inline(always)]
    pub(super) fn set_feet(&mut self, blocks: &[Block]) {
        self.feet.resize(blocks.len() * WIDTH, 0.0);
        for (feet, block) in self.feet.as_chunks_mut().0.iter_mut().zip(blocks) {
            *feet = block.0;
        }
    }
}
