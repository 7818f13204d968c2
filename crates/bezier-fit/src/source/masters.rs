//! The same planar cubics in each master of a font, in one frame for each master and at one scale.

use bernstein_core::internal::{Coefficient, normalizing_power};

use super::{Powers, STANDSTILL, Vector};

/// Within these tolerances, the scale of the frame and its inverse are finite.
const FINEST: f64 = 1e-200;
const LOOSEST: f64 = 1e150;

pub(crate) type Planar = Vector<f64, 2>;

/// The control points of a cubic, as a font stores them.
pub(crate) type Controls = [[f64; 2]; 4];

/// Cubic k of each master covers the parameters from k to k + 1. In the frame no two control points of
/// a master are [`RADIUS`](super::RADIUS) apart.
#[derive(Debug)]
pub(crate) struct Masters {
    pub(crate) list: Vec<Master>,
    /// Frame units per coordinate unit, a power of two.
    pub(crate) scale: f64,
}

#[derive(Debug)]
pub(crate) struct Master {
    /// The ends, in coordinates. The first is the frame's origin.
    pub(crate) ends: [Planar; 2],
    /// The unit tangents there, inwards. They are zero if the cubic is a point.
    pub(crate) directions: [Planar; 2],
    pub(crate) cubics: Vec<Placed>,
    pub(crate) tolerance: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed {
    pub(crate) start: Planar,
    pub(crate) powers: Powers<f64, 2>,
}

impl Masters {
    /// Each master has its tolerance and the same number of cubics, which are valid and join exactly.
    pub(crate) fn new<'a>(masters: impl Iterator<Item = (&'a [Controls], f64)> + Clone) -> Self {
        let size = |(cubics, tolerance): (&[Controls], f64)| {
            let offsets = cubics
                .iter()
                .flatten()
                .map(|&point| (Vector(point) - Vector(cubics[0][0])).taxicab());
            // A curve below its tolerance may get points as far away as that.
            offsets.fold(tolerance.clamp(FINEST, LOOSEST), f64::max)
        };
        let scale = normalizing_power(2.0 * masters.clone().map(size).fold(0.0, f64::max));
        let list = masters
            .map(|(cubics, tolerance)| Master::new(cubics, tolerance.min(LOOSEST) * scale, scale));
        Self {
            list: list.collect(),
            scale,
        }
    }

    /// How many cubics each has.
    pub(crate) fn cubics(&self) -> usize {
        self.list[0].cubics.len()
    }

    pub(crate) fn enter(&self, master: &Master, point: Planar) -> Planar {
        (point - master.ends[0]) * self.scale
    }

    pub(crate) fn leave(&self, master: &Master, point: Planar) -> Planar {
        point * (1.0 / self.scale) + master.ends[0]
    }
}

impl Master {
    fn new(cubics: &[Controls], tolerance: f64, scale: f64) -> Self {
        let [first, last] = [cubics[0], cubics[cubics.len() - 1]];
        let place = |cubic: &Controls| {
            let [start, rest @ ..] = cubic.map(Vector);
            Placed {
                start: (start - Vector(first[0])) * scale,
                powers: Powers::of(rest.map(|point| (point - start) * scale)),
            }
        };
        Self {
            ends: [Vector(first[0]), Vector(last[3])],
            directions: [
                direction(&first, false, scale),
                direction(&last, true, scale),
            ],
            cubics: cubics.iter().map(place).collect(),
            tolerance,
        }
    }

    /// The position and the derivative.
    #[inline(always)]
    pub(crate) fn at(&self, t: f64) -> [Planar; 2] {
        let index = (t as usize).min(self.cubics.len() - 1);
        let Placed { start, powers } = &self.cubics[index];
        [
            *start + powers.position(t - index as f64),
            powers.slope(t - index as f64),
        ]
    }
}

/// The unit tangent at an end, inwards. At a standstill, the first control point that differs gives it.
pub(crate) fn direction(cubic: &Controls, at_end: bool, scale: f64) -> Planar {
    let point = |index: usize| Vector(cubic[if at_end { 3 - index } else { index }]);
    let mut legs = (1..4).map(|index| (point(index) - point(0)) * scale);
    legs.find(|leg| leg.taxicab() > STANDSTILL)
        .map_or(Planar::ZERO, Vector::unit)
}
