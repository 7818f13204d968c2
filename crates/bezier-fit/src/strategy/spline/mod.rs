//! One B-spline for a whole run. `docs/spline.md` in the repository has the method.
//!
//! [`fixed_knots`] finds where the source is rough enough to need a knot. Between those, [`search`] fits a
//! [`draft`] to [`samples`] by [`least_squares`], with the ends that [`anchor`] gives, and moves and counts
//! the knots of its [`layout`] by the errors. A geometric fit starts from the parametric one's [`spans`],
//! and takes a long one in [`windows`].

mod anchor;
mod draft;
mod fixed_knots;
mod hints;
mod layout;
mod least_squares;
mod samples;
mod search;
mod spans;
mod windows;

use self::anchor::Anchor;
use self::fixed_knots::FixedKnot;
use self::search::{Search, Work};
use self::spans::Spans;
use self::windows::Windows;
use super::{Stop, Strategy};
use crate::certifier::Certifier;
use crate::source::Run;
use crate::task::Task;
use crate::{Form, Metric};

/// A geometric step costs the cube of the dimension times the degree. Above this of either, the fit
/// stays parametric.
const LARGEST_GEOMETRIC: usize = 32;

/// For another try at a run on which the parametric search is stuck.
const SPARE_SPANS: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Spline<const N: usize> {
    work: Work<N>,
    parametric: Spans<N>,
}

impl<const N: usize> Strategy<N> for Spline<N> {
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
        let mut try_also = |metric, fixed: Vec<FixedKnot>| {
            let fewest = degree + 1 + fixed.iter().map(|knot| knot.multiplicity).sum::<usize>();
            if best.is_ok_and(|points| points <= fewest) {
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
        // The source's own knots are exact, and a search would not find them.
        if task.options.simplify && task.source.pieces.degree() <= degree {
            try_also(Metric::Parametric, fixed_knots::at_every_jump(task, run));
        }
        // Reparametrising would part a Bézier segment from its range.
        if task.metric == Metric::Geometric
            && task.options.form == Form::Spline
            && task.tolerance >= task.least_tolerance(Metric::Geometric)
            && N.max(degree) <= LARGEST_GEOMETRIC
        {
            try_also(
                Metric::Geometric,
                fixed_knots::find(task, run, Metric::Geometric),
            );
        }
        best.map(drop)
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
    let list = task.source.list();
    let cuts = fixed
        .iter()
        .filter(move |knot| is_cut(knot))
        .map(|knot| knot.piece);
    let mut start = run.pieces.start;
    cuts.chain([run.pieces.end])
        .zip(fixed.split(is_cut))
        .map(move |(end, inner)| {
            let start = std::mem::replace(&mut start, end);
            let mut part = run.part(start..end, list[start].start..list[end - 1].end);
            part.conditions = run
                .conditions
                .of_part(start == run.pieces.start, end == run.pieces.end);
            (part, inner)
        })
}
