//! The units of a representation's context.

use std::collections::HashMap;

use super::syntax::{Exchange, entities, entity, items, reference, untyped};
use crate::text::parse_number;
use crate::{Document, Frame, IoError};

/// What the numbers of one context mean.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Units {
    pub(super) millimetres: Option<f64>,
    pub(super) radians: Option<f64>,
}

/// The units of each context, by its instance number.
pub(super) struct Contexts(HashMap<u64, Units>);

impl Contexts {
    pub(super) fn new(exchange: &Exchange) -> Self {
        let mut contexts = HashMap::new();
        for instance in &exchange.instances {
            let Some(parameters) = entity(exchange.body(instance), "GLOBAL_UNIT_ASSIGNED_CONTEXT")
            else {
                continue;
            };
            let size_of = |kind: &str| {
                let mut units = items(parameters).flat_map(items);
                let is_of_kind = |unit: &&[u8]| matches!(exchange.follow_short(unit), Ok(Some(body)) if entity(body, kind).is_some());
                size(exchange, units.find(is_of_kind)?, 0).filter(|x| x.is_normal() && *x > 0.0)
            };
            let units = Units {
                millimetres: size_of("LENGTH_UNIT"),
                radians: size_of("PLANE_ANGLE_UNIT"),
            };
            contexts.insert(instance.number, units);
        }
        Self(contexts)
    }

    pub(super) fn units(&self, context: &[u8]) -> Units {
        let known = reference(context).and_then(|number| self.0.get(&number));
        known.copied().unwrap_or_default()
    }

    /// Every context's unit of length.
    pub(super) fn lengths(&self) -> impl Iterator<Item = f64> {
        self.0.values().filter_map(|units| units.millimetres)
    }
}

/// The one unit in which to give curves of several.
#[derive(Clone, Copy)]
pub(super) struct CommonUnit {
    pub(super) millimetres: Option<f64>,
    pub(super) is_mixed: bool,
}

impl CommonUnit {
    /// The unit that all share, or else the millimetre.
    pub(super) fn of(mut lengths: impl Iterator<Item = f64>) -> Self {
        let first = lengths.next();
        let is_mixed = lengths.any(|length| Some(length) != first);
        Self {
            millimetres: if is_mixed { Some(1.0) } else { first },
            is_mixed,
        }
    }

    /// The factor for numbers in a unit of this length.
    pub(super) fn factor(self, millimetres: Option<f64>) -> Result<f64, IoError> {
        if !self.is_mixed {
            return Ok(1.0);
        }
        millimetres.ok_or_else(|| {
            IoError::malformed(
                "the file mixes units and gives this curve no single one; export it in one unit",
            )
        })
    }

    pub(super) fn describe(self, document: &mut Document) {
        document.frame = Frame::new(self.millimetres, true);
        if self.is_mixed {
            let remark = "the file mixes units, which are all converted to millimetres";
            document.notes.say(remark);
        }
    }
}

/// A length in millimetres, or an angle in radians.
fn size(exchange: &Exchange, unit: &[u8], depth: usize) -> Option<f64> {
    let body = exchange.follow_short(unit).ok()?.filter(|_| depth < 8)?;
    if let Some(parameters) = entity(body, "SI_UNIT") {
        let mut parameters = items(parameters);
        let thousandths = match parameters.next()? {
            b"$" => 1e3,
            b".KILO." => 1e6,
            b".HECTO." => 1e5,
            b".DECA." => 1e4,
            b".DECI." => 1e2,
            b".CENTI." => 1e1,
            b".MILLI." => 1.0,
            b".MICRO." => 1e-3,
            b".NANO." => 1e-6,
            b".PICO." => 1e-9,
            _ => return None,
        };
        let is_angle = parameters.next() == Some(b".RADIAN.");
        return Some(if is_angle {
            thousandths / 1e3
        } else {
            thousandths
        });
    }
    let measure = items(entity(body, "CONVERSION_BASED_UNIT")?).nth(1)?;
    let measure = exchange.follow_short(measure).ok()??;
    let mut parameters = entities(measure).flat_map(|(_, parameters)| items(parameters));
    let factor = parse_number(untyped(parameters.next()?)).ok()?;
    Some(factor * size(exchange, parameters.next()?, depth + 1)?)
}
