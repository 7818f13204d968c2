//! Unchecked building blocks for the other bezred crates. Not part of the public API: anything
//! here may change in any release, and may panic when its stated conditions are not met.

mod arc;
mod banded;
mod binomial;
mod bounds;
mod cache;
mod denominator;
mod ends;
mod kernels;
mod lanes;
mod options;
mod point;
mod projection;
pub mod schema;
mod series;
mod slab;
mod space;
mod span;
mod view;
mod written;

pub use arc::{ArcLimits, ArcPolygon, UP, half_bulge, right_of};
pub use banded::Banded;
pub use binomial::binomials;
pub use bounds::Bounds;
pub use cache::Cache;
pub use denominator::{SignedPiece, overshoot, positive_pieces};
pub use ends::{Ends, computed_curve, offsets_from, translate};
pub use kernels::{
    Coefficient, Ratio, basis_values, clamp_span, compose_scaled, convolve, elevate,
    elevate_points, evaluate, halve, restrict, scale_by_binomials, unscale_by_binomials,
};
pub(crate) use kernels::{horner, keep_left, keep_right};
pub use lanes::{Lanes, inline_if_small, is_small};
pub use point::{Jet, Point, jet, polynomial_jet, position, positions, positions_on};
pub use projection::{Projection, project};
pub use series::{divide_series, taylor_series};
pub use slab::Slab;
pub use space::{cross, dot, in_space, length, minus, unit};
pub use span::RawSpan;
pub(crate) use view::{OneSpan, Storage};
pub use view::{Spans, View};
pub use written::{Stored, Written};

pub use crate::matrix::matrix_from_fn;
pub use crate::nearest::Nearest;
pub use crate::path::joined_path;

/// The largest relative error of one rounding.
pub const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// A length that counts as none on a curve of about unit size. It is far below rounding, and yet its
/// square can be divided by.
pub const TINY: f64 = 1e-100;

/// The largest absolute value, or 0 for no values.
#[inline]
pub fn largest_magnitude(values: &[f64]) -> f64 {
    values.iter().fold(
        0.0,
        |largest, x| if x.abs() > largest { x.abs() } else { largest },
    )
}

/// The distance between two points, without overflow or underflow.
#[inline]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x - y).fold(0.0, f64::hypot)
}

/// A power of two that brings `magnitude` to about 1; scaling by it and its inverse is exact.
#[inline]
pub fn normalizing_power(magnitude: f64) -> f64 {
    let exponent = ((magnitude.to_bits() >> 52) & 0x7ff).clamp(23, 2023);
    f64::from_bits((2046 - exponent) << 52)
}

/// The knots 0, 1, 2, … with clamped ends, for a spline with more `points` than its `degree`.
pub fn clamped_uniform_knots(points: usize, degree: usize) -> Vec<f64> {
    let knot = |index: usize| index.min(points).saturating_sub(degree) as f64;
    (0..=points.saturating_add(degree)).map(knot).collect()
}

/// How many whole points the coordinates make. The usual dimensions avoid a slow division.
#[inline(always)]
pub(crate) fn point_count(coordinates: &[f64], dimension: usize) -> usize {
    match dimension {
        2 => coordinates.len() / 2,
        3 => coordinates.len() / 3,
        _ => coordinates.len() / dimension,
    }
}
