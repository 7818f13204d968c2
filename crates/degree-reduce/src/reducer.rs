use std::sync::Arc;

use bernstein_core::Bezier;
use bernstein_core::internal::Cache;
use bezier_metrics::{control_distance, l2_distance};

use crate::internal::{Batch, check_degree};
use crate::operator::Operator;
use crate::weights::norm_weights;
use crate::{Options, ReduceError};

/// A batch of more numbers than this does not fit a core's own cache.
const STREAMING_SIZE: usize = 1 << 17;

/// The best curve of the given degree under the given end conditions and norm.
///
/// A curve already within the degree comes back exactly, elevated to it. Kept end points are
/// bit-identical to the source's. Up to degree 64 the control points are within 1e-13 of the exact
/// optimum, relative to the largest of them.
///
/// # Errors
///
/// As for [`Reducer::new`] and [`Reducer::reduce`].
pub fn reduce(curve: &Bezier, options: &Options) -> Result<Bezier, ReduceError> {
    Reducer::new(curve.degree(), options)?.reduce(curve)
}

/// How far [`reduce`] moves a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Residual {
    l2: f64,
    control: f64,
}

impl Residual {
    /// The L2 distance between the curves: with free ends, Lee and Park's Theorem 3.
    pub fn l2(&self) -> f64 {
        self.l2
    }

    /// The l2 distance between the control points: with free ends, their Theorem 4.
    pub fn control(&self) -> f64 {
        self.control
    }
}

/// The error of [`reduce`] in both norms. These are values, not bounds.
///
/// # Errors
///
/// As for [`reduce`].
pub fn residual(curve: &Bezier, options: &Options) -> Result<Residual, ReduceError> {
    let reduced = reduce(curve, options)?;
    Ok(Residual {
        l2: l2_distance(curve, &reduced)?,
        control: control_distance(curve, &reduced)?,
    })
}

/// [`reduce`] prepared for one source degree. It serves any dimension, and clones are cheap.
///
/// ```
/// use degree_reduce::{Options, Reducer};
///
/// let quadratics = [0.0, 0.0, 1.0, 2.0, 2.0, 0.0, 5.0, 5.0, 6.0, 9.0, 7.0, 5.0];
/// let mut lines = [0.0; 8];
/// Reducer::new(2, &Options::new(1))?.reduce_batch(2, &quadratics, &mut lines)?;
/// assert_eq!(lines, [0.0, 0.0, 2.0, 0.0, 5.0, 5.0, 7.0, 5.0]);
/// # Ok::<(), degree_reduce::ReduceError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reducer {
    operator: Arc<Operator>,
}

impl Reducer {
    /// Builds the operator, or finds it in a bounded cache that the process shares.
    ///
    /// # Errors
    ///
    /// When a degree is above 128, an end is `G1` or `G2`, or the ends tie down more control points than
    /// the result has.
    pub fn new(source_degree: usize, options: &Options) -> Result<Self, ReduceError> {
        static OPERATORS: Cache<5, Operator> = Cache::new(512);
        check_degree(source_degree)?;
        let degree = options.degree();
        let ends = options.validate()?;
        let norm = options.norm();
        let key = [source_degree, degree, ends.start, ends.end, norm as usize];
        let operator = OPERATORS.try_get(key, || {
            Operator::new(degree, ends, &norm_weights(source_degree, ends, norm))
        })?;
        Ok(Self { operator })
    }

    /// The degree of the sources.
    pub fn source_degree(&self) -> usize {
        self.operator.source_degree
    }

    /// The degree of the results.
    pub fn degree(&self) -> usize {
        self.operator.degree
    }

    /// Reduces one curve.
    ///
    /// # Errors
    ///
    /// When the curve has another degree, or a resulting coordinate would pass 1e150.
    pub fn reduce(&self, curve: &Bezier) -> Result<Bezier, ReduceError> {
        if curve.degree() != self.source_degree() {
            return Err(ReduceError::WrongDegree {
                expected: self.source_degree(),
                found: curve.degree(),
            });
        }
        self.operator.map_curve(curve)
    }

    /// Reduces curves that lie one after another in `sources`, each as the coordinates of one
    /// control point after another, into `results` in the same layout.
    ///
    /// Nothing is allocated. With the `rayon` feature a large batch runs on the current thread
    /// pool. A curve's result has the same bits wherever it lies and however many threads there are.
    ///
    /// # Errors
    ///
    /// When the buffers do not hold the same whole number of curves, and
    /// [`ReduceError::NotFinite`], after all other curves have been written.
    pub fn reduce_batch(
        &self,
        dimension: usize,
        sources: &[f64],
        results: &mut [f64],
    ) -> Result<(), ReduceError> {
        let degrees = [self.source_degree(), self.degree()];
        let batch = Batch::new(dimension, degrees, sources, results)?;
        let streaming = sources.len() + results.len() > STREAMING_SIZE;
        let apply = |(sources, results): (&[f64], &mut [f64])| {
            self.operator.apply(dimension, sources, results, streaming)
        };
        let finite = match batch.curves_per_task() {
            #[cfg(feature = "rayon")]
            Some(curves) => {
                use rayon::prelude::*;
                let tasks = sources.par_chunks(curves * batch.source_stride);
                let tasks = tasks.zip(results.par_chunks_mut(curves * batch.result_stride));
                tasks.map(apply).reduce(|| true, |a, b| a && b)
            }
            _ => apply((sources, results)),
        };
        batch.check_finite(finite, results)
    }
}
