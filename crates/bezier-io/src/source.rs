use std::io::{ErrorKind, Read};

use crate::IoError;
use crate::memory::{or_out_of_memory, out_of_memory};

/// Input, with the bytes that were read from it but not yet used.
pub(crate) struct Source<R: ?Sized> {
    pub(crate) pending: Vec<u8>,
    pub(crate) bytes_read: u64,
    scratch: Vec<u8>,
    /// A terminal gives more input after its end, so the end is remembered.
    ended: bool,
    input: R,
}

impl<R> Source<R> {
    pub(crate) fn new(input: R) -> Self {
        Self {
            pending: Vec::new(),
            bytes_read: 0,
            scratch: Vec::new(),
            ended: false,
            input,
        }
    }
}

impl<R: Read + ?Sized> Source<R> {
    /// Appends what has arrived, up to `limit` bytes; false at the end of the input.
    pub(crate) fn read_some(&mut self, limit: usize) -> Result<bool, IoError> {
        if self.scratch.len() != limit {
            self.scratch = vec![0; limit];
        }
        while !self.ended {
            match self.input.read(&mut self.scratch) {
                Ok(0) => self.ended = true,
                Ok(count) => {
                    // Decoding may make the new part longer.
                    self.pending
                        .try_reserve(2 * count)
                        .map_err(|_| out_of_memory("the file's text"))?;
                    self.pending.extend_from_slice(&self.scratch[..count]);
                    self.bytes_read += count as u64;
                    return Ok(true);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(false)
    }

    pub(crate) fn read_all(&mut self) -> Result<Vec<u8>, IoError> {
        if !self.ended {
            self.bytes_read += self
                .input
                .read_to_end(&mut self.pending)
                .map_err(|error| or_out_of_memory(error, IoError::from))?
                as u64;
            self.ended = true;
        }
        Ok(std::mem::take(&mut self.pending))
    }
}
