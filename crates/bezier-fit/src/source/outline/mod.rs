//! The source as it looks at the tolerance's scale, for simplifying.
//!
//! A dense or noisy polyline turns at every vertex, so its own corners and tangents say nothing of
//! its shape. Here neighbouring stretches that are about as good as their common chord merge into
//! one *edge*, and corners, straights and tangents are read off the edges. It is all guidance:
//! whatever is made of it still has to be proven.

mod corners;
mod skeleton;
mod straights;
mod tangents;

use std::ops::Range;

use bernstein_core::Continuity;
use bernstein_core::internal::{Point, View};

use self::skeleton::{Chord, Motion, Skeleton, Vertex};
use super::{End, EndPoint, Run, Source, Stretch, turn_of};
use crate::Metric;
use crate::conditions::Conditions;
use crate::guards::PARALLEL;
use crate::options::CORNER_ANGLE;
use crate::task::Task;

/// How far stretches are from being their chord.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Point,
    Line,
    /// Within a quarter of the flatness.
    Flat,
    Curved,
}

/// Stretches that are within the flatness of their chord, or else one that is curved.
#[derive(Clone, Debug)]
pub(crate) struct Edge<const N: usize> {
    /// Indices into [`Outline::stretches`].
    pub(crate) stretches: Range<usize>,
    /// Whether its chord may stand for it.
    pub(crate) may_be_line: bool,
    pub(super) pieces: Range<usize>,
    chord: Chord<N>,
    /// The worst of its stretches.
    shape: Shape,
    /// Whether it should become a line, and not part of a curve.
    is_straight: bool,
    follows_corner: bool,
    /// Where the source's own tangents are noise: the travel over the edge at the velocity of each end.
    tangents: Option<[Point<N>; 2]>,
}

/// A part of the source without a gap.
pub(crate) struct Outline<'a, const N: usize> {
    pub(crate) stretches: &'a [Stretch<'a, N>],
    edges: Vec<Edge<N>>,
    source: &'a Source<N>,
    metric: Metric,
    conditions: Conditions,
    /// Whether tangents were asked for by name, so that none may be given up for a line.
    keeps_tangents: bool,
    /// How far an edge's chord may be from the source.
    flatness: f64,
    /// Where each stretch starts, and the last one ends.
    vertices: Vec<Vertex<N>>,
    shapes: Vec<Shape>,
    is_closed: bool,
}

impl<'a, const N: usize> Outline<'a, N> {
    /// The outlines of all the stretches.
    pub(crate) fn all(
        task: &Task<'a, N>,
        stretches: &'a [Stretch<'a, N>],
    ) -> impl Iterator<Item = Self> {
        let gap = task.source.closable_gap(task.tolerance);
        let chains =
            stretches.chunk_by(move |_, next| task.source.gap_before(next.pieces().start) <= gap);
        chains.map(move |chain| Self::new(task, chain))
    }

    fn new(task: &Task<'a, N>, stretches: &'a [Stretch<'a, N>]) -> Self {
        let Task {
            source,
            options,
            metric,
            ..
        } = *task;
        let vertex = |piece: usize, side: usize| Vertex {
            position: source.end_points(piece)[side],
            t: [source.list()[piece].start, source.list()[piece].end][side],
        };
        let mut vertices: Vec<_> = stretches
            .iter()
            .map(|stretch| vertex(stretch.pieces().start, 0))
            .collect();
        vertices.push(vertex(stretches[stretches.len() - 1].pieces().end - 1, 1));
        let mut outline = Self {
            stretches,
            edges: Vec::new(),
            source,
            metric,
            conditions: task.conditions,
            keeps_tangents: options.asks_for_tangents(),
            flatness: 0.98 * task.budget(metric).available,
            is_closed: (vertices[0].position - vertices[stretches.len()].position).norm()
                <= source.coincident,
            vertices,
            shapes: Vec::new(),
        };
        outline.shapes = (0..stretches.len())
            .map(|index| outline.shape_of(index))
            .collect();
        let coarse = outline.trace_past_noise();
        outline.edges = outline.find_edges(&coarse, options.corner_angle);
        outline.smooth_tangents();
        outline
    }

    /// Traces the whole outline, and widens the flatness if noise breaks up the edges. With half as much
    /// again a smooth curve needs only a fifth fewer, and not half as many.
    fn trace_past_noise(&mut self) -> Vec<Edge<N>> {
        let wider = 1.5 * self.flatness;
        let [edges, fewer] =
            [self.flatness, wider].map(|flatness| self.trace(0..self.stretches.len(), flatness));
        if edges.len() <= 2 * fewer.len().max(2) {
            return edges;
        }
        self.flatness = wider;
        fewer
    }

    fn find_edges(&self, coarse: &[Edge<N>], corner_angle: Option<f64>) -> Vec<Edge<N>> {
        let whole = 0..self.stretches.len();
        let collapses = |edges: &[Edge<N>]| {
            edges.len() < 3 && edges.iter().all(|edge| edge.shape < Shape::Curved)
        };
        let mut corners = match corner_angle {
            Some(degrees) => self.sharper_than(degrees),
            None => self.visible_corners(coarse),
        };
        // A closed shape that is thinner than the tolerance keeps some area.
        if self.is_closed && self.source.dimension() > 1 && collapses(coarse) {
            let mut finer =
                (1..12).map(|level| self.trace(whole.clone(), self.flatness / 3.0_f64.powi(level)));
            let edges = finer.find(|edges| !collapses(edges)).unwrap_or_default();
            corners.extend(edges.iter().map(|edge| edge.stretches.start));
        }
        let seam_is_corner = !self.is_closed || corners.contains(&0);
        corners.extend([whole.start, whole.end]);
        corners.sort_unstable();
        corners.dedup();

        let mut edges = Vec::new();
        for pair in corners.windows(2) {
            let first = edges.len();
            self.trace_around_straights(pair[0]..pair[1], &mut edges);
            edges[first].follows_corner = first > 0 || seam_is_corner;
        }
        edges
    }

    fn skeleton(&self) -> Skeleton<'_, N> {
        Skeleton {
            vertices: &self.vertices,
            metric: self.metric,
        }
    }

    fn shape_of(&self, index: usize) -> Shape {
        let pieces = self.stretches[index].pieces();
        if pieces.clone().all(|piece| self.source.is_degenerate(piece)) {
            return Shape::Point;
        }
        let control_points = pieces.flat_map(|piece| {
            let polygon = self.source.polygon(piece);
            let start = self.source.list()[piece].start;
            let step = (self.source.list()[piece].end - start) / (polygon.len() - 1).max(1) as f64;
            polygon.enumerate().map(move |(i, position)| Vertex {
                position,
                t: start + step * i as f64,
            })
        });
        let chord = self.skeleton().chord(&(index..index + 1));
        match chord.distances(control_points).fold(0.0, f64::max) {
            bulge if bulge > 0.25 * self.flatness => Shape::Curved,
            bulge if bulge > PARALLEL * chord.length() + self.source.coincident => Shape::Flat,
            _ => Shape::Line,
        }
    }

    /// Few edges for these stretches. Points go with a neighbour.
    fn trace(&self, stretches: Range<usize>, flatness: f64) -> Vec<Edge<N>> {
        let next = |from: usize, is: fn(Shape) -> bool| {
            (from..stretches.end)
                .find(|&index| is(self.shapes[index]))
                .unwrap_or(stretches.end)
        };
        let mut edges = Vec::new();
        let mut start = stretches.start;
        while start < stretches.end {
            let solid = next(start, |shape| shape != Shape::Point);
            let mut end = next(start, |shape| shape == Shape::Curved);
            if end == solid && end < stretches.end {
                end = next(solid + 1, |shape| shape != Shape::Point);
                edges.push(self.edge(start..end));
            } else {
                edges.extend(
                    self.skeleton()
                        .chords(start..end, flatness)
                        .into_iter()
                        .map(|chord| self.edge(chord)),
                );
            }
            start = end;
        }
        edges
    }

    fn edge(&self, stretches: Range<usize>) -> Edge<N> {
        Edge {
            pieces: self.pieces(&stretches),
            chord: self.skeleton().chord(&stretches),
            shape: self.shapes[stretches.clone()]
                .iter()
                .copied()
                .max()
                .unwrap_or(Shape::Point),
            stretches,
            may_be_line: false,
            is_straight: false,
            follows_corner: false,
            tangents: None,
        }
    }

    fn pieces(&self, stretches: &Range<usize>) -> Range<usize> {
        self.stretches[stretches.start].pieces().start
            ..self.stretches[stretches.end - 1].pieces().end
    }

    /// The stretches on either side of a vertex; none at an open end.
    fn around(&self, vertex: usize) -> Option<[usize; 2]> {
        let count = self.stretches.len();
        (self.is_closed || (1..count).contains(&vertex))
            .then_some([(vertex + count - 1) % count, vertex % count])
    }

    /// Whether the source itself turns at a vertex by more than this.
    fn turns_by(&self, vertex: usize, degrees: f64) -> bool {
        self.around(vertex).is_some_and(|[before, after]| {
            let turn = self.source.turn_between(
                self.stretches[before].pieces().end - 1,
                self.stretches[after].pieces().start,
            );
            turn > turn_of(degrees)
        })
    }

    /// Whether a kink at a vertex would be new: a curve is on one side, and the source is smooth.
    fn is_smooth_at(&self, vertex: usize) -> bool {
        let has_curve =
            |sides: [usize; 2]| sides.iter().any(|&side| self.shapes[side] > Shape::Line);
        self.around(vertex).is_some_and(has_curve) && !self.turns_by(vertex, CORNER_ANGLE)
    }

    /// The source's own velocity at each end of an edge.
    fn own_motions(&self, edge: &Edge<N>) -> [Motion<N>; 2] {
        let Chord { from, to, .. } = edge.chord;
        let start = End::at(self.source, edge.pieces.start, from.t, true);
        let end = End::at(self.source, edge.pieces.end - 1, to.t, false);
        let size = self.size(edge).max(f64::MIN_POSITIVE);
        [(start, 1.0), (end, -1.0)].map(|(end, sign)| match self.metric {
            Metric::Geometric => Motion {
                travel: end.direction * (sign * size),
                duration: size,
            },
            Metric::Parametric => Motion {
                travel: end.direction * (sign * end.speed_over(to.t - from.t)),
                duration: to.t - from.t,
            },
        })
    }

    /// About how far an edge gets from its start.
    fn size(&self, edge: &Edge<N>) -> f64 {
        if edge.shape < Shape::Curved {
            return edge.chord.length();
        }
        let points = edge
            .pieces
            .clone()
            .flat_map(|piece| self.source.polygon(piece));
        points
            .map(|point| (point - edge.chord.from.position).norm())
            .fold(0.0, f64::max)
    }

    /// The edges in groups that are simplified on their own: each straight, and what lies between
    /// straights and corners.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &[Edge<N>]> {
        self.edges
            .chunk_by(|edge, next| !(edge.is_straight || next.is_straight || next.follows_corner))
    }

    /// A run from each corner to the next, with its straights. Unless corners were `asked` for by their angle,
    /// a tight bend is none.
    pub(crate) fn runs_between_corners(
        &'a self,
        curve: View<'a>,
        asked: bool,
    ) -> impl Iterator<Item = Run<'a, N>> {
        let parts = self.edges.chunk_by(move |edge, next| {
            !(next.follows_corner && (asked || self.is_abrupt(edge, next)))
        });
        parts.map(move |part| Run {
            curve: Some(curve),
            ..self.run(part)
        })
    }

    /// A part as one run.
    pub(crate) fn run(&self, part: &'a [Edge<N>]) -> Run<'a, N> {
        let stretches = part[0].stretches.start..part[part.len() - 1].stretches.end;
        Run {
            outline: part,
            ..self.merged(stretches)
        }
    }

    /// Some stretches as one run with the source's own tangents.
    pub(crate) fn merged(&self, stretches: Range<usize>) -> Run<'a, N> {
        let pieces = self.pieces(&stretches);
        let dimension = self.source.dimension();
        let is_held = stretches.start > 0 && self.conditions.joint != Continuity::None;
        let first = if is_held {
            EndPoint::Previous
        } else {
            self.stretches[stretches.start].end_points(dimension)[0]
        };
        Run {
            range: self.vertices[stretches.start].t..self.vertices[stretches.end].t,
            conditions: self
                .conditions
                .of_part(pieces.start == 0, pieces.end == self.source.list().len()),
            end_points: [
                first,
                self.stretches[stretches.end - 1].end_points(dimension)[1],
            ],
            curve: None,
            outline: &[],
            pieces,
        }
    }

    /// The end points of the chord across some stretches.
    pub(crate) fn chord(&self, stretches: &Range<usize>) -> [Point<N>; 2] {
        [stretches.start, stretches.end].map(|vertex| self.vertices[vertex].position)
    }

    /// The last vertex at or before `t`.
    pub(crate) fn vertex_at(&self, t: f64) -> usize {
        self.vertices
            .partition_point(|vertex| vertex.t <= t)
            .saturating_sub(1)
    }

    /// Whether a stretch is a single point.
    pub(crate) fn is_point(&self, stretch: usize) -> bool {
        self.shapes[stretch] == Shape::Point
    }
}
