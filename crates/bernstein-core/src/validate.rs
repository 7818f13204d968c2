//! The checks that every constructor shares.

use std::ops::Range;

use crate::{CurveError, MAX_DEGREE, MAX_DIMENSION, MAX_MAGNITUDE, MAX_WEIGHT_RATIO};

/// Checks `values`, which come in groups of `stride` called `what`.
#[inline]
pub(crate) fn numbers(what: &'static str, values: &[f64], stride: usize) -> Result<(), CurveError> {
    // No early exit, so that the usual case compiles to a few vector instructions.
    let is_valid = |x: &f64| x.abs() <= MAX_MAGNITUDE;
    if values.iter().fold(true, |all, x| all & is_valid(x)) {
        return Ok(());
    }
    match values.iter().position(|x| !is_valid(x)) {
        Some(at) => Err(CurveError::BadNumber {
            what,
            index: at / stride,
            value: values[at],
        }),
        None => Ok(()),
    }
}

#[inline]
pub(crate) fn dimension(dimension: usize) -> Result<(), CurveError> {
    if !(1..=MAX_DIMENSION).contains(&dimension) {
        return Err(CurveError::Dimension { dimension });
    }
    Ok(())
}

/// Returns the number of points.
#[inline]
pub(crate) fn points(dimension: usize, coordinates: &[f64]) -> Result<usize, CurveError> {
    self::dimension(dimension)?;
    if coordinates.is_empty() {
        return Err(CurveError::Empty);
    }
    let points = crate::internal::point_count(coordinates, dimension);
    if points * dimension != coordinates.len() {
        return Err(CurveError::Ragged {
            coordinates: coordinates.len(),
            dimension,
        });
    }
    numbers("point", coordinates, dimension)?;
    Ok(points)
}

#[inline]
pub(crate) fn degree(degree: usize) -> Result<(), CurveError> {
    if degree > MAX_DEGREE {
        return Err(CurveError::DegreeTooHigh {
            degree,
            limit: MAX_DEGREE,
        });
    }
    Ok(())
}

#[inline]
pub(crate) fn weights(weights: &[f64], points: usize) -> Result<(), CurveError> {
    if weights.len() != points {
        return Err(CurveError::WeightCount {
            weights: weights.len(),
            points,
        });
    }
    numbers("weight", weights, 1)?;
    let largest = crate::internal::largest_magnitude(weights);
    if weights
        .iter()
        .any(|&w| w != 0.0 && w.abs() * MAX_WEIGHT_RATIO < largest)
    {
        return Err(CurveError::WeightRatio);
    }
    Ok(())
}

#[inline]
pub(crate) fn range(range: &Range<f64>) -> Result<(), CurveError> {
    numbers("range end", &[range.start, range.end], 1)?;
    if range.is_empty() {
        return Err(CurveError::EmptyRange {
            start: range.start,
            end: range.end,
        });
    }
    Ok(())
}

#[inline]
pub(crate) fn parameter(t: f64, domain: Range<f64>) -> Result<(), CurveError> {
    if !(domain.start..=domain.end).contains(&t) {
        return Err(CurveError::OutsideDomain {
            t,
            start: domain.start,
            end: domain.end,
        });
    }
    Ok(())
}

#[inline]
pub(crate) fn subrange(part: &Range<f64>, domain: Range<f64>) -> Result<(), CurveError> {
    parameter(part.start, domain.clone())?;
    parameter(part.end, domain)?;
    range(part)
}

#[inline]
pub(crate) fn same_dimension(expected: usize, found: usize) -> Result<(), CurveError> {
    if expected != found {
        return Err(CurveError::DimensionMismatch { expected, found });
    }
    Ok(())
}
