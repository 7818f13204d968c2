//! Pairs of quadratics.
//!
//! One quadratic holds two tangents only if they cross ahead of both ends. Two that meet halfway
//! along the middle leg of their control polygon hold any: skew, parallel or across an inflection.
//! So each step fits such a pair, and takes a single quadratic where that is the better buy.

use crate::certifier::{Certifier, Matching, Proposal, Rejection};
use crate::source::{End, EndPoint, find_piece};
use crate::task::Task;

/// Submits both segments of a pair, whose four control points `whole` has, or neither.
pub(super) fn submit_pair<const N: usize>(
    ends: &[End<N>; 2],
    whole: &Proposal<'_, N>,
    task: &Task<'_, N>,
    certifier: &mut Certifier<N>,
) -> Result<(), Rejection> {
    let Proposal {
        range,
        points,
        end_points,
        ..
    } = whole;
    let mut joint = (points[1] + points[2]) * 0.5;
    let t = match whole.matching {
        Some(matching) => {
            task.source
                .project(ends, &joint, matching.share(0.5), 1e-2 * task.tolerance)
        }
        None => range.start.midpoint(range.end),
    };
    if t <= range.start || t >= range.end {
        return Err(Rejection::outright(range));
    }
    // Where parameters are too coarse to name the midpoint, the joint slides along its leg to one.
    let leg = points[2] - points[1];
    if whole.matching.is_some()
        && (t.next_up() - t) * leg.norm() > 0.01 * task.tolerance * (range.end - range.start)
    {
        let piece = find_piece(task.source.list(), whole.near_piece, t);
        let offset = End::at(task.source, piece, t, false).position - joint;
        joint = joint + leg * (offset.dot(&leg) / leg.dot(&leg)).clamp(-0.25, 0.25);
    }
    let count = certifier.chain.len();
    let cut = (t - range.start) / (range.end - range.start);
    let [first, second] = [0, 1].map(|half| {
        whole
            .matching
            .map(|matching| Half::of(&matching, cut, half))
    });
    let halves = [
        Proposal {
            range: range.start..t,
            points: &[points[0], points[1], joint],
            end_points: [end_points[0], EndPoint::Free],
            matching: first.as_ref().map(Half::matching),
            ..*whole
        },
        Proposal {
            range: t..range.end,
            points: &[joint, points[2], points[3]],
            end_points: [EndPoint::Previous, end_points[1]],
            matching: second.as_ref().map(Half::matching),
            ..*whole
        },
    ];
    let outcome = halves
        .iter()
        .try_for_each(|half| certifier.submit(task, half));
    outcome.inspect_err(|_| certifier.chain.truncate(count))
}

/// The part of a pair's matching that falls to one of its segments.
#[derive(Default)]
struct Half {
    shares: [f64; 16],
    feet: [f64; 16],
    count: usize,
}

impl Half {
    /// The segments meet at the share `cut` of the pair's range.
    fn of(whole: &Matching<'_>, cut: f64, index: usize) -> Self {
        let within = [0.0..cut, cut..1.0][index].clone();
        let mut half = Self::default();
        let known = whole
            .shares
            .iter()
            .zip(whole.feet)
            .filter(|(share, _)| within.contains(share));
        for (share, foot) in known.take(half.shares.len()) {
            half.shares[half.count] = (share - within.start) / (within.end - within.start);
            half.feet[half.count] = (2.0 * foot - index as f64).clamp(0.0, 1.0);
            half.count += 1;
        }
        half
    }

    fn matching(&self) -> Matching<'_> {
        Matching {
            shares: &self.shares[..self.count],
            feet: &self.feet[..self.count],
        }
    }
}
