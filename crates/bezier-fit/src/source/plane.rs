//! The plane that a flat curve lies in.

use bernstein_core::internal::{Coefficient, Point, UP, cross};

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
    /// The plane through three control points that are far apart, unless a level one is as good.
    /// The source has two or three dimensions.
    pub(super) fn of<const N: usize>(source: &Source<N>) -> Self {
        if source.dimension() == 2 {
            return Self::default();
        }
        let points = || {
            (0..source.list().len())
                .flat_map(|piece| source.polygon(piece))
                .map(|point| Vector::of(&point))
        };
        let level = Self::default().among(points());
        if level.depth <= LEVEL * source.frame.radius() {
            return level;
        }
        let farthest = |offset: &dyn Fn(Vector<f64, 3>) -> Vector<f64, 3>| {
            points().map(offset).fold(Vector::ZERO, |best, next| {
                if next.square() > best.square() {
                    next
                } else {
                    best
                }
            })
        };
        let first = Vector::of(&source.end_points(0)[0]);
        let along = farthest(&|point| point - first).unit();
        let mut normal = farthest(&|point| Vector(cross(along.0, (point - first).0)));
        // A straight curve lies in many planes, and its rounding would choose none that holds it.
        normal = normal - along * normal.dot(along);
        if normal.square() < 1e-28 {
            normal = Self::square_to(along.0).axes[1];
        }
        let sign = normal
            .0
            .iter()
            .rev()
            .find(|x| x.abs() > 1e-9 * normal.length())
            .map_or(1.0, |x| x.signum());
        let tilted = Self::square_to((normal.unit() * sign).0.map(|x| x + 0.0)).among(points());
        if tilted.depth < 0.5 * level.depth {
            tilted
        } else {
            level
        }
    }

    fn square_to(normal: [f64; 3]) -> Self {
        let helper = if normal[1].abs() < 0.9 {
            [0.0, 1.0, 0.0]
        } else {
            [1.0, 0.0, 0.0]
        };
        let first = Vector(cross(helper, normal)).unit();
        Self {
            axes: [first, Vector(cross(normal, first.0))],
            normal,
            ..Self::default()
        }
    }

    /// The parallel plane in the middle of these points.
    fn among(self, points: impl Iterator<Item = Vector<f64, 3>>) -> Self {
        let heights = points.map(|point| point.dot(Vector(self.normal)));
        let [low, high] = heights.fold([f64::MAX, f64::MIN], |[low, high], x| {
            [low.min(x), high.max(x)]
        });
        Self {
            height: low.midpoint(high),
            depth: 0.5 * (high - low),
            ..self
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
