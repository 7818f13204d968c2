//! The options of a fit, read by the command line's own parser.

use std::ffi::OsString;

use bernstein_core::Continuity;
use pyo3::prelude::*;

use crate::errors::Result;

#[pyclass(frozen, module = "bezred._native")]
pub(crate) struct Options(pub(crate) bezier_fit::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(flags: Vec<OsString>) -> Result<Self> {
        Ok(Self(bezred::fit_options(&flags)?))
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
