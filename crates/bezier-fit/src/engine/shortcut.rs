//! The two ways to the strategy for cubics. A curve that is one cubic needs no source, runs or chain
//! for it, and they would cost more than the fit.

use bernstein_core::internal::View;

use super::Parts;
use crate::certifier::Joined;
use crate::conditions::Conditions;
use crate::source::{Run, is_cubic};
use crate::strategy::cubic::Target;
use crate::task::Task;
use crate::{Fit, Metric, Options};

/// What the options decide, for every curve alike.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcut {
    target: Target,
    tolerance: f64,
    max_segments: usize,
}

impl Shortcut {
    /// The options must be valid.
    pub(crate) fn of(options: &Options) -> Option<Self> {
        let tolerance = options
            .tolerance
            .filter(|_| !options.simplify && options.degree < 3)?;
        let conditions = Conditions::new(options, 2);
        Some(Self {
            target: Target::of(options, &conditions, conditions.metric(options, 2).ok()?)?,
            tolerance,
            max_segments: options.segment_limit(1),
        })
    }

    /// The very result that the [`Engine`](super::Engine) would give, or `None` to leave it to that.
    #[inline(always)]
    pub(crate) fn fit(&self, curve: View<'_>, joined: &mut Joined) -> Option<Fit> {
        let degree = self.target as usize;
        let span = curve
            .only_span()
            .filter(|span| is_cubic(span) && span.degree() > degree)?;
        let error_bound = self.target.cover(&span, self.tolerance, joined)?;
        (joined.len() <= self.max_segments).then(|| Fit {
            path: joined.to_path(span.dimension, degree),
            spline: None,
            error_bound,
            metric: Metric::Geometric,
            tolerance: Some(self.tolerance),
            l2_error: None,
            tangent_scales: Vec::new(),
            passed_through: false,
        })
    }
}

impl<const N: usize> Parts<N> {
    /// Covers a run that is one cubic, or else adds nothing.
    pub(super) fn cover_cubic(
        &mut self,
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        max_segments: usize,
    ) -> bool {
        if let Some(target) = Target::of(task.options, &run.conditions, task.metric)
            && let Some(span) = &run.cubic()
            && span.degree() > task.options.degree
            && let Some(bound) = target.cover(
                span,
                task.source.frame.length_at_most(task.tolerance),
                &mut self.joined,
            )
        {
            return self.certifier.chain.len() + self.joined.len() <= max_segments
                && self
                    .certifier
                    .adopt(task, &self.joined, bound, run.end_points);
        }
        false
    }
}
