use std::fs::File;
use std::io::{ErrorKind, Read};

use crate::text::{Lines, Text};
use crate::{Document, Format, IoError, Rewrite};

/// Reads a file in the format that its extension names, or else that its content shows.
///
/// ```no_run
/// let curves = bezier_io::read("part.dxf")?.into_curves()?;
/// # Ok::<(), bezier_io::IoError>(())
/// ```
///
/// # Errors
///
/// When the file as a whole cannot be read. A bad curve is only an error in its record.
pub fn read(path: impl AsRef<std::path::Path>) -> Result<Document, IoError> {
    Reader::new(File::open(&path)?, Format::from_path(&path))?.into_document()
}

/// Reads a source as a sequence of [`Document`]s.
///
/// JSON Lines comes in bounded memory, and a batch holds the records that have arrived, so a
/// slow pipe is never waited for. Every other format comes as one batch.
pub struct Reader<R> {
    source: Source<R>,
    format: Format,
    #[cfg(feature = "json")]
    stream: Option<crate::json::Stream>,
    finished: bool,
}

/// Input, with the bytes that were read from it but not yet used.
pub(crate) struct Source<R> {
    input: R,
    pub(crate) pending: Vec<u8>,
    bytes_read: u64,
    scratch: Vec<u8>,
    /// A terminal gives more input after its end, so the end is remembered.
    ended: bool,
}

impl<R: Read> Source<R> {
    /// Appends what has arrived, up to `limit` bytes; false at the end of the input.
    pub(crate) fn read_some(&mut self, limit: usize) -> Result<bool, IoError> {
        if self.scratch.len() != limit {
            self.scratch = vec![0; limit];
        }
        while !self.ended {
            match self.input.read(&mut self.scratch) {
                Ok(0) => self.ended = true,
                Ok(count) => {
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

    fn read_all(&mut self) -> Result<Vec<u8>, IoError> {
        if !self.ended {
            self.bytes_read += self.input.read_to_end(&mut self.pending)? as u64;
        }
        Ok(std::mem::take(&mut self.pending))
    }
}

impl<R: Read> Reader<R> {
    /// Starts reading. Without a format, the first bytes decide. Text that shows no other format
    /// is JSON Lines if it is blank, or if a line in its first 4 KB starts with `{`.
    ///
    /// # Errors
    ///
    /// When the source fails or its format cannot be told.
    pub fn new(input: R, format: Option<Format>) -> Result<Self, IoError> {
        const HEAD: usize = 4096;
        let mut source = Source {
            input,
            pending: Vec::new(),
            bytes_read: 0,
            scratch: Vec::new(),
            ended: false,
        };
        while source.pending.len() < 4 && source.read_some(HEAD)? {}
        let format = loop {
            if let Some(format) = format.or_else(|| Format::detect(&source.pending)) {
                break format;
            }
            if source.pending.len() >= HEAD || !source.read_some(HEAD)? {
                let text = Text::decode(&source.pending)?;
                if text.trim_ascii().is_empty()
                    || Lines::new(&text).any(|line| line.starts_with(b"{"))
                {
                    break Format::JsonLines;
                }
                return Err(IoError::UnknownFormat);
            }
        };
        if format == Format::JsonLines && !cfg!(feature = "json") {
            return Err(IoError::Disabled { format });
        }
        Ok(Self {
            #[cfg(feature = "json")]
            stream: (format == Format::JsonLines)
                .then(|| crate::json::Stream::start(&mut source.pending))
                .transpose()?,
            source,
            format,
            finished: false,
        })
    }

    /// The format being read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// How many bytes have been taken from the source, for showing progress.
    pub fn bytes_read(&self) -> u64 {
        self.source.bytes_read
    }

    /// Everything that is left, as one document.
    ///
    /// # Errors
    ///
    /// As for [`read`].
    pub fn into_document(self) -> Result<Document, IoError> {
        let mut whole = Document::default();
        for batch in self {
            whole.append(batch?);
        }
        Ok(whole)
    }

    /// Reads the source for editing in place.
    ///
    /// # Errors
    ///
    /// As for [`Rewrite::parse`].
    pub fn into_rewrite(mut self) -> Result<Rewrite, IoError> {
        Rewrite::parse(&self.source.read_all()?, self.format)
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Document, IoError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        #[cfg(feature = "json")]
        if let Some(stream) = &mut self.stream {
            let batch = stream.next_batch(&mut self.source);
            self.finished = !matches!(batch, Ok(Some(_)));
            return batch.transpose();
        }
        self.finished = true;
        Some(
            self.source
                .read_all()
                .and_then(|bytes| Document::parse(&bytes, self.format)),
        )
    }
}
