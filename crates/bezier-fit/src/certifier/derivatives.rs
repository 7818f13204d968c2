//! Bounds the errors of velocity and acceleration. `docs/guarantee.md` in the repository has the argument.

use std::ops::Range;

use bernstein_core::internal::{Ratio, UNIT_ROUNDOFF};
use bezier_metrics::internal::{Difference, Enclosure, Operand};

use super::Rejection;
use super::hodograph::Rounded;
use super::operands::Operands;
use crate::task::Task;

/// Halvings of one difference before the proof gives up; a few are usual.
const HALVINGS: usize = 200;

/// As a share of a bound, this covers the few roundings in changing its units.
const LAST_ROUNDINGS: f64 = 1e-14;

impl<const N: usize> Task<'_, N> {
    /// Whether the rounding of some pieces alone is above a limit on a derivative, so that no search can succeed.
    pub(super) fn hides_derivatives(&self, pieces: &Range<usize>) -> bool {
        self.limits.derivatives().any(|(order, limit)| {
            self.source.list()[pieces.clone()].iter().any(|piece| {
                let width = piece.end - piece.start;
                let in_frame = limit * self.source.frame.scale() * width.powi(order as i32);
                let derivative = derivative(&Rounded::of_piece(self.source, piece), order);
                derivative.is_none_or(|derivative| derivative.error() > in_frame)
            })
        })
    }
}

fn derivative<const N: usize>(curve: &Rounded<N>, order: usize) -> Option<Rounded<N>> {
    (1..order).try_fold(curve.derivative()?, |curve, _| curve.derivative())
}

/// Bounds within the task's limits, or infinity where it has none. `own` is the segment.
pub(super) fn prove<const N: usize>(
    task: &Task<'_, N>,
    operands: &Operands<'_, N>,
    own: &Rounded<N>,
    difference: &mut Difference<N>,
) -> Result<[f64; 2], Rejection> {
    let range = &operands.range;
    let outright = Rejection::outright(range);
    let width = range.end - range.start;
    let scale = task.source.frame.scale();
    let mut bounds = [f64::INFINITY; 2];
    for (order, limit) in task.limits.derivatives() {
        // The work is in the frame, and by the segment's unit parameter.
        let own = derivative(own, order).ok_or(outright)?;
        let in_frame = (0..order).fold(limit * scale, |limit, _| limit * width);
        let mut upper = 0.0_f64;
        for piece in operands.pieces {
            let factor = (width / (piece.end - piece.start)).powi(order as i32);
            let source = derivative(&Rounded::of_piece(task.source, piece), order);
            let source = source
                .and_then(|source| source.scaled(factor))
                .ok_or(outright)?;
            let radius = source.radius().max(own.radius());
            let rounding = source.error()
                + own.error()
                + Difference::<N>::rounding(source.degree(), own.degree(), false, radius)
                // The factor's own.
                + 10.0 * UNIT_ROUNDOFF * radius;
            let allowed = in_frame * (1.0 - 4.0 * LAST_ROUNDINGS) - rounding;
            let part = operands.overlap(piece);
            difference.set(
                &operand(&source, piece.start..piece.end, &part),
                &operand(&own, range.clone(), &part),
            );
            let mut found = Enclosure::default();
            let worst = difference.enclose(&mut found, allowed, allowed, HALVINGS);
            if found.upper > allowed {
                let at = Ratio::unit(worst.unwrap_or(0.5)).of_range(&part);
                return Err(Rejection::beyond(task, at, found.reached / in_frame));
            }
            upper = upper.max(found.upper + rounding);
        }
        // No step may underflow, which would round down.
        let divisors = [scale, width, width].into_iter().take(1 + order);
        let bound = divisors.fold(upper * (1.0 + LAST_ROUNDINGS), |bound, divisor| {
            (bound / divisor).max(f64::MIN_POSITIVE)
        });
        bounds[order - 1] = Some(bound)
            .filter(|&bound| bound <= limit)
            .ok_or(outright)?;
    }
    Ok(bounds)
}

fn operand<'a, const N: usize>(
    curve: &'a Rounded<N>,
    domain: Range<f64>,
    part: &Range<f64>,
) -> Operand<'a, N> {
    Operand {
        points: &curve.points,
        rational: curve.rational,
        domain,
        part: part.clone(),
    }
}
