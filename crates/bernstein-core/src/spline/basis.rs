use crate::internal::{Ratio, basis_values};
use crate::{CurveError, Nurbs, Parametric, validate};

/// The degree + 1 B-spline basis functions that are not zero at one parameter.
///
/// ```
/// use bernstein_core::Nurbs;
///
/// let spline = Nurbs::new(2, &[0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0], &[[0.0]; 4], None)?;
/// let basis = spline.basis_functions(1.0)?;
/// assert_eq!((basis.first(), basis.values()), (1, &[0.5, 0.5, 0.0][..]));
/// # Ok::<(), bernstein_core::CurveError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BasisFunctions {
    first: usize,
    values: Vec<f64>,
}

impl BasisFunctions {
    /// The index of the control point that the first value weighs.
    pub fn first(&self) -> usize {
        self.first
    }

    /// The values, which are not negative and add up to 1.
    pub fn values(&self) -> &[f64] {
        &self.values
    }
}

impl Nurbs {
    /// The basis functions of the spline's knots and degree at `t`, without its weights. At a knot
    /// they are those of the later span. The recurrence is Cox and de Boor's, at O(degree²).
    ///
    /// # Errors
    ///
    /// When `t` is outside the domain.
    pub fn basis_functions(&self, t: f64) -> Result<BasisFunctions, CurveError> {
        validate::parameter(t, self.domain())?;
        let first = self.first_point_at(t);
        let mut values = vec![0.0; self.degree() + 1];
        let (before, after) = self.knots()[first + 1..].split_at(self.degree());
        basis_values(&mut values, |i, j| Ratio::of(t, before[i], after[j]));
        Ok(BasisFunctions { first, values })
    }
}
