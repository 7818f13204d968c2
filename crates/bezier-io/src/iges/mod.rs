//! The rational B-spline curves (entity 126) of an IGES file, without trimming by faces.

mod sections;

use bernstein_core::{Curve, Nurbs};
use sections::{Entity, Sections, number};

use crate::document::PARAMETER_SPACE;
use crate::geometry::{Affine, trim, unequal};
use crate::text::whole;
use crate::{Document, Frame, IoError, MAX_NESTING, Record};

const COMPOSITE: usize = 102;
const MATRIX: usize = 124;
const SPLINE: usize = 126;
const BOUNDARY: usize = 141;
const CURVE_ON_SURFACE: usize = 142;
const LOOP: usize = 508;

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
        408 => "subfigure placement (408)",
        _ => return None,
    })
}

pub(crate) fn read(file: &[u8]) -> Result<Document, IoError> {
    let sections = Sections::parse(file)?;
    let links = Links::new(&sections);
    let mut document = Document {
        frame: Frame::new(unit(&sections.global), true),
        ..Document::default()
    };
    for (index, entity) in sections.directory.iter().enumerate() {
        let is_curve = matches!(entity.kind, 100 | 104..=106 | 110 | 112 | SPLINE | 130);
        if is_curve && links.ancestry(index).any(|index| links.parametric[index]) {
            document.skipped.add(PARAMETER_SPACE);
        } else if entity.kind == SPLINE {
            let curve = spline(&sections, entity)
                .and_then(|curve| links.placement(index)?.transform(&curve));
            let mut record = Record::named((2 * index + 1).to_string(), curve);
            record.labels.line = Some(entity.line);
            document.records.push(record);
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
    let (points, degree) = (count(0)? + 1, count(1)?);
    let mut rest = values.get(6..).unwrap_or_default();
    let mut take = |count: usize| rest.split_off(..count).ok_or_else(short);
    let (knots, weights, coordinates) =
        (take(points + degree + 1)?, take(points)?, take(3 * points)?);
    let curve = Nurbs::from_flat(
        degree,
        knots,
        3,
        coordinates,
        unequal(weights.to_vec(), points),
    )?;
    match *rest {
        [start, end, ..] if start != end => trim(curve, start..end),
        _ => Ok(curve.into()),
    }
}

/// What other entities say about each entity, by directory index.
struct Links<'a> {
    sections: &'a Sections,
    /// Whether it lies in a surface's parameter plane. Few writers flag that in the directory.
    parametric: Vec<bool>,
    /// The composite curve that it is part of.
    owner: Vec<Option<usize>>,
    matrices: Vec<Option<Box<Affine>>>,
}

impl<'a> Links<'a> {
    fn new(sections: &'a Sections) -> Self {
        let count = sections.directory.len();
        let parametric = sections
            .directory
            .iter()
            .map(|entity| entity.flagged_parametric)
            .collect();
        let mut links = Self {
            sections,
            parametric,
            owner: vec![None; count],
            matrices: vec![None; count],
        };
        for (index, entity) in sections.directory.iter().enumerate() {
            if matches!(
                entity.kind,
                COMPOSITE | MATRIX | BOUNDARY | CURVE_ON_SURFACE | LOOP
            ) && let Ok(values) = sections.numbers(entity)
            {
                links.add(index, entity.kind, &values);
            }
        }
        links
    }

    fn add(&mut self, index: usize, kind: usize, values: &[f64]) {
        let sections = self.sections;
        let target = |pointer: &f64| sections.index(whole(*pointer)?);
        let in_plane = match (kind, values) {
            (COMPOSITE, [count, parts @ ..]) => {
                return parts
                    .iter()
                    .take(*count as usize)
                    .filter_map(target)
                    .for_each(|part| self.owner[part] = Some(index));
            }
            (MATRIX, &[a, b, c, x, d, e, f, y, g, h, i, z, ..]) => {
                return self.matrices[index] = Some(Box::new(Affine {
                    axes: [[a, d, g], [b, e, h], [c, f, i]],
                    origin: [x, y, z],
                }));
            }
            (CURVE_ON_SURFACE, [_, _, in_plane, in_space, ..]) if in_plane != in_space => {
                vec![*in_plane]
            }
            // Per curve: a pointer, a sense, a count, and that many pointers.
            (BOUNDARY, [_, _, _, count, rest @ ..]) => edge_curves(*count, rest, 2, 1),
            // Per edge: four fields, a count, and that many pairs of a flag and a pointer.
            (LOOP, [count, rest @ ..]) => edge_curves(*count, rest, 4, 2),
            _ => return,
        };
        in_plane
            .iter()
            .filter_map(target)
            .for_each(|curve| self.parametric[curve] = true);
    }

    /// The entity, and the composite curves around it.
    fn ancestry(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&index| self.owner[index]).take(MAX_NESTING)
    }

    /// The entity's own matrices, followed by those of the composite curves around it.
    fn placement(&self, index: usize) -> Result<Affine, IoError> {
        let (mut total, mut steps) = (Affine::IDENTITY, 0);
        for index in self.ancestry(index) {
            let mut pointer = self.sections.directory[index].transform;
            while pointer != 0 {
                let found = self
                    .sections
                    .index(pointer)
                    .and_then(|index| Some((index, self.matrices[index].as_ref()?)));
                let (index, matrix) = found.ok_or_else(|| {
                    IoError::malformed(format!(
                        "entity {pointer} is not a transformation matrix; export the file again"
                    ))
                })?;
                (total, pointer, steps) = (
                    matrix.after(&total),
                    self.sections.directory[index].transform,
                    steps + 1,
                );
                if steps > MAX_NESTING {
                    return Err(IoError::Limit(format!(
                        "transformation matrices chain more than {MAX_NESTING} deep; look for one that names itself"
                    )));
                }
            }
        }
        Ok(total)
    }
}

/// The pointers to parameter-space curves in a list of edges.
fn edge_curves(edges: f64, mut rest: &[f64], before_count: usize, stride: usize) -> Vec<f64> {
    let mut pointers = Vec::new();
    for _ in 0..edges as usize {
        let Some(&[.., count]) = rest.split_off(..before_count + 1) else {
            break;
        };
        let Some(curves) = rest.split_off(..(count as usize).saturating_mul(stride)) else {
            break;
        };
        pointers.extend(curves.iter().skip(stride - 1).step_by(stride));
    }
    pointers
}
