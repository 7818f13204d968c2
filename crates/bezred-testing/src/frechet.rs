//! The Fréchet distance between two curves, by methods that share nothing with the product's proof.

use crate::{Exact, distance, exact};

/// Points of a curve at these ascending parameters, and as many between as keep the curve's middle
/// and quarter points within `flatness` of each edge, in order.
pub fn polyline(
    curve: impl Fn(f64) -> Vec<f64>,
    mut parameters: Vec<f64>,
    flatness: f64,
) -> Vec<Vec<f64>> {
    parameters.reverse();
    let mut from = parameters.pop().unwrap();
    let mut points = vec![curve(from)];
    while let Some(&to) = parameters.last() {
        let finer: Vec<Vec<f64>> = crate::spread(from..to, 4).map(&curve).collect();
        let middle = from.midpoint(to);
        if from < middle
            && middle < to
            && !polylines_are_within(&finer, &[curve(from), curve(to)], flatness)
        {
            parameters.push(middle);
        } else {
            points.push(curve(to));
            from = parameters.pop().unwrap();
        }
    }
    points
}

/// The part of the line from `a` to `b`, in shares, that is within `reach` of `point`.
fn free_interval(point: &[f64], a: &[f64], b: &[f64], reach: f64) -> Option<[f64; 2]> {
    let length = distance(a, b);
    if length == 0.0 {
        return (distance(point, a) <= reach).then_some([0.0, 1.0]);
    }
    let along = |i: usize| (point[i] - a[i]) * (b[i] - a[i]) / length;
    let foot = (0..a.len()).map(along).sum::<f64>() / length;
    let nearest: Vec<f64> = a.iter().zip(b).map(|(x, y)| x + foot * (y - x)).collect();
    let height = distance(point, &nearest);
    if height > reach {
        return None;
    }
    let half = ((reach - height) * (reach + height)).sqrt() / length;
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

/// Whether two polylines are within a Fréchet distance of `reach`: Alt and Godau's sweep of the
/// free-space diagram ("Computing the Fréchet distance between two polygonal curves", 1995).
pub fn polylines_are_within(p: &[Vec<f64>], q: &[Vec<f64>], reach: f64) -> bool {
    if distance(&p[0], &q[0]) > reach || distance(&p[p.len() - 1], &q[q.len() - 1]) > reach {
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
            let right = onwards(*left, bottom, || {
                free_interval(&edge[1], &q[j], &q[j + 1], reach)
            });
            bottom = onwards(bottom, *left, || {
                free_interval(&q[j + 1], &edge[0], &edge[1], reach)
            });
            *left = right;
        }
        top = bottom;
    }
    top.is_some() || lefts[q.len() - 2].is_some()
}

/// Whether the points, in order, can be matched with ascending parameters of a curve on [0, 1]
/// that are each within `reach`, in exact arithmetic. Any Fréchet bound implies this.
///
/// Parameters are proposed in `f64` through `rough`, and only `precise` accepts them.
pub fn is_visited_in_order(
    points: &[Vec<Exact>],
    rough: impl Fn(f64) -> Vec<f64>,
    precise: impl Fn(f64) -> Vec<Exact>,
    reach: f64,
) -> bool {
    const STEPS: usize = 512;
    let mut from = 0.0;
    points.iter().all(|point| {
        let target = crate::rounded(point);
        let apart = |s: f64| distance(&rough(s), &target);
        let is_within = |s: f64| crate::squared_distance(&precise(s), point) <= exact(reach).pow(2);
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
        let Some(mut inside) = nearest.find(|&s| apart(s) <= 2.0 * reach && is_within(s)) else {
            return false;
        };
        // The earliest match leaves the most room for the points that follow.
        let mut outside = start;
        for _ in 0..12 {
            let middle = outside.midpoint(inside);
            *(if apart(middle) < reach && is_within(middle) {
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
    use super::{is_visited_in_order, polylines_are_within};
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
    fn the_exact_check_sees_doubling_back() {
        let points = THERE_AND_BACK.map(|point| Vec::from(point.map(exact)));
        let is_within = |reach| {
            is_visited_in_order(
                &points,
                |s| vec![10.0 * s, 0.0],
                |s| vec![exact(10.0) * exact(s), exact(0.0)],
                reach,
            )
        };
        assert!(is_within(1.01) && !is_within(0.999));
    }
}
