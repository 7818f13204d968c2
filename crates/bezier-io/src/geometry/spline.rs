use std::borrow::Cow;
use std::ops::Range;

use bernstein_core::internal::{Spans, distance, largest_magnitude};
use bernstein_core::{Curve, Nurbs, Parametric, Path, PathBuilder};

use super::NOISE;
use crate::{Format, IoError};

/// The weights, unless they cancel.
pub(crate) fn unequal(weights: Vec<f64>, points: usize) -> Option<Vec<f64>> {
    let cancel =
        weights.len() == points && weights.iter().all(|&w| w == weights[0] && w.is_normal());
    (!weights.is_empty() && !cancel).then_some(weights)
}

pub(crate) fn reversed(curve: &Curve) -> Result<Curve, IoError> {
    Ok(curve.to_path()?.reversed()?.into())
}

/// Curves in space one after another; segment i covers i to i + 1. Ends that differ by rounding
/// alone are made equal, and wider gaps stay.
pub(crate) fn chain(curves: &[Curve]) -> Result<Curve, IoError> {
    let mut builder = PathBuilder::new(3);
    let mut start = 0.0;
    for curve in curves {
        let noise = NOISE * largest_magnitude(curve.control_coordinates());
        for segment in curve.to_path()?.segments() {
            let mut coordinates = segment.coordinates().to_vec();
            if let Some(joint) = builder.end_point()
                && (0..3).all(|axis| (joint[axis] - coordinates[axis]).abs() <= noise)
            {
                coordinates[..3].copy_from_slice(joint);
            }
            builder.push(start..start + 1.0, &coordinates, segment.weights())?;
            start += 1.0;
        }
    }
    Ok(builder.build()?.into())
}

/// The part of a spline over `range`. An end that lies outside the domain, or as near to the
/// domain's end as a printed number may, is not trimmed.
pub(crate) fn trim(spline: &Curve, range: Range<f64>) -> Result<Curve, IoError> {
    let domain = spline.domain();
    let slack = 1e-9 * (domain.end - domain.start);
    let start = if range.start > domain.start + slack {
        range.start
    } else {
        domain.start
    };
    let end = if range.end < domain.end - slack {
        range.end
    } else {
        domain.end
    };
    if (start..end) == domain {
        return Ok(spline.clone());
    }
    if start >= end {
        return Err(IoError::malformed(format!(
            "the range {start} to {end} holds no part of the curve; give one within {} to {}",
            domain.start, domain.end
        )));
    }
    Ok(spline.to_path()?.trim(start..end)?.into())
}

/// Whether some segment does not start exactly where the one before it ends.
pub(crate) fn has_gaps(path: &Path) -> bool {
    let mut joints = path.segments().zip(path.segments().skip(1));
    joints.any(|(before, after)| before.ends()[1] != after.ends()[0])
}

/// The clamped parts between the knots that repeat more often than the degree, as they do at a gap.
pub(crate) fn between_gaps(spline: &Nurbs) -> Result<Vec<Nurbs>, IoError> {
    let starts = spline
        .raw_spans()
        .filter(|span| !span.joined)
        .map(|span| span.start);
    let cuts: Vec<f64> = starts.chain([spline.domain().end]).collect();
    cuts.array_windows()
        .map(|&[start, end]| Ok(spline.trim(start..end)?))
        .collect()
}

/// The note on a curve that has several such parts.
pub(crate) const SPLIT_AT_GAPS: &str =
    "split where a knot repeats more often than the degree, as at a gap";

/// The distance between a curve's first and last control point, if only rounding parts them and the
/// curve is larger than that.
pub(crate) fn closing_gap(curve: &impl Parametric) -> Option<f64> {
    let coordinates = curve.control_coordinates();
    let last = &coordinates[coordinates.len() - curve.dimension()..];
    let gap = distance(&coordinates[..last.len()], last);
    let noise = 2.0 * NOISE * largest_magnitude(coordinates);
    (gap <= noise && curve.extent() > noise).then_some(gap)
}

/// Fails unless a CAD format can hold the spline.
pub(crate) fn check_for_cad(spline: &Nurbs, format: Format) -> Result<(), IoError> {
    check_dimension(spline.dimension(), format)?;
    if spline
        .weights()
        .is_some_and(|weights| weights.iter().any(|&w| w <= 0.0))
    {
        return Err(IoError::Unsupported(format!(
            "{format} needs positive weights; reduce the curve to a polynomial first"
        )));
    }
    Ok(())
}

pub(crate) fn check_dimension(dimension: usize, format: Format) -> Result<(), IoError> {
    match dimension {
        2 | 3 => Ok(()),
        _ => Err(IoError::Unsupported(format!(
            "{format} holds curves in 2 or 3 dimensions, not {dimension}; write JSON instead"
        ))),
    }
}

/// A curve's Bézier segments, without a copy if it has them.
pub(crate) fn as_path(curve: &Curve) -> Result<Cow<'_, Path>, IoError> {
    Ok(match curve {
        Curve::Path(path) => Cow::Borrowed(path),
        _ => Cow::Owned(curve.to_path()?),
    })
}
