//! The fewest chords of a cubic: equal [masses](super::density) give equal errors. Where that plan
//! fails, the measured distances give a better one.

use bernstein_core::internal::Coefficient;
use bezier_metrics::internal::accelerated;

use super::density::{Density, ROW, Shares};
use crate::certifier::{CubicCertifier, Sink};
use crate::source::{Block, WIDTH};
use crate::strategy::step_control::StepControl;

/// Chords are planned this many at a time, so that no count needs more memory.
const WINDOW: usize = 32;

/// The mass that the first plan gives a chord at most, and each revision.
const AIM: f32 = 0.999;
const REVISED_AIMS: [f32; 3] = [0.996, 0.985, 0.96];

/// With no more chords than this, a search one by one is worth the chord that it may save.
const FEW: usize = 6;

/// Covers the cubic, or as much as it can.
#[inline(always)]
pub(super) fn cover<const D: usize>(certifier: &mut CubicCertifier<'_, D, impl Sink<D>>) {
    let density = Density::sampled(&certifier.cubic().powers, 0.0, 1.0, certifier.available());
    // The usual case, with a fraction of the memory to clear.
    if density.total < ROW as f32 * AIM
        && Plan::<{ ROW / WIDTH }>::of(&density, AIM, true).submit(certifier, &mut [Block::ZERO; _])
    {
        return;
    }
    in_windows(certifier, &density);
}

#[inline(never)]
fn in_windows<const D: usize>(
    certifier: &mut CubicCertifier<'_, D, impl Sink<D>>,
    density: &Density<ROW>,
) {
    accelerated::<4, _>(
        #[inline(always)]
        || {
            let mut density = *density;
            while cover_window(certifier, density) && certifier.reached() < 1.0 {
                density = Density::sampled(
                    &certifier.cubic().powers,
                    certifier.reached(),
                    1.0,
                    certifier.available(),
                );
            }
        },
    );
}

/// Goes on by the `density` of all that is left. False if it got no farther.
#[inline(always)]
fn cover_window<const D: usize>(
    certifier: &mut CubicCertifier<'_, D, impl Sink<D>>,
    mut density: Density<ROW>,
) -> bool {
    let from = certifier.reached();
    let available = certifier.available();
    let is_near = density.total <= (WINDOW + ROW) as f32;
    if !is_near {
        // A closer look, at about a window's worth.
        let to = density.end_of(WINDOW as f32 + 1.0);
        density = Density::sampled(&certifier.cubic().powers, from, to, available);
    }
    let mut plan = Plan::<{ WINDOW / WIDTH }>::of(&density, AIM, is_near);
    let mut distances = [Block::ZERO; _];
    // Only the last window has mass to spare, which revisions can share out.
    let mut aims = REVISED_AIMS[..if plan.end() == 1.0 { 3 } else { 1 }].iter();
    while !plan.submit(certifier, &mut distances) {
        let density =
            Density::<WINDOW>::measured(from, &plan.ends, &distances, plan.count, available);
        // Around a sharp turn the distance is no square, and measured masses are far too high.
        let excess = if plan.count <= FEW {
            0.1
        } else {
            1.0 + 0.1 * plan.count as f32
        };
        match aims.next() {
            Some(&aim) if density.total <= plan.count as f32 + excess => {
                plan = Plan::of(&density, aim, plan.end() == 1.0)
            }
            _ => return rescue(certifier, plan, distances),
        }
    }
    true
}

/// Most of a long plan is good: this keeps it as far as its first failure, and steps over that.
#[inline(always)]
fn rescue<const D: usize, const BLOCKS: usize>(
    certifier: &mut CubicCertifier<'_, D, impl Sink<D>>,
    mut plan: Plan<BLOCKS>,
    mut distances: [Block; BLOCKS],
) -> bool {
    if plan.count > FEW {
        let passes =
            |&index: &usize| distances[index / WIDTH].0[index % WIDTH] <= certifier.available();
        let good = (0..plan.count - 1).take_while(passes).count();
        plan.count = good + 1;
        let end = Block::splat(plan.end_of(good.saturating_sub(1)));
        let prefix = Plan {
            ends: plan.ends.map(|ends| ends.min(end)),
            count: good,
        };
        if good > 0 {
            prefix.submit(certifier, &mut distances);
        }
    }
    one_by_one(certifier, plan.end())
}

/// The longest chord each time, until one reaches `until`. False if none passes.
#[inline(always)]
fn one_by_one<const D: usize>(
    certifier: &mut CubicCertifier<'_, D, impl Sink<D>>,
    until: f64,
) -> bool {
    let mut guess = 0.5 * (until - certifier.reached());
    loop {
        let from = certifier.reached();
        let mut control = StepControl::within(from..1.0, 2.0, guess);
        let mut end = from;
        while let Some(t) = control.next() {
            let error = certifier.distances(Block::splat(from), Block::splat(t)).0[0]
                / certifier.available();
            control.record(t, error, error < 1.0);
            if error < 1.0 {
                end = t;
            }
        }
        let is_accepted = certifier.submit_chords(&[Block::splat(end)], 1, &mut [Block::ZERO]);
        if !is_accepted || end >= until {
            return is_accepted;
        }
        guess = control.guess_after(end);
    }
}

/// Where the next chords end.
struct Plan<const BLOCKS: usize> {
    ends: [Block; BLOCKS],
    count: usize,
}

impl<const BLOCKS: usize> Plan<BLOCKS> {
    /// Equal masses of up to `aim`. `finishes` says whether the `density` goes to the curve's end.
    #[inline(always)]
    fn of<const CELLS: usize>(density: &Density<CELLS>, aim: f32, finishes: bool) -> Self {
        let shares = Shares::of(density, aim, finishes, (BLOCKS * WIDTH) as f32);
        let mut plan = Self {
            ends: [Block::ZERO; _],
            count: shares.count(),
        };
        let rows = plan.ends.as_chunks_mut().0;
        let used = if rows.len() == 1 {
            1
        } else {
            plan.count.div_ceil(ROW)
        };
        density.divide(&shares, &mut rows[..used]);
        plan
    }

    #[inline(always)]
    fn submit<const D: usize>(
        &self,
        certifier: &mut CubicCertifier<'_, D, impl Sink<D>>,
        distances: &mut [Block; BLOCKS],
    ) -> bool {
        certifier.submit_chords(&self.ends, self.count, distances)
    }

    #[inline(always)]
    fn end_of(&self, chord: usize) -> f64 {
        self.ends[chord / WIDTH].0[chord % WIDTH]
    }

    #[inline(always)]
    fn end(&self) -> f64 {
        self.end_of(self.count - 1)
    }
}
