//! `reduce` and `convert`: every curve goes from a reader through [`Job::process`] to a [`Sink`].

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use bezier_fit::Form;
use bezier_io::{Document, Entry, Format, Frame, Record, Report, Skipped, Writer};

use crate::cli::Files;
use crate::edit::Edit;
use crate::fitter::Fitter;
use crate::input::{self, Input};
use crate::outcome::{self, Outcome, Verdict};
use crate::output::{self, Output};
use crate::progress::Progress;
use crate::slices::slices;
use crate::summary::{Summary, say, timed};

/// Without a fitter, curves are written as they are read. Returns how many failed.
pub(crate) fn run(
    files: &Files,
    fitter: Option<Fitter>,
    report: Option<&Path>,
    quiet: bool,
) -> Result<usize> {
    let format = output::format(files.output.as_deref(), files.to)?;
    if let Some((fitter, most)) = fitter.as_ref().zip(format.max_degree()) {
        ensure!(
            fitter.options().degree() <= most,
            "{format} holds curves up to degree {most}; lower --degree, or write dxf or jsonl"
        );
    }
    ensure!(
        format != Format::Dxf
            || fitter
                .as_ref()
                .is_none_or(|fitter| fitter.options().form() != Form::Arcs),
        "our DXF holds splines, and not arcs; write svg or jsonl"
    );
    let inputs = files.inputs.iter().map(PathBuf::as_path);
    let sizes = input::survey(inputs.clone())?;
    let side_file = |path: Option<&Path>, sibling: Option<&Path>| {
        path.map(|path| {
            output::ensure_distinct(
                path,
                inputs.clone().chain(files.output.as_deref()).chain(sibling),
            )?;
            Output::create(Some(path))
        })
        .transpose()
    };
    let report_file = side_file(report, None)?;
    let stats_file = side_file(files.stats.as_deref(), report)?;
    let output = Output::for_format(files.output.as_deref(), format)?;
    let mut job = Job {
        files,
        format,
        fitter,
        report: report.map(|_| {
            Report::new(
                inputs
                    .clone()
                    .map(input::name)
                    .collect::<Vec<_>>()
                    .join(", "),
            )
        }),
        summary: Summary::default(),
        progress: Progress::new(quiet, files.output.as_deref()),
        frame: None,
        file: String::new(),
    };

    let first = job.open(&files.inputs[0])?;
    let in_place = format.is_editable()
        && first.format() == format
        && files.inputs.len() == 1
        && files.takes_curves_as_they_are();
    let output = if in_place {
        job.edit(first, output)?
    } else {
        job.write_new(first, &sizes, output)?
    };

    let Job {
        report,
        mut summary,
        fitter,
        progress,
        ..
    } = job;
    drop(progress);
    // The main output comes last, so that exit status 2 always means that it is untouched.
    if let Some((report, mut file)) = report.zip(report_file) {
        timed(&mut summary.seconds.write, || report.write(&mut file))
            .context("cannot write the report")?;
        file.commit()?;
    }
    if let Some(mut file) = stats_file {
        writeln!(file, "{}", serde_json::to_string(&summary)?)
            .context("cannot write the statistics")?;
        file.commit()?;
    }
    output.commit()?;
    if !quiet {
        summary.print(fitter.is_some());
    }
    Ok(summary.failed)
}

enum Sink<'a, 'file> {
    New(&'a mut Writer<Output>),
    InPlace(&'a mut Edit<'file>),
}

struct Job<'a> {
    files: &'a Files,
    format: Format,
    fitter: Option<Fitter>,
    report: Option<Report>,
    summary: Summary,
    progress: Progress,
    frame: Option<Frame>,
    /// The name of the input being read.
    file: String,
}

impl Job<'_> {
    fn open(&mut self, path: &Path) -> Result<Input> {
        self.file = input::name(path);
        let simplifies = self
            .fitter
            .as_ref()
            .is_some_and(|fitter| fitter.options().simplify());
        timed(&mut self.summary.seconds.read, || {
            let input = input::open(path, self.files.from)?;
            input
                .with_options(self.files.read_options().with_polyline_edits(simplifies))
                .with_context(|| input::name(path))
        })
    }

    fn edit(&mut self, input: Input, mut output: Output) -> Result<Output> {
        let rewrite = timed(&mut self.summary.seconds.read, || input.into_rewrite())
            .with_context(|| self.file.clone())?;
        let document = rewrite.document();
        let mut edit = Edit::new(&rewrite);
        self.fitter.iter_mut().for_each(Fitter::keep_ends);
        self.remark_on_a_missing_unit(document.frame());
        self.take_frame(document.frame())?;
        self.summary.add_counts(document);
        self.process(document.records(), Some(0.0..1.0), Sink::InPlace(&mut edit))?;
        if document.records().is_empty() {
            self.say_what_it_holds("curves that an edit replaces", document.skipped());
        }
        let replacements = edit.replacements;
        self.summary.replaced = Some(replacements.iter().flatten().count());
        timed(&mut self.summary.seconds.write, || {
            anyhow::Ok(output.write_all(&rewrite.apply(&replacements)?)?)
        })
        .context("cannot write the output")?;
        Ok(output)
    }

    fn write_new(&mut self, first: Input, sizes: &[Option<u64>], output: Output) -> Result<Output> {
        let mut writer = Writer::new(output, self.format)?;
        writer.set_degree(
            self.fitter
                .as_ref()
                .map_or(0, |fitter| fitter.options().degree()),
        );
        let total: Option<u64> = sizes.iter().copied().sum();
        let mut first = Some(first);
        let mut earlier_bytes = 0;
        for path in &self.files.inputs {
            let mut input = first.take().map_or_else(|| self.open(path), Ok)?;
            let curves_before = self.summary.curves;
            let mut skipped = Skipped::default();
            let mut done = earlier_bytes;
            while let Some(batch) = timed(&mut self.summary.seconds.read, || input.next()) {
                let mut batch = batch.with_context(|| self.file.clone())?;
                self.scale(&mut batch)?;
                writer.set_frame(batch.frame());
                skipped.merge(batch.skipped());
                self.summary.add_counts(&batch);
                let records = self.in_plane(batch.into_records());
                let start = std::mem::replace(&mut done, earlier_bytes + input.bytes_read());
                let share =
                    total.map(|total| start as f64 / total as f64..done as f64 / total as f64);
                self.process(&records, share, Sink::New(&mut writer))?;
            }
            if self.summary.curves == curves_before {
                self.say_what_it_holds("curves that we read", &skipped);
            }
            earlier_bytes = done;
        }
        self.summary.notes.merge(writer.notes());
        timed(&mut self.summary.seconds.write, || writer.finish())
            .context("cannot write the output")
    }

    /// Brings a batch into the unit that is asked for, and then into one that the output can state.
    fn scale(&mut self, batch: &mut Document) -> Result<()> {
        if let Some(unit) = self.files.assume_unit {
            batch.assume_unit(unit.millimetres());
        }
        self.remark_on_a_missing_unit(batch.frame());
        let uses_the_unit = self.format.is_drawing() || self.files.unit.is_some();
        if batch.frame().is_nominal() && uses_the_unit {
            self.summary.remark(format!(
                "{} states no physical size, so its pixels count as 96 to the inch; --assume-unit overrules that, and --unit carries it into a DXF",
                self.file
            ));
        }
        if let Some(unit) = self.files.unit {
            batch.convert_to_unit(unit.millimetres()).map_err(|_| {
                anyhow!(
                    "{} states no unit for --unit to convert from; give it with --assume-unit",
                    self.file
                )
            })?;
        }
        self.take_frame(batch.frame())?;
        self.format.prepare(batch);
        Ok(())
    }

    /// Bare numbers, which have no y direction either, are not expected to have a unit.
    fn remark_on_a_missing_unit(&mut self, frame: Frame) {
        if frame.unit().is_none() && frame.y_up().is_some() {
            self.summary.remark(format!(
                "{} states no unit; --assume-unit gives it one",
                self.file
            ));
        }
    }

    /// The frame in which the tolerance and the bound are measured.
    fn take_frame(&mut self, frame: Frame) -> Result<()> {
        let first = *self.frame.get_or_insert(frame);
        let meaning = |frame: Frame| (frame.unit(), frame.aspect(), frame.y_up());
        ensure!(
            meaning(first) == meaning(frame) || !self.format.is_drawing(),
            "{} differs from the first input in its unit or its y direction; give --unit, or write a drawing for each",
            self.file
        );
        self.summary.add_unit(frame);
        self.report
            .iter_mut()
            .for_each(|report| report.set_frame(frame));
        Ok(())
    }

    fn say_what_it_holds(&mut self, wanted: &str, instead: &Skipped) {
        self.progress.clear();
        let instead = if instead.is_empty() {
            "is empty".to_owned()
        } else {
            format!("holds {instead}")
        };
        say(format_args!("{} has no {wanted}; it {instead}", self.file));
    }

    /// Projects as asked. A planar format takes curves that are flat within the tolerance without
    /// being asked; without a tolerance they must be flat but for rounding.
    fn in_plane(&self, mut records: Vec<Record>) -> Vec<Record> {
        let has_tolerance = self.fitter.as_ref().is_some_and(Fitter::has_tolerance);
        for record in &mut records {
            match self.files.project {
                Some(plane) => record.project(plane),
                None if !self.format.is_planar() => {}
                None if has_tolerance => record.lay_flat(),
                // One that stays in space fails when it is written.
                None => drop(record.flatten()),
            }
        }
        records
    }

    /// Fits and writes records, which stand for `share` of the whole run.
    fn process(
        &mut self,
        records: &[Record],
        share: Option<Range<f64>>,
        mut sink: Sink<'_, '_>,
    ) -> Result<()> {
        let mut done = 0;
        for range in slices(records, self.fitter.as_ref()) {
            let slice = &records[range];
            let fits = timed(&mut self.summary.seconds.compute, || {
                self.fitter.as_ref().map(|fitter| fitter.fit(slice))
            });
            let mut outcomes = outcome::pair(slice, fits.as_deref());
            self.deliver(&mut outcomes, &mut sink)?;
            outcomes.iter().for_each(|outcome| self.count(outcome));
            done += slice.len();
            let part = done as f64 / records.len() as f64;
            self.progress.update(
                self.summary.curves,
                share
                    .as_ref()
                    .map(|share| share.start + part * (share.end - share.start)),
            );
        }
        Ok(())
    }

    fn deliver(&mut self, outcomes: &mut [Outcome<'_>], sink: &mut Sink<'_, '_>) -> Result<()> {
        timed(&mut self.summary.seconds.write, || match sink {
            Sink::New(writer) => {
                let entries: Vec<_> = outcomes.iter().map(Outcome::entry).collect();
                let refused = writer
                    .write_batch(&entries)
                    .context("cannot write the output")?;
                for (index, error) in refused {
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

    fn count(&mut self, outcome: &Outcome<'_>) {
        self.summary.curves += 1;
        match outcome.verdict(self.fitter.as_ref()) {
            Verdict::Converted => {}
            Verdict::LeftAlone => self.summary.left_alone += usize::from(self.fitter.is_some()),
            Verdict::Failed(cause) => {
                self.progress.clear();
                self.summary.fail(&self.file, outcome.record, &cause);
                if let Some(report) = &mut self.report {
                    report.add(&Entry::failure(outcome.record, &cause), None, Vec::new);
                }
            }
            Verdict::Fitted(fit) => {
                let bound = fit.error_bound() * outcome.record.scale();
                self.summary.segments += fit.path().segments().len();
                self.summary.max_error_bound = self.summary.max_error_bound.max(bound);
                if let Some(report) = &mut self.report {
                    report.add(&outcome.entry(), fit.tolerance(), || {
                        outcome.error_samples(fit)
                    });
                }
            }
        }
    }
}
