//! The splines in hand. Samples sit at equal steps of each quadratic, and their *feet* slide along the
//! cubics. All masters share those feet.

use bernstein_core::internal::Coefficient;

use super::grid::Grid;
use crate::certifier::{Station, quadratic_of};
use crate::guards::{PARALLEL, TINY};
use crate::source::{Master, Masters, Planar, Powers, STANDSTILL, Vector};
use crate::strategy::turning::turns_no_more;

/// For each quadratic; the last is its end.
pub(super) const SAMPLES: usize = 8;

/// Rounding moves a point by so many steps at most.
const HALF_DIAGONAL: f64 = 0.708;

/// A smaller sine between two of a font's tangents is rounding.
const LEAST_SINE: f64 = 1e-12;

pub(super) struct Draft<'a> {
    pub(super) masters: &'a Masters,
    /// Of off-curve points, and so of quadratics.
    pub(super) count: usize,
    /// Each master's points, ends included, in the frame.
    pub(super) polygons: Vec<Planar>,
    pub(super) feet: Vec<f64>,
    /// For each foot, one for each master.
    pub(super) misses: Vec<Miss>,
    /// The distance between joints, for the largest master.
    pub(super) stride: f64,
}

/// A master's sample, seen from its foot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Miss {
    pub(super) offset: Planar,
    /// The cubic's derivative.
    pub(super) slope: Planar,
    /// At first 1 / tolerance².
    pub(super) weight: f64,
}

/// Of the three points that act on a sample of a spline of `count` quadratics.
#[inline(always)]
pub(super) fn basis(sample: usize, count: usize) -> [f64; 3] {
    let u = (sample % SAMPLES + 1) as f64 / SAMPLES as f64;
    let before = (1.0 - u) * (1.0 - u) * if sample < SAMPLES { 1.0 } else { 0.5 };
    let after = u
        * u
        * if sample / SAMPLES + 1 == count {
            1.0
        } else {
            0.5
        };
    [before, 1.0 - before - after, after]
}

#[inline(always)]
pub(super) fn at_sample(polygon: &[Planar], sample: usize, basis: [f64; 3]) -> Planar {
    let points = &polygon[sample / SAMPLES..][..3];
    points[0] * basis[0] + points[1] * basis[1] + points[2] * basis[2]
}

/// Where the lines through two points cross. If they are one line, that is halfway.
pub(super) fn crossing(from: Planar, to: Planar, [forth, back]: [Planar; 2]) -> Option<Planar> {
    let chord = to - from;
    match forth.cross(back) {
        sine if sine.abs() > LEAST_SINE => Some(from + forth * (chord.cross(back) / sine)),
        _ => (chord.cross(forth).abs() <= LEAST_SINE * chord.length()).then(|| (from + to) * 0.5),
    }
}

impl<'a> Draft<'a> {
    /// A first guess. On a grid the ends are on it.
    #[inline(always)]
    pub(super) fn new(masters: &'a Masters, count: usize, grid: Option<Grid>) -> Self {
        let (feet, length) = first_feet(masters, SAMPLES * count);
        let stride = length / count as f64;
        let mut polygons = Vec::with_capacity(masters.list.len() * (count + 2));
        for master in &masters.list {
            let [first, last] = master
                .ends
                .map(|end| masters.enter(master, grid.map_or(end, |grid| grid.nearest(end))));
            let mut start = first;
            polygons.push(first);
            for feet in feet.as_chunks::<SAMPLES>().0 {
                let [middle, end] =
                    [feet[SAMPLES / 2 - 1], feet[SAMPLES - 1]].map(|t| master.at(t)[0]);
                polygons.push(middle * 2.0 - (std::mem::replace(&mut start, end) + end) * 0.5);
            }
            polygons.push(last);
        }
        let miss = |master: &Master| Miss {
            offset: Planar::ZERO,
            slope: Planar::ZERO,
            weight: 1.0 / (master.tolerance * master.tolerance),
        };
        let mut misses = Vec::with_capacity(feet.len() * masters.list.len());
        feet.iter()
            .for_each(|_| misses.extend(masters.list.iter().map(miss)));
        let mut draft = Self {
            masters,
            count,
            polygons,
            feet,
            misses,
            stride,
        };
        draft.put_on_tangents();
        (0..draft.feet.len()).for_each(|sample| _ = draft.measure(sample));
        draft
    }

    /// Each master with its points.
    #[inline(always)]
    fn splines(&self) -> impl Iterator<Item = (&Master, &[Planar])> {
        let polygons = self.polygons.chunks(self.count + 2);
        self.masters.list.iter().zip(polygons)
    }

    /// Puts the outer off-curve points on the tangents, and clear of the ends.
    #[inline(always)]
    pub(super) fn put_on_tangents(&mut self) {
        let count = self.count;
        for (master, polygon) in self
            .masters
            .list
            .iter()
            .zip(self.polygons.chunks_mut(count + 2))
        {
            if count == 1 {
                // A point far off has no chance, and would only cost precision.
                polygon[1] = crossing(polygon[0], polygon[2], master.directions)
                    .filter(|point| point.taxicab() < 100.0)
                    .unwrap_or(polygon[1]);
                continue;
            }
            for (direction, [end, next, beyond]) in master
                .directions
                .into_iter()
                .zip([[0, 1, 2], [count + 1, count, count - 1]])
            {
                let shortest = 0.01 * (polygon[beyond] - polygon[end]).length();
                polygon[next] = polygon[end]
                    + direction * (polygon[next] - polygon[end]).dot(direction).max(shortest);
            }
        }
    }

    /// Renews a sample's misses, and returns the Gauss–Newton step of its foot towards their least sum of squares.
    #[inline(always)]
    fn measure(&mut self, sample: usize) -> f64 {
        let list = &self.masters.list;
        let basis = basis(sample, self.count);
        let [mut advance, mut square] = [0.0, TINY];
        for (index, (master, miss)) in list
            .iter()
            .zip(&mut self.misses[sample * list.len()..])
            .enumerate()
        {
            let [position, slope] = master.at(self.feet[sample]);
            miss.offset =
                at_sample(&self.polygons[index * (self.count + 2)..], sample, basis) - position;
            miss.slope = slope;
            advance += miss.weight * miss.offset.dot(slope);
            square += miss.weight * slope.square();
        }
        advance / square
    }

    /// Slides the feet, in their order, and returns the largest miss as a multiple of its tolerance.
    #[inline(always)]
    pub(super) fn project(&mut self) -> f64 {
        let last = self.feet.len() - 1;
        let end = self.masters.cubics() as f64;
        let longest = 0.5 * end / self.count as f64;
        // At a standstill a foot on an end would stay there.
        let margin = 0.004 * longest;
        for sample in 0..last {
            self.feet[sample] = self.feet[sample].max(margin).min(end - margin);
            let slide = self.measure(sample).max(-longest).min(longest);
            self.feet[sample] = (self.feet[sample] + slide).max(margin).min(end - margin);
        }
        let mut least = 0.0;
        for sample in 0..=last {
            least = self.feet[sample].max(least);
            self.feet[sample] = least;
            self.measure(sample);
        }
        self.squares()
            .fold(
                0.0,
                |worst: f64, (square, _)| if square > worst { square } else { worst },
            )
            .sqrt()
    }

    /// The square of each miss in tolerances, and its weight in the same terms.
    #[inline(always)]
    fn squares(&self) -> impl Iterator<Item = (f64, f64)> {
        let units = self
            .masters
            .list
            .iter()
            .map(|master| master.tolerance * master.tolerance)
            .cycle();
        self.misses
            .iter()
            .zip(units)
            .map(|(miss, unit)| (miss.offset.square() / unit, miss.weight * unit))
    }

    /// Once the steps have settled, no spline nearby has a largest miss below this weighted mean.
    pub(super) fn least_error(&self) -> f64 {
        let [sum, total] = self
            .squares()
            .fold([0.0; 2], |[sum, total], (square, weight)| {
                [sum + square * weight, total + weight]
            });
        (sum / total).sqrt()
    }

    /// How much more reweighting can gain where masters share the error unevenly.
    pub(super) fn spread(&self) -> f64 {
        if self.masters.list.len() > 1 {
            1.3
        } else {
            1.0
        }
    }

    pub(super) fn least_tolerance(&self) -> f64 {
        self.masters
            .list
            .iter()
            .map(|master| master.tolerance)
            .fold(f64::INFINITY, f64::min)
    }

    /// Lawson's step towards the least largest miss.
    #[inline(always)]
    pub(super) fn reweight(&mut self) {
        for (miss, master) in self.misses.iter_mut().zip(self.masters.list.iter().cycle()) {
            miss.weight *= 0.1 + miss.offset.length() / master.tolerance;
        }
    }

    /// All points as they are delivered.
    pub(super) fn coordinates(&self, grid: Option<Grid>) -> Vec<Planar> {
        let mut points = Vec::with_capacity(self.polygons.len());
        for (master, polygon) in self.splines() {
            let inner = polygon[1..=self.count]
                .iter()
                .map(|&point| self.masters.leave(master, point));
            let own = [master.ends[0]]
                .into_iter()
                .chain(inner)
                .chain([master.ends[1]]);
            points.extend(own.map(|point| grid.map_or(point, |grid| grid.nearest(point))));
        }
        points
    }

    /// The samples with their feet, and the joints of the cubics between them.
    pub(super) fn stations(&self) -> Vec<Station> {
        let mut stations = Vec::with_capacity(self.feet.len() + self.masters.cubics());
        let mut from = Station { u: 0.0, t: 0.0 };
        for (&t, sample) in self.feet.iter().zip(1..) {
            let to = Station {
                u: f64::from(sample) / SAMPLES as f64,
                t,
            };
            stations.push(from);
            while ((from.t as usize + 1) as f64) < to.t {
                from = self.station_at((from.t as usize + 1) as f64, from, to);
                stations.push(from);
            }
            from = to;
        }
        stations.push(from);
        stations
    }

    /// Where the splines pass the masters' points at `t`, between two stations.
    fn station_at(&self, t: f64, from: Station, to: Station) -> Station {
        let index = (from.u as usize).min(self.count - 1);
        let mut u = from.u.midpoint(to.u);
        for _ in 0..3 {
            let [mut advance, mut square] = [0.0, TINY];
            for (master, polygon) in self.splines() {
                let points = quadratic_of(polygon, index);
                let powers = Powers::of_quadratic(points);
                let slope = powers.slope(u - index as f64) * (1.0 / master.tolerance);
                advance += (master.at(t)[0] - points[0] - powers.position(u - index as f64))
                    .dot(slope)
                    / master.tolerance;
                square += slope.square();
            }
            u = (u + advance / square).max(from.u).min(to.u);
        }
        Station { u, t }
    }

    /// Whether an outer leg has a length and lies on its end's tangent. On a grid it may miss that by the distance
    /// and the angle that rounding a leg of the usual length would, so level and upright tangents hold exactly.
    pub(super) fn is_on_tangent(
        &self,
        master: &Master,
        end: usize,
        leg: Planar,
        grid: Option<Grid>,
    ) -> bool {
        let direction = master.directions[end];
        let slack = grid.map_or(0.0, |grid| {
            let handle = master.at((end * self.masters.cubics()) as f64)[1].length() / 3.0;
            let usual = handle / self.count.max(2) as f64;
            HALF_DIAGONAL * grid.step * self.masters.scale * (leg.length() / usual).min(1.0)
        });
        direction == Planar::ZERO
            || leg.dot(direction) > STANDSTILL
                && leg.cross(direction).abs() <= slack + PARALLEL * leg.length()
    }

    pub(super) fn keeps_tangents(&self, grid: Option<Grid>) -> bool {
        let last = self.count + 1;
        self.splines().all(|(master, polygon)| {
            self.is_on_tangent(master, 0, polygon[1] - polygon[0], grid)
                && self.is_on_tangent(master, 1, polygon[last - 1] - polygon[last], grid)
        })
    }

    /// The guard against loops and doubling back.
    pub(super) fn turns_like_its_source(&self) -> bool {
        self.splines().all(|(master, polygon)| {
            let chord = polygon[self.count + 1] - polygon[0];
            let legs = polygon.array_windows().map(|&[from, to]| to - from);
            let slopes = self.feet.iter().map(|&t| master.at(t)[1]);
            let source = [master.directions[0]]
                .into_iter()
                .chain(slopes)
                .chain([master.directions[1] * -1.0]);
            legs.clone().all(|leg| leg.dot(chord) >= 0.0)
                || turns_no_more(
                    legs.map(Vector::to_point::<4>),
                    source.map(Vector::to_point),
                    STANDSTILL,
                )
        })
    }
}

/// So many feet, of which the last is the end, and the largest master's length. Each cubic gets its share by
/// the root of its length: a short one is apt to bend more.
fn first_feet(masters: &Masters, count: usize) -> (Vec<f64>, f64) {
    let length = |index: usize| {
        let own = |master: &Master| {
            [0.15, 0.5, 0.85]
                .iter()
                .map(|&t| master.cubics[index].powers.slope(t).length() / 3.0)
                .sum()
        };
        masters.list.iter().map(own).fold(STANDSTILL, f64::max)
    };
    let lengths = (0..masters.cubics()).map(length);
    let step = lengths.clone().map(f64::sqrt).sum::<f64>() / count as f64;
    let mut feet = Vec::with_capacity(count);
    let mut passed = 0.0;
    for (index, share) in lengths.clone().map(f64::sqrt).enumerate() {
        while feet.len() + 1 < count && (feet.len() + 1) as f64 * step <= passed + share {
            feet.push(index as f64 + ((feet.len() + 1) as f64 * step - passed) / share);
        }
        passed += share;
    }
    feet.resize(count, masters.cubics() as f64);
    (feet, lengths.sum())
}
