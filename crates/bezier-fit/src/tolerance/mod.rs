//! Fitting within a tolerance.
//!
//! The source is cut into smooth runs (here), each run is covered greedily (`search`, steered by
//! `reach`), a trial is fitted to samples (`fitter`, by `parametric` or `geometric`), and only a
//! proof (`proof`) lets it into the result (`output`).

mod arc;
mod basis;
mod candidate;
mod fitter;
mod form;
mod geometric;
mod lanes;
mod output;
mod parametric;
mod proof;
mod reach;
mod runs;
mod search;
mod shape;
mod source;

use bernstein_core::Parametric;
use bernstein_core::internal::{Spans, View};
use bezier_metrics::internal::{Difference, Frame, Pieces};

use self::candidate::Setting;
use self::output::Contract;
use self::runs::{Run, Stretch, stretches};
use self::search::{Search, Stop, Workspace};
use crate::conditions::Conditions;
use crate::error::round_up;
use crate::{Fit, FitError, Metric, Options, outline};

/// Fits curves one after another, reusing its buffers.
#[derive(Debug, Default)]
pub(crate) struct Worker<const N: usize> {
    frame: Frame,
    source: Pieces<N>,
    work: Workspace<N>,
}

impl<const N: usize> Worker<N> {
    pub(crate) fn fit(&mut self, curve: View<'_>, options: &Options) -> Result<Fit, FitError> {
        let dimension = curve.dimension();
        let conditions = Conditions::new(options, dimension);
        let metric = conditions.metric(options, dimension)?;
        self.frame.cover(dimension, &[curve.control_coordinates()]);
        self.source.load(curve, &self.frame)?;
        let scale = self.frame.scale();
        let tolerance = options.tolerance.unwrap_or_else(|| {
            options.relative_tolerance.unwrap_or(0.0) * (source::size(&self.source) / scale)
        });

        let kept = runs::kept_spans(curve, options)?;
        let plan = stretches(
            curve,
            kept.as_ref(),
            &self.source,
            &self.frame,
            &conditions,
            options,
            tolerance * scale,
        )?;
        let passed_through = plan
            .iter()
            .all(|stretch| matches!(stretch, Stretch::Kept { .. }));
        if !passed_through {
            conditions.check(options, true)?;
        }
        let limit = options.segment_limit(self.source.list().len());
        if plan.len() > limit {
            return Err(FitError::TooManyJoints { limit });
        }
        let mut job = Job {
            frame: &self.frame,
            source: &self.source,
            work: &mut self.work,
            options,
            spared: &outline::Spared::of(curve, options)?,
            plan: &plan,
            geometric: metric == Metric::Geometric,
            limit,
        };
        if let Err(failure) = job.attempt(tolerance) {
            return Err(job.explain(failure, tolerance));
        }
        let (path, bound) = self.work.output.to_path(dimension)?;
        let error_bound = self.frame.length_at_least(bound).min(tolerance);
        Ok(Fit {
            path,
            error_bound,
            metric,
            tolerance: Some(tolerance),
            l2_error: None,
            tangent_scales: Vec::new(),
            passed_through,
        })
    }
}

/// One curve, ready to be fitted at any tolerance.
struct Job<'a, const N: usize> {
    frame: &'a Frame,
    source: &'a Pieces<N>,
    work: &'a mut Workspace<N>,
    options: &'a Options,
    spared: &'a outline::Spared,
    plan: &'a [Stretch<'a>],
    geometric: bool,
    limit: usize,
}

#[derive(Clone, Copy, Debug)]
enum Failure {
    BelowRounding,
    Stopped(Stop),
}

impl<const N: usize> Job<'_, N> {
    /// What rounding takes from a tolerance, in the frame: that of `f64`, and that to decimals.
    fn rounding(&self, geometric: bool) -> (f64, f64) {
        let arithmetic = Difference::<N>::rounding(
            self.source.degree(),
            self.options.degree,
            geometric,
            self.source.radius(),
        );
        let decimals =
            outline::rounding_reach(self.frame.dimension(), self.options) * self.frame.scale();
        (
            self.source.error() + arithmetic + self.frame.resolution(),
            decimals,
        )
    }

    /// The least tolerance that leaves a search room to work, in the frame.
    fn floor(&self) -> f64 {
        let (noise, decimals) = self.rounding(false);
        2.0 * noise + 1.05 * decimals
    }

    /// Fills the output.
    fn attempt(&mut self, tolerance: f64) -> Result<(), Failure> {
        // Any tolerance far above the curve's size has the same effect, and this one can be squared.
        let tolerance = (tolerance * self.frame.scale())
            .min(1e30 + 2.0 * self.floor())
            .min(f64::MAX);
        let contract = Contract {
            source: self.source,
            frame: self.frame,
            options: self.options,
            spared: self.spared,
            tolerance,
        };
        self.work.output.truncate(0);
        for (index, stretch) in self.plan.iter().enumerate() {
            match stretch {
                Stretch::Kept {
                    piece,
                    range,
                    coordinates,
                    exact,
                } => {
                    self.work
                        .output
                        .keep(&contract, *piece, range.clone(), coordinates, *exact)
                        .map_err(|_| Failure::BelowRounding)?;
                }
                Stretch::Fitted(_) if tolerance < self.floor() => {
                    return Err(Failure::BelowRounding);
                }
                Stretch::Fitted(run) => {
                    let reserved = self.plan.len() - 1 - index;
                    self.cover(&contract, run, self.limit - reserved)
                        .map_err(Failure::Stopped)?;
                }
            }
        }
        Ok(())
    }

    /// A parametric fit is a geometric one too, so it gets its chance to do with fewer segments.
    fn cover(
        &mut self,
        contract: &Contract<'_, N>,
        run: &Run<'_>,
        limit: usize,
    ) -> Result<(), Stop> {
        if !self.geometric || contract.tolerance < self.floor() + self.rounding(true).0 {
            return self.search(contract, run, false, limit);
        }
        let first = self.work.output.len();
        let by_shape = self.search(contract, run, true, limit);
        let count = self.work.output.len();
        if by_shape.is_ok() && count == first + 1 {
            return Ok(());
        }
        let segments = self.work.output.set_aside(first);
        if self
            .search(
                contract,
                run,
                false,
                if by_shape.is_ok() { count - 1 } else { limit },
            )
            .is_ok()
        {
            return Ok(());
        }
        self.work.output.put_back(first, segments);
        by_shape
    }

    fn search(
        &mut self,
        contract: &Contract<'_, N>,
        run: &Run<'_>,
        geometric: bool,
        limit: usize,
    ) -> Result<(), Stop> {
        let (noise, decimals) = self.rounding(geometric);
        let setting = Setting {
            source: self.source,
            dimension: self.frame.dimension(),
            tangent_scale: self.options.tangent_scale.unwrap_or_default(),
            limit: contract.tolerance - noise - decimals,
            noise: (noise - self.frame.resolution()).min(0.5 * contract.tolerance),
        };
        Search {
            work: self.work,
            contract,
            setting: &setting,
            run,
            geometric,
        }
        .cover(limit)
    }

    /// Says what went wrong, and finds a tolerance that would have been met.
    fn explain(&mut self, failure: Failure, tolerance: f64) -> FitError {
        let limit = self.limit;
        match failure {
            Failure::BelowRounding => {
                let (noise, decimals) = self.rounding(false);
                let cause = if decimals > noise {
                    "the precision"
                } else {
                    "f64"
                };
                FitError::ToleranceTooSmall {
                    tolerance,
                    cause,
                    reachable: round_up(self.floor() / self.frame.scale()),
                }
            }
            Failure::Stopped(stop) => match (stop, self.reachable(stop, tolerance)) {
                (Stop::OutOfSegments(_), Some(reachable)) => {
                    FitError::TooManySegments { limit, reachable }
                }
                (Stop::OutOfSegments(_), None) => FitError::TooManyJoints { limit },
                (Stop::Stuck(_), Some(reachable)) => FitError::ToleranceTooSmall {
                    tolerance,
                    cause: "the spacing of f64 parameters",
                    reachable,
                },
                (Stop::Stuck(t), None) => FitError::Infeasible { t },
            },
        }
    }

    /// Loosens the tolerance until it is met, guided by how much of the curve was covered.
    fn reachable(&mut self, mut stop: Stop, mut failed: f64) -> Option<f64> {
        let pieces = self.source.list();
        let (start, end) = (pieces[0].start, pieces[pieces.len() - 1].end);
        let mut least_factor = 1.5;
        let mut met = loop {
            if failed * self.frame.scale() > 1e6 {
                return None;
            }
            let factor = match stop {
                Stop::OutOfSegments(t) => ((end - start) / (t - start))
                    .powi(self.options.degree.min(3) as i32 + 1)
                    .min(1e4),
                Stop::Stuck(_) => 10.0,
            };
            let looser = round_up(failed * (1.2 * factor).max(least_factor));
            match self.attempt(looser) {
                Ok(()) => break looser,
                Err(Failure::Stopped(again)) => stop = again,
                Err(Failure::BelowRounding) => {}
            }
            (failed, least_factor) = (looser.max(failed.next_up()), least_factor * least_factor);
        };
        // Narrow the answer down while that is cheap.
        while self.work.output.len() <= 1000 && met > 1.3 * failed {
            let between = round_up(met.sqrt() * failed.sqrt());
            if between <= failed || between >= met {
                break;
            }
            *(if self.attempt(between).is_ok() {
                &mut met
            } else {
                &mut failed
            }) = between;
        }
        Some(met)
    }
}
