use std::io::{self, Read};

use bezier_io::{Format, IoError, Reader};

use crate::error::{Context, Result, refuse};

type Bytes<'a> = Box<dyn Read + 'a>;
pub(crate) type Curves<'a> = Reader<Bytes<'a>>;

/// The bytes of a file. Its name serves in messages, and its extension tells the format.
pub struct Input<'a> {
    pub(crate) name: String,
    pub(crate) size: Option<u64>,
    bytes: Box<dyn Fn() -> io::Result<Bytes<'a>> + 'a>,
}

impl<'a> Input<'a> {
    /// A file that is in memory.
    pub fn new(name: impl Into<String>, bytes: &'a [u8]) -> Self {
        Self::streamed(name, Some(bytes.len() as u64), move || Ok(Box::new(bytes)))
    }

    /// One that is opened when its turn comes. Its `size` lets the job tell its progress.
    pub fn streamed(
        name: impl Into<String>,
        size: Option<u64>,
        open: impl Fn() -> io::Result<Box<dyn Read + 'a>> + 'a,
    ) -> Self {
        Self {
            name: name.into(),
            size,
            bytes: Box::new(open),
        }
    }

    pub(crate) fn open(&self, format: Option<Format>) -> Result<Curves<'a>> {
        let name = &self.name;
        let bytes = (self.bytes)().context(format_args!("cannot read {name}"))?;
        let named = Format::from_path(name).filter(|format| format.is_readable());
        match Reader::new(bytes, format.or(named)) {
            Err(IoError::UnknownFormat) => refuse!(
                "{name}: neither its name nor its content shows a format that we read";
                "; give [from] json, jsonl, dxf, svg, step or iges"
            ),
            reader => reader.context(name),
        }
    }
}
