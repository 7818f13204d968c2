//! Covers one smooth run of the source with segments, each as long as the tolerance allows.

use std::mem::swap;

use bernstein_core::Continuity;
use bezier_metrics::internal::Piece;

use super::basis::Basis;
use super::candidate::{Candidate, Setting};
use super::fitter::Fitter;
use super::form::Forms;
use super::output::{Contract, Output, Pin};
use super::reach::Reach;
use super::runs::Run;
use super::shape::is_faithful;
use super::source::End;

/// A last segment shorter than this share of the one before it is evened out.
const SLIVER: f64 = 0.5;

/// Why a run was not covered, and at which parameter.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    OutOfSegments(f64),
    Stuck(f64),
}

/// Everything that a search reuses from the one before.
#[derive(Debug, Default)]
pub(super) struct Workspace<const N: usize> {
    pub(super) output: Output<N>,
    forms: Forms,
    fitter: Fitter<N>,
    trial: Box<Candidate<N>>,
    best: Box<Candidate<N>>,
    first_half: Box<Candidate<N>>,
}

/// One of the workspace's candidates.
#[derive(Clone, Copy)]
enum Held {
    Trial,
    Best,
    FirstHalf,
}

/// What a step committed.
enum Step {
    /// The candidate in `best`; the length is a guess for the next.
    Longest(f64),
    /// The rest of the run, in two halves.
    Halves,
}

/// The search over one run, by one metric.
pub(super) struct Search<'a, const N: usize> {
    pub(super) work: &'a mut Workspace<N>,
    pub(super) contract: &'a Contract<'a, N>,
    pub(super) setting: &'a Setting<'a, N>,
    pub(super) run: &'a Run<'a>,
    pub(super) geometric: bool,
}

impl<'a, const N: usize> Search<'a, N> {
    /// Appends the run's segments to the output, which may grow to `limit` segments.
    pub(super) fn cover(&mut self, limit: usize) -> Result<(), Stop> {
        self.work.fitter.forget();
        let mut from = End::at(
            self.contract.source,
            self.run.pieces.start,
            self.run.range.start,
            true,
        );
        let mut guess = Reach::horizon(self.pieces_from(&from)) - from.t;
        // The start of the step before, and the output's length then.
        let mut before = None;
        loop {
            let count = self.work.output.len();
            if count >= limit {
                return Err(Stop::OutOfSegments(from.t));
            }
            let Step::Longest(length) = self.step(&from, guess).ok_or(Stop::Stuck(from.t))? else {
                break;
            };
            if self.work.best.ends[1].t == self.run.range.end {
                if let Some((previous, count)) = before {
                    self.even_out(&previous, from.t, count);
                }
                break;
            }
            (guess, before) = (length, Some((from, count)));
            from = self.work.best.ends[1].onwards(self.contract.source);
        }
        if self.work.output.len() > limit {
            Err(Stop::OutOfSegments(from.t))
        } else {
            Ok(())
        }
    }

    fn pieces_from(&self, from: &End<N>) -> &'a [Piece] {
        &self.contract.source.list()[from.piece..self.run.pieces.end]
    }

    fn reach(&self, from: &End<N>, guess: f64) -> Reach<'a> {
        // The power of its length that a segment's error grows with, until trials show otherwise.
        let degree = self.contract.options.degree;
        let order = if self.geometric {
            (2 * degree).min(degree + 3)
        } else {
            degree + 1
        };
        Reach::new(self.pieces_from(from), from.t, order as f64, guess)
    }

    /// Commits one or more segments from `from` on; `None` if nothing can be proven.
    fn step(&mut self, from: &End<N>, guess: f64) -> Option<Step> {
        let mut reach = self.reach(from, guess);
        let mut may_halve = self.contract.options.degree != 2;
        while let Some(t) = reach.next() {
            let error = self.try_to(from, t, false);
            self.record(&mut reach, t, error, Reach::passes(error));
            // Where two segments will do and one will not, their best lengths do not matter.
            if may_halve && reach.expects_two() {
                may_halve = false;
                if self.commit_split(from, from.t.midpoint(self.run.range.end), [false; 2]) {
                    return Some(Step::Halves);
                }
            }
        }
        if !reach.has_passed() {
            return None;
        }
        let t = self.work.best.ends[1].t;
        if self.work.best.basis == Basis::Pair {
            self.prefer_single_quadratic(from, t);
        }
        match self.commit(Held::Best) {
            Ok(()) => Some(Step::Longest(
                reach.predicted().clamp(t - from.t, 1.5 * (t - from.t)),
            )),
            Err(error) => self.step_with_proofs(from, t, error),
        }
    }

    /// The estimate missed something before `failed`, so every further trial is proven.
    fn step_with_proofs(&mut self, from: &End<N>, failed: f64, error: f64) -> Option<Step> {
        let (mut reach, count) = (self.reach(from, 0.0), self.work.output.len());
        // If it was a single quadratic that failed, the pair at `failed` is still in question.
        let was_single = self.contract.options.degree == 2 && self.work.best.basis != Basis::Pair;
        if was_single {
            reach = self.reach(from, failed - from.t);
        } else {
            reach.record(failed, error, false);
        }
        while let Some(t) = reach.next() {
            let estimate = self.try_to(from, t, false);
            let verdict = if Reach::passes(estimate) {
                self.commit(Held::Trial)
            } else {
                Err(estimate)
            };
            self.work.output.truncate(count);
            self.record(
                &mut reach,
                t,
                verdict.err().unwrap_or(estimate),
                verdict.is_ok(),
            );
        }
        (reach.has_passed() && self.commit(Held::Best).is_ok())
            .then(|| Step::Longest(self.work.best.ends[1].t - from.t))
    }

    /// One quadratic is the better buy if it finishes the run as the pair in `best` does, or else
    /// gets at least half as far.
    fn prefer_single_quadratic(&mut self, from: &End<N>, pair_end: f64) {
        let share = if pair_end == self.run.range.end {
            1.0
        } else {
            0.5
        };
        let mut reach = self.reach(from, share * (pair_end - from.t));
        while let Some(t) = reach.next() {
            let error = self.try_to(from, t, true);
            self.record(&mut reach, t, error, Reach::passes(error));
            if !reach.has_passed() {
                break;
            }
        }
    }

    /// A trial that passed becomes the best.
    fn record(&mut self, reach: &mut Reach<'_>, t: f64, error: f64, passed: bool) {
        reach.record(t, error, passed);
        if passed {
            swap(&mut self.work.trial, &mut self.work.best);
        }
    }

    /// Fits `trial` from `from` to `t`, and returns its estimated error as a share of the limit.
    fn try_to(&mut self, from: &End<N>, t: f64, single_quadratic: bool) -> f64 {
        let (degree, is_last) = (self.contract.options.degree, t == self.run.range.end);
        let mut conditions = self
            .run
            .conditions
            .of_segment(from.t == self.run.range.start, is_last);
        let crowded =
            |[start, end]: [Continuity; 2]| start.conditions() + end.conditions() > degree + 1;
        let basis = if crowded(conditions) && !single_quadratic {
            Basis::Pair
        } else {
            Basis::Bernstein(degree)
        };
        // Matching by shape pairs the ends off anyway, so they may as well stay.
        let held = conditions.map(|condition| {
            if condition == Continuity::None {
                Continuity::C(0)
            } else {
                condition
            }
        });
        let geometric = self.geometric && (held == conditions || !crowded(held));
        if geometric {
            conditions = held;
        }

        let Workspace {
            forms,
            fitter,
            trial,
            ..
        } = &mut *self.work;
        let form = forms.get(basis, conditions, geometric);
        if geometric {
            // The last segment's error predicts nothing, so it need only pass.
            let enough = if is_last { 0.5 } else { 0.01 } * self.setting.limit;
            fitter.geometric(trial, form, self.setting, from, t, enough);
        } else {
            fitter.parametric(trial, form, self.setting, from, t);
        }
        trial.error / self.setting.limit
    }

    /// Appends a candidate to the output if it keeps the source's character and can be proven.
    /// Otherwise returns its error as a share of the limit.
    fn commit(&mut self, held: Held) -> Result<(), f64> {
        let candidate = match held {
            Held::Trial => &self.work.trial,
            Held::Best => &self.work.best,
            Held::FirstHalf => &self.work.first_half,
        };
        // Derivatives or tangent scales that the user has fixed may force a loop.
        let about_shape = self.geometric || self.run.conditions.are_about_shape();
        let guarded = about_shape
            && self.setting.dimension > 1
            && self.contract.options.tangent_scale.is_none();
        if guarded && !is_faithful(candidate, self.setting.noise) {
            return Err(2.0);
        }
        let first = if candidate.ends[0].t == self.run.range.start {
            self.run.pins[0]
        } else {
            Pin::Previous
        };
        let last = if candidate.ends[1].t == self.run.range.end {
            self.run.pins[1]
        } else {
            Pin::Unpinned
        };
        self.work
            .output
            .commit(self.contract, candidate, [first, last])
            .map_err(|error| error / self.setting.limit)
    }

    /// Moves the last `joint` towards the middle of the last two steps, if it leaves a sliver.
    /// They start at `from`, when the output had `count` segments.
    fn even_out(&mut self, from: &End<N>, joint: f64, count: usize) {
        let end = self.run.range.end;
        if end - joint >= SLIVER * (joint - from.t) {
            return;
        }
        // No more of the two may be pairs than before.
        let segments = self.work.output.len() - count;
        let original = self.work.output.set_aside(count);
        let middle = from.t + (end - from.t) * if segments == 3 { 2.0 / 3.0 } else { 0.5 };
        for share in [1.0, 0.5, 0.25, 0.1] {
            if self.commit_split(
                from,
                joint + share * (middle - joint),
                [segments == 2, segments < 4],
            ) {
                return;
            }
        }
        self.work.output.put_back(count, original);
    }

    /// Covers the rest of the run in two steps that meet at `t`, or else commits nothing.
    fn commit_split(&mut self, from: &End<N>, t: f64, single_quadratic: [bool; 2]) -> bool {
        let (end, count) = (self.run.range.end, self.work.output.len());
        if t <= from.t || t >= end || !Reach::passes(self.try_to(from, t, single_quadratic[0])) {
            return false;
        }
        // Both estimates come before the dearer proofs.
        let next = self.work.trial.ends[1].onwards(self.contract.source);
        swap(&mut self.work.trial, &mut self.work.first_half);
        let done = Reach::passes(self.try_to(&next, end, single_quadratic[1]))
            && self.commit(Held::FirstHalf).is_ok()
            && self.commit(Held::Trial).is_ok();
        if !done {
            self.work.output.truncate(count);
        }
        done
    }
}
