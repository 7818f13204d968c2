//! `bezred._native`, the private half of the Python package: arrays in, a call of our crates, arrays out.
//!
//! The public names and their docstrings are in `python/bezred`, and `_native.pyi` there has the types of
//! what is here. Arrays arrive as aligned, C-contiguous `float64`.

mod curve;
mod errors;
mod fit;
mod fonts;
mod job;
mod kernel;
mod methods;
mod options;
mod pickle;
mod threads;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        curve::Curve,
        fit::{Fit, fit, fit_many},
        fonts::{compatible_splines, merged_splines, quadratic_spline, snap},
        job::{command, run_job},
        kernel::reduce_batch,
        methods::{distance, perturb, reduce_piecewise, reduce_split, true_degree},
        options::Options,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
