//! The image of a curve under an affine map, which is the curve of its control points' images.

use crate::internal::Spans;
use crate::{Bezier, Curve, CurveError, Nurbs, Parametric, RationalBezier, validate};

impl Curve {
    /// The image under x ↦ `matrix` x + `offset`, as the same kind of curve. The matrix comes row
    /// by row, and has a row for each coordinate of `offset`, so the dimension may change.
    ///
    /// ```
    /// use bernstein_core::{Bezier, Curve, Parametric};
    ///
    /// let line = Curve::from(Bezier::new(&[[0.0, 0.0], [2.0, 0.0]])?);
    /// let turned = line.transform(&[0.0, -1.0, 1.0, 0.0], &[10.0, 0.0])?;
    /// assert_eq!(turned.eval(1.0)?, [10.0, 2.0]);
    /// # Ok::<(), bernstein_core::CurveError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// When the matrix has another size, or as for [`map_points`](Self::map_points).
    pub fn transform(&self, matrix: &[f64], offset: &[f64]) -> Result<Self, CurveError> {
        validate::same_dimension(offset.len().saturating_mul(self.dimension()), matrix.len())?;
        self.map_points(offset.len(), |point, image| {
            for ((x, row), shift) in image
                .iter_mut()
                .zip(matrix.chunks_exact(point.len()))
                .zip(offset)
            {
                *x = row
                    .iter()
                    .zip(point)
                    .map(|(entry, y)| entry * y)
                    .sum::<f64>()
                    + shift;
            }
        })
    }

    /// The same kind of curve with the same knots and weights. `map` writes the `dimension`
    /// coordinates of each control point's image. If it is affine, the result is the curve's image.
    ///
    /// # Errors
    ///
    /// When the dimension or a new coordinate is out of range.
    pub fn map_points(
        &self,
        dimension: usize,
        map: impl Fn(&[f64], &mut [f64]),
    ) -> Result<Self, CurveError> {
        validate::dimension(dimension)?;
        let points = self.control_coordinates().chunks_exact(self.dimension());
        let mut coordinates = vec![0.0; points.len() * dimension];
        for (point, image) in points.zip(coordinates.chunks_exact_mut(dimension)) {
            map(point, image);
        }
        Ok(match self {
            Self::Bezier(_) => Bezier::from_flat(dimension, coordinates)?.into(),
            Self::Rational(curve) => {
                RationalBezier::from_flat(dimension, coordinates, curve.weights())?.into()
            }
            Self::Nurbs(spline) => {
                let weights = spline.weights().map(<[f64]>::to_vec);
                Nurbs::from_flat(
                    spline.degree(),
                    spline.knots(),
                    dimension,
                    coordinates,
                    weights,
                )?
                .into()
            }
            Self::Path(path) => path.with_coordinates(dimension, coordinates)?.into(),
        })
    }
}
