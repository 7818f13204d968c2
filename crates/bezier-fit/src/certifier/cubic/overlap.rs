//! The difference between parts of a cubic and of a quadratic, four at once.

use bernstein_core::internal::Coefficient;

use crate::guards::TINY_SQUARE;
use crate::source::{Block, Powers, Vector};

/// The control points of P − Q∘ψ.
pub(super) type Difference<const D: usize> = [Vector<Block, D>; 7];

/// A part of P, and Q(u + w) = Q(u) + slope w + bend w² for w up to `width`.
#[derive(Clone, Copy)]
pub(super) struct Overlap<const D: usize> {
    /// The part's ends, seen from Q(u).
    ends: [Vector<Block, D>; 2],
    legs: [Vector<Block, D>; 2],
    /// At both ends.
    slopes: [Vector<Block, D>; 2],
    bend: Vector<Block, D>,
    width: Block,
}

/// At each end, w has to grow by `advances / squares` along P's leg to keep the two curves abreast.
#[derive(Clone, Copy)]
pub(super) struct EndSpeeds {
    pub(super) advances: [Block; 2],
    pub(super) squares: [Block; 2],
}

impl<const D: usize> Overlap<D> {
    /// The quadratic's `first` point is seen from the cubic's.
    #[inline(always)]
    pub(super) fn new(
        cubic: &Powers<Block, D>,
        [starts, ends]: [Block; 2],
        first: Vector<Block, D>,
        quadratic: &Powers<Block, D>,
        u: Block,
        width: Block,
    ) -> Self {
        let third = (ends - starts) * (1.0 / 3.0);
        let Powers([initial, bend, _]) = *quadratic;
        let position = first + (initial + bend * u) * u;
        let slope = initial + bend * (u + u);
        Self {
            ends: [
                cubic.position(starts) - position,
                cubic.position(ends) - position,
            ],
            legs: [cubic.slope(starts) * third, cubic.slope(ends) * third],
            slopes: [slope, slope + bend * (width + width)],
            bend,
            width,
        }
    }

    #[inline(always)]
    pub(super) fn end_speeds(&self) -> EndSpeeds {
        EndSpeeds {
            advances: [
                self.legs[0].dot(self.slopes[0]),
                self.legs[1].dot(self.slopes[1]),
            ],
            squares: [self.slopes[0].square(), self.slopes[1].square()],
        }
    }

    /// Those of a linear ψ.
    #[inline(always)]
    pub(super) fn linear_speeds(&self) -> EndSpeeds {
        EndSpeeds {
            advances: [self.width; 2],
            squares: [Block::splat(3.0); 2],
        }
    }

    /// The warp ψ is a cubic that ascends from u by the width. It depends on that and the speeds alone.
    #[inline(always)]
    pub(super) fn difference(&self, speeds: &EndSpeeds) -> Difference<D> {
        let Self {
            ends: [g0, end],
            legs,
            slopes: [slope, _],
            bend,
            width,
        } = *self;
        // With its inner coefficients anywhere between the outer ones, a cubic never descends.
        let w1 = (speeds.advances[0] / (speeds.squares[0] + TINY_SQUARE))
            .max(Block::ZERO)
            .min(width);
        let w2 = (width - speeds.advances[1] / (speeds.squares[1] + TINY_SQUARE))
            .max(Block::ZERO)
            .min(width);

        // The cubic P − Q(u) − slope w, raised to the degree of w².
        let g1 = g0 + legs[0] - slope * w1;
        let g2 = end - legs[1] - slope * w2;
        let g3 = end - slope * width;
        [
            g0,
            (g0 + g1) * 0.5,
            (g0 + g2) * 0.2 + g1 * 0.6 - bend * (w1 * w1 * 0.6),
            (g0 + g3) * 0.05 + (g1 + g2) * 0.45 - bend * (w1 * w2 * 0.9),
            (g1 + g3) * 0.2 + g2 * 0.6 - bend * (w2 * w2 * 0.6 + w1 * (width * 0.4)),
            (g2 + g3) * 0.5 - bend * (w2 * width),
            g3 - bend * (width * width),
        ]
    }
}

#[inline(always)]
pub(super) fn hull_radius<const D: usize>(points: &[Vector<Block, D>]) -> f64 {
    let mut largest = points[0].square();
    for point in &points[1..] {
        largest = largest.max(point.square());
    }
    largest.largest().sqrt()
}
