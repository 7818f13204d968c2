//! serde support for [`Fit`], which is validated on the way in.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Fit;
use crate::deviations::{Deviations, finite};
use crate::serialization::Measure;
use crate::{Curve, Parametric};

/// The fields of a [`Fit`]. A spline stands in the place of its path.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Fit")]
struct FitFields {
    path: Curve,
    error_bound: f64,
    metric: Measure,
    tolerance: Option<f64>,
    l2_error: Option<f64>,
    tangent_scales: Vec<Option<[f64; 2]>>,
    passed_through: bool,
}

impl Serialize for Fit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let deviations = self
            .deviations
            .as_deref()
            .map_or(Deviations::NONE, |own| *own);
        let fields = FitFields {
            path: self
                .spline()
                .map_or_else(|| self.path.clone().into(), |spline| spline.clone().into()),
            error_bound: self.error_bound,
            metric: Measure::new(Some(self.metric), deviations),
            tolerance: self.tolerance,
            l2_error: self.l2_error,
            tangent_scales: self.tangent_scales.clone(),
            passed_through: self.passed_through,
        };
        fields.serialize(serializer)
    }
}

/// Checks that the fields agree. The bound cannot be proven again without the source.
impl<'de> Deserialize<'de> for Fit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields = FitFields::deserialize(deserializer)?;
        let (path, spline) = match fields.path {
            Curve::Path(path) => (path, None),
            Curve::Nurbs(spline) => (
                spline.to_path().map_err(D::Error::custom)?,
                Some(Box::new(spline)),
            ),
            _ => {
                return Err(D::Error::custom(
                    "a fit holds segments or a spline; fit the curve again",
                ));
            }
        };
        let (metric, deviations) = fields.metric.parts();
        let metric = metric.ok_or_else(|| D::Error::missing_field("metric"))?;
        let fit = Self {
            path,
            spline,
            error_bound: fields.error_bound,
            deviations: (!deviations.is_none()).then(|| Box::new(deviations)),
            metric,
            tolerance: fields.tolerance,
            l2_error: fields.l2_error,
            tangent_scales: fields.tangent_scales,
            passed_through: fields.passed_through,
        };
        let mut distances = [
            Some(fit.error_bound),
            fit.tolerance,
            fit.l2_error,
            fit.angle_bound(),
            finite(deviations.velocity),
            finite(deviations.acceleration),
        ]
        .into_iter()
        .flatten();
        let fault = if !distances.all(|distance| (0.0..f64::INFINITY).contains(&distance)) {
            "a distance is negative or not finite"
        } else if fit
            .tolerance
            .is_some_and(|tolerance| fit.error_bound > tolerance)
        {
            "the error bound is above the tolerance"
        } else if fit.tangent_scales.len() > fit.path.segments().len() {
            "there are more tangent scales than segments"
        } else {
            return Ok(fit);
        };
        Err(D::Error::custom(format!("{fault}; fit the curve again")))
    }
}
