//! The warps of a geometric proof. A poor one can make the proof fail, but never makes a bound false.

use std::ops::Range;

use bernstein_core::internal::{
    Coefficient, Lanes, Point, Ratio, is_small, jet, positions, project,
};
use bezier_metrics::internal::{Piece, WARP_DEGREE, WARP_NODES, Warp};

use super::operands::Operands;
use super::{Matching, Rejection};
use crate::guards::TINY_SQUARE;
use crate::source::{Block, Powers, Vector, WIDTH};

const _: () = assert!(
    WARP_DEGREE - 1 == WIDTH,
    "a warp's inner nodes fill the lanes"
);

/// A piece with up to this share of the range nearly always passes under a cubic warp.
const SHORT: f64 = 0.3;

/// A parameter of the source and the parameter of the segment that is matched with it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub(super) t: f64,
    pub(super) foot: f64,
}

/// Finds where the segment is nearest to points of the source, unless that is over `allowed` away.
#[derive(Clone, Copy)]
pub(super) struct Feet<'a, const N: usize> {
    pub(super) operands: &'a Operands<'a, N>,
    pub(super) matching: Matching<'a>,
    pub(super) allowed: f64,
    /// Whether each foot stays as far behind the nearest point as it may. A step back then costs
    /// half its length, and not all of it.
    pub(super) lags: bool,
}

impl<const N: usize> Feet<'_, N> {
    #[inline(always)]
    pub(super) fn at(&self, piece: &Piece, t: f64, within: Range<f64>) -> Result<Match, Rejection> {
        let source = self.operands.source;
        let target = match source.points(piece) {
            [.., last] if t == piece.end => last.cartesian(),
            _ => source.position(piece, Ratio::of(t, piece.start, piece.end)),
        };
        let foot = self.of(&target, t - self.operands.range.start, within)?;
        Ok(Match { t, foot })
    }

    /// The warp through the feet of the source's points at its nodes.
    #[inline(always)]
    pub(super) fn warp(&self, piece: &Piece, from: Match, to: Match) -> Result<Warp, Rejection> {
        if self.lags {
            return Ok(Warp::through(
                WARP_NODES.map(|node| Ratio::unit(node).of_range(&(from.foot..to.foot))),
            )
            .monotone());
        }
        // Offsets, since a parameter far from 0 is too coarse for a node.
        let nodes = Block::from_fn(|lane| WARP_NODES[lane + 1]);
        let offsets = nodes * (to.t - from.t);
        let on_piece = (offsets + (from.t - piece.start)) / (piece.end - piece.start);
        let targets = positions(self.operands.source.points(piece), on_piece);
        let in_range = offsets + (from.t - self.operands.range.start);
        let mut feet = [from.foot; WARP_DEGREE + 1];
        feet[WARP_DEGREE] = to.foot;
        let guesses = nodes * (to.foot - from.foot) + from.foot;
        if let Some(inner) = self.side_by_side(&targets, guesses, from.foot..to.foot) {
            feet[1..WARP_DEGREE].copy_from_slice(&inner.0);
            return Ok(Warp::through(feet).monotone());
        }
        for (lane, target) in targets.iter().enumerate() {
            feet[lane + 1] = self.of(target, in_range.0[lane], from.foot..to.foot)?;
        }
        Ok(Warp::through(feet).monotone())
    }

    /// A cheaper warp to the end of a piece, if that is a small share of the range.
    #[inline(always)]
    pub(super) fn cubic_warp(&self, piece: &Piece, from: Match) -> Option<(Match, Warp<4>)> {
        let range = &self.operands.range;
        let t = piece.end.min(range.end);
        if self.lags || t - from.t > SHORT * (range.end - range.start) {
            return None;
        }
        let nodes = Lanes([1.0 / 3.0, 2.0 / 3.0, 1.0, 1.0]);
        let on_piece = (nodes * (t - from.t) + (from.t - piece.start)) / (piece.end - piece.start);
        let targets = positions(self.operands.source.points(piece), on_piece);
        let guess = self
            .matching
            .foot((t - range.start) / (range.end - range.start));
        let Lanes([first, second, last, _]) = self.side_by_side(
            &targets,
            nodes * (guess - from.foot) + from.foot,
            from.foot..1.0,
        )?;
        let foot = if t == range.end { 1.0 } else { last };
        Some((
            Match { t, foot },
            Warp::through_thirds([from.foot, first, second, foot]),
        ))
    }

    /// Four feet at once, from a guess at them, on a polynomial quadratic or cubic. `None` leaves
    /// them to [`of`](Self::of), which takes more care.
    #[inline(always)]
    fn side_by_side(
        &self,
        targets: &[Point<N>; WIDTH],
        mut feet: Block,
        within: Range<f64>,
    ) -> Option<Block> {
        let points = self.operands.points;
        if const { !is_small(N) } || self.operands.rational {
            return None;
        }
        let powers = match *points {
            [a, b, c] => [(b - a) * 2.0, c - b - (b - a), Point::ZERO],
            [a, b, c, d] => [
                (b - a) * 3.0,
                (c - b - (b - a)) * 3.0,
                d - a - (c - b) * 3.0,
            ],
            _ => return None,
        };
        let powers = Powers([
            Vector::of(&powers[0]),
            Vector::of(&powers[1]),
            Vector::of(&powers[2]),
        ])
        .splat();
        let targets = Vector::across(targets) - Vector::of(&points[0]).splat();
        let square = self.allowed * self.allowed;
        for _ in 0..5 {
            let offset = targets - powers.position(feet);
            let slope = powers.slope(feet);
            let speed_square = slope.square() + TINY_SQUARE;
            let step = offset.dot(slope) / speed_square;
            feet = (feet + step).clamp(within.start, within.end);
            if (step * step * step * step * speed_square).largest() <= 1e-4 * square {
                return ((offset - slope * step).square().largest() <= square).then_some(feet);
            }
        }
        None
    }

    /// The foot of the source's point at `offset` from the start of the range.
    #[inline(always)]
    fn of(&self, target: &Point<N>, offset: f64, within: Range<f64>) -> Result<f64, Rejection> {
        let Operands { range, points, .. } = self.operands;
        let square = self.allowed * self.allowed;
        let earliest = within.start;
        let found = project(
            #[inline(always)]
            |foot| jet(points, Ratio::unit(foot)),
            target,
            self.matching.foot(offset / (range.end - range.start)),
            within,
            0.25,
            // The step after this one would be about its square.
            #[inline(always)]
            |found| (found.next - found.at).powi(4) * found.speed_square <= 1e-4 * square,
        );
        if found.next_square <= square {
            let play =
                || ((0.97 * square - found.next_square).max(0.0) / found.speed_square).sqrt();
            return Ok(if self.lags {
                (found.next - play()).max(earliest)
            } else {
                found.next
            });
        }
        Err(Rejection {
            at: range.start + offset,
            distance: found.next_square.sqrt(),
        })
    }
}
