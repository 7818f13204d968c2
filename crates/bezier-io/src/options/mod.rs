//! What is taken from a file, and how a new one is written.

mod read;
mod write;

pub use read::ReadOptions;
pub use write::{DxfVersion, WriteOptions};

/// What a receiver takes curves as. In DXF it chooses the entity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Bézier segments; a `SPLINE` in DXF.
    #[default]
    Beziers,
    /// Straight lines; a polyline in DXF.
    Lines,
    /// Lines and circular arcs; a polyline with bulges in DXF.
    Arcs,
    /// One B-spline with its own knots; a `SPLINE` in DXF.
    Spline,
}

impl Form {
    /// Whether DXF holds it as a polyline.
    #[doc(hidden)]
    pub fn is_polyline(self) -> bool {
        matches!(self, Self::Lines | Self::Arcs)
    }
}
