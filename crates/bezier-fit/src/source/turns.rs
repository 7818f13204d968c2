//! Where the tangent or a derivative jumps, or there is no tangent. With a limit on it, segments have to end there.

use bernstein_core::Continuity;
use bernstein_core::internal::{Coefficient, Point, Ratio};
use bezier_metrics::internal::Piece;

use super::{End, Run, Source, Stretch, turn_of};
use crate::Form;
use crate::task::Task;

/// The source stands still below a speed, by a span's unit parameter, of this share of the span's size
/// plus the second share of the curve's radius. A turn there has a radius of 10⁻¹⁰ of the span or less,
/// and `f64` can give no directions to segments that would follow it.
const OF_SPAN: f64 = 1e-5;
const OF_RADIUS: f64 = 1e-9;

/// Samples of the speed for each control point, among which a cusp shows as a least one.
const SAMPLES: usize = 8;

/// The angle between two vectors; 180° if one has no direction.
pub(crate) fn degrees_between<const N: usize>(vectors: [Point<N>; 2]) -> f64 {
    let [a, b] = vectors.map(Point::unit);
    match a.norm().min(b.norm()) > 0.5 {
        true => 2.0 * (a - b).norm().atan2((a + b).norm()).to_degrees(),
        false => 180.0,
    }
}

impl<const N: usize> Source<N> {
    /// The speed, by a piece's unit parameter, up to which it has no tangent. It is 0 until
    /// [`find_standstills`](Self::find_standstills).
    pub(crate) fn standstill(&self, piece: &Piece) -> f64 {
        let index = self.list().partition_point(|own| own.end < piece.end);
        self.standstills.get(index).copied().unwrap_or(0.0)
    }

    /// Settles each piece's [`standstill`](Self::standstill), and cuts it at its cusps if `cuts`.
    pub(crate) fn find_standstills(&mut self, cuts: bool) {
        let mut cusps = Vec::new();
        let mut standstills = Vec::new();
        for (index, piece) in self.list().iter().enumerate() {
            let [first, _] = self.end_points(index);
            let offsets = self.polygon(index).map(|point| (point - first).norm());
            let radius = Some(self.frame.radius()).filter(|&radius| radius > 0.0);
            let speed = OF_SPAN * offsets.fold(0.0, f64::max) + OF_RADIUS * radius.unwrap_or(1.0);
            let own = match cuts {
                true => self.cusps(piece, speed),
                false => Vec::new(),
            };
            let mut start = piece.start;
            for &end in own.iter().chain([&piece.end]) {
                standstills.push(speed * ((end - start) / (piece.end - piece.start)));
                start = end;
            }
            cusps.extend(own);
        }
        self.standstills = standstills;
        self.pieces.cut(&cusps);
    }

    /// The slowest place in each standstill that lies apart from the piece's ends. They ascend.
    fn cusps(&self, piece: &Piece, standstill: f64) -> Vec<f64> {
        let speed = |share: f64| self.pieces.jet(piece, Ratio::unit(share)).slope.norm();
        let count = SAMPLES * self.pieces.points(piece).len();
        let share = |step: usize| step.min(count) as f64 / count as f64;
        let speeds: Vec<f64> = (0..=count).map(|step| speed(share(step))).collect();
        let mut cusps = Vec::new();
        let mut last = 0.0_f64;
        for (step, &own) in speeds.iter().enumerate() {
            let [before, after] = [step.saturating_sub(1), count.min(step + 1)];
            // At a cusp the speed falls to 0 like a line, or faster.
            if own > speeds[before].min(speeds[after])
                || 1.5 * own > speeds[before].max(speeds[after])
            {
                continue;
            }
            let [mut low, mut high] = [share(before), share(after)];
            for _ in 0..80 {
                let [left, right] = [low + 0.4 * (high - low), high - 0.4 * (high - low)];
                match speed(left) < speed(right) {
                    true => high = right,
                    false => low = left,
                }
            }
            let t = Ratio::unit(low).of_range(&(piece.start..piece.end));
            let is_apart = |other: f64| speed(low.midpoint(other)) > standstill;
            let is_new = *cusps.last().unwrap_or(&piece.start) < t && t < piece.end;
            if is_new && speed(low) <= standstill && is_apart(last) && is_apart(1.0) {
                cusps.push(t);
                last = low;
            }
        }
        cusps
    }

    /// Whether a piece starts at a standstill, or with a turn of more than so many degrees.
    fn turns_at(&self, index: usize, degrees: f64) -> bool {
        let piece = &self.list()[index];
        self.pieces.jet(piece, Ratio::unit(0.0)).slope.norm() <= self.standstill(piece)
            || self.turn_between(index - 1, index) > turn_of(degrees)
    }

    /// By how much the velocity and the acceleration jump where a piece starts, in the curve's units.
    fn jumps_at(&self, index: usize) -> [f64; 2] {
        let t = self.list()[index].start;
        let [before, after] = [(index - 1, false), (index, true)].map(|(piece, forward)| {
            let end = End::at(self, piece, t, forward);
            let mut series = [Point::ZERO; 3];
            end.taylor_series(self, &mut series);
            let rate = 1.0 / end.unit_width();
            [series[1] * rate, series[2] * (2.0 * rate * rate)]
        });
        [0, 1].map(|order| (after[order] - before[order]).norm() / self.frame.scale())
    }
}

/// The same stretches, with each run cut where no segment could cross within the task's limits.
pub(crate) fn cut_for_limits<'a, const N: usize>(
    task: &Task<'a, N>,
    stretches: Vec<Stretch<'a, N>>,
) -> Vec<Stretch<'a, N>> {
    if task.limits.is_none() {
        return stretches;
    }
    let source = task.source;
    // A spline keeps the continuity that is asked for also where the source has only one derivative.
    let is_spline = task.options.form == Form::Spline || task.conditions.need_spline(task.options);
    let orders = match task.conditions.joint {
        Continuity::C(2..) if is_spline => 1,
        _ => 2,
    };
    let jumps = |index: usize| {
        let mut limits = task.limits.derivatives();
        limits.any(|(order, limit)| order <= orders && source.jumps_at(index)[order - 1] > limit)
    };
    let mut parts = Vec::with_capacity(stretches.len());
    for stretch in stretches {
        let Stretch::Fitted(run) = stretch else {
            parts.push(stretch);
            continue;
        };
        let mut start = run.pieces.start;
        // Degenerate pieces have no direction, and join the part before them.
        let first_solid = run
            .pieces
            .clone()
            .find(|&index| !source.is_degenerate(index));
        let turns = |index: usize| {
            task.limits.has_angle()
                && first_solid.is_some_and(|first| first < index)
                && !source.is_degenerate(index)
                && source.turns_at(index, task.limits.angle)
        };
        let cuts = run
            .pieces
            .clone()
            .skip(1)
            .filter(|&index| turns(index) || jumps(index));
        for end in cuts.chain([run.pieces.end]) {
            let conditions = run
                .conditions
                .of_part(start == run.pieces.start, end == run.pieces.end);
            parts.push(Stretch::Fitted(Run {
                conditions,
                ..run.part(start..end, source.range_of(&(start..end)))
            }));
            start = end;
        }
    }
    parts
}
