//! rational-approx against the paper's example, calculus, and the conditions for an optimum.

use bezier_metrics::internal::gauss_legendre;
use bezier_metrics::l2_distance;
use bezred_testing::seeded;
use proptest::prelude::*;
use rational_approx::Continuity::{self, C};
use rational_approx::Method::{Elevation, Product, Projection};
use rational_approx::{Bezier, Method, Norm, Options, Parametric, RationalBezier, approximate};

const ENDS: [Continuity; 4] = [Continuity::None, C(0), C(1), C(2)];

fn example() -> RationalBezier {
    let points = [[0.0, 0.0], [1.0, 3.0], [3.0, 4.0], [5.0, 3.0], [6.0, 0.0]];
    RationalBezier::new(&points, &[1.0, 2.0, 3.0, 1.0, 1.0]).unwrap()
}

/// 240° of the circle of radius 10.
fn wide_arc() -> RationalBezier {
    let y = 75_f64.sqrt();
    RationalBezier::new(&[[5.0, -y], [20.0, 0.0], [5.0, y]], &[1.0, -0.5, 1.0]).unwrap()
}

fn free(degree: usize) -> Options {
    Options::new(degree).with_continuity(Continuity::None)
}

/// The integral of `(a − b) Bᵢᵐ` on the first axis, on panels that shrink towards both ends.
fn moment(a: &RationalBezier, b: &Bezier, i: usize) -> f64 {
    let unit: Vec<f64> = (0..=b.degree()).map(|j| f64::from(j == i)).collect();
    let bernstein = Bezier::from_flat(1, unit).unwrap();
    let at = |t: f64| {
        (a.eval::<2>(t).unwrap()[0] - b.eval::<2>(t).unwrap()[0])
            * bernstein.eval::<1>(t).unwrap()[0]
    };
    let panel = |width: f64| {
        let node = |&(x, share): &(f64, f64)| {
            share * width * (at(width * (1.0 + x)) + at(1.0 - width * (1.0 + x)))
        };
        gauss_legendre(40).iter().map(node).sum::<f64>()
    };
    (2..52).map(|level| panel(0.5_f64.powi(level))).sum()
}

fn curves(decades: f64) -> impl Strategy<Value = RationalBezier> {
    let point = ([-1.0..1.0_f64, -1.0..1.0_f64], -decades..decades);
    prop::collection::vec(point, 2..8).prop_map(|points| {
        let (points, weights): (Vec<_>, Vec<_>) =
            points.into_iter().map(|(p, w)| (p, 10_f64.powf(w))).unzip();
        RationalBezier::new(&points, &weights).unwrap()
    })
}

#[test]
fn lee_and_parks_example() {
    for (method, point, distance) in [
        (Elevation(30), [2.1221197864, 4.2620618614], 0.0635402856),
        (Elevation(120), [1.9738074486, 4.6717030684], 0.0174253328),
        (Product(30), [1.9112649078, 4.8551995312], 0.0028041583),
        (Projection, [1.9112599071, 4.8552122123], 0.0028041583),
    ] {
        for norm in [Norm::L2, Norm::Control]
            .into_iter()
            .take(if method == Projection { 1 } else { 2 })
        {
            let found =
                approximate(&example(), &free(7).with_method(method).with_norm(norm)).unwrap();
            let third = found.points().nth(3).unwrap();
            assert!(
                (third[0] - point[0]).hypot(third[1] - point[1]) < 1e-10,
                "{method}: {third:?}"
            );
            assert!(
                (l2_distance(&example(), &found).unwrap() - distance).abs() < 1e-10,
                "{method}"
            );
        }
    }
}

#[test]
fn the_mean_of_a_rational_line_is_its_logarithm() {
    for w in [1e-30, 1e-8, 1e-4, 0.3, 7.0, 1e4, 1e8, 1e30_f64] {
        let line = RationalBezier::new(&[[0.0], [1.0]], &[1.0, w]).unwrap();
        let mean = approximate(&line, &free(0)).unwrap().coordinates()[0];
        assert!(
            (mean - w / (w - 1.0) * (1.0 - w.ln() / (w - 1.0))).abs() < 1e-14,
            "{w}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_projections_error_is_orthogonal_to_every_free_change(
        curve in curves(4.0), degree in 3..10_usize, start in 0..3_usize, end in 0..3_usize,
    ) {
        let options = Options::new(degree).with_start(ENDS[start]).with_end(ENDS[end]);
        let found = approximate(&curve, &options).unwrap();
        for i in start..=degree - end {
            assert!(moment(&curve, &found, i).abs() < 1e-13 * found.extent().max(1.0));
        }
    }

    #[test]
    fn every_method_keeps_the_ends_and_none_beats_the_projection(
        curve in curves(0.7), degree in 5..9_usize, start in 0..4_usize, end in 0..4_usize,
    ) {
        let options = Options::new(degree).with_start(ENDS[start]).with_end(ENDS[end]);
        let best = l2_distance(&curve, &approximate(&curve, &options).unwrap()).unwrap();
        for (method, norm) in [
            (Projection, Norm::L2), (Elevation(9), Norm::L2), (Elevation(40), Norm::Control),
            (Product(degree), Norm::L2), (Product(20), Norm::Control),
        ] {
            let found = approximate(&curve, &options.with_method(method).with_norm(norm)).unwrap();
            assert!(l2_distance(&curve, &found).unwrap() >= best * (1.0 - 1e-9) - 1e-14);
            for (t, order) in (0..start).map(|order| (0.0, order)).chain((0..end).map(|order| (1.0, order))) {
                let ([x, y], [u, v]) = (curve.derivative_at(t, order).unwrap(), found.derivative_at(t, order).unwrap());
                let allowed = if order == 0 { 0.0 } else { 1e-12 * (x.hypot(y) + 1.0) };
                assert!((x - u).hypot(y - v) <= allowed, "{method}, order {order}");
            }
        }
    }

    #[test]
    fn elevation_in_the_control_norm_is_least_squares_on_the_polygon(curve in curves(0.7), start in 0..4_usize) {
        let options = Options::new(6).with_start(ENDS[start]).with_method(Elevation(12)).with_norm(Norm::Control);
        let (polygon, r) = (curve.elevate(12).unwrap(), curve.degree() + 6);
        let found = approximate(&curve, &options).unwrap().elevate(r).unwrap();
        for i in start..6 {
            let unit: Vec<f64> = (0..=6).map(|j| f64::from(j == i)).collect();
            let column = Bezier::from_flat(1, unit).unwrap().elevate(r).unwrap();
            let terms = polygon.points().zip(found.points()).zip(column.coordinates());
            let slope: f64 = terms.map(|((p, q), share)| (p[1] - q[1]) * share).sum();
            assert!(slope.abs() < 1e-12 * found.extent().max(1.0));
        }
    }
}

#[test]
fn the_published_methods_near_the_projection() {
    for ends in ENDS {
        let options = Options::new(7).with_continuity(ends);
        let best = approximate(&example(), &options).unwrap();
        let gap = |method| {
            l2_distance(
                &best,
                &approximate(&example(), &options.with_method(method)).unwrap(),
            )
            .unwrap()
        };
        assert!(
            (9.0..11.0).contains(&(gap(Elevation(400)) / gap(Elevation(4000)))),
            "{ends}"
        );
        assert!(gap(Product(100)) < 1e-11, "{ends}");
    }
}

#[test]
fn high_degrees_converge_and_stay_tame() {
    let heavy =
        RationalBezier::new(&[[0.0, 0.0], [4.0, 9.0], [10.0, 0.0]], &[1.0, 2000.0, 1.0]).unwrap();
    for ends in [Continuity::None, C(0), C(2), C(9)] {
        for degree in [48, 64, 100, 128] {
            let found =
                approximate(&wide_arc(), &Options::new(degree).with_continuity(ends)).unwrap();
            let distance = l2_distance(&wide_arc(), &found).unwrap();
            assert!(distance < 1e-9, "{ends} at {degree}: {distance:e}");
        }
    }
    let distance =
        |degree| l2_distance(&heavy, &approximate(&heavy, &Options::new(degree)).unwrap()).unwrap();
    assert!(
        [40, 64, 128]
            .into_iter()
            .all(|degree| distance(degree) < distance(25))
    );
}

#[test]
fn zero_and_negative_weights_are_projected() {
    let flat = RationalBezier::new(
        &[[0.0, 0.0], [9.0, 9.0], [1.0, 2.0], [3.0, 0.0]],
        &[-1.0, 0.0, -2.0, -1.0],
    )
    .unwrap();
    for curve in [wide_arc(), flat] {
        let found = approximate(&curve, &Options::new(6).with_continuity(C(1))).unwrap();
        assert!((2..=4).all(|i| moment(&curve, &found, i).abs() < 1e-13));
        for method in [Elevation(50), Product(30)] {
            let other = approximate(
                &curve,
                &Options::new(6).with_continuity(C(1)).with_method(method),
            )
            .unwrap();
            assert!(l2_distance(&found, &other).unwrap() < 0.03 * curve.extent());
        }
    }
}

#[test]
fn position_and_units_cost_no_accuracy() {
    for method in [Projection, Elevation(30), Product(12)] {
        let options = Options::new(7).with_continuity(C(1)).with_method(method);
        let plain = approximate(&example(), &options).unwrap();
        for (unit, shift, weight) in [(1.0, 1e9, 1.0), (1e-100, 0.0, 1e-140), (1e100, 0.0, -1e140)]
        {
            let points: Vec<f64> = example()
                .coordinates()
                .iter()
                .map(|x| x * unit + shift)
                .collect();
            let weights: Vec<f64> = example().weights().iter().map(|w| w * weight).collect();
            let moved = approximate(
                &RationalBezier::from_flat(2, points, weights).unwrap(),
                &options,
            )
            .unwrap();
            for (x, y) in moved.coordinates().iter().zip(plain.coordinates()) {
                assert!(
                    (x - (y * unit + shift)).abs() <= 1e-12 * unit + f64::EPSILON * shift,
                    "{method}"
                );
            }
        }
    }
}

#[test]
fn equal_weights_are_a_polynomial_and_ends_keep_their_bits() {
    let points = [[-0.0, 0.1], [4.0, 9.0], [0.3, -0.0]];
    let options = Options::new(2).with_norm(Norm::Control);
    let same = approximate(&RationalBezier::new(&points, &[3.0; 3]).unwrap(), &options).unwrap();
    assert_eq!(same.coordinates(), points.as_flattened());
    let found = approximate(
        &RationalBezier::new(&points, &[3.0, 1.0, 7.0]).unwrap(),
        &Options::new(4),
    )
    .unwrap();
    let ends = [0, 1, 8, 9].map(|at| found.coordinates()[at].to_bits());
    assert_eq!(ends, [-0.0, 0.1, 0.3, -0.0].map(f64::to_bits));
}

#[test]
fn each_refusal_gives_its_cause_and_remedy() {
    let refused = |options: Options| approximate(&wide_arc(), &options).unwrap_err().to_string();
    let messages = [
        refused(Options::new(129)),
        refused(Options::new(3).with_continuity(Continuity::G1)),
        refused(Options::new(3).with_continuity(C(2))),
        refused(Options::new(3).with_norm(Norm::Control)),
        refused(Options::new(3).with_method(Elevation(1))),
        refused(Options::new(3).with_method(Elevation(2))),
        refused(Options::new(9).with_method(Elevation(5))),
        refused(Options::new(3).with_method(Elevation(usize::MAX))),
        refused(Options::new(70).with_method(Elevation(1000))),
        refused(Options::new(3).with_method(Product(2))),
        "product:129".parse::<Method>().unwrap_err().to_string(),
        "elevation".parse::<Method>().unwrap_err().to_string(),
        RationalBezier::new(&[[0.0], [1.0], [2.0]], &[1.0, -1.0, 1.0])
            .unwrap_err()
            .to_string(),
    ];
    assert!(messages.iter().all(|message| message.contains("; ")));
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn methods_are_read_as_they_are_written() {
    for (method, text) in [
        (Projection, "projection"),
        (Elevation(30), "elevation:30"),
        (Product(7), "product:7"),
    ] {
        assert_eq!(
            (text.parse(), method.to_string()),
            (Ok(method), text.to_owned())
        );
    }
}

#[cfg(feature = "serde")]
#[test]
fn options_are_validated_on_the_way_in() {
    let read = |text: &str| serde_json::from_str::<Options>(text);
    let options = free(4).with_method(Product(9));
    assert_eq!(
        read(&serde_json::to_string(&options).unwrap()).unwrap(),
        options
    );
    assert_eq!(read(r#"{"degree":3}"#).unwrap(), Options::new(3));
    assert!(
        read(r#"{"degree":3,"method":"product:999"}"#).is_err() && read(r#"{"degree":0}"#).is_err()
    );
}
