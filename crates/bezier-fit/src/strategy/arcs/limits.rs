//! Which arcs are fit for a machine.

use bernstein_core::internal::ArcLimits;

use crate::task::Task;

/// The largest radius, as a multiple of the curve's own: half the diagonal of its control points' box.
const LARGEST_RADIUS: f64 = 1e4;

/// Controllers take a sweep of 5e-7 for a full circle. This is eight times that, and as a line such
/// an arc changes its tangents by only 2e-6.
const LEAST_BULGE: f64 = 1e-6;

/// The shortest chord: a share of the tolerance, or of the curve's radius if that is less.
const OF_TOLERANCE: f64 = 0.125;
const OF_RADIUS: f64 = 1e-3;

/// And so many times as far as rounding to decimals can move a point.
const OF_ROUNDING: f64 = 8.0;

/// A half circle but for rounding is a half circle.
const NEARLY_HALF: f64 = 1.0 - 1e-13;

/// Lengths are in the frame's units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) least_chord: f64,
    least_curvature: f64,
    least_radius: f64,
}

impl Limits {
    pub(super) fn of<const N: usize>(task: &Task<'_, N>) -> Self {
        let radius = task.source.frame.radius();
        let rounding = task.decimal_error + 1e3 * task.source.frame.resolution();
        Self {
            least_chord: (OF_TOLERANCE * task.tolerance)
                .min(OF_RADIUS * radius)
                .max(OF_ROUNDING * rounding),
            least_curvature: 1.0 / (LARGEST_RADIUS * radius),
            least_radius: 0.0,
        }
    }

    /// These, and a receiver's too.
    pub(super) fn and(self, receiver: ArcLimits) -> Self {
        Self {
            least_chord: self.least_chord.max(receiver.least_chord),
            least_curvature: self.least_curvature.max(1.0 / receiver.largest_radius),
            least_radius: receiver.least_radius,
        }
    }

    pub(super) fn largest_radius(&self) -> f64 {
        1.0 / self.least_curvature
    }

    /// That of the flattest arc over a chord this long; infinite if it can only be a line.
    #[inline(always)]
    pub(super) fn least_bulge(&self, chord: f64) -> f64 {
        // The least b with b / (1 + b²) = x is just below this.
        let x = 0.2501 * chord * self.least_curvature;
        let least = (x + 1.1 * x * x * x).max(LEAST_BULGE);
        let is_possible = self.least_radius == 0.0 || least <= self.largest_bulge(chord);
        match chord >= self.least_chord && is_possible {
            true => least,
            false => f64::INFINITY,
        }
    }

    /// That of the roundest arc over a chord this long.
    #[inline(always)]
    pub(super) fn largest_bulge(&self, chord: f64) -> f64 {
        if chord >= 2.0 * self.least_radius {
            return 1.0;
        }
        let sine = 0.5 * chord / self.least_radius;
        sine / (1.0 + (1.0 - sine * sine).sqrt())
    }

    /// The bulge that may be delivered for this one without a kink, if there is any.
    #[inline(always)]
    pub(super) fn admit(&self, bulge: f64, chord: f64) -> Option<f64> {
        match bulge.abs() {
            size if size < LEAST_BULGE => Some(0.0),
            size if size >= self.least_bulge(chord)
                && size <= self.largest_bulge(chord) + LEAST_BULGE =>
            {
                Some(half_circle_at_most(bulge))
            }
            _ => None,
        }
    }
}

#[inline(always)]
pub(super) fn half_circle_at_most(bulge: f64) -> f64 {
    if bulge.abs() > NEARLY_HALF {
        bulge.signum()
    } else {
        bulge
    }
}
