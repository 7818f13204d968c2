//! Looks for the longest polynomial candidate from a point, and submits candidates.

use std::mem::swap;

use bernstein_core::Continuity;

use super::alternation::rules_out_fewer;
use super::greedy::{self, Step, Stepper};
use super::quadratics::submit_pair;
use super::steering::{self, Pairing};
use super::step_control::StepControl;
use super::trial::{Basis, Candidate, DesignMatrices, Problem, Solvers};
use super::{Excess, Stop};
use crate::Metric;
use crate::certifier::{Certifier, Chain, ErrorBudget, Rejection};
use crate::source::{End, EndPoint, Run};
use crate::task::Task;

/// Everything that a search reuses from the one before.
#[derive(Debug, Default)]
pub(super) struct Workspace<const N: usize> {
    matrices: DesignMatrices,
    solvers: Solvers<N>,
    trial: Box<Candidate<N>>,
    /// The longest that passed.
    best: Box<Candidate<N>>,
    first_half: Box<Candidate<N>>,
}

/// One of the workspace's candidates.
#[derive(Clone, Copy)]
enum Slot {
    Trial,
    Best,
    FirstHalf,
}

/// The search over one run. Errors are shares of the budget.
pub(super) struct Search<'a, const N: usize> {
    task: &'a Task<'a, N>,
    run: &'a Run<'a, N>,
    certifier: &'a mut Certifier<N>,
    work: &'a mut Workspace<N>,
    metric: Metric,
    budget: ErrorBudget,
}

impl<const N: usize> Stepper<N> for Search<'_, N> {
    fn chain(&mut self) -> &mut Chain {
        &mut self.certifier.chain
    }

    fn step(&mut self, from: &End<N>, guess: f64) -> Option<Step<N>> {
        let [single, widest] = self.bases();
        let last = self.run.range.end;
        let mut control = self.control(from, guess);
        let mut may_halve = widest == single;
        while self.advance(&mut control, from, widest) {
            // Where two segments will do and one will not, their best lengths do not matter.
            if may_halve && control.expects_two() {
                may_halve = false;
                if greedy::split(self, from, [from.t.midpoint(last), last], 2) {
                    return Some(Step::Finished);
                }
            }
        }
        let farthest = control.has_passed().then(|| self.work.best.ends[1].t)?;
        if self.work.best.basis != single {
            // One is the better buy if it finishes the run as the pair does, or gets half as far.
            let share = if farthest == last { 1.0 } else { 0.5 };
            let mut alone = self.control(from, share * (farthest - from.t));
            while self.advance(&mut alone, from, single) && alone.has_passed() {}
        }
        let Err(error) = self.submit(Slot::Best) else {
            return Some(Step::To {
                end: self.work.best.ends[1],
                guess: control.guess_after(farthest),
            });
        };
        let again = match self.work.best.basis == widest {
            true => self.control(from, 0.0).short_of(farthest, error),
            // It was a single quadratic that failed, so the pair is still in question.
            false => self.control(from, farthest - from.t),
        };
        greedy::longest_proven(self, from, again)
    }

    fn submit_to(&mut self, from: &End<N>, t: f64) -> Result<(End<N>, f64), Excess> {
        let estimate = self.try_to(from, t, self.bases()[1]);
        StepControl::check(estimate)?;
        self.submit(Slot::Trial)?;
        Ok((self.work.trial.ends[1], estimate))
    }

    fn submit_two(&mut self, from: &End<N>, t: f64, segments: usize) -> Result<(), Excess> {
        let [first, second] = [2, 3].map(|most| self.bases()[usize::from(segments > most)]);
        StepControl::check(self.try_to(from, t, first))?;
        let next = self.run.after(self.task.source, &self.work.trial.ends[1]);
        swap(&mut self.work.trial, &mut self.work.first_half);
        StepControl::check(self.try_to(&next, self.run.range.end, second))?;
        self.submit(Slot::FirstHalf)?;
        self.submit(Slot::Trial)
    }
}

impl<'a, const N: usize> Search<'a, N> {
    pub(super) fn new(
        task: &'a Task<'a, N>,
        run: &'a Run<'a, N>,
        certifier: &'a mut Certifier<N>,
        work: &'a mut Workspace<N>,
    ) -> Self {
        Self {
            task,
            run,
            certifier,
            work,
            metric: task.metric,
            budget: task.budget(task.metric),
        }
    }

    /// Covers the run greedily. A parametric fit is a geometric one too, so it gets its chance to do
    /// with fewer segments.
    pub(super) fn cover(&mut self, max_segments: usize) -> Result<(), Stop> {
        if self.metric == Metric::Parametric
            || self.task.tolerance < self.task.least_tolerance(Metric::Geometric)
        {
            return self.cover_by(Metric::Parametric, max_segments);
        }
        let first = self.certifier.chain.len();
        let by_shape = self.cover_by(Metric::Geometric, max_segments);
        let count = self.certifier.chain.len();
        if by_shape.is_ok()
            && (count == first + 1
                || rules_out_fewer(self.task, self.run, &self.certifier.chain, first))
        {
            return Ok(());
        }
        let segments = self.certifier.chain.set_aside(first);
        let fewer = if by_shape.is_ok() {
            count - 1
        } else {
            max_segments
        };
        if self.cover_by(Metric::Parametric, fewer).is_ok() {
            return Ok(());
        }
        self.certifier.chain.put_back(segments);
        by_shape
    }

    fn cover_by(&mut self, metric: Metric, max_segments: usize) -> Result<(), Stop> {
        self.metric = metric;
        self.budget = self.task.budget(metric);
        self.work.solvers.forget();
        greedy::cover(self, self.task.source, self.run, max_segments)
    }

    /// That of one segment, and that of the longest step: a [pair](super::quadratics) of quadratics.
    fn bases(&self) -> [Basis; 2] {
        match self.task.options.degree {
            2 => [Basis::Bernstein(2), Basis::QuadraticPair],
            degree => [Basis::Bernstein(degree); 2],
        }
    }

    /// A fresh search for the length of a step.
    fn control(&self, from: &End<N>, guess: f64) -> StepControl<'a> {
        // The power of its length that a segment's error grows with, until trials show otherwise.
        let degree = self.task.options.degree;
        let order = match self.metric {
            Metric::Geometric => (2 * degree).min(degree + 3),
            Metric::Parametric => degree + 1,
        };
        StepControl::along(self.task.source, self.run, from, order as f64, guess)
    }

    /// Makes the next trial that `control` asks for, and keeps it as the best if its estimate passes. False
    /// if there is none.
    fn advance(&mut self, control: &mut StepControl<'_>, from: &End<N>, basis: Basis) -> bool {
        let Some(t) = control.next() else {
            return false;
        };
        if control.judge(t, self.try_to(from, t, basis)) {
            swap(&mut self.work.trial, &mut self.work.best);
        }
        true
    }

    /// Fits the trial from `from` to `t`, and returns its estimated error.
    #[inline]
    fn try_to(&mut self, from: &End<N>, t: f64, basis: Basis) -> f64 {
        let asked = self.run.conditions_of(&(from.t..t));
        // It takes a pair only if the ends fix more than three control points.
        let basis = match basis {
            Basis::QuadraticPair if asked[0].conditions() + asked[1].conditions() <= 3 => {
                Basis::Bernstein(2)
            }
            _ => basis,
        };
        // Matching by shape pairs the ends off anyway, so they may as well stay, if there is room.
        let held = asked.map(|condition| match condition {
            Continuity::None => Continuity::C(0),
            _ => condition,
        });
        let has_room = held == asked
            || held[0].conditions() + held[1].conditions() <= self.task.options.degree + 1;
        let (metric, conditions) = match self.metric {
            Metric::Geometric if has_room => (Metric::Geometric, held),
            _ => (Metric::Parametric, asked),
        };
        let is_guarded = self.task.keeps_shape(self.metric, self.run);
        let problem = Problem {
            source: self.task.source,
            run: self.run,
            design: self.work.matrices.get(basis, conditions, metric),
            tangent_scale: self.task.options.tangent_scale.unwrap_or_default(),
            budget: steering::narrowed(self.task, self.budget, from, t),
            from,
            to: t,
            least_legs: [0.0; 2],
        };
        match is_guarded {
            true => self.work.solvers.fit_fairly(&mut self.work.trial, problem),
            false => self.work.solvers.fit(&mut self.work.trial, &problem),
        }
        let error = self.work.trial.error / self.budget.available;
        match self.task.limits.is_none() {
            true => error,
            false => Pairing::of_candidate(self.task, &self.work.trial).raise(error),
        }
    }

    /// Submits a candidate if it keeps the source's character.
    #[inline]
    fn submit(&mut self, slot: Slot) -> Result<(), Excess> {
        let candidate = match slot {
            Slot::Trial => &self.work.trial,
            Slot::Best => &self.work.best,
            Slot::FirstHalf => &self.work.first_half,
        };
        if self.task.keeps_shape(self.metric, self.run)
            && !candidate.turns_like_its_source(self.budget.noise)
        {
            return Err(Excess(2.0));
        }
        let mut end_points = self.run.end_points_of(&candidate.range());
        for (end_point, condition) in end_points.iter_mut().zip(candidate.conditions) {
            if condition == Continuity::None {
                *end_point = EndPoint::Free;
            }
        }
        let whole = candidate.proposal(end_points);
        let outcome = match candidate.basis {
            Basis::Bernstein(_) => self.certifier.submit(self.task, &whole),
            Basis::QuadraticPair => submit_pair(&candidate.ends, &whole, self.task, self.certifier),
        };
        outcome.map_err(|rejection| Excess(self.error_of(rejection)))
    }

    /// Inlined, the division would also be made after every success, on bits that can be a slow subnormal.
    #[inline(never)]
    fn error_of(&self, rejection: Rejection) -> f64 {
        rejection.distance / self.budget.available
    }
}
