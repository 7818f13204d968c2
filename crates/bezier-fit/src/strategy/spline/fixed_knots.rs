//! The source's own knots at which the spline should have one, and how often.
//!
//! A spline of degree p with spans of length h follows a smooth curve to about 2|P⁽ᵖ⁺¹⁾|(h/2π)ᵖ⁺¹. A jump J
//! in derivative j adds about J(h/2π)ʲ, unless p + 1 − j knots lie right there. They pay off if that is a few
//! tolerances, since simple knots would have to crowd round the place.

use std::f64::consts::TAU;

use bernstein_core::Continuity;
use bernstein_core::internal::{Coefficient, Point};

use crate::source::{End, Run, Source};
use crate::task::Task;
use crate::{Form, Metric};

/// A straight piece of this many tolerances stays straight. A smoother spline would ripple along it.
const SHORTEST_STRAIGHT: f64 = 30.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct FixedKnot {
    /// The piece that starts here.
    pub(super) piece: usize,
    pub(super) multiplicity: usize,
}

/// A place where a derivative of the source up to the degree jumps.
struct Joint {
    piece: usize,
    t: f64,
    /// The narrower neighbour's width, which is the unit of the parameter here.
    unit: f64,
    /// How long a span could be if the source were smooth.
    span: f64,
    /// The size of the jump in each derivative, from the first.
    jumps: Vec<f64>,
}

pub(super) fn find<const N: usize>(
    task: &Task<'_, N>,
    run: &Run<'_, N>,
    metric: Metric,
) -> Vec<FixedKnot> {
    let degree = task.options.degree;
    let tolerance = task.budget(metric).available;
    let joints: Vec<Joint> = run
        .pieces
        .clone()
        .skip(1)
        .filter_map(|piece| Joint::at(task, run, piece, metric, tolerance))
        .collect();
    // A geometric fit can ease a jump by reparametrising.
    let worth = if metric == Metric::Geometric {
        10.0
    } else {
        3.0
    };
    let knot = |(index, joint): (usize, &Joint)| {
        let is_straight = |piece| {
            task.source
                .straight_length(piece)
                .map(|length| length >= SHORTEST_STRAIGHT * tolerance)
        };
        let ends_a_straight = matches!(
            [joint.piece - 1, joint.piece].map(is_straight),
            [Some(true), None] | [None, Some(true)]
        );
        if ends_a_straight
            && most_repeats(task, run) == degree
            && run.smoothness_at(joint.t) < 2
            && joint.jumps.iter().take(2).any(|&jump| jump > 0.0)
        {
            return Some(FixedKnot {
                piece: joint.piece,
                multiplicity: degree,
            });
        }
        // Jumps that follow each other closely may cancel, as those of a dense polyline do.
        let before = index
            .checked_sub(1)
            .map_or(run.range.start, |index| joints[index].t);
        let after = joints.get(index + 1).map_or(run.range.end, |next| next.t);
        let span = joint
            .span
            .min((joint.t - before).min(after - joint.t) / joint.unit);
        let order = (1..)
            .zip(&joint.jumps)
            .find(|&(order, jump)| jump * (span / TAU).powi(order) > worth * tolerance)?
            .0 as usize;
        Some(joint.fixed_knot(task, run, order))
    };
    joints.iter().enumerate().filter_map(knot).collect()
}

/// The knots with which a spline can be the source itself, if that is a polynomial within the degree.
pub(super) fn at_every_jump<const N: usize>(
    task: &Task<'_, N>,
    run: &Run<'_, N>,
) -> Vec<FixedKnot> {
    let knot = |piece| {
        let joint = Joint::at(task, run, piece, Metric::Parametric, task.tolerance)?;
        let order = 1 + joint.jumps.iter().position(|&jump| jump > 0.0)?;
        Some(joint.fixed_knot(task, run, order))
    };
    run.pieces.clone().skip(1).filter_map(knot).collect()
}

/// The control points of a spline that has no other knots.
pub(super) fn fewest_with(fixed: &[FixedKnot], degree: usize) -> usize {
    degree + 1 + fixed.iter().map(|knot| knot.multiplicity).sum::<usize>()
}

/// How often a free knot repeats. Béziers that keep a curvature cost the same however smoothly they join, so
/// they take all the freedom that their joints allow.
pub(super) fn free_repeats<const N: usize>(task: &Task<'_, N>) -> usize {
    match task.options.form != Form::Spline && task.conditions.keep_curvature() {
        true => task.options.degree + 1 - task.conditions.joint.conditions().max(2),
        false => 1,
    }
}

/// How often the continuity that was asked for lets a knot repeat.
fn most_repeats<const N: usize>(task: &Task<'_, N>, run: &Run<'_, N>) -> usize {
    match run.conditions.joint {
        Continuity::C(order @ 1..) if task.options.continuity.is_some() => {
            task.options.degree - order
        }
        _ => task.options.degree,
    }
}

impl Joint {
    /// For a jump in the derivative of this order.
    fn fixed_knot<const N: usize>(
        &self,
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        order: usize,
    ) -> FixedKnot {
        let degree = task.options.degree;
        // A knot that is only C¹ would break the curvature. At a cut, each side keeps the source's.
        let is_cut = order == 1 || order == 2 && run.conditions.joint == Continuity::G2;
        FixedKnot {
            piece: self.piece,
            multiplicity: if is_cut {
                degree
            } else {
                (degree + 1 - order)
                    .max(free_repeats(task))
                    .min(most_repeats(task, run))
            },
        }
    }

    fn at<const N: usize>(
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        piece: usize,
        metric: Metric,
        tolerance: f64,
    ) -> Option<Self> {
        let source = task.source;
        let degree = task.options.degree;
        let t = source.list()[piece].start;
        let smoothness = run.smoothness_at(t);
        if smoothness >= degree {
            return None;
        }
        let ends = [
            End::at(source, piece - 1, t, false),
            End::at(source, piece, t, true),
        ];
        let unit = ends[0].unit_width().min(ends[1].unit_width());
        let [before, after] = ends.map(|end| derivatives(source, &end, degree + 1, unit));
        // A derivative of order j is n!/(n − j)! times a j-th difference of control points.
        let n = source.pieces.degree();
        let mut noise = 4.0 * (source.pieces.error() + source.frame.resolution());
        let mut jumps: Vec<f64> = (1..=degree)
            .map(|order| {
                noise *= 2.0 * (n + 1).saturating_sub(order).max(1) as f64;
                let jump = (after[order] - before[order]).norm();
                if order > smoothness && jump > noise {
                    jump
                } else {
                    0.0
                }
            })
            .collect();
        if jumps.iter().all(|&jump| jump == 0.0) {
            return None;
        }
        let roughest = before[degree + 1].norm().max(after[degree + 1].norm());
        let mut span = TAU * (0.5 * tolerance / roughest).powf(1.0 / (degree + 1) as f64);
        let speed = before[1].norm().min(after[1].norm());
        // The shape has only a direction and a curvature.
        if metric == Metric::Geometric && speed > 0.0 {
            let curvature = |side: &[Point<N>]| {
                (side[2] - side[1] * (side[2].dot(&side[1]) / side[1].dot(&side[1])))
                    / side[1].dot(&side[1])
            };
            let turn = (after[1].unit() - before[1].unit()).norm() * speed;
            let bend = (curvature(&after) - curvature(&before)).norm() * speed * speed;
            jumps = [turn, bend]
                .into_iter()
                .zip(1..)
                .map(|(jump, order)| if order > smoothness { jump } else { 0.0 })
                .collect();
            span *= 1.4;
        }
        Some(Self {
            piece,
            t,
            unit,
            span,
            jumps,
        })
    }
}

/// Up to an order, by a parameter whose unit is this wide.
fn derivatives<const N: usize>(
    source: &Source<N>,
    end: &End<N>,
    order: usize,
    unit: f64,
) -> Vec<Point<N>> {
    let mut series = vec![Point::ZERO; order + 1];
    end.taylor_series(source, &mut series);
    let mut factor = 1.0;
    for (order, term) in series.iter_mut().enumerate().skip(1) {
        factor *= order as f64 * unit / end.unit_width();
        *term = *term * factor;
    }
    series
}
