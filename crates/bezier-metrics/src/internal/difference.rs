//! The difference of two Bézier pieces as one rational Bézier curve, and its enclosure.

use std::ops::Range;

use bernstein_core::internal::{
    Coefficient, Lanes, Point, Ratio, TINY, binomials, compose_scaled, convolve, evaluate, halve,
    inline_if_small, is_small, restrict, scale_by_binomials, unscale_by_binomials,
};

use super::pieces::weight_ratio;
use super::warp::compose_cubic;
use super::{WARP_DEGREE, Warp, accelerated, displacement, gauss_legendre};

/// Halving further than this gains nothing in `f64`.
const MAX_DEPTH: usize = 48;

/// A part of a homogeneous Bézier curve with positive weights.
#[derive(Clone, Debug)]
pub struct Operand<'a, const N: usize> {
    /// The control points.
    pub points: &'a [Point<N>],
    /// Whether the weights differ from 1.
    pub rational: bool,
    /// The parameters of the whole curve.
    pub domain: Range<f64>,
    /// The parameters of the part.
    pub part: Range<f64>,
}

/// Computed bounds on the length of a [`Difference`], gathered over any number of them.
/// Rounding is not included; see [`Difference::rounding`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Enclosure {
    /// The largest length met.
    pub reached: f64,
    /// No length is above this.
    pub upper: f64,
}

/// `a(t) - b(t)` on [0, 1], with scratch space that is reused from one pair to the next.
#[derive(Clone, Debug, Default)]
pub struct Difference<const N: usize> {
    /// The control points come first; halves waiting for their turn are stacked behind them.
    stack: Vec<Point<N>>,
    length: usize,
    rational: bool,
    first: Vec<Point<N>>,
    second: Vec<Point<N>>,
    numbers: Vec<f64>,
}

impl<const N: usize> Difference<N> {
    /// How far the computed lengths can be from the exact ones, for operands of these degrees with
    /// control points within `radius` of the origin.
    pub fn rounding(first_degree: usize, second_degree: usize, warped: bool, radius: f64) -> f64 {
        let (second, degree) = if warped {
            (
                2 + second_degree * (WARP_DEGREE + 6),
                first_degree + second_degree * WARP_DEGREE,
            )
        } else {
            (2 + second_degree * 10, first_degree + second_degree)
        };
        let first = 2 + first_degree * 10;
        let product = degree + 8;
        let length = N / 2 + 6;
        displacement(first + second + product + length, true, 2.0 * radius)
    }

    /// Becomes `a(t) - b(t)`, up to its sign. It is quickest if the length of `b` is a constant.
    #[inline(always)]
    pub fn set(&mut self, a: &Operand<'_, N>, b: &Operand<'_, N>) {
        let second = room(&mut self.second, b.points.len(), Point::ZERO);
        second.copy_from_slice(b.points);
        restrict(second, b.domain.clone(), b.part.clone());
        scale_by_binomials(second);
        self.subtract_from(a, b.points.len(), b.rational);
    }

    /// Becomes `a(t) - b(warp(t))`, up to its sign.
    #[inline(always)]
    pub fn set_warped<const K: usize>(
        &mut self,
        a: &Operand<'_, N>,
        b: &[Point<N>],
        b_rational: bool,
        warp: &Warp<K>,
    ) {
        let mut inner = warp.0;
        let mut complement = inner.map(|x| 1.0 - x);
        scale_by_binomials(&mut inner);
        scale_by_binomials(&mut complement);
        let length = (b.len() - 1) * (K - 1) + 1;
        if const { is_small(N) }
            && let Ok(cubic) = b.try_into()
        {
            compose_cubic(
                cubic,
                &inner,
                &complement,
                room(&mut self.second, length, Point::ZERO),
            );
            return self.subtract_from(a, length, b_rational);
        }
        let outer = room(&mut self.first, b.len(), Point::ZERO);
        outer.copy_from_slice(b);
        scale_by_binomials(outer);
        compose_scaled(
            outer,
            &inner,
            &complement,
            room(&mut self.second, length, Point::ZERO),
            room(&mut self.numbers, length, 0.0),
        );
        self.subtract_from(a, length, b_rational);
    }

    /// Becomes `a(t) - line(ψ(t))`. The warp ψ has the weights of `a`, and its coefficients are the
    /// feet of the control points, made to ascend from `first_foot`. So it never decreases.
    /// Returns the last foot, which is 1 if `a` `finishes` the line and is more than one point.
    #[inline(always)]
    pub fn set_against_line(
        &mut self,
        a: &Operand<'_, N>,
        line: [Point<N>; 2],
        first_foot: f64,
        finishes: bool,
    ) -> f64 {
        let result = self.blank(a.points.len());
        result.copy_from_slice(a.points);
        restrict(result, a.domain.clone(), a.part.clone());
        let start = line[0].with_weight(0.0);
        let chord = line[1].with_weight(0.0) - start;
        let reciprocal = 1.0 / (chord.dot(&chord) + TINY * TINY);
        let mut foot = first_foot;
        for (index, point) in result.iter_mut().enumerate() {
            let offset = *point - start * point.weight();
            if index > 0 {
                let nearest = offset.dot(&chord) * reciprocal / point.weight();
                let is_last = finishes && index + 1 == a.points.len();
                foot = if nearest > foot { nearest } else { foot };
                foot = if foot < 1.0 && !is_last { foot } else { 1.0 };
            }
            *point = offset - chord * (foot * point.weight());
        }
        foot
    }

    /// The `length` homogeneous control points of a difference that the caller is to write.
    #[inline(always)]
    pub fn blank(&mut self, length: usize) -> &mut [Point<N>] {
        self.length = length;
        self.rational = true;
        room(&mut self.stack, length, Point::ZERO)
    }

    /// With A = X/V and the scaled B = Y/W in `second`, the difference is (XW - YV) / VW.
    /// Two polynomials need only be brought to one degree.
    #[inline(always)]
    fn subtract_from(&mut self, a: &Operand<'_, N>, second_length: usize, second_rational: bool) {
        inline_if_small::<N, _>(
            #[inline(always)]
            || {
                let second = &self.second[..second_length];
                let first = if a.part == a.domain {
                    a.points
                } else {
                    let part = room(&mut self.first, a.points.len(), Point::ZERO);
                    part.copy_from_slice(a.points);
                    restrict(part, a.domain.clone(), a.part.clone());
                    part
                };
                let n = first.len() - 1;
                let m = second_length - 1;
                self.rational = a.rational || second_rational;
                self.length = 1 + if self.rational { n + m } else { n.max(m) };
                let result = room(&mut self.stack, self.length, Point::ZERO);
                let scaled = first
                    .iter()
                    .zip(binomials(n))
                    .map(|(point, &binomial)| *point * binomial);
                if self.rational {
                    result.fill(Point::ZERO);
                    for (shift, x) in scaled.enumerate() {
                        for (total, y) in
                            result[shift..shift + second_length].iter_mut().zip(second)
                        {
                            *total = *total + (x * y.weight() - y.with_weight(0.0) * x.weight());
                        }
                    }
                } else if n >= m {
                    result
                        .iter_mut()
                        .zip(scaled)
                        .for_each(|(total, x)| *total = x.with_weight(0.0) * -1.0);
                    convolve(second, binomials(n - m), result);
                } else {
                    result.copy_from_slice(second);
                    for (shift, x) in scaled.enumerate() {
                        convolve(
                            &[x.with_weight(0.0) * -1.0],
                            binomials(m - n),
                            &mut result[shift..],
                        );
                    }
                }
                unscale_by_binomials(result);
            },
        )
    }

    /// Widens `found` to hold this difference, which it uses up. Parts are halved until their
    /// control points are within `accepted`, but at most `halvings` times in all, and not at all
    /// once a length above `hopeless` has been met.
    /// Returns the parameter at which `found.reached` last rose, if it did.
    #[inline(never)]
    pub fn enclose(
        &mut self,
        found: &mut Enclosure,
        accepted: f64,
        hopeless: f64,
        mut halvings: usize,
    ) -> Option<f64> {
        accelerated::<N, _>(
            #[inline(always)]
            || self.enclose_by(found, |_| accepted, hopeless, &mut halvings),
        )
    }

    /// The same where `accepted` depends on `found.reached`.
    #[inline(always)]
    pub(super) fn enclose_by(
        &mut self,
        found: &mut Enclosure,
        accepted: impl Fn(f64) -> f64,
        hopeless: f64,
        halvings: &mut usize,
    ) -> Option<f64> {
        let length = self.length;
        let mut place = None;
        let mut visit = |found: &mut Enclosure, point: &Point<N>, t: f64, error: f64| {
            let distance = point.norm() / point.weight() - error;
            if distance > found.reached {
                (found.reached, place) = (distance, Some(t));
            }
        };
        let whole = hull_radius(&self.stack[..length]);
        if whole <= accepted(found.reached) {
            found.upper = found.upper.max(whole);
            return None;
        }
        visit(found, &self.stack[0], 0.0, 0.0);
        visit(found, &self.stack[length - 1], 1.0, 0.0);

        // Each halving rounds `length` times per term, on terms no longer than `whole`.
        let per_halving = displacement(length, true, whole);
        let mut depths = [0_u8; MAX_DEPTH + 1];
        let mut top = 0;
        let mut start = 0.0;
        let mut radius = whole;
        loop {
            let depth = usize::from(depths[top]);
            let width = 1.0 / (1_u64 << depth) as f64;
            let bound = radius + depth as f64 * per_halving;
            if radius <= accepted(found.reached)
                || depth == MAX_DEPTH
                || *halvings == 0
                || found.reached > hopeless
            {
                found.upper = found.upper.max(bound);
                if top == 0 {
                    return place;
                }
                (top, start) = (top - 1, start + width);
            } else {
                *halvings -= 1;
                let middle = self.halve(top)[length - 1];
                visit(
                    found,
                    &middle,
                    start + 0.5 * width,
                    (depth + 1) as f64 * per_halving,
                );
                depths[top] += 1;
                depths[top + 1] = depths[top];
                top += 1;
            }
            radius = hull_radius(&self.stack[top * length..][..length]);
        }
    }

    /// The mean of the squared length over [0, 1]. Uses the difference up.
    #[inline(always)]
    pub(super) fn mean_square(&mut self) -> f64 {
        // Where the weights are within a factor of 2 no pole is near, and a few more nodes suffice.
        let rule = gauss_legendre(self.length + if self.rational { 16 } else { 0 });
        let (mut depths, mut top, mut total) = ([0_u8; MAX_DEPTH + 1], 0, 0.0);
        loop {
            let points = &self.stack[top * self.length..][..self.length];
            if self.rational && usize::from(depths[top]) < MAX_DEPTH && weight_ratio(points) > 2.0 {
                self.halve(top);
                depths[top] += 1;
                depths[top + 1] = depths[top];
                top += 1;
                continue;
            }
            let mut sum = 0.0;
            for &(t, share) in rule {
                let point = evaluate(points.iter().copied(), Ratio::unit(t)).whole();
                sum += share * point.dot(&point) / (point.weight() * point.weight());
            }
            total += sum / (1_u64 << depths[top]) as f64;
            if top == 0 {
                return total;
            }
            top -= 1;
        }
    }

    /// Leaves the right half of entry `top` in its place, and stacks and returns the left half.
    #[inline(always)]
    fn halve(&mut self, top: usize) -> &[Point<N>] {
        let length = self.length;
        let (right, left) = room(&mut self.stack, (top + 2) * length, Point::ZERO)[top * length..]
            .split_at_mut(length);
        halve(right, left);
        left
    }
}

/// The first `length` entries of a buffer that only ever grows.
#[inline(always)]
fn room<T: Copy>(buffer: &mut Vec<T>, length: usize, filler: T) -> &mut [T] {
    if buffer.len() < length {
        buffer.resize(length, filler);
    }
    &mut buffer[..length]
}

/// The distance of the farthest control point from the origin.
#[inline(always)]
fn hull_radius<const N: usize>(points: &[Point<N>]) -> f64 {
    if const { is_small(N) }
        && let Some(last) = points.last_chunk()
    {
        let mut largest = squares(last).max(Lanes::ZERO);
        for four in points[..points.len() - 1].as_chunks().0 {
            largest = squares(four).max(largest);
        }
        return largest.largest().sqrt();
    }
    let mut largest = 0.0;
    for point in points {
        let square = point.dot(point) / (point.weight() * point.weight());
        largest = if square > largest { square } else { largest };
    }
    largest.sqrt()
}

/// The squared distances of four points from the origin, with one division.
#[inline(always)]
fn squares<const N: usize>([a, b, c, d]: &[Point<N>; 4]) -> Lanes<4> {
    let [a, b, c, d] = [*a * *a, *b * *b, *c * *c, *d * *d];
    let lane = |i: usize| Lanes([a.0[i], b.0[i], c.0[i], d.0[i]]);
    ((1..N - 1).fold(lane(0), |sum, i| sum + lane(i)) / lane(N - 1)).whole()
}
