//! The algebra of B-splines.

mod basis;
mod interpolation;
mod knots;

pub use basis::BasisFunctions;
pub use interpolation::Interpolation;
