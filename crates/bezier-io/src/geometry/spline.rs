use std::iter::repeat_n;
use std::ops::Range;

use bernstein_core::{Curve, Nurbs, Parametric, Path, PathBuilder, Segment};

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

/// One spline, of degree 1 or more, on the same parameters. Lower segments are elevated; an inner
/// knot repeats `degree` times, and once more at a gap.
pub(crate) fn to_nurbs(path: &Path) -> Result<Nurbs, IoError> {
    let (degree, dimension) = (path.degree().max(1), path.dimension());
    let (mut knots, mut coordinates, mut weights) =
        (Vec::new(), Vec::<f64>::new(), Vec::<f64>::new());
    for segment in path.segments() {
        let (points, own_weights) = elevated(&segment, degree)?;
        let joined =
            weights.last() == own_weights.first() && coordinates.ends_with(&points[..dimension]);
        let shared = usize::from(joined);
        knots.extend(repeat_n(segment.range().start, degree + 1 - shared));
        coordinates.extend_from_slice(&points[shared * dimension..]);
        weights.extend_from_slice(&own_weights[shared..]);
    }
    knots.extend(repeat_n(path.domain().end, degree + 1));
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
    }
    Ok((points, vec![1.0; degree + 1]))
}

/// The part of a spline over `range`. An end that lies outside the domain, or as near to the
/// domain's end as a printed number may, is not trimmed.
pub(crate) fn trim(spline: Nurbs, range: Range<f64>) -> Result<Curve, IoError> {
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
        return Ok(spline.into());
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
