//! Limits besides the distance: what they ask of a curve, and which ones work if they are not met.

use super::advice::{CHEAP, round_up};
use super::{Failure, Placement, Prepared};
use crate::FitError;
use crate::deviations::Deviations;
use crate::options::LARGEST_ANGLE;
use crate::strategy::Stop;

/// The factor that loosens a limit is squared after each failure, so this many reach any that matters.
const MOST_TRIES: usize = 10;

/// Fails if the limits have no meaning for a curve, or would not hold for it as it was given.
pub(super) fn check(
    limits: Deviations,
    dimension: usize,
    placement: &Placement,
) -> Result<(), FitError> {
    if limits.has_angle() && dimension == 1 {
        Err(FitError::AngleInOneDimension)
    } else if !limits.is_none() && (placement.depth > 0.0 || placement.shift > 0.0) {
        Err(FitError::Moved)
    } else {
        Ok(())
    }
}

impl<const N: usize> Prepared<'_, N> {
    /// Names limits that work. If the tolerance fails even without any, it is that which is explained.
    pub(super) fn explain_limits(&mut self, failure: Failure, given: f64) -> FitError {
        let asked = std::mem::replace(&mut self.task.limits, Deviations::NONE);
        let is_full = matches!(
            failure,
            Failure::TooManyJoints | Failure::Stopped(Stop::OutOfSegments(_))
        );
        let limit = self.max_segments;
        let spans = self.task.source.list().len();
        if asked.is_none() || is_full && limit < self.task.options.segment_limit(spans) {
            return self.explain(failure, given);
        }
        if let Err(failure) = self.attempt(given) {
            return self.explain(failure, given);
        }
        let cause = match is_full {
            true => "the limit on the segments",
            false => "rounding, or the form and continuity,",
        };
        FitError::AngleTooSmall {
            given: asked.angle,
            cause,
            advised: self.loosen_limits(asked, given).map(|met| met.angle),
        }
    }

    /// Limits that are met, and not far above some that are not.
    fn loosen_limits(&mut self, asked: Deviations, given: f64) -> Option<Deviations> {
        let rounded = |value: f64| {
            if value.is_finite() {
                round_up(value)
            } else {
                value
            }
        };
        let capped = |mut limits: Deviations| {
            limits.angle = limits.angle.min(LARGEST_ANGLE);
            limits.only(asked)
        };
        let mut failed = asked;
        let mut factor = 4.0_f64;
        let mut met = None;
        for _ in 0..MOST_TRIES {
            let looser = capped(failed.zip(failed, |limit, _| rounded(limit * factor)));
            if looser == failed {
                break;
            }
            if self.meets(looser, given) {
                met = Some(looser);
                break;
            }
            failed = looser;
            factor *= factor;
        }
        let mut met = met?;
        while self.certifier.chain.len() <= CHEAP
            && !met.are_within(failed.zip(failed, |limit, _| 1.3 * limit))
        {
            let between = met.zip(failed, |met, failed| {
                rounded(met.sqrt() * failed.sqrt()).min(met)
            });
            if between == met || between == failed {
                break;
            }
            *(if self.meets(between, given) {
                &mut met
            } else {
                &mut failed
            }) = between;
        }
        Some(met)
    }

    fn meets(&mut self, limits: Deviations, given: f64) -> bool {
        self.task.limits = limits;
        self.attempt(given).is_ok()
    }
}
