//! The sections of a file, as lists of entities.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use bernstein_core::Curve;

use super::clip::{Clips, Handle};
use super::handles::Handles;
use super::layers::{Ink, Layers};
use crate::geometry::{Affine, Point};
use crate::record::{Labels, Pen, part_id};
use crate::{Frame, IoError};
use bernstein_core::internal::Stored;

#[derive(Default)]
pub(super) struct Drawing {
    /// The `ENTITIES` section comes first, as a block without a name.
    pub(super) blocks: Vec<Block>,
    /// Block indices by upper-case name.
    pub(super) by_name: HashMap<String, usize>,
    /// Upper-case block names by the handle of their record.
    pub(super) block_records: HashMap<Handle, String>,
    /// What leaders and tables point to; they draw a block at a scale of their own.
    pub(super) shown_by_annotations: HashSet<Handle>,
    pub(super) layers: Layers,
    /// When editing.
    pub(super) handles: Handles,
    /// Whether the header's version has `LWPOLYLINE`, if it gives one.
    pub(super) has_light_polylines: Option<bool>,
    pub(super) clips: Clips,
    pub(super) frame: Frame,
}

#[derive(Default)]
pub(super) struct Block {
    pub(super) name: String,
    pub(super) base: Point,
    /// The file that an external reference names.
    pub(super) external: Option<String>,
    pub(super) items: Vec<Item>,
}

pub(super) struct Item {
    pub(super) kind: Arc<str>,
    pub(super) id: String,
    pub(super) layer: Arc<str>,
    pub(super) ink: Ink,
    pub(super) line: Option<usize>,
    pub(super) in_paper_space: bool,
    pub(super) invisible: bool,
    pub(super) written_degree: u32,
    pub(super) bytes: Range<usize>,
    pub(super) content: Content,
}

pub(super) enum Content {
    Curve(Result<Curve, IoError>),
    InPlane(Box<InPlane>),
    Insert(Box<Insert>),
    /// When editing, an `INSERT` of this block whose numbers cannot be read.
    BrokenInsert(String),
    Other,
}

/// When editing, a polyline, arc or circle in its object coordinates.
pub(super) struct InPlane {
    pub(super) curve: Curve,
    pub(super) normal: Point,
    /// For a polyline.
    pub(super) stored: Option<Stored>,
}

pub(super) struct Insert {
    pub(super) name: String,
    pub(super) dictionary: Option<Handle>,
    /// From the grid of copies to the parent's coordinates.
    pub(super) frame: Affine,
    pub(super) scale: Point,
    /// Columns and rows, and the distance between them.
    pub(super) counts: [usize; 2],
    pub(super) spacing: [f64; 2],
}

impl Item {
    pub(super) fn labels(&self, prefix: &str, pen: Pen) -> Labels {
        Labels {
            id: Some([prefix, &self.id].concat()),
            pen,
            line: self.line,
            ..Labels::default()
        }
    }

    /// One of the entity's several curves.
    pub(super) fn part(&self, index: usize, curve: Result<Curve, IoError>) -> Self {
        Self {
            kind: self.kind.clone(),
            id: part_id(self.id.clone(), index),
            layer: self.layer.clone(),
            bytes: self.bytes.clone(),
            content: Content::Curve(curve),
            ..*self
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

impl Block {
    pub(super) fn is_paper_space(&self) -> bool {
        self.name.starts_with("*PAPER_SPACE") || self.name.starts_with("$PAPER_SPACE")
    }
}

impl Drawing {
    pub(super) fn block_of(&self, insert: &Insert) -> Option<usize> {
        self.by_name.get(&insert.name).copied()
    }
}
