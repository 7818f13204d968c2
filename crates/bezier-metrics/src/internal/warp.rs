use std::hint::black_box;

use bernstein_core::internal::{
    Coefficient, Point, compose_scaled, scale_by_binomials, unscale_by_binomials,
};

/// The highest degree of a [`Warp`].
pub const WARP_DEGREE: usize = 5;

/// Where [`Warp::through`] interpolates: nearly the Chebyshev–Lobatto points.
pub const WARP_NODES: [f64; WARP_DEGREE + 1] = [0.0, 0.1, 0.35, 0.65, 0.9, 1.0];

/// Row j holds the Bernstein coefficients of the polynomial that is 1 at node j and 0 at the others.
const CARDINALS: [[f64; WARP_DEGREE + 1]; WARP_DEGREE + 1] = {
    const BINOMIALS: [f64; WARP_DEGREE + 1] = [1.0, 5.0, 10.0, 10.0, 5.0, 1.0];
    let mut rows = [[0.0; WARP_DEGREE + 1]; WARP_DEGREE + 1];
    let mut j = 0;
    while j <= WARP_DEGREE {
        rows[j][0] = 1.0;
        let mut k = 0;
        while k <= WARP_DEGREE {
            let mut i = WARP_DEGREE + 1;
            while k != j && i > 0 {
                i -= 1;
                let before = if i > 0 { rows[j][i - 1] } else { 0.0 };
                rows[j][i] = (before * (1.0 - WARP_NODES[k]) - rows[j][i] * WARP_NODES[k])
                    / (WARP_NODES[j] - WARP_NODES[k]);
            }
            k += 1;
        }
        let mut i = 0;
        while i <= WARP_DEGREE {
            rows[j][i] /= BINOMIALS[i];
            i += 1;
        }
        j += 1;
    }
    rows
};

/// A polynomial change of parameter from [0, 1] into [0, 1], by its `K` Bernstein coefficients.
/// Any warp makes a valid proof; a good one makes a tight proof.
#[derive(Clone, Copy, Debug)]
pub struct Warp<const K: usize = { WARP_DEGREE + 1 }>(pub(super) [f64; K]);

impl Warp {
    /// The warp through `values` in [0, 1] at [`WARP_NODES`], as nearly as staying in [0, 1]
    /// allows. The two end values are met exactly.
    #[inline(always)]
    pub fn through(values: [f64; WARP_DEGREE + 1]) -> Self {
        let mut coefficients = [0.0; WARP_DEGREE + 1];
        for (value, cardinal) in values.iter().zip(&CARDINALS) {
            for i in 0..=WARP_DEGREE {
                coefficients[i] += (value - values[0]) * cardinal[i];
            }
        }
        for coefficient in &mut coefficients {
            *coefficient = (*coefficient + values[0]).clamp(0.0, 1.0);
        }
        (coefficients[0], coefficients[WARP_DEGREE]) = (values[0], values[WARP_DEGREE]);
        Self(coefficients)
    }
}

impl Warp<4> {
    /// The cubic through `values` in [0, 1] at 0, ⅓, ⅔ and 1, made [`monotone`](Self::monotone).
    #[inline(always)]
    pub fn through_thirds([a, b, c, d]: [f64; 4]) -> Self {
        let inner = |a: f64, b: f64, c: f64, d: f64| {
            a + 3.0 * (b - a) - 1.5 * (c - a) + (d - a) * (1.0 / 3.0)
        };
        Self([a, inner(a, b, c, d), inner(d, c, b, a), d]).monotone()
    }
}

impl<const K: usize> Warp<K> {
    /// A nearby warp with the same ends, which must be in order, that never decreases.
    #[inline(always)]
    pub fn monotone(mut self) -> Self {
        for i in 1..K - 1 {
            self.0[i] = self.0[i].max(self.0[i - 1]).min(self.0[K - 1]);
        }
        self
    }

    /// The control points of a curve of degree m under this warp: m(K + 5) + 5 roundings per term.
    pub fn compose<const N: usize>(&self, points: &[Point<N>]) -> Vec<Point<N>> {
        let (mut outer, mut inner) = (points.to_vec(), self.0);
        let mut complement = inner.map(|x| 1.0 - x);
        scale_by_binomials(&mut outer);
        scale_by_binomials(&mut inner);
        scale_by_binomials(&mut complement);
        let length = (points.len() - 1) * (K - 1) + 1;
        let mut result = vec![Point::ZERO; length];
        compose_scaled(
            &outer,
            &inner,
            &complement,
            &mut result,
            &mut vec![0.0; length],
        );
        unscale_by_binomials(&mut result);
        result
    }
}

/// [`compose_scaled`](bernstein_core::internal::compose_scaled) for an unscaled cubic, as
/// c²(cQ₀ + 3ψQ₁) + ψ²(3cQ₂ + ψQ₃) with c = 1 − ψ. Each sum stays in a register, and takes fewer
/// roundings.
#[inline(always)]
pub(super) fn compose_cubic<const N: usize, const K: usize>(
    points: &[Point<N>; 4],
    inner: &[f64; K],
    complement: &[f64; K],
    result: &mut [Point<N>],
) {
    let mut squares = [[0.0; 2]; 2 * WARP_DEGREE + 1];
    let mut lines = [[Point::ZERO; 2]; K];
    for i in 0..K {
        for j in 0..K {
            squares[i + j][0] += complement[i] * complement[j];
            squares[i + j][1] += inner[i] * inner[j];
        }
        lines[i] = [
            points[0] * complement[i] + points[1] * (3.0 * inner[i]),
            points[2] * (3.0 * complement[i]) + points[3] * inner[i],
        ];
    }
    // The sums that are still open, which move down by one as each is finished.
    let mut open = [Point::ZERO; K];
    let (finished, rest) = result.split_at_mut(2 * K - 1);
    for (sum, [first, second]) in finished.iter_mut().zip(black_box(&squares)) {
        *sum = open[0] + (lines[0][0] * *first + lines[0][1] * *second);
        for i in 0..K - 1 {
            open[i] = open[i + 1] + (lines[i + 1][0] * *first + lines[i + 1][1] * *second);
        }
        black_box(());
    }
    rest.copy_from_slice(&open[..K - 1]);
}
