//! Circular arcs, as two ends and a bulge. `docs/guarantee.md` in the repository has the argument.

use bernstein_core::internal::{
    ArcPolygon, Coefficient, Point, Ratio, UNIT_ROUNDOFF, cross, restrict, right_of,
    scale_by_binomials, unscale_by_binomials,
};
use bezier_metrics::internal::{Difference, Enclosure, accelerated};

use super::operands::Operands;
use super::{Certifier, Matching, Proposal, Rejection};
use crate::Metric;
use crate::deviations::Deviations;
use crate::guards::TINY;
use crate::source::Vector;
use crate::task::Task;

/// Halvings of one part before the circle's certificate gives up.
const HALVINGS: usize = 12;

/// The certificate holds for distances of up to this share of the radius.
const NEAR: f64 = 0.2;

/// As a share of a distance, this covers the few roundings in its formula.
const LAST_ROUNDINGS: f64 = 1e-14;

/// An arc's control points and weights are within this many roundings of those of its ends and bulge.
const POLYGON_ROUNDINGS: usize = 64;

impl<const N: usize> Certifier<N> {
    /// Appends the arc between a proposal's two points if it can be proven. Its `bulge` is from −1 to
    /// 1, about the normal of the source's plane. With none it is a line.
    pub(crate) fn submit_arc(
        &mut self,
        task: &Task<'_, N>,
        proposal: &Proposal<'_, N>,
        bulge: f64,
    ) -> Result<(), Rejection> {
        let outright = Rejection::outright(&proposal.range);
        if !(proposal.range.start < proposal.range.end
            && bulge.abs() <= 1.0
            && proposal.points.len() == 2
            && task.metric == Metric::Geometric)
        {
            return Err(outright);
        }
        if bulge == 0.0 {
            return self.submit(task, proposal);
        }
        let source = task.source;
        self.place(task, proposal);
        self.round_pending(task);
        self.enter_pending(task).ok_or(outright)?;
        let ends = [self.points[0], self.points[1]];
        let polygon = ArcPolygon::new(
            ends.map(|end| Vector::of(&end).0),
            bulge,
            source.plane.normal,
        )
        .ok_or(outright)?;
        self.points.clear();
        let mut radius = 0.0_f64;
        for (&point, &weight) in polygon.points().iter().zip(polygon.weights()) {
            radius = radius.max(Vector(point).length());
            self.points
                .push(Vector(point).to_point().with_weight(1.0) * weight);
        }
        let operands = Operands {
            rational: true,
            matching: Some(Matching::EVEN),
            ..Operands::new(task, proposal, &self.points, radius)
        };
        let slack = task.arc_slack(radius);
        let tolerance = (task.tolerance - slack).next_down();
        let circle = Circle::new(ends, bulge, source.plane.normal).ok_or(outright)?;
        // The circle's certificate has a matching of its own, under which no angle is proven.
        let by_circle = match task.limits.is_none() {
            true => self.circles.prove(&circle, &operands, tolerance)?,
            false => None,
        };
        let (bound, deviations) = match by_circle {
            Some(bound) => (bound, Deviations::NONE),
            None => self
                .prover
                .prove_all(task, &operands, tolerance, POLYGON_ROUNDINGS)?,
        };
        self.chain.push_arc(
            proposal.range.clone(),
            &self.pending,
            bulge,
            (bound + slack).next_up(),
        );
        self.chain.set_deviations(deviations);
        Ok(())
    }
}

/// An arc from (−c, 0) to (c, 0) that swings to positive y, and leaves its chord at the angle φ.
struct Circle<const N: usize> {
    ends: [Point<N>; 2],
    /// The directions of x, y and z.
    axes: [Point<N>; 3],
    half_chord: f64,
    cosine: f64,
    /// κ = sin φ / c.
    curvature: f64,
}

impl<const N: usize> Circle<N> {
    fn new(ends: [Point<N>; 2], bulge: f64, normal: [f64; 3]) -> Option<Self> {
        let chord = Vector::of(&(ends[1] - ends[0]));
        let length = Some(chord.length()).filter(|&length| length > TINY)?;
        let along = chord * (1.0 / length);
        let across = Vector(right_of(along.0, normal)?) * bulge.signum();
        let square = bulge * bulge;
        Some(Self {
            ends: ends.map(|end| end.with_weight(0.0)),
            axes: [along, across, Vector(cross(along.0, across.0))].map(Vector::to_point),
            half_chord: 0.5 * length,
            cosine: (1.0 - square) / (1.0 + square),
            curvature: 4.0 * bulge.abs() / ((1.0 + square) * length),
        })
    }

    /// A homogeneous point in these coordinates.
    #[inline(always)]
    fn enter(&self, point: &Point<N>) -> Point<N> {
        let offset = *point - (self.ends[0] + self.ends[1]) * (0.5 * point.weight());
        Vector([
            offset.dot(&self.axes[0]),
            offset.dot(&self.axes[1]),
            offset.dot(&self.axes[2]),
        ])
        .to_point()
        .with_weight(point.weight())
    }

    /// By how much a part of the source may go back along the circle, if it stays clear of the side
    /// opposite the arc and its control points lie in a wedge about the centre.
    #[inline(always)]
    fn retreat(&self, part: &[Point<N>]) -> Option<f64> {
        // From the centre, a point lies along (κx, height).
        let seen = |point: &Point<N>| {
            [
                point.0[0],
                self.cosine * point.weight() + self.curvature * point.0[1],
            ]
        };
        let [first, last] = [&part[0], &part[part.len() - 1]];
        let [x, height] = seen(&(*first * (0.5 / first.weight()) + *last * (0.5 / last.weight())));
        let square = self.curvature * self.curvature;
        let mut farthest = f64::MIN;
        let mut retreat = 0.0_f64;
        let mut is_in_wedge = true;
        for point in part {
            let [own_x, own_height] = seen(point);
            let facing = square * x * own_x + height * own_height;
            let aside = own_x * height - x * own_height;
            is_in_wedge &= own_height >= -0.5 * point.weight()
                && facing >= 0.25 * point.weight()
                && self.curvature * aside.abs() <= 4.0 * facing;
            // The tangent of its angle from the middle, over κ.
            let advance = aside / facing;
            farthest = farthest.max(advance);
            retreat = retreat.max(farthest - advance);
        }
        is_in_wedge.then_some(retreat)
    }

    /// Writes the control points of (F, z), where F = κ(x² + y² − c²)/2 + y cos φ. Returns the size of
    /// the terms of F.
    #[inline(always)]
    fn level(&self, part: &mut [Point<N>], result: &mut [Point<N>]) -> f64 {
        let extent_square = part
            .iter()
            .map(|point| point.dot(point) / (point.weight() * point.weight()))
            .fold(0.0, f64::max);
        let half = 0.5 * self.curvature;
        let constant = half * self.half_chord * self.half_chord;
        scale_by_binomials(part);
        result.fill(Point::ZERO);
        for (shift, point) in part.iter().enumerate() {
            // Lane by lane, the products with these make κxx/2, (κy/2 + w cos φ)y, zw and ww.
            let weight = point.weight();
            let factors = Vector([
                half * point.0[0],
                half * point.0[1] + self.cosine * weight,
                weight,
            ])
            .to_point()
            .with_weight(weight);
            for (total, other) in result[shift..].iter_mut().zip(&*part) {
                *total = *total + *other * factors;
            }
        }
        for point in &mut *result {
            point.0[0] += point.0[1] - constant * point.weight();
            point.0[1] = 0.0;
        }
        unscale_by_binomials(result);
        half * extent_square + constant + 2.0 * extent_square.sqrt()
    }
}

/// Scratch space for the circle's certificate.
#[derive(Debug, Default)]
pub(super) struct Circles<const N: usize> {
    part: Vec<Point<N>>,
    difference: Difference<N>,
}

impl<const N: usize> Circles<N> {
    /// A bound of at most `tolerance`, or `None` to leave it to the general proof.
    fn prove(
        &mut self,
        circle: &Circle<N>,
        operands: &Operands<'_, N>,
        tolerance: f64,
    ) -> Result<Option<f64>, Rejection> {
        let rounding = operands.rounding();
        let allowed = (tolerance - rounding).min(NEAR / circle.curvature);
        // A control polygon may go back or swing wide where its curve does not.
        for cuts in [1, 4] {
            let found = accelerated::<N, _>(
                #[inline(always)]
                || self.enclose(circle, operands, allowed, cuts),
            )?;
            let bound = found.map(|distance| distance * (1.0 + LAST_ROUNDINGS) + rounding);
            if bound.is_some_and(|bound| bound <= tolerance) {
                return Ok(bound);
            }
        }
        Ok(None)
    }

    /// The Fréchet distance from the source as it is computed, with each piece in so many parts.
    #[inline(always)]
    fn enclose(
        &mut self,
        circle: &Circle<N>,
        operands: &Operands<'_, N>,
        allowed: f64,
        cuts: u32,
    ) -> Result<Option<f64>, Rejection> {
        let source = operands.source;
        let curvature = circle.curvature;
        // The least value of F, inside the circle, for which the distance passes.
        let accepted = allowed * (1.0 - 0.5 * curvature * allowed) * (1.0 - 1e-3);
        let mut level = 0.0_f64;
        let mut retreat = 0.0;
        let mut end_gap = 0.0_f64;
        let mut reached = None;
        for piece in operands.pieces {
            let overlap = operands.overlap(piece);
            let at = |cut: u32| Ratio::unit(f64::from(cut) / f64::from(cuts)).of_range(&overlap);
            for part in (0..cuts)
                .map(|cut| at(cut)..at(cut + 1))
                .filter(|part| !part.is_empty())
            {
                self.part.clear();
                self.part.extend_from_slice(source.points(piece));
                restrict(&mut self.part, piece.start..piece.end, part.clone());
                let first = self.part[0].cartesian();
                match reached.replace(self.part[self.part.len() - 1].cartesian()) {
                    None => end_gap = (first - circle.ends[0]).norm(),
                    Some(last) => retreat += 2.0 * (first - last).norm(),
                }
                for point in &mut self.part {
                    *point = circle.enter(point);
                }
                let Some(own_retreat) = circle.retreat(&self.part) else {
                    return Ok(None);
                };
                let length = 2 * self.part.len() - 1;
                let terms = circle.level(&mut self.part, self.difference.blank(length));
                let rounding = UNIT_ROUNDOFF * terms;
                retreat += own_retreat + 512.0 * (rounding + UNIT_ROUNDOFF * source.radius());
                let mut found = Enclosure::default();
                let worst = self
                    .difference
                    .enclose(&mut found, accepted, 1.25 * allowed, HALVINGS);
                if found.reached > allowed * (1.0 + curvature * allowed)
                    && curvature * allowed < 0.99 * NEAR
                {
                    let at = Ratio::unit(worst.unwrap_or(0.5)).of_range(&part);
                    return Err(Rejection {
                        at,
                        distance: found.reached,
                    });
                }
                level = level.max(found.upper + (2 * length + 32) as f64 * rounding);
            }
        }
        let end_gap = reached.map_or(f64::INFINITY, |last| {
            end_gap.max((last - circle.ends[1]).norm())
        });
        let distance = 2.0 * level / (1.0 + (1.0 - 2.0 * curvature * level).sqrt());
        let lag = retreat + 1.02 * end_gap + 64.0 * UNIT_ROUNDOFF * source.radius();
        let is_near = curvature * distance <= NEAR && curvature * lag <= NEAR;
        Ok(
            is_near
                .then(|| (distance * distance + (1.0 + curvature * distance) * lag * lag).sqrt()),
        )
    }
}
