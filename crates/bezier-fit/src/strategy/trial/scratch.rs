//! The unknowns of a Gauss–Newton problem, and room for its terms. The symbols are those of
//! [`geometric`](super::geometric).

use bernstein_core::internal::Coefficient;

use super::basis::Basis;
use super::candidate::Candidate;
use super::normal_equations::NormalEquations;
use crate::source::Block;

/// The sizes of a problem. Where they are constants, loops unroll.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sizes {
    pub(super) basis: Basis,
    pub(super) dimension: usize,
    /// The free points' coordinates, then the two legs.
    pub(super) unknowns: usize,
}

/// What an unknown moves.
#[derive(Clone, Copy)]
pub(super) struct Unknown {
    /// j.
    pub(super) point: usize,
    /// e.
    direction: Direction,
}

#[derive(Clone, Copy)]
enum Direction {
    Axis(usize),
    Leg(usize),
}

impl Unknown {
    /// e·v, for each sample's vector v.
    #[inline(always)]
    pub(super) fn component<const N: usize>(
        &self,
        candidate: &Candidate<N>,
        vector: &[Block],
    ) -> Block {
        match self.direction {
            Direction::Axis(axis) => vector[axis],
            Direction::Leg(side) => {
                let direction = &candidate.legs[side].direction.0;
                (1..vector.len()).fold(vector[0] * direction[0], |sum, axis| {
                    sum + vector[axis] * direction[axis]
                })
            }
        }
    }

    /// eₐ·e_b.
    #[inline(always)]
    pub(super) fn cosine<const N: usize>(&self, other: &Self, candidate: &Candidate<N>) -> f64 {
        use Direction::{Axis, Leg};
        let legs = &candidate.legs;
        match (self.direction, other.direction) {
            (Axis(a), Axis(b)) => f64::from(a == b),
            (Leg(side), Axis(axis)) | (Axis(axis), Leg(side)) => legs[side].direction.0[axis],
            (Leg(a), Leg(b)) if a == b => 1.0,
            (Leg(_), Leg(_)) => legs[0].direction.dot(&legs[1].direction),
        }
    }
}

/// The terms for one block of samples.
pub(super) struct Terms<'a> {
    /// Bⱼ(u) and its derivative, for each control point.
    pub(super) values: &'a mut [Block],
    pub(super) slopes: &'a mut [Block],
    /// r and T, for each axis.
    pub(super) residual: &'a mut [Block],
    pub(super) tangent: &'a mut [Block],
    /// |mₐ| and mₐ·T, for each unknown.
    pub(super) weights: &'a mut [Block],
    pub(super) advances: &'a mut [Block],
}

/// All that a descent writes to along the way.
pub(super) struct Scratch<'a> {
    pub(super) sizes: Sizes,
    pub(super) terms: Terms<'a>,
    /// The normal equations, summed lane by lane.
    pub(super) sums: NormalEquations<'a, Block>,
    pub(super) equations: NormalEquations<'a, f64>,
    /// x.
    pub(super) changes: &'a mut [f64],
}

/// The memory behind a [`Scratch`].
#[derive(Debug, Default)]
pub(super) struct Storage<B = Vec<Block>, F = Vec<f64>> {
    blocks: B,
    numbers: F,
}

const SMALL: Sizes = Sizes::SPACE_CUBIC;

impl Sizes {
    pub(super) const PLANE_CUBIC: Self = Self {
        basis: Basis::Bernstein(3),
        dimension: 2,
        unknowns: 2,
    };
    pub(super) const SPACE_CUBIC: Self = Self {
        dimension: 3,
        ..Self::PLANE_CUBIC
    };
    pub(super) const PLANE_PAIR: Self = Self {
        basis: Basis::QuadraticPair,
        ..Self::PLANE_CUBIC
    };

    #[inline(always)]
    pub(super) fn unknown(self, index: usize, first_free: usize) -> Unknown {
        match index.checked_sub(self.unknowns - 2) {
            None => Unknown {
                point: first_free + index / self.dimension,
                direction: Direction::Axis(index % self.dimension),
            },
            Some(side) => Unknown {
                point: [1, self.basis.len() - 2][side],
                direction: Direction::Leg(side),
            },
        }
    }

    const fn blocks(self) -> usize {
        2 * (self.basis.len() + self.dimension + self.unknowns) + self.equations()
    }

    const fn numbers(self) -> usize {
        self.unknowns + self.equations()
    }

    const fn equations(self) -> usize {
        (self.unknowns + 1) * self.unknowns
    }

    /// Room on the stack for any of the constants above.
    #[inline(always)]
    pub(super) fn small() -> Storage<[Block; SMALL.blocks()], [f64; SMALL.numbers()]> {
        Storage {
            blocks: [Block::ZERO; _],
            numbers: [0.0; _],
        }
    }

    #[inline(always)]
    pub(super) fn on_growing(self, storage: &mut Storage) -> Scratch<'_> {
        storage.blocks.resize(self.blocks(), Block::ZERO);
        storage.numbers.resize(self.numbers(), 0.0);
        self.on(storage)
    }

    #[inline(always)]
    pub(super) fn on(
        self,
        storage: &mut Storage<impl AsMut<[Block]>, impl AsMut<[f64]>>,
    ) -> Scratch<'_> {
        let (values, rest) = storage.blocks.as_mut().split_at_mut(self.basis.len());
        let (slopes, rest) = rest.split_at_mut(self.basis.len());
        let (residual, rest) = rest.split_at_mut(self.dimension);
        let (tangent, rest) = rest.split_at_mut(self.dimension);
        let (weights, rest) = rest.split_at_mut(self.unknowns);
        let (advances, sums) = rest.split_at_mut(self.unknowns);
        let (changes, equations) = storage.numbers.as_mut().split_at_mut(self.unknowns);
        Scratch {
            sizes: self,
            terms: Terms {
                values,
                slopes,
                residual,
                tangent,
                weights,
                advances,
            },
            sums: NormalEquations::new(self.unknowns, sums),
            equations: NormalEquations::new(self.unknowns, equations),
            changes,
        }
    }
}
