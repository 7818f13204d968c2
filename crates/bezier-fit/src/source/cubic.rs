//! A lone cubic, which is what fonts and drawings are made of, at a fraction of a
//! [`Source`](super::Source)'s cost.

use std::ops::{Add, Mul, Range};

use bernstein_core::internal::{Coefficient, RawSpan, UNIT_ROUNDOFF, normalizing_power};

use super::vector::Vector;

/// In the frame, no two control points are as far apart as this.
pub(crate) const RADIUS: f64 = 2.0;

/// Parameters must name a share of the domain at least this finely.
const COARSEST: f64 = 1e-9;

/// Beyond these sizes, the scale of the frame or its inverse could overflow.
const SIZES: Range<f64> = 1e-200..1e140;

/// Whether a span is a polynomial Bézier curve that a [`Cubic`] can stand for.
#[inline(always)]
pub(crate) fn is_cubic(span: &RawSpan<'_>) -> bool {
    matches!(
        (span.dimension, span.coordinates.len()),
        (2, 6 | 8) | (3, 9 | 12)
    ) && span.is_bezier()
        && span.unequal_weights().is_none()
}

/// P(t) = c₁t + c₂t² + c₃t³.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Powers<T, const D: usize>(pub(crate) [Vector<T, D>; 3]);

impl<T: Copy + Add<Output = T> + Mul<Output = T> + Mul<f64, Output = T>, const D: usize>
    Powers<T, D>
{
    #[inline(always)]
    pub(crate) fn position(&self, t: T) -> Vector<T, D> {
        let [first, second, third] = self.0;
        (first + second * t + third * (t * t)) * t
    }

    #[inline(always)]
    pub(crate) fn slope(&self, t: T) -> Vector<T, D> {
        let [first, second, third] = self.0;
        first + second * (t + t) + third * (t * t * 3.0)
    }

    /// Half the second derivative.
    #[inline(always)]
    pub(crate) fn bend(&self, t: T) -> Vector<T, D> {
        self.0[1] + self.0[2] * (t * 3.0)
    }
}

impl<const D: usize> Powers<f64, D> {
    /// From a cubic's control points after the first, as offsets from that.
    #[inline(always)]
    pub(crate) fn of(points: [Vector<f64, D>; 3]) -> Self {
        Self([
            points[0] * 3.0,
            (points[1] - points[0] * 2.0) * 3.0,
            points[2] - (points[1] - points[0]) * 3.0,
        ])
    }

    #[inline(always)]
    pub(crate) fn of_quadratic([first, middle, last]: [Vector<f64, D>; 3]) -> Self {
        Self([
            (middle - first) * 2.0,
            last - middle - (middle - first),
            Vector::ZERO,
        ])
    }

    #[inline(always)]
    pub(crate) fn splat(&self) -> Powers<super::Block, D> {
        Powers([self.0[0].splat(), self.0[1].splat(), self.0[2].splat()])
    }
}

/// A cubic or quadratic on [0, 1], in a frame that starts at its first point and is scaled by a
/// power of two to about unit size.
#[derive(Clone, Debug)]
pub(crate) struct Cubic<const D: usize> {
    pub(crate) powers: Powers<f64, D>,
    /// The control points after the first.
    pub(crate) points: [Vector<f64, D>; 3],
    /// The ends, as the source stores them.
    pub(crate) first: Vector<f64, D>,
    pub(crate) last: Vector<f64, D>,
    pub(crate) domain: Range<f64>,
    /// Frame units per coordinate unit, and its inverse.
    pub(crate) scale: f64,
    pub(crate) unit: f64,
    /// How far leaving the frame may move a point, apart from rounding at the frame's own scale.
    pub(crate) resolution: f64,
    /// How far rounding may move a parameter, as a share of the domain.
    pub(crate) drift: f64,
}

impl<const D: usize> Cubic<D> {
    /// The span must be [a cubic](is_cubic) of this dimension. `None` at the limits of `f64`.
    #[inline(always)]
    pub(crate) fn of(span: &RawSpan<'_>) -> Option<Self> {
        let stored = span.coordinates.as_chunks::<D>().0;
        let first = Vector(stored[0]);
        let last = Vector(stored[stored.len() - 1]);
        let offsets = [
            Vector(stored[1]) - first,
            Vector(stored[2]) - first,
            last - first,
        ];
        let extent = offsets[0].taxicab() + offsets[1].taxicab() + offsets[2].taxicab();
        let distance = first.taxicab();
        let drift = match (span.start, span.end) {
            (0.0, 1.0) => 0.0,
            (start, end) => {
                (8.0 * UNIT_ROUNDOFF * start.abs().max(end.abs()) + f64::MIN_POSITIVE)
                    / (end - start)
            }
        };
        if !(extent > SIZES.start && extent + distance < SIZES.end && drift < COARSEST) {
            return None;
        }
        let scale = normalizing_power(extent);
        let mut points = [offsets[0] * scale, offsets[1] * scale, offsets[2] * scale];
        if stored.len() == 3 {
            let control = points[0] * (2.0 / 3.0);
            points = [control, control + points[2] * (1.0 / 3.0), points[2]];
        }
        Some(Self {
            powers: Powers::of(points),
            points,
            first,
            last,
            domain: span.start..span.end,
            scale,
            unit: 1.0 / scale,
            resolution: 1.01 * UNIT_ROUNDOFF * distance * scale,
            drift,
        })
    }
}
