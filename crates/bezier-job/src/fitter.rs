//! From a job's options to calls of `bezier-fit`.

use bernstein_core::internal::{ArcLimits, Spans, largest_magnitude};
use bezier_fit::{Continuity, Curve, Fit, FitError, Options, Parametric, Placement};
use bezier_io::{Form, Format, Record, WriteOptions, Writer};

use crate::error::{Context, Result, WRITING, refuse};
use crate::output::Output;

pub(crate) const NOT_FLAT: &str =
    "the curve is not flat in the xy plane, as the output needs; give --project xy, xz or yz";

/// The limit on the segments of a whole job, so that a small file cannot fill the disk.
const MOST_SEGMENTS: u64 = 20_000_000;
const SEGMENTS_PER_BYTE: u64 = 100;

const STAYS_POLYLINE: &str = "it can only stay a polyline here";

/// A record's fit, or none if simplifying saves nothing and the record needs no fit otherwise.
pub(crate) type Fitted = Result<Option<Fit>, String>;

pub(crate) struct Fitter {
    form: Form,
    options: Options,
    /// The same at degree 1, for a polyline that stays one.
    for_lines: Options,
    /// How far the writer may move a result.
    rounding: f64,
    /// Whether it gets a spline's Bézier spans, which have to be computed.
    gives_spans: bool,
}

/// The options that a fit to `form` starts from. Béziers and splines are cubic unless a degree is given.
///
/// # Errors
///
/// When the form cannot have this degree.
pub fn options_for(form: Form, degree: Option<usize>) -> Result<Options> {
    Ok(match (form, degree) {
        (Form::Lines, None | Some(1)) => Options::new(1),
        (Form::Lines, Some(_)) => {
            refuse!("lines have degree 1; drop --degree, or give --as beziers")
        }
        (Form::Arcs, None) => Options::arcs(),
        (Form::Arcs, Some(_)) => {
            refuse!("arcs have no degree; drop --degree, or give --as beziers")
        }
        (Form::Spline, _) => Options::spline(degree.unwrap_or(3)),
        _ => Options::new(degree.unwrap_or(3)),
    })
}

/// Refuses options that cannot give `form`, whatever the curves and the output.
#[doc(hidden)]
pub fn check_fit(form: Form, options: &Options) -> Result<()> {
    let plain = options_for(form, (form != Form::Arcs).then_some(options.degree()))?;
    if plain.form() != options.form() {
        refuse!("the options are for another form; start from `options_for`");
    }
    options.validate()?;
    if form == Form::Lines
        && options
            .tolerance()
            .or(options.relative_tolerance())
            .is_none()
    {
        refuse!("lines need a tolerance; give one");
    }
    Ok(())
}

pub(crate) fn message(error: FitError, shift: f64) -> String {
    match error {
        FitError::NotFlat => NOT_FLAT.to_owned(),
        FitError::NotPlanar { depth, .. } => format!(
            "arcs lie in a plane, and this curve leaves its own by {depth:.1e}; give --project xy, xz or yz, or --as lines"
        ),
        FitError::MovedTooFar => format!(
            "joining and rounding move it by up to {shift:.2e}, which leaves none of the tolerance; raise that, or lower --join"
        ),
        _ => error.to_string(),
    }
}

impl Fitter {
    pub(crate) fn new(form: Form, options: &Options, format: Format) -> Result<Self> {
        check_fit(form, options)?;
        let fitter = Self {
            form,
            options: options.clone(),
            for_lines: options.clone().with_degree(1),
            rounding: 0.0,
            gives_spans: form == Form::Spline && format.max_degree().is_some(),
        };
        if let Some(most) = format.max_degree().filter(|&most| options.degree() > most) {
            refuse!(
                "{format} holds curves up to degree {most}; lower --degree, or write dxf or jsonl"
            );
        }
        Ok(fitter)
    }

    /// Lets the writer round these records' results, and keeps a part of the tolerance for that. Unless
    /// the decimals are given, it is about a twentieth at most.
    pub(crate) fn leave_rounding_to(
        &mut self,
        writer: &mut Writer<Output>,
        options: &WriteOptions,
        records: &[Record],
    ) -> Result<()> {
        let finest = records
            .iter()
            .filter_map(|record| self.tolerance_of(record))
            .filter(|&tolerance| tolerance > 0.0)
            .reduce(f64::min);
        let needed = finest.map(|tolerance| {
            ((50.0 / tolerance).log10().ceil() as usize).clamp(4, WriteOptions::MAX_DECIMALS)
        });
        let decimals = self.options.decimals().or(needed).unwrap_or(6);
        writer
            .set_options(options.clone().with_decimals(decimals))
            .context(WRITING)?;
        self.options = self.options.clone().without_decimals();
        self.rounding = writer.rounding();
        if let Some(tolerance) = finest.filter(|_| self.options.tolerance().is_some())
            && self.rounding >= 0.99 * tolerance
        {
            refuse!(
                "printing {decimals} decimals may move a curve by {:.1e}, which leaves none of the tolerance; raise that, or --precision",
                self.rounding
            );
        }
        Ok(())
    }

    /// Refuses a job that has made too many segments of its input. A higher limit for one curve raises it.
    pub(crate) fn check_total(&self, segments: usize, input_bytes: u64) -> Result<()> {
        let limit = (MOST_SEGMENTS + SEGMENTS_PER_BYTE * input_bytes)
            .max(self.options.max_segments().unwrap_or(0) as u64);
        if segments as u64 > limit {
            refuse!(
                "the job passes the limit of {MOST_SEGMENTS} segments plus {SEGMENTS_PER_BYTE} for each byte of input; raise the tolerance, or give a higher limit with --max-segments"
            );
        }
        Ok(())
    }

    pub(crate) fn form(&self) -> Form {
        self.form
    }

    /// In the record's own units. A relative one is taken of the control points' box, which may be larger
    /// than the curve's.
    pub(crate) fn tolerance_of(&self, record: &Record) -> Option<f64> {
        let relative = || Some(self.options.relative_tolerance()? * record.curve().ok()?.extent());
        self.options
            .tolerance()
            .map(|tolerance| tolerance / record.scale())
            .or_else(relative)
    }

    /// Spans of up to degree 3 take some 30 roundings of offsets between control points, which are at most
    /// ten times the size of the curve, and then one at their position.
    fn span_rounding(&self, record: &Record) -> Option<f64> {
        let curve = record.curve().ok().filter(|_| self.gives_spans)?;
        let size = curve.extent() + 2.0 * self.tolerance_of(record)?;
        Some(f64::EPSILON * (512.0 * size + 2.0 * largest_magnitude(curve.control_coordinates())))
    }

    /// `room` is how many segments there is memory for.
    pub(crate) fn placement(
        &self,
        record: &Record,
        arc_limits: ArcLimits,
        room: usize,
    ) -> Placement {
        Placement {
            arc_limits,
            room,
            scale: record.scale(),
            depth: record.depth(),
            shift: record.shift() + self.rounding + self.span_rounding(record).unwrap_or(0.0),
        }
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
        let share = self
            .tolerance_of(record)
            .map(|tolerance| tolerance / curve.extent());
        share.map_or(1.0, |share| {
            share
                .powf(-1.0 / (self.options.degree() + 1) as f64)
                .max(1.0)
        })
    }

    /// `None` if the result needs more room than the placement gives.
    #[inline]
    pub(crate) fn fit(
        &self,
        fitter: &mut bezier_fit::Fitter,
        record: &Record,
        placement: Placement,
    ) -> Option<Fitted> {
        let curve = record.curve().ok()?;
        let explain = |error| message(error, placement.shift * placement.scale);
        let has_limits = self.form == Form::Arcs && placement.arc_limits != ArcLimits::NONE;
        if !self.options.simplify() && !has_limits {
            return match fitter.fit_placed(curve, &self.options, placement) {
                Ok(fit) => Some(Ok(Some(fit))),
                Err(FitError::NoRoom { .. }) => None,
                Err(error) => Some(Err(explain(error))),
            };
        }
        let mut has_room = true;
        let fit = |options: &Options| {
            let fit = fitter.fit_placed(curve, options, placement);
            has_room &= !matches!(fit, Err(FitError::NoRoom { .. }));
            fit
        };
        let fitted = match self.options.simplify() {
            true => self.simplify(record, fit, explain),
            false => self.arcs_or_lines(fit).map(Some).map_err(explain),
        };
        has_room.then_some(fitted)
    }

    /// Where the receiver takes none of a curve's arcs, the strategy for lines may find fewer pieces.
    fn arcs_or_lines(
        &self,
        mut fit: impl FnMut(&Options) -> Result<Fit, FitError>,
    ) -> Result<Fit, FitError> {
        let first = fit(&self.options)?;
        if first.is_passed_through() || first.path().degree() > 1 {
            return Ok(first);
        }
        let lines = fit(&self.for_lines.clone().with_continuity(Continuity::C(0))).ok();
        let is_fewer = |lines: &Fit| lines.path().segments().len() < first.path().segments().len();
        Ok(lines.filter(is_fewer).unwrap_or(first))
    }

    /// Simplifying in place must save points in the form that the file stores.
    fn simplify(
        &self,
        record: &Record,
        mut fit: impl FnMut(&Options) -> Result<Fit, FitError>,
        explain: impl Fn(FitError) -> String + Copy,
    ) -> Fitted {
        let is_optional = !record.is_written_above(self.options.degree());
        let is_worthwhile = |fit: &Fit| record.is_smaller_as(fit.path(), fit.spline());
        if !record.takes_only_lines() {
            let first = fit(&self.options).map_err(explain)?;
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
            return fit(&self.options.clone().with_simplify(false))
                .map(Some)
                .map_err(explain);
        }
        match fit(&self.for_lines) {
            Ok(lines) => Ok(Some(lines).filter(is_worthwhile)),
            Err(_) if !record.takes_only_lines() => Ok(None),
            Err(FitError::TooManyConditions { .. }) => Err(format!(
                "{STAYS_POLYLINE}, and lines keep no tangents; ask for c0, or write a new file"
            )),
            Err(error) => Err(format!("{STAYS_POLYLINE}, and {}", explain(error))),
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
