//! The proof for any Bézier segment.

use super::{H, METRICS, assert_threshold, bumped_line, doubled_line, line, submitted};
use crate::Metric::{self, Geometric, Parametric};
use crate::certifier::{Proposal, Rejection};
use crate::samples::{Loaded, parabola, polyline, quarter_circle};

fn certify(
    loaded: &Loaded,
    points: &[[f64; 2]],
    weights: &[f64],
    metric: Metric,
    tolerance: f64,
) -> Result<f64, Rejection> {
    submitted(
        loaded,
        points,
        metric,
        tolerance,
        |certifier, task, proposal| {
            certifier.submit(
                task,
                &Proposal {
                    weights,
                    ..proposal
                },
            )
        },
    )
}

/// Each takes a way of its own through the proof.
const DEGREES: [u32; 4] = [1, 2, 3, 5];

/// The x axis between two points, at a constant speed.
fn even(degree: u32, from: f64, to: f64) -> Vec<[f64; 2]> {
    (0..=degree)
        .map(|index| {
            [
                from + (to - from) * f64::from(index) / f64::from(degree),
                0.0,
            ]
        })
        .collect()
}

#[track_caller]
fn assert_distance(loaded: &Loaded, points: &[[f64; 2]], distance: f64) {
    for metric in METRICS {
        // Equal weights change nothing, but take the way of rational segments.
        for weights in [vec![], vec![3.0; points.len()]] {
            assert_threshold(distance, 1.01, |tolerance| {
                certify(loaded, points, &weights, metric, tolerance).ok()
            });
        }
    }
}

#[test]
fn a_moved_point() {
    for degree in DEGREES {
        let mut binomial = 1.0;
        for index in 0..=degree {
            let mut points = even(degree, 0.0, 1.0);
            points[index as usize][1] = H;
            // A Bernstein polynomial peaks at its own share.
            let [before, after] = [index, degree - index].map(f64::from);
            let peak = binomial * before.powf(before) * after.powf(after)
                / (before + after).powf(before + after);
            assert_distance(&Loaded::new(&line()), &points, peak * H);
            binomial *= after / (before + 1.0);
        }
    }
}

#[test]
fn a_narrow_bump() {
    for degree in DEGREES {
        assert_distance(&Loaded::new(&bumped_line()), &even(degree, 0.0, 1.0), H);
    }
}

#[test]
fn a_piece_run_backwards() {
    for degree in DEGREES {
        assert_distance(&Loaded::new(&line()), &even(degree, 1.0, 0.0), 1.0);
        let points = even(degree, 0.0, 1.0);
        assert_threshold(H, 1.03, |tolerance| {
            certify(
                &Loaded::new(&doubled_line()),
                &points,
                &[],
                Geometric,
                tolerance,
            )
            .ok()
        });
    }
}

#[test]
fn a_piece_left_out() {
    for degree in DEGREES {
        for points in [even(degree, H, 1.0), even(degree, 0.0, 1.0 - H)] {
            assert_distance(&Loaded::new(&line()), &points, H);
        }
    }
}

#[test]
fn a_chord_is_accepted_just_above_its_distance_and_not_below() {
    // t - t² peaks at 1/4, which is √2 times the distance square to the chord.
    for (metric, distance) in [(Parametric, 0.25), (Geometric, 0.25 / 2.0_f64.sqrt())] {
        let at = |tolerance| {
            certify(
                &Loaded::new(&parabola()),
                &[[0.0, 0.0], [1.0, 1.0]],
                &[],
                metric,
                tolerance,
            )
        };
        assert!((distance..=1.001 * distance).contains(&at(1.001 * distance).unwrap()));
        assert!(at(distance * (1.0 - 1e-12)).is_err());
    }
}

#[test]
fn rational_segments_are_proven_too() {
    let loaded = Loaded::new(&quarter_circle());
    let corner = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    assert!(certify(&loaded, &corner, &[3.0, 3.0, 6.0], Parametric, 1e-12).is_ok());
    // The same arc with another parametrisation.
    let even = [1.0, 0.5_f64.sqrt(), 1.0];
    assert!(certify(&loaded, &corner, &even, Parametric, 0.1).is_err());
    assert!(certify(&loaded, &corner, &even, Geometric, 1e-6).is_ok());
    let wider = corner.map(|point| point.map(|x| 1.01 * x));
    assert!((0.01..0.0101).contains(&certify(&loaded, &wider, &even, Geometric, 0.0101).unwrap()));
    assert!(certify(&loaded, &wider, &even, Geometric, 0.0099).is_err());
    assert!(certify(&loaded, &corner, &[1.0, -1.0, 2.0], Geometric, 100.0).is_err());
}

#[test]
fn a_rejection_says_where() {
    let mut points: Vec<[f64; 2]> = (0..=20).map(|i| [f64::from(i), 0.0]).collect();
    points[7][1] = 1.0;
    for metric in [Parametric, Geometric] {
        let rejection = certify(
            &Loaded::new(&polyline(&points)),
            &[[0.0, 0.0], [20.0, 0.0]],
            &[],
            metric,
            0.5,
        )
        .unwrap_err();
        assert!((6.5..=7.5).contains(&rejection.at), "{rejection:?}");
    }
}

#[test]
fn the_rounded_numbers_are_what_is_proven() {
    let mut loaded = Loaded::new(&polyline(&[[0.0, 0.4], [10.0, 0.4]]));
    loaded.options = loaded.options.with_decimals(0);
    let at = |tolerance| {
        certify(
            &loaded,
            &[[0.0, 0.4], [10.0, 0.4]],
            &[],
            Parametric,
            tolerance,
        )
    };
    assert!(at(0.39).is_err());
    assert!((0.4..0.400001).contains(&at(0.41).unwrap()));
}
