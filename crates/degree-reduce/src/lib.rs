//! The best Bézier curve of a lower degree, with Cᵏ ends.
//!
//! ```
//! use degree_reduce::{Bezier, Continuity, Options, reduce};
//!
//! let quartic = Bezier::new(&[[0.0, 0.0], [1.0, 3.0], [3.0, 4.0], [5.0, 3.0], [6.0, 0.0]])?;
//! let cubic = reduce(&quartic, &Options::new(3).with_continuity(Continuity::C(0)))?;
//! assert_eq!(cubic.points().last(), Some(&[6.0, 0.0][..]));
//! # Ok::<(), degree_reduce::ReduceError>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | reduce a curve | [`reduce`] |
//! | reduce many curves of one degree | [`Reducer`] |
//! | learn the error | [`residual`]; at every degree at once, [`JacobiExpansion`] |
//! | learn whether a curve has a lower degree already | [`true_degree`], [`is_reducible`] |
//! | weight the control points yourself | [`perturb`], [`l2_weights`] |
//! | follow the explicit formulas | [`reduce_by_one`], [`reduce_stepwise`], [`projector`] |
//! | bound the error beforehand | [`hull_bound`], [`tight_bound`], [`error_peak`] |
//! | meet a tolerance with equal segments | [`segment_count`], [`reduce_piecewise`] |
//!
//! The methods are those of B.-G. Lee and Y. Park, *The distance for the Bézier curves and degree
//! reduction* (1997), and of J. Zheng and G. Wang, *Perturbing Bézier coefficients for best
//! constrained degree reduction in the L2-norm* (2003).
//!
//! The feature `rayon` (on by default) spreads batches over threads, and `serde` adds serialisation.
//! Without `faer` (also on by default) there is far less to compile, and the last digits differ.

mod bounds;
mod error;
#[doc(hidden)]
pub mod internal;
mod jacobi;
mod kernel;
mod least_squares;
mod operator;
mod options;
mod perturbation;
mod reducer;
mod shares;
mod stepwise;
mod weights;

pub use bernstein_core::{Bezier, Continuity, CurveError, Matrix, Parametric, Path};
pub use bounds::{error_peak, hull_bound, reduce_piecewise, segment_count, tight_bound};
pub use error::ReduceError;
pub use jacobi::JacobiExpansion;
pub use options::{Norm, Options};
pub use perturbation::{Perturbation, perturb, projector};
pub use reducer::{Reducer, Residual, reduce, residual};
pub use stepwise::{is_reducible, reduce_by_one, reduce_stepwise, true_degree};
pub use weights::l2_weights;
