use std::collections::BTreeMap;
use std::fmt;

use bernstein_core::Curve;

use crate::text::Text;
use crate::{Format, IoError, Record};

/// The kind under which curves in a surface's (u, v) plane are counted.
pub(crate) const PARAMETER_SPACE: &str = "parameter-space curves";

/// The curves of a file, in the file's order, and a count of what else it holds.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub(crate) records: Vec<Record>,
    pub(crate) skipped: Skipped,
    pub(crate) frame: Frame,
}

impl Document {
    /// Reads a file that is in memory, in time linear in its size and its copies.
    ///
    /// # Errors
    ///
    /// When the file as a whole cannot be read. A bad curve is only an error in its [`Record`].
    pub fn parse(bytes: &[u8], format: Format) -> Result<Self, IoError> {
        match format {
            #[cfg(feature = "json")]
            Format::Json => crate::json::read_whole(&Text::of_file(bytes, format)?),
            #[cfg(feature = "json")]
            Format::JsonLines => crate::Reader::new(bytes, Some(format))?.into_document(),
            #[cfg(feature = "dxf")]
            Format::Dxf => crate::dxf::read(&Text::of_file(bytes, format)?),
            #[cfg(feature = "svg")]
            Format::Svg => crate::svg::read(&Text::of_file(bytes, format)?),
            #[cfg(feature = "step")]
            Format::Step => crate::step::read(&Text::of_file(bytes, format)?),
            #[cfg(feature = "iges")]
            Format::Iges => crate::iges::read(&Text::of_file(bytes, format)?),
            #[allow(unreachable_patterns, reason = "reached when a feature is off")]
            _ => Err(IoError::Disabled { format }),
        }
    }

    /// One record a curve, good or bad.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// The records, by value.
    pub fn into_records(self) -> Vec<Record> {
        self.records
    }

    /// The bare curves.
    ///
    /// # Errors
    ///
    /// The error of the first bad record.
    pub fn into_curves(self) -> Result<Vec<Curve>, IoError> {
        self.records.into_iter().map(Record::into_curve).collect()
    }

    /// What the file holds besides.
    pub fn skipped(&self) -> &Skipped {
        &self.skipped
    }

    /// What the coordinates mean.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    pub(crate) fn append(&mut self, mut other: Self) {
        if self.records.is_empty() {
            self.records = other.records;
        } else {
            self.records.append(&mut other.records);
        }
        self.skipped.merge(&other.skipped);
        self.frame = other.frame;
    }
}

/// What a file's coordinates mean: their unit, and which way y points. By default neither is known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    unit: Option<f64>,
    y_up: Option<bool>,
}

impl Frame {
    pub(crate) fn new(unit: Option<f64>, y_up: bool) -> Self {
        Self::default()
            .with_unit(unit.unwrap_or(0.0))
            .with_y_up(y_up)
    }

    /// Sets the length of one unit in millimetres; anything but a positive number means unknown.
    #[must_use]
    pub fn with_unit(mut self, millimetres: f64) -> Self {
        self.unit = Some(millimetres).filter(|unit| (1e-30..1e30).contains(unit));
        self
    }

    /// Sets whether y points up, as in CAD, or down, as in SVG.
    #[must_use]
    pub fn with_y_up(mut self, up: bool) -> Self {
        self.y_up = Some(up);
        self
    }

    /// The length of one unit in millimetres, if the file states it.
    pub fn unit(self) -> Option<f64> {
        self.unit
    }

    /// Whether y points up, if the format states it.
    pub fn y_up(self) -> Option<bool> {
        self.y_up
    }
}

/// Counts of things that are not curves, by kind. It displays as `3 TEXT, 1 HATCH`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Skipped(BTreeMap<String, usize>);

impl Skipped {
    /// Whether nothing was skipped.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each kind with its count, the most frequent first.
    pub fn iter(&self) -> impl Iterator<Item = (&str, usize)> {
        let mut kinds: Vec<_> = self
            .0
            .iter()
            .map(|(kind, &count)| (kind.as_str(), count))
            .collect();
        kinds.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        kinds.into_iter()
    }

    /// Adds another file's counts.
    pub fn merge(&mut self, other: &Self) {
        for (kind, &count) in &other.0 {
            self.add_many(kind, count);
        }
    }

    pub(crate) fn add(&mut self, kind: &str) {
        self.add_many(kind, 1);
    }

    pub(crate) fn add_many(&mut self, kind: &str, count: usize) {
        if let Some(total) = self.0.get_mut(kind) {
            *total += count;
        } else if count > 0 {
            self.0.insert(kind.to_owned(), count);
        }
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (kind, count)) in self.iter().enumerate() {
            write!(f, "{}{count} {kind}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}
