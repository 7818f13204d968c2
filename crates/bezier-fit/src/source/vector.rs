//! Vectors of a dimension that is known when compiling.

use std::ops::{Add, Mul, Sub};

use bernstein_core::internal::{Coefficient, Point};

use super::{Block, WIDTH};

/// Coordinates that are numbers, or [`Block`]s for several vectors at once. Unlike a
/// [`Point`](bernstein_core::internal::Point) it has no weight, and no lane goes to waste.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Vector<T, const D: usize>(pub(crate) [T; D]);

impl<T: Copy + Add<Output = T> + Mul<Output = T>, const D: usize> Vector<T, D> {
    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> T {
        let mut sum = self.0[0] * other.0[0];
        for axis in 1..D {
            sum = sum + self.0[axis] * other.0[axis];
        }
        sum
    }

    #[inline(always)]
    pub(crate) fn square(self) -> T {
        self.dot(self)
    }
}

impl<const D: usize> Vector<f64, D> {
    /// The sum of the coordinates' magnitudes, which is no less than the length.
    #[inline(always)]
    pub(crate) fn taxicab(self) -> f64 {
        self.0[1..]
            .iter()
            .fold(self.0[0].abs(), |sum, x| sum + x.abs())
    }

    #[inline(always)]
    pub(crate) fn length(self) -> f64 {
        self.square().sqrt()
    }

    /// The vector scaled to length 1, or zero if it has no length.
    #[inline(always)]
    pub(crate) fn unit(self) -> Self {
        match self.length() {
            0.0 => self,
            length => self * (1.0 / length),
        }
    }

    /// With the weight 0.
    #[inline(always)]
    pub(crate) fn to_point<const N: usize>(self) -> Point<N> {
        let mut point = Point::ZERO;
        point.0[..D].copy_from_slice(&self.0);
        point
    }

    /// The same vector in every lane.
    #[inline(always)]
    pub(crate) fn splat(self) -> Vector<Block, D> {
        let mut blocks = [Block::splat(0.0); D];
        for (block, x) in blocks.iter_mut().zip(self.0) {
            *block = Block::splat(x);
        }
        Vector(blocks)
    }
}

impl Vector<f64, 2> {
    /// Positive if `other` points to the left.
    #[inline(always)]
    pub(crate) fn cross(self, other: Self) -> f64 {
        self.0[0] * other.0[1] - self.0[1] * other.0[0]
    }

    /// A quarter turn counterclockwise.
    #[inline(always)]
    pub(crate) fn left(self) -> Self {
        Self([-self.0[1], self.0[0]])
    }

    /// From −π to π, counterclockwise.
    pub(crate) fn angle_to(self, other: Self) -> f64 {
        self.cross(other).atan2(self.dot(other))
    }
}

impl Vector<f64, 3> {
    /// The first three coordinates of a point.
    #[inline(always)]
    pub(crate) fn of<const N: usize>(point: &Point<N>) -> Self {
        Self([point.0[0], point.0[1], point.0[2]])
    }
}

impl Vector<Block, 3> {
    /// The first three coordinates of a point in each lane.
    #[inline(always)]
    pub(crate) fn across<const N: usize>([a, b, c, d]: &[Point<N>; WIDTH]) -> Self {
        let mut axes = [Block::ZERO; 3];
        for (axis, lanes) in axes.iter_mut().enumerate() {
            lanes.0 = [a.0[axis], b.0[axis], c.0[axis], d.0[axis]];
        }
        Self(axes)
    }
}

impl<const D: usize> Vector<Block, D> {
    #[inline(always)]
    pub(crate) fn lanes(self) -> [[f64; D]; WIDTH] {
        let mut vectors = [[0.0; D]; WIDTH];
        for (lane, vector) in vectors.iter_mut().enumerate() {
            for (x, block) in vector.iter_mut().zip(&self.0) {
                *x = block.0[lane];
            }
        }
        vectors
    }
}

impl<T: Copy + Add<Output = T>, const D: usize> Add for Vector<T, D> {
    type Output = Self;

    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        for axis in 0..D {
            self.0[axis] = self.0[axis] + other.0[axis];
        }
        self
    }
}

impl<T: Copy + Sub<Output = T>, const D: usize> Sub for Vector<T, D> {
    type Output = Self;

    #[inline(always)]
    fn sub(mut self, other: Self) -> Self {
        for axis in 0..D {
            self.0[axis] = self.0[axis] - other.0[axis];
        }
        self
    }
}

impl<T: Copy + Mul<S, Output = T>, S: Copy, const D: usize> Mul<S> for Vector<T, D> {
    type Output = Self;

    #[inline(always)]
    fn mul(mut self, factor: S) -> Self {
        for axis in 0..D {
            self.0[axis] = self.0[axis] * factor;
        }
        self
    }
}

impl<T: Coefficient, const D: usize> Coefficient for Vector<T, D> {
    const ZERO: Self = Self([T::ZERO; D]);
}
