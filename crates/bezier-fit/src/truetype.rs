//! Cubics as TrueType stores them.

use std::ops::RangeInclusive;

use bernstein_core::MAX_MAGNITUDE;

use crate::certifier::check_row;
use crate::source::{Controls, Masters, Vector};
use crate::strategy::truetype::grid::Grid;
use crate::strategy::truetype::merge::merge;
use crate::strategy::truetype::{Limits, for_cubic, for_masters};
use crate::{Bezier, FitError, Options, QuadraticSpline};

/// A coordinate over a grid's step is finite within these.
const STEPS: RangeInclusive<f64> = 1e-100..=1e100;

/// Turns planar cubics into quadratic splines with few stored points, for a TrueType font.
///
/// A spline keeps its cubic's ends and end tangents, unless the cubic is so small that a tangent would cost points. Without a
/// grid it has no more points than fontTools' cu2qu gives, unless that is exactly at the tolerance.
///
/// ```
/// use bezier_fit::TrueType;
///
/// let bowl = [[0.0, 0.0], [0.0, 165.0], [135.0, 300.0], [300.0, 300.0]];
/// let spline = TrueType::new().with_grid(1.0).fit(&bowl, 1.0)?;
/// assert!(spline.points().len() == 4 && spline.error_bound() <= 1.0);
/// assert!(spline.points().as_flattened().iter().all(|x| x.fract() == 0.0));
/// # Ok::<(), bezier_fit::FitError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct TrueType {
    limits: Limits,
}

impl Default for TrueType {
    fn default() -> Self {
        Self::new()
    }
}

impl TrueType {
    /// With no grid, and up to 100 off-curve points a spline.
    pub fn new() -> Self {
        Self {
            limits: Limits {
                grid: None,
                most: 100,
            },
        }
    }

    /// Puts every point on a multiple of `step`, which is 1 for a font's whole units, and proves the bound
    /// for those. Ends are [snapped](Self::snap). Level and upright tangents are kept exactly, and
    /// others as well as rounding would.
    pub fn with_grid(mut self, step: f64) -> Self {
        self.limits.grid = Some(Grid { step });
        self
    }

    /// The most off-curve points that a spline may have, up to 100.
    pub fn with_max_off_curve(mut self, count: usize) -> Self {
        self.limits.most = count.min(Self::new().limits.most);
        self
    }

    /// The spline for one cubic.
    ///
    /// # Errors
    ///
    /// [`FitError::NoQuadraticSpline`] if none is found within the tolerance, and as for [`snap`](Self::snap).
    pub fn fit(&self, cubic: &[[f64; 2]; 4], tolerance: f64) -> Result<QuadraticSpline, FitError> {
        self.check(cubic, tolerance)?;
        for_cubic(cubic, tolerance, self.limits).ok_or_else(|| self.not_found())
    }

    /// For the same cubic in each master of a variable font, with its tolerance, splines with the same number of
    /// points. **A blend of the splines is within that blend of their bounds** of that blend of the cubics,
    /// for any weights that are not negative and sum to 1.
    ///
    /// # Errors
    ///
    /// As for [`fit`](Self::fit).
    pub fn fit_masters(
        &self,
        masters: &[([[f64; 2]; 4], f64)],
    ) -> Result<Vec<QuadraticSpline>, FitError> {
        masters
            .iter()
            .try_for_each(|(cubic, tolerance)| self.check(cubic, *tolerance))?;
        match masters {
            [] => Ok(Vec::new()),
            [(cubic, tolerance)] => Ok(vec![self.fit(cubic, *tolerance)?]),
            _ => {
                // The masters share a scale, at which a far wider tolerance would leave the least no digits.
                let widest = 1e6
                    * masters
                        .iter()
                        .map(|master| master.1)
                        .fold(f64::INFINITY, f64::min);
                let masters = Masters::new(masters.iter().map(|(cubic, tolerance)| {
                    (std::slice::from_ref(cubic), tolerance.min(widest))
                }));
                for_masters(&masters, 1, self.limits).ok_or_else(|| self.not_found())
            }
        }
    }

    /// Splines for cubics in a row. Neighbours share one wherever that stores fewer points, if they turn by under 3°
    /// at their joint and that is no extremum in x or y.
    ///
    /// # Errors
    ///
    /// As for [`fit`](Self::fit).
    pub fn fit_merged(
        &self,
        cubics: &[[[f64; 2]; 4]],
        tolerance: f64,
    ) -> Result<Vec<QuadraticSpline>, FitError> {
        let alone = cubics
            .iter()
            .map(|cubic| self.fit(cubic, tolerance))
            .collect::<Result<_, _>>()?;
        let splines = merge(cubics, alone, tolerance, self.limits);
        check_row(cubics, &splines)?;
        Ok(splines)
    }

    /// The nearest point of the grid, if there is one, for the other points of an outline. Halves go up.
    ///
    /// # Errors
    ///
    /// [`FitError::OffGrid`] if that is beyond the tolerance, and when the point, the tolerance or the grid is not valid.
    #[inline]
    pub fn snap(&self, point: [f64; 2], tolerance: f64) -> Result<[f64; 2], FitError> {
        if !(tolerance > 0.0 && tolerance.is_finite()) {
            Options::new(2).with_tolerance(tolerance).validate()?;
        }
        check_points(&[point])?;
        let Some(grid) = self.limits.grid else {
            return Ok(point);
        };
        if !STEPS.contains(&grid.step) {
            return Err(FitError::BadOption {
                reason: "the grid's step must be from 1e-100 to 1e100; give 1 for whole units",
            });
        }
        let nearest = grid.nearest(Vector(point));
        match (nearest - Vector(point)).length() {
            distance if distance * (1.0 + 4.0 * f64::EPSILON) <= tolerance => Ok(nearest.0),
            distance => Err(FitError::OffGrid { point, distance }),
        }
    }

    #[inline]
    fn check(&self, cubic: &Controls, tolerance: f64) -> Result<(), FitError> {
        check_points(cubic)?;
        self.snap(cubic[0], tolerance)
            .and(self.snap(cubic[3], tolerance))
            .map(drop)
    }

    fn not_found(&self) -> FitError {
        FitError::NoQuadraticSpline {
            limit: self.limits.most,
        }
    }
}

/// A [`Bezier`] would allocate, so it is made only for its error.
#[inline]
fn check_points(points: &[[f64; 2]]) -> Result<(), FitError> {
    if !points
        .as_flattened()
        .iter()
        .all(|x| x.abs() <= MAX_MAGNITUDE)
    {
        Bezier::new(points)?;
    }
    Ok(())
}
