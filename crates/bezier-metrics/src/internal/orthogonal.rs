//! The polynomials `tᵏ(1 − t)ˡ Jⱼ(t)`, which vanish to the order of the end conditions and are
//! orthogonal on [0, 1].

use std::sync::Arc;

use bernstein_core::internal::{Cache, Ends, binomials, largest_magnitude};
use qd::Quad;

use super::precise::{alternating, binomial, whole};

/// Rounding control points this many times a term's own size loses the term.
const MAX_CONTROL_GROWTH: f64 = (1_u64 << 48) as f64;

/// The control points of term j, at its own degree j + k + l.
pub fn jacobi_term(ends: Ends, j: usize) -> Vec<Quad> {
    let k = ends.start;
    let l = ends.end;
    let degree = j + ends.total();
    let mut points = vec![Quad::ZERO; degree + 1];
    for i in 0..=j {
        let size = binomial(j + 2 * k, j - i) * binomial(j + 2 * l, i) / binomial(degree, i + k);
        points[i + k] = size * Quad::from(alternating(j - i));
    }
    points
}

/// The L2 norm of term j: Zheng and Wang's equation 6.
pub fn jacobi_term_norm(ends: Ends, j: usize) -> f64 {
    let order = 2 * ends.start;
    let total = 2 * ends.total();
    let ratio = binomials(j + order)[order] / binomials(j + total)[order];
    (ratio / (2 * j + total + 1) as f64).sqrt()
}

/// The mean square of the control points, at `degree`, of the j-th Legendre polynomial of L2 norm 1.
pub fn control_energy(j: usize, degree: usize) -> f64 {
    let factor = |i: usize| (degree + 1 + i) as f64 / (degree + 1 - i) as f64;
    (1..=j).map(factor).product()
}

/// The terms up to a degree, each scaled to L2 norm 1.
#[derive(Debug)]
pub struct OrthonormalBasis {
    ends: Ends,
    first: f64,
    /// Term j + 1 is `(slope t − shift) term(j) − back term(j − 1)`.
    recurrence: Vec<[f64; 3]>,
    control_points: Vec<Vec<f64>>,
    usable: usize,
}

impl OrthonormalBasis {
    /// The basis for ends that fit `degree`.
    pub fn new(degree: usize, ends: Ends) -> Arc<Self> {
        static BASES: Cache<3, OrthonormalBasis> = Cache::new(128);
        BASES.get([degree, ends.start, ends.end], || Self::build(degree, ends))
    }

    fn build(degree: usize, ends: Ends) -> Self {
        let terms = 0..ends.free(degree).len();
        let points = |j: usize| {
            let norm = jacobi_term_norm(ends, j);
            let term =
                (j + ends.total()..degree).fold(jacobi_term(ends, j), |term, _| raised(&term));
            term.iter().map(|x| x.0 / norm).collect()
        };
        let alpha = 2.0 * ends.end as f64;
        let beta = 2.0 * ends.start as f64;
        let coupling = |j: f64| {
            let order = 2.0 * j + alpha + beta;
            let product = j * (j + alpha) * (j + beta) * (j + alpha + beta);
            if j == 0.0 {
                0.0
            } else {
                (product / (order * order - 1.0)).sqrt() / order
            }
        };
        let step = |j: usize| {
            let (j, order) = (j as f64, 2.0 * j as f64 + alpha + beta);
            let centre =
                0.5 + 0.5 * (beta * beta - alpha * alpha) / (order * (order + 2.0)).max(1.0);
            [1.0, centre, coupling(j)].map(|x| x / coupling(j + 1.0))
        };
        let mut basis = Self {
            ends,
            first: if terms.is_empty() {
                0.0
            } else {
                1.0 / jacobi_term_norm(ends, 0)
            },
            recurrence: terms.clone().map(step).collect(),
            control_points: terms.map(points).collect(),
            usable: 0,
        };
        basis.usable = basis.representable(|_| 1.0);
        basis
    }

    /// How many terms f64 control points can hold: all of them up to degree 48 or so.
    pub fn usable(&self) -> usize {
        self.usable
    }

    /// As [`usable`](Self::usable), where term j has norm 1 once multiplied by `scale(j)`.
    pub(crate) fn representable(&self, scale: impl Fn(usize) -> f64) -> usize {
        let fits = |(j, points): &(usize, &Vec<f64>)| {
            largest_magnitude(points) * scale(*j) <= MAX_CONTROL_GROWTH
        };
        self.control_points
            .iter()
            .enumerate()
            .take_while(fits)
            .count()
    }

    /// The control points of term j, at the basis's degree.
    pub fn control_points(&self, j: usize) -> &[f64] {
        &self.control_points[j]
    }

    /// The usable terms at `t`.
    #[inline]
    pub fn values(&self, t: f64) -> impl Iterator<Item = f64> {
        let vanishing = t.powi(self.ends.start as i32) * (1.0 - t).powi(self.ends.end as i32);
        let mut before = 0.0;
        let mut value = self.first * vanishing;
        self.recurrence[..self.usable]
            .iter()
            .map(move |[slope, shift, back]| {
                (before, value) = (value, (slope * t - shift) * value - back * before);
                before
            })
    }
}

fn raised(points: &[Quad]) -> Vec<Quad> {
    let degree = points.len();
    let share = Quad::ONE / whole(degree);
    let part = |i: Option<usize>, count: usize| {
        i.and_then(|i| points.get(i))
            .map_or(Quad::ZERO, |&x| x * whole(count))
    };
    let point =
        |i: usize| part(i.checked_sub(1), i).add_accurate(part(Some(i), degree - i)) * share;
    (0..=degree).map(point).collect()
}
