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
    const NOISE: f64 = 8.0 * f64::EPSILON;
    let ([h00, h01, h11], [g0, g1]) = (hessian, gradient);
    let clamp = |x: f64, i: usize| {
        let x = if x > lower[i] { x } else { lower[i] };
        if x < upper[i] { x } else { upper[i] }
    };
    let finite = |x: f64, i: usize| if x.is_finite() { x } else { clamp(1.0, i) };

    let ratio = if h11 > 0.0 { h01 / h11 } else { 0.0 };
    let (mut curvature, mut slope) = (h00 - h01 * ratio, g0 - g1 * ratio);
    if curvature <= NOISE * h00 {
        curvature = 0.0;
        if slope.abs() <= NOISE * g0.abs() {
            slope = 0.0;
        }
    }
    let first = clamp(lowest(curvature, slope), 0);
    let unbounded = lowest(h11, if ratio == 0.0 { g1 } else { g1 + h01 * first });
    let second = clamp(unbounded, 1);
    if second == unbounded && first.is_finite() && second.is_finite() {
        return [first, second];
    }
    let second = finite(second, 1);
    [finite(clamp(lowest(h00, g0 + h01 * second), 0), 0), second]
}

/// Where `½ curvature x² + slope x` is lowest, perhaps at infinity.
#[inline(always)]
fn lowest(curvature: f64, slope: f64) -> f64 {
    if curvature > 0.0 {
        -slope / curvature
    } else if slope == 0.0 {
        1.0
    } else {
        f64::INFINITY.copysign(-slope)
    }
}
