//! Points of the source, at which arcs may meet and against which they are measured.

use bernstein_core::internal::{Coefficient, Lanes};

use super::chord::{Chord, Vector2};
use crate::source::{Block, Vector, WIDTH};

/// So many nodes stand for one of the [longest](super::longest) arcs. A joint is on average half a
/// node short of where it could be.
pub(super) const PER_ARC: usize = 25;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) t: f64,
    /// A piece of the source at or shortly before `t`.
    pub(super) piece: usize,
}

/// The index of the node at which a search or its plan failed.
pub(super) struct StuckAt(pub(super) usize);

#[derive(Debug, Default)]
pub(super) struct Nodes {
    list: Vec<Node>,
    axes: [Vec<f64>; 2],
}

impl Nodes {
    pub(super) fn clear(&mut self) {
        self.list.clear();
        self.axes.iter_mut().for_each(Vec::clear);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, node: Node, Vector([x, y]): Vector2) {
        self.list.push(node);
        self.axes[0].push(x);
        self.axes[1].push(y);
    }

    /// The index of the last.
    #[inline(always)]
    pub(super) fn last(&self) -> usize {
        self.list.len() - 1
    }

    pub(super) fn get(&self, index: usize) -> Node {
        self.list[index]
    }

    #[inline(always)]
    pub(super) fn position(&self, index: usize) -> Vector2 {
        Vector([self.axes[0][index], self.axes[1][index]])
    }

    /// The nodes after `first` and before `last`, a block at a time. `last` is at least [`WIDTH`] on.
    #[inline(always)]
    fn all_between(
        &self,
        [first, last]: [usize; 2],
        mut passes: impl FnMut([Block; 2]) -> bool,
    ) -> bool {
        let mut index = first + 1;
        loop {
            let at = index.min(last + 1 - WIDTH);
            let block = |axis: usize| {
                self.axes[axis][at..]
                    .first_chunk()
                    .map_or(Block::ZERO, |lanes| Lanes(*lanes))
            };
            if !passes([block(0), block(1)]) {
                return false;
            }
            index += WIDTH;
            if index >= last {
                return true;
            }
        }
    }

    /// The least and largest bulge of the arcs over a chord that are within `allowed` of the nodes
    /// between two.
    #[inline(always)]
    pub(super) fn bulges_within(
        &self,
        chord: &Chord,
        between: [usize; 2],
        allowed: f64,
    ) -> Option<[f64; 2]> {
        let [mut least, mut largest] = [Block::splat(-2.0), Block::splat(2.0)];
        self.all_between(
            between,
            #[inline(always)]
            |points| {
                let [low, high] = chord.see(points).bulges_within(allowed);
                least = low.max(least);
                largest = high.min(largest);
                true
            },
        );
        Some([least.largest(), -(largest * -1.0).largest()])
            .filter(|[least, largest]| least <= largest)
    }

    /// Whether one arc is within `allowed` of the nodes between two.
    #[inline(always)]
    pub(super) fn are_within(
        &self,
        chord: &Chord,
        bulge: f64,
        between: [usize; 2],
        allowed: f64,
    ) -> bool {
        self.all_between(
            between,
            #[inline(always)]
            |points| {
                let offsets = chord.see(points).offset(bulge);
                (offsets * offsets).largest() <= allowed * allowed
            },
        )
    }
}
