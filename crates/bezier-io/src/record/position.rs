//! Where a record's curve is drawn, and how far it has been moved since it was read.

use std::sync::Arc;

use bernstein_core::internal::UP;
use bernstein_core::{Curve, Parametric};

use crate::geometry::{self, Affine, Point};
use crate::{IoError, Plane, Record};

#[derive(Clone, Debug, Default)]
pub(crate) struct Position {
    pub(crate) placement: Option<Arc<Placement>>,
    depth: f64,
    shift: f64,
}

/// Where a curve in local coordinates is drawn largest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub(crate) transform: Affine,
    /// No drawn copy stretches a distance by more than this.
    pub(crate) scale: f64,
    /// Whether some drawn copy has other angles.
    pub(crate) is_distorted: bool,
    /// The extrusion direction whose object coordinate system the curve is given in, as in DXF.
    pub(crate) normal: Point,
}

impl Placement {
    pub(crate) const UNMOVED: Self = Self {
        transform: Affine::IDENTITY,
        scale: 1.0,
        is_distorted: false,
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
    /// The largest factor by which the drawing enlarges this curve. It is 1 except in a
    /// [`Rewrite`](crate::Rewrite), whose curves are in their local coordinates, and after
    /// [`Format::prepare`](crate::Format::prepare).
    pub fn scale(&self) -> f64 {
        self.placement().scale
    }

    /// Whether the drawing shows this curve with other angles than its coordinates have, as unequal scales
    /// do. That happens only in a [`Rewrite`](crate::Rewrite).
    pub fn is_distorted(&self) -> bool {
        self.placement().is_distorted
    }

    /// A proven bound on how far [`flatten`](Self::flatten) has moved the curve, to reach a plane
    /// parallel to the xy plane. It is 0 until then.
    pub fn depth(&self) -> f64 {
        self.position.depth
    }

    /// Keeps only x and y, however far from flat the curve is; [`depth`](Self::depth) tells.
    pub fn lay_flat(&mut self) {
        if let Some(curve) = self
            .curve
            .as_ref()
            .ok()
            .filter(|curve| curve.dimension() > 2)
        {
            self.position.depth = geometry::depth(curve);
            self.project(Plane::Xy);
        }
    }

    /// A proven bound on how far the curve has been moved otherwise, as by joining.
    pub fn shift(&self) -> f64 {
        self.position.shift
    }

    /// Makes the record stand for curves that are at most `depth` and then `shift` away, as a contour
    /// does for its parts. It keeps its own curve unless it is given another.
    #[doc(hidden)]
    pub fn stand_for(&mut self, curve: Option<Result<Curve, IoError>>, depth: f64, shift: f64) {
        if let Some(curve) = curve {
            self.curve = curve;
        }
        self.position.depth = depth;
        self.position.shift = shift;
    }

    /// Moves the curve to where a DXF polyline can follow it, if no point has to go farther than
    /// `most`: into a level plane, or into the object coordinates of a tilted one. Lines can stay
    /// in space, unless they `may_become_arcs`. The [shift](Self::shift) counts this, and closing ends that meet but for rounding.
    #[doc(hidden)]
    pub fn lay_in_plane(&mut self, most: f64, may_become_arcs: bool) {
        let Ok(curve) = &self.curve else {
            return;
        };
        self.position.shift += geometry::closing_gap(curve).unwrap_or(0.0);
        let Some(laid) = geometry::in_own_plane(curve, most, may_become_arcs)
            .filter(|_| !self.written.is_polyline())
        else {
            return;
        };
        if laid.normal != UP {
            self.position.placement = Some(Arc::new(self.placement().in_plane(laid.normal)));
        }
        self.curve = Ok(laid.curve);
        self.position.shift += laid.shift;
    }

    pub(crate) fn placement(&self) -> Placement {
        *self
            .position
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
            self.position.depth *= factors[0];
            self.position.shift *= factors[0].max(factors[1]);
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
