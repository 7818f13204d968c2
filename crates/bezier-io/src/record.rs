use std::sync::Arc;

use bernstein_core::internal::UP;
use bernstein_core::{Curve, Nurbs, Parametric, Path};

use crate::geometry::{self, Affine, Point};
use crate::{Colour, IoError, Plane};

/// One curve of a file, or the reason why it cannot be read, with its labels.
#[derive(Clone, Debug)]
pub struct Record {
    pub(crate) curve: Result<Curve, IoError>,
    pub(crate) labels: Labels,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    pub(crate) id: Option<String>,
    pub(crate) pen: Pen,
    pub(crate) line: Option<usize>,
    /// Whether the record comes from JSON, whose layer is among the carried members.
    pub(crate) from_json: bool,
    /// Whether it only holds the place of a curve that failed in an earlier run.
    pub(crate) failed_earlier: bool,
    /// The id as it was written, unless it is a plain JSON string.
    pub(crate) raw_id: Option<Box<str>>,
    /// The user's own JSON members as they were written, each followed by a comma.
    pub(crate) carried: String,
    pub(crate) placement: Option<Arc<Placement>>,
    /// In a file that is edited, the degree that its reader must take.
    pub(crate) written_degree: u32,
    pub(crate) depth: f64,
    pub(crate) shift: f64,
    pub(crate) stored: Option<Stored>,
    /// The note of its document that counts it as a curve.
    pub(crate) remark: Option<Arc<str>>,
}

/// What a curve is drawn with.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pen {
    pub(crate) layer: Option<Arc<str>>,
    pub(crate) colour: Colour,
    /// The colour of a DXF layer itself.
    pub(crate) layer_colour: Colour,
}

/// How a DXF file that is edited holds a curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stored {
    /// The end of a closed polyline counts as one of its own.
    pub(crate) points: usize,
    pub(crate) is_polyline: bool,
    /// Whether more than lines can take its place.
    pub(crate) takes_curves: bool,
    /// Whether those are bulges, and not a `SPLINE`.
    pub(crate) stays_polyline: bool,
}

impl Stored {
    pub(crate) fn is_replaced_by_polyline(self, degree: usize) -> bool {
        self.stays_polyline || self.is_polyline && degree <= 1
    }
}

/// A DXF spline's count of knots is a 16-bit field.
pub(crate) const MOST_KNOTS: usize = i16::MAX as usize;

/// The degree that a rational curve counts as, which is above all others.
pub(crate) const RATIONAL_DEGREE: u32 = u32::MAX;

/// The id of one of an entity's curves; those after the first get `:2`, `:3` after its own.
pub(crate) fn part_id(id: String, index: usize) -> String {
    match index {
        0 => id,
        _ => format!("{id}:{}", index + 1),
    }
}

/// The degree that a reader must take for this curve.
pub(crate) fn degree_of(curve: &Curve) -> u32 {
    if curve.is_polynomial() {
        curve.degree() as u32
    } else {
        RATIONAL_DEGREE
    }
}

/// Where a curve in local coordinates is drawn largest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub(crate) transform: Affine,
    /// No drawn copy stretches a distance by more than this.
    pub(crate) scale: f64,
    /// The extrusion direction whose object coordinate system the curve is given in, as in DXF.
    pub(crate) normal: Point,
}

impl Placement {
    pub(crate) const UNMOVED: Self = Self {
        transform: Affine::IDENTITY,
        scale: 1.0,
        normal: UP,
    };

    /// For a curve in the object coordinates of a plane.
    pub(crate) fn in_plane(self, normal: Point) -> Self {
        Self {
            transform: self.transform.after(&Affine::object_frame(normal)),
            normal,
            ..self
        }
    }
}

impl Record {
    /// A record without labels, for writing.
    pub fn new(curve: impl Into<Curve>) -> Self {
        Self {
            curve: Ok(curve.into()),
            labels: Labels::default(),
        }
    }

    pub(crate) fn named(id: String, curve: Result<Curve, IoError>) -> Self {
        Self {
            curve,
            labels: Labels {
                id: Some(id),
                ..Labels::default()
            },
        }
    }

    /// Sets the id.
    #[must_use]
    pub fn with_id(mut self, id: impl Into<String>) -> Self {
        (self.labels.id, self.labels.raw_id) = (Some(id.into()), None);
        self
    }

    /// The curve.
    ///
    /// # Errors
    ///
    /// The reason why the file's entity is not a valid curve.
    pub fn curve(&self) -> Result<&Curve, IoError> {
        self.curve.as_ref().map_err(IoError::clone)
    }

    /// The curve without its labels.
    ///
    /// # Errors
    ///
    /// As for [`curve`](Self::curve).
    pub fn into_curve(self) -> Result<Curve, IoError> {
        self.curve
    }

    /// The JSON `id`, DXF handle, SVG id, STEP `#number` or IGES directory number.
    pub fn id(&self) -> Option<&str> {
        self.labels.id.as_deref()
    }

    /// The id as JSON text, so that a JSON file's numbers stay numbers.
    #[cfg(feature = "json")]
    pub fn id_as_json(&self) -> Option<String> {
        let raw = self.labels.raw_id.as_deref().map(str::to_owned);
        raw.or_else(|| serde_json::to_string(self.id()?).ok())
    }

    /// The DXF layer, the SVG layer's label, or the JSON `layer`.
    pub fn layer(&self) -> Option<&str> {
        self.labels.pen.layer.as_deref()
    }

    /// The colour in which DXF shows it, SVG strokes or else fills it, or that JSON gives.
    pub fn colour(&self) -> Colour {
        self.labels.pen.colour
    }

    /// The line on which the curve starts, from 1, where the reader knows it.
    pub fn line(&self) -> Option<usize> {
        self.labels.line
    }

    /// Whether it only holds the place of a curve that failed in the run which wrote its file.
    #[doc(hidden)]
    pub fn failed_earlier(&self) -> bool {
        self.labels.failed_earlier
    }

    /// The largest factor by which the drawing enlarges this curve. It is 1 except in a
    /// [`Rewrite`](crate::Rewrite), whose curves are in their local coordinates, and after
    /// [`Format::prepare`](crate::Format::prepare).
    pub fn scale(&self) -> f64 {
        self.placement().scale
    }

    /// In a [`Rewrite`](crate::Rewrite), whether the file gives this curve as rational or above
    /// `degree`. A spline may say so of itself although its shape is simpler, and a curve that is
    /// [left alone](IoError::LeftAlone) has no shape to ask.
    #[doc(hidden)]
    pub fn is_written_above(&self, degree: usize) -> bool {
        self.labels.written_degree as usize > degree
    }

    /// In a [`Rewrite`](crate::Rewrite), whether this is a DXF polyline.
    #[doc(hidden)]
    pub fn is_polyline(&self) -> bool {
        self.labels.stored.is_some_and(|stored| stored.is_polyline)
    }

    /// In a [`Rewrite`](crate::Rewrite), whether only lines can replace the curve.
    #[doc(hidden)]
    pub fn takes_only_lines(&self) -> bool {
        self.labels
            .stored
            .is_some_and(|stored| !stored.takes_curves)
    }

    /// In a [`Rewrite`](crate::Rewrite), whether `path`, or the spline whose spans it is, saves points in the form that the file
    /// stores. A DXF spline can share points that Bézier segments do not, has one degree throughout,
    /// and is of limited size. An SVG file holds segments as they are, so there this is always true.
    #[doc(hidden)]
    pub fn is_smaller_as(&self, path: &Path, spline: Option<&Nurbs>) -> bool {
        self.labels.stored.is_none_or(|stored| {
            if stored.is_replaced_by_polyline(path.degree()) {
                return path.segments().len() + 1 < stored.points;
            }
            let points = spline.map_or(path.segments().len() * path.degree() + 1, |spline| {
                spline.points().len()
            });
            points < stored.points && points + path.degree() < MOST_KNOTS
        })
    }

    /// A proven bound on how far [`flatten`](Self::flatten) has moved the curve, to reach a plane
    /// parallel to the xy plane. It is 0 until then.
    pub fn depth(&self) -> f64 {
        self.labels.depth
    }

    /// Keeps only x and y, however far from flat the curve is; [`depth`](Self::depth) tells.
    #[doc(hidden)]
    pub fn lay_flat(&mut self) {
        if let Some(curve) = self
            .curve
            .as_ref()
            .ok()
            .filter(|curve| curve.dimension() > 2)
        {
            self.labels.depth = geometry::depth(curve);
            self.project(Plane::Xy);
        }
    }

    /// A proven bound on how far the curve has been moved otherwise.
    #[doc(hidden)]
    pub fn shift(&self) -> f64 {
        self.labels.shift
    }

    /// Takes a curve that stands for others, which are at most `depth` and then `shift` away.
    #[doc(hidden)]
    pub fn stand_for(&mut self, curve: Option<Result<Curve, IoError>>, depth: f64, shift: f64) {
        if let Some(curve) = curve {
            self.curve = curve;
        }
        self.labels.depth = depth;
        self.labels.shift = shift;
    }

    /// Moves the curve to where a DXF polyline can follow it, if no point has to go farther than
    /// `reach`: into a level plane, or into the object coordinates of a tilted one. Lines can stay
    /// in space, unless they `may_become_arcs`. The [shift](Self::shift) counts this, and closing ends that meet but for rounding.
    #[doc(hidden)]
    pub fn lay_in_plane(&mut self, reach: f64, may_become_arcs: bool) {
        let Ok(curve) = &self.curve else {
            return;
        };
        self.labels.shift += geometry::closing_gap(curve).unwrap_or(0.0);
        let Some(laid) =
            geometry::in_own_plane(curve, reach, may_become_arcs).filter(|_| !self.is_polyline())
        else {
            return;
        };
        if laid.normal != UP {
            self.labels.placement = Some(Arc::new(self.placement().in_plane(laid.normal)));
        }
        self.curve = Ok(laid.curve);
        self.labels.shift += laid.shift;
    }

    pub(crate) fn placement(&self) -> Placement {
        *self
            .labels
            .placement
            .as_deref()
            .unwrap_or(&Placement::UNMOVED)
    }

    /// Multiplies y by the second factor, and every other coordinate by the first.
    pub(crate) fn stretch(&mut self, factors: [f64; 2]) {
        if let Ok(curve) = &self.curve
            && factors != [1.0; 2]
        {
            self.curve = geometry::stretch(curve, factors);
            self.labels.depth *= factors[0];
            self.labels.shift *= factors[0].max(factors[1]);
        }
    }

    /// Keeps the two coordinates of `plane`. A curve that lacks one of them becomes an error.
    pub fn project(&mut self, plane: Plane) {
        if let Ok(curve) = &self.curve {
            self.curve = geometry::project(curve, plane);
        }
    }

    /// Drops the z of a curve that is parallel to the xy plane, to within 1e-9 of its size.
    ///
    /// # Errors
    ///
    /// [`IoError::NotFlat`], leaving the record as it was.
    pub fn flatten(&mut self) -> Result<(), IoError> {
        match self.curve.as_ref().map(geometry::needs_flattening) {
            Ok(Ok(true)) => self.lay_flat(),
            Ok(Err(error)) => return Err(error),
            _ => {}
        }
        Ok(())
    }
}
