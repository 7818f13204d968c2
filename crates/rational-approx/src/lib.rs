//! Polynomial Bézier curves that stand in for rational ones.
//!
//! ```
//! use rational_approx::{Continuity, Options, RationalBezier, approximate};
//!
//! let arc = RationalBezier::new(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], &[1.0, 0.5_f64.sqrt(), 1.0])?;
//! let quintic = approximate(&arc, &Options::new(5).with_continuity(Continuity::C(1)))?;
//! assert_eq!(quintic.points().next(), Some(&[1.0, 0.0][..]));
//! # Ok::<(), rational_approx::ApproximationError>(())
//! ```
//!
//! The default [`Method`] is the true L2 optimum. The other two are those of B.-G. Lee and Y. Park,
//! *Approximate conversion of rational Bézier curves*.
//!
//! The feature `serde` adds serialisation. Without `faer` (on by default) there is far less to
//! compile, and the last digits differ.

mod approximate;
mod elevation;
mod error;
mod method;
mod options;
mod product;
mod projection;
mod source;

pub use approximate::approximate;
pub use bernstein_core::{Bezier, Continuity, CurveError, Parametric, RationalBezier};
pub use degree_reduce::{Norm, ReduceError};
pub use error::ApproximationError;
pub use method::Method;
pub use options::Options;
