//! From the command line's options to calls of `bezier-fit`.

use anyhow::Result;
use bezier_fit::{Curve, Fit, Metric, Norm, Options, Parametric, TangentScale, fit, fit_batch};
use bezier_io::Record;
use rayon::prelude::*;

use crate::cli::{Distance, Fitting, Objective};

pub(crate) const NOT_FLAT: &str =
    "the curve is not flat in the xy plane, as the output needs; give --project xy, xz or yz";

/// A fit, with what laying its curve flat adds to it.
pub(crate) struct Fitted {
    pub(crate) fit: Fit,
    pub(crate) error_bound: f64,
    pub(crate) tolerance: Option<f64>,
}

pub(crate) struct Fitter {
    options: Options,
    pub(crate) degree: usize,
    tolerance: Option<f64>,
    relative_tolerance: Option<f64>,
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
            relative_tolerance: given.relative_tolerance,
            reformats: given.exact_degree || given.precision.is_some(),
        })
    }

    /// Neighbours in the file meet a curve's ends, so rounding must not move them.
    pub(crate) fn keep_ends(&mut self) {
        self.options = self.options.clone().with_exact_ends(true);
    }

    pub(crate) fn has_tolerance(&self) -> bool {
        self.tolerance.or(self.relative_tolerance).is_some()
    }

    /// Roughly how many segments a span of a record's curve may take. Halving a segment of degree m
    /// divides its error by 2^(m + 1).
    pub(crate) fn segments_per_span(&self, record: &Record, curve: &Curve) -> f64 {
        let share = |tolerance| tolerance / (record.scale() * curve.extent());
        let share = self.tolerance.map(share).or(self.relative_tolerance);
        share.map_or(1.0, |share| {
            share.powf(-1.0 / (self.degree + 1) as f64).max(1.0)
        })
    }

    /// A result for each record that holds a curve, in order.
    pub(crate) fn fit(&self, records: &[Record]) -> Vec<Result<Fitted, String>> {
        let fit_run = |run: &[Record]| {
            let curves: Vec<&Curve> = run
                .iter()
                .filter_map(|record| record.curve().ok())
                .collect();
            let fits = fit_batch(&curves, &self.options_at(run[0].scale()));
            let good = run.iter().filter(|record| record.curve().is_ok());
            let fitted = good.zip(curves).zip(fits).map(|((record, curve), fit)| {
                self.with_depth(
                    curve,
                    fit.map_err(|error| error.to_string())?,
                    record.depth(),
                )
            });
            fitted.collect::<Vec<_>>()
        };
        let runs: Vec<&[Record]> = records.chunk_by(|a, b| a.scale() == b.scale()).collect();
        match runs[..] {
            [run] => fit_run(run),
            _ => runs.into_par_iter().flat_map_iter(fit_run).collect(),
        }
    }

    /// Counts the `depth` that a curve lost by being laid flat. It is square to the error in the plane.
    fn with_depth(&self, curve: &Curve, mut fitted: Fit, depth: f64) -> Result<Fitted, String> {
        let total = |fit: &Fit| match depth {
            0.0 => fit.error_bound(),
            _ => fit.error_bound().hypot(depth).next_up(),
        };
        let tolerance = fitted.tolerance();
        if let Some(tolerance) = tolerance.filter(|&tolerance| total(&fitted) > tolerance) {
            let share = depth / tolerance;
            if share >= 1.0 - 1e-6 {
                return Err(NOT_FLAT.to_owned());
            }
            let left = tolerance * ((1.0 - share) * (1.0 + share)).sqrt() * (1.0 - 1e-6);
            let options = self.options.clone().with_tolerance(left);
            fitted = fit(curve, &options).map_err(|error| {
                format!("the curve is {depth:.1e} from flat, which leaves too little: {error}")
            })?;
        }
        Ok(Fitted {
            error_bound: total(&fitted),
            fit: fitted,
            tolerance,
        })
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
    pub(crate) fn changes(&self, record: &Record, source: &Curve, fit: &Fit) -> bool {
        let marked_rational = matches!(source, Curve::Nurbs(spline) if spline.weights().is_some());
        !fit.is_passed_through()
            || marked_rational
            || record.is_written_above(self.degree)
            || self.reformats && source.to_path().as_ref() != Ok(fit.path())
    }
}
