/// What a receiver takes curves as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Polynomial Bézier segments; a `SPLINE` in DXF.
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
    /// Whether it has lines and arcs alone, so that DXF holds it as a polyline.
    pub fn is_polyline(self) -> bool {
        matches!(self, Self::Lines | Self::Arcs)
    }
}
