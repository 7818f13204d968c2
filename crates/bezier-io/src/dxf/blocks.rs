//! Reads the model, and places the copies that `INSERT`s call for.

use std::collections::HashMap;
use std::sync::Arc;

use bernstein_core::Curve;

use super::clip::Window;
use super::drawing::{Content, Drawing, Insert, Item};
use super::layers::Ink;
use super::parser::parse;
use super::survey::Survey;
use crate::codec::Input;
use crate::geometry::Affine;
use crate::record::{Labels, Pen};
use crate::{Colour, Document, IoError, Message, Record, text};

pub(super) fn read(input: &Input<'_>) -> Result<Document, IoError> {
    let mut drawing = parse(input, false)?;
    let model = std::mem::take(&mut drawing.blocks[0].items);
    let mut survey = Survey::new(&drawing);
    let mut placer = Placer {
        drawing: &drawing,
        document: Document::new(drawing.frame),
        windows: Vec::new(),
        remarks: HashMap::new(),
    };
    for item in model {
        let layer = item.layer.clone();
        let context = Context {
            transform: Affine::IDENTITY,
            prefix: "",
            layer: &layer,
            colour: Colour::default(),
            frozen_insert: None,
        };
        let pen = placer.pen(&item, &context);
        let labels = || item.labels("", pen.clone());
        match &item.content {
            _ if item.in_paper_space => placer.skip(&item, "in paper space"),
            Content::Insert(insert) if !item.invisible => {
                let afforded = survey
                    .insert(&item, insert, 0)
                    .and_then(|size| input.budget.spend_on_copies(size.bytes, "the INSERTs"));
                match afforded {
                    Ok(()) => placer.place(&item, &context),
                    Err(error) => placer.add(Err(error), labels(), &context),
                }
            }
            Content::Curve(_) if !item.invisible => {
                let labels = labels();
                if let Content::Curve(curve) = item.content {
                    placer.add(curve, labels, &context);
                }
            }
            _ => placer.place(&item, &context),
        }
    }
    placer.count_unplaced_blocks(&survey);
    placer.document.layers.extend(drawing.layers.names());
    Ok(placer.document)
}

struct Context<'a> {
    transform: Affine,
    prefix: &'a str,
    /// The layer that entities on layer 0 take.
    layer: &'a Arc<str>,
    /// The colour that entities take by block.
    colour: Colour,
    /// The frozen layer of an `INSERT` on the way, which hides its whole block.
    frozen_insert: Option<&'a Arc<str>>,
}

struct Placer<'a> {
    drawing: &'a Drawing,
    document: Document,
    /// The clips of the `INSERT`s on the way.
    windows: Vec<Window>,
    /// What is said of each layer that may hide curves, as their own or as an `INSERT`'s.
    remarks: HashMap<(Arc<str>, bool), Arc<Message>>,
}

impl Placer<'_> {
    /// The entity's colour on the layer of `context`.
    fn pen(&self, item: &Item, context: &Context<'_>) -> Pen {
        let layer_colour = self.drawing.layers.get(context.layer).colour;
        let colour = match item.ink {
            Ink::ByLayer => layer_colour,
            Ink::ByBlock => context.colour,
            Ink::Own(colour) => colour,
        };
        Pen {
            layer: Some(context.layer.clone()),
            colour,
            layer_colour,
        }
    }

    fn place(&mut self, item: &Item, context: &Context<'_>) {
        let layer = if &*item.layer == "0" {
            context.layer
        } else {
            &item.layer
        };
        let context = Context { layer, ..*context };
        match &item.content {
            _ if item.invisible => {
                let kind = format!("invisible {}", item.kind);
                self.document.skipped.add(&kind);
            }
            Content::Curve(curve) => {
                let curve = curve
                    .as_ref()
                    .map_err(IoError::clone)
                    .and_then(|curve| context.transform.transform(curve));
                let hides = |window: &Window| curve.as_ref().is_ok_and(|curve| window.hides(curve));
                if self.windows.iter().any(hides) {
                    self.skip(item, "clipped away");
                } else {
                    self.add(
                        curve,
                        item.labels(context.prefix, self.pen(item, &context)),
                        &context,
                    );
                }
            }
            Content::Insert(insert) => self.insert(item, insert, &context),
            Content::BrokenInsert(_) | Content::InPlane(_) | Content::Other => {
                self.document.skipped.add(&item.kind)
            }
        }
    }

    fn insert(&mut self, item: &Item, insert: &Insert, context: &Context<'_>) {
        let drawing = self.drawing;
        let Some(block) = drawing.block_of(insert).map(|index| &drawing.blocks[index]) else {
            return self.skip(item, "of a missing block");
        };
        if let Some(file) = block.external.as_ref().filter(|_| block.items.is_empty()) {
            let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
            let kind = format!("external reference to {}", text::excerpt(name.as_bytes()));
            return self.document.skipped.add(&kind);
        }
        let clip = drawing.clips.of(insert.dictionary.as_ref());
        if clip.is_some() {
            self.document.notes.add(
                "clipped INSERT",
                "(XCLIP): what reaches into the box around the clip is read whole",
            );
        }
        let is_frozen = drawing.layers.get(context.layer).is_frozen;
        let colour = self.pen(item, context).colour;
        let outer_windows = self.windows.len();
        let [columns, rows] = insert.counts;
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            let cell = if insert.counts == [1, 1] {
                String::new()
            } else {
                format!("[{row},{column}]")
            };
            let inner = Context {
                transform: context
                    .transform
                    .after(&insert.transform(block, column, row)),
                prefix: &format!("{}{}{cell}/", context.prefix, item.id),
                layer: context.layer,
                colour,
                frozen_insert: context.frozen_insert.or(is_frozen.then_some(context.layer)),
            };
            self.windows
                .extend(clip.and_then(|clip| clip.window(&inner.transform)));
            block.items.iter().for_each(|item| self.place(item, &inner));
            self.windows.truncate(outer_windows);
        }
    }

    fn add(&mut self, curve: Result<Curve, IoError>, mut labels: Labels, context: &Context<'_>) {
        let name = context.frozen_insert.unwrap_or(context.layer);
        let layer = self.drawing.layers.get(name);
        if layer.is_frozen || layer.is_off {
            // Choosing layers goes by the curve's own.
            let is_own = name == context.layer;
            let remark = self.remarks.entry((name.clone(), is_own)).or_insert_with(|| {
                let name = text::excerpt(name.as_bytes());
                let state = if layer.is_frozen { "frozen" } else { "off" };
                match is_own {
                    true => Message::from(format!("read from the layer {name}, which is {state}")).then("; [skip_layer] leaves a layer out").into(),
                    false => Message::from(format!("read from a block that is inserted on the layer {name}, which is {state}")).into(),
                }
            });
            self.document.notes.add("curve", (**remark).clone());
            labels.remark = Some(remark.clone());
        }
        self.document.records.push(Record::labelled(curve, labels));
    }

    fn skip(&mut self, item: &Item, why: &str) {
        self.document.skipped.add(&format!("{} {why}", item.kind));
    }

    fn count_unplaced_blocks(&mut self, survey: &Survey<'_>) {
        let blocks = self.drawing.blocks.iter().enumerate();
        for (_, block) in blocks.filter(|&(index, _)| !survey.has_reached(index)) {
            for item in &block.items {
                // Other names with a star belong to dimensions and hatches, which count themselves.
                if block.is_paper_space() {
                    self.skip(item, "in paper space");
                } else if !block.name.starts_with('*') && matches!(item.content, Content::Curve(_))
                {
                    self.skip(item, "in unused blocks");
                }
            }
        }
    }
}
