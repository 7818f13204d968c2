//! Fits, measures and moves the knots in turn, until no fewer seem to do; then has the best proven.

mod fairness;
mod limits;
mod round;
mod tighten;

use std::ops::Range;

use bernstein_core::internal::{Ratio, is_small};
use bezier_metrics::internal::accelerated;

use super::anchor::Anchor;
use super::draft::Draft;
use super::fixed_knots::{FixedKnot, fewest_with, free_repeats};
use super::hints::{Hint, hints};
use super::layout::{Effort, Errors, Layout, Section};
use super::least_squares::LeastSquares;
use super::samples::{Sample, Samples};
use crate::Metric;
use crate::certifier::{Certifier, FailedSpans, SplineProposal};
use crate::source::Run;
use crate::strategy::Stop;
use crate::task::Task;

const MOST_ROUNDS: usize = 200;
const MOST_PROOFS: usize = 12;

/// The share of the available error to aim for, since samples miss a little.
const AIM: f64 = 0.99;

/// A geometric search starts with this share of the parametric spans. Too few are better than too many,
/// since a coarse fit can change its speed more freely.
const FIRST_SHARE: f64 = 0.55;

/// An end that keeps derivatives keeps the source's parametrisation, and takes this many spans to leave it.
const EASING: f64 = 6.0;

/// The buffers of a search.
#[derive(Debug, Default)]
pub(super) struct Work<const N: usize> {
    samples: Samples<N>,
    least_squares: LeastSquares<N>,
    /// After a search, the one that was proven, and its hints if it is geometric.
    pub(super) draft: Draft<N>,
    pub(super) hints: Vec<Hint>,
    /// For each sample.
    distances: Vec<f64>,
    /// For each span; the errors are multiples of the target.
    slack: Vec<f64>,
    plain_errors: Vec<f64>,
    errors: Vec<f64>,
    best: Best<N>,
}

/// The smallest draft that has passed.
#[derive(Debug, Default)]
struct Best<const N: usize> {
    layout: Option<Layout>,
    draft: Draft<N>,
    /// With their feet on it, in a geometric fit.
    samples: Vec<Sample<N>>,
}

pub(super) struct Search<'a, const N: usize> {
    task: &'a Task<'a, N>,
    run: &'a Run<'a, N>,
    work: &'a mut Work<N>,
    anchors: [Anchor<N>; 2],
    is_geometric: bool,
    /// The error to aim for.
    target: f64,
    /// Whether the samples have feet and tangents on the draft.
    has_feet: bool,
    /// Whether a span has missed a limit that rounding would hide in any shorter one.
    is_hopeless: bool,
    /// Whether spans must be fair, and whether one was not.
    is_guarded: bool,
    has_spiked: bool,
}

impl<'a, const N: usize> Search<'a, N> {
    pub(super) fn new(
        task: &'a Task<'a, N>,
        run: &'a Run<'a, N>,
        metric: Metric,
        anchors: [Anchor<N>; 2],
        work: &'a mut Work<N>,
    ) -> Self {
        Self {
            task,
            run,
            work,
            anchors,
            is_geometric: metric == Metric::Geometric,
            target: AIM * task.budget(metric).available,
            has_feet: false,
            is_hopeless: false,
            is_guarded: task.keeps_shape(metric, run),
            has_spiked: false,
        }
    }

    /// Submits a spline for the run. A geometric search starts from the `earlier` knots of a parametric one.
    pub(super) fn cover(
        mut self,
        fixed: &[FixedKnot],
        earlier: &[f64],
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop> {
        match self.search(fixed, earlier, certifier, max_segments) {
            // A spike is better than no result. A geometric search has the parametric one behind it.
            Err(Stop::Stuck(_)) if self.has_spiked && !self.is_geometric => {
                self.is_guarded = false;
                self.search(fixed, earlier, certifier, max_segments)
            }
            outcome => outcome,
        }
    }

    fn search(
        &mut self,
        fixed: &[FixedKnot],
        earlier: &[f64],
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop> {
        let first = certifier.chain.len();
        let room = max_segments.saturating_sub(first);
        accelerated::<N, _>(
            #[inline(always)]
            || self.work.samples.take(self.task.source, self.run),
        );
        if self.is_geometric {
            let Range { start, end } = self.run.range;
            let breaks: Vec<f64> = [start]
                .into_iter()
                .chain(earlier.iter().copied())
                .chain([end])
                .collect();
            self.refine(&breaks, |_| 4.0, false);
            // Parametrised by affine arc length a curve is nearest to a parabola. Noise has no curvature to go by.
            let power = if self.run.is_outlined() {
                0.0
            } else {
                1.0 / 3.0
            };
            let spans = (breaks.len() - 1) as f64;
            let easing = self.anchors.each_ref().map(|anchor| {
                if anchor.fixed() > 1 {
                    EASING / spans
                } else {
                    0.0
                }
            });
            self.work.samples.reparametrise(power, easing);
        }
        let mut layout = self.first_layout(fixed, earlier);
        for proof in 0..MOST_PROOFS {
            layout = self.descend_fairly(layout, room)?;
            let Err(FailedSpans(failed)) = self.submit(certifier) else {
                self.tighten(&layout, first, certifier);
                return Ok(());
            };
            if self.is_below_rounding(failed.len()) {
                break;
            }
            // The samples have missed a peak, or the proof has too little room.
            let per_span = self.samples_per_span() * (2 + proof) as f64;
            let density = |span: usize| {
                if failed.binary_search(&span).is_ok() {
                    per_span
                } else {
                    0.0
                }
            };
            self.refine(&layout.breaks, density, self.is_geometric);
            layout.distrust(&failed, 1.0 + 0.01 * 2.0_f64.powi(proof as i32));
        }
        Err(Stop::Stuck(self.run.range.start))
    }

    /// [`Samples::refine`] on this run.
    #[inline(always)]
    fn refine(&mut self, breaks: &[f64], per_span: impl Fn(usize) -> f64, by_length: bool) -> bool {
        let (source, first) = (self.task.source, self.run.pieces.start);
        self.work
            .samples
            .refine(source, first, breaks, per_span, by_length)
    }

    fn samples_per_span(&self) -> f64 {
        1.75 * (self.task.options.degree + 1) as f64
    }

    /// A section from each fixed knot to the next. It has one span, or some of the earlier knots.
    fn first_layout(&self, fixed: &[FixedKnot], earlier: &[f64]) -> Layout {
        let degree = self.task.options.degree;
        let samples = &self.work.samples;
        // Ends that leave the speed free may share control points.
        let fewest_points = match self.anchors.iter().all(|anchor| anchor.tangent.is_some()) {
            true => degree + 1,
            false => self.anchors[0].tied() + self.anchors[1].tied(),
        };
        let mut layout = Layout {
            breaks: vec![self.run.range.start],
            sections: Vec::new(),
            fewest_points,
            repeats: free_repeats(self.task),
        };
        let mut missing = fewest_points
            .saturating_sub(fewest_with(fixed, degree))
            .div_ceil(layout.repeats);
        let inner = fixed
            .iter()
            .map(|knot| (self.task.source.list()[knot.piece].start, knot.multiplicity));
        let mut start = (self.run.range.start, degree + 1);
        for end in inner.chain([(self.run.range.end, degree + 1)]) {
            let ((from, multiplicity), (to, _)) = (std::mem::replace(&mut start, end), end);
            let between = &earlier
                [earlier.partition_point(|&t| t <= from)..earlier.partition_point(|&t| t < to)];
            let known: Vec<f64> = [from]
                .iter()
                .chain(between)
                .chain([&to])
                .map(|&t| samples.u_at(t))
                .collect();
            let spans = ((FIRST_SHARE * (known.len() - 1) as f64) as usize)
                .max(1 + std::mem::take(&mut missing));
            for index in 1..spans {
                let place = index as f64 * (known.len() - 1) as f64 / spans as f64;
                layout.breaks.push(
                    Ratio::unit(place.fract())
                        .of_range(&(known[place as usize]..known[place as usize + 1])),
                );
            }
            layout.breaks.push(known[known.len() - 1]);
            layout.sections.push(Section::new(
                spans,
                multiplicity,
                (multiplicity <= degree).then_some(from),
            ));
        }
        layout
    }

    fn effort(&self) -> Effort {
        let order = (self.task.options.degree + 1) as f64;
        match self.is_geometric {
            false => Effort {
                power: order,
                gain: 0.85,
                tries: 4,
                hope: 0.03,
                improves: false,
            },
            true => Effort {
                power: order + 1.0,
                gain: 0.7,
                tries: 6,
                hope: 0.12,
                improves: true,
            },
        }
    }

    /// Returns the smallest layout that passes by the samples, and leaves its draft in hand.
    fn descend(&mut self, mut layout: Layout, room: usize) -> Result<Layout, Stop> {
        let degree = self.task.options.degree;
        let range = &self.run.range;
        let out_of_room = |layout: &Layout| {
            let share = Ratio::unit(room as f64 / layout.spans() as f64);
            (layout.spans() > room).then(|| Stop::OutOfSegments(share.of_range(range)))
        };
        self.work.best.layout = None;
        let mut stop = Stop::Stuck(range.start);
        for _ in 0..MOST_ROUNDS {
            let best = self.work.best.layout.as_ref();
            if best.is_some_and(|best| layout.points(degree) >= best.points(degree)) {
                break;
            }
            // An early prediction may be too high.
            if layout.spans() > room.saturating_add(room / 4 + 1)
                || !layout.breaks.is_sorted_by(|a, b| a < b)
            {
                stop = out_of_room(&layout).unwrap_or(stop);
                break;
            }
            accelerated::<N, _>(
                #[inline(always)]
                || match degree {
                    // The usual degree gets loops of fixed length.
                    3 if const { is_small(N) } => self.fit(3, &layout),
                    _ => self.fit(degree, &layout),
                },
            );
            if std::mem::take(&mut self.is_hopeless) {
                break;
            }
            let work = &*self.work;
            let passes = layout.worst(&work.errors) <= 1.0;
            let next = layout.next(
                &Errors {
                    plain: &work.plain_errors,
                    best: &work.errors,
                },
                self.effort(),
                degree,
            );
            let work = &mut *self.work;
            if passes {
                work.best.layout = Some(layout);
                work.best.draft.clone_from(&work.draft);
                if self.is_geometric {
                    work.best.samples.clone_from(&work.samples.list);
                }
            }
            let Some(next) = next else { break };
            layout = next;
            if self.is_geometric {
                layout.follow_fixed_knots(|t| work.samples.u_at(t));
            }
        }
        let work = &mut *self.work;
        let best = work.best.layout.take().ok_or(stop)?;
        if let Some(stop) = out_of_room(&best) {
            return Err(stop);
        }
        std::mem::swap(&mut work.draft, &mut work.best.draft);
        if self.is_geometric {
            std::mem::swap(&mut work.samples.list, &mut work.best.samples);
        }
        Ok(best)
    }

    fn submit(&mut self, certifier: &mut Certifier<N>) -> Result<(), FailedSpans> {
        let work = &mut *self.work;
        work.hints = match self.is_geometric {
            true => hints(
                self.task,
                self.run,
                &work.draft,
                &work.samples.list,
                0.01 * self.target,
            ),
            false => Vec::new(),
        };
        submit(self.task, self.run, &work.draft, &work.hints, certifier)
    }
}

/// Offers a draft for the run.
pub(super) fn submit<const N: usize>(
    task: &Task<'_, N>,
    run: &Run<'_, N>,
    draft: &Draft<N>,
    hints: &[Hint],
    certifier: &mut Certifier<N>,
) -> Result<(), FailedSpans> {
    let proposal = SplineProposal {
        knots: &draft.knots,
        points: &draft.points,
        end_points: run.end_points,
        near_piece: run.pieces.start,
        matchings: &hints.iter().map(Hint::matching).collect::<Vec<_>>(),
    };
    certifier.submit_spline(task, &proposal)
}
