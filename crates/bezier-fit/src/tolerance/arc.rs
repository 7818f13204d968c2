//! Where a candidate's samples lie along the source's arc length.

use bezier_metrics::internal::Pieces;

use super::candidate::Candidate;
use super::source::sample;

/// Samples are spread again while a gap between two is this many times its fair share.
const UNEVEN: f64 = 2.5;

/// Each round of spreading copes with roughly a tenfold range of speeds.
const MAX_ROUNDS: usize = 6;

/// The polygon through a candidate's samples.
#[derive(Debug, Default)]
pub(super) struct Arc {
    shares: Vec<f64>,
    length: f64,
    spread: Vec<f64>,
}

impl Arc {
    /// Each sample's share of the length.
    #[inline(always)]
    pub(super) fn shares(&self) -> &[f64] {
        &self.shares
    }

    #[inline(always)]
    pub(super) fn length(&self) -> f64 {
        self.length
    }

    #[inline(always)]
    pub(super) fn measure<const N: usize>(&mut self, candidate: &Candidate<N>) {
        let (mut previous, mut total) = (candidate.ends[0].position, 0.0);
        self.shares.resize(candidate.samples.len(), 0.0);
        for (share, &position) in self.shares.iter_mut().zip(&candidate.samples) {
            total += (position - previous).norm();
            (*share, previous) = (total, position);
        }
        self.length = total + (candidate.ends[1].position - previous).norm();
        let reciprocal = 1.0 / self.length.max(1e-100);
        self.shares
            .iter_mut()
            .for_each(|share| *share *= reciprocal);
    }

    /// Moves the measured samples to about `nodes` of the arc length, if the source's own
    /// parameter bunches them.
    #[inline(always)]
    pub(super) fn spread<const N: usize>(
        &mut self,
        candidate: &mut Candidate<N>,
        nodes: &[f64],
        source: &Pieces<N>,
    ) {
        for _ in 0..MAX_ROUNDS {
            let (mut even, mut before) = (true, (0.0, 0.0));
            for (&share, &node) in self.shares.iter().zip(nodes).chain([(&1.0, &1.0)]) {
                even &= share - before.0 <= UNEVEN * (node - before.1).max(0.05);
                before = (share, node);
            }
            if even || self.length == 0.0 {
                return;
            }
            self.spread.clear();
            self.spread.extend(
                nodes
                    .iter()
                    .map(|&node| interpolate(&self.shares, &candidate.shares, node)),
            );
            candidate.shares.copy_from_slice(&self.spread);
            sample(
                source,
                &candidate.ends,
                &candidate.shares,
                &mut candidate.samples,
            );
            self.measure(candidate);
        }
    }
}

/// The piecewise linear function through (0, 0), the ascending points (`from`, `to`) and (1, 1).
#[inline(always)]
pub(super) fn interpolate(from: &[f64], to: &[f64], x: f64) -> f64 {
    let next = from.partition_point(|&known| known < x);
    let (x0, y0) = if next == 0 {
        (0.0, 0.0)
    } else {
        (from[next - 1], to[next - 1])
    };
    let (x1, y1) = if next == from.len() {
        (1.0, 1.0)
    } else {
        (from[next], to[next])
    };
    if x1 > x0 {
        y0 + (y1 - y0) * ((x - x0) / (x1 - x0))
    } else {
        y0
    }
}
