//! Evaluation and the exact operations, against rational arithmetic and closed forms.

use bernstein_core::{
    Bezier, Curve, Nurbs, Parametric, RationalBezier, elevation_matrix, gram_matrix,
};
use bezred_testing::{at, distance, point, rounded, seeded, splines, spread};
use proptest::prelude::*;

fn beziers(dimension: usize, most: usize) -> impl Strategy<Value = Bezier> {
    (1..=most + 1)
        .prop_flat_map(move |points| prop::collection::vec(-1.0..1.0, points * dimension))
        .prop_map(move |coordinates| Bezier::from_flat(dimension, coordinates).unwrap())
}

fn truth(curve: &(impl Clone + Into<Curve>), t: f64) -> Vec<f64> {
    rounded(&point(&curve.clone().into(), t))
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    assert!(
        distance(found, expected) <= tolerance,
        "{found:?} is not {expected:?}"
    );
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn splines_and_their_spans_match_exact_arithmetic(spline in splines(3, 0..=7)) {
        let path = spline.to_path().unwrap();
        for t in spread(spline.domain(), 5).chain(path.segments().map(|segment| segment.range().start)) {
            let expected = truth(&spline, t);
            assert_near(&at(&spline, t), &expected, 1e-14);
            assert_near(&at(&path, t), &expected, 1e-14);
        }
    }

    #[test]
    fn spans_share_their_joints_wherever_the_knots_are_continuous(spline in splines(2, 1..=6)) {
        let path = spline.to_path().unwrap();
        for (left, right) in path.segments().zip(path.segments().skip(1)) {
            let is_continuous = spline.knots().iter().filter(|&&knot| knot == right.range().start).count() <= spline.degree();
            prop_assert_eq!(left.points().last() == right.points().next(), is_continuous);
        }
    }

    #[test]
    fn elevating_splitting_and_cutting_keep_the_curve(curve in beziers(2, 12), r in 0..20_usize, t in 0..=16, weighted: bool) {
        let t = f64::from(t) / 16.0;
        let (source, raised, left, right, part): (Curve, Curve, Curve, Curve, Curve) = if weighted {
            let weights: Vec<f64> = curve.points().map(|point| 1.5 + point[0]).collect();
            let curve = RationalBezier::from_flat(2, curve.coordinates(), weights).unwrap();
            let (left, right) = curve.split(0.75).unwrap();
            prop_assert_eq!(left.points().last(), right.points().next());
            (curve.clone().into(), curve.elevate(r).unwrap().into(), left.into(), right.into(), curve.subsegment(0.25..0.5).unwrap().into())
        } else {
            let (left, right) = curve.split(0.75).unwrap();
            prop_assert_eq!(left.points().last(), right.points().next());
            (curve.clone().into(), curve.elevate(r).unwrap().into(), left.into(), right.into(), curve.subsegment(0.25..0.5).unwrap().into())
        };
        prop_assert_eq!(raised.degree(), source.degree() + r);
        assert_near(&at(&raised, t), &truth(&source, t), 1e-14);
        assert_near(&at(&left, t), &truth(&source, 0.75 * t), 1e-14);
        assert_near(&at(&right, t), &truth(&source, 0.75 + 0.25 * t), 1e-14);
        assert_near(&at(&part, t), &truth(&source, 0.25 + 0.25 * t), 1e-14);
    }

    #[test]
    fn products_and_compositions_hold_pointwise(curve in beziers(3, 8), scalar in beziers(1, 4), t in 0.0..=1.0_f64) {
        let (p, s) = (truth(&curve, t), truth(&scalar, t)[0]);
        assert_near(&at(&scalar.product(&curve).unwrap(), t), &[p[0] * s, p[1] * s, p[2] * s], 1e-14);
        assert_near(&at(&curve.product(&curve).unwrap(), t), &[p[0] * p[0], p[1] * p[1], p[2] * p[2]], 1e-14);
        let inner = Bezier::from_flat(1, scalar.coordinates().iter().map(|x| x.abs()).collect::<Vec<_>>()).unwrap();
        assert_near(&at(&curve.compose(&inner).unwrap(), t), &truth(&curve, truth(&inner, t)[0]), 1e-13);
    }
}

#[test]
fn evaluation_is_accurate_at_the_highest_degree() {
    let curve = Bezier::from_flat(
        1,
        (0..=128)
            .map(|i| f64::from(i * i % 17) - 8.0)
            .collect::<Vec<_>>(),
    )
    .unwrap();
    for t in [0.0, 0.125, 0.5, 0.875, 1.0] {
        assert_near(&at(&curve, t), &truth(&curve, t), 1e-13);
    }
}

#[test]
fn monomials_and_derivatives_match_zheng_and_wangs_quartic() {
    let quartic = Bezier::new(&[[0.5], [2.0], [1.0], [2.0], [0.0]]).unwrap();
    let monomial = [0.5, 6.0, -15.0, 18.0, -9.5];
    assert_eq!(quartic.to_monomial(), monomial);
    assert_near(
        Bezier::from_monomial(1, &monomial).unwrap().coordinates(),
        quartic.coordinates(),
        1e-15,
    );
    assert_eq!(
        quartic.derivative().unwrap().to_monomial(),
        [6.0, -30.0, 54.0, -38.0]
    );
    let at_half =
        [0, 1, 2, 3, 4, 5].map(|order| quartic.derivative_at::<1>(0.5, order).unwrap()[0]);
    assert_eq!(at_half, [1.40625, -0.25, -4.5, -6.0, -228.0, 0.0]);
}

#[test]
fn rational_derivatives_follow_the_knots_scale() {
    // 1 / (1 + u) with u = (t - 2) / 4.
    let curve = Nurbs::new(1, &[2.0, 2.0, 6.0, 6.0], &[[1.0], [0.5]], Some(&[1.0, 2.0])).unwrap();
    let mut expected = 1.0 / 1.25;
    for order in 0..20 {
        assert_near(
            &curve.derivative_at::<1>(3.0, order).unwrap(),
            &[expected],
            1e-14 * expected.abs(),
        );
        expected *= -((order + 1) as f64) / (1.25 * 4.0);
    }
}

#[test]
fn a_negative_weight_gives_the_long_arc() {
    let height = 0.75_f64.sqrt();
    let arc = RationalBezier::new(
        &[[0.5, -height], [2.0, 0.0], [0.5, height]],
        &[1.0, -0.5, 1.0],
    )
    .unwrap();
    assert_near(&at(&arc, 0.5), &[-1.0, 0.0], 1e-15);
    spread(0.0..1.0, 9)
        .for_each(|t| assert!((distance(&at(&arc, t), &[0.0, 0.0]) - 1.0).abs() < 1e-15));
}

#[test]
fn elevation_matrices_have_the_known_entries_and_sums() {
    assert_near(
        elevation_matrix(2, 1).unwrap().as_slice(),
        &[3.0, 0.0, 0.0, 1.0, 2.0, 0.0, 0.0, 2.0, 1.0, 0.0, 0.0, 3.0].map(|x| x / 3.0),
        1e-15,
    );
    for (n, r) in [(0, 3), (5, 0), (7, 30), (64, 3000)] {
        let matrix = elevation_matrix(n, r).unwrap();
        assert_eq!((matrix.rows(), matrix.columns()), (n + r + 1, n + 1));
        matrix
            .as_slice()
            .chunks(n + 1)
            .for_each(|row| assert_near(&[row.iter().sum()], &[1.0], 1e-13));
        for column in 0..=n {
            let sum: f64 = (0..=n + r)
                .map(|row| matrix.get(row, column).unwrap())
                .sum();
            assert_near(&[sum], &[(n + r + 1) as f64 / (n + 1) as f64], 1e-11);
        }
    }
}

#[test]
fn gram_matrices_hold_the_integrals() {
    assert_near(
        gram_matrix(1, 2).unwrap().as_slice(),
        &[3.0, 2.0, 1.0, 1.0, 2.0, 3.0].map(|x| x / 12.0),
        1e-16,
    );
    gram_matrix(64, 40)
        .unwrap()
        .as_slice()
        .chunks(41)
        .for_each(|row| assert_near(&[row.iter().sum()], &[1.0 / 65.0], 1e-16));
}
