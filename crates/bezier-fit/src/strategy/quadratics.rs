//! Quadratic segments.
//!
//! One quadratic holds two tangents only if they cross ahead of both ends. Two that meet halfway
//! along the middle leg of their control polygon hold any: skew, parallel or across an inflection.
//! So each step fits such a pair, and takes a single quadratic where that is the better buy.

use bernstein_core::Continuity;

use super::greedy::{Step, Stepper};
use super::search::{Search, Template, Workspace};
use super::trial::{Basis, Candidate};
use super::{Stop, Strategy};
use crate::certifier::{Certifier, Chain, Matching, Proposal, Rejection};
use crate::source::{End, EndPoint, Run, find_piece};
use crate::task::Task;

#[derive(Debug, Default)]
pub(super) struct Quadratics<const N: usize>(Workspace<N>);

impl<const N: usize> Strategy<N> for Quadratics<N> {
    fn cover(
        &mut self,
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop> {
        Search::<N, Count>::new(task, run, certifier, &mut self.0).cover(max_segments)
    }
}

/// How many quadratics a candidate has.
#[derive(Clone, Copy)]
enum Count {
    One,
    /// Two if the end conditions fix more than three control points.
    AsNeeded,
}

impl Template for Count {
    fn basis(self, [start, end]: [Continuity; 2]) -> Basis {
        match self {
            Self::AsNeeded if start.conditions() + end.conditions() > 3 => Basis::QuadraticPair,
            _ => Basis::Bernstein(2),
        }
    }

    fn submit<const N: usize>(
        candidate: &Candidate<N>,
        end_points: [EndPoint<'_>; 2],
        task: &Task<'_, N>,
        certifier: &mut Certifier<N>,
    ) -> Result<(), Rejection> {
        let whole = candidate.proposal(end_points);
        match candidate.basis {
            Basis::Bernstein(_) => certifier.submit(task, &whole),
            Basis::QuadraticPair => submit_pair(&candidate.ends, &whole, task, certifier),
        }
    }
}

impl<const N: usize> Stepper<N> for Search<'_, N, Count> {
    fn chain(&mut self) -> &mut Chain {
        &mut self.certifier.chain
    }

    fn step(&mut self, from: &End<N>, guess: f64) -> Option<Step<N>> {
        let mut control = self.control(from, guess);
        while self.advance(&mut control, from, Count::AsNeeded) {}
        let farthest = control.has_passed().then(|| self.best().ends[1].t)?;
        if self.best().basis == Basis::QuadraticPair {
            // One is the better buy if it finishes the run as the pair does, or gets half as far.
            let share = if farthest == self.run.range.end {
                1.0
            } else {
                0.5
            };
            let mut single = self.control(from, share * (farthest - from.t));
            while self.advance(&mut single, from, Count::One) && single.has_passed() {}
        }
        let Err(error) = self.submit_best() else {
            return Some(Step::To {
                end: self.best().ends[1],
                guess: control.guess_after(farthest),
            });
        };
        let again = match self.best().basis {
            Basis::QuadraticPair => self.control(from, 0.0).short_of(farthest, error),
            // It was a single quadratic that failed, so the pair is still in question.
            Basis::Bernstein(_) => self.control(from, farthest - from.t),
        };
        self.longest_proven(again, from, Count::AsNeeded)
    }

    fn split(&mut self, from: &End<N>, t: f64, segments: usize) -> bool {
        let counts = match segments {
            2 => [Count::One; 2],
            3 => [Count::AsNeeded, Count::One],
            _ => [Count::AsNeeded; 2],
        };
        self.submit_two(from, t, counts)
    }
}

/// Submits the two segments of a pair, whose four control points `whole` has.
fn submit_pair<const N: usize>(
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
