use crate::DistanceError;
use crate::internal::Frame;

/// Proven bounds on a distance, rounding included, and where on the two curves it is reached.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bracket {
    lower: f64,
    upper: f64,
    parameters: [f64; 2],
}

impl Bracket {
    /// The distance is at least this.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The distance is at most this.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// A parameter on each curve, of a pair of points whose distance lies in the bracket.
    /// Where a curve has a gap at that parameter, the point may be the one before the gap.
    pub fn parameters(&self) -> [f64; 2] {
        self.parameters
    }
}

/// How narrow a [`Bracket`] has to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    size: f64,
    relative: bool,
}

impl Gap {
    /// `upper <= lower * (1 + share)`. A distance too near 0 for that is bracketed to rounding
    /// level instead, which is about 1e-12 of the curves' extent.
    pub const fn relative(share: f64) -> Self {
        Self {
            size: share,
            relative: true,
        }
    }

    /// `upper <= lower + width`, in coordinate units.
    pub const fn absolute(width: f64) -> Self {
        Self {
            size: width,
            relative: false,
        }
    }

    /// The gap for distances in `frame` that are computed to within `rounding`.
    pub(crate) fn goal(self, frame: &Frame, rounding: f64) -> Result<Goal, DistanceError> {
        if !(self.size > 0.0 && self.size.is_finite()) {
            return Err(DistanceError::BadGap { gap: self.size });
        }
        let (share, width) = if self.relative {
            (self.size, 0.0)
        } else {
            (0.0, self.size * frame.scale())
        };
        Ok(Goal {
            gap: self,
            share,
            width,
            rounding,
        })
    }
}

/// A [`Gap`] in the units of a frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    gap: Gap,
    share: f64,
    width: f64,
    rounding: f64,
}

impl Goal {
    /// How far a computed upper bound may lie above the computed distance `reached`.
    #[inline(always)]
    pub(crate) fn slack(&self, reached: f64) -> f64 {
        let allowed = self.width + self.share * (reached - self.rounding);
        (0.99 * allowed - 2.0 * self.rounding).max(self.rounding)
    }

    /// Widens computed bounds by the rounding, and checks the result against the gap.
    pub(crate) fn bracket(
        &self,
        frame: &Frame,
        [lower, upper]: [f64; 2],
        parameters: [f64; 2],
    ) -> Result<Bracket, DistanceError> {
        let best = Bracket {
            lower: frame.length_at_most((lower - self.rounding).max(0.0)),
            upper: frame.length_at_least(upper + self.rounding),
            parameters,
        };
        let reached = if self.gap.relative {
            best.upper <= best.lower * (1.0 + self.gap.size) || upper <= lower + 2.0 * self.rounding
        } else {
            best.upper - best.lower <= self.gap.size
        };
        if reached {
            Ok(best)
        } else {
            Err(DistanceError::GapNotReached { best })
        }
    }
}
