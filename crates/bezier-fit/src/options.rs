use bernstein_core::{Continuity, Form};
use bezier_qp::TangentScale;
use degree_reduce::Norm;
use rational_approx::Method;

/// The distance that a tolerance limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Metric {
    /// Between the shapes: the Fréchet distance, which also bounds the Hausdorff distance.
    Geometric,
    /// Between points of equal parameter.
    Parametric,
}

/// What to fit a curve with, and how closely.
///
/// ```
/// use bezier_fit::{Continuity, Options};
///
/// let trajectory = Options::new(5).with_tolerance(0.01).with_continuity(Continuity::C(2));
/// assert!(trajectory.validate().is_ok());
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub(crate) form: Form,
    pub(crate) degree: usize,
    pub(crate) tolerance: Option<f64>,
    pub(crate) relative_tolerance: Option<f64>,
    pub(crate) continuity: Option<Continuity>,
    pub(crate) start: Option<Continuity>,
    pub(crate) end: Option<Continuity>,
    pub(crate) metric: Option<Metric>,
    pub(crate) norm: Norm,
    pub(crate) tangent_scale: Option<TangentScale>,
    pub(crate) rational: Method,
    pub(crate) corner_angle: Option<f64>,
    pub(crate) simplify: bool,
    pub(crate) exact_degree: bool,
    pub(crate) max_segments: Option<usize>,
    pub(crate) decimals: Option<usize>,
    pub(crate) exact_ends: bool,
    pub(crate) max_angle: Option<f64>,
    pub(crate) derivative_tolerance: Option<(f64, Option<f64>)>,
}

/// In degrees: a smaller turn is smooth, unless the options say otherwise.
pub(crate) const CORNER_ANGLE: f64 = 1.0;

/// In degrees: beyond a right angle a result could run backwards.
pub(crate) const LARGEST_ANGLE: f64 = 90.0;

/// Cubics, one for each span.
impl Default for Options {
    fn default() -> Self {
        Self::new(3)
    }
}

impl Options {
    /// Segments of at most this degree, one for each span until a tolerance is set.
    pub fn new(degree: usize) -> Self {
        Self {
            form: Form::Beziers,
            degree,
            tolerance: None,
            relative_tolerance: None,
            continuity: None,
            start: None,
            end: None,
            metric: None,
            norm: Norm::default(),
            tangent_scale: None,
            rational: Method::default(),
            corner_angle: None,
            simplify: false,
            exact_degree: false,
            max_segments: None,
            decimals: None,
            exact_ends: false,
            max_angle: None,
            derivative_tolerance: None,
        }
    }

    /// Lines and circular arcs, for a flat curve in any plane. They need a tolerance, and are G¹
    /// unless the continuity is set to C⁰. An arc is a segment that has a
    /// [`bulge`](crate::Segment::bulge).
    ///
    /// ```
    /// use bezier_fit::{Bezier, Options, fit};
    ///
    /// let wave = Bezier::new(&[[0.0, 0.0], [40.0, 60.0], [60.0, -40.0], [100.0, 10.0]])?;
    /// let arcs = fit(&wave, &Options::arcs().with_tolerance(0.05))?;
    /// for piece in arcs.path().segments() {
    ///     println!("to {:?} with the bulge {}", piece.ends()[1], piece.bulge().unwrap_or(0.0));
    /// }
    /// assert!(arcs.error_bound() <= 0.05);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn arcs() -> Self {
        Self {
            form: Form::Arcs,
            ..Self::new(1)
        }
    }

    /// One polynomial B-spline of this degree, from 2 up, with few control points. It needs a tolerance.
    ///
    /// Its knots are simple, so that a cubic is C², except at corners and where the source is itself less
    /// smooth. The continuity says what the ends keep, and `C(k)` also allows no knot that is less than Cᵏ
    /// where the source has one derivative. A polynomial spline within the degree passes through.
    ///
    /// ```
    /// use bezier_fit::{Options, RationalBezier, fit};
    ///
    /// let arc = RationalBezier::new(&[[100.0, 0.0], [100.0, 100.0], [0.0, 100.0]], &[1.0, 1.0, 2.0])?;
    /// let result = fit(&arc, &Options::spline(3).with_tolerance(1e-3))?;
    /// assert!(result.spline().is_some_and(|spline| spline.points().len() <= 6));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn spline(degree: usize) -> Self {
        Self {
            form: Form::Spline,
            ..Self::new(degree)
        }
    }

    /// The largest distance allowed, in coordinate units. Replaces a relative tolerance.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self {
            tolerance: Some(tolerance),
            relative_tolerance: None,
            ..self
        }
    }

    /// The largest distance allowed, as a share of each curve's size: the diagonal of its
    /// bounding box. Replaces an absolute tolerance.
    #[must_use]
    pub fn with_relative_tolerance(self, share: f64) -> Self {
        Self {
            tolerance: None,
            relative_tolerance: Some(share),
            ..self
        }
    }

    /// The largest angle allowed between the result's tangent and the source's at the matching point, up
    /// to 90°. It needs a tolerance, and is proven as [`Fit::angle_bound`](crate::Fit::angle_bound).
    ///
    /// A cusp, and a corner that turns by more than this, becomes a joint.
    ///
    /// ```
    /// use bezier_fit::{Options, RationalBezier, fit};
    ///
    /// let arc = RationalBezier::new(&[[100.0, 0.0], [100.0, 100.0], [0.0, 100.0]], &[1.0, 1.0, 2.0])?;
    /// let lines = fit(&arc, &Options::new(1).with_tolerance(10.0).with_max_angle(5.0))?;
    /// assert_eq!(lines.path().segments().len(), 10);
    /// assert!(lines.angle_bound().is_some_and(|bound| bound <= 5.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_max_angle(self, degrees: f64) -> Self {
        Self {
            max_angle: Some(degrees),
            ..self
        }
    }

    /// The largest errors allowed in the first and second derivative by the curve's parameter, as lengths of
    /// differences. It needs a tolerance, and is proven as
    /// [`Fit::derivative_bounds`](crate::Fit::derivative_bounds).
    ///
    /// The error is then parametric, and from degree 2 the default continuity is C¹.
    ///
    /// ```
    /// use bezier_fit::{Bezier, Options, fit};
    ///
    /// let travel = Bezier::new(&[[0.0], [0.0], [0.0], [1.0], [1.0], [1.0]])?;
    /// let options = Options::new(3).with_tolerance(0.01).with_derivative_tolerance(0.05, Some(0.5));
    /// let (velocity, acceleration) = fit(&travel, &options)?.derivative_bounds().unwrap();
    /// assert!(velocity <= 0.05 && acceleration.unwrap() <= 0.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_derivative_tolerance(self, velocity: f64, acceleration: Option<f64>) -> Self {
        Self {
            derivative_tolerance: Some((velocity, acceleration)),
            ..self
        }
    }

    /// What to keep at ends and joints. The default is G¹, which in one dimension means C¹, or
    /// else the strongest that the degree allows. With a tolerance Cᵏ works up to k = degree − 1.
    /// G², which in one dimension means C², works from degree 3 with a tolerance and from 5 without.
    #[must_use]
    pub fn with_continuity(self, continuity: Continuity) -> Self {
        Self {
            continuity: Some(continuity),
            ..self
        }
    }

    /// What to keep at the curve's start, if that differs from the joints.
    #[must_use]
    pub fn with_start(self, continuity: Continuity) -> Self {
        Self {
            start: Some(continuity),
            ..self
        }
    }

    /// What to keep at the curve's end, if that differs from the joints.
    #[must_use]
    pub fn with_end(self, continuity: Continuity) -> Self {
        Self {
            end: Some(continuity),
            ..self
        }
    }

    /// The distance that the tolerance limits. The default is geometric for C⁰, G¹ and G² in two or
    /// more dimensions, and parametric otherwise.
    #[must_use]
    pub fn with_metric(self, metric: Metric) -> Self {
        Self {
            metric: Some(metric),
            ..self
        }
    }

    /// What a fit without a tolerance minimises; the default is the curves' L2 distance.
    #[must_use]
    pub fn with_norm(self, norm: Norm) -> Self {
        Self { norm, ..self }
    }

    /// Bounds on the factor by which a G¹ end may scale the source's derivative.
    #[must_use]
    pub fn with_tangent_scale(self, tangent_scale: TangentScale) -> Self {
        Self {
            tangent_scale: Some(tangent_scale),
            ..self
        }
    }

    /// How a fit without a tolerance treats rational spans; the default is the true projection.
    #[must_use]
    pub fn with_rational(self, rational: Method) -> Self {
        Self { rational, ..self }
    }

    /// A sharper turn than this at a knot stays a corner. The default is 1°, or when
    /// [simplifying](Self::with_simplify) any turn that shows at the tolerance's scale.
    #[must_use]
    pub fn with_corner_angle(self, degrees: f64) -> Self {
        Self {
            corner_angle: Some(degrees),
            ..self
        }
    }

    /// Whether to merge segments, also of curves that are within the degree and would pass through.
    ///
    /// No part of the curve gets more segments or control points than it would have without this,
    /// and one where nothing is saved stays as it is. Straight stretches become lines. Where the
    /// source's own tangents are noise, smoothed ones take their place; a continuity that is asked
    /// for by name keeps them at ends and corners all the same.
    #[must_use]
    pub fn with_simplify(self, simplify: bool) -> Self {
        Self { simplify, ..self }
    }

    /// Whether to elevate segments of a lower degree, so that all have the same.
    #[must_use]
    pub fn with_exact_degree(self, exact_degree: bool) -> Self {
        Self {
            exact_degree,
            ..self
        }
    }

    /// A curve that needs more segments fails. The default is 100,000 plus 32 for each span.
    #[must_use]
    pub fn with_max_segments(self, max_segments: usize) -> Self {
        Self {
            max_segments: Some(max_segments),
            ..self
        }
    }

    /// Rounds the result's coordinates to this many decimals, 22 at most. The rounding counts
    /// against the tolerance and in the bound; end conditions hold only to that precision.
    #[must_use]
    pub fn with_decimals(self, decimals: usize) -> Self {
        Self {
            decimals: Some(decimals),
            ..self
        }
    }

    /// Whether rounding to decimals spares the curve's end points, which an edit in place must not
    /// move. It is not serialised.
    #[doc(hidden)]
    #[must_use]
    pub fn with_exact_ends(self, exact_ends: bool) -> Self {
        Self { exact_ends, ..self }
    }

    /// Keeps every digit again, as for a writer that rounds by itself.
    #[must_use]
    pub fn without_decimals(self) -> Self {
        Self {
            decimals: None,
            ..self
        }
    }

    /// The same options for another form. Lines and arcs set the degree to 1.
    #[must_use]
    pub fn with_form(self, form: Form) -> Self {
        Self {
            form: if form == Form::Lines {
                Form::Beziers
            } else {
                form
            },
            degree: if form.is_polyline() { 1 } else { self.degree },
            ..self
        }
    }

    /// The same options for another degree.
    #[must_use]
    pub fn with_degree(self, degree: usize) -> Self {
        Self { degree, ..self }
    }

    /// What the result is made of. Lines count as Béziers of degree 1.
    pub fn form(&self) -> Form {
        self.form
    }

    /// The highest degree of a polynomial segment.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The tolerance in coordinate units, if that is how it was given.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// The tolerance as a share of each curve's size, if that is how it was given.
    pub fn relative_tolerance(&self) -> Option<f64> {
        self.relative_tolerance
    }

    /// The limit on the angle between the tangents, in degrees, if one was given.
    pub fn max_angle(&self) -> Option<f64> {
        self.max_angle
    }

    /// The limits on the errors of velocity and acceleration, if any were given.
    pub fn derivative_tolerance(&self) -> Option<(f64, Option<f64>)> {
        self.derivative_tolerance
    }

    /// What ends and joints keep; `None` for the default, which depends on the curve.
    pub fn continuity(&self) -> Option<Continuity> {
        self.continuity
    }

    /// What the curve's start keeps, if that was given apart from the joints.
    pub fn start(&self) -> Option<Continuity> {
        self.start
    }

    /// What the curve's end keeps, if that was given apart from the joints.
    pub fn end(&self) -> Option<Continuity> {
        self.end
    }

    /// The distance that the tolerance limits; `None` for the default, which depends on the curve.
    pub fn metric(&self) -> Option<Metric> {
        self.metric
    }

    /// What a fit without a tolerance minimises.
    pub fn norm(&self) -> Norm {
        self.norm
    }

    /// The bounds on the scale of a G¹ end, if any were given.
    pub fn tangent_scale(&self) -> Option<TangentScale> {
        self.tangent_scale
    }

    /// How a fit without a tolerance treats rational spans.
    pub fn rational(&self) -> Method {
        self.rational
    }

    /// The corner angle in degrees, if one was given.
    pub fn corner_angle(&self) -> Option<f64> {
        self.corner_angle
    }

    /// Whether segments are merged where that saves something.
    pub fn simplify(&self) -> bool {
        self.simplify
    }

    /// Whether segments of a lower degree are elevated.
    pub fn exact_degree(&self) -> bool {
        self.exact_degree
    }

    /// The limit on a curve's segments, if one was given.
    pub fn max_segments(&self) -> Option<usize> {
        self.max_segments
    }

    /// How many decimals the coordinates are rounded to, if they are.
    pub fn decimals(&self) -> Option<usize> {
        self.decimals
    }

    /// The absolute or the relative one.
    pub(crate) fn given_tolerance(&self) -> Option<f64> {
        self.tolerance.or(self.relative_tolerance)
    }

    /// Whether there is an absolute or a relative tolerance.
    pub fn has_tolerance(&self) -> bool {
        self.given_tolerance().is_some()
    }

    /// Whether tangents were asked for by name, and not by default.
    pub(crate) fn asks_for_tangents(&self) -> bool {
        let mut named = [self.continuity, self.start, self.end]
            .into_iter()
            .flatten();
        self.tangent_scale.is_some() || named.any(|continuity| continuity.conditions() > 1)
    }

    /// Whether the joints or an end were asked to be G².
    pub(crate) fn asks_for_curvature(&self) -> bool {
        [self.continuity, self.start, self.end].contains(&Some(Continuity::G2))
    }

    /// The most segments that a curve of so many spans may get.
    pub fn segment_limit(&self, spans: usize) -> usize {
        self.max_segments.unwrap_or(100_000 + 32 * spans)
    }
}
