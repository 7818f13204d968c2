//! The steps of a job. Every curve goes from a reader through [`Run::process`] to a [`Sink`].

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use bernstein_core::internal::ArcLimits;
use bezier_io::internal::check_memory;
use bezier_io::{Document, Entry, Form, Format, IoError, Record, Report, Skipped, Writer};

use crate::batch::Batcher;
use crate::edit::Edit;
use crate::error::{Context, Result, WRITING, refuse};
use crate::fitter::Fitter;
use crate::frames::Framer;
use crate::hints::Hints;
use crate::input::{self, Input};
use crate::outcome::{self, Outcome, Verdict};
use crate::output::Output;
use crate::overwrite::{self, Overwrite};
use crate::selection::Selector;
use crate::summary::{Summary, timed};
use crate::{Event, Job, JobError, Selection, WriteOptions, contours, memory, slices};

pub(crate) fn run(job: &Job, observer: &mut dyn FnMut(Event<'_>)) -> Result<Summary> {
    let format = job.format()?;
    let fitter = job
        .fit
        .as_ref()
        .map(|(form, options)| Fitter::new(*form, options, format))
        .transpose()?;
    let write_options = write_options(job, format)?;
    let inputs = job.inputs.iter().map(PathBuf::as_path);
    let sizes = input::survey(inputs.clone())?;
    let overwrite = Overwrite::of(job.output.as_deref(), &job.inputs)?;
    let side_file = |path: Option<&Path>, sibling: Option<&Path>| {
        path.map(|path| {
            let outputs = [job.output.as_deref().unwrap_or(Path::new("-"))]
                .into_iter()
                .chain(sibling);
            let purpose = "--report and --stats files of their own";
            overwrite::ensure_distinct(path, purpose, inputs.clone(), outputs)?;
            Output::create(Some(path))
        })
        .transpose()
    };
    let report_file = side_file(job.report.as_deref(), None)?;
    let stats_file = side_file(job.stats.as_deref(), job.report.as_deref())?;
    let output = Output::for_format(job.output.as_deref(), format)?;
    let mut run = Run {
        job,
        format,
        observer,
        summary: Summary::default(),
        fitter,
        framer: Framer::new(job, format),
        hints: Hints::default(),
        report: job
            .report
            .as_ref()
            .map(|_| Report::new(input::names(&job.inputs))),
        file: String::new(),
        overwrite: None,
        input_bytes: sizes.iter().flatten().sum(),
    };

    let first = run.open(&job.inputs[0])?;
    let output = if format.is_editable() && first.format() == format && job.may_edit() {
        run.edit(first, output)?
    } else {
        run.overwrite = overwrite;
        run.write_new(first, &sizes, output, write_options)?
    };

    let Run {
        report,
        mut summary,
        hints,
        ..
    } = run;
    job.go_on()?;
    hints.give(job, format, &mut summary);
    // The main output comes last, so that an error always means that it is untouched.
    if let Some((report, mut file)) = report.zip(report_file) {
        timed(&mut summary.seconds.write, || report.write(&mut file))
            .context("cannot write the report")?;
        file.commit()?;
    }
    if let Some(mut file) = stats_file {
        let text = serde_json::to_string(&summary).map_err(std::io::Error::from);
        text.and_then(|text| writeln!(file, "{text}"))
            .context("cannot write the statistics")?;
        file.commit()?;
    }
    output.commit()?;
    Ok(summary)
}

/// Those of a new file, if the job can be done at all.
fn write_options(job: &Job, format: Format) -> Result<WriteOptions> {
    if job.gap.is_some_and(|gap| !(gap >= 0.0 && gap.is_finite())) {
        refuse!("the gap is out of range; give --join a finite number from 0 up");
    }
    if [job.unit, job.assumed_unit]
        .into_iter()
        .flatten()
        .any(|unit| !(1e-30..1e30).contains(&unit))
    {
        refuse!("a unit is out of range; give its length in millimetres");
    }
    let mut options = job.write_options.clone().with_holes(job.gap.is_some());
    if let Some((form, fit)) = &job.fit {
        options = options.with_form(*form).with_degree(fit.degree());
        options = fit
            .decimals()
            .into_iter()
            .fold(options, WriteOptions::with_decimals);
    }
    options
        .check(format)
        .map_err(|error| JobError::refused(error.to_string()))?;
    Ok(options)
}

enum Sink<'a, 'file> {
    New(&'a mut Writer<Output>),
    InPlace(&'a mut Edit<'file>),
}

impl Sink<'_, '_> {
    fn arc_limits(&self) -> impl Fn(&Record) -> ArcLimits + Sync {
        let of_writer = match self {
            Self::New(writer) => Some(writer.arc_limits()),
            Self::InPlace(_) => None,
        };
        move |record| {
            of_writer
                .as_ref()
                .map_or(ArcLimits::NONE, |limits| limits(record))
        }
    }
}

struct Run<'a> {
    job: &'a Job,
    format: Format,
    observer: &'a mut dyn FnMut(Event<'_>),
    /// Without one, curves are written as they are read.
    fitter: Option<Fitter>,
    framer: Framer<'a>,
    hints: Hints,
    report: Option<Report>,
    summary: Summary,
    /// The name of the input being read.
    file: String,
    /// The input that a new file is to replace.
    overwrite: Option<Overwrite<'a>>,
    /// As far as they are known, which for a pipe is as far as it has been read.
    input_bytes: u64,
}

impl Run<'_> {
    fn open(&mut self, path: &Path) -> Result<Input> {
        self.file = input::name(path);
        let mut options = self.job.read_options;
        if let Some((form, fit)) = &self.job.fit {
            options = options.with_form(*form).with_polyline_edits(fit.simplify());
        }
        timed(&mut self.summary.seconds.read, || {
            input::open(path, self.job.input_format)?
                .with_options(options)
                .context(&self.file)
        })
    }

    fn edit(&mut self, input: Input, mut output: Output) -> Result<Output> {
        let mut rewrite =
            timed(&mut self.summary.seconds.read, || input.into_rewrite()).context(&self.file)?;
        self.fitter.iter_mut().for_each(Fitter::keep_ends);
        self.lay_in_planes(rewrite.records_mut());
        let document = rewrite.document();
        let mut edit = Edit::new(&rewrite);
        self.framer
            .take(document.frame(), &self.file, &mut self.summary)?;
        self.report
            .iter_mut()
            .for_each(|report| report.set_frame(document.frame()));
        self.summary.add_counts(document);
        self.process(document.records(), Some(0.0..1.0), Sink::InPlace(&mut edit))?;
        if document.records().is_empty() {
            self.say_what_it_holds("curves that an edit replaces", document.skipped());
        }
        let replacements = edit.replacements;
        self.summary.replaced = Some(replacements.iter().flatten().count());
        timed(&mut self.summary.seconds.write, || {
            output
                .write_all(&rewrite.apply_curves(&replacements).context(WRITING)?)
                .context(WRITING)
        })?;
        Ok(output)
    }

    fn write_new(
        &mut self,
        first: Input,
        sizes: &[Option<u64>],
        output: Output,
        options: WriteOptions,
    ) -> Result<Output> {
        let mut writer = Writer::new(output, self.format).context(WRITING)?;
        writer.set_options(options.clone()).context(WRITING)?;
        let mut selector = Selector::new(&self.job.selection);
        // Joining and ordering need every curve. Otherwise each batch is written as it comes.
        let mut gathered =
            (self.job.gap.is_some() || self.format.is_for_machines()).then(Document::default);
        let total: Option<u64> = sizes.iter().copied().sum();
        let mut first = Some(first);
        let mut done = 0;
        for (index, path) in self.job.inputs.iter().enumerate() {
            let mut input = first.take().map_or_else(|| self.open(path), Ok)?;
            let overwrite = self.overwrite.filter(|overwrite| overwrite.input == index);
            let earlier_bytes = done;
            let mut has_curves = false;
            let mut skipped = Skipped::default();
            while let Some(batch) = timed(&mut self.summary.seconds.read, || input.next()) {
                self.job.go_on()?;
                let mut batch = batch.context(&self.file)?;
                selector.apply(&mut batch);
                if index + 1 == sizes.len() && input.format() != Format::JsonLines {
                    selector.check()?;
                }
                check_memory(memory::to_take(batch.records()), "holding its curves")
                    .context(&self.file)?;
                if let Some(overwrite) = overwrite {
                    overwrite.check_batch(&batch, self.job.projection)?;
                    overwrite.check_file(input.format(), self.format)?;
                }
                self.framer
                    .scale(&mut batch, &self.file, &mut self.summary)?;
                self.framer.project(
                    &mut batch,
                    self.fitter.as_ref().is_some_and(Fitter::has_tolerance),
                );
                has_curves |= !batch.records().is_empty();
                skipped.merge(batch.skipped());
                let start = std::mem::replace(&mut done, earlier_bytes + input.bytes_read());
                self.input_bytes = self.input_bytes.max(done);
                let share =
                    total.map(|total| start as f64 / total as f64..done as f64 / total as f64);
                match &mut gathered {
                    Some(all) => all.append(batch).context(&self.file)?,
                    None => self.write(batch, share, &mut writer, &options)?,
                }
            }
            if !has_curves {
                let takes_all = self.job.selection == Selection::new();
                self.say_what_it_holds(
                    if takes_all {
                        "curves that we read"
                    } else {
                        "curves that are chosen"
                    },
                    &skipped,
                );
            }
        }
        selector.check()?;
        if let Some(mut all) = gathered {
            self.file = input::names(&self.job.inputs);
            self.arrange(&mut all).context(&self.file)?;
            self.write(all, Some(0.0..1.0), &mut writer, &options)?;
        }
        if self.format.is_for_machines() && self.fitter.is_some() {
            self.summary.segments = writer.moves();
        }
        let (output, notes) = timed(&mut self.summary.seconds.write, || {
            writer.finish_with_notes()
        })
        .context(WRITING)?;
        self.summary.notes.merge(&notes);
        Ok(output)
    }

    /// Joins curves into contours, and puts them in the order of cutting, as far as the job needs that.
    fn arrange(&mut self, all: &mut Document) -> Result<(), IoError> {
        let records = all.records_mut();
        timed(&mut self.summary.seconds.compute, || {
            let tolerance = |record: &Record| {
                self.fitter
                    .as_ref()
                    .and_then(|fitter| fitter.tolerance_of(record))
            };
            if let Some(gap) = self.job.gap {
                check_memory(memory::to_join(records), "joining the curves")?;
                self.summary.joining = Some(contours::join(records, gap, &tolerance));
            }
            if self.format.is_for_machines() {
                check_memory(memory::to_order(records), "ordering the curves")?;
                contours::put_inner_first(records);
            }
            Ok::<(), IoError>(())
        })?;
        if let Some(report) = &mut self.report {
            self.summary
                .open_ends()
                .iter()
                .for_each(|end| report.add_open_end(end.in_space(), end));
        }
        Ok(())
    }

    /// Brings a batch into the numbers that the file will hold, and then fits and writes it.
    fn write(
        &mut self,
        mut batch: Document,
        share: Option<Range<f64>>,
        writer: &mut Writer<Output>,
        options: &WriteOptions,
    ) -> Result<()> {
        self.report
            .iter_mut()
            .for_each(|report| report.set_frame(batch.frame()));
        self.format.prepare(&mut batch);
        self.lay_in_planes(batch.records_mut());
        self.summary.add_counts(&batch);
        self.hints.see(batch.records());
        writer.set_frame(batch.frame());
        if let Some(fitter) = self
            .fitter
            .as_mut()
            .filter(|_| self.format.is_for_machines())
        {
            fitter.leave_rounding_to(writer, options, batch.records())?;
        }
        self.process(batch.records(), share, Sink::New(writer))
    }

    /// A DXF polyline lies in one plane exactly.
    fn lay_in_planes(&self, records: &mut [Record]) {
        let Some(fitter) = self
            .fitter
            .as_ref()
            .filter(|fitter| self.format == Format::Dxf && fitter.form().is_polyline())
        else {
            return;
        };
        let may_become_arcs = fitter.form() == Form::Arcs && fitter.options().simplify();
        for record in records {
            // As far as arcs may leave their plane in any case.
            record.lay_in_plane(
                0.25 * fitter.tolerance_of(record).unwrap_or(0.0),
                may_become_arcs,
            );
        }
    }

    fn say_what_it_holds(&mut self, wanted: &str, instead: &Skipped) {
        let instead = if instead.is_empty() {
            "is empty".to_owned()
        } else {
            format!("holds {instead}")
        };
        let message = format!("{} has no {wanted}; it {instead}", self.file);
        (self.observer)(Event::NoCurves { message: &message });
    }

    /// Fits and writes records, which stand for `share` of the whole run.
    fn process(
        &mut self,
        records: &[Record],
        share: Option<Range<f64>>,
        mut sink: Sink<'_, '_>,
    ) -> Result<()> {
        let mut done = 0;
        let mut ends = slices::ends(records, self.fitter.as_ref())
            .into_iter()
            .peekable();
        while let Some(&end) = ends.peek() {
            self.job.go_on()?;
            let batch = timed(&mut self.summary.seconds.compute, || {
                let batcher = Batcher {
                    fitter: self.fitter.as_ref(),
                    format: self.format,
                    arc_limits: &sink.arc_limits(),
                };
                batcher.first(&records[done..end])
            });
            let mut outcomes = outcome::pair(&records[done..][..batch.count], &batch.fits);
            self.deliver(&mut outcomes, &mut sink)?;
            outcomes
                .iter()
                .try_for_each(|outcome| self.count(outcome))?;
            if let Some(fitter) = self
                .fitter
                .as_ref()
                .filter(|_| matches!(sink, Sink::New(_)))
            {
                fitter.check_total(self.summary.segments, self.input_bytes)?;
            }
            done += batch.count;
            ends.next_if_eq(&done);
            let part = done as f64 / records.len() as f64;
            (self.observer)(Event::Progress {
                curves: self.summary.curves,
                share: share
                    .as_ref()
                    .map(|share| share.start + part * (share.end - share.start)),
            });
        }
        Ok(())
    }

    fn deliver(&mut self, outcomes: &mut [Outcome<'_>], sink: &mut Sink<'_, '_>) -> Result<()> {
        timed(&mut self.summary.seconds.write, || match sink {
            Sink::New(writer) => {
                let entries: Vec<_> = outcomes.iter().map(Outcome::entry).collect();
                for (index, error) in writer.write_batch(&entries).context(WRITING)? {
                    outcomes[index].refuse(&error);
                }
                Ok(())
            }
            Sink::InPlace(edit) => {
                let mut outcomes = outcomes.iter_mut();
                outcomes.try_for_each(|outcome| edit.add(outcome, self.fitter.as_ref()))
            }
        })
    }

    fn count(&mut self, outcome: &Outcome<'_>) -> Result<()> {
        let record = outcome.record;
        self.summary.curves += 1;
        match outcome.verdict(self.fitter.as_ref()) {
            Verdict::Converted => self.summary.add_bound(record.shift() * record.scale()),
            Verdict::LeftAlone => self.summary.left_alone += usize::from(self.fitter.is_some()),
            Verdict::Failed(cause) => {
                self.summary.fail(&self.file, record, &cause, self.observer);
                if let Some(overwrite) = self.overwrite {
                    overwrite.check_failure(record)?;
                }
                if let Some(report) = &mut self.report {
                    report.add(&Entry::failure(record, &cause), None, Vec::new);
                }
            }
            Verdict::Fitted(fit) => {
                self.summary.segments += fit.path().segments().len();
                self.summary.add_control_points(fit.spline());
                self.summary.add_bound(fit.error_bound() * record.scale());
                self.hints.see_result(record, fit.path());
                if let Some(report) = &mut self.report {
                    report.add(&outcome.entry(), fit.tolerance(), || {
                        outcome.error_samples(fit)
                    });
                }
            }
        }
        Ok(())
    }
}
