use crate::internal::{Spans, View};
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

macro_rules! from_kind {
    ($($variant:ident($kind:ty)),*) => {$(
        impl From<$kind> for Curve {
            fn from(curve: $kind) -> Self {
                Self::$variant(curve)
            }
        }
    )*};
}

from_kind!(
    Bezier(Bezier),
    Rational(RationalBezier),
    Nurbs(Nurbs),
    Path(Path)
);

impl Spans for Curve {
    #[inline]
    fn view(&self) -> View<'_> {
        match self {
            Self::Bezier(curve) => curve.view(),
            Self::Rational(curve) => curve.view(),
            Self::Nurbs(curve) => curve.view(),
            Self::Path(curve) => curve.view(),
        }
    }
}

impl Parametric for Curve {}
