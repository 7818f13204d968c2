//! The point of a curve that is nearest to a target.

use std::ops::Range;

use super::{Jet, Point};

/// The square of a distance that is all rounding on a curve of about unit size.
const ROUNDING_SQUARE: f64 = 1e-30;
/// A step with this share of the squared distance changes that only in its last two digits.
const SETTLED: f64 = 1e-14;

/// Where a [`project`]ion stands.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    /// The best parameter that was evaluated.
    pub at: f64,
    /// The squared distance there.
    pub square: f64,
    /// The squared speed there.
    pub speed_square: f64,
    /// Where one more step would lead.
    pub next: f64,
    /// An estimate, to first order, of the squared distance at `next`.
    pub next_square: f64,
}

/// Walks downhill from `start` to a nearest point within `allowed`, until `is_settled`.
///
/// Each step is Gauss–Newton's, (target − P)·P′ / |P′|², held to `longest_step`. One that leads
/// uphill is halved.
#[inline(always)]
pub fn project<const N: usize>(
    curve: impl Fn(f64) -> Jet<N>,
    target: &Point<N>,
    start: f64,
    allowed: Range<f64>,
    longest_step: f64,
    is_settled: impl Fn(&Projection) -> bool,
) -> Projection {
    let within = |at: f64| at.max(allowed.start).min(allowed.end);
    let mut at = within(start);
    let mut best = Projection {
        at,
        square: f64::INFINITY,
        speed_square: 0.0,
        next: at,
        next_square: f64::INFINITY,
    };
    for _ in 0..16 {
        let Jet { position, slope } = curve(at);
        let offset = *target - position;
        let square = offset.dot(&offset);
        if square >= best.square {
            at = at.midpoint(best.at);
            best.next = best.at;
            best.next_square = best.square;
            continue;
        }
        let speed_square = slope.dot(&slope);
        let step = if speed_square > 0.0 {
            offset.dot(&slope) / speed_square
        } else {
            // Where the curve stands still, any small step shows the way.
            (2e-3 * longest_step).copysign(allowed.start.midpoint(allowed.end) - at)
        };
        let next = within(at + step.max(-longest_step).min(longest_step));
        let rest = offset - slope * (next - at);
        best = Projection {
            at,
            square,
            speed_square,
            next,
            next_square: rest.dot(&rest),
        };
        if speed_square > 0.0 && is_settled(&best) {
            break;
        }
        at = next;
    }
    best
}

impl Projection {
    /// Whether one more step would change nothing that `f64` can show, on a curve of about unit size.
    #[inline(always)]
    pub fn is_exact(&self) -> bool {
        let step = self.next - self.at;
        step * step * self.speed_square <= SETTLED * self.square + ROUNDING_SQUARE
    }
}
