//! Certificates in closed form for lines and quadratics that stand for a lone cubic.
//! `docs/guarantee.md` in the repository has the arguments.

mod chords;
mod joined;
mod masters;
mod overlap;
mod quadratic;
mod truetype;

use bernstein_core::internal::{Coefficient, RawSpan, UNIT_ROUNDOFF};
use bezier_metrics::internal::accelerated;

pub(crate) use self::joined::{Joined, Proven};
pub(crate) use self::masters::{MastersCertifier, Station, Warps, quadratic_of};
pub(crate) use self::quadratic::{QUARTERS, Quadratic};
pub use self::truetype::QuadraticSpline;
pub(crate) use self::truetype::check_row;
use crate::source::{Cubic, RADIUS, Vector};

/// What either certificate adds for its own arithmetic, in the frame's units.
const ARITHMETIC: f64 = 16384.0 * UNIT_ROUNDOFF;

/// No cubic in its frame is faster than this: three times its longest leg.
const TOP_SPEED: f64 = 3.0 * RADIUS;

/// Below this tolerance, in the frame's units, the general proof's smaller allowance matters. It
/// also keeps the lines well under the default limit on segments.
const FINEST: f64 = 1e-8;

/// Takes proven segments in order.
pub(crate) trait Sink<const D: usize> {
    /// Whether it keeps only the middle points of quadratics, so that each joint must lie halfway between two.
    const IMPLIES_JOINTS: bool = false;

    /// Begins anew at this parameter and point.
    fn start(&mut self, t: f64, point: [f64; D]);

    /// The first `count` segments that end at the parameters `ends`, and their control points but for
    /// each one's first. The rest is padding.
    fn extend(&mut self, ends: &[f64], points: &[[f64; D]], count: usize);
}

/// The only way from a [`Cubic`] into a result.
pub(crate) struct CubicCertifier<'a, const D: usize, S> {
    cubic: &'a Cubic<D>,
    sink: &'a mut S,
    /// What rounding leaves of the tolerance.
    available: f64,
    allowance: f64,
    /// The largest computed distance so far.
    worst: f64,
    /// How far the segments have got.
    reached: f64,
    /// The last quadratic's middle point and end.
    middle: Vector<f64, D>,
    joint: Vector<f64, D>,
}

/// Gives `sink` the segments that `cover` gets past the certifier, and returns their bound if they cover the whole
/// span. That must be [a cubic](crate::source::is_cubic) in `D` dimensions. Lengths are in coordinate units.
#[inline(always)]
pub(crate) fn certify<const D: usize, S: Sink<D>>(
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

impl<'a, const D: usize, S: Sink<D>> CubicCertifier<'a, D, S> {
    /// `tolerance` is in coordinate units. `None` if rounding would take a noticeable share of it.
    #[inline(always)]
    fn new(cubic: &'a Cubic<D>, tolerance: f64, sink: &'a mut S) -> Option<Self> {
        // Any tolerance far above the curve's size has the same effect.
        let tolerance = (tolerance * cubic.scale).min(1e6);
        let allowance = ARITHMETIC + cubic.resolution + TOP_SPEED * cubic.drift;
        sink.start(cubic.domain.start, cubic.first.0);
        (tolerance >= FINEST.max(256.0 * allowance)).then_some(Self {
            cubic,
            sink,
            available: (tolerance - allowance) * (1.0 - 16.0 * UNIT_ROUNDOFF),
            allowance,
            worst: 0.0,
            reached: 0.0,
            middle: Vector::ZERO,
            joint: Vector::ZERO,
        })
    }

    #[inline(always)]
    pub(crate) fn cubic(&self) -> &'a Cubic<D> {
        self.cubic
    }

    /// The largest distance that is accepted, in the frame's units.
    #[inline(always)]
    pub(crate) fn available(&self) -> f64 {
        self.available
    }

    /// The parameter, from 0 to 1, at which the next segment starts.
    #[inline(always)]
    pub(crate) fn reached(&self) -> f64 {
        self.reached
    }

    /// The bound in coordinate units, if the whole cubic is covered.
    #[inline(always)]
    fn finish(self) -> Option<f64> {
        let bound = (self.worst + self.allowance) * (1.0 + 4.0 * UNIT_ROUNDOFF);
        (self.reached == 1.0).then_some(bound * self.cubic.unit)
    }

    /// Shorter steps might not ascend once they are parameters of the source.
    #[inline(always)]
    fn least_step(&self) -> f64 {
        2.0 * self.cubic.drift
    }
}
