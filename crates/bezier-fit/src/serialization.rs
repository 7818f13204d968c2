//! serde support for [`Options`], which are validated on the way in.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::deviations::{Deviations, finite};
use crate::options::CORNER_ANGLE;
use crate::{Continuity, Form, Method, Metric, Norm, Options, TangentScale};

/// The fields of [`Options`]; one that is missing takes its default.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Options", default, deny_unknown_fields)]
struct Fields {
    #[serde(with = "degree")]
    degree: usize,
    tolerance: Option<f64>,
    relative_tolerance: Option<f64>,
    continuity: Option<Continuity>,
    start: Option<Continuity>,
    end: Option<Continuity>,
    metric: Option<Measure>,
    norm: Norm,
    tangent_scale: Option<TangentScale>,
    rational: Method,
    #[serde(with = "corner_angle")]
    corner_angle: Option<f64>,
    simplify: bool,
    exact_degree: bool,
    max_segments: Option<usize>,
    decimals: Option<usize>,
}

impl Default for Fields {
    fn default() -> Self {
        Self::from(&Options::default())
    }
}

impl From<&Options> for Fields {
    fn from(options: &Options) -> Self {
        let limits = Deviations::asked(options);
        Self {
            degree: match options.form {
                Form::Arcs => degree::ARCS,
                Form::Spline => {
                    degree::SPLINE + options.degree.min(degree::ARCS - degree::SPLINE - 1)
                }
                _ => options.degree,
            },
            metric: (options.metric.is_some() || !limits.is_none())
                .then(|| Measure::new(options.metric, limits)),
            tolerance: options.tolerance,
            relative_tolerance: options.relative_tolerance,
            continuity: options.continuity,
            start: options.start,
            end: options.end,
            norm: options.norm,
            tangent_scale: options.tangent_scale,
            rational: options.rational,
            corner_angle: options.corner_angle,
            simplify: options.simplify,
            exact_degree: options.exact_degree,
            max_segments: options.max_segments,
            decimals: options.decimals,
        }
    }
}

impl Serialize for Options {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Fields::from(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Options {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields = Fields::deserialize(deserializer)?;
        let (form, degree) = match fields.degree {
            degree::ARCS => (Form::Arcs, 1),
            degree @ degree::SPLINE..degree::ARCS => (Form::Spline, degree - degree::SPLINE),
            degree => (Form::Beziers, degree),
        };
        let (metric, limits) = fields
            .metric
            .map_or((None, Deviations::NONE), Measure::parts);
        let options = Self {
            form,
            degree,
            metric,
            max_angle: finite(limits.angle),
            derivative_tolerance: limits.derivative_pair(),
            tolerance: fields.tolerance,
            relative_tolerance: fields.relative_tolerance,
            continuity: fields.continuity,
            start: fields.start,
            end: fields.end,
            norm: fields.norm,
            tangent_scale: fields.tangent_scale,
            rational: fields.rational,
            corner_angle: fields.corner_angle,
            simplify: fields.simplify,
            exact_degree: fields.exact_degree,
            max_segments: fields.max_segments,
            decimals: fields.decimals,
            exact_ends: false,
        };
        options.validate().map_err(D::Error::custom)?;
        Ok(options)
    }
}

/// Formats without field names cannot take another field, so limits and their bounds stand with the metric.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Metric", rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Measure {
    Geometric,
    Parametric,
    Limits {
        distance: Option<Metric>,
        angle: Option<f64>,
        derivatives: Option<(f64, Option<f64>)>,
    },
}

impl Measure {
    pub(crate) fn new(metric: Option<Metric>, deviations: Deviations) -> Self {
        match metric {
            Some(Metric::Geometric) if deviations.is_none() => Self::Geometric,
            Some(Metric::Parametric) if deviations.is_none() => Self::Parametric,
            distance => Self::Limits {
                distance,
                angle: finite(deviations.angle),
                derivatives: deviations.derivative_pair(),
            },
        }
    }

    pub(crate) fn parts(self) -> (Option<Metric>, Deviations) {
        // A number that is not finite must fail the checks, and not pass for none.
        let value = |given: Option<f64>| given.map_or(f64::INFINITY, |x| finite(x).unwrap_or(-1.0));
        match self {
            Self::Geometric => (Some(Metric::Geometric), Deviations::NONE),
            Self::Parametric => (Some(Metric::Parametric), Deviations::NONE),
            Self::Limits {
                distance,
                angle,
                derivatives,
            } => (
                distance,
                Deviations {
                    angle: value(angle),
                    velocity: value(derivatives.map(|pair| pair.0)),
                    acceleration: value(derivatives.and_then(|pair| pair.1)),
                },
            ),
        }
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
