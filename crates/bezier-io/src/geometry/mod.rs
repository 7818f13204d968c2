//! Exact constructions that the formats share.

mod affine;
mod outline;
mod piece;
mod plane;
mod spline;

pub(crate) use affine::{Affine, Point, sin_cos_degrees, stretch, stretch_spline};
pub(crate) use bernstein_core::internal::{Bounds, cross, dot, length, minus, unit};
pub(crate) use outline::Outline;
pub(crate) use piece::{Piece, middle_of_arc};
pub use plane::Plane;
pub(crate) use plane::{check_planar, depth, in_own_plane, needs_flattening, project};
pub(crate) use spline::{
    SPLIT_AT_GAPS, as_path, between_gaps, chain, check_dimension, check_for_cad, closing_gap,
    has_gaps, reversed, trim, unequal,
};

/// Points nearer than this share of their coordinates differ by rounding alone.
pub const NOISE: f64 = 1e-13;
