mod algebra;
mod arcs;
mod builder;
mod segment;

use std::ops::Range;

use self::arcs::Circular;
pub use self::builder::PathBuilder;
pub use self::segment::Segment;
use crate::internal::{RawSpan, Storage};
use crate::rational::transform_homogeneous;
use crate::{CurveError, validate};

/// One or more Bézier segments whose parameter ranges tile a domain.
///
/// Segments may differ in degree, may be rational or [circular arcs](PathBuilder::push_arc), and need
/// not touch.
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
#[derive(Clone, Debug)]
pub struct Path {
    dimension: usize,
    /// The control points' coordinates, and then whatever the layout adds.
    numbers: Vec<f64>,
    layout: Layout,
}

#[derive(Clone, Debug)]
enum Layout {
    /// Any segments, each with its own points.
    Listed {
        entries: Vec<Entry>,
        weights: Vec<f64>,
        /// For the first so many segments.
        arcs: Vec<Option<Circular>>,
    },
    /// Polynomials of one degree that share their joints, whose parameters follow the coordinates.
    /// A polyline takes one allocation this way, and under a third of the memory.
    Joined { degree: usize, segments: usize },
}

/// Where one segment lies in the domain and in the shared buffers.
#[derive(Clone, Debug)]
struct Entry {
    range: Range<f64>,
    points: Range<usize>,
    weights: Range<usize>,
}

/// Polynomial segments that share their joints. `numbers` holds the control points, each joint
/// once, and then the parameters of the ends and joints. The caller vouches that all are valid.
#[inline]
pub fn joined_path(dimension: usize, degree: usize, segments: usize, numbers: Vec<f64>) -> Path {
    debug_assert!(
        segments > 0 && numbers.len() == (segments * degree + 1) * dimension + segments + 1
    );
    debug_assert!(validate::numbers("number", &numbers, 1).is_ok());
    debug_assert!(numbers[numbers.len() - segments - 1..].is_sorted_by(|a, b| a < b));
    Path {
        dimension,
        numbers,
        layout: Layout::Joined { degree, segments },
    }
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
        (0..self.slots()).map(|index| self.segment_at(index))
    }

    /// The segment at `index`, if there is one.
    pub fn segment(&self, index: usize) -> Option<Segment<'_>> {
        (index < self.slots()).then(|| self.segment_at(index))
    }

    #[inline]
    fn segment_at(&self, index: usize) -> Segment<'_> {
        Segment(
            self.span(index),
            self.arcs().get(index).and_then(Option::as_ref),
        )
    }

    /// Whether the last point equals the first exactly.
    pub fn is_closed(&self) -> bool {
        let coordinates = self.stored_coordinates();
        coordinates[..self.dimension] == coordinates[coordinates.len() - self.dimension..]
    }

    #[inline]
    fn span(&self, index: usize) -> RawSpan<'_> {
        let (points, weights) = match &self.layout {
            Layout::Listed {
                entries, weights, ..
            } => (
                entries[index].points.clone(),
                &weights[entries[index].weights.clone()],
            ),
            Layout::Joined { degree, .. } => (index * degree..(index + 1) * degree + 1, &[][..]),
        };
        let dimension = self.dimension;
        let coordinates = &self.numbers[points.start * dimension..points.end * dimension];
        let weights = (!weights.is_empty()).then_some(weights);
        RawSpan::bezier(self.range(index), dimension, coordinates, weights)
    }

    #[inline]
    fn range(&self, index: usize) -> Range<f64> {
        match &self.layout {
            Layout::Listed { entries, .. } => entries[index].range.clone(),
            Layout::Joined { .. } => self.joints()[index]..self.joints()[index + 1],
        }
    }

    /// The parameters that follow the coordinates.
    #[inline]
    fn joints(&self) -> &[f64] {
        match self.layout {
            Layout::Listed { .. } => &[],
            Layout::Joined { segments, .. } => &self.numbers[self.numbers.len() - segments - 1..],
        }
    }

    /// The same path with other points in place of those that it stores.
    pub(crate) fn with_coordinates(
        &self,
        dimension: usize,
        mut coordinates: Vec<f64>,
    ) -> Result<Self, CurveError> {
        validate::points(dimension, &coordinates)?;
        coordinates.extend_from_slice(self.joints());
        Ok(Self {
            dimension,
            numbers: coordinates,
            layout: self.layout.clone(),
        }
        .with_arcs_of(self))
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

/// Paths are equal if their segments are, however those are stored.
impl PartialEq for Path {
    fn eq(&self, other: &Self) -> bool {
        let same = |(a, b): (Segment<'_>, Segment<'_>)| {
            a.range() == b.range()
                && a.coordinates() == b.coordinates()
                && a.weights() == b.weights()
                && a.1 == b.1
        };
        self.dimension == other.dimension
            && self.slots() == other.slots()
            && self.segments().zip(other.segments()).all(same)
    }
}

impl Storage for Path {
    #[inline]
    fn slots(&self) -> usize {
        match &self.layout {
            Layout::Listed { entries, .. } => entries.len(),
            Layout::Joined { segments, .. } => *segments,
        }
    }

    #[inline]
    fn slot(&self, index: usize) -> Option<RawSpan<'_>> {
        (index < self.slots()).then(|| self.span(index))
    }

    fn find(&self, t: f64) -> RawSpan<'_> {
        self.span(match &self.layout {
            Layout::Listed { entries, .. } => {
                entries[1..].partition_point(|entry| entry.range.start <= t)
            }
            Layout::Joined { segments, .. } => {
                self.joints()[1..*segments].partition_point(|&joint| joint <= t)
            }
        })
    }

    fn stored_coordinates(&self) -> &[f64] {
        &self.numbers[..self.numbers.len() - self.joints().len()]
    }

    #[inline]
    fn parameters(&self) -> Range<f64> {
        self.range(0).start..self.range(self.slots() - 1).end
    }
}
