//! From keywords to a request, and back in messages.

use bernstein_core::Continuity;
use bezier_job::{Request, Setting};
use pyo3::prelude::*;

use crate::errors::{Result, bad_option};

/// Each keyword with its value as text, once for each item of a list.
pub(crate) type Keywords = Vec<(String, String)>;

pub(crate) fn fill(mut request: Request, keywords: &Keywords) -> Result<Request> {
    request.spelling = Some(spell);
    for (keyword, text) in keywords {
        request
            .set(keyword.trim_end_matches('_'), text)
            .map_err(|error| {
                let cause = error.message().worded(spell);
                bad_option(format!("invalid value '{text}' for `{keyword}`: {cause}"))
            })?;
    }
    Ok(request)
}

/// How messages name a setting.
pub(crate) fn spell(Setting { name, value, .. }: Setting) -> String {
    match value {
        None if name == "from" => "`from_`".to_owned(),
        None => format!("`{name}`"),
        Some(value) if value.parse::<f64>().is_ok() => format!("`{name}={value}`"),
        Some(value) => format!("`{name}=\"{value}\"`"),
    }
}

#[pyclass(frozen, module = "bezred._native")]
pub(crate) struct Options(pub(crate) bezier_fit::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(keywords: Keywords) -> Result<Self> {
        let options = fill(Request::reduce(), &keywords)?.fit_options()?;
        Ok(Self(options.unwrap_or_default()))
    }

    #[getter]
    fn degree(&self) -> usize {
        self.0.degree()
    }
}

impl Options {
    /// What the start and the end keep, where `usual` stands in for the default.
    pub(crate) fn ends(&self, usual: Continuity, dimension: usize) -> [Continuity; 2] {
        match (self.0.continuity(), self.0.tangent_scale()) {
            (None, None) => self.0.clone().with_continuity(usual).ends(dimension),
            _ => self.0.ends(dimension),
        }
    }
}
