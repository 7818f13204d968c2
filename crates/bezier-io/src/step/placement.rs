//! Points, directions and coordinate systems.

use super::incomplete;
use super::syntax::{Exchange, attributes, items};
use crate::IoError;
use crate::geometry::{Affine, Point, cross, dot, minus, unit};
use crate::text::{excerpt, parse_number};

/// The parameters after the name of a small instance of one of these types, and which it is.
fn parameters<'a>(
    exchange: &'a Exchange,
    reference: &[u8],
    types: &[&str],
) -> Result<(usize, Vec<&'a [u8]>), IoError> {
    let body = exchange.follow_short(reference)?;
    let found = types
        .iter()
        .enumerate()
        .find_map(|(index, name)| Some((index, attributes(body?, name)?)));
    found.ok_or_else(|| {
        IoError::malformed(format!(
            "`{}` is not a {}; export the file again",
            excerpt(reference),
            types[0]
        ))
    })
}

/// A point or direction; one in a plane gets z = 0.
fn triple(exchange: &Exchange, reference: &[u8], name: &str) -> Result<Point, IoError> {
    let (_, values) = parameters(exchange, reference, &[name])?;
    let list = values.first().ok_or_else(|| incomplete(name))?;
    let mut triple = [0.0; 3];
    for (x, text) in triple.iter_mut().zip(items(list)) {
        *x = parse_number(text)?;
    }
    Ok(triple)
}

pub(super) fn point(exchange: &Exchange, reference: &[u8]) -> Result<Point, IoError> {
    triple(exchange, reference, "CARTESIAN_POINT")
}

pub(super) fn vertex(exchange: &Exchange, reference: &[u8]) -> Result<Point, IoError> {
    let (_, values) = parameters(exchange, reference, &["VERTEX_POINT"])?;
    point(
        exchange,
        values.first().ok_or_else(|| incomplete("a vertex"))?,
    )
}

/// A unit vector, unless the attribute is left out.
fn direction(exchange: &Exchange, reference: Option<&&[u8]>) -> Result<Option<Point>, IoError> {
    match reference {
        None | Some(&b"$") => Ok(None),
        Some(reference) => Ok(unit(triple(exchange, reference, "DIRECTION")?)),
    }
}

pub(super) fn vector(exchange: &Exchange, reference: &[u8]) -> Result<Point, IoError> {
    let (_, values) = parameters(exchange, reference, &["VECTOR"])?;
    let [along, magnitude, ..] = values[..] else {
        return Err(incomplete("a vector"));
    };
    let magnitude = parse_number(magnitude)?;
    let along = direction(exchange, Some(&along))?.ok_or_else(|| incomplete("a vector"))?;
    Ok(along.map(|x| x * magnitude))
}

/// From the coordinates of an axis placement or a transformation operator to those around it.
pub(super) fn coordinate_system(exchange: &Exchange, reference: &[u8]) -> Result<Affine, IoError> {
    const TYPES: [&str; 3] = [
        "AXIS2_PLACEMENT_3D",
        "AXIS2_PLACEMENT_2D",
        "CARTESIAN_TRANSFORMATION_OPERATOR_3D",
    ];
    let (kind, values) = parameters(exchange, reference, &TYPES)?;
    let toward = |value: Option<&&[u8]>| direction(exchange, value);
    match (kind, &values[..]) {
        (0, [origin, rest @ ..]) => Ok(Affine {
            axes: axes(toward(rest.first())?, toward(rest.get(1))?),
            origin: point(exchange, origin)?,
        }),
        (1, [origin, rest @ ..]) => Ok(Affine {
            axes: axes(None, toward(rest.first())?),
            origin: point(exchange, origin)?,
        }),
        (2, [.., first, second, origin, scale, third]) => {
            let [x, y, z] = axes(toward(Some(third))?, toward(Some(first))?);
            let is_mirrored = dot(toward(Some(second))?.unwrap_or([0.0, 1.0, 0.0]), y) < 0.0;
            let y = if is_mirrored { y.map(|x| -x) } else { y };
            let scale = match *scale {
                b"$" => 1.0,
                number => parse_number(number)?,
            };
            Ok(Affine {
                axes: [x, y, z].map(|axis| axis.map(|x| x * scale)),
                origin: point(exchange, origin)?,
            })
        }
        _ => Err(incomplete(TYPES[kind])),
    }
}

/// Right-handed axes whose x is the part of `reference` that is square to z, as in ISO 10303-42.
fn axes(z: Option<Point>, reference: Option<Point>) -> [Point; 3] {
    // What is left of a direction that is parallel to z, but for rounding.
    const LEAST_SQUARE: f64 = 1e-24;
    let z = z.unwrap_or([0.0, 0.0, 1.0]);
    let square_part = |v: Point| {
        let part = minus(v, z.map(|x| x * dot(v, z)));
        unit(part).filter(|_| dot(part, part) > LEAST_SQUARE)
    };
    let x = reference
        .and_then(square_part)
        .or(square_part([1.0, 0.0, 0.0]))
        .unwrap_or([0.0, 1.0, 0.0]);
    [x, cross(z, x), z]
}
