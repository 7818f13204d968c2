use bernstein_core::internal::half_bulge;
use bernstein_core::{Curve, CurveError, PathBuilder};

use super::{Affine, Point, sin_cos_degrees};
use crate::IoError;

/// A pen that draws lines, Béziers and exact arcs into a path. Segment i covers i to i + 1.
pub(crate) struct Outline {
    builder: PathBuilder,
    dimension: usize,
    transform: Option<Affine>,
    position: Point,
    segments: usize,
    error: Option<CurveError>,
}

impl Outline {
    /// Points are mapped by `transform`, and then keep `dimension` coordinates.
    pub(crate) fn new(dimension: usize, transform: &Affine, start: Point) -> Self {
        let transform = (*transform != Affine::IDENTITY).then_some(*transform);
        Self {
            builder: PathBuilder::new(dimension),
            dimension,
            transform,
            position: start,
            segments: 0,
            error: None,
        }
    }

    /// Makes room for about this many cubics, before anything is drawn.
    pub(crate) fn with_capacity(mut self, segments: usize) -> Self {
        self.builder =
            PathBuilder::with_capacity(self.dimension, segments, 4 * self.dimension * segments);
        self
    }

    /// A straight line in space.
    pub(crate) fn line(from: Point, to: Point) -> Result<Curve, IoError> {
        let mut outline = Self::new(3, &Affine::IDENTITY, from);
        outline.curve_to(&[to]);
        outline.finish()
    }

    /// An arc of the unit circle, counterclockwise and in degrees, mapped by `transform`.
    pub(crate) fn unit_arc(
        dimension: usize,
        transform: &Affine,
        start: f64,
        sweep: f64,
    ) -> Result<Curve, IoError> {
        let at = |degrees: f64| {
            let (sin, cos) = sin_cos_degrees(degrees);
            [cos, sin, 0.0]
        };
        let pieces = (sweep / 90.0 - 1e-9).ceil().clamp(1.0, 4.0);
        let step = sweep / pieces;
        let half = (step / 2.0).to_radians();
        let tangent = if step == 90.0 { 1.0 } else { half.tan() };
        let mut outline = Self::new(dimension, transform, at(start)).with_capacity(pieces as usize);
        for piece in 1..=(pieces as usize).max(1) {
            let [x, y, _] = outline.position;
            let closes = sweep == 360.0 && piece == 4;
            let end = at(if closes {
                start
            } else {
                start + step * piece as f64
            });
            outline.conic_to([x - tangent * y, y + tangent * x, 0.0], end, half.cos());
        }
        outline.finish()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.segments == 0
    }

    /// A Bézier segment of degree 1 to 3, given without its first point.
    #[inline]
    pub(crate) fn curve_to(&mut self, points: &[Point]) {
        self.push(points, None);
    }

    pub(crate) fn conic_to(&mut self, corner: Point, end: Point, weight: f64) {
        self.push(&[corner, end], Some(&[1.0, weight, 1.0]));
    }

    /// An elliptic arc whose bulge is tan(sweep / 4), positive when it runs counterclockwise.
    ///
    /// `quarter_turn` turns a vector clockwise by 90° in the ellipse's own measure. Working from
    /// the chord keeps nearly straight arcs accurate, whose centres are far away.
    pub(crate) fn arc_to(
        &mut self,
        end: Point,
        bulge: f64,
        quarter_turn: &impl Fn([f64; 2]) -> [f64; 2],
    ) {
        let start = self.position;
        let normal = quarter_turn([(end[0] - start[0]) / 2.0, (end[1] - start[1]) / 2.0]);
        let beside = |height: f64| {
            [
                (start[0] + end[0]) / 2.0 + height * normal[0],
                (start[1] + end[1]) / 2.0 + height * normal[1],
                start[2],
            ]
        };
        // A little above tan(22.5°), so that a rounded quarter circle stays in one piece.
        if bulge.abs() > 0.4143 && bulge.is_finite() {
            let half = half_bulge(bulge);
            self.arc_to(beside(bulge), half, quarter_turn);
            self.arc_to(end, half, quarter_turn);
        } else {
            let square = bulge * bulge;
            self.conic_to(
                beside(2.0 * bulge / (1.0 - square)),
                end,
                (1.0 - square) / (1.0 + square),
            );
        }
    }

    #[inline]
    fn push(&mut self, points: &[Point], weights: Option<&[f64]>) {
        let mut coordinates = [0.0; 12];
        for (index, &point) in std::iter::once(&self.position).chain(points).enumerate() {
            let point = self
                .transform
                .as_ref()
                .map_or(point, |transform| transform.apply(point));
            coordinates[index * self.dimension..][..3].copy_from_slice(&point);
        }
        let range = self.segments as f64..self.segments as f64 + 1.0;
        if let Err(error) = self.builder.push(
            range,
            &coordinates[..(points.len() + 1) * self.dimension],
            weights,
        ) {
            self.error.get_or_insert(error);
        }
        self.position = points[points.len() - 1];
        self.segments += 1;
    }

    pub(crate) fn finish(self) -> Result<Curve, IoError> {
        match self.error {
            Some(error) => Err(error.into()),
            None => Ok(self.builder.build()?.into()),
        }
    }
}
