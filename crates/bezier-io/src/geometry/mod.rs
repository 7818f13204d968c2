//! Exact constructions that the formats share.

mod affine;
mod bounds;
mod outline;
mod plane;
mod spline;

pub(crate) use affine::{Affine, Point, map_points, sin_cos_degrees};
pub(crate) use bounds::Bounds;
pub(crate) use outline::Outline;
pub use plane::Plane;
pub(crate) use plane::{needs_flattening, project};
pub(crate) use spline::{clamped_uniform_knots, to_nurbs, trim, unequal};
