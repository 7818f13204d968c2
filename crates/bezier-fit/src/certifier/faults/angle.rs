//! The proof of an angle. The distance is never what fails here.

use bernstein_core::{Bezier, Curve, Nurbs, Parametric};

use super::{H, METRICS, assert_threshold, bumped_line, doubled_line, level_points, line};
use crate::certifier::{Certifier, Matching, Proposal, SplineProposal};
use crate::samples::{Loaded, quarter_circle};
use crate::source::EndPoint;
use crate::task::Task;
use crate::{Metric, Options};

/// The bound on the angle, if `submit` accepts these points for the whole source.
fn proven(
    curve: &(impl Into<Curve> + Clone),
    options: Options,
    metric: Metric,
    points: &[[f64; 2]],
    submit: impl FnOnce(&mut Certifier<4>, &Task<'_, 4>, Proposal<'_, 4>) -> bool,
) -> Option<f64> {
    let mut loaded = Loaded::new(curve);
    loaded.options = options;
    loaded.source.find_standstills(false);
    let points: Vec<_> = points.iter().map(|&point| loaded.enter(point)).collect();
    let mut proposal = Proposal::new(loaded.curve.domain(), 0, &points);
    proposal.matching = Some(Matching::EVEN);
    let mut certifier = Certifier::default();
    submit(&mut certifier, &loaded.task(metric, 10.0), proposal)
        .then(|| certifier.chain.deviations().angle)
}

fn of_segment(
    curve: &(impl Into<Curve> + Clone),
    metric: Metric,
    points: &[[f64; 2]],
    limit: f64,
) -> Option<f64> {
    let options = Options::new(3).with_max_angle(limit);
    proven(curve, options, metric, points, |certifier, task, whole| {
        certifier.submit(task, &whole).is_ok()
    })
}

#[track_caller]
fn assert_slope(curve: &Nurbs, points: &[[f64; 2]], slope: f64) {
    for metric in METRICS {
        assert_threshold(slope.atan().to_degrees(), 1.01, |limit| {
            of_segment(curve, metric, points, limit)
        });
    }
}

/// The x axis from 0 to 1 at a constant speed, with these heights.
fn graph(heights: &[f64]) -> Vec<[f64; 2]> {
    let last = (heights.len() - 1) as f64;
    let points = heights.iter().enumerate();
    points.map(|(index, &y)| [index as f64 / last, y]).collect()
}

#[test]
fn a_tilt_at_an_end_or_inside() {
    assert_slope(&line(), &graph(&[0.0, H]), H);
    assert_slope(&line(), &graph(&[0.0, H, 0.0, 0.0]), 3.0 * H);
    // The slope is 4H times a cubic Bernstein polynomial, which peaks at a third.
    assert_slope(&line(), &graph(&[0.0, 0.0, H, H, H]), 4.0 * H * 4.0 / 9.0);
}

#[test]
fn a_narrow_bump_of_the_source() {
    // A uniform cubic basis function is steepest with 2/3 over a knot interval.
    let mut curve = bumped_line();
    let flatter: Vec<_> = curve.points().map(|p| [p[0], 1e-3 * p[1]]).collect();
    curve = Nurbs::new(3, curve.knots(), &flatter, None).unwrap();
    for heights in [&[0.0; 2][..], &[0.0; 4]] {
        assert_slope(&curve, &graph(heights), 1e-3 * H / 1e-4);
    }
}

#[test]
fn going_back_or_standing_still_is_never_accepted() {
    let swinging = [0.0, 1.2, -0.2, 1.0].map(|x| [x, 0.0]);
    for metric in METRICS {
        assert_eq!(
            of_segment(&doubled_line(), metric, &graph(&[0.0; 4]), 90.0),
            None
        );
        assert_eq!(of_segment(&line(), metric, &swinging, 90.0), None);
        assert_eq!(of_segment(&line(), metric, &[[0.5, 0.0]; 4], 90.0), None);
    }
}

#[test]
fn a_standstill_hides_nothing_beside_it() {
    // (t², t³) has the slope 3t/2, so it is its start that is farthest from the chord's direction.
    let cusp = Bezier::new(&[[0.0, 0.0], [0.0, 0.0], [1.0 / 3.0, 0.0], [1.0, 1.0]]).unwrap();
    let chord = |limit| of_segment(&cusp, Metric::Geometric, &graph(&[0.0, 1.0]), limit);
    assert_eq!(chord(44.99), None);
    assert!(chord(45.1).is_some_and(|bound| bound > 44.99));
}

#[test]
fn a_wrong_bulge() {
    let of_bulge = |bulge: f64, limit: f64| {
        let options = Options::arcs().with_max_angle(limit);
        let ends = [[1.0, 0.0], [0.0, 1.0]];
        proven(
            &quarter_circle(),
            options,
            Metric::Geometric,
            &ends,
            |certifier, task, whole| certifier.submit_arc(task, &whole, bulge).is_ok(),
        )
    };
    for fault in [-45.0, -3.0, 0.01, 3.0_f64] {
        // An arc leaves its chord at half its sweep, and the bulge is the tangent of a quarter.
        let bulge = (0.5 * (45.0 + fault)).to_radians().tan();
        assert_threshold(fault.abs(), 1.01, |limit| of_bulge(bulge, limit));
    }
}

#[test]
fn a_moved_point_of_a_spline() {
    let knots = [0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8, 8].map(|knot| f64::from(knot) / 8.0);
    let mut points = level_points(3, &knots);
    points[5][1] = H;
    assert_threshold((H * 8.0 * 2.0 / 3.0).atan().to_degrees(), 1.01, |limit| {
        let options = Options::spline(3).with_max_angle(limit);
        proven(
            &line(),
            options,
            Metric::Parametric,
            &points,
            |certifier, task, whole| {
                let spline = SplineProposal {
                    knots: &knots,
                    points: whole.points,
                    end_points: [EndPoint::Free; 2],
                    near_piece: 0,
                    matchings: &[],
                };
                certifier.submit_spline(task, &spline).is_ok()
            },
        )
    });
}
