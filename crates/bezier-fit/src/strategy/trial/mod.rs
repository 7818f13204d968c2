//! One trial: the best polynomial candidate between two ends, by either metric.

mod basis;
mod candidate;
mod design;
mod fairness;
mod geometric;
mod normal_equations;
mod parametric;
mod scratch;
mod turning;

use bezier_metrics::internal::accelerated;
use bezier_qp::TangentScale;

pub(super) use self::basis::Basis;
pub(super) use self::candidate::Candidate;
pub(super) use self::design::DesignMatrices;
use self::design::DesignMatrix;
use self::geometric::{GaussNewton, Start, can_restart};
use self::parametric::LeastSquares;
use super::arc_length::ArcLength;
use crate::Metric;
use crate::certifier::ErrorBudget;
use crate::source::{End, Run, Source};

/// A trial within this share of the previous one's length starts from its solution.
const SIMILAR: f64 = 0.3;

/// A C-shaped arc can have three local minima: an even one and two lopsided ones.
const LOPSIDED: [Start<'_>; 2] = [Start::ArcLength(0.5), Start::ArcLength(-0.5)];

/// They are tried when the error is above the budget by less than this factor.
const NEAR_MISS: f64 = 1.5;

/// No descent stops early at an error above this share of the arc length.
const CLOSE: f64 = 2e-3;

/// How often a trial with a spike is fitted again.
const REFITS: usize = 3;

/// A spike within this share of an end is that of a short leg.
const NEAR_END: f64 = 0.3;

/// What one trial is to fit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Problem<'a, const N: usize> {
    pub(super) source: &'a Source<N>,
    pub(super) run: &'a Run<'a, N>,
    /// The basis, the end conditions and the metric.
    pub(super) design: &'a DesignMatrix,
    pub(super) tangent_scale: TangentScale,
    pub(super) budget: ErrorBudget,
    pub(super) from: &'a End<N>,
    pub(super) to: f64,
    /// The legs at G¹ ends are no shorter.
    pub(super) least_legs: [f64; 2],
}

/// The two solvers, and what one trial passes on to the next.
#[derive(Debug, Default)]
pub(super) struct Solvers<const N: usize> {
    least_squares: LeastSquares<N>,
    gauss_newton: GaussNewton<N>,
    arc_length: ArcLength,
    /// The previous geometric trial's range.
    previous: std::ops::Range<f64>,
    /// How far its feet ended from their shares of the arc length.
    offsets: Vec<f64>,
}

impl<const N: usize> Solvers<N> {
    /// Makes the next trial independent of all before it.
    pub(super) fn forget(&mut self) {
        self.offsets.clear();
    }

    /// As [`fit`](Self::fit), and a candidate that is near enough is also fair. At an end the curvature falls
    /// with the square of the leg, so a spike there tells how long the leg must be.
    #[inline]
    pub(super) fn fit_fairly(&mut self, candidate: &mut Candidate<N>, mut problem: Problem<'_, N>) {
        let available = problem.budget.available;
        for _ in 0..=REFITS {
            self.fit(candidate, &problem);
            if candidate.error > available {
                return;
            }
            let Some(spike) = candidate.spike(&problem) else {
                return;
            };
            let side = usize::from(spike.at > 0.5);
            let leg = candidate.legs[side];
            if !leg.can_move() || (NEAR_END..1.0 - NEAR_END).contains(&spike.at) {
                break;
            }
            problem.least_legs[side] = 1.05 * leg.length * spike.excess.sqrt();
        }
        candidate.error = 2.0 * available;
    }

    /// Makes `candidate` the solution. Its error is infinite if there is none.
    pub(super) fn fit(&mut self, candidate: &mut Candidate<N>, problem: &Problem<'_, N>) {
        match problem.design.metric {
            Metric::Geometric => self.geometric(candidate, problem),
            Metric::Parametric => accelerated::<N, _>(
                #[inline(always)]
                || {
                    if candidate.start(problem) {
                        self.least_squares.solve(candidate, problem.design);
                    }
                },
            ),
        }
    }

    /// A descent finds only a local minimum, so several starts get a try.
    #[inline(never)]
    fn geometric(&mut self, candidate: &mut Candidate<N>, problem: &Problem<'_, N>) {
        let Problem { design, budget, .. } = *problem;
        let restartable = can_restart(design, problem.source.dimension());
        let needs_descent = accelerated::<N, _>(
            #[inline(always)]
            || self.prepare(candidate, problem, restartable),
        );
        if !needs_descent {
            return;
        }
        let range = candidate.range();
        // The last segment's error predicts nothing, so it need only pass. But under a loose
        // tolerance, a fit is still to look like its source.
        let share = if range.end == problem.run.range.end {
            0.5
        } else {
            0.01
        };
        let enough = (share * budget.available).min(CLOSE * self.arc_length.total());
        let has_free_points = !design.free.is_empty();
        let is_similar = restartable
            && self.offsets.len() == design.nodes.len()
            && range.start == self.previous.start
            && ((range.end - range.start) / (self.previous.end - range.start) - 1.0).abs()
                < SIMILAR;
        let mut descend = |candidate: &mut Candidate<N>, start: Start<'_>, enough: f64| {
            if candidate.error > enough {
                self.gauss_newton
                    .descend(candidate, &self.arc_length, start, enough);
            }
        };
        if is_similar {
            descend(candidate, Start::Like(&self.offsets), enough);
        } else if has_free_points {
            // With free points, the source's own parameter is often a better start than arc length.
            descend(candidate, Start::Parametric, enough);
        }
        if restartable && !is_similar {
            descend(candidate, Start::ArcLength(0.0), enough);
            let can_lean = design.basis.len() > 2 && !design.tangents_must_meet();
            for start in LOPSIDED {
                if can_lean
                    && (budget.available..NEAR_MISS * budget.available).contains(&candidate.error)
                {
                    descend(candidate, start, enough);
                }
            }
        }
        // Free points can buy their last bit of accuracy with a curl; an earlier stop has none.
        if restartable
            && has_free_points
            && candidate.error <= budget.available
            && !candidate.turns_like_its_source(budget.noise)
        {
            candidate.error = f64::INFINITY;
            descend(candidate, Start::ArcLength(0.0), 0.9 * budget.available);
        }
        let feet = candidate.feet.iter().zip(self.arc_length.shares());
        self.offsets.clear();
        self.offsets.extend(feet.map(|(foot, share)| foot - share));
        self.previous = range;
    }

    /// Readies a descent. False if there is no need for one, or no candidate.
    #[inline(always)]
    fn prepare(
        &mut self,
        candidate: &mut Candidate<N>,
        problem: &Problem<'_, N>,
        restartable: bool,
    ) -> bool {
        let Problem { source, design, .. } = *problem;
        if !candidate.start(problem) {
            return false;
        }
        // A polynomial source may be of a lower degree than it looks, and should stay exact.
        let [first, last] = candidate
            .ends
            .each_ref()
            .map(|end| &source.list()[end.piece]);
        let is_whole_polynomial = !first.rational && candidate.range() == (first.start..last.end);
        if !design.free.is_empty() || is_whole_polynomial {
            self.least_squares.solve(candidate, design);
            if candidate.error <= problem.budget.noise {
                return false;
            }
            candidate.error = f64::INFINITY;
        }
        self.arc_length.measure(&candidate.ends, &candidate.samples);
        if restartable {
            self.arc_length.spread(
                &candidate.ends,
                &mut candidate.shares,
                &mut candidate.samples,
                &design.nodes,
                source,
            );
        }
        self.gauss_newton.prepare(
            candidate,
            design,
            source.dimension(),
            self.arc_length.total(),
        );
        true
    }
}

#[cfg(test)]
mod tests;
