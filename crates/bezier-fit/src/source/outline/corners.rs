//! The vertices that stay corners. Vertex 0 stands for the seam of a closed outline.

use super::skeleton::{Chord, Motion};
use super::{Edge, Outline, Shape};
use crate::Metric;
use crate::source::turn_of;

/// On a smooth curve the edges turn as an arc does that bulges by the flatness. A turn shows as a
/// corner if its arc would bulge by this many times the flatness.
const VISIBLE: f64 = 1.25;

/// Edges that together are shorter than this many times the flatness have no direction to speak of.
const SHORT: f64 = 4.0;

/// A pointed vertex is judged by the chords to the first vertices this many times the flatness away,
/// and half as many.
const ARM: f64 = 6.0;

/// It turns by more degrees than this between the longer chords,
const POINTED: f64 = 35.0;

/// and by this share of that between the shorter. An arc turns by half.
const SELF_SIMILAR: f64 = 0.8;

/// This share of a corner's turn shows between the nearest quarters of its edges. A bend shows a quarter.
const ABRUPT: f64 = 0.6;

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

    /// The turns that show at the tolerance's scale, given the edges of the whole outline.
    pub(super) fn visible_corners(&self, edges: &[Edge<N>]) -> Vec<usize> {
        let mut corners = self.pointed_vertices();
        // Both ways may find one corner at two vertices, and then the pointed one is the better.
        let is_new = |&vertex: &usize| {
            let next = corners.partition_point(|&known| known < vertex);
            let mut around = corners[next.saturating_sub(1)..].iter().take(2);
            vertex == 0
                || !around.any(|&known| self.apart(known, vertex) < 0.5 * ARM * self.flatness)
        };
        let others: Vec<usize> = self
            .turns_of_edges(edges)
            .into_iter()
            .filter(is_new)
            .collect();
        corners.extend(others);
        corners
    }

    fn apart(&self, a: usize, b: usize) -> f64 {
        (self.vertices[a].position - self.vertices[b].position).norm()
    }

    /// In order, the vertices that look as sharp from near as from farther. Between curved sides,
    /// edges can miss those: their own bending may cancel the turn.
    fn pointed_vertices(&self) -> Vec<usize> {
        let count = self.stretches.len();
        let mut found = Vec::new();
        // On a line, every reversal looks like that.
        if self.source.dimension() == 1 {
            return found;
        }
        let arms = [0.5 * ARM * self.flatness, ARM * self.flatness];
        let behind =
            arms.map(|length| self.arm_ends((0..=count).rev(), length).collect::<Vec<_>>());
        let ahead = arms.map(|length| self.arm_ends(0..=count, length).collect::<Vec<_>>());
        // The last vertex of a closed outline is its first.
        if self.is_closed
            && self
                .pointedness(0, [behind[0][0], behind[1][0]], [ahead[0][0], ahead[1][0]])
                .is_some()
        {
            found.push(0);
        }
        let mut sharpest = 0.0;
        for vertex in 1..count {
            let Some(turn) = self.pointedness(
                vertex,
                [0, 1].map(|arm| behind[arm][count - vertex]),
                [0, 1].map(|arm| ahead[arm][vertex]),
            ) else {
                continue;
            };
            match found
                .last_mut()
                .filter(|last| behind[0][count - vertex] < Some(**last))
            {
                Some(last) if turn >= sharpest && *last > 0 => *last = vertex,
                Some(_) => continue,
                None => found.push(vertex),
            }
            sharpest = turn;
        }
        found
    }

    fn touches_a_curve(&self, vertex: usize) -> bool {
        self.around(vertex)
            .is_some_and(|sides| sides.iter().any(|&side| self.shapes[side] == Shape::Curved))
    }

    /// For each vertex of a `walk`, the first after it that is `length` away, unless a curve comes
    /// first. Each search goes on where the one before ended, which keeps the time linear.
    fn arm_ends(
        &self,
        walk: impl Iterator<Item = usize> + Clone,
        length: f64,
    ) -> impl Iterator<Item = Option<usize>> {
        let mut ahead = walk.clone().enumerate().peekable();
        walk.enumerate().map(move |(step, from)| {
            let is_near = |vertex: usize| self.apart(from, vertex) < length;
            while ahead
                .next_if(|&(at, vertex)| {
                    at <= step || is_near(vertex) && !self.touches_a_curve(vertex)
                })
                .is_some()
            {}
            ahead
                .peek()
                .map(|&(_, vertex)| vertex)
                .filter(|&vertex| !is_near(vertex))
        })
    }

    /// The turn at a vertex between the long arms, if it is pointed.
    fn pointedness(
        &self,
        vertex: usize,
        behind: [Option<usize>; 2],
        ahead: [Option<usize>; 2],
    ) -> Option<f64> {
        let towards =
            |other: usize| (self.vertices[other].position - self.vertices[vertex].position).unit();
        let turn = |arm: usize| Some((towards(behind[arm]?) + towards(ahead[arm]?)).norm());
        let long = turn(1).filter(|&long| long > turn_of(POINTED))?;
        (turn(0)? >= SELF_SIMILAR * long
            && !self.touches_a_curve(vertex)
            && !self.is_smooth_at(vertex))
        .then_some(long)
    }

    /// Where the edges turn by more than a curve within the tolerance could.
    fn turns_of_edges(&self, edges: &[Edge<N>]) -> Vec<usize> {
        let edge = |index: usize| &edges[index % edges.len()];
        let mut long: Vec<usize> = (0..edges.len())
            .filter(|&index| self.size(edge(index)) >= SHORT * self.flatness)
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
            if skipped >= SHORT * self.flatness || sagitta <= VISIBLE * self.flatness {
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

    /// Whether the change of motion between two edges is mostly made right at their joint.
    pub(super) fn is_abrupt(&self, before: &Edge<N>, after: &Edge<N>) -> bool {
        let vertex = after.stretches.start;
        let change = |share: usize| {
            let velocity = |stretches| Motion::along(&self.skeleton().chord(&stretches)).over(1.0);
            (velocity(vertex..vertex + after.stretches.len().div_ceil(share))
                - velocity(vertex - before.stretches.len().div_ceil(share)..vertex))
            .norm()
        };
        before.shape.max(after.shape) == Shape::Curved || change(4) >= ABRUPT * change(1)
    }

    /// How an edge sets out and arrives, at the tolerance's scale.
    fn motions(&self, edge: &Edge<N>) -> [Motion<N>; 2] {
        match edge.shape {
            Shape::Curved => self.own_motions(edge),
            _ => [Motion::along(&edge.chord); 2],
        }
    }
}
