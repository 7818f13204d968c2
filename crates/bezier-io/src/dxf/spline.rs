//! The `SPLINE` entity.

use bernstein_core::Nurbs;
use bernstein_core::internal::clamped_uniform_knots;

use super::fit_points::{Spacing, interpolate};
use super::tags::{Tag, flags, number_or, own};
use crate::geometry::{Point, unequal};
use crate::{IoError, text};
use bernstein_core::internal::Written;

const CLOSED: u16 = 1;
const PERIODIC: u16 = 2;
pub(super) const RATIONAL: u16 = 4;
pub(super) const PLANAR: u16 = 8;
// AutoCAD 2012 and later set these too, though its reference does not list them.
const SQUARE_ROOT_KNOTS: u16 = 64;
const UNIFORM_KNOTS: u16 = 128;
const CUSTOM_KNOTS: u16 = 256;

/// Whether a tag describes the spline's shape, and so goes when the shape is replaced.
pub(super) fn is_shape(tag: &Tag<'_>) -> bool {
    matches!(tag.code, 10..=13 | 20..=23 | 30..=33 | 40..=42 | 70..=74)
}

/// The degree that a reader of the file is told, whatever the shape.
pub(super) fn written_degree(tags: &[Tag<'_>]) -> u32 {
    if flags(tags).is_ok_and(|flags| flags & RATIONAL != 0) {
        return Written::RATIONAL;
    }
    number_or(tags, 71, 0.0).map_or(0, |degree| degree as u32)
}

/// A `HELIX` is a spline, followed by the axis and turns that it was made from.
pub(super) fn of_helix<'t, 'a>(tags: &'t [Tag<'a>]) -> &'t [Tag<'a>] {
    let mut parts = tags.split(|tag| tag.code == 100 && tag.value == b"AcDbHelix");
    parts.next().unwrap_or_default()
}

/// Counts are ignored, and flags only settle what the knots leave open. With `as_marked`, equal
/// weights stay if a reader of the file would take the spline for a rational one.
pub(super) fn read(tags: &[Tag<'_>], as_marked: bool) -> Result<Nurbs, IoError> {
    let mut knots = Vec::new();
    let mut weights = Vec::new();
    let mut lists: [Vec<Point>; 4] = Default::default();
    let mut flags = 0;
    let mut degree = None;
    for tag in own(tags).filter(|tag| is_shape(tag)) {
        let list = usize::from(tag.code % 10);
        let axis = usize::from(tag.code / 10);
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
    let [points, fit_points, start, end] = lists;
    let closed = flags & (CLOSED | PERIODIC) != 0;
    if points.is_empty() {
        let spacing = match flags {
            _ if flags & SQUARE_ROOT_KNOTS != 0 => Spacing::SquareRoot,
            _ if flags & UNIFORM_KNOTS != 0 => Spacing::Uniform,
            _ if flags & CUSTOM_KNOTS != 0 => {
                knots.dedup();
                Spacing::Given(&knots)
            }
            _ => Spacing::Chord,
        };
        return interpolate(
            fit_points,
            [start, end].map(|tangent| tangent.first().copied().unwrap_or_default()),
            closed,
            spacing,
        );
    }
    let marked = as_marked && (flags & RATIONAL != 0 || weights.iter().any(|&w| w != 1.0));
    let polygon = Polygon {
        degree,
        knots,
        points,
        weights,
        closed,
    };
    polygon.into_spline(marked)
}

/// What an entity gives for a spline with at least one control point.
pub(super) struct Polygon {
    pub(super) degree: Option<usize>,
    pub(super) knots: Vec<f64>,
    pub(super) points: Vec<Point>,
    pub(super) weights: Vec<f64>,
    pub(super) closed: bool,
}

impl Polygon {
    /// With `rational`, the spline has weights even if they cancel.
    pub(super) fn into_spline(mut self, rational: bool) -> Result<Nurbs, IoError> {
        let count = self.points.len();
        let implied = self.knots.len().checked_sub(count + 1);
        let degree = self
            .degree
            .or(implied.filter(|&degree| degree > 0))
            .unwrap_or(3.min(count - 1));
        if degree <= count {
            let wrapped = complete_knots(&mut self.knots, count, degree, self.closed);
            self.points.extend_from_within(..wrapped);
            if self.weights.len() == count {
                self.weights.extend_from_within(..wrapped);
            }
        }
        let weights = match rational {
            true if self.weights.is_empty() => Some(vec![1.0; self.points.len()]),
            true => Some(self.weights),
            false => unequal(self.weights, self.points.len()),
        };
        let coordinates = self.points.into_flattened();
        Ok(Nurbs::from_flat(
            degree,
            self.knots,
            3,
            coordinates,
            weights,
        )?)
    }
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
