//! What a job is asked for, and the one place where that is checked.

mod limits;
mod named;

use bezier_fit::Options;
use bezier_io::internal::UNITS;
use bezier_io::{Form, Format, Message, Plane, ReadOptions, Setting, WriteOptions};

use crate::Selection;
use crate::error::{Result, refuse};
use crate::fitter::Fitter;

/// What to make of some curves. A front end fills one, by its fields or [by name](Self::set), and
/// [runs](Self::run) it. The default writes the curves as JSON Lines, as they are read.
///
/// With one DXF or SVG input and an output of the same format, it edits in place: only the curves that
/// need it are replaced. Anything that changes which curves there are, or their unit, gives a new file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The inputs' format, whatever their names and first bytes say.
    pub from: Option<Format>,
    /// Whether to read hatches or edges. What an edit replaces follows from the fit.
    pub read_options: ReadOptions,
    /// Which layers and colours to take.
    pub selection: Selection,
    /// How many millimetres one unit of the inputs is, whatever they say.
    pub assume_unit: Option<f64>,
    /// Scales the curves to a unit of this many millimetres. The tolerance and the gap are then in it.
    pub unit: Option<f64>,
    /// Projects the curves onto a plane, in which errors are then measured.
    pub project: Option<Plane>,
    /// Chains the curves of each layer and colour whose ends are within this gap into contours, and
    /// drops duplicates. Both count in the error bound.
    pub join: Option<f64>,
    /// The output's format.
    pub to: Option<Format>,
    /// DXF's version, and G-code's feed and tool. The rest of them follows from the fit and the join.
    pub write_options: WriteOptions,
    /// How the output spells a setting, where it says why a curve has failed.
    pub spelling: Option<fn(Setting) -> String>,
    fit: Option<Options>,
    /// These two depend on each other and on the output, so they join the options last.
    form: Option<Form>,
    degree: Option<usize>,
}

/// A request that can be honoured, with all that follows from it.
pub(crate) struct Plan {
    pub(crate) format: Format,
    pub(crate) fitter: Option<Fitter>,
    pub(crate) read_options: ReadOptions,
    /// Those of a new file.
    pub(crate) write_options: WriteOptions,
}

/// The options that a fit to `form` starts from. Béziers and splines are cubic unless a degree is given.
///
/// # Errors
///
/// When the form cannot have this degree.
pub fn options_for(form: Form, degree: Option<usize>) -> Result<Options> {
    match (form, degree) {
        (Form::Lines, Some(0 | 2..)) => {
            refuse!("lines have degree 1"; "; drop [degree], or give [form=beziers]")
        }
        (Form::Arcs, Some(_)) => {
            refuse!("arcs have no degree"; "; drop [degree], or give [form=beziers]")
        }
        _ => Ok(Options::new(degree.unwrap_or(3)).with_form(form)),
    }
}

impl Request {
    /// A request to fit the curves: with arcs for G-code, and otherwise with one cubic for each span.
    pub fn reduce() -> Self {
        Self {
            fit: Some(Options::default()),
            ..Self::default()
        }
    }

    /// Fits the curves so. The options must be of this form, as those from [`options_for`] are.
    pub fn set_fit(&mut self, form: Form, options: Options) {
        self.form = Some(form);
        self.degree = (options.form() != Form::Arcs).then_some(options.degree());
        self.fit = Some(options);
    }

    /// The options of its fit, if it has one.
    ///
    /// # Errors
    ///
    /// When the request cannot be honoured, whatever the curves.
    pub fn fit_options(&self) -> Result<Option<Options>> {
        Ok(self.check()?.fitter.map(|fitter| fitter.options))
    }

    pub(crate) fn check(&self) -> Result<Plan> {
        let format = self.to.unwrap_or(Format::JsonLines);
        let check_fit = |options| self.check_fit(options, format);
        let fitter = self.fit.as_ref().map(check_fit).transpose()?;
        if self
            .join
            .is_some_and(|gap| !(gap >= 0.0 && gap.is_finite()))
        {
            refuse!("the gap is out of range"; "; give [join] a finite number from 0 up");
        }
        if self
            .unit
            .iter()
            .chain(&self.assume_unit)
            .any(|unit| !UNITS.contains(unit))
        {
            refuse!("a unit is out of range; give its length in millimetres");
        }
        let mut read_options = self.read_options;
        let mut write_options = self.write_options.clone().with_holes(self.join.is_some());
        if let Some(Fitter { form, options, .. }) = &fitter {
            read_options = read_options
                .with_form(*form)
                .with_polyline_edits(options.simplify());
            write_options = write_options.with_form(*form).with_degree(options.degree());
            if let Some(decimals) = options.decimals() {
                write_options = write_options.with_decimals(decimals);
            }
        }
        match write_options.objection(format) {
            Some(cause) => Err(cause.into()),
            None => Ok(Plan {
                format,
                fitter,
                read_options,
                write_options,
            }),
        }
    }

    fn check_fit(&self, options: &Options, format: Format) -> Result<Fitter> {
        let usual = if format.is_for_machines() {
            Form::Arcs
        } else {
            Form::Beziers
        };
        let form = self.form.unwrap_or(usual);
        let plain = options_for(form, self.degree)?;
        if ![Form::Beziers, plain.form()].contains(&options.form()) {
            refuse!("the options are for another form; start from `options_for`");
        }
        let options = options.clone().with_form(form).with_degree(plain.degree());
        options.validate()?;
        if form == Form::Lines && !options.has_tolerance() {
            refuse!("lines need a tolerance; give one");
        }
        if let Some(most) = format.max_degree().filter(|&most| options.degree() > most) {
            refuse!("{format} holds curves up to degree {most}"; "; lower [degree], or write dxf or jsonl");
        }
        self.check_limits(&options, format)?;
        Ok(Fitter::new(form, options, format))
    }

    /// Whether the curves, their unit and the kind of file stay the input's own.
    pub(crate) fn may_edit(&self) -> bool {
        self.project.is_none()
            && [self.unit, self.assume_unit, self.join] == [None; 3]
            && self.selection == Selection::new()
            && self.read_options == ReadOptions::new()
            && self.write_options == WriteOptions::new()
    }

    pub(crate) fn word(&self, message: &Message) -> String {
        self.spelling
            .map_or_else(|| message.to_string(), |spell| message.worded(spell))
    }
}
