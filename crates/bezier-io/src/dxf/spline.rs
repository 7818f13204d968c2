//! The `SPLINE` entity.

use bernstein_core::Nurbs;

use super::fit_points::interpolate;
use super::tags::{Tag, own};
use crate::geometry::{Point, clamped_uniform_knots, unequal};
use crate::{IoError, text};

pub(super) const CLOSED: u16 = 1;
const PERIODIC: u16 = 2;
const RATIONAL: u16 = 4;
pub(super) const PLANAR: u16 = 8;

/// Whether a tag describes the spline's shape, and so goes when the shape is replaced.
pub(super) fn is_shape(tag: &Tag<'_>) -> bool {
    matches!(tag.code, 10..=13 | 20..=23 | 30..=33 | 40..=42 | 70..=74)
}

/// Counts are ignored, and flags only settle what the knots leave open. With `as_marked`, equal
/// weights stay if a reader of the file would take the spline for a rational one.
pub(super) fn read(tags: &[Tag<'_>], as_marked: bool) -> Result<Nurbs, IoError> {
    let (mut knots, mut weights) = (Vec::new(), Vec::new());
    let mut lists: [Vec<Point>; 4] = Default::default();
    let (mut flags, mut degree) = (0, None);
    for tag in own(tags).filter(|tag| is_shape(tag)) {
        let (list, axis) = (usize::from(tag.code % 10), usize::from(tag.code / 10));
        match tag.code {
            10..=13 => lists[list].push([tag.number()?, 0.0, 0.0]),
            20..=33 if let Some(point) = lists[list].last_mut() => {
                point[axis - 1] = tag.number()?
            }
            40 => knots.push(tag.number()?),
            41 => weights.push(tag.number()?),
            70 => flags = tag.number()? as u16,
            71 => degree = text::whole(tag.number()?).filter(|&degree| degree > 0),
            _ => {}
        }
    }
    let [mut points, fit_points, start, end] = lists;
    let closed = flags & (CLOSED | PERIODIC) != 0;
    if points.is_empty() {
        return interpolate(
            fit_points,
            [start, end].map(|tangent| tangent.first().copied().unwrap_or_default()),
            closed,
        );
    }
    let count = points.len();
    let degree = degree
        .or(knots
            .len()
            .checked_sub(count + 1)
            .filter(|&degree| degree > 0))
        .unwrap_or(3.min(count - 1));
    if degree <= count {
        let wrapped = complete_knots(&mut knots, count, degree, closed);
        points.extend_from_within(..wrapped);
        if weights.len() == count {
            weights.extend_from_within(..wrapped);
        }
    }
    let marked = as_marked && (flags & RATIONAL != 0 || weights.iter().any(|&w| w != 1.0));
    if marked && weights.is_empty() {
        weights.resize(points.len(), 1.0);
    }
    let weights = if marked {
        Some(weights)
    } else {
        unequal(weights, points.len())
    };
    Ok(Nurbs::from_flat(
        degree,
        knots,
        3,
        points.into_flattened(),
        weights,
    )?)
}

/// Fills in the knots that some writers leave out, and returns how many points must wrap round.
fn complete_knots(knots: &mut Vec<f64>, count: usize, degree: usize, closed: bool) -> usize {
    if knots.is_empty() && closed {
        *knots = (0..=count).map(|i| i as f64).collect();
    }
    match knots.len() {
        0 if degree < count => {
            *knots = clamped_uniform_knots(count, degree)
                .iter()
                .map(|knot| knot / (count - degree) as f64)
                .collect()
        }
        given if closed && given == count + 1 => {
            let period = knots[count] - knots[0];
            let before = knots[count - degree..count]
                .iter()
                .map(|knot| knot - period);
            let after = knots[1..=degree].iter().map(|knot| knot + period);
            *knots = before.chain(knots.iter().copied()).chain(after).collect();
            return degree;
        }
        given if closed && degree > 0 && given == count + 2 * degree + 1 => return degree,
        // The outermost two knots have no effect, and Rhino's convention omits them.
        given if given > 0 && given + 1 == count + degree => {
            knots.insert(0, knots[0]);
            knots.push(knots[given]);
        }
        _ => {}
    }
    0
}
