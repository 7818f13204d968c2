//! The kinds of input that break converters, under every kind of setting.

use bezier_fit::Metric::{Geometric, Parametric};
use bezier_fit::{Bezier, Curve, Parametric as _};

use crate::checks::{WAVE, bezier, checked_fit, circle, count, options, rational, spline};

fn scrambled(dimension: usize, degree: usize) -> Curve {
    let coordinates: Vec<f64> = (0..(degree + 1) * dimension)
        .map(|i| 6.0 * (1.7 * (i * i) as f64).sin())
        .collect();
    Bezier::from_flat(dimension, coordinates).unwrap().into()
}

/// The wave as a clamped quartic.
fn with_inner_knots(inner: [f64; 2]) -> Curve {
    spline(4, &[&[0.0; 5][..], &inner, &[1.0; 5]].concat(), &WAVE)
}

pub(crate) fn curves() -> Vec<(&'static str, Curve)> {
    let raised = |points: &[[f64; 2]]| Bezier::new(points).unwrap().elevate(2).unwrap().into();
    let conic = [[0.0, 0.0], [3.0, 8.0], [9.0, 1.0]];
    let nine = [
        [0, 0],
        [1, 3],
        [2, 3],
        [4, 0],
        [6, 4],
        [7, 0],
        [8, -1],
        [9, 2],
        [11, 1],
    ]
    .map(|point| point.map(f64::from));
    let ten = [&nine[..5], &[[6.0, 5.0]], &nine[5..]].concat();
    vec![
        ("one point", bezier(&[[-2.0, 7.0]; 7])),
        (
            "straight",
            bezier(&[[0.0, 0.0], [1.0, 1.0], [1.5, 1.5], [6.0, 6.0], [7.0, 7.0]]),
        ),
        (
            "straight, doubling back",
            bezier(&[
                [0.0, 1.0],
                [12.0, 1.0],
                [-9.0, 1.0],
                [11.0, 1.0],
                [3.0, 1.0],
            ]),
        ),
        (
            "nearly straight",
            bezier(&[
                [0.0, 0.0],
                [3.0, 2e-5],
                [31.0, -3e-5],
                [33.0, 1e-5],
                [70.0, 0.0],
            ]),
        ),
        (
            "standstill at both ends",
            bezier(&[
                [1.0, 1.0],
                [1.0, 1.0],
                [1.0, 1.0],
                [6.0, 9.0],
                [8.0, 0.0],
                [8.0, 0.0],
            ]),
        ),
        (
            "cusp",
            bezier(&[
                [-4.0, 0.0],
                [2.0, 6.0],
                [-1.0, 4.0],
                [1.0, 4.0],
                [-2.0, 6.0],
                [4.0, 0.0],
            ]),
        ),
        (
            "elevated cusp",
            raised(&[[0.0, 0.0], [6.0, 6.0], [0.0, 6.0], [6.0, 0.0]]),
        ),
        (
            "tiny loop",
            raised(&[[0.0, 0.0], [6.01, 6.0], [-0.01, 6.0], [6.0, 0.0]]),
        ),
        (
            "closed",
            bezier(&[
                [0.0, 0.0],
                [9.0, -2.0],
                [7.0, 10.0],
                [-6.0, 8.0],
                [0.0, 0.0],
            ]),
        ),
        (
            "parallel tangents",
            bezier(&[[0.0, 0.0], [2.0, 0.0], [5.0, 6.0], [6.0, 3.0], [9.0, 3.0]]),
        ),
        ("heavy weight", rational(&conic, &[1.0, 5000.0, 1.0])),
        ("light weight", rational(&conic, &[1.0, 2e-4, 1.0])),
        ("lopsided weights", rational(&conic, &[1.0, 50.0, 10_000.0])),
        ("negative weight", rational(&conic, &[1.0, -0.6, 1.0])),
        ("zero weight", rational(&WAVE[..4], &[1.0, 0.0, 2.0, 1.0])),
        ("circle", circle(7.0)),
        ("far away", bezier(&WAVE.map(|[x, y]| [x + 7e5, y - 5.3e6]))),
        (
            "corner",
            spline(
                4,
                &[
                    0.0, 0.0, 0.0, 0.0, 0.0, 0.3, 0.3, 0.3, 0.3, 1.0, 1.0, 1.0, 1.0, 1.0,
                ],
                &nine,
            ),
        ),
        (
            "gap",
            spline(
                4,
                &[0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 3, 3, 3, 3, 3].map(f64::from),
                &ten,
            ),
        ),
        (
            "unclamped",
            spline(
                4,
                &[-12, -11, -9, -8, -7, -5, -4, -3, -1, 0, 1, 2].map(f64::from),
                &WAVE,
            ),
        ),
        ("tiny span", with_inner_knots([0.5, 0.5 + 1e-10])),
        (
            "knots an ulp apart",
            with_inner_knots([0.3, 0.3_f64.next_up()]),
        ),
        (
            "a pause",
            spline(
                4,
                &(0..16).map(f64::from).collect::<Vec<_>>(),
                &[&WAVE[..3], &[WAVE[3]; 5], &WAVE[4..]].concat(),
            ),
        ),
        (
            "large knots",
            spline(
                4,
                &[0.0, 0.0, 0.0, 0.0, 0.0, 0.3, 0.7, 1.0, 1.0, 1.0, 1.0, 1.0].map(|t| t + 300.0),
                &WAVE,
            ),
        ),
        ("in space", scrambled(3, 7)),
        ("a function", scrambled(1, 6)),
        ("seven axes", scrambled(7, 9)),
        ("degree 45", scrambled(2, 45)),
    ]
}

#[test]
fn parametric_fits_hold() {
    for (name, curve) in curves() {
        for (degree, continuity) in [
            (1, "c0"),
            (1, "none"),
            (2, "g1"),
            (2, "c0"),
            (3, "g1"),
            (3, "c1"),
            (5, "c1"),
            (5, "c2"),
        ] {
            for tolerance in [0.1, 1e-3, 1e-6] {
                checked_fit(name, &curve, degree, continuity, Parametric, tolerance);
            }
        }
    }
}

#[test]
fn geometric_fits_hold_and_never_need_more_segments() {
    for (name, curve) in curves().iter().filter(|(_, curve)| curve.dimension() > 1) {
        for (degree, continuity) in [
            (1, "c0"),
            (2, "g1"),
            (2, "c0"),
            (3, "g1"),
            (3, "c1"),
            (3, "none"),
            (5, "g1"),
        ] {
            for tolerance in [0.1, 1e-3, 1e-6].into_iter().take(1 + degree) {
                let segments = checked_fit(name, curve, degree, continuity, Geometric, tolerance)
                    .path()
                    .segments()
                    .len();
                assert!(
                    segments <= count(curve, &options(degree, continuity, Parametric, tolerance)),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn high_degrees_and_dimensions_work() {
    for metric in [Parametric, Geometric] {
        // C¹ is one choice of G¹, so G¹ should do no worse.
        for degree in [9, 20, 30, 36, 44] {
            let segments = checked_fit("degree 45", &scrambled(2, 45), degree, "g1", metric, 1e-6)
                .path()
                .segments()
                .len();
            assert!(
                segments <= count(&scrambled(2, 45), &options(degree, "c1", Parametric, 1e-6)),
                "degree {degree}: {segments}"
            );
        }
        checked_fit("degree 128", &scrambled(2, 128), 100, "c0", metric, 1e-3);
        checked_fit("200 axes", &scrambled(200, 6), 4, "g1", metric, 0.1);
    }
}
