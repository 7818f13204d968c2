use bernstein_core::Bezier;
use degree_reduce::internal::Batch;
use pulp::{Arch, Simd, WithSimd};

use crate::programme::{Polygon, Programme};
use crate::solver::{TERMS, solve_lanes};
use crate::{Options, QpError, Reduction};

/// A batch is taken in blocks of this many curves, which stay in cache between the stages.
const BLOCK: usize = 32;

/// [`reduce`](crate::reduce) planned for polynomial curves of one degree. It serves any dimension,
/// and clones are cheap.
///
/// ```
/// use bezier_qp::{Options, Reducer};
///
/// let quintic = [0.5, 0.0, 0.0, 0.5, 2.0, 5.0, 5.0, 5.0, 8.0, 3.0, 5.0, 0.0];
/// let (mut cubic, mut scales) = ([0.0; 8], [[0.0; 2]]);
/// Reducer::new(5, &Options::new(3))?.reduce_batch(2, &quintic, &mut cubic, &mut scales)?;
/// assert!((scales[0][1] - 1.14375).abs() < 1e-12);
/// # Ok::<(), bezier_qp::QpError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reducer {
    relaxed: degree_reduce::Reducer,
    programme: Programme,
}

impl Reducer {
    /// Builds the plan, or finds its parts in a bounded cache that the process shares.
    ///
    /// # Errors
    ///
    /// When a degree is above 128, or the ends tie down more control points than the result has.
    pub fn new(source_degree: usize, options: &Options) -> Result<Self, QpError> {
        options.validate()?;
        Ok(Self {
            relaxed: degree_reduce::Reducer::new(source_degree, &options.relaxed().polynomial())?,
            programme: Programme::new(source_degree, source_degree, options)?,
        })
    }

    /// The degree of the sources.
    pub fn source_degree(&self) -> usize {
        self.relaxed.source_degree()
    }

    /// The degree of the results.
    pub fn degree(&self) -> usize {
        self.relaxed.degree()
    }

    /// Reduces one curve.
    ///
    /// # Errors
    ///
    /// When the curve has another degree, or a resulting coordinate would pass 1e150.
    pub fn reduce(&self, curve: &Bezier) -> Result<Reduction, QpError> {
        let relaxed = self.relaxed.reduce(curve)?;
        Reduction::unmeasured(&self.programme, curve, &relaxed)?.measured(curve)
    }

    /// Reduces curves that lie one after another in `sources`, each as the coordinates of one
    /// control point after another, into `results` in the same layout, and writes each curve's
    /// δ₀ and δ₁ to `scales`.
    ///
    /// Nothing is allocated. With the `rayon` feature a large batch runs on the current thread
    /// pool. A curve's result has the same bits wherever it lies and however many threads there are.
    ///
    /// # Errors
    ///
    /// When the buffers do not hold the same whole number of curves, and
    /// [`ReduceError::NotFinite`](crate::ReduceError::NotFinite), after all other curves have been written.
    pub fn reduce_batch(
        &self,
        dimension: usize,
        sources: &[f64],
        results: &mut [f64],
        scales: &mut [[f64; 2]],
    ) -> Result<(), QpError> {
        let batch = Batch::new(
            dimension,
            [self.source_degree(), self.degree()],
            sources,
            results,
        )?;
        batch.check_length("scale", 1, scales.len())?;
        let task = |((sources, results), scales)| {
            Arch::new().dispatch(Job {
                plan: self,
                dimension,
                sources,
                results,
                scales,
            })
        };
        let finite = match batch.curves_per_task() {
            #[cfg(feature = "rayon")]
            Some(curves) => {
                use rayon::prelude::*;
                let tasks = sources.par_chunks(curves * batch.source_stride);
                let tasks = tasks.zip(results.par_chunks_mut(curves * batch.result_stride));
                tasks
                    .zip(scales.par_chunks_mut(curves))
                    .map(task)
                    .reduce(|| true, |a, b| a && b)
            }
            _ => task(((sources, results), scales)),
        };
        if !finite {
            batch.check_finite(results)?;
        }
        Ok(())
    }
}

/// Whole curves and the room for their results.
struct Job<'a> {
    plan: &'a Reducer,
    dimension: usize,
    sources: &'a [f64],
    results: &'a mut [f64],
    scales: &'a mut [[f64; 2]],
}

impl WithSimd for Job<'_> {
    /// False if a result may not be finite.
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        // Constant dimensions let the loops over the axes unroll.
        match self.dimension {
            2 => self.run(simd, 2),
            3 => self.run(simd, 3),
            dimension => self.run(simd, dimension),
        }
    }
}

impl Job<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, dimension: usize) -> bool {
        let Reducer { relaxed, programme } = self.plan;
        let (source_stride, result_stride) = (
            (relaxed.source_degree() + 1) * dimension,
            (relaxed.degree() + 1) * dimension,
        );
        let blocks = self
            .sources
            .chunks(BLOCK * source_stride)
            .zip(self.results.chunks_mut(BLOCK * result_stride));
        let polygon = |coordinates| Polygon {
            dimension,
            coordinates,
            weights: None,
        };
        let (mut columns, mut neighbours, mut finite) =
            ([[0.0; BLOCK]; TERMS], [[0; 2]; BLOCK], true);
        for ((sources, results), scales) in blocks.zip(self.scales.chunks_mut(BLOCK)) {
            finite &= relaxed.reduce_batch(dimension, sources, results).is_ok();
            let count = scales.len().min(BLOCK);
            let source = |i: usize| polygon(&sources[i * source_stride..][..source_stride]);
            for i in 0..count {
                let problem =
                    programme.pose(source(i), &results[i * result_stride..][..result_stride]);
                neighbours[i] = problem.neighbours;
                for (column, term) in columns.iter_mut().zip(problem.terms) {
                    column[i] = term;
                }
            }
            solve_in_place(simd, &mut columns, count);
            for i in 0..count {
                scales[i] = [columns[0][i], columns[1][i]];
                let result = &mut results[i * result_stride..][..result_stride];
                finite &= programme.apply(source(i), neighbours[i], scales[i], result);
            }
        }
        finite
    }
}

/// Leaves δ₀ and δ₁ in the first two columns. One curve's divisions wait for each other, so curves
/// are solved side by side, a lane each.
#[inline(always)]
fn solve_in_place<S: Simd>(simd: S, columns: &mut [[f64; BLOCK]; TERMS], count: usize) {
    for vector in 0..count.div_ceil(S::F64_LANES) {
        let mut problem = [simd.splat_f64s(0.0); TERMS];
        for (term, column) in problem.iter_mut().zip(&*columns) {
            *term = S::as_simd_f64s(column).0[vector];
        }
        for (column, scales) in columns.iter_mut().zip(solve_lanes(simd, problem)) {
            S::as_mut_simd_f64s(column).0[vector] = scales;
        }
    }
}
