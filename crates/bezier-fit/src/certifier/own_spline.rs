//! A source that is a B-spline already needs no proof but that of its rounding.

use bernstein_core::internal::{Spans, distance, largest_magnitude};
use bernstein_core::{CurveError, Nurbs, Parametric};

use crate::task::Task;
use crate::{delivery, source};

/// A source that is a polynomial spline within the degree, as it is delivered.
pub(crate) struct OwnSpline {
    pub(super) spline: Nurbs,
    pub(super) bound: f64,
}

impl OwnSpline {
    /// `None` if the source is no such spline, or would have to be elevated, which a fit does more smoothly.
    pub(crate) fn of<const N: usize>(task: &Task<'_, N>) -> Result<Option<Self>, CurveError> {
        let Task {
            curve,
            options,
            spared,
            ..
        } = *task;
        let dimension = curve.dimension();
        let stored = curve.as_nurbs().filter(|spline| {
            (1..=options.degree).contains(&spline.degree()) && source::is_kept(curve, options)
        });
        let mut is_elevated = false;
        let exact = match stored {
            Some(spline) => spline,
            None => {
                let Some(spans) = source::kept_spans(curve, options)? else {
                    return Ok(None);
                };
                let lower = 1..spans.degree();
                is_elevated = spans.segments().any(|span| lower.contains(&span.degree()));
                &spans.to_nurbs(1)?
            }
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
        if is_elevated {
            let magnitude =
                (dimension as f64).sqrt() * largest_magnitude(curve.control_coordinates());
            bound += (3 * exact.degree()) as f64 * f64::EPSILON * magnitude;
        }
        let spline = Nurbs::from_flat(exact.degree(), exact.knots(), dimension, coordinates, None)?;
        Ok(Some(Self { spline, bound }))
    }

    /// In coordinate units.
    pub(crate) fn bound(&self) -> f64 {
        self.bound
    }

    /// How many control points it has.
    pub(crate) fn points(&self) -> usize {
        self.spline.points().len()
    }
}
