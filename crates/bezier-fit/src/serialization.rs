//! serde support for [`Options`], which are validated on the way in.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Continuity, Method, Metric, Norm, Options, TangentScale};

/// The fields of [`Options`]; one that is missing takes its default.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Options", default = "Options::default", deny_unknown_fields)]
struct Fields {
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
    corner_angle: f64,
    simplify: bool,
    exact_degree: bool,
    max_segments: Option<usize>,
    decimals: Option<usize>,
    #[serde(skip)]
    exact_ends: bool,
}

impl Serialize for Options {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Fields::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Options {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let options = Fields::deserialize(deserializer)?;
        options.validate().map_err(D::Error::custom)?;
        Ok(options)
    }
}
