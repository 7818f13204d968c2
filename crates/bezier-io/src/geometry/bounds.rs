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

    /// The box around all the boxes; the origin if they are all empty.
    pub(crate) fn around(parts: impl Iterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        for part in parts.filter(|part| part.contains(part.low)) {
            whole.include(part.low);
            whole.include(part.high);
        }
        if !whole.contains(whole.low) {
            whole.include([0.0; 3]);
        }
        whole
    }
}
