//! Segments that are lines or circular arcs.

use bernstein_core::Segment;
use bernstein_core::internal::{UP, in_space, largest_magnitude};

use super::{Point, cross, dot, length, minus, unit};

/// A line, or an arc of up to a half circle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) ends: [Point; 2],
    /// 0 for a line.
    pub(crate) bulge: f64,
    pub(crate) normal: Point,
}

impl Piece {
    /// Readers give arcs as conics, so one counts that is circular to 10⁻⁹ of its chord.
    pub(crate) fn of(segment: &Segment<'_>) -> Option<Self> {
        let ends = segment.ends().map(in_space);
        if let Some((bulge, normal)) = segment.bulge().zip(segment.normal()) {
            return Some(Self {
                ends,
                bulge,
                normal,
            });
        }
        let line = Self {
            ends,
            bulge: 0.0,
            normal: UP,
        };
        let &[first, middle, last] = segment.weights().unwrap_or_default() else {
            return (segment.degree() <= 1).then_some(line);
        };
        let corner = in_space(segment.points().nth(1)?);
        let legs = [minus(corner, ends[0]), minus(ends[1], corner)];
        let chord = minus(ends[1], ends[0]);
        let along = unit(chord)?;
        let turn = cross(legs[0], along);
        let half_sweep = length(turn).atan2(dot(legs[0], along));
        let cosine = (middle / first) / (last / first).sqrt();
        let misfit = (length(legs[0]) - length(legs[1])).abs()
            + (cosine - half_sweep.cos()).abs() * length(chord);
        let noise =
            1e-9 * length(chord) + 64.0 * f64::EPSILON * largest_magnitude(segment.coordinates());
        (misfit <= noise && cosine > 0.0).then(|| Self {
            bulge: (0.5 * half_sweep).tan(),
            normal: unit(turn).unwrap_or(UP),
            ends,
        })
    }

    /// The bulge as it is seen from the tip of a normal of its plane.
    pub(crate) fn bulge_about(&self, normal: Point) -> f64 {
        self.bulge * dot(self.normal, normal).signum()
    }
}

/// The middle of a level arc.
pub(crate) fn middle_of_arc([start, end]: [Point; 2], bulge: f64) -> Point {
    let [x, y, _] = minus(end, start).map(|x| 0.5 * x);
    [
        start[0] + (x + bulge * y),
        start[1] + (y - bulge * x),
        start[2],
    ]
}
