//! One B-spline for a whole run. `docs/spline.md` in the repository has the method.
//!
//! [`fixed_knots`] finds where the source is rough enough to need a knot. Between those, [`search`] fits a
//! [`draft`] to [`samples`] by [`least_squares`], with the ends that [`anchor`] gives, and moves and counts
//! the knots of its [`layout`] by the errors. A geometric fit starts from the parametric one's [`spans`],
//! and takes a long one in [`windows`]. [`curved_ends`] does the least squares where an end keeps its curvature.

mod anchor;
mod curved_ends;
mod draft;
mod fixed_knots;
mod hints;
mod layout;
mod least_squares;
mod samples;
mod search;
mod spans;
mod windows;

use bernstein_core::{Continuity, CurveError, Path};

use self::anchor::Anchor;
use self::fixed_knots::FixedKnot;
use self::search::{Search, Work};
use self::spans::Spans;
use self::windows::Windows;
use super::{Size, Stop, Strategy, Stretches};
use crate::certifier::{Certifier, Chain};
use crate::conditions::Conditions;
use crate::source::{self, Run};
use crate::task::Task;
use crate::{Metric, Options};

/// A geometric step costs the cube of the dimension times the degree. With more lanes or a higher degree
/// than this, the fit stays parametric.
const LARGEST_GEOMETRIC: usize = 32;

/// For another try at a run on which the parametric search is stuck.
const SPARE_SPANS: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Spline<const N: usize> {
    work: Work<N>,
    parametric: Spans<N>,
}

impl<const N: usize> Strategy<N> for Spline<N> {
    fn conditions(&self, options: &Options, dimension: usize) -> Conditions {
        let joint = options.continuity.unwrap_or(Continuity::G1);
        Conditions::asked(options, joint, |continuity| match continuity {
            // The graph of a function is smooth only if its derivative is continuous.
            Continuity::G1 if dimension == 1 => Continuity::C(1),
            Continuity::G2 if dimension == 1 => Continuity::C(2),
            // One spline holds together in any case.
            Continuity::None => Continuity::C(0),
            _ => continuity,
        })
    }

    fn is_whole(&self) -> bool {
        true
    }

    fn stretches<'a>(&self, task: &Task<'a, N>, _: Option<&'a Path>) -> Stretches<'a, N> {
        source::cut(task, false)
    }

    fn cover(
        &mut self,
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop> {
        let degree = task.options.degree;
        let first = certifier.chain.len();
        let points_of = |certifier: &Certifier<N>| {
            certifier
                .chain
                .stored_points_from(first, task.source.dimension())
        };
        let mut cover_in = |metric, fixed: &[FixedKnot], certifier: &mut Certifier<N>, limit| {
            if metric == Metric::Parametric {
                self.parametric.reset(degree);
            }
            parts(task, run, fixed).try_for_each(|(part, fixed)| {
                self.cover_part(metric, task, &part, fixed, certifier, limit)
            })?;
            Ok(points_of(certifier))
        };
        let mut best = cover_in(
            Metric::Parametric,
            &fixed_knots::find(task, run, Metric::Parametric),
            certifier,
            max_segments,
        );
        let is_stuck = matches!(best, Err(Stop::Stuck(_)));
        let mut try_also = |metric, fixed: Vec<FixedKnot>| {
            if best.is_ok_and(|points| points <= fixed_knots::fewest_with(&fixed, degree)) {
                return;
            }
            let least = first + fixed.len() + 1;
            let limit = match best {
                Ok(_) => certifier.chain.len().max(least),
                // What stopped one search is likely to stop this one, and after many more rounds.
                Err(Stop::Stuck(_)) => least + SPARE_SPANS + run.pieces.len(),
                Err(Stop::OutOfSegments(_)) => max_segments,
            };
            let limit = limit.min(max_segments);
            let earlier = certifier.chain.set_aside(first);
            match cover_in(metric, &fixed, certifier, limit) {
                Ok(points) if !best.is_ok_and(|others| others <= points) => best = Ok(points),
                _ => certifier.chain.put_back(earlier),
            }
        };
        if task.metric == Metric::Geometric
            && task.tolerance >= task.least_tolerance(Metric::Geometric)
            && N.max(degree) <= LARGEST_GEOMETRIC
        {
            try_also(
                Metric::Geometric,
                fixed_knots::find(task, run, Metric::Geometric),
            );
        }
        // The source's own knots are exact, or lie too close for a search to find them. This comes last,
        // since it replaces the spans that the geometric search starts from.
        if is_stuck || task.options.simplify && task.source.pieces.degree() <= degree {
            try_also(Metric::Parametric, fixed_knots::at_every_jump(task, run));
        }
        best.map(drop)
    }

    fn size(&self, task: &Task<'_, N>, chain: &Chain, _: usize) -> Result<Size, CurveError> {
        let spline = chain.to_nurbs(task.source.dimension(), task.options.degree)?;
        Ok(Size::of_spline(spline.points().len()))
    }

    /// The chain stays empty if the source's own spline is best.
    fn passes_through(&self, _: &Task<'_, N>, chain: &Chain, _: bool) -> bool {
        chain.len() == 0
    }
}

impl<const N: usize> Spline<N> {
    fn cover_part(
        &mut self,
        metric: Metric,
        task: &Task<'_, N>,
        part: &Run<'_, N>,
        fixed: &[FixedKnot],
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop> {
        let earlier = match metric {
            Metric::Geometric => self.parametric.knots_inside(&part.range),
            _ => &[],
        };
        if Windows::<N>::are_needed(earlier.len()) && self.parametric.reaches(part.range.end) {
            let windows = Windows {
                task,
                part,
                fixed,
                parametric: &self.parametric,
                work: &mut self.work,
            };
            return windows.cover(certifier, max_segments);
        }
        Search::new(task, part, metric, Anchor::both(task, part), &mut self.work).cover(
            fixed,
            earlier,
            certifier,
            max_segments,
        )?;
        if metric == Metric::Parametric && task.metric == Metric::Geometric {
            self.parametric
                .append(&self.work.draft, task.options.degree + 1);
        }
        Ok(())
    }
}

/// A knot that repeats as often as the degree cuts the run into parts that are fitted apart, each with
/// its other fixed knots.
fn parts<'a, 'p, const N: usize>(
    task: &Task<'_, N>,
    run: &Run<'a, N>,
    fixed: &'p [FixedKnot],
) -> impl Iterator<Item = (Run<'a, N>, &'p [FixedKnot])> {
    let is_cut = |knot: &FixedKnot| knot.multiplicity == task.options.degree;
    let source = task.source;
    let cuts = fixed
        .iter()
        .filter(move |knot| is_cut(knot))
        .map(|knot| knot.piece);
    let mut start = run.pieces.start;
    cuts.chain([run.pieces.end])
        .zip(fixed.split(is_cut))
        .map(move |(end, inner)| {
            let start = std::mem::replace(&mut start, end);
            let mut part = run.part(start..end, source.range_of(&(start..end)));
            part.conditions = run
                .conditions
                .of_part(start == run.pieces.start, end == run.pieces.end);
            (part, inner)
        })
}
