//! The kernel's loops: one pass over a block of curves per tile.

#![allow(unsafe_code, reason = "bounds checks would double the inner loop")]

use pulp::{Simd, WithSimd};

use super::{CacheLine, Kernel, Tile};

/// Curves that need several passes are taken in blocks of this many numbers, which stay in L1.
const BLOCK: usize = 1024;
/// How many numbers ahead a streaming batch is prefetched.
const LOOKAHEAD: usize = 512;
const NUMBERS_PER_LINE: usize = 8;
/// Curves in flight together, so that their chains of additions overlap.
const ABREAST: usize = 4;

/// Whole curves and the room for their results.
pub(super) struct Job<'a> {
    pub(super) kernel: &'a Kernel,
    pub(super) dimension: usize,
    pub(super) sources: &'a [f64],
    pub(super) results: &'a mut [f64],
    pub(super) streaming: bool,
}

impl WithSimd for Job<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let Self {
            kernel,
            dimension,
            streaming,
            ..
        } = self;
        let [source_stride, result_stride] =
            [kernel.legs + 1, kernel.points].map(|count| count * dimension);
        let paired = if S::F64_LANES > 1 { dimension & !1 } else { 0 };
        let single_pass = paired == 2 && dimension == 2 && kernel.tiles[1].len() == 1;
        let block = match single_pass {
            true => usize::MAX,
            false => (BLOCK / source_stride)
                .next_multiple_of(ABREAST)
                .max(ABREAST),
        };
        let sources = self.sources.chunks(block.saturating_mul(source_stride));
        // A sum of products of everything written, which is finite only if all of it is.
        let mut total = simd.splat_f64s(0.0);
        for (sources, results) in
            sources.zip(self.results.chunks_mut(block.saturating_mul(result_stride)))
        {
            let mut job = Job {
                kernel,
                dimension,
                sources,
                results,
                streaming,
            };
            for axis in (0..paired).step_by(2) {
                for tile in &kernel.tiles[1] {
                    total = match dimension {
                        2 => job.unrolled_pass::<S, 2, 2>(simd, tile, axis, total),
                        3 => job.unrolled_pass::<S, 2, 3>(simd, tile, axis, total),
                        _ => job.pass::<S, 2>(simd, tile, &tile.shares, dimension, axis, total),
                    };
                }
            }
            for axis in paired..dimension {
                for tile in &kernel.tiles[0] {
                    total = match dimension {
                        3 => job.unrolled_pass::<S, 1, 3>(simd, tile, axis, total),
                        _ => job.pass::<S, 1>(simd, tile, &tile.shares, dimension, axis, total),
                    };
                }
            }
        }
        simd.reduce_sum_f64s(total).is_finite()
    }
}

impl Job<'_> {
    /// For the usual degrees the loops unroll and the shares stay in registers.
    #[inline(always)]
    fn unrolled_pass<S: Simd, const AXES: usize, const DIMENSION: usize>(
        &mut self,
        simd: S,
        tile: &Tile,
        axis: usize,
        total: S::f64s,
    ) -> S::f64s {
        match *tile.shares {
            [a, b, c] => self.pass::<S, AXES>(simd, tile, &[a, b, c], DIMENSION, axis, total),
            [a, b, c, d] => self.pass::<S, AXES>(simd, tile, &[a, b, c, d], DIMENSION, axis, total),
            [a, b, c, d, e] => {
                self.pass::<S, AXES>(simd, tile, &[a, b, c, d, e], DIMENSION, axis, total)
            }
            [a, b, c, d, e, f, g] => {
                self.pass::<S, AXES>(simd, tile, &[a, b, c, d, e, f, g], DIMENSION, axis, total)
            }
            _ => self.pass::<S, AXES>(simd, tile, &tile.shares, DIMENSION, axis, total),
        }
    }

    /// Writes one tile of every curve, `ABREAST` curves at a time, and adds them to `total`.
    #[inline(always)]
    fn pass<S: Simd, const AXES: usize>(
        &mut self,
        simd: S,
        tile: &Tile,
        shares: &[CacheLine],
        dimension: usize,
        axis: usize,
        total: S::f64s,
    ) -> S::f64s {
        let points = self.kernel.points;
        let full = S::F64_LANES / AXES;
        let moving = &self.kernel.moving;
        let first = tile.first_point;
        let strides = [(shares.len() + 1) * dimension, points * dimension];
        let count = self.sources.len() / strides[0];
        let height = full.min(moving.len());
        assert!(axis + AXES <= dimension && first + height <= points);
        assert!(self.results.len() == count * strides[1]);
        let mut cursor = Cursor::<S, AXES> {
            simd,
            shares,
            from_end: simd.equal_f64s(tile.from_end.load::<S>(), simd.splat_f64s(1.0)),
            dimension,
            strides,
            source: self.sources.as_ptr().wrapping_add(axis),
            result: self.results.as_mut_ptr().wrapping_add(axis),
            offset: first * dimension,
            // The last tile copies the ends, since it may spill over one.
            copied: [moving.start > 0, moving.end < points]
                .map(|kept| kept && first + height == moving.end),
            // The first pass over a block brings in what all passes will need.
            prefetch: std::mem::take(&mut self.streaming),
            total,
        };
        // A curve shorter than a vector spills into the next ones, which are written later.
        let spilling = if height < full { full } else { 0 };
        let mut left = count;
        // SAFETY: the cursor takes `count` curves in all, which both buffers hold, and the
        // assertions put the tile inside a curve. Only curves with `full` more after them spill.
        unsafe {
            if dimension == AXES {
                while left >= ABREAST + spilling {
                    cursor.write::<ABREAST>(None);
                    left -= ABREAST;
                }
            } else {
                while left >= ABREAST {
                    cursor.write::<ABREAST>(Some(height));
                    left -= ABREAST;
                }
            }
            for _ in 0..left {
                cursor.write::<1>(Some(height));
            }
        }
        cursor.total
    }
}

/// One tile's way through the curves.
struct Cursor<'a, S: Simd, const AXES: usize> {
    simd: S,
    shares: &'a [CacheLine],
    from_end: S::m64s,
    dimension: usize,
    strides: [usize; 2],
    source: *const f64,
    result: *mut f64,
    /// Where the tile lies in a resulting curve.
    offset: usize,
    /// Whether this pass copies the first point, and the last.
    copied: [bool; 2],
    prefetch: bool,
    total: S::f64s,
}

impl<S: Simd, const AXES: usize> Cursor<'_, S, AXES> {
    /// Writes the tile of the next `CURVES` curves: `height` points of each, or else the whole
    /// vector in one piece.
    ///
    /// # Safety
    ///
    /// For each curve, `source` must reach `AXES` numbers of one point more than there are legs,
    /// and `result` must reach what is written.
    #[inline(always)]
    unsafe fn write<const CURVES: usize>(&mut self, height: Option<usize>) {
        let simd = self.simd;
        if self.prefetch {
            prefetch(self.source, CURVES * self.strides[0]);
            prefetch(self.result, CURVES * self.strides[1]);
        }
        let mut sums = [simd.splat_f64s(0.0); CURVES];
        let mut previous = sums;
        // SAFETY: every offset stays within what the caller vouches for.
        unsafe {
            for (curve, point) in previous.iter_mut().enumerate() {
                *point = self.point(curve, 0);
            }
            let starts = previous;
            for (leg, shares) in self.shares.iter().enumerate() {
                for curve in 0..CURVES {
                    let point = self.point(curve, leg + 1);
                    let step = simd.sub_f64s(point, previous[curve]);
                    sums[curve] = simd.mul_add_f64s(shares.load::<S>(), step, sums[curve]);
                    previous[curve] = point;
                }
            }
            for curve in 0..CURVES {
                let anchor = simd.select_f64s(self.from_end, previous[curve], starts[curve]);
                // A kept end has a sum of +0, and subtracting that changes no bit, even of −0.
                sums[curve] = simd.sub_f64s(anchor, sums[curve]);
                self.store(curve, sums[curve], height);
            }
            for (side, copied) in self.copied.into_iter().enumerate() {
                if copied {
                    for curve in 0..CURVES {
                        let [from, to] = self
                            .strides
                            .map(|stride| curve * stride + side * (stride - self.dimension));
                        let end = self.source.add(from).cast::<[f64; AXES]>().read();
                        self.result.add(to).cast::<[f64; AXES]>().write(end);
                    }
                }
            }
        }
        for pair in sums.chunks(2) {
            self.total = simd.mul_add_f64s(pair[0], pair[pair.len() - 1], self.total);
        }
        self.source = self.source.wrapping_add(CURVES * self.strides[0]);
        self.result = self.result.wrapping_add(CURVES * self.strides[1]);
    }

    /// A source point, repeated across a vector.
    #[inline(always)]
    unsafe fn point(&self, curve: usize, index: usize) -> S::f64s {
        // SAFETY: as for `write`.
        unsafe {
            let at = self
                .source
                .add(curve * self.strides[0] + index * self.dimension);
            if AXES == 1 {
                self.simd.splat_f64s(*at)
            } else {
                pulp::cast_lossy(self.simd.splat_c64s(at.cast::<pulp::c64>().read()))
            }
        }
    }

    #[inline(always)]
    unsafe fn store(&self, curve: usize, tile: S::f64s, height: Option<usize>) {
        // SAFETY: as for `write`; a vector holds `F64_LANES / AXES` groups of `AXES` numbers.
        unsafe {
            let result = self.result.add(curve * self.strides[1] + self.offset);
            let Some(height) = height else {
                return result.cast::<S::f64s>().write_unaligned(tile);
            };
            let points = (&raw const tile).cast::<[f64; AXES]>();
            for i in 0..S::F64_LANES / AXES {
                if i < height {
                    let point = result.add(i * self.dimension).cast::<[f64; AXES]>();
                    point.write(points.add(i).read());
                }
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
