use bernstein_core::Bezier;
use degree_reduce::internal::Batch;

use crate::programme::Programme;
use crate::{Options, QpError, Reduction, stages};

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
    /// [`NotFinite`](crate::ReduceError::NotFinite), after all other curves have been written.
    pub fn reduce_batch(
        &self,
        dimension: usize,
        sources: &[f64],
        results: &mut [f64],
        scales: &mut [[f64; 2]],
    ) -> Result<(), QpError> {
        let degrees = [self.source_degree(), self.degree()];
        let batch = Batch::new(dimension, degrees, sources, results)?;
        batch.check_length("scale", 1, scales.len())?;
        let run = match dimension {
            2 => stages::run::<2>,
            3 => stages::run::<3>,
            _ => stages::run::<0>,
        };
        let task = |((sources, results), scales)| {
            run(
                &self.relaxed,
                &self.programme,
                dimension,
                sources,
                results,
                scales,
            )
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
        Ok(batch.check_finite(finite, results)?)
    }
}
