//! G-code for flat cutting and plotting, as GRBL and LinuxCNC take it.

mod moves;

use std::io::{self, Write};

use bernstein_core::internal::UP;

use self::moves::{Grid, Moves};
use crate::codec::{Body, Encoder, Fragment, Settings};
use crate::geometry::{Bounds, Piece, needs_flattening};
use crate::{Entry, IoError, Record};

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
            .find(|unit| (millimetres / unit.millimetres - 1.0).abs() < 1e-14)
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
        if path.dimension() < 2 {
            return Err(IoError::Unsupported(
                "G-code holds curves in 2 dimensions, not 1; write JSON instead".into(),
            ));
        }
        needs_flattening(&*path)?;
        let mut moves = Moves::new(Unit::of(settings)?, &settings.options);
        for segment in path.segments() {
            let is_polynomial = segment
                .weights()
                .is_none_or(|weights| weights.iter().all(|&w| w == weights[0]));
            moves.go_to(segment.ends()[0])?;
            match Piece::of(&segment) {
                Some(piece) => moves.piece(piece.ends, piece.bulge_about(UP))?,
                None if is_polynomial && segment.degree() <= 3 => moves.bezier(segment.points())?,
                None => return Err(IoError::Unsupported(
                    "G-code holds only lines, circular arcs and polynomials up to degree 3; reduce the curve instead of converting it".into(),
                )),
            }
        }
        let notes = &mut fragment.notes;
        notes.add_many(
            "arc",
            "written as lines, being too small or too flat for a controller",
            moves.straightened,
        );
        if moves.has_splines {
            notes.say("G5 and G5.1 are for LinuxCNC, and GRBL stops at them; reduce with --as arcs for that");
        }
        if settings.options.feed.is_none() {
            notes.say(&format!(
                "the feed is F{}; --feed sets another",
                moves.feed()
            ));
        }
        if settings.options.tool_on.is_none() {
            notes.say("M3 starts the tool, and sets no power or speed; --tool-on 'M3 S800' would");
        }
        fragment.bounds.merge(&Bounds::of(&path));
        writeln!(fragment.bytes, "{}", comment(entry.record))?;
        fragment.bytes.extend(moves.finish());
        Ok(())
    }

    fn finish(
        &self,
        body: &mut Body,
        settings: &Settings,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let unit = Unit::of(settings).map_err(io::Error::other)?;
        let Bounds { low, high } = body.bounds.or_origin();
        let [left, bottom, right, top] = [low[0], low[1], high[0], high[1]].map(|x| x + 0.0);
        writeln!(
            output,
            "(bezred: X {left:.3} to {right:.3}, Y {bottom:.3} to {top:.3})"
        )?;
        writeln!(
            output,
            "{}\nG90\nG17\nG94\n{}",
            unit.word,
            moves::tool_off(&settings.options)
        )?;
        io::copy(&mut body.text()?, output)?;
        output.write_all(b"M2\n")
    }

    fn rounding(&self, settings: &Settings) -> f64 {
        let unit = Unit::of(settings).unwrap_or(&UNITS[0]);
        Grid::new(unit, &settings.options).rounding()
    }

    fn states_unit(&self, millimetres: f64) -> bool {
        Unit::of_length(millimetres).is_some()
    }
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
