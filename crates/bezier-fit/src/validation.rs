//! The rules that options keep, whatever the curve.

use bernstein_core::MAX_DEGREE;

use crate::options::LARGEST_ANGLE;
use crate::{Continuity, FitError, Form, Method, Metric, Norm, Options};

/// 10²² is the largest power of ten that `f64` holds exactly.
const MAX_DECIMALS: usize = 22;

impl Options {
    /// Checks all that can be checked without a curve. Fitting does this too.
    ///
    /// # Errors
    ///
    /// [`FitError::BadOption`] for a value out of range, or settings that cannot be honoured together.
    pub fn validate(&self) -> Result<(), FitError> {
        let positive = |value: Option<f64>| value.is_none_or(|x| x > 0.0 && x.is_finite());
        let bounded = self.has_tolerance();
        let has_g1_end = [self.start, self.end].contains(&Some(Continuity::G1))
            || self.continuity.is_none_or(|joint| joint == Continuity::G1);
        let arcs = self.form == Form::Arcs;
        let mut continuities = [self.continuity, self.start, self.end]
            .into_iter()
            .flatten();
        let spline = self.form == Form::Spline;
        let (velocity, acceleration) = self.derivative_tolerance.unzip();
        let acceleration = acceleration.flatten();
        let rules = [
            (!spline || bounded, "a spline needs a tolerance; give one"),
            (
                !spline || self.degree >= 2,
                "a smooth spline has a degree of 2 or more; raise the degree, or ask for lines",
            ),
            (
                !spline || self.tangent_scale.is_none(),
                "bounds on the tangent scale or speed are for Bézier segments; drop them, or the spline",
            ),
            (
                !spline
                    || continuities
                        .clone()
                        .all(|kind| kind.conditions() <= self.degree),
                "a spline has one continuous derivative fewer than its degree; raise the degree, or weaken the continuity",
            ),
            (!arcs || bounded, "arcs need a tolerance; give one"),
            (
                !arcs || continuities.all(|kind| matches!(kind, Continuity::C(0) | Continuity::G1)),
                "arcs meet with or without a kink, and have no parametric speed; ask for the continuity c0 or g1",
            ),
            (
                !arcs || self.metric != Some(Metric::Parametric) && self.tangent_scale.is_none(),
                "arcs have no parametric speed; drop the parametric error, and bounds on the tangent scale or speed",
            ),
            (
                !arcs || !self.exact_degree && self.degree == 1,
                "arcs have no degree; drop the exact degree, and set no other",
            ),
            (
                self.degree <= MAX_DEGREE,
                "the degree is above the limit of 128; give a lower one",
            ),
            (
                positive(self.tolerance) && positive(self.relative_tolerance),
                "the tolerance is out of range; give a finite number above 0",
            ),
            (
                self.tolerance.is_none() || self.relative_tolerance.is_none(),
                "there are two tolerances; give an absolute or a relative one",
            ),
            (
                self.corner_angle
                    .is_none_or(|angle| (0.0..=180.0).contains(&angle)),
                "the corner angle is out of range; give from 0 to 180 degrees",
            ),
            (
                self.max_segments != Some(0),
                "the segment limit is 0; allow at least 1",
            ),
            (
                self.decimals
                    .is_none_or(|decimals| decimals <= MAX_DECIMALS),
                "the precision is above 22 decimals; give fewer, or none to keep every digit",
            ),
            (
                self.tangent_scale.is_none() || has_g1_end,
                "bounds on the tangent scale or speed apply to g1 alone; ask for g1 or drop them",
            ),
            (
                self.tangent_scale.is_none() || !self.asks_for_curvature(),
                "g2 has its own bounds on the tangent scale; drop those on the scale or speed, or ask for g1",
            ),
            (
                !bounded || self.degree > 0,
                "degree 0 cannot follow a curve within a tolerance; use degree 1 or more",
            ),
            (
                !bounded || self.norm == Norm::L2,
                "a norm is for whole spans, and with a tolerance segments run across knots; drop the norm or the tolerance",
            ),
            (
                !bounded || self.rational == Method::Projection,
                "the elevation and product methods convert whole spans; drop the rational method or the tolerance",
            ),
            (
                bounded || self.metric != Some(Metric::Geometric),
                "the geometric error needs a tolerance; give one",
            ),
            (
                bounded || !self.simplify,
                "simplifying needs a tolerance; give one",
            ),
            (
                self.max_angle
                    .is_none_or(|angle| angle > 0.0 && angle <= LARGEST_ANGLE),
                "the largest angle is out of range; give above 0 and up to 90 degrees",
            ),
            (
                bounded || self.max_angle.is_none(),
                "a largest angle needs a tolerance; give one",
            ),
            (
                positive(velocity) && positive(acceleration),
                "the derivative tolerance is out of range; give finite numbers above 0",
            ),
            (
                bounded || velocity.is_none(),
                "a derivative tolerance needs a tolerance for the distance too; give one",
            ),
            (
                velocity.is_none() || !arcs,
                "arcs have no parametric speed; drop the derivative tolerance, or ask for Béziers or a spline",
            ),
            (
                velocity.is_none() || self.metric != Some(Metric::Geometric),
                "derivatives are compared at equal parameters; drop the geometric error or the derivative tolerance",
            ),
            (
                acceleration.is_none() || self.degree >= 2,
                "lines have no acceleration; raise the degree, or limit the velocity alone",
            ),
        ];
        rules
            .iter()
            .find(|(holds, _)| !holds)
            .map_or(Ok(()), |&(_, reason)| Err(FitError::BadOption { reason }))
    }
}

const _: () = assert!(MAX_DEGREE == 128, "a message above names the limit");
