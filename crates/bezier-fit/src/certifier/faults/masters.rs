//! The certificate that masters share.

use super::{H, HUMP, WIGGLE, assert_threshold, swinging};
use crate::certifier::{MastersCertifier, Station, Warps};
use crate::source::{Controls, Masters, Vector};

/// A master's cubics, and the points of its spline.
type Offer = (Vec<Controls>, Vec<[f64; 2]>);

/// Each master's bound. A station is a parameter of the splines and one of the cubics.
fn prove(
    offers: &[Offer],
    stations: &[[f64; 2]],
    warps: Warps,
    tolerance: f64,
) -> Option<Vec<f64>> {
    let masters = Masters::new(offers.iter().map(|(cubics, _)| (&cubics[..], tolerance)));
    let points = Vec::from_iter(
        offers
            .iter()
            .flat_map(|(_, points)| points)
            .copied()
            .map(Vector),
    );
    let stations = Vec::from_iter(stations.iter().map(|&[u, t]| Station { u, t }));
    let splines = MastersCertifier::new(&masters)?.prove(&points, &stations, warps)?;
    Some(splines.iter().map(|spline| spline.error_bound()).collect())
}

/// The x axis between two points, at a constant speed.
pub(super) fn cubic(from: f64, to: f64) -> Controls {
    [0.0, 1.0, 2.0, 3.0].map(|index| [(from * (3.0 - index) + to * index) / 3.0, 0.0])
}

/// From 0 to 5 in five quadratics, and in three cubics of which the second is narrow.
fn level() -> Offer {
    let points = [0.0, 0.5, 1.5, 2.5, 3.5, 4.5, 5.0].map(|x| [x, 0.0]);
    (
        vec![cubic(0.0, 4.3), cubic(4.3, 4.3001), cubic(4.3001, 5.0)],
        points.to_vec(),
    )
}

/// Plants a fault in each of three masters in turn.
#[track_caller]
fn assert_distance(plant: impl Fn(&mut Offer), distance: f64) {
    let mut stations = Vec::from_iter((0..5).map(f64::from).map(|u| [u, u / 4.3]));
    stations.extend([[4.3, 1.0], [4.3001, 2.0], [5.0, 3.0]]);
    for faulty in 0..3 {
        let mut offers = [level(), level(), level()];
        plant(&mut offers[faulty]);
        for warps in [Warps::Linear, Warps::Cubic] {
            assert_threshold(distance, 1.001, |tolerance| {
                Some(prove(&offers, &stations, warps, tolerance)?[faulty])
            });
        }
    }
}

#[test]
fn a_moved_point() {
    // These are the peaks of the quadratic basis functions.
    for (index, peak) in [1.0, 2.0 / 3.0, 0.75, 0.75, 0.75, 2.0 / 3.0, 1.0]
        .into_iter()
        .enumerate()
    {
        assert_distance(|(_, points)| points[index][1] = H, peak * H);
    }
}

#[test]
fn a_narrow_bump() {
    assert_distance(|(cubics, _)| cubics[1][1][1] = H, HUMP * H);
    assert_distance(
        |(cubics, _)| [cubics[1][1][1], cubics[1][2][1]] = [H, -H],
        WIGGLE * H,
    );
}

const WHOLE: [[f64; 2]; 2] = [[0.0, 0.0], [1.0, 1.0]];

/// One quadratic from 0 to 6, for the line that is parametrised like a quadratic with this middle point.
fn with_middle(middle: f64) -> Offer {
    let cubic = [0.0, 2.0 * middle / 3.0, 2.0 + 2.0 * middle / 3.0, 6.0].map(|x| [x, 0.0]);
    (vec![cubic], vec![[0.0, 0.0], [3.0, 0.0], [6.0, 0.0]])
}

#[test]
fn masters_that_pass_alone_fail_if_their_speeds_differ() {
    for middle in [2.0, 4.0] {
        assert!(prove(&[with_middle(middle)], &WHOLE, Warps::Cubic, 1e-6).is_some());
    }
    // Halfway they are 1 apart, so one of them is 0.5 from any point.
    for warps in [Warps::Linear, Warps::Cubic] {
        assert_threshold(0.5, 1.001, |tolerance| {
            let offers = [2.0, 4.0].map(with_middle);
            Some(prove(&offers, &WHOLE, warps, tolerance)?[0])
        });
    }
}

#[test]
fn a_piece_run_backwards() {
    assert_distance(|(_, points)| points.reverse(), 5.0);
    // A matching that went back with this cubic would find no distance at all.
    let (cubic, distance) = swinging(40.0);
    let offers = [(vec![cubic], vec![[0.0, 0.0], [0.5, 0.0], [1.0, 0.0]])];
    assert_threshold(distance, 1.01, |tolerance| {
        Some(prove(&offers, &WHOLE, Warps::Cubic, tolerance)?[0])
    });
    // It goes on to 6.75 and comes back, while the cubic waits at its end.
    let mut beyond = with_middle(3.0);
    beyond.1[1][0] = 9.0;
    let stations = [[0.0, 0.0], [0.5, 1.0], [1.0, 1.0]];
    assert_threshold(0.75, 1.001, |tolerance| {
        Some(prove(&[beyond.clone()], &stations, Warps::Cubic, tolerance)?[0])
    });
}

#[test]
fn a_piece_left_out() {
    assert_distance(|(_, points)| points[0][0] += H, H);
    assert_distance(|(_, points)| points[6][0] -= H, H);
}

#[test]
fn stations_must_cover_both_sides_in_order() {
    let passes =
        |stations: &[[f64; 2]]| prove(&[with_middle(3.0)], stations, Warps::Cubic, 9.0).is_some();
    assert!(passes(&WHOLE));
    assert!(!passes(&[[0.0, 0.0], [0.9, 0.9]]));
    assert!(!passes(&[[0.0, 0.1], [1.0, 1.0]]));
    assert!(!passes(&[[0.0, 0.0], [0.5, 0.6], [0.6, 0.5], [1.0, 1.0]]));
    assert!(!passes(&[[0.0, 0.0], [0.6, 0.5], [0.5, 0.6], [1.0, 1.0]]));
    assert!(!passes(&[[0.0, 0.0], [f64::NAN, 0.5], [1.0, 1.0]]));
    // An interval that steps over a joint would leave what follows that unseen.
    let mut stations = vec![
        [0.0, 0.0],
        [1.0, 0.2],
        [2.0, 1.0],
        [3.0, 2.0],
        [4.0, 2.2],
        [5.0, 3.0],
    ];
    assert!(prove(&[level()], &stations, Warps::Cubic, 99.0).is_some());
    stations[2][1] = 0.9;
    assert_eq!(prove(&[level()], &stations, Warps::Cubic, 99.0), None);
    stations[2] = [1.9, 1.0];
    assert_eq!(prove(&[level()], &stations, Warps::Cubic, 99.0), None);
}
