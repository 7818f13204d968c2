//! The source's position and derivatives where a segment ends.

use bernstein_core::internal::{
    Coefficient, Jet, Point, Ratio, binomials, divide_series, restrict, taylor_series,
};

use super::Source;
use crate::guards::HUGE;

/// A speed below this, per unit parameter of a piece in a frame of size 1, is rounding noise.
pub(crate) const STANDSTILL: f64 = 1e-13;

/// A degenerate piece narrower than this share of its neighbour takes no time either.
const INSTANT: f64 = 1e-9;

/// The source at one end of a segment, seen from inside the segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End<const N: usize> {
    pub(crate) t: f64,
    /// The piece that holds `t`.
    pub(crate) piece: usize,
    pub(crate) position: Point<N>,
    /// The unit tangent that points into the segment; zero if the curve is a single point here.
    pub(crate) direction: Point<N>,
    /// The distance covered over `width` of the parameter; 0 at a standstill.
    speed: f64,
    /// Negative at the far end of a segment.
    width: f64,
}

impl<const N: usize> End<N> {
    pub(crate) const UNSET: Self = Self {
        t: 0.0,
        piece: 0,
        position: Point::ZERO,
        direction: Point::ZERO,
        speed: 0.0,
        width: 1.0,
    };

    /// The end at `t` in a piece, of the segment after `t` if `forward`, else of the one before.
    pub(crate) fn at(source: &Source<N>, index: usize, t: f64, forward: bool) -> Self {
        let mut end = Self::UNSET;
        end.place(source, index, t, forward);
        end
    }

    /// [`at`](Self::at) in place, which spares the hot loop a copy.
    #[inline(always)]
    pub(super) fn place(&mut self, source: &Source<N>, index: usize, t: f64, forward: bool) {
        *self = Self::by_derivative(source, index, t, forward);
        // A degenerate piece of any degree is slower than this.
        if self.speed <= STANDSTILL + 256.0 * source.coincident {
            self.look_closely(source);
        }
    }

    #[inline(always)]
    fn by_derivative(source: &Source<N>, index: usize, t: f64, forward: bool) -> Self {
        let piece = &source.list()[index];
        let Jet { position, slope } = source
            .pieces
            .jet(piece, Ratio::of(t, piece.start, piece.end));
        let speed = slope.norm();
        let sign = if forward { 1.0 } else { -1.0 };
        Self {
            t,
            piece: index,
            position,
            direction: slope * (sign / speed),
            speed,
            width: sign * (piece.end - piece.start),
        }
    }

    #[cold]
    #[inline(never)]
    fn look_closely(&mut self, source: &Source<N>) {
        if source.is_degenerate(self.piece) {
            *self = self.shaped_by_a_neighbour(source);
        } else if self.speed <= STANDSTILL {
            self.direction = self.direction_from_standstill(source);
            self.speed = 0.0;
        }
    }

    /// The same place on the nearest piece that is not degenerate: within the segment if the curve
    /// goes on there, else outside it.
    fn neighbour(&self, source: &Source<N>) -> Option<Self> {
        let forward = self.width > 0.0;
        let is_joined = |index: usize| source.gap_before(index) <= source.coincident;
        let later = || {
            let mut pieces =
                (self.piece + 1..source.list().len()).take_while(|&index| is_joined(index));
            let index = pieces.find(|&index| !source.is_degenerate(index))?;
            Some(Self::at(source, index, source.list()[index].start, true))
        };
        let earlier = || {
            let mut pieces = (0..self.piece)
                .rev()
                .take_while(|&index| is_joined(index + 1));
            let index = pieces.find(|&index| !source.is_degenerate(index))?;
            Some(Self::at(source, index, source.list()[index].end, false))
        };
        match forward {
            true => later().or_else(|| earlier().map(Self::reversed)),
            false => earlier().or_else(|| later().map(Self::reversed)),
        }
    }

    fn shaped_by_a_neighbour(self, source: &Source<N>) -> Self {
        let neighbour = self.neighbour(source);
        match neighbour {
            Some(other) if self.width.abs() <= INSTANT * other.width.abs() => Self {
                t: self.t,
                piece: self.piece,
                position: self.position,
                ..other
            },
            _ => Self {
                direction: neighbour.map_or(Point::ZERO, |other| other.direction),
                speed: 0.0,
                ..self
            },
        }
    }

    /// Where the derivative vanishes, the first control point that differs gives the direction.
    fn direction_from_standstill(&self, source: &Source<N>) -> Point<N> {
        let piece = &source.list()[self.piece];
        let forward = self.width > 0.0;
        let mut points = source.pieces.points(piece).to_vec();
        let inwards = if forward {
            self.t..piece.end
        } else {
            piece.start..self.t
        };
        restrict(&mut points, piece.start..piece.end, inwards);
        if !forward {
            points.reverse();
        }
        let mut offsets = points
            .iter()
            .map(|point| point.cartesian() - points[0].cartesian());
        offsets
            .find(|offset| offset.norm() > STANDSTILL)
            .map_or(Point::ZERO, Point::unit)
    }

    fn reversed(self) -> Self {
        Self {
            direction: self.direction * -1.0,
            width: -self.width,
            ..self
        }
    }

    /// The start of the segment that follows this far end.
    pub(super) fn onwards(&self, source: &Source<N>) -> Self {
        let at_knot = self.t == source.list()[self.piece].end;
        if at_knot || self.speed == 0.0 {
            return Self::at(source, self.piece + usize::from(at_knot), self.t, true);
        }
        self.reversed()
    }

    /// The same place with another derivative: `travel` over `width` of the parameter.
    pub(super) fn with_derivative(self, travel: Point<N>, width: f64) -> Self {
        let sign = self.width.signum();
        Self {
            direction: travel.unit() * sign,
            speed: travel.norm(),
            width: sign * width,
            ..self
        }
    }

    #[inline(always)]
    pub(crate) fn is_standstill(&self) -> bool {
        self.speed == 0.0
    }

    /// The speed by the unit parameter of a segment this long.
    #[inline(always)]
    pub(crate) fn speed_over(&self, length: f64) -> f64 {
        self.speed * (length / self.width.abs()).min(HUGE)
    }

    /// The width of the parameter that [`taylor_series`](Self::taylor_series) takes for its unit.
    pub(crate) fn unit_width(&self) -> f64 {
        self.width.abs()
    }

    /// The first term of that series, which may have been smoothed.
    pub(crate) fn velocity(&self) -> Point<N> {
        self.direction * self.speed.copysign(self.width)
    }

    /// Writes the source's Taylor coefficients here, as seen from its position.
    pub(crate) fn taylor_series(&self, source: &Source<N>, series: &mut [Point<N>]) {
        let is_borrowed = self.speed > 0.0 && source.is_degenerate(self.piece);
        let shaping = is_borrowed
            .then(|| self.neighbour(source))
            .flatten()
            .unwrap_or(*self);
        let piece = &source.list()[shaping.piece];
        let at = Ratio::of(shaping.t, piece.start, piece.end);
        let offset = |point: &Point<N>| *point - self.position * point.weight();
        let mut homogeneous: Vec<Point<N>> =
            source.pieces.points(piece).iter().map(offset).collect();
        taylor_series(&mut homogeneous, at, series);
        let denominator: Vec<f64> = series.iter().map(Point::weight).collect();
        series[0] = Point::ZERO;
        divide_series(series, &denominator);
        series
            .iter_mut()
            .for_each(|term| *term = term.with_weight(0.0));
    }

    /// Writes the control points, from this end inwards, that give a segment of `degree` and
    /// parameter `length` the source's derivatives.
    pub(crate) fn osculating_points(
        &self,
        source: &Source<N>,
        length: f64,
        degree: usize,
        points: &mut [Point<N>],
    ) {
        self.taylor_series(source, points);
        // The k-th Taylor coefficient is C(degree, k) times the control points' k-th difference.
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
        for point in points {
            *point = *point + self.position;
        }
    }
}

#[cfg(test)]
mod tests {
    use bernstein_core::{Bezier, Nurbs};

    use super::End;
    use crate::samples::{Loaded, assert_near, parabola, polyline};

    #[test]
    fn osculating_points_are_those_of_the_part() {
        // The blossom of (t, t²) gives the control points over [1/2, 1].
        let loaded = Loaded::new(&parabola());
        let end = End::at(&loaded.source, 0, 0.5, true);
        let mut points = [end.position; 3];
        end.osculating_points(&loaded.source, 0.5, 2, &mut points);
        for (point, expected) in points.iter().zip([[0.5, 0.25], [0.75, 0.5], [1.0, 1.0]]) {
            assert_near(&loaded.leave(point), &expected, 1e-14);
        }
    }

    #[test]
    fn a_standstill_still_has_a_direction() {
        let source =
            Loaded::new(&Bezier::new(&[[0.0, 0.0], [0.0, 0.0], [3.0, 4.0], [9.0, 0.0]]).unwrap())
                .source;
        let end = End::at(&source, 0, 0.0, true);
        assert_near(&end.direction.0[..2], &[0.6, 0.8], 1e-15);
        assert_eq!(end.speed_over(1.0), 0.0);
    }

    #[test]
    fn a_repeated_point_takes_the_direction_on_each_side() {
        let source = Loaded::new(&polyline(&[
            [0.0, 0.0],
            [1.0, 0.0],
            [1.0, 0.0],
            [1.0, 1.0],
            [1.0, 1.0],
        ]))
        .source;
        assert_eq!(End::at(&source, 1, 1.5, true).direction.0[..2], [0.0, 1.0]);
        assert_eq!(
            End::at(&source, 1, 1.5, false).direction.0[..2],
            [-1.0, 0.0]
        );
        assert_eq!(End::at(&source, 3, 3.5, true).direction.0[..2], [0.0, 1.0]);
    }

    #[test]
    fn a_span_one_ulp_wide_takes_its_neighbours_speed() {
        let knots = [0.0, 0.0, 0.5, 0.5_f64.next_up(), 1.0, 1.0];
        let source = Loaded::new(
            &Nurbs::new(
                1,
                &knots,
                &[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [2.0, 0.0]],
                None,
            )
            .unwrap(),
        )
        .source;
        let speed = End::at(&source, 1, 0.5, true).speed_over(1.0) / source.frame.scale();
        assert!((speed - 2.0).abs() < 1e-14, "{speed}");
    }
}
