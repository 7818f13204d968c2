//! DXF, as text or binary.

mod blocks;
mod clip;
mod drawing;
mod entities;
mod extra;
mod fit_points;
mod handles;
mod hatch;
mod layers;
mod names;
mod parser;
mod polyline;
mod polyline_edit;
mod replacement;
mod rewrite;
mod skeleton;
mod spline;
mod survey;
mod tags;
mod write;

use crate::codec::{Decoder, Editor, Input};
use crate::{Document, IoError};

pub(crate) struct Dxf;

impl Decoder for Dxf {
    fn read(&self, input: &Input<'_>) -> Result<Document, IoError> {
        blocks::read(input)
    }

    fn extra(&self, input: &Input<'_>) -> Result<Option<String>, IoError> {
        Ok(extra::first(input.text)?.map(str::to_owned))
    }

    fn edit(&self, input: &Input<'_>) -> Result<(Document, Box<dyn Editor>), IoError> {
        rewrite::open(input)
    }
}

/// The value of `$INSUNITS` for a unit of this many millimetres.
fn unit_code(millimetres: f64) -> Option<usize> {
    let matches = |&known: &f64| (millimetres / known - 1.0).abs() < 1e-6;
    UNITS.iter().position(matches).map(|index| index + 1)
}

/// Millimetres per unit for each value of `$INSUNITS` from 1.
const UNITS: [f64; 24] = [
    25.4,
    304.8,
    1_609_344.0,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    25.4e-3,
    914.4,
    1e-7,
    1e-6,
    1e-3,
    1e2,
    1e4,
    1e5,
    1e12,
    1.495_978_707e14,
    9.460_730_472_580_8e18,
    3.085_677_581_491_367e19,
    SURVEY_FOOT,
    SURVEY_FOOT / 12.0,
    SURVEY_FOOT * 3.0,
    SURVEY_FOOT * 5280.0,
];
/// The values of `$INSUNITS` that are not metric.
const IMPERIAL_UNITS: [usize; 10] = [1, 2, 3, 8, 9, 10, 21, 22, 23, 24];
const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;
