//! Which arcs GRBL and LinuxCNC take. Lengths are in steps of the grid, unless they say otherwise.

use std::f64::consts::SQRT_2;

use bernstein_core::internal::{ArcLimits, largest_magnitude};

use super::grid::{Grid, MOST_STEPS, Steps, offset};

/// In millimetres. The radius is then over twice the 0.00127 that LinuxCNC takes for zero.
const SHORTEST_CHORD: f64 = 0.006;
/// So that rounding the centre cannot turn an arc round.
const FEWEST_STEPS: f64 = 16.0;
/// GRBL reads a sweep under 5e-7 as a full circle, and computes it in f32 from the coordinates and the
/// radius. A chord is at least this share of their sum, which is some 60 of those roundings.
const LEAST_SHARE: f64 = 4e-6;
/// In millimetres. Beyond it f32 places the arc worse than GRBL's own 0.002 mm.
const LARGEST_RADIUS: f64 = 1e4;
/// GRBL stops if the radii to an arc's ends differ by over the first of these millimetres and by over a
/// share of the radius, or by over the second.
const RADII_APART: [f64; 2] = [0.005, 0.5];
const RADII_SHARE: f64 = 1e-3;
/// What f32 adds to that difference, as a share of the coordinates plus the radius. GRBL keeps eight digits
/// of a number, and rounds up to seven times in scaling and offsetting it.
const SINGLE_PRECISION: f64 = 1e-6;

/// The rules for the arcs of one curve.
#[derive(Clone, Copy)]
pub(super) struct Arcs {
    grid: Grid,
    /// The curve's largest coordinate.
    farthest: f64,
}

impl Arcs {
    /// `farthest` is in the file's unit.
    pub(super) fn new(grid: Grid, farthest: f64) -> Self {
        Self {
            grid,
            farthest: farthest / grid.step(),
        }
    }

    /// The centre as seen from the start, if controllers take this arc.
    pub(super) fn centre(self, [start, end]: [Steps; 2], bulge: f64) -> Option<Steps> {
        let [x, y] = offset(end, start).map(|steps| steps as f64);
        let chord = x.hypot(y);
        let radius = chord * (1.0 + bulge * bulge) / (4.0 * bulge.abs());
        let leftward = (1.0 - bulge * bulge) / (4.0 * bulge);
        let [i, j] = [0.5 * x - leftward * y, 0.5 * y + leftward * x].map(f64::round);
        let magnitude = radius
            + largest_magnitude(&[start[0], start[1], end[0], end[1]].map(|steps| steps as f64));
        let apart = (i.hypot(j) - (x - i).hypot(y - j)).abs() + SINGLE_PRECISION * magnitude;
        let is_taken = chord >= self.least_chord(magnitude)
            && (self.least_radius(apart)..=self.largest_radius()).contains(&radius);
        is_taken.then_some([i as i64, j as i64])
    }

    /// In the file's unit, and with a margin for printing.
    pub(super) fn limits(self) -> ArcLimits {
        let step = self.grid.step();
        let moved = self.grid.rounding() / step;
        // A radius adds to the magnitude, but one that is near the least adds only a thousandth.
        let magnitude = 1.01 * self.farthest;
        let least_chord = self.least_chord(magnitude) + 2.0 * moved;
        let least_radius = self.least_radius(SQRT_2 + SINGLE_PRECISION * magnitude);
        ArcLimits {
            least_chord: step * least_chord,
            least_radius: step * 1.05 * least_radius,
            largest_radius: step * 0.999 * self.largest_radius(),
        }
    }

    fn least_chord(self, magnitude: f64) -> f64 {
        FEWEST_STEPS
            .max(SHORTEST_CHORD * self.grid.millimetre)
            .max(LEAST_SHARE * magnitude)
    }

    /// For an arc whose two radii may be this far apart.
    fn least_radius(self, apart: f64) -> f64 {
        match apart / self.grid.millimetre {
            millimetres if millimetres <= RADII_APART[0] => 0.0,
            millimetres if millimetres <= RADII_APART[1] => apart / RADII_SHARE,
            _ => f64::INFINITY,
        }
    }

    /// The curve's own coordinates are placed no better than a radius of a few times their size.
    fn largest_radius(self) -> f64 {
        (LARGEST_RADIUS * self.grid.millimetre)
            .max(4.0 * self.farthest)
            .min(MOST_STEPS)
    }
}
