//! Fitting within a tolerance: the [`source`](crate::source) is cut into runs, a
//! [`strategy`](crate::strategy) proposes segments for each, and the
//! [`certifier`](crate::certifier) lets them into the result. `docs/engine.md` in the repository
//! has the whole picture.

mod advice;
mod limits;
mod shortcut;
mod simplify;
mod tolerance;

use bernstein_core::internal::View;
use bernstein_core::{CurveError, Parametric, Path};

pub(crate) use self::shortcut::Shortcut;
pub use self::tolerance::Placement;
use self::tolerance::Units;
use crate::certifier::{Certifier, OwnSpline};
use crate::delivery::{self, Spared};
use crate::deviations::Deviations;
use crate::source::{self, Run, Source, Stretch};
use crate::strategy::{Size, Stop, Strategies, Strategy};
use crate::task::Task;
use crate::{Fit, FitError, Metric, Options};

/// Any tolerance far above the curve's size has the same effect, and this one can be squared.
const LOOSEST: f64 = 1e30;

/// Fits curves one after another, reusing its buffers.
#[derive(Debug, Default)]
pub(crate) struct Engine<const N: usize> {
    source: Source<N>,
    strategies: Strategies<N>,
    certifier: Certifier<N>,
}

/// Why one tolerance was not met.
#[derive(Clone, Debug)]
enum Failure {
    BelowRounding,
    /// More segments than allowed, whatever the tolerance.
    TooManyJoints,
    Stopped(Stop),
    Curve(CurveError),
}

/// One curve, ready to be fitted at any tolerance.
struct Prepared<'a, const N: usize> {
    /// Its Bézier spans, if it needs no approximation.
    kept: Option<&'a Path>,
    /// Or itself, if it is to be a spline and is one.
    own_spline: Option<&'a OwnSpline>,
    /// The tolerance is that of the latest attempt.
    task: Task<'a, N>,
    units: Units,
    max_segments: usize,
    strategy: &'a mut dyn Strategy<N>,
    certifier: &'a mut Certifier<N>,
}

impl<const N: usize> Engine<N> {
    /// `given` is the tolerance as the options state it.
    pub(crate) fn fit(
        &mut self,
        curve: View<'_>,
        options: &Options,
        given: f64,
        placement: Placement,
    ) -> Result<Fit, FitError> {
        let smooth = limits::with_smooth_joints(options);
        let options = smooth.as_ref().unwrap_or(options);
        let strategy = self.strategies.of(options.form, curve.dimension())?;
        let conditions = strategy.conditions(options, curve.dimension());
        let metric = conditions.metric(options, curve.dimension())?;
        let limits = Deviations::asked(options);
        limits::check(limits, curve.dimension(), &placement)?;

        let source = &mut self.source;
        source.load(curve)?;
        let kept = source::kept_spans(curve, options)?;
        let is_fitted = kept.is_none() || options.simplify;
        if limits.has_angle() {
            source.find_standstills(kept.is_none());
        }
        if is_fitted {
            strategy.check(&conditions, options)?;
        }
        let units = Units::new(source, options, placement);
        units.check(given)?;
        if is_fitted {
            strategy.prepare(source, units.to_frame(given))?;
        }
        let spared = Spared::of(curve, options)?;
        let task = Task {
            curve,
            source,
            options,
            spared: &spared,
            conditions,
            metric,
            tolerance: 0.0,
            limits,
            decimal_error: delivery::decimal_error(curve, options, &spared) * source.frame.scale(),
            arc_limits: placement.arc_limits.scaled(source.frame.scale()),
        };
        let own_spline = match strategy.is_whole() {
            // Only an exact copy is known to have the source's derivatives.
            true => OwnSpline::of(&task)?.filter(|own| limits.is_none() || own.bound() == 0.0),
            false => None,
        };

        let mut prepared = Prepared {
            kept: kept.as_ref(),
            own_spline: own_spline.as_ref(),
            task,
            units,
            max_segments: options
                .segment_limit(source.list().len())
                .min(placement.room),
            strategy,
            certifier: &mut self.certifier,
        };
        let is_simplified = prepared
            .attempt(given)
            .map_err(|failure| prepared.explain_limits(failure, given))?;
        let passed_through =
            !is_simplified && strategy.passes_through(&task, &self.certifier.chain, kept.is_some());

        let own = own_spline.filter(|_| passed_through);
        self.certifier
            .finish(&task, own, units.to_local(given), placement, passed_through)
    }
}

impl<const N: usize> Prepared<'_, N> {
    /// Fills the certifier's chain, or leaves it empty if the source's own spline is best. Returns whether
    /// simplifying saved anything.
    fn attempt(&mut self, given: f64) -> Result<bool, Failure> {
        let ceiling = LOOSEST + 2.0 * self.task.least_tolerance(Metric::Parametric);
        self.task.tolerance = self.units.to_frame(given).min(ceiling).min(f64::MAX);
        let task = &self.task;
        let simplifies =
            task.options.simplify && task.tolerance >= task.least_tolerance(task.metric);
        let stretches = match self.own_spline() {
            Some(_) if !simplifies => Vec::new(),
            _ => self
                .strategy
                .stretches(task, self.kept)
                .map_err(Failure::Curve)?,
        };
        let stretches = source::cut_for_limits(task, stretches);
        self.certifier.chain.truncate(0);
        match simplifies {
            true => self.simplify(&stretches),
            false => self.deliver_all(&stretches).map(|_| false),
        }
    }

    /// The source's own spline, if that meets the tolerance.
    fn own_spline(&self) -> Option<&OwnSpline> {
        let tolerance = || self.task.source.frame.length_at_most(self.task.tolerance);
        self.own_spline.filter(|own| own.bound() <= tolerance())
    }

    /// The whole curve, without simplifying.
    fn deliver_all(&mut self, stretches: &[Stretch<'_, N>]) -> Result<Size, Failure> {
        match self.own_spline() {
            Some(own) if self.task.source.list().len() <= self.max_segments => {
                Ok(Size::of_spline(own.points()))
            }
            None if stretches.len() <= self.max_segments => {
                self.deliver(stretches, self.max_segments)?;
                self.size_from(0)
            }
            _ => Err(Failure::TooManyJoints),
        }
    }

    /// Appends each stretch on its own. Fitting stops if the chain would outgrow `limit`.
    fn deliver(&mut self, stretches: &[Stretch<'_, N>], limit: usize) -> Result<(), Failure> {
        for (still_to_come, stretch) in (0..stretches.len()).rev().zip(stretches) {
            match stretch {
                Stretch::Kept {
                    pieces,
                    coordinates,
                } => {
                    self.certifier
                        .keep(&self.task, pieces.clone(), coordinates)
                        .map_err(|_| Failure::BelowRounding)?;
                }
                Stretch::Fitted(run) => self.cover(run, limit.saturating_sub(still_to_come))?,
            }
        }
        Ok(())
    }

    fn cover(&mut self, run: &Run<'_, N>, limit: usize) -> Result<(), Failure> {
        if self.task.tolerance < self.task.least_tolerance(Metric::Parametric)
            || self.task.has_limit_below_rounding(&run.pieces)
        {
            return Err(Failure::BelowRounding);
        }
        let outcome = self.strategy.cover(&self.task, run, self.certifier, limit);
        outcome.map_err(Failure::Stopped)
    }

    fn size_from(&self, first: usize) -> Result<Size, Failure> {
        let size = self.strategy.size(&self.task, &self.certifier.chain, first);
        size.map_err(Failure::Curve)
    }
}
