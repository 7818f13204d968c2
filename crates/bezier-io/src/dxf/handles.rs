//! Handles for the entities that an edit adds.

use std::ops::Range;

use super::tags::{Tag, TagWriter};
use crate::codec::Edit;

#[derive(Clone, Default)]
pub(super) struct Handles {
    /// Above every handle so far. The header's seed may be stale, or missing.
    next: u128,
    /// The tag that holds `$HANDSEED`.
    seed: Option<Range<usize>>,
    have_grown: bool,
}

impl Handles {
    /// Takes note of the handles among some tags.
    pub(super) fn see(&mut self, tags: &[Tag<'_>]) {
        for (index, tag) in tags
            .iter()
            .enumerate()
            .filter(|(_, tag)| matches!(tag.code, 5 | 105))
        {
            let is_seed = tags[..index]
                .last()
                .is_some_and(|name| name.code == 9 && name.value == b"$HANDSEED");
            if is_seed {
                self.seed = Some(tag.bytes.clone());
            }
            let value = str::from_utf8(tag.value)
                .ok()
                .and_then(|text| u64::from_str_radix(text, 16).ok());
            self.next = self.next.max(u128::from(value.unwrap_or(0)) + 1);
        }
    }

    pub(super) fn take(&mut self) -> String {
        self.have_grown = true;
        self.next += 1;
        format!("{:X}", self.next - 1)
    }

    /// The header's new seed, if any handle was taken.
    pub(super) fn new_seed(self, file: &[u8]) -> Option<Edit> {
        let bytes = self.seed.filter(|_| self.have_grown)?;
        let mut out = Vec::new();
        TagWriter::like(file, &bytes, &mut out).text(5, &format!("{:X}", self.next));
        Some((bytes, out))
    }
}
