use bernstein_core::internal::Coefficient;

use crate::source::Block;

/// The functions that weigh a candidate's control points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::strategy) enum Basis {
    /// One segment of this degree.
    Bernstein(usize),
    /// The quadratic B-splines on the knots 0, 0, 0, ½, 1, 1, 1: two segments that meet halfway
    /// between the second and third of four control points.
    #[default]
    QuadraticPair,
}

impl Basis {
    /// The number of control points.
    #[inline(always)]
    pub(super) const fn len(self) -> usize {
        match self {
            Self::Bernstein(degree) => degree + 1,
            Self::QuadraticPair => 4,
        }
    }

    /// The end derivative over the length of the first leg of the control polygon.
    #[inline(always)]
    pub(super) fn speed_per_leg(self) -> f64 {
        match self {
            Self::Bernstein(degree) => degree as f64,
            Self::QuadraticPair => 4.0,
        }
    }

    /// Writes the functions' values and derivatives at `s` in [0, 1]. The shared kernel takes one
    /// parameter at a time, and with it geometric fits of CAD curves measure up to 3% slower.
    #[inline(always)]
    pub(super) fn fill(self, s: Block, values: &mut [Block], slopes: &mut [Block]) {
        let one = Block::splat(1.0);
        let r = one - s;
        match self {
            Self::Bernstein(degree) => {
                values[0] = one;
                for level in 1..degree + 1 {
                    let mut carried = Block::ZERO;
                    let mut before = Block::ZERO;
                    for i in 0..level {
                        let value = values[i];
                        slopes[i] = (before - value) * degree as f64;
                        values[i] = carried + r * value;
                        carried = s * value;
                        before = value;
                    }
                    values[level] = carried;
                    slopes[level] = before * degree as f64;
                }
            }
            Self::QuadraticPair => {
                // The second half mirrors the first.
                let u = s.if_below(r, s, r) * 2.0;
                let near = (one - u) * (one - u);
                let far = u * u * 0.5;
                let near_slope = (u - 1.0) * 4.0;
                let far_slope = u * 2.0;
                let half = [near, one - near - far, far, Block::ZERO];
                let half_slopes = [
                    near_slope,
                    (near_slope + far_slope) * -1.0,
                    far_slope,
                    Block::ZERO,
                ];
                for i in 0..4 {
                    values[i] = s.if_below(r, half[i], half[3 - i]);
                    slopes[i] = s.if_below(r, half_slopes[i], half_slopes[3 - i] * -1.0);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use bernstein_core::Nurbs;
    use bernstein_core::{Parametric, internal::Lanes};

    use super::Basis;

    #[test]
    fn each_function_is_the_b_spline_of_its_knots() {
        let cases = [
            (
                Basis::Bernstein(3),
                3,
                &[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0][..],
            ),
            (
                Basis::QuadraticPair,
                2,
                &[0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0],
            ),
        ];
        for (basis, degree, knots) in cases {
            let identity: [[f64; 4]; 4] =
                std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j)));
            let spline = Nurbs::new(degree, knots, &identity, None).unwrap();
            let at = Lanes([0.0, 0.25, 0.625, 1.0]);
            let [mut values, mut slopes] = [[at; 4]; 2];
            basis.fill(at, &mut values, &mut slopes);
            for (lane, &s) in at.0.iter().enumerate() {
                for (order, found) in [values, slopes].iter().enumerate() {
                    crate::samples::assert_near(
                        &found.map(|block| block.0[lane]),
                        &spline.derivative_at::<4>(s, order).unwrap(),
                        1e-14,
                    );
                }
            }
        }
    }
}
