use std::ops::{Add, Mul, Sub};

use bernstein_core::internal::Coefficient;

/// A homogeneous point: the coordinates times the weight, zeros as padding, and the weight last.
/// A vector has weight 0. Up to three dimensions fill one SIMD register.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(32))]
pub struct Point<const N: usize>(pub [f64; N]);

/// Evaluates `$body` with the constant `$lanes` set to a [`Point`] size that holds `$dimension`.
#[doc(hidden)]
#[macro_export]
macro_rules! with_lanes {
    ($dimension:expr, $lanes:ident => $body:expr) => {
        match $dimension {
            ..=3 => {
                const $lanes: usize = 4;
                $body
            }
            4..=31 => {
                const $lanes: usize = 32;
                $body
            }
            _ => {
                const $lanes: usize = 1028;
                $body
            }
        }
    };
}

const _: () = assert!(bernstein_core::MAX_DIMENSION < 1028);

/// Whether points of `lanes` numbers fit a register. Only those get unrolled and specialised code;
/// for larger ones it would cost minutes of compiling and gain little.
pub const fn is_small(lanes: usize) -> bool {
    lanes <= 4
}

/// Runs `work` on small points compiled for AVX2, if the processor has it. Only code inlined into
/// `work` gains. Nothing is fused or reordered, so every processor gives the same bits.
#[inline(always)]
pub fn accelerated<const N: usize, R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if const { is_small(N) }
        && let Some(avx2) = pulp::x86::V3::try_new()
    {
        return avx2.vectorize(work);
    }
    work()
}

/// Runs `work` in place for small points, and as a call for larger ones.
#[inline(always)]
fn inline_if_small<const N: usize, R>(work: impl FnOnce() -> R) -> R {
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

impl<const N: usize> Point<N> {
    /// The last lane.
    #[inline(always)]
    pub fn weight(&self) -> f64 {
        self.0[N - 1]
    }

    /// The same coordinates with another weight.
    #[inline(always)]
    pub fn with_weight(mut self, weight: f64) -> Self {
        self.0[N - 1] = weight;
        self
    }

    /// The same point, marking the end of a sum that should stay in one register. Without the mark
    /// the compiler splits the weight off long before it is needed, at thrice the cost.
    #[inline(always)]
    pub fn whole(self) -> Self {
        if const { is_small(N) } {
            std::hint::black_box(self)
        } else {
            self
        }
    }

    /// The position, as a vector from the origin.
    #[inline(always)]
    pub fn cartesian(self) -> Self {
        (self * (1.0 / self.weight())).with_weight(0.0)
    }

    /// The inner product of the coordinates alone.
    #[inline(always)]
    pub fn dot(&self, other: &Self) -> f64 {
        inline_if_small::<N, _>(
            #[inline(always)]
            || {
                (1..N - 1).fold(self.0[0] * other.0[0], |sum, i| {
                    sum + self.0[i] * other.0[i]
                })
            },
        )
    }

    /// The length of the coordinates alone.
    #[inline(always)]
    pub fn norm(&self) -> f64 {
        self.dot(self).sqrt()
    }
}

impl<const N: usize> Coefficient for Point<N> {
    const ZERO: Self = Self([0.0; N]);
}

macro_rules! lane_by_lane {
    ($name:ident, $method:ident, $assign:tt) => {
        impl<const N: usize> $name for Point<N> {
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
    };
}

lane_by_lane!(Add, add, +=);
lane_by_lane!(Sub, sub, -=);

impl<const N: usize> Mul<f64> for Point<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(mut self, factor: f64) -> Self {
        inline_if_small::<N, _>(
            #[inline(always)]
            || (0..N).for_each(|i| self.0[i] *= factor),
        );
        self
    }
}
