//! Requests on files, with the system's clock.

mod identity;
mod input;
mod output;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use bezier_fit::Options;
use bezier_io::{Form, Format, Plane, ReadOptions, WriteOptions};

use self::identity::{ensure_distinct, replaced_input};
use self::output::Output;
use crate::error::{Context, Result};
use crate::{Event, Host, Request, Selection, Summary, distance};

/// A [`Request`] on files. Until it is told more, it writes their curves to standard output as JSON Lines.
///
/// ```
/// use bezier_job::{Form, Job, Options};
///
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// std::fs::write("part.svg", "<svg><circle r='9'/></svg>")?;
/// let job = Job::new(["part.svg"]).with_fit(Form::Arcs, Options::arcs().with_tolerance(0.02));
/// assert_eq!(job.with_output("cut.dxf").run(|_event| {})?.curves(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Job {
    request: Request,
    inputs: Vec<PathBuf>,
    output: Option<PathBuf>,
    report: Option<PathBuf>,
    stats: Option<PathBuf>,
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

    /// Replaces the whole request.
    pub fn with_request(self, request: Request) -> Self {
        Self { request, ..self }
    }

    /// Sets [`Request::from`].
    pub fn with_input_format(mut self, format: Format) -> Self {
        self.request.from = Some(format);
        self
    }

    /// Sets [`Request::read_options`].
    pub fn with_read_options(mut self, options: ReadOptions) -> Self {
        self.request.read_options = options;
        self
    }

    /// Sets [`Request::selection`].
    pub fn with_selection(mut self, selection: Selection) -> Self {
        self.request.selection = selection;
        self
    }

    /// Sets [`Request::assume_unit`].
    pub fn with_assumed_unit(mut self, millimetres: f64) -> Self {
        self.request.assume_unit = Some(millimetres);
        self
    }

    /// Sets [`Request::unit`].
    pub fn with_unit(mut self, millimetres: f64) -> Self {
        self.request.unit = Some(millimetres);
        self
    }

    /// Sets [`Request::project`].
    pub fn with_projection(mut self, plane: Plane) -> Self {
        self.request.project = Some(plane);
        self
    }

    /// Sets [`Request::join`].
    pub fn with_join(mut self, gap: f64) -> Self {
        self.request.join = Some(gap);
        self
    }

    /// As [`Request::set_fit`].
    pub fn with_fit(mut self, form: Form, options: Options) -> Self {
        self.request.set_fit(form, options);
        self
    }

    /// Sets [`Request::to`], which otherwise follows from the output's extension.
    pub fn with_output_format(mut self, format: Format) -> Self {
        self.request.to = Some(format);
        self
    }

    /// Sets [`Request::write_options`].
    pub fn with_write_options(mut self, options: WriteOptions) -> Self {
        self.request.write_options = options;
        self
    }

    /// The file to write. It is replaced in one step, once it is complete, so it may be an input.
    pub fn with_output(mut self, path: impl Into<PathBuf>) -> Self {
        self.output = Some(path.into());
        self
    }

    /// Also writes an HTML page with pictures and errors.
    pub fn with_report(mut self, path: impl Into<PathBuf>) -> Self {
        self.report = Some(path.into());
        self
    }

    /// Also writes the [`Summary`] as JSON.
    pub fn with_stats(mut self, path: impl Into<PathBuf>) -> Self {
        self.stats = Some(path.into());
        self
    }

    /// Lets another thread [stop](Host::stop) the job, by setting `flag`.
    pub fn with_stop_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.stop = Some(flag);
        self
    }

    /// Does the job, and tells `observer` what happens meanwhile.
    ///
    /// # Errors
    ///
    /// As for [`Request::run`]. An existing output file is then untouched.
    pub fn run(&self, mut observer: impl FnMut(Event<'_>)) -> Result<Summary> {
        self.run_on_files(&mut observer)
    }

    fn run_on_files(&self, observer: &mut dyn FnMut(Event<'_>)) -> Result<Summary> {
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let mut request = self.request.clone();
        let format = request.to.map_or_else(|| output::format(path), Ok)?;
        request.to = Some(format);
        // A request that is refused must not open a pipe, which would wait for its other end.
        request.check()?;
        let paths: Vec<&Path> = self.inputs.iter().map(PathBuf::as_path).collect();
        let inputs = input::all(&paths)?;
        let side_file = |file: &Path, sibling: Option<&Path>| {
            let outputs = sibling.into_iter().chain([path]);
            ensure_distinct(
                file,
                "; give [report] and [stats] files of their own",
                &paths,
                outputs,
            )?;
            Output::create(file)
        };
        let report_path = self.report.as_deref();
        let mut report = report_path.map(|file| side_file(file, None)).transpose()?;
        let stats = self
            .stats
            .as_deref()
            .map(|file| side_file(file, report_path))
            .transpose()?;
        let mut output = Output::for_format(path, format)?;
        let start = Instant::now();
        let host = Host {
            observer: Some(&mut |event| observer(event)),
            clock: Some(&|| start.elapsed()),
            stop: self.stop.as_deref(),
            report: report.as_mut().map(|file| file as &mut dyn Write),
            overwrite: replaced_input(path, &paths)?,
        };
        let summary = request.run(&inputs, &mut output, host)?;

        // The main output comes last, so that an error always means that it is untouched.
        report.map(Output::commit).transpose()?;
        if let Some(mut file) = stats {
            let text = serde_json::to_string(&summary).map_err(std::io::Error::from);
            text.and_then(|text| writeln!(file, "{text}"))
                .context("cannot write the statistics")?;
            file.commit()?;
        }
        output.commit()?;
        Ok(summary)
    }
}

/// [Measures](crate::measure) the distances between the curves of two files, which pair up in order, and
/// writes a line of JSON for each pair. `-` is standard input or output.
///
/// # Errors
///
/// When a whole file cannot be read or written, or the two have unequal numbers of curves.
pub fn distances(
    paths: [&Path; 2],
    format: Option<Format>,
    output: &Path,
    observer: &mut dyn FnMut(Event<'_>),
) -> Result<Summary> {
    let inputs = input::all(&paths)?;
    ensure_distinct(
        output,
        "; give the distances a file of their own",
        &paths,
        [],
    )?;
    let mut output = Output::create(output)?;
    let summary = distance::write([&inputs[0], &inputs[1]], format, &mut output, observer)?;
    output.commit()?;
    Ok(summary)
}
