use bernstein_core::internal::computed_curve;
use bernstein_core::{Bezier, Continuity, CurveError, Parametric, RationalBezier};
use bezier_metrics::{control_distance, l2_distance};

use crate::programme::{Polygon, Programme};
use crate::{Options, QpError, TangentScale};

/// The bound of a [`TangentScale`] on which a δ lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ActiveBound {
    /// The lower bound.
    Lower,
    /// The upper bound.
    Upper,
    /// Both, since they are equal.
    Equality,
}

/// A reduced curve with the solution of its programme.
#[derive(Clone, Debug, PartialEq)]
pub struct Reduction {
    curve: Bezier,
    tangent_scales: [f64; 2],
    active_bounds: [Option<ActiveBound>; 2],
    l2_error: f64,
    control_error: Option<f64>,
}

impl Reduction {
    /// The reduced curve.
    pub fn curve(&self) -> &Bezier {
        &self.curve
    }

    /// The reduced curve, by value.
    pub fn into_curve(self) -> Bezier {
        self.curve
    }

    /// δ₀ and δ₁; 1 at an end that is not G¹.
    ///
    /// Where the source's derivative is 0, δ scales what it would be if the first control point
    /// that differs from the end were the end's neighbour.
    pub fn tangent_scales(&self) -> [f64; 2] {
        self.tangent_scales
    }

    /// The bounds on which δ₀ and δ₁ lie, if any.
    pub fn active_bounds(&self) -> [Option<ActiveBound>; 2] {
        self.active_bounds
    }

    /// The L2 distance from the source: a value, not a bound.
    pub fn l2_error(&self) -> f64 {
        self.l2_error
    }

    /// The l2 distance from the control points of a polynomial source.
    pub fn control_error(&self) -> Option<f64> {
        self.control_error
    }

    pub(crate) fn unmeasured(
        programme: &Programme,
        source: &impl Source,
        relaxed: &Bezier,
    ) -> Result<Self, QpError> {
        let dimension = relaxed.dimension();
        let mut points = relaxed.coordinates().to_vec();
        let polygon = Polygon {
            dimension,
            coordinates: source.control_coordinates(),
            weights: source.view().span_at(0.0).weights,
        };
        let (tangent_scales, active_bounds) = programme.solve(polygon, &mut points);
        Ok(Self {
            curve: computed_curve(dimension, points)?,
            tangent_scales,
            active_bounds,
            l2_error: 0.0,
            control_error: None,
        })
    }

    pub(crate) fn measured(self, source: &impl Source) -> Result<Self, QpError> {
        let control_error = source
            .polynomial()
            .map(|source| control_distance(source, &self.curve));
        Ok(Self {
            l2_error: l2_distance(source, &self.curve)?,
            control_error: control_error.transpose()?,
            ..self
        })
    }
}

/// The best curve of the options' degree under their end conditions, norm and bounds on δ.
///
/// Either end may have any [`Continuity`] but G². Kept end points are bit-identical to the source's.
/// Straight and closed curves need no care, and a curve that is a single point stays that point.
///
/// # Errors
///
/// When an end is G², the degree is above 128, the ends tie down more control points than the result has (G¹
/// ties two), or the method or norm cannot be applied to a rational source.
pub fn reduce(curve: &impl Source, options: &Options) -> Result<Reduction, QpError> {
    solve(curve, options)?.measured(curve)
}

/// The curve and the δs of [`reduce`], without the cost of its distances.
///
/// # Errors
///
/// As for [`reduce`].
pub fn reduce_unmeasured(
    curve: &impl Source,
    options: &Options,
) -> Result<(Bezier, [f64; 2]), QpError> {
    solve(curve, options).map(|reduction| (reduction.curve, reduction.tangent_scales))
}

fn solve(curve: &impl Source, options: &Options) -> Result<Reduction, QpError> {
    options.validate()?;
    let relaxed = curve.approximate(&options.relaxed())?;
    let norm_degree = match curve.polynomial() {
        Some(_) => curve.degree(),
        None => options
            .method()
            .polygon_degree(curve.degree(), options.degree()),
    };
    Reduction::unmeasured(
        &Programme::new(curve.degree(), norm_degree, options)?,
        curve,
        &relaxed,
    )
}

/// Cuts the curve at `t` and reduces both parts so that, each on [0, 1], they have the same first
/// derivative at the joint: the mean of the two parts' own. The options govern the outer ends.
///
/// This is Lu and Wang's figure 3b. Reducing each part with C¹ ends would give derivatives in the
/// ratio t : 1 − t. Where the source's derivative is 0 at `t`, each part keeps its own direction.
///
/// # Errors
///
/// As for [`reduce`], and when `t` is not strictly between 0 and 1.
pub fn reduce_split(
    curve: &impl Source,
    t: f64,
    options: &Options,
) -> Result<[Reduction; 2], QpError> {
    let scale =
        |width: f64| TangentScale::exactly(0.5 / width).map_err(|_| QpError::BadJoint { t });
    let before = options.with_end(Continuity::G1).with_end_scale(scale(t)?);
    let after = options
        .with_start(Continuity::G1)
        .with_start_scale(scale(1.0 - t)?);
    let (left, right) = curve.parts(t)?;
    Ok([reduce(&left, &before)?, reduce(&right, &after)?])
}

/// A curve that [`reduce`] accepts: a [`Bezier`] or a [`RationalBezier`]. The trait is sealed.
pub trait Source: sealed::Kind {}

impl Source for Bezier {}
impl Source for RationalBezier {}

mod sealed {
    use super::{Bezier, CurveError, Parametric, QpError, RationalBezier};

    pub trait Kind: Parametric {
        fn polynomial(&self) -> Option<&Bezier>;
        fn approximate(&self, options: &rational_approx::Options) -> Result<Bezier, QpError>;
        fn parts(&self, t: f64) -> Result<(Self, Self), CurveError>;
    }

    impl Kind for Bezier {
        fn polynomial(&self) -> Option<&Bezier> {
            Some(self)
        }

        fn approximate(&self, options: &rational_approx::Options) -> Result<Bezier, QpError> {
            Ok(degree_reduce::reduce(self, &options.polynomial())?)
        }

        fn parts(&self, t: f64) -> Result<(Self, Self), CurveError> {
            self.split(t)
        }
    }

    impl Kind for RationalBezier {
        fn polynomial(&self) -> Option<&Bezier> {
            self.as_polynomial()
        }

        fn approximate(&self, options: &rational_approx::Options) -> Result<Bezier, QpError> {
            Ok(rational_approx::approximate(self, options)?)
        }

        fn parts(&self, t: f64) -> Result<(Self, Self), CurveError> {
            self.split(t)
        }
    }
}
