//! Files compressed with gzip or zip, such as `.svgz` and `.stpZ`.

use std::borrow::Cow;

use crate::budget::Budget;
use crate::codec::Decoder;
use crate::text::Text;
use crate::{Format, IoError};

const GZIP: &[u8] = b"\x1f\x8b";
const ZIP: &[u8] = b"PK\x03\x04";

/// A file's bytes, and what reading them may make.
pub(crate) struct Unpacked<'a> {
    bytes: Cow<'a, [u8]>,
    pub(crate) budget: Budget,
}

impl<'a> Unpacked<'a> {
    pub(crate) fn new(stored: &'a [u8], format: Format) -> Result<Self, IoError> {
        let budget = Budget::new(stored.len());
        if !is_packed(stored) {
            // Decoding may make three bytes of one, and a reader makes one more copy.
            budget.borrow(
                stored
                    .len()
                    .saturating_mul(if stored.is_ascii() { 2 } else { 4 }),
            )?;
            let bytes = Cow::Borrowed(stored);
            return Ok(Self { bytes, budget });
        }
        if !format.may_be_packed() {
            return Err(refusal());
        }
        let mut bytes = unpack(stored, budget.left() / 2 + 1)?;
        // Every reader makes one more copy, and decoding may turn a byte that is not ASCII into three.
        let wide = bytes
            .iter()
            .filter(|byte| !(1..128).contains(*byte))
            .count();
        budget.spend(2 * bytes.len() + 6 * wide, "the unpacked text")?;
        bytes.shrink_to_fit();
        let bytes = Cow::Owned(bytes);
        Ok(Self { bytes, budget })
    }

    /// The text of a file that must hold something.
    pub(crate) fn text(&self, decoder: &dyn Decoder) -> Result<Text<'_>, IoError> {
        let text = decoder.text(&self.bytes)?;
        if text.trim_ascii_start().is_empty() {
            return Err(IoError::malformed("the file is empty; export it again"));
        }
        Ok(text)
    }
}

pub(crate) fn is_packed(head: &[u8]) -> bool {
    head.starts_with(GZIP) || head.starts_with(ZIP)
}

pub(crate) fn refusal() -> IoError {
    IoError::Unsupported("the file is compressed; unpack it first".into())
}

/// The first `most` bytes of the content.
#[cfg(any(feature = "step", feature = "svg"))]
pub(crate) fn unpack(stored: &[u8], most: usize) -> Result<Vec<u8>, IoError> {
    use std::io::{Cursor, Read};

    fn damaged(error: impl std::fmt::Display) -> IoError {
        IoError::malformed(format!(
            "the compressed file cannot be unpacked ({error}); get a complete copy, or unpack it first"
        ))
    }

    let take = |content: &mut dyn Read| {
        let mut bytes = Vec::new();
        let read = content.take(most as u64).read_to_end(&mut bytes);
        read.map(|_| bytes)
            .map_err(|error| crate::memory::or_out_of_memory(error, damaged))
    };
    if stored.starts_with(GZIP) {
        return take(&mut flate2::read::MultiGzDecoder::new(stored));
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(stored)).map_err(damaged)?;
    // macOS adds a folder of attributes to the archives that it makes.
    let is_file = |name: &str| !name.ends_with('/') && !name.starts_with("__MACOSX/");
    let files: Vec<usize> = (0..archive.len())
        .filter(|&index| {
            let name = archive.name_for_index(index).and_then(Result::ok);
            name.is_none_or(|name| is_file(&name))
        })
        .collect();
    let [index] = files[..] else {
        return Err(IoError::Unsupported(format!(
            "the compressed archive holds {} files; unpack it, and name those to read",
            files.len()
        )));
    };
    take(&mut archive.by_index(index).map_err(damaged)?)
}

#[cfg(not(any(feature = "step", feature = "svg")))]
pub(crate) fn unpack(_: &[u8], _: usize) -> Result<Vec<u8>, IoError> {
    Err(refusal())
}
