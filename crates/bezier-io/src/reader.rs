use std::fs::File;
use std::io::Read;

use crate::codec::{Batches, Decoder, Input};
use crate::packed::{self, Unpacked};
use crate::source::Source;
use crate::text::{Lines, Text};
use crate::{Document, Format, IoError, ReadOptions, Rewrite};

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
    Reader::new(
        File::open(&path)?,
        Format::from_path(&path).filter(|format| format.is_readable()),
    )?
    .into_document()
}

impl Document {
    /// Reads a file that is in memory, in time linear in its size and its copies.
    ///
    /// # Errors
    ///
    /// When the file as a whole cannot be read. A bad curve is only an error in its
    /// [`Record`](crate::Record).
    pub fn parse(bytes: &[u8], format: Format) -> Result<Self, IoError> {
        Reader::new(bytes, Some(format))?.into_document()
    }
}

/// Reads a source as a sequence of [`Document`]s.
///
/// JSON Lines comes in bounded memory, and a batch holds the records that have arrived, so a
/// slow pipe is never waited for. Every other format comes as one batch.
pub struct Reader<R> {
    source: Source<R>,
    format: Format,
    options: ReadOptions,
    stream: Option<Box<dyn Batches>>,
    finished: bool,
}

const HEAD: usize = 4096;

impl<R: Read> Reader<R> {
    /// Starts reading. Without a format, the first bytes decide. Text that shows no other format
    /// is JSON Lines if it is blank, or if a line in its first 4 KB starts with `{`.
    ///
    /// # Errors
    ///
    /// When the source fails or its format cannot be told.
    pub fn new(input: R, format: Option<Format>) -> Result<Self, IoError> {
        let mut source = Source::new(input);
        while source.pending.len() < 4 && source.read_some(HEAD)? {}
        let format = match format {
            Some(format) => format,
            None => detect(&mut source)?,
        };
        let stream = match format.decoder() {
            Ok(decoder) => decoder.stream(&mut source.pending)?,
            Err(_) => None,
        };
        Ok(Self {
            source,
            format,
            options: ReadOptions::default(),
            stream,
            finished: false,
        })
    }

    /// Chooses which curves are read.
    ///
    /// # Errors
    ///
    /// When the options ask for something that this format does not have.
    pub fn with_options(self, options: ReadOptions) -> Result<Self, IoError> {
        options.check(self.format)?;
        Ok(Self { options, ..self })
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
            whole.append(batch?)?;
        }
        Ok(whole)
    }

    /// Reads the source for editing in place.
    ///
    /// # Errors
    ///
    /// As for [`Rewrite::parse`].
    pub fn into_rewrite(mut self) -> Result<Rewrite, IoError> {
        Rewrite::parse_with(&self.source.read_all()?, self.format, self.options)
    }

    /// Reads a drawing, and names something in it that a new file of its curves would lack, such as
    /// `fills` or `blocks`. What a [`Document`] counts as skipped need not be named.
    ///
    /// # Errors
    ///
    /// As for [`read`].
    pub fn into_extra(mut self) -> Result<Option<String>, IoError> {
        self.decode(Decoder::extra)
    }

    fn decode<T>(
        &mut self,
        step: impl FnOnce(&'static dyn Decoder, &Input<'_>) -> Result<T, IoError>,
    ) -> Result<T, IoError> {
        let decoder = self.format.decoder()?;
        let stored = self.source.read_all()?;
        let file = Unpacked::new(&stored, self.format)?;
        let input = Input {
            text: &file.text(decoder)?,
            options: &self.options,
            budget: &file.budget,
        };
        let decoded = step(decoder, &input)?;
        file.budget.check_memory()?;
        Ok(decoded)
    }
}

fn detect(source: &mut Source<impl Read>) -> Result<Format, IoError> {
    if packed::is_packed(&source.pending) {
        source.pending = source.read_all()?;
        let head = packed::unpack(&source.pending, HEAD)?;
        return Format::detect(&head).ok_or_else(packed::refusal);
    }
    loop {
        if let Some(format) = Format::detect(&source.pending) {
            return Ok(format);
        }
        if source.pending.len() >= HEAD || !source.read_some(HEAD)? {
            let text = Text::decode(&source.pending)?;
            let is_json = text.trim_ascii().is_empty()
                || Lines::new(&text).any(|line| line.starts_with(b"{"));
            return is_json
                .then_some(Format::JsonLines)
                .ok_or(IoError::UnknownFormat);
        }
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Document, IoError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        if let Some(stream) = &mut self.stream {
            let batch = stream.next_batch(&mut self.source);
            self.finished = !matches!(batch, Ok(Some(_)));
            return batch.transpose();
        }
        self.finished = true;
        Some(self.decode(Decoder::read))
    }
}
