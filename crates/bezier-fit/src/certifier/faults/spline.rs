//! The proof for a B-spline, as such and as Bézier spans.

use bernstein_core::{Nurbs, Parametric};

use super::{H, METRICS, assert_threshold, bumped_line, doubled_line, level_points, line};
use crate::Metric::{self, Geometric};
use crate::Options;
use crate::certifier::{Certifier, FailedSpans, Matching, SplineProposal};
use crate::samples::{Loaded, polyline};
use crate::source::EndPoint;

/// Five cubic spans.
pub(super) const KNOTS: [f64; 12] = [0.0, 0.0, 0.0, 0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.0, 1.0, 1.0];

/// A spline for a source.
#[derive(Clone)]
pub(super) struct Offer {
    source: Nurbs,
    options: Options,
    knots: Vec<f64>,
    points: Vec<[f64; 2]>,
    /// Where on the source each span ends.
    ends: Vec<f64>,
}

impl Offer {
    /// Exactly the line.
    pub(super) fn level(source: Nurbs) -> Self {
        let knots = KNOTS.map(|knot| knot * source.domain().end);
        Self {
            source,
            options: Options::spline(3),
            knots: knots.to_vec(),
            points: level_points(3, &KNOTS),
            ends: knots[4..9].to_vec(),
        }
    }

    /// The certifier that holds it, or else the spans that fail.
    pub(super) fn submit(
        &self,
        metric: Metric,
        tolerance: f64,
    ) -> Result<(Loaded, Certifier<4>), FailedSpans> {
        let mut loaded = Loaded::new(&self.source);
        loaded.options = self.options.clone();
        let mut certifier = Certifier::default();
        let proposal = SplineProposal {
            knots: &self.knots,
            points: &Vec::from_iter(self.points.iter().map(|&point| loaded.enter(point))),
            end_points: [EndPoint::Free; 2],
            near_piece: 0,
            matchings: &Vec::from_iter(self.ends.iter().map(|&end| (end, Some(Matching::EVEN)))),
        };
        let outcome = certifier.submit_spline(&loaded.task(metric, tolerance), &proposal);
        assert_eq!(certifier.chain.len(), if outcome.is_ok() { 5 } else { 0 });
        outcome.map(|()| (loaded, certifier))
    }

    fn prove(&self, metric: Metric, tolerance: f64) -> Option<f64> {
        let (loaded, certifier) = self.submit(metric, tolerance).ok()?;
        Some(certifier.chain.bound() / loaded.source.frame.scale())
    }

    #[track_caller]
    fn assert_distance(mut self, distance: f64) {
        for options in [Options::spline(3), Options::new(3)] {
            self.options = options;
            for metric in METRICS {
                assert_threshold(distance, 1.01, |tolerance| self.prove(metric, tolerance));
            }
        }
    }
}

#[test]
fn a_moved_point() {
    // The two middle basis functions are uniform ones, which peak at 2/3.
    for (index, peak, spans) in [
        (0, 1.0, &[0][..]),
        (3, 2.0 / 3.0, &[1, 2]),
        (4, 2.0 / 3.0, &[2, 3]),
        (7, 1.0, &[4]),
    ] {
        let mut offer = Offer::level(line());
        offer.points[index][1] = H;
        assert_eq!(
            offer.submit(Geometric, 0.99 * peak * H).err().unwrap().0,
            spans
        );
        offer.assert_distance(peak * H);
    }
}

#[test]
fn a_point_moved_by_rounding() {
    let level = polyline(&[[0.0, 0.4 * H], [15.0, 0.4 * H]]);
    let mut offer = Offer::level(level);
    offer
        .points
        .iter_mut()
        .for_each(|point| *point = [15.0 * point[0], 0.4 * H]);
    offer.options = offer.options.with_decimals(2);
    assert_threshold(0.4 * H, 1.01, |tolerance| offer.prove(Geometric, tolerance));
}

#[test]
fn a_narrow_bump() {
    Offer::level(bumped_line()).assert_distance(H);
}

#[test]
fn a_piece_run_backwards() {
    let mut offer = Offer::level(line());
    offer.points.reverse();
    offer.assert_distance(1.0);

    let mut offer = Offer::level(doubled_line());
    let last = [0.4, 0.6, 0.8, 1.0].map(|x| 2.0 + (x - 0.3 + H) / (0.7 + H));
    offer.ends = [&[0.2 / (0.3 + H)], &last[..]].concat();
    offer.ends[4] = 3.0;
    assert_threshold(H, 1.03, |tolerance| offer.prove(Geometric, tolerance));
    // At equal parameters the hints count for nothing: at 2 the spline is at 2/3.
    assert_threshold(2.0 / 3.0 - (0.3 - H), 1.01, |tolerance| {
        offer.prove(Metric::Parametric, tolerance)
    });
}

#[test]
fn a_piece_left_out() {
    for start in [0.0, H] {
        let mut offer = Offer::level(line());
        offer
            .points
            .iter_mut()
            .for_each(|point| point[0] = start + (1.0 - H) * point[0]);
        offer.assert_distance(H);
    }
    // The last span has to answer for the rest of the source, whatever its hint says.
    let mut offer = Offer::level(polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, H]]));
    offer.ends = KNOTS[4..9].to_vec();
    assert_threshold(H, 1.01, |tolerance| offer.prove(Geometric, tolerance));
}

#[test]
fn hints_must_ascend_and_knots_must_be_clamped() {
    let passes = |change: fn(&mut Offer)| {
        let mut offer = Offer::level(line());
        change(&mut offer);
        offer.prove(Geometric, 9.0).is_some()
    };
    assert!(passes(|offer| offer.ends[1] = 0.59));
    assert!(!passes(|offer| offer.ends[1] = 0.61));
    assert!(!passes(|offer| offer.ends[3] = 1.1));
    assert!(!passes(|offer| offer.ends[1] = f64::NAN));
    assert!(!passes(|offer| offer.knots[..3].fill(-0.1)));
    assert!(!passes(|offer| offer.knots[9..].fill(1.1)));
}

#[test]
fn bezier_spans_get_the_ranges_that_were_proven() {
    let mut offer = Offer::level(line());
    offer.options = Options::new(3);
    offer.ends[1] += H;
    assert_threshold(H, 1.01, |tolerance| offer.prove(Geometric, tolerance));
    let (_, certifier) = offer.submit(Geometric, 2.0 * H).unwrap();
    assert_eq!(*certifier.chain.range(2), offer.ends[1]..offer.ends[2]);
    offer.ends[1] = 0.61;
    assert!(offer.prove(Geometric, 9.0).is_none());
}
