//! serde support for [`Options`], which are validated on the way in.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::options::CORNER_ANGLE;
use crate::{Continuity, Form, Method, Metric, Norm, Options, TangentScale};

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
            Form::Arcs => degree::ARCS,
            Form::Spline => degree::SPLINE + self.degree.min(degree::ARCS - degree::SPLINE - 1),
            _ => self.degree,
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
