//! The plane that a flat curve lies in.

use bernstein_core::internal::{Point, Slab, UP};

use super::{Source, Vector};

/// A curve that is this level, as a share of its size, is taken to be parallel to the xy plane.
const LEVEL: f64 = 1e-9;

/// A plane with right-handed coordinates, in the source's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane {
    axes: [Vector<f64, 3>; 2],
    /// A unit vector, whose last coordinate that is not 0 is positive.
    pub(crate) normal: [f64; 3],
    /// The plane's distance from the origin, along the normal.
    height: f64,
    /// No point of the source is farther from the plane, but for rounding.
    pub(crate) depth: f64,
}

impl Default for Plane {
    fn default() -> Self {
        Self {
            axes: [Vector([1.0, 0.0, 0.0]), Vector([0.0, 1.0, 0.0])],
            normal: UP,
            height: 0.0,
            depth: 0.0,
        }
    }
}

impl Plane {
    /// The plane of the control points. The source has two or three dimensions.
    pub(super) fn of<const N: usize>(source: &Source<N>) -> Self {
        if source.dimension() == 2 {
            return Self::default();
        }
        let points = || {
            (0..source.list().len())
                .flat_map(|piece| source.polygon(piece))
                .map(|point| Vector::of(&point).0)
        };
        let Slab {
            normal,
            height,
            depth,
        } = Slab::around(points, LEVEL * source.frame.radius());
        Self {
            axes: Slab::axes(normal).map(Vector),
            normal,
            height,
            depth,
        }
    }

    /// The coordinates in the plane of a position or a direction.
    #[inline(always)]
    pub(crate) fn project<const N: usize>(&self, vector: &Point<N>) -> Vector<f64, 2> {
        let vector = Vector::of(vector);
        Vector([vector.dot(self.axes[0]), vector.dot(self.axes[1])])
    }

    /// The position that has these coordinates.
    pub(crate) fn lift<const N: usize>(&self, Vector([x, y]): Vector<f64, 2>) -> Point<N> {
        (self.axes[0] * x + self.axes[1] * y + Vector(self.normal) * self.height).to_point()
    }
}
