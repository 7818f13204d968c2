//! A B-spline is proven span by span, from the control points that are delivered.

use bernstein_core::internal::{Point, clamp_span};

use super::operands::Operands;
use super::{Certifier, Matching, Proposal};
use crate::source::{EndPoint, find_piece};
use crate::task::Task;
use crate::{Form, Metric};

/// A clamped polynomial B-spline of the task's degree that is offered for a range of the source.
pub(crate) struct SplineProposal<'a, const N: usize> {
    /// They start and end with that range, and no inner one is repeated more often than the degree.
    pub(crate) knots: &'a [f64],
    /// The control points, as vectors in the source's frame.
    pub(crate) points: &'a [Point<N>],
    pub(crate) end_points: [EndPoint<'a>; 2],
    /// The source's piece at the start.
    pub(crate) near_piece: usize,
    /// For a geometric bound: where on the source each span ends, and how it matches its part. Otherwise empty.
    pub(crate) matchings: &'a [(f64, Option<Matching<'a>>)],
}

/// The indices of the spans that cannot be proven, ascending.
#[derive(Debug)]
pub(crate) struct FailedSpans(pub(crate) Vec<usize>);

impl<const N: usize> Certifier<N> {
    /// Appends the spline, or its Bézier spans if the result is to be made of those; or else nothing.
    pub(crate) fn submit_spline(
        &mut self,
        task: &Task<'_, N>,
        spline: &SplineProposal<'_, N>,
    ) -> Result<(), FailedSpans> {
        let before = self.chain.len();
        let failed = match task.options.form {
            Form::Spline => self.prove_spline(task, spline),
            _ => self.submit_spans(task, spline),
        };
        if failed.is_empty() {
            return Ok(());
        }
        self.chain.truncate(before);
        Err(FailedSpans(failed))
    }

    #[inline(always)]
    fn prove_spline(&mut self, task: &Task<'_, N>, spline: &SplineProposal<'_, N>) -> Vec<usize> {
        let degree = task.options.degree;
        let dimension = task.source.dimension();
        let end = spline.knots[spline.knots.len() - 1];
        let start = spline.knots[0];
        let mut proposal = Proposal::new(start..start, spline.near_piece, spline.points);
        proposal.end_points = spline.end_points;
        self.place(task, &proposal);
        self.round_pending(task);
        let Some(radius) = self
            .enter_pending(task)
            .filter(|_| spline.is_clamped(degree))
        else {
            return (0..spline.spans(degree).count()).collect();
        };
        let rounding = task.span_rounding(radius);
        // One step down for this subtraction, and one for the step up after the sum.
        let tolerance = (task.tolerance.next_down() - rounding).next_down();
        let mut failed = Vec::new();
        let mut bezier = Vec::new();
        let mut delivered = 0;
        for (index, first) in spline.spans(degree).enumerate() {
            let knots = spline.knots[first + degree]..spline.knots[first + degree + 1];
            let Some((reached, matching)) = spline.part(task, index, first, proposal.range.end)
            else {
                failed.push(index);
                continue;
            };
            proposal.range = proposal.range.end..reached;
            proposal.near_piece = find_piece(
                task.source.list(),
                proposal.near_piece,
                proposal.range.start,
            );
            proposal.matching = matching;
            spline.bezier(&self.points[first..=first + degree], first, &mut bezier);
            bezier
                .iter_mut()
                .for_each(|point| *point = point.with_weight(1.0));
            let operands = Operands::new(task, &proposal, &bezier, radius);
            let added =
                std::mem::replace(&mut delivered, (first + degree + 1) * dimension)..delivered;
            match self
                .prover
                .prove_all(task, &operands, tolerance, 10 * degree)
            {
                Ok((bound, deviations)) => {
                    self.chain.push_span(
                        knots.clone(),
                        &self.pending[added],
                        knots.end < end,
                        (bound + rounding).next_up(),
                    );
                    self.chain.set_deviations(deviations);
                }
                Err(_) => failed.push(index),
            }
        }
        failed
    }

    /// Each span gets the range of the source that it is proven against.
    fn submit_spans(&mut self, task: &Task<'_, N>, spline: &SplineProposal<'_, N>) -> Vec<usize> {
        let degree = task.options.degree;
        let mut failed = Vec::new();
        let mut bezier = Vec::new();
        let mut near_piece = spline.near_piece;
        let mut start = spline.knots[0];
        for (index, first) in spline.spans(degree).enumerate() {
            let Some((reached, matching)) = spline.part(task, index, first, start) else {
                failed.push(index);
                continue;
            };
            let range = std::mem::replace(&mut start, reached)..reached;
            near_piece = find_piece(task.source.list(), near_piece, range.start);
            spline.bezier(&spline.points[first..=first + degree], first, &mut bezier);
            let mut proposal = Proposal::new(range, near_piece, &bezier);
            proposal.matching = matching;
            if failed.is_empty() {
                proposal.end_points[0] = match index {
                    0 => spline.end_points[0],
                    _ => EndPoint::Previous,
                };
                if first + degree + 1 == spline.points.len() {
                    proposal.end_points[1] = spline.end_points[1];
                }
            }
            failed.extend(self.submit(task, &proposal).err().map(|_| index));
        }
        failed
    }
}

impl<'a, const N: usize> SplineProposal<'a, N> {
    /// Where on the source the span of this `index` and `first` control point ends, and how it matches its part.
    /// `None` unless that is after `start`: the parts tile the range, whatever the hints say.
    #[inline(always)]
    fn part(
        &self,
        task: &Task<'_, N>,
        index: usize,
        first: usize,
        start: f64,
    ) -> Option<(f64, Option<Matching<'a>>)> {
        let knot = self.knots[first + task.options.degree + 1];
        let end = self.knots[self.knots.len() - 1];
        let matched = self
            .matchings
            .get(index)
            .copied()
            .filter(|_| task.metric == Metric::Geometric);
        let reached = matched.filter(|_| knot < end).map_or(knot, |(t, _)| t);
        (start < reached && reached <= end)
            .then(|| (reached, matched.and_then(|(_, matching)| matching)))
    }

    /// A chain keeps only the ends of spans, so any other knots would not be the ones delivered.
    fn is_clamped(&self, degree: usize) -> bool {
        let (knots, count) = (self.knots, self.points.len());
        knots.len() == count + degree + 1
            && knots.is_sorted()
            && knots[0] == knots[degree]
            && knots[count] == knots[count + degree]
    }

    /// The index of each span's first control point.
    fn spans(&self, degree: usize) -> impl Iterator<Item = usize> {
        (0..self.points.len() - degree)
            .filter(move |first| self.knots[first + degree] < self.knots[first + degree + 1])
    }

    /// The Bézier points of a span that has these control points.
    #[inline(always)]
    fn bezier(&self, points: &[Point<N>], first: usize, bezier: &mut Vec<Point<N>>) {
        bezier.clear();
        bezier.extend_from_slice(points);
        clamp_span(bezier, &self.knots[first + 1..]);
    }
}
