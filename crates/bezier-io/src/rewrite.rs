use std::ops::Range;

use bernstein_core::{Parametric, Path};

use crate::text::{Charset, Text};
use crate::{Document, Format, IoError};

/// A DXF or SVG file in which curves can be replaced while every other byte stays.
///
/// Its curves are the `SPLINE`s of a DXF file or the shapes of an SVG file, each once and in its
/// local coordinates. [`Record::scale`](crate::Record::scale) says how much the drawing enlarges it.
///
/// ```
/// use bezier_io::{Bezier, Format, Parametric, Rewrite};
///
/// let file = Rewrite::parse(b"<svg><path fill='red' d='M0 0Q1 1 2 0'/></svg>", Format::Svg)?;
/// let chord = Bezier::new(&[[0.0, 0.0], [2.0, 0.0]])?.to_path()?;
/// assert_eq!(file.apply(&[Some(chord)])?, b"<svg><path fill='red' d='M0 0L2 0'/></svg>");
/// # Ok::<(), bezier_io::IoError>(())
/// ```
pub struct Rewrite {
    text: Vec<u8>,
    charset: Charset,
    document: Document,
    editor: Box<dyn Editor>,
}

/// New text for a part of a file.
pub(crate) type Edit = (Range<usize>, Vec<u8>);

/// Knows where a format's curves stand in the text.
pub(crate) trait Editor: Send + Sync {
    fn edits(
        &self,
        text: &[u8],
        document: &Document,
        replacements: &[Option<Path>],
    ) -> Result<Vec<Edit>, IoError>;
}

impl Rewrite {
    /// Reads a file that is in memory.
    ///
    /// # Errors
    ///
    /// When the file as a whole cannot be read, or is neither DXF nor SVG.
    pub fn parse(bytes: &[u8], format: Format) -> Result<Self, IoError> {
        let text = Text::of_file(bytes, format)?;
        let opened: Result<(Document, Box<dyn Editor>), IoError> = match format {
            #[cfg(feature = "dxf")]
            Format::Dxf => crate::dxf::open_for_editing(&text),
            #[cfg(feature = "svg")]
            Format::Svg => crate::svg::open_for_editing(&text),
            _ if matches!(format, Format::Dxf | Format::Svg) => Err(IoError::Disabled { format }),
            _ => Err(IoError::Unsupported(format!(
                "{format} cannot be edited in place; write a new file"
            ))),
        };
        let (document, editor) = opened?;
        Ok(Self {
            text: text.to_vec(),
            charset: text.charset,
            document,
            editor,
        })
    }

    /// The curves that can be replaced. Its skipped things stay in the file as they are.
    ///
    /// A spline that the file marks as rational keeps its weights here even when they are equal.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// The file with each record's curve replaced by the path at its index, if there is one.
    ///
    /// # Errors
    ///
    /// When the format cannot hold a path, or the path replaces a bad record.
    pub fn apply(&self, replacements: &[Option<Path>]) -> Result<Vec<u8>, IoError> {
        let records = &self.document.records;
        if replacements.len() != records.len() {
            return Err(IoError::Unsupported(format!(
                "{} replacements for {} curves; give one for each, or None",
                replacements.len(),
                records.len()
            )));
        }
        for (record, path) in records.iter().zip(replacements) {
            if let Some(path) = path
                && path.dimension() != record.curve()?.dimension()
            {
                return Err(IoError::Unsupported(format!(
                    "a replacement has dimension {}; give it the curve's own",
                    path.dimension()
                )));
            }
        }
        let mut edits = self
            .editor
            .edits(&self.text, &self.document, replacements)?;
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut edited, mut done) = (Vec::with_capacity(self.text.len()), 0);
        for (range, new) in edits {
            // An XML entity can put one piece of text into several elements; the first edit wins.
            if let Some(kept) = self.text.get(done..range.start) {
                edited.extend_from_slice(kept);
                edited.extend_from_slice(&new);
                done = range.end;
            }
        }
        edited.extend_from_slice(&self.text[done..]);
        Ok(self.charset.encode(&edited))
    }
}
