//! The two ways in which a path stores its segments, and circular arcs.

use bernstein_core::internal::joined_path;
use bernstein_core::{Curve, CurveError, Parametric, Path, PathBuilder};
use bezred_testing::{at, distance, spread};

fn arc(ends: &[f64], bulge: f64, normal: Option<[f64; 3]>) -> Result<Path, CurveError> {
    let mut builder = PathBuilder::new(ends.len() / 2);
    builder.push_arc(0.0..1.0, ends, bulge, normal)?;
    builder.build()
}

#[test]
fn a_joined_path_behaves_as_its_segments_do() {
    let points = [0.0, 0.0, 1.0, 2.0, 2.0, 0.0, 3.0, -2.0, 5.0, 1.0];
    let joined = joined_path(2, 2, 2, [&points[..], &[-1.0, 0.5, 4.0]].concat());
    let mut builder = PathBuilder::new(2);
    builder.push(-1.0..0.5, &points[..6], None).unwrap();
    builder.push(0.5..4.0, &points[4..], None).unwrap();
    let listed = builder.build().unwrap();
    assert_eq!(joined, listed);
    assert_eq!(
        (joined.domain(), joined.extent(), joined.is_closed()),
        (listed.domain(), listed.extent(), false)
    );
    assert!(
        spread(-1.0..4.0, 10)
            .all(|t| joined.derivative_at::<2>(t, 1) == listed.derivative_at(t, 1))
    );
    assert_eq!(joined.trim(0.0..1.0), listed.trim(0.0..1.0));
    let [joined, listed] =
        [joined, listed].map(|path| Curve::from(path).transform(&[1.0, 2.0], &[3.0]));
    assert_eq!(joined, listed);
}

#[test]
fn an_arc_of_any_sweep_lies_on_its_circle() {
    for degrees in [
        1e-3, 45.0, 120.0, 121.0, 179.0, 180.0, 181.0, 359.0, -90.0, -180.0, -300.0_f64,
    ] {
        let on_circle = |share: f64| {
            [
                (share * degrees).to_radians().cos(),
                (share * degrees).to_radians().sin(),
            ]
        };
        let path = arc(
            &[on_circle(0.0), on_circle(1.0)].concat(),
            (degrees / 4.0).to_radians().tan(),
            None,
        )
        .unwrap();
        assert_eq!(
            path.segments().len(),
            if degrees.abs() > 180.0 { 2 } else { 1 }
        );
        assert!(
            distance(&at(&path, 0.5), &on_circle(0.5)) < 1e-13,
            "{degrees}"
        );
        assert!(
            spread(0.0..1.0, 20).all(|t| (distance(&at(&path, t), &[0.0; 2]) - 1.0).abs() < 1e-13),
            "{degrees}"
        );
    }
}

#[test]
fn the_normal_gives_the_plane_and_the_sense() {
    // Seen from the tip of x, y turns counterclockwise to z.
    for (bulge, middle) in [
        (1.0, [0.0, 0.0, 1.0]),
        (-1.0, [0.0, 0.0, -1.0]),
        (3.0, [0.0, 0.0, 3.0]),
    ] {
        let path = arc(
            &[0.0, 1.0, 0.0, 0.0, -1.0, 0.0],
            bulge,
            Some([5.0, 0.0, 0.0]),
        )
        .unwrap();
        assert!(distance(&at(&path, 0.5), &middle) < 1e-15);
    }
}

#[test]
fn a_bulge_lasts_as_long_as_the_arc_is_circular() {
    for bulge in [0.3, 1.0] {
        let curve = Curve::from(arc(&[1.0, 2.0, 4.0, 3.0], bulge, None).unwrap());
        let image = |matrix: &[f64]| {
            curve
                .transform(matrix, &vec![7.0; matrix.len() / 2])
                .unwrap()
                .to_path()
                .unwrap()
        };
        let bulge_after = |matrix: &[f64]| image(matrix).segment(0).unwrap().bulge();
        assert_eq!(bulge_after(&[3.0, -4.0, 4.0, 3.0]), Some(bulge));
        assert_eq!(bulge_after(&[1.0, 0.0, 0.0, -1.0]), Some(-bulge));
        assert_eq!(bulge_after(&[1.0, 0.0, 0.0, 1.001]), None);
        let upright = image(&[1.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
        assert_eq!(upright.segment(0).unwrap().bulge(), Some(bulge));
        assert!(
            distance(
                &upright.segment(0).unwrap().normal().unwrap(),
                &[0.0, -1.0, 0.0]
            ) < 1e-15
        );
    }
}

#[test]
fn a_whole_arc_keeps_its_bulge_when_trimmed_and_negates_it_when_reversed() {
    let path = arc(&[1.0, 2.0, 4.0, 3.0], 0.3, None).unwrap();
    let bulge = |path: Path| path.segment(0).unwrap().bulge();
    assert_eq!(bulge(path.trim(0.0..1.0).unwrap()), Some(0.3));
    assert_eq!(bulge(path.trim(0.0..0.5).unwrap()), None);
    assert_eq!(bulge(path.reversed().unwrap()), Some(-0.3));
}

#[test]
fn without_a_bulge_or_a_length_it_is_a_line_and_an_error_appends_nothing() {
    for (ends, bulge) in [([0.0, 0.0, 1.0, 0.0], 0.0), ([1.0; 4], 0.5)] {
        assert_eq!(arc(&ends, bulge, None).unwrap().degree(), 1);
    }
    let mut builder = PathBuilder::new(2);
    for (range, bulge) in [
        (0.0..1.0, f64::NAN),
        (0.0..1.0, 1e149),
        (1.0..1.0_f64.next_up(), 2.0),
    ] {
        assert!(
            builder
                .push_arc(range, &[0.0, 0.0, 1e9, 0.0], bulge, None)
                .is_err()
        );
    }
    assert_eq!(builder.build(), Err(CurveError::Empty));
}
