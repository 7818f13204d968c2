//! The difference of two Bézier pieces as one rational Bézier curve, and its enclosure.

use std::ops::Range;

use bernstein_core::internal::{
    Coefficient, Ratio, binomials, compose_scaled, convolve, evaluate, restrict,
    scale_by_binomials, split, unscale_by_binomials,
};

use super::pieces::weight_ratio;
use super::{Point, WARP_DEGREE, Warp, displacement, gauss_legendre};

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
        let (first, product, length) = (2 + first_degree * 10, degree + 8, N / 2 + 6);
        displacement(first + second + product + length, true, 2.0 * radius)
    }

    /// Becomes `a(t) - b(t)`.
    #[inline(always)]
    pub fn set(&mut self, a: &Operand<'_, N>, b: &Operand<'_, N>) {
        load_scaled(&mut self.first, a);
        load_scaled(&mut self.second, b);
        self.subtract(a.rational, b.rational);
    }

    /// Becomes `a(t) - b(warp(t))`.
    #[inline(always)]
    pub fn set_warped(
        &mut self,
        a: &Operand<'_, N>,
        b: &[Point<N>],
        b_rational: bool,
        warp: &Warp,
    ) {
        let mut inner = warp.coefficients();
        let mut complement = inner.map(|x| 1.0 - x);
        scale_by_binomials(&mut inner);
        scale_by_binomials(&mut complement);
        load_scaled(
            &mut self.first,
            &Operand {
                points: b,
                rational: b_rational,
                domain: 0.0..1.0,
                part: 0.0..1.0,
            },
        );
        let length = (b.len() - 1) * WARP_DEGREE + 1;
        self.second.resize(length, Point::ZERO);
        self.numbers.resize(length, 0.0);
        compose_scaled(
            &self.first,
            &inner,
            &complement,
            &mut self.second,
            &mut self.numbers,
        );
        load_scaled(&mut self.first, a);
        self.subtract(a.rational, b_rational);
    }

    /// With A = X/V and B = Y/W, the difference is (XW - YV) / VW. A polynomial's denominator is
    /// the constant 1, written at the least degree that makes the two products match.
    #[inline(always)]
    fn subtract(&mut self, first_rational: bool, second_rational: bool) {
        let (first, second) = (&mut self.first[..], &mut self.second[..]);
        let (n, m) = (first.len() - 1, second.len() - 1);
        self.rational = first_rational || second_rational;
        let degree = if self.rational { n + m } else { n.max(m) };
        self.length = degree + 1;
        if self.stack.len() < self.length {
            self.stack.resize(self.length, Point::ZERO);
        }
        let result = &mut self.stack[..=degree];
        result.fill(Point::ZERO);
        convolve(
            first,
            denominator(second, second_rational, degree - n, &mut self.numbers),
            result,
        );
        let first_denominator = denominator(first, first_rational, degree - m, &mut self.numbers);
        for point in second.iter_mut() {
            *point = (*point * -1.0).with_weight(0.0);
        }
        convolve(second, first_denominator, result);
        unscale_by_binomials(result);
    }

    /// Widens `found` to hold this difference, which it uses up. Parts are halved until their
    /// control points are within `accepted(found.reached)`, but at most `halvings` times in all,
    /// and not at all once a length above `hopeless` has been met.
    /// Returns the parameter at which `found.reached` last rose, if it did.
    #[inline(always)]
    pub fn enclose(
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
        visit(found, &self.stack[0], 0.0, 0.0);
        visit(found, &self.stack[length - 1], 1.0, 0.0);
        let whole = hull_radius(&self.stack[..length]);
        if whole <= accepted(found.reached) {
            found.upper = found.upper.max(whole);
            return place;
        }

        // Each halving rounds `length` times per term, on terms no longer than `whole`.
        let per_halving = displacement(length, true, whole);
        let mut depths = [0_u8; MAX_DEPTH + 1];
        let (mut top, mut start, mut radius) = (0, 0.0, whole);
        loop {
            let depth = usize::from(depths[top]);
            let (width, bound) = (
                1.0 / (1_u64 << depth) as f64,
                radius + depth as f64 * per_halving,
            );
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
    pub fn mean_square(&mut self) -> f64 {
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
                let point = evaluate(points.iter().copied(), Ratio::unit(t));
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
        if self.stack.len() < (top + 2) * length {
            self.stack.resize((top + 2) * length, Point::ZERO);
        }
        let (right, left) = self.stack[top * length..][..2 * length].split_at_mut(length);
        split(right, left, Ratio::HALF);
        left
    }
}

#[inline(always)]
fn load_scaled<const N: usize>(buffer: &mut Vec<Point<N>>, operand: &Operand<'_, N>) {
    buffer.clear();
    buffer.extend_from_slice(operand.points);
    restrict(buffer, operand.domain.clone(), operand.part.clone());
    scale_by_binomials(buffer);
}

/// The scaled denominator of `points`; for a polynomial, the constant 1 at `degree`.
#[inline(always)]
fn denominator<'a, const N: usize>(
    points: &[Point<N>],
    rational: bool,
    degree: usize,
    buffer: &'a mut Vec<f64>,
) -> &'a [f64] {
    if !rational {
        return binomials(degree);
    }
    buffer.clear();
    buffer.extend(points.iter().map(Point::weight));
    buffer
}

/// The distance of the farthest control point from the origin.
#[inline(always)]
fn hull_radius<const N: usize>(points: &[Point<N>]) -> f64 {
    let mut largest = 0.0;
    for point in points {
        let square = point.dot(point) / (point.weight() * point.weight());
        largest = if square > largest { square } else { largest };
    }
    largest.sqrt()
}
