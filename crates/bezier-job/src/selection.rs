//! Choosing curves by layer and colour.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Display;

use bezier_io::internal::without_case;
use bezier_io::{Colour, Document, Record};

use crate::error::{Result, refuse};

/// Which curves a [`Request`](crate::Request) takes; at first, all. Layers' names do not differ by case.
///
/// A layer or colour that the inputs lack is refused, with a list of theirs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Selection {
    layers: Choice<String>,
    colours: Choice<Colour>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Choice<T> {
    /// If there are none, all are.
    taken: Vec<T>,
    skipped: Vec<T>,
}

impl<T> Choice<T> {
    fn admits(&self, is: impl Fn(&T) -> bool) -> bool {
        (self.taken.is_empty() || self.taken.iter().any(&is)) && !self.skipped.iter().any(&is)
    }

    fn named(&self) -> impl Iterator<Item = &T> {
        self.taken.iter().chain(&self.skipped)
    }
}

impl Selection {
    /// Every curve.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes only this layer, and any others given so.
    pub fn with_layer(mut self, name: impl Into<String>) -> Self {
        self.layers.taken.push(name.into());
        self
    }

    /// Leaves out this layer.
    pub fn without_layer(mut self, name: impl Into<String>) -> Self {
        self.layers.skipped.push(name.into());
        self
    }

    /// Takes only this colour, and any others given so.
    pub fn with_colour(mut self, colour: Colour) -> Self {
        self.colours.taken.push(colour);
        self
    }

    /// Leaves out this colour.
    pub fn without_colour(mut self, colour: Colour) -> Self {
        self.colours.skipped.push(colour);
        self
    }

    fn reason_to_skip(&self, record: &Record) -> Option<&'static str> {
        if !self
            .layers
            .admits(|name| record.layer().is_some_and(|own| is_same_layer(own, name)))
        {
            Some("on other layers")
        } else if !self.colours.admits(|&colour| colour == record.colour()) {
            Some("of other colours")
        } else {
            None
        }
    }
}

fn is_same_layer(a: &str, b: &str) -> bool {
    a == b || without_case(a) == without_case(b)
}

/// Applies a selection, and remembers what there was to choose from.
pub(crate) struct Selector<'a> {
    selection: &'a Selection,
    layers: BTreeSet<String>,
    colours: HashSet<Colour>,
}

impl<'a> Selector<'a> {
    pub(crate) fn new(selection: &'a Selection) -> Self {
        Self {
            selection,
            layers: BTreeSet::new(),
            colours: HashSet::new(),
        }
    }

    pub(crate) fn apply(&mut self, batch: &mut Document) {
        if *self.selection == Selection::new() {
            return;
        }
        for layer in batch.layers() {
            if !self.layers.contains(layer) {
                self.layers.insert(layer.to_owned());
            }
        }
        self.colours
            .extend(batch.records().iter().map(Record::colour));
        batch.skip_records(|record| self.selection.reason_to_skip(record));
    }

    /// Refuses a name that no batch so far has had.
    pub(crate) fn check(&self) -> Result<()> {
        let is_unknown =
            |name: &&String| !self.layers.iter().any(|layer| is_same_layer(layer, name));
        if let Some(name) = self.selection.layers.named().find(is_unknown) {
            if self.layers.is_empty() {
                refuse!("there is no layer `{name}`, nor any other"; "; drop [layer] and [skip_layer]");
            }
            refuse!(
                "there is no layer `{name}`; choose from {}",
                listed(self.layers.iter().map(|layer| format!("`{layer}`")))
            );
        }
        if let Some(colour) = self
            .selection
            .colours
            .named()
            .find(|colour| !self.colours.contains(colour))
        {
            if self.colours.is_empty() {
                refuse!(
                    "there are no curves to choose {colour} from"; "; drop [colour] and [skip_colour]"
                );
            }
            let known: BTreeSet<String> = self.colours.iter().map(Colour::to_string).collect();
            refuse!(
                "no curve has the colour {colour}; choose from {}",
                listed(known.iter())
            );
        }
        Ok(())
    }
}

fn listed(items: impl ExactSizeIterator<Item = impl Display>) -> String {
    const MOST: usize = 200;
    let more = items.len().saturating_sub(MOST);
    let mut texts: Vec<String> = items.take(MOST).map(|item| item.to_string()).collect();
    texts.extend((more > 0).then(|| format!("and {more} more")));
    texts.join(", ")
}
