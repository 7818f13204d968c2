//! The quadratic programme.
//!
//! Let U be the best curve with the G¹ ends loosened to C⁰. Its error is orthogonal to every change
//! that is still allowed, so the best G¹ curve is the one nearest U. Moving U's second and last but
//! one control points by d₀ and d₁, with the inner ones following at least cost, adds
//! `k₀₀ |d₀|² + 2 k₀₁ d₀·d₁ + k₁₁ |d₁|²` to the squared error, where the k depend on the degrees
//! alone; and each d is linear in its δ.

use std::ops::Range;
use std::sync::Arc;

use bernstein_core::internal::{largest_magnitude, normalizing_power};
use bernstein_core::{Continuity, MAX_MAGNITUDE};
use bezier_metrics::internal::{self, EndCorrection};
use degree_reduce::internal::control_degree;
use pulp::{Scalar, Simd};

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
    /// The two control points that δ moves, and their ranks among the tied ones.
    moving: [usize; 2],
    ranks: [usize; 2],
    inner: Range<usize>,
}

/// A source's control points.
#[derive(Clone, Copy)]
pub(crate) struct Polygon<'a> {
    pub(crate) dimension: usize,
    pub(crate) coordinates: &'a [f64],
    pub(crate) weights: Option<&'a [f64]>,
}

/// With a and b the legs that keep the derivatives: a·a, a·b, b·b, and the gradient at δ = 0.
pub(crate) type Sums = [f64; 5];

/// False for zero derivatives, and for sizes whose squares near the limits of f64.
#[inline(always)]
pub(crate) fn is_ordinary([aa, _, bb, g0, g1]: Sums) -> bool {
    const LEAST: f64 = 1.0 / MAX_MAGNITUDE;
    (aa > LEAST) & (bb > LEAST) & (aa + bb + (g0 + g1).abs() < MAX_MAGNITUDE)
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
        let degree = options.degree();
        let ends = options.validate()?;
        let control_degree = control_degree(options.norm(), norm_degree.max(degree));
        let correction = EndCorrection::new(degree, ends, control_degree);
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
            moving: [degree.min(1), degree.saturating_sub(1)],
            ranks,
            inner: ends.free(degree),
        })
    }

    #[inline(always)]
    fn tangent<'a>(&self, source: Polygon<'a>, side: usize, neighbour: usize) -> Tangent<'a> {
        let index = |i: usize| if side == 0 { i } else { self.source_degree - i };
        let point =
            |i: usize| &source.coordinates[index(i) * source.dimension..][..source.dimension];
        let weight = source
            .weights
            .map_or(1.0, |weights| weights[index(neighbour)] / weights[index(0)]);
        Tangent {
            end: point(0),
            towards: point(neighbour),
            factor: self.leg_ratio * weight,
        }
    }

    /// Numbers per source and per result.
    #[inline(always)]
    pub(crate) fn strides(&self, dimension: usize) -> [usize; 2] {
        [
            (self.source_degree + 1) * dimension,
            (self.degree + 1) * dimension,
        ]
    }

    /// How far from each end lies the control point that gives the direction there, if the
    /// derivatives are not 0.
    #[inline(always)]
    pub(crate) fn next_neighbours(&self) -> [usize; 2] {
        [self.source_degree.min(1); 2]
    }

    /// Turns `result` from U into the best G¹ curve, and returns its δ with their active bounds.
    pub(crate) fn solve(
        &self,
        source: Polygon<'_>,
        result: &mut [f64],
    ) -> ([f64; 2], [Option<ActiveBound>; 2]) {
        let mut neighbours = self.next_neighbours();
        let mut sums = self.sums(source, result, neighbours, 1.0);
        if !is_ordinary(sums) {
            let legs = |side: usize, neighbour: usize| {
                let tangent = self.tangent(source, side, neighbour);
                (0..source.dimension).map(move |axis| tangent.leg(axis).abs())
            };
            let first_to_differ =
                |side| (1..=self.source_degree).find(|&i| legs(side, i).any(|leg| leg != 0.0));
            neighbours = [0, 1].map(|side| first_to_differ(side).unwrap_or(0));
            let largest = legs(0, neighbours[0])
                .chain(legs(1, neighbours[1]))
                .fold(0.0, f64::max);
            let unit = if largest > 0.0 {
                normalizing_power(largest)
            } else {
                1.0
            };
            sums = self.sums(source, result, neighbours, unit);
        }
        let problem = self.problem(Scalar, sums);
        let scales = problem.solve(Scalar);
        self.apply(source, neighbours, scales, result);
        let active = |side: usize| match problem.bounds[side].map(|bound| bound == scales[side]) {
            _ if !self.geometric[side] => None,
            [true, true] => Some(ActiveBound::Equality),
            [true, false] => Some(ActiveBound::Lower),
            [false, true] => Some(ActiveBound::Upper),
            [false, false] => None,
        };
        (scales, [active(0), active(1)])
    }

    /// The sums of a source whose U is `relaxed`, with lengths multiplied by `unit`.
    #[inline(always)]
    pub(crate) fn sums(
        &self,
        source: Polygon<'_>,
        relaxed: &[f64],
        neighbours: [usize; 2],
        unit: f64,
    ) -> Sums {
        let start = self.tangent(source, 0, neighbours[0]);
        let end = self.tangent(source, 1, neighbours[1]);
        let point =
            |side: usize| &relaxed[self.moving[side] * source.dimension..][..source.dimension];
        let ([second, last_but_one], [k00, k01, k11]) = ([point(0), point(1)], self.costs);
        let mut sums = [-0.0; 5];
        for axis in 0..source.dimension {
            let a = start.leg(axis) * unit;
            let b = end.leg(axis) * unit;
            let u = (second[axis] - start.end[axis]) * unit;
            let v = (last_but_one[axis] - end.end[axis]) * unit;
            sums[0] += a * a;
            sums[1] += a * b;
            sums[2] += b * b;
            sums[3] -= a * (k00 * u + k01 * v);
            sums[4] -= b * (k01 * u + k11 * v);
        }
        sums
    }

    /// The problem of the [`Sums`] in each lane.
    #[inline(always)]
    pub(crate) fn problem<S: Simd>(
        &self,
        simd: S,
        [aa, ab, bb, g0, g1]: [S::f64s; 5],
    ) -> internal::Programme<S> {
        let bounds = [
            self.scales[0].bounds_at(simd, aa, bb),
            self.scales[1].bounds_at(simd, bb, aa),
        ];
        internal::Programme {
            hessian: internal::Programme::hessian(simd, self.costs, [aa, ab, bb]),
            gradient: [g0, g1],
            bounds,
        }
    }

    /// Turns `result` from U into the curve with these δ. Returns the sum of what it writes.
    #[inline(always)]
    pub(crate) fn apply(
        &self,
        source: Polygon<'_>,
        neighbours: [usize; 2],
        scales: [f64; 2],
        result: &mut [f64],
    ) -> f64 {
        // Two calls, so that each is compiled for its own side.
        let start = self.move_end(source, 0, neighbours[0], scales[0], result);
        start + self.move_end(source, 1, neighbours[1], scales[1], result)
    }

    #[inline(always)]
    fn move_end(
        &self,
        source: Polygon<'_>,
        side: usize,
        neighbour: usize,
        scale: f64,
        result: &mut [f64],
    ) -> f64 {
        let dimension = source.dimension;
        let mut total = -0.0;
        if !self.geometric[side] {
            return total;
        }
        let tangent = self.tangent(source, side, neighbour);
        let moving = self.moving[side] * dimension;
        let target = |axis: usize| tangent.end[axis] + scale * tangent.leg(axis);
        if !self.inner.is_empty() {
            let noise = match self.degree {
                0..=QUIET_DEGREE => 0.0,
                _ => 256.0 * f64::EPSILON * largest_magnitude(source.coordinates),
            };
            let shape = self.correction.shape(self.ranks[side]);
            for axis in 0..dimension {
                let shift = target(axis) - result[moving + axis];
                if shift.abs() > noise {
                    for (i, share) in self.inner.clone().zip(shape) {
                        result[i * dimension + axis] += share * shift;
                        total += result[i * dimension + axis];
                    }
                }
            }
        }
        for (axis, x) in result[moving..][..dimension].iter_mut().enumerate() {
            *x = target(axis);
            total += *x;
        }
        total
    }
}
