//! Which Béziers LinuxCNC follows. Its `NURBS_FEED` cuts one into four steps for each control point,
//! takes the tangents from differences, and moves along a biarc with equal legs over each step.

use bernstein_core::internal::{Lanes, Ratio, evaluate, halve, largest_magnitude};

use super::grid::Grid;
use crate::geometry::{Point, cross, dot, length, minus, unit};

/// Half the range of the parameter over which it takes a difference.
const DIFFERENCE: f64 = 1e-5;
/// In radians. It divides by 1 − cos of a step's turn, which f64 gives as 0 or less below 2e-8.
const LEAST_TURN: f64 = 1e-6;
/// The least cosine between a tangent and its step's chord. Beyond a right angle the biarc is a loop.
const FORWARD: f64 = 0.8;
/// In millimetres: how far its biarcs may stray, which is as far as GRBL's chords do.
const STRAY: f64 = 0.002;

/// The control points of a line, a quadratic or a cubic.
#[derive(Clone, Copy)]
pub(super) struct Polygon {
    points: [Point; 4],
    count: usize,
}

impl Polygon {
    pub(super) fn new(given: impl Iterator<Item = [f64; 2]>) -> Self {
        let mut points = [[0.0; 3]; 4];
        let filled = points.iter_mut().zip(given);
        let count = filled.map(|(point, [x, y])| *point = [x, y, 0.0]).count();
        Self { points, count }
    }

    pub(super) fn points(&self) -> &[Point] {
        &self.points[..self.count]
    }

    pub(super) fn halves(self) -> [Self; 2] {
        let [mut before, mut after] = [self.points.map(Lanes); 2];
        halve(&mut after[..self.count], &mut before);
        [before, after].map(|half| Self {
            points: half.map(|point| point.0),
            ..self
        })
    }

    fn at(self, t: f64) -> Point {
        evaluate(self.points().iter().copied().map(Lanes), Ratio::unit(t)).0
    }

    /// Whether it is proven to follow its chord this closely, as `docs/guarantee.md` has it for a chord
    /// of a cubic. No inner control point has a share above 3/4.
    pub(super) fn is_within(&self, flatness: f64) -> bool {
        let start = self.points[0];
        let chord = minus(self.points[self.count - 1], start);
        self.points[1..self.count - 1].iter().all(|&point| {
            let offset = minus(point, start);
            let foot =
                (dot(offset, chord) / dot(chord, chord).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            0.75 * length(minus(offset, chord.map(|x| x * foot))) <= flatness
        })
    }

    /// Whether the biarcs for these control points, in steps, are well defined, and stay near the curve at the
    /// quarters of each step.
    pub(super) fn is_followed(self, grid: Grid) -> bool {
        let noise = 8.0 * f64::EPSILON * largest_magnitude(self.points().as_flattened());
        let steps = 4 * self.count;
        let node = |index: usize| {
            let t = index as f64 / steps as f64;
            let [before, after] =
                [-DIFFERENCE, DIFFERENCE].map(|dt| self.at((t + dt).clamp(0.0, 1.0)));
            let difference = minus(after, before);
            Some(Node {
                position: self.at(t),
                tangent: unit(difference)?,
                doubt: noise / length(difference),
            })
        };
        let last = node(0).and_then(|first| {
            (1..=steps).try_fold(first, |from, index| {
                let to = node(index)?;
                let quarters =
                    [0.75, 0.5, 0.25].map(|back| self.at((index as f64 - back) / steps as f64));
                (stray([from, to], quarters)? <= STRAY * grid.millimetre).then_some(to)
            })
        });
        last.is_some()
    }
}

/// The end of a step.
#[derive(Clone, Copy)]
struct Node {
    position: Point,
    tangent: Point,
    /// By how many radians the controller's rounding may turn the tangent.
    doubt: f64,
}

/// About how far the biarc between two nodes is from some points, unless it is ill defined.
fn stray([from, to]: [Node; 2], points: [Point; 3]) -> Option<f64> {
    let chord = minus(to.position, from.position);
    let along = unit(chord)?;
    let doubt = from.doubt + to.doubt;
    let turn = minus(from.tangent, to.tangent);
    let cosines = [from, to].map(|node| dot(node.tangent, along));
    if length(turn) < LEAST_TURN + 2.0 * doubt || cosines.iter().any(|&cosine| cosine < FORWARD) {
        return None;
    }
    let sum = cosines[0] + cosines[1];
    let leg = length(chord) / (sum + sum.hypot(length(turn)));
    let joint = [0, 1, 2].map(|axis| from.position[axis] + 0.5 * (chord[axis] + leg * turn[axis]));
    let off_its_arc = |point: Point| {
        let end = if dot(minus(point, joint), along) < 0.0 {
            from
        } else {
            to
        };
        let [to_joint, to_point] = [joint, point].map(|other| minus(other, end.position));
        let height = |offset: Point| cross(end.tangent, offset)[2];
        (height(to_point) - height(to_joint) * dot(to_point, to_point) / dot(to_joint, to_joint))
            .abs()
    };
    Some(points.map(off_its_arc).into_iter().fold(0.0, f64::max) + doubt * length(chord))
}
