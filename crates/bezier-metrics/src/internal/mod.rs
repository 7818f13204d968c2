//! The machinery of the proofs, shared with the other bezred crates. Not part of the public API:
//! anything here may change in any release. `docs/guarantee.md` in the repository has the argument.

mod comparison;
mod difference;
mod frame;
mod gauss;
mod pieces;
mod point;
mod warp;

pub use comparison::Comparison;
pub(crate) use comparison::at_share;
pub use difference::{Difference, Enclosure, Operand};
pub use frame::Frame;
pub use gauss::gauss_legendre;
pub(crate) use pieces::displacement;
pub use pieces::{Piece, Pieces, position_and_slope};
pub use point::{Point, accelerated, is_small};
pub use warp::{WARP_DEGREE, WARP_NODES, Warp};
