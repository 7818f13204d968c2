//! The B-spline curves of a STEP file, without edge trimming or assembly placement.

mod spline;
mod syntax;

use std::collections::HashSet;

use bernstein_core::Parametric;
use syntax::{Exchange, entities, entity, items, reference};

use crate::document::PARAMETER_SPACE;
use crate::{Document, Frame, IoError, Record, text};

/// Geometry worth counting. The other instances are topology, placement and product data.
fn is_other_geometry(name: &[u8]) -> bool {
    matches!(
        name,
        b"LINE"
            | b"CIRCLE"
            | b"ELLIPSE"
            | b"HYPERBOLA"
            | b"PARABOLA"
            | b"POLYLINE"
            | b"OFFSET_CURVE_3D"
            | b"PLANE"
            | b"B_SPLINE_SURFACE"
            | b"B_SPLINE_SURFACE_WITH_KNOTS"
    ) || [
        &b"AL_SURFACE"[..],
        b"BEZIER_SURFACE",
        b"UNIFORM_SURFACE",
        b"OFFSET_SURFACE",
        b"TRIANGULATED_FACE",
        b"TRIANGULATED_SURFACE_SET",
    ]
    .iter()
    .any(|end| name.ends_with(end))
        || name.starts_with(b"SURFACE_OF_")
}

pub(crate) fn read(file: &[u8]) -> Result<Document, IoError> {
    let exchange = Exchange::parse(file)?;
    let (mut splines, mut others, mut in_parameter_space, mut units) =
        (Vec::new(), Vec::new(), HashSet::new(), HashSet::new());
    for instance in &exchange.instances {
        for (name, parameters) in entities(exchange.body(instance)) {
            match name {
                b"DEFINITIONAL_REPRESENTATION" => in_parameter_space
                    .extend(items(parameters).flat_map(items).filter_map(reference)),
                b"GLOBAL_UNIT_ASSIGNED_CONTEXT" => units.extend(items(parameters).flat_map(items)),
                _ if spline::is_spline(name) => splines.push(instance),
                _ if is_other_geometry(name) => others.push((instance.number, name)),
                _ => {}
            }
        }
    }
    splines.dedup_by_key(|instance| instance.number);
    others.dedup_by_key(|(number, _)| *number);

    let mut document = Document {
        frame: Frame::new(common_unit(&exchange, &units), true),
        ..Document::default()
    };
    for (number, name) in others {
        document
            .skipped
            .add(&if in_parameter_space.contains(&number) {
                PARAMETER_SPACE.into()
            } else {
                String::from_utf8_lossy(name)
            });
    }
    for instance in splines {
        let curve = (!in_parameter_space.contains(&instance.number))
            .then(|| spline::read(&exchange, exchange.body(instance)));
        // A planar spline in a file with parameter spaces is in one, by way of a trimmed curve.
        match curve.filter(|curve| {
            in_parameter_space.is_empty()
                || !curve.as_ref().is_ok_and(|curve| curve.dimension() == 2)
        }) {
            None => document.skipped.add(PARAMETER_SPACE),
            Some(curve) => {
                let mut record = Record::named(format!("#{}", instance.number), curve);
                record.labels.line = Some(instance.line);
                document.records.push(record);
            }
        }
    }
    if document.records.is_empty() && document.skipped.is_empty() {
        document
            .skipped
            .add_many("instances without geometry", exchange.instances.len());
    }
    Ok(document)
}

/// The length unit in millimetres, if all contexts have the same.
fn common_unit(exchange: &Exchange, units: &HashSet<&[u8]>) -> Option<f64> {
    let lengths = units.iter().filter(|unit| {
        exchange
            .follow(unit)
            .is_ok_and(|body| entity(body, "LENGTH_UNIT").is_some())
    });
    let mut sizes = lengths.map(|unit| millimetres(exchange, unit, 0));
    let first = sizes.next()?;
    sizes.all(|size| size == first).then_some(first)?
}

fn millimetres(exchange: &Exchange, unit: &[u8], depth: usize) -> Option<f64> {
    let body = exchange
        .follow(unit)
        .ok()
        .filter(|body| depth < 8 && body.len() < 1024)?;
    if let Some(parameters) = entity(body, "SI_UNIT") {
        return match items(parameters).next()? {
            b"$" => Some(1e3),
            b".KILO." => Some(1e6),
            b".DECI." => Some(1e2),
            b".CENTI." => Some(1e1),
            b".MILLI." => Some(1.0),
            b".MICRO." => Some(1e-3),
            b".NANO." => Some(1e-6),
            _ => None,
        };
    }
    let measure = exchange
        .follow(items(entity(body, "CONVERSION_BASED_UNIT")?).nth(1)?)
        .ok()
        .filter(|body| body.len() < 1024)?;
    let mut parameters = entities(measure).flat_map(|(_, parameters)| items(parameters));
    let (factor, base) = (parameters.next()?, parameters.next()?);
    let factor = entities(factor)
        .next()
        .and_then(|(_, typed)| items(typed).next())
        .unwrap_or(factor);
    Some(text::parse_number(factor).ok()? * millimetres(exchange, base, depth + 1)?)
}
