//! From files of curves to a file that the receiver takes: read, select, scale, join, fit and write.
//!
//! ```
//! use bezier_job::{Form, Job, Options};
//!
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! std::fs::write("part.svg", "<svg><path d='M0 0H9'/><path d='M0 0Q5 9 9 0.001'/></svg>")?;
//! let summary = Job::new(["part.svg"])
//!     .with_assumed_unit(1.0)
//!     .with_join(0.01)
//!     .with_fit(Form::Arcs, Options::arcs().with_tolerance(0.02))
//!     .with_output("cut.gcode")
//!     .run(|_event| {})?;
//! assert!(summary.curves() == 1 && summary.open_ends().is_empty());
//! assert!(summary.max_error_bound() <= 0.02);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Job`] is all that `bezred reduce` and `bezred convert` do. It works on the current rayon pool.
//! Its messages name remedies by the command line's flags.

mod batch;
mod contours;
mod distance;
mod edit;
mod error;
mod event;
mod fitter;
mod frames;
mod hints;
mod input;
mod job;
mod memory;
mod outcome;
mod output;
mod overwrite;
mod run;
mod selection;
mod slices;
mod summary;
mod wording;

pub use bezier_fit::{FitError, Options};
pub use bezier_io::{Colour, DxfVersion, Form, Format, IoError, Plane, ReadOptions, WriteOptions};
pub use contours::OpenEnd;
#[doc(hidden)]
pub use distance::{Distances, distances, measure};
pub use error::JobError;
pub use event::Event;
#[doc(hidden)]
pub use fitter::check_fit;
pub use fitter::options_for;
pub use job::Job;
pub use selection::Selection;
pub use summary::Summary;
