//! The guard against loops, spikes and doubling back that stay within the tolerance.

use bernstein_core::internal::Point;

/// A loop, a cusp or a reversal adds at least π to a curve's total turning.
const EXTRA_TURNING: f64 = 1.0;

/// Whether one sequence of directions turns no more than another, give or take a radian. Vectors no
/// longer than `noise` have no direction.
#[cold]
pub(super) fn turns_no_more<const N: usize>(
    own: impl Iterator<Item = Point<N>>,
    source: impl Iterator<Item = Point<N>>,
    noise: f64,
) -> bool {
    turning(own, noise) <= turning(source, noise) + EXTRA_TURNING
}

fn turning<const N: usize>(legs: impl Iterator<Item = Point<N>>, noise: f64) -> f64 {
    let directions: Vec<Point<N>> = legs
        .filter(|leg| leg.norm() > noise)
        .map(Point::unit)
        .collect();
    directions
        .windows(2)
        .map(|pair| pair[0].dot(&pair[1]).clamp(-1.0, 1.0).acos())
        .sum()
}
