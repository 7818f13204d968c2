//! The kernel's outer loops: blocks of curves, and the choice of code for each pass over one.

use pulp::{Simd, WithSimd};

use super::Kernel;
use super::cursor::MAX_CURVES;
use super::sweep::{ANY, Sweep};

/// Curves that need several passes are taken in blocks of about this many numbers, to stay in L1.
const BLOCK: usize = 1024;
/// A multiple of every number of curves that go abreast.
const BLOCK_STEP: usize = 24;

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
        match self.dimension {
            2 if const { S::F64_LANES >= 2 } => self.run::<S, 2, 2>(simd),
            3 if const { S::F64_LANES >= 4 } => self.run::<S, 4, 3>(simd),
            4.. if const { S::F64_LANES >= 4 } => self.run::<S, 4, ANY>(simd),
            3.. if const { S::F64_LANES == 2 } => self.run::<S, 2, ANY>(simd),
            _ => self.run::<S, 1, ANY>(simd),
        }
    }
}

impl Job<'_> {
    /// Runs every pass, with `AXES` lanes to a point.
    #[inline(always)]
    fn run<S: Simd, const AXES: usize, const DIMENSION: usize>(self, simd: S) -> bool {
        let Self {
            kernel,
            dimension,
            sources,
            results,
            streaming,
        } = self;
        let source_stride = (kernel.legs + 1) * dimension;
        let count = sources.len() / source_stride;
        let block = if kernel.passes.len() == 1 && dimension <= AXES {
            count
        } else {
            (BLOCK / source_stride).max(1).next_multiple_of(BLOCK_STEP)
        };
        let mut finite = true;
        let mut start = 0;
        while start < count {
            let curves = start..count.min(start + block);
            // The first pass over a block brings in what all passes will need.
            let mut prefetch = streaming;
            for next in (0..dimension).step_by(AXES) {
                for pass in &kernel.passes {
                    let sweep = Sweep {
                        kernel,
                        pass,
                        dimension,
                        // The last axes overlap the ones before rather than run short.
                        axis: next.min(dimension.saturating_sub(AXES)),
                        sources,
                        results,
                        curves: curves.clone(),
                        prefetch: std::mem::take(&mut prefetch),
                    };
                    finite &= run_sweep::<S, AXES, DIMENSION>(simd, sweep);
                }
            }
            start = curves.end;
        }
        finite
    }
}

/// Picks the loop for a pass. The usual reductions are unrolled, with their shares in registers.
#[inline(always)]
fn run_sweep<S: Simd, const AXES: usize, const DIMENSION: usize>(simd: S, sweep: Sweep) -> bool {
    let Sweep { kernel, pass, .. } = sweep;
    let points = pass.points.len();
    macro_rules! run {
        ($points:literal, $legs:expr, $kept:literal) => {
            run_apart(
                simd,
                #[inline(always)]
                move || match const { vectors::<S>(AXES, $points, $legs) } {
                    1 => sweep.run::<S, AXES, DIMENSION, $points, 1, { $legs }, $kept>(simd),
                    2 => sweep.run::<S, AXES, DIMENSION, $points, 2, { $legs }, $kept>(simd),
                    3 => sweep.run::<S, AXES, DIMENSION, $points, 3, { $legs }, $kept>(simd),
                    _ => sweep.run::<S, AXES, DIMENSION, $points, 4, { $legs }, $kept>(simd),
                },
            )
        };
    }
    if const { DIMENSION != ANY }
        && kernel.passes.len() == 1
        && pass.copies_start == pass.copies_end
        && kernel.middle == pass.points.start + points / 2
    {
        match (points, kernel.legs, pass.copies_start) {
            (1, 3, true) => return run!(1, 3, true),
            (2, 4, true) => return run!(2, 4, true),
            (2, 5, true) => return run!(2, 5, true),
            (2, 6, true) => return run!(2, 6, true),
            (2, 7, true) => return run!(2, 7, true),
            (3, 3, false) => return run!(3, 3, false),
            (4, 4, false) => return run!(4, 4, false),
            (4, 5, false) => return run!(4, 5, false),
            (4, 7, false) => return run!(4, 7, false),
            _ => {}
        }
    }
    match points {
        1 => run!(1, ANY, false),
        2 => run!(2, ANY, false),
        3 => run!(3, ANY, false),
        5 if const { max_points::<S>() > 4 } => run!(5, ANY, false),
        6 if const { max_points::<S>() > 4 } => run!(6, ANY, false),
        _ => run!(4, ANY, false),
    }
}

/// A function for each loop, so that each has the registers to itself.
#[inline(never)]
fn run_apart<S: Simd>(simd: S, sweep: impl FnOnce() -> bool) -> bool {
    simd.vectorize(sweep)
}

/// How many vectors of curves go abreast: enough that their chains of additions overlap, but not so
/// many that the sums, or the addresses of the curves, leave the registers.
const fn vectors<S: Simd>(axes: usize, points: usize, legs: usize) -> usize {
    let wanted = match (points, legs) {
        (1..=2, ANY) => 4,
        (3, ANY) if S::REGISTER_COUNT >= 32 || S::F64_LANES == axes => 3,
        (_, ANY) => 2,
        // Unrolled curves overlap by themselves, and many shares need the registers.
        _ if points * legs > 12 && S::F64_LANES > axes => 1,
        _ => 2,
    };
    let most = MAX_CURVES * axes / S::F64_LANES;
    if wanted < most { wanted } else { most }
}

/// The most points in a pass whose sums fit the registers.
const fn max_points<S: Simd>() -> usize {
    if S::REGISTER_COUNT >= 32 { 6 } else { 4 }
}

/// Asks an instruction set for its [`max_points`].
pub(super) struct MaxPoints;

impl WithSimd for MaxPoints {
    type Output = usize;

    fn with_simd<S: Simd>(self, _: S) -> usize {
        max_points::<S>()
    }
}
