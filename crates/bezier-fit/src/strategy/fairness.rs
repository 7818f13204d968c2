//! The guard against spikes of curvature that stay within the tolerance.
//!
//! A segment is *fair* if its curvature is nowhere above [`FACTOR`] times the source's largest on the range
//! that it stands for. A source that is straighter than its own size counts as bent that much. Both
//! curvatures are estimates: this steers a search, and proves nothing.

use std::ops::Range;

use bernstein_core::internal::{Coefficient, Point, Ratio, evaluate};

use crate::Metric;
use crate::guards::TINY_SQUARE;
use crate::source::{Run, Source, find_piece};
use crate::task::Task;

const FACTOR: f64 = 2.5;

/// A bend whose radius is below this share of the source's size is a corner in all but name, and stays one.
const SHARPEST: f64 = 1e-4;

impl<const N: usize> Task<'_, N> {
    /// Whether a search by this metric must keep the source's shape. Derivatives or tangent scales that the
    /// user has fixed may force a loop or a spike.
    #[inline]
    pub(super) fn keeps_shape(&self, metric: Metric, run: &Run<'_, N>) -> bool {
        (metric == Metric::Geometric || run.conditions.are_about_shape())
            && self.source.dimension() > 1
            && self.options.tangent_scale.is_none()
    }
}

/// Where a segment is least fair.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spike {
    /// The segment's own parameter.
    pub(super) at: f64,
    /// Its curvature there, as a multiple of what is allowed.
    pub(super) excess: f64,
}

/// The part of the source that a segment stands for.
pub(super) struct Original<'a, const N: usize> {
    pub(super) source: &'a Source<N>,
    /// A piece at or before the range.
    pub(super) near_piece: usize,
    pub(super) range: Range<f64>,
    /// A curvature that it is known to reach. It may be 0.
    pub(super) bend: f64,
}

impl<const N: usize> Original<'_, N> {
    /// The worst place of the polynomial with these control points, unless it is fair.
    #[inline(always)]
    pub(super) fn spike_of(&self, points: &[Point<N>]) -> Option<Spike> {
        let known = self.bend.max(0.5 / self.source.frame.radius());
        match is_surely_below(points, FACTOR * known) {
            true => None,
            false => self.look_closely(points, known),
        }
    }

    /// Few samples of the source settle most cases. The rest get more than the segment, so that a narrow
    /// peak which both have is seen in both.
    #[inline(never)]
    fn look_closely(&self, points: &[Point<N>], mut known: f64) -> Option<Spike> {
        let (at, peak) = peak_curvature(points);
        for samples in [6, 16 * points.len()] {
            if peak > FACTOR * known {
                known = known.max(self.peak_curvature(samples));
            }
        }
        let excess = peak / (FACTOR * known);
        let is_corner = known * SHARPEST * self.source.frame.radius() > 0.5;
        (excess > 1.0 && !is_corner).then_some(Spike { at, excess })
    }

    /// That of the circles through three samples in a row, which also see a kink or a reversal.
    fn peak_curvature(&self, samples: usize) -> f64 {
        let mut piece = self.near_piece;
        let mut position = |index| {
            let t = node(index, samples).of_range(&self.range);
            piece = find_piece(self.source.list(), piece, t.max(self.range.start.next_up()));
            self.source.position(piece, t)
        };
        let mut three = [Point::ZERO, position(0), position(1)];
        let bends = (2..=samples).map(|index| {
            three = [three[1], three[2], position(index)];
            bend_through(three)
        });
        bends.fold(0.0, f64::max)
    }
}

/// About the curvature of the circle through three points, and large if the third goes back.
#[inline(always)]
pub(super) fn bend_through<const N: usize>([a, b, c]: [Point<N>; 3]) -> f64 {
    let legs = [b - a, c - b];
    let lengths = legs.map(|leg| leg.norm());
    let turn = legs[1] * lengths[0] - legs[0] * lengths[1];
    2.0 * turn.norm() / (lengths[0] * lengths[1] * (lengths[0] + lengths[1]) + TINY_SQUARE)
}

/// Places in [0, 1] that crowd at the ends, where spikes are narrowest.
fn node(index: usize, count: usize) -> Ratio {
    let share = index as f64 / count as f64;
    Ratio::unit(share * share * (3.0 - 2.0 * share))
}

/// The curvature is at most |Q″| / |Q′|², and the control polygon bounds both.
#[inline(always)]
fn is_surely_below<const N: usize>(points: &[Point<N>], limit: f64) -> bool {
    let degree = points.len() - 1;
    let chord = points[degree] - points[0];
    let mut advance = f64::MAX;
    let mut bend: f64 = 0.0;
    let mut before = points[1] - points[0];
    for &[from, to] in points.array_windows() {
        let change = to - from - std::mem::replace(&mut before, to - from);
        advance = advance.min(before.dot(&chord));
        bend = bend.max(change.dot(&change));
    }
    let allowed = limit * advance * advance * degree as f64;
    degree < 2 || advance > 0.0 && bend.sqrt() * chord.dot(&chord) * (degree - 1) as f64 <= allowed
}

/// The parameter at which a polynomial bends most, and its curvature there. It is large at a standstill.
fn peak_curvature<const N: usize>(points: &[Point<N>]) -> (f64, f64) {
    let degree = points.len() - 1;
    let count = 6 * degree;
    let mut peak = (0.0, 0.0);
    for index in 0..=count {
        let at = node(index, count);
        let [early, late] = [0, 1].map(|first| {
            let legs = points[first..first + degree].array_windows();
            evaluate(legs.map(|&[from, to]| to - from), at)
        });
        // These are Q′ / n and Q″ / n(n − 1).
        let change = late - early;
        let slope = early + change * at.before;
        let square = slope.dot(&slope) + TINY_SQUARE;
        let across = change - slope * (change.dot(&slope) / square);
        let curvature = across.norm() / square * (degree - 1) as f64 / degree as f64;
        if curvature > peak.1 {
            peak = (at.before, curvature);
        }
    }
    peak
}
