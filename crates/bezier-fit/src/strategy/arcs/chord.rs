//! The arcs between two points of the plane, each named by its bulge b = tan(φ/2). φ is the angle
//! between the arc and its chord, and a positive bulge swings to the right.
//!
//! Let a point be y to the right of a chord of length 2c, with a = (p − start)·(p − end) / 2c. Then
//! F = a sin φ + y cos φ is its distance from an arc, to first order. F = ±ε is a quadratic equation
//! in b, with the roots (y ∓ ε) / D for D = √(a² + y² − ε²) − a.

use std::ops::{Add, Mul, Sub};

use crate::guards::TINY;
use crate::source::{Block, Vector};

pub(super) type Vector2 = Vector<f64, 2>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Chord {
    start: Vector2,
    /// A unit vector, also if the chord has no length.
    pub(super) direction: Vector2,
    pub(super) length: f64,
    reciprocal: f64,
}

/// A point as the arcs over a chord see it.
pub(super) struct Seen<T> {
    /// From the chord's start.
    pub(super) x: T,
    pub(super) y: T,
    pub(super) a: T,
}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Seen<T> {
    /// F, which is positive to the right of the arc.
    #[inline(always)]
    pub(super) fn offset(&self, bulge: f64) -> T {
        let scale = 1.0 / (1.0 + bulge * bulge);
        self.a * (2.0 * bulge * scale) + self.y * ((1.0 - bulge * bulge) * scale)
    }
}

impl Seen<Block> {
    /// The least and the largest bulge that pass within `allowed` of each point.
    #[inline(always)]
    pub(super) fn bulges_within(&self, allowed: f64) -> [Block; 2] {
        let square = self.a * self.a + self.y * self.y - allowed * allowed;
        // A point that near to an end allows any bulge, as a tiny D does.
        let tiny = Block::splat(TINY);
        let divisor = square.if_below(tiny, tiny, (square.max(tiny).sqrt() - self.a).max(tiny));
        let reciprocal = Block::splat(1.0) / divisor;
        [
            (self.y - allowed) * reciprocal,
            (self.y + allowed) * reciprocal,
        ]
    }
}

impl Chord {
    #[inline(always)]
    pub(super) fn new(start: Vector2, end: Vector2) -> Self {
        let length = (end - start).length();
        let reciprocal = 1.0 / length.max(TINY);
        let direction = if length > TINY {
            (end - start) * reciprocal
        } else {
            Vector([1.0, 0.0])
        };
        Self {
            start,
            direction,
            length,
            reciprocal,
        }
    }

    /// For one point, or for a block of them.
    #[inline(always)]
    pub(super) fn see<T>(&self, [x, y]: [T; 2]) -> Seen<T>
    where
        T: Copy
            + Add<Output = T>
            + Sub<Output = T>
            + Mul<Output = T>
            + Sub<f64, Output = T>
            + Mul<f64, Output = T>,
    {
        let [dx, dy] = [x - self.start.0[0], y - self.start.0[1]];
        let Vector([cosine, sine]) = self.direction;
        let [x, y] = [dx * cosine + dy * sine, dx * sine - dy * cosine];
        Seen {
            x,
            y,
            a: (x * (x - self.length) + y * y) * self.reciprocal,
        }
    }

    /// The bulge of the arc that starts in this unit direction. It is the opposite of the one that ends so.
    #[inline(always)]
    pub(super) fn bulge_from(&self, tangent: Vector2) -> f64 {
        tangent.cross(self.direction) / (1.0 + tangent.dot(self.direction)).max(TINY)
    }

    /// The direction at one end of the arc that has this one at the other.
    #[inline(always)]
    pub(super) fn mirror(&self, tangent: Vector2) -> Vector2 {
        self.direction * (2.0 * tangent.dot(self.direction)) - tangent
    }

    /// The unit directions in which an arc starts and ends.
    pub(super) fn tangents(&self, bulge: f64) -> [Vector2; 2] {
        let turned = self.direction * (1.0 - bulge * bulge) + self.direction.left() * (2.0 * bulge);
        let last = turned * (1.0 / (1.0 + bulge * bulge));
        [self.mirror(last), last]
    }
}

#[cfg(test)]
mod tests {
    use super::{Block, Chord, Vector};
    use crate::samples::assert_near;

    #[test]
    fn a_quarter_of_the_unit_circle() {
        let chord = Chord::new(Vector([1.0, 0.0]), Vector([0.0, 1.0]));
        let bulge = chord.bulge_from(Vector([0.0, 1.0]));
        assert_near(&[bulge], &[2.0_f64.sqrt() - 1.0], 1e-15);
        assert_near(
            chord
                .tangents(bulge)
                .map(|tangent| tangent.0)
                .as_flattened(),
            &[0.0, 1.0, -1.0, 0.0],
            1e-15,
        );
        // F is (r² − 1) / 2.
        let point = [0.6 * 1.01, 0.8 * 1.01];
        assert_near(&[chord.see(point).offset(bulge)], &[0.01005], 1e-15);
        let [least, _] = chord.see(point.map(Block::splat)).bulges_within(0.01005);
        assert_near(&[least.0[0]], &[bulge], 1e-14);
    }
}
