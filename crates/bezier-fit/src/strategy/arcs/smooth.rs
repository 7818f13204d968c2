//! G¹ arcs for a part of a run, by one [sweep](super::sweep) from each [anchor](super::anchors) to the next.

use bernstein_core::internal::{Coefficient, Point};
use bezier_metrics::internal::accelerated;

use super::Planner;
use super::anchors::{Anchor, HOOK, Remedy};
use super::longest::Trial;
use super::nodes::{Node, PER_ARC, StuckAt};
use super::sweep::Problem;
use crate::source::End;
use crate::strategy::Stop;

/// An anchor after this many arcs bounds the memory, and costs about one arc.
const WINDOW: usize = 256;

/// The shares of the available error that plans aim for, in turn. The rest is for what nodes miss,
/// which on a noisy source is much.
const AIMS: [f64; 6] = [0.992, 0.96, 0.85, 0.65, 0.45, 0.3];

/// How often the range of a single arc may be cut before a kink is left in it.
const MAX_CUTS: usize = 5;

/// An anchor that is still to be reached.
#[derive(Clone, Copy)]
struct Goal<const N: usize> {
    anchor: Anchor<N>,
    /// How often a single arc's range was cut to give the one that ends here.
    cuts: usize,
}

/// The state before a range of about a hook's length was cut. If that leaves a kink all the same, the
/// range is better off without the specks.
struct Uncut<const N: usize> {
    ends: [End<N>; 2],
    to: Anchor<N>,
    segments: usize,
    pending: usize,
}

impl<const N: usize> Planner<'_, N> {
    pub(super) fn cover_smoothly(&mut self, [start, end]: &[End<N>; 2]) -> Result<(), Stop> {
        let mut from = Anchor::smooth(*start, self.way_in(start, [start, end]));
        let anchor = Anchor::smooth(*end, self.way_in(start, [end, start]) * -1.0);
        let mut pending = vec![Goal { anchor, cuts: 0 }];
        let mut uncut: Option<Uncut<N>> = None;
        while let Some(Goal {
            anchor: mut to,
            cuts,
        }) = pending.pop()
        {
            uncut.take_if(|uncut| from.end.t >= uncut.to.end.t);
            let rough = self.rough_arcs(&from.end, to.end.t)?;
            let last = &rough[rough.len() - 1];
            if last.ends[1].t < to.end.t {
                pending.push(Goal { anchor: to, cuts });
                to = Anchor::smooth(last.ends[1], self.tangents(last)[1]);
            }
            let Err(StuckAt(trouble)) = self.join([&from, &to], &rough) else {
                from = to;
                continue;
            };
            let mut ends = [from.end, to.end];
            match self.remedy([&from, &to], &rough, trouble) {
                Remedy::Cut(between)
                    if cuts < MAX_CUTS
                        && from.end.t < between.end.t
                        && between.end.t < to.end.t =>
                {
                    if rough.len() == 1
                        && (to.end.position - from.end.position).norm()
                            <= 1.5 * HOOK * self.available
                    {
                        uncut.get_or_insert(Uncut {
                            ends,
                            to,
                            segments: self.certifier.chain.len(),
                            pending: pending.len(),
                        });
                    }
                    let cuts = cuts + usize::from(rough.len() == 1);
                    pending.extend([to, between].map(|anchor| Goal { anchor, cuts }));
                }
                Remedy::Corner([leaving, arriving]) => {
                    from.leaving = leaving;
                    pending.push(Goal {
                        anchor: Anchor { arriving, ..to },
                        cuts,
                    });
                }
                Remedy::Cut(_) | Remedy::Kinks => {
                    if let Some(uncut) = uncut.take() {
                        self.certifier.chain.truncate(uncut.segments);
                        pending.truncate(uncut.pending);
                        ends = uncut.ends;
                        to = uncut.to;
                    }
                    self.cover_with_longest(&ends)?;
                    from = to;
                }
            }
        }
        Ok(())
    }

    /// A window of the longest arcs, unproven, up to `last` at most.
    pub(super) fn rough_arcs(&mut self, from: &End<N>, last: f64) -> Result<Vec<Trial<N>>, Stop> {
        let mut arcs = Vec::new();
        let mut from = *from;
        let mut guess = self.control(&from, last, 0.0).horizon_length();
        while from.t < last && arcs.len() < WINDOW {
            self.check_count(from.t, arcs.len() * 9 / 10 + 1)?;
            let mut control = self.control(&from, last, guess);
            let arc = self
                .longest(&from, &mut control)
                .ok_or(Stop::Stuck(from.t))?;
            from = arc.ends[1];
            guess = control.guess_after(from.t);
            arcs.push(arc);
        }
        Ok(arcs)
    }

    /// Submits G¹ arcs between two anchors, or else nothing.
    pub(super) fn join(
        &mut self,
        anchors: [&Anchor<N>; 2],
        rough: &[Trial<N>],
    ) -> Result<(), StuckAt> {
        let joints = anchors.map(|anchor| &anchor.end);
        if let [arc] = rough
            && self.is_straight(anchors, arc)
            && self.submit(joints, 0.0).is_ok()
        {
            return Ok(());
        }
        self.place_nodes(rough);
        let count = self.certifier.chain.len();
        let mut trouble = StuckAt(0);
        for aim in AIMS {
            let problem = Problem {
                nodes: &self.work.nodes,
                tangents: [anchors[0].leaving, anchors[1].arriving],
                allowed: aim * self.available,
                limits: self.limits,
            };
            accelerated::<4, _>(
                #[inline(always)]
                || self.work.sweep.search(&problem),
            )?;
            match self.submit_plan(joints) {
                Ok(()) => return Ok(()),
                Err(node) => trouble = node,
            }
            self.certifier.chain.truncate(count);
            // A lower aim would cost arcs everywhere, for a fault in one place.
            if self.turn_sharply(rough) {
                break;
            }
        }
        Err(trouble)
    }

    /// Whether a whole run is so straight that arcs with its end tangents would be too flat.
    fn is_straight(&self, anchors: [&Anchor<N>; 2], arc: &Trial<N>) -> bool {
        let chord = self.chord(anchors.map(|anchor| &anchor.end));
        let least = self.limits.least_bulge(chord.length);
        self.run.range == (anchors[0].end.t..anchors[1].end.t)
            && arc.plainest() == 0.0
            && [anchors[0].leaving, anchors[1].arriving]
                .into_iter()
                .all(|tangent| chord.bulge_from(tangent).abs() < least)
    }

    fn place_nodes(&mut self, rough: &[Trial<N>]) {
        self.work.nodes.clear();
        let mut shares = [0.0; PER_ARC - 1];
        let mut samples = [Point::ZERO; PER_ARC - 1];
        accelerated::<N, _>(
            #[inline(always)]
            || {
                let push = |planner: &mut Self, t: f64, piece: usize, position: &Point<N>| {
                    let position = planner.flat(position);
                    planner.work.nodes.push(Node { t, piece }, position);
                };
                let first = &rough[0].ends[0];
                push(self, first.t, first.piece, &first.position);
                for Trial { ends, .. } in rough {
                    let [from, to] = ends;
                    self.sample_evenly(ends, &mut shares, &mut samples);
                    for (share, sample) in shares.iter().zip(&samples) {
                        push(self, from.t + share * (to.t - from.t), from.piece, sample);
                    }
                    push(self, to.t, to.piece, &to.position);
                }
            },
        );
    }

    /// Returns a node in the middle of the first arc that fails.
    fn submit_plan(&mut self, [first, last]: [&End<N>; 2]) -> Result<(), StuckAt> {
        let mut from = *first;
        let mut start = 0;
        for index in 0..self.work.sweep.plan.len() {
            let arc = self.work.sweep.plan[index];
            let Node { t, piece } = self.work.nodes.get(arc.node);
            let mut to = *last;
            if arc.node != self.work.nodes.last() {
                (to.t, to.piece) = (t, piece);
                to.position = self.task.source.plane.lift(arc.position);
            }
            self.submit([&from, &to], arc.bulge)
                .map_err(|_| StuckAt(usize::midpoint(start, arc.node)))?;
            from = to;
            start = arc.node;
        }
        Ok(())
    }
}
