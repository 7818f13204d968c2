//! The moves along one curve, on the grid of the printed numbers.

use std::f64::consts::SQRT_2;

use bernstein_core::internal::{half_bulge, largest_magnitude};

use super::Unit;
use crate::geometry::{Point, middle_of_arc};
use crate::{IoError, WriteOptions};

/// In millimetres. The radius is then over twice the 0.00127 that LinuxCNC takes for zero.
const SHORTEST_CHORD: f64 = 0.006;
/// In steps of the grid, so that rounding the centre cannot turn an arc round.
const FEWEST_STEPS: f64 = 16.0;
/// GRBL reads a sweep under 5e-7 as a full circle, and computes it in f32 from the coordinates and the
/// radius. A chord is at least this share of their sum, which is some 60 of those roundings.
const LEAST_SHARE: f64 = 4e-6;
/// In millimetres. Beyond it f32 places the arc worse than GRBL's own 0.002 mm.
const LARGEST_RADIUS: f64 = 1e4;
/// Up to this many steps from the origin, f64 is exact to a thousandth of a step.
const MOST_STEPS: f64 = 1e12;
const MOST_LINES: f64 = 65_536.0;

/// A point or an offset, in steps.
type Steps = [i64; 2];

/// The decimals of I and J. Those of X and Y may be fewer.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    decimals: usize,
    steps_per_unit: i64,
    /// How many steps lie between two values of X or Y.
    stride: i64,
}

impl Grid {
    pub(super) fn new(unit: &Unit, options: &WriteOptions) -> Self {
        let of_points = options.decimals.unwrap_or(6);
        let decimals = of_points.max(unit.least_decimals);
        Self {
            decimals,
            steps_per_unit: 10_i64.pow(decimals as u32),
            stride: 10_i64.pow((decimals - of_points) as u32),
        }
    }

    /// How far the moves may be from the curve; `docs/guarantee.md` has the argument.
    pub(super) fn rounding(self) -> f64 {
        1.01 * (self.stride as f64 + SQRT_2) / self.steps_per_unit as f64
    }

    fn snap(self, point: &[f64]) -> Result<Steps, IoError> {
        let scale = self.steps_per_unit as f64;
        if largest_magnitude(&point[..2]) * scale > MOST_STEPS {
            return Err(IoError::Limit(format!(
                "with {} decimals, G-code's coordinates go up to {:e}; move the drawing to the origin, or check its unit",
                self.decimals,
                MOST_STEPS / scale
            )));
        }
        Ok([0, 1]
            .map(|axis| (point[axis] * scale / self.stride as f64).round() as i64 * self.stride))
    }

    /// With a point, without which some controllers count in their smallest step.
    fn print(self, steps: i64) -> String {
        let sign = if steps < 0 { "-" } else { "" };
        let whole = steps.abs() / self.steps_per_unit;
        let fraction = format!("{:01$}", steps.abs() % self.steps_per_unit, self.decimals);
        format!("{sign}{whole}.{:0<1}", fraction.trim_end_matches('0'))
    }
}

pub(super) fn tool_off(options: &WriteOptions) -> &str {
    options.tool_off.as_deref().unwrap_or("M5").trim()
}

pub(super) struct Moves<'a> {
    unit: &'a Unit,
    options: &'a WriteOptions,
    grid: Grid,
    text: String,
    position: Option<Steps>,
    /// Whether the tool has moved since it was started.
    has_cut: bool,
    /// How many arcs have become lines.
    pub(super) straightened: usize,
    pub(super) has_splines: bool,
}

impl<'a> Moves<'a> {
    pub(super) fn new(unit: &'a Unit, options: &'a WriteOptions) -> Self {
        Self {
            unit,
            options,
            grid: Grid::new(unit, options),
            text: String::new(),
            position: None,
            has_cut: false,
            straightened: 0,
            has_splines: false,
        }
    }

    pub(super) fn feed(&self) -> f64 {
        (self.options.feed.unwrap_or(self.unit.default_feed) * 1e4).round() / 1e4
    }

    /// Travels to a point with the tool off, unless it is there.
    pub(super) fn go_to(&mut self, point: &[f64]) -> Result<(), IoError> {
        let target = self.grid.snap(point)?;
        if self.position != Some(target) {
            self.stop();
            self.words("G0", target, &[]);
            self.text.extend([
                "\n",
                self.options.tool_on.as_deref().unwrap_or("M3").trim(),
                "\n",
            ]);
            self.has_cut = false;
        }
        Ok(())
    }

    /// A line, or an arc of up to a half circle.
    pub(super) fn piece(&mut self, ends: [Point; 2], bulge: f64) -> Result<(), IoError> {
        let start = self.grid.snap(&ends[0])?;
        let end = self.grid.snap(&ends[1])?;
        if bulge == 0.0 || start == end {
            self.line(end);
        } else if let Some(centre) = self.centre([start, end], bulge) {
            self.cut(if bulge < 0.0 { "G2" } else { "G3" }, end, &[centre]);
        } else if self.sagitta(ends, bulge) <= MOST_LINES * MOST_LINES {
            self.straightened += 1;
            self.chords(ends, bulge)?;
        } else {
            return Err(IoError::Limit(format!(
                "an arc is too flat for a controller, and would take over {MOST_LINES} lines; check the unit, or ask for lines"
            )));
        }
        Ok(())
    }

    /// The centre as seen from the start, if controllers take this arc.
    fn centre(&self, [start, end]: [Steps; 2], bulge: f64) -> Option<Steps> {
        let millimetre = self.grid.steps_per_unit as f64 / self.unit.millimetres;
        let [x, y] = offset(end, start).map(|steps| steps as f64);
        let chord = x.hypot(y);
        let radius = chord * (1.0 + bulge * bulge) / (4.0 * bulge.abs());
        let reach =
            largest_magnitude(&[start[0], start[1], end[0], end[1]].map(|steps| steps as f64));
        let shortest = FEWEST_STEPS
            .max(SHORTEST_CHORD * millimetre)
            .max(LEAST_SHARE * (reach + radius));
        // A drawing that is as large as the radius is for no machine that computes in f32.
        let largest = (LARGEST_RADIUS * millimetre)
            .max(4.0 * reach)
            .min(MOST_STEPS);
        let leftward = (1.0 - bulge * bulge) / (4.0 * bulge);
        (chord >= shortest && radius <= largest).then(|| {
            [0.5 * x - leftward * y, 0.5 * y + leftward * x].map(|steps| steps.round() as i64)
        })
    }

    /// In steps.
    fn sagitta(&self, [start, end]: [Point; 2], bulge: f64) -> f64 {
        0.5 * bulge.abs()
            * (end[0] - start[0]).hypot(end[1] - start[1])
            * self.grid.steps_per_unit as f64
    }

    /// Halves an arc until its chords are as near to it as a printed arc would be.
    fn chords(&mut self, [start, end]: [Point; 2], bulge: f64) -> Result<(), IoError> {
        if self.sagitta([start, end], bulge) <= SQRT_2 {
            self.line(self.grid.snap(&end)?);
            return Ok(());
        }
        let middle = middle_of_arc([start, end], bulge);
        self.chords([start, middle], half_bulge(bulge))?;
        self.chords([middle, end], half_bulge(bulge))
    }

    /// A quadratic or a cubic. Its legs are given from its ends.
    pub(super) fn bezier<'p>(
        &mut self,
        points: impl Iterator<Item = &'p [f64]>,
    ) -> Result<(), IoError> {
        let points = points
            .map(|point| self.grid.snap(point))
            .collect::<Result<Vec<_>, _>>()?;
        let start = points[0];
        let end = points[points.len() - 1];
        let is_straight = points.iter().all(|&point| point == start || point == end);
        match points[1..] {
            [corner, _] if !is_straight => self.cut("G5.1", end, &[offset(corner, start)]),
            [first, second, _] if !is_straight => {
                self.cut("G5", end, &[offset(first, start), offset(second, end)])
            }
            _ => self.line(end),
        }
        self.has_splines |= !is_straight;
        Ok(())
    }

    fn line(&mut self, end: Steps) {
        if self.position != Some(end) {
            self.cut("G1", end, &[]);
        }
    }

    /// The user's commands for the tool may change the feed, so it is given again after them.
    fn cut(&mut self, command: &str, end: Steps, offsets: &[Steps]) {
        self.words(command, end, offsets);
        if !std::mem::replace(&mut self.has_cut, true) {
            self.text.push_str(&format!(" F{}", self.feed()));
        }
        self.text.push('\n');
    }

    fn words(&mut self, command: &str, end: Steps, offsets: &[Steps]) {
        self.text.push_str(command);
        let numbers = end.iter().chain(offsets.as_flattened());
        for (letter, &steps) in [" X", " Y", " I", " J", " P", " Q"]
            .into_iter()
            .zip(numbers)
        {
            self.text.extend([letter, &self.grid.print(steps)]);
        }
        self.position = Some(end);
    }

    fn stop(&mut self) {
        if let Some(position) = self.position {
            // A curve that rounds to a point is a dot.
            if !self.has_cut {
                self.cut("G1", position, &[]);
            }
            self.text.extend([tool_off(self.options), "\n"]);
        }
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.stop();
        self.text.into_bytes()
    }
}

fn offset(to: Steps, from: Steps) -> Steps {
    [to[0] - from[0], to[1] - from[1]]
}
