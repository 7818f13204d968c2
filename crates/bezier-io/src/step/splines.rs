//! The B-spline curves of a STEP file, without edge trimming or assembly placement.

use std::collections::{HashMap, HashSet};

use bernstein_core::Parametric;

use super::assembly::Representation;
use super::b_spline;
use super::syntax::{Exchange, entities, items, reference, references};
use super::units::{CommonUnit, Contexts};
use crate::budget::{self, Budget};
use crate::tally::PARAMETER_SPACE;
use crate::{Document, IoError, Message, Record};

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

pub(super) fn read(exchange: &Exchange, budget: &Budget) -> Result<Document, IoError> {
    let mut splines = Vec::new();
    let mut others = Vec::new();
    let mut in_parameter_space = HashSet::new();
    for instance in &exchange.instances {
        for (name, parameters) in entities(exchange.body(instance)) {
            match name {
                b"DEFINITIONAL_REPRESENTATION" => in_parameter_space
                    .extend(items(parameters).flat_map(items).filter_map(reference)),
                _ if b_spline::is_spline(name) => splines.push(instance),
                _ if is_other_geometry(name) => others.push((instance.number, name)),
                _ => {}
            }
        }
    }
    splines.dedup_by_key(|instance| instance.number);
    others.dedup_by_key(|(number, _)| *number);

    let mut document = Document::default();
    let mut numbers = Vec::new();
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
            .then(|| b_spline::read(exchange, exchange.body(instance), budget));
        // A planar spline in a file with parameter spaces is in one, by way of a trimmed curve.
        match curve.filter(|curve| {
            in_parameter_space.is_empty()
                || !curve.as_ref().is_ok_and(|curve| curve.dimension() == 2)
        }) {
            None => document.skipped.add(PARAMETER_SPACE),
            Some(curve) => {
                budget.spend(budget::cost(&curve), "the curves")?;
                numbers.push(instance.number);
                let record =
                    Record::named(format!("#{}", instance.number), Some(instance.line), curve);
                document.records.push(record);
            }
        }
    }
    convert_to_one_unit(exchange, &numbers, &mut document);
    document.notes.add_many(
        "curve",
        Message::new("untrimmed and unplaced; [edges] reads the model's edges instead"),
        numbers.len(),
    );
    if numbers.is_empty() && !document.skipped.is_empty() {
        document.notes.say(Message::new(
            "only splines were looked for; [edges] reads lines and conics too",
        ));
    }
    Ok(document)
}

/// `numbers` are the instance numbers of the document's records.
fn convert_to_one_unit(exchange: &Exchange, numbers: &[u64], document: &mut Document) {
    let contexts = Contexts::new(exchange);
    let of_all = CommonUnit::of(contexts.lengths());
    if !of_all.is_mixed {
        return of_all.describe(document);
    }
    let units = units_of_instances(exchange, &contexts);
    let unit_of = |number: &u64| units.get(number).copied().flatten();
    let mut common = CommonUnit::of(numbers.iter().filter_map(unit_of));
    // Numbers that need no conversion stay, but their unit is stated only if each is known to have it.
    if !common.is_mixed && numbers.iter().any(|number| unit_of(number).is_none()) {
        common.millimetres = None;
    }
    for (record, number) in document.records.iter_mut().zip(numbers) {
        match common.factor(unit_of(number)) {
            Ok(factor) => record.stretch([factor; 2]),
            Err(error) => record.curve = Err(error),
        }
    }
    common.describe(document);
}

/// The length unit of each instance that a representation leads to; none if two disagree.
fn units_of_instances(exchange: &Exchange, contexts: &Contexts) -> HashMap<u64, Option<f64>> {
    let representations: Vec<_> = (exchange.instances.iter())
        .filter_map(|instance| Representation::of(exchange, instance, contexts))
        .collect();
    let starts: HashSet<u64> = representations.iter().map(|start| start.number).collect();
    let mut units = HashMap::new();
    // Styles point into the shapes from contexts of their own, so the shapes have the first word.
    for of_shapes in [true, false] {
        let mut found: HashMap<u64, Option<f64>> = HashMap::new();
        for start in representations
            .iter()
            .filter(|start| start.is_shape == of_shapes)
        {
            let Some(unit) = start.units.millimetres else {
                continue;
            };
            let mut pending: Vec<&[u8]> = references(start.items).collect();
            while let Some(next) = pending.pop() {
                let Ok(instance) = exchange.instance(next) else {
                    continue;
                };
                let number = instance.number;
                let new = match found.get(&number) {
                    _ if starts.contains(&number) || units.contains_key(&number) => continue,
                    None => Some(unit),
                    Some(Some(known)) if *known != unit => None,
                    Some(_) => continue,
                };
                found.insert(number, new);
                pending.extend(references(exchange.body(instance)));
            }
        }
        units.extend(found);
    }
    units
}
