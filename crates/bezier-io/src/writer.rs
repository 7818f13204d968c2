use std::io::Write;
use std::sync::Arc;

use crate::geometry::Bounds;
use crate::{Entry, Format, Frame, IoError, parallel};

/// Writes a new JSON, JSON Lines, DXF or SVG file. Every number reads back exactly.
///
/// JSON goes out with each call. Drawings go out in [`finish`](Self::finish), as their headers
/// depend on all curves.
///
/// ```
/// use bezier_io::{Bezier, Entry, Format, Record, Writer};
///
/// let record = Record::new(Bezier::new(&[[0.0, 0.0], [1.0, 2.5]])?).with_id("a");
/// let mut writer = Writer::new(Vec::new(), Format::JsonLines)?;
/// writer.write(Entry::new(&record))?;
/// assert_eq!(writer.finish()?, b"{\"id\":\"a\",\"points\":[[0.0,0.0],[1.0,2.5]]}\n");
/// # Ok::<(), bezier_io::IoError>(())
/// ```
pub struct Writer<W> {
    output: W,
    format: Format,
    encode: Encode,
    frame: Frame,
    started: bool,
    held: Vec<Fragment>,
}

type Encode = fn(&Entry<'_>, Frame, &mut Fragment) -> Result<(), IoError>;

/// The text of some consecutive entries.
#[derive(Default)]
pub(crate) struct Fragment {
    pub(crate) bytes: Vec<u8>,
    /// The extent of a drawing's curves.
    pub(crate) bounds: Bounds,
    /// Where each DXF entity ends in `bytes`, and its layer.
    pub(crate) entities: Vec<(usize, Option<Arc<str>>)>,
}

impl<W: Write> Writer<W> {
    /// A writer that knows neither the unit nor which way y points.
    ///
    /// # Errors
    ///
    /// When the format cannot be written.
    pub fn new(output: W, format: Format) -> Result<Self, IoError> {
        let encode: Option<Encode> = match format {
            #[cfg(feature = "json")]
            Format::Json => Some(crate::json::encode_element),
            #[cfg(feature = "json")]
            Format::JsonLines => Some(crate::json::encode_line),
            #[cfg(feature = "dxf")]
            Format::Dxf => Some(crate::dxf::encode),
            #[cfg(feature = "svg")]
            Format::Svg => Some(crate::svg::encode),
            _ if format.is_writable() => return Err(IoError::Disabled { format }),
            _ => None,
        };
        let encode = encode.ok_or_else(|| {
            IoError::Unsupported(format!(
                "{format} can be read but not written; write json, jsonl, dxf or svg"
            ))
        })?;
        Ok(Self {
            output,
            format,
            encode,
            frame: Frame::default(),
            started: false,
            held: Vec::new(),
        })
    }

    /// Says what the coordinates mean, before the first curve. A drawing gets its true size, and
    /// y is negated where that keeps it upright. JSON ignores the frame.
    pub fn set_frame(&mut self, frame: Frame) {
        self.frame = frame;
    }

    /// Writes one entry.
    ///
    /// # Errors
    ///
    /// When the output fails or the format cannot hold the curve.
    pub fn write(&mut self, entry: Entry<'_>) -> Result<(), IoError> {
        self.write_batch(&[entry])?
            .pop()
            .map_or(Ok(()), |(_, error)| Err(error))
    }

    /// Writes entries in order, and returns the index and cause of each that the format cannot hold.
    ///
    /// # Errors
    ///
    /// When the output fails.
    pub fn write_batch(&mut self, entries: &[Entry<'_>]) -> Result<Vec<(usize, IoError)>, IoError> {
        const GROUP: usize = 256;
        let (encode, frame) = (self.encode, self.frame);
        let groups = parallel::map(
            entries.chunks(GROUP).enumerate().collect(),
            |(group, entries)| {
                let mut fragment = Fragment {
                    bytes: Vec::with_capacity(384 * entries.len()),
                    ..Fragment::default()
                };
                let mut refused = Vec::new();
                for (index, entry) in (group * GROUP..).zip(entries) {
                    refused.extend(
                        encode(entry, frame, &mut fragment)
                            .err()
                            .map(|error| (index, error)),
                    );
                }
                (fragment, refused)
            },
        );
        let mut all_refused = Vec::new();
        for (mut fragment, mut refused) in groups {
            all_refused.append(&mut refused);
            if matches!(self.format, Format::Dxf | Format::Svg) {
                self.held.push(fragment);
                continue;
            }
            if self.format == Format::Json && !std::mem::replace(&mut self.started, true) {
                fragment.bytes[0] = b'['; // In place of the comma before every element.
            }
            self.output.write_all(&fragment.bytes)?;
        }
        self.output.flush()?;
        Ok(all_refused)
    }

    /// Completes the file and returns the output.
    ///
    /// # Errors
    ///
    /// When the output fails.
    pub fn finish(mut self) -> Result<W, IoError> {
        match self.format {
            Format::Json => self
                .output
                .write_all(if self.started { b"\n]\n" } else { b"[]\n" })?,
            #[cfg(feature = "dxf")]
            Format::Dxf => crate::dxf::assemble(&self.held, self.frame, &mut self.output)?,
            #[cfg(feature = "svg")]
            Format::Svg => crate::svg::assemble(&self.held, self.frame, &mut self.output)?,
            _ => {}
        }
        self.output.flush()?;
        Ok(self.output)
    }
}
