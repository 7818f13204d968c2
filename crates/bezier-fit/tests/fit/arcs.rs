//! Lines and circular arcs.

use std::f64::consts::PI;

use bezier_fit::{
    Continuity, Curve, Fit, FitError, Metric, Nurbs, Options, Parametric, PathBuilder, Segment, fit,
};
use bezred_testing::{
    Exact, at, distance, exact, point, polyline, seeded, splines, spread, squared_distance,
};
use proptest::prelude::*;

use crate::checks::{WAVE, assert_frechet_bound, bezier, circle, count, rational, slope, turn};
use crate::cubics::AWKWARD;

fn arcs(continuity: &str, tolerance: f64) -> Options {
    Options::arcs()
        .with_continuity(continuity.parse().unwrap())
        .with_tolerance(tolerance)
}

fn bulges(result: &Fit) -> Vec<f64> {
    result
        .path()
        .segments()
        .map(|piece| piece.bulge().unwrap_or(0.0))
        .collect()
}

fn chord(piece: &Segment<'_>) -> f64 {
    distance(piece.ends()[0], piece.ends()[1])
}

/// The angle at each joint.
fn kinks(result: &Fit) -> Vec<f64> {
    let pieces: Vec<_> = result.path().segments().collect();
    pieces
        .array_windows()
        .map(|[before, after]| turn(&slope(*before, true, 1), &slope(*after, false, 1)))
        .collect()
}

/// Fits, and checks the bound, the joints and that a machine could take each piece.
#[track_caller]
fn checked(curve: &Curve, options: &Options) -> Fit {
    let result = fit(curve, options).unwrap();
    assert!(
        result.error_bound() <= options.tolerance().unwrap()
            && result.path().domain() == curve.domain()
    );
    assert_frechet_bound(curve, &result, 12);
    for piece in result.path().segments() {
        let Some(bulge) = piece.bulge() else {
            assert_eq!(piece.degree(), 1);
            continue;
        };
        let radius = chord(&piece) * (1.0 + bulge * bulge) / (4.0 * bulge.abs());
        assert!(
            (0.99e-6..=1.0).contains(&bulge.abs()) && radius <= 1e4 * curve.extent(),
            "{bulge}, {radius}"
        );
        assert!(chord(&piece) >= (options.tolerance().unwrap() / 9.0).min(1e-4 * curve.extent()));
    }
    result
}

/// Whether the source's points are within `allowed` of the circles of their planar arcs, exactly.
fn is_on_circles(curve: &Curve, result: &Fit, allowed: f64) -> bool {
    let arcs = result
        .path()
        .segments()
        .filter_map(|piece| Some((piece, exact(piece.bulge()?))));
    let stride = arcs.clone().count() / 4 + 1;
    arcs.step_by(stride).all(|(piece, bulge)| {
        let [a, b] = piece.ends().map(|end| [exact(end[0]), exact(end[1])]);
        let height = (bulge.recip() - &bulge) / exact(4.0);
        let centre = [
            (&a[0] + &b[0]) / exact(2.0) - (&b[1] - &a[1]) * &height,
            (&a[1] + &b[1]) / exact(2.0) + (&b[0] - &a[0]) * &height,
        ];
        let radius = squared_distance(&a, &centre);
        let allowed = exact(allowed).pow(2);
        spread(piece.range().start..piece.range().end.next_down(), 12).all(|t| {
            // |√p − √r| ≤ e is p + r − e² ≤ 2√(pr).
            let own = squared_distance(&point(curve, t), &centre);
            let sum: Exact = &own + &radius - &allowed;
            sum <= exact(0.0) || sum.pow(2) <= exact(4.0) * own * &radius
        })
    })
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_bound_holds_exactly_and_in_order(spline in splines(2, 2..=6), smooth: bool, digits in 1..=6, decimals in prop::option::of(0..3_usize)) {
        let curve = Curve::from(spline);
        let options = arcs(if smooth { "g1" } else { "c0" }, 0.1_f64.powi(digits));
        let options = decimals.into_iter().fold(options, |options, more| options.with_decimals(digits as usize + 1 + more));
        let result = checked(&curve, &options);
        prop_assert!(is_on_circles(&curve, &result, result.error_bound()));
    }

    #[test]
    fn a_smooth_source_gets_no_kink_and_keeps_its_end_tangents(coordinates in prop::collection::vec(-1.0..1.0_f64, 8..16), digits in 1..=5) {
        let curve = bezier(coordinates.as_chunks::<2>().0);
        let result = checked(&curve, &arcs("g1", 0.1_f64.powi(digits)));
        prop_assert!(kinks(&result).iter().all(|&kink| kink < 1e-5), "{:?}", kinks(&result));
        let source = curve.to_path().unwrap();
        for (piece, at_end) in [(result.path().segments().next(), false), (result.path().segments().last(), true)] {
            let [own, wanted] = [piece.unwrap(), source.segment(0).unwrap()];
            prop_assert_eq!(own.ends()[usize::from(at_end)], wanted.ends()[usize::from(at_end)]);
            prop_assert!(turn(&slope(own, at_end, 1), &slope(wanted, at_end, 1)) < 1e-5);
        }
    }
}

#[test]
fn the_oracle_refuses_a_bound_that_is_too_low() {
    let curve = bezier(&WAVE);
    let result = fit(&curve, &arcs("c0", 1e-3)).unwrap();
    assert!(
        is_on_circles(&curve, &result, result.error_bound())
            && !is_on_circles(&curve, &result, 0.8e-3)
    );
}

#[test]
fn the_count_follows_the_cube_root_law() {
    // For y = x² on [−2, 2], dκ/ds = −24x / (1 + 4x²)³, so ∫|dκ/ds|^⅓ ds = ∫|24x|^⅓ / √(1 + 4x²) dx.
    let parabola = bezier(&[[-2.0, 4.0], [0.0, -4.0], [2.0, 4.0]]);
    let integral: f64 = spread(0.0..2.0, 4000)
        .map(|x| (24.0 * x).cbrt() / (1.0 + 4.0 * x * x).sqrt())
        .sum::<f64>()
        * 4.0
        / 4000.0;
    for tolerance in [1e-5, 1e-9] {
        let least = integral / (72.0 * 3.0_f64.sqrt() * tolerance).cbrt();
        for (continuity, excess) in [("c0", 1.03), ("g1", 1.06)] {
            let found = count(&parabola, &arcs(continuity, tolerance)) as f64;
            assert!(
                (0.97 * least..excess * least + 2.0).contains(&found),
                "{continuity}: {found} against {least}"
            );
        }
    }
}

#[test]
fn cusps_and_loops_get_arcs_without_a_kink() {
    for (name, points) in AWKWARD {
        for tolerance in [0.3, 1e-2, 1e-3, 1e-5] {
            checked(&bezier(&points), &arcs("c0", tolerance));
            let result = checked(&bezier(&points), &arcs("g1", tolerance));
            assert!(
                kinks(&result).iter().all(|&kink| kink < 1e-5),
                "{name}, {tolerance}: {:?}",
                kinks(&result)
            );
        }
    }
    let heavy = rational(&[[0.0, 0.0], [3.0, 8.0], [9.0, 0.0]], &[1.0, 3000.0, 1.0]);
    for tolerance in [1.0, 0.1, 1e-2, 1e-3, 1e-4] {
        assert!(
            kinks(&checked(&heavy, &arcs("g1", tolerance)))
                .iter()
                .all(|&kink| kink < 1e-5),
            "{tolerance}"
        );
    }
}

#[test]
fn an_arc_comes_back_however_it_is_written() {
    let Curve::Nurbs(whole) = circle(5.0) else {
        unreachable!()
    };
    let quarter = rational(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], &[1.0, 30.0, 1800.0]);
    let Curve::Rational(elevated) = &quarter else {
        unreachable!()
    };
    let cases: [(Curve, &[f64]); 6] = [
        (whole.clone().into(), &[180.0; 2]),
        (whole.trim(0.0..2.0).unwrap().into(), &[180.0]),
        (whole.trim(0.5..3.5).unwrap().into(), &[135.0; 2]),
        (
            whole
                .to_path()
                .unwrap()
                .trim(0.5..1.5)
                .unwrap()
                .reversed()
                .unwrap()
                .into(),
            &[-90.0],
        ),
        (elevated.elevate(3).unwrap().into(), &[90.0]),
        (quarter.clone(), &[90.0]),
    ];
    for (curve, sweeps) in cases {
        for options in [arcs("g1", 10.0), arcs("c0", 1e-3), arcs("g1", 1e-9)] {
            let result = fit(&curve, &options).unwrap();
            let found: Vec<f64> = bulges(&result)
                .iter()
                .map(|bulge| 720.0 / PI * bulge.atan())
                .collect();
            assert!(
                found.len() == sweeps.len() && distance(&found, sweeps) < 1e-10,
                "{found:?} against {sweeps:?}"
            );
            assert!(result.error_bound() < 1e-10 && result.is_passed_through());
        }
    }
    assert_eq!(
        fit(&whole, &arcs("g1", 0.1))
            .unwrap()
            .path()
            .segment(0)
            .unwrap()
            .ends(),
        [[5.0, 0.0], [-5.0, 0.0]]
    );
}

#[test]
fn a_small_circle_with_six_decimals_is_still_one() {
    let six = |x: f64| (x * 1e6).round() / 1e6;
    for (radius, spans) in [(0.25, 3), (0.5, 6), (0.5, 8), (5.0, 8)] {
        let step = PI / f64::from(spans);
        let weights: Vec<f64> = (0..=2 * spans)
            .map(|i| if i % 2 == 0 { 1.0 } else { step.cos() })
            .collect();
        let point = |(i, weight): (i32, &f64)| {
            <[f64; 2]>::from((0.3 + step * f64::from(i)).sin_cos())
                .map(|x| six(10.0 + radius * x / weight))
        };
        let points: Vec<_> = (0..).zip(&weights).map(point).collect();
        let knots: Vec<f64> = (-1..2 * spans + 3)
            .map(|i| f64::from((i / 2).min(spans)))
            .collect();
        let curve = Nurbs::new(
            2,
            &knots,
            &points,
            Some(&weights.iter().copied().map(six).collect::<Vec<_>>()),
        )
        .unwrap();
        assert_eq!(
            checked(&curve.into(), &arcs("g1", 0.01))
                .path()
                .segments()
                .len(),
            2,
            "{radius}"
        );
    }
}

#[test]
fn a_turn_too_tight_for_arcs_leaves_no_specks() {
    let cases = [
        (
            [[3.0, 50.0], [33.0, 44.0], [94.0, 20.0], [53.0, 32.0]],
            0.1,
            1,
        ),
        (
            [[65.0, 48.0], [60.0, 96.0], [74.0, 32.0], [42.0, 40.0]],
            0.01,
            2,
        ),
        (
            [[73.0, 73.0], [53.0, 72.0], [4.0, 5.0], [10.0, 13.0]],
            1.0,
            12,
        ),
        (
            [[32.0, 11.0], [90.0, 67.0], [17.0, 15.0], [97.0, 52.0]],
            1.0,
            12,
        ),
    ];
    for (points, tolerance, decimals) in cases {
        let [smooth, kinked] = ["g1", "c0"].map(|continuity| {
            checked(
                &bezier(&points),
                &arcs(continuity, tolerance).with_decimals(decimals),
            )
        });
        assert!(
            smooth
                .path()
                .segments()
                .all(|piece| chord(&piece) > 0.02 * tolerance),
            "{points:?}"
        );
        assert!(
            smooth.path().segments().len() <= kinked.path().segments().len() + 8,
            "{points:?}"
        );
    }
}

#[test]
fn noise_well_under_the_tolerance_costs_few_arcs() {
    let vertex = |i: f64| {
        [
            0.01 * i + 0.004 * (i * i).cos(),
            10.0 * (i / 900.0).sin() + 0.004 * (i * i).sin(),
        ]
    };
    let points: Vec<[f64; 2]> = (0..8000).map(f64::from).map(vertex).collect();
    let curve = Nurbs::new(
        3,
        &bernstein_core::internal::clamped_uniform_knots(points.len(), 3),
        &points,
        None,
    )
    .unwrap()
    .into();
    let [smooth, kinked] = ["g1", "c0"].map(|continuity| count(&curve, &arcs(continuity, 0.01)));
    assert!(smooth <= 2 * kinked, "{smooth} against {kinked}");
}

#[test]
fn a_line_comes_back_however_it_is_written() {
    let steps = [0.0, 0.1, 0.1, 0.25, 0.9, 1.0].map(|t| [3.0 * t, 1.0 - 7.0 * t]);
    let knots = [0.0, 0.0, 0.0, 1.0, 2.0, 5.0, 6.0, 6.0, 6.0];
    let weighted = Nurbs::new(2, &knots, &steps, Some(&[1.0, 9.0, 2.0, 1.0, 4.0, 1.0])).unwrap();
    let nearly = bezier(&[[0.0, 1.0], [1.0, -1.33333], [2.0, -3.66667], [3.0, -6.0]]);
    for curve in [
        bezier(&steps),
        polyline(&steps).into(),
        weighted.into(),
        nearly,
    ] {
        for continuity in ["g1", "c0"] {
            let result = fit(&curve, &arcs(continuity, 1e-4)).unwrap();
            assert_eq!(bulges(&result), [0.0]);
            assert_eq!(
                result.path().segment(0).unwrap().ends(),
                [steps[0], steps[5]]
            );
        }
    }
}

#[test]
fn the_lines_arcs_and_corners_of_a_drawing_stay() {
    let vertices = [
        [0.1, 0.3],
        [7.1, 0.3],
        [8.1, 1.3],
        [10.1, 3.3],
        [0.7, 5.9],
        [0.1, 0.3],
    ];
    let given = [0.0, (PI / 8.0).tan(), -(PI / 8.0).tan(), 0.0, 1.0];
    let mut builder = PathBuilder::new(2);
    for (index, (ends, bulge)) in vertices.array_windows::<2>().zip(given).enumerate() {
        builder
            .push_arc(
                index as f64..index as f64 + 1.0,
                ends.as_flattened(),
                bulge,
                None,
            )
            .unwrap();
    }
    let path = builder.build().unwrap();
    // As one spline, its lines are no longer of degree 1.
    for curve in [path.clone().into(), Curve::from(path.to_nurbs(3).unwrap())] {
        let result = checked(&curve, &arcs("g1", 0.05));
        assert!(
            distance(&bulges(&result), &given) < 1e-14
                && result.path().segments().len() == 5
                && result.path().is_closed()
        );
        assert!(
            result
                .path()
                .segments()
                .zip(vertices)
                .all(|(piece, start)| piece.ends()[0] == start)
        );
    }
}

#[test]
fn a_radius_that_no_machine_takes_gives_lines() {
    let mut builder = PathBuilder::new(2);
    builder
        .push_arc(0.0..1.0, &[0.0, 0.0, 10.0, 0.0], 1e-5, None)
        .unwrap();
    let curve = builder.build().unwrap().into();
    assert_eq!(bulges(&checked(&curve, &arcs("g1", 1e-4))), [0.0]);
    assert!(
        kinks(&checked(&curve, &arcs("g1", 1e-6)))
            .iter()
            .all(|&kink| kink < 2e-4)
    );
}

#[test]
fn rounded_pieces_keep_a_chord_and_their_decimals() {
    for (_, points) in AWKWARD {
        let result = checked(&bezier(&points), &arcs("g1", 1e-3).with_decimals(3));
        for piece in result.path().segments() {
            assert!(
                piece
                    .ends()
                    .concat()
                    .iter()
                    .all(|x| (x * 1e3).round() / 1e3 == *x)
            );
            assert!(piece.bulge().is_none() || chord(&piece) > 4e-3);
        }
    }
}

#[test]
fn any_plane_will_do_and_space_will_not() {
    let flat = bezier(&WAVE);
    let options = arcs("g1", 1e-3);
    let planes = [
        ([1.0, 0.0, 0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0]),
        ([1.0, 0.0, 0.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0]),
        ([0.6, 0.0, 0.0, 1.0, -0.8, 0.0], [0.8, 0.0, 0.6]),
    ];
    for (matrix, normal) in planes {
        let placed = flat.transform(&matrix, &[100.0, -20.0, 7.0]).unwrap();
        let result = checked(&placed, &options);
        assert!(
            result
                .path()
                .segments()
                .len()
                .abs_diff(count(&flat, &options))
                <= 1
                && kinks(&result).iter().all(|&kink| kink < 1e-5)
        );
        let normals: Vec<_> = result
            .path()
            .segments()
            .filter_map(|piece| piece.normal())
            .collect();
        assert!(
            !normals.is_empty() && normals.iter().all(|found| distance(found, &normal) < 1e-12)
        );
    }
    let warped = |height: f64| bezier(&WAVE.map(|[x, y]| [x, y, height * (x * y).sin()]));
    checked(&warped(1e-4), &options);
    assert!(matches!(
        fit(&warped(0.1), &options),
        Err(FitError::NotPlanar { .. })
    ));
    assert!(matches!(
        fit(&bezier(&[[0.0], [2.0], [1.0]]), &options),
        Err(FitError::NoPlane { dimension: 1, .. })
    ));
}

#[test]
fn simplifying_finds_the_arcs_in_a_polyline() {
    let curve = bezier(&WAVE);
    let points: Vec<[f64; 2]> = spread(0.0..1.0, 2000)
        .map(|t| at(&curve, t).try_into().unwrap())
        .collect();
    let dense = polyline(&points).into();
    assert_eq!(count(&dense, &arcs("g1", 0.01)), 2000);
    let result = checked(
        &dense,
        &Options::arcs().with_tolerance(0.01).with_simplify(true),
    );
    assert!(
        result.path().segments().len() <= 3 + count(&curve, &arcs("g1", 0.01)),
        "{}",
        result.path().segments().len()
    );
}

#[test]
fn what_arcs_cannot_honour_is_refused() {
    let base = arcs("g1", 0.1);
    for options in [
        Options::arcs(),
        base.clone().with_continuity(Continuity::C(1)),
        base.clone().with_end(Continuity::None),
        base.clone().with_metric(Metric::Parametric),
        base.with_exact_degree(true),
    ] {
        assert!(
            matches!(options.validate(), Err(FitError::BadOption { .. })),
            "{options:?}"
        );
    }
    for options in [
        arcs("g1", 1e-4).with_max_segments(5),
        arcs("c0", 1e-30),
        arcs("g1", 1e-4).with_decimals(2),
    ] {
        let (FitError::TooManySegments { advised, .. }
        | FitError::ToleranceTooSmall { advised, .. }) = fit(&bezier(&WAVE), &options).unwrap_err()
        else {
            panic!("{options:?}")
        };
        assert!(fit(&bezier(&WAVE), &options.with_tolerance(advised)).is_ok());
    }
}

#[cfg(feature = "serde")]
#[test]
fn options_and_results_survive_serde() {
    let options = arcs("c0", 0.01);
    let text = serde_json::to_string(&options).unwrap();
    assert!(text.starts_with(r#"{"degree":"arcs","#));
    assert_eq!(serde_json::from_str::<Options>(&text).unwrap(), options);
    let result = fit(&bezier(&WAVE.map(|[x, y]| [x, 0.0, y])), &options).unwrap();
    assert_eq!(
        serde_json::from_str::<Fit>(&serde_json::to_string(&result).unwrap()).unwrap(),
        result
    );
    assert_eq!(
        postcard::from_bytes::<Fit>(&postcard::to_allocvec(&result).unwrap()).unwrap(),
        result
    );
    assert_eq!(
        postcard::from_bytes::<Options>(&postcard::to_allocvec(&options).unwrap()).unwrap(),
        options
    );
}
