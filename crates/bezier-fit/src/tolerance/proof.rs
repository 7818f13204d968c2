//! The proof that accepts a segment. `docs/guarantee.md` in the repository has the argument.

use std::ops::Range;

use bernstein_core::internal::Ratio;
use bernstein_core::internal::{Point, is_small, jet};
use bezier_metrics::internal::{
    Difference, Enclosure, Operand, Piece, Pieces, WARP_DEGREE, WARP_NODES, Warp, accelerated,
};

use super::arc::interpolate;
use super::lanes::{Lanes, WIDTH};
use super::source::positions_on;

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

/// A segment exactly as it will be delivered, in the source's frame.
#[derive(Clone, Debug)]
pub(super) struct Claim<'a, const N: usize> {
    pub(super) source: &'a Pieces<N>,
    /// The source's pieces that overlap `range`.
    pub(super) pieces: &'a [Piece],
    pub(super) range: Range<f64>,
    /// The control points: finite, with weight 1.
    pub(super) points: &'a [Point<N>],
    /// For a geometric proof: ascending shares of the range, and roughly which parameter of the
    /// segment is nearest to the source there.
    pub(super) matching: Option<(&'a [f64], &'a [f64])>,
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
    /// Returns a proven bound that is at most `tolerance`, or else an estimate of the error.
    pub(super) fn prove(&mut self, claim: &Claim<'_, N>, tolerance: f64) -> Result<f64, f64> {
        let source = claim.source;
        let farthest = claim
            .points
            .iter()
            .map(|point| point.dot(point))
            .fold(0.0, f64::max);
        let radius = source.radius().max(1.001 * farthest.sqrt());
        let rounding = source.error()
            + Difference::<N>::rounding(
                source.degree(),
                claim.points.len() - 1,
                claim.matching.is_some(),
                radius,
            );
        let limit = (tolerance - rounding).next_down();
        if limit <= 0.0 {
            return Err(f64::INFINITY);
        }
        let upper = accelerated::<N, _>(
            #[inline(always)]
            || match claim.points.len() {
                // The usual degrees get loops of fixed length.
                4 if const { is_small(N) } => self.enclose(
                    &Claim {
                        points: &claim.points[..4],
                        ..claim.clone()
                    },
                    limit,
                ),
                3 if const { is_small(N) } => self.enclose(
                    &Claim {
                        points: &claim.points[..3],
                        ..claim.clone()
                    },
                    limit,
                ),
                _ => self.enclose(claim, limit),
            },
        )?;
        Ok((upper + rounding).next_up().min(tolerance))
    }

    #[inline(always)]
    fn enclose(&mut self, claim: &Claim<'_, N>, limit: f64) -> Result<f64, f64> {
        match claim.matching {
            None => self.parametric(claim, limit),
            Some(matching) => self.geometric(claim, matching, limit),
        }
    }

    #[inline(always)]
    fn parametric(&mut self, claim: &Claim<'_, N>, limit: f64) -> Result<f64, f64> {
        let mut found = Enclosure::default();
        for piece in claim.pieces {
            let part = piece.start.max(claim.range.start)..piece.end.min(claim.range.end);
            let segment = Operand {
                points: claim.points,
                rational: false,
                domain: claim.range.clone(),
                part: part.clone(),
            };
            self.difference
                .set(&claim.source.operand(piece, part), &segment);
            self.difference
                .enclose(&mut found, |_| limit, limit, &mut { HALVINGS });
            if found.upper > limit {
                return Err(found.reached.max(limit));
            }
        }
        Ok(found.upper)
    }

    /// Matches the two curves by a continuous, non-decreasing, piecewise polynomial warp from the
    /// range onto [0, 1]. The largest distance under it bounds the Fréchet distance.
    #[inline(always)]
    fn geometric(
        &mut self,
        claim: &Claim<'_, N>,
        matching: (&[f64], &[f64]),
        limit: f64,
    ) -> Result<f64, f64> {
        let mut upper = 0.0_f64;
        let mut from = Match {
            t: claim.range.start,
            foot: 0.0,
        };
        for piece in claim.pieces {
            let end = piece.end.min(claim.range.end);
            let foot = if end == claim.range.end {
                1.0
            } else {
                claim.foot(matching, piece, end, from.foot..1.0, limit)?
            };
            self.pending.clear();
            self.pending.push(Match { t: end, foot });
            let mut cuts = 0;
            while let Some(&to) = self.pending.last() {
                let at = |share: f64| (from.t + share * (to.t - from.t)).min(to.t);
                let mut feet = [from.foot; WARP_DEGREE + 1];
                feet[WARP_DEGREE] = to.foot;
                let inner = Lanes::from_fn(|lane| at(WARP_NODES[lane + 1]));
                let targets = positions_on(
                    claim.source.points(piece),
                    (inner - piece.start) / (piece.end - piece.start),
                );
                for (lane, target) in targets.iter().enumerate() {
                    feet[lane + 1] = claim.project(
                        matching,
                        target,
                        inner.0[lane],
                        from.foot..to.foot,
                        limit,
                    )?;
                }
                let mut found = Enclosure::default();
                self.difference.set_warped(
                    &claim.source.operand(piece, from.t..to.t),
                    claim.points,
                    false,
                    &Warp::through(feet).monotone(),
                );
                let worst = self
                    .difference
                    .enclose(&mut found, |_| limit, limit, &mut { WARPED_HALVINGS });
                if found.upper <= limit {
                    (upper, from) = (upper.max(found.upper), to);
                    self.pending.pop();
                    continue;
                }
                // Cutting where it is worst shows at once whether the warp or the segment is at fault.
                let t = at(worst.unwrap_or(0.5).clamp(0.25, 0.75));
                cuts += 1;
                if cuts > WARP_CUTS || t <= from.t || t >= to.t {
                    return Err(limit);
                }
                self.pending.push(Match {
                    t,
                    foot: claim.foot(matching, piece, t, from.foot..to.foot, limit)?,
                });
            }
        }
        Ok(upper)
    }
}

impl<const N: usize> Claim<'_, N> {
    /// The parameter within `allowed` where the segment is nearest to the source at `t`, or the
    /// distance if that is above `limit`.
    #[inline(always)]
    fn foot(
        &self,
        matching: (&[f64], &[f64]),
        piece: &Piece,
        t: f64,
        allowed: Range<f64>,
        limit: f64,
    ) -> Result<f64, f64> {
        self.project(
            matching,
            &self
                .source
                .position(piece, Ratio::of(t, piece.start, piece.end)),
            t,
            allowed,
            limit,
        )
    }

    /// [`foot`](Self::foot), given the source's position.
    #[inline(always)]
    fn project(
        &self,
        (shares, feet): (&[f64], &[f64]),
        target: &Point<N>,
        t: f64,
        allowed: Range<f64>,
        limit: f64,
    ) -> Result<f64, f64> {
        let guess = interpolate(
            shares,
            feet,
            (t - self.range.start) / (self.range.end - self.range.start),
        );
        let (mut foot, mut square) = (guess.max(allowed.start).min(allowed.end), 0.0);
        for _ in 0..12 {
            let bernstein_core::internal::Jet { position, slope } =
                jet(self.points, Ratio::unit(foot));
            let offset = *target - position;
            let speed_square = slope.dot(&slope) + 1e-200;
            let next = (foot + (offset.dot(&slope) / speed_square).clamp(-0.25, 0.25))
                .max(allowed.start)
                .min(allowed.end);
            let slide = next - foot;
            let rest = offset - slope * slide;
            (foot, square) = (next, rest.dot(&rest));
            // Newton's next step would be about the square of this one.
            if slide * slide * slide * slide * speed_square <= 1e-4 * limit * limit {
                break;
            }
        }
        if square <= limit * limit {
            Ok(foot)
        } else {
            Err(square.sqrt())
        }
    }
}
