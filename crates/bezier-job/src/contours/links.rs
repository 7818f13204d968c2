//! Which ends meet. End 2i is the start of member i, and 2i + 1 its end.
//!
//! Two ends are linked if no third is within the gap. Detail finer than the gap must not look like a
//! branch, so ends that are far nearer to each other than to any third are linked first.

use bernstein_core::internal::{distance, largest_magnitude};
use bezier_io::Record;
use bezier_io::internal::NOISE;
use rayon::prelude::*;

use super::findings::OpenEnd;
use super::member::{Member, SLIGHT};
use super::tree::{Neighbour, Tree};

/// How many times as far a third end must be: where curves have the gap's own size, and elsewhere.
const AMONG_SHORT: f64 = 4.0;
const AMONG_LONG: f64 = 100.0;

pub(super) struct Links {
    partners: Vec<Option<usize>>,
    gap: f64,
}

fn place(members: &[Member], end: usize) -> [f64; 3] {
    members[end / 2].ends[end % 2]
}

/// How far from an end another may lie by rounding alone.
fn noise_at(members: &[Member], end: usize) -> f64 {
    NOISE * largest_magnitude(&place(members, end)).max(members[end / 2].extent)
}

impl Links {
    pub(super) fn new(members: &[Member], gap: f64) -> Self {
        let mut links = Self {
            partners: vec![None; 2 * members.len()],
            gap,
        };
        let is_long = |end: usize| members[end / 2].is_long(gap);
        links.pair(members, |end, nearest, third| {
            let margin = if is_long(end) && is_long(nearest.number) {
                AMONG_LONG
            } else {
                AMONG_SHORT
            };
            let noise = 1e-9 * gap + NOISE * largest_magnitude(&place(members, end));
            third.distance > margin * nearest.distance.max(noise)
        });
        // A long curve that ends at such a pair and has no partner makes a branch after all.
        let strays = links.tree(members, is_long);
        let is_branch = |end: usize| links.nearest(members, &strays, end)[0].is_some();
        let undone: Vec<usize> = (0..links.partners.len())
            .filter(|&end| {
                links.partners[end].is_some_and(|other| {
                    is_long(end) && is_long(other) && (is_branch(end) || is_branch(other))
                })
            })
            .collect();
        undone
            .into_iter()
            .for_each(|end| links.partners[end] = None);
        links.pair(members, |_, _, _| false);
        links
    }

    pub(super) fn partner(&self, end: usize) -> Option<usize> {
        self.partners[end]
    }

    fn free_ends(&self, members: &[Member]) -> impl Iterator<Item = usize> {
        (0..self.partners.len())
            .filter(|&end| self.partners[end].is_none() && !members[end / 2].is_closed())
    }

    /// Of the free ends that are `wanted`.
    fn tree(&self, members: &[Member], wanted: impl Fn(usize) -> bool) -> Tree<3> {
        Tree::new(
            self.free_ends(members)
                .filter(|&end| wanted(end))
                .map(|end| (place(members, end), end)),
        )
    }

    /// Within the gap. A curve's other end counts only if the curve comes back to it.
    fn nearest(&self, members: &[Member], tree: &Tree<3>, end: usize) -> [Option<Neighbour>; 2] {
        let point = place(members, end);
        let member = &members[end / 2];
        tree.nearest(&point, self.gap + noise_at(members, end), |other| {
            other != end && (other != end ^ 1 || member.opening() <= 0.5 * member.extent)
        })
    }

    /// Links the free ends that are each other's nearest, if any third end `is_far`.
    fn pair(
        &mut self,
        members: &[Member],
        is_far: impl Fn(usize, Neighbour, Neighbour) -> bool + Sync,
    ) {
        let tree = self.tree(members, |_| true);
        let choose = |end: usize| {
            if self.partners[end].is_some() || members[end / 2].is_closed() {
                return None;
            }
            let [nearest, third] = self.nearest(members, &tree, end);
            nearest
                .filter(|&nearest| third.is_none_or(|third| is_far(end, nearest, third)))
                .map(|nearest| nearest.number)
        };
        let choices: Vec<Option<usize>> = (0..self.partners.len())
            .into_par_iter()
            .with_min_len(1024)
            .map(choose)
            .collect();
        for (end, &choice) in choices.iter().enumerate() {
            if choice.is_some_and(|other| choices[other] == Some(end)) {
                self.partners[end] = choice;
            }
        }
    }

    /// Drops the short curves that are linked to nothing and lie within the gap of a long curve's end,
    /// where they would make a branch. Returns how many; if any, these links are out of date.
    pub(super) fn drop_specks(&self, members: &mut Vec<Member>) -> usize {
        let ends = self.tree(members, |end| members[end / 2].is_long(self.gap));
        let mut is_speck = vec![false; members.len()];
        for (index, is_speck) in is_speck.iter_mut().enumerate() {
            let speck = &members[index];
            let is_loose = self.partners[2 * index..][..2] == [None; 2];
            let radius = self.gap.min(speck.allowance) - speck.extent;
            if is_loose
                && radius >= 0.0
                && let [Some(near), _] = ends.nearest(&speck.ends[0], radius, |_| true)
            {
                let shift = speck.shift_from(near.distance + speck.extent) * (1.0 + SLIGHT);
                let depth = speck.depth;
                members[near.number / 2].stand_for(depth, shift);
                *is_speck = true;
            }
        }
        let before = members.len();
        let mut is_speck = is_speck.into_iter();
        members.retain(|_| is_speck.next() == Some(false));
        before - members.len()
    }

    /// The width of each link that is more than rounding.
    pub(super) fn closed_gaps(&self, members: &[Member]) -> impl Iterator<Item = f64> {
        (0..self.partners.len()).filter_map(move |end| {
            let other = self.partners[end].filter(|&other| other > end)?;
            let gap = distance(&place(members, end), &place(members, other));
            (gap > noise_at(members, end).max(noise_at(members, other))).then_some(gap)
        })
    }

    pub(super) fn open_ends(&self, members: &[Member], records: &[Record]) -> Vec<OpenEnd> {
        let tree = self.tree(members, |_| true);
        let describe = |end: usize| {
            let member = &members[end / 2];
            let record = &records[member.record];
            OpenEnd {
                id: record.id().map(str::to_owned),
                layer: record.layer().map(str::to_owned),
                place: place(members, end)[..member.path.dimension()].to_vec(),
                // Open ends come in pairs.
                gap: tree.nearest(&place(members, end), f64::MAX, |other| other != end)[0]
                    .map_or(0.0, |nearest| nearest.distance),
                is_branch: self.nearest(members, &tree, end)[0].is_some(),
            }
        };
        self.free_ends(members).map(describe).collect()
    }
}
