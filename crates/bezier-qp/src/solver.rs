//! The two-variable programme over a box, for one problem or for a vector of them.

use pulp::{Scalar, Simd};

/// Minimises `½ xᵀHx + gᵀx` over `lower ≤ x ≤ upper`, exactly and without iteration.
///
/// `hessian` is `[h₀₀, h₀₁, h₁₁]`, positive semidefinite, and `gradient` is g. Bounds may be equal
/// or infinite. A variable that the objective leaves undecided, or would send to infinity, takes
/// the feasible value nearest 1. A variable at a bound equals that bound exactly.
///
/// The problem is first solved with x₁ unbounded. If x₁ then breaks a bound, convexity puts the
/// optimum on that bound, where one variable is left.
#[inline]
pub fn solve_box_qp(
    hessian: [f64; 3],
    gradient: [f64; 2],
    lower: [f64; 2],
    upper: [f64; 2],
) -> [f64; 2] {
    let bounds = [[lower[0], upper[0]], [lower[1], upper[1]]];
    solve_lanes(
        Scalar,
        Problem {
            hessian,
            gradient,
            bounds,
        },
    )
}

/// One problem per lane.
#[derive(Clone, Copy)]
pub(crate) struct Problem<S: Simd> {
    pub(crate) hessian: [S::f64s; 3],
    pub(crate) gradient: [S::f64s; 2],
    /// The lower and upper bound of x₀, then of x₁.
    pub(crate) bounds: [[S::f64s; 2]; 2],
}

/// [`solve_box_qp`] in each lane. It has no branch, and gives the same bits at any width.
#[inline(always)]
pub(crate) fn solve_lanes<S: Simd>(simd: S, problem: Problem<S>) -> [S::f64s; 2] {
    let ([h00, h01, h11], [g0, g1]) = (problem.hessian, problem.gradient);
    let [[lower0, upper0], [lower1, upper1]] = problem.bounds;
    let (zero, noise) = (simd.splat_f64s(0.0), simd.splat_f64s(8.0 * f64::EPSILON));
    let (first, second) = (
        Variable {
            simd,
            lower: lower0,
            upper: upper0,
        },
        Variable {
            simd,
            lower: lower1,
            upper: upper1,
        },
    );

    let ratio = simd.select_f64s(
        simd.less_than_f64s(zero, h11),
        simd.div_f64s(h01, h11),
        zero,
    );
    let curvature = simd.sub_f64s(h00, simd.mul_f64s(h01, ratio));
    let slope = simd.sub_f64s(g0, simd.mul_f64s(g1, ratio));
    let singular = simd.less_than_or_equal_f64s(curvature, simd.mul_f64s(noise, h00));
    let level = simd.less_than_or_equal_f64s(
        simd.abs_f64s(slope),
        simd.mul_f64s(noise, simd.abs_f64s(g0)),
    );
    let slope = simd.select_f64s(singular, simd.select_f64s(level, zero, slope), slope);
    let x0 = first.clamp(lowest(
        simd,
        simd.select_f64s(singular, zero, curvature),
        slope,
    ));

    // Without coupling, an infinite x₀ must not reach x₁.
    let pull = simd.select_f64s(simd.equal_f64s(ratio, zero), zero, simd.mul_f64s(h01, x0));
    let unbounded = lowest(simd, h11, simd.add_f64s(g1, pull));
    let x1 = second.finite(second.clamp(unbounded));

    let slope = simd.add_f64s(g0, simd.mul_f64s(h01, x1));
    let on_bound = first.clamp(lowest(simd, h00, slope));
    [
        first.finite(simd.select_f64s(simd.equal_f64s(x1, unbounded), x0, on_bound)),
        x1,
    ]
}

/// Where `½ curvature x² + slope x` is lowest: perhaps at infinity, and at 1 if it is level.
#[inline(always)]
fn lowest<S: Simd>(simd: S, curvature: S::f64s, slope: S::f64s) -> S::f64s {
    let zero = simd.splat_f64s(0.0);
    let curved = simd.less_than_f64s(zero, curvature);
    let quotient = simd.div_f64s(
        simd.sub_f64s(zero, slope),
        simd.select_f64s(curved, curvature, zero),
    );
    let straight = simd.select_f64s(simd.equal_f64s(slope, zero), simd.splat_f64s(1.0), quotient);
    simd.select_f64s(curved, quotient, straight)
}

struct Variable<S: Simd> {
    simd: S,
    lower: S::f64s,
    upper: S::f64s,
}

impl<S: Simd> Variable<S> {
    #[inline(always)]
    fn clamp(&self, x: S::f64s) -> S::f64s {
        let Self { simd, lower, upper } = *self;
        let x = simd.select_f64s(simd.less_than_f64s(lower, x), x, lower);
        simd.select_f64s(simd.less_than_f64s(x, upper), x, upper)
    }

    /// `x`, or in place of infinity the feasible value nearest 1.
    #[inline(always)]
    fn finite(&self, x: S::f64s) -> S::f64s {
        let simd = self.simd;
        let is_finite = simd.less_than_f64s(simd.abs_f64s(x), simd.splat_f64s(f64::INFINITY));
        simd.select_f64s(is_finite, x, self.clamp(simd.splat_f64s(1.0)))
    }
}
