use std::array::from_fn;

use bernstein_core::{Bezier, Curve, Nurbs, Parametric, PathBuilder, RationalBezier};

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

    /// The largest factor by which a map of the xy plane stretches a distance.
    pub(crate) fn planar_stretch(&self) -> f64 {
        let [[a, b, _], [c, d, _], _] = self.axes;
        ((a + d).hypot(b - c) + (a - d).hypot(b + c)) / 2.0
    }

    /// The image of a curve in at most three dimensions.
    pub(crate) fn transform(&self, curve: &Curve) -> Result<Curve, IoError> {
        if *self == Self::IDENTITY {
            return Ok(curve.clone());
        }
        map_points(curve, curve.dimension().min(3), |point, image| {
            let moved = self.apply(from_fn(|i| point.get(i).copied().unwrap_or(0.0)));
            image.copy_from_slice(&moved[..image.len()]);
        })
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

/// The same kind of curve, with each control point mapped into `dimension` coordinates.
pub(crate) fn map_points(
    curve: &Curve,
    dimension: usize,
    map: impl Fn(&[f64], &mut [f64]),
) -> Result<Curve, IoError> {
    let source_dimension = curve.dimension();
    let images = |coordinates: &[f64]| {
        let points = coordinates.chunks_exact(source_dimension);
        let mut mapped = vec![0.0; points.len() * dimension];
        points
            .zip(mapped.chunks_exact_mut(dimension))
            .for_each(|(point, image)| map(point, image));
        mapped
    };
    Ok(match curve {
        Curve::Bezier(bezier) => Bezier::from_flat(dimension, images(bezier.coordinates()))?.into(),
        Curve::Rational(rational) => RationalBezier::from_flat(
            dimension,
            images(rational.coordinates()),
            rational.weights(),
        )?
        .into(),
        Curve::Nurbs(spline) => {
            let weights = spline.weights().map(<[f64]>::to_vec);
            Nurbs::from_flat(
                spline.degree(),
                spline.knots(),
                dimension,
                images(spline.coordinates()),
                weights,
            )?
            .into()
        }
        other => {
            let mut builder = PathBuilder::new(dimension);
            for segment in other.to_path()?.segments() {
                builder.push(
                    segment.range(),
                    &images(segment.coordinates()),
                    segment.weights(),
                )?;
            }
            builder.build()?.into()
        }
    })
}
