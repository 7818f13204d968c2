//! Fitting within a tolerance: the [`source`](crate::source) is cut into runs, a
//! [`strategy`](crate::strategy) proposes segments for each, and the
//! [`certifier`](crate::certifier) lets them into the result. `docs/engine.md` in the repository
//! has the whole picture.

mod advice;
mod shortcut;
mod simplify;
mod spline;
mod tolerance;

use bernstein_core::internal::View;
use bernstein_core::{CurveError, Parametric, Path};

pub(crate) use self::shortcut::Shortcut;
pub use self::tolerance::Placement;
use self::tolerance::Units;
use crate::certifier::{Certifier, Joined, OwnSpline};
use crate::conditions::Conditions;
use crate::delivery::{self, COINCIDENT, Spared};
use crate::source::{self, Run, Source, Stretch};
use crate::strategy::{Stop, Strategies};
use crate::task::Task;
use crate::{Fit, FitError, Form, Metric, Options};

/// For arcs, a curve may leave its plane by this share of the tolerance.
const FLAT: f64 = 0.25;

/// Fits curves one after another, reusing its buffers.
#[derive(Debug, Default)]
pub(crate) struct Engine<const N: usize> {
    source: Source<N>,
    parts: Parts<N>,
}

/// The parts that change while a curve is fitted.
#[derive(Debug, Default)]
struct Parts<const N: usize> {
    strategies: Strategies<N>,
    certifier: Certifier<N>,
    joined: Joined,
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
struct Job<'a, const N: usize> {
    /// Its Bézier spans, if it needs no approximation.
    kept: Option<&'a Path>,
    /// Or itself, if it is to be a spline and is one.
    own_spline: Option<&'a OwnSpline>,
    conditions: Conditions,
    /// The tolerance is that of the latest attempt.
    task: Task<'a, N>,
    units: Units,
    max_segments: usize,
    parts: &'a mut Parts<N>,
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
        let is_arcs = options.form == Form::Arcs;
        if is_arcs && !(2..=3).contains(&curve.dimension()) {
            return Err(FitError::NoPlane {
                dimension: curve.dimension(),
            });
        }
        let conditions = Conditions::new(options, curve.dimension());
        let metric = conditions.metric(options, curve.dimension())?;
        self.source.load(curve)?;
        let kept = source::kept_spans(curve, options)?;
        let is_spline = options.form == Form::Spline;
        if kept.is_none() || options.simplify {
            conditions.check(options, true)?;
        }
        let units = Units::new(&self.source, options, placement);
        units.check(given)?;
        // Lines pass through wherever they lie.
        if is_arcs && (kept.is_none() || options.simplify) {
            self.source.find_plane();
            let depth = self.source.plane.depth;
            if depth
                > (FLAT * units.to_frame(given)).max(
                    COINCIDENT * self.source.frame.radius() + 4.0 * self.source.frame.resolution(),
                )
            {
                return Err(FitError::NotPlanar {
                    depth: self.source.frame.length_at_least(depth),
                });
            }
        }
        let spared = Spared::of(curve, options)?;
        let decimal_error =
            delivery::decimal_error(curve, options, &spared) * self.source.frame.scale();
        let task = Task {
            curve,
            source: &self.source,
            options,
            spared: &spared,
            metric,
            tolerance: 0.0,
            decimal_error,
            arc_limits: placement.arc_limits.scaled(self.source.frame.scale()),
        };
        let own_spline = match is_spline {
            true => OwnSpline::of(&task)?,
            false => None,
        };
        let mut job = Job {
            kept: kept.as_ref().filter(|_| !is_spline),
            own_spline: own_spline.as_ref(),
            conditions,
            task,
            units,
            max_segments: options
                .segment_limit(self.source.list().len())
                .min(placement.room),
            parts: &mut self.parts,
        };
        let is_simplified = job
            .attempt(given)
            .map_err(|failure| job.explain(failure, given))?;
        let chain = &self.parts.certifier.chain;
        let has_only_arcs = || {
            is_arcs
                && chain.bound()
                    <= 1e-9 * self.source.frame.radius() + 16.0 * self.source.frame.resolution()
                && curve
                    .into_spans()
                    .all(|span| span.degree() <= 1 || span.unequal_weights().is_some())
        };
        let passed_through = !is_simplified
            && if is_spline {
                chain.len() == 0
            } else {
                kept.is_some() || has_only_arcs()
            };
        self.parts.certifier.finish(
            &task,
            own_spline.filter(|_| passed_through),
            units.to_local(given),
            placement,
            passed_through,
        )
    }
}

impl<const N: usize> Job<'_, N> {
    /// Fills the certifier's chain, and returns whether simplifying saved anything.
    fn attempt(&mut self, given: f64) -> Result<bool, Failure> {
        // Any tolerance far above the curve's size has the same effect, and this one can be squared.
        let ceiling = 1e30 + 2.0 * self.task.least_tolerance(Metric::Parametric);
        self.task.tolerance = self.units.to_frame(given).min(ceiling).min(f64::MAX);
        if self.task.options.form == Form::Spline {
            return self.attempt_spline().map(|()| false);
        }
        let task = &self.task;
        let mut stretches = match self.kept {
            Some(path) => source::kept_stretches(path, task.source),
            None => source::stretches(
                task.curve,
                task.source,
                &self.conditions,
                task.options,
                task.tolerance,
            )
            .map_err(Failure::Curve)?,
        };
        self.parts.certifier.chain.truncate(0);
        if task.options.simplify && task.tolerance >= task.least_tolerance(task.metric) {
            return self.parts.simplify(task, &stretches, self.max_segments);
        }
        if task.options.form == Form::Arcs && task.tolerance >= task.least_tolerance(task.metric) {
            stretches = source::merge_collinear(stretches, task.source, self.conditions);
        }
        if stretches.len() > self.max_segments {
            return Err(Failure::TooManyJoints);
        }
        self.parts
            .deliver(task, &stretches, self.max_segments)
            .map(|()| false)
    }
}

impl<const N: usize> Parts<N> {
    /// Appends each stretch on its own. Fitting stops if the chain would outgrow `max_segments`.
    fn deliver(
        &mut self,
        task: &Task<'_, N>,
        stretches: &[Stretch<'_, N>],
        max_segments: usize,
    ) -> Result<(), Failure> {
        for (still_to_come, stretch) in (0..stretches.len()).rev().zip(stretches) {
            match stretch {
                Stretch::Kept {
                    pieces,
                    coordinates,
                } => {
                    self.certifier
                        .keep(task, pieces.clone(), coordinates)
                        .map_err(|_| Failure::BelowRounding)?;
                }
                Stretch::Fitted(run) => {
                    self.cover(task, run, max_segments.saturating_sub(still_to_come))?
                }
            }
        }
        Ok(())
    }

    fn cover(
        &mut self,
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        max_segments: usize,
    ) -> Result<(), Failure> {
        if task.tolerance < task.least_tolerance(Metric::Parametric) {
            return Err(Failure::BelowRounding);
        }
        if self.cover_cubic(task, run, max_segments) {
            return Ok(());
        }
        let strategy = self.strategies.choose(task, run);
        strategy
            .cover(task, run, &mut self.certifier, max_segments)
            .map_err(Failure::Stopped)
    }
}
