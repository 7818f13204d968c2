//! The last steps of a job: records are fitted, written and counted, a batch at a time.

use std::io::Write;
use std::ops::Range;

use bernstein_core::internal::ArcLimits;
use bezier_io::{Document, Entry, Format, ReadOptions, Record, Report, WriteOptions, Writer};

use crate::batch::Batcher;
use crate::edit::Edit;
use crate::error::{Context, Result, WRITING};
use crate::fitter::Fitter;
use crate::hints::Hints;
use crate::outcome::{Outcome, Verdict};
use crate::{Event, Host, Request, Summary};

pub(crate) enum Sink<'a, 'b> {
    New(&'a mut Writer<&'b mut dyn Write>),
    InPlace(&'a mut Edit<'b>),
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

/// A job under way.
pub(crate) struct Run<'a, 'host> {
    pub(crate) request: &'a Request,
    pub(crate) format: Format,
    pub(crate) read_options: ReadOptions,
    pub(crate) write_options: WriteOptions,
    pub(crate) host: Host<'host>,
    /// Without one, curves are written as they are read.
    pub(crate) fitter: Option<Fitter>,
    pub(crate) hints: Hints,
    pub(crate) report: Option<Report>,
    pub(crate) summary: Summary,
    /// The name of the input being read.
    pub(crate) file: String,
    /// As far as they are known, which for a pipe is as far as it has been read.
    pub(crate) input_bytes: u64,
}

impl Run<'_, '_> {
    /// Fits and writes a document's records, which stand for `share` of the whole run.
    pub(crate) fn process(
        &mut self,
        document: &Document,
        share: Option<Range<f64>>,
        mut sink: Sink<'_, '_>,
    ) -> Result<()> {
        self.summary.add_counts(document);
        let records = document.records();
        let mut done = 0;
        while done < records.len() {
            self.host.go_on()?;
            let fits = self.host.timed(&mut self.summary.seconds.compute, || {
                let batcher = Batcher {
                    fitter: self.fitter.as_ref(),
                    format: self.format,
                    arc_limits: &sink.arc_limits(),
                };
                batcher.first(&records[done..])
            });
            let mut outcomes: Vec<_> = records[done..]
                .iter()
                .zip(&fits)
                .map(Outcome::new)
                .collect();
            self.write(&mut outcomes, &mut sink)?;
            outcomes
                .iter()
                .try_for_each(|outcome| self.count(outcome))?;
            if let (Some(fitter), Sink::New(_)) = (&self.fitter, &sink) {
                fitter.check_total(self.summary.segments, self.input_bytes)?;
            }
            done += fits.len();
            let part = done as f64 / records.len() as f64;
            self.host.tell(Event::Progress {
                curves: self.summary.curves,
                share: share
                    .as_ref()
                    .map(|share| share.start + part * (share.end - share.start)),
            });
        }
        Ok(())
    }

    fn write(&mut self, outcomes: &mut [Outcome<'_>], sink: &mut Sink<'_, '_>) -> Result<()> {
        self.host
            .timed(&mut self.summary.seconds.write, || match sink {
                Sink::New(writer) => {
                    let entries: Vec<_> = outcomes
                        .iter()
                        .map(|outcome| outcome.entry(self.request))
                        .collect();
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
            Verdict::Failed(message) => {
                let cause = self.request.word(&message);
                let observer = &mut |event: Event<'_>| self.host.tell(event);
                self.summary
                    .fail(&self.file, record, &message, &cause, observer);
                if let Some(overwrite) = &self.host.overwrite {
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
                    report.add(&outcome.entry(self.request), fit.tolerance(), || {
                        outcome.error_samples(fit)
                    });
                }
            }
        }
        Ok(())
    }
}
