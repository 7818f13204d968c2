use std::io::Write;

use bernstein_core::internal::ArcLimits;

use crate::codec::{Body, Encoder, Fragment};
use crate::{Entry, Format, Frame, IoError, Notes, Record, WriteOptions, parallel};

/// Writes a new file in any [`Format`]. Numbers read back exactly, except that
/// G-code is [rounded](Self::rounding). It needs a [unit](Self::set_frame), and cuts in the entries' order.
///
/// JSON goes out with each call. Drawings go out in [`finish`](Self::finish), as their headers
/// depend on all curves; until then a large one waits in a temporary file.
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
    encoder: &'static dyn Encoder,
    body: Body,
}

impl<W: Write> Writer<W> {
    /// A writer that knows neither the unit nor which way y points.
    ///
    /// # Errors
    ///
    /// When the format's feature is off.
    pub fn new(output: W, format: Format) -> Result<Self, IoError> {
        Ok(Self {
            output,
            format,
            encoder: format.encoder()?,
            body: Body::default(),
        })
    }

    /// Says what the coordinates mean, before the first curve. A drawing gets its true size, and
    /// y is negated where that keeps it upright. JSON ignores the frame.
    ///
    /// Curves in a unit that the format cannot state are scaled as they are written. To fit the
    /// very numbers that go into the file, call [`Format::prepare`] on their document first.
    pub fn set_frame(&mut self, frame: Frame) {
        (self.body.settings.frame, self.body.settings.factors) =
            self.format.conversion(frame).unwrap_or((frame, [1.0; 2]));
    }

    /// Says what the receiver takes, before the first curve.
    ///
    /// # Errors
    ///
    /// As for [`WriteOptions::check`].
    pub fn set_options(&mut self, options: WriteOptions) -> Result<(), IoError> {
        options.check(self.format)?;
        self.body.settings.options = options;
        Ok(())
    }

    /// A proven bound on how far printing moves a curve, in the file's unit. It is 0 but for G-code.
    pub fn rounding(&self) -> f64 {
        self.encoder.rounding(&self.body.settings)
    }

    /// Which arcs of a result for a record the receiver takes. Others are written as lines.
    #[doc(hidden)]
    pub fn arc_limits(&self) -> impl Fn(&Record) -> ArcLimits + Sync {
        let encoder = self.encoder;
        let settings = &self.body.settings;
        move |record| encoder.arc_limits(record, settings)
    }

    /// How many cutting moves a file of G-code has so far. It is 0 for other formats.
    pub fn moves(&self) -> usize {
        self.body.moves
    }

    /// Where the file so far differs from the entries.
    pub fn notes(&self) -> &Notes {
        &self.body.notes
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
    /// When the output fails, or the file as a whole passes a limit.
    pub fn write_batch(&mut self, entries: &[Entry<'_>]) -> Result<Vec<(usize, IoError)>, IoError> {
        const GROUP: usize = 256;
        let encoder = self.encoder;
        let settings = &self.body.settings;
        let groups = parallel::map(
            entries.chunks(GROUP).enumerate().collect(),
            |(group, entries)| {
                let mut fragment = Fragment {
                    bytes: Vec::with_capacity(384 * entries.len()),
                    ..Fragment::default()
                };
                let mut refused = Vec::new();
                for (index, entry) in (group * GROUP..).zip(entries) {
                    if let Err(error) = encoder.encode(entry, settings, &mut fragment) {
                        refused.push((index, error));
                    }
                }
                (fragment, refused)
            },
        );
        encoder.check_whole(settings)?;
        let mut all_refused = Vec::new();
        for (mut fragment, mut refused) in groups {
            all_refused.append(&mut refused);
            if !std::mem::replace(&mut self.body.begun, true) {
                encoder.begin(&mut fragment);
            }
            if self.format.is_drawing() {
                self.body.hold(fragment)?;
            } else {
                self.output.write_all(&fragment.bytes)?;
            }
        }
        self.output.flush()?;
        Ok(all_refused)
    }

    /// Completes the file and returns the output.
    ///
    /// # Errors
    ///
    /// When the output fails.
    pub fn finish(self) -> Result<W, IoError> {
        Ok(self.finish_with_notes()?.0)
    }

    /// [`finish`](Self::finish), with all [notes](Self::notes). Some rest on the whole file, as when
    /// two layers' names clash.
    ///
    /// # Errors
    ///
    /// When the output fails.
    pub fn finish_with_notes(mut self) -> Result<(W, Notes), IoError> {
        self.encoder.finish(&mut self.body, &mut self.output)?;
        self.output.flush()?;
        Ok((self.output, self.body.notes))
    }
}
