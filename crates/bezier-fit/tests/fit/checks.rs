//! What every result must satisfy, judged from outside, and curves that several tests share.

use bezier_fit::{
    Bezier, Continuity, Curve, Fit, Metric, Nurbs, Options, Parametric, RationalBezier, Segment,
    fit,
};

use bezred_testing::frechet::{least, outline, outlines_are_within};
use bezred_testing::{at, derivative, distance, spread};

pub(crate) fn bezier<const D: usize>(points: &[[f64; D]]) -> Curve {
    Bezier::new(points).unwrap().into()
}

pub(crate) fn rational(points: &[[f64; 2]], weights: &[f64]) -> Curve {
    RationalBezier::new(points, weights).unwrap().into()
}

pub(crate) fn spline(degree: usize, knots: &[f64], points: &[[f64; 2]]) -> Curve {
    Nurbs::new(degree, knots, points, None).unwrap().into()
}

pub(crate) const WAVE: [[f64; 2]; 7] = [
    [0.0, 0.0],
    [1.0, 6.0],
    [4.0, 7.0],
    [5.0, -5.0],
    [8.0, -2.0],
    [11.0, 8.0],
    [13.0, 1.0],
];

pub(crate) fn circle(radius: f64) -> Curve {
    let points = [
        [1, 0],
        [1, 1],
        [0, 1],
        [-1, 1],
        [-1, 0],
        [-1, -1],
        [0, -1],
        [1, -1],
        [1, 0],
    ]
    .map(|point| point.map(|x| radius * f64::from(x)));
    let weights: Vec<f64> = (0..9).map(|i| [1.0, 0.5_f64.sqrt()][i % 2]).collect();
    Nurbs::new(
        2,
        &[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from),
        &points,
        Some(&weights),
    )
    .unwrap()
    .into()
}

pub(crate) fn options(degree: usize, continuity: &str, metric: Metric, tolerance: f64) -> Options {
    Options::new(degree)
        .with_continuity(continuity.parse().unwrap())
        .with_metric(metric)
        .with_tolerance(tolerance)
}

#[track_caller]
pub(crate) fn count(curve: &Curve, options: &Options) -> usize {
    fit(curve, options).unwrap().path().segments().len()
}

/// The derivative at a segment's start or end, by the source's parameter.
pub(crate) fn slope(segment: Segment<'_>, at_end: bool, order: usize) -> Vec<f64> {
    let t = [segment.range().start, segment.range().end][usize::from(at_end)];
    let mut value = vec![0.0; segment.dimension()];
    segment.derivative_into(t, order, &mut value).unwrap();
    value
}

pub(crate) fn length(vector: &[f64]) -> f64 {
    vector.iter().copied().fold(0.0, f64::hypot)
}

/// The distance between the directions of two vectors, which must have one.
#[track_caller]
pub(crate) fn turn(a: &[f64], b: &[f64]) -> f64 {
    assert!(
        length(a) > 0.0 && length(b) > 0.0,
        "a tangent has no length"
    );
    let unit = |vector: &[f64]| {
        vector
            .iter()
            .map(|x| x / length(vector))
            .collect::<Vec<f64>>()
    };
    distance(&unit(a), &unit(b))
}

/// Asserts a Fréchet distance within the bound, to 1%, for up to `count` of a fit's segments.
///
/// Polylines cannot be fine enough for a bound under a millionth of the extent, so that is the least.
#[track_caller]
pub(crate) fn assert_frechet_bound(curve: &Curve, result: &Fit, count: usize) {
    let bound = result.error_bound().max(1e-6 * curve.extent());
    let joints: Vec<f64> = curve
        .to_path()
        .unwrap()
        .segments()
        .map(|span| span.range().start)
        .collect();
    let segments = result.path().segments();
    for segment in segments.clone().step_by(segments.len().div_ceil(count)) {
        let range = segment.range();
        let last = if range.end == curve.domain().end {
            range.end
        } else {
            range.end.next_down()
        };
        let inner = joints
            .iter()
            .copied()
            .filter(|&t| range.start < t && t < last);
        let parameters: Vec<f64> = [range.start]
            .into_iter()
            .chain(inner)
            .chain([last])
            .collect();
        let source = outline(|t| at(curve, t), &parameters, bound);
        let own = segment.to_rational();
        let own = outline(|s| at(&own, s), &[0.0, 1.0], bound);
        assert!(
            outlines_are_within(&source, &own, bound),
            "over {range:?}, against {bound:e}"
        );
    }
}

/// Fits, and checks tiling, degree, the bound by sampling, and continuity wherever the source has it.
#[track_caller]
pub(crate) fn checked_fit(
    name: &str,
    curve: &Curve,
    degree: usize,
    continuity: &str,
    metric: Metric,
    tolerance: f64,
) -> Fit {
    let label = format!("{name}, degree {degree}, {continuity}, {metric:?}, {tolerance:e}");
    let result = fit(curve, &options(degree, continuity, metric, tolerance))
        .unwrap_or_else(|error| panic!("{label}: {error}"));
    let (path, continuity) = (result.path(), continuity.parse::<Continuity>().unwrap());
    assert!(
        path.domain() == curve.domain() && path.degree() <= degree && path.is_polynomial(),
        "{label}"
    );
    assert!(result.error_bound() <= tolerance, "{label}");

    let noise = 1e-13 * (curve.extent() + length(&at(curve, curve.domain().start)));
    let stride = path.segments().len().div_ceil(40);
    for segment in path.segments().step_by(stride) {
        let (piece, range) = (segment.to_bezier().unwrap(), segment.range());
        for t in spread(range.start..range.end.next_down(), 8) {
            let point = at(curve, t);
            let mut apart = distance(
                &point,
                &at(&piece, (t - range.start) / (range.end - range.start)),
            );
            if metric == Metric::Geometric && apart > result.error_bound() {
                apart = nearest(&piece, &point);
            }
            assert!(
                apart <= result.error_bound() + noise,
                "{label}: {apart:e} at {t}"
            );
        }
    }

    for (left, right) in path
        .segments()
        .zip(path.segments().skip(1))
        .filter(|_| continuity != Continuity::None)
    {
        let t = right.range().start;
        let source = |t: f64, order: usize| derivative(curve, t, order);
        if distance(&source(t.next_down(), 0), &source(t, 0)) <= noise {
            assert_eq!(
                left.points().last(),
                right.points().next(),
                "{label}: a joint leaks at {t}"
            );
        }
        let (before, after, own_before, own_after) = (
            slope(left, true, 1),
            slope(right, false, 1),
            source(t.next_down(), 1),
            source(t, 1),
        );
        let slack = noise / (t - left.range().start).min(right.range().end - t);
        match continuity {
            // Where the source stands still, its derivative has no direction to compare with.
            Continuity::G1 if length(&own_before).min(length(&own_after)) > 1e3 * slack => {
                assert!(
                    turn(&before, &after)
                        <= turn(&own_before, &own_after)
                            + 1e-7
                            + (slack / length(&before).min(length(&after))).min(1e-2)
                            + slack / length(&own_before).min(length(&own_after)),
                    "{label}: a kink at {t}"
                );
            }
            Continuity::C(1..) => assert!(
                distance(&before, &after)
                    <= distance(&own_before, &own_after) + 1e-9 * length(&before) + slack,
                "{label}: a jerk at {t}"
            ),
            _ => {}
        }
    }
    result
}

/// The distance from a point to a curve, by ternary search around every dip of a grid.
fn nearest(curve: &Bezier, point: &[f64]) -> f64 {
    let apart = |s: f64| distance(&at(curve, s.clamp(0.0, 1.0)), point);
    let step = 1.0 / 256.0;
    let dips = spread(0.0..1.0, 256).filter(|&s| apart(s) <= apart(s - step).min(apart(s + step)));
    let refine = |s: f64| apart(least(apart, (s - step).max(0.0), (s + step).min(1.0)));
    dips.map(refine).fold(f64::INFINITY, f64::min)
}
