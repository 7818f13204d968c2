//! The distances, and those methods of the papers that are no option of a fit.

use bernstein_core::{Bezier, Continuity, Parametric, RationalBezier};
use bezier_metrics::Gap;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::curve::Curve;
use crate::errors::{Result, bad_curve};
use crate::options::Options;
use crate::pickle::to_json;

/// The JSON that `bezred distance` writes for a pair.
#[pyfunction]
pub(crate) fn distance(py: Python<'_>, a: &Curve, b: &Curve, gap: f64) -> Result<String> {
    py.detach(|| to_json(&bezier_job::measure(&a.0, &b.0, Gap::relative(gap))?))
}

fn one_segment(curve: &Curve) -> Result<RationalBezier> {
    match curve.as_path()?.segments().collect::<Vec<_>>()[..] {
        [segment] => Ok(segment.to_rational()),
        _ => Err(bad_curve(
            "this method takes one Bézier segment; give it each of the curve's segments",
        )),
    }
}

fn polynomial(curve: &Curve) -> Result<Bezier> {
    one_segment(curve)?.as_polynomial().cloned().ok_or_else(|| {
        bad_curve("this method takes a polynomial curve; reduce the rational one first")
    })
}

fn linear(curve: &Curve, options: &Options) -> degree_reduce::Options {
    options
        .0
        .linear(options.ends(Continuity::C(0), curve.0.dimension()))
}

#[pyfunction]
pub(crate) fn true_degree(curve: &Curve) -> Result<usize> {
    Ok(degree_reduce::true_degree(&polynomial(curve)?))
}

#[pyfunction]
pub(crate) fn perturb(
    py: Python<'_>,
    curve: &Curve,
    options: &Options,
    weights: PyReadonlyArray1<'_, f64>,
) -> Result<Curve> {
    let weights = weights.as_slice()?;
    py.detach(|| {
        let moved = degree_reduce::perturb(&polynomial(curve)?, &linear(curve, options), weights)?;
        Ok(Curve(moved.curve().clone().into()))
    })
}

#[pyfunction]
pub(crate) fn reduce_piecewise(
    py: Python<'_>,
    curve: &Curve,
    options: &Options,
    tolerance: f64,
) -> Result<Curve> {
    py.detach(|| {
        let path = degree_reduce::reduce_piecewise(
            &polynomial(curve)?,
            &linear(curve, options),
            tolerance,
        )?;
        Ok(Curve(path.into()))
    })
}

#[pyfunction]
pub(crate) fn reduce_split(
    py: Python<'_>,
    curve: &Curve,
    options: &Options,
    t: f64,
) -> Result<(Curve, Curve)> {
    py.detach(|| {
        let programme = options
            .0
            .programme(options.ends(Continuity::G1, curve.0.dimension()));
        let parts = bezier_qp::reduce_split(&one_segment(curve)?, t, &programme)?;
        Ok(parts.map(|part| Curve(part.into_curve().into())).into())
    })
}
