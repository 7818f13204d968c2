//! Limits besides the distance: what they ask of a curve, and which ones work if they are not met.

use std::ops::Range;

use super::advice::{CHEAP, round_up};
use super::{Failure, Placement, Prepared};
use crate::deviations::Deviations;
use crate::options::LARGEST_ANGLE;
use crate::{Continuity, FitError, Options};

/// The factor that loosens a limit is squared after each failure, up to this.
const LARGEST_FACTOR: f64 = 1e100;

/// The options with C¹ joints, if those are their default. At a G¹ joint the velocity would jump.
pub(super) fn with_smooth_joints(options: &Options) -> Option<Options> {
    let is_default = options.derivative_tolerance.is_some()
        && options.degree >= 2
        && options.continuity.is_none()
        && options.tangent_scale.is_none();
    is_default.then(|| options.clone().with_continuity(Continuity::C(1)))
}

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
        if asked.is_none() || self.lacks_room(&failure) {
            return self.explain(failure, given);
        }
        if let Err(failure) = self.attempt(given) {
            return self.explain(failure, given);
        }
        let room = CHEAP + 4 * self.certifier.chain.len();
        let cause = match failure.is_full() {
            true => "the limit on the segments",
            false => "rounding, or the form and continuity,",
        };
        // The limits come back one by one, and the first that fails is named.
        let mut kept = Deviations::NONE;
        kept.angle = asked.angle;
        if !asked.has_derivatives() || asked.has_angle() && !self.meets(kept, given) {
            let with = |angle| Deviations { angle, ..kept };
            return FitError::AngleTooSmall {
                given: asked.angle,
                cause,
                advised: self.loosen_limit(asked.angle..LARGEST_ANGLE, with, given, room),
            };
        }
        kept.velocity = asked.velocity;
        let is_second = asked.acceleration.is_finite() && self.meets(kept, given);
        let with = |value| match is_second {
            true => Deviations {
                acceleration: value,
                ..kept
            },
            false => Deviations {
                velocity: value,
                ..kept
            },
        };
        let failed = if is_second {
            asked.acceleration
        } else {
            asked.velocity
        };
        FitError::DerivativeToleranceTooSmall {
            derivative: if is_second {
                "acceleration"
            } else {
                "velocity"
            },
            given: failed,
            cause,
            advised: self.loosen_limit(failed..f64::MAX, with, given, room),
        }
    }

    /// A limit that is met, and not far above one that is not. It is from the `range`, whose start has failed.
    fn loosen_limit(
        &mut self,
        range: Range<f64>,
        with: impl Fn(f64) -> Deviations,
        given: f64,
        room: usize,
    ) -> Option<f64> {
        // A try that is far too fine would take all the segments that are allowed.
        self.max_segments = self.max_segments.min(room);
        let mut failed = range.start;
        let mut factor = 4.0_f64;
        let mut met = loop {
            let looser = round_up(failed * factor).min(range.end);
            if looser <= failed {
                return None;
            } else if self.meets(with(looser), given) {
                break looser;
            }
            failed = looser;
            factor = (factor * factor).min(LARGEST_FACTOR);
        };
        while met > 1.3 * failed {
            let between = round_up(met.sqrt() * failed.sqrt());
            if between <= failed || between >= met {
                break;
            }
            match self.meets(with(between), given) {
                true => met = between,
                false => failed = between,
            }
        }
        Some(met)
    }

    fn meets(&mut self, limits: Deviations, given: f64) -> bool {
        self.task.limits = limits;
        self.attempt(given).is_ok()
    }
}
