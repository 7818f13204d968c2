use std::str::FromStr;

use bernstein_core::internal::largest_magnitude;
use bernstein_core::{Curve, Parametric};

use super::map_points;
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
    map_points(curve, 2, |point, image| {
        image.copy_from_slice(&axes.map(|axis| point[axis]))
    })
}

/// Whether the curve has coordinates beyond x and y, all of which are constant.
pub(crate) fn needs_flattening(curve: &impl Parametric) -> Result<bool, IoError> {
    let (coordinates, dimension) = (curve.control_coordinates(), curve.dimension());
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
