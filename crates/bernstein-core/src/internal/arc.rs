//! A circular arc as one rational Bézier segment.

use super::{cross, length};

/// The normal of an arc in the xy plane.
pub const UP: [f64; 3] = [0.0, 0.0, 1.0];

/// Up to a sweep of 120° a quadratic serves. Beyond it its middle point would be far away, and for a
/// half circle at infinity, so the degree is elevated.
const QUADRATIC_BULGE: f64 = 0.5774;

/// The arcs that a receiver takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ArcLimits {
    /// The least distance between the ends.
    pub least_chord: f64,
    /// It is infinite if there are no arcs at all.
    pub least_radius: f64,
    /// It may be infinite.
    pub largest_radius: f64,
}

impl ArcLimits {
    /// Any arc.
    pub const NONE: Self = Self {
        least_chord: 0.0,
        least_radius: 0.0,
        largest_radius: f64::INFINITY,
    };

    /// The same for a curve that is scaled by this factor.
    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            least_chord: factor * self.least_chord,
            least_radius: factor * self.least_radius,
            largest_radius: factor * self.largest_radius,
        }
    }

    /// Whether an arc with this chord and bulge is among them.
    pub fn admit(self, chord: f64, bulge: f64) -> bool {
        let radius = chord * (1.0 + bulge * bulge) / (4.0 * bulge.abs());
        chord >= self.least_chord && (self.least_radius..=self.largest_radius).contains(&radius)
    }
}

/// The control points of an arc of up to a half circle.
#[derive(Clone, Copy, Debug)]
pub struct ArcPolygon {
    points: [[f64; 3]; 4],
    weights: [f64; 4],
    count: usize,
}

impl ArcPolygon {
    /// The `bulge` is from −1 to 1. `None` if the chord has no length, or is within 30° of the normal.
    pub fn new([start, end]: [[f64; 3]; 2], bulge: f64, normal: [f64; 3]) -> Option<Self> {
        let half = [0, 1, 2].map(|i| 0.5 * (end[i] - start[i]));
        let side = right_of(half, normal)?;
        let cosine = (1.0 - bulge * bulge) / (1.0 + bulge * bulge);
        let sine = 2.0 * bulge / (1.0 + bulge * bulge);
        let from = |end: [f64; 3], along: f64, across: f64| {
            [0, 1, 2].map(|i| end[i] + (along * half[i] + across * side[i]))
        };
        if bulge.abs() <= QUADRATIC_BULGE {
            return Some(Self {
                points: [start, from(start, 1.0, sine / cosine), end, end],
                weights: [1.0, cosine, 1.0, 1.0],
                count: 3,
            });
        }
        let weight = (1.0 + 2.0 * cosine) / 3.0;
        let [along, across] = [cosine, sine].map(|x| x / (1.5 * weight));
        Some(Self {
            points: [
                start,
                from(start, along, across),
                from(end, -along, across),
                end,
            ],
            weights: [1.0, weight, weight, 1.0],
            count: 4,
        })
    }

    /// Three or four Cartesian points.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.points[..self.count]
    }

    /// Their weights, which are positive.
    pub fn weights(&self) -> &[f64] {
        &self.weights[..self.count]
    }
}

/// The vector as long as `along` that points to its right, seen from the tip of `normal`. That is the
/// side to which an arc with a positive bulge swings. `None` as for [`ArcPolygon::new`].
pub fn right_of(along: [f64; 3], normal: [f64; 3]) -> Option<[f64; 3]> {
    if normal == UP && along[2] == 0.0 {
        return (along != [0.0; 3]).then_some([along[1], -along[0], 0.0]);
    }
    let side = cross(along, normal.map(|x| x / length(normal)));
    let factor = length(along) / length(side);
    (factor <= 2.0).then(|| side.map(|x| x * factor))
}

/// The bulge of each half of an arc.
#[inline]
pub fn half_bulge(bulge: f64) -> f64 {
    bulge / (1.0 + bulge.hypot(1.0))
}
