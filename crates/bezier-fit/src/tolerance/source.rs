//! What the search asks of the source curve: samples, tangents, corners and size.

use bernstein_core::internal::Point;
use bernstein_core::internal::{Coefficient, Ratio, binomials, evaluate, restrict};
use bezier_metrics::internal::{Piece, Pieces};

use super::lanes::{Lanes, WIDTH};

/// A speed below this, per unit parameter of a piece in a frame of size 1, is rounding noise.
const STANDSTILL: f64 = 1e-13;

/// The source at one end of a segment, seen from inside the segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct End<const N: usize> {
    pub(super) t: f64,
    pub(super) piece: usize,
    pub(super) position: Point<N>,
    /// The unit tangent that points into the segment; zero if the piece is a single point.
    pub(super) direction: Point<N>,
    /// By the piece's unit parameter; 0 at a standstill.
    speed: f64,
    /// The piece's width; negative at the far end of a segment.
    width: f64,
}

impl<const N: usize> End<N> {
    pub(super) const UNSET: Self = Self {
        t: 0.0,
        piece: 0,
        position: Point::ZERO,
        direction: Point::ZERO,
        speed: 0.0,
        width: 1.0,
    };

    /// The end at `t` in a piece, of the segment after `t` if `forward`, else of the one before.
    #[inline(always)]
    pub(super) fn at(source: &Pieces<N>, index: usize, t: f64, forward: bool) -> Self {
        let piece = &source.list()[index];
        let bernstein_core::internal::Jet { position, slope } =
            source.jet(piece, Ratio::of(t, piece.start, piece.end));
        let (speed, sign) = (slope.norm(), if forward { 1.0 } else { -1.0 });
        let width = sign * (piece.end - piece.start);
        if speed > STANDSTILL {
            return Self {
                t,
                piece: index,
                position,
                direction: slope * (sign / speed),
                speed,
                width,
            };
        }
        Self {
            t,
            piece: index,
            position,
            direction: direction_from_standstill(source, piece, t, forward),
            speed: 0.0,
            width,
        }
    }

    /// The start of the segment that follows this far end.
    pub(super) fn onwards(&self, source: &Pieces<N>) -> Self {
        let at_knot = self.t == source.list()[self.piece].end;
        if at_knot || self.speed == 0.0 {
            return Self::at(source, self.piece + usize::from(at_knot), self.t, true);
        }
        Self {
            direction: self.direction * -1.0,
            width: -self.width,
            ..*self
        }
    }

    /// The speed by the unit parameter of a segment this long.
    #[inline(always)]
    pub(super) fn speed_over(&self, length: f64) -> f64 {
        self.speed * (length / self.width.abs()).min(1e100)
    }

    /// Writes the control points, from this end inwards, that give a segment of `degree` and
    /// parameter `length` the source's derivatives.
    pub(super) fn osculating_points(
        &self,
        source: &Pieces<N>,
        length: f64,
        degree: usize,
        points: &mut [Point<N>],
    ) {
        let piece = &source.list()[self.piece];
        let at = Ratio::of(self.t, piece.start, piece.end);
        let mut differences: Vec<Point<N>> = source
            .points(piece)
            .iter()
            .map(|point| *point - self.position * point.weight())
            .collect();
        let row = binomials(differences.len() - 1);
        let mut series = vec![Point::ZERO; points.len()];
        for (term, &binomial) in series.iter_mut().zip(row) {
            *term = evaluate(differences.iter().copied(), at) * binomial;
            differences = differences
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .collect();
        }
        // Divide the numerator's Taylor series by the denominator's.
        points[0] = Point::ZERO;
        for k in 1..points.len() {
            let rest = (1..k).fold(series[k], |rest, j| {
                rest - points[j] * series[k - j].weight()
            });
            points[k] = (rest * (1.0 / series[0].weight())).with_weight(0.0);
        }
        let mut power = 1.0;
        for (point, binomial) in points.iter_mut().zip(binomials(degree)) {
            *point = *point * (power / binomial);
            power *= length / self.width;
        }
        for level in 1..points.len() {
            for k in (level..points.len()).rev() {
                points[k] = points[k] + points[k - 1];
            }
        }
        points
            .iter_mut()
            .for_each(|point| *point = *point + self.position);
    }
}

/// Where the derivative vanishes, the first control point that differs gives the direction.
#[cold]
fn direction_from_standstill<const N: usize>(
    source: &Pieces<N>,
    piece: &Piece,
    t: f64,
    forward: bool,
) -> Point<N> {
    let mut points = source.points(piece).to_vec();
    restrict(
        &mut points,
        piece.start..piece.end,
        if forward {
            t..piece.end
        } else {
            piece.start..t
        },
    );
    if !forward {
        points.reverse();
    }
    let mut offsets = points
        .iter()
        .map(|point| point.cartesian() - points[0].cartesian());
    offsets
        .find(|offset| offset.norm() > STANDSTILL)
        .map_or(Point::ZERO, |offset| offset * (1.0 / offset.norm()))
}

/// The first piece from `index` on that reaches `t`.
#[inline(always)]
pub(super) fn piece_reaching(pieces: &[Piece], mut index: usize, t: f64) -> usize {
    let mut stride = 1;
    while index + 1 < pieces.len() && pieces[index].end < t {
        let ahead = (index + stride).min(pieces.len() - 1);
        (index, stride) = if stride == 1 || pieces[ahead - 1].end < t {
            (ahead, 2 * stride)
        } else {
            (index, 1)
        };
    }
    index
}

/// Writes the source's positions at ascending `shares` of the way from one end to the other.
/// Their number is a multiple of [`WIDTH`].
#[inline(always)]
pub(super) fn sample<const N: usize>(
    source: &Pieces<N>,
    ends: &[End<N>; 2],
    shares: &[f64],
    positions: &mut [Point<N>],
) {
    let pieces = &source.list()[..=ends[1].piece];
    let (start, length, mut index) = (ends[0].t, ends[1].t - ends[0].t, ends[0].piece);
    for (shares, positions) in shares
        .as_chunks::<WIDTH>()
        .0
        .iter()
        .zip(positions.as_chunks_mut::<WIDTH>().0)
    {
        let offsets = Lanes(*shares) * length;
        let local = |piece: &Piece| {
            ((offsets + (start - piece.start)) / (piece.end - piece.start)).clamp(0.0, 1.0)
        };
        index = piece_reaching(pieces, index, start + offsets.0[0]);
        if start + offsets.0[WIDTH - 1] <= pieces[index].end {
            *positions = positions_on(source.points(&pieces[index]), local(&pieces[index]));
            continue;
        }
        for (lane, position) in positions.iter_mut().enumerate() {
            index = piece_reaching(pieces, index, start + offsets.0[lane]);
            *position = source.position(&pieces[index], Ratio::unit(local(&pieces[index]).0[lane]));
        }
    }
}

/// Four positions on one homogeneous Bézier curve, whose sums share a loop and overlap in time.
#[inline(always)]
pub(super) fn positions_on<const N: usize>(points: &[Point<N>], at: Lanes) -> [Point<N>; WIDTH] {
    let (after, mut power, mut sums) = (Lanes::splat(1.0) - at, at, [points[0]; WIDTH]);
    for (point, &binomial) in points.iter().zip(binomials(points.len() - 1)).skip(1) {
        let factors = power * binomial;
        for (lane, sum) in sums.iter_mut().enumerate() {
            *sum = *sum * after.0[lane] + *point * factors.0[lane];
        }
        power = power * at;
    }
    sums.iter_mut()
        .for_each(|sum| *sum = sum.whole().cartesian());
    sums
}

/// The diagonal of the curve's bounding box, from enough samples to be within about a percent,
/// and never above it.
pub(super) fn size<const N: usize>(source: &Pieces<N>) -> f64 {
    let (mut low, mut high) = (Point::<N>::splat(f64::MAX), Point::<N>::splat(f64::MIN));
    for piece in source.list() {
        let steps = 8 * source.points(piece).len();
        for step in 0..=steps {
            let position = source.position(piece, Ratio::unit(step as f64 / steps as f64));
            for i in 0..N {
                (low.0[i], high.0[i]) = (low.0[i].min(position.0[i]), high.0[i].max(position.0[i]));
            }
        }
    }
    (high - low).norm()
}

/// Whether the tangents at the joint before piece `index` plainly agree: their cosine is above
/// `cosine`, and neither side is near a standstill. This spares most joints a closer look.
#[inline(always)]
pub(super) fn is_plainly_smooth<const N: usize>(
    source: &Pieces<N>,
    index: usize,
    cosine: f64,
) -> bool {
    let pieces = source.list();
    let ([.., a, b], [c, d, ..]) = (
        source.points(&pieces[index - 1]),
        source.points(&pieces[index]),
    ) else {
        return false;
    };
    let (before, after) = (
        *b * a.weight() - *a * b.weight(),
        *d * c.weight() - *c * d.weight(),
    );
    let (first, second, both) = (before.dot(&before), after.dot(&after), before.dot(&after));
    first.min(second) > 1e-20 && both > 0.0 && both * both > cosine * cosine * first * second
}
