use std::fmt;
use std::str::FromStr;

use bernstein_core::internal::normalizing_power;
use pulp::{Scalar, Simd};

use crate::QpError;

/// Lu and Wang's room around the δ that evens the speeds.
const EVEN_SPEED_ROOM: f64 = 0.1;

/// The values allowed for δ, the result's speed at a G¹ end as a multiple of the source's.
///
/// The default is at least 1e-4. It is written and parsed as `LO`, `LO:HI` or `even-speed`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Deserialize),
    serde(try_from = "String")
)]
pub struct TangentScale(Rule);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rule {
    Between(f64, f64),
    EvenSpeed,
}

impl TangentScale {
    pub(crate) const DEFAULT: Self = Self(Rule::Between(1e-4, f64::INFINITY));
    pub(crate) const UNCHANGED: Self = Self(Rule::Between(1.0, 1.0));

    /// `δ ≥ lower`.
    ///
    /// # Errors
    ///
    /// When `lower` is not finite and above 0.
    pub fn at_least(lower: f64) -> Result<Self, QpError> {
        Self::between(lower, f64::INFINITY)
    }

    /// `lower ≤ δ ≤ upper`.
    ///
    /// # Errors
    ///
    /// When `lower` is not finite and above 0, or `upper` is below it.
    pub fn between(lower: f64, upper: f64) -> Result<Self, QpError> {
        if lower > 0.0 && lower.is_finite() && upper >= lower {
            Ok(Self(Rule::Between(lower, upper)))
        } else {
            Err(QpError::BadScale { lower, upper })
        }
    }

    /// `δ = value`; 1 gives a C¹ end.
    ///
    /// # Errors
    ///
    /// When `value` is not finite and above 0.
    pub fn exactly(value: f64) -> Result<Self, QpError> {
        Self::between(value, value)
    }

    /// The result's speed at the end is within 10% of the mean of the source's two end speeds,
    /// which brings it near arc-length speed.
    pub const fn even_speed() -> Self {
        Self(Rule::EvenSpeed)
    }

    /// The lower and upper bound of δ at an end where the source has this `speed`, and `other_speed`
    /// at its other end.
    #[inline(always)]
    pub fn bounds(self, speed: f64, other_speed: f64) -> (f64, f64) {
        match self.0 {
            Rule::Between(lower, upper) => (lower, upper),
            Rule::EvenSpeed => self.bounds_by_speed(speed, other_speed),
        }
    }

    /// Inlined, its division and root would be computed for every rule, at 5% of a fit's time.
    #[inline(never)]
    fn bounds_by_speed(self, speed: f64, other_speed: f64) -> (f64, f64) {
        let unit = normalizing_power(speed.max(other_speed));
        let [own, other] = [speed, other_speed].map(|speed| (speed * unit) * (speed * unit));
        self.bounds_at(Scalar, own, other).into()
    }

    /// The lower and upper bound at an end, from the squares of its speed and the other end's.
    #[inline(always)]
    pub(crate) fn bounds_at<S: Simd>(self, simd: S, own: S::f64s, other: S::f64s) -> [S::f64s; 2] {
        match self.0 {
            Rule::Between(lower, upper) => [simd.splat_f64s(lower), simd.splat_f64s(upper)],
            Rule::EvenSpeed => {
                let one = simd.splat_f64s(1.0);
                let ratio = simd.sqrt_f64s(simd.div_f64s(other, own));
                let is_finite = simd.less_than_f64s(ratio, simd.splat_f64s(f64::INFINITY));
                let twice = simd.add_f64s(one, simd.select_f64s(is_finite, ratio, one));
                [
                    simd.mul_f64s(twice, simd.splat_f64s(0.5 * (1.0 - EVEN_SPEED_ROOM))),
                    simd.mul_f64s(twice, simd.splat_f64s(0.5 * (1.0 + EVEN_SPEED_ROOM))),
                ]
            }
        }
    }
}

impl Default for TangentScale {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl fmt::Display for TangentScale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Rule::Between(lower, f64::INFINITY) => write!(f, "{lower:?}"),
            Rule::Between(lower, upper) => write!(f, "{lower:?}:{upper:?}"),
            Rule::EvenSpeed => f.write_str("even-speed"),
        }
    }
}

impl FromStr for TangentScale {
    type Err = QpError;

    fn from_str(text: &str) -> Result<Self, QpError> {
        let number = |part: &str| {
            part.parse().map_err(|_| QpError::UnknownScale {
                text: text.to_owned(),
            })
        };
        match text.split_once(':') {
            None if text == "even-speed" => Ok(Self::even_speed()),
            None => Self::at_least(number(text)?),
            Some((lower, upper)) => Self::between(number(lower)?, number(upper)?),
        }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<String> for TangentScale {
    type Error = QpError;

    fn try_from(text: String) -> Result<Self, QpError> {
        text.parse()
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for TangentScale {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
