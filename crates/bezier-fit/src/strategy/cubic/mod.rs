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

use super::Excess;
use crate::certifier::{Joined, Proven, Sink, certify};
use crate::conditions::Conditions;
use crate::source::Controls;
use crate::{Metric, Options, QuadraticSpline};

/// What a cubic is to become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Lines,
    Quadratics,
}

impl Target {
    /// For Béziers. `None` unless the conditions and metric are those that the degree has by default.
    pub(crate) fn of(options: &Options, conditions: &Conditions, metric: Metric) -> Option<Self> {
        let (target, continuity) = match options.degree {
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
            (Self::Lines, 2) => prove::<2, 1>(span, tolerance, joined),
            (Self::Lines, _) => prove::<3, 1>(span, tolerance, joined),
            (Self::Quadratics, 2) => prove::<2, 2>(span, tolerance, joined),
            (Self::Quadratics, _) => prove::<3, 2>(span, tolerance, joined),
        }
    }
}

#[inline(never)]
fn prove<'a, const D: usize, const DEGREE: usize>(
    span: &'a RawSpan<'a>,
    tolerance: f64,
    joined: &'a mut Joined,
) -> Option<Proven<'a>> {
    joined.prove::<D>(
        span,
        DEGREE,
        tolerance,
        #[inline(always)]
        |certifier| match DEGREE {
            1 => lines::cover(certifier),
            _ => quadratics::cover(certifier),
        },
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

/// The spline of one quadratic or a pair. If neither passes, the error is the pair's, if it was tried.
#[inline(never)]
pub(crate) fn with_one_or_two(
    cubic: &Controls,
    tolerance: f64,
) -> Result<QuadraticSpline, Option<Excess>> {
    let mut error = None;
    QuadraticSpline::prove(
        cubic,
        tolerance,
        #[inline(always)]
        |certifier| error = quadratics::one_or_two(certifier),
    )
    .ok_or(error)
}
