//! Curves that a cutter would cut twice.

use std::cmp::Reverse;

use bernstein_core::Segment;
use bernstein_core::internal::{Bounds, Nearest, distance, in_space};
use bezier_metrics::internal::best_bracket;
use bezier_metrics::{Gap, hausdorff_distance};
use rayon::prelude::*;

use super::member::{Member, SLIGHT};
use super::tree::{Tree, Visit};

/// A curve is left in peace once it has been taken for a duplicate this often, which keeps the time near linear.
const MOST_MISSES: u8 = 16;
/// Comparing shapes takes more than linear time in the segments.
const MOST_SEGMENTS_OF_A_SHAPE: usize = 256;

/// Six numbers that do not depend on a curve's direction, and that move no farther than it does.
type Key = [f64; 6];

/// Drops each member that repeats another or a part of it, and returns how many there were.
pub(super) fn drop_from(members: &mut Vec<Member>) -> usize {
    let before = members.len();
    let first_segments = members
        .iter()
        .map(|member| member.path.segment(0).map(|first| chord_key(&first)))
        .collect();
    sift(
        members,
        first_segments,
        |keeper, _| {
            keeper
                .path
                .segments()
                .map(|segment| chord_key(&segment))
                .collect()
        },
        retraces,
    );
    let boxes = members.par_iter().map(box_key).collect();
    sift(
        members,
        boxes,
        |_, own| vec![own],
        |keeper, _, other| same_shape(keeper, other),
    );
    before - members.len()
}

/// Lets each member that stays, the longest first, look for duplicates. It searches `keys` around each of
/// its `probes`, and `distance` tells how far one that is found at that probe is from it.
fn sift(
    members: &mut Vec<Member>,
    keys: Vec<Option<Key>>,
    probes: impl Fn(&Member, Key) -> Vec<Key>,
    distance: impl Fn(&Member, usize, &Member) -> Option<f64>,
) {
    #[derive(Clone, Copy, PartialEq)]
    enum Fate {
        Waiting,
        Kept,
        Dropped,
    }
    let mut tree = Tree::new(
        keys.iter()
            .zip(0..)
            .filter_map(|(key, index)| Some(((*key)?, index))),
    );
    let mut fates = vec![Fate::Waiting; members.len()];
    let mut misses = vec![0; members.len()];
    let mut order: Vec<usize> = (0..members.len()).collect();
    order.sort_by_key(|&index| Reverse(members[index].path.segments().len()));
    for index in order {
        let Some(key) = keys[index].filter(|_| fates[index] == Fate::Waiting) else {
            continue;
        };
        fates[index] = Fate::Kept;
        let keeper = &members[index];
        let mut duplicates = Vec::new();
        for (place, probe) in probes(keeper, key).into_iter().enumerate() {
            tree.search_around(probe, keeper.radius, |found| {
                let other = &members[found];
                if fates[found] != Fate::Waiting || misses[found] == MOST_MISSES {
                    return Visit::Remove;
                }
                let Some(apart) =
                    distance(keeper, place, other).filter(|&apart| apart <= other.radius)
                else {
                    misses[found] += 1;
                    return Visit::Keep;
                };
                duplicates.push((found, other.shift_from(apart)));
                Visit::Remove
            });
        }
        for (found, shift) in duplicates {
            let other = &mut members[found];
            other.is_twin = shift > other.allowance;
            if !other.is_twin {
                fates[found] = Fate::Dropped;
                let depth = other.depth;
                members[index].stand_for(depth, shift);
            }
        }
    }
    let mut fates = fates.into_iter();
    members.retain(|_| fates.next() != Some(Fate::Dropped));
}

/// The middle of the chord, and half its size along each axis.
fn chord_key(segment: &Segment<'_>) -> Key {
    let [start, end] = segment.ends().map(in_space);
    std::array::from_fn(|i| match i {
        ..3 => start[i].midpoint(end[i]),
        _ => 0.5 * (start[i - 3] - end[i - 3]).abs(),
    })
}

/// How far `other` is from the segments of `keeper` that start, forwards or backwards, with the one at `first`.
fn retraces(keeper: &Member, first: usize, other: &Member) -> Option<f64> {
    let count = keeper.path.segments().len() as isize;
    let follow = |step: isize| {
        let mut pairs = other.path.segments().zip(0..);
        pairs.try_fold(0.0, |farthest: f64, (segment, nth)| {
            let index = first as isize + step * nth;
            let index = if keeper.is_closed() {
                index.rem_euclid(count)
            } else {
                index
            };
            let apart = apart(
                &keeper.path.segment(index.try_into().ok()?)?,
                &segment,
                step < 0,
            )?;
            (apart <= other.radius).then_some(farthest.max(apart))
        })
    };
    follow(1).or_else(|| follow(-1))
}

/// A bound on the distance between two segments of one degree, from their control points. Weights whose
/// ratios vary by a share s move a point by at most s times the length of the control polygon.
fn apart(a: &Segment<'_>, b: &Segment<'_>, is_reversed: bool) -> Option<f64> {
    let degree = Some(a.degree()).filter(|&degree| degree == b.degree())?;
    let weight = |segment: &Segment<'_>, index: usize| {
        segment.weights().map_or(1.0, |weights| weights[index])
    };
    let mut farthest: f64 = 0.0;
    let mut polygon = 0.0;
    let [mut low, mut high] = [f64::INFINITY, 0.0];
    let mut previous = in_space(a.ends()[0]);
    for (index, point) in a.points().map(in_space).enumerate() {
        let opposite = if is_reversed { degree - index } else { index };
        let weights = Some([weight(a, index), weight(b, opposite)])
            .filter(|pair| pair.iter().all(|&w| w > 0.0))?;
        low = low.min(weights[0] / weights[1]);
        high = (weights[0] / weights[1]).max(high);
        farthest = farthest.max(distance(&point, &in_space(b.points().nth(opposite)?)));
        polygon += distance(&point, &std::mem::replace(&mut previous, point));
    }
    Some((farthest + (high / low - 1.0) * polygon) * (1.0 + SLIGHT))
}

fn box_key(member: &Member) -> Option<Key> {
    (member.path.segments().len() <= MOST_SEGMENTS_OF_A_SHAPE).then(|| {
        let Bounds { low, high } = Bounds::of(&member.path);
        std::array::from_fn(|i| [low, high][i / 3][i % 3])
    })
}

/// The Hausdorff distance of two curves that may be cut up differently, such as circles that start at
/// different angles.
fn same_shape(keeper: &Member, other: &Member) -> Option<f64> {
    let is_near = |a: [f64; 3], b: [f64; 3]| distance(&a, &b) <= other.radius;
    let [start, end] = keeper.ends;
    let ends_agree = keeper.is_closed()
        || [[start, end], [end, start]]
            .iter()
            .any(|ends| is_near(ends[0], other.ends[0]) && is_near(ends[1], other.ends[1]));
    // A few points turn most away.
    let lies_on_keeper = |share: f64| {
        let segments = other.path.segments().len() as f64;
        let segment = other.path.segment((share * segments) as usize)?;
        let range = segment.range();
        let point = &mut [0.0; 3][..segment.dimension()];
        segment
            .derivative_into(
                range.start + (share * segments).fract() * (range.end - range.start),
                0,
                point,
            )
            .ok()?;
        Some(keeper.path.nearest(point).ok()?.1 <= other.radius)
    };
    if !ends_agree
        || [0.382, 0.618, 0.146, 0.854]
            .into_iter()
            .any(|share| lies_on_keeper(share) == Some(false))
    {
        return None;
    }
    let gap = Gap::absolute(other.radius.min(other.allowance) / 16.0);
    Some(
        best_bracket(hausdorff_distance(&keeper.path, &other.path, gap))
            .ok()?
            .upper(),
    )
}
