//! Validated Bézier, rational Bézier and NURBS curves in any dimension, and exact operations on them.
//!
//! ```
//! use bernstein_core::{Bezier, Parametric};
//!
//! let curve = Bezier::new(&[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
//! assert_eq!(curve.eval(0.5)?, [1.0, 1.0]);
//! let (left, _right) = curve.elevate(2)?.split(0.5)?;
//! assert_eq!(left.degree(), 4);
//! # Ok::<(), bernstein_core::CurveError>(())
//! ```
//!
//! [`Bezier`], [`RationalBezier`], [`Nurbs`] and [`Path`] are the four kinds of curve, [`Curve`]
//! holds any of them, and [`Parametric`] evaluates all five. A value of one of these types is
//! always valid: its numbers are finite and its denominator provably keeps its sign.
//! "Exact" means that an operation makes no approximation; it still rounds to `f64`.
//!
//! | to | use |
//! |---|---|
//! | refine or thin a spline | [`Nurbs::insert_knot`], [`Nurbs::remove_knot`], [`Nurbs::basis_functions`] |
//! | cut or turn a curve round | [`Nurbs::trim`], [`Path::trim`], [`Path::reversed`] |
//! | go between splines and segments | [`Parametric::to_path`], [`Path::to_nurbs`] |
//! | move, scale or project a curve | [`Curve::transform`] |
//! | draw circular arcs | [`PathBuilder::push_arc`] |
//! | pass a spline through points | [`Interpolation`] |
//!
//! The features `serde` and `kurbo` add serialisation and conversions. With `mint`, a [`Bezier`]
//! converts to and from its control points as `Point2<f64>` or `Point3<f64>`:
//!
//! ```
//! # #[cfg(feature = "mint")] {
//! let points = [[0.0, 0.0], [1.0, 2.0]].map(mint::Point2::from);
//! let line = bernstein_core::Bezier::try_from(&points[..])?;
//! assert_eq!(Vec::<mint::Point2<f64>>::try_from(&line)?, points);
//! # }
//! # Ok::<(), bernstein_core::CurveError>(())
//! ```

mod affine;
mod bezier;
mod continuity;
mod curve;
mod error;
mod form;
#[doc(hidden)]
pub mod internal;
#[cfg(feature = "kurbo")]
mod kurbo_interop;
mod matrix;
#[cfg(feature = "mint")]
mod mint_interop;
mod nearest;
mod nurbs;
mod parametric;
mod path;
mod rational;
#[cfg(feature = "serde")]
mod serialization;
mod spline;
mod validate;

pub use bezier::Bezier;
pub use continuity::{Continuity, ParseContinuityError};
pub use curve::Curve;
pub use error::CurveError;
pub use form::Form;
pub use matrix::{Matrix, elevation_matrix, gram_matrix};
pub use nurbs::Nurbs;
pub use parametric::Parametric;
pub use path::{Path, PathBuilder, Segment};
pub use rational::RationalBezier;
pub use spline::{BasisFunctions, Interpolation};

/// The highest degree of a curve.
pub const MAX_DEGREE: usize = 128;

/// The most coordinates in a point.
pub const MAX_DIMENSION: usize = 1024;

/// The largest magnitude of a coordinate, weight or knot, chosen so that squares stay finite.
pub const MAX_MAGNITUDE: f64 = 1e150;

/// The largest ratio between two non-zero weights of a curve, chosen so that no product underflows.
pub const MAX_WEIGHT_RATIO: f64 = 1e60;
