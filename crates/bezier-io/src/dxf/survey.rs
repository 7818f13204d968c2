//! What the copies of each block would cost.

use super::drawing::{Content, Drawing, Insert, Item};
use crate::budget::{self, COPY};
use crate::copies::{Definitions, Size, Sizes};
use crate::{IoError, MAX_NESTING, text};

pub(super) struct Survey<'a> {
    drawing: &'a Drawing,
    sizes: Sizes<usize>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(drawing: &'a Drawing) -> Self {
        Self {
            drawing,
            sizes: Sizes::new(),
        }
    }

    /// Whether an `INSERT` that was measured leads to this block.
    pub(super) fn has_reached(&self, block: usize) -> bool {
        self.sizes.contains_key(&block)
    }

    /// All the copies of the `INSERT` that `item` holds.
    pub(super) fn insert(
        &mut self,
        item: &Item,
        insert: &Insert,
        depth: usize,
    ) -> Result<Size, IoError> {
        let Some(block) = self.drawing.block_of(insert) else {
            return Ok(Size::new(COPY, 0));
        };
        let [columns, rows] = insert.counts;
        let place_in_grid = if insert.counts == [1, 1] { 1 } else { 14 };
        let each = self
            .size(block, depth + 1)?
            .nested(item.id.len() + place_in_grid);
        Ok(each.times(columns).times(rows))
    }
}

impl Definitions for Survey<'_> {
    type Key = usize;

    fn sizes(&mut self) -> &mut Sizes<usize> {
        &mut self.sizes
    }

    fn measure(&mut self, block: usize, depth: usize) -> Result<Size, IoError> {
        let mut total = Size::default();
        for item in &self.drawing.blocks[block].items {
            total = total.plus(match &item.content {
                Content::Insert(insert) if !item.invisible => self.insert(item, insert, depth)?,
                Content::Curve(curve) => Size::new(budget::cost(curve) + item.id.len(), 1),
                _ => Size::new(COPY, 0),
            });
        }
        Ok(total)
    }

    fn recursion(&self, block: usize) -> IoError {
        let name = text::excerpt(self.drawing.blocks[block].name.as_bytes());
        IoError::malformed(format!(
            "block {name} inserts itself; remove the recursive INSERT"
        ))
    }

    fn too_deep() -> IoError {
        IoError::Limit(format!(
            "blocks nest more than {MAX_NESTING} deep; explode some of them"
        ))
    }
}
