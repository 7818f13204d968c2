//! Certificates in closed form for lines and quadratics that stand for a lone cubic.
//! `docs/guarantee.md` in the repository has the arguments.

mod chords;
mod masters;
mod overlap;
mod quadratic;

use bernstein_core::Path;
use bernstein_core::internal::{Coefficient, UNIT_ROUNDOFF};

pub(crate) use self::masters::{MastersCertifier, Station, Warps, quadratic_of};
pub(crate) use self::quadratic::{QUARTERS, Quadratic};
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
    /// Begins anew at this parameter and point.
    fn start(&mut self, t: f64, point: [f64; D]);

    /// The first `count` segments that end at the parameters `ends`, and their control points but for
    /// each one's first. The rest is padding.
    fn extend(&mut self, ends: &[f64], points: &[[f64; D]], count: usize);
}

/// The only way from a [`Cubic`] into a result.
pub(crate) struct CubicCertifier<'a, const D: usize, S> {
    pub(crate) cubic: &'a Cubic<D>,
    sink: &'a mut S,
    /// What rounding leaves of the tolerance.
    available: f64,
    allowance: f64,
    /// The largest computed distance so far.
    worst: f64,
    /// How far the segments have got.
    reached: f64,
    /// Where the last quadratic ends.
    joint: Vector<f64, D>,
}

impl<'a, const D: usize, S: Sink<D>> CubicCertifier<'a, D, S> {
    /// `tolerance` is in coordinate units. `None` if rounding would take a noticeable share of it.
    #[inline(always)]
    pub(crate) fn new(cubic: &'a Cubic<D>, tolerance: f64, sink: &'a mut S) -> Option<Self> {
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
            joint: Vector::ZERO,
        })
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
    pub(crate) fn finish(self) -> Option<f64> {
        let bound = (self.worst + self.allowance) * (1.0 + 4.0 * UNIT_ROUNDOFF);
        (self.reached == 1.0).then_some(bound * self.cubic.unit)
    }

    /// Shorter steps might not ascend once they are parameters of the source.
    #[inline(always)]
    fn least_step(&self) -> f64 {
        2.0 * self.cubic.drift
    }
}

/// The proven segments of one cubic, which share their joints.
#[derive(Debug, Default)]
pub(crate) struct Joined {
    /// The parameters of the ends and joints.
    pub(super) joints: Vec<f64>,
    pub(super) coordinates: Vec<f64>,
}

impl Joined {
    pub(crate) fn len(&self) -> usize {
        self.joints.len() - 1
    }

    #[inline(always)]
    pub(crate) fn to_path(&self, dimension: usize, degree: usize) -> Path {
        let mut numbers = Vec::with_capacity(self.coordinates.len() + self.joints.len());
        numbers.extend_from_slice(&self.coordinates);
        numbers.extend_from_slice(&self.joints);
        Path::joined(dimension, degree, self.len(), numbers)
    }
}

impl<const D: usize> Sink<D> for Joined {
    #[inline(always)]
    fn start(&mut self, t: f64, point: [f64; D]) {
        self.joints.clear();
        self.joints.push(t);
        self.coordinates.clear();
        self.coordinates.extend_from_slice(&point);
    }

    #[inline(always)]
    fn extend(&mut self, ends: &[f64], points: &[[f64; D]], count: usize) {
        // Copies of a fixed length need no call.
        let spare = ends.len() - count;
        self.joints.extend_from_slice(ends);
        self.joints.truncate(self.joints.len() - spare);
        self.coordinates.extend_from_slice(points.as_flattened());
        self.coordinates
            .truncate(self.coordinates.len() - spare * (points.len() / ends.len()) * D);
    }
}
