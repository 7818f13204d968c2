//! Proves all that a task asks of a segment: its distance, and its [`Deviations`].

use std::ops::Range;

use bernstein_core::internal::UNIT_ROUNDOFF;
use bezier_metrics::internal::Difference;

use super::hodograph::Rounded;
use super::operands::Operands;
use super::proof::Prover;
use super::tangents::Tangents;
use super::{Rejection, derivatives};
use crate::deviations::Deviations;
use crate::task::Task;

/// In degrees: the allowance for rounding is above this in any proof of an angle.
const LEAST_ANGLE: f64 = 1e-12;

impl<const N: usize> Task<'_, N> {
    /// Whether no search on these pieces could meet the limits.
    #[inline]
    pub(crate) fn has_limit_below_rounding(&self, pieces: &Range<usize>) -> bool {
        !self.limits.is_none()
            && (self.limits.angle < LEAST_ANGLE || self.hides_derivatives(pieces))
    }
}

impl Rejection {
    /// For a deviation of `share` times its limit, which counts like so many tolerances. A proof that
    /// fails within the limit is to be tried on a somewhat shorter range.
    pub(super) fn beyond<const N: usize>(task: &Task<'_, N>, at: f64, share: f64) -> Self {
        Self {
            at,
            distance: task.tolerance * share.max(1.05),
        }
    }
}

impl<const N: usize> Prover<N> {
    /// A distance of at most `tolerance`, and deviations within the task's limits. The segment's control
    /// points have taken so many `roundings` since they entered the frame.
    #[inline(always)]
    pub(super) fn prove_all(
        &mut self,
        task: &Task<'_, N>,
        operands: &Operands<'_, N>,
        tolerance: f64,
        roundings: usize,
    ) -> Result<(f64, Deviations), Rejection> {
        match task.limits.is_none() {
            true => Ok((self.prove(operands, tolerance)?, Deviations::NONE)),
            false => self.prove_limits(task, operands, tolerance, roundings),
        }
    }

    #[inline(never)]
    fn prove_limits(
        &mut self,
        task: &Task<'_, N>,
        operands: &Operands<'_, N>,
        tolerance: f64,
        roundings: usize,
    ) -> Result<(f64, Deviations), Rejection> {
        let Operands { radius, .. } = *operands;
        let error = 1.01 * (roundings + 2) as f64 * UNIT_ROUNDOFF * radius;
        let own = Rounded::new(operands.points, operands.rational, error, radius);
        let outright = Rejection::outright(&operands.range);
        let difference = &mut Difference::default();
        // Derivatives are compared at equal parameters, and so the distance has to be.
        if task.limits.has_derivatives() && operands.matching.is_some() {
            return Err(outright);
        }
        let [velocity, acceleration] = derivatives::prove(task, operands, &own, difference)?;
        let [distance, angle] = match task.limits.has_angle() {
            false => [self.prove(operands, tolerance)?, f64::INFINITY],
            true => {
                let mut tangents = Tangents {
                    task,
                    operands,
                    velocity: &own.derivative().ok_or(outright)?,
                    difference,
                };
                match operands.matching.filter(|_| own.degree() > 1) {
                    Some(matching) => tangents.geometric(matching, tolerance)?,
                    None => [self.prove(operands, tolerance)?, tangents.parametric()?],
                }
            }
        };
        Ok((
            distance,
            Deviations {
                angle,
                velocity,
                acceleration,
            },
        ))
    }
}
