use super::Point;

/// A box around some points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub(crate) low: Point,
    pub(crate) high: Point,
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
    pub(crate) fn include(&mut self, point: Point) {
        for (axis, x) in point.into_iter().enumerate() {
            self.low[axis] = self.low[axis].min(x);
            self.high[axis] = self.high[axis].max(x);
        }
    }

    pub(crate) fn contains(&self, point: Point) -> bool {
        (0..3).all(|axis| (self.low[axis]..=self.high[axis]).contains(&point[axis]))
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        if other.contains(other.low) {
            self.include(other.low);
            self.include(other.high);
        }
    }

    /// The box itself, or the origin if it is empty.
    pub(crate) fn or_origin(mut self) -> Self {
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
