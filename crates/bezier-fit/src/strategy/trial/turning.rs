//! What the [guard](crate::strategy::turning) against loops needs of a candidate.

use bernstein_core::internal::{Point, restrict};

use super::basis::Basis;
use super::candidate::Candidate;
use crate::strategy::turning::turns_no_more;

/// Control polygons of parts this short turn hardly more than the curve does.
const PARTS: usize = 16;

impl<const N: usize> Candidate<N> {
    /// Whether the candidate turns no more than its source does, give or take a radian.
    #[inline(always)]
    pub(in crate::strategy) fn turns_like_its_source(&self, noise: f64) -> bool {
        let chord = self.points[self.points.len() - 1] - self.points[0];
        // A curve that keeps advancing along its chord can do none of these things.
        let advances = legs(&self.points).all(|leg| leg.dot(&chord) >= 0.0);
        advances || self.error <= noise || self.turns_no_more(noise)
    }

    /// The source goes by its samples, which turn no more than it does.
    #[cold]
    fn turns_no_more(&self, noise: f64) -> bool {
        let [from, to] = &self.ends;
        let polygon = [&[from.position], &self.samples[..], &[to.position]].concat();
        let source = [from.direction]
            .into_iter()
            .chain(legs(&polygon))
            .chain([to.direction * -1.0]);
        turns_no_more(legs(&self.fine_polygon()), source, noise)
    }

    /// A control polygon, which turns no less than its curve.
    fn fine_polygon(&self) -> Vec<Point<N>> {
        let Basis::Bernstein(_) = self.basis else {
            return self.points.clone();
        };
        let mut polygon = self.points.repeat(PARTS);
        for (part, points) in polygon.chunks_exact_mut(self.points.len()).enumerate() {
            restrict(points, 0.0..PARTS as f64, part as f64..(part + 1) as f64);
        }
        polygon
    }
}

#[inline(always)]
fn legs<const N: usize>(polygon: &[Point<N>]) -> impl Iterator<Item = Point<N>> {
    polygon.windows(2).map(|leg| leg[1] - leg[0])
}

#[cfg(test)]
mod tests {
    use bernstein_core::internal::Lanes;

    use super::{Basis, Candidate};

    #[test]
    fn a_loop_is_refused_unless_the_source_has_one() {
        let points = |all: &[[f64; 2]]| {
            all.iter()
                .map(|&[x, y]| Lanes([x, y, 0.0, 0.0]))
                .collect::<Vec<_>>()
        };
        let mut candidate = Candidate {
            basis: Basis::Bernstein(3),
            points: points(&[[0.0, 0.0], [3.0, 2.0], [-2.0, 2.0], [1.0, 0.0]]),
            ..Candidate::default()
        };
        candidate.ends[1].position = candidate.points[3];
        candidate.samples = points(&[[0.3, 0.2], [0.7, 0.2]]);
        assert!(!candidate.turns_like_its_source(1e-15));
        candidate.samples = points(&[[0.6, 0.5], [0.9, 1.1], [0.5, 1.5], [0.1, 1.1], [0.4, 0.5]]);
        assert!(candidate.turns_like_its_source(1e-15));
    }
}
