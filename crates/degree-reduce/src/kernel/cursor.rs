//! The kernel's inner loop: loading, computing and storing a few curves abreast.

#![allow(unsafe_code, reason = "bounds checks would double the inner loop")]
#![allow(
    clippy::needless_range_loop,
    reason = "with iterators the sums leave the registers"
)]

use std::hint::black_box;
use std::sync::atomic::{Ordering, compiler_fence};

use pulp::Simd;

/// How many numbers ahead a streaming batch is prefetched.
const LOOKAHEAD: usize = 512;
const NUMBERS_PER_LINE: usize = 8;
/// The most curves abreast.
pub(super) const MAX_CURVES: usize = 8;

/// A loop over a constant number of curves, written out. If the optimiser chose not to unroll it,
/// the vectors that it indexes would live in memory.
macro_rules! for_each_curve {
    ($curve:ident in $count:expr => $body:block) => {
        debug_assert!($count <= MAX_CURVES);
        for_each_curve!($curve, $count, $body, 0 1 2 3 4 5 6 7)
    };
    ($curve:ident, $count:expr, $body:block, $($index:literal)*) => {
        $(if const { $count > $index } {
            let $curve: usize = $index;
            $body
        })*
    };
}

/// A sweep's way through the curves. Each curve has a *slot* of `AXES` lanes in a vector.
pub(super) struct Cursor<'a, S: Simd, const AXES: usize, const POINTS: usize> {
    pub(super) simd: S,
    pub(super) shares: &'a [[f64; POINTS]],
    /// Whether each point is anchored at the source's end.
    pub(super) from_end: [S::m64s; POINTS],
    /// Whether this is the only sweep, with a constant number of legs and `from_end` at half way.
    pub(super) unrolled: bool,
    /// Whether a slot has a spare lane, which loads and stores the number after the point.
    pub(super) padded: bool,
    pub(super) prefetch: bool,
    pub(super) copies_start: bool,
    pub(super) copies_end: bool,
    pub(super) dimension: usize,
    pub(super) source_stride: usize,
    pub(super) result_stride: usize,
    /// The first point of the next source.
    pub(super) source: *const f64,
    /// The pass's first point in the next result.
    pub(super) result: *mut f64,
    /// A sum of products of everything computed, which is finite only if all of it is.
    pub(super) total: S::f64s,
}

impl<S: Simd, const AXES: usize, const POINTS: usize> Cursor<'_, S, AXES, POINTS> {
    /// How many slots of a vector hold a curve.
    const fn slots(alone: bool) -> usize {
        if alone { 1 } else { S::F64_LANES / AXES }
    }

    /// Writes the next `VECTORS` vectors of curves, or one curve `ALONE`: each point is
    /// `anchor − Σ share(leg) (p[leg + 1] − p[leg])`, summed from the first leg to the last.
    ///
    /// # Safety
    ///
    /// `source` must reach every point of these curves, and `result` the pass's points and the ends
    /// that it copies. If `padded` and not `ALONE`, both must reach one number more.
    #[inline(always)]
    pub(super) unsafe fn write<const VECTORS: usize, const ALONE: bool>(&mut self) {
        let simd = self.simd;
        let zero = simd.splat_f64s(0.0);
        let slots = const { Self::slots(ALONE) };
        let curves = VECTORS * slots;
        let prefetching = self.prefetch && !ALONE;
        if prefetching {
            // Long curves are asked for leg by leg, since a burst would stall the loads.
            let at_once = if self.unrolled {
                self.source_stride
            } else {
                self.dimension
            };
            prefetch(self.source, curves * at_once);
            prefetch(self.result, curves * self.result_stride);
        }
        let mut sums = [[zero; POINTS]; VECTORS];
        // SAFETY: the caller vouches for the first point of each source.
        let mut starts = unsafe { self.gather::<VECTORS, ALONE>(self.source) };
        let mut ends = starts;
        for (leg, shares) in self.shares.iter().enumerate() {
            let offset = (leg + 1) * self.dimension;
            if prefetching && !self.unrolled {
                prefetch(
                    self.source.wrapping_add(curves * offset),
                    curves * self.dimension,
                );
            }
            // SAFETY: a source has one point more than it has legs.
            let next = unsafe { self.gather::<VECTORS, ALONE>(self.source.add(offset)) };
            for vector in 0..VECTORS {
                let step = simd.sub_f64s(next[vector], ends[vector]);
                for point in 0..POINTS {
                    let share = simd.splat_f64s(shares[point]);
                    sums[vector][point] = simd.mul_add_f64s(share, step, sums[vector][point]);
                }
            }
            ends = next;
        }
        if S::REGISTER_COUNT < 32 && !self.unrolled && !ALONE {
            // Held through the loop, the ends would push sums out of the registers.
            let source = black_box(self.source);
            // SAFETY: these points were read above.
            unsafe {
                starts = self.gather::<VECTORS, ALONE>(source);
                ends =
                    self.gather::<VECTORS, ALONE>(source.add(self.source_stride - self.dimension));
            }
        }
        for vector in 0..VECTORS {
            for point in 0..POINTS {
                let anchor = match self.unrolled {
                    true if point < POINTS / 2 => starts[vector],
                    true => ends[vector],
                    false => simd.select_f64s(self.from_end[point], ends[vector], starts[vector]),
                };
                // A kept end has a sum of +0, and subtracting that changes no bit, even of −0.
                sums[vector][point] = simd.sub_f64s(anchor, sums[vector][point]);
            }
        }
        for near in 0..(VECTORS * POINTS).div_ceil(2) {
            let far = VECTORS * POINTS - 1 - near;
            let a = sums[near / POINTS][near % POINTS];
            let b = sums[far / POINTS][far % POINTS];
            self.total = simd.mul_add_f64s(a, b, self.total);
        }
        // Stores ascend, so each covers the spare lane of the one before. Only an unrolled sweep is
        // sure to come to the number after a curve's last store.
        let last_width = AXES - usize::from(self.padded && (ALONE || !self.unrolled));
        for_each_curve!(curve in VECTORS * Self::slots(ALONE) => {
            let vector = curve / slots;
            let slot = curve % slots;
            // SAFETY: the caller vouches for these points, and for the number after the last unless
            // `last_width` leaves it out.
            unsafe { self.store(starts[vector], sums[vector], ends[vector], slot, last_width) };
            self.result = self.result.wrapping_add(self.result_stride);
        });
        self.source = self.source.wrapping_add(curves * self.source_stride);
    }

    /// The point at `first`, and the same point of the curves that follow.
    ///
    /// # Safety
    ///
    /// `first` must be a point of the next source; otherwise as for [`Self::write`].
    #[inline(always)]
    unsafe fn gather<const VECTORS: usize, const ALONE: bool>(
        &self,
        first: *const f64,
    ) -> [S::f64s; VECTORS] {
        let slots = const { Self::slots(ALONE) };
        let width = AXES - usize::from(self.padded && ALONE);
        let mut vectors = [self.simd.splat_f64s(0.0); VECTORS];
        for_each_curve!(curve in VECTORS * Self::slots(ALONE) => {
            let vector = (&raw mut vectors[curve / slots]).cast::<f64>();
            // SAFETY: the caller vouches for the point, and the slot lies inside the vector.
            unsafe {
                let point = first.add(curve * self.source_stride);
                vector.add(curve % slots * AXES).copy_from_nonoverlapping(point, width);
            }
        });
        vectors
    }

    /// Stores the curve in `slot` at `result`: whole slots, but `last_width` lanes of the last.
    ///
    /// # Safety
    ///
    /// `result` must reach those numbers, `slot` must lie inside a vector, and `last_width` must be
    /// at most `AXES`.
    #[inline(always)]
    unsafe fn store(
        &self,
        start: S::f64s,
        points: [S::f64s; POINTS],
        end: S::f64s,
        slot: usize,
        last_width: usize,
    ) {
        // SAFETY: the caller vouches for every point stored.
        unsafe {
            let store = |to: *mut f64, vector: S::f64s, width: usize| {
                let from = (&raw const vector).cast::<f64>().add(slot * AXES);
                to.copy_from_nonoverlapping(from, width);
                // Merging neighbouring stores would cost more in shuffles than it saves.
                compiler_fence(Ordering::Release);
            };
            if self.copies_start {
                store(self.result.sub(self.dimension), start, AXES);
            }
            for point in 0..POINTS - 1 {
                store(self.result.add(point * self.dimension), points[point], AXES);
            }
            let last = self.result.add((POINTS - 1) * self.dimension);
            if self.copies_end {
                store(last, points[POINTS - 1], AXES);
                store(last.add(self.dimension), end, last_width);
            } else {
                store(last, points[POINTS - 1], last_width);
            }
        }
    }
}

/// Asks for the `length` numbers that lie `LOOKAHEAD` beyond `at`.
#[inline(always)]
fn prefetch(at: *const f64, length: usize) {
    let mut offset = 0;
    while offset < length {
        let line = at.wrapping_add(LOOKAHEAD + offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch cannot fault at any address, and every x86-64 processor has SSE.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(line.cast());
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = line;
        offset += NUMBERS_PER_LINE;
    }
}
