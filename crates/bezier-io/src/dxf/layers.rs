//! The table of layers, and the colours that entities take from it.

use std::collections::HashMap;
use std::sync::Arc;

use super::tags::{Tag, TagWriter, find, flags, number_or};
use crate::Colour;
use crate::text::without_case;

/// Where an entity's colour comes from.
#[derive(Clone, Copy)]
pub(super) enum Ink {
    ByLayer,
    ByBlock,
    Own(Colour),
}

impl Ink {
    /// A true colour overrules the index, whose sign only says that a layer is off.
    pub(super) fn read(tags: &[Tag<'_>]) -> Self {
        let number = |code| find(tags, code).and_then(|tag| tag.number().ok());
        let index = number(62).map_or(256, |index| index.abs() as u32);
        let indexed = u8::try_from(index).map_or(Colour::default(), Colour::of_index);
        // Some writers keep AutoCAD's top byte, in which C0 and C1 mean by layer and by block.
        match (
            number(420).map(|value| (value as i64 as u32).to_be_bytes()),
            index,
        ) {
            (Some([0 | 0xc2, rgb @ ..]), _) => Self::Own(indexed.with_rgb(rgb)),
            (_, 0) => Self::ByBlock,
            (_, 256..) => Self::ByLayer,
            _ => Self::Own(indexed),
        }
    }
}

/// Writes a colour's index, and its true colour if that differs and is wanted.
pub(super) fn write_colour(writer: &mut TagWriter<'_>, colour: Colour, with_true_colour: bool) {
    let index = colour.index();
    writer.integer(62, index.into());
    if with_true_colour && Colour::of_index(index) != colour {
        let [red, green, blue] = colour.rgb();
        writer.integer(420, u32::from_be_bytes([0, red, green, blue]) as usize);
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Layer {
    pub(super) colour: Colour,
    pub(super) is_frozen: bool,
    pub(super) is_off: bool,
}

/// Names do not differ by case.
#[derive(Default)]
pub(super) struct Layers {
    by_upper_name: HashMap<String, Layer>,
    /// Every spelling in the table or on an entity.
    by_name: HashMap<Arc<str>, Layer>,
}

impl Layers {
    pub(super) fn define(&mut self, name: Arc<str>, tags: &[Tag<'_>]) {
        let layer = Layer {
            colour: match Ink::read(tags) {
                Ink::Own(colour) => colour,
                _ => Colour::default(),
            },
            is_frozen: flags(tags).is_ok_and(|flags| flags & 1 != 0),
            is_off: number_or(tags, 62, 0.0).is_ok_and(|index| index < 0.0),
        };
        self.by_upper_name.insert(without_case(&name), layer);
        self.mention(&name);
    }

    pub(super) fn mention(&mut self, name: &Arc<str>) {
        if !self.by_name.contains_key(name) {
            self.by_name.insert(name.clone(), Layer::default());
        }
    }

    /// Gives each spelling its layer, once the file has been read.
    pub(super) fn settle(&mut self) {
        for (name, layer) in &mut self.by_name {
            *layer = self
                .by_upper_name
                .get(&without_case(name))
                .copied()
                .unwrap_or_default();
        }
    }

    pub(super) fn get(&self, name: &str) -> Layer {
        self.by_name.get(name).copied().unwrap_or_default()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = Arc<str>> {
        self.by_name.keys().cloned()
    }
}
