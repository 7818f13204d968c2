//! TrueType splines: quadratics whose inner joints are the midpoints of their control polygon.
//! `docs/fonts.md` in the repository has the method.
//!
//! For each number of off-curve points in turn, a [`draft`] takes [`step`]s towards the least largest error,
//! and may then [`settle`] on a [`grid`]. [`even`] is the fallback, [`lone`] the quick way for one cubic, and
//! [`merge`] chooses which cubics share a spline.

mod draft;
mod even;
pub(crate) mod grid;
mod lone;
pub(crate) mod merge;
mod settle;
mod step;

use bezier_metrics::internal::accelerated;

use self::draft::Draft;
use self::grid::Grid;
use super::Excess;
use crate::QuadraticSpline;
use crate::certifier::{MastersCertifier, Warps};
use crate::source::{Controls, Masters};

const MOST_STEPS: usize = 14;

/// A step that changes the error by less than this share has settled.
const SETTLED: f64 = 0.04;

/// Reweighting takes no more than this factor off the largest error.
const NEARLY: f64 = 1.3;

/// A fit within this share of the tolerance leaves the grid room enough.
const ROOMY: f64 = 0.3;
const GRID_ROUNDS: usize = 3;

/// On a grid, the tangents are worth so many more off-curve points.
const FOR_TANGENTS: usize = 2;

/// What every spline keeps to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) grid: Option<Grid>,
    /// Of off-curve points.
    pub(crate) most: usize,
}

/// The spline for one cubic, or `None` if none is found within the limits.
#[inline]
pub(crate) fn for_cubic(
    cubic: &Controls,
    tolerance: f64,
    limits: Limits,
) -> Option<QuadraticSpline> {
    match lone::fit(cubic, tolerance, limits) {
        Ok(spline) => Some(spline),
        Err(lone::AtLeast(least)) => {
            let masters = Masters::new([(std::slice::from_ref(cubic), tolerance)].into_iter());
            for_masters(&masters, least, limits)?.pop()
        }
    }
}

/// A spline for each master, with `least` off-curve points or more.
pub(crate) fn for_masters(
    masters: &Masters,
    least: usize,
    limits: Limits,
) -> Option<Vec<QuadraticSpline>> {
    let certifier = MastersCertifier::new(masters)?;
    let fewest_even = even::fewest(masters);
    let mut count = least;
    // Rounded splines that are within the tolerance but miss a tangent, and the last count to try instead.
    let mut rough: Option<(Vec<QuadraticSpline>, usize)> = None;
    while count <= limits.most && rough.as_ref().is_none_or(|rough| count <= rough.1) {
        let mut draft = Draft::new(masters, count, limits.grid);
        let error = match accelerated::<4, _>(
            #[inline(always)]
            || improve(&mut draft, &certifier, limits.grid),
        ) {
            Ok(splines) => return Some(splines),
            Err(Excess(error)) => error,
        };
        if count >= fewest_even
            && let Some((splines, keeps_tangents)) = even::prove(&certifier, count, limits.grid)
        {
            if keeps_tangents || limits.grid.is_none() {
                return Some(splines);
            }
            rough.get_or_insert((splines, count + FOR_TANGENTS));
        }
        // The error falls no faster than the fourth power of the count.
        let predicted = (count as f64 * (error / 2.0).sqrt().sqrt().min(2.0)) as usize;
        count = predicted.min(fewest_even).min(limits.most).max(count + 1);
    }
    rough.map(|rough| rough.0)
}

/// Otherwise the error is the least that was seen.
#[inline(always)]
fn improve(
    draft: &mut Draft<'_>,
    certifier: &MastersCertifier<'_>,
    grid: Option<Grid>,
) -> Result<Vec<QuadraticSpline>, Excess> {
    let mut best = f64::INFINITY;
    let mut previous = f64::INFINITY;
    let mut is_weighted = false;
    for round in 0..MOST_STEPS {
        if draft.count > 1 {
            step::take(draft, round > 0);
        }
        let error = draft.project();
        best = best.min(error);
        let has_settled =
            (error - std::mem::replace(&mut previous, error)).abs() <= SETTLED * error;
        match grid {
            None if error <= 1.0
                && let Some(splines) = prove(draft, certifier, None) =>
            {
                return Ok(splines);
            }
            Some(_) if error <= ROOMY || has_settled && is_weighted => break,
            _ if has_settled && (error > NEARLY * draft.spread() || draft.least_error() > 1.0) => {
                break;
            }
            _ => is_weighted |= has_settled,
        }
        if is_weighted {
            draft.reweight();
        }
    }
    // The grid lets the tangents give a little, which may pass where they do not.
    if let Some(grid) = grid
        && previous <= NEARLY + grid.step * draft.masters.scale / draft.least_tolerance()
    {
        for round in 0..GRID_ROUNDS {
            if !settle::settle(grid, draft, round == 0) {
                break;
            }
            draft.project();
            if draft.project() <= 1.0
                && let Some(splines) = prove(draft, certifier, Some(grid))
            {
                return Ok(splines);
            }
        }
    }
    Err(Excess(best))
}

#[inline(always)]
fn prove(
    draft: &Draft<'_>,
    certifier: &MastersCertifier<'_>,
    grid: Option<Grid>,
) -> Option<Vec<QuadraticSpline>> {
    if !(draft.keeps_tangents(grid) && draft.turns_like_its_source()) {
        return None;
    }
    certifier.prove(&draft.coordinates(grid), &draft.stations(), Warps::Cubic)
}
