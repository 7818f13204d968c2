//! The proof that accepts a segment. `docs/guarantee.md` in the repository has the argument.

use std::ops::Range;

use bernstein_core::internal::{Ratio, is_small};
use bezier_metrics::internal::{Difference, Enclosure, Operand, Piece, Warp, accelerated};

use super::Rejection;
use super::feet::{Feet, Match};
use super::operands::Operands;

/// Halvings of one difference before a parametric proof gives up; a few are usual.
const HALVINGS: usize = 200;

/// Halvings before a warp is given up for two shorter ones.
const WARPED_HALVINGS: usize = 8;

/// How many times one piece's warp may be cut.
const WARP_CUTS: usize = 64;

/// Scratch space for proofs.
#[derive(Debug, Default)]
pub(super) struct Prover<const N: usize> {
    difference: Difference<N>,
    pending: Vec<Match>,
}

impl<const N: usize> Prover<N> {
    /// Returns a proven bound that is at most `tolerance`.
    #[inline(never)]
    pub(super) fn prove(
        &mut self,
        operands: &Operands<'_, N>,
        tolerance: f64,
    ) -> Result<f64, Rejection> {
        accelerated::<N, _>(
            #[inline(always)]
            || self.prove_inlined(operands, tolerance),
        )
    }

    #[inline(always)]
    fn prove_inlined(
        &mut self,
        operands: &Operands<'_, N>,
        tolerance: f64,
    ) -> Result<f64, Rejection> {
        let degree = operands.points.len() - 1;
        let rounding = operands.rounding();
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
            1 if !operands.rational
                && operands.matching.is_some()
                && let Some(upper) = self.chord(operands, allowed) =>
            {
                Ok(upper)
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

    /// A line needs no warp: each control point of the source brings its own foot. `None` leaves it to
    /// the general proof.
    #[inline(always)]
    fn chord(&mut self, operands: &Operands<'_, N>, allowed: f64) -> Option<f64> {
        let Operands { range, points, .. } = operands;
        let mut found = Enclosure::default();
        let mut foot = 0.0;
        for piece in operands.pieces {
            let part = operands.source.operand(piece, operands.overlap(piece));
            foot = self.difference.set_against_line(
                &part,
                [points[0], points[1]],
                foot,
                piece.end >= range.end,
            );
            self.difference
                .enclose(&mut found, allowed, allowed, WARPED_HALVINGS);
            if found.upper > allowed {
                return None;
            }
        }
        (foot == 1.0).then_some(found.upper)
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
            let part = operands.overlap(piece);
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
                .enclose(&mut found, allowed, allowed, HALVINGS);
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
            if let Some((to, warp)) = feet.cubic_warp(piece, from) {
                let (found, _) = self.warped(feet, piece, from.t..to.t, &warp, 1);
                if found <= allowed {
                    upper = upper.max(found);
                    from = to;
                    continue;
                }
            }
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
                let (found, worst) = self.warped(
                    feet,
                    piece,
                    from.t..to.t,
                    &feet.warp(piece, from, to)?,
                    WARPED_HALVINGS,
                );
                if found <= allowed {
                    upper = upper.max(found);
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

    /// A bound for a part of a piece under one warp, and the share of the part at which it is worst.
    #[inline(always)]
    fn warped<const K: usize>(
        &mut self,
        feet: &Feet<'_, N>,
        piece: &Piece,
        part: Range<f64>,
        warp: &Warp<K>,
        halvings: usize,
    ) -> (f64, Option<f64>) {
        let Feet {
            operands, allowed, ..
        } = *feet;
        self.difference.set_warped(
            &operands.source.operand(piece, part),
            operands.points,
            operands.rational,
            warp,
        );
        let mut found = Enclosure::default();
        let worst = self
            .difference
            .enclose(&mut found, allowed, allowed, halvings);
        (found.upper, worst)
    }
}
