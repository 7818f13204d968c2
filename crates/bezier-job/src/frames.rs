//! The unit and the plane that curves are fitted in.

use bezier_io::{Document, Format, Frame};

use crate::error::{Result, message, refuse};
use crate::fitter::Fitter;
use crate::{Request, Summary};

/// Brings the batches of a job into one frame.
pub(crate) struct Framer<'a> {
    request: &'a Request,
    format: Format,
    first: Option<Frame>,
}

impl<'a> Framer<'a> {
    pub(crate) fn new(request: &'a Request, format: Format) -> Self {
        Self {
            request,
            format,
            first: None,
        }
    }

    /// Scales a batch to the unit that is asked for, in which the tolerance and the bound are.
    pub(crate) fn scale(
        &mut self,
        batch: &mut Document,
        file: &str,
        summary: &mut Summary,
    ) -> Result<()> {
        if let Some(unit) = self.request.assume_unit {
            batch.assume_unit(unit);
        }
        let given = batch.frame();
        if let Some(unit) = self.request.unit
            && batch.convert_to_unit(unit).is_err()
        {
            refuse!("{file} states no unit"; " for [unit] to convert from; give it with [assume_unit]");
        }
        let frame = batch.frame();
        if self.format.is_for_machines() && (frame.unit().is_none() || frame.is_nominal()) {
            refuse!(
                "{} states its unit, and {file} gives no physical one", self.format; "; say what one unit is with [assume_unit]"
            );
        }
        if given.is_nominal() && (self.format.is_drawing() || self.request.unit.is_some()) {
            summary.remark(message!(
                "{file} states no physical size, so its pixels count as 96 to the inch";
            "; [assume_unit] overrules that, and [unit] carries it into a DXF"
            ));
        }
        self.take(frame, file, summary)
    }

    /// Takes note of a batch's frame as it is.
    pub(crate) fn take(&mut self, frame: Frame, file: &str, summary: &mut Summary) -> Result<()> {
        // Bare numbers, which have no y direction either, are not expected to have a unit.
        if frame.unit().is_none() && frame.y_up().is_some() {
            summary.remark(message!("{file} states no unit"; "; [assume_unit] gives it one"));
        }
        let meaning = |frame: Frame| (frame.unit(), frame.aspect(), frame.y_up());
        let needs_one = self.format.is_drawing() || self.request.join.is_some();
        if needs_one && meaning(*self.first.get_or_insert(frame)) != meaning(frame) {
            refuse!(
                "{file} differs from the first input in its unit or its y direction";
            "; give [unit], or write a drawing for each"
            );
        }
        summary.add_unit(frame);
        Ok(())
    }

    /// Projects as asked. A planar format takes curves that are flat within the tolerance without
    /// being asked; without a tolerance they must be flat but for rounding.
    pub(crate) fn project(&self, batch: &mut Document, fitter: Option<&Fitter>) {
        let has_tolerance = fitter.is_some_and(|fitter| fitter.options.has_tolerance());
        for record in batch.records_mut() {
            match self.request.project {
                Some(plane) => record.project(plane),
                None if !self.format.is_planar() => {}
                None if has_tolerance => record.lay_flat(),
                // One that stays in space fails when it is written.
                None => drop(record.flatten()),
            }
        }
    }
}
