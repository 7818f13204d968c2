//! Dense linear algebra. A matrix is a slice, column after column, and has at least one row.
//!
//! It is faer's with the feature of that name, and only here is faer's generic code compiled.
//! Without the feature, plain loops give the same to within rounding.

#[cfg_attr(feature = "faer", path = "with_faer.rs")]
#[cfg_attr(not(feature = "faer"), path = "plain.rs")]
mod implementation;

pub use implementation::{Qr, inner_product, matrix_product};
