//! kurbo and lyon_geom, which work in the plane.

use std::ops::Range;

use bernstein_core::internal::{Jet, Lanes, Point, Ratio, jet};
use bezier_fit::{Nurbs, Parametric, Path};
use kurbo::{BezPath, CubicBez, CurveFitSample, ParamCurveFit, QuadBez, Vec2};
use lyon_geom::{CubicBezierSegment, point};

use super::{Goal, Method, path_of};

struct Peer {
    name: &'static str,
    degree: usize,
    fit: fn(&Nurbs, f64) -> Option<Path>,
}

pub(super) fn methods() -> Vec<Box<dyn Method>> {
    let peer = |name, degree, fit| Box::new(Peer { name, degree, fit }) as Box<dyn Method>;
    vec![
        peer("kurbo fit_to_bezpath", 3, |curve, tolerance| {
            from_kurbo(&kurbo::fit_to_bezpath(&Source::new(curve)?, tolerance))
        }),
        peer("kurbo fit_to_bezpath_opt", 3, |curve, tolerance| {
            from_kurbo(&kurbo::fit_to_bezpath_opt(&Source::new(curve)?, tolerance))
        }),
        peer("kurbo approx_spline", 2, |curve, tolerance| {
            quadratics(kurbo_cubic(curve).approx_spline(tolerance)?.to_quads())
        }),
        peer("kurbo to_quads (c0)", 2, |curve, tolerance| {
            quadratics(
                kurbo_cubic(curve)
                    .to_quads(tolerance)
                    .map(|(_, _, quad)| quad),
            )
        }),
        peer("lyon_geom quadratics (c0)", 2, |curve, tolerance| {
            let mut segments = Vec::new();
            lyon_cubic(curve).for_each_quadratic_bezier(tolerance, &mut |q| {
                segments.push([q.from.x, q.from.y, q.ctrl.x, q.ctrl.y, q.to.x, q.to.y])
            });
            path_of(2, segments)
        }),
        peer("kurbo flatten", 1, |curve, tolerance| {
            let (cubic, mut points) = (kurbo_cubic(curve), Vec::new());
            kurbo::flatten(
                kurbo::Shape::path_elements(&cubic, 0.0),
                tolerance,
                |element| points.extend(element.end_point()),
            );
            path_of(
                2,
                points
                    .windows(2)
                    .map(|line| [line[0].x, line[0].y, line[1].x, line[1].y]),
            )
        }),
        peer("lyon_geom flatten", 1, |curve, tolerance| {
            let mut segments = Vec::new();
            lyon_cubic(curve).for_each_flattened(tolerance, &mut |line| {
                segments.push([line.from.x, line.from.y, line.to.x, line.to.y])
            });
            path_of(2, segments)
        }),
    ]
}

impl Method for Peer {
    fn name(&self) -> &str {
        self.name
    }

    /// Below degree 3 these take a single cubic.
    fn accepts(&self, curve: &Nurbs, degree: usize) -> bool {
        let is_cubic = curve.degree() == 3 && curve.points().len() == 4 && curve.is_polynomial();
        degree == self.degree && curve.dimension() == 2 && (degree == 3 || is_cubic)
    }

    fn fit(&self, curve: &Nurbs, goal: Goal) -> Option<Path> {
        (self.fit)(curve, goal.tolerance)
    }
}

fn cubic_points<P>(curve: &Nurbs, point: impl Fn(f64, f64) -> P) -> [P; 4] {
    std::array::from_fn(|i| point(curve.coordinates()[2 * i], curve.coordinates()[2 * i + 1]))
}

fn kurbo_cubic(curve: &Nurbs) -> CubicBez {
    let [p0, p1, p2, p3] = cubic_points(curve, kurbo::Point::new);
    CubicBez { p0, p1, p2, p3 }
}

fn lyon_cubic(curve: &Nurbs) -> CubicBezierSegment<f64> {
    let [from, ctrl1, ctrl2, to] = cubic_points(curve, point);
    CubicBezierSegment {
        from,
        ctrl1,
        ctrl2,
        to,
    }
}

fn quadratics(quads: impl Iterator<Item = QuadBez>) -> Option<Path> {
    path_of(
        2,
        quads.map(|q| [q.p0.x, q.p0.y, q.p1.x, q.p1.y, q.p2.x, q.p2.y]),
    )
}

fn from_kurbo(path: &BezPath) -> Option<Path> {
    Path::try_from(path).ok()
}

/// A spline on [0, 1] for kurbo's fitter, with the same quick evaluation that ours enjoys.
struct Source {
    spans: Vec<(Range<f64>, Vec<Point<4>>)>,
    corners: Vec<f64>,
}

impl Source {
    fn new(curve: &Nurbs) -> Option<Self> {
        let (path, domain) = (curve.to_path().ok()?, curve.domain());
        let unit = |t: f64| (t - domain.start) / (domain.end - domain.start);
        let spans = path.segments().map(|span| {
            let weight = |i: usize| span.weights().map_or(1.0, |weights| weights[i]);
            let points = span
                .points()
                .enumerate()
                .map(|(i, p)| Lanes([p[0], p[1], 0.0, 1.0]) * weight(i));
            (
                unit(span.range().start)..unit(span.range().end),
                points.collect(),
            )
        });
        let mut source = Self {
            spans: spans.collect(),
            corners: Vec::new(),
        };
        let is_corner = |&t: &f64| {
            let (before, after) = (source.at(t, -1.0).1, source.at(t, 1.0).1);
            before.cross(after).atan2(before.dot(after)).abs() > 1_f64.to_radians()
        };
        source.corners = source.spans[1..]
            .iter()
            .map(|(range, _)| range.start)
            .filter(is_corner)
            .collect();
        Some(source)
    }

    /// At a knot, the sign of `side` chooses the span.
    fn at(&self, t: f64, side: f64) -> (kurbo::Point, Vec2) {
        let index = self.spans[1..]
            .partition_point(|(range, _)| range.start < t || (range.start == t && side > 0.0));
        let (range, points) = &self.spans[index];
        let Jet { position, slope } = jet(points, Ratio::of(t, range.start, range.end));
        (
            kurbo::Point::new(position.0[0], position.0[1]),
            Vec2::new(slope.0[0], slope.0[1]) / (range.end - range.start),
        )
    }
}

impl ParamCurveFit for Source {
    fn sample_pt_tangent(&self, t: f64, sign: f64) -> CurveFitSample {
        let (p, slope) = self.at(t, sign);
        // At a standstill the direction is that of the curve just beside it.
        let tangent = if slope == Vec2::ZERO {
            self.at(t + 1e-7 * sign, sign).1
        } else {
            slope
        };
        CurveFitSample { p, tangent }
    }

    fn sample_pt_deriv(&self, t: f64) -> (kurbo::Point, Vec2) {
        self.at(t, 1.0)
    }

    fn break_cusp(&self, range: Range<f64>) -> Option<f64> {
        let next = self.corners.partition_point(|&t| t <= range.start);
        self.corners.get(next).copied().filter(|&t| t < range.end)
    }
}
