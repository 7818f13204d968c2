//! A long geometric fit, a window at a time. Fitted as a whole, every stubborn place would cost a round for
//! all of it. Each window joins the parametric spline as smoothly as a simple knot allows, so its neighbours
//! do not depend on it, and that spline can stand in where it fails.

use std::ops::Range;

use bernstein_core::internal::Ratio;

use super::anchor::Anchor;
use super::fixed_knots::FixedKnot;
use super::hints::Hint;
use super::search::{Search, Work, submit};
use super::spans::Spans;
use crate::certifier::Certifier;
use crate::source::{EndPoint, Run, find_piece};
use crate::strategy::Stop;
use crate::task::Task;
use crate::{Metric, Options};

/// The parametric spans of a window, at least.
const NARROWEST: usize = 80;

/// A window's ends cost a few spans, so it should have about this many in the end.
const WANTED: usize = 48;

pub(super) struct Windows<'a, const N: usize> {
    pub(super) task: &'a Task<'a, N>,
    pub(super) part: &'a Run<'a, N>,
    pub(super) fixed: &'a [FixedKnot],
    pub(super) parametric: &'a Spans<N>,
    pub(super) work: &'a mut Work<N>,
}

impl<const N: usize> Windows<'_, N> {
    pub(super) fn are_needed(parametric_spans: usize) -> bool {
        parametric_spans > 2 * NARROWEST
    }

    pub(super) fn cover(
        mut self,
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop> {
        let Range { mut start, end } = self.part.range;
        // Each window is proven on trial, with room for the rounding of the whole.
        let options = Options {
            decimals: None,
            ..self.task.options.clone()
        };
        let trial = Task {
            options: &options,
            tolerance: 0.999 * (self.task.tolerance - self.task.decimal_error),
            decimal_error: 0.0,
            ..*self.task
        };
        let mut joined = Spans::default();
        joined.reset(options.degree);
        let mut hints = Vec::new();
        let mut size = NARROWEST;
        while start < end {
            let knots = self.parametric.knots_inside(&(start..end));
            // The parametric error peaks near the knots and halfway between them.
            let cut = (knots.len() > size + size / 2)
                .then(|| Ratio::unit(0.25).of_range(&(knots[size]..knots[size + 1])));
            let window = start..cut.filter(|&cut| knots[size] < cut).unwrap_or(end);
            if self.improves(&trial, &window, certifier) {
                let spans = self.work.draft.spans.len();
                size = (size * WANTED / spans).max(NARROWEST);
                if 2 * spans < WANTED && window.end < end {
                    continue;
                }
                joined.append(&self.work.draft, 1);
                hints.append(&mut self.work.hints);
            } else {
                joined.append_part(self.parametric, &window);
                let ends = self
                    .parametric
                    .knots_inside(&window)
                    .iter()
                    .chain([&window.end]);
                hints.extend(ends.map(|&end| Hint { end, feet: None }));
                // A wider window may have been better, but must not be tried over and over.
                size = NARROWEST;
            }
            start = window.end;
        }
        if certifier.chain.len() + joined.len() > max_segments {
            return Err(Stop::OutOfSegments(end));
        }
        submit(self.task, self.part, &joined.to_draft(), &hints, certifier)
            .map_err(|_| Stop::Stuck(self.part.range.start))
    }

    /// Whether the draft that this leaves in hand is smaller than the parametric spline there.
    fn improves(
        &mut self,
        task: &Task<'_, N>,
        window: &Range<f64>,
        certifier: &mut Certifier<N>,
    ) -> bool {
        let piece_at = |t: f64| find_piece(task.source.list(), self.part.pieces.start, t);
        let pieces = piece_at(window.start.next_up())..piece_at(window.end) + 1;
        let before = |piece| self.fixed.partition_point(|knot| knot.piece < piece);
        let fixed = &self.fixed[before(pieces.start + 1)..before(pieces.end)];
        let mut run = self.part.part(pieces, window.clone());
        run.end_points = [EndPoint::Free; 2];
        let mut anchors = Anchor::both(task, self.part);
        for (anchor, u) in anchors.iter_mut().zip([window.start, window.end]) {
            if self.part.range.start < u && u < self.part.range.end {
                *anchor = self.parametric.anchor_at(u);
            }
        }
        let earlier = self.parametric.knots_inside(window);
        let before = certifier.chain.len();
        let outcome = Search::new(task, &run, Metric::Geometric, anchors, self.work).cover(
            fixed,
            earlier,
            certifier,
            before + earlier.len() + 1,
        );
        certifier.chain.truncate(before);
        outcome.is_ok()
            && self.work.draft.points.len()
                <= self.parametric.count_inside(window) + task.options.degree
    }
}
