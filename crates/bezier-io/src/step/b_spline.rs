//! The B-spline curve entities of ISO 10303-42.

use std::iter::repeat_n;

use bernstein_core::internal::clamped_uniform_knots;
use bernstein_core::{Curve, CurveError, Nurbs};

use super::syntax::{Exchange, entities, entity, items};
use crate::IoError;
use crate::budget::Budget;
use crate::geometry::unequal;
use crate::text::{parse_number, whole};

pub(super) fn is_spline(name: &[u8]) -> bool {
    matches!(
        name,
        b"B_SPLINE_CURVE"
            | b"B_SPLINE_CURVE_WITH_KNOTS"
            | b"UNIFORM_CURVE"
            | b"QUASI_UNIFORM_CURVE"
            | b"BEZIER_CURVE"
            | b"RATIONAL_B_SPLINE_CURVE"
    )
}

fn numbers(list: &[u8]) -> Result<Vec<f64>, IoError> {
    items(list).map(parse_number).collect()
}

pub(super) fn read(exchange: &Exchange, body: &[u8], budget: &Budget) -> Result<Curve, IoError> {
    // A reference takes three bytes or more, and makes a point, a knot and a weight.
    budget.check(32 * body.len(), "the curves")?;
    let incomplete = || super::incomplete("the curve");
    // A simple instance lists its name and the supertype's five parameters before its own.
    let (common, inherited) = match body.starts_with(b"(") {
        true => (entity(body, "B_SPLINE_CURVE").ok_or_else(incomplete)?, 0),
        false => (entities(body).next().ok_or_else(incomplete)?.1, 6),
    };
    let own = |name: &str| entity(body, name).map(|parameters| items(parameters).skip(inherited));
    let mut common = items(common).skip(inherited.min(1));
    let degree =
        whole(parse_number(common.next().ok_or_else(incomplete)?)?).ok_or_else(incomplete)?;
    let (dimension, coordinates) = control_points(exchange, common.next().ok_or_else(incomplete)?)?;
    let count = coordinates.len() / dimension;
    if count <= degree {
        return Ok(Nurbs::from_flat(degree, [], dimension, coordinates, None)?.into());
    }
    let knots = if let Some(mut parameters) = own("B_SPLINE_CURVE_WITH_KNOTS") {
        let mut list = || numbers(parameters.next().ok_or_else(incomplete)?);
        repeated_knots(&list()?, &list()?, count + degree + 1)?
    } else if own("UNIFORM_CURVE").is_some() {
        (0..=count + degree)
            .map(|i| i as f64 - degree as f64)
            .collect()
    } else if own("QUASI_UNIFORM_CURVE").is_some() {
        clamped_uniform_knots(count, degree)
    } else if own("BEZIER_CURVE").is_some() && (count - 1).is_multiple_of(degree) && degree > 0 {
        (0..=count + degree)
            .map(|i| ((i.clamp(1, count + degree - 1) - 1) / degree) as f64)
            .collect()
    } else {
        return Err(IoError::malformed(
            "the curve has no knots, and its type implies none for these points; export the file again",
        ));
    };
    let weights = own("RATIONAL_B_SPLINE_CURVE")
        .map(|mut parameters| numbers(parameters.next().ok_or_else(incomplete)?))
        .transpose()?;
    Ok(Nurbs::from_flat(
        degree,
        knots,
        dimension,
        coordinates,
        weights.and_then(|weights| unequal(weights, count)),
    )?
    .into())
}

fn control_points(exchange: &Exchange, list: &[u8]) -> Result<(usize, Vec<f64>), IoError> {
    let mut dimension = 0;
    let mut coordinates = Vec::new();
    for reference in items(list) {
        let body = exchange.follow_short(reference)?;
        let values = body
            .and_then(|body| items(entity(body, "CARTESIAN_POINT")?).last())
            .unwrap_or_default();
        let before = coordinates.len();
        for value in items(values) {
            coordinates.push(parse_number(value)?);
        }
        if before == 0 {
            dimension = coordinates.len();
        }
        if !(1..=3).contains(&dimension) || coordinates.len() - before != dimension {
            return Err(IoError::malformed(format!(
                "`{}` is not a CARTESIAN_POINT of the curve's dimension; export the file again",
                crate::text::excerpt(reference)
            )));
        }
    }
    if dimension == 0 {
        Err(CurveError::Empty.into())
    } else {
        Ok((dimension, coordinates))
    }
}

/// The multiplicities are checked first, so that a huge one allocates nothing.
fn repeated_knots(
    multiplicities: &[f64],
    values: &[f64],
    expected: usize,
) -> Result<Vec<f64>, IoError> {
    let total = multiplicities
        .iter()
        .try_fold(0usize, |total, &count| total.checked_add(whole(count)?));
    if total != Some(expected) || multiplicities.len() != values.len() {
        return Err(IoError::malformed(format!(
            "wrong knot count: the multiplicities do not give each knot a count, {expected} in all (points + degree + 1); export the file again"
        )));
    }
    Ok(values
        .iter()
        .zip(multiplicities)
        .flat_map(|(&knot, &count)| repeat_n(knot, count as usize))
        .collect())
}
