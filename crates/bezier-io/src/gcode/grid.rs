//! The grid of the printed numbers.

use std::f64::consts::SQRT_2;

use bernstein_core::internal::largest_magnitude;

use super::Unit;
use crate::{IoError, WriteOptions};

/// Up to this many steps from the origin, f64 is exact to a thousandth of a step.
pub(super) const MOST_STEPS: f64 = 1e12;

/// How many steps a curve may be from a line that stands for it.
pub(super) const FLATNESS: f64 = SQRT_2;

/// A point or an offset, in steps.
pub(super) type Steps = [i64; 2];

pub(super) fn offset(to: Steps, from: Steps) -> Steps {
    [to[0] - from[0], to[1] - from[1]]
}

/// The decimals of I and J. Those of X and Y may be fewer.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    decimals: usize,
    steps_per_unit: i64,
    /// How many steps lie between two values of X or Y.
    stride: i64,
    /// In steps.
    pub(super) millimetre: f64,
}

impl Grid {
    pub(super) fn new(unit: &Unit, options: &WriteOptions) -> Self {
        let of_points = options.decimals.unwrap_or(6);
        let decimals = of_points.max(unit.least_decimals);
        let steps_per_unit = 10_i64.pow(decimals as u32);
        Self {
            decimals,
            steps_per_unit,
            stride: 10_i64.pow((decimals - of_points) as u32),
            millimetre: steps_per_unit as f64 / unit.millimetres,
        }
    }

    /// In the file's unit.
    pub(super) fn step(self) -> f64 {
        1.0 / self.steps_per_unit as f64
    }

    /// How far the moves may be from the curve; `docs/guarantee.md` has the argument.
    pub(super) fn rounding(self) -> f64 {
        1.01 * (self.stride as f64 + SQRT_2) / self.steps_per_unit as f64
    }

    /// [`FLATNESS`] in the file's unit.
    pub(super) fn flatness(self) -> f64 {
        FLATNESS * self.step()
    }

    pub(super) fn snap(self, point: &[f64]) -> Result<Steps, IoError> {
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
    pub(super) fn print(self, steps: i64) -> String {
        let sign = if steps < 0 { "-" } else { "" };
        let whole = steps.abs() / self.steps_per_unit;
        let fraction = format!("{:01$}", steps.abs() % self.steps_per_unit, self.decimals);
        format!("{sign}{whole}.{:0<1}", fraction.trim_end_matches('0'))
    }
}
