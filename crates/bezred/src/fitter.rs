//! From the command line's options to calls of `bezier-fit`.

use anyhow::{Result, bail};
use bezier_fit::{
    Curve, Fit, FitError, Metric, Norm, Options, Parametric, Placement, TangentScale, fit_batch,
};
use bezier_io::Record;
use rayon::prelude::*;

use crate::cli::{Distance, Fitting, Form, Objective};

pub(crate) const NOT_FLAT: &str =
    "the curve is not flat in the xy plane, as the output needs; give --project xy, xz or yz";

/// A record's fit, or none if simplifying saves nothing and the record needs no fit otherwise.
pub(crate) type Fitted = Result<Option<Fit>, String>;

pub(crate) struct Fitter {
    options: Options,
    /// The same at degree 1, for a polyline that stays one.
    for_lines: Options,
}

/// Applies a setter if its option was given.
fn with<T>(options: Options, value: Option<T>, set: fn(Options, T) -> Options) -> Options {
    value.into_iter().fold(options, set)
}

fn options_of(given: &Fitting, form: Options) -> Options {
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
    let mut options = form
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
    with(options, given.precision, Options::with_decimals)
}

fn message(error: FitError) -> String {
    match error {
        FitError::NotFlat => NOT_FLAT.to_owned(),
        FitError::NotPlanar { depth, .. } => format!(
            "arcs lie in a plane, and this curve leaves its own by {depth:.1e}; give --project xy, xz or yz, or --degree 1 in place of --as arcs"
        ),
        _ => error.to_string(),
    }
}

fn placement(record: &Record) -> Placement {
    Placement {
        scale: record.scale(),
        depth: record.depth(),
    }
}

impl Fitter {
    pub(crate) fn new(given: &Fitting) -> Result<Self> {
        let form = match (given.form, given.degree) {
            (Form::Beziers, degree) => Options::new(degree.unwrap_or(3)),
            (Form::Arcs, None) => Options::arcs(),
            (Form::Arcs, Some(_)) => bail!("arcs have no degree; drop --degree, or --as arcs"),
        };
        let options = options_of(given, form);
        options.validate()?;
        Ok(Self {
            options,
            for_lines: options_of(given, Options::new(1)),
        })
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    /// Neighbours in the file meet a curve's ends, so rounding must not move them.
    pub(crate) fn keep_ends(&mut self) {
        for options in [&mut self.options, &mut self.for_lines] {
            *options = options.clone().with_exact_ends(true);
        }
    }

    pub(crate) fn has_tolerance(&self) -> bool {
        self.options
            .tolerance()
            .or(self.options.relative_tolerance())
            .is_some()
    }

    /// Roughly how many segments a span of a record's curve may take. Halving a segment of degree m
    /// divides its error by 2^(m + 1).
    pub(crate) fn segments_per_span(&self, record: &Record, curve: &Curve) -> f64 {
        let share = |tolerance| tolerance / (record.scale() * curve.extent());
        let share = self
            .options
            .tolerance()
            .map(share)
            .or(self.options.relative_tolerance());
        share.map_or(1.0, |share| {
            share
                .powf(-1.0 / (self.options.degree() + 1) as f64)
                .max(1.0)
        })
    }

    /// A result for each record that holds a curve, in order.
    pub(crate) fn fit(&self, records: &[Record]) -> Vec<Fitted> {
        let are_alike = !self.options.simplify()
            && records
                .iter()
                .all(|record| placement(record) == Placement::NONE);
        if are_alike {
            let curves: Vec<&Curve> = records
                .iter()
                .filter_map(|record| record.curve().ok())
                .collect();
            let fits = fit_batch(&curves, &self.options).into_iter();
            return fits.map(|fit| fit.map(Some).map_err(message)).collect();
        }
        let good = records
            .par_iter()
            .filter_map(|record| Some((record, record.curve().ok()?)));
        good.map_init(bezier_fit::Fitter::new, |fitter, (record, curve)| {
            self.fit_one(fitter, record, curve)
        })
        .collect()
    }

    /// Simplifying in place must save points in the form that the file stores.
    fn fit_one(&self, fitter: &mut bezier_fit::Fitter, record: &Record, curve: &Curve) -> Fitted {
        let mut fit = |options: &Options| {
            fitter
                .fit_placed(curve, options, placement(record))
                .map_err(message)
        };
        let is_optional =
            self.options.simplify() && !record.is_written_above(self.options.degree());
        let is_worthwhile = |fit: &Fit| record.is_smaller_as(fit.path());
        if !record.takes_only_lines() {
            let first = fit(&self.options)?;
            if !is_optional || is_worthwhile(&first) {
                return Ok(Some(first));
            }
            // In these cases the fits below would only repeat it.
            match record.is_polyline() {
                false if first.is_passed_through() => return Ok(Some(first)),
                true if self.options == self.for_lines => return Ok(None),
                _ => {}
            }
        }
        if !record.is_polyline() {
            return fit(&self.options.clone().with_simplify(false)).map(Some);
        }
        match fit(&self.for_lines) {
            Ok(lines) => Ok(Some(lines).filter(is_worthwhile)),
            Err(cause) if record.takes_only_lines() => {
                Err(format!("it can only stay a polyline here, and {cause}"))
            }
            Err(_) => Ok(None),
        }
    }

    /// Whether a file that holds `source` must be edited to hold `fit`.
    pub(crate) fn changes(&self, record: &Record, source: &Curve, fit: &Fit) -> bool {
        let marked_rational = matches!(source, Curve::Nurbs(spline) if spline.weights().is_some());
        let reformats = self.options.exact_degree() || self.options.decimals().is_some();
        !fit.is_passed_through()
            || marked_rational
            || record.is_written_above(self.options.degree())
            || reformats && source.to_path().as_ref() != Ok(fit.path())
    }
}
