//! Looks for the longest polynomial candidate from a point, and submits candidates.

use std::mem::swap;

use bernstein_core::Continuity;

use super::Stop;
use super::alternation::rules_out_fewer;
use super::greedy::{self, Step, Stepper};
use super::step_control::StepControl;
use super::trial::{Basis, Candidate, DesignMatrices, Problem, Solvers};
use crate::Metric;
use crate::certifier::{Certifier, ErrorBudget, Rejection};
use crate::source::{End, EndPoint, Run};
use crate::task::Task;

/// What a strategy tells a [`Search`] of its candidates.
pub(super) trait Template: Copy {
    /// The basis for a candidate that has to meet these conditions.
    fn basis(self, conditions: [Continuity; 2]) -> Basis;

    /// Submits all of a candidate's segments, or none.
    fn submit<const N: usize>(
        candidate: &Candidate<N>,
        end_points: [EndPoint<'_>; 2],
        task: &Task<'_, N>,
        certifier: &mut Certifier<N>,
    ) -> Result<(), Rejection>;
}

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
pub(super) struct Search<'a, const N: usize, T> {
    pub(super) task: &'a Task<'a, N>,
    pub(super) run: &'a Run<'a, N>,
    pub(super) certifier: &'a mut Certifier<N>,
    work: &'a mut Workspace<N>,
    metric: Metric,
    budget: ErrorBudget,
    template: std::marker::PhantomData<T>,
}

impl<'a, const N: usize, T: Template> Search<'a, N, T> {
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
            template: std::marker::PhantomData,
        }
    }

    /// Covers the run greedily. A parametric fit is a geometric one too, so it gets its chance to do
    /// with fewer segments.
    pub(super) fn cover(&mut self, max_segments: usize) -> Result<(), Stop>
    where
        Self: Stepper<N>,
    {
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

    fn cover_by(&mut self, metric: Metric, max_segments: usize) -> Result<(), Stop>
    where
        Self: Stepper<N>,
    {
        self.metric = metric;
        self.budget = self.task.budget(metric);
        self.work.solvers.forget();
        greedy::cover(self, self.task.source, self.run, max_segments)
    }

    pub(super) fn best(&self) -> &Candidate<N> {
        &self.work.best
    }

    /// A fresh search for the length of a step.
    pub(super) fn control(&self, from: &End<N>, guess: f64) -> StepControl<'a> {
        // The power of its length that a segment's error grows with, until trials show otherwise.
        let degree = self.task.options.degree;
        let order = match self.metric {
            Metric::Geometric => (2 * degree).min(degree + 3),
            Metric::Parametric => degree + 1,
        };
        StepControl::new(
            self.run.pieces_from(self.task.source, from),
            from.t,
            order as f64,
            guess,
        )
    }

    /// Makes the next trial that `control` asks for, and keeps it as the best if its estimate passes. False
    /// if there is none.
    pub(super) fn advance(
        &mut self,
        control: &mut StepControl<'_>,
        from: &End<N>,
        template: T,
    ) -> bool {
        let Some(t) = control.next() else {
            return false;
        };
        let error = self.try_to(from, t, template);
        control.record(t, error, StepControl::passes(error));
        if StepControl::passes(error) {
            swap(&mut self.work.trial, &mut self.work.best);
        }
        true
    }

    /// Submits the best candidate, or else returns its error.
    pub(super) fn submit_best(&mut self) -> Result<(), f64> {
        self.submit(Slot::Best)
    }

    /// The [step](greedy::longest_proven) when estimates have missed something.
    pub(super) fn longest_proven(
        &mut self,
        control: StepControl<'_>,
        from: &End<N>,
        template: T,
    ) -> Option<Step<N>>
    where
        Self: Stepper<N>,
    {
        greedy::longest_proven(self, from, control, |search, t| {
            let estimate = search.try_to(from, t, template);
            if !StepControl::passes(estimate) {
                return Err(estimate);
            }
            search.submit(Slot::Trial)?;
            Ok((search.work.trial.ends[1], estimate))
        })
    }

    /// Covers the rest of the run with two candidates that meet at `t`, or else submits nothing.
    pub(super) fn submit_two(&mut self, from: &End<N>, t: f64, templates: [T; 2]) -> bool {
        let end = self.run.range.end;
        if t <= from.t || t >= end || !StepControl::passes(self.try_to(from, t, templates[0])) {
            return false;
        }
        // Both estimates come before the dearer proofs.
        let count = self.certifier.chain.len();
        let next = self.run.after(self.task.source, &self.work.trial.ends[1]);
        swap(&mut self.work.trial, &mut self.work.first_half);
        let done = StepControl::passes(self.try_to(&next, end, templates[1]))
            && self.submit(Slot::FirstHalf).is_ok()
            && self.submit(Slot::Trial).is_ok();
        if !done {
            self.certifier.chain.truncate(count);
        }
        done
    }

    /// Fits the trial from `from` to `t`, and returns its estimated error.
    #[inline]
    fn try_to(&mut self, from: &End<N>, t: f64, template: T) -> f64 {
        let asked = self.run.conditions_of(&(from.t..t));
        // Matching by shape pairs the ends off anyway, so they may as well stay, if there is room.
        let held = asked.map(|condition| {
            if condition == Continuity::None {
                Continuity::C(0)
            } else {
                condition
            }
        });
        let has_room = held == asked
            || held[0].conditions() + held[1].conditions() <= self.task.options.degree + 1;
        let metric = if has_room {
            self.metric
        } else {
            Metric::Parametric
        };
        let conditions = if metric == Metric::Geometric {
            held
        } else {
            asked
        };
        let problem = Problem {
            source: self.task.source,
            run: self.run,
            design: self
                .work
                .matrices
                .get(template.basis(asked), conditions, metric),
            tangent_scale: self.task.options.tangent_scale.unwrap_or_default(),
            budget: self.budget,
            from,
            to: t,
        };
        self.work.solvers.fit(&mut self.work.trial, &problem);
        self.work.trial.error / self.budget.available
    }

    /// Submits a candidate if it keeps the source's character. Returns its error if it fails.
    #[inline]
    fn submit(&mut self, slot: Slot) -> Result<(), f64> {
        let candidate = match slot {
            Slot::Trial => &self.work.trial,
            Slot::Best => &self.work.best,
            Slot::FirstHalf => &self.work.first_half,
        };
        // Derivatives or tangent scales that the user has fixed may force a loop.
        let is_about_shape =
            self.metric == Metric::Geometric || self.run.conditions.are_about_shape();
        let is_guarded = is_about_shape
            && self.task.source.dimension() > 1
            && self.task.options.tangent_scale.is_none();
        if is_guarded && !candidate.turns_like_its_source(self.budget.noise) {
            return Err(2.0);
        }
        let mut end_points = self.run.end_points_of(&candidate.range());
        for (end_point, condition) in end_points.iter_mut().zip(candidate.conditions) {
            if condition == Continuity::None {
                *end_point = EndPoint::Free;
            }
        }
        T::submit(candidate, end_points, self.task, self.certifier)
            .map_err(|rejection| self.error_of(rejection))
    }

    /// Inlined, the division would also be made after every success, on bits that can be a slow subnormal.
    #[inline(never)]
    fn error_of(&self, rejection: Rejection) -> f64 {
        rejection.distance / self.budget.available
    }
}
