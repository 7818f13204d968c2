//! One trial: the best candidate between two ends, by either metric.

use bezier_metrics::internal::accelerated;

use super::arc::Arc;
use super::candidate::{Candidate, Setting};
use super::form::Form;
use super::geometric::{GaussNewton, Start, can_restart};
use super::parametric::LeastSquares;
use super::shape::is_faithful;
use super::source::End;

/// A trial within this share of the previous one's length starts from its solution.
const SIMILAR: f64 = 0.3;

/// A C-shaped arc can have three local minima: an even one and two lopsided ones.
const OTHER_STARTS: [Start<'_>; 2] = [Start::ArcLength(0.5), Start::ArcLength(-0.5)];

/// They are tried when the error is above the limit by less than this factor.
const NEAR_MISS: f64 = 3.0;

/// No descent stops early at an error above this share of the arc length.
const CLOSE: f64 = 2e-3;

/// The two solvers, and what one trial passes on to the next.
#[derive(Debug, Default)]
pub(super) struct Fitter<const N: usize> {
    least_squares: LeastSquares<N>,
    gauss_newton: GaussNewton<N>,
    arc: Arc,
    /// The previous geometric trial's range, and where its feet ended.
    previous: (f64, f64),
    offsets: Vec<f64>,
}

impl<const N: usize> Fitter<N> {
    /// Makes the next trial independent of all before it.
    pub(super) fn forget(&mut self) {
        self.offsets.clear();
    }

    /// Fits the candidate at equal parameters from one end to `t`.
    pub(super) fn parametric(
        &mut self,
        candidate: &mut Candidate<N>,
        form: &Form,
        setting: &Setting<'_, N>,
        from: &End<N>,
        t: f64,
    ) {
        accelerated::<N, _>(
            #[inline(always)]
            || {
                if candidate.start(form, setting, from, t) {
                    self.least_squares.solve(candidate, form);
                }
            },
        );
    }

    /// Fits the candidate's shape from one end to `t`. An error of `enough` ends the descent.
    pub(super) fn geometric(
        &mut self,
        candidate: &mut Candidate<N>,
        form: &Form,
        setting: &Setting<'_, N>,
        from: &End<N>,
        t: f64,
        enough: f64,
    ) {
        let (restartable, has_free_points) =
            (can_restart(form, setting.dimension), !form.free.is_empty());
        if !accelerated::<N, _>(
            #[inline(always)]
            || self.prepare(candidate, form, setting, from, t, restartable),
        ) {
            return;
        }
        // Under a loose tolerance, a fit is still to look like its source.
        let enough = enough.min(CLOSE * self.arc.length());
        let similar = restartable
            && self.offsets.len() == form.nodes.len()
            && from.t == self.previous.0
            && ((t - from.t) / self.previous.1 - 1.0).abs() < SIMILAR;
        let mut descend = |candidate: &mut Candidate<N>, start: Start<'_>, enough: f64| {
            if candidate.error > enough {
                self.gauss_newton
                    .descend(candidate, &self.arc, start, enough);
            }
        };
        if similar {
            descend(candidate, Start::Like(&self.offsets), enough);
        } else if has_free_points {
            // With free points, the source's own pace is often a better start than arc length.
            descend(candidate, Start::Parametric, enough);
        }
        if restartable && !similar {
            descend(candidate, Start::ArcLength(0.0), enough);
            let can_lean = form.basis.len() > 2 && !form.tangents_must_meet();
            for start in OTHER_STARTS {
                if can_lean && (setting.limit..NEAR_MISS * setting.limit).contains(&candidate.error)
                {
                    descend(candidate, start, enough);
                }
            }
        }
        // Free points can buy their last bit of accuracy with a curl; an earlier stop has none.
        if restartable
            && has_free_points
            && candidate.error <= setting.limit
            && !is_faithful(candidate, setting.noise)
        {
            candidate.error = f64::INFINITY;
            descend(candidate, Start::ArcLength(0.0), 0.9 * setting.limit);
        }
        self.offsets.clear();
        self.offsets.extend(
            candidate
                .feet
                .iter()
                .zip(self.arc.shares())
                .map(|(foot, share)| foot - share),
        );
        self.previous = (from.t, t - from.t);
    }

    /// Readies a descent. False if there is no need for one, or no candidate.
    #[inline(always)]
    fn prepare(
        &mut self,
        candidate: &mut Candidate<N>,
        form: &Form,
        setting: &Setting<'_, N>,
        from: &End<N>,
        t: f64,
        restartable: bool,
    ) -> bool {
        if !candidate.start(form, setting, from, t) {
            return false;
        }
        // A polynomial source may be of a lower degree than it looks, and should stay exact.
        if !form.free.is_empty() || is_whole_polynomial(candidate, setting) {
            self.least_squares.solve(candidate, form);
            if candidate.error <= setting.noise {
                return false;
            }
            candidate.error = f64::INFINITY;
        }
        self.arc.measure(candidate);
        if restartable {
            self.arc.spread(candidate, &form.nodes, setting.source);
        }
        self.gauss_newton
            .prepare(candidate, form, setting.dimension, self.arc.length());
        true
    }
}

/// Whether the candidate runs from knot to knot, starting on a polynomial piece.
#[inline(always)]
fn is_whole_polynomial<const N: usize>(candidate: &Candidate<N>, setting: &Setting<'_, N>) -> bool {
    let [from, to] = &candidate.ends;
    let (first, last) = (
        &setting.source.list()[from.piece],
        &setting.source.list()[to.piece],
    );
    !first.rational && from.t == first.start && to.t == last.end
}
