//! One Gauss–Newton step of all masters' points.
//!
//! With the moves δ of the points and the slide s of a sample's foot, a master misses by r + Bδ − P′s. The step
//! minimises Σ w ‖r + Bδ − P′s‖² over samples and masters. For given moves, the best slide is
//! s = m Σ w P′·(r + Bδ), with the *mobility* m = 1 / ((1 + λ) Σ w ‖P′‖²) and a damping λ.
//!
//! For one master the normal equations that remain are banded. Several are coupled by the slides, and
//! conjugate gradients, preconditioned by each master's own band, keep the time linear in their number.

use bernstein_core::internal::{Banded, Coefficient};

use super::draft::{Draft, Miss, SAMPLES, at_sample, basis};
use crate::guards::TINY;
use crate::source::{Master, Planar, Vector};

/// No point moves by more than this share of the stride.
const TRUST: f64 = 0.35;

/// λ, as a multiple of the mean miss over the stride: the curvature that the equations leave out.
const DAMPING: f64 = 0.05;

const MOST_ITERATIONS: usize = 12;

/// With these shares more of λ and of the diagonal, the band stays definite at an exact fit.
const LEAST_SHARE: f64 = 1e-9;
const DIAGONAL_SHARE: f64 = 1e-12;

/// Unless the feet `may_slide`, it is the fit at equal parameters.
#[inline(always)]
pub(super) fn take(draft: &mut Draft<'_>, may_slide: bool) {
    let masters = draft.masters.list.len();
    let mean = (draft
        .misses
        .iter()
        .map(|miss| miss.offset.square())
        .sum::<f64>()
        / draft.misses.len() as f64)
        .sqrt();
    let freedom = if may_slide {
        1.0 / (1.0 + LEAST_SHARE + DAMPING * mean / draft.stride)
    } else {
        0.0
    };
    let mobility = |misses: &[Miss]| {
        freedom
            / (TINY
                + misses
                    .iter()
                    .map(|miss| miss.weight * miss.slope.square())
                    .sum::<f64>())
    };
    let system = System {
        mobilities: draft.misses.chunks(masters).map(mobility).collect(),
        draft,
    };
    let mut moves = system.solve();
    let longest = moves
        .iter()
        .map(|change| change.square())
        .fold(0.0, f64::max)
        .sqrt();
    let share = (TRUST * draft.stride / longest).min(1.0);
    moves.iter_mut().for_each(|change| {
        *change = if change.square().is_finite() {
            *change * share
        } else {
            Planar::ZERO
        }
    });
    let mut changes = vec![Planar::ZERO; masters];
    let mobilities = system.mobilities;
    for (sample, misses) in draft
        .misses
        .chunks(masters)
        .enumerate()
        .take(draft.feet.len() - 1)
    {
        let basis = basis(sample, draft.count);
        for (index, change) in changes.iter_mut().enumerate() {
            *change = at_sample(&moves[index * (draft.count + 2)..], sample, basis);
        }
        draft.feet[sample] += mobilities[sample] * advance(misses, &changes);
    }
    draft
        .polygons
        .iter_mut()
        .zip(moves)
        .for_each(|(point, change)| *point = *point + change);
    draft.put_on_tangents();
}

/// Σ w P′·v.
#[inline(always)]
fn advance(misses: &[Miss], vectors: &[Planar]) -> f64 {
    misses
        .iter()
        .zip(vectors)
        .map(|(miss, &vector)| miss.weight * miss.slope.dot(vector))
        .sum()
}

/// Its vectors have an entry for each point of the draft.
struct System<'a> {
    draft: &'a Draft<'a>,
    mobilities: Vec<f64>,
}

impl System<'_> {
    #[inline(always)]
    fn solve(&self) -> Vec<Planar> {
        let list = &self.draft.masters.list;
        let length = self.draft.count + 2;
        let mut residual = self.gather(
            #[inline(always)]
            |_, _, miss| miss.offset * -1.0,
        );
        if let [master] = &list[..] {
            solve_band(self.band(0), master, &mut residual);
            return residual;
        }
        let bands: Vec<Banded> = (0..list.len()).map(|index| self.band(index)).collect();
        let dot = |a: &[Planar], b: &[Planar]| a.iter().zip(b).map(|(a, &b)| a.dot(b)).sum::<f64>();
        let mut moves = vec![Planar::ZERO; residual.len()];
        let mut direction = moves.clone();
        let [mut first, mut previous] = [0.0, f64::INFINITY];
        for _ in 0..MOST_ITERATIONS {
            let mut descent = residual.clone();
            for ((band, master), own) in bands.iter().zip(list).zip(descent.chunks_mut(length)) {
                solve_band(band.clone(), master, own);
            }
            let size = dot(&residual, &descent);
            first = size.max(first);
            if size <= 1e-6 * first {
                break;
            }
            let kept = size / std::mem::replace(&mut previous, size);
            direction
                .iter_mut()
                .zip(descent)
                .for_each(|(old, new)| *old = new + *old * kept);
            let image = self.gather(
                #[inline(always)]
                |sample, index, _| {
                    at_sample(
                        &direction[index * length..],
                        sample,
                        basis(sample, length - 2),
                    )
                },
            );
            let step = size / dot(&direction, &image);
            for (index, change) in moves.iter_mut().enumerate() {
                *change = *change + direction[index] * step;
                residual[index] = residual[index] - image[index] * step;
            }
        }
        moves
    }

    /// Bᵀw(v − P′s), for a vector v at each sample of each master and the slides that those ask for.
    #[inline(always)]
    fn gather(&self, vector: impl Fn(usize, usize, &Miss) -> Planar) -> Vec<Planar> {
        let Draft { masters, count, .. } = *self.draft;
        let mut sums = vec![Planar::ZERO; self.draft.polygons.len()];
        let mut vectors = vec![Planar::ZERO; masters.list.len()];
        for (sample, misses) in self.draft.misses.chunks(vectors.len()).enumerate() {
            for (index, miss) in misses.iter().enumerate() {
                vectors[index] = vector(sample, index, miss);
            }
            let slide = self.mobilities[sample] * advance(misses, &vectors);
            let basis = basis(sample, count);
            for (index, miss) in misses.iter().enumerate() {
                let rest = (vectors[index] - miss.slope * slide) * miss.weight;
                for (sum, factor) in sums[index * (count + 2) + sample / SAMPLES..]
                    .iter_mut()
                    .zip(basis)
                {
                    *sum = *sum + rest * factor;
                }
            }
        }
        sums
    }

    /// One master's equations while the others stand still, in the [`axes`] of its off-curve points.
    #[inline(always)]
    fn band(&self, index: usize) -> Banded {
        let Draft { masters, count, .. } = *self.draft;
        let master = &masters.list[index];
        let mut band = Banded::new(2 * count, 5);
        for quadratic in 0..count {
            // The xx, xy and yy of Σ bᵢ bⱼ w (I − m w P′P′ᵀ).
            let mut blocks = [[Vector([0.0; 3]); 3]; 3];
            for sample in quadratic * SAMPLES..(quadratic + 1) * SAMPLES {
                let Miss {
                    slope: Vector([x, y]),
                    weight,
                    ..
                } = self.draft.misses[sample * masters.list.len() + index];
                let free = self.mobilities[sample] * weight;
                let metric =
                    Vector([1.0 - free * x * x, -free * x * y, 1.0 - free * y * y]) * weight;
                let basis = basis(sample, count);
                for i in 0..3 {
                    for j in 0..=i {
                        blocks[i][j] = blocks[i][j] + metric * (basis[i] * basis[j]);
                    }
                }
            }
            let acting = quadratic.max(1)..=count.min(quadratic + 2);
            for (row, column) in acting
                .clone()
                .flat_map(|row| acting.clone().map(move |column| (row, column)))
            {
                let Vector([xx, xy, yy]) =
                    blocks[row.max(column) - quadratic][row.min(column) - quadratic];
                for (i, Vector([x, y])) in axes(master, row, count).into_iter().enumerate() {
                    for (j, axis) in axes(master, column, count).into_iter().enumerate() {
                        *band.at(2 * row - 2 + i, 2 * column - 2 + j) +=
                            Vector([xx * x + xy * y, xy * x + yy * y]).dot(axis);
                    }
                }
            }
        }
        for unknown in 0..2 * count {
            let entry = band.at(unknown, unknown);
            *entry = if *entry > 0.0 {
                *entry * (1.0 + DIAGONAL_SHARE)
            } else {
                1.0
            };
        }
        band
    }
}

/// The directions in which an off-curve point may move. The outer two keep to their tangents.
#[inline(always)]
fn axes(master: &Master, point: usize, count: usize) -> [Planar; 2] {
    match point {
        1 => [master.directions[0], Planar::ZERO],
        _ if point == count => [master.directions[1], Planar::ZERO],
        _ => [Vector([1.0, 0.0]), Vector([0.0, 1.0])],
    }
}

/// Turns one master's right-hand sides into its moves.
#[inline(always)]
fn solve_band(band: Banded, master: &Master, vectors: &mut [Planar]) {
    let count = vectors.len() - 2;
    let mut sides: Vec<[f64; 2]> = (1..=count)
        .map(|point| axes(master, point, count).map(|axis| axis.dot(vectors[point])))
        .collect();
    band.solve(sides.as_flattened_mut());
    vectors.fill(Planar::ZERO);
    for (point, [a, b]) in (1..).zip(sides) {
        let axes = axes(master, point, count);
        vectors[point] = axes[0] * a + axes[1] * b;
    }
}
