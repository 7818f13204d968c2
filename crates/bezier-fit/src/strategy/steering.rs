//! Estimates how a trial stands to a task's limits besides the distance, so that a search can steer by them.

use std::f64::consts::PI;
use std::ops::Range;

use bernstein_core::internal::{
    Jet, Point, Projection, Ratio, UNIT_ROUNDOFF, jet, polynomial_jet, project,
};
use bezier_metrics::internal::Piece;

use super::trial::{Basis, Candidate};
use crate::certifier::{ErrorBudget, Matching};
use crate::source::{End, EndPoint, degrees_between, find_piece};
use crate::task::Task;

/// A trial whose distance is this many times the budget needs no closer look.
pub(super) const HOPELESS: f64 = 4.0;

/// Samples of a whole range for each control point, and of each piece at least.
const SAMPLES: usize = 6;
const FEWEST: usize = 3;

/// What so many samples may miss of a curved segment's peak.
const MARGIN: f64 = 1.02;

/// Two samples get one between them if a velocity changes by more than this share, so many times at most.
const ABRUPT: f64 = 0.4;
const REFINEMENTS: usize = 160;

/// As a share of the range: over a shorter step, the change of a velocity is noise.
const LEAST_STEP: f64 = 1e-4;

/// A segment, or two, on the unit interval.
#[derive(Clone, Copy)]
pub(super) enum Shape<'a, const N: usize> {
    /// Control points as vectors.
    Polynomial(&'a [Point<N>]),
    /// The four of a [pair](super::quadratics) of quadratics.
    Pair(&'a [Point<N>]),
    /// Homogeneous control points.
    Rational(&'a [Point<N>]),
}

impl<'a, const N: usize> Shape<'a, N> {
    fn points(self) -> &'a [Point<N>] {
        let (Self::Polynomial(points) | Self::Pair(points) | Self::Rational(points)) = self;
        points
    }

    fn degree(self) -> usize {
        self.points().len() - 1
    }

    fn jet(self, foot: f64) -> Jet<N> {
        match self {
            Self::Polynomial(points) => polynomial_jet(points, Ratio::unit(foot)),
            Self::Rational(points) => jet(points, Ratio::unit(foot)),
            Self::Pair(points) => {
                let joint = (points[1] + points[2]) * 0.5;
                let (half, foot) = match foot < 0.5 {
                    true => ([points[0], points[1], joint], 2.0 * foot),
                    false => ([joint, points[2], points[3]], 2.0 * foot - 1.0),
                };
                let Jet { position, slope } = polynomial_jet(&half, Ratio::unit(foot));
                let slope = slope * 2.0;
                Jet { position, slope }
            }
        }
    }
}

/// A shape that is to stand for a range of the source.
pub(super) struct Pairing<'a, const N: usize> {
    pub(super) task: &'a Task<'a, N>,
    pub(super) range: Range<f64>,
    /// A piece of the source at or shortly before the range.
    pub(super) near_piece: usize,
    pub(super) shape: Shape<'a, N>,
    /// Without one, points of equal parameter are matched.
    pub(super) matching: Option<Matching<'a>>,
}

/// The largest values at some samples.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Estimate {
    /// In the frame's units.
    pub(super) distance: f64,
    /// The deviation that is largest for its limit, as the share of the budget that it stands for.
    pub(super) excess: f64,
}

#[derive(Clone, Copy)]
struct Sample<const N: usize> {
    /// From the start of the piece.
    offset: f64,
    /// The source's and the shape's, each by its own unit parameter.
    velocities: [Point<N>; 2],
    distance: f64,
}

impl<'a, const N: usize> Pairing<'a, N> {
    pub(super) fn of_candidate(task: &'a Task<'a, N>, candidate: &'a Candidate<N>) -> Self {
        let proposal = candidate.proposal([EndPoint::Free; 2]);
        Self {
            task,
            shape: match candidate.basis {
                Basis::Bernstein(_) => Shape::Polynomial(proposal.points),
                Basis::QuadraticPair => Shape::Pair(proposal.points),
            },
            range: proposal.range,
            near_piece: proposal.near_piece,
            matching: proposal.matching,
        }
    }

    /// Raises an `error`, as a share of the budget, to what the deviations stand for.
    #[inline(always)]
    pub(super) fn raise(&self, error: f64) -> f64 {
        match self.task.limits.is_none() || error > HOPELESS || error.is_nan() {
            true => error,
            false => error.max(self.estimate().excess),
        }
    }

    #[inline(never)]
    pub(super) fn estimate(&self) -> Estimate {
        let Self { task, range, .. } = self;
        let pieces = task.source.list();
        let first = find_piece(pieces, self.near_piece, range.start.next_up());
        let degree = self.shape.degree();
        let mut distance = 0.0_f64;
        let mut angle = 0.0_f64;
        let mut derivatives = [0.0_f64; 2];
        let width = range.end - range.start;
        for piece in &pieces[first..=find_piece(pieces, first, range.end)] {
            let standstill = task.source.standstill(piece);
            let rate = width / (piece.end - piece.start);
            let mut last: Option<(f64, Point<N>)> = None;
            self.sample(piece, standstill, |sample| {
                if task.limits.has_derivatives() {
                    // By the shape's unit parameter. The acceleration's error is the slope of this one.
                    let error = sample.velocities[0] * rate - sample.velocities[1];
                    derivatives[0] = derivatives[0].max(error.norm());
                    let (offset, earlier) = *last.get_or_insert((sample.offset, error));
                    let step = (sample.offset - offset) / width;
                    if step >= LEAST_STEP {
                        derivatives[1] = derivatives[1].max((error - earlier).norm() / step);
                        last = Some((sample.offset, error));
                    }
                }
                distance = distance.max(sample.distance);
                if task.limits.has_angle() && sample.velocities[0].norm() > 0.9 * standstill {
                    angle = angle.max(degrees_between(sample.velocities));
                }
            });
        }
        let margin = if degree > 1 { MARGIN } else { 1.0 };
        // With each derivative, an error grows with one power of the length less.
        let stands_for = |share: f64, order: usize| {
            let power = (degree + 1) as f64 / (degree + 1).saturating_sub(order).max(1) as f64;
            (margin.powi(order as i32) * share).powf(power)
        };
        let mut excess = stands_for(angle / task.limits.angle, 1);
        for (order, limit) in task.limits.derivatives() {
            let in_frame = limit * task.source.frame.scale() * width.powi(order as i32);
            excess = excess.max(stands_for(derivatives[order - 1] / in_frame, order));
        }
        Estimate { distance, excess }
    }

    /// Whether the rounding of so short a B-spline span is above a limit.
    pub(super) fn is_below_rounding(&self) -> bool {
        let (limits, points) = (self.task.limits, self.shape.points());
        let degree = self.shape.degree() as f64;
        let error =
            |order: usize| 10.0 * degree * UNIT_ROUNDOFF * (2.0 * degree).powi(order as i32);
        let length: f64 = points.array_windows().map(|&[a, b]| (b - a).norm()).sum();
        let width = self.range.end - self.range.start;
        let scale = self.task.source.frame.scale();
        // A span of no length at all is a poor start, and not a short span.
        length > 0.0 && error(1) > length * limits.angle.to_radians()
            || limits
                .derivatives()
                .any(|(order, limit)| error(order) > limit * scale * width.powi(order as i32))
    }

    /// Visits samples of the range's part of a piece in order. They crowd at its ends, as errors do.
    fn sample(&self, piece: &Piece, standstill: f64, mut visit: impl FnMut(&Sample<N>)) {
        let range = &self.range;
        let part = piece.start.max(range.start)..piece.end.min(range.end);
        let share = (part.end - part.start) / (range.end - range.start);
        let count =
            FEWEST.max((share.sqrt() * (SAMPLES * (self.shape.degree() + 1)) as f64) as usize);
        let at = |step: usize| {
            let node = 0.5 - 0.5 * (PI * step as f64 / count as f64).cos();
            self.at(
                piece,
                node * (part.end - part.start) + (part.start - piece.start),
            )
        };
        let is_abrupt = |from: &Sample<N>, to: &Sample<N>| {
            let changes = |side: usize| {
                let [a, b] = [from.velocities[side], to.velocities[side]];
                (a - b).norm() > ABRUPT * a.norm().max(b.norm())
            };
            from.velocities[0].norm().max(to.velocities[0].norm()) > standstill
                && (changes(0) || changes(1))
        };
        let mut last = at(0);
        visit(&last);
        let mut spare = if self.task.limits.has_angle() {
            REFINEMENTS
        } else {
            0
        };
        let mut pending = Vec::new();
        for step in 1..=count {
            let mut next = Some(at(step));
            while let Some(sample) = next {
                if spare > 0 && is_abrupt(&last, &sample) {
                    spare -= 1;
                    pending.push(sample);
                    next = Some(self.at(piece, last.offset.midpoint(sample.offset)));
                } else {
                    visit(&sample);
                    last = sample;
                    next = pending.pop();
                }
            }
        }
    }

    fn at(&self, piece: &Piece, offset: f64) -> Sample<N> {
        let range = &self.range;
        let at = Ratio::unit((offset / (piece.end - piece.start)).min(1.0));
        let target = self.task.source.pieces.jet(piece, at);
        let share = (offset + (piece.start - range.start)) / (range.end - range.start);
        let curve = |foot| self.shape.jet(foot);
        let foot = match self.matching {
            Some(matching) if 0.0 < share && share < 1.0 - f64::EPSILON => {
                let is_settled = |found: &Projection| (found.next - found.at).abs() < 1e-4;
                let guess = matching.foot(share);
                project(curve, &target.position, guess, 0.0..1.0, 0.25, is_settled).next
            }
            _ => share,
        };
        let own = curve(foot);
        Sample {
            offset,
            velocities: [target.slope, own.slope],
            distance: (target.position - own.position).norm(),
        }
    }
}

/// The budget for a fit from an end to `t`. A fit stops improving once it is well within its budget, and a
/// limit on the angle may ask for more than the distance does.
#[inline(always)]
pub(super) fn narrowed<const N: usize>(
    task: &Task<'_, N>,
    budget: ErrorBudget,
    from: &End<N>,
    t: f64,
) -> ErrorBudget {
    if !task.limits.has_angle() {
        return budget;
    }
    let piece = find_piece(task.source.list(), from.piece, t);
    let chord = (End::at(task.source, piece, t, false).position - from.position).norm();
    // An error that swings twice along the chord has a slope of some ten times its height over that.
    let height = 0.1 * chord * task.limits.angle.to_radians();
    ErrorBudget {
        available: budget.available.min(height.max(budget.noise)),
        ..budget
    }
}
