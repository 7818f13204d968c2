//! How much memory a step may take, so that it is refused before the system would abort it. The figures
//! are bytes of address space, and lie a little above the largest that were measured.

use bernstein_core::internal::Spans;
use bernstein_core::with_lanes;
use bezier_fit::{Continuity, Options};
use bezier_io::{Curve, Form, Format, Parametric, Record};

use crate::slices::spans;

/// A coordinate as a number and as text, in lists that double.
const WRITTEN_COORDINATE: usize = 96;
/// A segment's range and bookkeeping, also as text.
const SEGMENT: usize = 200;

/// What one curve takes while it is fitted and written.
#[derive(Clone, Copy, Default)]
pub(crate) struct Demand {
    /// Whatever the result.
    pub(crate) fixed: usize,
    /// For each segment that a tolerance calls for, while it is fitted and once it is.
    pub(crate) fitting: usize,
    pub(crate) result: usize,
}

impl Demand {
    pub(crate) fn of(record: &Record, fit: Option<(Form, &Options)>, format: Format) -> Self {
        let Ok(curve) = record.curve() else {
            return Self::default();
        };
        let written = |points: usize| points * curve.dimension().max(3) * WRITTEN_COORDINATE;
        let Some((form, options)) = fit else {
            let fixed = match curve {
                Curve::Nurbs(spline) if !format.is_planar() => written(spline.points().len()),
                _ => SEGMENT * spans(curve) + written(points_as_beziers(curve)),
            };
            return Self {
                fixed,
                ..Self::default()
            };
        };
        let points = options.degree() + 1;
        let point = point_size(curve);
        let result = SEGMENT + written(points);
        if options
            .tolerance()
            .or(options.relative_tolerance())
            .is_none()
        {
            return Self {
                fixed: to_measure(curve) + spans(curve) * (result + 3 * points * point),
                ..Self::default()
            };
        }
        // The strategy for splines holds the samples of a whole run. It also serves Béziers whose degree is
        // too low for the derivatives at their ends.
        let is_spline = form == Form::Spline
            || [options.continuity(), options.start(), options.end()]
                .iter()
                .any(|kind| matches!(kind, Some(Continuity::C(order)) if *order >= points / 2));
        let samples = usize::from(is_spline) * points * (256 + 40 * point);
        let outline = usize::from(options.simplify()) * (1200 + 4 * point);
        Self {
            fixed: to_measure(curve) + spans(curve) * (outline + samples / 4),
            fitting: result + samples,
            result,
        }
    }
}

/// A point as a fit holds it.
fn point_size(curve: &Curve) -> usize {
    size_of::<f64>() * with_lanes!(curve.dimension(), N => N)
}

fn points_as_beziers(curve: &Curve) -> usize {
    match curve {
        Curve::Nurbs(spline) => spans(curve) * (spline.degree() + 1),
        _ => curve.control_coordinates().len() / curve.dimension() + spans(curve),
    }
}

/// For a curve as the source of a fit, or as one side of a distance.
pub(crate) fn to_measure(curve: &Curve) -> usize {
    500 * spans(curve) + 3 * points_as_beziers(curve) * point_size(curve)
}

fn as_path(curve: &Curve) -> usize {
    2 * (48 * spans(curve) + points_as_beziers(curve) * 8 * (curve.dimension() + 1))
}

fn curves(records: &[Record]) -> impl Iterator<Item = &Curve> {
    records.iter().filter_map(|record| record.curve().ok())
}

/// Each curve is in several trees, and is held as a member and in its contour.
pub(crate) fn to_join(records: &[Record]) -> usize {
    curves(records).map(|curve| 800 + 2 * as_path(curve)).sum()
}

pub(crate) fn to_order(records: &[Record]) -> usize {
    let largest = curves(records).map(as_path).max().unwrap_or(0);
    records.len() * (256 + size_of::<Record>())
        + largest * rayon::current_num_threads().min(records.len())
}

/// Scaling, projecting and laying flat each make a copy of one curve at a time.
pub(crate) fn to_move(records: &[Record]) -> usize {
    let coordinates = curves(records).map(|curve| curve.control_coordinates().len());
    32 * coordinates.max().unwrap_or(0)
}
