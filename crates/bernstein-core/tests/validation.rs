//! Each way in which a curve can be wrong has its own message.

use bernstein_core::{
    Bezier, Continuity, CurveError, Nurbs, Parametric, PathBuilder, RationalBezier,
    elevation_matrix,
};

#[track_caller]
fn refused<T: std::fmt::Debug>(result: Result<T, CurveError>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

const POINTS: [[f64; 1]; 3] = [[0.0], [1.0], [3.0]];

#[test]
fn bad_points() {
    refused(Bezier::new::<2>(&[]), "no points");
    refused(Bezier::new(&[[0.0; 0]]), "0 coordinates");
    refused(Bezier::from_flat(2, [1.0, 2.0, 3.0]), "whole points");
    refused(
        Bezier::new(&[[0.0, 0.0], [1.0, f64::NAN]]),
        "point 1 holds NaN",
    );
    refused(Bezier::new(&[[1e200]]), "point 0 holds 1e200");
    refused(Bezier::new(&[[0.0]; 130]), "degree 129");
}

#[test]
fn bad_weights() {
    refused(
        RationalBezier::new(&POINTS, &[1.0, 1.0]),
        "2 weights for 3 points",
    );
    refused(
        RationalBezier::new(&POINTS, &[1.0, 1e-70, 1.0]),
        "differ by a factor",
    );
    refused(
        RationalBezier::new(&POINTS, &[1.0, -1.0, 1.0]),
        "vanishes near t = 0.5;",
    );
    refused(
        RationalBezier::new(&POINTS[..2], &[1.0, -3.0]),
        "vanishes near t = 0.25;",
    );
    refused(
        RationalBezier::new(&POINTS, &[0.0, 1.0, 1.0]),
        "vanishes near t = 0;",
    );
    refused(
        RationalBezier::new(&POINTS, &[1.0, 1.0, 0.0]),
        "vanishes near t = 1;",
    );
    refused(RationalBezier::new(&POINTS, &[0.0; 3]), "vanishes");
    refused(
        Nurbs::new(
            1,
            &[0.0, 0.0, 4.0, 8.0, 8.0],
            &POINTS,
            Some(&[1.0, 1.0, -1.0]),
        ),
        "near t = 6;",
    );
    for weights in [[1.0, 0.0, 1.0], [1.0, -0.999, 1.0], [-1.0, -2.0, -1.0]] {
        assert!(RationalBezier::new(&POINTS, &weights).is_ok());
    }
    refused(
        RationalBezier::new(&POINTS, &[1.0, -0.5, 1.0])
            .unwrap()
            .elevate(1),
        "at infinity",
    );
}

#[test]
fn bad_knots() {
    refused(
        Nurbs::new(3, &[0.0; 7], &POINTS, None),
        "too few for degree 3",
    );
    refused(
        Nurbs::new(1, &[0.0, 1.0, 2.0], &POINTS, None),
        "3 knots given; give 5",
    );
    refused(
        Nurbs::new(1, &[0.0, 0.0, 2.0, 1.0, 3.0], &POINTS, None),
        "decrease at knot 3",
    );
    refused(
        Nurbs::new(1, &[0.0, 1.0, 1.0, 1.0, 3.0], &POINTS, None),
        "is empty",
    );
    refused(
        Nurbs::new(1, &[0.0, 0.0, f64::NAN, 1.0, 1.0], &POINTS, None),
        "knot 2",
    );
}

#[test]
fn bad_requests() {
    let curve = Bezier::new(&POINTS).unwrap();
    refused(curve.eval::<1>(1.5), "outside the domain");
    refused(curve.eval::<1>(f64::NAN), "outside the domain");
    refused(curve.eval::<2>(0.5), "expected dimension 1");
    refused(curve.derivative_at::<1>(0.5, usize::MAX), "order");
    refused(curve.subsegment(0.5..0.5), "is empty");
    refused(curve.elevate(usize::MAX), "above the limit");
    refused(elevation_matrix(3, usize::MAX), "above the limit");
    let large = Bezier::new(&[[1e150], [-1e150]]).unwrap();
    refused(large.product(&large), "too large");

    let mut builder = PathBuilder::new(1);
    refused(builder.clone().build(), "no points");
    builder.push(0.0..1.0, &[0.0, 1.0], None).unwrap();
    refused(
        builder.push(2.0..3.0, &[0.0, 1.0], None),
        "make the ranges meet",
    );
}

#[test]
fn continuity_reads_what_it_writes() {
    for continuity in [
        Continuity::None,
        Continuity::C(0),
        Continuity::G1,
        Continuity::C(12),
    ] {
        assert_eq!(
            continuity.to_string().to_uppercase().parse(),
            Ok(continuity)
        );
    }
    assert!("g3".parse::<Continuity>().is_err());
}

#[cfg(feature = "serde")]
#[test]
fn serde_round_trips_and_validates() {
    use bernstein_core::Curve;
    let spline = Nurbs::new(
        1,
        &[0.0, 0.0, 0.1, 1.0, 1.0],
        &POINTS,
        Some(&[1.0, 2.0, 1.0]),
    )
    .unwrap();
    let bezier = Bezier::new(&POINTS).unwrap();
    assert_eq!(
        serde_json::to_string(&bezier).unwrap(),
        r#"{"points":[[0.0],[1.0],[3.0]]}"#
    );
    let curves: [Curve; 4] = [
        spline.to_path().unwrap().into(),
        spline.into(),
        RationalBezier::from(bezier.clone()).into(),
        bezier.into(),
    ];
    for curve in curves {
        assert_eq!(
            serde_json::from_str::<Curve>(&serde_json::to_string(&curve).unwrap()).unwrap(),
            curve
        );
    }
    for bad in [
        r#"{"points":[[0],[1,2]]}"#,
        r#"{"points":[[0],[1]],"weights":[1,-1]}"#,
        r#"{"points":[[0],[1]],"weight":[1,2]}"#,
        r#"{"points":[[0],[1],[2]],"degree":1}"#,
    ] {
        assert!(serde_json::from_str::<Curve>(bad).is_err(), "{bad}");
    }
}

#[cfg(feature = "kurbo")]
#[test]
fn kurbo_paths_round_trip() {
    use bernstein_core::Path;
    let original = kurbo::BezPath::from_svg("M0 0 Q1 2 3 0 L0 0 Z M5 5 C6 7 8 7 9 5").unwrap();
    let path = Path::try_from(&original).unwrap();
    assert_eq!(path.eval(2.5).unwrap(), [7.0, 6.5]);
    assert_eq!(kurbo::BezPath::try_from(&path).unwrap(), original);
    refused(
        kurbo::PathSeg::try_from(&Bezier::new(&[[0.0, 0.0]; 5]).unwrap()),
        "reduce the curve first",
    );
}

#[cfg(feature = "mint")]
#[test]
fn mint_points_round_trip_and_are_checked() {
    let mut points = [[0.0, 1.0, 2.0], [3.0, 4.0, 5.0]].map(mint::Point3::from);
    let line = Bezier::try_from(&points[..]).unwrap();
    assert_eq!(line.coordinates(), [0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
    assert_eq!(Vec::<mint::Point3<f64>>::try_from(&line).unwrap(), points);
    assert!(matches!(
        Vec::<mint::Point2<f64>>::try_from(&line),
        Err(CurveError::DimensionMismatch { .. })
    ));
    assert_eq!(Bezier::try_from(&points[..0]), Err(CurveError::Empty));
    points[1].z = f64::NAN;
    assert!(matches!(
        Bezier::try_from(&points[..]),
        Err(CurveError::BadNumber { index: 1, .. })
    ));
}

#[test]
fn a_segment_of_another_dimension_is_refused() {
    let path = Bezier::new(&[[0.0; 4]; 2]).unwrap().to_path().unwrap();
    assert!(matches!(
        PathBuilder::new(2).push_segment(0.0..1.0, &path.segment(0).unwrap()),
        Err(CurveError::DimensionMismatch { .. })
    ));
}
