//! Spline algebra against exact evaluation.

use bernstein_core::internal::{Nearest, clamped_uniform_knots};
use bernstein_core::{Bezier, Curve, CurveError, Interpolation, Nurbs, Parametric};
use bezred_testing::{at, distance, point, rounded, seeded, splines, spread};
use proptest::prelude::*;

/// The largest distance at some parameters inside `curve`'s domain, which miss the knots.
fn apart(curve: impl Into<Curve>, original: &Nurbs) -> f64 {
    let (curve, original) = (curve.into(), Curve::from(original.clone()));
    let parameters = (0..7).map(|i| inside(&curve, 0.03 + 0.157 * f64::from(i)));
    let distances =
        parameters.map(|t| distance(&rounded(&point(&curve, t)), &rounded(&point(&original, t))));
    distances.fold(0.0, f64::max)
}

fn inside(curve: &impl Parametric, share: f64) -> f64 {
    curve.domain().start + share * (curve.domain().end - curve.domain().start)
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn basis_functions_weigh_the_control_points(spline in splines(1, 0..=5), share in 0.0..1.0) {
        let polynomial = Nurbs::from_flat(spline.degree(), spline.knots(), 1, spline.coordinates(), None).unwrap();
        let t = inside(&spline, share);
        let basis = spline.basis_functions(t).unwrap();
        let sum: f64 = basis.values().iter().zip(&spline.coordinates()[basis.first()..]).map(|(a, b)| a * b).sum();
        prop_assert!((sum - rounded(&point(&polynomial.into(), t))[0]).abs() < 1e-14);
    }

    #[test]
    fn an_inserted_knot_changes_nothing_and_can_be_removed(spline in splines(2, 0..=5), share in 0.1..0.9, times in 1..8) {
        let t = inside(&spline, share);
        let mut refined = (0..times).fold(spline.clone(), |curve, _| curve.insert_knot(t).unwrap());
        prop_assert!(apart(refined.clone(), &spline) < 1e-13);
        for _ in 0..times {
            let (thinned, moved) = refined.remove_knot(t).unwrap();
            prop_assert!(moved < 1e-9);
            refined = thinned;
        }
        prop_assert_eq!(refined.knots(), spline.knots());
        prop_assert!(apart(refined, &spline) < 1e-9);
    }

    #[test]
    fn removing_a_knot_that_is_needed_moves_the_curve_no_more_than_it_says(spline in splines(2, 0..=4), share in 0.1..0.9) {
        // Moving the points after an insertion makes the knot needed, and keeps weights that can do without it.
        let planted = inside(&spline, share);
        let refined = spline.insert_knot(planted).unwrap();
        let shaken: Vec<f64> = refined.coordinates().iter().zip(1..).map(|(x, i)| x + 0.1 * f64::from(i * i).sin()).collect();
        let spline = Nurbs::from_flat(refined.degree(), refined.knots(), 2, shaken, refined.weights().map(<[f64]>::to_vec)).unwrap();
        for &t in spline.knots() {
            let is_inner = spline.domain().start < t && t < spline.domain().end;
            // Other knots of a rational curve may be all that keeps its denominator from 0.
            let is_sure = t == planted || spline.weights().is_none();
            match spline.remove_knot(t) {
                Ok((thinned, moved)) => {
                    prop_assert!(is_inner && thinned.knots().len() + 1 == spline.knots().len());
                    prop_assert!(!is_sure || moved.is_finite());
                    let at_knot = distance(&at(&thinned, t), &at(&spline, t)).max(distance(&at(&thinned, t.next_down()), &at(&spline, t.next_down())));
                    let found = apart(thinned, &spline).max(at_knot);
                    prop_assert!(found <= moved + 1e-12);
                    prop_assert!(t != planted || found > (0.01 * moved).max(1e-9), "{found} of {moved}");
                }
                Err(CurveError::NotAnInnerKnot { .. }) => prop_assert!(!is_inner),
                Err(error) => prop_assert!(!is_sure, "{error}"),
            }
        }
    }

    #[test]
    fn parts_and_paths_keep_their_points(spline in splines(2, 0..=5), from in 0.0..0.5, to in 0.6..1.0) {
        let range = inside(&spline, from)..inside(&spline, to);
        let (part, path) = (spline.trim(range.clone()).unwrap(), spline.to_path().unwrap());
        prop_assert_eq!(part.domain(), range.clone());
        prop_assert!(distance(part.points().next().unwrap(), &at(&spline, range.start)) < 1e-13);
        prop_assert!(apart(part, &spline) < 1e-13);
        prop_assert!(apart(spline.trim(spline.domain()).unwrap(), &spline) < 1e-13);
        prop_assert!(apart(path.trim(range).unwrap(), &spline) < 1e-13);
        prop_assert!(apart(path.to_nurbs(4).unwrap(), &spline) < 1e-13);
        let back = at(&path.reversed().unwrap(), inside(&spline, 1.0 - 0.317));
        prop_assert!(distance(&back, &at(&spline, inside(&spline, 0.317))) < 1e-12);
    }

    #[test]
    fn segments_evaluate_on_their_range_and_find_their_points(spline in splines(3, 1..=4), share in 0.0..1.0) {
        let (t, path) = (inside(&spline, share), spline.to_path().unwrap());
        let segment = path.segments().find(|segment| segment.range().contains(&t)).unwrap();
        let target: [f64; 3] = segment.eval(t).unwrap();
        prop_assert!(distance(&target, &rounded(&point(&spline.into(), t))) < 1e-13);
        prop_assert!(path.nearest(&target).unwrap().1 < 1e-12);
    }
}

#[test]
fn a_needed_knot_reports_its_kink() {
    let roof = Nurbs::new(
        1,
        &clamped_uniform_knots(3, 1),
        &[[0.0, 0.0], [1.0, 3.0], [2.0, 0.0]],
        None,
    )
    .unwrap();
    let (line, moved) = roof.remove_knot(1.0).unwrap();
    assert_eq!(
        (line.coordinates(), moved),
        (&[0.0, 0.0, 2.0, 0.0][..], 3.0)
    );
    assert!(matches!(
        roof.remove_knot(2.0),
        Err(CurveError::NotAnInnerKnot { .. })
    ));
}

#[test]
fn an_affine_map_may_change_the_dimension() {
    let arch = Curve::from(Bezier::new(&[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]]).unwrap());
    let lifted = arch
        .transform(&[1.0, 0.0, 0.0, 1.0, 2.0, 3.0], &[0.0, 0.0, 1.0])
        .unwrap();
    assert_eq!(lifted.eval(0.5).unwrap(), [1.0, 1.0, 6.0]);
    assert!(arch.transform(&[1.0], &[0.0]).is_err());
}

#[test]
fn interpolation_reproduces_a_cubic_and_closes_smoothly() {
    let cubic = |t: f64| t * t * t - 4.0 * t;
    let parameters = [0.0, 0.001, 1.0, 2.5, 3.0];
    // Its second derivative is 0 at the start.
    let spline = Interpolation::new(parameters)
        .with_end_derivative([23.0])
        .through(1, &parameters.map(cubic))
        .unwrap();
    assert!(spread(0.0..3.0, 30).all(|t| (at(&spline, t)[0] - cubic(t)).abs() < 1e-11));
    for count in 2..8 {
        let parameters: Vec<f64> = (0..=count).map(|i| f64::from(i * i + i)).collect();
        let values: Vec<f64> = (0..=count).map(|i| f64::from(i % count).sin()).collect();
        let ring = Interpolation::new(parameters.clone())
            .periodic()
            .through(1, &values)
            .unwrap();
        assert!(
            parameters
                .iter()
                .zip(&values)
                .all(|(&t, y)| (at(&ring, t)[0] - y).abs() < 1e-13)
        );
        for order in 1..=2 {
            let [first, last] =
                [0.0, ring.domain().end].map(|t| ring.derivative_at::<1>(t, order).unwrap()[0]);
            assert!((first - last).abs() < 1e-13);
        }
    }
    assert!(
        Interpolation::new([0.0, 0.0])
            .through(1, &[1.0, 2.0])
            .is_err()
    );
}
