//! The first steps of a job: curves are read, selected, scaled and joined, and go on to [delivery](crate::delivery).

use std::io::Write;
use std::ops::Range;

use bezier_io::internal::check_memory;
use bezier_io::{Document, Form, Format, IoError, Record, Report, Skipped, Writer};

use crate::delivery::{Run, Sink};
use crate::edit::Edit;
use crate::error::{Context, Result, WRITING, refuse};
use crate::fitter::Fitter;
use crate::frames::Framer;
use crate::hints::Hints;
use crate::input::Curves;
use crate::selection::Selector;
use crate::{Event, Host, Input, Request, Selection, Summary, contours, memory};

impl Request {
    /// Reads the `inputs`, and writes to `output`.
    ///
    /// # Errors
    ///
    /// When the request cannot be honoured, or a whole file cannot be read or written. A curve that
    /// fails is only an [`Event`], and counted in the summary.
    pub fn run(
        &self,
        inputs: &[Input<'_>],
        output: &mut dyn Write,
        mut host: Host<'_>,
    ) -> Result<Summary> {
        let plan = self.check()?;
        let Some(first) = inputs.first() else {
            refuse!("there is no input; name a file");
        };
        let report_file = host.report.take();
        let mut run = Run {
            request: self,
            format: plan.format,
            read_options: plan.read_options,
            write_options: plan.write_options,
            host,
            fitter: plan.fitter,
            hints: Hints::default(),
            report: report_file.is_some().then(|| Report::new(names(inputs))),
            summary: Summary::default(),
            file: String::new(),
            input_bytes: inputs.iter().filter_map(|input| input.size).sum(),
        };
        let first = run.open(first)?;
        let is_editable = first.format() == run.format && run.format.is_editable();
        if inputs.len() == 1 && is_editable && self.may_edit() {
            // An edit loses nothing.
            run.host.overwrite = None;
            run.edit(first, output)?;
        } else {
            run.write_new(first, inputs, output)?;
        }
        run.host.go_on()?;
        run.hints
            .give(self, run.format, run.fitter.as_ref(), &mut run.summary);
        if let Some((report, file)) = run.report.zip(report_file) {
            let written = run
                .host
                .timed(&mut run.summary.seconds.write, || report.write(file));
            written.context("cannot write the report")?;
        }
        Ok(run.summary)
    }
}

fn names(inputs: &[Input<'_>]) -> String {
    let names: Vec<&str> = inputs.iter().map(|input| input.name.as_str()).collect();
    names.join(", ")
}

impl Run<'_, '_> {
    fn open<'i>(&mut self, input: &Input<'i>) -> Result<Curves<'i>> {
        self.file.clone_from(&input.name);
        self.host.timed(&mut self.summary.seconds.read, || {
            let curves = input.open(self.request.from)?;
            curves.with_options(self.read_options).context(&self.file)
        })
    }

    fn edit(&mut self, input: Curves<'_>, output: &mut dyn Write) -> Result<()> {
        let mut rewrite = self
            .host
            .timed(&mut self.summary.seconds.read, || input.into_rewrite())
            .context(&self.file)?;
        self.fitter.iter_mut().for_each(Fitter::keep_ends);
        self.lay_in_planes(rewrite.records_mut());
        let document = rewrite.document();
        let mut edit = Edit::new(&rewrite);
        let mut framer = Framer::new(self.request, self.format);
        framer.take(document.frame(), &self.file, &mut self.summary)?;
        self.report
            .iter_mut()
            .for_each(|report| report.set_frame(document.frame()));
        self.process(document, Some(0.0..1.0), Sink::InPlace(&mut edit))?;
        if document.records().is_empty() {
            self.say_what_it_holds("curves that an edit replaces", document.skipped());
        }
        let replacements = edit.replacements;
        self.summary.replaced = Some(replacements.iter().flatten().count());
        self.host.timed(&mut self.summary.seconds.write, || {
            output
                .write_all(&rewrite.apply_curves(&replacements).context(WRITING)?)
                .context(WRITING)
        })
    }

    fn write_new<'i>(
        &mut self,
        first: Curves<'i>,
        inputs: &[Input<'i>],
        output: &mut dyn Write,
    ) -> Result<()> {
        let mut writer = Writer::new(output, self.format).context(WRITING)?;
        writer
            .set_options(self.write_options.clone())
            .context(WRITING)?;
        let mut framer = Framer::new(self.request, self.format);
        let mut selector = Selector::new(&self.request.selection);
        // Joining and ordering need every curve. Otherwise each batch is written as it comes.
        let mut gathered =
            (self.request.join.is_some() || self.format.is_for_machines()).then(Document::default);
        let total: Option<u64> = inputs.iter().map(|input| input.size).sum();
        let mut first = Some(first);
        let mut done = 0;
        for (index, source) in inputs.iter().enumerate() {
            let mut input = first.take().map_or_else(|| self.open(source), Ok)?;
            let earlier_bytes = done;
            let mut has_curves = false;
            let mut skipped = Skipped::default();
            while let Some(batch) = self
                .host
                .timed(&mut self.summary.seconds.read, || input.next())
            {
                self.host.go_on()?;
                let mut batch = batch.context(&self.file)?;
                selector.apply(&mut batch);
                if index + 1 == inputs.len() && input.format() != Format::JsonLines {
                    selector.check()?;
                }
                check_memory(memory::to_take(batch.records()), "holding its curves")
                    .context(&self.file)?;
                if let Some(overwrite) = &self.host.overwrite
                    && overwrite.index == index
                {
                    overwrite.check_batch(&batch, self.request.project)?;
                    overwrite.check_file(input.format(), self.format)?;
                }
                framer.scale(&mut batch, &self.file, &mut self.summary)?;
                framer.project(&mut batch, self.fitter.as_ref());
                has_curves |= !batch.records().is_empty();
                skipped.merge(batch.skipped());
                let start = std::mem::replace(&mut done, earlier_bytes + input.bytes_read());
                self.input_bytes = self.input_bytes.max(done);
                let share =
                    total.map(|total| start as f64 / total as f64..done as f64 / total as f64);
                match &mut gathered {
                    Some(all) => all.append(batch).context(&self.file)?,
                    None => self.deliver(batch, share, &mut writer)?,
                }
            }
            if !has_curves {
                let wanted = match self.request.selection == Selection::new() {
                    true => "curves that we read",
                    false => "curves that are chosen",
                };
                self.say_what_it_holds(wanted, &skipped);
            }
        }
        selector.check()?;
        if let Some(mut all) = gathered {
            self.file = names(inputs);
            self.arrange(&mut all).context(&self.file)?;
            self.deliver(all, Some(0.0..1.0), &mut writer)?;
        }
        if self.format.is_for_machines() && self.fitter.is_some() {
            self.summary.segments = writer.moves();
        }
        let (_, notes) = self
            .host
            .timed(&mut self.summary.seconds.write, || {
                writer.finish_with_notes()
            })
            .context(WRITING)?;
        self.summary.notes.merge(&notes);
        Ok(())
    }

    /// Joins curves into contours, and puts them in the order of cutting, as far as the job needs that.
    fn arrange(&mut self, all: &mut Document) -> Result<(), IoError> {
        let records = all.records_mut();
        self.host.timed(&mut self.summary.seconds.compute, || {
            let tolerance = |record: &Record| self.fitter.as_ref()?.tolerance_of(record);
            if let Some(gap) = self.request.join {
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
            for end in self.summary.open_ends() {
                report.add_open_end(end.in_space(), end);
            }
        }
        Ok(())
    }

    /// Brings a batch into the numbers that the file will hold, and then fits and writes it.
    fn deliver(
        &mut self,
        mut batch: Document,
        share: Option<Range<f64>>,
        writer: &mut Writer<&mut dyn Write>,
    ) -> Result<()> {
        self.report
            .iter_mut()
            .for_each(|report| report.set_frame(batch.frame()));
        self.format.prepare(&mut batch);
        self.lay_in_planes(batch.records_mut());
        self.hints.see(batch.records());
        writer.set_frame(batch.frame());
        if let Some(fitter) = &mut self.fitter
            && self.format.is_for_machines()
        {
            fitter.leave_rounding_to(writer, &self.write_options, batch.records())?;
        }
        self.process(&batch, share, Sink::New(writer))
    }

    /// A DXF polyline lies in one plane exactly.
    fn lay_in_planes(&self, records: &mut [Record]) {
        if let Some(fitter) = &self.fitter
            && self.format == Format::Dxf
            && fitter.form.is_polyline()
        {
            let may_become_arcs = fitter.form == Form::Arcs && fitter.options.simplify();
            for record in records {
                // As far as arcs may leave their plane in any case.
                let most = 0.25 * fitter.tolerance_of(record).unwrap_or(0.0);
                record.lay_in_plane(most, may_become_arcs);
            }
        }
    }

    fn say_what_it_holds(&mut self, wanted: &str, instead: &Skipped) {
        let message = match instead.is_empty() {
            true => format!("{} has no {wanted}; it is empty", self.file),
            false => format!("{} has no {wanted}; it holds {instead}", self.file),
        };
        self.host.tell(Event::NoCurves { message: &message });
    }
}
