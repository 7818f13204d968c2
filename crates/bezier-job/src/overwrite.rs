//! No new file takes the place of an input that held more.

use bernstein_core::internal::Spans;
use bezier_io::{Document, Format, Plane, Record};

use crate::Input;
use crate::error::{Context, Result, refuse};

/// An output that is also an input. An edit in place keeps all that it does not replace, but a new file
/// may take its place only if nothing is lost.
pub(crate) struct Overwrite<'a> {
    /// As it is before the job.
    pub(crate) file: Input<'a>,
    /// Its place among the inputs.
    pub(crate) index: usize,
}

impl Overwrite<'_> {
    /// For what the reader passes over without counting it.
    pub(crate) fn check_file(&self, old: Format, new: Format) -> Result<()> {
        if old != new && (old.is_drawing() || new.is_drawing()) {
            return self.lose(format_args!("all that {old} holds and {new} does not"));
        }
        // Records keep the user's own members.
        if !old.is_drawing() {
            return Ok(());
        }
        let extra = self.file.open(Some(old))?.into_extra();
        match extra.context(&self.file.name)? {
            Some(extra) => self.lose(format_args!("its {extra}")),
            None => Ok(()),
        }
    }

    /// For a batch of its curves, once they have been selected.
    pub(crate) fn check_batch(&self, batch: &Document, projection: Option<Plane>) -> Result<()> {
        if !batch.skipped().is_empty() {
            return self.lose(format_args!("what is skipped: {}", batch.skipped()));
        }
        let is_cut_down = |record: &Record| projection.is_some_and(|plane| !lies_in(record, plane));
        if batch.records().iter().any(is_cut_down) {
            return self.lose("the coordinates that projecting drops");
        }
        Ok(())
    }

    /// For a record that has no result.
    pub(crate) fn check_failure(&self, record: &Record) -> Result<()> {
        match record.failed_earlier() {
            true => Ok(()),
            false => self.lose("the curve that failed"),
        }
    }

    fn lose(&self, what: impl std::fmt::Display) -> Result<()> {
        refuse!(
            "{} is an input too, and a new file in its place would lose {what}; name another output",
            self.file.name
        )
    }
}

fn lies_in(record: &Record, plane: Plane) -> bool {
    let mut projected = record.clone();
    projected.project(plane);
    let nonzero = |record: &Record| {
        let coordinates = record.curve().map_or(&[][..], Spans::control_coordinates);
        coordinates.iter().filter(|&&x| x != 0.0).count()
    };
    nonzero(&projected) == nonzero(record)
}
