//! The parts of a run that are lines or circular arcs already.

use std::ops::Range;

use bernstein_core::internal::{Point, Ratio};

use super::{End, Run, Source, Vector};

/// Directions that differ by less than this many radians are one. Files have as few as six digits.
const SAME_DIRECTION: f64 = 2e-6;

/// Curvatures that differ by less than this share are one.
const SAME_CURVATURE: f64 = 1e-5;

/// Pieces that make one line or one arc.
#[derive(Clone, Debug)]
pub(crate) struct Circular {
    pub(crate) pieces: Range<usize>,
    /// In radians, counterclockwise in the source's plane; 0 for a line.
    pub(crate) sweep: f64,
    pub(crate) length: f64,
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
                    }),
                }
                continue;
            }
            let Some(next) = self.circular_piece(index) else {
                continue;
            };
            let is_smooth = previous.replace(index).is_none_or(|earlier| {
                last.is_some() && self.turn_between(earlier, index) <= SAME_DIRECTION
            });
            match last {
                Some(part) if part.length == 0.0 || is_smooth && part.has_curvature_of(&next) => {
                    part.pieces.end += 1;
                    part.sweep += next.sweep;
                    part.length += next.length;
                }
                _ => parts.push(next),
            }
        }
        parts
    }

    /// One piece, if it is a line or an arc.
    pub(crate) fn circular_piece(&self, index: usize) -> Option<Circular> {
        let piece = &self.list()[index];
        let [start, end] = self.end_points(index);
        let chord = end - start;
        let square = chord.dot(&chord);
        let part = |sweep: f64, length: f64| Circular {
            pieces: index..index + 1,
            sweep,
            length,
        };
        let is_on_chord = |point: Point<N>| {
            let offset = point - start;
            let rest = offset - chord * (offset.dot(&chord) / square).clamp(0.0, 1.0);
            rest.norm() <= 1e-9 * square.sqrt() + self.coincident
        };
        if self.polygon(index).all(is_on_chord) {
            return Some(part(0.0, square.sqrt()));
        }
        // No polynomial is a circle.
        if !piece.rational {
            return None;
        }
        let chord = self.plane.project(&chord);
        let leaving = self
            .plane
            .project(&End::at(self, index, piece.start, true).direction);
        let arriving = self
            .plane
            .project(&End::at(self, index, piece.end, false).direction)
            * -1.0;
        let half = leaving.angle_to(chord);
        let curvature = 2.0 * leaving.cross(chord) / square;
        // The distance from the circle that leaves the start as the piece does.
        let is_on_circle = |share: f64| {
            let offset = self
                .plane
                .project(&(self.pieces.position(piece, Ratio::unit(share)) - start));
            let height = leaving.cross(offset);
            (0.5 * curvature * offset.square() - height).abs()
                <= 0.25 * SAME_CURVATURE * (curvature * square).abs() / 8.0 + self.coincident
        };
        let is_arc = half != 0.0
            && (chord.angle_to(arriving) - half).abs() <= SAME_DIRECTION
            && [0.1, 0.3, 0.5, 0.7, 0.9].into_iter().all(is_on_circle);
        is_arc.then(|| part(2.0 * half, 2.0 * half / curvature))
    }

    /// The end of the first `sweep` radians of an arc, which has more than that.
    pub(crate) fn end_of_sweep(&self, arc: &Circular, sweep: f64) -> End<N> {
        let mut rest = sweep.abs();
        let mut index = arc.pieces.start;
        loop {
            let own = self
                .circular_piece(index)
                .map_or(0.0, |piece| piece.sweep.abs());
            if index + 1 == arc.pieces.end || rest < own - 1e-12 {
                break;
            }
            if rest <= own + 1e-12 {
                return End::at(self, index, self.list()[index].end, false);
            }
            rest -= own;
            index += 1;
        }
        let piece = &self.list()[index];
        let start = End::at(self, index, piece.start, true);
        let leaving: Vector<f64, 2> = self.plane.project(&start.direction);
        let [mut low, mut high] = [piece.start, piece.end];
        for _ in 0..64 {
            let t = low.midpoint(high);
            let offset = self
                .pieces
                .position(piece, Ratio::of(t, piece.start, piece.end))
                - start.position;
            // A chord turns half as fast as the tangent.
            *(if 2.0 * leaving.angle_to(self.plane.project(&offset)).abs() < rest {
                &mut low
            } else {
                &mut high
            }) = t;
        }
        End::at(self, index, high, false)
    }
}

impl Circular {
    fn has_curvature_of(&self, other: &Self) -> bool {
        let [own, others] = [self.sweep / self.length, other.sweep / other.length];
        (own - others).abs() <= SAME_CURVATURE * own.abs()
    }
}
