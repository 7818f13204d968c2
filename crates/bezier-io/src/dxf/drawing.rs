//! The sections of a file, as lists of entities.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use bernstein_core::Curve;
use encoding_rs::{Encoding, WINDOWS_1252};

use super::tags::{Tag, Tags, find, number_or, point};
use super::{UNITS, entities, names, spline};
use crate::geometry::{Affine, Point};
use crate::record::Labels;
use crate::{Frame, IoError, text};

pub(super) struct Drawing {
    /// The `ENTITIES` section comes first, as a block without a name.
    pub(super) blocks: Vec<Block>,
    /// Block indices by upper-case name.
    by_name: HashMap<String, usize>,
    pub(super) frame: Frame,
}

#[derive(Default)]
pub(super) struct Block {
    pub(super) name: String,
    pub(super) base: Point,
    pub(super) items: Vec<Item>,
}

pub(super) struct Item {
    pub(super) kind: Arc<str>,
    pub(super) id: String,
    pub(super) layer: Arc<str>,
    line: Option<usize>,
    pub(super) in_paper_space: bool,
    pub(super) bytes: Range<usize>,
    pub(super) content: Content,
}

pub(super) enum Content {
    Curve(Result<Curve, IoError>),
    Insert(Box<Insert>),
    Other,
}

pub(super) struct Insert {
    pub(super) name: String,
    /// From the grid of copies to the parent's coordinates.
    frame: Affine,
    pub(super) scale: Point,
    /// Columns and rows, and the distance between them.
    pub(super) counts: [usize; 2],
    spacing: [f64; 2],
}

impl Item {
    pub(super) fn labels(&self, prefix: &str, layer: Arc<str>) -> Labels {
        Labels {
            id: Some([prefix, &self.id].concat()),
            layer: Some(layer),
            line: self.line,
            ..Labels::default()
        }
    }
}

impl Insert {
    /// From a block's coordinates to the parent's, for one copy.
    pub(super) fn transform(&self, block: &Block, column: usize, row: usize) -> Affine {
        let origin = [
            column as f64 * self.spacing[0],
            row as f64 * self.spacing[1],
            0.0,
        ];
        let cell = Affine {
            origin,
            ..Affine::scaling(self.scale)
        };
        self.frame
            .after(&cell)
            .after(&Affine::translation(block.base.map(|x| -x)))
    }
}

impl Drawing {
    /// For editing, only splines are read as curves.
    pub(super) fn parse(file: &[u8], editing: bool) -> Result<Self, IoError> {
        let drawing = Self {
            blocks: vec![Block::default()],
            by_name: HashMap::new(),
            frame: Frame::new(None, true),
        };
        let mut parser = Parser {
            drawing,
            editing,
            section: None,
            block: 0,
            seen_entities: false,
            code_page: WINDOWS_1252,
            names: HashMap::new(),
            unnamed: HashMap::new(),
        };
        let (mut tags, mut group, mut head) = (Tags::new(file), Vec::new(), None::<Tag<'_>>);
        loop {
            let tag = tags.next()?;
            let in_polyline = |tag: &Tag<'_>| {
                tag.value == b"VERTEX"
                    && head.as_ref().is_some_and(|head| head.value == b"POLYLINE")
            };
            match tag {
                Some(tag) if tag.code != 0 || in_polyline(&tag) => group.push(tag),
                _ => {
                    if let Some(head) = &head {
                        parser.take(head, &group)?;
                    }
                    group.clear();
                    head = tag;
                    match (&head, parser.section) {
                        (Some(head), _) if !head.value.eq_ignore_ascii_case(b"EOF") => {}
                        (Some(_), _) => return Ok(parser.drawing),
                        (None, None) if parser.seen_entities => return Ok(parser.drawing),
                        (None, None) => return Err(tags.truncated("before its ENTITIES section")),
                        (None, Some(name)) => {
                            return Err(tags.truncated(&format!(
                                "inside its {} section",
                                text::excerpt(name)
                            )));
                        }
                    }
                }
            }
        }
    }

    pub(super) fn block_of(&self, insert: &Insert) -> Option<usize> {
        self.by_name.get(&insert.name).copied()
    }
}

struct Parser<'a> {
    drawing: Drawing,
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
        if is(head.value, "SECTION") {
            self.section = Some(find(tags, 2).map_or(b"", |name| name.value));
            self.read_variables(tags);
        } else if is(head.value, "ENDSEC") {
            self.seen_entities |= self.section.is_none_or(|name| is(name, "ENTITIES"));
            (self.section, self.block) = (None, 0);
        } else if is(head.value, "BLOCK") {
            let name = self.block_name(tags);
            self.block = self.drawing.blocks.len();
            self.drawing
                .by_name
                .entry(name.clone())
                .or_insert(self.block);
            let base = point(tags, 10).map_err(|error| IoError::Malformed {
                line: head.line,
                message: format!("in a block's base point, {error}"),
            })?;
            self.drawing.blocks.push(Block {
                name,
                base,
                items: Vec::new(),
            });
        } else if is(head.value, "ENDBLK") {
            self.block = 0;
        } else if !is(head.value, "SEQEND")
            && (self.block > 0 || self.section.is_none_or(|name| is(name, "ENTITIES")))
        {
            let item = self.item(head, tags);
            self.drawing.blocks[self.block].items.push(item);
        }
        Ok(())
    }

    fn read_variables(&mut self, tags: &[Tag<'a>]) {
        for pair in tags.windows(2).filter(|pair| pair[0].code == 9) {
            match pair[0].value {
                b"$DWGCODEPAGE" => self.code_page = names::code_page(pair[1].value),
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
            .or_insert_with(|| names::decode(bytes, self.code_page).into())
            .clone()
    }

    fn block_name(&self, tags: &[Tag<'a>]) -> String {
        find(tags, 2).map_or(String::new(), |name| {
            names::decode(name.value, self.code_page).to_uppercase()
        })
    }

    fn item(&mut self, head: &Tag<'a>, tags: &[Tag<'a>]) -> Item {
        let mut kind = self.name(head.value);
        if head.value.iter().any(u8::is_ascii_lowercase) || kind.len() > 40 {
            kind = text::excerpt(head.value).to_ascii_uppercase().into();
        }
        let content = match &*kind {
            "SPLINE" => Content::Curve(spline::read(tags, self.editing).map(Curve::from)),
            "INSERT" => self.insert(tags).map_or_else(
                |error| Content::Curve(Err(error)),
                |insert| Content::Insert(insert.into()),
            ),
            _ if self.editing => Content::Other,
            "LINE" => Content::Curve(entities::line(tags)),
            "ARC" | "CIRCLE" => Content::Curve(entities::arc(tags)),
            "ELLIPSE" => Content::Curve(entities::ellipse(tags)),
            "LWPOLYLINE" => Content::Curve(entities::light_polyline(tags)),
            "POLYLINE" if !entities::is_mesh(tags) => Content::Curve(entities::polyline(tags)),
            _ => Content::Other,
        };
        let own_tags = tags.split(|tag| tag.code == 0).next().unwrap_or_default();
        let id = match find(own_tags, 5).filter(|handle| !handle.value.is_empty()) {
            Some(handle) => text::excerpt(handle.value),
            None => {
                let count = self.unnamed.entry(kind.clone()).or_default();
                *count += 1;
                format!("{}-{count}", kind.to_ascii_lowercase())
            }
        };
        Item {
            layer: self.name(find(own_tags, 8).map_or(b"0", |layer| layer.value)),
            in_paper_space: self.block == 0
                && number_or(own_tags, 67, 0.0).is_ok_and(|space| space == 1.0),
            bytes: head.bytes.start..tags.last().unwrap_or(head).bytes.end,
            line: head.line,
            kind,
            id,
            content,
        }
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
            frame: entities::object_frame(tags)?.after(&turned),
            scale: [scale(41)?, scale(42)?, scale(43)?],
            counts: [count(70)?, count(71)?],
            spacing: [number_or(tags, 44, 0.0)?, number_or(tags, 45, 0.0)?],
        })
    }
}
