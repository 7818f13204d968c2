//! G¹ arcs within a limit on the angle.
//!
//! The [sweep](super::sweep) knows only distances. Biarcs that keep the source's tangents can steer by the
//! angle, so they come first. Then the sweep gets ever smaller distances, for as long as it may save arcs.

use bernstein_core::internal::{ArcPolygon, Coefficient, Point};

use super::Planner;
use super::anchors::Anchor;
use super::chord::Chord;
use super::longest::Trial;
use crate::certifier::{Chain, Matching};
use crate::source::{End, Run, Vector, find_piece};
use crate::strategy::greedy::{self, Step, Stepper};
use crate::strategy::steering::{Estimate, Pairing, Shape};
use crate::strategy::step_control::StepControl;
use crate::strategy::{Excess, Stop};

/// Each sweep gets this share of the distance of the one before, which itself comes down to 0.3.
const NARROWING: f64 = 0.22;
const MOST_SWEEPS: usize = 3;

/// An arc that has used this share of the limit is as long as the angle allows.
const BINDING: f64 = 0.8;

impl<const N: usize> Planner<'_, N> {
    pub(super) fn cover_within_angle(&mut self, [start, end]: &[End<N>; 2]) -> Result<(), Stop> {
        let source = self.task.source;
        let mut from = *start;
        loop {
            let rough = self.rough_arcs(&from, end.t)?;
            let to = rough[rough.len() - 1].ends[1];
            self.cover_window([from, to], rough)?;
            self.check_count(to.t, 0)?;
            if to.t == end.t {
                return Ok(());
            }
            from = self.run.after(source, &to);
        }
    }

    fn cover_window(
        &mut self,
        [from, to]: [End<N>; 2],
        mut rough: Vec<Trial<N>>,
    ) -> Result<(), Stop> {
        let first = self.certifier.chain.len();
        let part = self.run.part(from.piece..to.piece + 1, from.t..to.t);
        let (source, limit) = (self.task.source, self.max_segments);
        let mut biarcs = Biarcs {
            planner: self,
            part: &part,
        };
        // The sweep may yet stay within the limit.
        let mut outcome = greedy::cover(
            &mut biarcs,
            source,
            &part,
            limit.saturating_add(rough.len()),
        );
        let count = outcome.map_or(usize::MAX, |()| self.certifier.chain.len() - first);
        let tail = self.certifier.chain.set_aside(first);
        let anchors = [(from, 1.0), (to, -1.0)]
            .map(|(end, sign)| Anchor::smooth(end, self.flat(&end.direction).unit() * sign));
        let available = self.available;
        // The sweep starts from about the least distance that the angle has asked for.
        let estimates = rough
            .iter()
            .map(|arc| self.estimate(arc.ends.each_ref(), arc.bulge));
        let bound = estimates.filter(|estimate| estimate.excess >= BINDING);
        self.available = bound.fold(available, |least, estimate| {
            least.min(2.0 * estimate.distance)
        });
        let mut is_joined = false;
        for _ in 0..MOST_SWEEPS {
            if self.available < available {
                // A range that needs more arcs than there are stops the search early.
                let limit = std::mem::replace(
                    &mut self.max_segments,
                    first.saturating_add(count).min(limit),
                );
                rough = self.rough_arcs(&from, to.t).unwrap_or_default();
                self.max_segments = limit;
            }
            if rough.len() >= count || rough.last().is_none_or(|last| last.ends[1].t < to.t) {
                break;
            }
            is_joined = self.join(anchors.each_ref(), &rough).is_ok();
            if is_joined {
                break;
            }
            self.available *= NARROWING;
        }
        self.available = available;
        match is_joined && self.certifier.chain.len() - first < count {
            true => outcome = Ok(()),
            false => self.certifier.chain.put_back(tail),
        }
        outcome
    }

    /// For the arc that [`submit`](Self::submit) would make of this one.
    pub(super) fn estimate(&self, [from, to]: [&End<N>; 2], bulge: f64) -> Estimate {
        let line = [from.position, to.position];
        let bulge = self.admitted((line[1] - line[0]).norm(), bulge);
        let normal = self.task.source.plane.normal;
        let arc = ArcPolygon::new(line.map(|end| Vector::of(&end).0), bulge, normal);
        let mut points = [Point::ZERO; 4];
        let shape = match arc.filter(|_| bulge != 0.0) {
            None => Shape::Polynomial(&line),
            Some(arc) => {
                let controls = arc.points().iter().zip(arc.weights());
                for (point, (&own, &weight)) in points.iter_mut().zip(controls) {
                    *point = Vector(own).to_point().with_weight(1.0) * weight;
                }
                Shape::Rational(&points[..arc.points().len()])
            }
        };
        let pairing = Pairing {
            task: self.task,
            range: from.t..to.t,
            near_piece: from.piece,
            shape,
            matching: Some(Matching::EVEN),
        };
        pairing.estimate()
    }
}

/// Two arcs with the source's tangents at their outer ends.
struct Biarc<const N: usize> {
    ends: [End<N>; 3],
    bulges: [f64; 2],
    /// As a share of what is available.
    error: f64,
}

/// The greedy search over a part of the run.
struct Biarcs<'p, 'a, const N: usize> {
    planner: &'p mut Planner<'a, N>,
    part: &'p Run<'a, N>,
}

impl<const N: usize> Biarcs<'_, '_, N> {
    /// The joints of all biarcs lie on one arc over the chord. This one has the middle of that.
    fn trial(&self, from: &End<N>, t: f64) -> Option<Biarc<N>> {
        let planner = &*self.planner;
        let source = planner.task.source;
        let to = planner.end_at(from, t);
        let leaving = planner.flat(&from.direction).unit();
        let arriving = planner.flat(&to.direction).unit() * -1.0;
        let [start, end] = [from, &to].map(|end| planner.flat(&end.position));
        let chord = Chord::new(start, end);
        let sweep = leaving.angle_to(chord.direction) + chord.direction.angle_to(arriving);
        let joint = (start + end) * 0.5 - (end - start).left() * (0.5 * (0.25 * sweep).tan());
        let position = source.plane.lift(joint);
        let mut middle = to;
        middle.t = source.project(&[*from, to], &position, 0.5, 1e-6 * chord.length);
        middle.piece = find_piece(source.list(), from.piece, middle.t);
        middle.position = position;
        let bulges = [
            Chord::new(start, joint).bulge_from(leaving),
            -Chord::new(joint, end).bulge_from(arriving),
        ];
        let ends = [*from, middle, to];
        if !(from.t < middle.t && middle.t < t && bulges.iter().all(|bulge| bulge.abs() <= 1.0)) {
            return None;
        }
        let error_of = |side: usize| {
            let estimate = planner.estimate([&ends[side], &ends[side + 1]], bulges[side]);
            estimate.excess.max(estimate.distance / planner.available)
        };
        Some(Biarc {
            error: error_of(0).max(error_of(1)),
            ends,
            bulges,
        })
    }

    fn passing(&self, from: &End<N>, t: f64) -> Result<Biarc<N>, Excess> {
        let biarc = self.trial(from, t).ok_or(Excess(8.0))?;
        StepControl::check(biarc.error).map(|()| biarc)
    }

    /// Submits both arcs, or neither.
    fn submit(&mut self, Biarc { ends, bulges, .. }: &Biarc<N>) -> Result<(), Excess> {
        let count = self.chain().len();
        let mut halves = ends.array_windows().zip(bulges);
        let outcome =
            halves.try_for_each(|([from, to], &bulge)| self.planner.submit([from, to], bulge));
        outcome.map_err(|rejection| {
            self.chain().truncate(count);
            Excess(rejection.distance / self.planner.available)
        })
    }
}

impl<const N: usize> Stepper<N> for Biarcs<'_, '_, N> {
    fn chain(&mut self) -> &mut Chain {
        &mut self.planner.certifier.chain
    }

    fn step(&mut self, from: &End<N>, guess: f64) -> Option<Step<N>> {
        let last = self.part.range.end;
        let mut control = self.planner.control(from, last, guess);
        let mut best = None;
        while let Some(t) = control.next() {
            match self.passing(from, t) {
                Ok(biarc) => control.record(t, best.insert(biarc).error, true),
                Err(Excess(error)) => control.record(t, error, false),
            }
        }
        let best = best?;
        let end = best.ends[2];
        let Err(error) = self.submit(&best) else {
            let guess = control.guess_after(end.t);
            return Some(Step::To { end, guess });
        };
        let shorter = self.planner.control(from, last, 0.0).short_of(end.t, error);
        greedy::longest_proven(self, from, shorter)
    }

    fn submit_to(&mut self, from: &End<N>, t: f64) -> Result<(End<N>, f64), Excess> {
        let biarc = self.passing(from, t)?;
        self.submit(&biarc).map(|()| (biarc.ends[2], biarc.error))
    }

    fn submit_two(&mut self, from: &End<N>, t: f64, _: usize) -> Result<(), Excess> {
        let first = self.passing(from, t)?;
        let joint = self.part.after(self.planner.task.source, &first.ends[2]);
        let second = self.passing(&joint, self.part.range.end)?;
        self.submit(&first)?;
        self.submit(&second)
    }
}
