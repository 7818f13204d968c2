//! Conversions to and from mint's points, which most libraries of vectors take and give.

use crate::{Bezier, CurveError, validate};

macro_rules! control_points {
    ($($point:ty: $dimension:literal),*) => {$(
        impl TryFrom<&[$point]> for Bezier {
            type Error = CurveError;

            fn try_from(points: &[$point]) -> Result<Self, CurveError> {
                Self::new::<$dimension>(&Vec::from_iter(points.iter().map(|&point| point.into())))
            }
        }

        impl TryFrom<&Bezier> for Vec<$point> {
            type Error = CurveError;

            fn try_from(curve: &Bezier) -> Result<Self, CurveError> {
                validate::same_dimension($dimension, curve.dimension())?;
                Ok(curve.points().map(<$point>::from_slice).collect())
            }
        }
    )*};
}

control_points!(mint::Point2<f64>: 2, mint::Point3<f64>: 3);
