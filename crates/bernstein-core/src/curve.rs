use crate::{Bezier, Nurbs, Parametric, Path, RationalBezier};

/// Any kind of curve, for mixed collections.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// A polynomial Bézier curve.
    Bezier(Bezier),
    /// A rational Bézier curve.
    Rational(RationalBezier),
    /// A B-spline curve.
    Nurbs(Nurbs),
    /// A sequence of Bézier segments.
    Path(Path),
}

impl Parametric for Curve {}
