//! Replaces the shape of `SPLINE` entities where they stand.

use std::ops::Range;
use std::sync::Arc;

use bernstein_core::internal::largest_magnitude;
use bernstein_core::{Curve, Parametric, Path};

use super::drawing::{Content, Drawing};
use super::parser::{Wanted, parse};
use super::spline::is_shape;
use super::tags::{Spelling, TagWriter, Tags, flags, own};
use super::write::{MOST_KNOTS, Shape};
use crate::codec::{Edit, Editor};
use crate::record::{Labels, Placement, degree_of};
use crate::{Document, IoError, Record, text};

/// The bytes of each record's entity.
struct Entities(Vec<Range<usize>>);

/// Where a block is drawn largest, or why that is not known.
type Largest = Result<Placement, &'static str>;

pub(super) fn open(file: &[u8]) -> Result<(Document, Box<dyn Editor>), IoError> {
    let drawing = parse(file, Wanted::Splines)?;
    let placements = largest_placements(&drawing);
    let mut document = Document::new(drawing.frame);
    let mut entities = Vec::new();
    for (block, largest) in drawing.blocks.into_iter().zip(placements) {
        let placement = largest.ok().map(Arc::new);
        for item in block.items {
            let mut labels = Labels {
                placement: placement.clone(),
                ..item.labels("", item.layer.clone())
            };
            let Content::Curve(mut curve) = item.content else {
                document.skipped.add(&item.kind);
                continue;
            };
            if let (Ok(spline), Err(reason)) = (&curve, largest) {
                labels.written_degree = labels.written_degree.max(degree_of(spline));
                curve = Err(IoError::LeftAlone(reason.to_owned()));
            }
            document.records.push(Record { curve, labels });
            entities.push(item.bytes);
        }
    }
    Ok((document, Box::new(Entities(entities))))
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
            });
            placements[child] = Some(match (placements[child], inner) {
                (Some(Err(reason)), _) | (_, Err(reason)) => Err(reason),
                (_, Ok(new)) if !new.scale.is_normal() => Err(UNREADABLE),
                (Some(Ok(known)), Ok(new)) if known.scale >= new.scale => Ok(known),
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
    fn check(&self, _: usize, _: &Curve, path: &Path) -> Result<(), IoError> {
        let knots = Shape::of_path(path, path.degree())?.knots();
        if knots > MOST_KNOTS {
            return Err(IoError::LeftAlone(format!(
                "its replacement has {knots} knots, and a SPLINE holds {MOST_KNOTS}; raise the tolerance, or write a new file, which splits it"
            )));
        }
        Ok(())
    }

    fn edits(
        &self,
        file: &[u8],
        _: &Document,
        replacements: &[Option<Path>],
    ) -> Result<Vec<Edit>, IoError> {
        let replaced = self
            .0
            .iter()
            .zip(replacements)
            .filter_map(|(bytes, path)| Some((bytes, path.as_ref()?)));
        replaced
            .map(|(bytes, path)| Ok((bytes.clone(), with_shape(file, bytes.clone(), path)?)))
            .collect()
    }
}

/// The entity with new counts at its first shape tag, and new knots and points at its last.
fn with_shape(file: &[u8], entity: Range<usize>, path: &Path) -> Result<Vec<u8>, IoError> {
    let spelling = Spelling::of(file);
    let mut reader = Tags::within(&file[..entity.end], spelling, entity.start);
    let tags = std::iter::from_fn(|| reader.next().transpose()).collect::<Result<Vec<_>, _>>()?;
    let old: Vec<_> = own(&tags)
        .filter(|tag| is_shape(tag))
        .map(|tag| tag.bytes.clone())
        .collect();
    let (shape, old_flags) = (Shape::of_path(path, path.degree())?, flags(&tags)?);
    let first_line = text::Lines::new(&file[entity.clone()])
        .next()
        .unwrap_or_default();
    let (mut out, mut done) = (Vec::new(), entity.start);
    let mut writer = TagWriter {
        out: &mut out,
        spelling,
        line_end: text::line_end(&file[entity.start + first_line.len()..]),
    };
    for (index, bytes) in old.iter().enumerate() {
        writer.out.extend_from_slice(&file[done..bytes.start]);
        done = bytes.end;
        if index == 0 {
            shape.write_counts(&mut writer, old_flags);
        }
        if index + 1 == old.len() {
            shape.write_points(&mut writer);
        }
    }
    out.extend_from_slice(&file[done..entity.end]);
    Ok(out)
}
