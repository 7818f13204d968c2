//! `reduce` and `convert`: every curve goes from a reader through [`Job::process`] to a [`Sink`].

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use bezier_fit::{Fit, FitError};
use bezier_io::{Document, Entry, Format, Frame, Record, Report, Skipped, Writer};

use crate::cli::Files;
use crate::fitter::Fitter;
use crate::input::{self, Input};
use crate::output::{self, Output};
use crate::progress::Progress;
use crate::summary::{Summary, place, say, timed};

/// Records per thread between two updates of the progress bar.
const SLICE: usize = 2048;

/// Without a fitter, curves are written as they are read. Returns how many failed.
pub(crate) fn run(
    files: &Files,
    fitter: Option<Fitter>,
    report: Option<&Path>,
    quiet: bool,
) -> Result<usize> {
    let format = output::format(files.output.as_deref(), files.to)?;
    let too_high = format == Format::Svg && fitter.as_ref().is_some_and(|fitter| fitter.degree > 3);
    ensure!(
        !too_high,
        "SVG holds curves up to degree 3; lower --degree, or write dxf or jsonl"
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
    let (report_file, stats_file) = (
        side_file(report, None)?,
        side_file(files.stats.as_deref(), report)?,
    );
    let output = Output::create(files.output.as_deref())?;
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
    let in_place = matches!(format, Format::Dxf | Format::Svg)
        && first.format() == format
        && files.inputs.len() == 1
        && files.project.is_none();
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

enum Sink<'a> {
    New(&'a mut Writer<Output>),
    /// For each record so far, the path that replaces it in its file, if any.
    InPlace(&'a mut Vec<Option<bezier_io::Path>>),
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
        timed(&mut self.summary.seconds.read, || {
            input::open(path, self.files.from)
        })
    }

    fn edit(&mut self, input: Input, mut output: Output) -> Result<Output> {
        let rewrite = timed(&mut self.summary.seconds.read, || input.into_rewrite())
            .with_context(|| self.file.clone())?;
        let (document, mut replacements) = (rewrite.document(), Vec::new());
        self.take_note_of(document)?;
        self.process(
            document.records(),
            Some(0.0..1.0),
            Sink::InPlace(&mut replacements),
        )?;
        if document.records().is_empty() {
            self.say_what_it_holds(
                if self.format == Format::Dxf {
                    "SPLINE to replace"
                } else {
                    "curves"
                },
                document.skipped(),
            );
        }
        self.summary.replaced = Some(replacements.iter().flatten().count());
        timed(&mut self.summary.seconds.write, || {
            anyhow::Ok(output.write_all(&rewrite.apply(&replacements)?)?)
        })
        .context("cannot write the output")?;
        Ok(output)
    }

    fn write_new(&mut self, first: Input, sizes: &[Option<u64>], output: Output) -> Result<Output> {
        let mut writer = Writer::new(output, self.format)?;
        let total: Option<u64> = sizes.iter().copied().sum();
        let (mut first, mut earlier_bytes) = (Some(first), 0);
        for path in &self.files.inputs {
            let mut input = first.take().map_or_else(|| self.open(path), Ok)?;
            let (curves_before, mut skipped, mut done) =
                (self.summary.curves, Skipped::default(), earlier_bytes);
            while let Some(batch) = timed(&mut self.summary.seconds.read, || input.next()) {
                let batch = batch.with_context(|| self.file.clone())?;
                self.take_note_of(&batch)?;
                writer.set_frame(batch.frame());
                skipped.merge(batch.skipped());
                let records = self.in_plane(batch.into_records())?;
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
        timed(&mut self.summary.seconds.write, || writer.finish())
            .context("cannot write the output")
    }

    fn take_note_of(&mut self, batch: &Document) -> Result<()> {
        let frame = batch.frame();
        let mixed = *self.frame.get_or_insert(frame) != frame
            && matches!(self.format, Format::Dxf | Format::Svg);
        ensure!(
            !mixed,
            "{} differs from the first input in its unit or its y direction; write a drawing for each",
            self.file
        );
        self.summary.skipped.merge(batch.skipped());
        if !self.summary.units.contains(&frame.unit()) {
            self.summary.units.push(frame.unit());
        }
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

    /// Projects as asked. SVG takes flat curves without being asked.
    fn in_plane(&self, mut records: Vec<Record>) -> Result<Vec<Record>> {
        for record in &mut records {
            if let Some(plane) = self.files.project {
                record.project(plane);
            } else if self.format == Format::Svg && record.flatten().is_err() {
                return Err(anyhow!(
                    "{}: the curve is not flat in the xy plane, as SVG needs; give --project xy, xz or yz",
                    place(&self.file, record)
                ));
            }
        }
        Ok(records)
    }

    /// Fits and writes records, which stand for `share` of the whole run.
    fn process(
        &mut self,
        records: &[Record],
        share: Option<Range<f64>>,
        mut sink: Sink<'_>,
    ) -> Result<()> {
        let mut done = 0;
        for slice in records.chunks(SLICE * rayon::current_num_threads()) {
            let fits = timed(&mut self.summary.seconds.compute, || {
                self.fitter.as_ref().map(|fitter| fitter.fit(slice))
            });
            let mut fits = fits.iter().flatten();
            let outcomes: Vec<Outcome<'_>> = slice
                .iter()
                .map(|record| Outcome {
                    record,
                    fit: record.curve().ok().and_then(|_| fits.next()),
                })
                .collect();
            self.deliver(&outcomes, &mut sink)?;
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

    fn deliver(&mut self, outcomes: &[Outcome<'_>], sink: &mut Sink<'_>) -> Result<()> {
        let refused = timed(&mut self.summary.seconds.write, || match sink {
            Sink::New(writer) => {
                writer.write_batch(&outcomes.iter().map(Outcome::entry).collect::<Vec<_>>())
            }
            Sink::InPlace(replacements) => {
                replacements.extend(
                    outcomes
                        .iter()
                        .map(|outcome| outcome.replacement(self.fitter.as_ref()?)),
                );
                Ok(Vec::new())
            }
        });
        let mut refused = refused
            .context("cannot write the output")?
            .into_iter()
            .peekable();
        for (index, outcome) in outcomes.iter().enumerate() {
            let (record, refusal) = (outcome.record, refused.next_if(|(at, _)| *at == index));
            self.summary.curves += 1;
            if let Some(cause) = outcome
                .failure()
                .or_else(|| refusal.map(|(_, error)| error.to_string()))
            {
                self.progress.clear();
                self.summary.fail(&self.file, record, &cause);
                self.report
                    .iter_mut()
                    .for_each(|report| report.add(&Entry::failure(record, &cause), None, Vec::new));
            } else if let Some(Ok(fit)) = outcome.fit {
                self.summary.segments += fit.path().segments().len();
                self.summary.max_error_bound = self
                    .summary
                    .max_error_bound
                    .max(fit.error_bound() * record.scale());
                self.report.iter_mut().for_each(|report| {
                    report.add(&outcome.entry(), fit.tolerance(), || {
                        error_samples(record, fit)
                    })
                });
            }
        }
        Ok(())
    }
}

/// A record and its fit; there is none for a bad record, or when converting.
struct Outcome<'a> {
    record: &'a Record,
    fit: Option<&'a Result<Fit, FitError>>,
}

impl<'a> Outcome<'a> {
    fn entry(&self) -> Entry<'a> {
        match self.fit {
            None => Entry::new(self.record),
            Some(Err(error)) => Entry::failure(self.record, error),
            Some(Ok(fit)) => {
                let scales =
                    (0..fit.path().segments().len()).map(|segment| fit.tangent_scales(segment));
                Entry::approximation(self.record, fit.path(), fit.error_bound())
                    .with_l2_error(fit.l2_error())
                    .with_tangent_scales(scales)
            }
        }
    }

    fn failure(&self) -> Option<String> {
        match self.fit {
            None => self.record.curve().err().map(|error| error.to_string()),
            Some(fit) => fit.as_ref().err().map(FitError::to_string),
        }
    }

    fn replacement(&self, fitter: &Fitter) -> Option<bezier_io::Path> {
        let fit = self.fit?.as_ref().ok()?;
        fitter
            .changes(self.record.curve().ok()?, fit)
            .then(|| fit.path().clone())
    }
}

fn error_samples(record: &Record, fit: &Fit) -> Vec<(f64, f64)> {
    let samples = (48 * fit.path().segments().len()).clamp(96, 480);
    record
        .curve()
        .ok()
        .and_then(|source| fit.error_profile(source, samples).ok())
        .unwrap_or_default()
}
