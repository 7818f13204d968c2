//! One borrowed type for all kinds of curve.

use std::ops::Range;

use super::RawSpan;
use crate::{Bezier, Curve, Nurbs, Parametric, Path, RationalBezier};

/// Any curve, borrowed. Heavy code takes this instead of a type parameter, so that it is compiled
/// once, in its own crate.
#[derive(Clone, Copy, Debug)]
pub struct View<'a>(Kind<'a>);

#[derive(Clone, Copy, Debug)]
enum Kind<'a> {
    Bezier(&'a Bezier),
    Rational(&'a RationalBezier),
    Nurbs(&'a Nurbs),
    Path(&'a Path),
}

macro_rules! on_any_kind {
    ($view:expr, $curve:ident => $body:expr) => {
        match $view.0 {
            Kind::Bezier($curve) => $body,
            Kind::Rational($curve) => $body,
            Kind::Nurbs($curve) => $body,
            Kind::Path($curve) => $body,
        }
    };
}

/// How one kind of curve stores its spans.
pub(crate) trait Storage {
    /// The number of slots; a slot holds a span, or nothing where a knot repeats.
    fn slots(&self) -> usize;
    fn slot(&self, index: usize) -> Option<RawSpan<'_>>;
    fn find(&self, t: f64) -> RawSpan<'_>;
    fn stored_coordinates(&self) -> &[f64];
    fn parameters(&self) -> Range<f64>;
}

/// A Bézier curve, with weights or without.
pub(crate) trait OneSpan {
    fn span(&self) -> RawSpan<'_>;
}

impl<C: OneSpan> Storage for C {
    fn slots(&self) -> usize {
        1
    }

    #[inline]
    fn slot(&self, _: usize) -> Option<RawSpan<'_>> {
        Some(self.span())
    }

    #[inline]
    fn find(&self, _: f64) -> RawSpan<'_> {
        self.span()
    }

    fn stored_coordinates(&self) -> &[f64] {
        self.span().coordinates
    }

    #[inline]
    fn parameters(&self) -> Range<f64> {
        0.0..1.0
    }
}

/// Access to a curve's spans. Being hidden here, it also seals [`Parametric`].
pub trait Spans {
    /// The curve as a [`View`].
    fn view(&self) -> View<'_>;

    /// All stored control points. Segments may share one.
    #[inline]
    fn control_coordinates(&self) -> &[f64] {
        on_any_kind!(self.view(), curve => curve.stored_coordinates())
    }

    /// The spans in order; there is at least one.
    #[inline]
    fn raw_spans(&self) -> impl DoubleEndedIterator<Item = RawSpan<'_>> {
        self.view().into_spans()
    }
}

impl<'a> View<'a> {
    /// The curve, if it is stored as a B-spline.
    pub fn as_nurbs(self) -> Option<&'a Nurbs> {
        match self.0 {
            Kind::Nurbs(spline) => Some(spline),
            _ => None,
        }
    }

    pub(crate) fn as_path(self) -> Option<&'a Path> {
        match self.0 {
            Kind::Path(path) => Some(path),
            _ => None,
        }
    }

    /// The span of a curve that has no room for another.
    #[inline(always)]
    pub fn only_span(self) -> Option<RawSpan<'a>> {
        on_any_kind!(self, curve => if curve.slots() == 1 { curve.slot(0) } else { None })
    }

    /// The span that holds `t` in the domain: the later one at a joint.
    #[inline]
    pub fn span_at(self, t: f64) -> RawSpan<'a> {
        on_any_kind!(self, curve => curve.find(t))
    }

    /// [`Spans::raw_spans`], borrowing from the curve instead of the view.
    #[inline]
    pub fn into_spans(self) -> impl DoubleEndedIterator<Item = RawSpan<'a>> {
        let slots = on_any_kind!(self, curve => curve.slots());
        (0..slots).filter_map(
            #[inline(always)]
            move |index| on_any_kind!(self, curve => curve.slot(index)),
        )
    }
}

macro_rules! kinds_of_curve {
    ($($variant:ident($kind:ty)),*) => {
        $(impl Spans for $kind {
            #[inline]
            fn view(&self) -> View<'_> {
                View(Kind::$variant(self))
            }
        }

        impl Parametric for $kind {}

        impl From<$kind> for Curve {
            fn from(curve: $kind) -> Self {
                Self::$variant(curve)
            }
        })*

        impl Spans for Curve {
            #[inline]
            fn view(&self) -> View<'_> {
                match self {
                    $(Self::$variant(curve) => curve.view(),)*
                }
            }
        }
    };
}

kinds_of_curve!(
    Bezier(Bezier),
    Rational(RationalBezier),
    Nurbs(Nurbs),
    Path(Path)
);

impl Spans for View<'_> {
    #[inline]
    fn view(&self) -> View<'_> {
        *self
    }
}

impl Parametric for View<'_> {}

impl<C: Spans> Spans for &C {
    #[inline]
    fn view(&self) -> View<'_> {
        (**self).view()
    }
}

impl<C: Parametric> Parametric for &C {}

impl View<'_> {
    #[inline]
    pub(crate) fn stored_dimension(self) -> usize {
        on_any_kind!(self, curve => curve.dimension())
    }

    #[inline]
    pub(crate) fn stored_domain(self) -> Range<f64> {
        on_any_kind!(self, curve => curve.parameters())
    }
}
