//! Exact constructions that the formats share.

mod affine;
mod bounds;
mod outline;
mod plane;
mod spline;

pub(crate) use affine::{Affine, Point, cross, dot, length, minus, sin_cos_degrees, stretch, unit};
pub(crate) use bounds::Bounds;
pub(crate) use outline::Outline;
pub use plane::Plane;
pub(crate) use plane::{depth, needs_flattening, project};
pub(crate) use spline::{chain, has_gaps, reversed, trim, unequal};
