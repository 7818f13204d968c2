//! One pass over consecutive curves, and the checks that keep it inside its buffers.

#![allow(unsafe_code, reason = "bounds checks would double the inner loop")]

use std::array::from_fn;
use std::ops::Range;

use pulp::Simd;

use super::cursor::Cursor;
use super::{Kernel, Pass};

/// Stands for a dimension or a number of legs that is known only at run time.
pub(super) const ANY: usize = 0;

/// One pass over some axes of some of the curves in two buffers.
pub(super) struct Sweep<'a> {
    pub(super) kernel: &'a Kernel,
    pub(super) pass: &'a Pass,
    pub(super) dimension: usize,
    /// The first of the axes.
    pub(super) axis: usize,
    pub(super) sources: &'a [f64],
    pub(super) results: &'a mut [f64],
    pub(super) curves: Range<usize>,
    pub(super) prefetch: bool,
}

impl Sweep<'_> {
    /// Computes the pass's `POINTS` points, with `AXES` lanes to a point and `VECTORS` vectors of
    /// curves abreast. Returns false if a result may not be finite.
    ///
    /// Unless `LEGS` is [`ANY`] the loop is *unrolled*. Then this must be the only sweep, its first
    /// `POINTS / 2` points are anchored at the start, and both ends are `KEPT` or neither is.
    #[inline(always)]
    pub(super) fn run<
        S: Simd,
        const AXES: usize,
        const DIMENSION: usize,
        const POINTS: usize,
        const VECTORS: usize,
        const LEGS: usize,
        const KEPT: bool,
    >(
        self,
        simd: S,
    ) -> bool {
        let Self {
            kernel,
            pass,
            axis,
            curves,
            ..
        } = self;
        let unrolled = LEGS != ANY;
        let dimension = if DIMENSION == ANY {
            self.dimension
        } else {
            DIMENSION
        };
        let padded = DIMENSION != ANY && DIMENSION < AXES;
        let legs = if unrolled { LEGS } else { kernel.legs };
        let points = if unrolled {
            POINTS + 2 * usize::from(KEPT)
        } else {
            kernel.points
        };
        let copies_start = if unrolled { KEPT } else { pass.copies_start };
        let copies_end = if unrolled { KEPT } else { pass.copies_end };
        let first = pass.points.start;
        let source_stride = (legs + 1) * dimension;
        let result_stride = points * dimension;
        let count = self.sources.len() / source_stride;
        assert!(AXES <= S::F64_LANES && axis + AXES - usize::from(padded) <= dimension);
        assert!(
            usize::from(copies_start) <= first
                && first + POINTS + usize::from(copies_end) <= points
        );
        assert!(curves.end <= count && self.results.len() == count * result_stride);

        let shares = &pass.shares.as_chunks::<POINTS>().0[..legs];
        // No store can change a local copy, so it need not be loaded again.
        let local_shares: [[f64; POINTS]; LEGS] = from_fn(|leg| shares[leg]);
        let zero = simd.splat_f64s(0.0);
        let mut from_end = [simd.equal_f64s(zero, zero); POINTS];
        for (point, mask) in from_end.iter_mut().enumerate() {
            let from_start = simd.splat_f64s(f64::from(first + point < kernel.middle));
            *mask = simd.equal_f64s(from_start, zero);
        }
        let mut cursor = Cursor::<S, AXES, POINTS> {
            simd,
            shares: if unrolled { &local_shares } else { shares },
            from_end,
            unrolled,
            padded,
            prefetch: self.prefetch && !(unrolled && follows_streams()),
            copies_start,
            copies_end,
            dimension,
            source_stride,
            result_stride,
            source: self
                .sources
                .as_ptr()
                .wrapping_add(curves.start * source_stride + axis),
            result: self
                .results
                .as_mut_ptr()
                .wrapping_add(curves.start * result_stride + first * dimension + axis),
            total: zero,
        };
        let abreast = VECTORS * S::F64_LANES / AXES;
        let abreast_end = curves.end.min(count.saturating_sub(usize::from(padded)));
        let mut next = curves.start;
        while next + abreast <= abreast_end {
            // SAFETY: by the assertions both buffers hold these curves, with the pass's points and
            // axes inside each. If points are padded, another curve follows.
            unsafe { cursor.write::<VECTORS, false>() };
            next += abreast;
        }
        for _ in next..curves.end {
            // SAFETY: likewise, and a curve alone needs none to follow.
            unsafe { cursor.write::<1, true>() };
        }
        simd.reduce_sum_f64s(cursor.total).is_finite()
    }
}

/// Whether the processor fetches ahead of short curves well enough by itself. On AMD's, asking it to
/// as well costs a quarter of the speed.
fn follows_streams() -> bool {
    #[cfg(target_arch = "x86_64")]
    {
        use std::sync::LazyLock;
        static IS_AMD: LazyLock<bool> =
            LazyLock::new(|| std::arch::x86_64::__cpuid(0).ebx.to_le_bytes() == *b"Auth");
        *IS_AMD
    }
    #[cfg(not(target_arch = "x86_64"))]
    false
}
