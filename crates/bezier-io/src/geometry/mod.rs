//! Exact constructions that the formats share.

mod affine;
mod bounds;
mod nearest;
mod outline;
mod plane;
mod spline;

pub(crate) use affine::{
    Affine, Point, cross, dot, length, map_points, minus, sin_cos_degrees, stretch, unit,
};
pub(crate) use bounds::Bounds;
pub(crate) use nearest::{least_of, nearest_parameter};
pub(crate) use outline::Outline;
pub use plane::Plane;
pub(crate) use plane::{depth, needs_flattening, project};
pub(crate) use spline::{chain, clamped_uniform_knots, reversed, to_nurbs, trim, unequal};
