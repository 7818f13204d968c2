//! Exact rational evaluation and seeded random curves, for the tests of several crates.
//! The evaluation follows the Cox–de Boor definition and shares no code with the product.

pub mod frechet;
pub mod tangents;

use bernstein_core::{Curve, Nurbs, Parametric};
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// A rational number.
pub type Exact = BigRational;

/// The very value of a finite number.
pub fn exact(x: f64) -> Exact {
    Exact::from_float(x).unwrap()
}

/// Settings for a property test that always runs the same cases.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The point at `t` of the span from `knots[span]` to `knots[span + 1]`.
fn spline_point(
    knots: &[f64],
    span: usize,
    degree: usize,
    points: &[&[f64]],
    weights: Option<&[f64]>,
    t: &Exact,
) -> Vec<Exact> {
    let mut basis = vec![Exact::one()];
    for level in 1..=degree {
        let mut next = vec![Exact::zero(); level + 1];
        for (i, value) in basis.iter().enumerate() {
            let low = exact(knots[span + i + 1 - level]);
            let high = exact(knots[span + i + 1]);
            let rising = value * (t - &low) / (high - low);
            next[i] += value - &rising;
            next[i + 1] += rising;
        }
        basis = next;
    }
    let first = span - degree;
    let shares: Vec<Exact> = basis
        .iter()
        .enumerate()
        .map(|(i, value)| value * exact(weights.map_or(1.0, |w| w[first + i])))
        .collect();
    let total: Exact = shares.iter().sum();
    let coordinate = |axis: usize| {
        shares
            .iter()
            .enumerate()
            .map(|(i, share)| share * exact(points[first + i][axis]))
            .sum::<Exact>()
            / &total
    };
    (0..points[0].len()).map(coordinate).collect()
}

/// The point at `t` of a Bézier segment that stands for `range`.
pub fn bezier_point<'a>(
    range: std::ops::Range<f64>,
    points: impl Iterator<Item = &'a [f64]>,
    weights: Option<&[f64]>,
    t: f64,
) -> Vec<Exact> {
    let points: Vec<&[f64]> = points.collect();
    let knots = [
        vec![range.start; points.len()],
        vec![range.end; points.len()],
    ]
    .concat();
    spline_point(
        &knots,
        points.len() - 1,
        points.len() - 1,
        &points,
        weights,
        &exact(t),
    )
}

/// At a joint, the point comes from the later span.
pub fn point(curve: &Curve, t: f64) -> Vec<Exact> {
    let end = curve.domain().end;
    let holds = |start: f64, stop: f64| start < stop && start <= t && (t < stop || stop == end);
    match curve {
        Curve::Bezier(curve) => bezier_point(0.0..1.0, curve.points(), None, t),
        Curve::Rational(curve) => bezier_point(0.0..1.0, curve.points(), Some(curve.weights()), t),
        Curve::Nurbs(curve) => {
            let knots = curve.knots();
            let span = (curve.degree()..)
                .find(|&i| holds(knots[i], knots[i + 1]))
                .unwrap();
            spline_point(
                knots,
                span,
                curve.degree(),
                &curve.points().collect::<Vec<_>>(),
                curve.weights(),
                &exact(t),
            )
        }
        Curve::Path(path) => {
            let segment = path
                .segments()
                .find(|segment| holds(segment.range().start, segment.range().end))
                .unwrap();
            bezier_point(segment.range(), segment.points(), segment.weights(), t)
        }
        _ => unreachable!(),
    }
}

/// The square of the distance between two points.
pub fn squared_distance(a: &[Exact], b: &[Exact]) -> Exact {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum()
}

/// The nearest point in `f64`.
pub fn rounded(point: &[Exact]) -> Vec<f64> {
    point.iter().map(|x| x.to_f64().unwrap()).collect()
}

/// The distance between two points.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(x, y)| x - y).fold(0.0, f64::hypot)
}

/// The point at `t` by the product's own evaluation.
pub fn at(curve: &impl Parametric, t: f64) -> Vec<f64> {
    let mut point = vec![0.0; curve.dimension()];
    curve.eval_into(t, &mut point).unwrap();
    point
}

/// A derivative at `t` by the product's own evaluation.
pub fn derivative(curve: &impl Parametric, t: f64, order: usize) -> Vec<f64> {
    let mut value = vec![0.0; curve.dimension()];
    curve.derivative_into(t, order, &mut value).unwrap();
    value
}

/// `count + 1` parameters from one end of the range to the other.
pub fn spread(range: std::ops::Range<f64>, count: usize) -> impl Iterator<Item = f64> {
    (0..=count).map(move |i| {
        (range.start + (range.end - range.start) * (i as f64 / count as f64)).min(range.end)
    })
}

/// A polyline whose vertex i is at parameter i.
pub fn polyline(points: &[[f64; 2]]) -> Nurbs {
    let knots: Vec<f64> = (0..points.len() + 2)
        .map(|i| (i.clamp(1, points.len()) - 1) as f64)
        .collect();
    Nurbs::new(1, &knots, points, None).unwrap()
}

/// Splines within ±1, rational or not, clamped or not, with repeated knots and so with corners and gaps.
pub fn splines(
    dimension: usize,
    degrees: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = Nurbs> {
    (degrees, 0..4_usize).prop_flat_map(move |(degree, extra)| {
        let points = degree + 1 + extra;
        let steps = prop::collection::vec(
            prop_oneof![1 => Just(0.0), 3 => 0.1..1.0],
            points + degree + 1,
        );
        let weights = prop::option::of(prop::collection::vec(0.3..3.0, points));
        (
            steps,
            any::<bool>(),
            prop::collection::vec(-1.0..1.0, points * dimension),
            weights,
        )
            .prop_map(move |(mut steps, clamped, coordinates, weights)| {
                steps[degree + 1] += 0.25;
                if clamped {
                    steps[..=degree].fill(0.0);
                    steps[points + 1..].fill(0.0);
                }
                let knots = steps.iter().scan(-1.0, |knot, step| {
                    *knot += step;
                    Some(*knot)
                });
                Nurbs::from_flat(
                    degree,
                    knots.collect::<Vec<f64>>(),
                    dimension,
                    coordinates,
                    weights,
                )
                .unwrap()
            })
    })
}
