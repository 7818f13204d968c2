//! The SIMD kernel.
//!
//! A vector holds a *tile*: one or two axes of several consecutive points of one resulting curve.
//! Each source point is broadcast from memory, so no shuffle is needed, and every coordinate is the
//! same chain of fused multiply-adds whatever the vector width or the curve's place in the batch.

mod passes;

use std::array::from_fn;
use std::ops::Range;

use bezier_metrics::internal::narrow_arch;
use pulp::{Arch, Simd, WithSimd};

use self::passes::Job;
use crate::shares::Shares;

/// The widest vector, in numbers.
const MAX_LANES: usize = 8;

#[derive(Debug)]
pub(crate) struct Kernel {
    arch: Arch,
    legs: usize,
    points: usize,
    /// The points that are computed. The others are kept ends, and are copied.
    moving: Range<usize>,
    /// The tiles of one axis, and of two.
    tiles: [Vec<Tile>; 2],
}

/// Room for one vector, on a cache line of its own.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct CacheLine([f64; MAX_LANES]);

impl CacheLine {
    #[inline(always)]
    fn load<S: Simd>(&self) -> S::f64s {
        pulp::cast_lossy(self.0)
    }
}

/// What does not depend on the curve. Each entry is repeated once per axis.
#[derive(Debug)]
struct Tile {
    first_point: usize,
    /// One vector per leg, negated.
    shares: Vec<CacheLine>,
    /// 1 for the points anchored at the source's end.
    from_end: CacheLine,
}

impl Kernel {
    pub(crate) fn new(shares: &Shares) -> Self {
        let half_empty = moving_points(shares).len() <= 2;
        Self::for_arch(
            if half_empty {
                narrow_arch()
            } else {
                Arch::new()
            },
            shares,
        )
    }

    fn for_arch(arch: Arch, shares: &Shares) -> Self {
        let points = shares.rows.len();
        let legs = shares.rows[0].len();
        let moving = moving_points(shares);
        let tiles = |axes: usize| {
            let height = (arch.dispatch(LaneCount) / axes).max(1);
            let tile = |next: usize| {
                // The last tile overlaps the one before rather than run short.
                let first_point = next
                    .min(moving.end.saturating_sub(height))
                    .max(moving.start);
                let point = |lane: usize| (first_point + lane / axes).min(points - 1);
                let lanes =
                    |entry: &dyn Fn(usize) -> f64| CacheLine(from_fn(|lane| entry(point(lane))));
                Tile {
                    first_point,
                    shares: (0..legs)
                        .map(|leg| lanes(&|i| -shares.rows[i][leg].0))
                        .collect(),
                    from_end: lanes(&|i| f64::from(i >= shares.middle)),
                }
            };
            moving.clone().step_by(height).map(tile).collect()
        };
        Self {
            arch,
            legs,
            points,
            tiles: [1, 2].map(tiles),
            moving,
        }
    }

    /// Returns false if a result may not be finite.
    #[inline]
    pub(crate) fn apply(
        &self,
        dimension: usize,
        sources: &[f64],
        results: &mut [f64],
        streaming: bool,
    ) -> bool {
        self.arch.dispatch(Job {
            kernel: self,
            dimension,
            sources,
            results,
            streaming,
        })
    }
}

fn moving_points(shares: &Shares) -> Range<usize> {
    let points = shares.rows.len();
    let ends = shares.ends;
    let inner = ends.start.min(1)..points - ends.end.min(1);
    if inner.is_empty() { 0..points } else { inner }
}

struct LaneCount;

impl WithSimd for LaneCount {
    type Output = usize;

    fn with_simd<S: Simd>(self, _: S) -> usize {
        S::F64_LANES
    }
}

#[cfg(test)]
mod tests {
    use qd::Quad;

    use super::*;
    use bernstein_core::internal::Ends;

    #[test]
    fn every_instruction_set_gives_the_bits_of_the_plain_formula() {
        let instruction_sets = [Arch::Scalar, narrow_arch(), Arch::new()];
        let number = |i: usize| (i as f64 + 0.5).sin();
        for (legs, points, dimension) in
            (0..10 * 11 * 5).map(|at| (at / 55, 1 + at / 5 % 11, 1 + at % 5))
        {
            let row = |i: usize| {
                (0..legs)
                    .map(|j| Quad::from(number(i * legs + j)))
                    .collect()
            };
            let shares = Shares {
                rows: (0..points).map(row).collect(),
                middle: points / 2,
                ends: Ends::FREE,
            };
            let sources: Vec<f64> = (0..11 * (legs + 1) * dimension).map(number).collect();
            let formula = |at: usize| {
                let curve = at / dimension / points;
                let i = at / dimension % points;
                let value =
                    |j: usize| sources[(curve * (legs + 1) + j) * dimension + at % dimension];
                let add =
                    |sum: f64, j: usize| shares.rows[i][j].0.mul_add(value(j + 1) - value(j), sum);
                value(if i < shares.middle { 0 } else { legs }) + (0..legs).fold(0.0, add)
            };
            let expected: Vec<f64> = (0..11 * points * dimension).map(formula).collect();
            for &arch in &instruction_sets {
                let (kernel, mut results) =
                    (Kernel::for_arch(arch, &shares), vec![0.0; expected.len()]);
                assert!(kernel.apply(dimension, &sources, &mut results, legs % 2 == 0));
                assert_eq!(results, expected, "{arch:?}");
            }
        }
    }
}
