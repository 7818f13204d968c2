//! A spline as its Bézier spans, in which form it can be cut and joined.

use std::ops::Range;

use bernstein_core::internal::{Point, Ratio, restrict};

use super::anchor::Anchor;
use super::draft::Draft;

#[derive(Debug, Default)]
pub(super) struct Spans<const N: usize> {
    degree: usize,
    /// The knots without repeats, ends included.
    breaks: Vec<f64>,
    /// Of the knot at each span's start.
    multiplicities: Vec<usize>,
    beziers: Vec<Point<N>>,
}

impl<const N: usize> Spans<N> {
    pub(super) fn reset(&mut self, degree: usize) {
        self.degree = degree;
        self.breaks.clear();
        self.multiplicities.clear();
        self.beziers.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.multiplicities.len()
    }

    pub(super) fn reaches(&self, u: f64) -> bool {
        self.breaks.last().is_some_and(|&end| end >= u)
    }

    pub(super) fn knots_inside(&self, range: &Range<f64>) -> &[f64] {
        &self.breaks[self.indices_inside(range)]
    }

    /// The number of those knots, with repeats.
    pub(super) fn count_inside(&self, range: &Range<f64>) -> usize {
        self.multiplicities[self.indices_inside(range)].iter().sum()
    }

    fn indices_inside(&self, range: &Range<f64>) -> Range<usize> {
        self.breaks.partition_point(|&u| u <= range.start)
            ..self.breaks.partition_point(|&u| u < range.end)
    }

    fn range(&self, span: usize) -> Range<f64> {
        self.breaks[span]..self.breaks[span + 1]
    }

    fn bezier(&self, span: usize) -> &[Point<N>] {
        &self.beziers[span * (self.degree + 1)..][..self.degree + 1]
    }

    fn push(&mut self, range: &Range<f64>, multiplicity: usize, bezier: &[Point<N>]) {
        if self.breaks.is_empty() {
            self.breaks.push(range.start);
        }
        self.breaks.push(range.end);
        self.multiplicities.push(multiplicity.min(self.degree));
        self.beziers.extend_from_slice(bezier);
    }

    /// Appends a draft, which must join as smoothly as a knot of this multiplicity implies.
    pub(super) fn append(&mut self, draft: &Draft<N>, mut multiplicity: usize) {
        for (index, span) in draft.spans.iter().enumerate() {
            self.push(&span.range, multiplicity, draft.bezier(self.degree, index));
            multiplicity = draft
                .spans
                .get(index + 1)
                .map_or(0, |next| next.first - span.first);
        }
    }

    /// Appends some of another spline, at a simple knot.
    pub(super) fn append_part(&mut self, other: &Self, range: &Range<f64>) {
        let inside = other.indices_inside(range);
        for span in inside.start - 1..inside.end {
            let whole = other.range(span);
            let part = whole.start.max(range.start)..whole.end.min(range.end);
            let mut bezier = other.bezier(span).to_vec();
            restrict(&mut bezier, whole, part.clone());
            self.push(
                &part,
                if span < inside.start {
                    1
                } else {
                    other.multiplicities[span]
                },
                &bezier,
            );
        }
    }

    /// What another spline has to keep to join this one at a simple knot `u`, which is inside a span.
    pub(super) fn anchor_at(&self, u: f64) -> Anchor<N> {
        let span = self.breaks.partition_point(|&knot| knot <= u) - 1;
        let whole = self.range(span);
        let mut bezier = self.bezier(span).to_vec();
        restrict(&mut bezier, whole.clone(), u..whole.end);
        Anchor::at_start_of(bezier, whole.end - u)
    }

    /// The same spline by its knots and control points. Each point is the blossom, at its inner knots, of any
    /// span that it acts on; the widest has to be extrapolated the least.
    pub(super) fn to_draft(&self) -> Draft<N> {
        let degree = self.degree;
        let mut draft = Draft::default();
        let inner = self.multiplicities[1..].iter().copied();
        draft.set_knots(
            degree,
            self.breaks
                .iter()
                .copied()
                .zip([degree + 1].into_iter().chain(inner).chain([degree + 1])),
        );
        let width = |span: usize| self.breaks[span + 1] - self.breaks[span];
        let mut blossom = Vec::new();
        for (index, point) in draft.points.iter_mut().enumerate() {
            let acted_on = draft
                .spans
                .partition_point(|span| span.first + degree < index)
                ..draft.spans.partition_point(|span| span.first <= index);
            let span = acted_on
                .clone()
                .max_by(|&a, &b| width(a).total_cmp(&width(b)))
                .unwrap_or(acted_on.start);
            let Range { start, end } = self.range(span);
            self.bezier(span).clone_into(&mut blossom);
            for (left, &knot) in (1..=degree).rev().zip(&draft.knots[index + 1..]) {
                let Ratio { before, after } = Ratio::of(knot, start, end);
                (0..left).for_each(|i| blossom[i] = blossom[i] * after + blossom[i + 1] * before);
            }
            *point = blossom[0];
        }
        draft
    }
}
