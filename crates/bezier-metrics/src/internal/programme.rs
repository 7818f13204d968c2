//! Lu and Wang's programme for the lengths of a G¹ curve's two end legs.

use pulp::{Scalar, Simd};

/// With a determinant above this share of its first term, Cramer's rule keeps ten digits.
const WELL_POSED: f64 = 1e-6;

/// Minimise `½ xᵀHx + gᵀx` over a box; one such problem per lane.
#[derive(Clone, Copy)]
pub struct Programme<S: Simd> {
    /// `[h₀₀, h₀₁, h₁₁]`, positive semidefinite.
    pub hessian: [S::f64s; 3],
    /// g.
    pub gradient: [S::f64s; 2],
    /// The lower and upper bound of x₀, then of x₁. They may be equal or infinite.
    pub bounds: [[S::f64s; 2]; 2],
}

impl<S: Simd> Programme<S> {
    /// The Hessian when x₀ and x₁ move two control points along vectors a and b.
    ///
    /// The curve then changes by x₀ f₀(t) a + x₁ f₁(t) b. With `gram` the inner products of the
    /// functions f, and `products` those of the vectors, both in the Hessian's order, each entry is
    /// the product of the two.
    #[inline(always)]
    pub fn hessian(simd: S, gram: [f64; 3], products: [S::f64s; 3]) -> [S::f64s; 3] {
        let mut hessian = products;
        for (entry, factor) in hessian.iter_mut().zip(gram) {
            *entry = simd.mul_f64s(simd.splat_f64s(factor), *entry);
        }
        hessian
    }

    /// The minimum, exactly and without iteration or branch, with the same bits at any width.
    ///
    /// A variable that the objective leaves undecided, or would send to infinity, takes the
    /// feasible value nearest 1. A variable at a bound equals that bound exactly.
    #[inline(always)]
    pub fn solve(self, simd: S) -> [S::f64s; 2] {
        // The problem is first solved with x₁ unbounded. If x₁ then breaks a bound, convexity puts the
        // optimum on that bound, where one variable is left.
        let [h00, h01, h11] = self.hessian;
        let [g0, g1] = self.gradient;
        let [first, second] = self
            .bounds
            .map(|[lower, upper]| Variable { simd, lower, upper });
        let zero = simd.splat_f64s(0.0);
        let noise = simd.splat_f64s(8.0 * f64::EPSILON);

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
}

impl Programme<Scalar> {
    /// [`solve`](Self::solve) but for rounding, and sooner where the minimum is inside the box.
    #[inline(always)]
    pub fn solve_one(self) -> [f64; 2] {
        let [h00, h01, h11] = self.hessian;
        let [g0, g1] = self.gradient;
        let determinant = h00 * h11 - h01 * h01;
        let x = [
            (h01 * g1 - h11 * g0) / determinant,
            (h01 * g0 - h00 * g1) / determinant,
        ];
        let is_inside = |i: usize| (self.bounds[i][0] < x[i]) & (x[i] < self.bounds[i][1]);
        if (determinant > WELL_POSED * h00 * h11) & is_inside(0) & is_inside(1) {
            return x;
        }
        self.solve(Scalar)
    }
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

#[cfg(test)]
mod tests {
    use pulp::Scalar;

    use super::Programme;

    fn solve_box_qp(
        hessian: [f64; 3],
        gradient: [f64; 2],
        lower: [f64; 2],
        upper: [f64; 2],
    ) -> [f64; 2] {
        let bounds = [0, 1].map(|i| [lower[i], upper[i]]);
        Programme::<Scalar> {
            hessian,
            gradient,
            bounds,
        }
        .solve(Scalar)
    }

    #[test]
    fn the_solver_meets_the_optimality_conditions() {
        let hessians = [
            [2, 1, 3],
            [4, -3, 3],
            [1, 1, 1],
            [1, -2, 4],
            [9, 3, 1],
            [0, 0, 2],
            [2, 0, 0],
            [0, 0, 0],
        ];
        let boxes = [[-1.0, 2.0], [0.5, 0.5], [2.0, 3.0], [-40.0, 40.0]];
        for [h00, h01, h11] in hessians.map(|entries| entries.map(f64::from)) {
            for gradient in (0..81).map(|at| [at / 9 - 4, at % 9 - 4].map(f64::from)) {
                for (first, second) in (0..16).map(|at| (boxes[at / 4], boxes[at % 4])) {
                    let lower = [first[0], second[0]];
                    let upper = [first[1], second[1]];
                    let x = solve_box_qp([h00, h01, h11], gradient, lower, upper);
                    let slopes = [
                        h00 * x[0] + h01 * x[1] + gradient[0],
                        h01 * x[0] + h11 * x[1] + gradient[1],
                    ];
                    for i in 0..2 {
                        assert!((lower[i]..=upper[i]).contains(&x[i]));
                        assert!(
                            (slopes[i] < 1e-12 || x[i] == lower[i])
                                && (slopes[i] > -1e-12 || x[i] == upper[i])
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn the_solver_copes_with_infinite_bounds() {
        let solve =
            |hessian, gradient| solve_box_qp(hessian, gradient, [0.25; 2], [f64::INFINITY; 2]);
        assert_eq!(solve([0.0; 3], [0.0; 2]), [1.0, 1.0]);
        assert_eq!(solve([0.0, 0.0, 2.0], [0.0, -6.0]), [1.0, 3.0]);
        assert_eq!(solve([1.0, 1.0, 1.0], [-5.0, -5.0]), [1.0, 4.0]);
        assert_eq!(solve([1.0, 1.0, 1.0], [-5.0, -4.0]), [4.75, 0.25]);
        // These fall without limit.
        for hessian in [[0.0; 3], [1.0, -1.0, 1.0]] {
            assert!(solve(hessian, [-1.0, -1.0]).iter().all(|x| x.is_finite()));
        }
    }
}
