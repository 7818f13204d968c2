//! Makes a [`Fit`], once its segments are known to cover the source.

use bernstein_core::internal::{Spans, View};
use bernstein_core::{Parametric, Path};
use bezier_metrics::Gap;
use bezier_metrics::internal::{Comparison, best_bracket};

use super::{Certifier, Fit, OwnSpline, is_stored};
use crate::deviations::Deviations;
use crate::task::Task;
use crate::{FitError, Form, Metric, Options, Placement, delivery};

/// Keeps the bound within the promised 5% with room to spare.
const GAP: Gap = Gap::relative(0.03);

impl<const N: usize> Certifier<N> {
    /// The result of the chain, or else of the source's `own` spline. `tolerance` is in coordinate units,
    /// and has to hold the placement's moves too.
    ///
    /// Fails unless the segments tile the source's domain in order, and their bound is within the tolerance.
    pub(crate) fn finish(
        &mut self,
        task: &Task<'_, N>,
        own: Option<OwnSpline>,
        tolerance: f64,
        placement: Placement,
        passed_through: bool,
    ) -> Result<Fit, FitError> {
        let Task {
            source, options, ..
        } = task;
        let domain = task.curve.domain();
        let dimension = source.dimension();
        let chain = &mut self.chain;
        let deviations = match &own {
            _ if task.limits.is_none() => None,
            Some(own) if own.bound == 0.0 => Some(Deviations::ZERO),
            Some(_) => Some(Deviations::NONE),
            None => Some(chain.deviations()),
        };
        let (spline, bound) = match own {
            Some(own) => (Some(own.spline), own.bound),
            None => {
                chain.check_cover(&domain)?;
                let mut spline = None;
                match options.form {
                    Form::Arcs => chain.absorb_points(dimension),
                    Form::Spline => spline = Some(chain.to_nurbs(dimension, options.degree)?),
                    _ => {}
                }
                (spline, source.frame.length_at_least(chain.bound()))
            }
        };
        let error_bound = placement.widen(bound);
        if error_bound > tolerance || deviations.is_some_and(|own| !own.are_within(task.limits)) {
            return Err(FitError::Unproven { t: domain.start });
        }
        Ok(Fit {
            path: match &spline {
                Some(spline) => delivery::spans_of(spline.view())?,
                None => chain.to_path(dimension, source.plane.normal)?,
            },
            spline: spline.map(Box::new),
            error_bound,
            deviations: deviations.map(|own| Box::new(own.only(task.limits))),
            metric: task.metric,
            tolerance: Some(tolerance),
            l2_error: None,
            tangent_scales: Vec::new(),
            passed_through,
        })
    }
}

impl Fit {
    /// A result without a tolerance: any `path` on the curve's domain, with its distance measured.
    pub(crate) fn measured<const N: usize>(
        curve: View<'_>,
        path: Path,
        options: &Options,
        comparison: &mut Comparison<N>,
        tangent_scales: Vec<Option<[f64; 2]>>,
        passed_through: bool,
    ) -> Result<Self, FitError> {
        let [wanted, covered] = [curve.domain(), path.domain()];
        // A path's own ranges always tile.
        if covered.start != wanted.start {
            return Err(FitError::Unproven { t: wanted.start });
        } else if covered.end != wanted.end {
            return Err(FitError::Unproven { t: covered.end });
        }
        let is_untouched = passed_through
            && path.raw_spans().zip(curve.into_spans()).all(|(own, span)| {
                own.weights.is_none()
                    && is_stored(&span, &(own.start..own.end), own.coordinates)
                    && delivery::is_finished(span.degree(), options)
            });
        let mut error_bound = 0.0;
        let mut l2_error = 0.0;
        if !is_untouched {
            let comparison = comparison.load(curve, path.view())?;
            l2_error = comparison.l2();
            error_bound = best_bracket(comparison.max(GAP))?.upper();
        }
        Ok(Self {
            path,
            spline: None,
            error_bound,
            deviations: None,
            metric: Metric::Parametric,
            tolerance: None,
            l2_error: Some(l2_error),
            tangent_scales,
            passed_through,
        })
    }

    /// A [measured](Self::measured) result, with a bound for the curve as it was before it was moved.
    pub(crate) fn placed(mut self, placement: Placement) -> Self {
        self.error_bound = placement.widen(self.error_bound);
        self
    }
}
