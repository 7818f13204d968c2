//! From the command line's options to calls of `bezier-fit`.

use anyhow::Result;
use bezier_fit::{
    Curve, Fit, FitError, Metric, Norm, Options, Parametric, TangentScale, fit_batch,
};
use bezier_io::Record;
use rayon::prelude::*;

use crate::cli::{Distance, Fitting, Objective};

pub(crate) struct Fitter {
    options: Options,
    pub(crate) degree: usize,
    tolerance: Option<f64>,
    /// Whether even a curve that passes through may come out changed.
    reformats: bool,
}

/// Applies a setter if its option was given.
fn with<T>(options: Options, value: Option<T>, set: fn(Options, T) -> Options) -> Options {
    value.into_iter().fold(options, set)
}

impl Fitter {
    pub(crate) fn new(given: &Fitting) -> Result<Self> {
        let metric = given.error.map(|error| match error {
            Distance::Geometric => Metric::Geometric,
            Distance::Parametric => Metric::Parametric,
        });
        let norm = match given.norm {
            Objective::L2 => Norm::L2,
            Objective::Control => Norm::Control,
        };
        let tangent_scale = given
            .tangent_scale
            .or(given.even_speed.then(TangentScale::even_speed));
        let mut options = Options::new(given.degree)
            .with_exact_degree(given.exact_degree)
            .with_norm(norm)
            .with_rational(given.rational)
            .with_simplify(given.simplify);
        options = with(options, given.tolerance, Options::with_tolerance);
        options = with(
            options,
            given.relative_tolerance,
            Options::with_relative_tolerance,
        );
        options = with(options, given.continuity, Options::with_continuity);
        options = with(options, given.start, Options::with_start);
        options = with(options, given.end, Options::with_end);
        options = with(options, metric, Options::with_metric);
        options = with(options, tangent_scale, Options::with_tangent_scale);
        options = with(options, given.corner_angle, Options::with_corner_angle);
        options = with(options, given.max_segments, Options::with_max_segments);
        options = with(options, given.precision, Options::with_decimals);
        options.validate()?;
        Ok(Self {
            options,
            degree: given.degree,
            tolerance: given.tolerance,
            reformats: given.exact_degree || given.precision.is_some(),
        })
    }

    /// A result for each record that holds a curve, in order.
    pub(crate) fn fit(&self, records: &[Record]) -> Vec<Result<Fit, FitError>> {
        let fit_run = |run: &[Record]| {
            let curves: Vec<&Curve> = run
                .iter()
                .filter_map(|record| record.curve().ok())
                .collect();
            fit_batch(&curves, &self.options_at(run[0].scale()))
        };
        let runs: Vec<&[Record]> = records.chunk_by(|a, b| a.scale() == b.scale()).collect();
        match runs[..] {
            [run] => fit_run(run),
            _ => runs.into_par_iter().flat_map_iter(fit_run).collect(),
        }
    }

    /// The options for a curve that the drawing enlarges by `scale`.
    fn options_at(&self, scale: f64) -> Options {
        // The margin covers the rounding in the scale, and in multiplying the bound by it again.
        let local = self
            .tolerance
            .filter(|_| scale != 1.0)
            .map(|tolerance| tolerance / scale * (1.0 - 1e-12));
        with(self.options.clone(), local, Options::with_tolerance)
    }

    /// Whether a file that holds `source` must be edited to hold `fit`.
    pub(crate) fn changes(&self, source: &Curve, fit: &Fit) -> bool {
        let marked_rational = matches!(source, Curve::Nurbs(spline) if spline.weights().is_some());
        !fit.is_passed_through()
            || marked_rational
            || self.reformats && source.to_path().as_ref() != Ok(fit.path())
    }
}
