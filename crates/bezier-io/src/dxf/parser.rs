//! From tags to a [`Drawing`].

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use bernstein_core::Curve;
use encoding_rs::{Encoding, WINDOWS_1252};

use super::drawing::{Block, Content, Drawing, InPlane, Insert, Item};
use super::layers::Ink;
use super::tags::{Tag, Tags, before_parts, find, flags, number_or, own, point};
use super::{UNITS, clip, entities, hatch, names, polyline_edit, spline};
use crate::budget::RECORD;
use crate::codec::Input;
use crate::geometry::Affine;
use crate::{Form, Frame, IoError, ReadOptions, text};
use bernstein_core::internal::Written;

/// For `editing`, only the entities that an edit with the input's options may replace are read as curves.
pub(super) fn parse(input: &Input<'_>, editing: bool) -> Result<Drawing, IoError> {
    let mut parser = Parser {
        drawing: Drawing {
            blocks: vec![Block::default()],
            frame: Frame::new(None, true),
            ..Drawing::default()
        },
        options: *input.options,
        editing,
        section: None,
        block: 0,
        seen_entities: false,
        code_page: WINDOWS_1252,
        names: HashMap::new(),
        unnamed: HashMap::new(),
    };
    let (mut tags, mut group, mut head) = (Tags::new(input.text), Vec::new(), None::<Tag<'_>>);
    loop {
        let tag = tags.next()?;
        let in_polyline = |tag: &Tag<'_>| {
            tag.value == b"VERTEX" && head.as_ref().is_some_and(|head| head.value == b"POLYLINE")
        };
        match tag {
            Some(tag) if tag.code != 0 || in_polyline(&tag) => {
                if group.len() == group.capacity() {
                    input.budget.borrow(size_of_val(group.as_slice()))?;
                }
                group.push(tag);
            }
            _ => {
                if let Some(head) = &head {
                    // An entity is an item and then a record. A bulge makes up to four conics in each.
                    let bulges = group
                        .iter()
                        .filter(|tag| matches!(tag.code, 42 | 50))
                        .count();
                    input
                        .budget
                        .hold(2 * RECORD + 64 * group.len() + 1200 * bulges)?;
                    parser.take(head, &group)?;
                }
                group.clear();
                head = tag;
                match (&head, parser.section) {
                    (Some(head), _) if !head.value.eq_ignore_ascii_case(b"EOF") => {}
                    (Some(_), _) => return Ok(parser.finish()),
                    (None, None) if parser.seen_entities => return Ok(parser.finish()),
                    (None, None) => return Err(tags.truncated("before its ENTITIES section")),
                    (None, Some(name)) => {
                        return Err(
                            tags.truncated(&format!("inside its {} section", text::excerpt(name)))
                        );
                    }
                }
            }
        }
    }
}

struct Parser<'a> {
    drawing: Drawing,
    options: ReadOptions,
    editing: bool,
    section: Option<&'a [u8]>,
    block: usize,
    seen_entities: bool,
    code_page: &'static Encoding,
    /// Decoded kinds and layers, which repeat.
    names: HashMap<&'a [u8], Arc<str>>,
    /// How many entities of each kind have had no handle.
    unnamed: HashMap<Arc<str>, usize>,
}

impl<'a> Parser<'a> {
    fn take(&mut self, head: &Tag<'a>, tags: &[Tag<'a>]) -> Result<(), IoError> {
        let is = |name: &[u8], word: &str| name.eq_ignore_ascii_case(word.as_bytes());
        if self.editing {
            self.drawing.handles.see(tags);
        }
        if is(head.value, "SECTION") {
            self.section = Some(find(tags, 2).map_or(b"", |name| name.value));
            self.read_variables(tags);
        } else if is(head.value, "ENDSEC") {
            self.seen_entities |= self.section.is_none_or(|name| is(name, "ENTITIES"));
            (self.section, self.block) = (None, 0);
        } else if is(head.value, "BLOCK") {
            self.open_block(head, tags)?;
        } else if is(head.value, "ENDBLK") {
            self.block = 0;
        } else if !is(head.value, "SEQEND")
            && (self.block > 0 || self.section.is_none_or(|name| is(name, "ENTITIES")))
        {
            self.add_entity(head, tags);
        } else if is(head.value, "LAYER") {
            if let Some(name) = find(tags, 2).map(|name| self.name(name.value)) {
                self.drawing.layers.define(name, tags);
            }
        } else if is(head.value, "BLOCK_RECORD") {
            if let Some(handle) = find(tags, 5) {
                let name = self.block_name(tags);
                self.drawing.block_records.insert(handle.value.into(), name);
            }
        } else {
            self.drawing.clips.add_object(head.value, tags);
        }
        Ok(())
    }

    /// Some writers put the model's entities into its block, as well as or in place of `ENTITIES`.
    fn finish(mut self) -> Drawing {
        let (model, blocks) = self.drawing.blocks.split_at_mut(1);
        let model = &mut model[0].items;
        let is_model = |block: &&mut Block| block.name.get(1..) == Some("MODEL_SPACE");
        if let Some(block) = blocks.iter_mut().find(is_model)
            && block.name.starts_with(['*', '$'])
            && !block.items.is_empty()
            && !self.editing
        {
            let known: HashSet<String> = model.iter().map(|item| item.id.clone()).collect();
            model.extend(
                block
                    .items
                    .drain(..)
                    .filter(|item| !known.contains(&item.id)),
            );
        }
        self.drawing.layers.settle();
        self.drawing
    }

    fn open_block(&mut self, head: &Tag<'a>, tags: &[Tag<'a>]) -> Result<(), IoError> {
        const EXTERNAL: u16 = 4 | 8;
        let name = self.block_name(tags);
        let base = point(tags, 10).map_err(|error| IoError::Malformed {
            line: head.line,
            message: format!("in a block's base point, {error}"),
        })?;
        let is_external = flags(tags).is_ok_and(|flags| flags & EXTERNAL != 0);
        let file = find(tags, 1).or(find(tags, 2)).filter(|_| is_external);
        self.block = self.drawing.blocks.len();
        let first_of_name = self.drawing.by_name.entry(name.clone());
        first_of_name.or_insert(self.block);
        self.drawing.blocks.push(Block {
            name,
            base,
            external: file.map(|file| names::decode(file.value, self.code_page)),
            items: Vec::new(),
        });
        Ok(())
    }

    fn read_variables(&mut self, tags: &[Tag<'a>]) {
        for pair in tags.windows(2).filter(|pair| pair[0].code == 9) {
            match pair[0].value {
                b"$DWGCODEPAGE" => self.code_page = names::code_page(pair[1].value),
                b"$ACADVER" => {
                    self.drawing.has_light_polylines = Some(pair[1].value >= &b"AC1014"[..])
                }
                b"$INSUNITS" => {
                    let index = pair[1]
                        .number()
                        .ok()
                        .and_then(|code| text::whole(code - 1.0));
                    self.drawing.frame =
                        Frame::new(index.and_then(|index| UNITS.get(index).copied()), true);
                }
                _ => {}
            }
        }
    }

    fn name(&mut self, bytes: &'a [u8]) -> Arc<str> {
        self.names
            .entry(bytes)
            .or_insert_with(|| text::layer_name(&names::decode(bytes, self.code_page)).into())
            .clone()
    }

    fn block_name(&self, tags: &[Tag<'a>]) -> String {
        find(tags, 2).map_or(String::new(), |name| {
            text::without_case(&names::decode(name.value, self.code_page))
        })
    }

    fn add_entity(&mut self, head: &Tag<'a>, tags: &[Tag<'a>]) {
        let mut kind = self.name(head.value);
        if head.value.iter().any(u8::is_ascii_lowercase) || kind.len() > 40 {
            kind = text::excerpt(head.value).to_ascii_uppercase().into();
        }
        let own_tags = before_parts(tags);
        let id = match find(own_tags, 5).filter(|handle| !handle.value.is_empty()) {
            Some(handle) => text::excerpt(handle.value),
            None => {
                let count = self.unnamed.entry(kind.clone()).or_default();
                *count += 1;
                format!("{}-{count}", kind.to_ascii_lowercase())
            }
        };
        let is_set = |code| number_or(own_tags, code, 0.0).is_ok_and(|value| value == 1.0);
        let mut item = Item {
            layer: self.name(find(own_tags, 8).map_or(b"0", |layer| layer.value)),
            ink: Ink::read(own_tags),
            in_paper_space: is_set(67),
            invisible: is_set(60),
            bytes: head.bytes.start..tags.last().unwrap_or(head).bytes.end,
            line: head.line,
            written_degree: 0,
            content: self.content(&kind, tags),
            kind,
            id,
        };
        self.drawing.layers.mention(&item.layer);
        let must_go = self.must_become_polyline(&item.kind, tags);
        let items = &mut self.drawing.blocks[self.block].items;
        match &*item.kind {
            _ if must_go => item.written_degree = Written::RATIONAL,
            "SPLINE" if self.editing => item.written_degree = spline::written_degree(tags),
            "MULTILEADER" | "MLEADER" | "ACAD_TABLE" if self.editing => {
                let pointers = own(tags).filter(|tag| (340..350).contains(&tag.code));
                let shown = &mut self.drawing.shown_by_annotations;
                shown.extend(pointers.map(|tag| tag.value.into()));
            }
            "HATCH" if self.options.hatches && !self.editing => {
                let loops = hatch::boundaries(tags).into_iter().enumerate();
                return items.extend(loops.map(|(index, curve)| item.part(index, curve)));
            }
            _ => {}
        }
        items.push(item);
    }

    /// Whether an edit is to give lines or arcs, and this entity is of neither form.
    fn must_become_polyline(&self, kind: &str, tags: &[Tag<'a>]) -> bool {
        let form = self.options.form;
        match kind {
            _ if !self.editing => false,
            "SPLINE" | "ELLIPSE" => form.is_polyline(),
            "ARC" | "CIRCLE" => form == Form::Lines,
            _ => form == Form::Lines && is_polyline(kind, tags) && polyline_edit::has_bulges(tags),
        }
    }

    /// An entity other than a spline, if an edit may replace it.
    fn editable(&self, kind: &str, tags: &[Tag<'a>]) -> Result<Content, IoError> {
        let must_go = self.must_become_polyline(kind, tags);
        let in_plane = match kind {
            "ELLIPSE" if must_go => return Ok(Content::Curve(entities::ellipse(tags))),
            "ARC" | "CIRCLE" if must_go => InPlane {
                curve: entities::arc(tags, &Affine::IDENTITY)?,
                normal: entities::object_frame(tags)?.axes[2],
                stored: None,
            },
            _ if must_go || self.options.polyline_edits && is_polyline(kind, tags) => {
                polyline_edit::read(tags, kind == "LWPOLYLINE", self.options.form)?
            }
            _ => return Ok(Content::Other),
        };
        Ok(Content::InPlane(in_plane.into()))
    }

    fn content(&self, kind: &str, tags: &[Tag<'a>]) -> Content {
        Content::Curve(match kind {
            "SPLINE" => spline::read(tags, self.editing).map(Curve::from),
            "INSERT" => match self.insert(tags) {
                Ok(insert) => return Content::Insert(insert.into()),
                Err(_) if self.editing => return Content::BrokenInsert(self.block_name(tags)),
                Err(error) => Err(error),
            },
            _ if self.editing => match self.editable(kind, tags) {
                Ok(content) => return content,
                Err(error) => Err(error),
            },
            "HELIX" => spline::read(spline::of_helix(tags), false).map(Curve::from),
            "LINE" => entities::line(tags),
            "ARC" | "CIRCLE" => {
                entities::object_frame(tags).and_then(|frame| entities::arc(tags, &frame))
            }
            "ELLIPSE" => entities::ellipse(tags),
            "LWPOLYLINE" => entities::object_frame(tags)
                .and_then(|frame| entities::light_polyline(tags, &frame)),
            "POLYLINE" if !entities::is_mesh(tags) => {
                entities::polyline_frame(tags).and_then(|frame| entities::polyline(tags, &frame))
            }
            _ => return Content::Other,
        })
    }

    fn insert(&self, tags: &[Tag<'a>]) -> Result<Insert, IoError> {
        let turned = Affine {
            origin: point(tags, 10)?,
            ..Affine::rotation(number_or(tags, 50, 0.0)?)
        };
        // Some writers give 0 for a scale that they do not use.
        let scale =
            |code| number_or(tags, code, 1.0).map(|scale| if scale == 0.0 { 1.0 } else { scale });
        let count = |code| number_or(tags, code, 1.0).map(|count| (count as usize).max(1));
        Ok(Insert {
            name: self.block_name(tags),
            dictionary: clip::extension_dictionary(tags),
            frame: entities::object_frame(tags)?.after(&turned),
            scale: [scale(41)?, scale(42)?, scale(43)?],
            counts: [count(70)?, count(71)?],
            spacing: [number_or(tags, 44, 0.0)?, number_or(tags, 45, 0.0)?],
        })
    }
}

fn is_polyline(kind: &str, tags: &[Tag<'_>]) -> bool {
    kind == "LWPOLYLINE" || kind == "POLYLINE" && !entities::is_mesh(tags)
}
