//! The SIMD kernel.
//!
//! A vector holds a *tile*: one or two axes of several consecutive points of one resulting curve.
//! Each source point is broadcast from memory, so no shuffle is needed, and every coordinate is the
//! same chain of fused multiply-adds whatever the vector width or the curve's place in the batch.

#![allow(unsafe_code, reason = "bounds checks would double the inner loop")]

use pulp::{Arch, Simd, WithSimd, bytemuck};

use crate::operator::Shares;

/// The widest vector, in numbers.
const MAX_LANES: usize = 8;
/// Curves that need several passes are taken in blocks of this many numbers, which stay in L1.
const BLOCK: usize = 1024;
/// How many numbers ahead a streaming batch is prefetched.
const LOOKAHEAD: usize = 512;
const NUMBERS_PER_LINE: usize = 8;

#[derive(Debug)]
pub(crate) struct Kernel {
    arch: Arch,
    legs: usize,
    points: usize,
    /// For tiles of one axis and of two.
    tables: [Table; 2],
}

/// One column of shares per leg, then a column that flags the points anchored at the source's end
/// and one that flags the kept ends. Each entry is repeated once per axis of a tile.
#[derive(Debug)]
struct Table {
    entries: Vec<f64>,
    /// Padded, so that a vector can be loaded at any point.
    column_length: usize,
}

impl Table {
    fn new(shares: &Shares, axes: usize) -> Self {
        let (points, legs) = (shares.rows.len(), shares.rows[0].len());
        let column_length = (points * axes + MAX_LANES).next_multiple_of(MAX_LANES);
        let mut entries = vec![0.0; column_length * (legs + 2)];
        for (i, row) in shares.rows.iter().enumerate() {
            let kept =
                (i == 0 && shares.ends.start > 0) || (i == points - 1 && shares.ends.end > 0);
            let flags = [i >= shares.middle, kept].map(f64::from);
            for (j, entry) in row.iter().map(|share| share.0).chain(flags).enumerate() {
                entries[j * column_length + i * axes..][..axes].fill(entry);
            }
        }
        Self {
            entries,
            column_length,
        }
    }
}

impl Kernel {
    pub(crate) fn new(shares: &Shares) -> Self {
        Self {
            arch: Arch::new(),
            legs: shares.rows[0].len(),
            points: shares.rows.len(),
            tables: [1, 2].map(|axes| Table::new(shares, axes)),
        }
    }

    /// Returns false if a result may not be finite.
    #[inline]
    pub(crate) fn apply(
        &self,
        dimension: usize,
        sources: &[f64],
        results: &mut [f64],
        streaming: bool,
    ) -> bool {
        self.arch.dispatch(Job {
            kernel: self,
            dimension,
            sources,
            results,
            streaming,
        })
    }
}

struct Job<'a> {
    kernel: &'a Kernel,
    dimension: usize,
    sources: &'a [f64],
    results: &'a mut [f64],
    streaming: bool,
}

impl WithSimd for Job<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let (kernel, dimension) = (self.kernel, self.dimension);
        let (source_stride, result_stride) =
            ((kernel.legs + 1) * dimension, kernel.points * dimension);
        let block = (BLOCK / source_stride).next_multiple_of(4).max(4);
        let sources = self.sources.chunks(block * source_stride);
        let mut total = simd.splat_f64s(0.0);
        for (sources, results) in sources.zip(self.results.chunks_mut(block * result_stride)) {
            let mut pass = Pass {
                simd,
                kernel,
                dimension,
                sources,
                results,
                prefetch: self.streaming,
                total,
            };
            let paired = if S::F64_LANES > 1 { dimension & !1 } else { 0 };
            for axis in (0..paired).step_by(2) {
                pass.all_tiles::<2>(axis);
            }
            for axis in paired..dimension {
                pass.all_tiles::<1>(axis);
            }
            total = pass.total;
        }
        simd.reduce_sum_f64s(total).is_finite()
    }
}

/// A block of whole curves.
struct Pass<'a, S: Simd> {
    simd: S,
    kernel: &'a Kernel,
    dimension: usize,
    sources: &'a [f64],
    results: &'a mut [f64],
    prefetch: bool,
    /// The sum of everything written: finite only if all of it is.
    total: S::f64s,
}

impl<S: Simd> Pass<'_, S> {
    #[inline(always)]
    fn all_tiles<const AXES: usize>(&mut self, axis: usize) {
        let (legs, points, dimension) = (self.kernel.legs, self.kernel.points, self.dimension);
        let height = S::F64_LANES / AXES;
        let mut next = 0;
        while next < points {
            // The last tile overlaps the one before rather than run short.
            let first = next.min(points.saturating_sub(height));
            // With constant sizes the loops unroll and the shares stay in registers.
            match (AXES, dimension, legs) {
                (2, 2, 3) => self.tile::<AXES, 1>(2, 3, 0, first),
                (2, 2, 4) => self.tile::<AXES, 1>(2, 4, 0, first),
                (2, 2, 5) => self.tile::<AXES, 1>(2, 5, 0, first),
                (2, 2, 6) => self.tile::<AXES, 1>(2, 6, 0, first),
                (2, 2, 7) => self.tile::<AXES, 1>(2, 7, 0, first),
                _ => self.tile::<AXES, 4>(dimension, legs, axis, first),
            }
            self.prefetch = false;
            next += height;
        }
    }

    /// Writes the tile at `axis` and point `first` of every curve, `ABREAST` curves at a time.
    #[inline(always)]
    fn tile<const AXES: usize, const ABREAST: usize>(
        &mut self,
        dimension: usize,
        legs: usize,
        axis: usize,
        first: usize,
    ) {
        let (simd, table) = (self.simd, &self.kernel.tables[AXES - 1]);
        let (source_stride, result_stride) =
            ((legs + 1) * dimension, self.kernel.points * dimension);
        let count = self.sources.len() / source_stride;
        let height = (S::F64_LANES / AXES).min(self.kernel.points);
        assert!(axis + AXES <= dimension && first + height <= self.kernel.points);
        assert!(legs == self.kernel.legs && self.results.len() == count * result_stride);
        let columns = &table.entries[first * AXES..];
        let flags = |column: usize| {
            let lanes = &columns[column * table.column_length..][..S::F64_LANES];
            bytemuck::pod_read_unaligned(bytemuck::cast_slice(lanes))
        };
        let tile = Tile::<S, AXES> {
            simd,
            shares: columns.as_ptr(),
            column_length: table.column_length,
            from_end: simd.equal_f64s(flags(legs), simd.splat_f64s(1.0)),
            kept: simd.equal_f64s(flags(legs + 1), simd.splat_f64s(1.0)),
            legs,
            dimension,
            height,
            strides: [source_stride, result_stride],
        };
        let mut source = self.sources.as_ptr().wrapping_add(axis);
        let mut result = (self.results.as_mut_ptr()).wrapping_add(first * dimension + axis);
        let (mut left, mut total) = (count, self.total);
        while left > 0 {
            let taken = if left >= ABREAST { ABREAST } else { 1 };
            if self.prefetch {
                prefetch(source, taken * source_stride);
                prefetch(result, taken * result_stride);
            }
            // SAFETY: `taken` whole curves are left in both buffers, and the assertions put the
            // tile inside a curve. `flags` has read from the table beyond the last column of shares.
            let sum = unsafe {
                if left >= ABREAST {
                    tile.write::<ABREAST>(source, result)
                } else {
                    tile.write::<1>(source, result)
                }
            };
            total = simd.add_f64s(total, sum);
            source = source.wrapping_add(taken * source_stride);
            result = result.wrapping_add(taken * result_stride);
            left -= taken;
        }
        self.total = total;
    }
}

struct Tile<S: Simd, const AXES: usize> {
    simd: S,
    shares: *const f64,
    column_length: usize,
    from_end: S::m64s,
    kept: S::m64s,
    legs: usize,
    dimension: usize,
    height: usize,
    strides: [usize; 2],
}

impl<S: Simd, const AXES: usize> Tile<S, AXES> {
    /// Writes the tile of `CURVES` consecutive curves, and returns the sum of the tiles.
    ///
    /// # Safety
    ///
    /// For each curve, `source` must reach `AXES` numbers of `legs + 1` points and `result` those
    /// of `height` points. `shares` must reach a vector in each of `legs` columns.
    #[inline(always)]
    unsafe fn write<const CURVES: usize>(&self, source: *const f64, result: *mut f64) -> S::f64s {
        let simd = self.simd;
        let mut sums = [simd.splat_f64s(0.0); CURVES];
        let mut previous = sums;
        // SAFETY: every offset stays within what the caller vouches for.
        unsafe {
            for (curve, point) in previous.iter_mut().enumerate() {
                *point = self.point(source, curve, 0);
            }
            let starts = previous;
            for leg in 0..self.legs {
                let column = self.shares.add(leg * self.column_length);
                let shares = column.cast::<S::f64s>().read_unaligned();
                for curve in 0..CURVES {
                    let point = self.point(source, curve, leg + 1);
                    let step = simd.sub_f64s(point, previous[curve]);
                    sums[curve] = simd.mul_add_f64s(shares, step, sums[curve]);
                    previous[curve] = point;
                }
            }
            for curve in 0..CURVES {
                let anchor = simd.select_f64s(self.from_end, previous[curve], starts[curve]);
                sums[curve] = simd.add_f64s(anchor, sums[curve]);
                let tile = simd.select_f64s(self.kept, anchor, sums[curve]);
                self.store(result.add(curve * self.strides[1]), tile);
            }
        }
        let mut total = sums[0];
        for &sum in &sums[1..] {
            total = simd.add_f64s(total, sum);
        }
        total
    }

    /// A source point, repeated across a vector.
    #[inline(always)]
    unsafe fn point(&self, source: *const f64, curve: usize, index: usize) -> S::f64s {
        // SAFETY: as for `write`.
        unsafe {
            let at = source.add(curve * self.strides[0] + index * self.dimension);
            if AXES == 1 {
                self.simd.splat_f64s(*at)
            } else {
                pulp::cast_lossy(self.simd.splat_c64s(at.cast::<pulp::c64>().read()))
            }
        }
    }

    #[inline(always)]
    unsafe fn store(&self, result: *mut f64, tile: S::f64s) {
        let full = S::F64_LANES / AXES;
        // SAFETY: as for `write`; a vector holds `full` groups of `AXES` numbers.
        unsafe {
            if self.dimension == AXES && self.height == full {
                return result.cast::<S::f64s>().write_unaligned(tile);
            }
            let points = (&raw const tile).cast::<[f64; AXES]>();
            for i in 0..full {
                if i < self.height {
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

#[cfg(test)]
mod tests {
    use qd::Quad;

    use super::*;
    use crate::internal::Ends;

    #[test]
    fn every_instruction_set_gives_the_bits_of_the_plain_formula() {
        let mut instruction_sets = vec![Arch::Scalar, Arch::new()];
        #[cfg(target_arch = "x86_64")]
        instruction_sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
        let number = |i: usize| (i as f64 + 0.5).sin();
        for (legs, points, dimension) in
            (0..10 * 11 * 5).map(|at| (at / 55, 1 + at / 5 % 11, 1 + at % 5))
        {
            let row = |i: usize| {
                (0..legs)
                    .map(|j| Quad::from(number(i * legs + j)))
                    .collect()
            };
            let shares = Shares {
                rows: (0..points).map(row).collect(),
                middle: points / 2,
                ends: Ends::FREE,
            };
            let sources: Vec<f64> = (0..11 * (legs + 1) * dimension).map(number).collect();
            let formula = |at: usize| {
                let (curve, i) = (at / dimension / points, at / dimension % points);
                let value =
                    |j: usize| sources[(curve * (legs + 1) + j) * dimension + at % dimension];
                let add =
                    |sum: f64, j: usize| shares.rows[i][j].0.mul_add(value(j + 1) - value(j), sum);
                value(if i < shares.middle { 0 } else { legs }) + (0..legs).fold(0.0, add)
            };
            let expected: Vec<f64> = (0..11 * points * dimension).map(formula).collect();
            for &arch in &instruction_sets {
                let (kernel, mut results) = (
                    Kernel {
                        arch,
                        ..Kernel::new(&shares)
                    },
                    vec![0.0; expected.len()],
                );
                assert!(kernel.apply(dimension, &sources, &mut results, legs % 2 == 0));
                assert_eq!(results, expected, "{arch:?}");
            }
        }
    }
}
