//! The two kinds of thing that one step fits: a Bézier segment, or a pair of quadratics.

use super::lanes::Lanes;

/// The functions that weigh a candidate's control points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Basis {
    /// One segment of this degree.
    Bernstein(usize),
    /// Two quadratics that meet halfway between the second and third of four control points.
    /// Unlike one quadratic, they can hold any two tangents: skew, parallel or across an inflection.
    Pair,
}

impl Basis {
    /// The number of control points.
    #[inline(always)]
    pub(super) fn len(self) -> usize {
        match self {
            Self::Bernstein(degree) => degree + 1,
            Self::Pair => 4,
        }
    }

    /// The end derivative over the length of the first leg of the control polygon.
    #[inline(always)]
    pub(super) fn speed_per_arm(self) -> f64 {
        match self {
            Self::Bernstein(degree) => degree as f64,
            Self::Pair => 4.0,
        }
    }

    /// Writes the functions' values and derivatives at `s` in [0, 1].
    #[inline(always)]
    pub(super) fn fill(self, s: Lanes, values: &mut [Lanes], slopes: &mut [Lanes]) {
        let one = Lanes::splat(1.0);
        let r = one - s;
        match self {
            Self::Bernstein(degree) => {
                values[0] = one;
                for level in 1..degree + 1 {
                    let (mut carried, mut before) = (Lanes::ZERO, Lanes::ZERO);
                    for i in 0..level {
                        let value = values[i];
                        slopes[i] = (before - value) * degree as f64;
                        values[i] = carried + r * value;
                        (carried, before) = (s * value, value);
                    }
                    (values[level], slopes[level]) = (carried, before * degree as f64);
                }
            }
            Self::Pair => {
                // The second half mirrors the first.
                let u = s.if_below(r, s, r) * 2.0;
                let (near, far) = ((one - u) * (one - u), u * u * 0.5);
                let (near_slope, far_slope) = ((u - 1.0) * 4.0, u * 2.0);
                let half = [near, one - near - far, far, Lanes::ZERO];
                let half_slopes = [
                    near_slope,
                    (near_slope + far_slope) * -1.0,
                    far_slope,
                    Lanes::ZERO,
                ];
                for i in 0..4 {
                    values[i] = s.if_below(r, half[i], half[3 - i]);
                    slopes[i] = s.if_below(r, half_slopes[i], half_slopes[3 - i] * -1.0);
                }
            }
        }
    }
}
