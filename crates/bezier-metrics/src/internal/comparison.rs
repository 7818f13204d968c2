use std::ops::Range;

use bernstein_core::internal::{Ratio, Spans, View, is_small};
use bernstein_core::{CurveError, Parametric};

use super::{Difference, Enclosure, Frame, Operand, Pieces, accelerated, remap};
use crate::{Bracket, DistanceError, Gap};

/// Halvings allowed in one bracket, beside a few for each span: about a second's work.
const HALVINGS: usize = 1 << 20;

/// Two curves of one dimension on a common domain. Its buffers are reused from pair to pair.
///
/// Generic functions that are never inlined are not compiled again in the crates that call them.
#[derive(Clone, Debug, Default)]
pub struct Comparison<const N: usize> {
    frame: Frame,
    curves: [Pieces<N>; 2],
    domains: [Range<f64>; 2],
    difference: Difference<N>,
}

impl<const N: usize> Comparison<N> {
    /// Takes up a new pair.
    pub fn load(&mut self, a: View<'_>, b: View<'_>) -> Result<&mut Self, CurveError> {
        self.frame.cover(
            a.dimension(),
            &[a.control_coordinates(), b.control_coordinates()],
        );
        self.curves[0].load(a, &self.frame)?;
        self.curves[1].load(b, &self.frame)?;
        self.domains = [a.domain(), b.domain()];
        remap::share_a_domain(&mut self.curves);
        Ok(self)
    }

    /// The L2 distance.
    #[inline(never)]
    pub fn l2(&mut self) -> f64 {
        let domain = self.curves[0].domain();
        let mut total = 0.0;
        self.for_each_difference(
            #[inline(always)]
            |difference, part| {
                total += difference.mean_square()
                    * ((part.end - part.start) / (domain.end - domain.start))
            },
        );
        total.sqrt() / self.frame.scale()
    }

    /// The bracket on the largest distance.
    #[inline(never)]
    pub fn max(&mut self, gap: Gap) -> Result<Bracket, DistanceError> {
        let [a, b] = &self.curves;
        let rounding = a.error()
            + b.error()
            + Difference::<N>::rounding(a.degree(), b.degree(), false, a.radius().max(b.radius()));
        let goal = gap.goal(&self.frame, rounding)?;
        let mut halvings = HALVINGS / (1 + N * (a.degree() + b.degree()).pow(2) / 1024)
            + 64 * (a.list().len() + b.list().len())
            + 256;
        let domain = self.curves[0].domain();
        let mut found = Enclosure::default();
        let mut place = domain.start;
        self.for_each_difference(
            #[inline(always)]
            |difference, part| {
                if let Some(t) = difference.enclose_by(
                    &mut found,
                    |reached| reached + goal.slack(reached),
                    f64::INFINITY,
                    &mut halvings,
                ) {
                    place = Ratio::unit(t).of_range(&part);
                }
            },
        );
        let own_parameter = |own: &Range<f64>| {
            if *own == domain {
                place
            } else {
                Ratio::of(place, domain.start, domain.end).of_range(own)
            }
        };
        goal.bracket(
            &self.frame,
            [found.reached, found.upper],
            self.domains.each_ref().map(own_parameter),
        )
    }

    /// Visits the stretches on which both curves are a single piece.
    #[inline(always)]
    fn for_each_difference(&mut self, mut visit: impl FnMut(&mut Difference<N>, Range<f64>)) {
        let [a, b] = &self.curves;
        let mut i = 0;
        let mut j = 0;
        accelerated::<N, _>(
            #[inline(always)]
            || {
                while let (Some(first), Some(second)) = (a.list().get(i), b.list().get(j)) {
                    let part = first.start.max(second.start)..first.end.min(second.end);
                    let x = a.operand(first, part.clone());
                    let y = b.operand(second, part.clone());
                    match y.points {
                        // Cubics are the usual case, and get loops of fixed length.
                        points @ [_, _, _, _] if const { is_small(N) } => self.difference.set(
                            &x,
                            &Operand {
                                points: &points[..4],
                                ..y
                            },
                        ),
                        _ => self.difference.set(&x, &y),
                    }
                    i += usize::from(first.end == part.end);
                    j += usize::from(second.end == part.end);
                    visit(&mut self.difference, part);
                }
            },
        );
    }
}
