//! What the writers of STEP and IGES share.

use bernstein_core::internal::{Spans, in_space};
use bernstein_core::{Nurbs, Parametric};

use crate::codec::{Fragment, Settings};
use crate::geometry::{Bounds, check_for_cad};
use crate::text::push_number;
use crate::{Entry, Format, IoError};

/// Open CASCADE's reader of IGES takes knots about this close for one.
const CLOSEST_KNOTS: f64 = 2e-9;

/// A unit that both formats can state, and their readers know.
#[derive(Clone, Copy)]
pub(crate) enum Unit {
    Millimetre,
    Centimetre,
    Metre,
    Inch,
}

impl Unit {
    pub(crate) fn of_length(millimetres: f64) -> Option<Self> {
        let known = [
            (Self::Millimetre, 1.0),
            (Self::Centimetre, 10.0),
            (Self::Metre, 1e3),
            (Self::Inch, 25.4),
        ];
        let is_it = |(_, length): &(Self, f64)| (millimetres / length - 1.0).abs() < 1e-14;
        known.into_iter().find(is_it).map(|(unit, _)| unit)
    }

    /// Both formats must state one.
    pub(crate) fn of(settings: &Settings) -> Self {
        Self::stated(settings).unwrap_or(Self::Millimetre)
    }

    fn stated(settings: &Settings) -> Option<Self> {
        settings.frame.unit().and_then(Self::of_length)
    }
}

/// An entry as clamped splines without gaps, upright and in the file's unit.
pub(crate) fn splines(
    entry: &Entry<'_>,
    format: Format,
    settings: &Settings,
    fragment: &mut Fragment,
) -> Result<Vec<Nurbs>, IoError> {
    let Some(whole) = entry.spline(settings.upright_factors(), 1)? else {
        return Ok(Vec::new());
    };
    check_for_cad(&whole, format)?;
    let domain = whole.domain();
    let starts = whole
        .raw_spans()
        .filter(|span| !span.joined)
        .map(|span| span.start);
    let cuts: Vec<f64> = starts.chain([domain.end]).collect();
    let parts = cuts
        .windows(2)
        .map(|ends| whole.trim(ends[0]..ends[1]))
        .collect::<Result<Vec<_>, _>>()?;
    if parts.len() > 1 {
        fragment.notes.add(
            "curve",
            "split where a knot repeats more often than the degree, as at a gap",
        );
    }
    let is_crowded = |part: &Nurbs| {
        part.knots()
            .array_windows()
            .any(|[a, b]| a < b && b - a <= CLOSEST_KNOTS)
    };
    if parts.iter().any(is_crowded) {
        fragment.notes.add(
            "curve",
            "with knots under 2e-9 apart, which a CAD system may merge",
        );
    }
    if Unit::stated(settings).is_none() {
        fragment.notes.say(&format!(
            "{format} must state a unit, and says millimetres; --assume-unit gives the true one"
        ));
    }
    if !entry.record.colour().is_black() || entry.record.layer().is_some_and(|layer| layer != "0") {
        fragment
            .notes
            .say(&format!("layers and colours are not written to {format}"));
    }
    fragment
        .bounds
        .merge(&whole.points().map(in_space).collect::<Bounds>());
    Ok(parts)
}

/// The shortest text that reads back as `value`, with the point that both formats demand of a real.
pub(crate) fn real(value: f64) -> String {
    let mut text = Vec::new();
    push_number(&mut text, value);
    let text = String::from_utf8_lossy(&text);
    let (digits, exponent) = text
        .split_once('e')
        .map_or((&*text, None), |(digits, exponent)| {
            (digits, Some(exponent))
        });
    let point = if digits.contains('.') { "" } else { "." };
    [
        digits,
        point,
        exponent.map_or("", |_| "E"),
        exponent.unwrap_or_default(),
    ]
    .concat()
}

/// What a receiver may take for one point: a ten-millionth of a unit, or less in a small model.
pub(crate) fn resolution(bounds: Bounds) -> f64 {
    let size = bounds.or_origin().diagonal();
    if size > 0.0 {
        (1e-7 * size).clamp(f64::MIN_POSITIVE, 1e-7)
    } else {
        1e-7
    }
}
