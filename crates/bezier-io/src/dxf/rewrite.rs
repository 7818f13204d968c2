//! Replaces the shape of `SPLINE` entities and polylines where they stand.

use std::ops::Range;
use std::sync::Arc;

use bernstein_core::internal::largest_magnitude;
use bernstein_core::{Curve, Parametric, Path};

use super::drawing::{Content, Drawing};
use super::parser::{Wanted, parse};
use super::polyline_edit;
use super::spline::is_shape;
use super::tags::{Spelling, Tag, TagWriter, Tags, flags, own};
use super::write::Shape;
use crate::codec::{Edit, Editor};
use crate::record::{Labels, MOST_KNOTS, Placement, Stored, degree_of};
use crate::{Document, IoError, Record, text};

/// The entity of each record.
struct Entities(Vec<Entity>);

struct Entity {
    bytes: Range<usize>,
    /// What it stores, if it is a polyline.
    polyline: Option<Stored>,
}

/// Where a block is drawn largest, or why that is not known.
type Largest = Result<Placement, &'static str>;

pub(super) fn open(
    file: &[u8],
    with_polylines: bool,
) -> Result<(Document, Box<dyn Editor>), IoError> {
    let drawing = parse(
        file,
        if with_polylines {
            Wanted::SplinesAndPolylines
        } else {
            Wanted::Splines
        },
    )?;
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
            let mut curve = match item.content {
                Content::Curve(curve) => {
                    if let Ok(Curve::Nurbs(spline)) = &curve {
                        labels.stored = Some(Stored {
                            points: spline.points().len(),
                            is_polyline: false,
                            takes_curves: true,
                        });
                    }
                    curve
                }
                Content::Polyline(read) => {
                    let (polyline, curve) = *read;
                    let placed = |outer: Placement| Placement {
                        transform: outer.transform.after(&polyline.frame),
                        ..outer
                    };
                    labels.placement = largest.ok().map(placed).map(Arc::new);
                    labels.stored = Some(polyline.stored);
                    Ok(curve)
                }
                _ => {
                    document.skipped.add(&item.kind);
                    continue;
                }
            };
            let polyline = labels.stored.filter(|stored| stored.is_polyline);
            if let (Ok(read), Err(reason)) = (&curve, largest) {
                if polyline.is_none() {
                    labels.written_degree = labels.written_degree.max(degree_of(read));
                }
                curve = Err(IoError::LeftAlone(reason.to_owned()));
            }
            document.records.push(Record { curve, labels });
            entities.push(Entity {
                bytes: item.bytes,
                polyline,
            });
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
    fn check(&self, index: usize, curve: &Curve, path: &Path) -> Result<(), IoError> {
        if let Some(stored) = self.0[index].polyline {
            polyline_edit::check(stored, curve, path)?;
            if path.degree() <= 1 {
                return Ok(());
            }
        }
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
            .filter_map(|(entity, path)| Some((entity, path.as_ref()?)));
        replaced
            .map(|(entity, path)| Ok((entity.bytes.clone(), entity.with_shape(file, path)?)))
            .collect()
    }
}

impl Entity {
    fn with_shape(&self, file: &[u8], path: &Path) -> Result<Vec<u8>, IoError> {
        let spelling = Spelling::of(file);
        let mut reader = Tags::within(&file[..self.bytes.end], spelling, self.bytes.start);
        let tags =
            std::iter::from_fn(|| reader.next().transpose()).collect::<Result<Vec<_>, _>>()?;
        let first_line = text::Lines::new(&file[self.bytes.clone()])
            .next()
            .unwrap_or_default();
        let mut out = Vec::new();
        let mut writer = TagWriter {
            out: &mut out,
            spelling,
            line_end: text::line_end(&file[self.bytes.start + first_line.len()..]),
        };
        match self.polyline {
            Some(_) => polyline_edit::write(file, &tags, path, &mut writer)?,
            None => write_spline(file, &tags, path, &mut writer)?,
        }
        Ok(out)
    }
}

/// Writes a `SPLINE` with new counts at its first shape tag, and new knots and points at its last.
fn write_spline(
    file: &[u8],
    tags: &[Tag<'_>],
    path: &Path,
    writer: &mut TagWriter<'_>,
) -> Result<(), IoError> {
    let shape = Shape::of_path(path, path.degree())?;
    let old_flags = flags(tags)?;
    let count = own(tags).filter(|tag| is_shape(tag)).count();
    let mut seen = 0;
    writer.copy(file, tags, |tag, writer| {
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
