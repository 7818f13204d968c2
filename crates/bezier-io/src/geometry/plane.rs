use std::str::FromStr;

use bernstein_core::internal::{Slab, Spans, UP, in_space, largest_magnitude, overshoot};
use bernstein_core::{Curve, Parametric, Path};

use super::{Affine, Point, dot};
use crate::{Format, IoError};

/// A coordinate plane to project onto. It parses from `xy`, `xz` and `yz`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Plane {
    /// Seen from above.
    Xy,
    /// Seen from the front.
    Xz,
    /// Seen from the side.
    Yz,
}

impl FromStr for Plane {
    type Err = IoError;

    fn from_str(name: &str) -> Result<Self, IoError> {
        match name.to_ascii_lowercase().as_str() {
            "xy" => Ok(Self::Xy),
            "xz" => Ok(Self::Xz),
            "yz" => Ok(Self::Yz),
            _ => Err(IoError::Unsupported(format!(
                "`{name}` is not a plane; use xy, xz or yz"
            ))),
        }
    }
}

pub(crate) fn project(curve: &Curve, plane: Plane) -> Result<Curve, IoError> {
    let axes = match plane {
        Plane::Xy => [0, 1],
        Plane::Xz => [0, 2],
        Plane::Yz => [1, 2],
    };
    if axes[1] >= curve.dimension() {
        let missing = ["x", "y", "z"][axes[1]];
        return Err(IoError::Unsupported(format!(
            "the curve has no {missing} coordinate to project; choose another plane, or none"
        )));
    }
    Ok(curve.map_points(2, |point, image| {
        image.copy_from_slice(&axes.map(|axis| point[axis]))
    })?)
}

/// A bound on the distance from the level plane through the middle of the control points.
pub(crate) fn depth(curve: &Curve) -> f64 {
    let coordinates = curve.control_coordinates();
    let dimension = curve.dimension();
    let half_range = |axis: usize| {
        let values = coordinates[axis..].iter().step_by(dimension).copied();
        (values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)) / 2.0
    };
    let depth = (2..dimension).map(half_range).fold(0.0, f64::hypot);
    if depth == 0.0 {
        return 0.0;
    }
    let overshoot = curve.raw_spans().map(overshoot).fold(1.0, f64::max);
    depth * overshoot * (1.0 + dimension as f64 * f64::EPSILON)
}

/// A curve with one z, in the object coordinates of a plane.
pub(crate) struct Laid {
    pub(crate) curve: Curve,
    pub(crate) normal: Point,
    /// A bound on how far it has been moved, with the rounding of the way there and back.
    pub(crate) shift: f64,
}

/// The curve in the plane that it is within `most` of, unless it is level already or has none. Lines
/// are only ever made level, unless they `may_become_arcs`.
pub(crate) fn in_own_plane(curve: &Curve, most: f64, may_become_arcs: bool) -> Option<Laid> {
    if curve.dimension() != 3 {
        return None;
    }
    let points = || curve.control_coordinates().chunks_exact(3).map(in_space);
    let level = Slab::along(UP, points());
    if level.depth == 0.0 {
        return None;
    }
    let overshoot = curve.raw_spans().map(overshoot).fold(1.0, f64::max);
    // Receivers that ignore the extrusion direction are many, so noise must not tilt a curve.
    let slab = match curve.degree() {
        0 | 1 if !may_become_arcs => level,
        _ => Slab::around(points, 0.25 * most / overshoot),
    };
    if slab.depth * overshoot > most {
        return None;
    }
    let magnitude = largest_magnitude(curve.control_coordinates());
    let rounding = if slab.normal == UP {
        2.0 * slab.height.abs()
    } else {
        64.0 * magnitude
    };
    let [x, y, _] = Affine::object_frame(slab.normal).axes;
    let laid = curve.map_points(3, |point, image| {
        image.copy_from_slice(&[
            dot(in_space(point), x),
            dot(in_space(point), y),
            slab.height,
        ]);
    });
    Some(Laid {
        curve: laid.ok()?,
        normal: slab.normal,
        shift: (slab.depth + f64::EPSILON * (rounding + 4.0 * slab.depth)) * overshoot,
    })
}

/// Whether the curve has coordinates beyond x and y, all of which are constant.
pub(crate) fn needs_flattening(curve: &impl Parametric) -> Result<bool, IoError> {
    let coordinates = curve.control_coordinates();
    let dimension = curve.dimension();
    if dimension <= 2 {
        return Ok(false);
    }
    // Exporters leave noise in z: a few roundings of the coordinates, or far below any tolerance.
    let noise = 1e-9 * curve.extent() + 4.0 * f64::EPSILON * largest_magnitude(coordinates);
    let level =
        |point: &[f64]| (2..dimension).all(|axis| (point[axis] - coordinates[axis]).abs() <= noise);
    if coordinates.chunks_exact(dimension).all(level) {
        Ok(true)
    } else {
        Err(IoError::NotFlat)
    }
}

/// Fails unless a format of two dimensions can hold the path's x and y in its place.
pub(crate) fn check_planar(path: &Path, format: Format) -> Result<(), IoError> {
    if path.dimension() < 2 {
        return Err(IoError::Unsupported(format!(
            "{format} holds curves in 2 dimensions, not 1; write JSON instead"
        )));
    }
    needs_flattening(path).map(drop)
}
