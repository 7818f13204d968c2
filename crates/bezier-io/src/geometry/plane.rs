use std::str::FromStr;

use bernstein_core::internal::{RawSpan, Spans, largest_magnitude, positive_pieces};
use bernstein_core::{Curve, Parametric};

use crate::IoError;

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

/// With weights of both signs a span may leave its control points' box, by at most the largest
/// weight over the least value of the denominator. Otherwise this is 1.
fn overshoot(span: RawSpan<'_>) -> f64 {
    let pieces = positive_pieces(&span).ok().flatten().unwrap_or_default();
    let factors = pieces.iter().map(|piece| 1.01 / piece.least);
    factors.fold(1.0, f64::max)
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
