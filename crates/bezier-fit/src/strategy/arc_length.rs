//! Where samples lie along the source's arc length.

use bernstein_core::internal::Point;

use crate::certifier::Matching;
use crate::guards::TINY;
use crate::source::{End, Source};

/// Samples are spread again while a gap between two is this many times its fair share.
const UNEVEN: f64 = 2.5;

/// Each round of spreading copes with roughly a tenfold range of speeds.
const MAX_ROUNDS: usize = 6;

/// The polygon through some samples and the two ends.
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
    pub(super) fn measure<const N: usize>(&mut self, ends: &[End<N>; 2], samples: &[Point<N>]) {
        let mut previous = ends[0].position;
        let mut total = 0.0;
        self.shares.resize(samples.len(), 0.0);
        for (share, &position) in self.shares.iter_mut().zip(samples) {
            total += (position - previous).norm();
            *share = total;
            previous = position;
        }
        self.total = total + (ends[1].position - previous).norm();
        let reciprocal = 1.0 / self.total.max(TINY);
        self.shares
            .iter_mut()
            .for_each(|share| *share *= reciprocal);
    }

    /// Moves the measured samples, at `shares` of the range, to about `nodes` of the arc length, if the source's own
    /// parameter bunches them.
    #[inline(always)]
    pub(super) fn spread<const N: usize>(
        &mut self,
        ends: &[End<N>; 2],
        shares: &mut [f64],
        samples: &mut [Point<N>],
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
                shares,
                feet: &self.shares,
            };
            self.spread
                .extend(nodes.iter().map(|&node| by_length.share(node)));
            shares.copy_from_slice(&self.spread);
            source.sample(ends, shares, samples);
            self.measure(ends, samples);
        }
    }
}
