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
    /// What the start and the end keep, where an end that is not named keeps `usual`.
    pub(crate) fn ends(&self, usual: Continuity) -> [Continuity; 2] {
        [self.0.start(), self.0.end()].map(|end| end.or(self.0.continuity()).unwrap_or(usual))
    }

    pub(crate) fn linear(&self, [start, end]: [Continuity; 2]) -> degree_reduce::Options {
        degree_reduce::Options::new(self.0.degree())
            .with_start(start)
            .with_end(end)
            .with_norm(self.0.norm())
    }

    pub(crate) fn programme(&self, [start, end]: [Continuity; 2]) -> bezier_qp::Options {
        bezier_qp::Options::new(self.0.degree())
            .with_start(start)
            .with_end(end)
            .with_norm(self.0.norm())
            .with_method(self.0.rational())
            .with_tangent_scale(self.0.tangent_scale().unwrap_or_default())
    }
}
