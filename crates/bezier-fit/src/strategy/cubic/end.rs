//! A cubic's position and direction where a part ends.

use bernstein_core::internal::Coefficient;

use crate::source::{Cubic, STANDSTILL, Vector};

/// The cubic where a part starts or ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct End<const D: usize> {
    pub(super) t: f64,
    pub(super) position: Vector<f64, D>,
    /// The unit tangent, forwards. Zero at a cusp, where no part can end.
    pub(super) direction: Vector<f64, D>,
    pub(super) speed: f64,
}

impl<const D: usize> End<D> {
    #[inline(always)]
    pub(super) fn first(cubic: &Cubic<D>) -> Self {
        Self::by_legs(0.0, Vector::ZERO, cubic.points)
    }

    #[inline(always)]
    pub(super) fn last(cubic: &Cubic<D>) -> Self {
        let [second, third, last] = cubic.points;
        Self::by_legs(1.0, last, [last - third, last - second, last])
    }

    /// At a standstill, the first control point that differs gives the direction.
    #[inline(always)]
    fn by_legs(t: f64, position: Vector<f64, D>, legs: [Vector<f64, D>; 3]) -> Self {
        let length = legs[0].length();
        if length > STANDSTILL {
            return Self {
                t,
                position,
                direction: legs[0] * (1.0 / length),
                speed: 3.0 * length,
            };
        }
        let leg = legs[if legs[1].square() > STANDSTILL * STANDSTILL {
            1
        } else {
            2
        }];
        Self {
            t,
            position,
            direction: leg * (1.0 / leg.length()),
            speed: 0.0,
        }
    }

    #[inline(always)]
    pub(super) fn inside(cubic: &Cubic<D>, t: f64) -> Self {
        let slope = cubic.powers.slope(t);
        let speed = slope.length();
        Self {
            t,
            position: cubic.powers.position(t),
            direction: slope * if speed > 1e-6 { 1.0 / speed } else { 0.0 },
            speed,
        }
    }
}
