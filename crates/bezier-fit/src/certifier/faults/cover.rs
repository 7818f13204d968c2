//! Segments that are each proven make no result unless they are the source's, all of it and in order.

use std::ops::Range;

use bernstein_core::internal::{Coefficient, RawSpan, Spans};
use bernstein_core::{Bezier, PathBuilder};
use bezier_metrics::internal::Comparison;

use super::masters::cubic;
use super::spline::Offer;
use super::{H, HUMP, assert_threshold, lifted, line};
use crate::Metric::{Geometric, Parametric as Equal};
use crate::certifier::{Certifier, Joined, OwnSpline, Proposal, check_row};
use crate::samples::{Loaded, polyline};
use crate::source::{Block, EndPoint};
use crate::{Fit, FitError, Fitter, Options, Placement, TrueType};

fn finish(certifier: &mut Certifier<4>, loaded: &Loaded, tolerance: f64) -> Result<Fit, FitError> {
    certifier.finish(
        &loaded.task(Geometric, tolerance),
        None,
        tolerance,
        Placement::NONE,
        false,
    )
}

/// Adds a part of the line at a `height` above it, under a tolerance that anything meets.
fn add(certifier: &mut Certifier<4>, loaded: &Loaded, range: Range<f64>, height: f64) {
    let points = [range.start, range.end].map(|x| loaded.enter([x, height]));
    let proposal = Proposal::new(range, 0, &points);
    certifier
        .submit(&loaded.task(Geometric, 9.0), &proposal)
        .unwrap();
}

fn unproven<T>(t: f64) -> Result<T, FitError> {
    Err(FitError::Unproven { t })
}

#[test]
fn ranges_must_tile_the_domain_in_order() {
    for options in [Options::new(1), Options::arcs()] {
        let mut loaded = Loaded::new(&line());
        loaded.options = options;
        let count = |ranges: &[[f64; 2]]| {
            let mut certifier = Certifier::default();
            for &[start, end] in ranges {
                add(&mut certifier, &loaded, start..end, 0.0);
            }
            finish(&mut certifier, &loaded, 9.0).map(|fit| fit.path().segments().len())
        };
        assert_eq!(count(&[[0.0, 0.5], [0.5, 1.0]]), Ok(2));
        assert_eq!(count(&[]), unproven(0.0));
        assert_eq!(count(&[[0.0, 0.5]]), unproven(0.5));
        assert_eq!(count(&[[0.5, 1.0]]), unproven(0.0));
        assert_eq!(count(&[[0.5, 1.0], [0.0, 0.5]]), unproven(0.0));
        assert_eq!(
            count(&[[0.0, 0.5], [0.5_f64.next_up(), 1.0]]),
            unproven(0.5)
        );
        assert_eq!(count(&[[0.0, 0.5], [0.4, 1.0]]), unproven(0.5));
        assert_eq!(count(&[[0.0, 0.5], [0.5, 0.4], [0.4, 1.0]]), unproven(0.5));
    }
}

#[test]
fn a_proof_at_a_looser_tolerance_makes_no_result() {
    let loaded = Loaded::new(&line());
    assert_threshold(H, 1.001, |tolerance| {
        let mut certifier = Certifier::default();
        add(&mut certifier, &loaded, 0.0..1.0, H);
        Some(
            finish(&mut certifier, &loaded, tolerance)
                .ok()?
                .error_bound(),
        )
    });
}

#[test]
fn moves_leave_room_for_their_rounding_at_the_least_numbers() {
    let tiny = lifted(1.0, 2.0).map(|point| point.map(|x| 1e-318 * x));
    let curve = Bezier::new(&tiny).unwrap();
    for tolerance in (100..200).map(f64::from_bits) {
        let placement = Placement {
            scale: 1.0,
            depth: f64::from_bits(2),
            shift: f64::from_bits(2),
            ..Placement::NONE
        };
        let options = Options::new(1).with_tolerance(tolerance);
        let valid = crate::fitter::Valid::new(&options).unwrap();
        let fit = Fitter::new().fit_placed(curve.view(), &valid, &placement);
        assert!(fit.unwrap().error_bound() <= tolerance);
    }
}

#[test]
fn a_spline_cannot_be_cut_short() {
    let (loaded, mut certifier) = Offer::level(line()).submit(Geometric, H).unwrap();
    let tail = certifier.chain.set_aside(3);
    assert_eq!(finish(&mut certifier, &loaded, H), unproven(0.0));
    certifier.chain.put_back(tail);
    assert_eq!(
        finish(&mut certifier, &loaded, H)
            .unwrap()
            .spline()
            .unwrap()
            .knots(),
        super::spline::KNOTS
    );
    certifier.chain.truncate(4);
    assert_eq!(certifier.chain.len(), 0);
}

#[test]
fn only_the_sources_own_numbers_pass_through_unproven() {
    let loaded = Loaded::new(&line());
    let keep = |loaded: &Loaded, height: f64, tolerance: f64| {
        let mut certifier = Certifier::default();
        let start = loaded.curve.control_coordinates()[0];
        certifier
            .keep(
                &loaded.task(Geometric, tolerance),
                0..1,
                &[start, 0.0, 1.0, height],
            )
            .ok()?;
        Some(
            finish(&mut certifier, loaded, tolerance)
                .unwrap()
                .error_bound(),
        )
    };
    for loaded in [loaded, Loaded::new(&polyline(&[[1.0, 0.0]; 2]))] {
        assert_eq!(keep(&loaded, 0.0, 1e-300), Some(0.0));
        assert_threshold(H, 1.001, |tolerance| keep(&loaded, H, tolerance));
    }
}

#[test]
fn the_sources_own_spline_answers_for_its_rounding() {
    let mut loaded = Loaded::new(&polyline(&[[0.0, 0.0], [1.0, 0.4], [2.0, 0.0]]));
    loaded.options = Options::spline(3).with_decimals(0);
    assert_threshold(0.4, 1.001, |tolerance| {
        let task = loaded.task(Equal, tolerance);
        let own = OwnSpline::of(&task).unwrap();
        let fit = Certifier::default().finish(&task, own, tolerance, Placement::NONE, true);
        Some(fit.ok()?.error_bound())
    });
    let mut rational = Loaded::new(&crate::samples::quarter_circle());
    rational.options = Options::spline(3);
    assert!(OwnSpline::of(&rational.task(Equal, 9.0)).unwrap().is_none());
}

#[test]
fn chords_serve_only_their_own_cubic_and_the_geometric_error() {
    let loaded = Loaded::new(&Bezier::new(&lifted(H, 0.0)).unwrap());
    let is_adopted = |cubic: [[f64; 2]; 4], metric| {
        let span = RawSpan::unit_bezier(&cubic);
        let mut joined = Joined::default();
        let proven = joined.prove::<2>(&span, 1, H, |certifier| {
            certifier.submit_chords(&[Block::splat(1.0)], 1, &mut [Block::ZERO]);
        });
        Certifier::default().adopt(
            &loaded.task(metric, H),
            &proven.unwrap(),
            [EndPoint::Free; 2],
        )
    };
    assert!(is_adopted(lifted(H, 0.0), Geometric));
    assert!(!is_adopted(lifted(0.0, 0.0), Geometric));
    assert!(!is_adopted(lifted(H, 0.0), Equal));
}

#[test]
fn without_a_tolerance_any_path_on_the_domain_is_measured() {
    let curve = Bezier::new(&lifted(0.0, 0.0)).unwrap();
    let measure = |range: Range<f64>, height: f64| {
        let mut builder = PathBuilder::new(curve.dimension());
        builder
            .push(range, lifted(height, 0.0).as_flattened(), None)
            .unwrap();
        let comparison = &mut Comparison::<4>::default();
        Fit::measured(
            curve.view(),
            builder.build().unwrap(),
            &Options::new(3),
            comparison,
            Vec::new(),
            true,
        )
        .map(|fit| fit.error_bound())
    };
    assert_eq!(measure(0.0..1.0, 0.0), Ok(0.0));
    assert!((HUMP * H..1.05 * HUMP * H).contains(&measure(0.0..1.0, H).unwrap()));
    assert_eq!(measure(0.1..1.0, 0.0), unproven(0.0));
    assert_eq!(measure(0.0..0.9, 0.0), unproven(0.9));
}

#[test]
fn a_row_of_splines_must_stand_for_all_its_cubics_in_order() {
    let cubics = [cubic(0.0, 3.0), cubic(3.0, 6.0), cubic(6.0, 9.0)];
    let check = |order: &[usize]| {
        let splines = order
            .iter()
            .map(|&index| TrueType::new().fit(&cubics[index], H).unwrap());
        check_row(&cubics, &Vec::from_iter(splines))
    };
    assert_eq!(check(&[0, 1, 2]), Ok(()));
    assert_eq!(check(&[0, 1]), unproven(2.0));
    assert_eq!(check(&[0, 2]), unproven(1.0));
    assert_eq!(check(&[1, 0, 2]), unproven(0.0));
    assert_eq!(check(&[0, 1, 2, 2]), unproven(3.0));
}
