//! Replaces entities, or their shapes, where they stand.

use std::ops::Range;
use std::sync::Arc;

use bernstein_core::internal::{Stored, Written, largest_magnitude};
use bernstein_core::{Curve, Parametric};

use super::drawing::{Content, Drawing};
use super::handles::Handles;
use super::parser::parse;
use super::polyline::Polyline;
use super::spline::is_shape;
use super::tags::{Tag, TagWriter, Tags, flags, own};
use super::write::Shape;
use super::{polyline_edit, replacement};
use crate::codec::{Edit, Editor, Input};
use crate::geometry::as_path;
use crate::record::{Pen, Placement, degree_of};
use crate::{Document, IoError, Record};

struct Entities {
    /// Where each record's entity stands.
    places: Vec<Range<usize>>,
    /// Whether every replacement is a polyline.
    gives_polylines: bool,
    has_light_polylines: Option<bool>,
    handles: Handles,
}

/// Where a block is drawn largest, or why that is not known.
type Largest = Result<Placement, &'static str>;

pub(super) fn open(input: &Input<'_>) -> Result<(Document, Box<dyn Editor>), IoError> {
    let drawing = parse(input, true)?;
    let gives_polylines = input.options.form.is_polyline();
    let placements = largest_placements(&drawing);
    let mut document = Document::new(drawing.frame);
    let mut places = Vec::new();
    for (block, largest) in drawing.blocks.into_iter().zip(placements) {
        let placement = largest.ok().map(Arc::new);
        for item in block.items {
            let pen = Pen {
                layer: Some(item.layer.clone()),
                ..Pen::default()
            };
            let labels = item.labels("", pen);
            let mut placement = placement.clone();
            let mut written = Written {
                degree: item.written_degree,
                entity: None,
            };
            let mut curve = match item.content {
                Content::Curve(curve) => {
                    if let Ok(Curve::Nurbs(spline)) = &curve
                        && !gives_polylines
                    {
                        written.entity = Some(Stored {
                            points: spline.points().len(),
                            is_polyline: false,
                            takes_curves: true,
                            stays_polyline: false,
                        });
                    }
                    curve
                }
                Content::InPlane(read) => {
                    placement = largest
                        .ok()
                        .map(|outer| Arc::new(outer.in_plane(read.normal)));
                    written.entity = read.stored;
                    Ok(read.curve)
                }
                _ => {
                    document.skipped.add(&item.kind);
                    continue;
                }
            };
            if let (Ok(read), Err(reason)) = (&curve, largest) {
                if !written.is_polyline() {
                    written.degree = written.degree.max(degree_of(read));
                }
                curve = Err(IoError::LeftAlone(reason.to_owned()));
            }
            let mut record = Record::labelled(curve, labels);
            record.position.placement = placement;
            record.written = written;
            document.records.push(record);
            places.push(item.bytes);
        }
    }
    let editor = Entities {
        places,
        gives_polylines,
        has_light_polylines: drawing.has_light_polylines,
        handles: drawing.handles,
    };
    Ok((document, Box::new(editor)))
}

/// For each block, the chain of `INSERT`s whose largest scales have the largest product.
fn largest_placements(drawing: &Drawing) -> Vec<Largest> {
    let mut placements = unknown_scales(drawing);
    let inserts_of = |parent: usize| {
        let items = drawing.blocks[parent].items.iter();
        items.filter_map(|item| match &item.content {
            Content::Insert(insert) => Some((insert, drawing.block_of(insert)?)),
            _ => None,
        })
    };
    // A block is settled after all that insert it, so one in or below a cycle never is.
    let mut waiting_for = vec![0; placements.len()];
    for (_, child) in (0..placements.len()).flat_map(inserts_of) {
        waiting_for[child] += 1;
    }
    let mut settled: Vec<usize> = (0..placements.len())
        .filter(|&block| waiting_for[block] == 0)
        .collect();
    while let Some(parent) = settled.pop() {
        let outer = *placements[parent].get_or_insert(Ok(Placement::UNMOVED));
        for (insert, child) in inserts_of(parent) {
            let inner = outer.map(|outer| Placement {
                transform: outer
                    .transform
                    .after(&insert.transform(&drawing.blocks[child], 0, 0)),
                scale: outer.scale * largest_magnitude(&insert.scale),
                is_distorted: outer.is_distorted
                    || insert
                        .scale
                        .iter()
                        .any(|own| own.abs() != insert.scale[0].abs()),
                ..outer
            });
            placements[child] = Some(match (placements[child], inner) {
                (Some(Err(reason)), _) | (_, Err(reason)) => Err(reason),
                (_, Ok(new)) if !new.scale.is_normal() => Err(UNREADABLE),
                (Some(Ok(known)), Ok(new)) => Ok(Placement {
                    is_distorted: known.is_distorted || new.is_distorted,
                    ..if known.scale >= new.scale { known } else { new }
                }),
                (_, new) => new,
            });
            waiting_for[child] -= 1;
            settled.extend((waiting_for[child] == 0).then_some(child));
        }
    }
    let recursive = Err("a block on the way to it inserts itself; remove the recursive INSERT");
    let blocks = placements.into_iter().zip(waiting_for);
    blocks
        .map(|(placement, waits)| placement.filter(|_| waits == 0).unwrap_or(recursive))
        .collect()
}

const UNREADABLE: &str = "the scale of an INSERT of its block cannot be read; correct that INSERT";

/// The blocks that something other than a sound `INSERT` may draw.
fn unknown_scales(drawing: &Drawing) -> Vec<Option<Largest>> {
    let mut placements = vec![None; drawing.blocks.len()];
    let mut doubt = |name: &str, reason| {
        if let Some(&block) = drawing.by_name.get(name) {
            placements[block] = Some(Err(reason));
        }
    };
    let shown = drawing.shown_by_annotations.iter();
    for name in shown.filter_map(|handle| drawing.block_records.get(handle)) {
        // A table's own block is anonymous, and is drawn as it is.
        if !name.starts_with('*') {
            doubt(
                name,
                "a leader or table draws its block at a scale of its own; explode that",
            );
        }
    }
    for item in drawing.blocks.iter().flat_map(|block| &block.items) {
        if let Content::BrokenInsert(name) = &item.content {
            doubt(name, UNREADABLE);
        }
    }
    for (index, block) in drawing.blocks.iter().enumerate().skip(1) {
        if drawing.by_name.get(&block.name) != Some(&index) {
            placements[index] = Some(Err("an earlier block has the name of its own; rename one"));
        }
    }
    placements
}

impl Editor for Entities {
    fn check(&self, _: usize, record: &Record, new: &Curve) -> Result<(), IoError> {
        if let Some(stored) = record.written.entity.filter(|stored| stored.is_polyline) {
            polyline_edit::check(stored, record.curve()?, &*as_path(new)?)?;
        }
        if self.polyline(record, new)?.is_some() {
            return Ok(());
        }
        let knots = Shape::of(new)?.knots();
        if knots > Stored::MOST_KNOTS {
            return Err(IoError::LeftAlone(format!(
                "its replacement has {knots} knots, and a SPLINE holds {}; raise the tolerance, or write a new file, which splits it",
                Stored::MOST_KNOTS
            )));
        }
        Ok(())
    }

    fn edits(
        &self,
        file: &[u8],
        document: &Document,
        replacements: &[Option<Curve>],
    ) -> Result<Vec<Edit>, IoError> {
        let mut handles = self.handles.clone();
        let mut edits = Vec::new();
        for ((bytes, record), new) in self.places.iter().zip(&document.records).zip(replacements) {
            let Some(new) = new else { continue };
            let mut reader = Tags::within(&file[..bytes.end], bytes.start);
            let tags =
                std::iter::from_fn(|| reader.next().transpose()).collect::<Result<Vec<_>, _>>()?;
            let mut out = Vec::new();
            let writer = &mut TagWriter::like(file, bytes, &mut out);
            match (self.polyline(record, new)?, record.written.is_polyline()) {
                (Some(polyline), true) => {
                    polyline_edit::write(&tags, &polyline, &mut handles, writer)?
                }
                (Some(polyline), false) => {
                    replacement::write(&tags, polyline, self.has_light(&tags), &mut handles, writer)
                }
                (None, true) => polyline_edit::write_as_spline(&tags, new, writer)?,
                (None, false) => write_spline(&tags, new, writer)?,
            }
            edits.push((bytes.clone(), out));
        }
        edits.extend(handles.new_seed(file));
        Ok(edits)
    }
}

impl Entities {
    /// The polyline that takes a record's place, unless a `SPLINE` does.
    fn polyline(&self, record: &Record, new: &Curve) -> Result<Option<Polyline>, IoError> {
        let stays_one = record
            .written
            .entity
            .is_some_and(|stored| stored.is_replaced_by_polyline(new.degree()));
        if !self.gives_polylines && !stays_one {
            return Ok(None);
        }
        let mut parts = Polyline::of(&*as_path(new)?, record.placement().normal)?;
        if parts.len() > 1 {
            return Err(IoError::LeftAlone(
                "one polyline cannot have gaps; ask for continuity c0 or more, or write a new file"
                    .into(),
            ));
        }
        Ok(parts.pop())
    }

    /// Without a version in the header, the entity shows whether the file is later than R12.
    fn has_light(&self, tags: &[Tag<'_>]) -> bool {
        let is_early =
            |kind: &[u8]| kind.eq_ignore_ascii_case(b"ARC") || kind.eq_ignore_ascii_case(b"CIRCLE");
        self.has_light_polylines
            .unwrap_or_else(|| replacement::has_markers(tags) || !is_early(tags[0].value))
    }
}

/// Writes a `SPLINE` with new counts at its first shape tag, and new knots and points at its last.
fn write_spline(tags: &[Tag<'_>], new: &Curve, writer: &mut TagWriter<'_>) -> Result<(), IoError> {
    let shape = Shape::of(new)?;
    let old_flags = flags(tags)?;
    let count = own(tags).filter(|tag| is_shape(tag)).count();
    let mut seen = 0;
    writer.copy(tags, |tag, writer| {
        if !is_shape(tag) {
            return false;
        }
        seen += 1;
        if seen == 1 {
            shape.write_counts(writer, old_flags);
        }
        if seen == count {
            shape.write_points(writer);
        }
        true
    });
    Ok(())
}
