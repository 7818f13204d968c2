//! No result has a spike of curvature that its source lacks.

use bezier_fit::{Bezier, Continuity, Metric, Nurbs, Options, Parametric, RationalBezier, fit};

/// From the derivatives of a plane curve, at parameters that crowd at its ends.
fn largest_curvature(curve: &Bezier) -> f64 {
    let at = |step: i32| {
        let t = 0.5 - 0.5 * (std::f64::consts::PI * f64::from(step) / 400.0).cos();
        let [[x, y], [xx, yy]] = [1, 2].map(|order| curve.derivative_at(t, order).unwrap());
        (x * yy - y * xx).abs() / x.hypot(y).powi(3)
    };
    (0..=400).map(at).fold(0.0, f64::max)
}

/// The result's largest curvature over the source's.
fn peak(source: &Bezier, options: &Options) -> f64 {
    let result = fit(source, options).unwrap();
    let segments = result.path().segments();
    let own = segments.map(|segment| largest_curvature(&segment.to_bezier().unwrap()));
    own.fold(0.0, f64::max) / largest_curvature(source).max(1.0 / source.extent())
}

#[test]
fn gentle_quintics_get_no_spikes_in_any_form() {
    let mut state = 24_u64;
    let mut random = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    let mut unguarded: f64 = 0.0;
    for _ in 0..150 {
        // The polygon keeps advancing, so the source has no cusp.
        let (mut point, mut angle) = ([0.0; 2], 0.0_f64);
        let points = [(); 6].map(|()| {
            angle = (angle + random() - 0.4).clamp(-1.3, 1.3);
            let length = 4.0 + 26.0 * random();
            point = [
                point[0] + length * angle.cos(),
                point[1] + length * angle.sin(),
            ];
            point
        });
        let source = Bezier::new(&points).unwrap();
        for tolerance in [1.0, 0.1, 0.01] {
            let parametric = Options::spline(3).with_metric(Metric::Parametric);
            for options in [
                Options::new(2),
                Options::new(3),
                Options::new(4),
                Options::spline(3),
                parametric,
            ] {
                let options = options.with_tolerance(tolerance);
                assert!(peak(&source, &options) <= 3.0, "{points:?} {options:?}");
            }
            // Bounds on the tangent scale take the guard's place.
            let free = Options::new(3).with_tangent_scale("1e-4".parse().unwrap());
            unguarded = unguarded.max(peak(&source, &free.with_tolerance(tolerance)));
        }
    }
    assert!(unguarded > 10.0, "{unguarded}");
}

#[test]
fn simplifying_never_makes_a_spline_larger() {
    for weight in [3.0, 30.0, 100.0, 300.0] {
        let points = [[0.0, 0.0], [40.0, 70.0], [90.0, 0.0]];
        let conic = RationalBezier::new(&points, &[1.0, weight, 1.0]).unwrap();
        for tolerance in [1e-2, 1e-3, 1e-4] {
            let [plain, simplified] = [false, true].map(|simplify| {
                let options = Options::spline(3).with_tolerance(tolerance);
                let result = fit(&conic, &options.with_simplify(simplify)).unwrap();
                result.spline().unwrap().points().len()
            });
            assert!(
                simplified <= plain,
                "{weight} {tolerance}: {simplified} > {plain}"
            );
        }
    }
}

#[test]
fn no_curve_is_lost_for_a_spike() {
    for weight in [20.0, 1e3, 1e5] {
        let points = [[0.0, 0.0], [0.0, 0.0], [40.0, 70.0], [90.0, 0.0]];
        let curve = RationalBezier::new(&points, &[1.0, 0.3, weight, 1.0]).unwrap();
        let c2 = Options::new(3).with_continuity(Continuity::C(2));
        for options in [c2, Options::spline(3).with_decimals(1)] {
            for tolerance in [1.0, 0.1] {
                let options = options.clone().with_tolerance(tolerance);
                assert!(fit(&curve, &options).is_ok(), "{weight} {options:?}");
            }
        }
    }
}

#[test]
fn knots_that_nearly_coincide_stop_no_spline() {
    let points = [
        [4.0, 2.0],
        [9.0, 4.0],
        [4.0, 1.0],
        [6.0, 9.0],
        [0.0, 7.0],
        [4.0, 1.0],
        [2.0, 2.0],
    ];
    for gap in [1e-5, 1e-6, 1e-7] {
        let inner = [0.0, 1.0, 1.1, 1.101].map(|share| 0.5 + share * gap);
        let knots = [&[0.0; 3][..], &inner, &[1.0; 3]].concat();
        let weights = [3.0, 3.0, 2.0, 2.0, 3.0, 1.0, 2.0];
        let curve = Nurbs::new(2, &knots, &points, Some(&weights)).unwrap();
        for tolerance in [0.3, 0.1, 0.07, 0.03, 0.001] {
            let options = Options::spline(3).with_metric(Metric::Parametric);
            assert!(
                fit(&curve, &options.with_tolerance(tolerance)).is_ok(),
                "{gap} {tolerance}"
            );
        }
    }
}

#[test]
fn a_stray_control_point_at_an_end_makes_no_curl_of_arcs() {
    for stray in [1e-9, 1e-5, 1e-3] {
        let mut points = [
            [0.0, 0.0],
            [-stray, 0.0],
            [3.0, 5.0],
            [7.0, 4.0],
            [10.0, 0.0],
        ];
        for _ in 0..2 {
            let arcs = fit(
                &Bezier::new(&points).unwrap(),
                &Options::arcs().with_tolerance(0.01),
            )
            .unwrap();
            // The source turns by two radians, and a curl would add as much again.
            let bulges = arcs.path().segments().filter_map(|arc| arc.bulge());
            let turn: f64 = bulges.map(|bulge| 4.0 * bulge.abs().atan()).sum();
            assert!((1.8..2.6).contains(&turn), "{stray}: {turn}");
            points.reverse();
        }
    }
}
