//! TrueType splines. A fit takes less time than an array or releasing the GIL would, so points are plain tuples.

use bezier_fit::{FitError, QuadraticSpline, TrueType};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::errors::{Result, bad_curve, no_fit};

type Point = [f64; 2];
type Cubic = [Point; 4];

#[pyfunction]
pub(crate) fn quadratic_spline<'py>(
    curve: &Bound<'py, PyAny>,
    tolerance: f64,
    all_quadratic: bool,
    grid: Option<f64>,
) -> Result<Bound<'py, PyList>> {
    let cubic = cubic(curve)?;
    let fitter = fitter(all_quadratic, grid)?;
    match fitter.fit(&cubic, finite(tolerance)) {
        Err(FitError::NoQuadraticSpline { .. }) if !all_quadratic => {
            snapped(curve.py(), &fitter, &cubic, finite(tolerance))
        }
        spline => list(curve.py(), spline.map_err(not_found)?.points()),
    }
}

#[pyfunction]
pub(crate) fn compatible_splines<'py>(
    py: Python<'py>,
    masters: Vec<(Bound<'py, PyAny>, f64)>,
    all_quadratic: bool,
    grid: Option<f64>,
) -> Result<Vec<Bound<'py, PyList>>> {
    let masters = masters
        .iter()
        .map(|(curve, tolerance)| Ok((cubic(curve)?, finite(*tolerance))))
        .collect::<Result<Vec<_>>>()?;
    let fitter = fitter(all_quadratic, grid)?;
    match fitter.fit_masters(&masters) {
        Err(FitError::NoQuadraticSpline { .. }) if !all_quadratic => masters
            .iter()
            .map(|(cubic, tolerance)| snapped(py, &fitter, cubic, *tolerance))
            .collect(),
        splines => lists(py, splines),
    }
}

#[pyfunction]
pub(crate) fn merged_splines<'py>(
    py: Python<'py>,
    curves: Vec<Bound<'py, PyAny>>,
    tolerance: f64,
    grid: Option<f64>,
) -> Result<Vec<Bound<'py, PyList>>> {
    let cubics = curves.iter().map(cubic).collect::<Result<Vec<_>>>()?;
    lists(
        py,
        fitter(true, grid)?.fit_merged(&cubics, finite(tolerance)),
    )
}

#[pyfunction]
pub(crate) fn snap(point: &Bound<'_, PyAny>, tolerance: f64, grid: f64) -> Result<(f64, f64)> {
    let nearest = fitter(true, Some(grid))?.snap(self::point(point)?, finite(tolerance));
    Ok(nearest.map_err(not_found)?.into())
}

fn fitter(all_quadratic: bool, grid: Option<f64>) -> Result<TrueType> {
    let fitter = match all_quadratic {
        true => TrueType::new(),
        false => TrueType::new().with_max_off_curve(1),
    };
    let Some(step) = grid else { return Ok(fitter) };
    let fitter = fitter.with_grid(step);
    // A bad step is the option's fault, and no curve's.
    fitter.snap([0.0; 2], 1.0)?;
    Ok(fitter)
}

/// cu2qu takes an infinite tolerance. NaN stays, to be refused.
fn finite(tolerance: f64) -> f64 {
    tolerance.clamp(f64::MIN, f64::MAX)
}

/// cu2qu has one exception, whether the cause is the curve or the tolerance.
fn not_found(cause: FitError) -> crate::errors::Error {
    no_fit(cause, None)
}

/// No point of a cubic moves farther than its control points do.
fn snapped<'py>(
    py: Python<'py>,
    fitter: &TrueType,
    cubic: &Cubic,
    tolerance: f64,
) -> Result<Bound<'py, PyList>> {
    let points: Result<Vec<Point>, _> = cubic
        .iter()
        .map(|&point| fitter.snap(point, tolerance))
        .collect();
    list(py, &points.map_err(not_found)?)
}

fn list<'py>(py: Python<'py>, points: &[Point]) -> Result<Bound<'py, PyList>> {
    Ok(PyList::new(py, points.iter().map(|&[x, y]| (x, y)))?)
}

fn lists(
    py: Python<'_>,
    splines: Result<Vec<QuadraticSpline>, FitError>,
) -> Result<Vec<Bound<'_, PyList>>> {
    splines
        .map_err(not_found)?
        .iter()
        .map(|spline| list(py, spline.points()))
        .collect()
}

fn cubic(curve: &Bound<'_, PyAny>) -> Result<Cubic> {
    items(curve, point)?.ok_or_else(|| bad_curve("a cubic has four points; give so many"))
}

fn point(point: &Bound<'_, PyAny>) -> Result<Point> {
    items(point, |x| Ok(x.extract::<f64>()?))?
        .ok_or_else(|| bad_curve("a point of a font has two coordinates; give x and y"))
}

/// `None` unless there are exactly `N`.
#[inline]
fn items<T: Copy + Default, const N: usize>(
    sequence: &Bound<'_, PyAny>,
    read: impl Fn(&Bound<'_, PyAny>) -> Result<T>,
) -> Result<Option<[T; N]>> {
    let made;
    let tuple = match sequence.cast::<PyTuple>() {
        Ok(tuple) => tuple,
        Err(_) => {
            made = match sequence.cast::<PyList>() {
                Ok(list) => list.to_tuple(),
                Err(_) => PyTuple::new(
                    sequence.py(),
                    sequence
                        .try_iter()?
                        .take(N + 1)
                        .collect::<PyResult<Vec<_>>>()?,
                )?,
            };
            &made
        }
    };
    if tuple.len() != N {
        return Ok(None);
    }
    let mut items = [T::default(); N];
    for (index, item) in items.iter_mut().enumerate() {
        *item = read(&*tuple.get_borrowed_item(index)?)?;
    }
    Ok(Some(items))
}
