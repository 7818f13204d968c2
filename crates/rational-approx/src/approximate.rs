use bernstein_core::internal::{computed_curve, translate};
use bernstein_core::{Bezier, RationalBezier};
use degree_reduce::internal::control_degree;

use crate::source::Source;
use crate::{ApproximationError, Method, Options, elevation, product, projection};

/// A polynomial curve of any degree, above or below the source's, that stands in for it.
///
/// Cᵏ ends take the rational curve's own derivatives, under every method, and kept end points are
/// bit-identical to the source's. A curve whose weights are all equal is a polynomial already, and
/// is reduced as one.
///
/// The projection's quadrature adapts to the weights, and is good to 1e-10 of the curve's extent
/// or better. Beyond degree 48 or so it leaves out those terms of the optimum which rounding to
/// f64 control points would destroy.
///
/// # Errors
///
/// When the degree is above 128, an end is `G1` or `G2`, the ends tie down more control points than the
/// result has, the control norm is asked of the projection, or a published method cannot
/// be carried out with its number.
pub fn approximate(
    curve: &RationalBezier,
    options: &Options,
) -> Result<Bezier, ApproximationError> {
    let ends = options.validate()?;
    if let Some(polynomial) = curve.as_polynomial() {
        return Ok(degree_reduce::reduce(polynomial, &options.polynomial())?);
    }
    let degree = options.degree();
    let method = options.method();
    if method == Method::Projection && control_degree(options.norm(), degree).is_some() {
        return Err(ApproximationError::NoControlPoints);
    }
    if method.polygon_degree(curve.degree(), degree) < degree {
        let least = match method {
            Method::Elevation(_) => degree - curve.degree(),
            _ => degree,
        };
        return Err(ApproximationError::MethodTooSmall { method, least });
    }
    let source = Source::new(curve);
    let mut points = match method {
        _ if ends.free(degree).is_empty() => vec![0.0; (degree + 1) * curve.dimension()],
        Method::Projection => projection::offsets(&source, degree, ends),
        Method::Elevation(r) => elevation::offsets(&source, r, options, ends)?,
        Method::Product(n) => product::offsets(&source, n, options, ends)?,
    };
    translate(source.origin(), &mut points);
    source.tie(ends, &mut points);
    Ok(computed_curve(curve.dimension(), points)?)
}
