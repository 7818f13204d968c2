//! Cuts JSON Lines into pieces that can be parsed apart, without parsing it.

use std::io::Read;

use super::cursor::Cursor;
use super::read::{check_memory_for, read_lines};
use crate::codec::Batches;
use crate::source::Source;
use crate::text::{StreamDecoder, count_line_ends};
use crate::{Document, IoError, parallel};

/// Bytes per thread in a batch: enough to outweigh the hand-over, and few enough to stay in cache.
const PIECE: usize = 1 << 19;
const LONGEST_BATCH: usize = 1 << 22;
const LONGEST_RECORD: usize = 1 << 30;

pub(super) struct Stream {
    decoder: StreamDecoder,
    line: usize,
    /// How much of the pending text is known to hold no boundary.
    searched: usize,
}

impl Stream {
    pub(super) fn start(head: &mut Vec<u8>) -> Result<Self, IoError> {
        let decoder = StreamDecoder::start(head)?;
        if head.iter().take(64).any(|&byte| byte == 0) {
            return Err(IoError::malformed(
                "the file is binary, not JSON Lines; check its format",
            ));
        }
        Ok(Self {
            decoder,
            line: 1,
            searched: 0,
        })
    }
}

impl Batches for Stream {
    fn next_batch(
        &mut self,
        source: &mut Source<dyn Read + '_>,
    ) -> Result<Option<Document>, IoError> {
        let end = loop {
            if let Some(end) = self.complete_part(&source.pending) {
                break end;
            }
            let length = source.pending.len();
            if length > LONGEST_RECORD {
                return Err(IoError::Limit(format!(
                    "line {}: a JSON value is longer than 1 GiB; write one curve a line",
                    self.line
                )));
            }
            if !source.read_some((PIECE * parallel::threads()).min(LONGEST_BATCH))? {
                break length;
            }
            self.decoder.decode_from(&mut source.pending, length);
        };
        let batch = (end > 0)
            .then(|| self.parse(&source.pending[..end]))
            .transpose()?;
        source.pending.drain(..end);
        self.searched = 0;
        Ok(batch)
    }
}

impl Stream {
    /// The length of the whole records at the start of `text`, if there are any.
    fn complete_part(&mut self, text: &[u8]) -> Option<usize> {
        let boundary = last_boundary(text, self.searched);
        self.searched = text.len();
        if text.len() > LONGEST_BATCH && boundary.is_none() {
            return None;
        }
        // The last record needs no successor if its line has ended and its brackets are closed.
        let end = text.trim_ascii_end().len();
        if count_line_ends(&text[end..]) > 0 {
            let mut cursor = Cursor {
                text: &text[..end],
                at: boundary.unwrap_or(0),
            };
            while cursor.value().is_ok() {
                if cursor.at == end {
                    return Some(end);
                }
            }
        }
        boundary
    }

    fn parse(&mut self, mut text: &[u8]) -> Result<Document, IoError> {
        check_memory_for(text)?;
        let size = if parallel::threads() > 1 {
            PIECE / 8
        } else {
            usize::MAX
        };
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let cut = text.get(..size).and_then(|start| last_boundary(start, 0));
            let (piece, rest) = text.split_at(cut.unwrap_or(text.len()));
            pieces.push((piece, self.line));
            self.line += count_line_ends(piece);
            text = rest;
        }
        let mut batch = Document::default();
        for part in parallel::map(pieces, |(piece, line)| read_lines(piece, line)) {
            batch.append(part?)?;
        }
        Ok(batch)
    }
}

/// The end of the last `}` that a line end and a `{` (at or after `from`) follow. No JSON value
/// holds that sequence, so it parts two records however they are laid out.
fn last_boundary(text: &[u8], from: usize) -> Option<usize> {
    memchr::memrchr_iter(b'{', &text[from..]).find_map(|at| {
        let end = text[..from + at].trim_ascii_end().len();
        (text[..end].ends_with(b"}") && count_line_ends(&text[end..from + at]) > 0).then_some(end)
    })
}
