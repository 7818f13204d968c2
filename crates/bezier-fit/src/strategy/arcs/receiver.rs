//! G¹ arcs for a receiver that takes only some. Where the source is too flat or too tight for it, arcs
//! could keep the tangent only by snaking, so that part gets the longest lines and arcs, with kinks.

use bernstein_core::internal::ArcLimits;

use super::Planner;
use super::limits::Limits;
use crate::source::End;
use crate::strategy::Stop;

impl<const N: usize> Planner<'_, N> {
    pub(super) fn cover_for_receiver(&mut self, ends: &[End<N>; 2]) -> Result<(), Stop> {
        if self.task.arc_limits == ArcLimits::NONE {
            return self.cover_smoothly(ends);
        }
        let limits = std::mem::replace(&mut self.limits, Limits::of(self.task));
        let parts = self.parts(ends);
        self.limits = limits;
        let mut from = ends[0];
        for (to, is_taken) in parts? {
            let is_last = to.t == ends[1].t;
            let part = [from, if is_last { ends[1] } else { to }];
            match is_taken {
                true => self.cover_smoothly(&part)?,
                false => self.cover_with_longest(&part)?,
            }
            if !is_last {
                from = self.run.after(self.task.source, &to);
            }
        }
        Ok(())
    }

    /// The end of each part, and whether the receiver takes the arcs that would suit it best.
    fn parts(&mut self, [start, end]: &[End<N>; 2]) -> Result<Vec<(End<N>, bool)>, Stop> {
        let mut parts: Vec<(End<N>, bool)> = Vec::new();
        let mut from = *start;
        let mut count = 0;
        while from.t < end.t {
            self.check_count(from.t, count * 9 / 10)?;
            for arc in self.rough_arcs(&from, end.t)? {
                count += 1;
                from = arc.ends[1];
                let chord = (from.position - arc.ends[0].position).norm();
                let is_taken =
                    arc.plainest() == 0.0 || self.task.arc_limits.admit(chord, arc.bulge);
                parts.pop_if(|last| last.1 == is_taken);
                parts.push((from, is_taken));
            }
        }
        Ok(parts)
    }
}
