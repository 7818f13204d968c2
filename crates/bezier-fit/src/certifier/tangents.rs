//! Proves a segment's distance and its angle under one matching.

use std::ops::Range;

use bernstein_core::internal::{Jet, Projection, Ratio, jet, project};
use bezier_metrics::internal::{Difference, Enclosure, Piece, WARP_NODES, Warp};

use super::angle::{self, Unproven, Velocity};
use super::feet::Match;
use super::hodograph::Rounded;
use super::operands::Operands;
use super::{Matching, Rejection};
use crate::source::degrees_between;
use crate::task::Task;

/// Halvings of a distance before a warp is given up for two shorter ones.
const HALVINGS: usize = 8;

/// How many times one piece's warp may be cut.
const WARP_CUTS: usize = 48;

/// The work on one segment.
pub(super) struct Tangents<'a, const N: usize> {
    pub(super) task: &'a Task<'a, N>,
    pub(super) operands: &'a Operands<'a, N>,
    /// The segment's.
    pub(super) velocity: &'a Rounded<N>,
    pub(super) difference: &'a mut Difference<N>,
}

impl<const N: usize> Tangents<'_, N> {
    /// A bound on the angle at equal parameters. For a line it holds under any matching.
    pub(super) fn parametric(&mut self) -> Result<f64, Rejection> {
        let mut upper = 0.0_f64;
        for piece in self.operands.pieces {
            let part = self.operands.overlap(piece);
            let own = Velocity::on_part(self.velocity, self.operands.range.clone(), part.clone());
            let angle = self.angle(piece, &self.velocity_of(piece)?, &part, own);
            upper = upper.max(angle.map_err(|Unproven { share, angle, .. }| {
                self.reject(Ratio::unit(share).of_range(&part), angle)
            })?);
        }
        Ok(upper)
    }

    /// Bounds on the distance, of at most `tolerance`, and on the angle. They hold under one continuous,
    /// non-decreasing warp from the range onto [0, 1].
    pub(super) fn geometric(
        &mut self,
        matching: Matching<'_>,
        tolerance: f64,
    ) -> Result<[f64; 2], Rejection> {
        let range = &self.operands.range;
        let rounding = self.operands.rounding();
        // One step down for this subtraction, and one for the step up at the end.
        let allowed = (tolerance.next_down() - rounding).next_down();
        if allowed <= 0.0 {
            return Err(Rejection::outright(range));
        }
        let mut upper = [0.0_f64; 2];
        let mut from = Match {
            t: range.start,
            foot: 0.0,
        };
        for piece in self.operands.pieces {
            let velocity = self.velocity_of(piece)?;
            let mut pending = vec![match piece.end >= range.end {
                true => Match {
                    t: range.end,
                    foot: 1.0,
                },
                false => self.checked(matching, piece, piece.end, from.foot..1.0, allowed)?,
            }];
            let mut cuts = 0;
            while let Some(&to) = pending.last() {
                let part = from.t..to.t;
                let warp = self.warp(matching, piece, [from, to]);
                let worst = match self.warped(piece, &velocity, &part, &warp, allowed) {
                    Ok(found) => {
                        upper = [0, 1].map(|index| upper[index].max(found[index]));
                        from = to;
                        pending.pop();
                        continue;
                    }
                    Err(worst) if worst.is_final => {
                        return Err(
                            self.reject(Ratio::unit(worst.share).of_range(&part), worst.angle)
                        );
                    }
                    Err(worst) => worst.share,
                };
                // The worst place shows at once whether the warp or the segment is at fault.
                let at = |share: f64| Ratio::unit(share).of_range(&part);
                self.checked(matching, piece, at(worst), from.foot..to.foot, allowed)?;
                let t = at(worst.clamp(0.25, 0.75));
                cuts += 1;
                if cuts > WARP_CUTS || t <= from.t || t >= to.t {
                    return Err(self.reject(t, 0.0));
                }
                pending.push(self.checked(matching, piece, t, from.foot..to.foot, allowed)?);
            }
        }
        Ok([(upper[0] + rounding).next_up(), upper[1]])
    }

    /// Both bounds for a part of a piece under one warp, or where one fails.
    fn warped(
        &mut self,
        piece: &Piece,
        velocity: &Rounded<N>,
        part: &Range<f64>,
        warp: &Warp,
        allowed: f64,
    ) -> Result<[f64; 2], Unproven> {
        let operands = self.operands;
        let source = operands.source.operand(piece, part.clone());
        self.difference
            .set_warped(&source, operands.points, operands.rational, warp);
        let mut found = Enclosure::default();
        let worst = self
            .difference
            .enclose(&mut found, allowed, allowed, HALVINGS);
        if found.upper > allowed {
            return Err(Unproven {
                share: worst.unwrap_or(0.5),
                angle: 0.0,
                is_final: false,
            });
        }
        let angle = self.angle(piece, velocity, part, Velocity::warped(self.velocity, warp));
        Ok([found.upper, angle?])
    }

    fn angle(
        &mut self,
        piece: &Piece,
        velocity: &Rounded<N>,
        part: &Range<f64>,
        own: Velocity<N>,
    ) -> Result<f64, Unproven> {
        let source = Velocity::on_part(velocity, piece.start..piece.end, part.clone());
        let standstill = self.task.source.standstill(piece);
        let limit = self.task.limits.angle;
        angle::enclose(self.difference, [source, own], standstill, limit)
    }

    fn velocity_of(&self, piece: &Piece) -> Result<Rounded<N>, Rejection> {
        let velocity = Rounded::of_piece(self.task.source, piece).derivative();
        velocity.ok_or(Rejection::outright(&self.operands.range))
    }

    /// The warp through the feet of the source's points at its nodes. A poor one can make the proof fail,
    /// but never makes a bound false.
    fn warp(&self, matching: Matching<'_>, piece: &Piece, [from, to]: [Match; 2]) -> Warp {
        let feet = WARP_NODES.map(|node| match node {
            0.0 => from.foot,
            1.0 => to.foot,
            // An offset, since a parameter far from 0 is too coarse for a node.
            _ => {
                let offset = node * (to.t - from.t) + (from.t - piece.start);
                self.foot(matching, piece, offset, from.foot..to.foot).1.at
            }
        });
        Warp::through(feet).monotone()
    }

    /// The source at `offset` from the start of a piece, and the segment's nearest point.
    fn foot(
        &self,
        matching: Matching<'_>,
        piece: &Piece,
        offset: f64,
        within: Range<f64>,
    ) -> (Jet<N>, Projection) {
        let Operands { range, points, .. } = self.operands;
        let at = Ratio::unit(offset / (piece.end - piece.start));
        let target = self.operands.source.jet(piece, at);
        let guess =
            matching.foot((offset + (piece.start - range.start)) / (range.end - range.start));
        let curve = |foot| jet(points, Ratio::unit(foot));
        let found = project(
            curve,
            &target.position,
            guess,
            within,
            0.25,
            Projection::is_exact,
        );
        (target, found)
    }

    /// The match at `t`, unless the segment fails there.
    fn checked(
        &self,
        matching: Matching<'_>,
        piece: &Piece,
        t: f64,
        within: Range<f64>,
        allowed: f64,
    ) -> Result<Match, Rejection> {
        let (target, found) = self.foot(matching, piece, t - piece.start, within);
        let distance = found.square.sqrt();
        let own = jet(self.operands.points, Ratio::unit(found.at));
        let angle = degrees_between([target.slope, own.slope]);
        let moves = target.slope.norm() > self.task.source.standstill(piece);
        if distance > allowed {
            Err(Rejection { at: t, distance })
        } else if moves && angle > self.task.limits.angle {
            Err(self.reject(t, angle))
        } else {
            Ok(Match { t, foot: found.at })
        }
    }

    fn reject(&self, at: f64, angle: f64) -> Rejection {
        Rejection::beyond(self.task, at, angle / self.task.limits.angle)
    }
}
