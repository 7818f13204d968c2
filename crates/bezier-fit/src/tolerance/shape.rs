//! The guard against loops, spikes and doubling back that stay within the tolerance.

use bernstein_core::internal::Point;
use bernstein_core::internal::restrict;

use super::basis::Basis;
use super::candidate::Candidate;

/// A loop, a cusp or a reversal adds at least π to a curve's total turning.
const EXTRA_TURNING: f64 = 1.0;

/// Control polygons of parts this short turn hardly more than the curve does.
const PARTS: usize = 16;

/// Whether the candidate turns no more than its source does, give or take a radian.
#[inline(always)]
pub(super) fn is_faithful<const N: usize>(candidate: &Candidate<N>, noise: f64) -> bool {
    let points = &candidate.points;
    let chord = points[points.len() - 1] - points[0];
    // A curve that keeps advancing along its chord can do none of these things.
    let advances = points
        .windows(2)
        .all(|leg| (leg[1] - leg[0]).dot(&chord) >= 0.0);
    advances
        || candidate.error <= noise
        || own_turning(candidate, noise) <= source_turning(candidate, noise) + EXTRA_TURNING
}

/// At least the true turning, since a curve turns no more than its control polygon.
fn own_turning<const N: usize>(candidate: &Candidate<N>, noise: f64) -> f64 {
    let mut polygon = Vec::new();
    if candidate.basis == Basis::Pair {
        polygon.clone_from(&candidate.points);
    } else {
        for part in 0..PARTS {
            let first = polygon.len();
            polygon.extend(&candidate.points);
            restrict(
                &mut polygon[first..],
                0.0..PARTS as f64,
                part as f64..(part + 1) as f64,
            );
        }
    }
    turning(polygon.windows(2).map(|leg| leg[1] - leg[0]), noise)
}

/// At most the true turning, since it goes by the samples.
fn source_turning<const N: usize>(candidate: &Candidate<N>, noise: f64) -> f64 {
    let [from, to] = &candidate.ends;
    let polygon = [&[from.position], &candidate.samples[..], &[to.position]].concat();
    let legs = polygon.windows(2).map(|leg| leg[1] - leg[0]);
    turning(
        [from.direction]
            .into_iter()
            .chain(legs)
            .chain([to.direction * -1.0]),
        noise,
    )
}

fn turning<const N: usize>(legs: impl Iterator<Item = Point<N>>, noise: f64) -> f64 {
    let directions: Vec<Point<N>> = legs
        .filter(|leg| leg.norm() > noise)
        .map(|leg| leg * (1.0 / leg.norm()))
        .collect();
    directions
        .windows(2)
        .map(|pair| pair[0].dot(&pair[1]).clamp(-1.0, 1.0).acos())
        .sum()
}
