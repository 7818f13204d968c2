//! Segments that are known to be circular arcs.

use std::ops::Range;

use super::{Layout, Path, PathBuilder, Segment};
use crate::internal::{
    ArcPolygon, RawSpan, UP, cross, half_bulge, in_space, largest_magnitude, length, minus,
    right_of,
};
use crate::{CurveError, validate};

/// What defines an arc besides its two ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Circular {
    pub(super) bulge: f64,
    pub(super) normal: [f64; 3],
}

impl PathBuilder {
    /// Appends the circular arc between two points, whose `ends` are their coordinates.
    ///
    /// The `bulge` is DXF's: the tangent of a quarter of the sweep, positive counterclockwise. In space
    /// that is as seen from the tip of `normal`, which by default is the z axis. The arc becomes a
    /// rational segment that keeps its [`bulge`](crate::Segment::bulge), or two if it is over a half
    /// circle. With no bulge or no length it is a line.
    ///
    /// ```
    /// use bernstein_core::{Parametric, PathBuilder};
    ///
    /// let mut builder = PathBuilder::new(2);
    /// builder.push_arc(0.0..1.0, &[1.0, 0.0, -1.0, 0.0], 1.0, None)?;
    /// let [x, y] = builder.build()?.eval(0.5)?;
    /// assert!(x.abs() < 1e-15 && (y - 1.0).abs() < 1e-15);
    /// # Ok::<(), bernstein_core::CurveError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`push`](Self::push), and [`CurveError::NoArc`].
    pub fn push_arc(
        &mut self,
        range: Range<f64>,
        ends: &[f64],
        bulge: f64,
        normal: Option<[f64; 3]>,
    ) -> Result<(), CurveError> {
        let dimension = self.dimension;
        let normal = normal.unwrap_or(UP);
        let refuse = |reason| CurveError::NoArc { reason };
        if validate::points(dimension, ends)? != 2 || !(2..=3).contains(&dimension) {
            return Err(refuse(
                "an arc lies between two points of 2 or 3 coordinates; give those, or drop the bulge",
            ));
        }
        validate::numbers("bulge", &[bulge], 1)?;
        validate::numbers("normal", &normal, 3)?;
        if dimension == 2 && normal != UP {
            return Err(refuse(
                "an arc in the plane has no normal; drop it, and give its sense by the bulge's sign",
            ));
        }
        let (start, end) = ends.split_at(dimension);
        if bulge == 0.0 || start == end {
            return self.push(range, ends, None);
        }
        let askew =
            || refuse("an arc's normal is not square to its chord; give the normal of its plane");
        let [from, to] = [start, end].map(in_space);
        if bulge.abs() > 1.0 {
            let half = [0, 1, 2].map(|i| 0.5 * (to[i] - from[i]));
            let side = right_of(half, normal).ok_or_else(askew)?;
            let middle = [0, 1, 2].map(|i| from[i] + (half[i] + bulge * side[i]));
            let plane = if dimension == 2 || half[2] == 0.0 && normal == UP {
                UP
            } else {
                plane_of(side, half)
            };
            let t = range.start.midpoint(range.end);
            let bulge = half_bulge(bulge);
            let mut halves = Self::new(dimension);
            let parts = [
                (range.start..t, [start, &middle[..dimension]].concat()),
                (t..range.end, [&middle[..dimension], end].concat()),
            ];
            // On a builder of their own first, so that an error appends nothing.
            for builder in [&mut halves, self] {
                for (range, ends) in &parts {
                    builder.push_arc(range.clone(), ends, bulge.clamp(-1.0, 1.0), Some(plane))?;
                }
            }
            return Ok(());
        }
        let polygon = ArcPolygon::new([from, to], bulge, normal).ok_or_else(askew)?;
        let mut coordinates = [0.0; 12];
        for (slot, point) in coordinates
            .chunks_exact_mut(dimension)
            .zip(polygon.points())
        {
            slot.copy_from_slice(&point[..dimension]);
        }
        self.push(
            range,
            &coordinates[..polygon.points().len() * dimension],
            Some(polygon.weights()),
        )?;
        self.mark_last(Some(Circular { bulge, normal }));
        Ok(())
    }

    /// Appends a segment of a path bit for bit, so that an arc stays one.
    ///
    /// # Errors
    ///
    /// As for [`push`](Self::push), and when the segment has another dimension.
    pub fn push_segment(
        &mut self,
        range: Range<f64>,
        segment: &Segment<'_>,
    ) -> Result<(), CurveError> {
        validate::same_dimension(self.dimension, segment.dimension())?;
        self.push(range, segment.coordinates(), segment.weights())?;
        self.mark_last(segment.1.copied());
        Ok(())
    }

    pub(super) fn mark_last(&mut self, arc: Option<Circular>) {
        if arc.is_some() {
            self.arcs.resize(self.entries.len() - 1, None);
            self.arcs.push(arc);
        }
    }
}

/// The unit normal from which `first` turns counterclockwise to `second`.
fn plane_of(first: [f64; 3], second: [f64; 3]) -> [f64; 3] {
    let unit = |vector: [f64; 3]| vector.map(|x| x / length(vector));
    unit(cross(unit(first), unit(second)))
}

impl Path {
    /// For the first so many segments, whether each is an arc.
    pub(super) fn arcs(&self) -> &[Option<Circular>] {
        match &self.layout {
            Layout::Listed { arcs, .. } => arcs,
            Layout::Joined { .. } => &[],
        }
    }

    /// Marks the arcs of `source` in this, its image under an affine map, where they are still circular.
    pub(crate) fn with_arcs_of(mut self, source: &Self) -> Self {
        let images = source
            .arcs()
            .iter()
            .enumerate()
            .map(|(index, arc)| arc.and_then(|arc| arc.matching(&self.span(index))))
            .collect();
        if let Layout::Listed { arcs, .. } = &mut self.layout {
            *arcs = images;
        }
        self
    }
}

impl Circular {
    pub(super) fn reversed(&self) -> Self {
        Self {
            bulge: -self.bulge,
            ..*self
        }
    }

    /// The arc of the same sweep that has this span's control points, but for rounding.
    fn matching(self, span: &RawSpan<'_>) -> Option<Self> {
        if !(2..=3).contains(&span.dimension) {
            return None;
        }
        let points: Vec<_> = span
            .coordinates
            .chunks_exact(span.dimension)
            .map(in_space)
            .collect();
        let [start, inner, end] = [points[0], points[1], points[points.len() - 1]];
        let turned = plane_of(minus(inner, start), minus(end, start));
        let noise = 16.0 * f64::EPSILON * largest_magnitude(span.coordinates);
        let normals = [self.normal, UP, turned];
        let usable = normals
            .into_iter()
            .filter(|&normal| span.dimension == 3 || normal == UP);
        let mut candidates =
            usable.flat_map(|normal| [self.bulge, -self.bulge].map(|bulge| Self { bulge, normal }));
        candidates.find(|arc| {
            ArcPolygon::new([start, end], arc.bulge, arc.normal).is_some_and(|polygon| {
                polygon
                    .points()
                    .as_flattened()
                    .iter()
                    .zip(points.as_flattened())
                    .all(|(x, y)| (x - y).abs() <= noise)
            })
        })
    }
}
