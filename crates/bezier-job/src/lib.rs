//! From files of curves to a file that the receiver takes: read, select, scale, join, fit and write.
//!
//! ```
//! use bezier_job::{Format, Host, Input, Request};
//!
//! let mut request = Request::reduce();
//! request.assume_unit = Some(1.0);
//! request.join = Some(0.01);
//! request.to = Some(Format::Gcode);
//! request.set("tolerance", "0.02")?;
//!
//! let drawing = Input::new("part.svg", b"<svg><path d='M0 0H9'/><path d='M0 0Q5 9 9 0.001'/></svg>");
//! let mut gcode = Vec::new();
//! let summary = request.run(&[drawing], &mut gcode, Host::default())?;
//! assert!(summary.curves() == 1 && summary.open_ends().is_empty());
//! assert!(summary.max_error_bound() <= 0.02);
//! # Ok::<(), bezier_job::JobError>(())
//! ```
//!
//! A [`Request`] is all that `bezred reduce` and `bezred convert` do, from bytes to bytes. It opens no file
//! and reads no clock of its own, so it runs in WebAssembly too. Elsewhere a [`Job`] runs one on files.
//! Errors and notes are [`Message`]s, which leave the spelling of settings to the front end.

#![cfg_attr(target_family = "wasm", allow(dead_code, reason = "it has no files"))]

mod batch;
mod contours;
mod delivery;
mod distance;
mod edit;
mod error;
mod event;
#[cfg(not(target_family = "wasm"))]
mod files;
mod fitter;
mod frames;
mod hints;
mod host;
mod input;
mod memory;
mod outcome;
mod overwrite;
mod request;
mod run;
mod selection;
mod summary;
mod wording;

pub use bezier_fit::{FitError, Options};
pub use bezier_io::{
    Colour, DxfVersion, Form, Format, IoError, Message, Plane, ReadOptions, Setting, WriteOptions,
};
pub use contours::OpenEnd;
pub use distance::{Distances, measure};
pub use error::JobError;
pub use event::Event;
#[cfg(not(target_family = "wasm"))]
pub use files::{Job, distances};
pub use host::Host;
pub use input::Input;
pub use request::{Request, options_for};
pub use selection::Selection;
pub use summary::Summary;
