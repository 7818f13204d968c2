//! A curve as one B-spline: as it is if it is one, and otherwise run by run.

use bernstein_core::internal::{Spans, View, distance, largest_magnitude};
use bernstein_core::{CurveError, Nurbs, Parametric, Path};

use super::{Failure, Job};
use crate::Options;
use crate::delivery::{self, Spared};
use crate::source::{self, Outline};

/// A source that is a polynomial spline within the degree, as it is delivered.
pub(super) struct OwnSpline {
    pub(super) spline: Nurbs,
    /// In coordinate units.
    pub(super) bound: f64,
}

impl OwnSpline {
    /// `spans` are the curve's own. `None` if it would have to be elevated, which a fit does more smoothly.
    pub(super) fn of(
        curve: View<'_>,
        spans: &Path,
        options: &Options,
        spared: &Spared,
    ) -> Result<Option<Self>, CurveError> {
        let dimension = curve.dimension();
        let stored = curve
            .as_nurbs()
            .filter(|spline| (1..=options.degree).contains(&spline.degree()));
        let exact = match stored {
            Some(spline) => spline,
            None => &spans.to_nurbs(1)?,
        };
        if options.exact_degree && exact.degree() < options.degree {
            return Ok(None);
        }
        let mut coordinates = exact.coordinates().to_vec();
        delivery::round(&mut coordinates, dimension, options, spared);
        // Each point of a spline moves by a mean of its control points' moves.
        let moves = coordinates.chunks_exact(dimension).zip(exact.points());
        let moved = moves.map(|(new, old)| distance(new, old));
        let mut bound = moved.fold(0.0, f64::max) * (1.0 + (dimension + 2) as f64 * f64::EPSILON);
        // Elevation takes five roundings a degree.
        if stored.is_none()
            && spans
                .segments()
                .any(|segment| (1..exact.degree()).contains(&segment.degree()))
        {
            let magnitude =
                (dimension as f64).sqrt() * largest_magnitude(curve.control_coordinates());
            bound += (3 * exact.degree()) as f64 * f64::EPSILON * magnitude;
        }
        let spline = Nurbs::from_flat(exact.degree(), exact.knots(), dimension, coordinates, None)?;
        Ok(Some(Self { spline, bound }))
    }
}

impl<const N: usize> Job<'_, N> {
    /// Fills the certifier's chain with a spline's spans, or leaves it empty if the source's own is best.
    pub(super) fn attempt_spline(&mut self) -> Result<(), Failure> {
        let task = &self.task;
        let dimension = task.source.dimension();
        let tolerance = task.source.frame.length_at_most(task.tolerance);
        let spans = task.source.list().len();
        let own = self.own_spline.filter(|own| own.bound <= tolerance);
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
            self.curve,
            task.source,
            &self.conditions,
            task.options,
            task.tolerance,
        )
        .map_err(Failure::Curve)?;
        let mut best = match own {
            Some(own) if spans <= self.max_segments => Ok(own.spline.points().len()),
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
            let reach = 0.98 * task.budget(task.metric).available;
            let parts = source::with_lines_apart(&plain, task.source);
            let outcome = Outline::all(task, &parts, reach).try_for_each(|outline| {
                outline
                    .runs_between_corners(self.curve, task.options.corner_angle.is_some())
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
