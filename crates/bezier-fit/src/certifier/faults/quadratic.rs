//! The certificate for a quadratic that stands for a part of a cubic.

use bernstein_core::internal::{Lanes, RawSpan};

use super::{H, HUMP, WIGGLE, assert_threshold, lifted};
use crate::QuadraticSpline;
use crate::certifier::{CubicCertifier, Joined, Sink};
use crate::source::{Controls, Vector};

/// A quadratic, with the cubic's parameters at its start and its quarters.
#[derive(Clone, Copy)]
struct Offer {
    from: f64,
    feet: [f64; 4],
    points: [[f64; 2]; 3],
}

/// Exactly that part of the x axis from 0 to 3.
fn level(from: f64, to: f64) -> Offer {
    Offer {
        from,
        feet: [0.25, 0.5, 0.75, 1.0].map(|share| from * (1.0 - share) + to * share),
        points: [from, from.midpoint(to), to].map(|t| [3.0 * t, 0.0]),
    }
}

fn submit(certifier: &mut CubicCertifier<'_, 2, impl Sink<2>>, offers: &[Offer]) {
    let cubic = certifier.cubic();
    for offer in offers {
        let points = offer
            .points
            .map(|point| (Vector(point) - cubic.first) * cubic.scale);
        let quadratic = certifier.measure_quadratic(offer.from, Lanes(offer.feet), points, false);
        certifier.accept_quadratic(&quadratic);
    }
}

fn prove(cubic: &Controls, offers: &[Offer], tolerance: f64) -> Option<f64> {
    let span = RawSpan::unit_bezier(cubic);
    let mut joined = Joined::default();
    let proven = joined.prove(&span, 2, tolerance, |certifier| submit(certifier, offers));
    Some(proven?.to_fit().error_bound())
}

fn prove_spline(cubic: &Controls, offers: &[Offer], tolerance: f64) -> Option<f64> {
    QuadraticSpline::prove(cubic, tolerance, |certifier| submit(certifier, offers))
        .map(|spline| spline.error_bound())
}

#[track_caller]
fn assert_distance(cubic: &Controls, offers: &[Offer], distance: f64) {
    assert_threshold(distance, 1.01, |tolerance| prove(cubic, offers, tolerance));
    assert_threshold(distance, 1.01, |tolerance| {
        prove_spline(cubic, offers, tolerance)
    });
}

#[test]
fn a_moved_point() {
    let mut whole = level(0.0, 1.0);
    whole.points[1][1] = H;
    assert_distance(&lifted(0.0, 0.0), &[whole], 0.5 * H);
    for moved in 0..2 {
        // With the joint at half its height, the pair peaks at 2/3 of it.
        let mut pair = [level(0.0, 0.5), level(0.5, 1.0)];
        pair[moved].points[1][1] = H;
        pair[0].points[2][1] = 0.5 * H;
        pair[1].points[0][1] = 0.5 * H;
        assert_distance(&lifted(0.0, 0.0), &pair, 2.0 / 3.0 * H);
    }
}

#[test]
fn a_bump_between_the_samples() {
    for (cubic, peak) in [
        (lifted(H, 0.0), HUMP),
        (lifted(0.0, H), HUMP),
        (lifted(H, -H), WIGGLE),
    ] {
        assert_distance(&cubic, &[level(0.0, 1.0)], peak * H);
    }
}

#[test]
fn a_piece_run_backwards() {
    // It goes on to 3.375 and comes back, while the cubic waits at its end.
    let mut beyond = level(0.0, 1.0);
    beyond.points[1][0] = 4.5;
    beyond.feet = [0.625, 1.0, 1.0, 1.0];
    assert_distance(&lifted(0.0, 0.0), &[beyond], 0.375);

    let passes = |feet| {
        prove(
            &lifted(0.0, 0.0),
            &[Offer {
                feet,
                ..level(0.0, 1.0)
            }],
            9.0,
        )
        .is_some()
    };
    assert!(passes([0.25, 0.5, 0.5, 1.0]));
    assert!(!passes([0.25, 0.5, 0.499, 1.0]));
    assert!(!passes([0.25, f64::NAN, 0.75, 1.0]));
}

#[test]
fn a_piece_left_out() {
    let passes = |offers: &[Offer]| prove(&lifted(0.0, 0.0), offers, 9.0).is_some();
    let [first, second] = [level(0.0, 0.5), level(0.5, 1.0)];
    assert!(passes(&[first, second]));
    assert!(!passes(&[first]) && !passes(&[second]) && !passes(&[second, first]));
    assert!(!passes(&[
        first,
        Offer {
            from: 0.501,
            ..second
        }
    ]));
    // Neither the joint nor the last point is delivered from the offer, so it may not differ there.
    for end in [0, 2] {
        let mut short = second;
        short.points[end][1] = 1e-9;
        assert!(!passes(&[first, short]));
    }
}

#[test]
fn a_font_implies_its_joints() {
    let cubic = lifted(0.0, 0.0);
    let uneven = [level(0.0, 0.25), level(0.25, 1.0)];
    assert!(prove(&cubic, &uneven, 1e-6).is_some());
    assert_eq!(prove_spline(&cubic, &uneven, 1e-6), None);
    let quarters = [0.0, 0.25, 0.5, 0.75].map(|from| level(from, from + 0.25));
    assert!(prove(&cubic, &quarters, 1e-6).is_some());
    assert_eq!(prove_spline(&cubic, &quarters, 1e-6), None);
}
