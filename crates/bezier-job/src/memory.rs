//! How much memory a step may take, so that it is refused before the system would abort it. The figures
//! are bytes of address space, and lie a little above the largest that were measured.

use bernstein_core::internal::Spans;
use bernstein_core::with_lanes;
use bezier_io::{Curve, Form, Format, Parametric, Record};

use crate::fitter::Fitter;

/// A segment's range and bookkeeping, in lists that double, or as text.
const SEGMENT: usize = 200;

/// The memory for one curve. A fit's own is given back before its result is written.
#[derive(Clone, Copy, Default)]
pub(crate) struct Demand {
    /// Whatever the result.
    pub(crate) fixed: usize,
    /// For each segment that a tolerance calls for, while it is fitted and while it is written.
    fitting: usize,
    writing: usize,
    /// For its id and its layer as text.
    names: usize,
}

impl Demand {
    pub(crate) fn of(record: &Record, fitter: Option<&Fitter>, format: Format) -> Self {
        let names = record.id().into_iter().chain(record.layer()).map(str::len);
        // XML may take six bytes for one, in a list that doubles and is copied.
        let names = names.sum::<usize>() * if format == Format::Svg { 20 } else { 2 };
        let Ok(curve) = record.curve() else {
            return Self::default();
        };
        let written = |points: usize| points * point_as_text(curve, format);
        let only = |fixed: usize| Self {
            fixed: fixed + names,
            names,
            ..Self::default()
        };
        let Some(fitter) = fitter else {
            return only(match curve {
                Curve::Nurbs(spline) if !format.is_planar() => written(spline.points().len()),
                _ => SEGMENT * spans(curve) + written(points_as_beziers(curve)),
            });
        };
        let form = fitter.form;
        let options = &fitter.options;
        let may_stay_low = form == Form::Beziers
            && !(options.simplify() || options.exact_degree() || format == Format::Dxf)
            && curve.is_polynomial();
        let points = match form {
            Form::Arcs => 3,
            _ if may_stay_low => 1 + options.degree().min(curve.degree()),
            _ => 1 + options.degree(),
        };
        let point = point_size(curve);
        let fitting = SEGMENT + 32 * points * curve.dimension();
        let writing = SEGMENT + written(points);
        if !options.has_tolerance() {
            let to_fit = to_measure(curve) + spans(curve) * (fitting + 2 * points * point);
            return only(to_fit.max(spans(curve) * writing));
        }
        // The strategy for splines holds the samples of a whole run.
        let samples = usize::from(fitter.fits_splines) * points * (256 + 40 * point);
        let outline = usize::from(options.simplify()) * (1000 + 4 * point);
        Self {
            fitting: fitting + samples,
            writing,
            ..only(to_measure(curve) + spans(curve) * (outline + samples / 8))
        }
    }

    /// With a result of so many segments.
    pub(crate) fn with(self, segments: usize) -> usize {
        let to_fit = self
            .fitting
            .saturating_mul(segments)
            .saturating_add(self.fixed);
        to_fit.max(self.written(segments))
    }

    pub(crate) fn written(self, segments: usize) -> usize {
        self.writing
            .saturating_mul(segments)
            .saturating_add(self.names)
    }

    /// How many segments this much memory has room for, if any.
    pub(crate) fn room_in(self, memory: usize) -> Option<usize> {
        let to_fit = memory.checked_sub(self.fixed)?.checked_div(self.fitting)?;
        Some(to_fit.min((memory - self.names).checked_div(self.writing)?))
    }
}

/// A number takes up to 25 bytes in a list that doubles. CAD formats add a z, a weight and a knot.
fn point_as_text(curve: &Curve, format: Format) -> usize {
    match format {
        Format::Dxf | Format::Step | Format::Iges => 288,
        _ => 64 * curve.dimension(),
    }
}

/// Roughly how many segments the tolerance calls for. Halving a segment of degree m divides its error by
/// 2^(m + 1).
pub(crate) fn expected_segments(record: &Record, fitter: &Fitter) -> Option<usize> {
    let curve = record.curve().ok()?;
    let ratio = curve.extent() / fitter.tolerance_of(record)?;
    let per_span = ratio.powf(1.0 / (fitter.options.degree() + 1) as f64);
    Some((spans(curve) as f64 * per_span.max(1.0)) as usize)
}

/// At least the number of a curve's spans.
pub(crate) fn spans(curve: &Curve) -> usize {
    match curve {
        Curve::Nurbs(spline) => spline.points().len() - spline.degree(),
        Curve::Path(path) => path.segments().len(),
        _ => 1,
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
fn to_measure(curve: &Curve) -> usize {
    500 * spans(curve) + 3 * points_as_beziers(curve) * point_size(curve)
}

fn as_path(curve: &Curve) -> usize {
    2 * (48 * spans(curve) + points_as_beziers(curve) * 8 * (curve.dimension() + 1))
}

fn curves(records: &[Record]) -> impl Iterator<Item = &Curve> {
    records.iter().filter_map(|record| record.curve().ok())
}

/// Each thread holds one pair of the curves at a time.
pub(crate) fn to_compare(a: &[Record], b: &[Record]) -> usize {
    let largest = curves(a)
        .chain(curves(b))
        .map(to_measure)
        .max()
        .unwrap_or(0);
    2 * rayon::current_num_threads().min(a.len()) * largest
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

/// Scaling, projecting and laying flat each make a copy of one curve at a time. Small batches add up if they
/// are gathered, so they ask for some memory too.
pub(crate) fn to_take(records: &[Record]) -> usize {
    let coordinates = curves(records).map(|curve| curve.control_coordinates().len());
    32 * coordinates.max().unwrap_or(0) + (2 << 20)
}
