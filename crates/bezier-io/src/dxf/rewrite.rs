//! Replaces the shape of `SPLINE` entities where they stand.

use std::ops::Range;

use bernstein_core::Path;

use super::blocks::Survey;
use super::drawing::{Content, Drawing};
use super::spline::is_shape;
use super::tags::{Spelling, TagWriter, Tags, flags, own};
use super::write::Shape;
use crate::record::{Labels, Placement};
use crate::rewrite::{Edit, Editor};
use crate::{Document, IoError, Record, text};

/// The bytes of each record's entity.
struct Entities(Vec<Range<usize>>);

pub(crate) fn open_for_editing(file: &[u8]) -> Result<(Document, Box<dyn Editor>), IoError> {
    let drawing = Drawing::parse(file, true)?;
    let placements = largest_placements(&drawing)?;
    let mut document = Document {
        frame: drawing.frame,
        ..Document::default()
    };
    let mut entities = Vec::new();
    for (block, placement) in drawing.blocks.into_iter().zip(placements) {
        for item in block.items {
            let labels = Labels {
                placement: placement.map(Box::new),
                ..item.labels("", item.layer.clone())
            };
            if let Content::Curve(curve) = item.content {
                document.records.push(Record { curve, labels });
                entities.push(item.bytes);
            } else {
                document.skipped.add(&item.kind);
            }
        }
    }
    Ok((document, Box::new(Entities(entities))))
}

/// For each inserted block, the chain of `INSERT`s whose largest scales have the largest product.
fn largest_placements(drawing: &Drawing) -> Result<Vec<Option<Placement>>, IoError> {
    let mut survey = Survey::new(drawing);
    let mut order = (0..drawing.blocks.len())
        .map(|index| Ok((survey.block(index, 0)?.height, index)))
        .collect::<Result<Vec<_>, IoError>>()?;
    // A block is higher than any that it inserts, so parents come first.
    order.sort_by_key(|&(height, _)| std::cmp::Reverse(height));
    let mut placements: Vec<Option<Placement>> = vec![None; order.len()];
    for (_, parent) in order {
        let outer = placements[parent].unwrap_or(Placement::UNMOVED);
        for item in &drawing.blocks[parent].items {
            if let Content::Insert(insert) = &item.content
                && let Some(child) = drawing.block_of(insert)
            {
                let scale =
                    outer.scale * bernstein_core::internal::largest_magnitude(&insert.scale);
                if placements[child].is_none_or(|known| scale > known.scale) {
                    let transform =
                        outer
                            .transform
                            .after(&insert.transform(&drawing.blocks[child], 0, 0));
                    placements[child] = Some(Placement { transform, scale });
                }
            }
        }
    }
    Ok(placements)
}

impl Editor for Entities {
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
    let (shape, old_flags) = (Shape::new(path)?, flags(&tags)?);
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
