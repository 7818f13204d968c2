//! The Fréchet distance between two curves, by methods that share nothing with the product's proof.

use crate::{Exact, distance, exact};

/// How far an [`outline`] strays from its curve, as a share of the bound.
const FLATNESS: f64 = 0.002;

/// Points of a curve at these ascending parameters, and as many between as [`outlines_are_within`] needs for
/// this `bound`.
pub fn outline(curve: impl Fn(f64) -> Vec<f64>, parameters: &[f64], bound: f64) -> Vec<Vec<f64>> {
    let flatness = FLATNESS * bound;
    let sample = |t: f64| (t, curve(t));
    let mut points = vec![curve(parameters[0])];
    for &[mut from, end] in parameters.array_windows() {
        // The middle and the end of each part that is still to come.
        let mut pending = vec![[sample(from.midpoint(end)), sample(end)]];
        while let Some([(middle, centre), (to, last)]) = pending.pop() {
            let [early, late] = [from.midpoint(middle), middle.midpoint(to)].map(sample);
            let five = [&points[points.len() - 1], &early.1, &centre, &late.1, &last];
            if from < middle && middle < to && !is_flat(five, flatness) {
                pending.extend([[late, (to, last)], [early, (middle, centre)]]);
            } else {
                points.push(last);
                from = to;
            }
        }
    }
    points
}

/// Whether a part of a curve with these ends and quarters keeps to its chord.
fn is_flat(points: [&Vec<f64>; 5], flatness: f64) -> bool {
    let steps = [0, 1, 2, 3].map(|index| distance(points[index], points[index + 1]));
    // A curve that slows down may turn back unseen between two samples.
    let is_steady = steps.iter().all(|a| steps.iter().all(|b| *a <= 2.0 * b));
    steps.iter().sum::<f64>() <= flatness
        || is_steady && polylines_are_within(&points, &[points[0], points[4]], flatness)
}

/// Whether the curves that have these [`outline`]s are within a Fréchet distance of `bound`. The answer is
/// yes if they are, and no if they are 1% farther apart.
pub fn outlines_are_within(p: &[Vec<f64>], q: &[Vec<f64>], bound: f64) -> bool {
    polylines_are_within(p, q, (1.01 - 2.0 * FLATNESS) * bound)
}

/// The part of the line from `a` to `b`, in shares, that is within `bound` of `point`.
fn free_interval(point: &[f64], a: &[f64], b: &[f64], bound: f64) -> Option<[f64; 2]> {
    let length = distance(a, b);
    if length == 0.0 {
        return (distance(point, a) <= bound).then_some([0.0, 1.0]);
    }
    let along = |i: usize| (point[i] - a[i]) * (b[i] - a[i]) / length;
    let foot = (0..a.len()).map(along).sum::<f64>() / length;
    let across = |i: usize| point[i] - (a[i] + foot * (b[i] - a[i]));
    let height = (0..a.len()).map(across).fold(0.0, f64::hypot);
    if height > bound {
        return None;
    }
    let half = ((bound - height) * (bound + height)).sqrt() / length;
    let interval = [(foot - half).max(0.0), (foot + half).min(1.0)];
    (interval[0] <= interval[1]).then_some(interval)
}

/// The lowest reachable share of a cell's far side, given those of the side facing it and the one
/// next to it.
fn onwards(
    facing: Option<f64>,
    adjacent: Option<f64>,
    free: impl FnOnce() -> Option<[f64; 2]>,
) -> Option<f64> {
    let least = adjacent.map(|_| 0.0).or(facing)?;
    let [low, high] = free()?;
    (least <= high).then_some(least.max(low))
}

/// Whether two polylines are within a Fréchet distance of `bound`: Alt and Godau's sweep of the
/// free-space diagram ("Computing the Fréchet distance between two polygonal curves", 1995).
fn polylines_are_within<P: AsRef<[f64]>>(p: &[P], q: &[P], bound: f64) -> bool {
    let apart = |a: &P, b: &P| distance(a.as_ref(), b.as_ref()) > bound;
    let free =
        |point: &P, a: &P, b: &P| free_interval(point.as_ref(), a.as_ref(), b.as_ref(), bound);
    if apart(&p[0], &q[0]) || apart(&p[p.len() - 1], &q[q.len() - 1]) {
        return false;
    }
    // For each edge of q, the lowest share that can be reached at the present vertex of p.
    let mut lefts = vec![None; q.len() - 1];
    lefts[0] = Some(0.0);
    let mut top = None;
    // Cells before this one cannot be reached any more, nor can those from `open` on but from below.
    let mut first = 0;
    let mut open = 1;
    for edge in p.windows(2) {
        let mut bottom = None;
        first += lefts[first..]
            .iter()
            .take_while(|left| left.is_none())
            .count();
        for (j, left) in lefts.iter_mut().enumerate().skip(first) {
            if j >= open && bottom.is_none() {
                break;
            }
            open = open.max(j + 1);
            let right = onwards(*left, bottom, || free(&edge[1], &q[j], &q[j + 1]));
            bottom = onwards(bottom, *left, || free(&q[j + 1], &edge[0], &edge[1]));
            *left = right;
        }
        top = bottom;
    }
    top.is_some() || lefts[q.len() - 2].is_some()
}

/// Whether the points, in order, can be matched with ascending parameters of a curve on [0, 1]
/// that are each within `bound`, in exact arithmetic. Any Fréchet bound implies this.
///
/// Parameters are proposed in `f64` through `rough`, and only `precise` accepts them.
pub fn is_visited_in_order(
    points: &[Vec<Exact>],
    rough: impl Fn(f64) -> Vec<f64>,
    precise: impl Fn(f64) -> Vec<Exact>,
    bound: f64,
) -> bool {
    const STEPS: usize = 512;
    let mut from = 0.0;
    points.iter().all(|point| {
        let target = crate::rounded(point);
        let apart = |s: f64| distance(&rough(s), &target);
        let is_within = |s: f64| crate::squared_distance(&precise(s), point) <= exact(bound).pow(2);
        if is_within(from) {
            return true;
        }
        let start = from;
        let at = |step: usize| start + (1.0 - start) * step.min(STEPS) as f64 / STEPS as f64;
        let is_dip = |&step: &usize| {
            apart(at(step)) <= apart(at(step.saturating_sub(1))).min(apart(at(step + 1)))
        };
        let dips = (0..=STEPS).filter(is_dip);
        let mut nearest = dips.map(|step| least(apart, at(step.saturating_sub(1)), at(step + 1)));
        let Some(mut inside) = nearest.find(|&s| apart(s) <= 2.0 * bound && is_within(s)) else {
            return false;
        };
        // The earliest match leaves the most room for the points that follow.
        let mut outside = start;
        for _ in 0..12 {
            let middle = outside.midpoint(inside);
            *(if apart(middle) < bound && is_within(middle) {
                &mut inside
            } else {
                &mut outside
            }) = middle;
        }
        from = inside;
        true
    })
}

/// Where a function with one dip between `low` and `high` is least, by ternary search.
pub fn least(value: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    for _ in 0..90 {
        let third = (high - low) / 3.0;
        if value(low + third) < value(high - third) {
            high -= third;
        } else {
            low += third;
        }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::{is_visited_in_order, outline, outlines_are_within, polylines_are_within};
    use crate::exact;

    /// Going back by 2 costs 1 against a line, though every point lies on it.
    const THERE_AND_BACK: [[f64; 2]; 4] = [[0.0, 0.0], [6.0, 0.0], [4.0, 0.0], [10.0, 0.0]];

    #[test]
    fn the_sweep_sees_doubling_back_and_offsets() {
        let line = [vec![0.0, 0.0], vec![10.0, 0.0]];
        let peak = [vec![0.0, 0.0], vec![3.0, 1.0], vec![10.0, 0.0]];
        for other in [&THERE_AND_BACK.map(Vec::from)[..], &peak] {
            assert!(
                polylines_are_within(&line, other, 1.001)
                    && polylines_are_within(other, &line, 1.001)
            );
            assert!(
                !polylines_are_within(&line, other, 0.999)
                    && !polylines_are_within(other, &line, 0.999)
            );
        }
    }

    #[test]
    fn curves_are_refused_from_one_percent_beyond_the_bound() {
        type Curve = fn(f64) -> Vec<f64>;
        let circle: Curve = |t| vec![(3.0 * t).cos(), (3.0 * t).sin()];
        let wider: Curve = |t| vec![1.001 * (3.0 * t * t).cos(), 1.001 * (3.0 * t * t).sin()];
        let line: Curve = |t| vec![t, 0.0];
        // It peaks at a third, where no sample falls.
        let hump: Curve = |t| vec![t, 6.75e-3 * t * (1.0 - t).powi(2)];
        // It turns back at 0.95, beyond the last of the first samples, after going 1/360 too far.
        let overshoot: Curve = |t| vec![t * (1.9 - t) / 0.9, 0.0];
        for (a, b, distance) in [
            (circle, wider, 1e-3),
            (line, hump, 1e-3),
            (line, overshoot, 1.0 / 360.0),
        ] {
            let is_within = |bound: f64| {
                let [a, b] = [a, b].map(|curve| outline(curve, &[0.0, 1.0], bound));
                outlines_are_within(&a, &b, bound)
            };
            assert!(
                is_within(distance) && !is_within(distance / 1.0101),
                "{distance}"
            );
        }
    }

    #[test]
    fn the_exact_check_sees_doubling_back() {
        let points = THERE_AND_BACK.map(|point| Vec::from(point.map(exact)));
        let is_within = |bound| {
            is_visited_in_order(
                &points,
                |s| vec![10.0 * s, 0.0],
                |s| vec![exact(10.0) * exact(s), exact(0.0)],
                bound,
            )
        };
        assert!(is_within(1.01) && !is_within(0.999));
    }
}
