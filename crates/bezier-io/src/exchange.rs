//! What the writers of STEP and IGES share.

use bernstein_core::Nurbs;
use bernstein_core::internal::{in_space, largest_magnitude, normalizing_power};

use crate::codec::{Fragment, Settings};
use crate::frame::is_unit_of;
use crate::geometry::{Bounds, SPLIT_AT_GAPS, between_gaps, check_for_cad};
use crate::{Entry, Format, IoError, Message};

/// Open CASCADE's reader of IGES takes knots about this close for one.
const CLOSEST_KNOTS: f64 = 2e-9;
/// It drops a curve with a smaller weight, and in either format one of a higher degree.
const LEAST_WEIGHT: f64 = 1e-9;
const HIGHEST_DEGREE: usize = 25;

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
        let is_it = |(_, length): &(Self, f64)| is_unit_of(millimetres, *length);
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
    let parts = between_gaps(&whole)?
        .into_iter()
        .map(with_moderate_weights)
        .collect::<Result<Vec<_>, _>>()?;
    if parts.len() > 1 {
        fragment.notes.add("curve", SPLIT_AT_GAPS);
    }
    if whole.degree() > HIGHEST_DEGREE {
        fragment.notes.add(
            "curve",
            format!("of a degree above {HIGHEST_DEGREE}, which Open CASCADE and the programs built on it do not read; reduce to a lower one"),
        );
    }
    let mut weights = parts.iter().filter_map(Nurbs::weights).flatten();
    if weights.any(|&weight| weight < LEAST_WEIGHT) {
        fragment.notes.add(
            "curve",
            "with weights so far apart that a CAD system may take the least for 0; reduce to a polynomial",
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
        let note = Message::from(format!("{format} must state a unit, and says millimetres"));
        fragment
            .notes
            .say(note.then("; [assume_unit] gives the true one"));
    }
    if !entry.record.colour().is_black() || entry.record.layer().is_some_and(|layer| layer != "0") {
        fragment
            .notes
            .say(format!("layers and colours are not written to {format}"));
    }
    fragment
        .bounds
        .merge(&whole.points().map(in_space).collect::<Bounds>());
    Ok(parts)
}

/// Readers judge weights by their size, though only their ratios matter. Those that are far from 1 are
/// scaled to lie around it, by a power of two, which is exact.
fn with_moderate_weights(spline: Nurbs) -> Result<Nurbs, IoError> {
    let Some(weights) = spline.weights() else {
        return Ok(spline);
    };
    let largest = largest_magnitude(weights);
    let least = weights.iter().copied().fold(largest, f64::min);
    if least >= 1e-6 && (0.1..=1e3).contains(&largest) {
        return Ok(spline);
    }
    let factor = normalizing_power(least.sqrt() * largest.sqrt());
    Ok(Nurbs::from_flat(
        spline.degree(),
        spline.knots(),
        spline.dimension(),
        spline.coordinates(),
        Some(weights.iter().map(|weight| weight * factor).collect()),
    )?)
}

/// Whether to flag a clamped spline as closed. Open CASCADE then puts the first control point in the place
/// of the last, with its weight.
pub(crate) fn is_closed(spline: &Nurbs) -> bool {
    let coordinates = spline.coordinates();
    coordinates.ends_with(&coordinates[..spline.dimension()])
        && spline
            .weights()
            .is_none_or(|weights| weights.first() == weights.last())
}

/// The shortest text that reads back as `value`, with the point that both formats demand of a real.
pub(crate) fn real(value: f64) -> String {
    let mut text = zmij::Buffer::new().format(value).replace('e', "E");
    if !text.contains('.') {
        text.insert(text.find('E').unwrap_or(text.len()), '.');
    }
    text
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
