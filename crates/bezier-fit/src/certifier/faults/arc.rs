//! The certificate for a circular arc.

use std::f64::consts::{FRAC_PI_2, TAU};

use bernstein_core::{Path, PathBuilder};

use super::{H, assert_threshold, submitted};
use crate::samples::Loaded;
use crate::{Metric, Options};

const QUARTER: f64 = FRAC_PI_2;

/// An angle, a radius and a height.
type Polar = [f64; 3];

fn on_circle(angle: f64) -> Polar {
    [angle, 1.0, 0.0]
}

fn cartesian([angle, radius, z]: Polar) -> [f64; 3] {
    [radius * angle.cos(), radius * angle.sin(), z]
}

/// For each part, arcs between points on the unit circle, and lines to and from the others.
fn through(parts: &[&[Polar]]) -> Path {
    let mut builder = PathBuilder::new(3);
    let steps = parts.iter().flat_map(|part| part.array_windows());
    for (t, &[from, to]) in (0..).map(f64::from).zip(steps) {
        let half = 0.5 * (to[0] - from[0]);
        let corner = [from[0] + half, 1.0 / half.cos(), 0.0];
        if [from, to].iter().all(|&end| end == on_circle(end[0])) {
            let points = [from, corner, to].map(cartesian);
            builder.push(
                t..t + 1.0,
                points.as_flattened(),
                Some(&[1.0, half.cos(), 1.0]),
            )
        } else {
            builder.push(t..t + 1.0, [from, to].map(cartesian).as_flattened(), None)
        }
        .unwrap();
    }
    builder.build().unwrap()
}

/// For the arc between two `ends` whose bulge is `more` than makes it turn about the origin.
fn prove(source: &[&[Polar]], ends: [Polar; 2], more: f64, tolerance: f64) -> Option<f64> {
    let mut loaded = Loaded::new(&through(source));
    loaded.options = Options::arcs();
    let bulge = (0.25 * (ends[1][0] - ends[0][0])).tan() + more;
    let points = ends.map(cartesian);
    submitted(
        &loaded,
        &points,
        Metric::Geometric,
        tolerance,
        |certifier, task, proposal| certifier.submit_arc(task, &proposal, bulge),
    )
    .ok()
}

fn quarter() -> [Polar; 2] {
    [0.0, QUARTER].map(on_circle)
}

#[test]
fn a_moved_point() {
    for shift in [H, -H] {
        // The middle moves by the bulge times half the chord.
        assert_threshold(H * 0.5_f64.sqrt(), 1.01, |tolerance| {
            prove(&[&quarter()], quarter(), shift, tolerance)
        });
        for [radius, z] in [[1.0 + shift, 0.0], [1.0, shift]] {
            let ends = [0.0, QUARTER].map(|angle| [angle, radius, z]);
            assert_threshold(H, 1.01, |tolerance| {
                prove(&[&quarter()], ends, 0.0, tolerance)
            });
        }
    }
}

#[test]
fn a_narrow_bump() {
    for [radius, z] in [[1.0 + H, 0.0], [1.0 - H, 0.0], [1.0, H]] {
        let mut source = [0.0, 0.4137, 0.4138, 0.4139, QUARTER].map(on_circle);
        source[2] = [0.4138, radius, z];
        assert_threshold(H, 1.01, |tolerance| {
            prove(&[&source], quarter(), 0.0, tolerance)
        });
    }
}

#[test]
fn a_piece_run_backwards() {
    // The best matching waits halfway. The certificate's waits at the far end, which costs twice as much.
    let source = [0.0, 0.4 + H, 0.4 - H, QUARTER].map(on_circle);
    assert_threshold(2.0 * (0.5 * H).sin(), 2.02, |tolerance| {
        prove(&[&source], quarter(), 0.0, tolerance)
    });
    let [start, end] = [0.0, H].map(on_circle);
    assert_threshold(2.0 * (0.5 * H).sin(), 1.01, |tolerance| {
        prove(&[&[start, end]], [end, start], 0.0, tolerance)
    });
}

#[test]
fn a_piece_left_out() {
    for ends in [[H, QUARTER], [0.0, QUARTER - H]] {
        assert_threshold(2.0 * (0.5 * H).sin(), 1.01, |tolerance| {
            prove(&[&quarter()], ends.map(on_circle), 0.0, tolerance)
        });
    }
}

#[test]
fn a_gap_in_the_source() {
    // Both its sides are matched with one point. As for a step back, the certificate's is at one end.
    for step in [H, -H] {
        let [before, after] =
            [[0.0, 0.4 - step], [0.4 + step, QUARTER]].map(|part| part.map(on_circle));
        assert_threshold(2.0 * (0.5 * H).sin(), 2.02, |tolerance| {
            prove(&[&before, &after], quarter(), 0.0, tolerance)
        });
    }
}

#[test]
fn a_whole_turn_left_out() {
    let up_to =
        |angle: f64| Vec::from_iter((0..=20).map(|step| on_circle(angle * f64::from(step) / 20.0)));
    assert!(prove(&[&up_to(QUARTER)], quarter(), 0.0, 1e-9).is_some());
    // The far side is 2 sin 67.5° = 1.848 from the arc.
    for tolerance in [1e-9, 0.1, 1.847] {
        assert_eq!(
            prove(&[&up_to(QUARTER + TAU)], quarter(), 0.0, tolerance),
            None
        );
    }
}
