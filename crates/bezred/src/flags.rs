//! The flags that are a request's settings, with their help. `-h` has only the common ones, so that it
//! fits on a screen.

use bezier_job::{JobError, Request, Setting};
use clap::{Arg, ArgAction, ArgMatches};

/// The setting's name, its value's name, whether `-h` shows it, and its help. A switch has no value.
type Flag = (&'static str, &'static str, bool, &'static str);
pub(crate) type Group = (&'static str, &'static [Flag]);

const COMMON: bool = true;
const RARE: bool = false;

#[rustfmt::skip]
pub(crate) const FITTING: Group = ("Fitting", &[
    ("form", "FORM", COMMON, "beziers (default), lines, arcs (default for G-code) or spline; all but beziers need a tolerance"),
    ("tolerance", "T", COMMON, "The largest error, in the file's units [default: one segment a span]"),
    ("relative_tolerance", "R", RARE, "The largest error, as a share of the diagonal of each curve's box"),
    ("degree", "M", COMMON, "The highest degree in the result [default: 3]"),
    ("continuity", "KIND", COMMON, "What to keep at ends and joints: none, c0, g1, c1, g2, c2, … [default: g1, or the strongest that degree and dimension allow]"),
    ("error", "KIND", RARE, "geometric compares shapes, and parametric points of equal parameter [default: geometric for c0, g1 and g2 in two or more dimensions]"),
    ("simplify", "", COMMON, "Merge segments, also in curves that are within the degree"),
    ("precision", "N", COMMON, "Round coordinates to N decimals, within the tolerance"),
]);

#[rustfmt::skip]
pub(crate) const FINE: Group = ("Fine control of the fit", &[
    ("max_angle", "DEGREES", RARE, "The largest angle between the tangents of result and source; needs a tolerance"),
    ("derivative_tolerance", "V[,A]", RARE, "The largest errors of velocity and acceleration; needs a tolerance, and implies --error parametric"),
    ("exact_degree", "", RARE, "Elevate every segment to --degree"),
    ("start", "KIND", RARE, "The continuity of the start alone"),
    ("end", "KIND", RARE, "The continuity of the end alone"),
    ("norm", "NORM", RARE, "Without a tolerance: minimise the l2 or control distance [default: l2]"),
    ("tangent_scale", "LO[:HI]", RARE, "How far a g1 end may scale the derivative [default: 1e-4]"),
    ("even_speed", "", RARE, "Bound that scale so that the result's speed is nearly even"),
    ("rational", "METHOD", RARE, "Without a tolerance: projection (default), elevation:R or product:N"),
    ("corner_angle", "DEGREES", RARE, "A sharper turn at a knot stays a corner [default: 1; with --simplify, a turn that shows at the tolerance's scale]"),
    ("max_segments", "N", RARE, "A curve that needs more fails [default: 100,000 plus 32 a span]"),
]);

#[rustfmt::skip]
pub(crate) const FILES: Group = ("Files", &[
    ("from", "FORMAT", RARE, "Overrule the inputs' extensions: json, jsonl, dxf, svg, step or iges"),
    ("to", "FORMAT", RARE, "Overrule the output's extension: one of those, or gcode"),
    ("project", "PLANE", RARE, "First project the curves onto a plane: xy, xz or yz"),
    ("unit", "UNIT", COMMON, "First scale the curves to mm, cm, m or in; a tolerance is then in it"),
    ("assume_unit", "UNIT", COMMON, "The input's unit, if it is missing or wrong: mm, cm, m, in, pt or px"),
    ("hatches", "", RARE, "Read the boundaries of DXF hatches too"),
    ("edges", "", COMMON, "Read a STEP model's edges, trimmed and placed, not its bare splines"),
]);

#[rustfmt::skip]
pub(crate) const CUTTING: Group = ("Cutting", &[
    ("layer", "NAME", COMMON, "Take only this layer; may be repeated"),
    ("skip_layer", "NAME", RARE, "Leave out this layer; may be repeated"),
    ("colour", "COLOUR", RARE, "Take only this colour: red, '#ff8000' or a DXF index; may be repeated"),
    ("skip_colour", "COLOUR", RARE, "Leave out this colour; may be repeated"),
    ("join", "GAP", COMMON, "Chain curves with ends within GAP into contours, and drop duplicates"),
    ("dxf_version", "VERSION", RARE, "Write a new DXF: r2000, or r12, which needs lines or arcs"),
    ("feed", "F", COMMON, "G-code's feed, in its unit a minute [default: 600 mm or 24 inches]"),
    ("tool_on", "TEXT", COMMON, "The G-code that starts cutting, such as 'M3 S800' [default: M3]"),
    ("tool_off", "TEXT", RARE, "The G-code that stops it [default: M5]"),
]);

fn long_name(setting: &str) -> String {
    match setting {
        "form" => "as".to_owned(),
        _ => setting.replace('_', "-"),
    }
}

/// How messages name a setting.
pub(crate) fn spell(Setting { name, value, .. }: Setting) -> String {
    let flag = long_name(name);
    match value {
        None => format!("--{flag}"),
        Some(value) if value.contains(' ') => format!("--{flag} '{value}'"),
        Some(value) => format!("--{flag} {value}"),
    }
}

pub(crate) fn args((heading, flags): Group) -> impl Iterator<Item = Arg> {
    flags.iter().map(move |&(name, value, is_common, help)| {
        let long = long_name(name);
        let alias = long.contains("colour").then(|| long.replace("our", "or"));
        let arg = Arg::new(name)
            .aliases(alias)
            .long(long)
            .help(help)
            .help_heading(heading)
            .hide_short_help(!is_common);
        if value.is_empty() {
            return arg.action(ArgAction::SetTrue);
        }
        let is_list = name.ends_with("layer") || name.ends_with("colour");
        let action = is_list.then_some(ArgAction::Append);
        let arg = arg.value_name(value).action(action);
        match Request::choices(name) {
            Some(words) => arg
                .value_parser(words)
                .ignore_case(true)
                .hide_possible_values(true),
            // So that the error names the flag.
            None => arg.value_parser(move |text: &str| Request::reduce().set(name, text)),
        }
    })
}

/// Sets whatever the command was given.
pub(crate) fn fill(mut request: Request, matches: &ArgMatches) -> Result<Request, JobError> {
    request.spelling = Some(spell);
    let flags = [FITTING, FINE, FILES, CUTTING].map(|(_, flags)| flags);
    for (name, ..) in flags.concat() {
        // A conversion lacks the flags of the fit.
        let texts = matches.try_get_raw(name).unwrap_or_default();
        for text in texts.into_iter().flatten() {
            request.set(name, &text.to_string_lossy())?;
        }
    }
    Ok(request)
}
