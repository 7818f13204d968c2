use bernstein_core::{CurveError, Parametric};

use crate::Bracket;

/// Why a distance could not be given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum DistanceError {
    #[error("the curves have dimensions {first} and {second}; compare curves of one dimension")]
    #[non_exhaustive]
    DimensionMismatch { first: usize, second: usize },
    #[error("the gap is {gap}; give a finite number above 0")]
    #[non_exhaustive]
    BadGap { gap: f64 },
    #[error("the weights do not fit; give {expected} finite weights, none negative")]
    #[non_exhaustive]
    BadWeights { expected: usize },
    /// `best` is still proven; it is only wider than was asked.
    #[error("the distance lies between {:e} and {:e} and cannot be narrowed further; ask for a wider gap", best.lower(), best.upper())]
    #[non_exhaustive]
    GapNotReached { best: Bracket },
    #[error(transparent)]
    Curve(#[from] CurveError),
}

pub(crate) fn shared_dimension(
    a: &impl Parametric,
    b: &impl Parametric,
) -> Result<usize, DistanceError> {
    let first = a.dimension();
    let second = b.dimension();
    if first == second {
        Ok(first)
    } else {
        Err(DistanceError::DimensionMismatch { first, second })
    }
}
