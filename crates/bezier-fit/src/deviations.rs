//! What a result promises besides its distance.

use crate::Options;

/// Limits that are asked for, or bounds that are proven. Each is infinite where there is none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Deviations {
    /// Between the tangents, in degrees.
    pub(crate) angle: f64,
    /// Between the derivatives, in the curve's own units.
    pub(crate) velocity: f64,
    pub(crate) acceleration: f64,
}

impl Deviations {
    pub(crate) const NONE: Self = Self::all(f64::INFINITY);
    /// Those of a copy of the source.
    pub(crate) const ZERO: Self = Self::all(0.0);

    const fn all(value: f64) -> Self {
        Self {
            angle: value,
            velocity: value,
            acceleration: value,
        }
    }

    pub(crate) fn asked(options: &Options) -> Self {
        let (velocity, acceleration) = options.derivative_tolerance.unzip();
        Self {
            angle: options.max_angle.unwrap_or(f64::INFINITY),
            velocity: velocity.unwrap_or(f64::INFINITY),
            acceleration: acceleration.flatten().unwrap_or(f64::INFINITY),
        }
    }

    #[inline(always)]
    pub(crate) fn is_none(&self) -> bool {
        *self == Self::NONE
    }

    pub(crate) fn has_angle(&self) -> bool {
        self.angle.is_finite()
    }

    pub(crate) fn has_derivatives(&self) -> bool {
        self.derivatives().next().is_some()
    }

    /// Each that there is for a derivative, with its order.
    pub(crate) fn derivatives(&self) -> impl Iterator<Item = (usize, f64)> {
        let both = [(1, self.velocity), (2, self.acceleration)];
        both.into_iter().filter(|(_, value)| value.is_finite())
    }

    /// The same as the public interface has them.
    pub(crate) fn derivative_pair(&self) -> Option<(f64, Option<f64>)> {
        Some((finite(self.velocity)?, finite(self.acceleration)))
    }

    /// Combines each with its like.
    pub(crate) fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            angle: combine(self.angle, other.angle),
            velocity: combine(self.velocity, other.velocity),
            acceleration: combine(self.acceleration, other.acceleration),
        }
    }

    pub(crate) fn are_within(self, limits: Self) -> bool {
        self.zip(limits, f64::min) == self
    }

    /// Those that have a limit.
    pub(crate) fn only(self, limits: Self) -> Self {
        self.zip(limits, |bound, limit| match limit.is_finite() {
            true => bound,
            false => f64::INFINITY,
        })
    }
}

/// `None` for a limit or a bound that does not exist.
pub(crate) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}
