//! The certificate for the chords of a cubic. Their ends are on it, so the points that move are the cubic's.

use bernstein_core::internal::{Coefficient, Lanes, RawSpan};

use super::{H, HUMP, WIGGLE, assert_threshold, lifted, swinging};
use crate::certifier::Joined;
use crate::source::Block;

/// For up to eight chords, which reach to these parameters.
fn prove<const D: usize>(cubic: &[[f64; D]], ends: &[f64], tolerance: f64) -> Option<f64> {
    let end = |index: usize| ends[index.min(ends.len() - 1)];
    let blocks = [0, 4].map(|first| Lanes::from_fn(|lane| end(first + lane)));
    let span = RawSpan::unit_bezier(cubic);
    let mut joined = Joined::default();
    let proven = joined.prove::<D>(&span, 1, tolerance, |certifier| {
        certifier.submit_chords(&blocks, ends.len(), &mut [Block::ZERO; 2]);
    });
    Some(proven?.to_fit().error_bound())
}

#[test]
fn a_moved_point() {
    for (cubic, peak) in [
        (lifted(H, 0.0), HUMP),
        (lifted(0.0, H), HUMP),
        (lifted(H, H), 0.75),
    ] {
        assert_threshold(peak * H, 1.02, |tolerance| prove(&cubic, &[1.0], tolerance));
        let upright = cubic.map(|[x, z]| [x, 0.0, z]);
        assert_threshold(peak * H, 1.02, |tolerance| {
            prove(&upright, &[1.0], tolerance)
        });
    }
}

#[test]
fn a_moved_joint_in_any_lane() {
    let parabola = [[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]];
    for long in 0..8 {
        let at = |joint: u32| f64::from(joint + if joint > long { 2 } else { 0 }) / 10.0;
        let [from, to] = [at(long), at(long + 1)];
        // The height of y = x² under its chord, square to that.
        let distance = 0.25 * (to - from).powi(2) / (from + to).hypot(1.0);
        let ends = Vec::from_iter((1..=8).map(at));
        assert_threshold(distance, 1.02, |tolerance| {
            prove(&parabola, &ends, tolerance)
        });
    }
}

#[test]
fn a_bump_between_the_samples() {
    // The middle is on the chord, and the quarters are 2.6% below the peaks.
    assert_threshold(WIGGLE * H, 1.02, |tolerance| {
        prove(&lifted(H, -H), &[1.0], tolerance)
    });
}

#[test]
fn a_piece_run_backwards() {
    // The first stays on its chord. The certificate is close only for a wide swing.
    for (a, slack) in [(2.0, 1.3), (40.0, 1.02)] {
        let (cubic, distance) = swinging(a);
        assert_threshold(distance, slack, |tolerance| {
            prove(&cubic, &[1.0], tolerance)
        });
    }
    let passes = |ends: &[f64]| prove(&lifted(H, H), ends, 9.0).is_some();
    assert!(passes(&[0.1, 0.2, 0.3, 0.5, 0.501, 1.0]));
    assert!(!passes(&[0.1, 0.2, 0.3, 0.5, 0.499, 1.0]));
    assert!(!passes(&[0.5, 0.5, 1.0]));
    assert!(!passes(&[0.5, 1.001, 1.0]));
    assert!(!passes(&[0.5, f64::NAN, 1.0]));
}

#[test]
fn a_piece_left_out() {
    let passes = |end: f64| prove(&lifted(H, H), &[0.5, end], 9.0).is_some();
    assert!(passes(1.0) && !passes(1.0_f64.next_down()) && !passes(1.0_f64.next_up()));
}
