//! The algebra of B-splines.

mod basis;
mod interpolation;
mod knots;

pub use basis::{BasisFunctions, clamped_uniform_knots};
pub use interpolation::Interpolation;
