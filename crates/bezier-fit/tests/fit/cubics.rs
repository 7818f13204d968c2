//! Lines and quadratics: the strategies and certificates for a lone cubic, and chords of any curve.

use bezier_fit::{
    Bezier, Curve, Fit, FitError, Metric, Nurbs, Options, Parametric, PathBuilder, fit, fit_batch,
    flatten,
};
use bezred_testing::{Exact, exact, point, seeded, splines, spread, squared_distance};
use num_traits::Zero;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::checks::{assert_frechet_bound, bezier, checked_fit, circle, count};
use crate::proof::is_visited;

const ARCH: [[f64; 2]; 4] = [[0.0, 0.0], [0.0, 3.0], [4.0, 5.0], [6.0, 1.0]];

pub(crate) const AWKWARD: [(&str, [[f64; 2]; 4]); 9] = [
    ("cusp", [[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]]),
    (
        "near cusp",
        [[0.0, 0.0], [1.0, 1.0], [1e-4, 1.0], [1.0, 0.0]],
    ),
    ("loop", [[0.0, 0.0], [2.0, 1.0], [-1.0, 1.0], [1.0, 0.0]]),
    ("closed", [[0.0, 0.0], [1.0, 1.0], [-1.0, 1.0], [0.0, 0.0]]),
    (
        "inflection",
        [[-1.0, -1.0], [-0.3, 1.0], [0.3, -1.0], [1.0, 1.0]],
    ),
    ("no legs", [[0.0, 0.0], [0.0, 0.0], [1.0, 2.0], [1.0, 2.0]]),
    ("one leg", [[0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]),
    (
        "overshoot",
        [[0.0, 0.0], [3.0, 0.0], [-2.0, 0.0], [1.0, 0.0]],
    ),
    (
        "there and back",
        [[0.0, 0.0], [1.0, 1.0], [1.0, 1.0], [0.0, 0.0]],
    ),
];

fn cubics(dimension: usize) -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(-1.0..1.0_f64, 4 * dimension)
}

fn within(degree: usize, tolerance: f64) -> Options {
    Options::new(degree).with_tolerance(tolerance)
}

fn continuity(degree: usize) -> &'static str {
    ["c0", "g1"][degree - 1]
}

/// The largest exact squared distance from points of the source to their own line.
fn exact_line_error(curve: &Curve, result: &Fit) -> Exact {
    let lines = result.path().segments();
    let squares = lines
        .clone()
        .step_by(lines.len().div_ceil(4))
        .flat_map(|line| {
            let ends: Vec<Vec<Exact>> = line
                .points()
                .map(|end| end.iter().copied().map(exact).collect())
                .collect();
            spread(line.range(), 12).map(move |t| {
                let [a, b] = [0, 1].map(|end| squared_distance(&point(curve, t), &ends[end]));
                let chord = squared_distance(&ends[0], &ends[1]);
                let along = (&a - &b + &chord) / exact(2.0);
                match along > Exact::zero() && along < chord {
                    true => a - along.pow(2) / chord,
                    false => a.min(b),
                }
            })
        });
    squares.max().unwrap()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_bounds_hold_exactly_wherever_the_cubic_and_its_domain_lie(
        coordinates in (2..=3_usize).prop_flat_map(cubics),
        shift in prop::sample::select(vec![0.0, 3e4]),
        start in prop::sample::select(vec![0.0, -0.3, 500.0]),
        digits in 1..=7,
    ) {
        let knots = [[start; 4], [start + 1.0; 4]].concat();
        let moved: Vec<f64> = coordinates.iter().map(|x| x + shift).collect();
        let curve = Curve::from(Nurbs::from_flat(3, knots, moved.len() / 4, moved, None).unwrap());
        for degree in [1, 2] {
            let result = fit(&curve, &within(degree, 0.1_f64.powi(digits))).unwrap();
            prop_assert!(result.error_bound() <= 0.1_f64.powi(digits) && result.path().domain() == curve.domain());
            match degree {
                1 => prop_assert!(exact_line_error(&curve, &result) <= exact(result.error_bound()).pow(2)),
                _ => prop_assert!(is_visited(&curve, &result, result.error_bound())),
            }
        }
    }

    #[test]
    fn the_bounds_are_frechet_bounds(coordinates in (2..=3_usize).prop_flat_map(cubics), degree in 1..=2_usize, digits in 0..=4) {
        let curve = Curve::from(Bezier::from_flat(coordinates.len() / 4, coordinates).unwrap());
        let result = checked_fit("random", &curve, degree, continuity(degree), Metric::Geometric, 0.3 * 0.1_f64.powi(digits));
        assert_frechet_bound(&curve, &result, 8);
    }

    #[test]
    fn chords_of_any_spline_hold_exactly(spline in splines(3, 2..=6), digits in 1..=5) {
        let curve = Curve::from(spline);
        let result = fit(&curve, &within(1, 0.1_f64.powi(digits))).unwrap();
        prop_assert!(is_visited(&curve, &result, result.error_bound()));
    }
}

#[test]
fn awkward_cubics_keep_their_bounds() {
    for (name, points) in AWKWARD {
        for (degree, tolerance) in [1, 2]
            .into_iter()
            .flat_map(|degree| [0.3, 1e-2, 1e-5].map(|tolerance| (degree, tolerance)))
        {
            let curve = bezier(&points);
            let result = checked_fit(
                name,
                &curve,
                degree,
                continuity(degree),
                Metric::Geometric,
                tolerance,
            );
            assert_frechet_bound(&curve, &result, 50);
            let coordinates =
                |segment: Option<bezier_fit::Segment<'_>>| segment.unwrap().coordinates().to_vec();
            assert!(coordinates(result.path().segments().next()).starts_with(&points[0]));
            assert!(coordinates(result.path().segments().last()).ends_with(&points[3]));
        }
    }
}

#[test]
fn the_bound_of_one_chord_is_its_very_distance() {
    // These peak at 3/4 for t = 1/2, and at 1/√12 for t = (3 − √3)/6.
    for (heights, distance) in [([1.0, 1.0], 0.75), ([1.0, -1.0], 12.0_f64.sqrt().recip())] {
        let curve = bezier(&[[0.0, 0.0], [3.0, heights[0]], [6.0, heights[1]], [9.0, 0.0]]);
        let bound = fit(&curve, &within(1, 1.0)).unwrap().error_bound();
        assert!((distance..1.0001 * distance).contains(&bound), "{bound}");
        assert!(count(&curve, &within(1, distance * (1.0 - 1e-12))) > 1);
    }
}

#[test]
fn a_circle_takes_about_as_many_chords_as_its_sagitta_allows() {
    for tolerance in [1e-2, 1e-4, 1e-6_f64] {
        let least = (std::f64::consts::PI / (1.0 - tolerance).acos()).ceil();
        let found = count(&circle(1.0), &within(1, tolerance)) as f64;
        assert!(
            (least..=1.02 * least + 1.0).contains(&found),
            "{found} against {least}"
        );
    }
}

#[test]
fn the_counts_are_within_a_percent_of_the_general_search() {
    let mut runner = TestRunner::deterministic();
    for dimension in [2, 3] {
        let curves: Vec<Bezier> = (0..300)
            .map(|_| {
                Bezier::from_flat(
                    dimension,
                    cubics(dimension).new_tree(&mut runner).unwrap().current(),
                )
                .unwrap()
            })
            .collect();
        let total = |options: &Options| -> usize {
            fit_batch(&curves, options)
                .iter()
                .map(|result| result.as_ref().unwrap().path().segments().len())
                .sum()
        };
        for options in [within(1, 1e-3), within(2, 1e-2), within(2, 1e-4)] {
            // Rounding, however slight, takes the general way.
            let general = total(&options.clone().with_decimals(14));
            assert!(
                total(&options) as f64 <= 1.01 * general as f64,
                "{dimension}, {options:?}"
            );
            assert!(total(&options) <= total(&options.clone().with_metric(Metric::Parametric)));
        }
    }
}

#[test]
fn a_cubic_between_corners_comes_out_as_it_does_alone() {
    let mut builder = PathBuilder::new(2);
    builder
        .push(-1.0..0.0, &[-900.0, 0.0, 0.0, 0.0], None)
        .unwrap();
    builder.push(0.0..1.0, ARCH.as_flattened(), None).unwrap();
    let path = builder.build().unwrap();
    for options in [within(1, 1e-3), within(2, 1e-3)] {
        let [whole, alone] = [
            fit(&path, &options).unwrap(),
            fit(&bezier(&ARCH), &options).unwrap(),
        ];
        let listed = |result: &Fit| -> Vec<_> {
            result
                .path()
                .segments()
                .map(|segment| (segment.range(), segment.coordinates().to_vec()))
                .collect()
        };
        assert_eq!(listed(&whole)[1..], listed(&alone));
        assert_eq!(whole.error_bound(), alone.error_bound());
        let limited = options.with_max_segments(3);
        assert!(matches!(
            fit(&path, &limited),
            Err(FitError::TooManySegments { .. })
        ));
        assert!(matches!(
            fit(&bezier(&ARCH), &limited),
            Err(FitError::TooManySegments { .. })
        ));
    }
}

#[track_caller]
fn assert_streams_the_fit<const D: usize>(points: &[[f64; D]], tolerance: f64) {
    let mut lines = Vec::new();
    let bound = flatten(points, tolerance, |t, end| lines.push((t, end.to_vec())));
    let result = fit(&bezier(points), &within(1, tolerance));
    assert_eq!(result.is_ok(), tolerance > 0.0 && tolerance.is_finite());
    assert_eq!(
        bound,
        result.as_ref().map(Fit::error_bound).map_err(Clone::clone)
    );
    let segments = result.iter().flat_map(|result| result.path().segments());
    let expected: Vec<_> = segments
        .map(|line| (line.range().end, line.points().last().unwrap().to_vec()))
        .collect();
    assert_eq!(lines, expected);
}

#[test]
fn flatten_streams_what_fit_returns() {
    for tolerance in [10.0, 0.01, 1e-6, 0.0, -1.0, f64::INFINITY] {
        for (_, points) in AWKWARD {
            assert_streams_the_fit(&points, tolerance);
        }
    }
    for count in 1..=4 {
        assert_streams_the_fit(&ARCH[..count], 0.01);
    }
    assert_streams_the_fit(&[[2.0, 3.0]; 4], 0.01);
    assert_streams_the_fit(&ARCH.map(|[x, y]| [x, y, x * y]), 0.01);
    assert_streams_the_fit(&ARCH.map(|[x, y]| [x, y, y, x]), 0.01);
    assert_streams_the_fit(&ARCH.map(|[x, y]| [x + 1e13, y]), 0.1);
    assert!(flatten(&ARCH, f64::NAN, |_, _| unreachable!()).is_err());
    assert!(
        flatten(
            &ARCH.map(|[x, y]| [x * f64::NAN, y]),
            1.0,
            |_, _| unreachable!()
        )
        .is_err()
    );
    assert!(flatten::<2>(&[], 1.0, |_, _| unreachable!()).is_err());
}

#[test]
fn flatten_allocates_nothing() {
    let mut lines = 0;
    let memory = allocation_counter::measure(|| {
        for (_, points) in AWKWARD {
            for tolerance in [1.0, 1e-3, 1e-7] {
                flatten(&points, tolerance, |_, _| lines += 1).unwrap();
                flatten(&points.map(|[x, y]| [x, y, x - y]), tolerance, |_, _| {
                    lines += 1
                })
                .unwrap();
            }
        }
        flatten(&ARCH[..3], 1e-3, |_, _| lines += 1).unwrap();
    });
    assert!(lines > 10_000);
    assert_eq!(memory.count_total, 0);
    assert!(allocation_counter::measure(|| drop(bezier(&ARCH))).count_total > 0);
}
