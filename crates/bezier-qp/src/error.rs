use bernstein_core::CurveError;
use bezier_metrics::DistanceError;
use degree_reduce::ReduceError;
use rational_approx::ApproximationError;

/// Why a curve cannot be reduced with G¹ ends.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum QpError {
    #[error(
        "the tangent scale cannot run from {lower} to {upper}; give a finite lower bound above 0 and an upper bound no smaller"
    )]
    #[non_exhaustive]
    BadScale { lower: f64, upper: f64 },
    #[error("`{text}` is not a tangent scale; use LO, LO:HI or even-speed")]
    #[non_exhaustive]
    UnknownScale { text: String },
    #[error("the curve cannot be cut at t = {t}; give a parameter strictly between 0 and 1")]
    #[non_exhaustive]
    BadJoint { t: f64 },
    /// The degree, the end conditions or a batch's buffers are at fault.
    #[error(transparent)]
    Reduce(#[from] ReduceError),
    /// The method for rational curves cannot be carried out.
    #[error(transparent)]
    Approximation(#[from] ApproximationError),
    #[error(transparent)]
    Distance(#[from] DistanceError),
    #[error(transparent)]
    Curve(#[from] CurveError),
    #[error("the G¹ programme cannot keep g2; use g1 or cK, or fit the curve with bezier-fit")]
    KeepsNoCurvature,
}
