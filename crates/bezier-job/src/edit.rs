use bernstein_core::internal::Spans;
use bezier_io::{Curve, Rewrite};

use crate::error::{Result, refuse};
use crate::fitter::Fitter;
use crate::memory::spans;
use crate::outcome::Outcome;

/// An edit in place, which is held in memory until it is whole.
pub(crate) struct Edit<'a> {
    file: &'a Rewrite,
    /// For each record so far, the curve that replaces it, if any.
    pub(crate) replacements: Vec<Option<Curve>>,
    points_left: usize,
}

impl<'a> Edit<'a> {
    const POINTS: usize = 2_000_000;
    const POINTS_PER_SPAN: usize = 16;

    pub(crate) fn new(file: &'a Rewrite) -> Self {
        let curves = file
            .document()
            .records()
            .iter()
            .filter_map(|record| record.curve().ok());
        Self {
            file,
            replacements: Vec::new(),
            points_left: Self::POINTS + Self::POINTS_PER_SPAN * curves.map(spans).sum::<usize>(),
        }
    }

    /// Takes the next record's replacement, unless the file refuses it.
    pub(crate) fn add(&mut self, outcome: &mut Outcome<'_>, fitter: Option<&Fitter>) -> Result<()> {
        let mut new = fitter.and_then(|fitter| outcome.replacement(fitter));
        if let Some(Err(error)) = new
            .as_ref()
            .map(|new| self.file.check_curve(self.replacements.len(), new))
        {
            outcome.refuse(&error);
            new = None;
        }
        let points = new
            .iter()
            .flat_map(Spans::raw_spans)
            .map(|span| span.degree() + 1);
        let Some(left) = self.points_left.checked_sub(points.sum()) else {
            refuse!(
                "the edit passes the limit of {} new control points plus {} a span; raise the tolerance, or write a new file",
                Self::POINTS,
                Self::POINTS_PER_SPAN
            );
        };
        self.points_left = left;
        self.replacements.push(new);
        Ok(())
    }
}
