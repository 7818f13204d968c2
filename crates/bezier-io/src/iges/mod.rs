//! The rational B-spline curves (entity 126) of an IGES file, without trimming by faces.

mod links;
mod sections;
mod write;

use bernstein_core::{Curve, Nurbs};
use links::Links;
use sections::{Entity, Sections, number};

use crate::budget;
use crate::codec::{Decoder, Input};
use crate::geometry::{trim, unequal};
use crate::record::part_id;
use crate::tally::PARAMETER_SPACE;
use crate::text::whole;
use crate::{Document, Frame, IoError, Record};

const SPLINE: usize = 126;

pub(crate) struct Iges;

/// The name of geometry worth counting; the other entities are structure and properties.
fn name(kind: usize) -> Option<&'static str> {
    Some(match kind {
        100 => "circular arc (100)",
        104 => "conic arc (104)",
        106 => "point list (106)",
        110 => "line (110)",
        112 => "parametric spline (112)",
        116 => "point (116)",
        130 => "offset curve (130)",
        128 => "B-spline surface (128)",
        108 | 114 | 118 | 120 | 122 | 140 | 190..=198 => "other surface",
        150..=184 => "solid",
        202..=230 => "annotation",
        412 | 414 => "array of copies",
        416 => "external reference (416)",
        _ => return None,
    })
}

impl Decoder for Iges {
    fn read(&self, input: &Input<'_>) -> Result<Document, IoError> {
        let sections = sections(input)?;
        let mut links = Links::new(&sections, input.budget);
        let mut document = Document::new(Frame::new(unit(&sections.global), true));
        for (index, entity) in sections.directory.iter().enumerate() {
            let is_curve = matches!(entity.kind, 100 | 104..=106 | 110 | 112 | SPLINE | 130);
            if is_curve && links.is_parametric(index) {
                document.skipped.add(PARAMETER_SPACE);
            } else if entity.kind == SPLINE {
                let copies = spline(&sections, entity).and_then(|curve| {
                    let placements = links.placements(index, 0)?;
                    let extra = budget::of_curve(&curve).saturating_mul(placements.len() - 1);
                    input.budget.spend_on_copies(extra, links::MAKERS)?;
                    Ok(placements.iter().map(|at| at.transform(&curve)).collect())
                });
                let copies: Vec<_> = copies.unwrap_or_else(|error| vec![Err(error)]);
                if entity.is_blanked {
                    let remark = "read although marked as blanked (invisible)";
                    document.notes.add_many("curve", remark, copies.len());
                }
                for (copy, curve) in copies.into_iter().enumerate() {
                    // Each copy is named by the directory number.
                    let id = part_id((2 * index + 1).to_string(), copy);
                    let record = Record::named(id, Some(entity.line), curve);
                    document.records.push(record);
                }
            } else if let Some(name) = name(entity.kind) {
                document.skipped.add(name);
            }
        }
        if document.records.is_empty() && document.skipped.is_empty() {
            document
                .skipped
                .add_many("entities without geometry", sections.directory.len());
        }
        Ok(document)
    }

    fn extra(&self, input: &Input<'_>) -> Result<Option<String>, IoError> {
        let mut entities = sections(input)?.directory.into_iter();
        Ok(entities.find_map(|entity| match entity.kind {
            SPLINE | links::MATRIX => entity.is_blanked.then(|| "blanked entities".to_owned()),
            kind => Some(format!("entities of type {kind}")),
        }))
    }
}

/// A parameter is a slice, a number and then a coordinate, and an entity of three lines may be a record.
fn sections(input: &Input<'_>) -> Result<Sections, IoError> {
    let commas = memchr::memchr_iter(b',', input.text).count();
    input.budget.hold(4 * input.text.len() + 32 * commas)?;
    Sections::parse(input.text)
}

/// Millimetres per unit, from the model's scale, units flag and units name.
fn unit(global: &[Vec<u8>]) -> Option<f64> {
    const UNITS: [(&str, f64); 11] = [
        ("IN", 25.4),
        ("MM", 1.0),
        ("INCH", 25.4),
        ("FT", 304.8),
        ("MI", 1_609_344.0),
        ("M", 1e3),
        ("KM", 1e6),
        ("MIL", 25.4e-3),
        ("UM", 1e-3),
        ("CM", 10.0),
        ("UIN", 25.4e-6),
    ];
    let value = |index: usize| {
        number(global.get(index)?)
            .ok()
            .map(|value| if value == 0.0 { 1.0 } else { value })
    };
    let (_, size) = match whole(value(13)?)? {
        3 => UNITS.iter().find(|(name, _)| {
            global
                .get(14)
                .is_some_and(|given| given.eq_ignore_ascii_case(name.as_bytes()))
        })?,
        flag => UNITS.get(flag - 1)?,
    };
    Some(size / value(12)?)
}

fn spline(sections: &Sections, entity: &Entity) -> Result<Curve, IoError> {
    let values = sections.numbers(entity)?;
    let short = || {
        IoError::malformed(format!(
            "the curve's counts call for more than its {} parameters; export the file again",
            values.len()
        ))
    };
    let count = |index: usize| {
        values
            .get(index)
            .and_then(|&value| whole(value))
            .filter(|&count| count < values.len())
            .ok_or_else(short)
    };
    let points = count(0)? + 1;
    let degree = count(1)?;
    let mut rest = values.get(6..).unwrap_or_default();
    let mut take = |count: usize| rest.split_off(..count).ok_or_else(short);
    let knots = take(points + degree + 1)?;
    let weights = take(points)?;
    let coordinates = take(3 * points)?;
    let curve = Nurbs::from_flat(
        degree,
        knots,
        3,
        coordinates,
        unequal(weights.to_vec(), points),
    )?;
    match *rest {
        [start, end, ..] if start != end => trim(&curve.into(), start..end),
        _ => Ok(curve.into()),
    }
}
