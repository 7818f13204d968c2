//! The quadratic programme.
//!
//! Let U be the best curve with the G¹ ends loosened to C⁰. Its error is orthogonal to every change
//! that is still allowed, so the best G¹ curve is the one nearest U. Moving U's second and last but
//! one control points by d₀ and d₁, with the inner ones following at least cost, adds
//! `k₀₀ |d₀|² + 2 k₀₁ d₀·d₁ + k₁₁ |d₁|²` to the squared error, where the k depend on the degrees
//! alone; and each d is linear in its δ.

use std::ops::Range;
use std::sync::Arc;

use bernstein_core::Continuity;
use bernstein_core::internal::{largest_magnitude, normalizing_power};
use degree_reduce::internal::EndCorrection;

use crate::solver::solve_box_qp;
use crate::{ActiveBound, Options, QpError, TangentScale};

/// Up to this degree the inner control points magnify no move enough for its noise to matter.
const QUIET_DEGREE: usize = 16;

/// What the programme needs that does not depend on the curve.
#[derive(Clone, Debug)]
pub(crate) struct Programme {
    source_degree: usize,
    degree: usize,
    /// n / m: a leg of the result that keeps the derivative, over the source's leg.
    leg_ratio: f64,
    geometric: [bool; 2],
    scales: [TangentScale; 2],
    /// k₀₀, k₀₁ and k₁₁; 0 where an end is not G¹.
    costs: [f64; 3],
    correction: Arc<EndCorrection>,
    /// The ranks of the two moving control points among the tied ones.
    ranks: [usize; 2],
    inner: Range<usize>,
}

/// δ₀ and δ₁ with their lower and upper bounds.
pub(crate) struct Solution {
    pub(crate) scales: [f64; 2],
    bounds: [[f64; 2]; 2],
    /// False if a moved control point may not be finite.
    pub(crate) finite: bool,
}

/// The direction in which a source leaves one of its ends: `factor × (towards − end)`.
struct Tangent<'a> {
    end: &'a [f64],
    towards: &'a [f64],
    factor: f64,
}

impl Tangent<'_> {
    #[inline(always)]
    fn leg(&self, axis: usize) -> f64 {
        self.factor * (self.towards[axis] - self.end[axis])
    }
}

impl Programme {
    /// `norm_degree` is the degree at which the control norm compares polygons.
    pub(crate) fn new(
        source_degree: usize,
        norm_degree: usize,
        options: &Options,
    ) -> Result<Self, QpError> {
        let (degree, ends) = (options.degree(), options.validate()?);
        let correction = EndCorrection::new(degree, ends, options.norm(), norm_degree.max(degree));
        let geometric = [options.start(), options.end()].map(|at| at == Continuity::G1);
        let ranks = [1, ends.start];
        let costs = match geometric {
            [true, true] => {
                // By symmetry, k₀₀ = k₁₁.
                [
                    1.0,
                    correction.product(ranks[0], ranks[1]) / correction.product(ranks[0], ranks[0]),
                    1.0,
                ]
            }
            [start, end] => [f64::from(start), 0.0, f64::from(end)],
        };
        let scales = [options.start_scale(), options.end_scale()];
        Ok(Self {
            source_degree,
            degree,
            leg_ratio: source_degree as f64 / degree.max(1) as f64,
            geometric,
            scales: [0, 1].map(|side| {
                if geometric[side] {
                    scales[side]
                } else {
                    TangentScale::UNCHANGED
                }
            }),
            costs,
            correction,
            ranks,
            inner: ends.free(degree),
        })
    }

    /// The first control point that differs from an end gives the direction there.
    #[inline(always)]
    fn tangent<'a>(
        &self,
        dimension: usize,
        source: &'a [f64],
        weights: Option<&[f64]>,
        side: usize,
    ) -> Tangent<'a> {
        let index = |i: usize| if side == 0 { i } else { self.source_degree - i };
        let point = |i: usize| &source[index(i) * dimension..][..dimension];
        let weight =
            |i: usize| weights.map_or(1.0, |weights| weights[index(i)] / weights[index(0)]);
        let differs =
            |&i: &usize| weight(i) != 0.0 && point(i).iter().zip(point(0)).any(|(a, b)| a != b);
        let first = (1..self.source_degree + 1).find(differs).unwrap_or(0);
        Tangent {
            end: point(0),
            towards: point(first),
            factor: self.leg_ratio * weight(first),
        }
    }

    /// Turns `result` from U into the best G¹ curve.
    #[inline(always)]
    pub(crate) fn solve(
        &self,
        dimension: usize,
        source: &[f64],
        weights: Option<&[f64]>,
        result: &mut [f64],
    ) -> Solution {
        if self.geometric == [false; 2] {
            return Solution {
                scales: [1.0; 2],
                bounds: [[0.0, f64::INFINITY]; 2],
                finite: true,
            };
        }
        let tangents = [
            self.tangent(dimension, source, weights, 0),
            self.tangent(dimension, source, weights, 1),
        ];
        let moving = [dimension, (self.degree - 1) * dimension];
        // On an axis: the two legs that keep the derivatives, then U's two legs.
        let legs = |axis: usize| {
            let reach = |side: usize| result[moving[side] + axis] - tangents[side].end[axis];
            [
                tangents[0].leg(axis),
                tangents[1].leg(axis),
                reach(0),
                reach(1),
            ]
        };
        let mut largest = 0.0;
        for axis in 0..dimension {
            let [a, b, u, v] = legs(axis);
            largest = largest_magnitude(&[a, b, u, v, largest]);
        }
        let (unit, [k00, k01, k11]) = (normalizing_power(largest), self.costs);
        let ([mut aa, mut ab, mut bb], mut gradient) = ([0.0; 3], [0.0; 2]);
        for axis in 0..dimension {
            let [a, b, u, v] = legs(axis);
            let [a, b, u, v] = [a * unit, b * unit, u * unit, v * unit];
            (aa, ab, bb) = (aa + a * a, ab + a * b, bb + b * b);
            gradient[0] -= a * (k00 * u + k01 * v);
            gradient[1] -= b * (k01 * u + k11 * v);
        }
        let start = self.scales[0].bounds(|| [aa.sqrt(), bb.sqrt()]);
        let end = self.scales[1].bounds(|| [bb.sqrt(), aa.sqrt()]);
        let hessian = [k00 * aa, k01 * ab, k11 * bb];
        let scales = solve_box_qp(hessian, gradient, [start[0], end[0]], [start[1], end[1]]);

        let noise = match self.degree {
            0..=QUIET_DEGREE => 0.0,
            _ => 256.0 * f64::EPSILON * largest_magnitude(&[largest, largest_magnitude(source)]),
        };
        let mut total = 0.0;
        for side in 0..2 {
            if !self.geometric[side] {
                continue;
            }
            for axis in 0..dimension {
                let target = tangents[side].end[axis] + scales[side] * tangents[side].leg(axis);
                let shift = target - std::mem::replace(&mut result[moving[side] + axis], target);
                total += shift;
                if !self.inner.is_empty() && shift.abs() > noise {
                    for (i, share) in self
                        .inner
                        .clone()
                        .zip(self.correction.shape(self.ranks[side]))
                    {
                        result[i * dimension + axis] += share * shift;
                        total += result[i * dimension + axis];
                    }
                }
            }
        }
        Solution {
            scales,
            bounds: [start, end],
            finite: total.is_finite(),
        }
    }

    pub(crate) fn active_bounds(&self, solution: &Solution) -> [Option<ActiveBound>; 2] {
        [0, 1].map(
            |side| match solution.bounds[side].map(|bound| bound == solution.scales[side]) {
                _ if !self.geometric[side] => None,
                [true, true] => Some(ActiveBound::Equality),
                [true, false] => Some(ActiveBound::Lower),
                [false, true] => Some(ActiveBound::Upper),
                [false, false] => None,
            },
        )
    }
}
