use std::collections::HashSet;
use std::sync::Arc;

use bernstein_core::Curve;

use crate::geometry::Affine;
use crate::memory::out_of_memory;
use crate::record::Placement;
use crate::{Frame, IoError, Notes, Record, Skipped};

/// The curves of a file, in the file's order, and a count of what else it holds.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub(crate) records: Vec<Record>,
    pub(crate) skipped: Skipped,
    pub(crate) notes: Notes,
    pub(crate) frame: Frame,
    /// It may leave out those that hold curves.
    pub(crate) layers: HashSet<Arc<str>>,
}

impl Document {
    pub(crate) fn new(frame: Frame) -> Self {
        Self {
            frame,
            ..Self::default()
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

    /// The records, to change, reorder or drop.
    pub fn records_mut(&mut self) -> &mut Vec<Record> {
        &mut self.records
    }

    /// The file's layers, also those without curves, in no order and with repeats.
    pub fn layers(&self) -> impl Iterator<Item = &str> {
        self.layers
            .iter()
            .map(|layer| &**layer)
            .chain(self.records.iter().filter_map(Record::layer))
    }

    /// Leaves out each record for which `reason` names a kind, and counts it as skipped under that.
    pub fn skip_records(&mut self, reason: impl Fn(&Record) -> Option<&'static str>) {
        self.records.retain(|record| {
            let Some(kind) = reason(record) else {
                return true;
            };
            self.skipped.add(kind);
            if let Some(remark) = &record.labels.remark {
                self.notes.take_back("curve", (**remark).clone());
            }
            false
        });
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

    /// Where the curves may differ from what another program shows.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// What the coordinates mean.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// Says how many millimetres one unit is, whatever the file says. No curve changes.
    pub fn assume_unit(&mut self, millimetres: f64) {
        self.frame = self.frame.with_unit(millimetres);
    }

    /// Scales the curves to a unit of this many millimetres.
    ///
    /// # Errors
    ///
    /// [`IoError::NoUnit`] if the file states no unit and none was [assumed](Self::assume_unit),
    /// or if `millimetres` is not a positive number.
    pub fn convert_to_unit(&mut self, millimetres: f64) -> Result<(), IoError> {
        let (frame, factors) = self.frame.in_unit(millimetres).ok_or(IoError::NoUnit)?;
        for record in &mut self.records {
            record.stretch(factors);
        }
        self.frame = frame;
        Ok(())
    }

    /// As [`convert_to_unit`](Self::convert_to_unit), but each record remembers the unit that it had.
    pub(crate) fn restate(&mut self, frame: Frame, [x, y]: [f64; 2]) {
        let placement = Arc::new(Placement {
            transform: Affine::scaling([1.0 / x, 1.0 / y, 1.0 / x]),
            scale: 1.0 / x.min(y),
            ..Placement::UNMOVED
        });
        for record in &mut self.records {
            record.stretch([x, y]);
            record.position.placement = Some(placement.clone());
        }
        self.frame = frame;
    }

    /// Adds the next batch, whose frame then holds for all.
    ///
    /// # Errors
    ///
    /// When the two pass the limit of memory.
    pub fn append(&mut self, mut other: Self) -> Result<(), IoError> {
        if self.records.is_empty() {
            self.records = other.records;
        } else {
            self.records
                .try_reserve(other.records.len())
                .map_err(|_| out_of_memory("holding all curves at once"))?;
            self.records.append(&mut other.records);
        }
        self.skipped.merge(&other.skipped);
        self.notes.merge(&other.notes);
        self.layers.extend(other.layers);
        self.frame = other.frame;
        Ok(())
    }
}
