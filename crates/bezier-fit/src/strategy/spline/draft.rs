//! The spline in hand, and its distance from the samples.

use std::ops::Range;

use bernstein_core::internal::{
    Coefficient, Jet, Point, Ratio, clamp_span, evaluate, polynomial_jet,
};

use super::samples::Sample;
use crate::guards::TINY_SQUARE;
use crate::strategy::peak::peak;
use crate::strategy::turning::turns_no_more;

#[derive(Clone, Debug, Default)]
pub(super) struct Draft<const N: usize> {
    pub(super) knots: Vec<f64>,
    pub(super) points: Vec<Point<N>>,
    pub(super) spans: Vec<Span>,
    /// Each span's Bézier points.
    beziers: Vec<Point<N>>,
}

#[derive(Clone, Debug)]
pub(super) struct Span {
    pub(super) range: Range<f64>,
    /// Its first control point.
    pub(super) first: usize,
    pub(super) samples: Range<usize>,
}

impl<const N: usize> Draft<N> {
    /// Takes new knots, each `break` so many times. The control points are left to the fit.
    pub(super) fn set_knots(&mut self, degree: usize, breaks: impl Iterator<Item = (f64, usize)>) {
        self.knots.clear();
        self.spans.clear();
        for (knot, multiplicity) in breaks {
            if let Some(&start) = self.knots.last() {
                self.spans.push(Span {
                    range: start..knot,
                    first: self.knots.len() - degree - 1,
                    samples: 0..0,
                });
            }
            self.knots.resize(self.knots.len() + multiplicity, knot);
        }
        self.points
            .resize(self.knots.len() - degree - 1, Point::ZERO);
    }

    /// Finds each span's samples.
    #[inline(always)]
    pub(super) fn share_out(&mut self, samples: &[Sample<N>]) {
        let mut start = 0;
        for span in &mut self.spans {
            span.samples = start
                ..start
                    + samples[start..]
                        .iter()
                        .take_while(|sample| sample.u < span.range.end)
                        .count();
            start = span.samples.end;
        }
        if let Some(last) = self.spans.last_mut() {
            last.samples.end = samples.len();
        }
    }

    /// To be called once the control points have changed.
    #[inline(always)]
    pub(super) fn find_beziers(&mut self, degree: usize) {
        self.beziers
            .resize(self.spans.len() * (degree + 1), Point::ZERO);
        for (span, bezier) in self
            .spans
            .iter()
            .zip(self.beziers.chunks_exact_mut(degree + 1))
        {
            bezier.copy_from_slice(&self.points[span.first..=span.first + degree]);
            clamp_span(bezier, &self.knots[span.first + 1..]);
        }
    }

    #[inline(always)]
    pub(super) fn bezier(&self, degree: usize, span: usize) -> &[Point<N>] {
        &self.beziers[span * (degree + 1)..][..degree + 1]
    }

    /// The distance of each sample from the point at its own parameter.
    #[inline(always)]
    pub(super) fn measure(&self, degree: usize, samples: &[Sample<N>], distances: &mut Vec<f64>) {
        distances.resize(samples.len(), 0.0);
        for (index, span) in self.spans.iter().enumerate() {
            let bezier = self.bezier(degree, index);
            let scale = 1.0 / (span.range.end - span.range.start);
            for (distance, sample) in distances[span.samples.clone()]
                .iter_mut()
                .zip(&samples[span.samples.clone()])
            {
                let at = Ratio::unit((sample.u - span.range.start) * scale);
                *distance = (evaluate(bezier.iter().copied(), at).whole() - sample.position).norm();
            }
        }
    }

    /// Moves each inner sample's parameter to its foot, but not before that of the one before it, and gives
    /// the distances. Each step is Gauss–Newton's, and they end once one is shorter than `accuracy`.
    #[inline(always)]
    pub(super) fn project(
        &self,
        degree: usize,
        samples: &mut [Sample<N>],
        accuracy: f64,
        distances: &mut Vec<f64>,
    ) {
        distances.clear();
        let count = samples.len();
        let end = self.knots[self.knots.len() - 1];
        let mut least = self.knots[0];
        let mut index = 0;
        for (number, sample) in samples.iter_mut().enumerate() {
            let is_inner = (1..count - 1).contains(&number);
            let mut u = sample.u;
            // A branch that is seldom taken lets the work on neighbouring samples overlap.
            if u < least {
                std::hint::cold_path();
                u = least;
            }
            let mut rest = Point::ZERO;
            let mut tangent = Point::ZERO;
            for _ in 0..6 {
                while index + 1 < self.spans.len() && self.spans[index].range.end <= u {
                    index += 1;
                }
                while index > 0 && self.spans[index].range.start > u {
                    index -= 1;
                }
                let range = &self.spans[index].range;
                let width = range.end - range.start;
                let scale = 1.0 / width;
                let Jet { position, slope } = polynomial_jet(
                    self.bezier(degree, index),
                    Ratio::unit((u - range.start) * scale),
                );
                let offset = sample.position - position;
                let square = slope.dot(&slope) + TINY_SQUARE;
                let step = if is_inner {
                    (offset.dot(&slope) / square).clamp(-0.25, 0.25)
                } else {
                    0.0
                };
                let mut next = u + step * width;
                if !(least..=end).contains(&next) {
                    std::hint::cold_path();
                    next = next.max(least).min(end);
                }
                let step = (next - std::mem::replace(&mut u, next)) * scale;
                rest = offset - slope * step;
                tangent = slope;
                if step * step * step * step * square <= accuracy * accuracy {
                    break;
                }
                rest = offset;
            }
            sample.u = u;
            sample.tangent = tangent.unit();
            least = u;
            distances.push(rest.norm());
        }
    }

    /// The largest distance in each span, with the nearest sample on either side, as a multiple of `unit`.
    #[inline(always)]
    pub(super) fn find_errors(&self, distances: &[f64], unit: f64, errors: &mut Vec<f64>) {
        errors.clear();
        for Span { samples, .. } in &self.spans {
            errors.push(
                peak(
                    &distances
                        [samples.start.saturating_sub(1)..distances.len().min(samples.end + 1)],
                ) / unit,
            );
        }
    }

    /// Whether a span has a loop, a spike or a reversal that its samples lack. Moves of up to `noise` do not count.
    pub(super) fn turns_more(
        &self,
        degree: usize,
        index: usize,
        samples: &[Sample<N>],
        noise: f64,
    ) -> bool {
        const STEPS: usize = 24;
        let bezier = self.bezier(degree, index);
        let chord = bezier[degree] - bezier[0];
        let span = &self.spans[index].samples;
        let near = &samples[span.start.saturating_sub(2)..samples.len().min(span.end + 2)];
        let source = legs(near.iter().map(|sample| sample.position), 0.0);
        // A span that runs backwards as a whole does not turn.
        if chord.norm() > noise
            && near
                .array_windows()
                .all(|[from, to]| (to.position - from.position).dot(&chord) < 0.0)
        {
            return true;
        }
        if bezier
            .array_windows()
            .all(|&[a, b]| (b - a).dot(&chord) >= 0.0)
        {
            return false;
        }
        let own = (0..=STEPS).map(|step| {
            evaluate(
                bezier.iter().copied(),
                Ratio::unit(step as f64 / STEPS as f64),
            )
        });
        !turns_no_more(legs(own, noise), source, 0.0)
    }
}

/// The steps of a polygon, with those up to `noise` added to the next.
fn legs<const N: usize>(
    mut points: impl Iterator<Item = Point<N>>,
    noise: f64,
) -> impl Iterator<Item = Point<N>> {
    let mut from = points.next().unwrap_or(Point::ZERO);
    points.filter_map(move |point| {
        let leg = Some(point - from).filter(|leg| leg.norm() > noise)?;
        from = point;
        Some(leg)
    })
}
