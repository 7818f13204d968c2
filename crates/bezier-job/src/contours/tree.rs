//! A k-d tree whose nodes know their boxes, so that thousands of equal points, as at the hub of a star,
//! cost no more than any others.

use std::ops::Range;

const LEAF: usize = 8;
const GONE: usize = usize::MAX;

/// Points with numbers. Node i has the children 2i + 1 and 2i + 2, which halve its range of the points.
pub(super) struct Tree<const K: usize> {
    points: Vec<([f64; K], usize)>,
    nodes: Vec<Node<K>>,
}

#[derive(Clone, Copy)]
struct Node<const K: usize> {
    low: [f64; K],
    high: [f64; K],
    /// How many of its points have not been removed.
    left: usize,
}

/// What a search does with a point that it has found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Visit {
    Keep,
    Remove,
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Neighbour {
    pub(super) number: usize,
    pub(super) distance: f64,
}

fn halves(node: usize, range: Range<usize>) -> [(usize, Range<usize>); 2] {
    let middle = range.start.midpoint(range.end);
    [
        (2 * node + 1, range.start..middle),
        (2 * node + 2, middle..range.end),
    ]
}

/// The distance from a point to a box. Squares are quicker, unless they underflow.
fn distance<const K: usize>(point: &[f64; K], low: &[f64; K], high: &[f64; K]) -> f64 {
    // A smaller sum of squares has lost digits to underflow.
    const LEAST_SQUARE: f64 = 1e-290;
    let offsets: [f64; K] = std::array::from_fn(|axis| {
        (low[axis] - point[axis])
            .max(point[axis] - high[axis])
            .max(0.0)
    });
    match offsets.iter().map(|x| x * x).sum::<f64>() {
        square if square > LEAST_SQUARE => square.sqrt(),
        _ => offsets.into_iter().fold(0.0, f64::hypot),
    }
}

impl<const K: usize> Tree<K> {
    pub(super) fn new(points: impl Iterator<Item = ([f64; K], usize)>) -> Self {
        let points: Vec<_> = points.collect();
        let empty = Node {
            low: [f64::INFINITY; K],
            high: [f64::NEG_INFINITY; K],
            left: 0,
        };
        let mut tree = Self {
            nodes: vec![empty; 2 * points.len().div_ceil(LEAF).next_power_of_two()],
            points,
        };
        tree.build(0, 0..tree.points.len());
        tree
    }

    fn build(&mut self, index: usize, range: Range<usize>) {
        let points = &mut self.points[range.clone()];
        let node = &mut self.nodes[index];
        node.left = points.len();
        for (point, _) in &*points {
            node.low = std::array::from_fn(|axis| node.low[axis].min(point[axis]));
            node.high = std::array::from_fn(|axis| node.high[axis].max(point[axis]));
        }
        if points.len() > LEAF {
            let side = |axis: usize| node.high[axis] - node.low[axis];
            let axis = (0..K)
                .max_by(|&a, &b| side(a).total_cmp(&side(b)))
                .unwrap_or(0);
            points.select_nth_unstable_by(points.len() / 2, |a, b| {
                a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1))
            });
            halves(index, range)
                .into_iter()
                .for_each(|(child, range)| self.build(child, range));
        }
    }

    /// The two nearest points that are `eligible` and within `radius`, the nearer first.
    pub(super) fn nearest(
        &self,
        point: &[f64; K],
        radius: f64,
        eligible: impl Fn(usize) -> bool,
    ) -> [Option<Neighbour>; 2] {
        let mut found = [None; 2];
        self.approach(
            0,
            0..self.points.len(),
            point,
            radius.next_up(),
            &eligible,
            &mut found,
        );
        found
    }

    fn approach(
        &self,
        index: usize,
        range: Range<usize>,
        point: &[f64; K],
        beyond: f64,
        eligible: &impl Fn(usize) -> bool,
        found: &mut [Option<Neighbour>; 2],
    ) {
        let beats = |distance: f64, other: Option<Neighbour>| {
            distance < other.map_or(beyond, |other| other.distance)
        };
        if range.len() <= LEAF {
            for &(other, number) in &self.points[range] {
                let distance = distance(point, &other, &other);
                if beats(distance, found[1]) && number != GONE && eligible(number) {
                    let new = Some(Neighbour { number, distance });
                    *found = if beats(distance, found[0]) {
                        [new, found[0]]
                    } else {
                        [found[0], new]
                    };
                }
            }
            return;
        }
        let mut children = halves(index, range).map(|(child, range)| {
            (
                distance(point, &self.nodes[child].low, &self.nodes[child].high),
                child,
                range,
            )
        });
        if children[1].0 < children[0].0 {
            children.reverse();
        }
        for (distance, child, range) in children {
            if beats(distance, found[1]) {
                self.approach(child, range, point, beyond, eligible, found);
            }
        }
    }

    /// Visits the points in a box, given by its lowest and highest corner.
    pub(super) fn search(&mut self, corners: [[f64; K]; 2], mut visit: impl FnMut(usize) -> Visit) {
        self.descend(0, 0..self.points.len(), &corners, &mut visit);
    }

    /// The same for a cube around a point.
    pub(super) fn search_around(
        &mut self,
        point: [f64; K],
        radius: f64,
        visit: impl FnMut(usize) -> Visit,
    ) {
        self.search(
            [-radius, radius].map(|offset| point.map(|x| x + offset)),
            visit,
        );
    }

    /// Returns whether to go on.
    fn descend(
        &mut self,
        index: usize,
        range: Range<usize>,
        corners: &[[f64; K]; 2],
        visit: &mut impl FnMut(usize) -> Visit,
    ) -> bool {
        let meets = |low: &[f64; K], high: &[f64; K]| {
            (0..K).all(|axis| low[axis] <= corners[1][axis] && corners[0][axis] <= high[axis])
        };
        let node = &mut self.nodes[index];
        if node.left == 0 || !meets(&node.low, &node.high) {
            return true;
        }
        if range.len() > LEAF {
            let goes_on = halves(index, range)
                .into_iter()
                .all(|(child, range)| self.descend(child, range, corners, visit));
            self.nodes[index].left =
                self.nodes[2 * index + 1].left + self.nodes[2 * index + 2].left;
            return goes_on;
        }
        for (point, number) in &mut self.points[range] {
            match (*number != GONE && meets(point, point)).then(|| visit(*number)) {
                None | Some(Visit::Keep) => {}
                Some(Visit::Remove) => {
                    *number = GONE;
                    node.left -= 1;
                }
                Some(Visit::Stop) => return false,
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::{Tree, Visit};

    /// On a coarse grid, so that many are equal or equally far.
    fn points(count: usize) -> Vec<[f64; 2]> {
        (0..count)
            .map(|i| [(i * i * 7 + i) % 31, i * 13 % 17].map(|x| x as f64))
            .collect()
    }

    #[test]
    fn the_nearest_are_those_of_a_full_comparison() {
        for count in [0, 1, 8, 9, 17, 700] {
            let all = points(count);
            let tree = Tree::new(all.iter().copied().zip(0..));
            for (own, point) in all.iter().enumerate() {
                let others = all.iter().enumerate().filter(|&(number, _)| number != own);
                let mut distances: Vec<f64> = others
                    .map(|(_, p)| ((p[0] - point[0]).powi(2) + (p[1] - point[1]).powi(2)).sqrt())
                    .filter(|&d| d <= 5.0)
                    .collect();
                distances.sort_by(f64::total_cmp);
                let found = tree.nearest(point, 5.0, |number| number != own);
                assert_eq!(
                    found.map(|near| near.map(|near| near.distance)),
                    [0, 1].map(|i| distances.get(i).copied())
                );
            }
        }
    }

    #[test]
    fn a_search_finds_each_point_until_it_is_removed() {
        let all = points(700);
        let mut tree = Tree::new(all.iter().copied().zip(0..));
        let mut left: Vec<usize> = (0..700).collect();
        for centre in points(40) {
            let mut found = Vec::new();
            tree.search_around(centre, 3.0, |number| {
                found.push(number);
                if number % 2 == 0 {
                    Visit::Remove
                } else {
                    Visit::Keep
                }
            });
            found.sort_unstable();
            let is_inside = |&number: &usize| {
                (0..2).all(|axis| (all[number][axis] - centre[axis]).abs() <= 3.0)
            };
            assert_eq!(
                found,
                left.iter().copied().filter(is_inside).collect::<Vec<_>>()
            );
            left.retain(|number| number % 2 == 1 || !is_inside(number));
        }
    }
}
