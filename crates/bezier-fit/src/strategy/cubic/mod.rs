//! Lines and quadratics for a lone cubic: the two reductions that are run most.

mod end;
mod lines;
mod needs;
mod pair;
mod parts;
mod quadratics;
mod single;

use bernstein_core::Continuity;
use bernstein_core::internal::RawSpan;
use bezier_metrics::internal::accelerated;

use crate::certifier::{CubicCertifier, Joined, Sink};
use crate::conditions::Conditions;
use crate::source::Cubic;
use crate::{Form, Metric, Options};

/// What a cubic is to become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Lines = 1,
    Quadratics = 2,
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

    /// Fills `joined` for a span that [is a cubic](crate::source::is_cubic) and above the degree, and
    /// returns the bound. `None` leaves it to the general search. Lengths are in coordinate units.
    #[inline(always)]
    pub(crate) fn cover(
        self,
        span: &RawSpan<'_>,
        tolerance: f64,
        joined: &mut Joined,
    ) -> Option<f64> {
        match (self, span.dimension) {
            (Self::Lines, 2) => with_lines::<2>(span, tolerance, joined),
            (Self::Lines, _) => with_lines::<3>(span, tolerance, joined),
            (Self::Quadratics, 2) => with_quadratics::<2>(span, tolerance, joined),
            (Self::Quadratics, _) => with_quadratics::<3>(span, tolerance, joined),
        }
    }
}

/// Gives `sink` the chords of a span that is a cubic in `D` dimensions, and returns their bound.
#[inline(never)]
pub(crate) fn with_lines<const D: usize>(
    span: &RawSpan<'_>,
    tolerance: f64,
    sink: &mut impl Sink<D>,
) -> Option<f64> {
    certified(
        span,
        tolerance,
        sink,
        #[inline(always)]
        |certifier| lines::cover(certifier),
    )
}

#[inline(never)]
fn with_quadratics<const D: usize>(
    span: &RawSpan<'_>,
    tolerance: f64,
    sink: &mut impl Sink<D>,
) -> Option<f64> {
    certified(
        span,
        tolerance,
        sink,
        #[inline(always)]
        |certifier| quadratics::cover(certifier),
    )
}

/// Gives `sink` one quadratic, or two whose joint is halfway between their middle points, and returns their
/// bound. If neither passes, the error is the pair's, as an estimated multiple of the tolerance.
#[inline(never)]
pub(crate) fn with_one_or_two(
    span: &RawSpan<'_>,
    tolerance: f64,
    sink: &mut impl Sink<2>,
) -> Result<f64, Option<f64>> {
    let mut error = None;
    certified(
        span,
        tolerance,
        sink,
        #[inline(always)]
        |certifier| error = quadratics::one_or_two(certifier),
    )
    .ok_or(error)
}

/// The bound, if `cover` gets the whole cubic past its certifier.
#[inline(always)]
fn certified<const D: usize, S: Sink<D>>(
    span: &RawSpan<'_>,
    tolerance: f64,
    sink: &mut S,
    cover: impl FnOnce(&mut CubicCertifier<'_, D, S>),
) -> Option<f64> {
    accelerated::<4, _>(
        #[inline(always)]
        || {
            let cubic = Cubic::of(span)?;
            let mut certifier = CubicCertifier::new(&cubic, tolerance, sink)?;
            cover(&mut certifier);
            certifier.finish()
        },
    )
}
