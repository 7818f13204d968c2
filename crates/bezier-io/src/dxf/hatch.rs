//! The boundary loops of a `HATCH`.
//!
//! Group codes repeat here with other meanings, so the tags are read in order.

use bernstein_core::{Curve, Nurbs};

use super::entities::{object_frame, sweep, through};
use super::fit_points::{Spacing, interpolate};
use super::spline;
use super::tags::{Tag, number_or};
use crate::IoError;
use crate::geometry::{Affine, Outline, Point, chain, sin_cos_degrees};

/// A curve for each loop, or one error if there is none.
pub(super) fn boundaries(tags: &[Tag<'_>]) -> Vec<Result<Curve, IoError>> {
    // The loops lie between their count and the hatch's style; each starts with its type.
    let mut parts = tags.splitn(2, |tag| tag.code == 91);
    let head = parts.next().unwrap_or_default();
    let rest = parts.next().unwrap_or_default();
    let ends_loops = |tag: &Tag<'_>| matches!(tag.code, 75 | 76 | 98 | 1001);
    let loops = rest.split(ends_loops).next().unwrap_or_default();
    let read = |tags: &[Tag<'_>]| {
        let elevation = Affine::translation([0.0, 0.0, number_or(head, 30, 0.0)?]);
        let plane = object_frame(head)?.after(&elevation);
        let is_polyline = tags[0].number()? as u32 & 2 != 0;
        let flat = if is_polyline {
            polyline(tags)?
        } else {
            edges(tags)?
        };
        plane.transform(&flat)
    };
    let mut curves: Vec<_> = starting_with(92, loops).map(read).collect();
    if curves.is_empty() {
        curves.push(Err(IoError::malformed(
            "the hatch has no boundary; remove it",
        )));
    }
    curves
}

/// The runs of tags that each start with `code`.
fn starting_with<'t, 'a>(code: u16, tags: &'t [Tag<'a>]) -> impl Iterator<Item = &'t [Tag<'a>]> {
    tags.chunk_by(move |_, next| next.code != code)
        .filter(move |run| run[0].code == code)
}

fn flat_point(tags: &[Tag<'_>], code: u16) -> Result<Point, IoError> {
    Ok([
        number_or(tags, code, 0.0)?,
        number_or(tags, code + 10, 0.0)?,
        0.0,
    ])
}

/// A hatch closes its loop, whatever the loop's own flag says.
fn polyline(tags: &[Tag<'_>]) -> Result<Curve, IoError> {
    let vertex = |tags: &[Tag<'_>]| Ok((flat_point(tags, 10)?, number_or(tags, 42, 0.0)?));
    let vertices: Result<_, IoError> = starting_with(10, tags).map(vertex).collect();
    through(vertices?, true, &Affine::IDENTITY)
}

fn edges(tags: &[Tag<'_>]) -> Result<Curve, IoError> {
    let edge = |tags: &[Tag<'_>]| match tags[0].number()? {
        1.0 => super::entities::line(tags),
        2.0 => {
            let radius = number_or(tags, 40, 0.0)?.abs();
            arc(tags, [radius, 0.0, 0.0], 1.0)
        }
        3.0 => arc(tags, flat_point(tags, 11)?, number_or(tags, 40, 1.0)?),
        4.0 => spline(tags).map(Curve::from),
        other => Err(IoError::malformed(format!(
            "the hatch has an edge of the unknown type {other}; export the file again"
        ))),
    };
    let curves: Result<Vec<_>, _> = starting_with(72, tags).map(edge).collect();
    chain(&curves?)
}

/// The angles are true ones, also on an ellipse, and are measured in the edge's own direction.
fn arc(tags: &[Tag<'_>], major: Point, ratio: f64) -> Result<Curve, IoError> {
    let is_clockwise = number_or(tags, 73, 1.0)? == 0.0;
    let across = if is_clockwise { -ratio } else { ratio };
    let ellipse = Affine {
        axes: [
            major,
            [-major[1] * across, major[0] * across, 0.0],
            [0.0, 0.0, 1.0],
        ],
        origin: flat_point(tags, 10)?,
    };
    let parameter = |angle: f64| {
        let (sin, cos) = sin_cos_degrees(angle);
        if ratio == 1.0 {
            angle
        } else {
            sin.atan2(cos * ratio.abs()).to_degrees()
        }
    };
    let start = number_or(tags, 50, 0.0)?;
    let end = number_or(tags, 51, 360.0)?;
    let turn = match sweep(start, end) {
        360.0 => 360.0,
        _ => (parameter(end) - parameter(start)).rem_euclid(360.0),
    };
    Outline::unit_arc(3, &ellipse, parameter(start), turn)
}

fn spline(tags: &[Tag<'_>]) -> Result<Nurbs, IoError> {
    let numbers = |code| -> Result<Vec<f64>, IoError> {
        let values = tags.iter().filter(|tag| tag.code == code);
        values.map(Tag::number).collect()
    };
    let points = |code| -> Result<Vec<Point>, IoError> {
        let runs = starting_with(code, tags);
        runs.map(|run| flat_point(run, code)).collect()
    };
    let closed = number_or(tags, 74, 0.0)? != 0.0;
    let control_points = points(10)?;
    if control_points.is_empty() {
        let tangents = [flat_point(tags, 12)?, flat_point(tags, 13)?];
        return interpolate(points(11)?, tangents, closed, Spacing::Chord);
    }
    let polygon = spline::Polygon {
        degree: Some(number_or(tags, 94, 0.0)? as usize).filter(|&degree| degree > 0),
        knots: numbers(40)?,
        points: control_points,
        weights: numbers(42)?,
        closed,
    };
    polygon.into_spline(false)
}
