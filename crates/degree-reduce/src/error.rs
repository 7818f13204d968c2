use bernstein_core::{Continuity, CurveError, MAX_DEGREE, MAX_DIMENSION, MAX_WEIGHT_RATIO};
use bezier_metrics::DistanceError;

/// Why a curve cannot be reduced. Indices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum ReduceError {
    #[error("degree {degree} is above the limit of {MAX_DEGREE}; use a lower degree")]
    #[non_exhaustive]
    DegreeTooHigh { degree: usize },
    #[error(
        "too many end conditions: {start} at the start and {end} at the end do not fit degree {degree}; raise the degree or ask for less continuity"
    )]
    #[non_exhaustive]
    TooManyConditions {
        start: Continuity,
        end: Continuity,
        degree: usize,
    },
    #[error(
        "{continuity} is not a linear end condition; use none or cK, or the {} crate",
        if *continuity == Continuity::G1 { "bezier-qp" } else { "bezier-fit" }
    )]
    #[non_exhaustive]
    NotLinear { continuity: Continuity },
    #[error(
        "degree {degree} is not below the curve's degree {source_degree}; ask for a lower degree"
    )]
    #[non_exhaustive]
    NotLower { source_degree: usize, degree: usize },
    #[error("the curve has degree {found}, not {expected}; prepare one operator per source degree")]
    #[non_exhaustive]
    WrongDegree { expected: usize, found: usize },
    #[error("points have {dimension} coordinates; give from 1 to {MAX_DIMENSION}")]
    #[non_exhaustive]
    Dimension { dimension: usize },
    #[error("the {buffer} buffer has length {found}; give it length {expected}")]
    #[non_exhaustive]
    BufferLength {
        buffer: &'static str,
        expected: usize,
        found: usize,
    },
    /// Every other curve of the batch has been written.
    #[error("curve {index} of the batch is not finite or overflows; give finite coordinates")]
    #[non_exhaustive]
    NotFinite { index: usize },
    #[error(
        "the weights do not fit; give {expected} positive finite weights within a factor of {MAX_WEIGHT_RATIO:e}"
    )]
    #[non_exhaustive]
    BadWeights { expected: usize },
    #[error(
        "the problem is too ill-conditioned for f64; use lower degrees, less continuity or more even weights"
    )]
    IllConditioned,
    #[error("the a-priori bounds hold for the L2 norm alone; use that norm")]
    NeedsL2,
    #[error("the tolerance is {tolerance:e}; give a number above the rounding level {least:e}")]
    #[non_exhaustive]
    BadTolerance { tolerance: f64, least: f64 },
    #[error("the tolerance needs more than {limit} segments; raise the tolerance or the degree")]
    #[non_exhaustive]
    TooManySegments { limit: usize },
    #[error(transparent)]
    Curve(#[from] CurveError),
    #[error(transparent)]
    Distance(#[from] DistanceError),
}
