//! The nearest point of a curve: quickly nearby, or with proof over the whole curve.

use bernstein_core::internal::{Point, Projection, Ratio, halve, project};

use crate::internal::{Piece, Pieces};

/// Halving further than this gains nothing in `f64`.
pub(super) const MAX_DEPTH: usize = 52;
/// An offset this short is rounding, and gives no plane.
const NO_DIRECTION: f64 = 1e-30;

/// A point of a curve, and its distance from the point that was asked about.
#[derive(Clone, Copy, Debug)]
pub(super) struct Foot {
    pub(super) piece: usize,
    /// The piece's unit parameter.
    pub(super) at: f64,
    pub(super) distance: f64,
}

/// A curve with a tree of bounding boxes over its pieces.
pub(super) struct Target<const N: usize> {
    pub(super) pieces: Pieces<N>,
    /// The low and high corners. Node i has the children 2i and 2i + 1; piece j is node `count + j`.
    boxes: Vec<[Point<N>; 2]>,
}

impl<const N: usize> Target<N> {
    pub(super) fn new(pieces: Pieces<N>) -> Self {
        let join = |[low, high]: [Point<N>; 2], other: [Point<N>; 2]| {
            [low.min(other[0]), high.max(other[1])]
        };
        let empty = [f64::MAX, f64::MIN].map(Point::splat);
        let count = pieces.list().len();
        let mut boxes = vec![empty; count];
        boxes.extend(pieces.list().iter().map(|piece| {
            pieces
                .points(piece)
                .iter()
                .map(|point| [point.cartesian(); 2])
                .fold(empty, join)
        }));
        for node in (1..count).rev() {
            boxes[node] = join(boxes[2 * node], boxes[2 * node + 1]);
        }
        Self { pieces, boxes }
    }

    pub(super) fn piece(&self, index: usize) -> &Piece {
        &self.pieces.list()[index]
    }

    /// Walks downhill from `at` to a nearest point within one piece.
    pub(super) fn project(&self, point: &Point<N>, piece: usize, at: f64) -> Foot {
        let curve = |at| self.pieces.jet(self.piece(piece), Ratio::unit(at));
        let found = project(curve, point, at, 0.0..1.0, 0.5, Projection::is_exact);
        Foot {
            piece,
            at: found.at,
            distance: found.square.sqrt(),
        }
    }

    /// The nearest point of the whole curve, starting from `best`, with a lower bound on the
    /// distance that is within `slack(distance)` of it. The search stops at the first point within
    /// `enough`, and the bound is then 0. Each halving is taken from `budget`.
    pub(super) fn nearest(
        &self,
        point: &Point<N>,
        mut best: Foot,
        enough: f64,
        slack: impl Fn(f64) -> f64,
        budget: &mut usize,
    ) -> (Foot, f64) {
        let count = self.pieces.list().len();
        let mut lower = f64::INFINITY;
        let mut nodes = vec![1];
        let mut parts = Vec::new();
        let mut stack = Vec::new();
        while let Some(node) = nodes.pop() {
            let apart = self.box_distance(node, point);
            if apart >= best.distance - slack(best.distance) {
                lower = lower.min(apart);
                continue;
            }
            if node < count {
                let nearer = usize::from(
                    self.box_distance(2 * node + 1, point) < self.box_distance(2 * node, point),
                );
                nodes.extend([2 * node + 1 - nearer, 2 * node + nearer]);
                continue;
            }
            stack.extend(
                self.pieces
                    .points(self.piece(node - count))
                    .iter()
                    .map(|control| *control - *point * control.weight()),
            );
            let length = stack.len();
            parts.push((0.0, 0));
            while let Some((start, depth)) = parts.pop() {
                let top = stack.len() - length;
                let width = 0.5_f64.powi(depth as i32);
                let (apart, share, chord_distance) = separation(&stack[top..]);
                if chord_distance < best.distance - slack(best.distance) {
                    let foot = self.project(point, node - count, start + share * width);
                    if foot.distance < best.distance {
                        best = foot;
                    }
                }
                if best.distance <= enough {
                    return (best, 0.0);
                }
                if apart >= best.distance - slack(best.distance)
                    || depth == MAX_DEPTH
                    || *budget == 0
                {
                    lower = lower.min(apart);
                    stack.truncate(top);
                    continue;
                }
                *budget -= 1;
                stack.extend_from_within(top..);
                let (right, left) = stack[top..].split_at_mut(length);
                halve(right, left);
                parts.extend([(start + 0.5 * width, depth + 1), (start, depth + 1)]);
            }
        }
        (best, lower.min(best.distance))
    }

    fn box_distance(&self, node: usize, point: &Point<N>) -> f64 {
        let [low, high] = &self.boxes[node];
        (*low - *point)
            .max(*point - *high)
            .max(Point::splat(0.0))
            .norm()
    }
}

/// For a curve near the origin: a lower bound on its distance, from the plane that faces its
/// chord; how far along the chord the nearest point is; and the chord's distance.
fn separation<const N: usize>(points: &[Point<N>]) -> (f64, f64, f64) {
    let first = points[0].cartesian();
    let chord = points[points.len() - 1].cartesian() - first;
    let share = (-first.dot(&chord) / chord.dot(&chord).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    let nearest = first + chord * share;
    let distance = nearest.norm();
    if distance < NO_DIRECTION {
        return (0.0, share, distance);
    }
    let height = points
        .iter()
        .map(|point| point.dot(&nearest) / point.weight())
        .fold(f64::INFINITY, f64::min);
    ((height / distance).max(0.0), share, distance)
}
