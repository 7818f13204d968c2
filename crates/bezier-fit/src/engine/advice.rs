//! Says what went wrong, and finds a tolerance that works by trying it.

use super::{Failure, Prepared};
use crate::strategy::Stop;
use crate::{FitError, Metric};

/// Advice is narrowed down only while a fit has no more segments than this.
pub(super) const CHEAP: usize = 1000;

impl Failure {
    pub(super) fn is_full(&self) -> bool {
        matches!(
            self,
            Self::TooManyJoints | Self::Stopped(Stop::OutOfSegments(_))
        )
    }
}

impl<const N: usize> Prepared<'_, N> {
    /// Whether it is memory, and not the options, that allowed no more segments.
    pub(super) fn lacks_room(&self, failure: &Failure) -> bool {
        let spans = self.task.source.list().len();
        failure.is_full() && self.max_segments < self.task.options.segment_limit(spans)
    }

    pub(super) fn explain(&mut self, failure: Failure, given: f64) -> FitError {
        let limit = self.max_segments;
        if self.lacks_room(&failure) {
            return FitError::NoRoom { limit };
        }
        let advised = match self.loosen(failure.clone(), given) {
            Ok(advised) => advised,
            Err(Failure::Curve(error)) => return error.into(),
            Err(Failure::Stopped(Stop::Stuck(t))) => return FitError::Infeasible { t },
            Err(Failure::TooManyJoints | Failure::Stopped(Stop::OutOfSegments(_))) => {
                return FitError::TooManyJoints { limit };
            }
            Err(Failure::BelowRounding) => return FitError::NeedsAbsoluteTolerance,
        };
        let reachable = self.units.to_local(advised);
        let cause = match failure {
            Failure::Stopped(Stop::Stuck(_)) => "the spacing of f64 parameters",
            Failure::BelowRounding => self.task.main_rounding(),
            _ => {
                return FitError::TooManySegments {
                    limit,
                    reachable,
                    advised,
                };
            }
        };
        FitError::ToleranceTooSmall {
            tolerance: self.units.to_local(given),
            cause,
            reachable,
            given,
            advised,
        }
    }

    /// Loosens the tolerance until it is met, or else returns the last failure.
    fn loosen(&mut self, mut failure: Failure, mut failed: f64) -> Result<f64, Failure> {
        let least = self
            .units
            .to_given(self.task.least_tolerance(Metric::Parametric));
        let domain = self.task.source.pieces.domain();
        let mut least_factor: f64 = 1.5;
        let mut met = loop {
            let looser = round_up(match failure {
                Failure::BelowRounding => least.max(1.2 * failed),
                Failure::Stopped(_) if self.task.tolerance > 1e6 => return Err(failure),
                Failure::Stopped(Stop::Stuck(_)) => failed * least_factor.max(12.0),
                // The error grows as a power of the length, and the segments reached only as far as t.
                Failure::Stopped(Stop::OutOfSegments(t)) => {
                    let shortfall = (domain.end - domain.start) / (t - domain.start);
                    failed
                        * least_factor.max(
                            1.2 * shortfall
                                .powi(self.task.options.degree.min(3) as i32 + 1)
                                .min(1e4),
                        )
                }
                Failure::TooManyJoints | Failure::Curve(_) => return Err(failure),
            })
            .max(failed.next_up());
            if !looser.is_finite() {
                return Err(failure);
            }
            match self.attempt(looser) {
                Ok(_) if looser <= round_up(least) => return Ok(looser),
                Ok(_) => break looser,
                Err(again) => failure = again,
            }
            failed = looser;
            least_factor = (least_factor * least_factor).min(1e8);
        };
        while self.certifier.chain.len() <= CHEAP && met > 1.3 * failed {
            let between = round_up(met.sqrt() * failed.sqrt());
            if between <= failed || between >= met {
                break;
            }
            *(if self.attempt(between).is_ok() {
                &mut met
            } else {
                &mut failed
            }) = between;
        }
        Ok(met)
    }
}

/// The next number up with two significant digits, which is easy to type.
pub(super) fn round_up(value: f64) -> f64 {
    format!("{:.1e}", value * 1.051).parse().unwrap_or(value)
}
