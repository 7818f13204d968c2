//! SVG: paths and basic shapes, in the root's user units.

mod path_data;
mod rewrite;
mod shapes;
mod style;
mod viewport;
mod walk;
mod write;
mod xml;

pub(crate) use rewrite::open_for_editing;
pub(crate) use write::{assemble, encode};

use crate::{Document, IoError};

pub(crate) fn read(file: &[u8]) -> Result<Document, IoError> {
    let tree = xml::parse(file)?;
    let mut walker = walk::Walker::new(file, &tree, false);
    walker.run();
    Ok(walker.document)
}
