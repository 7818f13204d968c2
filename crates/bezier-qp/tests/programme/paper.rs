use bezier_qp::{
    ActiveBound, Bezier, Continuity, Norm, Options, TangentScale, reduce, reduce_split,
};

use crate::{assert_near, quintic, velocity};

#[test]
fn lu_and_wangs_quintic() {
    let (c1, g1) = (Continuity::C(1), Continuity::G1);
    for (degree, continuity, norm, expected) in [
        (4, c1, Norm::L2, [1.0, 1.0, 0.0820243514]),
        (4, g1, Norm::L2, [1.1866666667, 0.92, 0.0423571929]),
        (
            4,
            g1,
            Norm::Control,
            [1.1555555556, 0.9333333333, 0.0631423752],
        ),
        (3, c1, Norm::L2, [1.0, 1.0, 1.0502181454]),
        (3, g1, Norm::L2, [3.6541666667, 1.14375, 0.4192313744]),
        (
            3,
            g1,
            Norm::Control,
            [3.4111111111, 1.1055555556, 0.4347871544],
        ),
    ] {
        let options = Options::new(degree)
            .with_continuity(continuity)
            .with_norm(norm);
        let found = reduce(&quintic(), &options).unwrap();
        let [start, end] = found.tangent_scales();
        assert_near([start, end, found.l2_error()], expected, 1e-10);
        assert_eq!(found.active_bounds(), [None; 2]);
    }
}

#[test]
fn a_tangent_that_points_away_meets_the_lower_bound() {
    let curve = Bezier::new(&[
        [0.0, 0.0],
        [-0.1, 0.0],
        [9.0, 1.0],
        [9.0, 5.0],
        [10.0, 6.0],
        [10.0, 5.9],
    ])
    .unwrap();
    let found = reduce(&curve, &Options::new(3)).unwrap();
    assert_eq!(found.tangent_scales()[0], 1e-4);
    assert_near([found.tangent_scales()[1]], [1.475], 5e-4);
    assert_eq!(found.active_bounds(), [Some(ActiveBound::Lower), None]);
}

#[test]
fn boxes_and_equalities() {
    let options = Options::new(3)
        .with_start_scale(TangentScale::between(0.5, 2.0).unwrap())
        .with_end_scale(TangentScale::exactly(1.25).unwrap());
    let found = reduce(&quintic(), &options).unwrap();
    assert_eq!(found.tangent_scales(), [2.0, 1.25]);
    assert_eq!(
        found.active_bounds(),
        [Some(ActiveBound::Upper), Some(ActiveBound::Equality)]
    );
    assert_near(velocity(found.curve(), 0.0), [-5.0, 5.0], 1e-14);
    assert_near(velocity(found.curve(), 1.0), [-18.75, -18.75], 1e-14);
}

#[test]
fn figure_3a_evens_the_speeds() {
    // The source's speeds are 2.5√2 and 15√2, so the centres are 3.5 and 7/12.
    let found = reduce(
        &quintic(),
        &Options::new(3).with_tangent_scale(TangentScale::even_speed()),
    )
    .unwrap();
    let [start, end] = found.tangent_scales();
    assert!((3.15 - 1e-12..=3.85 + 1e-12).contains(&start));
    assert_near([end], [1.1 * 7.0 / 12.0], 1e-14);
    let bounds = [[2.5, 15.0], [15.0, 2.5]]
        .map(|[own, other]| TangentScale::even_speed().bounds(own, other));
    assert_near(
        [bounds[0].0, bounds[0].1, bounds[1].0, bounds[1].1],
        [3.15, 3.85, 0.525, 7.7 / 12.0],
        1e-14,
    );
}

#[test]
fn figure_3b_has_equal_derivatives_at_the_joint() {
    let options = Options::new(3).with_tangent_scale(TangentScale::even_speed());
    let [left, right] = reduce_split(&quintic(), 0.6, &options).unwrap();
    assert_eq!(left.curve().points().last(), right.curve().points().next());
    let mean = velocity(&quintic(), 0.6).map(|x| 0.5 * x);
    assert_near(velocity(left.curve(), 1.0), mean, 1e-13);
    assert_near(velocity(right.curve(), 0.0), mean, 1e-13);
    let whole = reduce(&quintic(), &options).unwrap().l2_error();
    assert!(left.l2_error().max(right.l2_error()) < whole);
    insta::assert_snapshot!(format!(
        "{:.9?}\n{:.9?}",
        left.curve().coordinates(),
        right.curve().coordinates()
    ));
}
