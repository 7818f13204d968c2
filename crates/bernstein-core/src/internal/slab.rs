//! The plane that some points lie in, or near.

use super::{UP, cross, dot, length, minus, unit};

/// Points that leave their chord by less than this share of it are on it, but for rounding.
const STRAIGHT: f64 = 1e-14;
/// A normal's coordinate below this may be rounding, and so does not decide its sign.
const SIGNIFICANT: f64 = 1e-9;

/// The space between two parallel planes.
#[derive(Clone, Copy, Debug)]
pub struct Slab {
    /// A unit vector, whose last coordinate that is not 0 is positive.
    pub normal: [f64; 3],
    /// The middle plane's distance from the origin, along the normal.
    pub height: f64,
    /// Half the thickness.
    pub depth: f64,
}

impl Slab {
    /// The thinnest with this normal that holds the points, but for rounding.
    pub fn along(normal: [f64; 3], points: impl Iterator<Item = [f64; 3]>) -> Self {
        let heights = points.map(|point| dot(point, normal));
        let [low, high] = heights.fold([f64::MAX, f64::MIN], |[low, high], x| {
            [low.min(x), high.max(x)]
        });
        Self {
            normal,
            height: low.midpoint(high),
            depth: 0.5 * (high - low),
        }
    }

    /// One that is parallel to three points that are far apart, unless a level one is about as thin
    /// or has a depth of `enough` at most.
    pub fn around<I: Iterator<Item = [f64; 3]>>(points: impl Fn() -> I, enough: f64) -> Self {
        let level = Self::along(UP, points());
        let Some(first) = points().next().filter(|_| level.depth > enough) else {
            return level;
        };
        let longest = |offset: &dyn Fn([f64; 3]) -> [f64; 3]| {
            let longer = |best, next| {
                if dot(next, next) > dot(best, best) {
                    next
                } else {
                    best
                }
            };
            points()
                .map(|point| offset(minus(point, first)))
                .fold([0.0; 3], longer)
        };
        let chord = longest(&|offset| offset);
        let Some(along) = unit(chord) else {
            return level;
        };
        let mut normal = longest(&|offset| cross(along, offset));
        // A straight curve lies in many planes, and its rounding would choose none that holds it.
        normal = minus(normal, along.map(|x| x * dot(normal, along)));
        if length(normal) < STRAIGHT * length(chord) {
            normal = Self::axes(along)[1];
        }
        let normal = unit(normal).unwrap_or(UP);
        let sign = normal
            .iter()
            .rev()
            .find(|x| x.abs() > SIGNIFICANT)
            .map_or(1.0, |x| x.signum());
        let tilted = Self::along(normal.map(|x| x * sign + 0.0), points());
        if tilted.depth < 0.5 * level.depth {
            tilted
        } else {
            level
        }
    }

    /// Two unit vectors that make a right-handed frame with a unit `normal`.
    pub fn axes(normal: [f64; 3]) -> [[f64; 3]; 2] {
        let helper = if normal[1].abs() < 0.9 {
            [0.0, 1.0, 0.0]
        } else {
            [1.0, 0.0, 0.0]
        };
        let first = unit(cross(helper, normal)).unwrap_or(helper);
        [first, cross(normal, first)]
    }
}
