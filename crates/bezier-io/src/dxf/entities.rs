//! Lines, arcs, ellipses and polylines as exact curves in world coordinates.

use bernstein_core::Curve;

use super::tags::{Tag, before_parts, flags, number_or, own, point};
use crate::IoError;
use crate::geometry::{Affine, Outline, Point, cross};

/// The entity's own coordinate system.
pub(super) fn object_frame(tags: &[Tag<'_>]) -> Result<Affine, IoError> {
    Ok(Affine::object_frame(point(tags, 210)?))
}

pub(super) fn line(tags: &[Tag<'_>]) -> Result<Curve, IoError> {
    Outline::line(point(tags, 10)?, point(tags, 11)?)
}

/// An `ARC`, or a `CIRCLE`, which has no angles, whose plane is placed by `frame`.
pub(super) fn arc(tags: &[Tag<'_>], frame: &Affine) -> Result<Curve, IoError> {
    let radius = number_or(tags, 40, 0.0)?.abs();
    let circle = Affine {
        origin: point(tags, 10)?,
        ..Affine::scaling([radius; 3])
    };
    let start = number_or(tags, 50, 0.0)?;
    let end = number_or(tags, 51, 360.0)?;
    Outline::unit_arc(3, &frame.after(&circle), start, sweep(start, end))
}

pub(super) fn ellipse(tags: &[Tag<'_>]) -> Result<Curve, IoError> {
    let major = point(tags, 11)?;
    let normal = object_frame(tags)?.axes[2];
    let ratio = number_or(tags, 40, 1.0)?;
    let minor = cross(normal, major).map(|x| x * ratio);
    let start = number_or(tags, 41, 0.0)?.to_degrees();
    let end = number_or(tags, 42, std::f64::consts::TAU)?.to_degrees();
    let sweep = if start == end {
        360.0
    } else {
        sweep(start, end)
    };
    Outline::unit_arc(
        3,
        &Affine {
            axes: [major, minor, normal],
            origin: point(tags, 10)?,
        },
        start,
        sweep,
    )
}

/// Counterclockwise from `start` to `end`. Angles a turn apart make a full turn, also when 2π was
/// printed with only five decimals; equal angles make none.
pub(super) fn sweep(start: f64, end: f64) -> f64 {
    let span = end - start;
    if (span - 360.0).abs() < 1e-3 || span != 0.0 && span % 360.0 == 0.0 {
        360.0
    } else {
        span.rem_euclid(360.0)
    }
}

/// An `LWPOLYLINE` whose plane is placed by `frame`.
pub(super) fn light_polyline(tags: &[Tag<'_>], frame: &Affine) -> Result<Curve, IoError> {
    let elevation = number_or(tags, 38, 0.0)?;
    let mut vertices: Vec<(Point, f64)> = Vec::new();
    for tag in own(tags) {
        match (tag.code, vertices.last_mut()) {
            (10, _) => vertices.push(([tag.number()?, 0.0, elevation], 0.0)),
            (20, Some((point, _))) => point[1] = tag.number()?,
            (42, Some((_, bulge))) => *bulge = tag.number()?,
            _ => {}
        }
    }
    through(vertices, flags(tags)? & 1 != 0, frame)
}

/// Whether a `POLYLINE` is a surface.
pub(super) fn is_mesh(tags: &[Tag<'_>]) -> bool {
    flags(tags).is_ok_and(|flags| flags & (16 | 64) != 0)
}

/// The flag of a `POLYLINE` that has no plane of its own.
pub(super) const SPATIAL: u16 = 8;

/// What places the coordinates of a `POLYLINE`.
pub(super) fn polyline_frame(tags: &[Tag<'_>]) -> Result<Affine, IoError> {
    let head = before_parts(tags);
    match flags(head)? & SPATIAL {
        0 => object_frame(head),
        _ => Ok(Affine::IDENTITY),
    }
}

/// A `POLYLINE` placed by `frame`. Its tags are followed by those of its `VERTEX` entities.
pub(super) fn polyline(tags: &[Tag<'_>], frame: &Affine) -> Result<Curve, IoError> {
    const SPLINE_FRAME: u16 = 16;
    let mut parts = tags.split(|tag| tag.code == 0);
    let head = parts.next().unwrap_or_default();
    let kind = flags(head)?;
    // Without an elevation, the first vertex gives the plane's height.
    let mut height = Some(number_or(head, 30, 0.0)?).filter(|&elevation| elevation != 0.0);
    let mut vertices = Vec::new();
    for vertex in parts {
        let [x, y, z] = point(vertex, 10)?;
        match (flags(vertex)? & SPLINE_FRAME, kind & SPATIAL) {
            (0, 0) => {
                let height = *height.get_or_insert(z);
                vertices.push(([x, y, height], number_or(vertex, 42, 0.0)?));
            }
            (0, _) => vertices.push(([x, y, z], 0.0)),
            _ => {}
        }
    }
    through(vertices, kind & 1 != 0, frame)
}

/// Lines and arcs through vertices, each with the bulge of the piece after it.
pub(super) fn through(
    mut vertices: Vec<(Point, f64)>,
    closed: bool,
    frame: &Affine,
) -> Result<Curve, IoError> {
    let &first = vertices
        .first()
        .ok_or_else(|| IoError::malformed("the polyline has no vertices; remove it"))?;
    vertices.extend(closed.then_some(first));
    let mut outline = Outline::new(3, frame, first.0);
    for pair in vertices.windows(2).filter(|pair| pair[0].0 != pair[1].0) {
        match pair[0].1 {
            0.0 => outline.curve_to(&[pair[1].0]),
            bulge => outline.arc_to(pair[1].0, bulge, &|[x, y]| [y, -x]),
        }
    }
    if outline.is_empty() {
        outline.curve_to(&[first.0]);
    }
    outline.finish()
}
