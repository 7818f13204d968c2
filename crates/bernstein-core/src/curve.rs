use std::ops::Range;

use crate::internal::{RawSpan, Spans};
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

macro_rules! on_any_kind {
    ($curve:expr, $inner:ident => $body:expr) => {
        match $curve {
            Curve::Bezier($inner) => $body,
            Curve::Rational($inner) => $body,
            Curve::Nurbs($inner) => $body,
            Curve::Path($inner) => $body,
        }
    };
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
    fn slots(&self) -> usize {
        on_any_kind!(self, curve => curve.slots())
    }

    #[inline]
    fn slot(&self, index: usize) -> Option<RawSpan<'_>> {
        on_any_kind!(self, curve => curve.slot(index))
    }

    fn span_at(&self, t: f64) -> RawSpan<'_> {
        on_any_kind!(self, curve => curve.span_at(t))
    }

    fn control_coordinates(&self) -> &[f64] {
        on_any_kind!(self, curve => curve.control_coordinates())
    }
}

impl Parametric for Curve {
    fn dimension(&self) -> usize {
        on_any_kind!(self, curve => curve.dimension())
    }

    fn domain(&self) -> Range<f64> {
        on_any_kind!(self, curve => curve.domain())
    }

    fn degree(&self) -> usize {
        on_any_kind!(self, curve => curve.degree())
    }
}

impl<C: Spans> Spans for &C {
    fn slots(&self) -> usize {
        (**self).slots()
    }

    fn slot(&self, index: usize) -> Option<RawSpan<'_>> {
        (**self).slot(index)
    }

    fn span_at(&self, t: f64) -> RawSpan<'_> {
        (**self).span_at(t)
    }

    fn control_coordinates(&self) -> &[f64] {
        (**self).control_coordinates()
    }
}

impl<C: Parametric> Parametric for &C {
    fn dimension(&self) -> usize {
        (**self).dimension()
    }

    fn domain(&self) -> Range<f64> {
        (**self).domain()
    }

    fn degree(&self) -> usize {
        (**self).degree()
    }
}
