//! The table of formats. A new one is a folder that implements the traits of `codec`, and a
//! variant with its row here.

use std::fmt;
use std::str::FromStr;

use crate::codec::{Decoder, Encoder};
use crate::{Document, Frame, IoError, Message, ReadOptions, text};

/// A file format. It parses from its name or any usual extension, in either case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One curve, an array of curves, or `{"curves": [...]}`.
    Json,
    /// One curve a line.
    JsonLines,
    /// AutoCAD's drawing exchange format, as text or binary.
    Dxf,
    /// Scalable Vector Graphics.
    Svg,
    /// ISO 10303-21.
    Step,
    /// IGES in its fixed 80-column form.
    Iges,
    /// Moves for a flat cutter or plotter. Written only.
    Gcode,
}

struct Row {
    format: Format,
    name: &'static str,
    extensions: &'static [&'static str],
    /// The extensions of the compressed form, if there is one.
    packed: &'static [&'static str],
    /// Whether a file's first line that is not blank shows this format.
    starts: fn(&[u8]) -> bool,
    /// The options that it honours.
    options: ReadOptions,
    holds: Holds,
    /// Each is missing if the format's feature is off.
    decoder: Option<&'static dyn Decoder>,
    encoder: Option<&'static dyn Encoder>,
}

/// What we can write in a format.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    /// Any curves, as bare numbers.
    Records,
    /// Curves with a unit and a y direction, also in place.
    Drawing { planar: bool, degree: Option<usize> },
    /// Splines with a unit, in a new file only.
    Wireframe,
    /// Flat moves up to cubics, in a unit that must be known. We do not read them.
    Moves,
}

macro_rules! with_feature {
    ($feature:literal, $codec:expr) => {
        cfg_select! {
            feature = $feature => Some(&$codec),
            _ => None,
        }
    };
}

/// The first row whose `starts` holds decides a file's format.
static TABLE: [Row; 7] = [
    Row {
        format: Format::Iges,
        name: "IGES",
        extensions: &["iges", "igs"],
        packed: &[],
        starts: |line| {
            matches!(
                line.get(72..80),
                Some(b"S      1" | b"S0000001" | b"G      1" | b"G0000001")
            )
        },
        options: ReadOptions::new(),
        holds: Holds::Wireframe,
        decoder: with_feature!("iges", crate::iges::Iges),
        encoder: with_feature!("iges", crate::iges::Iges),
    },
    Row {
        format: Format::JsonLines,
        name: "JSON Lines",
        extensions: &["jsonl", "ndjson"],
        packed: &[],
        starts: |line| matches!(line.trim_ascii(), [b'{' | b'[', ..]),
        options: ReadOptions::new(),
        holds: Holds::Records,
        decoder: with_feature!("json", crate::json::Lines),
        encoder: with_feature!("json", crate::json::Lines),
    },
    Row {
        format: Format::Json,
        name: "JSON",
        extensions: &["json"],
        packed: &[],
        // The reader of JSON Lines takes these files too.
        starts: |_| false,
        options: ReadOptions::new(),
        holds: Holds::Records,
        decoder: with_feature!("json", crate::json::Whole),
        encoder: with_feature!("json", crate::json::Whole),
    },
    Row {
        format: Format::Dxf,
        name: "DXF",
        extensions: &["dxf"],
        packed: &[],
        starts: |line| {
            matches!(
                line.trim_ascii(),
                b"0" | b"2" | b"999" | b"AutoCAD Binary DXF"
            )
        },
        options: ReadOptions::new().with_hatches(true),
        holds: Holds::Drawing {
            planar: false,
            degree: None,
        },
        decoder: with_feature!("dxf", crate::dxf::Dxf),
        encoder: with_feature!("dxf", crate::dxf::Dxf),
    },
    Row {
        format: Format::Svg,
        name: "SVG",
        extensions: &["svg"],
        packed: &["svgz"],
        starts: |line| line.trim_ascii().starts_with(b"<"),
        options: ReadOptions::new(),
        holds: Holds::Drawing {
            planar: true,
            degree: Some(3),
        },
        decoder: with_feature!("svg", crate::svg::Svg),
        encoder: with_feature!("svg", crate::svg::Svg),
    },
    Row {
        format: Format::Step,
        name: "STEP",
        extensions: &["step", "stp", "p21"],
        packed: &["stpz", "stepz"],
        starts: |line| line.trim_ascii().starts_with(b"ISO-10303-21"),
        options: ReadOptions::new().with_edges(true),
        holds: Holds::Wireframe,
        decoder: with_feature!("step", crate::step::Step),
        encoder: with_feature!("step", crate::step::Step),
    },
    Row {
        format: Format::Gcode,
        name: "G-code",
        extensions: &["gcode", "nc", "ngc"],
        packed: &[],
        starts: |_| false,
        options: ReadOptions::new(),
        holds: Holds::Moves,
        decoder: None,
        encoder: with_feature!("gcode", crate::gcode::Gcode),
    },
];

impl Format {
    /// The format that a file's extension names, if any.
    pub fn from_path(path: impl AsRef<std::path::Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }

    /// Whether `extension` names this format's compressed form, such as `svgz`.
    pub fn is_compressed_by(self, extension: &str) -> bool {
        is_among(extension, self.row().packed)
    }

    /// Whether a [`Reader`](crate::Reader) can read this format.
    pub fn is_readable(self) -> bool {
        !self.is_for_machines()
    }

    /// Whether it drives a machine, so that the unit must be known and the curves' order matters.
    pub fn is_for_machines(self) -> bool {
        self.row().holds == Holds::Moves
    }

    /// Whether a [`Rewrite`](crate::Rewrite) can edit this format.
    pub fn is_editable(self) -> bool {
        matches!(self.row().holds, Holds::Drawing { .. })
    }

    /// Whether a written file has one [`Frame`] for all its curves.
    pub fn is_drawing(self) -> bool {
        self.row().holds != Holds::Records
    }

    /// Whether it holds only curves in the xy plane.
    pub fn is_planar(self) -> bool {
        matches!(
            self.row().holds,
            Holds::Drawing { planar: true, .. } | Holds::Moves
        )
    }

    /// The highest degree that it holds, if it has a limit of its own.
    pub fn max_degree(self) -> Option<usize> {
        match self.row().holds {
            Holds::Drawing { degree, .. } => degree,
            Holds::Moves => Some(3),
            _ => None,
        }
    }

    /// Scales a document's curves if this format cannot state their unit, as DXF cannot state
    /// 0.1 mm. [`Record::scale`](crate::Record::scale) then leads back to the unit that they had.
    pub fn prepare(self, document: &mut Document) {
        let Some((frame, factors)) = self.conversion(document.frame) else {
            return;
        };
        document.restate(frame, factors);
        let note = Message::from(format!("the {self} is scaled to the drawing's true size; "));
        document
            .notes
            .say(note.then("tolerance and bound are in the input's units unless [unit] is given"));
    }

    /// The frame in which to write curves of `frame`, and the factors that lead to it, if it differs.
    pub(crate) fn conversion(self, frame: Frame) -> Option<(Frame, [f64; 2])> {
        let unit = frame.unit().filter(|_| self.is_drawing())?;
        if !frame.is_nominal() && !self.row().encoder?.states_unit(unit) {
            return frame.in_unit(1.0);
        }
        frame.made_uniform()
    }

    /// Whether a [`Writer`](crate::Writer) can make this format, which it can for every one.
    pub fn is_writable(self) -> bool {
        true
    }

    /// The format that a file's first bytes show.
    pub(crate) fn detect(head: &[u8]) -> Option<Self> {
        let text = text::Text::decode(head).ok()?;
        let first = text::Lines::new(&text).find(|line| !line.trim_ascii().is_empty())?;
        let row = TABLE.iter().find(|row| (row.starts)(first))?;
        Some(row.format)
    }

    pub(crate) fn may_be_packed(self) -> bool {
        !self.row().packed.is_empty()
    }

    pub(crate) fn options(self) -> ReadOptions {
        self.row().options
    }

    pub(crate) fn decoder(self) -> Result<&'static dyn Decoder, IoError> {
        if !self.is_readable() {
            return Err(IoError::Unsupported(format!(
                "{self} can be written but not read; give the drawing that it was made from"
            )));
        }
        self.row().decoder.ok_or(IoError::Disabled { format: self })
    }

    pub(crate) fn encoder(self) -> Result<&'static dyn Encoder, IoError> {
        self.row().encoder.ok_or(IoError::Disabled { format: self })
    }

    fn row(self) -> &'static Row {
        let row = TABLE.iter().find(|row| row.format == self);
        row.expect("every format has a row")
    }
}

fn is_among(extension: &str, known: &[&str]) -> bool {
    known
        .iter()
        .any(|name| name.eq_ignore_ascii_case(extension))
}

impl FromStr for Format {
    type Err = IoError;

    fn from_str(name: &str) -> Result<Self, IoError> {
        let row = TABLE
            .iter()
            .find(|row| is_among(name, row.extensions) || is_among(name, row.packed));
        row.map(|row| row.format).ok_or(IoError::UnknownFormat)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.row().name)
    }
}
