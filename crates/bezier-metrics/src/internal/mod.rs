//! The machinery of proofs and best approximations, shared with the other bezred crates. Not part
//! of the public API: anything here may change in any release. `docs/guarantee.md` in the
//! repository has the argument.

mod comparison;
mod correction;
#[cfg_attr(not(feature = "faer"), path = "dense_plain.rs")]
pub mod dense;
mod difference;
mod frame;
mod gauss;
mod orthogonal;
mod pieces;
pub mod precise;
mod programme;
mod remap;
mod simd;
mod warp;

pub use comparison::Comparison;
pub use correction::EndCorrection;
pub use difference::{Difference, Enclosure, Operand};
pub use frame::Frame;
pub use gauss::gauss_legendre;
pub use orthogonal::{OrthonormalBasis, control_energy, jacobi_term, jacobi_term_norm};
pub(crate) use pieces::displacement;
pub use pieces::{Piece, Pieces};
pub use programme::Programme;
pub use simd::{accelerated, narrow_arch};
pub use warp::{WARP_DEGREE, WARP_NODES, Warp};

use crate::{Bracket, DistanceError};

/// Accepts a bracket that rounding keeps wider than the gap, since it is true all the same.
#[inline]
pub fn best_bracket(outcome: Result<Bracket, DistanceError>) -> Result<Bracket, DistanceError> {
    match outcome {
        Err(DistanceError::GapNotReached { best }) => Ok(best),
        other => other,
    }
}
