//! Between a tolerance as the user gives it and what is left of it in the source's frame.

use bernstein_core::internal::{ArcLimits, Written};

use crate::source::Source;
use crate::{FitError, Options};

/// Covers the rounding in a scale or a depth, and in applying them to the bound again.
const MARGIN: f64 = 1e-12;

/// Does the same for lengths so small that a share of them underflows: eight of the least numbers.
const LEAST_MARGIN: f64 = f64::from_bits(8);

/// How a curve stands in a drawing that a tolerance is meant for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// How much the drawing enlarges the curve.
    pub scale: f64,
    /// How far the curve was moved to lay it flat. That is square to any error in its plane.
    pub depth: f64,
    /// How far it was moved in any direction, or the result will be.
    pub shift: f64,
    /// The arcs that the drawing's receiver takes, in the curve's own units.
    pub arc_limits: ArcLimits,
    /// How a file that is edited holds the curve.
    pub written: Written,
    /// How many segments there is memory for.
    pub room: usize,
}

impl Placement {
    /// The curve is as it is drawn.
    pub const NONE: Self = Self {
        scale: 1.0,
        depth: 0.0,
        shift: 0.0,
        arc_limits: ArcLimits::NONE,
        written: Written::NEW,
        room: usize::MAX,
    };

    /// Whether the tolerance and the bound are the fit's own.
    pub(crate) fn is_unmoved(&self) -> bool {
        self.scale == 1.0 && self.depth == 0.0 && self.shift == 0.0
    }

    /// A bound on the distance from the curve before it was moved.
    pub(crate) fn widen(self, mut bound: f64) -> f64 {
        if self.depth > 0.0 {
            bound = bound.hypot(self.depth).next_up();
        }
        if self.shift > 0.0 {
            bound = (bound + self.shift).next_up();
        }
        bound
    }
}

/// Converts tolerances for one curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    /// The curve's own units in one of the tolerance's.
    factor: f64,
    depth: f64,
    shift: f64,
    frame_scale: f64,
}

impl Units {
    pub(super) fn new<const N: usize>(
        source: &Source<N>,
        options: &Options,
        placement: Placement,
    ) -> Self {
        let frame_scale = source.frame.scale();
        let factor = match placement.scale {
            _ if options.relative_tolerance.is_some() => source.size() / frame_scale,
            1.0 => 1.0,
            scale => (1.0 - MARGIN) / scale,
        };
        Self {
            factor,
            depth: placement.depth,
            shift: placement.shift,
            frame_scale,
        }
    }

    /// In the curve's own units.
    pub(super) fn to_local(self, given: f64) -> f64 {
        (given * self.factor).min(f64::MAX)
    }

    /// Fails unless the moves leave some of the tolerance.
    pub(super) fn check(self, given: f64) -> Result<(), FitError> {
        let room = (1.0 - 1e-6) * self.to_local(given) - LEAST_MARGIN;
        if self.depth > 0.0 && self.depth >= room {
            Err(FitError::NotFlat)
        } else if self.shift > 0.0 && self.depth + self.shift >= room {
            Err(FitError::MovedTooFar)
        } else {
            Ok(())
        }
    }

    /// What the moves leave, in the frame's units.
    pub(super) fn to_frame(self, given: f64) -> f64 {
        let mut local = self.to_local(given);
        if self.shift > 0.0 || self.depth > 0.0 {
            local -= LEAST_MARGIN;
        }
        if self.shift > 0.0 {
            local = local * (1.0 - MARGIN) - self.shift;
        }
        if self.depth == 0.0 {
            return local * self.frame_scale;
        }
        let share = self.depth / local;
        local * ((1.0 - share) * (1.0 + share) - MARGIN).sqrt() * self.frame_scale
    }

    /// The inverse of [`to_frame`](Self::to_frame), but for rounding.
    pub(super) fn to_given(self, in_frame: f64) -> f64 {
        ((in_frame / self.frame_scale).hypot(self.depth) + self.shift) / self.factor
    }
}
