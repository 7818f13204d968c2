//! A request's settings by name, for front ends whose users write words.

use std::fmt::Display;
use std::mem::take;
use std::str::FromStr;

use bezier_fit::{Metric, Norm, Options, TangentScale};
use bezier_io::{DxfVersion, Form, Format, Message, ReadOptions, WriteOptions};

use super::Request;
use crate::Selection;
use crate::error::{Result, refuse};

type Choices<T> = &'static [(&'static str, T)];

const FORMS: Choices<Form> = &[
    ("beziers", Form::Beziers),
    ("lines", Form::Lines),
    ("arcs", Form::Arcs),
    ("spline", Form::Spline),
];
const METRICS: Choices<Metric> = &[
    ("geometric", Metric::Geometric),
    ("parametric", Metric::Parametric),
];
const NORMS: Choices<Norm> = &[("l2", Norm::L2), ("control", Norm::Control)];
const VERSIONS: Choices<DxfVersion> = &[("r12", DxfVersion::R12), ("r2000", DxfVersion::R2000)];
const SWITCH: Choices<bool> = &[("true", true), ("false", false)];
/// In millimetres.
const ASSUMED_UNITS: Choices<f64> = &[
    ("mm", 1.0),
    ("cm", 10.0),
    ("m", 1000.0),
    ("in", 25.4),
    ("pt", 25.4 / 72.0),
    ("px", 25.4 / 96.0),
];
/// Those that drawings can state.
const UNITS: Choices<f64> = ASSUMED_UNITS.split_at(4).0;

impl Request {
    /// Sets an option from text. The names are those of the command line's options, with `_` for `-` and
    /// `form` for `as`. A switch is `true` or `false`, and layers and colours add up.
    ///
    /// # Errors
    ///
    /// When the name is unknown, the text is no value of its type, or another option excludes it. The
    /// values themselves are checked when the request is run.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let switch = || choose(text, SWITCH);
        match name {
            "from" => self.from = Some(parse(text)?),
            "to" => self.to = Some(plain_format(text)?),
            "project" => self.project = Some(parse(text)?),
            "unit" => self.unit = Some(choose(text, UNITS)?),
            "assume_unit" => self.assume_unit = Some(choose(text, ASSUMED_UNITS)?),
            "join" => self.join = Some(parse(text)?),
            "hatches" => apply(&mut self.read_options, ReadOptions::with_hatches, switch()?),
            "edges" => apply(&mut self.read_options, ReadOptions::with_edges, switch()?),
            "layer" => apply(&mut self.selection, Selection::with_layer, text),
            "skip_layer" => apply(&mut self.selection, Selection::without_layer, text),
            "colour" => apply(&mut self.selection, Selection::with_colour, parse(text)?),
            "skip_colour" => apply(&mut self.selection, Selection::without_colour, parse(text)?),
            "dxf_version" => apply(
                &mut self.write_options,
                WriteOptions::with_dxf_version,
                choose(text, VERSIONS)?,
            ),
            "feed" => apply(
                &mut self.write_options,
                WriteOptions::with_feed,
                parse(text)?,
            ),
            "tool_on" => apply(&mut self.write_options, WriteOptions::with_tool_on, text),
            "tool_off" => apply(&mut self.write_options, WriteOptions::with_tool_off, text),
            _ => return self.set_of_fit(name, text),
        }
        Ok(())
    }

    fn set_of_fit(&mut self, name: &str, text: &str) -> Result<()> {
        const TOLERANCES: &str = "[tolerance] cannot be used with [relative_tolerance]; give one";
        const SCALES: &str = "[tangent_scale] cannot be used with [even_speed]; give one";
        let Some(fit) = &mut self.fit else {
            refuse!("`{name}` is no option of a conversion; leave it out");
        };
        let switch = || choose(text, SWITCH);
        let has_even_speed = fit
            .tangent_scale()
            .map(|scale| scale == TangentScale::even_speed());
        match name {
            "tolerance" if fit.relative_tolerance().is_some() => {
                return Err(Message::new(TOLERANCES).into());
            }
            "relative_tolerance" if fit.tolerance().is_some() => {
                return Err(Message::new(TOLERANCES).into());
            }
            "tangent_scale" if has_even_speed == Some(true) => {
                return Err(Message::new(SCALES).into());
            }
            "even_speed" if !switch()? => {}
            "even_speed" if has_even_speed == Some(false) => {
                return Err(Message::new(SCALES).into());
            }
            "even_speed" => apply(fit, Options::with_tangent_scale, TangentScale::even_speed()),
            "form" => self.form = Some(choose(text, FORMS)?),
            "degree" => self.degree = Some(parse(text)?),
            "tolerance" => apply(fit, Options::with_tolerance, parse(text)?),
            "relative_tolerance" => apply(fit, Options::with_relative_tolerance, parse(text)?),
            "max_angle" => apply(fit, Options::with_max_angle, parse(text)?),
            "derivative_tolerance" => {
                // Python joins the items of a pair with a colon.
                let (velocity, acceleration) = match text.split_once([',', ':']) {
                    Some((first, second)) => (parse(first.trim())?, Some(parse(second.trim())?)),
                    None => (parse(text)?, None),
                };
                *fit = take(fit).with_derivative_tolerance(velocity, acceleration);
            }
            "continuity" => apply(fit, Options::with_continuity, parse(text)?),
            "start" => apply(fit, Options::with_start, parse(text)?),
            "end" => apply(fit, Options::with_end, parse(text)?),
            "error" => apply(fit, Options::with_metric, choose(text, METRICS)?),
            "simplify" => apply(fit, Options::with_simplify, switch()?),
            "precision" => apply(fit, Options::with_decimals, parse(text)?),
            "exact_degree" => apply(fit, Options::with_exact_degree, switch()?),
            "norm" => apply(fit, Options::with_norm, choose(text, NORMS)?),
            "tangent_scale" => apply(fit, Options::with_tangent_scale, parse(text)?),
            "rational" => apply(fit, Options::with_rational, parse(text)?),
            "corner_angle" => apply(fit, Options::with_corner_angle, parse(text)?),
            "max_segments" => apply(fit, Options::with_max_segments, parse(text)?),
            _ => refuse!("there is no option `{name}`; leave it out"),
        }
        Ok(())
    }

    /// The words that an option takes, in any case, if it takes only a few.
    pub fn choices(name: &str) -> Option<Vec<&'static str>> {
        Some(match name {
            "unit" => words(UNITS),
            "assume_unit" => words(ASSUMED_UNITS),
            "dxf_version" => words(VERSIONS),
            "form" => words(FORMS),
            "error" => words(METRICS),
            "norm" => words(NORMS),
            _ => return None,
        })
    }
}

fn apply<O: Default, T>(options: &mut O, with: fn(O, T) -> O, value: T) {
    *options = with(take(options), value);
}

fn parse<T: FromStr<Err: Display>>(text: &str) -> Result<T> {
    text.parse().or_else(|cause| refuse!("{cause}"))
}

fn words<T>(choices: Choices<T>) -> Vec<&'static str> {
    choices.iter().map(|(word, _)| *word).collect()
}

fn choose<T: Copy>(text: &str, choices: Choices<T>) -> Result<T> {
    match choices
        .iter()
        .find(|(word, _)| word.eq_ignore_ascii_case(text))
    {
        Some(&(_, value)) => Ok(value),
        None => refuse!("choose from {}", words(choices).join(", ")),
    }
}

/// Only an output's extension asks for compression.
fn plain_format(name: &str) -> Result<Format> {
    match parse::<Format>(name)? {
        format if format.is_compressed_by(name) => {
            refuse!("give the output the extension .{name} instead")
        }
        format => Ok(format),
    }
}
