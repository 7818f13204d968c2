//! Ways to propose segments for a run: one [`Strategy`] for each form of result, with that form's
//! policy. None of them knows how a bound is proven.
//!
//! The other modules here are tools for any of them: [`greedy`] covers a run step by step,
//! [`step_control`] finds how long a step can be, [`trial`] fits one polynomial candidate, and [`search`]
//! joins the three. [`lines`] and [`cubic`] are the quick ways for chords and for a run that is one
//! cubic, and [`truetype`] stores cubics in the fewest points of a font.

mod alternation;
mod arc_length;
mod arcs;
mod beziers;
mod crossing;
pub(crate) mod cubic;
mod fairness;
mod greedy;
mod lines;
mod peak;
mod quadratics;
mod rough;
mod search;
mod spline;
mod steering;
mod step_control;
mod trial;
pub(crate) mod truetype;
mod turning;

use bernstein_core::internal::is_small;
use bernstein_core::{CurveError, Path};

use self::arcs::Arcs;
use self::beziers::Beziers;
use self::spline::Spline;
use crate::certifier::{Certifier, Chain};
use crate::conditions::Conditions;
use crate::source::{self, Run, Source, Stretch};
use crate::task::Task;
use crate::{FitError, Form, Options};

/// All that is special to one form, in the order in which the engine asks. It keeps its buffers, but
/// nothing that could make one run's result depend on another's.
pub(crate) trait Strategy<const N: usize> {
    /// What the ends and joints keep, with this form's defaults.
    fn conditions(&self, options: &Options, dimension: usize) -> Conditions;

    /// Fails if a curve that has to be fitted cannot meet them.
    fn check(&self, _: &Conditions, _: &Options) -> Result<(), FitError> {
        Ok(())
    }

    /// Readies a source that has to be fitted, or refuses it.
    fn prepare(&self, _: &mut Source<N>, _tolerance: f64) -> Result<(), FitError> {
        Ok(())
    }

    /// Whether the result is one B-spline, which passes through or is simplified only as a whole.
    fn is_whole(&self) -> bool {
        false
    }

    /// Cuts up the source. `kept` has its spans if it needs no approximation.
    fn stretches<'a>(&self, task: &Task<'a, N>, kept: Option<&'a Path>) -> Stretches<'a, N> {
        source::stretches(task, kept)
    }

    /// Submits segments that tile the run, as few as it can, until the chain has `max_segments`.
    fn cover(
        &mut self,
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop>;

    /// What the chain costs from its segment `first` on.
    fn size(&self, task: &Task<'_, N>, chain: &Chain, first: usize) -> Result<Size, CurveError> {
        let count = chain.len() - first;
        Ok(Size {
            count,
            control_points: chain.stored_points_from(first, task.source.dimension()) - count,
        })
    }

    /// Whether a finished chain approximates nothing.
    fn passes_through(&self, _: &Task<'_, N>, _: &Chain, is_kept: bool) -> bool {
        is_kept
    }
}

type Stretches<'a, const N: usize> = Result<Vec<Stretch<'a, N>>, CurveError>;

/// What a part of a result costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Size {
    /// What matters first: segments, or a spline's control points.
    pub(crate) count: usize,
    pub(crate) control_points: usize,
}

impl Size {
    pub(crate) fn of_spline(control_points: usize) -> Self {
        Self {
            count: control_points,
            control_points,
        }
    }
}

/// Why a trial failed: its estimated error, as a multiple of what is allowed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Excess(f64);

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
    beziers: Beziers<N>,
    spline: Option<Spline<N>>,
}

impl<const N: usize> Strategies<N> {
    pub(crate) fn of(
        &mut self,
        form: Form,
        dimension: usize,
    ) -> Result<&mut dyn Strategy<N>, FitError> {
        Ok(match form {
            Form::Arcs if const { is_small(N) } && dimension > 1 => {
                self.arcs.get_or_insert_default()
            }
            Form::Arcs => return Err(FitError::NoPlane { dimension }),
            Form::Spline => self.spline.get_or_insert_default(),
            _ => &mut self.beziers,
        })
    }
}

/// Whether the strategy for splines serves these options, as it may for Béziers too.
pub fn fits_splines(options: &Options) -> bool {
    options.form == Form::Spline || Conditions::new(options, 2).need_spline(options)
}
