//! A trial segment, and the part of it that the end conditions decide.

use bernstein_core::Continuity;
use bernstein_core::internal::Coefficient;
use bernstein_core::internal::Point;
use bezier_metrics::internal::Pieces;
use bezier_qp::TangentScale;

use super::basis::Basis;
use super::form::Form;
use super::lanes::WIDTH;
use super::source::{End, piece_reaching, sample};

/// What every candidate for one curve is fitted under. Lengths are in the curve's frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setting<'a, const N: usize> {
    pub(super) source: &'a Pieces<N>,
    pub(super) dimension: usize,
    pub(super) tangent_scale: TangentScale,
    /// The largest estimated error worth a proof.
    pub(super) limit: f64,
    /// An error this small is rounding alone.
    pub(super) noise: f64,
}

/// The leg of the control polygon at a G¹ end, whose length is free within bounds.
/// At any other end its direction is zero and its bounds allow no change.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arm<const N: usize> {
    pub(super) direction: Point<N>,
    pub(super) length: f64,
    pub(super) least: f64,
    pub(super) most: f64,
}

impl<const N: usize> Arm<N> {
    const FIXED: Self = Self {
        direction: Point::ZERO,
        length: 0.0,
        least: 0.0,
        most: 0.0,
    };
}

/// An approximation of the source between two ends. Its buffers are reused from trial to trial.
#[derive(Clone, Debug)]
pub(super) struct Candidate<const N: usize> {
    pub(super) basis: Basis,
    pub(super) conditions: [Continuity; 2],
    pub(super) ends: [End<N>; 2],
    pub(super) arms: [Arm<N>; 2],
    /// The control points, as vectors.
    pub(super) points: Vec<Point<N>>,
    /// The source at `shares` of the range.
    pub(super) samples: Vec<Point<N>>,
    pub(super) shares: Vec<f64>,
    /// The candidate's own parameter that is matched with each sample. Empty when that is the
    /// sample's share, so that the error is parametric.
    pub(super) feet: Vec<f64>,
    /// An estimate.
    pub(super) error: f64,
}

impl<const N: usize> Default for Candidate<N> {
    fn default() -> Self {
        Self {
            basis: Basis::Pair,
            conditions: [Continuity::None; 2],
            ends: [End::UNSET; 2],
            arms: [Arm::FIXED; 2],
            points: Vec::new(),
            samples: Vec::new(),
            shares: Vec::new(),
            feet: Vec::new(),
            error: f64::INFINITY,
        }
    }
}

impl<const N: usize> Candidate<N> {
    /// Samples the source from one end to `t` and meets the end conditions, with G¹ ends as near C¹
    /// as their bounds allow and the free points on the chord. False if the conditions cannot be met.
    #[inline(always)]
    pub(super) fn start(
        &mut self,
        form: &Form,
        setting: &Setting<'_, N>,
        from: &End<N>,
        t: f64,
    ) -> bool {
        self.ends = [
            *from,
            End::at(
                setting.source,
                piece_reaching(setting.source.list(), from.piece, t),
                t,
                false,
            ),
        ];
        (self.basis, self.conditions, self.error) = (form.basis, form.conditions, f64::INFINITY);
        let (last, length) = (form.basis.len() - 1, self.ends[1].t - self.ends[0].t);
        let [from, to] = self.ends.each_ref().map(|end| end.position);
        self.points.resize(last + 1, Point::ZERO);
        for index in form.free.clone() {
            self.points[index] = from + (to - from) * (index as f64 / last as f64);
        }
        let speeds = self.ends.each_ref().map(|end| end.speed_over(length));
        for side in 0..2 {
            let (end, condition) = (&self.ends[side], form.conditions[side]);
            let (outer, inner) = if side == 0 { (0, 1) } else { (last, last - 1) };
            self.arms[side] = Arm::FIXED;
            match condition {
                Continuity::None => continue,
                Continuity::C(0) => {}
                Continuity::C(1) => {
                    self.points[inner] =
                        end.position + end.direction * (speeds[side] / form.basis.speed_per_arm())
                }
                Continuity::G1 => {
                    self.arms[side] =
                        arm(end, side, speeds, (to - from).norm(), form.basis, setting);
                    self.points[inner] = end.position + end.direction * self.arms[side].length;
                }
                _ if side == 0 => end.osculating_points(
                    setting.source,
                    length,
                    last,
                    &mut self.points[..condition.conditions()],
                ),
                _ => {
                    let points = &mut self.points[last + 1 - condition.conditions()..];
                    end.osculating_points(setting.source, length, last, points);
                    points.reverse();
                }
            }
            self.points[outer] = end.position;
        }
        if form.tangents_must_meet() && !self.meet_tangents(setting.noise) {
            return false;
        }
        self.feet.clear();
        self.shares.resize(form.nodes.len(), 0.0);
        for (shares, nodes) in self
            .shares
            .as_chunks_mut::<WIDTH>()
            .0
            .iter_mut()
            .zip(form.nodes.as_chunks().0)
        {
            *shares = *nodes;
        }
        self.samples.resize(form.nodes.len(), Point::ZERO);
        sample(setting.source, &self.ends, &self.shares, &mut self.samples);
        true
    }

    /// Puts a quadratic's middle point on both tangents, if they cross within the arms' bounds.
    fn meet_tangents(&mut self, noise: f64) -> bool {
        let [first, second] = std::mem::replace(&mut self.arms, [Arm::FIXED; 2]);
        let chord = self.points[2] - self.points[0];
        let across = |vector: Point<N>| vector - first.direction * vector.dot(&first.direction);
        let (offset, turn) = (across(chord), across(second.direction));
        // Tangents on one line cross everywhere, so the source's own arm will do.
        let back = if turn.norm() > 1e-9 {
            -offset.dot(&turn) / turn.dot(&turn)
        } else {
            chord.norm() * second.length / (first.length + second.length).max(f64::MIN_POSITIVE)
        };
        let forth = (chord + second.direction * back).dot(&first.direction);
        self.points[1] = self.points[0] + first.direction * forth;
        let miss = (self.points[2] + second.direction * back - self.points[1]).norm();
        self.conditions == [Continuity::G1; 2]
            && miss <= 2e-9 * back + 1e-3 * noise
            && (first.least..=first.most).contains(&forth)
            && (second.least..=second.most).contains(&back)
    }

    /// Lengthens the arms by these amounts.
    #[inline(always)]
    pub(super) fn extend_arms(&mut self, changes: [f64; 2]) {
        for (side, inner) in [1, self.points.len() - 2].into_iter().enumerate() {
            let arm = &mut self.arms[side];
            if changes[side] != 0.0 {
                arm.length = (arm.length + changes[side]).max(arm.least);
                // From the end point, so that the rounding of a longer arm cannot bend the tangent.
                self.points[inner] = self.ends[side].position + arm.direction * arm.length;
            }
        }
    }

    /// The changes in the arms' lengths that minimise a quadratic within their bounds, and `reach`.
    #[inline(always)]
    pub(super) fn best_arm_changes(
        &self,
        hessian: [f64; 3],
        descent: [f64; 2],
        reach: f64,
    ) -> [f64; 2] {
        let lower = self.arms.each_ref().map(|arm| {
            (arm.least - arm.length)
                .max(-reach)
                .min(arm.most - arm.length)
        });
        let upper = self.arms.each_ref().map(|arm| {
            (arm.most - arm.length)
                .min(reach)
                .max(arm.least - arm.length)
        });
        // The ridge leaves an arm as it is where the problem does not decide it.
        let firm = |diagonal: f64| diagonal.max(0.0) * (1.0 + 1e-14) + 1e-100;
        bezier_metrics::internal::Programme::<pulp::Scalar> {
            hessian: [firm(hessian[0]), hessian[1], firm(hessian[2])],
            gradient: descent.map(|x| -x),
            bounds: [[lower[0], upper[0]], [lower[1], upper[1]]],
        }
        .solve(pulp::Scalar)
    }
}

#[inline(always)]
fn arm<const N: usize>(
    end: &End<N>,
    side: usize,
    speeds: [f64; 2],
    chord: f64,
    basis: Basis,
    setting: &Setting<'_, N>,
) -> Arm<N> {
    let natural = speeds[side] / basis.speed_per_arm();
    if natural == 0.0 {
        // No scale applies to a zero derivative. The least arm keeps the direction at little cost.
        let least = (1e-4 * chord).min(0.25 * setting.limit);
        return Arm {
            direction: end.direction,
            length: least,
            least,
            most: f64::MAX,
        };
    }
    let [lower, upper] = setting.tangent_scale.bounds(speeds)[side];
    let (least, most) = (lower * natural, upper * natural);
    Arm {
        direction: end.direction,
        length: natural.max(least).min(most),
        least,
        most,
    }
}

/// Estimates the largest value of a smooth, non-negative function from samples, by a parabola through each peak.
/// It is infinite if a sample is not finite.
#[inline(always)]
pub(super) fn peak(values: &[f64]) -> f64 {
    let (mut largest, mut total) = (
        values[0].max(values[values.len() - 1]),
        values[0] + values[values.len() - 1],
    );
    for window in values.windows(3) {
        let (left, middle, right) = (window[0], window[1], window[2]);
        total += middle;
        // A parabola rises less than this above its middle sample, which spares most a division.
        if middle * 1.125 > largest && middle >= left && middle > right {
            largest = largest.max(
                middle + (right - left) * (right - left) / (8.0 * (2.0 * middle - left - right)),
            );
        }
    }
    if total < 1e100 {
        largest
    } else {
        f64::INFINITY
    }
}
