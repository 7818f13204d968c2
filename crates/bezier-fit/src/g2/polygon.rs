//! A chain of cubics with G² joints, by numbers that are free of conditions.
//!
//! As in a B-spline, each cubic's inner control points lie on one side of a polygon. There the knots
//! decide where, and here each joint has two ratios of its own.

use bernstein_core::internal::{Coefficient, Point};

use super::{FEATURES, Handle, Legs, Programme};

/// The logarithm of a ratio stays within this, so that no cubic takes up almost none of its side.
const WIDEST_RATIO: f64 = 2.5;

/// Each joint has a block of numbers. The logarithms of its two ratios come first, and then the polygon's
/// corner. The first and the last corner lie on handles: those have ln a and b/a, at these places.
const HANDLES: [usize; 2] = [2, 4];

/// A cubic depends on the blocks of this many joints, two before it and two after.
pub(crate) const JOINTS: usize = 4;

/// What the numbers leave fixed. There are two cubics at least.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Polygon<const N: usize> {
    /// Each end's position, its tangent inwards, and its curvature vector.
    pub(crate) ends: [[Point<N>; 3]; 2],
    pub(crate) cubics: usize,
    pub(crate) dimension: usize,
}

impl<const N: usize> Polygon<N> {
    /// The size of a block.
    pub(crate) fn block(&self) -> usize {
        2 + self.dimension.max(4)
    }

    /// The numbers of a cubic B-spline that has these ends, and simple knots at the `breaks`.
    pub(crate) fn numbers_of(&self, breaks: &[f64], points: &[Point<N>]) -> Vec<f64> {
        let mut numbers = vec![0.0; (self.cubics - 1) * self.block()];
        let joints = breaks.array_windows().zip(&points[2..]);
        for (block, ([from, at, to], corner)) in numbers.chunks_mut(self.block()).zip(joints) {
            block[0] = ((to - at) / (at - from)).ln();
            block[1] = -block[0];
            block[2..][..self.dimension].copy_from_slice(&corner.0[..self.dimension]);
        }
        for (side, [end, tangent, _]) in self.ends.into_iter().enumerate() {
            let [first, second] = [1, 2].map(|nth| points[[nth, points.len() - 1 - nth][side]]);
            let leg = (first - end).norm();
            let own = [leg.ln(), (second - first).dot(&tangent) / leg];
            numbers[self.place_of(side)..][..2].copy_from_slice(&own);
        }
        self.limit(&mut numbers);
        numbers
    }

    /// Brings the ratios within their bounds.
    pub(crate) fn limit(&self, numbers: &mut [f64]) {
        for block in numbers.chunks_mut(self.block()) {
            for ratio in &mut block[..2] {
                *ratio = ratio.clamp(-WIDEST_RATIO, WIDEST_RATIO);
            }
        }
    }

    fn place_of(&self, side: usize) -> usize {
        side * (self.cubics - 2) * self.block() + HANDLES[side]
    }

    fn legs(&self, numbers: &[f64]) -> Legs {
        [0, 1].map(|side| {
            let own = &numbers[self.place_of(side)..];
            [own[0].exp(), own[0].exp() * own[1]]
        })
    }

    /// What lies before and after a cubic's inner leg on its side, as multiples of that leg.
    fn ratios(&self, numbers: &[f64], cubic: usize) -> [f64; 2] {
        let ratio = |joint: Option<usize>, which: usize| {
            let number = joint.and_then(|joint| numbers.get(joint * self.block() + which));
            number.map_or(0.0, |number| number.exp())
        };
        [ratio(cubic.checked_sub(1), 1), ratio(Some(cubic), 0)]
    }

    fn handles(&self, numbers: &[f64]) -> [Handle<N>; 2] {
        [0, 1].map(|side| {
            let [before, after] = self.ratios(numbers, side * (self.cubics - 1));
            Handle {
                tangent: self.ends[side][1],
                bend: Some(self.ends[side][2] * (1.5 * (1.0 + before + after))),
            }
        })
    }

    /// Writes the 3n + 1 control points of the n cubics. Two cubics have one corner, which both handles
    /// place: the gap between those places is returned, and the chain is G² only without one.
    pub(crate) fn cubics(&self, numbers: &[f64], points: &mut Vec<Point<N>>) -> Point<N> {
        let count = self.cubics;
        let (handles, legs) = (self.handles(numbers), self.legs(numbers));
        let placed = |side: usize, nth| self.ends[side][0] + handles[side].offset(nth, legs[side]);
        let corner = |joint: usize| {
            let mut point = Point::ZERO;
            let own = &numbers[joint * self.block() + 2..][..self.dimension];
            point.0[..self.dimension].copy_from_slice(own);
            point
        };
        points.clear();
        points.push(self.ends[0][0]);
        let mut earlier = 0.0_f64;
        for cubic in 0..count {
            let from = match cubic {
                0 => placed(0, 1),
                _ if cubic + 1 == count => placed(1, 2),
                1 => placed(0, 2),
                _ => corner(cubic - 1),
            };
            let to = match count - cubic {
                1 => placed(1, 1),
                _ if cubic == 0 => placed(0, 2),
                2 => placed(1, 2),
                _ => corner(cubic),
            };
            let [before, after] = self.ratios(numbers, cubic);
            let leg = (to - from) * (1.0 / (1.0 + before + after));
            let first = from + leg * before;
            if cubic > 0 {
                // The curvatures agree where the joint divides its leg in this ratio.
                let ratio = (before / earlier).sqrt();
                let last = points[points.len() - 1];
                points.push(last + (first - last) * (ratio / (1.0 + ratio)));
            }
            points.extend([first, to - leg * after]);
            earlier = after;
        }
        points.push(self.ends[1][0]);
        match count {
            2 => placed(0, 2) - placed(1, 2),
            _ => Point::ZERO,
        }
    }

    /// Closes that gap by the least change of the legs. False if it stays open.
    pub(crate) fn close(&self, numbers: &mut [f64]) -> bool {
        if self.cubics > 2 {
            return true;
        }
        let origin = self.legs(numbers);
        let mut programme = Programme {
            hessian: [[0.0; FEATURES]; FEATURES],
            descent: [0.0; FEATURES],
            origin,
            least: origin.map(|[first, _]| [0.5 * first, f64::NEG_INFINITY]),
        };
        for leg in [0, 2, 3, 5] {
            programme.hessian[leg][leg] = 1.0;
        }
        let chord = self.ends[1][0] - self.ends[0][0];
        let Some(legs) = programme.descend_tied(self.handles(numbers), chord, &[[2, 2]]) else {
            return false;
        };
        for (side, [a, b]) in legs.into_iter().enumerate() {
            numbers[self.place_of(side)..][..2].copy_from_slice(&[a.ln(), b / a]);
        }
        true
    }
}
