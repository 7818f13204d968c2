//! A curve as one B-spline: as it is if it is one, and otherwise run by run.

use super::{Failure, Job};
use crate::Options;
use crate::source::{self, Outline};

impl<const N: usize> Job<'_, N> {
    /// Fills the certifier's chain with a spline's spans, or leaves it empty if the source's own is best.
    pub(super) fn attempt_spline(&mut self) -> Result<(), Failure> {
        let task = &self.task;
        let dimension = task.source.dimension();
        let tolerance = task.source.frame.length_at_most(task.tolerance);
        let spans = task.source.list().len();
        let own = self.own_spline.filter(|own| own.bound() <= tolerance);
        self.parts.certifier.chain.truncate(0);
        let simplifies = task.options.simplify
            && task.tolerance >= task.least_tolerance(task.metric)
            && task.source.frame.radius() > 0.0;
        if own.is_some() && !simplifies {
            return if spans > self.max_segments {
                Err(Failure::TooManyJoints)
            } else {
                Ok(())
            };
        }
        let plain = source::stretches(
            task.curve,
            task.source,
            &self.conditions,
            task.options,
            task.tolerance,
        )
        .map_err(Failure::Curve)?;
        let mut best = match own {
            Some(own) if spans <= self.max_segments => Ok(own.points()),
            _ if own.is_some() || plain.len() > self.max_segments => Err(Failure::TooManyJoints),
            _ => self
                .parts
                .deliver(task, &plain, self.max_segments)
                .and_then(|()| self.parts.spline_points(dimension, task.options)),
        };
        if simplifies {
            let earlier = self.parts.certifier.chain.set_aside(0);
            let limit = best
                .as_ref()
                .map_or(self.max_segments, |&points| points.min(self.max_segments));
            let flatness = 0.98 * task.budget(task.metric).available;
            let parts = source::with_lines_apart(&plain, task.source);
            let outcome = Outline::all(task, &parts, flatness).try_for_each(|outline| {
                outline
                    .runs_between_corners(task.curve, task.options.corner_angle.is_some())
                    .try_for_each(|run| self.parts.cover(task, &run, limit))
            });
            match (
                outcome.and_then(|()| self.parts.spline_points(dimension, task.options)),
                &best,
            ) {
                (Ok(points), Ok(others)) if points >= *others => {
                    self.parts.certifier.chain.put_back(earlier)
                }
                (Err(_), Ok(_)) => self.parts.certifier.chain.put_back(earlier),
                (simplified, _) => best = simplified,
            }
        }
        best.map(drop)
    }
}

impl<const N: usize> super::Parts<N> {
    fn spline_points(&self, dimension: usize, options: &Options) -> Result<usize, Failure> {
        let spline = self.certifier.chain.to_nurbs(dimension, options.degree);
        spline
            .map(|spline| spline.points().len())
            .map_err(Failure::Curve)
    }
}
