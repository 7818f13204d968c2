use std::ops::Range;

use super::{Circular, Entry, Layout, Path};
use crate::internal::{self, RawSpan};
use crate::{CurveError, validate};

/// Builds a [`Path`] segment by segment.
#[derive(Clone, Debug)]
pub struct PathBuilder {
    pub(super) dimension: usize,
    pub(super) entries: Vec<Entry>,
    coordinates: Vec<f64>,
    weights: Vec<f64>,
    pub(super) arcs: Vec<Option<Circular>>,
}

impl PathBuilder {
    /// A builder for points with `dimension` coordinates.
    pub fn new(dimension: usize) -> Self {
        Self::with_capacity(dimension, 0, 0)
    }

    /// As [`new`](Self::new), with room for so many segments and for so many coordinates in all.
    /// The room is asked for as by [`Vec::with_capacity`].
    pub fn with_capacity(dimension: usize, segments: usize, coordinates: usize) -> Self {
        Self {
            dimension,
            entries: Vec::with_capacity(segments),
            coordinates: Vec::with_capacity(coordinates),
            weights: Vec::new(),
            arcs: Vec::new(),
        }
    }

    /// Appends a segment that stands for `range`, which must start where the last one ended.
    ///
    /// # Errors
    ///
    /// When the range does not fit or the segment is not a valid curve; nothing is appended.
    pub fn push(
        &mut self,
        range: Range<f64>,
        coordinates: &[f64],
        weights: Option<&[f64]>,
    ) -> Result<(), CurveError> {
        let points = validate::points(self.dimension, coordinates)?;
        validate::degree(points - 1)?;
        validate::range(&range)?;
        if let Some(last) = self
            .entries
            .last()
            .filter(|last| last.range.end != range.start)
        {
            return Err(CurveError::RangesDoNotTile {
                index: self.entries.len(),
                start: range.start,
                expected: last.range.end,
            });
        }
        if let Some(given) = weights {
            validate::weights(given, points)?;
            let span = RawSpan::bezier(range.clone(), self.dimension, coordinates, weights);
            internal::positive_pieces(&span)?;
        }
        let first_point = self.entries.last().map_or(0, |last| last.points.end);
        let first_weight = self.weights.len();
        self.coordinates.extend_from_slice(coordinates);
        self.weights.extend(weights.unwrap_or_default());
        self.entries.push(Entry {
            range,
            points: first_point..first_point + points,
            weights: first_weight..self.weights.len(),
        });
        Ok(())
    }

    /// The last point so far.
    pub fn end_point(&self) -> Option<&[f64]> {
        self.entries
            .last()
            .map(|last| &self.coordinates[(last.points.end - 1) * self.dimension..])
    }

    /// The finished path.
    ///
    /// # Errors
    ///
    /// [`CurveError::Empty`] when no segment was pushed.
    pub fn build(self) -> Result<Path, CurveError> {
        if self.entries.is_empty() {
            return Err(CurveError::Empty);
        }
        Ok(Path {
            dimension: self.dimension,
            numbers: self.coordinates,
            layout: Layout::Listed {
                entries: self.entries,
                weights: self.weights,
                arcs: self.arcs,
            },
        })
    }
}
