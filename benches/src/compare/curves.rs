//! The curves that methods are compared on, and the jobs made from them.

use std::f64::consts::TAU;

use bernstein_core::internal::clamped_uniform_knots;
use bezier_fit::{Curve, Nurbs, Options, Parametric, Segment, fit};

use super::Method;
use crate::random_numbers;

/// One degree to reach, on curves that need reducing to it.
#[derive(Clone, Debug)]
pub struct Job {
    /// A heading for its table.
    pub title: &'static str,
    /// The degree to reach.
    pub degree: usize,
    /// Never empty.
    pub curves: Vec<Nurbs>,
}

impl Job {
    /// Whether the method accepts every curve, so that its row compares with the others.
    pub fn suits(&self, method: &dyn Method) -> bool {
        self.curves
            .iter()
            .all(|curve| method.accepts(curve, self.degree))
    }
}

/// The jobs that these curves give. Planar peers get curves in space as their widest view, and
/// where there are no cubics to reduce, ours stand in.
pub fn jobs(curves: &[Nurbs]) -> Vec<Job> {
    let beyond_cubic = |curves: &[Nurbs]| {
        curves
            .iter()
            .filter(|curve| is_beyond_cubic(curve))
            .cloned()
            .collect::<Vec<Nurbs>>()
    };
    let planar: Vec<Nurbs> = curves.iter().filter_map(widest_view).collect();
    let mut cubics = cubics_of(planar.iter().filter_map(|curve| curve.to_path().ok()));
    if cubics.is_empty() {
        let options = Options::new(3).with_relative_tolerance(1e-3);
        cubics = cubics_of(
            planar
                .iter()
                .filter_map(|curve| Some(fit(curve, &options).ok()?.into_path())),
        );
    }
    let mut spatial = beyond_cubic(curves);
    spatial.retain(|curve| curve.dimension() != 2);
    let all = [
        ("to cubics", 3, spatial),
        ("to cubics in the plane", 3, beyond_cubic(&planar)),
        ("any curve to lines", 1, beyond_cubic(curves)),
        ("to lines or arcs in the plane", 1, beyond_cubic(&planar)),
        ("cubics to quadratics", 2, cubics.clone()),
        ("cubics to lines", 1, cubics),
    ];
    all.into_iter()
        .filter(|(.., curves)| !curves.is_empty())
        .map(|(title, degree, curves)| Job {
            title,
            degree,
            curves,
        })
        .collect()
}

pub(super) fn is_beyond_cubic(curve: &Nurbs) -> bool {
    curve.degree() > 3 || !curve.is_polynomial()
}

pub(super) fn is_one_cubic(curve: &Nurbs) -> bool {
    curve.degree() == 3
        && curve.points().len() == 4
        && curve.is_polynomial()
        && curve.dimension() == 2
}

fn cubics_of(paths: impl Iterator<Item = bezier_fit::Path>) -> Vec<Nurbs> {
    let cubics = |path: bezier_fit::Path| {
        path.segments()
            .filter(|span| span.degree() == 3 && span.weights().is_none())
            .filter_map(spline_of)
            .collect::<Vec<Nurbs>>()
    };
    paths.flat_map(cubics).collect()
}

fn spline_of(segment: Segment<'_>) -> Option<Nurbs> {
    let (points, dimension) = (segment.degree() + 1, segment.points().next()?.len());
    let knots = [vec![0.0; points], vec![1.0; points]].concat();
    Nurbs::from_flat(
        segment.degree(),
        knots,
        dimension,
        segment.coordinates(),
        segment.weights().map(<[f64]>::to_vec),
    )
    .ok()
}

/// The curve as splines, the one form that every peer takes: a path gives one for each segment.
pub fn as_splines(curve: Curve) -> Vec<Nurbs> {
    match curve {
        Curve::Nurbs(spline) => vec![spline],
        other => other
            .to_path()
            .iter()
            .flat_map(|path| path.segments().filter_map(spline_of))
            .collect(),
    }
}

fn with_coordinates(
    curve: &Nurbs,
    dimension: usize,
    coordinates: impl Iterator<Item = f64>,
) -> Option<Nurbs> {
    Nurbs::from_flat(
        curve.degree(),
        curve.knots(),
        dimension,
        coordinates.collect::<Vec<f64>>(),
        curve.weights().map(<[f64]>::to_vec),
    )
    .ok()
}

/// The curve moved to the origin and scaled to an extent of 1; `None` for a single point.
pub fn unit_sized(curve: &Nurbs) -> Option<Nurbs> {
    let (origin, extent) = (curve.points().next()?, curve.extent());
    with_coordinates(
        curve,
        curve.dimension(),
        curve
            .coordinates()
            .iter()
            .zip(origin.iter().cycle())
            .map(|(x, origin)| (x - origin) / extent),
    )
}

/// The projection on the two axes along which the curve extends most.
fn widest_view(curve: &Nurbs) -> Option<Nurbs> {
    let width = |axis: usize| {
        let values = || curve.points().map(|point| point[axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    let mut axes: Vec<usize> = (0..curve.dimension()).collect();
    axes.sort_by(|&a, &b| width(b).total_cmp(&width(a)));
    let &[x, y, ..] = &axes[..] else { return None };
    with_coordinates(
        curve,
        2,
        curve
            .points()
            .flat_map(|point| [point[x.min(y)], point[x.max(y)]]),
    )
}

/// Curves in space of extent 1 like those of CAD models, always the same: elliptic arcs, and
/// smooth splines of degree 4 to 11 with up to 12 spans, half of them rational.
pub fn generated_curves(count: usize) -> Vec<Nurbs> {
    let mut numbers = random_numbers(2026);
    let mut next = move || numbers.next().unwrap_or(0.0);
    let curves = (0..count).map(|index| {
        if index % 3 == 0 {
            arc(&mut next)
        } else {
            spline(&mut next, index % 3 == 1)
        }
    });
    curves.filter_map(|curve| unit_sized(&curve?)).collect()
}

fn whole_number(share: f64, least: usize, most: usize) -> usize {
    least + (share.abs() * (most - least + 1) as f64).min((most - least) as f64) as usize
}

fn arc(next: &mut impl FnMut() -> f64) -> Option<Nurbs> {
    let (spans, flatness, tilt) = (whole_number(next(), 1, 4), 0.7 + 0.3 * next(), next());
    let half_angle = TAU / 8.0 * (0.7 + 0.3 * next());
    let weights: Vec<f64> = (0..=2 * spans)
        .map(|i| if i % 2 == 0 { 1.0 } else { half_angle.cos() })
        .collect();
    let point = |(i, weight): (usize, &f64)| {
        let (sine, cosine) = (i as f64 * half_angle).sin_cos();
        [cosine, flatness * sine, tilt * sine].map(|x| x / weight)
    };
    let points: Vec<[f64; 3]> = weights.iter().enumerate().map(point).collect();
    let knots: Vec<f64> = (0..2 * spans + 4)
        .map(|i| (i.saturating_sub(1) / 2).min(spans) as f64)
        .collect();
    Nurbs::new(2, &knots, &points, Some(&weights)).ok()
}

/// Control points along a sum of waves.
fn spline(next: &mut impl FnMut() -> f64, rational: bool) -> Option<Nurbs> {
    let (degree, spans) = (whole_number(next(), 4, 11), whole_number(next(), 1, 12));
    let knots: Vec<f64> = clamped_uniform_knots(spans + degree, degree)
        .iter()
        .map(|knot| knot / spans as f64)
        .collect();
    let sites: Vec<f64> = knots[1..]
        .windows(degree)
        .take(spans + degree)
        .map(|window| window.iter().sum::<f64>() / degree as f64)
        .collect();
    let waves: [[[f64; 3]; 2]; 4] = std::array::from_fn(|_| {
        [
            [next(), 3.0 * next(), 3.0 * next()],
            [0.2 * next(), 8.0 * next(), 3.0 * next()],
        ]
    });
    let value = |axis: usize, t: f64| {
        waves[axis]
            .iter()
            .map(|[height, frequency, phase]| height * (frequency * t + phase).sin())
            .sum::<f64>()
    };
    let points: Vec<[f64; 3]> = sites
        .iter()
        .map(|&t| [t + 0.3 * value(0, t), value(1, t), 0.3 * value(2, t)])
        .collect();
    let weights: Vec<f64> = sites.iter().map(|&t| (0.5 * value(3, t)).exp()).collect();
    Nurbs::new(degree, &knots, &points, rational.then_some(&weights)).ok()
}
