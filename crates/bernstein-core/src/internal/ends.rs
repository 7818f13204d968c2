use std::ops::Range;

use crate::{Bezier, CurveError};

/// How many control points are tied down at each end: Zheng and Wang's k and l.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ends {
    /// At t = 0.
    pub start: usize,
    /// At t = 1.
    pub end: usize,
}

impl Ends {
    /// No conditions.
    pub const FREE: Self = Self { start: 0, end: 0 };

    /// k + l.
    pub fn total(self) -> usize {
        self.start + self.end
    }

    /// The control points left free at `degree`.
    pub fn free(self, degree: usize) -> Range<usize> {
        self.start..degree + 1 - self.end
    }

    /// The control points tied down at `degree`, ascending.
    pub fn fixed(self, degree: usize) -> impl Iterator<Item = usize> + Clone {
        (0..self.start).chain(degree + 1 - self.end..=degree)
    }

    /// The first control point that is best worked out from the end at t = 1.
    pub fn middle(self, degree: usize) -> usize {
        let free = self.free(degree);
        degree.div_ceil(2).clamp(free.start, free.end)
    }

    /// Copies the bits of each kept end point.
    pub fn restore(self, dimension: usize, source: &[f64], result: &mut [f64]) {
        if self.start > 0 {
            result[..dimension].copy_from_slice(&source[..dimension]);
        }
        if self.end > 0 {
            let last = result.len() - dimension;
            result[last..].copy_from_slice(&source[source.len() - dimension..]);
        }
    }
}

/// A curve from computed control points, which can only be wrong by being too large.
pub fn computed_curve(dimension: usize, coordinates: Vec<f64>) -> Result<Bezier, CurveError> {
    Bezier::from_flat(dimension, coordinates).map_err(|_| CurveError::Overflow)
}

/// The points as seen from `origin`, so that their position costs no accuracy.
pub fn offsets_from(origin: &[f64], coordinates: &[f64]) -> Vec<f64> {
    let pairs = coordinates.iter().zip(origin.iter().cycle());
    pairs.map(|(x, origin)| x - origin).collect()
}

/// The inverse of [`offsets_from`].
pub fn translate(origin: &[f64], coordinates: &mut [f64]) {
    for (x, origin) in coordinates.iter_mut().zip(origin.iter().cycle()) {
        *x += origin;
    }
}
