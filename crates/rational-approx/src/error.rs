use bernstein_core::CurveError;
use degree_reduce::ReduceError;

use crate::Method;

/// Why a rational curve cannot be approximated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum ApproximationError {
    #[error("`{text}` is not a method; use projection, elevation:R or product:N")]
    #[non_exhaustive]
    UnknownMethod { text: String },
    #[error("{method} is above the method's limit; give a number up to {limit}")]
    #[non_exhaustive]
    MethodTooLarge { method: Method, limit: usize },
    #[error("{method} stays below the result's degree; give a number of at least {least}")]
    #[non_exhaustive]
    MethodTooSmall { method: Method, least: usize },
    #[error(
        "a rational curve has no polynomial control points for the control norm to compare; use the L2 norm, or the method elevation:R or product:N"
    )]
    NoControlPoints,
    #[error(
        "{method} puts a control point at infinity (its weight is 0); elevate further or use the projection"
    )]
    #[non_exhaustive]
    PointAtInfinity { method: Method },
    #[error(
        "{method} is too ill-conditioned for f64 at degree {degree}; lower the degree or use the projection"
    )]
    #[non_exhaustive]
    IllConditioned { method: Method, degree: usize },
    /// The degree or the end conditions are at fault.
    #[error(transparent)]
    Reduce(#[from] ReduceError),
    #[error(transparent)]
    Curve(#[from] CurveError),
}
