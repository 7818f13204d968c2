use bernstein_core::internal::Spans;
use bernstein_core::{Curve, Parametric, Path};

use crate::codec::{Editor, Input};
use crate::memory::check_memory;
use crate::packed::Unpacked;
use crate::text::Charset;
use crate::{Document, Format, IoError, ReadOptions, Record};

/// A DXF or SVG file in which curves can be replaced while every other byte stays.
///
/// Its curves are the `SPLINE`s of a DXF file or the shapes of an SVG file, each once and in its
/// local coordinates. [`Record::scale`](crate::Record::scale) says how much the drawing enlarges it.
/// Where that is not known, or a replacement would change more than the curve, the record holds
/// [`IoError::LeftAlone`]. A compressed file comes out unpacked.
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

impl Rewrite {
    /// Reads a file that is in memory.
    ///
    /// # Errors
    ///
    /// When the file as a whole cannot be read, or is neither DXF nor SVG.
    pub fn parse(bytes: &[u8], format: Format) -> Result<Self, IoError> {
        Self::parse_with(bytes, format, ReadOptions::new())
    }

    pub(crate) fn parse_with(
        bytes: &[u8],
        format: Format,
        options: ReadOptions,
    ) -> Result<Self, IoError> {
        if !format.is_editable() {
            return Err(IoError::not_editable(format));
        }
        let decoder = format.decoder()?;
        let file = Unpacked::new(bytes, format)?;
        let text = file.text(decoder)?;
        let (document, editor) = decoder.edit(&Input {
            text: &text,
            options: &options,
            budget: &file.budget,
        })?;
        file.budget.hold(text.len())?;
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

    /// Each record must keep its place.
    #[doc(hidden)]
    pub fn records_mut(&mut self) -> &mut [Record] {
        &mut self.document.records
    }

    /// Whether `path` can replace the record at `index`. One that cannot fails a whole
    /// [`apply`](Self::apply), so leave it out.
    ///
    /// # Errors
    ///
    /// When the record is bad or missing, the format cannot hold the path in this place, or the
    /// path would turn the curve's markers.
    pub fn check(&self, index: usize, path: &Path) -> Result<(), IoError> {
        self.check_curve(index, &path.clone().into())
    }

    /// [`check`](Self::check) for any kind of curve.
    ///
    /// # Errors
    ///
    /// As for `check`.
    pub fn check_curve(&self, index: usize, new: &Curve) -> Result<(), IoError> {
        let record = self.document.records.get(index).ok_or_else(|| {
            IoError::Unsupported(format!("there is no curve {index}; give a record's index"))
        })?;
        let curve = record.curve()?;
        if new.dimension() != curve.dimension() {
            return Err(IoError::Unsupported(format!(
                "a replacement has dimension {}; give it the curve's own",
                new.dimension()
            )));
        }
        self.editor.check(index, record, new)
    }

    /// The file with each record's curve replaced by the path at its index, if there is one.
    ///
    /// # Errors
    ///
    /// When a path does not pass [`check`](Self::check), or the format cannot hold it.
    pub fn apply(&self, replacements: &[Option<Path>]) -> Result<Vec<u8>, IoError> {
        let curves: Vec<_> = replacements
            .iter()
            .map(|path| path.clone().map(Curve::from))
            .collect();
        self.apply_curves(&curves)
    }

    /// [`apply`](Self::apply) for any kinds of curve. In DXF a B-spline keeps its knots.
    ///
    /// # Errors
    ///
    /// As for `apply`.
    pub fn apply_curves(&self, replacements: &[Option<Curve>]) -> Result<Vec<u8>, IoError> {
        let records = &self.document.records;
        if replacements.len() != records.len() {
            return Err(IoError::Unsupported(format!(
                "{} replacements for {} curves; give one for each, or None",
                replacements.len(),
                records.len()
            )));
        }
        for (index, new) in replacements.iter().enumerate() {
            new.iter()
                .try_for_each(|new| self.check_curve(index, new))?;
        }
        // A coordinate takes up to 100 bytes of text, and all text is copied and encoded.
        let new = replacements.iter().flatten();
        let coordinates: usize = new.map(|new| new.control_coordinates().len()).sum();
        check_memory(4 * self.text.len() + 200 * coordinates, "the edited file")?;
        let mut edits = self
            .editor
            .edits(&self.text, &self.document, replacements)?;
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        let mut edited = Vec::with_capacity(self.text.len());
        let mut done = 0;
        for (range, new) in edits {
            edited.extend_from_slice(&self.text[done..range.start]);
            edited.extend_from_slice(&new);
            done = range.end;
        }
        edited.extend_from_slice(&self.text[done..]);
        Ok(self.charset.encode(&edited))
    }
}
