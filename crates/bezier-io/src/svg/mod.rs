//! SVG: paths and basic shapes, in the root's user units.

mod context;
mod css;
mod doubts;
mod extra;
mod links;
mod page;
mod path_data;
mod read;
mod recorder;
mod rewrite;
mod shapes;
mod walk;
mod write;
mod xml;

pub use write::svg_path_data;

use crate::codec::{Decoder, Editor, Input};
use crate::text::Text;
use crate::{Document, IoError};

pub(crate) struct Svg;

impl Decoder for Svg {
    fn text<'a>(&self, bytes: &'a [u8]) -> Result<Text<'a>, IoError> {
        Text::decode_xml(bytes)
    }

    fn read(&self, input: &Input<'_>) -> Result<Document, IoError> {
        read::read(input)
    }

    fn extra(&self, input: &Input<'_>) -> Result<Option<String>, IoError> {
        let tree = xml::parse(input.text, input.budget)?;
        Ok(tree.descendants().find_map(extra::of))
    }

    fn edit(&self, input: &Input<'_>) -> Result<(Document, Box<dyn Editor>), IoError> {
        rewrite::open(input)
    }
}
