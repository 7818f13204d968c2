use bernstein_core::{Continuity, CurveError};

/// Why a curve could not be fitted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum FitError {
    /// The options are wrong whatever the curve.
    #[error("{reason}")]
    #[non_exhaustive]
    BadOption { reason: &'static str },
    #[error(
        "too many end conditions: a segment of degree {degree} cannot hold {start} at one end and {end} at the other; use degree {needed} or more, or a weaker continuity"
    )]
    #[non_exhaustive]
    TooManyConditions {
        degree: usize,
        start: Continuity,
        end: Continuity,
        needed: usize,
    },
    #[error("the geometric error needs two or more dimensions; use the parametric error")]
    GeometricInOneDimension,
    /// `advised` has been tried, and met. It and `given` are relative if the tolerance was;
    /// `reachable` and `tolerance` are the same two in coordinate units.
    #[error(
        "the tolerance {given:e} is below what {cause} allows for this curve; ask for {advised:e} or more"
    )]
    #[non_exhaustive]
    ToleranceTooSmall {
        tolerance: f64,
        cause: &'static str,
        reachable: f64,
        given: f64,
        advised: f64,
    },
    /// `advised` has been tried, and met within the limit. It is relative if the tolerance was;
    /// `reachable` is the same in coordinate units.
    #[error(
        "the tolerance needs more than the limit of {limit} segments; raise the limit, or accept an error of {advised:e}"
    )]
    #[non_exhaustive]
    TooManySegments {
        limit: usize,
        reachable: f64,
        advised: f64,
    },
    #[error(
        "the curve is too small for any relative tolerance to cover its rounding; give an absolute one"
    )]
    NeedsAbsoluteTolerance,
    #[doc(hidden)]
    #[error("the curve is farther from flat than the tolerance; project it")]
    NotFlat,
    #[doc(hidden)]
    #[error("the curve has been moved by more than the tolerance; raise that")]
    MovedTooFar,
    #[doc(hidden)]
    #[error("more than {limit} segments would pass the limit of memory; raise the tolerance")]
    NoRoom { limit: usize },
    #[doc(hidden)]
    #[error("simplifying saves no points in this file; leave the curve as it is")]
    NoSaving,
    /// The count does not depend on the tolerance.
    #[error(
        "the curve's spans, corners and end conditions need more than the limit of {limit} segments; raise the limit, or merge segments with a tolerance, simplifying or a larger corner angle"
    )]
    #[non_exhaustive]
    TooManyJoints { limit: usize },
    #[error(
        "no segment from t = {t} meets the end conditions; weaken the continuity or widen the bounds on the tangent scale"
    )]
    #[non_exhaustive]
    Infeasible { t: f64 },
    #[error(transparent)]
    Curve(#[from] CurveError),
    #[error(transparent)]
    Distance(#[from] bezier_metrics::DistanceError),
    /// A span could not be converted by the method asked for.
    #[error(transparent)]
    Span(#[from] bezier_qp::QpError),
    /// `depth` is in coordinate units, and is how far control points lie from the plane that was found.
    #[error(
        "arcs lie in a plane, and this curve leaves its own by {depth:.1e}; project it, or ask for lines or Béziers"
    )]
    #[non_exhaustive]
    NotPlanar { depth: f64 },
    #[error("arcs need 2 or 3 dimensions, not {dimension}; ask for lines or Béziers")]
    #[non_exhaustive]
    NoPlane { dimension: usize },
    #[error(
        "no quadratic spline of up to {limit} off-curve points was found within the tolerance; raise the tolerance, which on a grid may need half a step"
    )]
    #[non_exhaustive]
    NoQuadraticSpline { limit: usize },
    #[error(
        "the point {point:?} is {distance:.3} from the grid; raise the tolerance above that, or round the outline first"
    )]
    #[non_exhaustive]
    OffGrid { point: [f64; 2], distance: f64 },
    #[error("an angle between tangents needs two or more dimensions; drop the largest angle")]
    AngleInOneDimension,
    /// The tolerance alone can be met. `advised` has been tried with it, and met. Both are in degrees.
    #[error(
        "the angle {given:e} is below what {cause} allows for this curve; {}",
        advice(advised.map(|angle| format!("{angle:e} degrees")))
    )]
    #[non_exhaustive]
    AngleTooSmall {
        given: f64,
        cause: &'static str,
        advised: Option<f64>,
    },
    /// `derivative` is the velocity or the acceleration. `advised` has been tried and met, with the
    /// tolerance, the angle and any lower derivative's limit.
    #[error(
        "the {derivative}'s tolerance {given:e} is below what {cause} allows for this curve; {}",
        advice(advised.map(|value| format!("{value:e}")))
    )]
    #[non_exhaustive]
    DerivativeToleranceTooSmall {
        derivative: &'static str,
        given: f64,
        cause: &'static str,
        advised: Option<f64>,
    },
    #[doc(hidden)]
    #[error(
        "the curve has been moved, which may have changed its tangents; ask for a distance alone"
    )]
    Moved,
    /// No input is known to cause this: it stands between a faulty strategy and a false result.
    #[error(
        "the segments that were found have no proof from t = {t} on; try another tolerance, and report the curve as a bug"
    )]
    #[non_exhaustive]
    Unproven { t: f64 },
}

/// The remedy for a limit that cannot be met, given one that can.
fn advice(advised: Option<String>) -> String {
    advised.map_or_else(
        || "none that was tried is met, so drop the limit".to_owned(),
        |advised| format!("ask for {advised} or more"),
    )
}
