//! The spline that follows a cubic at equal parameters, as fontTools' cu2qu makes it. With it to fall
//! back on, no result has more points than cu2qu's.
//!
//! Its error is a known multiple of the third difference d of the cubic's control points: at least √3/36 |d|
//! for one quadratic, and 4/27 |d| / n³ for n of them.

use bernstein_core::internal::normalizing_power;

use super::draft::{Draft, crossing};
use super::grid::Grid;
use crate::QuadraticSpline;
use crate::certifier::{MastersCertifier, Station, Warps};
use crate::source::{Controls, Master, Masters, Planar, STANDSTILL, Vector, direction};

/// A little above the longest third differences, in tolerances, that one quadratic and two can follow.
const FOR_ONE: f64 = 20.8;
const FOR_TWO: f64 = 54.001;

fn third_difference(cubic: &Controls) -> f64 {
    let [a, b, c, d] = cubic.map(Vector);
    (d - a - (c - b) * 3.0).length()
}

/// False if one quadratic is sure to fail.
pub(super) fn may_take_one(cubic: &Controls, tolerance: f64) -> bool {
    if third_difference(cubic) > FOR_ONE * tolerance {
        return false;
    }
    let [a, b, c, d] = cubic.map(Vector);
    let scale = normalizing_power(tolerance);
    crossing(
        a,
        d,
        [false, true].map(|at_end| direction(cubic, at_end, scale)),
    )
    .is_some_and(|middle| {
        // The difference is 3t(1 − t)((1 − t) first + t second), here at a quarter and three quarters.
        let [first, second] =
            [[a, b], [d, c]].map(|[end, next]| next - end - (middle - end) * (2.0 / 3.0));
        [first * 3.0 + second, first + second * 3.0]
            .iter()
            .all(|sum| sum.length() * (9.0 / 64.0) <= tolerance)
    })
}

pub(super) fn takes_more_than_two(cubic: &Controls, tolerance: f64) -> bool {
    third_difference(cubic) > FOR_TWO * tolerance
}

/// No fewer off-curve points can pass. Several cubics in a row have no such spline.
pub(super) fn fewest(masters: &Masters) -> usize {
    let ratio = |master: &Master| master.cubics[0].powers.0[2].length() / master.tolerance;
    match masters.list.iter().map(ratio).fold(0.0, f64::max) {
        _ if masters.cubics() > 1 => usize::MAX,
        ..=FOR_ONE => 1,
        ..=FOR_TWO => 2,
        ratio => (2.0 * (ratio / FOR_TWO).cbrt()).ceil() as usize,
    }
}

/// The splines, and whether they keep the tangents. A tiny cubic's may not, nor may rounded ones.
pub(super) fn prove(
    certifier: &MastersCertifier<'_>,
    count: usize,
    grid: Option<Grid>,
) -> Option<(Vec<QuadraticSpline>, bool)> {
    let masters = certifier.masters();
    let mut draft = Draft::new(masters, count, grid);
    for (master, polygon) in masters
        .list
        .iter()
        .zip(draft.polygons.chunks_mut(count + 2))
    {
        for index in 0..count {
            let point = match count {
                1 => only_off_curve(master)?,
                _ => off_curve(master, index, count),
            };
            polygon[index + 1] = grid.map_or(point, |grid| {
                masters.enter(master, grid.nearest(masters.leave(master, point)))
            });
        }
    }
    let stations: Vec<Station> = (0..=count)
        .map(|index| Station {
            u: index as f64,
            t: index as f64 / count as f64,
        })
        .collect();
    let splines = certifier.prove(&draft.coordinates(grid), &stations, Warps::Linear)?;
    Some((splines, draft.keeps_tangents(grid)))
}

/// Where the tangents cross. A line that starts or stops at rest has its point at that end.
fn only_off_curve(master: &Master) -> Option<Planar> {
    let [[start, ahead], [end, behind]] = [0.0, 1.0].map(|t| master.at(t));
    let [forth, back] = master.directions;
    match [ahead, behind].map(|slope| slope.taxicab() <= STANDSTILL) {
        [true, false] if forth.cross(back).abs() <= STANDSTILL => Some(start),
        [false, true] if forth.cross(back).abs() <= STANDSTILL => Some(end),
        _ => crossing(start, end, master.directions),
    }
}

/// The tangent at either end of a part suggests a point. The first part takes the first one, the last part
/// the second, and those between them blend evenly.
fn off_curve(master: &Master, index: usize, count: usize) -> Planar {
    let half = 0.5 / count as f64;
    let [[start, ahead], [end, behind]] =
        [index, index + 1].map(|joint| master.at(joint as f64 / count as f64));
    let share = index as f64 / (count - 1) as f64;
    (start + ahead * half) * (1.0 - share) + (end - behind * half) * share
}
