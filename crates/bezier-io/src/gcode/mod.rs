//! G-code for flat cutting and plotting, as GRBL and LinuxCNC take it.

mod arcs;
mod grid;
mod moves;
mod splines;
mod tool;

use std::io::{self, Write};
use std::sync::atomic::Ordering;

use bernstein_core::internal::{ArcLimits, Spans, largest_magnitude};

use self::arcs::Arcs;
use self::grid::Grid;
use self::moves::Moves;
use self::tool::Tool;
use crate::codec::{Body, Encoder, Fragment, Settings};
use crate::frame::is_unit_of;
use crate::geometry::{Bounds, check_planar};
use crate::{Entry, Format, IoError, Message, Record};

/// The limit on the moves that a file gains where segments are cut up.
const MOST_ADDED: usize = 4_000_000;

pub(crate) struct Gcode;

/// A unit that G-code can state.
struct Unit {
    millimetres: f64,
    word: &'static str,
    default_feed: f64,
    /// With fewer in I and J, an arc's two radii could differ by the 0.005 mm at which GRBL stops.
    least_decimals: usize,
}

static UNITS: [Unit; 2] = [
    Unit {
        millimetres: 1.0,
        word: "G21",
        default_feed: 600.0,
        least_decimals: 3,
    },
    Unit {
        millimetres: 25.4,
        word: "G20",
        default_feed: 24.0,
        least_decimals: 4,
    },
];

impl Unit {
    fn of_length(millimetres: f64) -> Option<&'static Self> {
        UNITS
            .iter()
            .find(|unit| is_unit_of(millimetres, unit.millimetres))
    }

    fn of(settings: &Settings) -> Result<&'static Self, IoError> {
        let stated = settings
            .frame
            .unit()
            .filter(|_| !settings.frame.is_nominal());
        stated.and_then(Self::of_length).ok_or_else(|| {
            IoError::Unsupported(
                "G-code states its unit, and none is known; say what one unit is".into(),
            )
        })
    }
}

impl Encoder for Gcode {
    fn encode(
        &self,
        entry: &Entry<'_>,
        settings: &Settings,
        fragment: &mut Fragment,
    ) -> Result<(), IoError> {
        let Some(path) = entry.path(settings.upright_factors())? else {
            return Ok(());
        };
        check_planar(&path, Format::Gcode)?;
        self.check_whole(settings)?;
        let unit = Unit::of(settings)?;
        let tool = Tool::new(unit, &settings.options);
        let mut moves = Moves::new(grid(settings), arcs(entry.record, settings), &tool);
        let outcome = moves.follow(&path);
        let counts = moves.counts;
        // Those of a curve that fails count too, for their time.
        settings.added.fetch_add(counts.added, Ordering::Relaxed);
        outcome?;
        fragment.moves += counts.moves;
        let notes = &mut fragment.notes;
        notes.add_many(
            "arc",
            "written as lines, being too small or too flat for a controller",
            counts.straightened_arcs,
        );
        notes.add_many(
            "Bézier segment",
            "cut up, since LinuxCNC would not follow it whole",
            counts.split_beziers,
        );
        if counts.has_splines {
            notes.say(Message::new("G5 and G5.1 are for LinuxCNC, and GRBL stops at them; reduce with [form=arcs] for that"));
        }
        if settings.options.feed.is_none() {
            notes.say(
                Message::from(format!("the feed is F{}", tool.feed)).then("; [feed] sets another"),
            );
        }
        if settings.options.tool_on.is_none() {
            notes.say(Message::new(
                "M3 starts the tool, and sets no power or speed; [tool_on=M3 S800] would",
            ));
        }
        fragment.bounds.merge(&Bounds::of(&path));
        writeln!(fragment.bytes, "{}", comment(entry.record))?;
        fragment.bytes.extend(moves.text.into_bytes());
        Ok(())
    }

    fn check_whole(&self, settings: &Settings) -> Result<(), IoError> {
        if settings.added.load(Ordering::Relaxed) > MOST_ADDED {
            return Err(IoError::Limit(format!(
                "cutting up what a controller cannot take passes the limit of {MOST_ADDED} more moves for a file; check the unit, or reduce to arcs with a tolerance"
            )));
        }
        Ok(())
    }

    fn finish(&self, body: &mut Body, output: &mut dyn Write) -> io::Result<()> {
        let unit = Unit::of(&body.settings).map_err(io::Error::other)?;
        let Bounds { low, high } = body.bounds.or_origin();
        let [left, bottom, right, top] = [low[0], low[1], high[0], high[1]].map(|x| x + 0.0);
        writeln!(
            output,
            "(bezred: X {left:.3} to {right:.3}, Y {bottom:.3} to {top:.3})"
        )?;
        output.write_all(Tool::new(unit, &body.settings.options).preamble.as_bytes())?;
        io::copy(&mut body.text()?, output)?;
        output.write_all(b"M2\n")
    }

    fn rounding(&self, settings: &Settings) -> f64 {
        grid(settings).rounding()
    }

    fn arc_limits(&self, record: &Record, settings: &Settings) -> ArcLimits {
        arcs(record, settings).limits()
    }

    fn states_unit(&self, millimetres: f64) -> bool {
        Unit::of_length(millimetres).is_some()
    }
}

fn grid(settings: &Settings) -> Grid {
    Grid::new(Unit::of(settings).unwrap_or(&UNITS[0]), &settings.options)
}

fn arcs(record: &Record, settings: &Settings) -> Arcs {
    let of_curve = |curve: &crate::Curve| largest_magnitude(curve.control_coordinates());
    let farthest = record.curve().map_or(0.0, of_curve) * largest_magnitude(&settings.factors);
    Arcs::new(grid(settings), farthest)
}

/// GRBL obeys `!`, `?`, `~` and bytes above ASCII even in a comment, and LinuxCNC obeys one that starts
/// with a word such as `MSG`. Senders allow lines of 80 characters.
fn comment(record: &Record) -> String {
    let plain = |text: &str| -> String {
        let allowed = |c: char| {
            if c.is_ascii_alphanumeric() || " -./:#".contains(c) {
                c
            } else {
                '_'
            }
        };
        text.chars().map(allowed).take(22).collect()
    };
    let mut parts = vec![format!(
        "curve {}",
        plain(record.id().unwrap_or("without id"))
    )];
    parts.extend(
        record
            .layer()
            .map(|layer| format!("layer {}", plain(layer))),
    );
    parts.extend((!record.colour().is_black()).then(|| record.colour().to_string()));
    format!("({})", parts.join(", "))
}
