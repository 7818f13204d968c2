//! The cubic spline that CAD programs draw through fit points.

use std::array::from_fn;

use bernstein_core::Nurbs;

use crate::IoError;
use crate::geometry::{Point, length, unit};

/// How far apart the knots of neighbouring fit points are.
#[derive(Clone, Copy)]
pub(super) enum Spacing<'a> {
    Chord,
    SquareRoot,
    Uniform,
    /// A parameter for each point.
    Given(&'a [f64]),
}

/// The C² cubic through `points` with knots on [0, 1]. An end has the given tangent
/// direction, or else no curvature; a closed spline is C² at its seam as well.
pub(super) fn interpolate(
    mut points: Vec<Point>,
    tangents: [Point; 2],
    closed: bool,
    spacing: Spacing<'_>,
) -> Result<Nurbs, IoError> {
    points.dedup();
    if closed && points.len() > 2 && points.first() != points.last() {
        points.push(points[0]);
    }
    if points.len() < 2 {
        return Err(IoError::malformed(
            "the spline has no control points and fewer than two distinct fit points; give more",
        ));
    }
    let chords: Vec<Point> = points
        .windows(2)
        .map(|pair| from_fn(|i| pair[1][i] - pair[0][i]))
        .collect();
    let total: f64 = chords.iter().map(|&chord| length(chord)).sum();
    let lengths = chords.iter().map(|&chord| length(chord));
    let mut widths: Vec<f64> = match spacing {
        Spacing::Chord => lengths.collect(),
        Spacing::SquareRoot => lengths.map(f64::sqrt).collect(),
        Spacing::Uniform => vec![1.0; chords.len()],
        Spacing::Given(knots) => knots.windows(2).map(|pair| pair[1] - pair[0]).collect(),
    };
    if widths.len() != chords.len() || widths.iter().any(|&width| width <= 0.0) {
        return Err(IoError::malformed(
            "the spline calls for custom knots, but gives no rising knot for each fit point; export it with control points",
        ));
    }
    let sum: f64 = widths.iter().sum();
    widths.iter_mut().for_each(|width| *width /= sum);
    let slopes: Vec<Point> = chords
        .iter()
        .zip(&widths)
        .map(|(chord, width)| chord.map(|x| x / width))
        .collect();
    let tangents =
        tangents.map(|tangent| unit(tangent).map(|direction| direction.map(|x| x * total)));
    let periodic = closed && points.first() == points.last() && tangents == [None, None];
    let bends = second_derivatives(&widths, &slopes, tangents, periodic);

    let last = widths.len();
    let (mut knots, mut polygon) = (vec![0.0; 4], vec![points[0]]);
    for k in 0..=last {
        let (before, after) = (
            if k > 0 { widths[k - 1] } else { 0.0 },
            widths.get(k).copied().unwrap_or(0.0),
        );
        let slope = |i: usize| match k < last {
            true => slopes[k][i] - after * (2.0 * bends[k][i] + bends[k + 1][i]) / 6.0,
            false => slopes[k - 1][i] + before * (2.0 * bends[k][i] + bends[k - 1][i]) / 6.0,
        };
        // The blossom at the knot and its two neighbours.
        polygon.push(from_fn(|i| {
            points[k][i] + (after - before) / 3.0 * slope(i) - before * after / 6.0 * bends[k][i]
        }));
        if k + 1 < last {
            knots.push((knots[k + 3] + after).min(1.0));
        }
    }
    knots.extend([1.0; 4]);
    polygon.push(points[last]);
    Ok(Nurbs::new(3, &knots, &polygon, None)?)
}

/// Each diagonal entry is twice the rest of its row, so a sweep at least halves the error, and
/// 64 of them solve the open and the cyclic system alike to rounding.
fn second_derivatives(
    widths: &[f64],
    slopes: &[Point],
    tangents: [Option<Point>; 2],
    periodic: bool,
) -> Vec<Point> {
    let last = widths.len();
    let mut bends = vec![[0.0; 3]; last + 1];
    for _ in 0..64 {
        for k in 0..=last {
            let side = |span: usize, knot: usize| Some((widths[span], slopes[span], bends[knot]));
            let end = |tangent: Option<Point>| tangent.map(|slope| (0.0, slope, [0.0; 3]));
            let left = if k > 0 {
                side(k - 1, k - 1)
            } else if periodic {
                side(last - 1, last - 1)
            } else {
                end(tangents[0])
            };
            let right = if k < last {
                side(k, k + 1)
            } else if periodic {
                side(0, 1)
            } else {
                end(tangents[1])
            };
            if let (Some((a, slope_a, bend_a)), Some((b, slope_b, bend_b))) = (left, right) {
                let scale = 0.5 / (a + b);
                bends[k] = from_fn(|i| {
                    (6.0 * (slope_b[i] - slope_a[i]) - a * bend_a[i] - b * bend_b[i]) * scale
                });
            }
        }
    }
    bends
}
