//! How many chords each part of a cubic needs, and joints that share that out equally.
//!
//! A chord over a short range h strays by about h² |P′×P″| / 8|P′|. The square root of that, as a
//! share of the tolerance, is the range's *mass*: the integral of the segment density over it. Single
//! precision is ample for a plan, and twice as wide.

use crate::source::{Block, Powers, WIDTH};

/// This many numbers fill a register.
pub(super) const ROW: usize = 2 * WIDTH;

/// The mass of a chord where none is to spare. The rest is for the plan's own error, which is larger
/// beside an inflection.
const FULL: f32 = 0.994;
const BESIDE_INFLECTION: f32 = 0.98;

/// A chord of y = x³ passes with up to 0.93 of a unit of mass on each side of the inflection.
const LARGEST_REST: f32 = 0.9;

/// Floors, in single precision, for the two squares in the density and for a mass that divides.
const LEAST_SPEED: f32 = 1e-14;
const LEAST_CROSS: f32 = 1e-24;
const LEAST_MASS: f32 = 1e-9;

/// The masses of up to `CELLS` ranges in a row.
#[derive(Clone, Copy)]
pub(super) struct Density<const CELLS: usize> {
    from: f64,
    cells: usize,
    widths: [f32; CELLS],
    /// The mass before each cell, and the reciprocal of its own.
    before: [f32; CELLS],
    reciprocals: [f32; CELLS],
    /// A share x of a cell's mass ends at x + skew · x(1 − x) of its width.
    skews: [f32; CELLS],
    pub(super) total: f32,
    /// A bit for each cell that turns against the one before it.
    inflections: u32,
}

impl<const CELLS: usize> Density<CELLS> {
    /// From the formula, at the middles of equal cells.
    #[inline(always)]
    pub(super) fn sampled<const D: usize>(
        powers: &Powers<f64, D>,
        from: f64,
        to: f64,
        tolerance: f64,
    ) -> Self {
        let width = (to - from) / CELLS as f64;
        // P′ as a quadratic in the number of cells.
        let slope = [
            powers.slope(from),
            powers.bend(from) * (2.0 * width),
            powers.0[2] * (3.0 * width * width),
        ];
        let factor = width / (8.0 * tolerance);
        let mut speeds = [LEAST_SPEED; CELLS];
        let mut masses = [LEAST_CROSS; CELLS];
        let mut agreements = [0.0_f32; CELLS];
        for i in 0..D {
            let slopes = at_cells::<CELLS>([slope[0].0[i], slope[1].0[i], slope[2].0[i]]);
            for cell in 0..CELLS {
                speeds[cell] += slopes[cell] * slopes[cell];
            }
            for j in 0..i {
                let cross = |a: usize, b: usize| {
                    (slope[a].0[i] * slope[b].0[j] - slope[a].0[j] * slope[b].0[i]) * factor
                };
                let crosses = at_cells::<CELLS>([cross(0, 1), 2.0 * cross(0, 2), cross(1, 2)]);
                for cell in 0..CELLS {
                    masses[cell] += crosses[cell] * crosses[cell];
                    agreements[cell] += crosses[cell] * crosses[cell.saturating_sub(1)];
                }
            }
        }
        for (mass, speed) in masses.iter_mut().zip(speeds) {
            *mass = (*mass / speed).sqrt().sqrt();
        }
        let mut sampled = Self::of(from, CELLS, [width as f32; CELLS], &masses);
        for (cell, agreement) in agreements.iter().enumerate() {
            sampled.inflections |= u32::from(*agreement < 0.0) << cell;
        }
        // The density grows across a cell as it does between the cell's neighbours.
        for (cell, skew) in sampled.skews.iter_mut().enumerate() {
            let [left, right] = [cell.saturating_sub(1), (cell + 1).min(CELLS - 1)];
            let growth = (masses[right] - masses[left]) * (0.5 / (right - left) as f32);
            *skew = within(growth * sampled.reciprocals[cell], -0.9, 0.9);
        }
        sampled
    }

    /// From the `distances` of `count` chords that reach to `ends`.
    #[inline(always)]
    pub(super) fn measured(
        from: f64,
        ends: &[Block],
        distances: &[Block],
        count: usize,
        tolerance: f64,
    ) -> Self {
        let mut widths = [0.0; CELLS];
        let mut masses = [0.0; CELLS];
        let reciprocal = 1.0 / tolerance;
        let mut start = from;
        let cells = widths
            .as_chunks_mut::<WIDTH>()
            .0
            .iter_mut()
            .zip(masses.as_chunks_mut::<WIDTH>().0);
        for ((widths, masses), (&ends, &distances)) in cells
            .zip(ends.iter().zip(distances))
            .take(count.div_ceil(WIDTH))
        {
            let steps = ends - ends.behind(start);
            for lane in 0..WIDTH {
                widths[lane] = steps.0[lane] as f32;
                masses[lane] = ((distances.0[lane] * reciprocal) as f32).sqrt();
            }
            start = ends.0[WIDTH - 1];
        }
        Self::of(from, count, widths, &masses)
    }

    #[inline(always)]
    fn of(from: f64, cells: usize, widths: [f32; CELLS], masses: &[f32; CELLS]) -> Self {
        let mut before = [0.0; CELLS];
        let mut total = 0.0;
        for (before, mass) in before[..cells].iter_mut().zip(masses) {
            *before = total;
            total += mass;
        }
        let mut reciprocals = *masses;
        for mass in &mut reciprocals {
            *mass = 1.0 / (*mass + LEAST_MASS);
        }
        Self {
            from,
            cells,
            widths,
            before,
            reciprocals,
            skews: [0.0; CELLS],
            total,
            inflections: 0,
        }
    }

    /// How far beyond the start each of these masses is used up.
    #[inline(always)]
    fn offsets(&self, masses: [f32; ROW]) -> [f32; ROW] {
        let mut offsets = [0.0; ROW];
        for cell in 0..self.cells.min(CELLS) {
            let width = self.widths[cell];
            let skew = self.skews[cell] * width;
            for (offset, mass) in offsets.iter_mut().zip(masses) {
                let x = within(
                    (mass - self.before[cell]) * self.reciprocals[cell],
                    0.0,
                    1.0,
                );
                *offset += x * (width + skew - skew * x);
            }
        }
        offsets
    }

    /// The parameter at which this much mass is used up.
    #[inline(always)]
    pub(super) fn end_of(&self, mass: f32) -> f64 {
        self.from + f64::from(self.offsets([mass; ROW])[0])
    }

    /// Writes where the chords end. Spare lanes repeat the last.
    #[inline(always)]
    pub(super) fn divide(&self, shares: &Shares, rows: &mut [[Block; 2]]) {
        let last = if shares.finishes {
            shares.count
        } else {
            f32::MAX
        };
        let mut ranks: [f32; ROW] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
        for row in rows {
            let mut masses = ranks;
            for mass in &mut masses {
                *mass = shares.up_to(*mass);
            }
            let offsets = self.offsets(masses);
            for lane in 0..ROW {
                let t = self.from
                    + f64::from(if ranks[lane] < last {
                        offsets[lane]
                    } else {
                        1.0
                    });
                row[lane / WIDTH].0[lane % WIDTH] = if t < 1.0 { t } else { 1.0 };
                ranks[lane] += ROW as f32;
            }
        }
    }
}

/// How the mass is shared out among the next chords.
pub(super) struct Shares {
    count: f32,
    each: f32,
    /// After this many chords, one takes `extra` besides.
    plain: f32,
    extra: f32,
    /// Whether the last chord ends the curve.
    finishes: bool,
}

impl Shares {
    /// For up to `most` chords with a mass of up to `aim`. `finishes` says whether the `density` goes to
    /// the curve's end.
    #[inline(always)]
    pub(super) fn of<const CELLS: usize>(
        density: &Density<CELLS>,
        aim: f32,
        finishes: bool,
        most: f32,
    ) -> Self {
        let whole = (density.total * (1.0 / aim)).floor();
        let equal = |count: f32, each: f32, finishes: bool| Self {
            count,
            each,
            plain: 0.0,
            extra: 0.0,
            finishes,
        };
        if !(finishes && whole < most) {
            // The last window must have enough chords to share out what is left over.
            let count = if finishes { whole - 0.5 * most } else { whole };
            return equal(within(count, 1.0, most), aim.min(FULL), false);
        }
        // A chord across an inflection strays to both sides, so it can take a rest from each.
        let mut cells = density.inflections;
        while let Some(&before) = density.before.get(cells.trailing_zeros() as usize) {
            let [earlier, later] = [
                before / BESIDE_INFLECTION,
                (density.total - before) / BESIDE_INFLECTION,
            ];
            if earlier.floor() + later.floor() < whole
                && earlier.fract().max(later.fract()) < LARGEST_REST
            {
                let extra = density.total - whole * BESIDE_INFLECTION;
                return Self {
                    plain: earlier.floor(),
                    extra,
                    ..equal(whole, BESIDE_INFLECTION, true)
                };
            }
            cells &= cells - 1;
        }
        equal(whole + 1.0, density.total / (whole + 1.0), true)
    }

    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        usize::from(self.count as u8)
    }

    /// The mass of the first so many chords.
    #[inline(always)]
    fn up_to(&self, chords: f32) -> f32 {
        within(chords, 0.0, self.count) * self.each
            + if chords > self.plain { self.extra } else { 0.0 }
    }
}

/// A quadratic, given by its powers, at the middle of each cell.
#[inline(always)]
fn at_cells<const CELLS: usize>([a, b, c]: [f64; 3]) -> [f32; CELLS] {
    let mut values = [0.0; CELLS];
    for (cell, value) in values.iter_mut().enumerate() {
        let x = cell as f32 + 0.5;
        *value = a as f32 + b as f32 * x + c as f32 * (x * x);
    }
    values
}

/// Unlike `clamp`, two instructions.
#[inline(always)]
fn within(x: f32, low: f32, high: f32) -> f32 {
    let x = if x > low { x } else { low };
    if x < high { x } else { high }
}
