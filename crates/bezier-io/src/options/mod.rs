//! What is taken from a file, and how a new one is written.

mod read;
mod write;

pub use read::ReadOptions;
pub use write::{DxfVersion, WriteOptions};
