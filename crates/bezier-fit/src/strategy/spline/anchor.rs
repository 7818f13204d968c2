//! What a spline keeps at one end.

use bernstein_core::Continuity;
use bernstein_core::internal::{Coefficient, Point, binomials};

use crate::g2::curvature;
use crate::guards::PARALLEL;
use crate::source::{End, Run, Source};
use crate::task::Task;

/// Caps a knot's offset in widths of the end's piece, so that its powers stay finite at the usual degrees.
const FARTHEST: f64 = 1e30;

#[derive(Clone, Debug)]
pub(super) struct Anchor<const N: usize> {
    /// The position, and the Taylor coefficients that are kept, by a parameter whose unit is `width`.
    series: Vec<Point<N>>,
    width: f64,
    /// If the tangent is kept without the speed, its direction inwards.
    pub(super) tangent: Option<Point<N>>,
    /// If that is kept too.
    pub(super) curvature: Option<Point<N>>,
}

impl<const N: usize> Anchor<N> {
    pub(super) fn both(task: &Task<'_, N>, run: &Run<'_, N>) -> [Self; 2] {
        let source = task.source;
        let start = run.start(source);
        let mut end = End::UNSET;
        run.place_end(source, &start, run.range.end, &mut end);
        let mut anchors = [(start, run.conditions.start), (end, run.conditions.end)]
            .map(|(end, kept)| Self::at(source, &end, kept));
        let is_at_seam = [run.pieces.start == 0, run.pieces.end == source.list().len()];
        if let Some(Continuity::C(order @ 1..)) =
            task.options.continuity.and(Some(task.conditions.joint))
            && task.options.continuity != Some(Continuity::G1)
            && task.options.start.or(task.options.end).is_none()
            && let Some(seam) = Self::across_seam(source, order, run.is_outlined())
        {
            for (anchor, _) in anchors
                .iter_mut()
                .zip(is_at_seam)
                .filter(|&(_, is_at_seam)| is_at_seam)
            {
                anchor.series[1..].copy_from_slice(&seam.series[1..]);
                anchor.width = seam.width;
            }
        }
        anchors
    }

    fn at(source: &Source<N>, end: &End<N>, kept: Continuity) -> Self {
        let is_geometric = matches!(kept, Continuity::G1 | Continuity::G2);
        let mut series = vec![
            Point::ZERO;
            if is_geometric {
                1
            } else {
                kept.conditions().max(1)
            }
        ];
        if series.len() > 1 {
            end.taylor_series(source, &mut series);
            series[1] = end.velocity();
        }
        series[0] = end.position;
        let tangent =
            Some(end.direction).filter(|direction| is_geometric && direction.norm() > 0.5);
        Self {
            series,
            width: end.unit_width(),
            tangent,
            curvature: tangent
                .filter(|_| kept == Continuity::G2)
                .and_then(|_| curvature(source, end)),
        }
    }

    /// The start of a Bézier curve of this width, with all derivatives but the last.
    pub(super) fn at_start_of(mut points: Vec<Point<N>>, width: f64) -> Self {
        let degree = points.len() - 1;
        for order in 1..degree {
            (order..degree)
                .rev()
                .for_each(|i| points[i] = points[i] - points[i - 1]);
        }
        points.truncate(degree);
        points
            .iter_mut()
            .zip(binomials(degree))
            .for_each(|(point, &binomial)| *point = *point * binomial);
        Self {
            series: points,
            width,
            tangent: None,
            curvature: None,
        }
    }

    /// The mean of both sides' derivatives at the seam of a closed curve, if it is smooth there. A circle
    /// of conics has only one derivative at its seam, and so does a dense polyline, nearly.
    fn across_seam(source: &Source<N>, order: usize, is_outlined: bool) -> Option<Self> {
        let last = source.list().len() - 1;
        let domain = source.is_closed().then(|| source.pieces.domain())?;
        let ends = [
            End::at(source, 0, domain.start, true),
            End::at(source, last, domain.end, false),
        ];
        let width = ends[0].unit_width().min(ends[1].unit_width());
        let [after, before] = ends.map(|end| {
            let series = Self::at(source, &end, Continuity::C(order))
                .series
                .into_iter()
                .zip(0..);
            series
                .map(|(term, order)| term * (width / end.unit_width()).powi(order))
                .collect::<Vec<_>>()
        });
        let jump = after[1] - before[1];
        let is_polyline = is_outlined && source.pieces.degree() == 1;
        let mut series: Vec<_> = after
            .iter()
            .zip(&before)
            .map(|(&a, &b)| (a + b) * 0.5)
            .collect();
        if is_polyline && order >= 2 {
            // The parabola through the seam and its two neighbours.
            series[2] = jump * (width / (ends[0].unit_width() + ends[1].unit_width()));
        }
        let smooth = if is_polyline { 0.5 } else { PARALLEL };
        (jump.norm() <= smooth * series[1].norm()).then_some(Self {
            series,
            width,
            tangent: None,
            curvature: None,
        })
    }

    /// How many control points it fixes.
    pub(super) fn fixed(&self) -> usize {
        self.series.len()
    }

    /// And how many it ties down, with one that may slide along the tangent and one for the curvature.
    pub(super) fn tied(&self) -> usize {
        self.fixed() + usize::from(self.tangent.is_some()) + usize::from(self.curvature.is_some())
    }

    /// The fixed control points from this end inwards, given the knots after the end's own as offsets from it.
    /// Each is the blossom of the Taylor polynomial at its knots: Σ Tⱼ eⱼ / C(degree, j), with the elementary
    /// symmetric functions eⱼ of the offsets.
    pub(super) fn points(
        &self,
        degree: usize,
        offsets: impl Iterator<Item = f64>,
    ) -> impl Iterator<Item = Point<N>> {
        let mut symmetric = vec![0.0; self.fixed()];
        symmetric[0] = 1.0;
        [0.0]
            .into_iter()
            .chain(offsets)
            .take(self.fixed())
            .map(move |offset| {
                for j in (1..symmetric.len()).rev() {
                    symmetric[j] +=
                        symmetric[j - 1] * (offset / self.width).clamp(-FARTHEST, FARTHEST);
                }
                let terms = self.series.iter().zip(&symmetric).zip(binomials(degree));
                terms.fold(Point::ZERO, |sum, ((&term, e), binomial)| {
                    sum + term * (e / binomial)
                })
            })
    }
}
