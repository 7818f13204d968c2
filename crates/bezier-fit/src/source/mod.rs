//! The curve to be fitted: its frame, its points and derivatives, and where it is cut into runs.
//! Nothing here knows what will be fitted. Lengths are in the frame's units.

mod circular;
mod collinear;
mod cubic;
mod end;
mod masters;
mod outline;
mod plane;
mod runs;
mod turns;
mod vector;

use std::ops::Range;

use bernstein_core::internal::{Jet, Lanes, Point, Ratio, Spans, View, positions_on, project};
use bernstein_core::{CurveError, Parametric};
use bezier_metrics::internal::{Frame, Piece, Pieces};

pub(crate) use self::circular::Circular;
pub(crate) use self::collinear::merge_collinear;
pub(crate) use self::cubic::{Cubic, Powers, RADIUS, is_cubic};
pub(crate) use self::end::{End, STANDSTILL};
pub(crate) use self::masters::{Controls, Master, Masters, Planar, direction};
pub(crate) use self::outline::{Edge, Outline};
use self::plane::Plane;
pub(crate) use self::runs::{
    EndPoint, Run, Stretch, cut, is_kept, kept_spans, stretches, with_lines_apart,
};
pub(crate) use self::turns::{cut_for_limits, degrees_between};
pub(crate) use self::vector::Vector;
use crate::delivery::COINCIDENT;
use crate::guards::{HUGE, PARALLEL};

/// Samples are taken this many at a time.
pub(crate) const WIDTH: usize = 4;

/// One number for each of [`WIDTH`] samples.
pub(crate) type Block = Lanes<WIDTH>;

/// A curve as Bézier pieces, centred and scaled to about unit size.
#[derive(Debug, Default)]
pub(crate) struct Source<const N: usize> {
    pub(crate) frame: Frame,
    pub(crate) pieces: Pieces<N>,
    /// Level, until it is [looked for](Self::find_plane).
    pub(crate) plane: Plane,
    /// Points nearer than this differ by rounding alone.
    coincident: f64,
    /// For each piece, once they are [looked for](Self::find_standstills).
    standstills: Vec<f64>,
}

impl<const N: usize> Source<N> {
    pub(crate) fn load(&mut self, curve: View<'_>) -> Result<(), CurveError> {
        self.frame
            .cover(curve.dimension(), &[curve.control_coordinates()]);
        let radius = self.frame.radius();
        self.coincident = (COINCIDENT * radius + 16.0 * self.frame.resolution()).min(1e-6 * radius);
        self.plane = Plane::default();
        self.standstills.clear();
        self.pieces.load(curve, &self.frame)
    }

    /// For a curve of two or three dimensions.
    pub(crate) fn find_plane(&mut self) {
        self.plane = Plane::of(self);
    }

    #[inline(always)]
    pub(crate) fn list(&self) -> &[Piece] {
        self.pieces.list()
    }

    #[inline(always)]
    pub(crate) fn dimension(&self) -> usize {
        self.frame.dimension()
    }

    /// A piece's control points, as vectors.
    pub(crate) fn polygon(
        &self,
        index: usize,
    ) -> impl ExactSizeIterator<Item = Point<N>> + DoubleEndedIterator {
        self.pieces
            .points(&self.list()[index])
            .iter()
            .map(|point| point.cartesian())
    }

    /// The parameters that some pieces cover.
    #[inline]
    pub(crate) fn range_of(&self, pieces: &Range<usize>) -> Range<f64> {
        self.list()[pieces.start].start..self.list()[pieces.end - 1].end
    }

    /// The point at a parameter that a piece holds.
    #[inline(always)]
    pub(crate) fn position(&self, piece: usize, t: f64) -> Point<N> {
        let piece = &self.list()[piece];
        self.pieces
            .position(piece, Ratio::of(t, piece.start, piece.end))
    }

    /// Where a piece starts and ends.
    pub(crate) fn end_points(&self, index: usize) -> [Point<N>; 2] {
        let points = self.pieces.points(&self.list()[index]);
        [points[0].cartesian(), points[points.len() - 1].cartesian()]
    }

    /// Whether a piece is a single point but for rounding, as repeated control points or knots an
    /// ulp apart make. It has no direction of its own.
    fn is_degenerate(&self, index: usize) -> bool {
        let [first, _] = self.end_points(index);
        self.polygon(index)
            .rev()
            .all(|point| (point - first).norm() <= self.coincident)
    }

    /// How far a piece starts from the end of the one before.
    fn gap_before(&self, index: usize) -> f64 {
        if self.list()[index].joined {
            return 0.0;
        }
        (self.end_points(index)[0] - self.end_points(index - 1)[1]).norm()
    }

    /// Whether the curve ends where it starts, but for rounding.
    pub(crate) fn is_closed(&self) -> bool {
        (self.end_points(0)[0] - self.end_points(self.list().len() - 1)[1]).norm()
            <= self.coincident
    }

    /// The length of a piece, if it is straight.
    pub(crate) fn straight_length(&self, index: usize) -> Option<f64> {
        let [start, end] = self.end_points(index);
        let chord = end - start;
        let square = chord.dot(&chord);
        let is_on_chord = |point: Point<N>| {
            let offset = point - start;
            let rest = offset - chord * (offset.dot(&chord) / square).clamp(0.0, 1.0);
            rest.norm() <= PARALLEL * square.sqrt() + self.coincident
        };
        self.polygon(index).all(is_on_chord).then(|| square.sqrt())
    }

    /// The widest gap that rounding alone can leave.
    pub(crate) fn rounding_gap(&self) -> f64 {
        COINCIDENT * self.frame.radius() + 4.0 * self.frame.resolution()
    }

    /// The widest gap that a fit within `tolerance` closes.
    fn closable_gap(&self, tolerance: f64) -> f64 {
        self.rounding_gap().min(0.125 * tolerance)
    }

    /// The distance between the unit tangents at the end of one piece and the start of another.
    fn turn_between(&self, earlier: usize, later: usize) -> f64 {
        let arriving = End::at(self, earlier, self.list()[earlier].end, false);
        let leaving = End::at(self, later, self.list()[later].start, true);
        (arriving.direction + leaving.direction).norm()
    }

    /// The diagonal of the curve's bounding box, from enough samples to be within about a percent,
    /// and never above it.
    pub(crate) fn size(&self) -> f64 {
        let mut low = Point::<N>::splat(f64::MAX);
        let mut high = Point::splat(f64::MIN);
        for piece in self.list() {
            let steps = 8 * self.pieces.points(piece).len();
            for step in 0..=steps {
                let position = self
                    .pieces
                    .position(piece, Ratio::unit(step as f64 / steps as f64));
                low = low.min(position);
                high = high.max(position);
            }
        }
        (high - low).norm()
    }

    /// Writes the positions at ascending `shares` of the way from one end to the other. Their number
    /// is a multiple of [`WIDTH`]. No parameter is formed, since one far from 0 would be coarse.
    #[inline(always)]
    pub(crate) fn sample(
        &self,
        [from, to]: &[End<N>; 2],
        shares: &[f64],
        samples: &mut [Point<N>],
    ) {
        let pieces = &self.list()[..=to.piece];
        let mut index = from.piece;
        for (shares, samples) in shares
            .as_chunks()
            .0
            .iter()
            .zip(samples.as_chunks_mut::<WIDTH>().0)
        {
            let offsets = Lanes(*shares) * (to.t - from.t);
            let mut on = [&pieces[index]; WIDTH];
            if from.t + offsets.0[WIDTH - 1] > pieces[index].end {
                for (piece, offset) in on.iter_mut().zip(offsets.0) {
                    index = find_piece(pieces, index, from.t + offset);
                    *piece = &pieces[index];
                }
            }
            let starts = Block::from_fn(|lane| on[lane].start);
            let widths = Block::from_fn(|lane| on[lane].end) - starts;
            let at = ((offsets + (Block::splat(from.t) - starts)) / widths).clamp(0.0, 1.0);
            let [a, b, c, d] = [
                self.pieces.points(on[0]),
                self.pieces.points(on[1]),
                self.pieces.points(on[2]),
                self.pieces.points(on[3]),
            ];
            if (a.len() == b.len()) & (a.len() == c.len()) & (a.len() == d.len()) {
                *samples = positions_on([a, b, c, d], at);
                continue;
            }
            for (lane, sample) in samples.iter_mut().enumerate() {
                *sample = self.pieces.position(on[lane], Ratio::unit(at.0[lane]));
            }
        }
    }

    /// The parameter between two ends, near the share `guess` of the way, at which the curve passes
    /// `target`, to within about `accuracy`.
    pub(crate) fn project(
        &self,
        [from, to]: &[End<N>; 2],
        target: &Point<N>,
        guess: f64,
        accuracy: f64,
    ) -> f64 {
        let pieces = &self.list()[..=to.piece];
        let range = from.t..to.t;
        let curve = |share: f64| {
            let t = Ratio::unit(share).of_range(&range);
            let piece = &pieces[find_piece(pieces, from.piece, t)];
            let Jet { position, slope } =
                self.pieces.jet(piece, Ratio::of(t, piece.start, piece.end));
            Jet {
                position,
                slope: slope * ((to.t - from.t) / (piece.end - piece.start)).min(HUGE),
            }
        };
        let allowed: Range<f64> = 0.06 * guess..1.0 - 0.06 * (1.0 - guess);
        let found = project(curve, target, guess, allowed, 0.05, |found| {
            (found.next - found.at).powi(2) * found.speed_square <= accuracy * accuracy
        });
        Ratio::unit(found.next).of_range(&range)
    }
}

/// The first piece from `index` on that reaches `t`.
#[inline(always)]
pub(crate) fn find_piece(pieces: &[Piece], mut index: usize, t: f64) -> usize {
    let mut stride = 1;
    while index + 1 < pieces.len() && pieces[index].end < t {
        let ahead = (index + stride).min(pieces.len() - 1);
        if stride == 1 || pieces[ahead - 1].end < t {
            index = ahead;
            stride *= 2;
        } else {
            stride = 1;
        }
    }
    index
}

/// Bisects from a parameter that is not beyond a place to one that is, and returns the nearest that is.
pub(crate) fn bisect([mut inside, mut outside]: [f64; 2], is_beyond: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..64 {
        let t = inside.midpoint(outside);
        match is_beyond(t) {
            true => outside = t,
            false => inside = t,
        }
    }
    outside
}

/// The distance between two unit vectors this many degrees apart.
fn turn_of(degrees: f64) -> f64 {
    (2.0 * (0.5 * degrees.to_radians()).sin()).max(PARALLEL)
}

#[cfg(test)]
mod tests {
    use super::{End, find_piece};
    use crate::samples::{Loaded, assert_near, parabola, polyline};

    #[test]
    fn the_galloping_search_agrees_with_a_scan() {
        let points: Vec<[f64; 2]> = (0..70).map(|i| [f64::from(i), 0.0]).collect();
        let source = Loaded::new(&polyline(&points)).source;
        for from in 0..69 {
            for t in (2 * from..140).map(|half| half as f64 / 2.0) {
                let scanned = (from..69)
                    .find(|&index| source.list()[index].end >= t)
                    .unwrap_or(68);
                assert_eq!(find_piece(source.list(), from, t), scanned);
            }
        }
    }

    #[test]
    fn samples_cross_knots() {
        let loaded = Loaded::new(&polyline(&[[0.0, 0.0], [4.0, 0.0], [4.0, 8.0]]));
        let ends = [
            End::at(&loaded.source, 0, 0.0, true),
            End::at(&loaded.source, 1, 2.0, false),
        ];
        let mut samples = [ends[0].position; 4];
        loaded
            .source
            .sample(&ends, &[0.125, 0.5, 0.75, 1.0], &mut samples);
        for (sample, expected) in
            samples
                .iter()
                .zip([[1.0, 0.0], [4.0, 0.0], [4.0, 4.0], [4.0, 8.0]])
        {
            assert_near(&loaded.leave(sample), &expected, 1e-14);
        }
    }

    #[test]
    fn a_point_on_a_normal_projects_onto_its_foot() {
        // The normal of y = x² at x = 1/2 runs along (-1, 1).
        let loaded = Loaded::new(&parabola());
        let ends = [
            End::at(&loaded.source, 0, 0.0, true),
            End::at(&loaded.source, 0, 1.0, false),
        ];
        let t = loaded
            .source
            .project(&ends, &loaded.enter([0.49, 0.26]), 0.4, 1e-9);
        assert!((t - 0.5).abs() < 1e-8, "{t}");
    }
}
