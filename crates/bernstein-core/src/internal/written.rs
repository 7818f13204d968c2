//! How a file that is edited holds a curve, which decides what may replace it and what that saves.

use crate::{Nurbs, Parametric, Path};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    /// The degree that the file's reader must take. A spline may state a higher one than its shape has.
    pub degree: u32,
    /// There is none in a file that holds segments as they are.
    pub entity: Option<Stored>,
}

/// A spline or a polyline that holds a whole curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stored {
    /// The end of a closed polyline counts as one of its own.
    pub points: usize,
    pub is_polyline: bool,
    /// Whether more than lines can take its place.
    pub takes_curves: bool,
    /// Whether those are bulges, and not a spline.
    pub stays_polyline: bool,
}

impl Written {
    /// For a curve that goes into a new file.
    pub const NEW: Self = Self {
        degree: 0,
        entity: None,
    };

    /// The degree that a rational curve counts as, which is above all others.
    pub const RATIONAL: u32 = u32::MAX;

    pub fn is_above(self, degree: usize) -> bool {
        self.degree as usize > degree
    }

    pub fn is_polyline(self) -> bool {
        self.entity.is_some_and(|entity| entity.is_polyline)
    }
}

impl Stored {
    /// A DXF spline's count of knots is a 16-bit field.
    pub const MOST_KNOTS: usize = i16::MAX as usize;

    pub fn is_replaced_by_polyline(self, degree: usize) -> bool {
        self.stays_polyline || self.is_polyline && degree <= 1
    }

    /// Whether `path`, or the spline whose spans it is, saves points in this entity's place. A spline
    /// can share points that Bézier segments do not, and has one degree throughout.
    pub fn is_smaller_as(self, path: &Path, spline: Option<&Nurbs>) -> bool {
        let segments = path.segments().len();
        if self.is_replaced_by_polyline(path.degree()) {
            return segments + 1 < self.points;
        }
        let points = spline.map_or(segments * path.degree() + 1, |spline| spline.points().len());
        points < self.points && points + path.degree() < Self::MOST_KNOTS
    }
}
