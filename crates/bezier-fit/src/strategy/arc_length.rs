//! Where a candidate's samples lie along the source's arc length.

use super::candidate::Candidate;
use crate::certifier::Matching;
use crate::source::Source;

/// Samples are spread again while a gap between two is this many times its fair share.
const UNEVEN: f64 = 2.5;

/// Each round of spreading copes with roughly a tenfold range of speeds.
const MAX_ROUNDS: usize = 6;

/// The polygon through a candidate's samples.
#[derive(Debug, Default)]
pub(super) struct ArcLength {
    shares: Vec<f64>,
    total: f64,
    spread: Vec<f64>,
}

impl ArcLength {
    /// Each sample's share of the length.
    #[inline(always)]
    pub(super) fn shares(&self) -> &[f64] {
        &self.shares
    }

    #[inline(always)]
    pub(super) fn total(&self) -> f64 {
        self.total
    }

    #[inline(always)]
    pub(super) fn measure<const N: usize>(&mut self, candidate: &Candidate<N>) {
        let mut previous = candidate.ends[0].position;
        let mut total = 0.0;
        self.shares.resize(candidate.samples.len(), 0.0);
        for (share, &position) in self.shares.iter_mut().zip(&candidate.samples) {
            total += (position - previous).norm();
            *share = total;
            previous = position;
        }
        self.total = total + (candidate.ends[1].position - previous).norm();
        let reciprocal = 1.0 / self.total.max(1e-100);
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
        source: &Source<N>,
    ) {
        for _ in 0..MAX_ROUNDS {
            let mut even = true;
            let mut share_before = 0.0;
            let mut node_before = 0.0;
            for (&share, &node) in self.shares.iter().zip(nodes).chain([(&1.0, &1.0)]) {
                even &= share - share_before <= UNEVEN * (node - node_before).max(0.05);
                share_before = share;
                node_before = node;
            }
            if even || self.total == 0.0 {
                return;
            }
            self.spread.clear();
            let by_length = Matching {
                shares: &candidate.shares,
                feet: &self.shares,
            };
            self.spread
                .extend(nodes.iter().map(|&node| by_length.share(node)));
            candidate.shares.copy_from_slice(&self.spread);
            source.sample(&candidate.ends, &candidate.shares, &mut candidate.samples);
            self.measure(candidate);
        }
    }
}
