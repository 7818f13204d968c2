//! What the options ask of a particular curve's ends and joints.

use bernstein_core::Continuity;

use crate::{FitError, Metric, Options};

/// The continuity at each kind of place, with defaults filled in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conditions {
    pub(crate) start: Continuity,
    pub(crate) joint: Continuity,
    pub(crate) end: Continuity,
}

impl Conditions {
    /// With this `joint`, which is also the default for the ends, and each place as it is `meant`.
    pub(crate) fn asked(
        options: &Options,
        joint: Continuity,
        meant: impl Fn(Continuity) -> Continuity,
    ) -> Self {
        Self {
            start: meant(options.start.unwrap_or(joint)),
            joint: meant(joint),
            end: meant(options.end.unwrap_or(joint)),
        }
    }

    /// For Bézier segments.
    pub(crate) fn new(options: &Options, dimension: usize) -> Self {
        // The graph of a function is smooth only if its derivative is continuous.
        let g1_is_c1 = dimension == 1 && options.degree >= 3 && options.tangent_scale.is_none();
        let meant = |continuity: Continuity| match continuity {
            Continuity::G1 if g1_is_c1 => Continuity::C(1),
            Continuity::G2 if dimension == 1 => Continuity::C(2),
            _ => continuity,
        };
        let with_joint = |joint| Self::asked(options, joint, meant);
        if let Some(joint) = options
            .continuity
            .or(options.tangent_scale.map(|_| Continuity::G1))
        {
            return with_joint(joint);
        }
        let smooth = if dimension == 1 {
            Continuity::C(1)
        } else {
            Continuity::G1
        };
        let possible = [smooth, Continuity::C(0)]
            .map(with_joint)
            .into_iter()
            .find(|conditions| conditions.check(options, true).is_ok());
        possible.unwrap_or(with_joint(if options.degree == 0 {
            Continuity::None
        } else {
            Continuity::C(0)
        }))
    }

    /// The conditions of a segment that may be the curve's first or last.
    pub(crate) fn of_segment(&self, first: bool, last: bool) -> [Continuity; 2] {
        [
            if first { self.start } else { self.joint },
            if last { self.end } else { self.joint },
        ]
    }

    /// The conditions of a part that may be the curve's first or last.
    pub(crate) fn of_part(&self, first: bool, last: bool) -> Self {
        let [start, end] = self.of_segment(first, last);
        Self {
            start,
            end,
            ..*self
        }
    }

    /// Whether Béziers are fitted as the spans of a B-spline, since one segment cannot hold the
    /// derivatives that are asked for at both its ends, or since a curvature is to be kept.
    pub(crate) fn need_spline(&self, options: &Options) -> bool {
        self.spline_degree(options)
            .is_some_and(|least| least <= options.degree)
            && (self.keep_curvature() || self.check_segment(options, true).is_err())
    }

    /// The lowest degree of a spline that meets the conditions, if its spans may stand in for Béziers.
    fn spline_degree(&self, options: &Options) -> Option<usize> {
        let asks_for_derivatives =
            matches!(options.continuity, Some(Continuity::C(1..))) || options.asks_for_curvature();
        let most = self.places().map(Continuity::conditions).into_iter().max();
        most.filter(|_| asks_for_derivatives && options.has_tolerance())
    }

    /// Checks that the conditions can be met.
    pub(crate) fn check(&self, options: &Options, may_have_joints: bool) -> Result<(), FitError> {
        if self.need_spline(options) {
            return Ok(());
        }
        self.check_segment(options, may_have_joints)
    }

    /// Checks that a segment can hold the conditions, wherever it lies.
    fn check_segment(&self, options: &Options, may_have_joints: bool) -> Result<(), FitError> {
        let strongest = |end: Continuity| {
            if may_have_joints && self.joint.conditions() > end.conditions() {
                self.joint
            } else {
                end
            }
        };
        let [start, end] = [self.start, self.end].map(strongest);
        let needed = start
            .conditions()
            .saturating_add(end.conditions())
            .saturating_sub(1);
        // Two quadratics with a G¹ joint between them hold a tangent at each end.
        let pairs = options.has_tolerance()
            && options.degree == 2
            && self.joint == Continuity::G1
            && start.conditions().max(end.conditions()) == 2;
        if needed <= options.degree || pairs {
            return Ok(());
        }
        Err(FitError::TooManyConditions {
            degree: options.degree,
            start,
            end,
            needed: self
                .spline_degree(options)
                .map_or(needed, |least| least.min(needed)),
        })
    }

    pub(crate) fn places(&self) -> [Continuity; 3] {
        [self.start, self.joint, self.end]
    }

    /// Whether any place is G².
    pub(crate) fn keep_curvature(&self) -> bool {
        self.places().contains(&Continuity::G2)
    }

    pub(crate) fn are_all(&self, continuity: Continuity) -> bool {
        self.places() == [continuity; 3]
    }

    /// Whether the conditions hold the curve together and leave its parametrisation free.
    pub(crate) fn are_about_shape(&self) -> bool {
        self.places()
            .iter()
            .all(|place| matches!(place, Continuity::C(0) | Continuity::G1 | Continuity::G2))
    }

    pub(crate) fn metric(&self, options: &Options, dimension: usize) -> Result<Metric, FitError> {
        match options.metric {
            Some(Metric::Geometric) if dimension == 1 => Err(FitError::GeometricInOneDimension),
            Some(metric) => Ok(metric),
            None if options.derivative_tolerance.is_some() => Ok(Metric::Parametric),
            None if self.are_about_shape() && dimension > 1 => Ok(Metric::Geometric),
            None => Ok(Metric::Parametric),
        }
    }
}
