//! The `d` attribute.

use bernstein_core::Curve;
use svgtypes::{PathParser, PathSegment};

use crate::IoError;
use crate::budget::{RECORD, SEGMENT};
use crate::copies::Size;
use crate::geometry::{Affine, NOISE, Outline, Point, sin_cos_degrees};
use bernstein_core::internal::largest_magnitude;

pub(super) struct Subpath {
    pub(super) curve: Result<Curve, IoError>,
    /// Whether it ends with `Z`, which joins the stroke.
    pub(super) closed: bool,
}

/// At least what [`read`] makes.
pub(super) fn size(data: &str) -> Size {
    let mut bytes = 0;
    let mut subpaths = 0;
    let mut is_lifted = true;
    for segment in PathParser::from(data).map_while(Result::ok) {
        let (segments, numbers) = match segment {
            PathSegment::MoveTo { .. } => (0, 0),
            PathSegment::EllipticalArc { .. } => (4, 9),
            PathSegment::CurveTo { .. } | PathSegment::SmoothCurveTo { .. } => (1, 8),
            PathSegment::Quadratic { .. } | PathSegment::SmoothQuadratic { .. } => (1, 6),
            _ => (1, 4),
        };
        bytes += segments * (SEGMENT + numbers * size_of::<f64>());
        subpaths += usize::from(is_lifted && segments > 0);
        is_lifted = matches!(
            segment,
            PathSegment::MoveTo { .. } | PathSegment::ClosePath { .. }
        );
    }
    Size::new(bytes + subpaths.max(1) * RECORD, subpaths.max(1))
}

/// Whether some `M` draws nothing or some subpath is closed. A marker there stands or turns by a
/// vertex that the subpaths do not show.
pub(super) fn has_hidden_vertex(data: &str) -> bool {
    let mut has_drawn = true;
    for segment in PathParser::from(data).map_while(Result::ok) {
        match segment {
            PathSegment::ClosePath { .. } => return true,
            PathSegment::MoveTo { .. } if !has_drawn => return true,
            _ => has_drawn = !matches!(segment, PathSegment::MoveTo { .. }),
        }
    }
    !has_drawn
}

/// Whether an arc ends where it starts. It makes no segment, but a round cap still draws a dot.
pub(super) fn has_idle_arc(data: &str) -> bool {
    let mut tracer = Tracer::new(&Affine::IDENTITY);
    let mut segments = PathParser::from(data).map_while(Result::ok);
    data.contains(['a', 'A'])
        && segments.any(|segment| {
            let before = tracer.position;
            tracer.draw(segment, false);
            tracer.outline = None;
            tracer.subpaths.clear();
            matches!(segment, PathSegment::EllipticalArc { .. }) && tracer.position == before
        })
}

/// The subpaths that a browser would draw, and then a bad one if the data has an error.
pub(super) fn read(data: &str, transform: &Affine) -> Vec<Subpath> {
    let mut tracer = Tracer::new(transform);
    tracer.segments_each += data.len()
        / 16
        / memchr::memchr2_iter(b'M', b'm', data.as_bytes())
            .count()
            .max(1);
    // A segment waits for its successor, since a `Z` may move its end.
    let mut segments = PathParser::from(if data == "none" { "" } else { data }).peekable();
    while let Some(segment) = segments.next() {
        match segment {
            Ok(segment) => tracer.draw(
                segment,
                matches!(segments.peek(), Some(Ok(PathSegment::ClosePath { .. }))),
            ),
            Err(error) => {
                tracer.lift(false);
                let error =
                    IoError::malformed(format!("the path data is broken ({error}); correct it"));
                tracer.subpaths.push(Subpath {
                    curve: Err(error),
                    closed: false,
                });
            }
        }
    }
    tracer.lift(false);
    tracer.subpaths
}

struct Tracer<'a> {
    transform: &'a Affine,
    /// A guess at the segments in a subpath.
    segments_each: usize,
    subpaths: Vec<Subpath>,
    outline: Option<Outline>,
    start: Point,
    position: Point,
    /// The last segment's degree, and the control point that a smooth successor mirrors.
    mirror: Option<(usize, Point)>,
}

impl<'a> Tracer<'a> {
    fn new(transform: &'a Affine) -> Self {
        Self {
            transform,
            segments_each: 1,
            subpaths: Vec::new(),
            outline: None,
            start: [0.0; 3],
            position: [0.0; 3],
            mirror: None,
        }
    }

    fn lift(&mut self, closed: bool) {
        self.subpaths
            .extend(self.outline.take().map(|outline| Subpath {
                curve: outline.finish(),
                closed,
            }));
    }

    fn outline(&mut self) -> &mut Outline {
        self.outline.get_or_insert_with(|| {
            Outline::new(2, self.transform, self.position).with_capacity(self.segments_each)
        })
    }

    #[inline]
    fn draw(&mut self, segment: PathSegment, closes: bool) {
        let ([here_x, here_y, _], start, mirror) = (self.position, self.start, self.mirror.take());
        let at = |abs: bool, x: f64, y: f64| {
            if abs {
                [x, y, 0.0]
            } else {
                [here_x + x, here_y + y, 0.0]
            }
        };
        let mirrored = |degree| match mirror {
            Some((last, [x, y, _])) if last == degree => [2.0 * here_x - x, 2.0 * here_y - y, 0.0],
            _ => [here_x, here_y, 0.0],
        };
        // Relative steps add up to the start only within rounding, and `Z` would draw the rest.
        let snap = |[x, y, _]: Point| {
            let noise = || NOISE * largest_magnitude(&[x, y, here_x, here_y]);
            if closes && (x - start[0]).abs().max((y - start[1]).abs()) <= noise() {
                start
            } else {
                [x, y, 0.0]
            }
        };
        let end = |abs, x, y| snap(at(abs, x, y));
        match segment {
            PathSegment::MoveTo { abs, x, y } => {
                self.lift(false);
                (self.start, self.position) = (at(abs, x, y), at(abs, x, y));
            }
            PathSegment::LineTo { abs, x, y } => self.curve_to(&[end(abs, x, y)]),
            PathSegment::HorizontalLineTo { abs, x } => {
                self.curve_to(&[end(abs, x, if abs { here_y } else { 0.0 })])
            }
            PathSegment::VerticalLineTo { abs, y } => {
                self.curve_to(&[end(abs, if abs { here_x } else { 0.0 }, y)])
            }
            PathSegment::CurveTo {
                abs,
                x1,
                y1,
                x2,
                y2,
                x,
                y,
            } => self.curve_to(&[at(abs, x1, y1), at(abs, x2, y2), end(abs, x, y)]),
            PathSegment::SmoothCurveTo { abs, x2, y2, x, y } => {
                self.curve_to(&[mirrored(3), at(abs, x2, y2), end(abs, x, y)])
            }
            PathSegment::Quadratic { abs, x1, y1, x, y } => {
                self.curve_to(&[at(abs, x1, y1), end(abs, x, y)])
            }
            PathSegment::SmoothQuadratic { abs, x, y } => {
                self.curve_to(&[mirrored(2), end(abs, x, y)])
            }
            PathSegment::EllipticalArc {
                abs,
                rx,
                ry,
                x_axis_rotation,
                large_arc,
                sweep,
                x,
                y,
            } => {
                // A nearly full circle ends a hair from where it starts, and that hair is meant.
                let target = if snap(self.position) == start {
                    at(abs, x, y)
                } else {
                    end(abs, x, y)
                };
                self.arc_to(
                    target,
                    [rx.abs(), ry.abs()],
                    x_axis_rotation,
                    large_arc,
                    sweep,
                );
            }
            PathSegment::ClosePath { .. } => {
                let repeated = self.outline.is_none() && mirror.is_some();
                if self.position != start || self.outline.is_none() && !repeated {
                    self.curve_to(&[start]);
                }
                self.lift(true);
                self.mirror = Some((0, start));
            }
        }
    }

    #[inline]
    fn curve_to(&mut self, points: &[Point]) {
        self.outline().curve_to(points);
        self.position = points[points.len() - 1];
        self.mirror = points
            .len()
            .checked_sub(2)
            .map(|index| (points.len(), points[index]));
    }

    /// The rules for degenerate and too small radii are those of SVG 2, appendix B.2.
    fn arc_to(&mut self, end: Point, [rx, ry]: [f64; 2], rotation: f64, large: bool, sweep: bool) {
        if end == self.position {
            return;
        }
        if rx == 0.0 || ry == 0.0 {
            return self.curve_to(&[end]);
        }
        let (sin, cos) = if rx == ry {
            (0.0, 1.0)
        } else {
            sin_cos_degrees(rotation)
        };
        let along_axes = |[x, y]: [f64; 2]| [cos * x + sin * y, cos * y - sin * x];
        let [x, y] = along_axes([
            (end[0] - self.position[0]) / 2.0,
            (end[1] - self.position[1]) / 2.0,
        ]);
        // The sine of half the sweep. Within rounding of 1 a half ellipse is meant, and the square
        // root below would blow that rounding up to 1e-8.
        const NEARLY_ONE: f64 = 1.0 - 1e-14;
        let sine = Some((x / rx).hypot(y / ry))
            .filter(|&sine| sine < NEARLY_ONE)
            .unwrap_or(1.0);
        let small_bulge = sine / (1.0 + ((1.0 - sine) * (1.0 + sine)).sqrt());
        let bulge = if large {
            1.0 / small_bulge
        } else {
            small_bulge
        };
        let quarter_turn = |vector| {
            let [x, y] = along_axes(vector);
            let u = y * (rx / ry);
            let v = -x * (ry / rx);
            [cos * u - sin * v, sin * u + cos * v]
        };
        self.outline()
            .arc_to(end, if sweep { bulge } else { -bulge }, &quarter_turn);
        self.position = end;
    }
}
