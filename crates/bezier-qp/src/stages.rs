//! A batch, a block at a time, in stages that are each one tight loop. A single curve's divisions
//! wait for each other, so the middle stage solves curves side by side, a lane each.

use bezier_metrics::internal::narrow_arch;
use pulp::{Simd, WithSimd};

use crate::programme::{Polygon, Programme, is_ordinary};

/// Curves per block: few enough to stay in cache between the stages.
const BLOCK: usize = 64;

/// The [`Sums`](crate::programme::Sums) of a block, and then its δ₀ and δ₁, a column each.
struct Columns {
    sums: [[f64; BLOCK]; 5],
    scales: [[f64; BLOCK]; 2],
}

/// Reduces whole curves; returns false if a result may not be finite. A constant `DIMENSION` lets
/// the loops over the axes unroll; 0 stands for any.
pub(crate) fn run<const DIMENSION: usize>(
    relaxed: &degree_reduce::Reducer,
    programme: &Programme,
    dimension: usize,
    sources: &[f64],
    results: &mut [f64],
    scales: &mut [[f64; 2]],
) -> bool {
    if let [scales] = scales {
        let finite = relaxed.reduce_batch(dimension, sources, results).is_ok();
        return solve_alone(programme, dimension, sources, results, scales).is_finite() && finite;
    }
    let [source_stride, result_stride] = programme.strides(dimension);
    let blocks = sources
        .chunks(BLOCK * source_stride)
        .zip(results.chunks_mut(BLOCK * result_stride));
    let mut columns = Columns {
        sums: [[0.0; BLOCK]; 5],
        scales: [[0.0; BLOCK]; 2],
    };
    let mut finite = true;
    for ((sources, results), scales) in blocks.zip(scales.chunks_mut(BLOCK)) {
        finite &= relaxed.reduce_batch(dimension, sources, results).is_ok();
        add_up::<DIMENSION>(programme, dimension, sources, results, &mut columns);
        narrow_arch().dispatch(Solve {
            programme,
            columns: &mut columns,
            count: scales.len(),
        });
        finite &= apply::<DIMENSION>(programme, dimension, sources, results, &columns, scales);
    }
    finite
}

#[inline(always)]
fn polygon<const DIMENSION: usize>(dimension: usize, coordinates: &[f64]) -> Polygon<'_> {
    Polygon {
        dimension: if DIMENSION > 0 { DIMENSION } else { dimension },
        coordinates,
        weights: None,
    }
}

// The stages are functions of their own so that the compiler knows their buffers do not overlap.
#[inline(never)]
fn add_up<const DIMENSION: usize>(
    programme: &Programme,
    dimension: usize,
    sources: &[f64],
    results: &[f64],
    columns: &mut Columns,
) {
    let [source_stride, result_stride] = programme.strides(dimension);
    let curves = sources
        .chunks_exact(source_stride)
        .zip(results.chunks_exact(result_stride));
    for (i, (source, relaxed)) in (0..BLOCK).zip(curves) {
        let source = polygon::<DIMENSION>(dimension, source);
        let sums = programme.sums(source, relaxed, programme.next_neighbours(), 1.0);
        for (column, sum) in columns.sums.iter_mut().zip(sums) {
            column[i] = sum;
        }
    }
}

struct Solve<'a> {
    programme: &'a Programme,
    columns: &'a mut Columns,
    count: usize,
}

impl WithSimd for Solve<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for vector in 0..self.count.div_ceil(S::F64_LANES) {
            let mut sums = [simd.splat_f64s(0.0); 5];
            for (sum, column) in sums.iter_mut().zip(&self.columns.sums) {
                *sum = S::as_simd_f64s(column).0[vector];
            }
            let scales = self.programme.problem(simd, sums).solve(simd);
            for (column, scales) in self.columns.scales.iter_mut().zip(scales) {
                S::as_mut_simd_f64s(column).0[vector] = scales;
            }
        }
    }
}

#[inline(never)]
fn apply<const DIMENSION: usize>(
    programme: &Programme,
    dimension: usize,
    sources: &[f64],
    results: &mut [f64],
    columns: &Columns,
    scales: &mut [[f64; 2]],
) -> bool {
    let [source_stride, result_stride] = programme.strides(dimension);
    let curves = sources
        .chunks_exact(source_stride)
        .zip(results.chunks_exact_mut(result_stride));
    let mut total = 0.0;
    for ((i, (source, result)), scales) in (0..BLOCK).zip(curves).zip(scales) {
        if is_ordinary(std::array::from_fn(|sum| columns.sums[sum][i])) {
            *scales = [columns.scales[0][i], columns.scales[1][i]];
            let source = polygon::<DIMENSION>(dimension, source);
            total += programme.apply(source, programme.next_neighbours(), *scales, result);
        } else {
            total += solve_alone(programme, dimension, source, result, scales);
        }
    }
    total.is_finite()
}

/// Returns the sum of the result's coordinates.
#[inline(never)]
fn solve_alone(
    programme: &Programme,
    dimension: usize,
    source: &[f64],
    result: &mut [f64],
    scales: &mut [f64; 2],
) -> f64 {
    // With no free points the solution would replace all that shows a bad source.
    if !result.iter().all(|x| x.is_finite()) {
        *scales = [f64::NAN; 2];
        return f64::NAN;
    }
    *scales = programme.solve(polygon::<0>(dimension, source), result).0;
    result.iter().sum()
}
