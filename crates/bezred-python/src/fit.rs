//! Fits with a proven bound, of one curve or of many.

use std::sync::atomic::Ordering;

use bezier_fit::{Bezier, FitError, Fitter, Metric};
use numpy::{PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::curve::Curve;
use crate::errors::{Error, Failures, Result};
use crate::options::Options;
use crate::pickle::{self, Pickle};
use crate::threads;

/// Curves differ widely in cost, so no thread takes more at a time.
const MOST_CURVES_A_TASK: usize = 256;

#[pyclass(frozen, eq, module = "bezred._native")]
#[derive(PartialEq)]
pub(crate) struct Fit(bezier_fit::Fit);

#[pymethods]
impl Fit {
    #[new]
    fn new(json: &str) -> Result<Self> {
        pickle::load(json).map(Self)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Pickle<'py>> {
        pickle::dump::<Self>(py, &self.0)
    }

    /// The spline if there is one, since the bound is for its numbers.
    fn curve(&self) -> Curve {
        Curve(match self.0.spline() {
            Some(spline) => spline.clone().into(),
            None => self.0.path().clone().into(),
        })
    }

    #[getter]
    fn is_spline(&self) -> bool {
        self.0.spline().is_some()
    }

    #[getter]
    fn error_bound(&self) -> f64 {
        self.0.error_bound()
    }

    #[getter]
    fn is_geometric(&self) -> bool {
        self.0.metric() == Metric::Geometric
    }

    #[getter]
    fn tolerance(&self) -> Option<f64> {
        self.0.tolerance()
    }

    #[getter]
    fn l2_error(&self) -> Option<f64> {
        self.0.l2_error()
    }

    #[getter]
    fn tangent_scales(&self) -> Vec<Option<(f64, f64)>> {
        (0..self.0.path().segments().len())
            .map(|segment| self.0.tangent_scales(segment).map(Into::into))
            .collect()
    }
}

#[pyfunction]
pub(crate) fn fit(py: Python<'_>, curve: &Curve, options: &Options) -> Result<Fit> {
    threads::for_curve(py, &curve.0, || {
        Ok(Fit(bezier_fit::fit(&curve.0, &options.0)?))
    })
}

#[derive(FromPyObject)]
pub(crate) enum Curves<'py> {
    Array(PyReadonlyArray3<'py, f64>),
    List(Vec<Py<Curve>>),
}

/// A fit for each curve, or `None` for one that is among the failures.
#[pyfunction]
pub(crate) fn fit_many(
    py: Python<'_>,
    curves: Curves<'_>,
    options: &Options,
    threads: Option<usize>,
) -> Result<(Vec<Option<Fit>>, Failures)> {
    let outcomes = match &curves {
        Curves::Array(array) => {
            let [count, points, dimension] = [0, 1, 2].map(|axis| array.shape()[axis]);
            let numbers = array.as_slice()?;
            let stride = points * dimension;
            fit_each(py, threads, count, |fitter, index| {
                let curve = Bezier::from_flat(dimension, &numbers[index * stride..][..stride])?;
                fitter.fit(&curve, &options.0)
            })?
        }
        Curves::List(list) => fit_each(py, threads, list.len(), |fitter, index| {
            fitter.fit(&list[index].get().0, &options.0)
        })?,
    };
    let mut failures = Vec::new();
    let fits = outcomes.into_iter().enumerate().map(|(index, outcome)| {
        outcome?
            .map_err(|error| failures.push((index, Error::from(error).into())))
            .ok()
            .map(Fit)
    });
    Ok((fits.collect(), failures))
}

type Outcome = Result<bezier_fit::Fit, FitError>;

/// Unlike `fit_batch`, it can stop after any curve, and needs no list of the curves.
fn fit_each(
    py: Python<'_>,
    threads: Option<usize>,
    count: usize,
    fit: impl Fn(&mut Fitter, usize) -> Outcome + Sync,
) -> Result<Vec<Option<Outcome>>> {
    threads::on_pool(py, threads, |stop| {
        let curves_a_task = count
            .div_ceil(64 * rayon::current_num_threads())
            .clamp(1, MOST_CURVES_A_TASK);
        let indices = (0..count).into_par_iter().with_max_len(curves_a_task);
        let outcomes = indices.map_init(Fitter::new, |fitter, index| {
            (!stop.load(Ordering::Relaxed)).then(|| fit(fitter, index))
        });
        Ok(outcomes.collect())
    })
}
