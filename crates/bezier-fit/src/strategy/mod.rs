//! Ways to propose segments for a run, one for each form of result. A strategy knows neither how a
//! bound is proven nor any other strategy.
//!
//! The other modules here are tools for any of them: [`greedy`] covers a run step by step, [`step_control`]
//! finds how long a step can be, [`trial`] fits one polynomial candidate, and [`search`] joins the
//! last two. [`cubic`] is the quick way for a run that is one cubic, and [`truetype`] stores
//! cubics in the fewest points of a font.

mod alternation;
mod arc_length;
mod arcs;
mod beziers;
mod crossing;
pub(crate) mod cubic;
mod greedy;
mod lines;
mod peak;
mod quadratics;
mod rough;
mod search;
mod spline;
mod step_control;
mod trial;
pub(crate) mod truetype;
mod turning;

use bernstein_core::internal::is_small;

use self::arcs::Arcs;
use self::beziers::Beziers;
use self::lines::Lines;
use self::quadratics::Quadratics;
use self::spline::Spline;
use crate::Form;
use crate::certifier::Certifier;
use crate::source::Run;
use crate::task::Task;

/// Covers runs with one form of segment. It keeps its buffers, but nothing that could make one
/// run's result depend on another's.
pub(crate) trait Strategy<const N: usize> {
    /// Submits segments that tile the run, as few as it can, until the chain has `max_segments`.
    fn cover(
        &mut self,
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop>;
}

/// Why a run was not covered, and at which parameter.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    OutOfSegments(f64),
    Stuck(f64),
}

/// Every strategy, each made when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct Strategies<const N: usize> {
    arcs: Option<Arcs>,
    beziers: Option<Beziers<N>>,
    lines: Lines,
    quadratics: Option<Quadratics<N>>,
    spline: Option<Spline<N>>,
}

impl<const N: usize> Strategies<N> {
    pub(crate) fn choose(&mut self, task: &Task<'_, N>, run: &Run<'_, N>) -> &mut dyn Strategy<N> {
        match task.options.degree {
            _ if const { is_small(N) } && task.options.form == Form::Arcs => {
                self.arcs.get_or_insert_default()
            }
            _ if run.conditions.need_spline(task.options) => self.spline.get_or_insert_default(),
            _ if Lines::serves(task, run) => &mut self.lines,
            2 => self.quadratics.get_or_insert_default(),
            _ => self.beziers.get_or_insert_default(),
        }
    }
}
