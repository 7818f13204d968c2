//! The commands and their options. The doc comments are the text of `--help`. `-h` has only the common
//! options, so that it fits on a screen.

use std::path::PathBuf;

use bezier_fit::{Continuity, Method, TangentScale};
use bezier_job::{Colour, Format, Plane};
use clap::{Args, Parser, Subcommand, ValueEnum};

/// The examples come before the options.
const TEMPLATE: &str = "{about}\n\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";

const FINE: &str = "Fine control of the fit";

const JOBS: &str = "\
Examples:
  cubics for a browser    bezred reduce part.dxf --tolerance 0.01 -o part.svg
  a DXF with only cubics  bezred reduce part.dxf --tolerance 0.01 -o cubic.dxf
  contours for a laser    bezred reduce part.dxf --as arcs --tolerance 0.02 --join 0.01 -o cut.dxf
  G-code                  bezred reduce part.dxf --tolerance 0.02 --join 0.01 -o part.gcode
  C2 cubics for CAD       bezred reduce blade.step --as spline --tolerance 0.001 -o smooth.step
  a smaller drawing       bezred reduce trace.svg --simplify --tolerance 0.5 -o small.svg";

const EXIT_STATUS: &str = "\
Exit status: 0 all done; 1 some curves failed and the rest were written;
2 bad usage or an unreadable file, with an existing output file untouched.";

const CONVERT_EXAMPLES: &str = "\
Examples:
  bezred convert part.dxf                  JSON Lines on standard output
  bezred convert blade.step -o blade.dxf
  bezred convert bracket.step --edges --unit mm -o wireframe.dxf";

const DISTANCE_EXAMPLES: &str = "\
Examples:
  bezred distance before.jsonl after.jsonl
  bezred reduce part.dxf --tolerance 0.01 | bezred distance part.dxf -";

/// Reduces Bézier and NURBS curves to any degree, in few segments, with a proven error bound.
#[derive(Parser)]
#[command(name = "bezred", version, help_template = TEMPLATE, before_help = JOBS, after_help = EXIT_STATUS, max_term_width = 100)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// How many threads to use; results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Running")]
    pub(crate) threads: Option<u16>,
    /// No summary and no progress bar; failures are still named
    #[arg(short, long, global = true, help_heading = "Running")]
    pub(crate) quiet: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Approximate curves by Béziers of a chosen degree, lines, arcs or one spline
    #[command(help_template = TEMPLATE, before_help = JOBS, after_long_help = EXIT_STATUS, allow_negative_numbers = true)]
    Reduce(Box<Reduce>),
    /// Write curves as they are read, with no approximation
    #[command(help_template = TEMPLATE, before_help = CONVERT_EXAMPLES, after_long_help = EXIT_STATUS)]
    Convert(Files),
    /// Measure the distances between the curves of two files, pair by pair
    #[command(help_template = TEMPLATE, before_help = DISTANCE_EXAMPLES)]
    Distance(Pair),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(bezred completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct Reduce {
    #[command(flatten)]
    pub(crate) fitting: Fitting,
    #[command(flatten)]
    pub(crate) files: Files,
    /// Write a page with pictures and errors
    #[arg(long, value_name = "FILE.html", help_heading = "Files")]
    pub(crate) report: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Files")]
pub(crate) struct Files {
    /// JSON, JSON Lines, DXF, SVG, STEP or IGES files; - is standard input
    #[arg(required = true, value_name = "INPUT", help_heading = None::<&str>)]
    pub(crate) inputs: Vec<PathBuf>,
    /// The file to write [default: JSON Lines on standard output]
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// Overrule the inputs' extensions: json, jsonl, dxf, svg, step or iges
    #[arg(long, value_name = "FORMAT", hide_short_help = true)]
    pub(crate) from: Option<Format>,
    /// Overrule the output's extension: one of those, or gcode
    #[arg(long, value_name = "FORMAT", value_parser = plain_format, hide_short_help = true)]
    pub(crate) to: Option<Format>,
    /// First project the curves onto a plane: xy, xz or yz
    #[arg(long, value_name = "PLANE", hide_short_help = true)]
    pub(crate) project: Option<Plane>,
    /// First scale the curves to mm, cm, m or in; a tolerance is then in it
    #[arg(long, ignore_case = true, hide_possible_values = true)]
    pub(crate) unit: Option<Unit>,
    /// The input's unit, if it is missing or wrong: mm, cm, m, in, pt or px
    #[arg(
        long,
        value_name = "UNIT",
        ignore_case = true,
        hide_possible_values = true
    )]
    pub(crate) assume_unit: Option<AssumedUnit>,
    /// Read the boundaries of DXF hatches too
    #[arg(long, hide_short_help = true)]
    pub(crate) hatches: bool,
    /// Read a STEP model's edges, trimmed and placed, not its bare splines
    #[arg(long)]
    pub(crate) edges: bool,
    /// Write counts and times as JSON
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    pub(crate) stats: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) cutting: Cutting,
}

#[derive(Args)]
#[command(next_help_heading = "Cutting")]
pub(crate) struct Cutting {
    /// Take only this layer; may be repeated
    #[arg(long, value_name = "NAME")]
    pub(crate) layer: Vec<String>,
    /// Leave out this layer; may be repeated
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    pub(crate) skip_layer: Vec<String>,
    /// Take only this colour: red, '#ff8000' or a DXF index; may be repeated
    #[arg(long, alias = "color", hide_short_help = true)]
    pub(crate) colour: Vec<Colour>,
    /// Leave out this colour; may be repeated
    #[arg(
        long,
        alias = "skip-color",
        value_name = "COLOUR",
        hide_short_help = true
    )]
    pub(crate) skip_colour: Vec<Colour>,
    /// Chain curves with ends within GAP into contours, and drop duplicates
    #[arg(long, value_name = "GAP", allow_negative_numbers = true)]
    pub(crate) join: Option<f64>,
    /// Write a new DXF: r2000, or r12, which needs lines or arcs
    #[arg(
        long,
        value_name = "VERSION",
        ignore_case = true,
        hide_possible_values = true,
        hide_short_help = true
    )]
    pub(crate) dxf_version: Option<Version>,
    /// G-code's feed, in its unit a minute [default: 600 mm or 24 inches]
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    pub(crate) feed: Option<f64>,
    /// The G-code that starts cutting, such as 'M3 S800' [default: M3]
    #[arg(long, value_name = "TEXT")]
    pub(crate) tool_on: Option<String>,
    /// The G-code that stops it [default: M5]
    #[arg(long, value_name = "TEXT", hide_short_help = true)]
    pub(crate) tool_off: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Version {
    R12,
    R2000,
}

/// Only an output's extension asks for compression.
fn plain_format(name: &str) -> Result<Format, String> {
    let format: Format = name.parse().map_err(|error| format!("{error}"))?;
    if format.is_compressed_by(name) {
        return Err(format!("give the output the extension .{name} instead"));
    }
    Ok(format)
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Unit {
    Mm,
    Cm,
    M,
    In,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum AssumedUnit {
    Mm,
    Cm,
    M,
    In,
    Pt,
    Px,
}

impl Unit {
    pub(crate) fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::In => 25.4,
        }
    }
}

impl AssumedUnit {
    pub(crate) fn millimetres(self) -> f64 {
        match self {
            Self::Mm => Unit::Mm.millimetres(),
            Self::Cm => Unit::Cm.millimetres(),
            Self::M => Unit::M.millimetres(),
            Self::In => Unit::In.millimetres(),
            Self::Pt => Unit::In.millimetres() / 72.0,
            Self::Px => Unit::In.millimetres() / 96.0,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Fitting")]
pub(crate) struct Fitting {
    /// beziers (default), lines, arcs (default for G-code) or spline; all but beziers need a tolerance
    #[arg(
        long = "as",
        value_name = "FORM",
        ignore_case = true,
        hide_possible_values = true
    )]
    pub(crate) form: Option<Form>,
    /// The largest error, in the file's units [default: one segment a span]
    #[arg(long, value_name = "T")]
    pub(crate) tolerance: Option<f64>,
    /// The largest error, as a share of the diagonal of each curve's box
    #[arg(
        long,
        value_name = "R",
        conflicts_with = "tolerance",
        hide_short_help = true
    )]
    pub(crate) relative_tolerance: Option<f64>,
    /// The highest degree in the result [default: 3]
    #[arg(long, value_name = "M")]
    pub(crate) degree: Option<usize>,
    /// What to keep at ends and joints: none, c0, g1, c1, c2, … [default: g1, or the strongest
    /// that degree and dimension allow]
    #[arg(long, value_name = "KIND")]
    pub(crate) continuity: Option<Continuity>,
    /// geometric compares shapes, and parametric points of equal parameter [default: geometric
    /// for c0 and g1 in two or more dimensions]
    #[arg(
        long,
        value_name = "KIND",
        ignore_case = true,
        hide_possible_values = true,
        hide_short_help = true
    )]
    pub(crate) error: Option<Distance>,
    /// Merge segments, also in curves that are within the degree
    #[arg(long)]
    pub(crate) simplify: bool,
    /// Round coordinates to N decimals, within the tolerance
    #[arg(long, value_name = "N")]
    pub(crate) precision: Option<usize>,
    /// Elevate every segment to --degree
    #[arg(long, help_heading = FINE, hide_short_help = true)]
    pub(crate) exact_degree: bool,
    /// The continuity of the start alone
    #[arg(long, value_name = "KIND", help_heading = FINE, hide_short_help = true)]
    pub(crate) start: Option<Continuity>,
    /// The continuity of the end alone
    #[arg(long, value_name = "KIND", help_heading = FINE, hide_short_help = true)]
    pub(crate) end: Option<Continuity>,
    /// Without a tolerance: minimise the l2 or control distance
    #[arg(long, default_value = "l2", ignore_case = true, hide_possible_values = true, help_heading = FINE, hide_short_help = true)]
    pub(crate) norm: Objective,
    /// How far a g1 end may scale the derivative [default: 1e-4]
    #[arg(long, value_name = "LO[:HI]", help_heading = FINE, hide_short_help = true)]
    pub(crate) tangent_scale: Option<TangentScale>,
    /// Bound that scale so that the result's speed is nearly even
    #[arg(long, conflicts_with = "tangent_scale", help_heading = FINE, hide_short_help = true)]
    pub(crate) even_speed: bool,
    /// Without a tolerance: projection (default), elevation:R or product:N
    #[arg(long, value_name = "METHOD", default_value = "projection", hide_default_value = true, help_heading = FINE, hide_short_help = true)]
    pub(crate) rational: Method,
    /// A sharper turn at a knot stays a corner [default: 1; with --simplify, a turn that shows at the tolerance's scale]
    #[arg(long, value_name = "DEGREES", help_heading = FINE, hide_short_help = true)]
    pub(crate) corner_angle: Option<f64>,
    /// A curve that needs more fails [default: 100,000 plus 32 a span]
    #[arg(long, value_name = "N", help_heading = FINE, hide_short_help = true)]
    pub(crate) max_segments: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Form {
    Beziers,
    Lines,
    Arcs,
    Spline,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Distance {
    Geometric,
    Parametric,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Objective {
    L2,
    Control,
}

#[derive(Args)]
pub(crate) struct Pair {
    /// A file of curves; - is standard input
    pub(crate) a: PathBuf,
    /// A file with as many curves, in the same order
    pub(crate) b: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// The format of both, where extensions do not tell: json, jsonl, dxf, svg, step or iges
    #[arg(long, value_name = "FORMAT")]
    pub(crate) from: Option<Format>,
}
