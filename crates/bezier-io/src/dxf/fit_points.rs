//! The cubic spline that CAD programs draw through fit points.

use bernstein_core::{Interpolation, Nurbs};

use crate::IoError;
use crate::geometry::{Point, length, minus, unit};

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
    let lengths = points
        .windows(2)
        .map(|pair| length(minus(pair[1], pair[0])));
    let total: f64 = lengths.clone().sum();
    let widths: Vec<f64> = match spacing {
        Spacing::Chord => lengths.collect(),
        Spacing::SquareRoot => lengths.map(f64::sqrt).collect(),
        Spacing::Uniform => vec![1.0; points.len() - 1],
        Spacing::Given(knots) => knots.windows(2).map(|pair| pair[1] - pair[0]).collect(),
    };
    if widths.len() + 1 != points.len() || widths.iter().any(|&width| width <= 0.0) {
        return Err(IoError::malformed(
            "the spline calls for custom knots, but gives no rising knot for each fit point; export it with control points",
        ));
    }
    let sum: f64 = widths.iter().sum();
    let mut parameters: Vec<f64> = vec![0.0];
    for width in &widths[..widths.len() - 1] {
        let last = parameters[parameters.len() - 1];
        parameters.push((last + width / sum).max(last.next_up()));
    }
    parameters.push(parameters[parameters.len() - 1].next_up().max(1.0));
    let mut interpolation = Interpolation::new(parameters);
    if closed && points.first() == points.last() {
        interpolation = interpolation.periodic();
    }
    let [start, end] = tangents.map(|tangent| unit(tangent).map(|along| along.map(|x| x * total)));
    if let Some(derivative) = start {
        interpolation = interpolation.with_start_derivative(derivative);
    }
    if let Some(derivative) = end {
        interpolation = interpolation.with_end_derivative(derivative);
    }
    Ok(interpolation.through(3, points.as_flattened())?)
}
