//! Small curves and helpers for the unit tests.

use bernstein_core::internal::{ArcLimits, Point, Spans};
use bernstein_core::{Bezier, Curve, RationalBezier};
pub(crate) use bezred_testing::polyline;

use crate::conditions::Conditions;
use crate::delivery::Spared;
use crate::deviations::Deviations;
use crate::source::Source;
use crate::task::Task;
use crate::{Metric, Options};

/// (t, t²).
pub(crate) fn parabola() -> Bezier {
    Bezier::new(&[[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]]).unwrap()
}

/// Exactly a quarter of the unit circle.
pub(crate) fn quarter_circle() -> RationalBezier {
    RationalBezier::new(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], &[1.0, 1.0, 2.0]).unwrap()
}

#[track_caller]
pub(crate) fn assert_near(found: &[f64], expected: &[f64], allowed: f64) {
    assert!(
        bezred_testing::distance(found, expected) <= allowed,
        "{found:?} against {expected:?}"
    );
}

/// A source with what a task needs besides.
pub(crate) struct Loaded {
    pub(crate) curve: Curve,
    pub(crate) source: Source<4>,
    pub(crate) options: Options,
    spared: Spared,
}

impl Loaded {
    pub(crate) fn new(curve: &(impl Into<Curve> + Clone)) -> Self {
        let curve: Curve = curve.clone().into();
        let mut source = Source::default();
        source.load(curve.view()).unwrap();
        Self {
            curve,
            source,
            options: Options::new(3),
            spared: Spared::default(),
        }
    }

    /// `tolerance` is in the curve's units.
    pub(crate) fn task(&self, metric: Metric, tolerance: f64) -> Task<'_, 4> {
        Task {
            curve: self.curve.view(),
            source: &self.source,
            options: &self.options,
            spared: &self.spared,
            conditions: Conditions::new(&self.options, self.source.dimension()),
            metric,
            tolerance: tolerance * self.source.frame.scale(),
            limits: Deviations::asked(&self.options),
            decimal_error: 0.0,
            arc_limits: ArcLimits::NONE,
        }
    }

    pub(crate) fn enter<const D: usize>(&self, point: [f64; D]) -> Point<4> {
        let mut points = Vec::new();
        self.source.frame.enter(&point, &mut points);
        points[0].with_weight(0.0)
    }

    pub(crate) fn leave(&self, point: &Point<4>) -> Vec<f64> {
        let mut coordinates = Vec::new();
        self.source.frame.leave(&[*point], &mut coordinates);
        coordinates
    }
}
