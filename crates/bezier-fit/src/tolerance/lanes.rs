//! Four samples side by side, so that one SIMD instruction serves them all.

use std::array;
use std::ops::{Add, Div, Mul, Sub};

/// Samples per [`Lanes`].
pub(super) const WIDTH: usize = 4;

/// One number for each of four samples.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(super) struct Lanes(pub(super) [f64; WIDTH]);

impl Lanes {
    pub(super) const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub(super) const fn splat(x: f64) -> Self {
        Self([x; WIDTH])
    }

    #[inline(always)]
    pub(super) fn from_fn(lane: impl FnMut(usize) -> f64) -> Self {
        Self(array::from_fn(lane))
    }

    /// `then` where `self < other`, and `otherwise` elsewhere.
    #[inline(always)]
    pub(super) fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self {
        let mut result = otherwise;
        for i in 0..WIDTH {
            result.0[i] = if self.0[i] < other.0[i] {
                then.0[i]
            } else {
                otherwise.0[i]
            };
        }
        result
    }

    /// `other` where `self` is NaN.
    #[inline(always)]
    pub(super) fn max(self, other: Self) -> Self {
        other.if_below(self, self, other)
    }

    /// `low` where `self` is NaN.
    #[inline(always)]
    pub(super) fn clamp(self, low: f64, high: f64) -> Self {
        let raised = self.max(Self::splat(low));
        raised.if_below(Self::splat(high), raised, Self::splat(high))
    }

    #[inline(always)]
    pub(super) fn sum(self) -> f64 {
        (self.0[0] + self.0[2]) + (self.0[1] + self.0[3])
    }

    #[inline(always)]
    pub(super) fn largest(self) -> f64 {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        larger(larger(self.0[0], self.0[2]), larger(self.0[1], self.0[3]))
    }
}

macro_rules! lane_by_lane {
    ($($name:ident $method:ident $assign:tt),*) => {$(
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for i in 0..WIDTH {
                    self.0[i] $assign other.0[i];
                }
                self
            }
        }

        impl $name<f64> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        }
    )*};
}

lane_by_lane!(Add add +=, Sub sub -=, Mul mul *=, Div div /=);
