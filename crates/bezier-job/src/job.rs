use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bezier_fit::Options;
use bezier_io::{Form, Format, Plane, ReadOptions, WriteOptions};

use crate::error::Result;
use crate::{Event, JobError, Selection, Summary, output, run};

/// What to make of some files. Until it is told more, it writes their curves to standard output as
/// JSON Lines, as they are read.
///
/// With one DXF or SVG input and an output of the same format, it edits in place: only the curves that
/// need it are replaced. Anything that changes which curves there are, or their unit, gives a new file.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Job {
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) input_format: Option<Format>,
    pub(crate) read_options: ReadOptions,
    pub(crate) selection: Selection,
    pub(crate) assumed_unit: Option<f64>,
    pub(crate) unit: Option<f64>,
    pub(crate) projection: Option<Plane>,
    pub(crate) gap: Option<f64>,
    pub(crate) fit: Option<(Form, Options)>,
    pub(crate) output: Option<PathBuf>,
    pub(crate) output_format: Option<Format>,
    pub(crate) write_options: WriteOptions,
    pub(crate) report: Option<PathBuf>,
    pub(crate) stats: Option<PathBuf>,
    stop: Option<Arc<AtomicBool>>,
}

impl Job {
    /// A job on these files; `-` is standard input.
    pub fn new(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            inputs: inputs.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// The inputs' format, whatever their extensions and first bytes say.
    pub fn with_input_format(self, format: Format) -> Self {
        Self {
            input_format: Some(format),
            ..self
        }
    }

    /// Whether to read hatches or edges. What an edit replaces follows from the fit.
    pub fn with_read_options(self, read_options: ReadOptions) -> Self {
        Self {
            read_options,
            ..self
        }
    }

    /// Which layers and colours to take.
    pub fn with_selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// How many millimetres one unit of the inputs is, whatever they say.
    pub fn with_assumed_unit(self, millimetres: f64) -> Self {
        Self {
            assumed_unit: Some(millimetres),
            ..self
        }
    }

    /// Scales the curves to a unit of this many millimetres. The tolerance and the gap are then in it.
    pub fn with_unit(self, millimetres: f64) -> Self {
        Self {
            unit: Some(millimetres),
            ..self
        }
    }

    /// Projects the curves onto a plane, in which errors are then measured.
    pub fn with_projection(self, plane: Plane) -> Self {
        Self {
            projection: Some(plane),
            ..self
        }
    }

    /// Chains the curves of each layer and colour whose ends are within `gap` into contours, and drops
    /// duplicates. Both count in the error bound.
    pub fn with_join(self, gap: f64) -> Self {
        Self {
            gap: Some(gap),
            ..self
        }
    }

    /// Fits the curves. The options must be of this form, as those from [`options_for`](crate::options_for) are.
    pub fn with_fit(self, form: Form, options: Options) -> Self {
        Self {
            fit: Some((form, options)),
            ..self
        }
    }

    /// The file to write. It is replaced in one step, once it is complete, so it may be an input.
    pub fn with_output(self, path: impl Into<PathBuf>) -> Self {
        Self {
            output: Some(path.into()),
            ..self
        }
    }

    /// The output's format, whatever its extension says.
    pub fn with_output_format(self, format: Format) -> Self {
        Self {
            output_format: Some(format),
            ..self
        }
    }

    /// DXF's version, and G-code's feed and tool. The rest of them follows from the fit and the join.
    pub fn with_write_options(self, write_options: WriteOptions) -> Self {
        Self {
            write_options,
            ..self
        }
    }

    /// Also writes an HTML page with pictures and errors.
    pub fn with_report(self, path: impl Into<PathBuf>) -> Self {
        Self {
            report: Some(path.into()),
            ..self
        }
    }

    /// Also writes the [`Summary`] as JSON.
    pub fn with_stats(self, path: impl Into<PathBuf>) -> Self {
        Self {
            stats: Some(path.into()),
            ..self
        }
    }

    /// Lets another thread stop the job, by setting `flag`. It then ends with [`JobError::Stopped`], once
    /// the batch of curves that is under way has been read or fitted.
    pub fn with_stop_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self {
            stop: Some(flag),
            ..self
        }
    }

    /// The form that the output is usually wanted in: arcs for G-code, and otherwise Béziers.
    #[doc(hidden)]
    pub fn usual_form(&self) -> Form {
        match self.format() {
            Ok(format) if format.is_for_machines() => Form::Arcs,
            _ => Form::Beziers,
        }
    }

    /// Does the job, and tells `observer` what happens meanwhile.
    ///
    /// # Errors
    ///
    /// When the request cannot be honoured, or a whole file cannot be read or written. A curve that
    /// fails is only an [`Event`], and counted in the summary.
    pub fn run(&self, mut observer: impl FnMut(Event<'_>)) -> Result<Summary> {
        run::run(self, &mut observer)
    }

    pub(crate) fn go_on(&self) -> Result<()> {
        match &self.stop {
            Some(flag) if flag.load(Ordering::Relaxed) => Err(JobError::Stopped),
            _ => Ok(()),
        }
    }

    pub(crate) fn format(&self) -> Result<Format> {
        output::format(self.output.as_deref(), self.output_format)
    }

    /// Whether the curves, their unit and the kind of file stay the input's own.
    pub(crate) fn may_edit(&self) -> bool {
        self.inputs.len() == 1
            && self.projection.is_none()
            && [self.unit, self.assumed_unit, self.gap] == [None; 3]
            && self.selection == Selection::new()
            && self.read_options == ReadOptions::new()
            && self.write_options == WriteOptions::new()
    }
}
