use bezier_qp::Continuity::{C, G1};
use bezier_qp::{
    Bezier, Continuity, Method, Norm, Options, Parametric, RationalBezier, Reducer, TangentScale,
    reduce, reduce_split,
};

use crate::{assert_near, quintic, scattered, velocity};

fn direction(curve: &Bezier, t: f64) -> [f64; 2] {
    let [x, y] = velocity(curve, t);
    [x, y].map(|part| part / x.hypot(y))
}

#[test]
fn a_zero_derivative_takes_the_first_point_that_differs() {
    let points = [
        [0.0, 0.0],
        [0.0, 0.0],
        [0.0, 0.0],
        [3.0, 4.0],
        [9.0, 2.0],
        [12.0, 6.0],
        [12.0, 6.0],
    ];
    let rational = RationalBezier::new(&points, &[1.0, 2.0, 1.0, 3.0, 1.0, 2.0, 1.0]).unwrap();
    for scale in [TangentScale::default(), TangentScale::even_speed()] {
        let options = Options::new(4).with_tangent_scale(scale);
        for found in [
            reduce(&Bezier::new(&points).unwrap(), &options),
            reduce(&rational, &options),
        ] {
            let curve = found.unwrap().into_curve();
            assert_near(direction(&curve, 0.0), [0.6, 0.8], 1e-10);
            assert_near(direction(&curve, 1.0), [0.6, 0.8], 1e-10);
        }
    }
}

#[test]
fn a_weight_that_is_zero_or_negative_sets_the_direction() {
    let points = [[0.0, 0.0], [-7.0, 1.0], [3.0, 4.0], [6.0, 0.0]];
    let found = reduce(
        &RationalBezier::new(&points, &[1.0, 0.0, 1.0, 1.0]).unwrap(),
        &Options::new(3),
    )
    .unwrap();
    assert_near(direction(found.curve(), 0.0), [0.6, 0.8], 1e-10);
    let wide_arc =
        RationalBezier::new(&[[0.0, 0.0], [3.0, 4.0], [6.0, 0.0]], &[1.0, -0.5, 1.0]).unwrap();
    assert_near(
        direction(reduce(&wide_arc, &Options::new(3)).unwrap().curve(), 0.0),
        [-0.6, -0.8],
        1e-10,
    );
}

#[test]
fn points_lines_and_loops() {
    for degree in [0, 5] {
        let found = reduce(
            &Bezier::new(&vec![[3.0, 4.0]; degree + 1]).unwrap(),
            &Options::new(4),
        )
        .unwrap();
        assert_eq!(
            (found.curve().coordinates(), found.tangent_scales()),
            (&[3.0, 4.0].repeat(5)[..], [1.0; 2])
        );
    }
    let line = Bezier::new(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|x| [x, 0.7])).unwrap();
    let found = reduce(&line, &Options::new(3)).unwrap();
    assert_near(found.tangent_scales(), [1.0; 2], 1e-14);
    assert!(found.curve().points().all(|point| point[1] == 0.7));

    // A closed cubic in disguise comes back.
    let closed = Bezier::new(&[[0.0, 0.0], [8.0, 1.0], [-7.0, 2.0], [0.0, 0.0]]).unwrap();
    assert!(
        reduce(&closed.elevate(3).unwrap(), &Options::new(3))
            .unwrap()
            .l2_error()
            < 1e-14
    );
}

#[test]
fn one_geometric_end_works_down_to_a_line() {
    // For t² the best line through the origin is ¾t, and the source leaves towards its last point.
    let square = Bezier::new(&[[0.0], [0.0], [1.0]]).unwrap();
    let found = reduce(&square, &Options::new(1).with_end(Continuity::None)).unwrap();
    assert_near([found.curve().coordinates()[1]], [0.75], 1e-15);
    let mirrored = Bezier::new(&[[1.0], [0.0], [0.0]]).unwrap();
    let found = reduce(&mirrored, &Options::new(1).with_start(Continuity::None)).unwrap();
    assert_near([found.curve().coordinates()[0]], [0.75], 1e-15);
    assert_eq!(
        reduce(&square, &Options::new(0).with_continuity(Continuity::None))
            .unwrap()
            .curve()
            .degree(),
        0
    );
}

#[test]
fn position_and_units_leave_the_scales_alone() {
    let plain = reduce(&quintic(), &Options::new(4))
        .unwrap()
        .tangent_scales();
    for (unit, shift, allowed) in [
        (1e-100, 0.0, 1e-13),
        (1e100, 0.0, 1e-13),
        (1.0, 4.2e6, 1e-8),
    ] {
        let points: Vec<f64> = quintic()
            .coordinates()
            .iter()
            .map(|x| x * unit + shift)
            .collect();
        let found = reduce(&Bezier::from_flat(2, points).unwrap(), &Options::new(4)).unwrap();
        assert_near(found.tangent_scales(), plain, allowed);
    }
}

#[test]
fn high_degrees_are_no_worse_than_c1() {
    let arc = RationalBezier::new(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], &[1.0, 1.0, 2.0]).unwrap();
    for (n, m) in [(40, 17), (64, 40), (64, 60), (128, 120), (20, 128)] {
        let source = Bezier::from_flat(2, scattered(2 * n + 2)).unwrap();
        for (end, norm) in [(G1, Norm::L2), (C(6), Norm::L2), (G1, Norm::Control)] {
            let options = Options::new(m).with_end(end).with_norm(norm);
            let kept = options
                .with_start(C(1))
                .with_end(if end == G1 { C(1) } else { end });
            let [found, kept] = [options, kept].map(|options| reduce(&source, &options).unwrap());
            let [error, limit] = [&found, &kept].map(|result| match norm {
                Norm::L2 => result.l2_error(),
                _ => result.control_error().unwrap(),
            });
            assert!(
                error <= limit + 1e-14 * kept.curve().extent(),
                "{n} to {m}, {end}, {norm:?}: {error:e} {limit:e}"
            );
        }
        let found = reduce(&arc, &Options::new(m)).unwrap();
        assert!(
            found.l2_error() < 1e-10 && found.curve().extent() < 2.0,
            "{m}: {found:?}"
        );
    }
}

#[test]
fn each_refusal_gives_its_cause_and_remedy() {
    let arc = RationalBezier::new(&[[1.0], [1.0], [0.0]], &[1.0, 1.0, 2.0]).unwrap();
    let plan = Reducer::new(5, &Options::new(3)).unwrap();
    let errors = [
        reduce(&quintic(), &Options::new(2)).unwrap_err(),
        reduce(&quintic(), &Options::new(usize::MAX)).unwrap_err(),
        reduce(&arc, &Options::new(3).with_norm(Norm::Control)).unwrap_err(),
        reduce(&arc, &Options::new(5).with_method(Method::Product(4))).unwrap_err(),
        reduce_split(&quintic(), 1.0, &Options::new(3)).unwrap_err(),
        reduce_split(&arc, f64::NAN, &Options::new(3)).unwrap_err(),
        plan.reduce(&quintic().elevate(1).unwrap()).unwrap_err(),
        plan.reduce_batch(1, &[0.0; 6], &mut [0.0; 4], &mut [])
            .unwrap_err(),
        TangentScale::at_least(0.0).unwrap_err(),
        TangentScale::exactly(f64::INFINITY).unwrap_err(),
        "2:1".parse::<TangentScale>().unwrap_err(),
        "1:nan".parse::<TangentScale>().unwrap_err(),
        "fast".parse::<TangentScale>().unwrap_err(),
    ];
    let messages = errors.map(|error| error.to_string());
    assert!(messages.iter().all(|message| message.contains("; ")));
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn scales_are_read_as_they_are_written() {
    let boxed = TangentScale::between(0.5, 2.0).unwrap();
    for (scale, text) in [
        (TangentScale::default(), "0.0001"),
        (boxed, "0.5:2.0"),
        (TangentScale::even_speed(), "even-speed"),
    ] {
        assert_eq!(
            (text.parse(), scale.to_string()),
            (Ok(scale), text.to_owned())
        );
    }
}

#[cfg(feature = "serde")]
#[test]
fn options_are_validated_on_the_way_in() {
    let read = |text: &str| serde_json::from_str::<Options>(text);
    let options = Options::new(4)
        .with_end(C(2))
        .with_start_scale(TangentScale::even_speed());
    assert_eq!(
        read(&serde_json::to_string(&options).unwrap()).unwrap(),
        options
    );
    assert_eq!(read(r#"{"degree":3}"#).unwrap(), Options::new(3));
    assert!(read(r#"{"degree":3,"end_scale":"-1"}"#).is_err() && read(r#"{"degree":2}"#).is_err());
}
