//! From a job's options to calls of `bezier-fit`.

use std::io::Write;

use bernstein_core::internal::{ArcLimits, Spans, largest_magnitude};
use bezier_fit::internal::{Placement, fits_splines};
use bezier_fit::{Curve, Fit, FitError, Options, Parametric};
use bezier_io::{Form, Format, Message, Record, WriteOptions, Writer};

use crate::error::{Context, Result, WRITING, message, refuse};

pub(crate) const NOT_FLAT: &str =
    "the curve is not flat in the xy plane, as the output needs; give [project] xy, xz or yz";

/// The limit on the segments of a whole job, so that a small file cannot fill the disk.
const MOST_SEGMENTS: u64 = 20_000_000;
const SEGMENTS_PER_BYTE: u64 = 100;

/// A record's fit. There is none for a bad record, when converting, or if simplifying saves nothing.
pub(crate) type Fitted = Result<Option<Fit>, Message>;

pub(crate) struct Fitter {
    pub(crate) form: Form,
    pub(crate) options: Options,
    pub(crate) fits_splines: bool,
    /// How far the writer may move a result.
    rounding: f64,
    /// Whether it gets a spline's Bézier spans, which have to be computed.
    gives_spans: bool,
}

impl Fitter {
    pub(crate) fn new(form: Form, options: Options, format: Format) -> Self {
        Self {
            form,
            fits_splines: fits_splines(&options),
            options,
            rounding: 0.0,
            gives_spans: form == Form::Spline && format.max_degree().is_some(),
        }
    }

    /// Lets the writer round these records' results, and keeps a part of the tolerance for that. Unless
    /// the decimals are given, it is about a twentieth at most.
    pub(crate) fn leave_rounding_to(
        &mut self,
        writer: &mut Writer<impl Write>,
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
                "printing {decimals} decimals may move a curve by {:.1e}, which leaves none of the tolerance", self.rounding;
            "; raise that, or [precision]"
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
                "the job passes the limit of {MOST_SEGMENTS} segments plus {SEGMENTS_PER_BYTE} for each byte of input";
            "; raise the tolerance, or give a higher limit with [max_segments]"
            );
        }
        Ok(())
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
            written: record.written(),
            scale: record.scale(),
            depth: record.depth(),
            shift: record.shift() + self.rounding + self.span_rounding(record).unwrap_or(0.0),
        }
    }

    /// Fails if a bound in the record's own coordinates would not hold for the curve as it is drawn.
    pub(crate) fn check_drawn(&self, record: &Record, fit: &Fit) -> Result<(), Message> {
        let is_changed = || {
            record
                .curve()
                .is_ok_and(|source| self.changes(record, source, fit))
        };
        if fit.angle_bound().is_some() && record.is_distorted() && is_changed() {
            return Err(message!(
                "it is drawn with unequal scales, which change angles";
                "; drop [max_angle], or write a new file, as with [unit]"
            ));
        }
        Ok(())
    }

    /// Neighbours in the file meet a curve's ends, so rounding must not move them.
    pub(crate) fn keep_ends(&mut self) {
        self.options = self.options.clone().with_exact_ends(true);
    }

    /// Why a record has no fit, in the terms of a job.
    pub(crate) fn explain(&self, record: &Record, error: FitError) -> Message {
        let stays_polyline = self.options.simplify()
            && record
                .written()
                .entity
                .is_some_and(|entity| !entity.takes_curves);
        let cause = match error {
            FitError::TooManyConditions { .. } if stays_polyline => {
                "lines keep no tangents; ask for c0, or write a new file".into()
            }
            FitError::NotFlat => Message::new(NOT_FLAT),
            FitError::NotPlanar { depth, .. } => message!(
                "arcs lie in a plane, and this curve leaves its own by {depth:.1e}";
                "; give [project] xy, xz or yz, or [form=lines]"
            ),
            FitError::Moved => message!(
                "the output needs it moved into a plane or closed, which may turn its tangents";
                "; give [project] xy, xz or yz, write jsonl, or drop [max_angle]"
            ),
            FitError::MovedTooFar => message!(
                "joining and rounding move it by up to {:.2e}, which leaves none of the tolerance",
                self.placement(record, ArcLimits::NONE, 0).shift * record.scale();
                "; raise that, or lower [join]"
            ),
            _ => error.to_string().into(),
        };
        cause.after(if stays_polyline {
            "it can only stay a polyline here, and "
        } else {
            ""
        })
    }

    /// Whether a file that holds `source` must be edited to hold `fit`.
    pub(crate) fn changes(&self, record: &Record, source: &Curve, fit: &Fit) -> bool {
        let marked_rational = matches!(source, Curve::Nurbs(spline) if spline.weights().is_some());
        let reformats = self.options.exact_degree() || self.options.decimals().is_some();
        !fit.is_passed_through()
            || marked_rational
            || record.written().is_above(self.options.degree())
            || reformats && source.to_path().as_ref() != Ok(fit.path())
    }
}
