use std::ops::Range;

use bernstein_core::CurveError;
use bernstein_core::internal::{
    Coefficient, Ratio, RawSpan, UNIT_ROUNDOFF, View, binomials, evaluate, largest_magnitude,
    normalizing_power, positive_pieces, restrict,
};

use super::{Frame, Operand, Point, accelerated};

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
    pub fn load(&mut self, curve: View<'_>, frame: &Frame) -> Result<(), CurveError> {
        self.list.clear();
        self.points.clear();
        (self.degree, self.radius, self.error) = (0, frame.radius(), 0.0);
        curve
            .into_spans()
            .try_for_each(|span| self.push(&span, frame))
    }

    fn push(&mut self, span: &RawSpan<'_>, frame: &Frame) -> Result<(), CurveError> {
        let (first, degree, weights) = (self.points.len(), span.degree(), span.unequal_weights());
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
        evaluate(self.points(piece).iter().copied(), at)
            .whole()
            .cartesian()
    }

    /// The position on a piece and the derivative by its unit parameter, as vectors.
    #[inline(always)]
    pub fn position_and_slope(&self, piece: &Piece, at: Ratio) -> (Point<N>, Point<N>) {
        position_and_slope(self.points(piece), at)
    }

    /// Maps the parameters linearly onto `domain`, and adds to [`error`](Self::error) what moving
    /// the joints by a rounding can do.
    pub(super) fn remap(&mut self, domain: Range<f64>) {
        let (start, end) = (self.list[0].start, self.list[self.list.len() - 1].end);
        if self.list.len() > 1 {
            let drift = 8.0 * UNIT_ROUNDOFF * domain.start.abs().max(domain.end.abs())
                / (domain.end - domain.start)
                + f64::MIN_POSITIVE;
            let speed = self
                .list
                .iter()
                .map(|piece| self.speed_limit(piece) * ((end - start) / (piece.end - piece.start)));
            let jump = |pair: &[Piece]| {
                (self.position(&pair[0], Ratio::unit(1.0))
                    - self.position(&pair[1], Ratio::unit(0.0)))
                .norm()
                    + 2.0 * self.error
            };
            let jumps: f64 = self
                .list
                .windows(2)
                .filter(|pair| !pair[1].joined)
                .map(jump)
                .sum();
            self.error +=
                (1.01 * (drift * speed.fold(0.0, f64::max) + jumps)).min(2.0 * self.radius);
        }
        let mut previous = domain.start;
        for piece in &mut self.list {
            let at = Ratio::of(piece.end, start, end);
            piece.start = previous;
            piece.end =
                (domain.start * at.after + domain.end * at.before).clamp(previous, domain.end);
            previous = piece.end;
        }
        self.list.retain(|piece| piece.start < piece.end);
    }

    /// Floater's bound on a rational curve's speed: degree × weight ratio × diameter.
    fn speed_limit(&self, piece: &Piece) -> f64 {
        let points = self.points(piece);
        let reach = points
            .iter()
            .map(|point| (point.cartesian() - points[0].cartesian()).norm())
            .fold(0.0, f64::max);
        (points.len() - 1) as f64 * weight_ratio(points) * 2.0 * (reach + 2.0 * self.error)
    }
}

/// The position on a homogeneous Bézier curve and its derivative, as vectors.
#[inline(always)]
pub fn position_and_slope<const N: usize>(points: &[Point<N>], at: Ratio) -> (Point<N>, Point<N>) {
    let degree = points.len() - 1;
    if degree == 0 {
        return (points[0].cartesian(), Point::ZERO);
    }
    // The last two points of de Casteljau's algorithm.
    let (mut left, mut right, mut power) = (Point::ZERO, Point::ZERO, 1.0);
    for (pair, binomial) in points.windows(2).zip(binomials(degree - 1)) {
        left = left * at.after + pair[0] * (binomial * power);
        right = right * at.after + pair[1] * (binomial * power);
        power *= at.before;
    }
    let (left, right) = (left.whole(), right.whole());
    let point = left * at.after + right * at.before;
    let reciprocal = 1.0 / point.weight();
    let slope =
        (right * left.weight() - left * right.weight()) * (degree as f64 * reciprocal * reciprocal);
    ((point * reciprocal).with_weight(0.0), slope)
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
