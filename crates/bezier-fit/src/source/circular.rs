//! The parts of a run that are lines or circular arcs already.

use std::f64::consts::PI;
use std::ops::Range;

use bernstein_core::internal::Ratio;

use super::{End, Run, Source, Vector, bisect};
use crate::guards::PARALLEL;

/// The misfit of an arc that is exact, and of one whose numbers have as few as five digits. A misfit is
/// an angle in radians, or a fifth of a relative change in curvature.
const EXACT: f64 = 2e-6;
const ROUNDED: f64 = 1e-4;

/// In radians: sweeps that differ by less differ by rounding alone.
const SAME_SWEEP: f64 = 1e-12;

/// Pieces that make one line or one arc.
#[derive(Clone, Debug)]
pub(crate) struct Circular {
    pub(crate) pieces: Range<usize>,
    /// In radians, counterclockwise in the source's plane; 0 for a line.
    pub(crate) sweep: f64,
    pub(crate) length: f64,
    misfit: f64,
}

impl<const N: usize> Source<N> {
    /// The lines and arcs among a run's pieces, in order and each as long as it can be.
    pub(crate) fn circular_parts(&self, run: &Run<'_, N>) -> Vec<Circular> {
        let mut parts: Vec<Circular> = Vec::new();
        let mut previous = None;
        for index in run.pieces.clone() {
            let last = parts.last_mut().filter(|part| part.pieces.end == index);
            if self.is_degenerate(index) {
                match last {
                    Some(part) => part.pieces.end += 1,
                    None => parts.push(Circular {
                        pieces: index..index + 1,
                        sweep: 0.0,
                        length: 0.0,
                        misfit: 0.0,
                    }),
                }
                continue;
            }
            let Some(next) = self.circular_piece(index) else {
                continue;
            };
            let earlier = previous.replace(index);
            let misfit = match (&last, earlier) {
                (Some(part), Some(earlier)) if part.length > 0.0 => self
                    .turn_between(earlier, index)
                    .max(part.misfit_with(&next)),
                _ => 0.0,
            };
            match last {
                Some(part) if misfit <= if next.sweep == 0.0 { EXACT } else { ROUNDED } => {
                    part.pieces.end += 1;
                    part.sweep += next.sweep;
                    part.length += next.length;
                    part.misfit = part.misfit.max(misfit).max(next.misfit);
                }
                _ => parts.push(next),
            }
        }
        parts
    }

    /// One piece, if it is a line or an arc.
    fn circular_piece(&self, index: usize) -> Option<Circular> {
        let piece = &self.list()[index];
        let [start, end] = self.end_points(index);
        let chord = end - start;
        let square = chord.dot(&chord);
        let part = |sweep: f64, length: f64, misfit: f64| Circular {
            misfit,
            pieces: index..index + 1,
            sweep,
            length,
        };
        if let Some(length) = self.straight_length(index) {
            return Some(part(0.0, length, 0.0));
        }
        // No polynomial is a circle.
        if !piece.rational {
            return None;
        }
        let chord = self.plane.project(&chord);
        let inwards = |t, forward| {
            self.plane
                .project(&End::at(self, index, t, forward).direction)
        };
        let leaving = inwards(piece.start, true);
        let arriving = inwards(piece.end, false) * -1.0;
        let half = leaving.angle_to(chord);
        let curvature = 2.0 * leaving.cross(chord) / square;
        // The distance from the circle that leaves the start as the piece does, over its sagitta.
        let misfit_at = |share: f64| {
            let offset = self
                .plane
                .project(&(self.pieces.position(piece, Ratio::unit(share)) - start));
            let height = leaving.cross(offset);
            ((0.5 * curvature * offset.square() - height).abs() - self.coincident)
                / (curvature * square / 8.0).abs()
        };
        let misfit = [0.1, 0.3, 0.5, 0.7, 0.9]
            .map(misfit_at)
            .into_iter()
            .fold((chord.angle_to(arriving) - half).abs(), f64::max);
        (curvature.is_normal() && misfit <= ROUNDED)
            .then(|| part(2.0 * half, 2.0 * half / curvature, misfit))
    }

    /// The end of the first `sweep` radians of an arc, which has more than that.
    pub(crate) fn end_of_sweep(&self, arc: &Circular, sweep: f64) -> End<N> {
        let mut rest = sweep.abs();
        let mut index = arc.pieces.start;
        loop {
            let own = self
                .circular_piece(index)
                .map_or(0.0, |piece| piece.sweep.abs());
            if index + 1 == arc.pieces.end || rest < own - SAME_SWEEP {
                break;
            }
            if rest <= own + SAME_SWEEP {
                return End::at(self, index, self.list()[index].end, false);
            }
            rest -= own;
            index += 1;
        }
        let piece = &self.list()[index];
        let start = End::at(self, index, piece.start, true);
        let leaving: Vector<f64, 2> = self.plane.project(&start.direction);
        let t = bisect([piece.start, piece.end], |t| {
            let at = Ratio::of(t, piece.start, piece.end);
            let offset = self.pieces.position(piece, at) - start.position;
            // A chord turns half as fast as the tangent.
            2.0 * leaving.angle_to(self.plane.project(&offset)).abs() >= rest
        });
        End::at(self, index, t, false)
    }
}

impl Circular {
    /// If not, it is an arc only as nearly as rounded numbers would make it.
    pub(crate) fn is_exact(&self) -> bool {
        self.misfit <= EXACT
    }

    /// How many half circles hold it, but for the doubt in its sweep.
    pub(crate) fn half_circles(&self) -> f64 {
        let doubt = PARALLEL + 4.0 * self.misfit * self.pieces.len() as f64;
        ((self.sweep.abs() - doubt.min(1e-2)) / PI).ceil().max(1.0)
    }

    fn misfit_with(&self, other: &Self) -> f64 {
        let [own, others] = [self.sweep / self.length, other.sweep / other.length];
        if own == others {
            0.0
        } else {
            0.2 * ((own - others) / own).abs()
        }
    }
}
