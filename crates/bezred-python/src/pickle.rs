//! Pickles hold the crates' own JSON, which keeps every bit and is checked on the way back.

use pyo3::PyTypeInfo;
use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::errors::{Result, bad_curve};

/// The answer of `__reduce__`: a class, and the argument of its constructor.
pub(crate) type Pickle<'py> = (Bound<'py, PyAny>, (String,));

pub(crate) fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(bad_curve)
}

pub(crate) fn dump<'py, Class: PyTypeInfo>(
    py: Python<'py>,
    value: &impl Serialize,
) -> Result<Pickle<'py>> {
    Ok((py.get_type::<Class>().into_any(), (to_json(value)?,)))
}

pub(crate) fn load<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(bad_curve)
}
