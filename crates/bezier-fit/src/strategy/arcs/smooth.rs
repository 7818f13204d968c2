//! G¹ arcs between two *anchors*, which are points of the source with a tangent.
//!
//! The [sweep](super::sweep) nearly always succeeds at once. Where it does not, the source has a turn
//! at the tolerance's own scale, and another anchor goes there.

use bernstein_core::internal::{Coefficient, Point};
use bezier_metrics::internal::accelerated;

use super::chord::Vector2;
use super::longest::Trial;
use super::nodes::{Node, PER_ARC};
use super::sweep::Problem;
use super::{Joint, Planner};
use crate::source::End;
use crate::strategy::Stop;

/// An anchor after this many arcs bounds the memory, and costs about one arc.
const WINDOW: usize = 256;

/// The shares of the available error that plans aim for, in turn. The rest is for what nodes miss.
const AIMS: [f64; 3] = [0.992, 0.96, 0.85];

/// Where two of the longest arcs meet at more than this many radians, the source turns sharply.
const SHARP: f64 = 0.6;

/// Lines for arcs too flat for a machine make kinks of no more than this.
const FLAT: f64 = 2e-4;

/// One of up to this many is not worth another arc.
const NO_KINK: f64 = 5e-6;

/// A biarc that turns a right angle at one end stays within the tolerance of a chord this many
/// tolerances long.
const HOOK: f64 = 2.5;

/// How often the range of a single arc may be cut before a kink is left in it.
const MAX_CUTS: usize = 5;

#[derive(Clone, Copy, Debug)]
struct Anchor<const N: usize> {
    end: End<N>,
    /// A unit vector, forwards.
    tangent: Vector2,
    /// How often a single arc's range was cut to give the one that ends here.
    cuts: usize,
}

impl<const N: usize> Planner<'_, N> {
    pub(super) fn cover_smoothly(&mut self, [start, end]: &[End<N>; 2]) -> Result<(), Stop> {
        let mut from = Anchor {
            end: *start,
            tangent: self.flat(&start.direction).unit(),
            cuts: 0,
        };
        let mut pending = vec![self.anchor(end)];
        while let Some(mut to) = pending.pop() {
            let rough = self.rough_arcs(&from.end, to.end.t)?;
            let reached = &rough[rough.len() - 1].ends[1];
            if reached.t < to.end.t {
                pending.push(to);
                to = self.anchor(reached);
            }
            if let Err(trouble) = self.join([&from, &to], &rough) {
                let cuts = to.cuts + usize::from(rough.len() == 1);
                let between = (cuts <= MAX_CUTS)
                    .then(|| self.anchor_between([&from, &to], &rough, trouble))
                    .flatten();
                if let Some(between) =
                    between.filter(|between| from.end.t < between.end.t && between.end.t < to.end.t)
                {
                    pending.extend([to, between].map(|anchor| Anchor { cuts, ..anchor }));
                    continue;
                }
                self.cover_with_longest(&[from.end, to.end])?;
            }
            from = to;
        }
        Ok(())
    }

    /// At a far end, with the source's own tangent.
    fn anchor(&self, end: &End<N>) -> Anchor<N> {
        Anchor {
            end: *end,
            tangent: self.flat(&end.direction).unit() * -1.0,
            cuts: 0,
        }
    }

    /// A window of the longest arcs, unproven, up to `last` at most.
    fn rough_arcs(&mut self, from: &End<N>, last: f64) -> Result<Vec<Trial<N>>, Stop> {
        let mut arcs = Vec::new();
        let mut from = *from;
        let mut guess = self.reach(&from, last, 0.0).horizon_length();
        while from.t < last && arcs.len() < WINDOW {
            self.check_count(from.t, arcs.len() * 9 / 10 + 1)?;
            let mut reach = self.reach(&from, last, guess);
            let arc = self.longest(&from, &mut reach).ok_or(Stop::Stuck(from.t))?;
            from = arc.ends[1];
            guess = reach.guess_after(from.t);
            arcs.push(arc);
        }
        Ok(arcs)
    }

    /// The angles at which the `rough` arcs miss the anchors' tangents and each other's.
    fn kinks(&self, [from, to]: [&Anchor<N>; 2], rough: &[Trial<N>]) -> Vec<f64> {
        let inner = rough.iter().flat_map(|arc| {
            self.chord([&arc.ends[0].position, &arc.ends[1].position])
                .tangents(arc.bulge)
        });
        let tangents: Vec<_> = [from.tangent]
            .into_iter()
            .chain(inner)
            .chain([to.tangent])
            .collect();
        tangents
            .as_chunks()
            .0
            .iter()
            .map(|[before, after]| before.angle_to(*after).abs())
            .collect()
    }

    /// Submits G¹ arcs between two anchors, or else returns the node at which that failed.
    fn join(&mut self, anchors: [&Anchor<N>; 2], rough: &[Trial<N>]) -> Result<(), usize> {
        let joints = anchors.map(|anchor| Joint::from(&anchor.end));
        if let [arc] = rough
            && self.is_straight(anchors, arc)
            && self.submit(joints, 0.0).is_ok()
        {
            return Ok(());
        }
        self.place_nodes(rough);
        let count = self.certifier.chain.len();
        let mut trouble = 0;
        for aim in AIMS {
            let problem = Problem {
                nodes: &self.work.nodes,
                tangents: anchors.map(|anchor| anchor.tangent),
                reach: aim * self.available,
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
        }
        Err(trouble)
    }

    /// Whether a whole run is so straight that arcs with its end tangents would be too flat.
    fn is_straight(&self, anchors: [&Anchor<N>; 2], arc: &Trial<N>) -> bool {
        let chord = self.chord(anchors.map(|anchor| &anchor.end.position));
        let least = self.limits.least_bulge(chord.length);
        self.run.range == (anchors[0].end.t..anchors[1].end.t)
            && arc.plainest() == 0.0
            && anchors
                .iter()
                .all(|anchor| chord.bulge_from(anchor.tangent).abs() < least)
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
    fn submit_plan(&mut self, [mut from, last]: [Joint<N>; 2]) -> Result<(), usize> {
        let mut start = 0;
        for index in 0..self.work.sweep.plan.len() {
            let arc = self.work.sweep.plan[index];
            let Node { t, piece } = self.work.nodes.get(arc.node);
            let to = match arc.node == self.work.nodes.last() {
                true => last,
                false => Joint {
                    t,
                    piece,
                    position: self.task.source.plane.lift(arc.position),
                },
            };
            self.submit([from, to], arc.bulge)
                .map_err(|_| usize::midpoint(start, arc.node))?;
            from = to;
            start = arc.node;
        }
        Ok(())
    }

    /// Where to cut a range that failed at the node `trouble`. `None` if it is too flat for arcs.
    fn anchor_between(
        &self,
        anchors: [&Anchor<N>; 2],
        rough: &[Trial<N>],
        trouble: usize,
    ) -> Option<Anchor<N>> {
        let kinks = self.kinks(anchors, rough);
        if kinks.iter().all(|&kink| kink <= FLAT) {
            let [arc] = rough else { return None };
            return self.start_of_line(anchors, arc);
        }
        if let Some(joint) = (1..rough.len()).find(|&joint| kinks[joint] > SHARP) {
            return Some(self.tip([&rough[joint - 1], &rough[joint]]));
        }
        let [first, last] = [&rough[0].ends, &rough[rough.len() - 1].ends];
        let hooks = [
            (kinks[0], [&first[0], &first[1]]),
            (kinks[rough.len()], [&last[1], &last[0]]),
        ];
        let hook = hooks.into_iter().find_map(|(kink, ends)| {
            (kink > 0.5 * SHARP)
                .then(|| self.beside(&first[0], ends, HOOK * self.available))
                .flatten()
        });
        let t = hook.unwrap_or_else(|| {
            let margin = PER_ARC / 4;
            self.work
                .nodes
                .get(trouble.clamp(margin, self.work.nodes.last() - margin))
                .t
        });
        Some(self.anchor(&self.end_at(&first[0], t)))
    }

    /// A point of a flat arc's chord, so near to an anchor which the chord misses in direction that arcs
    /// of a fit radius can make up for it.
    fn start_of_line(&self, anchors: [&Anchor<N>; 2], arc: &Trial<N>) -> Option<Anchor<N>> {
        let [from, to] = &arc.ends;
        let chord = self.chord([&from.position, &to.position]);
        let misses = anchors.map(|anchor| anchor.tangent.angle_to(chord.direction).abs());
        let side = (0..2).find(|&side| misses[side] > NO_KINK && arc.plainest() == 0.0)?;
        let length = (0.1 * misses[side] * self.limits.largest_radius()).min(0.25 * chord.length);
        let mut end = self.end_at(
            from,
            self.beside(from, [&arc.ends[side], &arc.ends[1 - side]], length)?,
        );
        let share = chord.see(self.flat(&end.position).0).x / chord.length;
        end.position = from.position + (to.position - from.position) * share;
        Some(Anchor {
            end,
            tangent: chord.direction,
            cuts: 0,
        })
    }

    /// The parameter, on the way from one end to another, at a distance of `length` from the first.
    /// `None` if they are too near for that. `earlier` comes before both.
    fn beside(&self, earlier: &End<N>, [near, far]: [&End<N>; 2], length: f64) -> Option<f64> {
        let is_beyond = |position: Point<N>| (position - near.position).norm() > length;
        let [mut inside, mut outside] = [near.t, far.t];
        for _ in 0..64 {
            let t = inside.midpoint(outside);
            *(if is_beyond(self.end_at(earlier, t).position) {
                &mut outside
            } else {
                &mut inside
            }) = t;
        }
        ((far.position - near.position).norm() > 1.5 * length).then_some(outside)
    }

    /// The outermost point of a sharp turn between two arcs, with a tangent halfway through the turn.
    fn tip(&self, arcs: [&Trial<N>; 2]) -> Anchor<N> {
        let tangents = arcs.map(|arc| {
            self.chord([&arc.ends[0].position, &arc.ends[1].position])
                .tangents(arc.bulge)
        });
        let [arriving, leaving] = [tangents[0][1], tangents[1][0]];
        let outwards = (arriving - leaving).unit();
        let [from, joint] = &arcs[0].ends;
        let height = |t: f64| self.flat(&self.end_at(from, t).position).dot(outwards);
        let [mut low, mut high] = [
            from.t.midpoint(joint.t),
            joint.t.midpoint(arcs[1].ends[1].t),
        ];
        for _ in 0..80 {
            let [left, right] = [low + 0.4 * (high - low), high - 0.4 * (high - low)];
            if height(left) < height(right) {
                low = left;
            } else {
                high = right;
            }
        }
        let own = self.anchor(&self.end_at(from, high));
        let side = (arriving + leaving + own.tangent * 0.1).dot(outwards.left());
        Anchor {
            tangent: outwards.left() * side.signum(),
            ..own
        }
    }
}
