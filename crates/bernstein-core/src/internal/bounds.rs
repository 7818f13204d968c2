//! Boxes around points and curves.

use super::{in_space, length, minus};
use crate::{Path, Segment};

type Point = [f64; 3];

/// A box around some points.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The least of each coordinate.
    pub low: Point,
    /// The largest of each coordinate.
    pub high: Point,
}

impl Default for Bounds {
    fn default() -> Self {
        Self {
            low: [f64::INFINITY; 3],
            high: [f64::NEG_INFINITY; 3],
        }
    }
}

impl Bounds {
    /// Widens the box to hold a point.
    pub fn include(&mut self, point: Point) {
        for (axis, x) in point.into_iter().enumerate() {
            self.low[axis] = self.low[axis].min(x);
            self.high[axis] = self.high[axis].max(x);
        }
    }

    /// Whether the point is inside or on a side.
    pub fn contains(&self, point: Point) -> bool {
        (0..3).all(|axis| (self.low[axis]..=self.high[axis]).contains(&point[axis]))
    }

    /// The length of the diagonal.
    pub fn diagonal(&self) -> f64 {
        length(minus(self.high, self.low))
    }

    /// Widens the box to hold another, which may be empty.
    pub fn merge(&mut self, other: &Self) {
        if other.contains(other.low) {
            self.include(other.low);
            self.include(other.high);
        }
    }

    /// Widens the box to hold the first three coordinates of a segment.
    ///
    /// Control points would overstate it, so the places where a coordinate turns are bisected. Two
    /// turns that are very close may be missed.
    fn include_segment(&mut self, segment: &Segment<'_>) {
        for end in segment.ends() {
            self.include(in_space(end));
        }
        let has_hull = segment
            .weights()
            .is_none_or(|weights| weights.iter().all(|&w| w > 0.0));
        if has_hull && segment.points().all(|point| self.contains(in_space(point))) {
            return;
        }
        let range = segment.range();
        let mut value = vec![0.0; segment.dimension()];
        let mut at = |share: f64, order: usize| {
            let t = (range.start + share * (range.end - range.start)).min(range.end);
            segment
                .derivative_into(t, order, &mut value)
                .map_or([0.0; 3], |()| in_space(&value))
        };
        let steps = (2 * segment.degree()).max(8);
        let mut before = at(0.0, 1);
        for step in 0..steps {
            let after = at((step + 1) as f64 / steps as f64, 1);
            for axis in (0..3).filter(|&axis| (before[axis] > 0.0) != (after[axis] > 0.0)) {
                let mut share = step as f64 / steps as f64;
                // The value at a turn is off by the square of what the parameter is.
                for halving in 1..=24 {
                    let middle = share + 0.5f64.powi(halving) / steps as f64;
                    if (at(middle, 1)[axis] > 0.0) == (before[axis] > 0.0) {
                        share = middle;
                    }
                }
                self.include(at(share, 0));
            }
            before = after;
        }
    }

    /// The box around a path.
    pub fn of(path: &Path) -> Self {
        let mut bounds = Self::default();
        path.segments()
            .for_each(|segment| bounds.include_segment(&segment));
        bounds
    }

    /// The box itself, or the origin if it is empty.
    pub fn or_origin(mut self) -> Self {
        if !self.contains(self.low) {
            self.include([0.0; 3]);
        }
        self
    }
}

impl FromIterator<Point> for Bounds {
    fn from_iter<I: IntoIterator<Item = Point>>(points: I) -> Self {
        let mut bounds = Self::default();
        points.into_iter().for_each(|point| bounds.include(point));
        bounds
    }
}
