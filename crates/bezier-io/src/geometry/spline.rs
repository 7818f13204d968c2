use std::iter::repeat_n;
use std::ops::Range;

use bernstein_core::internal::{Spans, largest_magnitude};
use bernstein_core::{Curve, Nurbs, Parametric, PathBuilder, Segment};

use crate::IoError;

/// The weights, unless they cancel.
pub(crate) fn unequal(weights: Vec<f64>, points: usize) -> Option<Vec<f64>> {
    let cancel =
        weights.len() == points && weights.iter().all(|&w| w == weights[0] && w.is_normal());
    (!weights.is_empty() && !cancel).then_some(weights)
}

/// Knots 0, 1, 2, … with clamped ends, for more points than the degree.
pub(crate) fn clamped_uniform_knots(points: usize, degree: usize) -> Vec<f64> {
    (0..=points + degree)
        .map(|i| (i.clamp(degree, points) - degree) as f64)
        .collect()
}

/// Consecutive segments as one spline of `degree`, on the same parameters. Lower segments are
/// elevated; an inner knot repeats `degree` times, and once more at a gap.
pub(crate) fn to_nurbs<'a>(
    segments: impl Iterator<Item = Segment<'a>>,
    dimension: usize,
    degree: usize,
) -> Result<Nurbs, IoError> {
    let mut end = 0.0;
    let (mut knots, mut coordinates, mut weights) =
        (Vec::new(), Vec::<f64>::new(), Vec::<f64>::new());
    for segment in segments {
        end = segment.range().end;
        let (points, own_weights) = elevated(&segment, degree)?;
        let joined =
            weights.last() == own_weights.first() && coordinates.ends_with(&points[..dimension]);
        let shared = usize::from(joined);
        knots.extend(repeat_n(segment.range().start, degree + 1 - shared));
        coordinates.extend_from_slice(&points[shared * dimension..]);
        weights.extend_from_slice(&own_weights[shared..]);
    }
    knots.extend(repeat_n(end, degree + 1));
    let weights = unequal(weights, coordinates.len() / dimension);
    Ok(Nurbs::from_flat(
        degree,
        knots,
        dimension,
        coordinates,
        weights,
    )?)
}

fn elevated(segment: &Segment<'_>, degree: usize) -> Result<(Vec<f64>, Vec<f64>), IoError> {
    let by = degree - segment.degree();
    if segment.weights().is_some() {
        let raised = segment.to_rational().elevate(by)?;
        return Ok((raised.coordinates().to_vec(), raised.weights().to_vec()));
    }
    let mut points = segment.coordinates().to_vec();
    if by > 0
        && let Some(bezier) = segment.to_bezier()
    {
        points = bezier.elevate(by)?.coordinates().to_vec();
        // A constant coordinate stays constant, so that a flat curve stays flat.
        let dimension = bezier.dimension();
        for (axis, &first) in segment.coordinates()[..dimension].iter().enumerate() {
            if segment.points().all(|point| point[axis] == first) {
                let values = points[axis..].iter_mut().step_by(dimension);
                values.for_each(|x| *x = first);
            }
        }
    }
    Ok((points, vec![1.0; degree + 1]))
}

/// The same points in the opposite order, on the negated parameters moved back onto the domain.
pub(crate) fn reversed(curve: &Curve) -> Result<Curve, IoError> {
    let path = curve.to_path()?;
    let domain = path.domain();
    let mut builder = PathBuilder::new(path.dimension());
    let mut start = domain.start;
    for segment in path.segments().rev() {
        let end = (domain.start + (domain.end - segment.range().start)).max(start.next_up());
        let coordinates: Vec<f64> = segment.points().rev().flatten().copied().collect();
        let weights: Option<Vec<f64>> = segment
            .weights()
            .map(|weights| weights.iter().rev().copied().collect());
        builder.push(start..end, &coordinates, weights.as_deref())?;
        start = end;
    }
    Ok(builder.build()?.into())
}

/// Curves in space one after another; segment i covers i to i + 1. Ends that differ by rounding
/// alone are made equal, and wider gaps stay.
pub(crate) fn chain(curves: &[Curve]) -> Result<Curve, IoError> {
    let mut builder = PathBuilder::new(3);
    let mut start = 0.0;
    for curve in curves {
        let noise = 1e-13 * largest_magnitude(curve.control_coordinates());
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
    let mut builder = PathBuilder::new(spline.dimension());
    for segment in spline.to_path()?.segments() {
        let span = segment.range();
        let kept = span.start.max(start)..span.end.min(end);
        let share = |t: f64| (t - span.start) / (span.end - span.start);
        let part = share(kept.start)..share(kept.end);
        if part.is_empty() {
            continue;
        }
        match segment.to_bezier() {
            _ if kept == span => builder.push(kept, segment.coordinates(), segment.weights())?,
            Some(bezier) => builder.push(kept, bezier.subsegment(part)?.coordinates(), None)?,
            None => {
                let piece = segment.to_rational().subsegment(part)?;
                builder.push(kept, piece.coordinates(), Some(piece.weights()))?;
            }
        }
    }
    let empty = |_| {
        IoError::malformed(format!(
            "the range {start} to {end} holds no part of the curve; give one within {} to {}",
            domain.start, domain.end
        ))
    };
    Ok(builder.build().map_err(empty)?.into())
}
