//! Which cubics in a row should share a spline, so that the fewest points are stored.

use bernstein_core::internal::normalizing_power;

use super::{Limits, for_masters};
use crate::QuadraticSpline;
use crate::source::{Controls, Masters, direction};

/// More in one spline save next to nothing.
const LONGEST: usize = 4;

/// The sine of 3°: whole units bend a smooth joint with short handles about so much.
const SMOOTH: f64 = 0.0524;

/// Two tangents are level or upright if their product along an axis is smaller.
const ON_AXIS: f64 = 1e-12;

/// Takes each cubic's own spline, and gives those for the best groups.
pub(crate) fn merge(
    cubics: &[Controls],
    alone: Vec<QuadraticSpline>,
    tolerance: f64,
    limits: Limits,
) -> Vec<QuadraticSpline> {
    // For each cubic: the fewest stored points up to its end, and the last group then, with its first cubic.
    let mut stored = vec![0];
    let mut groups = Vec::with_capacity(cubics.len());
    for (last, spline) in alone.into_iter().enumerate() {
        let mut best = stored[last] + spline.points().len() - 1;
        let mut group = (last, spline);
        for first in (0..last)
            .rev()
            .take(LONGEST - 1)
            .take_while(|&first| may_go(&cubics[first], &cubics[first + 1], tolerance))
        {
            let most = (best - stored[first]).saturating_sub(2).min(limits.most);
            let masters = Masters::new([(&cubics[first..=last], tolerance)].into_iter());
            if let Some(spline) = for_masters(
                &masters,
                most.saturating_sub(2).max(1),
                Limits { most, ..limits },
            )
            .and_then(|mut splines| splines.pop())
            {
                best = stored[first] + spline.points().len() - 1;
                group = (first, spline);
            }
        }
        stored.push(best);
        groups.push(group);
    }
    let mut splines = Vec::new();
    while let Some((first, spline)) = groups.pop() {
        groups.truncate(first);
        splines.push(spline);
    }
    splines.reverse();
    splines
}

/// Whether a joint is smooth, and no extremum in x or y: hinting and alignment need points there.
fn may_go(before: &Controls, after: &Controls, tolerance: f64) -> bool {
    let scale = normalizing_power(tolerance);
    let [back, forth] = [
        direction(before, true, scale),
        direction(after, false, scale),
    ];
    before[3] == after[0]
        && back.cross(forth).abs() <= SMOOTH
        && back
            .0
            .into_iter()
            .zip(forth.0)
            .all(|(back, forth)| back * forth < -ON_AXIS)
}
