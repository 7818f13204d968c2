//! JSON and JSON Lines.

mod cursor;
mod fields;
mod keys;
mod read;
mod stream;
mod write;

use crate::codec::{Batches, Decoder, Input};
use crate::{Document, IoError};

/// A `.json` file, which is one value.
pub(crate) struct Whole;

/// JSON Lines.
pub(crate) struct Lines;

impl Decoder for Whole {
    fn read(&self, input: &Input<'_>) -> Result<Document, IoError> {
        read::read_whole(input.text)
    }
}

impl Decoder for Lines {
    fn read(&self, input: &Input<'_>) -> Result<Document, IoError> {
        read::check_memory_for(input.text)?;
        read::read_lines(input.text, 1)
    }

    fn stream(&self, head: &mut Vec<u8>) -> Result<Option<Box<dyn Batches>>, IoError> {
        Ok(Some(Box::new(stream::Stream::start(head)?)))
    }
}
