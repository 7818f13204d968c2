//! Lines for a Bézier curve, one at a time.

use bernstein_core::internal::RawSpan;

use crate::certifier::Sink;
use crate::source::is_cubic;
use crate::strategy::cubic::with_lines;
use crate::{Bezier, FitError, Options, fit};

/// Calls `line_to` with the parameter and the point at which each line ends, and returns a proven
/// bound on the lines' Fréchet distance from the Bézier curve with these control `points`.
///
/// The first line starts at the first point, and the last ends at the last. They are the lines that
/// [`fit`] gives at degree 1. For a quadratic or a cubic in two or three dimensions nothing is
/// allocated, unless it is a single point or the tolerance is under about 10⁻⁸ of its size or
/// 10⁻¹³ of its coordinates.
///
/// ```
/// let cubic = [[0.0, 0.0], [0.0, 55.0], [45.0, 100.0], [100.0, 100.0]];
/// let mut polyline = vec![cubic[0]];
/// let bound = bezier_fit::flatten(&cubic, 0.25, |_, point| polyline.push(point))?;
/// assert_eq!(polyline.len(), 13);
/// assert!(bound <= 0.25);
/// # Ok::<(), bezier_fit::FitError>(())
/// ```
///
/// # Errors
///
/// As for [`Bezier::new`] and [`fit`].
#[inline]
pub fn flatten<const D: usize>(
    points: &[[f64; D]],
    tolerance: f64,
    line_to: impl FnMut(f64, [f64; D]),
) -> Result<f64, FitError> {
    let span = RawSpan::unit_bezier(points);
    let mut sink = Callback {
        line_to,
        reached: 0.0,
    };
    if const { D == 2 || D == 3 }
        && is_cubic(&span)
        && tolerance < f64::INFINITY
        && let Some(bound) = with_lines(&span, tolerance, &mut sink)
    {
        return Ok(bound);
    }
    // A chord that is short enough always passes, so the strategy declines at the start or not at all.
    if sink.reached > 0.0 {
        return Err(FitError::Infeasible { t: sink.reached });
    }
    by_fitting(points, tolerance, &mut sink.line_to)
}

#[cold]
fn by_fitting<const D: usize>(
    points: &[[f64; D]],
    tolerance: f64,
    line_to: &mut dyn FnMut(f64, [f64; D]),
) -> Result<f64, FitError> {
    let lines = fit(
        &Bezier::new(points)?,
        &Options::new(1).with_tolerance(tolerance),
    )?;
    for line in lines.path().segments() {
        let end = line.coordinates().as_chunks().0[line.degree()];
        line_to(line.range().end, end);
    }
    Ok(lines.error_bound())
}

struct Callback<F> {
    line_to: F,
    reached: f64,
}

impl<const D: usize, F: FnMut(f64, [f64; D])> Sink<D> for Callback<F> {
    fn start(&mut self, _: f64, _: [f64; D]) {}

    #[inline(always)]
    fn extend(&mut self, ends: &[f64], points: &[[f64; D]], count: usize) {
        for (&t, &point) in ends.iter().zip(points).take(count) {
            (self.line_to)(t, point);
            self.reached = t;
        }
    }
}
