//! Fits with a proven bound, of one curve or of many.

use std::sync::atomic::Ordering;

use bernstein_core::internal::Spans;
use bezier_fit::internal::{Placement, fit_each};
use bezier_fit::{Bezier, FitError, Metric};
use numpy::{PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::curve::Curve;
use crate::errors::{Error, Failures, Result};
use crate::options::Options;
use crate::pickle::{self, Pickle};
use crate::threads;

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
    fn angle_bound(&self) -> Option<f64> {
        self.0.angle_bound()
    }

    #[getter]
    fn derivative_bounds(&self) -> Option<Vec<f64>> {
        let (velocity, acceleration) = self.0.derivative_bounds()?;
        Some([velocity].into_iter().chain(acceleration).collect())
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
            until_stopped(py, threads, count, options, |index| {
                Ok(Bezier::from_flat(
                    dimension,
                    &numbers[index * stride..][..stride],
                )?)
            })?
        }
        Curves::List(list) => until_stopped(py, threads, list.len(), options, |index| {
            Ok(&list[index].get().0)
        })?,
    };
    let mut failures = Vec::new();
    let fits = outcomes.into_iter().enumerate().map(|(index, outcome)| {
        let fail = |error: FitError| failures.push((index, Error::from(error).into()));
        outcome.map_err(|error| error.map(fail)).ok()
    });
    Ok((fits.collect(), failures))
}

/// A curve whose turn comes after the stop has neither a fit nor an error.
fn until_stopped<C: Spans>(
    py: Python<'_>,
    threads: Option<usize>,
    count: usize,
    options: &Options,
    curve: impl Fn(usize) -> Result<C, FitError> + Sync,
) -> Result<Vec<Result<Fit, Option<FitError>>>> {
    threads::on_pool(py, threads, |stop| {
        let placed = |index| match stop.load(Ordering::Relaxed) {
            true => Err(None),
            false => Ok((curve(index)?, Placement::NONE)),
        };
        Ok(fit_each(count, &options.0, placed, |_, fit| fit.map(Fit)))
    })
}
