//! G¹ degree reduction: the best curve that keeps the end points and the tangents' directions.
//!
//! ```
//! use bezier_qp::{Bezier, Options, reduce};
//!
//! let quintic = Bezier::new(&[[0.5, 0.0], [0.0, 0.5], [2.0, 5.0], [5.0, 5.0], [8.0, 3.0], [5.0, 0.0]])?;
//! let cubic = reduce(&quintic, &Options::new(3))?;
//! assert!(cubic.l2_error() < 0.42); // keeping the derivatives whole gives 1.05
//! # Ok::<(), bezier_qp::QpError>(())
//! ```
//!
//! The result's derivatives at its ends are δ₀ and δ₁ times the source's. The error is a quadratic
//! in these two, which is minimised exactly within the bounds of a [`TangentScale`]. The method is
//! that of L. Lu and G. Wang, *A quadratic programming method for optimal degree reduction of
//! Bézier curves with G¹-continuity* (2007).
//!
//! [`reduce`] takes a polynomial or rational curve, [`reduce_split`] cuts it in two first, and a
//! [`Reducer`] takes flat batches. [`reduce_unmeasured`] spares the cost of the distances.
//!
//! The feature `rayon` (on by default) spreads batches over threads, and `serde` adds serialisation.
//! Without `faer` (also on by default) there is far less to compile, and the last digits differ.

mod error;
mod options;
mod programme;
mod reducer;
mod reduction;
mod scale;
mod stages;

pub use bernstein_core::{Bezier, Continuity, CurveError, Parametric, RationalBezier};
pub use degree_reduce::{Norm, ReduceError};
pub use error::QpError;
pub use options::Options;
pub use rational_approx::{ApproximationError, Method};
pub use reducer::Reducer;
pub use reduction::{ActiveBound, Reduction, Source, reduce, reduce_split, reduce_unmeasured};
pub use scale::TangentScale;
