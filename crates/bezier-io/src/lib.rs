//! Reads and writes Bézier and NURBS curves in JSON, DXF, SVG, STEP and IGES files, and writes G-code.
//!
//! ```
//! use bezier_io::{Document, Format, Parametric};
//!
//! // For a file: `bezier_io::read("part.dxf")?`.
//! let drawing = Document::parse(br#"<svg><circle r="5"/><text/></svg>"#, Format::Svg)?;
//! assert_eq!(drawing.records()[0].curve()?.eval(1.0)?, [0.0, 5.0]);
//! assert_eq!(drawing.skipped().to_string(), "1 text");
//! # Ok::<(), bezier_io::IoError>(())
//! ```
//!
//! [`read`] gives a whole file as a [`Document`], and a [`Reader`] gives it in batches, with
//! [`ReadOptions`] for hatches and edges. A curve that cannot be read is a [`Record`] with an error, so it
//! never loses the others. A [`Writer`] makes a new file as its [`WriteOptions`] say, a [`Rewrite`] replaces curves in a DXF or
//! SVG file and keeps its other bytes, and a `Report` draws approximations on an HTML page.
//! Nothing here approximates a curve.
//!
//! Each format is a feature (`json`, `dxf`, `svg`, `step`, `iges`, `gcode`, `report`), as is `rayon`. All
//! are on by default.

#![cfg_attr(
    not(all(
        feature = "dxf",
        feature = "gcode",
        feature = "iges",
        feature = "json",
        feature = "report",
        feature = "step",
        feature = "svg"
    )),
    allow(unused, reason = "the formats share their helpers")
)]

mod budget;
mod codec;
mod colour;
mod copies;
mod document;
#[cfg(feature = "dxf")]
mod dxf;
mod entry;
mod error;
#[cfg(any(feature = "iges", feature = "step"))]
mod exchange;
mod format;
mod frame;
#[cfg(feature = "gcode")]
mod gcode;
mod geometry;
#[cfg(feature = "iges")]
mod iges;
#[cfg(feature = "json")]
mod json;
mod memory;
mod message;
mod options;
mod packed;
mod parallel;
mod reader;
mod record;
#[cfg(feature = "report")]
mod report;
mod rewrite;
mod source;
#[cfg(feature = "step")]
mod step;
#[cfg(feature = "svg")]
mod svg;
mod tally;
mod text;
mod writer;

pub use bernstein_core::{
    Bezier, Curve, CurveError, Form, Nurbs, Parametric, Path, PathBuilder, RationalBezier,
};
pub use colour::Colour;
pub use document::Document;
pub use entry::Entry;
pub use error::IoError;
pub use format::Format;
pub use frame::Frame;
pub use geometry::Plane;
pub use message::{Message, Setting};
pub use options::{DxfVersion, ReadOptions, WriteOptions};
pub use reader::{Reader, read};
pub use record::Record;
#[cfg(feature = "report")]
pub use report::Report;
pub use rewrite::Rewrite;
#[cfg(feature = "svg")]
pub use svg::svg_path_data;
pub use tally::{Notes, Skipped};
pub use writer::Writer;

/// Shared with `bezier-job`, and not part of the public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::frame::UNITS;
    pub use crate::geometry::NOISE;
    pub use crate::memory::{available_memory, check_memory, out_of_memory};
    pub use crate::text::without_case;
}

/// The deepest nesting of DXF blocks, SVG elements, IGES transforms, and JSON or STEP lists.
pub const MAX_NESTING: usize = 128;

/// The most that one file may copy, by DXF `INSERT`, SVG `use`, or STEP or IGES placement. A line
/// counts about once, and a larger curve by its segments and control points.
pub const MAX_COPIES: usize = 2_000_000;
