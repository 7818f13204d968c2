//! The vertices that stay corners. Vertex 0 stands for the seam of a closed outline.

use super::skeleton::{Chord, Motion};
use super::{Edge, Outline, Shape};
use crate::Metric;

/// On a smooth curve the edges turn as an arc does that bulges by the reach. A turn shows as a
/// corner if its arc would bulge by this many reaches.
const VISIBLE: f64 = 1.25;

/// Edges that together are shorter than this many reaches have no direction to speak of.
const SHORT: f64 = 4.0;

impl<const N: usize> Outline<'_, N> {
    /// Where the source itself turns by more than `degrees`.
    pub(super) fn sharper_than(&self, degrees: f64) -> Vec<usize> {
        let mut solid = (0..self.stretches.len()).filter(|&stretch| !self.is_point(stretch));
        // The points before the first solid stretch belong to the seam.
        let vertices = solid.next().map(|_| 0).into_iter().chain(solid);
        vertices
            .filter(|&vertex| self.turns_by(vertex, degrees))
            .collect()
    }

    /// Where the edges turn by more than a curve within the tolerance could.
    pub(super) fn visible_corners(&self, edges: &[Edge<N>]) -> Vec<usize> {
        let edge = |index: usize| &edges[index % edges.len()];
        let mut long: Vec<usize> = (0..edges.len())
            .filter(|&index| self.size(edge(index)) >= SHORT * self.reach)
            .collect();
        if self.is_closed {
            long.extend(long.first().map(|first| first + edges.len()));
        }
        let corner_between = |pair: &[usize]| {
            let [before, after] = [edge(pair[0]), edge(pair[1])];
            let skipped: f64 = (pair[0] + 1..pair[1])
                .map(|index| self.size(edge(index)))
                .sum();
            let sagitta = self.motions(before)[1].sagitta(&self.motions(after)[0], self.metric);
            if skipped >= SHORT * self.reach || sagitta <= VISIBLE * self.reach {
                return None;
            }
            let across = Chord {
                from: before.chord.from,
                to: after.chord.to,
                metric: Metric::Geometric,
            };
            let height = |vertex: usize| {
                across
                    .distances([self.vertices[vertex]].into_iter())
                    .sum::<f64>()
            };
            let vertices = (pair[0] + 1..=pair[1]).map(|index| edge(index).stretches.start);
            vertices
                .filter(|&vertex| !self.is_smooth_at(vertex))
                .max_by(|&a, &b| height(a).total_cmp(&height(b)))
        };
        long.windows(2).filter_map(corner_between).collect()
    }

    /// How an edge sets out and arrives, at the tolerance's scale.
    fn motions(&self, edge: &Edge<N>) -> [Motion<N>; 2] {
        match edge.shape {
            Shape::Curved => self.own_motions(edge),
            _ => [Motion::along(&edge.chord); 2],
        }
    }
}
