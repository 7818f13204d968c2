//! JSON and JSON Lines.

mod cursor;
mod fields;
mod keys;
mod read;
mod stream;
mod write;

pub(crate) use read::read_whole;
pub(crate) use stream::Stream;
pub(crate) use write::{encode_element, encode_line};
