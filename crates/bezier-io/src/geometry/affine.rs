use std::array::from_fn;

use bernstein_core::internal::{UP, cross, dot, in_space, unit};
use bernstein_core::{Curve, Nurbs, Parametric};

use crate::IoError;

pub(crate) type Point = [f64; 3];

/// An affine map of space: the images of the three axes, and of the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Affine {
    pub(crate) axes: [Point; 3],
    pub(crate) origin: Point,
}

impl Affine {
    pub(crate) const IDENTITY: Self = Self::scaling([1.0; 3]);

    pub(crate) const fn scaling([x, y, z]: Point) -> Self {
        Self {
            axes: [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]],
            origin: [0.0; 3],
        }
    }

    pub(crate) const fn translation(origin: Point) -> Self {
        Self {
            origin,
            ..Self::IDENTITY
        }
    }

    /// SVG's `matrix(a b c d e f)`.
    pub(crate) const fn planar([a, b, c, d, e, f]: [f64; 6]) -> Self {
        Self {
            axes: [[a, b, 0.0], [c, d, 0.0], [0.0, 0.0, 1.0]],
            origin: [e, f, 0.0],
        }
    }

    /// The three rows of a matrix whose fourth column is the translation.
    pub(crate) fn from_rows(rows: &[f64; 12]) -> Self {
        let column = |index: usize| from_fn(|row| rows[4 * row + index]);
        Self {
            axes: from_fn(column),
            origin: column(3),
        }
    }

    /// The object coordinate system of a DXF extrusion direction, by the arbitrary axis algorithm.
    pub(crate) fn object_frame(normal: Point) -> Self {
        let Some(z) = unit(normal).filter(|&z| z != UP) else {
            return Self::IDENTITY;
        };
        let near_pole = z[0].abs() < 1.0 / 64.0 && z[1].abs() < 1.0 / 64.0;
        let helper = if near_pole { [0.0, 1.0, 0.0] } else { UP };
        let x = unit(cross(helper, z)).unwrap_or([f64::NAN; 3]);
        Self {
            axes: [x, cross(z, x), z],
            origin: [0.0; 3],
        }
    }

    /// A turn about the z axis.
    pub(crate) fn rotation(degrees: f64) -> Self {
        let (sin, cos) = sin_cos_degrees(degrees);
        Self::planar([cos, sin, -sin, cos, 0.0, 0.0])
    }

    #[inline]
    fn turn(&self, [x, y, z]: Point) -> Point {
        from_fn(|i| self.axes[0][i] * x + self.axes[1][i] * y + self.axes[2][i] * z)
    }

    #[inline]
    pub(crate) fn apply(&self, point: Point) -> Point {
        let turned = self.turn(point);
        from_fn(|i| turned[i] + self.origin[i])
    }

    /// The map that applies `inner` first.
    pub(crate) fn after(&self, inner: &Self) -> Self {
        Self {
            axes: inner.axes.map(|axis| self.turn(axis)),
            origin: self.apply(inner.origin),
        }
    }

    /// The inverse; it is not finite if there is none.
    pub(crate) fn inverse(&self) -> Self {
        let [x, y, z] = self.axes;
        let rows = [cross(y, z), cross(z, x), cross(x, y)];
        let volume = dot(x, rows[0]);
        let linear = Self {
            axes: from_fn(|i| rows.map(|row| row[i] / volume)),
            origin: [0.0; 3],
        };
        linear.after(&Self::translation(self.origin.map(|x| -x)))
    }

    /// The largest factor by which a map of the xy plane stretches a distance.
    pub(crate) fn planar_stretch(&self) -> f64 {
        let [[a, b, _], [c, d, _], _] = self.axes;
        ((a + d).hypot(b - c) + (a - d).hypot(b + c)) / 2.0
    }

    /// Whether it keeps the angles in the xy plane, but for rounding.
    pub(crate) fn is_conformal(&self) -> bool {
        let [[a, b, _], [c, d, _], _] = self.axes;
        let parts = [(a + d).hypot(b - c), (a - d).hypot(b + c)];
        parts[0].min(parts[1]) <= 4.0 * f64::EPSILON * parts[0].max(parts[1])
    }

    /// The image of a curve in at most three dimensions.
    pub(crate) fn transform(&self, curve: &Curve) -> Result<Curve, IoError> {
        if *self == Self::IDENTITY {
            return Ok(curve.clone());
        }
        Ok(curve.map_points(curve.dimension().min(3), |point, image| {
            let moved = self.apply(in_space(point));
            image.copy_from_slice(&moved[..image.len()]);
        })?)
    }
}

/// Exact at multiples of 90°.
pub(crate) fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let quarters = (degrees % 360.0 / 90.0).round();
    let (sin, cos) = (degrees % 360.0 - 90.0 * quarters).to_radians().sin_cos();
    match (quarters as i32).rem_euclid(4) {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

/// As [`stretch`].
pub(crate) fn stretch_spline(spline: &Nurbs, factors: [f64; 2]) -> Result<Nurbs, IoError> {
    let axes = (0..spline.dimension()).cycle();
    let coordinates: Vec<f64> = spline
        .coordinates()
        .iter()
        .zip(axes)
        .map(|(x, axis)| x * factors[usize::from(axis == 1)])
        .collect();
    Ok(Nurbs::from_flat(
        spline.degree(),
        spline.knots(),
        spline.dimension(),
        coordinates,
        spline.weights().map(<[f64]>::to_vec),
    )?)
}

/// Multiplies y by the second factor, and every other coordinate by the first.
pub(crate) fn stretch(curve: &Curve, factors: [f64; 2]) -> Result<Curve, IoError> {
    Ok(curve.map_points(curve.dimension(), |point, image| {
        for (axis, (x, scaled)) in point.iter().zip(image).enumerate() {
            *scaled = x * factors[usize::from(axis == 1)];
        }
    })?)
}
