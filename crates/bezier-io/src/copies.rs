//! What the copies of a nested definition would cost, so that a limit is met before any is made.

use std::collections::HashMap;
use std::hash::Hash;

use crate::budget::COPY;
use crate::{IoError, MAX_NESTING};

#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    /// As the budget counts them.
    pub(crate) bytes: usize,
    records: usize,
    /// How many levels lie below.
    height: usize,
}

impl Size {
    pub(crate) fn new(bytes: usize, records: usize) -> Self {
        Self {
            bytes,
            records,
            height: 0,
        }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            bytes: self.bytes.saturating_add(other.bytes),
            records: self.records.saturating_add(other.records),
            height: self.height.max(other.height),
        }
    }

    /// With `length` more bytes in each record's id.
    pub(crate) fn with_ids(self, length: usize) -> Self {
        Self {
            bytes: self
                .bytes
                .saturating_add(self.records.saturating_mul(length)),
            ..self
        }
    }

    /// Seen from one level up, where each record's id gets `prefix` more bytes.
    pub(crate) fn nested(self, prefix: usize) -> Self {
        Self {
            bytes: self.with_ids(prefix).bytes.max(COPY),
            height: self.height + 1,
            ..self
        }
    }

    pub(crate) fn times(self, count: usize) -> Self {
        Self {
            bytes: self.bytes.saturating_mul(count),
            records: self.records.saturating_mul(count),
            ..self
        }
    }
}

pub(crate) type Sizes<K> = HashMap<K, Result<Size, IoError>>;

/// Definitions that hold copies of each other: blocks, elements or parts.
pub(crate) trait Definitions {
    type Key: Copy + Eq + Hash;

    fn sizes(&mut self) -> &mut Sizes<Self::Key>;

    /// Adds up a definition's content, calling [`size`](Self::size) one level deeper for what it copies.
    fn measure(&mut self, key: Self::Key, depth: usize) -> Result<Size, IoError>;

    fn recursion(&self, key: Self::Key) -> IoError;

    fn too_deep() -> IoError;

    /// One copy at this depth. Each definition is measured once.
    fn size(&mut self, key: Self::Key, depth: usize) -> Result<Size, IoError> {
        if depth > MAX_NESTING {
            return Err(Self::too_deep());
        }
        if !self.sizes().contains_key(&key) {
            // Whoever meets this entry before it is replaced is inside the definition.
            let recursion = self.recursion(key);
            self.sizes().insert(key, Err(recursion));
            let size = self.measure(key, depth);
            self.sizes().insert(key, size);
        }
        match self.sizes()[&key].clone()? {
            size if depth + size.height > MAX_NESTING => Err(Self::too_deep()),
            size => Ok(size),
        }
    }
}
