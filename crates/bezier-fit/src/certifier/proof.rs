//! The proof that accepts a segment. `docs/guarantee.md` in the repository has the argument.

use std::ops::Range;

use bernstein_core::internal::{Point, Ratio, is_small, jet, positions, project};
use bezier_metrics::internal::{
    Difference, Enclosure, Operand, Piece, Pieces, WARP_DEGREE, WARP_NODES, Warp,
};

use super::{Matching, Rejection};
use crate::source::{Block, WIDTH};

const _: () = assert!(
    WARP_DEGREE - 1 == WIDTH,
    "a warp's inner nodes fill the lanes"
);

/// Halvings of one difference before a parametric proof gives up; a few are usual.
const HALVINGS: usize = 200;

/// Halvings before a warp is given up for two shorter ones.
const WARPED_HALVINGS: usize = 8;

/// How many times one piece's warp may be cut.
const WARP_CUTS: usize = 64;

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

/// A parameter of the source and the parameter of the segment that is matched with it.
#[derive(Clone, Copy, Debug)]
struct Match {
    t: f64,
    foot: f64,
}

/// Scratch space for proofs.
#[derive(Debug, Default)]
pub(super) struct Prover<const N: usize> {
    difference: Difference<N>,
    pending: Vec<Match>,
}

impl<const N: usize> Prover<N> {
    /// Returns a proven bound that is at most `tolerance`.
    #[inline(always)]
    pub(super) fn prove(
        &mut self,
        operands: &Operands<'_, N>,
        tolerance: f64,
    ) -> Result<f64, Rejection> {
        let source = operands.source;
        let radius = source.radius().max(1.001 * operands.radius);
        let degree = operands.points.len() - 1;
        let rounding = source.error()
            + Difference::<N>::rounding(
                source.degree(),
                degree,
                operands.matching.is_some(),
                radius,
            );
        // One step down for this subtraction, and one for the step up at the end.
        let allowed = (tolerance.next_down() - rounding).next_down();
        if allowed <= 0.0 {
            return Err(Rejection::outright(&operands.range));
        }
        let polynomial = |count: usize| Operands {
            points: &operands.points[..count],
            rational: false,
            ..operands.clone()
        };
        let upper = match degree {
            // The usual degrees get loops of fixed length.
            3 if const { is_small(N) } && !operands.rational => {
                self.enclose(&polynomial(4), allowed)
            }
            2 if const { is_small(N) } && !operands.rational => {
                self.enclose(&polynomial(3), allowed)
            }
            _ => self.enclose(operands, allowed),
        }?;
        Ok((upper + rounding).next_up())
    }

    #[inline(always)]
    fn enclose(&mut self, operands: &Operands<'_, N>, allowed: f64) -> Result<f64, Rejection> {
        match operands.matching {
            None => self.parametric(operands, allowed),
            Some(matching) => {
                let feet = Feet {
                    operands,
                    matching,
                    allowed,
                    lags: false,
                };
                match self.geometric(&feet) {
                    Err(_) if operands.source.degree() == 1 && operands.pieces.len() > 2 => {
                        self.lagging(feet)
                    }
                    outcome => outcome,
                }
            }
        }
    }

    /// A second try for a polyline, whose jitter may go back and forth along the segment.
    #[cold]
    #[inline(never)]
    fn lagging(&mut self, feet: Feet<'_, N>) -> Result<f64, Rejection> {
        self.geometric(&Feet { lags: true, ..feet })
    }

    #[inline(always)]
    fn parametric(&mut self, operands: &Operands<'_, N>, allowed: f64) -> Result<f64, Rejection> {
        let mut found = Enclosure::default();
        for piece in operands.pieces {
            let part = piece.start.max(operands.range.start)..piece.end.min(operands.range.end);
            let segment = Operand {
                points: operands.points,
                rational: operands.rational,
                domain: operands.range.clone(),
                part: part.clone(),
            };
            self.difference
                .set(&operands.source.operand(piece, part.clone()), &segment);
            let worst = self
                .difference
                .enclose(&mut found, |_| allowed, allowed, &mut { HALVINGS });
            if found.upper > allowed {
                return Err(Rejection {
                    at: Ratio::unit(worst.unwrap_or(0.5)).of_range(&part),
                    distance: found.reached.max(allowed),
                });
            }
        }
        Ok(found.upper)
    }

    /// Matches the two curves by a continuous, non-decreasing, piecewise polynomial warp from the
    /// range onto [0, 1]. The largest distance under it bounds the Fréchet distance.
    #[inline(always)]
    fn geometric(&mut self, feet: &Feet<'_, N>) -> Result<f64, Rejection> {
        let Feet {
            operands, allowed, ..
        } = *feet;
        let mut upper = 0.0_f64;
        let mut from = Match {
            t: operands.range.start,
            foot: 0.0,
        };
        for piece in operands.pieces {
            self.pending.clear();
            self.pending.push(if piece.end >= operands.range.end {
                Match {
                    t: operands.range.end,
                    foot: 1.0,
                }
            } else {
                feet.at(piece, piece.end, from.foot..1.0)?
            });
            let mut cuts = 0;
            while let Some(&to) = self.pending.last() {
                let part = operands.source.operand(piece, from.t..to.t);
                self.difference.set_warped(
                    &part,
                    operands.points,
                    operands.rational,
                    &feet.warp(piece, from, to)?,
                );
                let mut found = Enclosure::default();
                let worst = self
                    .difference
                    .enclose(&mut found, |_| allowed, allowed, &mut { WARPED_HALVINGS });
                if found.upper <= allowed {
                    upper = upper.max(found.upper);
                    from = to;
                    self.pending.pop();
                    continue;
                }
                // Cutting where it is worst shows at once whether the warp or the segment is at fault.
                let t = from.t + worst.unwrap_or(0.5).clamp(0.25, 0.75) * (to.t - from.t);
                cuts += 1;
                if cuts > WARP_CUTS || t <= from.t || t >= to.t {
                    return Err(Rejection {
                        at: t,
                        distance: allowed,
                    });
                }
                self.pending.push(feet.at(piece, t, from.foot..to.foot)?);
            }
        }
        Ok(upper)
    }
}

/// Finds where the segment is nearest to points of the source, unless that is over `allowed` away.
#[derive(Clone, Copy)]
struct Feet<'a, const N: usize> {
    operands: &'a Operands<'a, N>,
    matching: Matching<'a>,
    allowed: f64,
    /// Whether each foot stays as far behind the nearest point as it may. A step back then costs
    /// half its length, and not all of it.
    lags: bool,
}

impl<const N: usize> Feet<'_, N> {
    #[inline(always)]
    fn at(&self, piece: &Piece, t: f64, within: Range<f64>) -> Result<Match, Rejection> {
        let target = self
            .operands
            .source
            .position(piece, Ratio::of(t, piece.start, piece.end));
        let foot = self.of(&target, t - self.operands.range.start, within)?;
        Ok(Match { t, foot })
    }

    /// The warp through the feet of the source's points at its nodes.
    #[inline(always)]
    fn warp(&self, piece: &Piece, from: Match, to: Match) -> Result<Warp, Rejection> {
        if self.lags {
            return Ok(Warp::through(
                WARP_NODES.map(|node| Ratio::unit(node).of_range(&(from.foot..to.foot))),
            )
            .monotone());
        }
        // Offsets, since a parameter far from 0 is too coarse for a node.
        let offsets = Block::from_fn(|lane| WARP_NODES[lane + 1]) * (to.t - from.t);
        let on_piece = (offsets + (from.t - piece.start)) / (piece.end - piece.start);
        let targets = positions(self.operands.source.points(piece), on_piece);
        let in_range = offsets + (from.t - self.operands.range.start);
        let mut feet = [from.foot; WARP_DEGREE + 1];
        feet[WARP_DEGREE] = to.foot;
        for (lane, target) in targets.iter().enumerate() {
            feet[lane + 1] = self.of(target, in_range.0[lane], from.foot..to.foot)?;
        }
        Ok(Warp::through(feet).monotone())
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
