//! Distances between curves: values, and proven brackets.
//!
//! ```
//! use bezier_metrics::{Bezier, Gap, hausdorff_distance};
//!
//! let arch = Bezier::new(&[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
//! let chord = Bezier::new(&[[0.0, 0.0], [2.0, 0.0]])?;
//! let distance = hausdorff_distance(&arch, &chord, Gap::relative(0.01))?;
//! assert!(distance.lower() <= 1.0 && 1.0 <= distance.upper());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | function | compares | answer |
//! |---|---|---|
//! | [`l2_distance`] | points of equal parameter, on average | a value |
//! | [`control_distance`], [`weighted_control_distance`] | control points | a value |
//! | [`max_distance`] | points of equal parameter, at worst | a proven [`Bracket`] |
//! | [`hausdorff_distance`] | shapes, at worst | a proven [`Bracket`] |

mod bracket;
mod control;
mod error;
mod hausdorff;
#[doc(hidden)]
pub mod internal;
mod parametric;

pub use bernstein_core::{
    Bezier, Curve, CurveError, Nurbs, Parametric, Path, PathBuilder, RationalBezier,
};
pub use bracket::{Bracket, Gap};
pub use control::{control_distance, weighted_control_distance};
pub use error::DistanceError;
pub use hausdorff::hausdorff_distance;
pub use parametric::{l2_distance, max_distance};
