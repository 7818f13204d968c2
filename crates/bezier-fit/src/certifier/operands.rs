use std::ops::Range;

use bernstein_core::internal::Point;
use bezier_metrics::internal::{Difference, Piece, Pieces};

use super::{Matching, Proposal};
use crate::Metric;
use crate::source::find_piece;
use crate::task::Task;

/// A range of the source, and a segment exactly as it will be delivered, in the source's frame.
#[derive(Clone, Debug)]
pub(super) struct Operands<'a, const N: usize> {
    pub(super) source: &'a Pieces<N>,
    /// The source's pieces that overlap `range`.
    pub(super) pieces: &'a [Piece],
    pub(super) range: Range<f64>,
    /// The segment's homogeneous control points: finite, with positive weights.
    pub(super) points: &'a [Point<N>],
    pub(super) rational: bool,
    /// The distance of the farthest one from the origin.
    pub(super) radius: f64,
    pub(super) matching: Option<Matching<'a>>,
}

impl<'a, const N: usize> Operands<'a, N> {
    /// For a proposal whose delivered control points are `points`.
    #[inline(always)]
    pub(super) fn new(
        task: &Task<'a, N>,
        proposal: &Proposal<'a, N>,
        points: &'a [Point<N>],
        radius: f64,
    ) -> Self {
        let Proposal {
            range, near_piece, ..
        } = proposal;
        let source = task.source;
        let pieces = source.list();
        let near = Some(*near_piece).filter(|&near| pieces[near].start <= range.start);
        let first = find_piece(pieces, near.unwrap_or(0), range.start.next_up());
        Self {
            source: &source.pieces,
            pieces: &pieces[first..=find_piece(pieces, first, range.end)],
            range: range.clone(),
            points,
            rational: !proposal.weights.is_empty(),
            radius,
            matching: proposal
                .matching
                .filter(|_| task.metric == Metric::Geometric),
        }
    }

    /// The part of a piece that is within the range.
    #[inline(always)]
    pub(super) fn overlap(&self, piece: &Piece) -> Range<f64> {
        piece.start.max(self.range.start)..piece.end.min(self.range.end)
    }

    /// What a proof adds for the source's rounding and its own.
    #[inline(always)]
    pub(super) fn rounding(&self) -> f64 {
        let source = self.source;
        let radius = source.radius().max(1.001 * self.radius);
        source.error()
            + Difference::<N>::rounding(
                source.degree(),
                self.points.len() - 1,
                self.matching.is_some(),
                radius,
            )
    }
}
