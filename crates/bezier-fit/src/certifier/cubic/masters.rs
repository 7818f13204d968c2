//! TrueType splines for several masters, under one matching. The difference at a blend of the masters is then
//! that blend of their differences, so their bounds hold there too.

use bernstein_core::internal::{Coefficient, Lanes, UNIT_ROUNDOFF, halve};

use super::ARITHMETIC;
use super::overlap::{Difference, EndSpeeds, Overlap, hull_radius};
use crate::QuadraticSpline;
use crate::source::{Block, Master, Masters, Planar, Powers, RADIUS, Vector, WIDTH};

/// Twice a lone cubic's, since cubics start anywhere in the frame and joints have to be computed.
const ALLOWANCE: f64 = 2.0 * ARITHMETIC;

/// So many leave a bound within 10⁻⁷ of the truth.
const MOST_HALVINGS: usize = 12;

/// The splines are at `u` when the masters are at `t`. Quadratic k covers the u from k to k + 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Station {
    pub(crate) u: f64,
    pub(crate) t: f64,
}

/// How the matching runs between two stations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Warps {
    Linear,
    /// At the slopes that keep the curves abreast.
    Cubic,
}

/// The only way from [`Masters`] into a result.
pub(crate) struct MastersCertifier<'a> {
    masters: &'a Masters,
}

/// The Bézier points of one quadratic of a spline, whose inner joints are implied.
#[inline(always)]
pub(crate) fn quadratic_of(polygon: &[Planar], index: usize) -> [Planar; 3] {
    let [before, middle, after] = [polygon[index], polygon[index + 1], polygon[index + 2]];
    [
        if index == 0 {
            before
        } else {
            (before + middle) * 0.5
        },
        middle,
        if index + 3 == polygon.len() {
            after
        } else {
            (middle + after) * 0.5
        },
    ]
}

impl<'a> MastersCertifier<'a> {
    /// `None` if rounding would take most of a tolerance.
    pub(crate) fn new(masters: &'a Masters) -> Option<Self> {
        masters
            .list
            .iter()
            .all(|master| master.tolerance > 2.0 * ALLOWANCE)
            .then_some(Self { masters })
    }

    pub(crate) fn masters(&self) -> &'a Masters {
        self.masters
    }

    /// `points` are all the splines' points in coordinates, master after master. The stations are a hint, which
    /// must include every joint on either side.
    #[inline(always)]
    pub(crate) fn prove(
        &self,
        points: &[Planar],
        stations: &[Station],
        warps: Warps,
    ) -> Option<Vec<QuadraticSpline>> {
        let Masters { list, scale } = self.masters;
        let length = points.len() / list.len();
        if length < 3 || points.len() != length * list.len() {
            return None;
        }
        let last = Station {
            u: (length - 2) as f64,
            t: self.masters.cubics() as f64,
        };
        let stays = |from: f64, to: f64| from <= to && to <= (from as usize + 1) as f64;
        let is_matching = stations.first() == Some(&Station { u: 0.0, t: 0.0 })
            && stations.last() == Some(&last)
            && stations
                .array_windows()
                .all(|[from, to]| stays(from.u, to.u) && stays(from.t, to.t));
        let entered = list
            .iter()
            .zip(points.chunks(length))
            .flat_map(|(master, own)| own.iter().map(|&point| self.masters.enter(master, point)));
        let polygons: Vec<Planar> = entered.collect();
        if !(is_matching
            && polygons
                .iter()
                .all(|point| point.square() <= 4.0 * RADIUS * RADIUS))
        {
            return None;
        }
        let mut worst = vec![0.0_f64; list.len()];
        let mut overlaps = Vec::with_capacity(list.len());
        for first in (0..stations.len() - 1).step_by(WIDTH) {
            // The last interval fills the spare lanes.
            let intervals = [0, 1, 2, 3]
                .map(|lane| (first + lane).min(stations.len() - 2))
                .map(|index| [stations[index], stations[index + 1]]);
            let mut speeds = EndSpeeds {
                advances: [Block::ZERO; 2],
                squares: [Block::ZERO; 2],
            };
            overlaps.clear();
            for (master, polygon) in list.iter().zip(polygons.chunks(length)) {
                let overlap = overlap(master, polygon, &intervals);
                let own = if warps == Warps::Linear {
                    overlap.linear_speeds()
                } else {
                    overlap.end_speeds()
                };
                let weight = 1.0 / (master.tolerance * master.tolerance);
                for end in 0..2 {
                    speeds.advances[end] = speeds.advances[end] + own.advances[end] * weight;
                    speeds.squares[end] = speeds.squares[end] + own.squares[end] * weight;
                }
                overlaps.push(overlap);
            }
            for ((overlap, master), worst) in overlaps.iter().zip(list).zip(&mut worst) {
                let available = (master.tolerance - ALLOWANCE) * (1.0 - 16.0 * UNIT_ROUNDOFF);
                let difference = overlap.difference(&speeds);
                let whole = hull_radius(&difference);
                *worst = worst.max(if whole <= available {
                    whole
                } else {
                    by_halves(difference, available, MOST_HALVINGS)?
                });
            }
        }
        let spline = |(own, worst): (&[Planar], f64)| QuadraticSpline {
            points: own.iter().map(|point| point.0).collect(),
            error_bound: (worst + ALLOWANCE) * (1.0 + 4.0 * UNIT_ROUNDOFF) / scale,
            cubics: self.masters.cubics(),
        };
        Some(points.chunks(length).zip(worst).map(spline).collect())
    }
}

#[inline(always)]
fn overlap(master: &Master, polygon: &[Planar], intervals: &[[Station; 2]; WIDTH]) -> Overlap<2> {
    let [mut cubics, mut quadratics] = [Powers([Vector::<Block, 2>::ZERO; 3]); 2];
    let mut first = Vector::<Block, 2>::ZERO;
    let [mut starts, mut ends, mut u, mut width] = [Lanes([0.0; WIDTH]); 4];
    for (lane, [from, to]) in intervals.iter().enumerate() {
        let index = (from.t as usize).min(master.cubics.len() - 1);
        let cubic = &master.cubics[index];
        starts.0[lane] = from.t - index as f64;
        ends.0[lane] = to.t - index as f64;
        let index = (from.u as usize).min(polygon.len() - 3);
        let points = quadratic_of(polygon, index);
        let quadratic = Powers::of_quadratic(points);
        u.0[lane] = from.u - index as f64;
        width.0[lane] = to.u - from.u;
        for axis in 0..2 {
            first.0[axis].0[lane] = points[0].0[axis] - cubic.start.0[axis];
            for power in 0..3 {
                cubics.0[power].0[axis].0[lane] = cubic.powers.0[power].0[axis];
                quadratics.0[power].0[axis].0[lane] = quadratic.0[power].0[axis];
            }
        }
    }
    Overlap::new(&cubics, [starts, ends], first, &quadratics, u, width)
}

/// A bound within what is available, if halving finds one.
fn by_halves(mut right: Difference<2>, available: f64, halvings: usize) -> Option<f64> {
    let mut left = right;
    halve(&mut right, &mut left);
    let of_half = |half: Difference<2>| match hull_radius(&half) {
        bound if bound <= available => Some(bound),
        _ if halvings == 1 || hull_radius(&[half[0], half[6]]) > available => None,
        _ => by_halves(half, available, halvings - 1),
    };
    Some(of_half(left)?.max(of_half(right)?))
}
