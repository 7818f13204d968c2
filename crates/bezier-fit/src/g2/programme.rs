//! The best legs for two [`Handle`]s. The squared error is a quadratic in the features a, a² and b
//! of each end, and so a quartic in the four legs.

use std::array::from_fn;

use bernstein_core::internal::{Banded, Coefficient, Point};

use super::Handle;
use crate::guards::{PARALLEL, RIDGE};

/// a, a² and b at the start, and then at the end.
pub(crate) const FEATURES: usize = 6;

/// a and b at the start, and then at the end.
pub(crate) type Legs = [[f64; 2]; 2];

const MOST_STEPS: usize = 40;

/// Steps end once one changes the legs by less than this share.
const SETTLED: f64 = 1e-11;

/// How much more a gap between two placings of one point counts than the error does.
const PENALTY: f64 = 1e6;

/// Minimise `½ xᵀHx − gᵀx`, where x is how far the features are from those of `origin`.
#[derive(Clone, Debug)]
pub(crate) struct Programme {
    /// H, positive semidefinite. A feature that an end lacks has zeros.
    pub(crate) hessian: [[f64; FEATURES]; FEATURES],
    /// g.
    pub(crate) descent: [f64; FEATURES],
    pub(crate) origin: Legs,
    /// The lower bounds, which may be −∞.
    pub(crate) least: Legs,
}

/// `½ dᵀ matrix d + slope·d`, for a step d of the four legs.
struct Model {
    matrix: [[f64; 4]; 4],
    slope: [f64; 4],
}

impl Programme {
    /// x.
    pub(crate) fn changes(&self, legs: Legs) -> [f64; FEATURES] {
        from_fn(|feature| {
            let ([a, b], [old_a, old_b]) = (legs[feature / 3], self.origin[feature / 3]);
            [a - old_a, (a - old_a) * (a + old_a), b - old_b][feature % 3]
        })
    }

    /// The objective's derivatives by the features.
    fn gradient(&self, legs: Legs) -> [f64; FEATURES] {
        let changes = self.changes(legs);
        from_fn(|row| dot(&self.hessian[row], &changes) - self.descent[row])
    }

    pub(crate) fn value(&self, legs: Legs) -> f64 {
        let changes = self.changes(legs);
        0.5 * (dot(&self.gradient(legs), &changes) - dot(&self.descent, &changes))
    }

    /// Newton's model, without the terms that could make it indefinite.
    fn model(&self, legs: Legs) -> Model {
        let rates: [[f64; FEATURES]; 4] = from_fn(|leg| {
            let mut rates = [0.0; FEATURES];
            rates[3 * (leg / 2)..][..3].copy_from_slice(&rates_of(legs, leg));
            rates
        });
        let gradient = self.gradient(legs);
        let images = rates.map(|rates| self.hessian.map(|row| dot(&row, &rates)));
        let mut matrix = rates.map(|rates| images.map(|image| dot(&rates, &image)));
        for side in 0..2 {
            matrix[2 * side][2 * side] += 2.0 * gradient[3 * side + 1].max(0.0);
        }
        Model {
            matrix,
            slope: rates.map(|rates| dot(&rates, &gradient)),
        }
    }

    /// The local minimum below `legs`, which are within the bounds.
    pub(crate) fn descend(&self, mut legs: Legs) -> Legs {
        let mut value = self.value(legs);
        for _ in 0..MOST_STEPS {
            let step = self.model(legs).step(legs, self.least);
            let lower = (0..12)
                .map(|halvings| moved(legs, step, 0.5_f64.powi(halvings), self.least))
                .map(|next| (next, self.value(next)))
                .find(|&(_, next)| next < value);
            let Some(lower) = lower else { break };
            (legs, value) = lower;
            if is_settled(legs, step) {
                break;
            }
        }
        legs
    }

    /// The same where both handles place one point: each of `ties` has its number from the start and from the
    /// end, and the `chord` joins the ends. `None` if the handles cannot be brought to agree.
    pub(crate) fn descend_tied<const N: usize>(
        &self,
        handles: [Handle<N>; 2],
        chord: Point<N>,
        ties: &[[usize; 2]],
    ) -> Option<Legs> {
        let gap = |legs: Legs, tie: [usize; 2]| {
            handles[0].offset(tie[0], legs[0]) - handles[1].offset(tie[1], legs[1]) - chord
        };
        let closing = |legs: Legs| {
            let mut model = Model {
                matrix: [[0.0; 4]; 4],
                slope: [0.0; 4],
            };
            for &tie in ties {
                let rates: [Point<N>; 4] = from_fn(|leg| {
                    let features = handles[leg / 2].features(tie[leg / 2]);
                    let terms = features.into_iter().zip(rates_of(legs, leg));
                    terms.fold(Point::ZERO, |sum, (feature, rate)| sum + feature * rate)
                        * [1.0, -1.0][leg / 2]
                });
                let own = Model {
                    matrix: rates.map(|row| rates.map(|column| row.dot(&column))),
                    slope: rates.map(|rate| rate.dot(&gap(legs, tie))),
                };
                model = model.plus(&own, 1.0);
            }
            model
        };
        let mut legs = self.origin;
        // The error chooses among the ways to close the gaps, and then they are closed without it.
        for heeds_error in [true, false] {
            for _ in 0..MOST_STEPS / 2 {
                let mut model = closing(legs);
                if heeds_error {
                    let error = self.model(legs);
                    let weight = model.trace() / (PENALTY * error.trace());
                    model = model.plus(&error, weight);
                }
                let step = model.step(legs, self.least);
                // A long step would leave the range in which a² is nearly linear.
                let longest = (0..2).map(|side| step[2 * side].abs() / legs[side][0]);
                let share = (0.5 / longest.fold(0.0, f64::max)).min(1.0);
                legs = moved(legs, step, share, self.least);
                if is_settled(legs, step) {
                    break;
                }
            }
        }
        let gaps = ties.iter().map(|&tie| gap(legs, tie).norm());
        // A gap changes the curvature by about itself over the square of the leg.
        let shortest = legs[0][0].min(legs[1][0]);
        let length: f64 = self.origin.as_flattened().iter().map(|leg| leg.abs()).sum();
        let allowed = PARALLEL * shortest * shortest / length + 4.0 * f64::EPSILON;
        (gaps.sum::<f64>() <= allowed).then_some(legs)
    }
}

impl Model {
    fn plus(&self, other: &Self, weight: f64) -> Self {
        Self {
            matrix: from_fn(|i| from_fn(|j| self.matrix[i][j] + weight * other.matrix[i][j])),
            slope: from_fn(|i| self.slope[i] + weight * other.slope[i]),
        }
    }

    fn trace(&self) -> f64 {
        (0..4).map(|leg| self.matrix[leg][leg]).sum()
    }

    /// The step to the minimum. A leg that would pass its bound stops there, and the others adapt.
    fn step(&self, legs: Legs, least: Legs) -> [f64; 4] {
        let room: [f64; 4] = from_fn(|leg| least[leg / 2][leg % 2] - legs[leg / 2][leg % 2]);
        let mut held: [Option<f64>; 4] = from_fn(|leg| {
            let is_pressed = room[leg] >= 0.0 && self.slope[leg] > 0.0;
            (is_pressed || self.matrix[leg][leg] <= 0.0).then_some(0.0)
        });
        loop {
            let mut matrix = Banded::new(4, 3);
            let mut step = [0.0; 4];
            for (row, entries) in self.matrix.iter().enumerate() {
                if let Some(change) = held[row] {
                    (*matrix.at(row, row), step[row]) = (1.0, change);
                } else {
                    matrix.row_from(row, 0)[..4].copy_from_slice(entries);
                    *matrix.at(row, row) *= 1.0 + 10.0 * RIDGE;
                    step[row] = -self.slope[row];
                }
            }
            matrix.solve(&mut step);
            let first_to_stop = (0..4)
                .filter(|&leg| held[leg].is_none() && step[leg] < room[leg])
                .min_by(|&i, &j| (room[i] / step[i]).total_cmp(&(room[j] / step[j])));
            match first_to_stop {
                Some(leg) => held[leg] = Some(room[leg]),
                None if step.iter().all(|change| change.is_finite()) => return step,
                None => return [0.0; 4],
            }
        }
    }
}

/// The derivatives of an end's a, a² and b by one of the four legs, which is that end's.
fn rates_of(legs: Legs, leg: usize) -> [f64; 3] {
    [[1.0, 2.0 * legs[leg / 2][0], 0.0], [0.0, 0.0, 1.0]][leg % 2]
}

fn moved(legs: Legs, step: [f64; 4], share: f64, least: Legs) -> Legs {
    from_fn(|side| from_fn(|i| (legs[side][i] + share * step[2 * side + i]).max(least[side][i])))
}

fn is_settled(legs: Legs, step: [f64; 4]) -> bool {
    (0..4).all(|leg| step[leg].abs() <= SETTLED * legs[leg / 2][0])
}

fn dot(a: &[f64; FEATURES], b: &[f64; FEATURES]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
