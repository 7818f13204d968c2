//! kurbo and lyon_geom, which work in the plane.

use std::ops::Range;

use bernstein_core::internal::{Jet, Lanes, Point, Ratio, jet};
use bezier_fit::{Nurbs, Parametric, Path};
use kurbo::{BezPath, CubicBez, CurveFitSample, ParamCurveFit, PathEl, QuadSpline, Vec2};
use lyon_geom::{CubicBezierSegment, point};

use super::native::{Native, control_points, returned, streamed};
use super::{Method, implied};

pub(super) fn methods() -> Vec<Box<dyn Method>> {
    vec![
        Native::boxed("kurbo fit_to_bezpath", 3, |curves, tolerance| {
            returned(
                curves,
                Source::new,
                |source| kurbo::fit_to_bezpath(source, tolerance),
                from_path,
            )
        }),
        Native::boxed("kurbo fit_to_bezpath_opt", 3, |curves, tolerance| {
            returned(
                curves,
                Source::new,
                |source| kurbo::fit_to_bezpath_opt(source, tolerance),
                from_path,
            )
        }),
        Native::boxed("kurbo approx_spline", 2, |curves, tolerance| {
            returned(
                curves,
                |curve| Some(kurbo_cubic(curve)),
                |cubic| cubic.approx_spline(tolerance),
                from_spline,
            )
        }),
        Native::boxed("kurbo to_quads (c0)", 2, |curves, tolerance| {
            streamed(curves, 2, kurbo_cubic, |cubic, points| {
                for (_, _, quad) in cubic.to_quads(tolerance) {
                    points.extend([[quad.p1.x, quad.p1.y], [quad.p2.x, quad.p2.y]]);
                }
            })
        }),
        Native::boxed("lyon_geom quadratics (c0)", 2, |curves, tolerance| {
            streamed(curves, 2, lyon_cubic, |cubic, points| {
                cubic.for_each_quadratic_bezier(tolerance, &mut |quad| {
                    points.extend([quad.ctrl.to_array(), quad.to.to_array()])
                });
            })
        }),
        Native::boxed("kurbo flatten", 1, |curves, tolerance| {
            streamed(curves, 1, kurbo_cubic, |cubic, points| {
                let path = [
                    PathEl::MoveTo(cubic.p0),
                    PathEl::CurveTo(cubic.p1, cubic.p2, cubic.p3),
                ];
                kurbo::flatten(path, tolerance, |element| {
                    if let PathEl::LineTo(end) = element {
                        points.push([end.x, end.y]);
                    }
                });
            })
        }),
        Native::boxed("lyon_geom flatten", 1, |curves, tolerance| {
            streamed(curves, 1, lyon_cubic, |cubic, points| {
                cubic.for_each_flattened(tolerance, &mut |line| points.push(line.to.to_array()));
            })
        }),
    ]
}

fn kurbo_cubic(curve: &Nurbs) -> CubicBez {
    let [p0, p1, p2, p3] = control_points(curve).map(|[x, y]| kurbo::Point::new(x, y));
    CubicBez { p0, p1, p2, p3 }
}

fn lyon_cubic(curve: &Nurbs) -> CubicBezierSegment<f64> {
    let [from, ctrl1, ctrl2, to] = control_points(curve).map(|[x, y]| point(x, y));
    CubicBezierSegment {
        from,
        ctrl1,
        ctrl2,
        to,
    }
}

fn from_spline(spline: Option<QuadSpline>) -> Option<Nurbs> {
    let points: Vec<[f64; 2]> = spline?
        .points()
        .iter()
        .map(|point| [point.x, point.y])
        .collect();
    implied(&points)
}

fn from_path(path: BezPath) -> Option<Path> {
    Path::try_from(&path).ok()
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
