//! Numbers side by side, so that one SIMD instruction serves them all.

use std::ops::{Add, Div, Mul, Sub};

use super::Coefficient;

/// `N` numbers with arithmetic lane by lane: the coordinates of a [`Point`](super::Point), or one
/// quantity at several parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(32))]
pub struct Lanes<const N: usize>(pub [f64; N]);

/// Whether this many lanes fit a register. Only those get unrolled and specialised code; for more
/// it would cost minutes of compiling and gain little.
pub const fn is_small(lanes: usize) -> bool {
    lanes <= 4
}

/// Runs `work` in place for few lanes, and as a call for more.
#[inline(always)]
pub fn inline_if_small<const N: usize, R>(work: impl FnOnce() -> R) -> R {
    #[inline(never)]
    fn call<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    if const { is_small(N) } {
        work()
    } else {
        call(work)
    }
}

impl<const N: usize> Lanes<N> {
    /// The same number in every lane.
    #[inline(always)]
    pub const fn splat(x: f64) -> Self {
        Self([x; N])
    }

    /// A number for each lane's index.
    #[inline(always)]
    pub fn from_fn(lane: impl FnMut(usize) -> f64) -> Self {
        Self(std::array::from_fn(lane))
    }

    /// `then` where `self < other`, and `otherwise` elsewhere.
    #[inline(always)]
    pub fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self {
        let mut result = otherwise;
        for i in 0..N {
            result.0[i] = if self.0[i] < other.0[i] {
                then.0[i]
            } else {
                otherwise.0[i]
            };
        }
        result
    }

    /// The larger in each lane; `other` where `self` is NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        other.if_below(self, self, other)
    }

    /// The smaller in each lane; `other` where `self` is NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.if_below(other, self, other)
    }

    /// The square root of each lane.
    #[inline(always)]
    pub fn sqrt(mut self) -> Self {
        for i in 0..N {
            self.0[i] = self.0[i].sqrt();
        }
        self
    }

    /// Each lane within bounds; `low` where it is NaN.
    #[inline(always)]
    pub fn clamp(self, low: f64, high: f64) -> Self {
        self.max(Self::splat(low)).min(Self::splat(high))
    }
}

impl Lanes<4> {
    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self.0[0] + self.0[2]) + (self.0[1] + self.0[3])
    }

    /// The lanes moved up by one, behind `first`.
    #[inline(always)]
    pub fn behind(self, first: f64) -> Self {
        Self([first, self.0[0], self.0[1], self.0[2]])
    }

    /// The largest lane.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        larger(larger(self.0[0], self.0[2]), larger(self.0[1], self.0[3]))
    }
}

impl<const N: usize> Coefficient for Lanes<N> {
    const ZERO: Self = Self([0.0; N]);
}

macro_rules! lane_by_lane {
    ($($name:ident $method:ident $assign:tt),*) => {$(
        impl<const N: usize> $name for Lanes<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                inline_if_small::<N, _>(
                    #[inline(always)]
                    || (0..N).for_each(|i| self.0[i] $assign other.0[i]),
                );
                self
            }
        }

        impl<const N: usize> $name<f64> for Lanes<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: f64) -> Self {
                inline_if_small::<N, _>(
                    #[inline(always)]
                    || (0..N).for_each(|i| self.0[i] $assign other),
                );
                self
            }
        }
    )*};
}

lane_by_lane!(Add add +=, Sub sub -=, Mul mul *=, Div div /=);
