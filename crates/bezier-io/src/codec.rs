//! What a format implements: a [`Decoder`] to be read, and an [`Encoder`] to be written.

use std::io::{self, BufReader, Read, Seek, Write};
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::AtomicUsize;

use bernstein_core::Curve;
use bernstein_core::internal::ArcLimits;
use tempfile::SpooledTempFile;

use crate::budget::Budget;
use crate::geometry::Bounds;
use crate::memory::check_memory;
use crate::record::Pen;
use crate::source::Source;
use crate::text::Text;
use crate::{Document, Entry, Frame, IoError, Notes, ReadOptions, Record, WriteOptions};

/// A whole file, unpacked and decoded.
pub(crate) struct Input<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) options: &'a ReadOptions,
    pub(crate) budget: &'a Budget,
}

/// Reads one format.
pub(crate) trait Decoder: Sync {
    fn read(&self, input: &Input<'_>) -> Result<Document, IoError>;

    /// The text of a file, for a format that names its own encoding.
    fn text<'a>(&self, bytes: &'a [u8]) -> Result<Text<'a>, IoError> {
        Text::decode(bytes)
    }

    /// For a format that can be read in batches, takes the first bytes.
    fn stream(&self, _head: &mut Vec<u8>) -> Result<Option<Box<dyn Batches>>, IoError> {
        Ok(None)
    }

    /// Something in a drawing that a new file of its curves would lack, as a noun.
    fn extra(&self, _input: &Input<'_>) -> Result<Option<String>, IoError> {
        Ok(None)
    }

    /// For a format that can be edited in place, its curves in their local coordinates.
    fn edit(&self, _input: &Input<'_>) -> Result<(Document, Box<dyn Editor>), IoError> {
        Err(IoError::not_editable("this format"))
    }
}

/// Reads a source as its bytes arrive.
pub(crate) trait Batches: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn next_batch(
        &mut self,
        source: &mut Source<dyn Read + '_>,
    ) -> Result<Option<Document>, IoError>;
}

/// New text for a part of a file.
pub(crate) type Edit = (Range<usize>, Vec<u8>);

/// Knows where a format's curves stand in the text.
pub(crate) trait Editor: Send + Sync {
    /// Whether `new` may take the place of the record at `index`.
    fn check(&self, index: usize, record: &Record, new: &Curve) -> Result<(), IoError>;

    /// Edits that do not overlap.
    fn edits(
        &self,
        text: &[u8],
        document: &Document,
        replacements: &[Option<Curve>],
    ) -> Result<Vec<Edit>, IoError>;
}

/// Writes new files of one format.
pub(crate) trait Encoder: Sync + RefUnwindSafe {
    /// Appends one entry. Fragments are made in parallel.
    fn encode(
        &self,
        entry: &Entry<'_>,
        settings: &Settings,
        fragment: &mut Fragment,
    ) -> Result<(), IoError>;

    /// Fails once the file as a whole has passed a limit.
    fn check_whole(&self, _settings: &Settings) -> Result<(), IoError> {
        Ok(())
    }

    /// Adapts the first fragment of a file.
    fn begin(&self, _first: &mut Fragment) {}

    /// Writes the rest of the file, which for a drawing is all of it.
    fn finish(&self, body: &mut Body, output: &mut dyn Write) -> io::Result<()>;

    /// How far the printed numbers may be from a curve.
    fn rounding(&self, _settings: &Settings) -> f64 {
        0.0
    }

    /// Which arcs are written as arcs, in a result for this record.
    fn arc_limits(&self, _record: &Record, _settings: &Settings) -> ArcLimits {
        ArcLimits::NONE
    }

    /// Whether a drawing can say that one unit is this many millimetres.
    fn states_unit(&self, _millimetres: f64) -> bool {
        true
    }
}

pub(crate) struct Settings {
    /// The frame of the file.
    pub(crate) frame: Frame,
    /// What takes the entries' x and y into that frame's unit.
    pub(crate) factors: [f64; 2],
    pub(crate) options: WriteOptions,
    /// How many pieces the fragments have gained so far by cutting up segments.
    pub(crate) added: AtomicUsize,
}

impl Settings {
    /// The factors for a file whose y points up.
    pub(crate) fn upright_factors(&self) -> [f64; 2] {
        let [x, y] = self.factors;
        let is_flipped = self.frame.y_up() == Some(false);
        [x, if is_flipped { -y } else { y }]
    }
}

/// A part of a drawing's text that gets its head or its place at the end.
pub(crate) struct Entity {
    pub(crate) kind: &'static str,
    pub(crate) length: usize,
    pub(crate) pen: Pen,
}

/// The text of some consecutive entries.
#[derive(Default)]
pub(crate) struct Fragment {
    pub(crate) bytes: Vec<u8>,
    /// The extent of a drawing's curves.
    pub(crate) bounds: Bounds,
    /// For a format that numbers or groups its entities at the end.
    pub(crate) entities: Vec<Entity>,
    pub(crate) notes: Notes,
    /// Those of a machine that cut.
    pub(crate) moves: usize,
}

impl Fragment {
    /// Makes an entity of the bytes from `start` on.
    pub(crate) fn end_entity(&mut self, kind: &'static str, start: usize, pen: &Pen) {
        self.entities.push(Entity {
            kind,
            length: self.bytes.len() - start,
            pen: pen.clone(),
        });
    }
}

/// A file in the making. The fragments of a drawing wait here for its header.
pub(crate) struct Body {
    pub(crate) settings: Settings,
    text: SpooledTempFile,
    pub(crate) begun: bool,
    pub(crate) bounds: Bounds,
    pub(crate) entities: Vec<Entity>,
    pub(crate) notes: Notes,
    pub(crate) moves: usize,
}

impl Default for Body {
    fn default() -> Self {
        Self {
            settings: Settings {
                frame: Frame::default(),
                factors: [1.0; 2],
                options: WriteOptions::new(),
                added: AtomicUsize::new(0),
            },
            // WebAssembly has no temporary files.
            text: SpooledTempFile::new(if cfg!(target_family = "wasm") {
                usize::MAX
            } else {
                64 << 20
            }),
            begun: false,
            bounds: Bounds::default(),
            entities: Vec::new(),
            notes: Notes::default(),
            moves: 0,
        }
    }
}

impl Body {
    pub(crate) fn hold(&mut self, mut fragment: Fragment) -> Result<(), IoError> {
        let count = self.entities.len() + fragment.entities.len();
        if count > self.entities.capacity() {
            // The list doubles, and the file's last step makes tables of twice its size.
            check_memory(
                6 * count * size_of::<Entity>(),
                format_args!("a file of {count} entities"),
            )?;
        }
        self.bounds.merge(&fragment.bounds);
        self.entities.append(&mut fragment.entities);
        self.notes.merge(&fragment.notes);
        self.moves += fragment.moves;
        Ok(self.text.write_all(&fragment.bytes)?)
    }

    /// All that was held, from its start.
    pub(crate) fn text(&mut self) -> io::Result<BufReader<impl Read + Seek + '_>> {
        self.text.rewind()?;
        Ok(BufReader::with_capacity(1 << 16, &mut self.text))
    }
}
