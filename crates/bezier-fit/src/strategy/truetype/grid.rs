use crate::source::{Planar, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    pub(crate) step: f64,
}

impl Grid {
    /// Halves go up, as OpenType rounds them.
    #[inline(always)]
    pub(crate) fn nearest(self, point: Planar) -> Planar {
        Vector(point.0.map(|x| (x / self.step + 0.5).floor() * self.step))
    }
}
