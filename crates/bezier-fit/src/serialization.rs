//! serde support for [`Options`] and [`Fit`], which are validated on the way in.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::options::CORNER_ANGLE;
use crate::{
    Continuity, Curve, Fit, Form, Method, Metric, Norm, Options, Parametric, TangentScale,
};

/// The fields of [`Options`]; one that is missing takes its default.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Options", default = "Options::default", deny_unknown_fields)]
struct Fields {
    #[serde(skip)]
    form: Form,
    #[serde(with = "degree")]
    degree: usize,
    tolerance: Option<f64>,
    relative_tolerance: Option<f64>,
    continuity: Option<Continuity>,
    start: Option<Continuity>,
    end: Option<Continuity>,
    metric: Option<Metric>,
    norm: Norm,
    tangent_scale: Option<TangentScale>,
    rational: Method,
    #[serde(with = "corner_angle")]
    corner_angle: Option<f64>,
    simplify: bool,
    exact_degree: bool,
    max_segments: Option<usize>,
    decimals: Option<usize>,
    #[serde(skip)]
    exact_ends: bool,
}

impl Serialize for Options {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let degree = match self.form {
            Form::Beziers => self.degree,
            Form::Arcs => degree::ARCS,
            Form::Spline => degree::SPLINE + self.degree.min(degree::ARCS - degree::SPLINE - 1),
        };
        Fields::serialize(
            &Self {
                degree,
                ..self.clone()
            },
            serializer,
        )
    }
}

impl<'de> Deserialize<'de> for Options {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut options = Fields::deserialize(deserializer)?;
        if options.degree == degree::ARCS {
            options.form = Form::Arcs;
            options.degree = 1;
        } else if (degree::SPLINE..degree::ARCS).contains(&options.degree) {
            options.form = Form::Spline;
            options.degree -= degree::SPLINE;
        }
        options.validate().map_err(D::Error::custom)?;
        Ok(options)
    }
}

/// Formats without field names cannot take another field, so the form stands in the place of the degree.
mod degree {
    use super::{Deserialize, Deserializer, Serialize, Serializer};

    pub(super) const ARCS: usize = u32::MAX as usize;
    /// Plus the degree.
    pub(super) const SPLINE: usize = 1 << 31;

    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    enum Name {
        Arcs,
        Spline(u16),
    }

    #[derive(Deserialize)]
    #[serde(
        untagged,
        expecting = "a whole number from 0, \"arcs\", or {\"spline\": degree}"
    )]
    enum Written {
        Number(usize),
        Name(Name),
    }

    pub(super) fn serialize<S: Serializer>(
        degree: &usize,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        match *degree {
            ARCS if serializer.is_human_readable() => Name::Arcs.serialize(serializer),
            SPLINE..ARCS if serializer.is_human_readable() => {
                Name::Spline(u16::try_from(degree - SPLINE).unwrap_or(u16::MAX))
                    .serialize(serializer)
            }
            _ => degree.serialize(serializer),
        }
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<usize, D::Error> {
        if !deserializer.is_human_readable() {
            return usize::deserialize(deserializer);
        }
        Ok(match Written::deserialize(deserializer)? {
            Written::Number(degree) => degree,
            Written::Name(Name::Arcs) => ARCS,
            Written::Name(Name::Spline(degree)) => SPLINE + usize::from(degree),
        })
    }
}

/// The format has a plain number here, with 1 for the default. So an angle of 1 that was given is
/// written as the next number up.
mod corner_angle {
    use super::{CORNER_ANGLE, Deserialize, Deserializer, Serializer};

    const GIVEN: f64 = CORNER_ANGLE.next_up();

    pub(super) fn serialize<S: Serializer>(
        angle: &Option<f64>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(match *angle {
            None => CORNER_ANGLE,
            Some(CORNER_ANGLE) => GIVEN,
            Some(angle) => angle,
        })
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<f64>, D::Error> {
        Ok(match f64::deserialize(deserializer)? {
            CORNER_ANGLE => None,
            GIVEN => Some(CORNER_ANGLE),
            angle => Some(angle),
        })
    }
}

/// The fields of a [`Fit`]. A spline stands in the place of its path.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Fit")]
struct FitFields {
    path: Curve,
    error_bound: f64,
    metric: Metric,
    tolerance: Option<f64>,
    l2_error: Option<f64>,
    tangent_scales: Vec<Option<[f64; 2]>>,
    passed_through: bool,
}

impl Serialize for Fit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = FitFields {
            path: self
                .spline()
                .map_or_else(|| self.path.clone().into(), |spline| spline.clone().into()),
            error_bound: self.error_bound,
            metric: self.metric,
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
        let fit = Self {
            path,
            spline,
            error_bound: fields.error_bound,
            metric: fields.metric,
            tolerance: fields.tolerance,
            l2_error: fields.l2_error,
            tangent_scales: fields.tangent_scales,
            passed_through: fields.passed_through,
        };
        let mut distances = [Some(fit.error_bound), fit.tolerance, fit.l2_error]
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
