//! Cuts a source at its corners and gaps, and around the spans that pass through.

use std::ops::Range;

use bernstein_core::internal::{Point, RawSpan, Spans, View};
use bernstein_core::{Continuity, CurveError, Parametric, Path, PathBuilder};
use bezier_metrics::internal::Piece;

use super::{Edge, End, Source, find_piece, is_cubic, turn_of};
use crate::conditions::Conditions;
use crate::options::CORNER_ANGLE;
use crate::task::Task;
use crate::{Options, delivery};

/// Coordinates that a segment's end has to take, bit for bit.
#[derive(Clone, Copy, Debug)]
pub(crate) enum EndPoint<'a> {
    Free,
    Given(&'a [f64]),
    /// The last point delivered so far.
    Previous,
    /// The first point of the whole result.
    First,
}

/// Pieces of the source with no corner or gap between them.
#[derive(Clone, Debug)]
pub(crate) struct Run<'a, const N: usize> {
    pub(crate) pieces: Range<usize>,
    pub(crate) range: Range<f64>,
    pub(crate) conditions: Conditions,
    pub(crate) end_points: [EndPoint<'a>; 2],
    /// The curve, for the numbers that it stores.
    pub(super) curve: Option<View<'a>>,
    /// When simplifying, the edges that stand in for tangents that are noise.
    pub(super) outline: &'a [Edge<N>],
}

impl<'a, const N: usize> Run<'a, N> {
    /// Some of the run, to be covered on its own.
    pub(crate) fn part(&self, pieces: Range<usize>, range: Range<f64>) -> Self {
        Self {
            pieces,
            end_points: self.end_points_of(&range),
            range,
            ..self.clone()
        }
    }

    /// The span, if the run is all of one that [is a cubic](is_cubic).
    pub(crate) fn cubic(&self) -> Option<RawSpan<'a>> {
        let span = self
            .curve
            .filter(|_| self.pieces.len() == 1)?
            .span_at(self.range.start);
        Some(span).filter(|span| (span.start..span.end) == self.range && is_cubic(span))
    }

    /// How many derivatives the source's knots alone make continuous where a piece starts.
    pub(crate) fn smoothness_at(&self, t: f64) -> usize {
        let Some(span) = self.curve.map(|curve| curve.span_at(t)) else {
            return 0;
        };
        match span.start == t {
            true => span.knots[..span.knots.len() / 2]
                .iter()
                .filter(|&&knot| knot < t)
                .count(),
            false => usize::MAX,
        }
    }

    /// Whether smoothed tangents may stand in for the source's own.
    pub(crate) fn is_outlined(&self) -> bool {
        !self.outline.is_empty()
    }

    /// The source's own coordinates for a `position` at a knot `t` inside the run, if it stores them.
    pub(crate) fn stored_point(
        &self,
        source: &Source<N>,
        t: f64,
        position: &Point<N>,
    ) -> Option<EndPoint<'a>> {
        let span = self.curve.filter(|_| t < self.range.end)?.span_at(t);
        let point = span.exact_start().filter(|_| span.start == t)?;
        let piece = find_piece(source.list(), self.pieces.start, t.next_up());
        let start = source.end_points(piece)[0];
        ((start - *position).norm() <= source.coincident).then_some(EndPoint::Given(point))
    }

    /// The start of the first segment.
    pub(crate) fn start(&self, source: &Source<N>) -> End<N> {
        let mut end = End::at(source, self.pieces.start, self.range.start, true);
        self.smooth(&mut end);
        end
    }

    /// Makes `end` the far end of the segment from `from` to `t`.
    #[inline(always)]
    pub(crate) fn place_end(&self, source: &Source<N>, from: &End<N>, t: f64, end: &mut End<N>) {
        let piece = find_piece(source.list(), from.piece, t);
        end.place(source, piece, t, false);
        self.smooth(end);
    }

    /// The start of the segment that follows a far end.
    pub(crate) fn after(&self, source: &Source<N>, end: &End<N>) -> End<N> {
        let mut start = end.onwards(source);
        self.smooth(&mut start);
        start
    }

    #[inline(always)]
    fn smooth(&self, end: &mut End<N>) {
        if !self.outline.is_empty() {
            let edge = self
                .outline
                .partition_point(|edge| edge.pieces.end <= end.piece);
            self.outline[edge].smooth(end);
        }
    }

    /// The pieces from the one that holds an end to the last.
    pub(crate) fn pieces_from<'s>(&self, source: &'s Source<N>, from: &End<N>) -> &'s [Piece] {
        &source.list()[from.piece..self.pieces.end]
    }

    /// What a segment over `range` keeps at its ends.
    pub(crate) fn conditions_of(&self, range: &Range<f64>) -> [Continuity; 2] {
        self.conditions
            .of_segment(range.start == self.range.start, range.end == self.range.end)
    }

    /// The points that a segment over `range` starts and ends at, if it keeps positions.
    pub(crate) fn end_points_of(&self, range: &Range<f64>) -> [EndPoint<'a>; 2] {
        [
            if range.start == self.range.start {
                self.end_points[0]
            } else {
                EndPoint::Previous
            },
            if range.end == self.range.end {
                self.end_points[1]
            } else {
                EndPoint::Free
            },
        ]
    }
}

/// A part of the source that is dealt with on its own.
#[derive(Clone, Debug)]
pub(crate) enum Stretch<'a, const N: usize> {
    /// A span that passes through.
    Kept {
        /// One, unless the whole curve is a single point.
        pieces: Range<usize>,
        coordinates: &'a [f64],
    },
    Fitted(Run<'a, N>),
}

impl<'a, const N: usize> Stretch<'a, N> {
    pub(crate) fn pieces(&self) -> Range<usize> {
        match self {
            Self::Kept { pieces, .. } => pieces.clone(),
            Self::Fitted(run) => run.pieces.clone(),
        }
    }

    pub(super) fn end_points(&self, dimension: usize) -> [EndPoint<'a>; 2] {
        match self {
            Self::Kept { coordinates, .. } => [
                &coordinates[..dimension],
                &coordinates[coordinates.len() - dimension..],
            ]
            .map(EndPoint::Given),
            Self::Fitted(run) => run.end_points,
        }
    }
}

/// Whether a curve needs no approximation.
pub(crate) fn is_kept(curve: View<'_>, options: &Options) -> bool {
    let coordinates = curve.control_coordinates();
    let rest = &coordinates[curve.dimension()..];
    is_within_degree(curve, options) || coordinates.iter().zip(rest).all(|(x, y)| x == y)
}

fn is_within_degree(curve: View<'_>, options: &Options) -> bool {
    curve
        .raw_spans()
        .all(|span| delivery::is_within_degree(&span, options))
}

/// The Bézier spans of a curve that [needs no approximation](is_kept).
pub(crate) fn kept_spans(curve: View<'_>, options: &Options) -> Result<Option<Path>, CurveError> {
    if is_within_degree(curve, options) {
        return delivery::spans_of(curve).map(Some);
    }
    if !is_kept(curve, options) {
        return Ok(None);
    }
    let first = &curve.control_coordinates()[..curve.dimension()];
    // A curve that is a single point is exact at any degree.
    let mut builder = PathBuilder::new(curve.dimension());
    builder.push(curve.domain(), &first.repeat(options.degree + 1), None)?;
    builder.build().map(Some)
}

/// The stretches of a result that is made of segments. `kept` has the curve's [`kept_spans`].
pub(crate) fn stretches<'a, const N: usize>(
    task: &Task<'a, N>,
    kept: Option<&'a Path>,
) -> Result<Vec<Stretch<'a, N>>, CurveError> {
    let Some(path) = kept else {
        return cut(task, true);
    };
    let spans = path.segments().enumerate();
    let stretches = spans.map(|(first, segment)| Stretch::Kept {
        pieces: first..find_piece(task.source.list(), first, segment.range().end) + 1,
        coordinates: segment.coordinates(),
    });
    Ok(stretches.collect())
}

/// Runs from corner to corner, and if it `keeps_spans`, around those that pass through.
pub(crate) fn cut<'a, const N: usize>(
    task: &Task<'a, N>,
    keeps_spans: bool,
) -> Result<Vec<Stretch<'a, N>>, CurveError> {
    let (curve, source, conditions) = (task.curve, task.source, task.conditions);
    let joints = Joints {
        source,
        gap: source.closable_gap(task.tolerance),
        corner_turn: turn_of(task.options.corner_angle.unwrap_or(CORNER_ANGLE)),
    };
    let mut list = Vec::new();
    let mut previous = None;
    let mut pieces = 0..0;
    // Whether the last run has a direction yet. Degenerate spans join the run on either side.
    let mut is_directed = false;
    for span in curve.into_spans() {
        let inner = source.list()[pieces.end..]
            .iter()
            .take_while(|piece| piece.end < span.end);
        pieces = pieces.end..pieces.end + inner.count() + 1;
        let before = previous.replace(span);
        // In a path, lines and cubics stay as they are between the arcs that need fitting.
        if keeps_spans && span.knots.is_empty() && delivery::is_within_degree(&span, task.options) {
            list.push(Stretch::Kept {
                pieces: pieces.clone(),
                coordinates: span.coordinates,
            });
            continue;
        }
        let touches = before.is_some_and(|before| joints.touches(&before, &span, pieces.start));
        let plainly_smooth = span.joined && joints.is_plainly_smooth(pieces.start);
        let has_direction =
            plainly_smooth || !pieces.clone().all(|piece| source.is_degenerate(piece));
        let continues =
            || plainly_smooth || !(has_direction && is_directed && joints.is_corner(pieces.start));
        let last = span.exact_end().map_or(EndPoint::Free, EndPoint::Given);
        if let Some(Stretch::Fitted(run)) = list.last_mut()
            && touches
            && continues()
        {
            run.pieces.end = pieces.end;
            run.range.end = span.end;
            run.end_points[1] = last;
            is_directed |= has_direction;
            continue;
        }
        let first = if touches && conditions.joint != Continuity::None {
            EndPoint::Previous
        } else {
            span.exact_start().map_or(EndPoint::Free, EndPoint::Given)
        };
        is_directed = has_direction;
        list.push(Stretch::Fitted(Run {
            pieces: pieces.clone(),
            range: span.start..span.end,
            conditions: conditions.of_part(pieces.start == 0, false),
            end_points: [first, last],
            curve: Some(curve),
            outline: &[],
        }));
    }
    if let Some(Stretch::Fitted(run)) = list.last_mut() {
        run.conditions.end = conditions.end;
        if conditions.start != Continuity::None && delivery::closes_within_rounding(curve)? {
            run.end_points[1] = EndPoint::First;
        }
    }
    Ok(list)
}

/// The same stretches, with each piece of degree 1 on its own, as an outline needs a polyline.
pub(crate) fn with_lines_apart<'a, const N: usize>(
    stretches: &[Stretch<'a, N>],
    source: &Source<N>,
) -> Vec<Stretch<'a, N>> {
    let list = source.list();
    let mut parts = Vec::with_capacity(stretches.len());
    for stretch in stretches {
        let Stretch::Fitted(run) = stretch else {
            parts.push(stretch.clone());
            continue;
        };
        let mut start = run.pieces.start;
        for group in list[run.pieces.clone()]
            .chunk_by(|a, b| source.pieces.points(a).len() > 2 && source.pieces.points(b).len() > 2)
        {
            let pieces = start..start + group.len();
            start = pieces.end;
            let range = source.range_of(&pieces);
            parts.push(Stretch::Fitted(run.part(pieces, range)));
        }
    }
    parts
}

/// Tells what happens where a piece starts.
struct Joints<'a, const N: usize> {
    source: &'a Source<N>,
    gap: f64,
    corner_turn: f64,
}

impl<const N: usize> Joints<'_, N> {
    fn touches(&self, before: &RawSpan<'_>, span: &RawSpan<'_>, piece: usize) -> bool {
        span.joined
            || before
                .exact_end()
                .is_some_and(|end| Some(end) == span.exact_start())
            || self.source.gap_before(piece) <= self.gap
    }

    fn is_corner(&self, piece: usize) -> bool {
        self.source.turn_between(piece - 1, piece) > self.corner_turn
    }

    /// Whether the legs of the control polygon on both sides have a length and agree in direction.
    /// This spares most joints a closer look.
    #[inline(always)]
    fn is_plainly_smooth(&self, piece: usize) -> bool {
        let points = |index: usize| self.source.pieces.points(&self.source.list()[index]);
        let ([.., a, b], [c, d, ..]) = (points(piece - 1), points(piece)) else {
            return false;
        };
        let before = *b * a.weight() - *a * b.weight();
        let after = *d * c.weight() - *c * d.weight();
        let squares = [before.dot(&before), after.dot(&after)];
        let product = before.dot(&after);
        let cosine = 1.0 - 0.5 * self.corner_turn * self.corner_turn;
        squares[0].min(squares[1]) > (100.0 * self.source.coincident).powi(2)
            && product > 0.0
            && product * product > cosine * cosine * squares[0] * squares[1]
    }
}

#[cfg(test)]
mod tests {
    use bernstein_core::Nurbs;

    use super::cut;
    use crate::samples::{Loaded, polyline};
    use crate::{Metric, Options};

    /// The first piece of each stretch.
    fn starts(curve: &Nurbs, corner_angle: f64) -> Vec<usize> {
        let mut loaded = Loaded::new(curve);
        loaded.options = Options::new(3).with_corner_angle(corner_angle);
        let list = cut(&loaded.task(Metric::Geometric, 0.1), true).unwrap();
        list.iter().map(|stretch| stretch.pieces().start).collect()
    }

    #[test]
    fn repeated_points_neither_make_nor_hide_a_corner() {
        let straight = [
            [0.0, 0.0],
            [0.0, 0.0],
            [1.0, 0.0],
            [1.0, 1e-16],
            [2.0, 0.0],
            [2.0, 0.0],
        ];
        assert_eq!(starts(&polyline(&straight), 1.0), [0]);
        let bent = [
            [0.0, 0.0],
            [10.0, 0.0],
            [10.0, 0.0],
            [10.0, 0.0],
            [6.0, 4.0],
        ];
        assert_eq!(starts(&polyline(&bent), 134.0), [0, 3]);
        assert_eq!(starts(&polyline(&bent), 136.0), [0]);
    }

    #[test]
    fn a_gap_ends_a_run() {
        let points = [[0.0, 0.0], [1.0, 0.0], [1.001, 0.0], [2.0, 0.0]];
        let broken = Nurbs::new(1, &[0.0, 0.0, 1.0, 1.0, 2.0, 2.0], &points, None).unwrap();
        assert_eq!(starts(&broken, 1.0), [0, 1]);
    }
}
