//! Lines and quadratics for a lone cubic: the two reductions that are run most.

mod density;
mod end;
mod lines;
mod pair;
mod parts;
mod quadratics;
mod single;

use bernstein_core::Continuity;
use bernstein_core::internal::RawSpan;

use crate::certifier::{Joined, Proven, Sink, certify};
use crate::conditions::Conditions;
use crate::source::Controls;
use crate::{Form, Metric, Options, QuadraticSpline};

/// What a cubic is to become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Lines,
    Quadratics,
}

impl Target {
    /// `None` unless the conditions and metric are those that the degree has by default.
    pub(crate) fn of(options: &Options, conditions: &Conditions, metric: Metric) -> Option<Self> {
        let (target, continuity) = match options.degree {
            _ if options.form != Form::Beziers => return None,
            1 => (Self::Lines, Continuity::C(0)),
            2 => (Self::Quadratics, Continuity::G1),
            _ => return None,
        };
        let is_plain = metric == Metric::Geometric
            && options.decimals.is_none()
            && options.tangent_scale.is_none();
        (is_plain && conditions.are_all(continuity)).then_some(target)
    }

    /// Proven segments for a span that [is a cubic](crate::source::is_cubic) and above the degree. `None`
    /// leaves it to the general search. Lengths are in coordinate units.
    #[inline(always)]
    pub(crate) fn cover<'a>(
        self,
        span: &'a RawSpan<'a>,
        tolerance: f64,
        joined: &'a mut Joined,
    ) -> Option<Proven<'a>> {
        match (self, span.dimension) {
            (Self::Lines, 2) => joined_lines::<2>(span, tolerance, joined),
            (Self::Lines, _) => joined_lines::<3>(span, tolerance, joined),
            (Self::Quadratics, 2) => joined_quadratics::<2>(span, tolerance, joined),
            (Self::Quadratics, _) => joined_quadratics::<3>(span, tolerance, joined),
        }
    }
}

#[inline(never)]
#[allow(
    clippy::redundant_closure,
    reason = "only a closure can be marked for inlining"
)]
fn joined_lines<'a, const D: usize>(
    span: &'a RawSpan<'a>,
    tolerance: f64,
    joined: &'a mut Joined,
) -> Option<Proven<'a>> {
    joined.prove::<D>(
        span,
        1,
        tolerance,
        #[inline(always)]
        |certifier| lines::cover(certifier),
    )
}

#[inline(never)]
#[allow(
    clippy::redundant_closure,
    reason = "only a closure can be marked for inlining"
)]
fn joined_quadratics<'a, const D: usize>(
    span: &'a RawSpan<'a>,
    tolerance: f64,
    joined: &'a mut Joined,
) -> Option<Proven<'a>> {
    joined.prove::<D>(
        span,
        2,
        tolerance,
        #[inline(always)]
        |certifier| quadratics::cover(certifier),
    )
}

/// Gives `sink` the chords of a span that is a cubic in `D` dimensions, and returns their bound.
#[inline(never)]
pub(crate) fn with_lines<const D: usize>(
    span: &RawSpan<'_>,
    tolerance: f64,
    sink: &mut impl Sink<D>,
) -> Option<f64> {
    certify(
        span,
        tolerance,
        sink,
        #[inline(always)]
        |certifier| lines::cover(certifier),
    )
}

/// The spline of one quadratic or a pair. If neither passes, the error is the pair's, as an estimated
/// multiple of the tolerance.
#[inline(never)]
pub(crate) fn with_one_or_two(
    cubic: &Controls,
    tolerance: f64,
) -> Result<QuadraticSpline, Option<f64>> {
    let mut error = None;
    QuadraticSpline::prove(
        cubic,
        tolerance,
        #[inline(always)]
        |certifier| error = quadratics::one_or_two(certifier),
    )
    .ok_or(error)
}
