//! Places the copies that `INSERT`s call for.

use std::sync::Arc;

use bernstein_core::internal::Spans;

use super::drawing::{Content, Drawing, Insert, Item};
use crate::geometry::Affine;
use crate::{Document, IoError, MAX_COPIES, MAX_NESTING, Record};

pub(crate) fn read(file: &[u8]) -> Result<Document, IoError> {
    let mut drawing = Drawing::parse(file, false)?;
    let model = std::mem::take(&mut drawing.blocks[0].items);
    let mut document = Document {
        frame: drawing.frame,
        ..Document::default()
    };
    let (mut survey, mut copies_left) = (Survey::new(&drawing), MAX_COPIES);
    for item in model {
        let labels = item.labels("", item.layer.clone());
        match item.content {
            _ if item.in_paper_space => document
                .skipped
                .add(&format!("{} in paper space", item.kind)),
            Content::Curve(curve) => document.records.push(Record { curve, labels }),
            Content::Other => document.skipped.add(&item.kind),
            Content::Insert(ref insert) => match survey.insert(insert, 0) {
                Ok(size) if size.copies <= copies_left => {
                    copies_left -= size.copies;
                    place(
                        &drawing,
                        &item,
                        &Context {
                            transform: Affine::IDENTITY,
                            prefix: "",
                            layer: &item.layer,
                        },
                        &mut document,
                    );
                }
                refusal => {
                    let too_many = || {
                        IoError::Limit(format!(
                            "the INSERTs make more than {MAX_COPIES} copies; split the drawing"
                        ))
                    };
                    document.records.push(Record {
                        curve: Err(refusal.err().unwrap_or_else(too_many)),
                        labels,
                    });
                }
            },
        }
    }
    // Names with a star belong to dimensions, hatches and layouts, which are counted themselves.
    for (block, _) in drawing
        .blocks
        .iter()
        .zip(&survey.sizes)
        .filter(|(block, size)| size.is_none() && !block.name.starts_with('*'))
    {
        for item in block
            .items
            .iter()
            .filter(|item| matches!(item.content, Content::Curve(_)))
        {
            document
                .skipped
                .add(&format!("{} in unused blocks", item.kind));
        }
    }
    Ok(document)
}

struct Context<'a> {
    transform: Affine,
    prefix: &'a str,
    /// The layer that entities on layer 0 take.
    layer: &'a Arc<str>,
}

fn place(drawing: &Drawing, item: &Item, context: &Context<'_>, document: &mut Document) {
    let layer = if &*item.layer == "0" {
        context.layer
    } else {
        &item.layer
    };
    match &item.content {
        Content::Other => document.skipped.add(&item.kind),
        Content::Curve(curve) => {
            let curve = curve
                .as_ref()
                .map_err(IoError::clone)
                .and_then(|curve| context.transform.transform(curve));
            document.records.push(Record {
                curve,
                labels: item.labels(context.prefix, layer.clone()),
            });
        }
        Content::Insert(insert) => {
            let Some(block) = drawing.block_of(insert).map(|index| &drawing.blocks[index]) else {
                return document.skipped.add("INSERT of a missing block");
            };
            let [columns, rows] = insert.counts;
            for (row, column) in
                (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
            {
                let cell = if insert.counts == [1, 1] {
                    String::new()
                } else {
                    format!("[{row},{column}]")
                };
                let prefix = format!("{}{}{cell}/", context.prefix, item.id);
                let inner = Context {
                    transform: context
                        .transform
                        .after(&insert.transform(block, column, row)),
                    prefix: &prefix,
                    layer,
                };
                block
                    .items
                    .iter()
                    .for_each(|item| place(drawing, item, &inner, document));
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    copies: usize,
    /// How many blocks deep the copies go.
    pub(super) height: usize,
}

/// Measures each block once, so that a limit is met before anything is copied.
pub(super) struct Survey<'a> {
    drawing: &'a Drawing,
    sizes: Vec<Option<Result<Size, IoError>>>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(drawing: &'a Drawing) -> Self {
        Self {
            drawing,
            sizes: vec![None; drawing.blocks.len()],
        }
    }

    fn insert(&mut self, insert: &Insert, depth: usize) -> Result<Size, IoError> {
        let Some(block) = self.drawing.block_of(insert) else {
            return Ok(Size {
                copies: 1,
                height: 0,
            });
        };
        let inner = self.block(block, depth + 1)?;
        // Every level lengthens the ids, so deep copies count for more.
        let each = inner.copies.saturating_add(1 + inner.copies / 16);
        Ok(Size {
            copies: insert.counts.into_iter().fold(each, usize::saturating_mul),
            height: inner.height + 1,
        })
    }

    pub(super) fn block(&mut self, index: usize, depth: usize) -> Result<Size, IoError> {
        let too_deep = || {
            IoError::Limit(format!(
                "blocks nest more than {MAX_NESTING} deep; explode some of them"
            ))
        };
        if depth > MAX_NESTING {
            return Err(too_deep());
        }
        let size = self.sizes[index].clone().unwrap_or_else(|| {
            // Whoever meets this entry before it is replaced is inside the block.
            let name = crate::text::excerpt(self.drawing.blocks[index].name.as_bytes());
            self.sizes[index] = Some(Err(IoError::malformed(format!(
                "block {name} inserts itself; remove the recursive INSERT"
            ))));
            let size = self.measure(index, depth);
            self.sizes[index].insert(size).clone()
        })?;
        if depth + size.height > MAX_NESTING {
            Err(too_deep())
        } else {
            Ok(size)
        }
    }

    fn measure(&mut self, index: usize, depth: usize) -> Result<Size, IoError> {
        let mut total = Size::default();
        for item in &self.drawing.blocks[index].items {
            let size = match &item.content {
                Content::Insert(insert) => self.insert(insert, depth)?,
                Content::Curve(Ok(curve)) => Size {
                    copies: 1 + curve.control_coordinates().len() / (3 * 16),
                    height: 0,
                },
                _ => Size {
                    copies: 1,
                    height: 0,
                },
            };
            total = Size {
                copies: total.copies.saturating_add(size.copies),
                height: total.height.max(size.height),
            };
        }
        Ok(total)
    }
}
