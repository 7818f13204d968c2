//! Building blocks for the other bezred crates. Not part of the public API: anything here may
//! change in any release, and may panic when its stated conditions are not met.

mod basis;
mod batch;
mod cache;
mod correction;
mod ends;

pub use crate::kernel::narrow_arch;
pub use crate::reducer::computed_curve;
pub use basis::{OrthonormalBasis, control_energy};
pub(crate) use basis::{jacobi_term, jacobi_term_norm};
pub use batch::{Batch, check_degree};
pub use cache::Cache;
pub use correction::EndCorrection;
pub use ends::{Ends, kept_point, offsets_from, translate};
