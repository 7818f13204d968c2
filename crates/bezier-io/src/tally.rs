//! What a file holds besides its curves, and what there is to say about them.

use std::collections::BTreeMap;
use std::fmt;

use crate::Message;

/// The kind under which curves in a surface's (u, v) plane are counted.
pub(crate) const PARAMETER_SPACE: &str = "parameter-space curves";

/// Counts of things that are not curves, by kind. It displays as `3 TEXT, 1 HATCH`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Skipped(BTreeMap<String, usize>);

impl Skipped {
    /// Whether nothing was skipped.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each kind with its count, the most frequent first.
    pub fn iter(&self) -> impl Iterator<Item = (&str, usize)> {
        let mut kinds: Vec<_> = self
            .0
            .iter()
            .map(|(kind, &count)| (kind.as_str(), count))
            .collect();
        kinds.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        kinds.into_iter()
    }

    /// Adds another file's counts.
    pub fn merge(&mut self, other: &Self) {
        for (kind, &count) in &other.0 {
            self.add_many(kind, count);
        }
    }

    pub(crate) fn add(&mut self, kind: &str) {
        self.add_many(kind, 1);
    }

    pub(crate) fn add_many(&mut self, kind: &str, count: usize) {
        if let Some(total) = self.0.get_mut(kind) {
            *total += count;
        } else if count > 0 {
            self.0.insert(kind.to_owned(), count);
        }
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (kind, count)) in self.iter().enumerate() {
            write!(f, "{}{count} {kind}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}

/// Where the curves may differ from what another program shows, such as `2 curves read from the
/// frozen layer Old`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notes(BTreeMap<(Message, &'static str), usize>);

impl Notes {
    /// Each note as a phrase.
    pub fn iter(&self) -> impl Iterator<Item = String> {
        self.messages().map(|message| message.to_string())
    }

    /// Each note with the settings that it names.
    pub fn messages(&self) -> impl Iterator<Item = Message> {
        self.0.iter().map(|((remark, noun), &count)| match count {
            _ if noun.is_empty() => remark.clone(),
            1 => remark.clone().after(&format!("1 {noun} ")),
            _ => remark.clone().after(&format!("{count} {noun}s ")),
        })
    }

    /// Adds another file's notes.
    pub fn merge(&mut self, other: &Self) {
        for ((remark, noun), &count) in &other.0 {
            self.add_many(noun, remark.clone(), count);
        }
    }

    /// A remark on the file as a whole.
    pub(crate) fn say(&mut self, remark: impl Into<Message>) {
        self.add("", remark);
    }

    pub(crate) fn add(&mut self, noun: &'static str, remark: impl Into<Message>) {
        self.add_many(noun, remark, 1);
    }

    pub(crate) fn take_back(&mut self, noun: &'static str, remark: Message) {
        if let Some(((remark, _), count)) = self.0.remove_entry(&(remark, noun)) {
            self.add_many(noun, remark, count - 1);
        }
    }

    pub(crate) fn add_many(
        &mut self,
        noun: &'static str,
        remark: impl Into<Message>,
        count: usize,
    ) {
        if count > 0 {
            *self.0.entry((remark.into(), noun)).or_default() += count;
        }
    }
}
