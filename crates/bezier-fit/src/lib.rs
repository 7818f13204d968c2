//! Any curve to any degree, in few segments, with a proven error bound.
//!
//! ```
//! use bezier_fit::{Options, RationalBezier, fit};
//!
//! let arc = RationalBezier::new(&[[100.0, 0.0], [100.0, 100.0], [0.0, 100.0]], &[1.0, 1.0, 2.0])?;
//! let cubics = fit(&arc, &Options::new(3).with_tolerance(1e-3))?;
//! assert_eq!(cubics.path().segments().len(), 2);
//! assert!(cubics.error_bound() <= 1e-3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`fit`] takes a polynomial, rational or NURBS curve or a path, and [`fit_batch`] takes many.
//! A [`Fitter`] takes them one at a time and keeps its buffers, and [`flatten`] streams the lines for
//! a Bézier curve. [`Options::arcs`] asks for lines and circular arcs, and [`Options::spline`] for one
//! smooth B-spline. [`TrueType`] gives the quadratic splines of a font.
//! With a tolerance, each segment is as long as the tolerance allows and runs across smooth knots.
//! Without one, each span becomes one segment, the best possible. Either way
//! [`Fit::error_bound`] is a proof that includes rounding: estimates only steer the search.

mod batch;
mod certifier;
mod choice;
mod conditions;
mod delivery;
mod deviations;
mod engine;
mod error;
mod fitter;
mod flatten;
mod g2;
mod guards;
mod options;
mod profile;
#[cfg(test)]
mod samples;
#[cfg(feature = "serde")]
mod serialization;
mod source;
mod spanwise;
mod strategy;
mod task;
mod truetype;
mod validation;

pub use batch::{fit, fit_batch};
pub use bernstein_core::{
    Bezier, Continuity, Curve, CurveError, Form, Nurbs, Parametric, Path, PathBuilder,
    RationalBezier, Segment,
};
pub use bezier_metrics::DistanceError;
pub use bezier_qp::{QpError, TangentScale};
pub use certifier::{Fit, QuadraticSpline};
pub use degree_reduce::Norm;
pub use error::FitError;
pub use fitter::Fitter;
pub use flatten::flatten;
pub use options::{Metric, Options};
pub use rational_approx::Method;
pub use truetype::TrueType;

/// Shared with `bezier-job` and the Python package, and not part of the public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::batch::fit_each;
    pub use crate::engine::Placement;
    pub use crate::strategy::fits_splines;
}

use engine::Placement;
