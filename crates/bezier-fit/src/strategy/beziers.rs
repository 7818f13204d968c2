//! Bézier segments of one degree, each as long as the tolerance allows. A lone cubic and chords have
//! quicker ways, and conditions that one segment cannot hold take a spline.

use bernstein_core::Continuity;

use super::cubic::Target;
use super::search::{Search, Workspace};
use super::spline::Spline;
use super::{Stop, Strategy, lines};
use crate::certifier::{Certifier, Joined};
use crate::conditions::Conditions;
use crate::source::Run;
use crate::task::Task;
use crate::{FitError, Metric, Options};

#[derive(Debug, Default)]
pub(super) struct Beziers<const N: usize> {
    joined: Joined,
    work: Option<Workspace<N>>,
    spline: Option<Box<Spline<N>>>,
}

impl<const N: usize> Strategy<N> for Beziers<N> {
    fn conditions(&self, options: &Options, dimension: usize) -> Conditions {
        Conditions::new(options, dimension)
    }

    fn check(&self, conditions: &Conditions, options: &Options) -> Result<(), FitError> {
        conditions.check(options, true)
    }

    fn cover(
        &mut self,
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop> {
        if let Some(target) = Target::of(task.options, &run.conditions, task.metric)
            && task.limits.is_none()
            && let Some(span) = &run.cubic()
            && let tolerance = task.source.frame.length_at_most(task.tolerance)
            && let Some(proven) = target.cover(span, tolerance, &mut self.joined)
            && certifier.chain.len() + proven.len() <= max_segments
            && certifier.adopt(task, &proven, run.end_points)
        {
            Ok(())
        } else if run.conditions.need_spline(task.options) {
            // Reparametrising would part the derivatives of a Bézier segment from its range.
            let keeps_speed = |place| matches!(place, Continuity::C(1..));
            let metric = match run.conditions.places().into_iter().any(keeps_speed) {
                true => Metric::Parametric,
                false => task.metric,
            };
            let spline = self.spline.get_or_insert_default();
            spline.cover(&Task { metric, ..*task }, run, certifier, max_segments)
        } else if lines::serves(task, run) {
            lines::cover(task, run, certifier, max_segments)
        } else {
            Search::new(task, run, certifier, self.work.get_or_insert_default()).cover(max_segments)
        }
    }
}
