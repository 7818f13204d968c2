use std::ops::Range;
use std::slice::ChunksExact;

use crate::internal::{self, RawSpan, Storage};
use crate::parametric::derivative_on;
use crate::rational::transform_homogeneous;
use crate::{Bezier, CurveError, Parametric, RationalBezier, validate};

/// One or more Bézier segments whose parameter ranges tile a domain.
///
/// Segments may differ in degree, may be rational, and need not touch.
///
/// ```
/// use bernstein_core::{Parametric, PathBuilder};
///
/// let mut builder = PathBuilder::new(2);
/// builder.push(0.0..1.0, &[0.0, 0.0, 2.0, 0.0], None)?;
/// builder.push(1.0..3.0, &[2.0, 0.0, 4.0, 0.0, 4.0, 4.0], None)?;
/// assert_eq!(builder.build()?.eval(2.0)?, [3.5, 1.0]);
/// # Ok::<(), bernstein_core::CurveError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    dimension: usize,
    entries: Vec<Entry>,
    coordinates: Vec<f64>,
    weights: Vec<f64>,
}

/// Where one segment lies in the domain and in the shared buffers.
#[derive(Clone, Debug, PartialEq)]
struct Entry {
    range: Range<f64>,
    coordinates: Range<usize>,
    weights: Range<usize>,
}

impl Path {
    /// Coordinates per point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The segments in order.
    pub fn segments(
        &self,
    ) -> impl ExactSizeIterator<Item = Segment<'_>> + DoubleEndedIterator + Clone {
        self.entries.iter().map(|entry| Segment(self.span(entry)))
    }

    /// The segment at `index`, if there is one.
    pub fn segment(&self, index: usize) -> Option<Segment<'_>> {
        self.slot(index).map(Segment)
    }

    /// Whether the last point equals the first exactly.
    pub fn is_closed(&self) -> bool {
        self.coordinates[..self.dimension]
            == self.coordinates[self.coordinates.len() - self.dimension..]
    }

    #[inline]
    fn span(&self, entry: &Entry) -> RawSpan<'_> {
        RawSpan {
            start: entry.range.start,
            end: entry.range.end,
            dimension: self.dimension,
            coordinates: &self.coordinates[entry.coordinates.clone()],
            weights: (!entry.weights.is_empty()).then(|| &self.weights[entry.weights.clone()]),
            knots: &[],
            joined: false,
        }
    }

    pub(crate) fn from_spans<'a>(
        dimension: usize,
        spans: impl Iterator<Item = RawSpan<'a>>,
    ) -> Result<Self, CurveError> {
        let mut builder = PathBuilder::new(dimension);
        for span in spans {
            let (mut coordinates, weights) = bezier_form(&span)?;
            let last = coordinates.len() - dimension;
            if let Some(point) = span.exact_end() {
                coordinates[last..].copy_from_slice(point);
            }
            if let Some(point) = builder
                .end_point()
                .filter(|_| span.joined)
                .or(span.exact_start())
            {
                coordinates[..dimension].copy_from_slice(point);
            }
            builder.push(span.start..span.end, &coordinates, weights.as_deref())?;
        }
        builder.build()
    }
}

/// A span's Bézier points, and its weights unless they cancel.
fn bezier_form(span: &RawSpan<'_>) -> Result<(Vec<f64>, Option<Vec<f64>>), CurveError> {
    let weights = span.unequal_weights();
    if span.is_bezier() {
        return Ok((span.coordinates.to_vec(), weights.map(<[f64]>::to_vec)));
    }
    let ones = vec![1.0; span.degree() + 1];
    let (coordinates, clamped) =
        transform_homogeneous(span, weights.unwrap_or(&ones), |values| span.clamp(values))?;
    Ok((coordinates, weights.map(|_| clamped)))
}

/// One Bézier segment of a [`Path`].
#[derive(Clone, Copy, Debug)]
pub struct Segment<'a>(RawSpan<'a>);

impl<'a> Segment<'a> {
    /// The part of the path's domain that the segment covers.
    pub fn range(&self) -> Range<f64> {
        self.0.start..self.0.end
    }

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.0.degree()
    }

    /// Coordinates per point.
    pub fn dimension(&self) -> usize {
        self.0.dimension
    }

    /// The point at `t` in the segment's [`range`](Self::range), both ends included. Like the
    /// derivatives, it allocates nothing.
    ///
    /// # Errors
    ///
    /// When `t` is outside the range, or `D` is not the dimension.
    pub fn eval<const D: usize>(&self, t: f64) -> Result<[f64; D], CurveError> {
        self.derivative_at(t, 0)
    }

    /// The derivative of the given order at `t`, by the path's parameter; order 0 is the point.
    ///
    /// # Errors
    ///
    /// As for [`Parametric::derivative_at`].
    pub fn derivative_at<const D: usize>(
        &self,
        t: f64,
        order: usize,
    ) -> Result<[f64; D], CurveError> {
        let mut value = [0.0; D];
        self.derivative_into(t, order, &mut value)?;
        Ok(value)
    }

    /// Writes that derivative, for dimensions known only at run time.
    ///
    /// # Errors
    ///
    /// As for [`Parametric::derivative_at`].
    #[inline]
    pub fn derivative_into(
        &self,
        t: f64,
        order: usize,
        value: &mut [f64],
    ) -> Result<(), CurveError> {
        validate::parameter(t, self.range())?;
        derivative_on(&self.0, t, order, value)
    }

    /// The control points' coordinates, one point after another.
    pub fn coordinates(&self) -> &'a [f64] {
        self.0.coordinates
    }

    /// The control points.
    pub fn points(&self) -> ChunksExact<'a, f64> {
        self.0.coordinates.chunks_exact(self.0.dimension)
    }

    /// The weights of a rational segment.
    pub fn weights(&self) -> Option<&'a [f64]> {
        self.0.weights
    }

    /// The segment as a polynomial curve on [0, 1], unless it has unequal weights.
    pub fn to_bezier(&self) -> Option<Bezier> {
        self.0.unequal_weights().is_none().then(|| self.polygon())
    }

    /// The segment as a rational curve on [0, 1]; a polynomial one gets unit weights.
    pub fn to_rational(&self) -> RationalBezier {
        match self.0.weights {
            Some(weights) => RationalBezier::from_valid(self.polygon(), weights.to_vec()),
            None => self.polygon().into(),
        }
    }

    fn polygon(&self) -> Bezier {
        Bezier::from_valid(self.0.dimension, self.0.coordinates.to_vec())
    }
}

/// Builds a [`Path`] segment by segment.
#[derive(Clone, Debug)]
pub struct PathBuilder(Path);

impl PathBuilder {
    /// A builder for points with `dimension` coordinates.
    pub fn new(dimension: usize) -> Self {
        Self(Path {
            dimension,
            entries: Vec::new(),
            coordinates: Vec::new(),
            weights: Vec::new(),
        })
    }

    #[doc(hidden)]
    pub fn with_capacity(dimension: usize, segments: usize, coordinates: usize) -> Self {
        let mut builder = Self::new(dimension);
        builder.0.entries.reserve_exact(segments);
        builder.0.coordinates.reserve_exact(coordinates);
        builder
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
        let path = &mut self.0;
        let points = validate::points(path.dimension, coordinates)?;
        validate::degree(points - 1)?;
        validate::range(&range)?;
        if let Some(last) = path
            .entries
            .last()
            .filter(|last| last.range.end != range.start)
        {
            return Err(CurveError::RangesDoNotTile {
                index: path.entries.len(),
                start: range.start,
                expected: last.range.end,
            });
        }
        if let Some(given) = weights {
            validate::weights(given, points)?;
            let start = range.start;
            let end = range.end;
            let dimension = path.dimension;
            internal::positive_pieces(&RawSpan {
                start,
                end,
                dimension,
                coordinates,
                weights,
                knots: &[],
                joined: false,
            })?;
        }
        let append = |buffer: &mut Vec<f64>, values: &[f64]| {
            buffer.extend_from_slice(values);
            buffer.len() - values.len()..buffer.len()
        };
        let coordinates = append(&mut path.coordinates, coordinates);
        let weights = append(&mut path.weights, weights.unwrap_or_default());
        path.entries.push(Entry {
            range,
            coordinates,
            weights,
        });
        Ok(())
    }

    /// The last point so far.
    pub fn end_point(&self) -> Option<&[f64]> {
        self.0
            .entries
            .last()
            .map(|last| &self.0.coordinates[last.coordinates.end - self.0.dimension..])
    }

    /// The finished path.
    ///
    /// # Errors
    ///
    /// [`CurveError::Empty`] when no segment was pushed.
    pub fn build(self) -> Result<Path, CurveError> {
        if self.0.entries.is_empty() {
            Err(CurveError::Empty)
        } else {
            Ok(self.0)
        }
    }
}

impl Storage for Path {
    fn slots(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn slot(&self, index: usize) -> Option<RawSpan<'_>> {
        self.entries.get(index).map(|entry| self.span(entry))
    }

    fn find(&self, t: f64) -> RawSpan<'_> {
        self.span(&self.entries[self.entries[1..].partition_point(|entry| entry.range.start <= t)])
    }

    fn stored_coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    #[inline]
    fn parameters(&self) -> Range<f64> {
        self.entries[0].range.start..self.entries[self.entries.len() - 1].range.end
    }
}

impl Parametric for Path {}
