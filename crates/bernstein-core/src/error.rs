use crate::{MAX_DEGREE, MAX_DIMENSION, MAX_MAGNITUDE, MAX_WEIGHT_RATIO};

/// Why a curve cannot be built, or an operation on it cannot be done. Indices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum CurveError {
    #[error("the curve has no points; give at least one")]
    Empty,
    #[error("points have {dimension} coordinates; give from 1 to {MAX_DIMENSION}")]
    #[non_exhaustive]
    Dimension { dimension: usize },
    #[error(
        "{coordinates} coordinates do not make whole points of dimension {dimension}; give every point the same length"
    )]
    #[non_exhaustive]
    Ragged {
        coordinates: usize,
        dimension: usize,
    },
    #[error("expected dimension {expected} but got {found}; use the same dimension on both sides")]
    #[non_exhaustive]
    DimensionMismatch { expected: usize, found: usize },
    #[error(
        "degree {degree} is above the limit of {limit}; use a lower degree (a long list of points is probably a spline, and needs a degree and knots)"
    )]
    #[non_exhaustive]
    DegreeTooHigh { degree: usize, limit: usize },
    #[error(
        "{what} {index} holds {value:e}; give a finite number of magnitude at most {MAX_MAGNITUDE:e}"
    )]
    #[non_exhaustive]
    BadNumber {
        what: &'static str,
        index: usize,
        value: f64,
    },
    #[error("{weights} weights for {points} points; give one weight per point")]
    #[non_exhaustive]
    WeightCount { weights: usize, points: usize },
    #[error(
        "the weights differ by a factor above {MAX_WEIGHT_RATIO:e}; bring them closer together"
    )]
    WeightRatio,
    #[error("the denominator vanishes near t = {t}; change the weights so that it keeps one sign")]
    #[non_exhaustive]
    DenominatorVanishes { t: f64 },
    #[error(
        "a control point of the result is at infinity (its weight is 0); split the curve first"
    )]
    PointAtInfinity,
    #[error("{points} points are too few for degree {degree}; give more points than the degree")]
    #[non_exhaustive]
    TooFewPoints { points: usize, degree: usize },
    #[error("wrong knot count: {found} knots given; give {expected} (points + degree + 1)")]
    #[non_exhaustive]
    KnotCount { expected: usize, found: usize },
    #[error("the knots decrease at knot {index}; give them in non-decreasing order")]
    #[non_exhaustive]
    DecreasingKnots { index: usize },
    #[error(
        "the parameter range {start} to {end} is empty; give knots or a range that end after they start"
    )]
    #[non_exhaustive]
    EmptyRange { start: f64, end: f64 },
    #[error(
        "segment {index} starts at t = {start} but the one before ends at t = {expected}; make the ranges meet"
    )]
    #[non_exhaustive]
    RangesDoNotTile {
        index: usize,
        start: f64,
        expected: f64,
    },
    #[error("t = {t} is outside the domain; give a parameter from {start} to {end}")]
    #[non_exhaustive]
    OutsideDomain { t: f64, start: f64, end: f64 },
    #[error(
        "derivatives of order {order} are above the limit of {MAX_DEGREE}; ask for a lower order"
    )]
    #[non_exhaustive]
    OrderTooHigh { order: usize },
    #[error("the result is too large for f64; scale the curve or its knots")]
    Overflow,
    #[error("a segment is rational or above degree {limit}; reduce the curve first")]
    #[non_exhaustive]
    NotLowDegree { limit: usize },
    #[error("t = {t} is not a knot inside the domain; give one of those")]
    #[non_exhaustive]
    NotAnInnerKnot { t: f64 },
    #[error("{parameters} parameters for {points} points; give one parameter per point")]
    #[non_exhaustive]
    ParameterCount { parameters: usize, points: usize },
    /// A bulge, a normal and two ends that make no arc.
    #[error("{reason}")]
    #[non_exhaustive]
    NoArc { reason: &'static str },
}
