//! The commands, and their options that name files.

use std::path::PathBuf;

use bezier_job::Format;
use clap::{Arg, Command, arg, value_parser};

use crate::flags::{CUTTING, FILES, FINE, FITTING, args};

/// The examples come before the options.
const TEMPLATE: &str = "{about}\n\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";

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

pub(crate) fn command() -> Command {
    let with_examples = |name, about, examples| {
        Command::new(name)
            .about(about)
            .help_template(TEMPLATE)
            .before_help(examples)
    };
    let path = |arg: Arg| arg.value_parser(value_parser!(PathBuf));
    let file = |arg: Arg| path(arg).help_heading(FILES.0);
    let with_files = |command: Command| {
        command
            .arg(path(arg!(inputs: <INPUT>... "JSON, JSON Lines, DXF, SVG, STEP or IGES files; - is standard input")))
            .arg(file(arg!(-o --output <FILE> "The file to write [default: JSON Lines on standard output]")))
            .args(args(FILES))
            .arg(file(arg!(--stats <FILE> "Write counts and times as JSON")).hide_short_help(true))
            .args(args(CUTTING))
            .allow_negative_numbers(true)
            .after_long_help(EXIT_STATUS)
    };
    let about = "Approximate curves by Béziers of a chosen degree, lines, arcs or one spline";
    let reduce =
        with_files(with_examples("reduce", about, JOBS).args(args(FITTING).chain(args(FINE)))).arg(
            file(arg!(--report <"FILE.html"> "Write a page with pictures and errors")),
        );
    let about = "Write curves as they are read, with no approximation";
    let convert = with_files(with_examples("convert", about, CONVERT_EXAMPLES));
    let about = "Measure the distances between the curves of two files, pair by pair";
    let distance = with_examples("distance", about, DISTANCE_EXAMPLES).args([
        path(arg!(<A> "A file of curves; - is standard input")),
        path(arg!(<B> "A file with as many curves, in the same order")),
        path(arg!(-o --output <FILE> "The file to write [default: standard output]")),
        arg!(--from <FORMAT> "The format of both, where extensions do not tell: json, jsonl, dxf, svg, step or iges")
            .value_parser(value_parser!(Format)),
    ]);
    let completions = Command::new("completions")
        .about("Print a completion script for a shell")
        .arg(arg!(<SHELL> "The shell").value_parser(value_parser!(clap_complete::Shell)))
        .after_help("Example:\n  source <(bezred completions bash)");
    let running = [
        arg!(--threads <N> "How many threads to use; results do not depend on it [default: one per core]")
            .value_parser(value_parser!(u16).range(1..=1024)),
        arg!(-q --quiet "No summary and no progress bar; failures are still named"),
    ];
    let about =
        "Reduces Bézier and NURBS curves to any degree, in few segments, with a proven error bound";
    with_examples("bezred", about, JOBS)
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXIT_STATUS)
        .max_term_width(100)
        .args(running.map(|arg| arg.global(true).help_heading("Running")))
        .subcommands([reduce, convert, distance, completions])
        .subcommand_required(true)
        .arg_required_else_help(true)
}
