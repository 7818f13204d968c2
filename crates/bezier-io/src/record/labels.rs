//! What a file says of a curve besides its shape.

use std::sync::Arc;

use crate::{Colour, Message, Record};

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    pub(crate) id: Option<String>,
    pub(crate) pen: Pen,
    pub(crate) line: Option<usize>,
    /// Whether the record comes from JSON, whose layer is among the carried members.
    pub(crate) from_json: bool,
    /// Whether it only holds the place of a curve that failed in an earlier run.
    pub(crate) failed_earlier: bool,
    /// The id as it was written, unless it is a plain JSON string.
    pub(crate) raw_id: Option<Box<str>>,
    /// The user's own JSON members as they were written, each followed by a comma.
    pub(crate) carried: String,
    /// The note of its document that counts it as a curve.
    pub(crate) remark: Option<Arc<Message>>,
}

/// What a curve is drawn with.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pen {
    pub(crate) layer: Option<Arc<str>>,
    pub(crate) colour: Colour,
    /// The colour of a DXF layer itself.
    pub(crate) layer_colour: Colour,
}

/// The id of one of an entity's curves; those after the first get `:2`, `:3` after its own.
pub(crate) fn part_id(id: String, index: usize) -> String {
    match index {
        0 => id,
        _ => format!("{id}:{}", index + 1),
    }
}

impl Record {
    /// Sets the id.
    #[must_use]
    pub fn with_id(mut self, id: impl Into<String>) -> Self {
        (self.labels.id, self.labels.raw_id) = (Some(id.into()), None);
        self
    }

    /// The JSON `id`, DXF handle, SVG id, STEP `#number` or IGES directory number.
    pub fn id(&self) -> Option<&str> {
        self.labels.id.as_deref()
    }

    /// The id as JSON text, so that a JSON file's numbers stay numbers.
    #[cfg(feature = "json")]
    pub fn id_as_json(&self) -> Option<String> {
        let raw = self.labels.raw_id.as_deref().map(str::to_owned);
        raw.or_else(|| serde_json::to_string(self.id()?).ok())
    }

    /// The DXF layer, the SVG layer's label, or the JSON `layer`.
    pub fn layer(&self) -> Option<&str> {
        self.labels.pen.layer.as_deref()
    }

    /// The colour in which DXF shows it, SVG strokes or else fills it, or that JSON gives.
    pub fn colour(&self) -> Colour {
        self.labels.pen.colour
    }

    /// The line on which the curve starts, from 1, where the reader knows it.
    pub fn line(&self) -> Option<usize> {
        self.labels.line
    }

    /// Whether it only holds the place of a curve that failed in the run which wrote its file.
    pub fn failed_earlier(&self) -> bool {
        self.labels.failed_earlier
    }
}
