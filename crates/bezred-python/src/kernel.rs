//! The batch kernels, from one array straight into another.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use bernstein_core::{Bezier, Continuity, CurveError};
use bezier_fit::internal::{Placement, fit_each};
use bezier_qp::QpError;
use degree_reduce::ReduceError;
use numpy::{PyReadonlyArray3, PyReadwriteArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::errors::{Error, Failures, Result, bad_option};
use crate::options::Options;
use crate::threads;

/// How many numbers each thread reads and writes between two looks at the stop flag. High degrees take a
/// hundred times longer a number, so a slice starts at the least and grows while slices are quick.
const LEAST_NUMBERS: usize = 1 << 18;
const MOST_NUMBERS: usize = 1 << 22;
/// The least where each curve is fitted on its own.
const LEAST_FITTED_NUMBERS: usize = 1 << 12;
const QUICK: Duration = Duration::from_millis(25);

enum Kernel {
    Linear(degree_reduce::Reducer),
    G1(bezier_qp::Reducer, Vec<[f64; 2]>),
    /// No kernel keeps a curvature, so each curve is fitted on its own.
    G2(usize, bezier_fit::Options),
}

impl Kernel {
    fn new(source_degree: usize, dimension: usize, options: &Options) -> Result<Self> {
        let ends = options.ends(Continuity::C(0), dimension);
        Ok(if ends.contains(&Continuity::G2) {
            let [start, end] = ends;
            degree_reduce::internal::any_ends(start, end, options.0.degree())?;
            let each = options
                .0
                .clone()
                .with_start(start)
                .with_end(end)
                .with_exact_degree(true);
            each.validate()?;
            Self::G2(source_degree, each)
        } else if ends.contains(&Continuity::G1) {
            let reducer = bezier_qp::Reducer::new(source_degree, &options.0.programme(ends))?;
            Self::G1(reducer, Vec::new())
        } else {
            Self::Linear(degree_reduce::Reducer::new(
                source_degree,
                &options.0.linear(ends),
            )?)
        })
    }

    /// Returns whether all results are finite.
    fn run(&mut self, dimension: usize, sources: &[f64], results: &mut [f64]) -> Result<bool> {
        let outcome = match self {
            Self::Linear(reducer) => reducer
                .reduce_batch(dimension, sources, results)
                .map_err(QpError::from),
            Self::G1(reducer, scales) => {
                let count = sources.len() / ((reducer.source_degree() + 1) * dimension);
                scales.resize(count, [0.0; 2]);
                reducer.reduce_batch(dimension, sources, results, scales)
            }
            Self::G2(source_degree, options) => {
                let stride = (*source_degree + 1) * dimension;
                let curve = |index: usize| {
                    let curve = Bezier::from_flat(dimension, &sources[index * stride..][..stride])?;
                    Ok::<_, bezier_fit::FitError>((curve, Placement::NONE))
                };
                let fits = fit_each(sources.len() / stride, options, curve, |_, fit| fit.ok());
                let results = results.chunks_mut((options.degree() + 1) * dimension);
                for (fit, result) in fits.iter().zip(results) {
                    match fit.as_ref().and_then(|fit| fit.path().segments().next()) {
                        Some(segment) => result.copy_from_slice(segment.coordinates()),
                        None => result.fill(f64::NAN),
                    }
                }
                return Ok(fits.iter().all(Option::is_some));
            }
        };
        match outcome {
            Err(QpError::Reduce(ReduceError::NotFinite { .. })) => Ok(false),
            other => Ok(other.map(|()| true)?),
        }
    }
}

/// Fills `results`, with NaN for the curves that fail.
#[pyfunction]
pub(crate) fn reduce_batch(
    py: Python<'_>,
    sources: PyReadonlyArray3<'_, f64>,
    mut results: PyReadwriteArray3<'_, f64>,
    options: &Options,
    threads: Option<usize>,
) -> Result<Failures> {
    let [count, points, dimension] = [0, 1, 2].map(|axis| sources.shape()[axis]);
    if results.shape() != [count, options.0.degree() + 1, dimension] {
        return Err(bad_option("the output has the wrong shape"));
    }
    let source_stride = points * dimension;
    let result_stride = (options.0.degree() + 1) * dimension;
    let sources = sources.as_slice()?;
    let results = results.as_slice_mut()?;
    threads::on_pool(py, threads, |stop| {
        // A shape that no curve can have fails the whole batch.
        let source_degree = Bezier::from_flat(dimension, vec![0.0; source_stride])?.degree();
        let mut kernel = Kernel::new(source_degree, dimension, options)?;
        let mut failures = Vec::new();
        let mut numbers = match kernel {
            Kernel::G2(..) => LEAST_FITTED_NUMBERS,
            _ => LEAST_NUMBERS,
        };
        let mut done = 0;
        while done < count && !stop.load(Ordering::Relaxed) {
            let curves =
                (rayon::current_num_threads() * numbers).div_ceil(source_stride + result_stride);
            let slice = done..count.min(done + curves);
            done = slice.end;
            let sources = &sources[slice.start * source_stride..done * source_stride];
            let results = &mut results[slice.start * result_stride..done * result_stride];
            let started = Instant::now();
            let are_finite = kernel.run(dimension, sources, results)?;
            if started.elapsed() < QUICK {
                numbers = MOST_NUMBERS.min(4 * numbers);
            }
            if are_finite {
                continue;
            }
            let pairs = sources
                .chunks(source_stride)
                .zip(results.chunks_mut(result_stride));
            for (index, (source, result)) in slice.zip(pairs) {
                if !result.iter().all(|x| x.is_finite()) {
                    result.fill(f64::NAN);
                    let cause = Bezier::from_flat(dimension, source).err();
                    failures.push((
                        index,
                        Error::from(cause.unwrap_or(CurveError::Overflow)).into(),
                    ));
                }
            }
        }
        Ok(failures)
    })
}
