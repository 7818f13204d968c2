//! The result for a font, and its quick way from a lone cubic.

use bernstein_core::internal::{RawSpan, distance};

use super::{CubicCertifier, Sink, certify};
use crate::FitError;
use crate::source::Controls;

/// Quadratics whose joints are implied: each lies halfway between two off-curve points.
#[derive(Clone, Debug, PartialEq)]
pub struct QuadraticSpline {
    pub(super) points: Vec<[f64; 2]>,
    pub(super) error_bound: f64,
    /// How many cubics in a row it stands for.
    pub(super) cubics: usize,
}

impl QuadraticSpline {
    /// The start, the off-curve points, and the end.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// A proven upper bound on its Fréchet distance from the source, within the tolerance.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }

    /// The spline for one cubic, if `cover` gets all of it past the certifier in one quadratic or two.
    #[inline(always)]
    pub(crate) fn prove(
        cubic: &Controls,
        tolerance: f64,
        cover: impl FnOnce(&mut CubicCertifier<'_, 2, Middles>),
    ) -> Option<Self> {
        let mut middles = Middles {
            points: [[0.0; 2]; 2],
            count: 0,
        };
        let error_bound = certify(&RawSpan::unit_bezier(cubic), tolerance, &mut middles, cover)?;
        let [first, second] = middles.points;
        let points = match middles.count {
            1 => vec![cubic[0], first, cubic[3]],
            2 => vec![cubic[0], first, second, cubic[3]],
            _ => return None,
        };
        Some(Self {
            points,
            error_bound,
            cubics: 1,
        })
    }
}

/// Fails unless the splines stand for all the `cubics`, in order. Cubic k has the parameters from k to k + 1.
pub(crate) fn check_row(cubics: &[Controls], splines: &[QuadraticSpline]) -> Result<(), FitError> {
    let mut next = 0;
    for spline in splines {
        let is_near = |index: usize, end: [f64; 2]| {
            distance(&spline.points[index], &end) <= spline.error_bound
        };
        match cubics.get(next..next + spline.cubics) {
            Some(group)
                if is_near(0, group[0][0])
                    && is_near(spline.points.len() - 1, group[group.len() - 1][3]) =>
            {
                next += group.len()
            }
            _ => return Err(FitError::Unproven { t: next as f64 }),
        }
    }
    match next == cubics.len() {
        true => Ok(()),
        false => Err(FitError::Unproven { t: next as f64 }),
    }
}

/// The quadratics' middle points. Their joint is the midpoint of those in the frame, and leaving that moves
/// the midpoint no farther than either of them.
pub(crate) struct Middles {
    points: [[f64; 2]; 2],
    count: usize,
}

impl Sink<2> for Middles {
    const IMPLIES_JOINTS: bool = true;

    #[inline(always)]
    fn start(&mut self, _: f64, _: [f64; 2]) {}

    #[inline(always)]
    fn extend(&mut self, _: &[f64], points: &[[f64; 2]], _: usize) {
        self.points[self.count.min(1)] = points[0];
        self.count += 1;
    }
}
