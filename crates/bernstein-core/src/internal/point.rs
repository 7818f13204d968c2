//! Homogeneous points, and positions on Bézier curves made of them.

use super::{Coefficient, Lanes, Ratio, horner, inline_if_small, is_small};

/// A homogeneous point: the coordinates times the weight, zeros as padding, and the weight last.
/// A vector has weight 0. Up to three dimensions fill one SIMD register.
pub type Point<const N: usize> = Lanes<N>;

/// Evaluates `$body` with the constant `$lanes` set to a [`Point`] size that holds `$dimension`.
#[doc(hidden)]
#[macro_export]
macro_rules! with_lanes {
    ($dimension:expr, $lanes:ident => $body:expr) => {
        match $dimension {
            ..=3 => {
                const $lanes: usize = 4;
                $body
            }
            4..=31 => {
                const $lanes: usize = 32;
                $body
            }
            _ => {
                const $lanes: usize = 1028;
                $body
            }
        }
    };
}

const _: () = assert!(crate::MAX_DIMENSION < 1028);

impl<const N: usize> Point<N> {
    /// The last lane.
    #[inline(always)]
    pub fn weight(&self) -> f64 {
        self.0[N - 1]
    }

    /// The same coordinates with another weight.
    #[inline(always)]
    pub fn with_weight(mut self, weight: f64) -> Self {
        self.0[N - 1] = weight;
        self
    }

    /// The same point, marking the end of a sum that should stay in one register. Without the mark
    /// the compiler splits the weight off long before it is needed, at thrice the cost.
    #[inline(always)]
    pub fn whole(self) -> Self {
        if const { is_small(N) } {
            std::hint::black_box(self)
        } else {
            self
        }
    }

    /// The position, as a vector from the origin.
    #[inline(always)]
    pub fn cartesian(self) -> Self {
        (self * (1.0 / self.weight())).with_weight(0.0)
    }

    /// The inner product of the coordinates alone.
    #[inline(always)]
    pub fn dot(&self, other: &Self) -> f64 {
        inline_if_small::<N, _>(
            #[inline(always)]
            || {
                (1..N - 1).fold(self.0[0] * other.0[0], |sum, i| {
                    sum + self.0[i] * other.0[i]
                })
            },
        )
    }

    /// The length of the coordinates alone.
    #[inline(always)]
    pub fn norm(&self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The vector scaled to length 1, or zero if it has no length.
    #[inline(always)]
    pub fn unit(self) -> Self {
        let length = self.norm();
        if length > 0.0 {
            self * (1.0 / length)
        } else {
            Self::ZERO
        }
    }
}

/// The position on a homogeneous Bézier curve, as a vector.
#[inline(always)]
pub fn position<const N: usize>(points: &[Point<N>], at: Ratio) -> Point<N> {
    super::evaluate(points.iter().copied(), at)
        .whole()
        .cartesian()
}

/// The positions at four parameters, whose sums share a loop and overlap in time.
#[inline(always)]
pub fn positions<const N: usize>(points: &[Point<N>], at: Lanes<4>) -> [Point<N>; 4] {
    positions_on([points; 4], at)
}

/// The same on a curve for each lane. They must be of one degree.
#[inline(always)]
pub fn positions_on<const N: usize>([a, b, c, d]: [&[Point<N>]; 4], at: Lanes<4>) -> [Point<N>; 4] {
    inline_if_small::<N, _>(
        #[inline(always)]
        || {
            let curves = [a, &b[..a.len()], &c[..a.len()], &d[..a.len()]];
            let after = Lanes::splat(1.0) - at;
            let mut sums = [a[0], b[0], c[0], d[0]];
            horner(
                a.len() - 1,
                at,
                #[inline(always)]
                |index, factors| {
                    for (lane, sum) in sums.iter_mut().enumerate() {
                        *sum = *sum * after.0[lane] + curves[lane][index] * factors.0[lane];
                    }
                },
            );
            for sum in &mut sums {
                *sum = sum.whole().cartesian();
            }
            sums
        },
    )
}

/// A position on a curve with the derivative there, as vectors.
#[derive(Clone, Copy, Debug)]
pub struct Jet<const N: usize> {
    /// The position.
    pub position: Point<N>,
    /// The derivative.
    pub slope: Point<N>,
}

/// The position on a homogeneous Bézier curve and its derivative.
#[inline(always)]
pub fn jet<const N: usize>(points: &[Point<N>], at: Ratio) -> Jet<N> {
    inline_if_small::<N, _>(
        #[inline(always)]
        || {
            let degree = points.len() - 1;
            if degree == 0 {
                return Jet {
                    position: points[0].cartesian(),
                    slope: Point::ZERO,
                };
            }
            let [left, right] = last_two(points, at);
            let point = left * at.after + right * at.before;
            let reciprocal = 1.0 / point.weight();
            let difference = right * left.weight() - left * right.weight();
            Jet {
                position: (point * reciprocal).with_weight(0.0),
                slope: difference * (degree as f64 * reciprocal * reciprocal),
            }
        },
    )
}

/// The same for a polynomial of degree 1 or more whose points are vectors.
#[inline(always)]
pub fn polynomial_jet<const N: usize>(points: &[Point<N>], at: Ratio) -> Jet<N> {
    let [left, right] = last_two(points, at);
    Jet {
        position: left * at.after + right * at.before,
        slope: (right - left) * (points.len() - 1) as f64,
    }
}

/// The last two points of de Casteljau's algorithm.
#[inline(always)]
fn last_two<const N: usize>(points: &[Point<N>], at: Ratio) -> [Point<N>; 2] {
    let mut left = points[0];
    let mut right = points[1];
    horner(
        points.len() - 2,
        at.before,
        #[inline(always)]
        |index, factor| {
            left = left * at.after + points[index] * factor;
            right = right * at.after + points[index + 1] * factor;
        },
    );
    [left.whole(), right.whole()]
}
