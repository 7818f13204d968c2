use std::ops::Range;

use bernstein_core::CurveError;
use bernstein_core::internal::{
    Jet, Point, Ratio, RawSpan, UNIT_ROUNDOFF, View, jet, largest_magnitude, normalizing_power,
    position, positive_pieces, restrict,
};

use super::{Frame, Operand, accelerated};

/// One Bézier piece with positive weights.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The first parameter.
    pub start: f64,
    /// The last parameter.
    pub end: f64,
    /// Whether the weights differ from 1.
    pub rational: bool,
    /// Whether the curve is known to be continuous at `start`.
    pub joined: bool,
    points: Range<usize>,
}

/// A curve in a [`Frame`], as homogeneous Bézier pieces with positive weights, together with a
/// bound on what rounding has done to it.
#[derive(Clone, Debug, Default)]
pub struct Pieces<const N: usize> {
    list: Vec<Piece>,
    points: Vec<Point<N>>,
    degree: usize,
    radius: f64,
    error: f64,
}

impl<const N: usize> Pieces<N> {
    /// Replaces the contents by `curve`, which `frame` covers.
    #[inline(never)]
    pub fn load(&mut self, curve: View<'_>, frame: &Frame) -> Result<(), CurveError> {
        self.list.clear();
        self.points.clear();
        (self.degree, self.radius, self.error) = (0, frame.radius(), 0.0);
        curve
            .into_spans()
            .try_for_each(|span| self.push(&span, frame))
    }

    fn push(&mut self, span: &RawSpan<'_>, frame: &Frame) -> Result<(), CurveError> {
        let first = self.points.len();
        let degree = span.degree();
        let weights = span.unequal_weights();
        accelerated::<N, _>(
            #[inline(always)]
            || {
                frame.enter(span.coordinates, &mut self.points);
                if let Some(weights) = weights {
                    let scale = normalizing_power(largest_magnitude(weights)).copysign(weights[0]);
                    for (point, weight) in self.points[first..].iter_mut().zip(weights) {
                        *point = *point * (weight * scale);
                    }
                }
                span.clamp(&mut self.points[first..]);
                if weights.is_none() {
                    for point in &mut self.points[first..] {
                        *point = point.with_weight(1.0);
                    }
                }
            },
        );
        self.degree = self.degree.max(degree);
        let roundings = if span.is_bezier() { 2 } else { 2 + 10 * degree };
        let piece = Piece {
            start: span.start,
            end: span.end,
            rational: weights.is_some(),
            joined: span.joined,
            points: first..self.points.len(),
        };
        let Some(parts) = positive_pieces(span)? else {
            self.error = self
                .error
                .max(displacement(roundings, piece.rational, frame.radius()));
            self.list.push(piece);
            return Ok(());
        };

        // Weights of both signs cancel, so their errors count against the denominator's least value.
        let whole = self.points.split_off(first);
        for part in parts {
            let first = self.points.len();
            self.points.extend_from_slice(&whole);
            let points = &mut self.points[first..];
            restrict(points, span.start..span.end, part.range.clone());
            let sign = points[0].weight().signum();
            for point in points {
                *point = *point * sign;
                self.radius = self.radius.max(1.001 * point.cartesian().norm());
            }
            self.error = self
                .error
                .max(displacement(roundings + 10 * degree, true, self.radius) / part.least);
            let Range { start, end } = part.range;
            self.list.push(Piece {
                start,
                end,
                joined: piece.joined || start > span.start,
                points: first..self.points.len(),
                ..piece
            });
        }
        Ok(())
    }

    /// Cuts the pieces at ascending `parameters` inside them, and adds what that can do to
    /// [`error`](Self::error).
    pub fn cut(&mut self, parameters: &[f64]) {
        if parameters.is_empty() {
            return;
        }
        self.error += displacement(10 * self.degree, true, self.radius);
        for piece in std::mem::take(&mut self.list) {
            let before = |t: f64| parameters.partition_point(|&own| own < t);
            let inner = &parameters[before(piece.start.next_up())..before(piece.end)];
            let mut start = piece.start;
            for &end in inner.iter().chain([&piece.end]) {
                let first = self.points.len();
                self.points.extend_from_within(piece.points.clone());
                let points = &mut self.points[first..];
                restrict(points, piece.start..piece.end, start..end);
                if !piece.rational {
                    for point in points {
                        *point = point.with_weight(1.0);
                    }
                }
                self.list.push(Piece {
                    start,
                    end,
                    joined: piece.joined || start > piece.start,
                    points: first..self.points.len(),
                    ..piece
                });
                start = end;
            }
        }
    }

    /// The pieces in order.
    #[inline(always)]
    pub fn list(&self) -> &[Piece] {
        &self.list
    }

    /// A piece's homogeneous control points.
    #[inline(always)]
    pub fn points(&self, piece: &Piece) -> &[Point<N>] {
        &self.points[piece.points.clone()]
    }

    /// The `part` of a piece, for a [`Difference`](super::Difference).
    #[inline(always)]
    pub fn operand(&self, piece: &Piece, part: Range<f64>) -> Operand<'_, N> {
        Operand {
            points: self.points(piece),
            rational: piece.rational,
            domain: piece.start..piece.end,
            part,
        }
    }

    /// The highest degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// No control point is farther from the origin.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The pieces are nowhere farther than this from the true curve.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// The position on a piece, as a vector.
    #[inline(always)]
    pub fn position(&self, piece: &Piece, at: Ratio) -> Point<N> {
        position(self.points(piece), at)
    }

    /// The position on a piece and the derivative by its unit parameter.
    #[inline(always)]
    pub fn jet(&self, piece: &Piece, at: Ratio) -> Jet<N> {
        jet(self.points(piece), at)
    }

    /// The parameters of all the pieces.
    #[inline(always)]
    pub fn domain(&self) -> Range<f64> {
        self.list[0].start..self.list[self.list.len() - 1].end
    }

    /// Gives the pieces new `ends`, as far as those ascend, and adds what that can do to
    /// [`error`](Self::error).
    pub(super) fn set_joints(&mut self, start: f64, ends: &[f64], error: f64) {
        let last = ends[ends.len() - 1];
        let mut previous = start;
        for (piece, end) in self.list.iter_mut().zip(ends) {
            piece.start = previous;
            piece.end = end.clamp(previous, last);
            previous = piece.end;
        }
        self.list.retain(|piece| piece.start < piece.end);
        self.error += error;
    }
}

/// The largest weight over the least.
pub(super) fn weight_ratio<const N: usize>(points: &[Point<N>]) -> f64 {
    let (least, largest) = points
        .iter()
        .fold((f64::MAX, 0.0_f64), |(least, largest), point| {
            (least.min(point.weight()), largest.max(point.weight()))
        });
    largest / least
}

/// How far a curve within `radius` moves when each term of its homogeneous control points takes
/// this many roundings. A rational curve suffers them in the denominator too.
#[inline(always)]
pub(crate) fn displacement(roundings: usize, rational: bool, radius: f64) -> f64 {
    let sides = if rational { 2.02 } else { 1.01 };
    sides * roundings as f64 * UNIT_ROUNDOFF * radius
}
