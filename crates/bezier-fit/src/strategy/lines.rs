//! Chords of any run. A chord has nothing to fit, so a trial only measures it.

use bernstein_core::Continuity;
use bernstein_core::internal::{Coefficient, Point};
use bezier_metrics::internal::accelerated;

use super::greedy::{self, Step, Stepper};
use super::peak::peak;
use super::steering::{Pairing, Shape};
use super::step_control::StepControl;
use super::{Excess, Stop};
use crate::Metric;
use crate::certifier::{Certifier, Chain, Matching, Proposal};
use crate::guards::TINY_SQUARE;
use crate::source::{End, Run, WIDTH, find_piece};
use crate::task::Task;

/// Where a trial is sampled. The last is the chord's own end.
const SHARES: [f64; WIDTH] = [0.25, 0.5, 0.75, 1.0];

/// A chord's distance grows as this power of its length.
const ORDER: f64 = 2.0;

/// A chord's estimate and its proof are both close, so they need less room than [`StepControl`] leaves.
const BOLDNESS: f64 = 1.008;

/// Whether the task is for lines by shape, with their ends on the source.
pub(super) fn serves<const N: usize>(task: &Task<'_, N>, run: &Run<'_, N>) -> bool {
    task.options.degree == 1
        && task.metric == Metric::Geometric
        && run.conditions.are_all(Continuity::C(0))
        && task.tolerance >= task.least_tolerance(Metric::Geometric)
}

pub(super) fn cover<const N: usize>(
    task: &Task<'_, N>,
    run: &Run<'_, N>,
    certifier: &mut Certifier<N>,
    max_segments: usize,
) -> Result<(), Stop> {
    let mut chords = Chords {
        task,
        run,
        certifier,
        available: BOLDNESS * task.budget(Metric::Geometric).available,
        ideal: None,
    };
    greedy::cover(&mut chords, task.source, run, max_segments)
}

/// The search over one run. Errors are shares of what is available.
struct Chords<'a, const N: usize> {
    task: &'a Task<'a, N>,
    run: &'a Run<'a, N>,
    certifier: &'a mut Certifier<N>,
    available: f64,
    /// The length that would have been best for the last chord.
    ideal: Option<f64>,
}

impl<const N: usize> Stepper<N> for Chords<'_, N> {
    fn chain(&mut self) -> &mut Chain {
        &mut self.certifier.chain
    }

    fn step(&mut self, from: &End<N>, guess: f64) -> Option<Step<N>> {
        let (source, run) = (self.task.source, self.run);
        let along = |guess| StepControl::along(source, run, from, ORDER, guess);
        let mut control = along(guess);
        let mut ends = [*from; 2];
        let mut best = None;
        while let Some(t) = control.next() {
            if control.judge(t, self.estimate(&mut ends, t)) {
                best = Some(ends[1]);
            }
        }
        ends[1] = best?;
        let best = ends[1].t;
        if let Err(error) = self.submit(&ends) {
            self.ideal = None;
            return greedy::longest_proven(self, from, along(0.0).short_of(best, error));
        }
        // Lengths change smoothly, so following their trend makes most first trials the last.
        let ideal = control
            .ideal()
            .clamp(0.9 * (best - from.t), 1.5 * (best - from.t));
        let trend = self
            .ideal
            .replace(ideal)
            .map_or(1.0, |last| (ideal / last).clamp(0.8, 1.25));
        Some(Step::To {
            end: ends[1],
            guess: ideal * trend,
        })
    }

    fn submit_to(&mut self, from: &End<N>, t: f64) -> Result<(End<N>, f64), Excess> {
        let mut ends = [*from; 2];
        let error = self.estimate(&mut ends, t);
        StepControl::check(error)?;
        self.submit(&ends).map(|()| (ends[1], error))
    }

    fn submit_two(&mut self, from: &End<N>, t: f64, _: usize) -> Result<(), Excess> {
        let mut first = [*from; 2];
        StepControl::check(self.estimate(&mut first, t))?;
        let mut second = [self.run.after(self.task.source, &first[1]); 2];
        StepControl::check(self.estimate(&mut second, self.run.range.end))?;
        self.submit(&first)?;
        self.submit(&second)
    }
}

impl<const N: usize> Chords<'_, N> {
    /// Puts the second end at `t`, and estimates the chord's error. A chord needs no direction, so
    /// that is left as it was.
    #[inline(never)]
    fn estimate(&self, ends: &mut [End<N>; 2], t: f64) -> f64 {
        let error = accelerated::<N, _>(
            #[inline(always)]
            || {
                let source = self.task.source;
                ends[1].t = t;
                ends[1].piece = find_piece(source.list(), ends[0].piece, t);
                let mut samples = [Point::ZERO; WIDTH];
                source.sample(ends, &SHARES, &mut samples);
                let [inner @ .., last] = samples;
                ends[1].position = last;
                let chord = ends[1].position - ends[0].position;
                let reciprocal = 1.0 / (chord.dot(&chord) + TINY_SQUARE);
                let mut distances = [0.0; WIDTH + 1];
                let mut foot = 0.0;
                for (distance, sample) in distances[1..].iter_mut().zip(inner) {
                    let offset = sample - ends[0].position;
                    foot = (offset.dot(&chord) * reciprocal).max(foot).min(1.0);
                    *distance = (offset - chord * foot).norm();
                }
                peak(&distances) / self.available
            },
        );
        if self.task.limits.is_none() {
            return error;
        }
        let pairing = Pairing {
            task: self.task,
            range: ends[0].t..t,
            near_piece: ends[0].piece,
            shape: Shape::Polynomial(&[ends[0].position, ends[1].position]),
            matching: None,
        };
        pairing.raise(error)
    }

    fn submit(&mut self, [from, to]: &[End<N>; 2]) -> Result<(), Excess> {
        let (range, points) = (from.t..to.t, [from.position, to.position]);
        let proposal = Proposal {
            end_points: self.run.end_points_of(&range),
            matching: Some(Matching::EVEN),
            ..Proposal::new(range, from.piece, &points)
        };
        self.certifier
            .submit(self.task, &proposal)
            .map_err(|rejection| Excess(rejection.distance / self.available))
    }
}
