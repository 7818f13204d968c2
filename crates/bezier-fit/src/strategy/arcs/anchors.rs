//! *Anchors* are points of the source at which G¹ arcs must have a given tangent. A range on which the
//! sweep fails has a turn at the tolerance's own scale, and gets another anchor there.

use super::Planner;
use super::chord::Vector2;
use super::longest::Trial;
use super::nodes::PER_ARC;
use crate::source::{End, bisect};

/// Where two of the longest arcs meet at more than this many radians, the source turns sharply.
const SHARP: f64 = 0.6;

/// Lines for arcs too flat for a machine make kinks of no more than this.
const FLAT: f64 = 2e-4;

/// One of up to this many is not worth another arc.
const NO_KINK: f64 = 5e-6;

/// A *hook* is a biarc that turns a right angle at one end. It stays within the tolerance of a chord
/// this many tolerances long.
pub(super) const HOOK: f64 = 2.5;

/// A sharp turn within this share of the tolerance from an end is noise, as from a stray control point.
const SPECK: f64 = 0.25;
const SPECK_STEPS: i32 = 40;

#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor<const N: usize> {
    pub(super) end: End<N>,
    /// Unit vectors, forwards. They differ at a corner.
    pub(super) arriving: Vector2,
    pub(super) leaving: Vector2,
}

impl<const N: usize> Anchor<N> {
    pub(super) fn smooth(end: End<N>, tangent: Vector2) -> Self {
        Self {
            end,
            arriving: tangent,
            leaving: tangent,
        }
    }
}

/// What to try next for a range.
pub(super) enum Remedy<const N: usize> {
    Cut(Anchor<N>),
    /// Leave the first anchor and reach the second in these directions, with a corner at one of them.
    Corner([Vector2; 2]),
    /// Give up, and take the longest arcs.
    Kinks,
}

impl<const N: usize> Planner<'_, N> {
    /// The unit direction in which arcs leave the `near` end of a range that begins at `start`. It is the
    /// source's, from beyond any speck unless tangents were asked for by name.
    pub(super) fn way_in(&self, start: &End<N>, [near, far]: [&End<N>; 2]) -> Vector2 {
        let own = self.flat(&near.direction).unit();
        let is_end_of_run = [self.run.range.start, self.run.range.end].contains(&near.t);
        if !is_end_of_run || self.task.options.asks_for_tangents() || !self.task.limits.is_none() {
            return own;
        }
        // Steps shrink until one stays within the speck.
        let mut steps = (1..=SPECK_STEPS).map(|step| {
            let end = self.end_at(start, near.t + (far.t - near.t) * 0.5_f64.powi(step));
            ((end.position - near.position).norm(), end)
        });
        let inside = steps.find(|(distance, _)| *distance <= SPECK * self.available);
        let inwards = (near.t - far.t).signum();
        let beyond = inside.map(|(_, end)| self.flat(&end.direction).unit() * inwards);
        beyond
            .filter(|beyond| own.angle_to(*beyond).abs() > SHARP)
            .unwrap_or(own)
    }

    /// The unit directions in which an arc starts and ends.
    pub(super) fn tangents(&self, arc: &Trial<N>) -> [Vector2; 2] {
        self.chord(arc.ends.each_ref()).tangents(arc.bulge)
    }

    /// Whether the `rough` arcs have a sharp turn between them.
    pub(super) fn turn_sharply(&self, rough: &[Trial<N>]) -> bool {
        rough.array_windows().any(|[before, after]| {
            self.tangents(before)[1]
                .angle_to(self.tangents(after)[0])
                .abs()
                > SHARP
        })
    }

    /// For a range whose sweep failed at the node `trouble`. New anchors take their tangents from the
    /// `rough` arcs or the nodes, since the source's own may be noise.
    pub(super) fn remedy(
        &self,
        anchors: [&Anchor<N>; 2],
        rough: &[Trial<N>],
        trouble: usize,
    ) -> Remedy<N> {
        let inner = rough.iter().flat_map(|arc| self.tangents(arc));
        let tangents: Vec<_> = [anchors[0].leaving]
            .into_iter()
            .chain(inner)
            .chain([anchors[1].arriving])
            .collect();
        // For each joint of the rough arcs, their ends included: the tangents on its two sides.
        let joints = tangents.as_chunks::<2>().0;
        let kink = |joint: usize| joints[joint][0].angle_to(joints[joint][1]).abs();
        let last = rough.len();
        if (0..=last).all(|joint| kink(joint) <= FLAT) {
            return self
                .start_of_line(anchors, rough)
                .map_or(Remedy::Kinks, Remedy::Cut);
        }
        // Rounding to decimals may leave no room for a hook.
        let is_coarse = HOOK * self.available < 4.0 * self.limits.least_chord;
        if let Some(joint) = (1..last).find(|&joint| kink(joint) > SHARP) {
            let [arriving, leaving] = joints[joint];
            return Remedy::Cut(match is_coarse {
                true => Anchor {
                    end: rough[joint].ends[0],
                    arriving,
                    leaving,
                },
                false => self.tip([&rough[joint - 1], &rough[joint]], joints[joint]),
            });
        }
        let start = &rough[0].ends[0];
        let needs_hook = [0, last].map(|joint| kink(joint) > 0.5 * SHARP);
        for side in (0..2).filter(|&side| needs_hook[side]) {
            let arc = &rough[side * (last - 1)];
            let tangent = self.tangents(arc)[side];
            if is_coarse {
                let mut tangents = [anchors[0].leaving, anchors[1].arriving];
                tangents[side] = tangent;
                return Remedy::Corner(tangents);
            }
            if let Some(t) = self.beside(
                start,
                [&arc.ends[side], &arc.ends[1 - side]],
                HOOK * self.available,
            ) {
                return Remedy::Cut(Anchor::smooth(self.end_at(start, t), tangent));
            }
        }
        let nodes = &self.work.nodes;
        let margin = match is_coarse {
            true if last == 1 => return Remedy::Kinks,
            true => PER_ARC,
            false => PER_ARC / 4,
        };
        let node = trouble.clamp(margin, nodes.last() - margin);
        let tangent = (nodes.position(node + 1) - nodes.position(node - 1)).unit();
        Remedy::Cut(Anchor::smooth(
            self.end_at(start, nodes.get(node).t),
            tangent,
        ))
    }

    /// A point of a flat arc's chord, so near to an anchor which the chord misses in direction that arcs
    /// of a fit radius can make up for it.
    fn start_of_line(&self, anchors: [&Anchor<N>; 2], rough: &[Trial<N>]) -> Option<Anchor<N>> {
        let [arc] = rough else { return None };
        let [from, to] = &arc.ends;
        let chord = self.chord([from, to]);
        let misses = [anchors[0].leaving, anchors[1].arriving]
            .map(|tangent| tangent.angle_to(chord.direction).abs());
        let side = (0..2).find(|&side| misses[side] > NO_KINK && arc.plainest() == 0.0)?;
        let length = (0.1 * misses[side] * self.limits.largest_radius()).min(0.25 * chord.length);
        let mut end = self.end_at(
            from,
            self.beside(from, [&arc.ends[side], &arc.ends[1 - side]], length)?,
        );
        let share = chord.see(self.flat(&end.position).0).x / chord.length;
        end.position = from.position + (to.position - from.position) * share;
        Some(Anchor::smooth(end, chord.direction))
    }

    /// The parameter, on the way from one end to another, at a distance of `length` from the first.
    /// `None` if they are too near for that. `earlier` comes before both.
    fn beside(&self, earlier: &End<N>, [near, far]: [&End<N>; 2], length: f64) -> Option<f64> {
        let is_beyond = |t| (self.end_at(earlier, t).position - near.position).norm() > length;
        ((far.position - near.position).norm() > 1.5 * length)
            .then(|| bisect([near.t, far.t], is_beyond))
    }

    /// The outermost point of a sharp turn between two arcs, with a tangent halfway through the turn.
    fn tip(&self, arcs: [&Trial<N>; 2], [arriving, leaving]: [Vector2; 2]) -> Anchor<N> {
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
        let end = self.end_at(from, high);
        let side = (arriving + leaving - self.flat(&end.direction) * 0.1).dot(outwards.left());
        Anchor::smooth(end, outwards.left() * side.signum())
    }
}
