//! How many knots there are, and where.
//!
//! A span's error grows as the power p + 1 of its length. So a span whose error is r times the target stands
//! for r^(1/(p+1)) spans, its *mass*. Knots go at equal shares of the masses, whose sum predicts their number.

use std::ops::Range;

use bernstein_core::internal::Ratio;

use crate::guards::TINY;

/// A longer section is cut up, so that one stubborn span does not move the knots of thousands.
const MOST_SPANS: usize = 48;

/// Stands in for an infinite error, so that masses can be summed and compared.
const LARGEST_ERROR: f64 = 1e40;

/// The spans between two knots that stay.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub(super) spans: usize,
    /// Of the knot at its start.
    pub(super) multiplicity: usize,
    /// The source's parameter there, if that knot is fixed.
    pub(super) fixed_at: Option<f64>,
    /// Fewer spans have failed.
    least: usize,
    /// How often this many have been tried.
    tries: usize,
    /// Its errors count so many times, once proofs have failed in it.
    caution: f64,
}

impl Section {
    pub(super) fn new(spans: usize, multiplicity: usize, fixed_at: Option<f64>) -> Self {
        Self {
            spans,
            multiplicity,
            fixed_at,
            least: 1,
            tries: 0,
            caution: 1.0,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    /// The knots without repeats, ends included.
    pub(super) breaks: Vec<f64>,
    pub(super) sections: Vec<Section>,
    /// The ends allow no fewer control points.
    pub(super) fewest_points: usize,
    /// The multiplicity of each free knot.
    pub(super) repeats: usize,
}

/// The errors of each span, as multiples of the target.
pub(super) struct Errors<'a> {
    /// Of plain least squares, which tell where knots are lacking.
    pub(super) plain: &'a [f64],
    /// Of the best fit that was found.
    pub(super) best: &'a [f64],
}

/// How hard a search tries.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The error is taken to grow as this power of the length.
    pub(super) power: f64,
    /// What reweighting is expected to leave of a plain error.
    pub(super) gain: f64,
    /// How often the knots of one count are moved.
    pub(super) tries: usize,
    /// A count is tried if the prediction exceeds it by no more than this share.
    pub(super) hope: f64,
    /// Whether another fit with the same knots may be better.
    pub(super) improves: bool,
}

impl Layout {
    pub(super) fn spans(&self) -> usize {
        self.breaks.len() - 1
    }

    pub(super) fn points(&self, degree: usize) -> usize {
        self.sections
            .iter()
            .map(|section| (section.spans - 1) * self.repeats + section.multiplicity)
            .sum::<usize>()
            .max(degree + 1)
    }

    /// Each break with its multiplicity.
    pub(super) fn knots(&self, degree: usize) -> impl Iterator<Item = (f64, usize)> {
        let of_section = |section: &Section| {
            [section.multiplicity]
                .into_iter()
                .chain(std::iter::repeat_n(self.repeats, section.spans - 1))
        };
        self.breaks.iter().copied().zip(
            self.sections
                .iter()
                .flat_map(of_section)
                .chain([degree + 1]),
        )
    }

    fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.sections.iter().scan(0, |start, section| {
            *start += section.spans;
            Some(*start - section.spans..*start)
        })
    }

    /// The largest error, with each section's caution.
    pub(super) fn worst(&self, errors: &[f64]) -> f64 {
        let of_section = |(section, range): (&Section, Range<usize>)| {
            section.caution * errors[range].iter().copied().fold(0.0, f64::max)
        };
        self.sections
            .iter()
            .zip(self.ranges())
            .map(of_section)
            .fold(0.0, f64::max)
    }

    /// After a failed proof, asks more of the sections that hold these spans, which ascend.
    pub(super) fn distrust(&mut self, failed: &[usize], factor: f64) {
        let mut start = 0;
        for section in &mut self.sections {
            let range = start..start + section.spans;
            start = range.end;
            let next = failed.get(failed.partition_point(|&span| span < range.start));
            if next.is_some_and(|span| range.contains(span)) {
                section.caution *= factor;
            }
            section.least = section.spans;
            section.tries = 0;
        }
    }

    /// The layout to try next, unless every section has passed and none may pass with fewer spans. A failed
    /// section has its knots moved or gets more. Once all have passed, each gets fewer if that seems possible.
    pub(super) fn next(&self, errors: &Errors<'_>, effort: Effort, degree: usize) -> Option<Self> {
        let all_pass = self.worst(errors.best) <= 1.0;
        let mut next = Self {
            breaks: vec![self.breaks[0]],
            sections: Vec::new(),
            fewest_points: self.fewest_points,
            repeats: self.repeats,
        };
        let mut spare = self.points(degree).saturating_sub(self.fewest_points) / self.repeats;
        let mut masses = Vec::new();
        let mut has_changed = false;
        for (section, range) in self.sections.iter().zip(self.ranges()) {
            let mass = |error: &f64| {
                (error * section.caution * effort.gain)
                    .min(LARGEST_ERROR)
                    .powf(1.0 / effort.power)
            };
            masses.clear();
            masses.extend(errors.plain[range.clone()].iter().map(mass));
            let predicted = masses.iter().sum::<f64>();
            let hoped = (predicted / (1.0 + effort.hope))
                .ceil()
                .min(16.0 * section.spans as f64) as usize;
            let passes = errors.best[range.clone()]
                .iter()
                .all(|error| error * section.caution <= 1.0);
            let unevenness =
                masses.iter().copied().fold(0.0, f64::max) * section.spans as f64 / predicted;
            // Knots that are far from their places say nothing of their number.
            let is_fair = unevenness < 1.5;
            let may_move = match is_fair {
                true => section.tries < effort.tries && (unevenness > 1.01 || effort.improves),
                false => section.tries < 3 * effort.tries,
            };
            let mut new = Section {
                tries: 0,
                ..section.clone()
            };
            if all_pass {
                new.spans = hoped
                    .max(section.least)
                    .max(section.spans.saturating_sub(spare))
                    .min(section.spans);
                spare -= section.spans - new.spans;
            } else if !passes && hoped <= section.spans && may_move {
                new.tries = section.tries + 1;
            } else if !passes {
                new.spans = hoped.max(section.spans + 1);
                if is_fair {
                    new.least = section.spans + 1;
                }
            }
            let breaks = &self.breaks[range.start..=range.end];
            if passes && new.spans == section.spans {
                next.breaks.extend_from_slice(&breaks[1..]);
            } else {
                has_changed = true;
                spread(breaks, &mut masses, new.spans, &mut next.breaks);
            }
            next.push(new);
        }
        has_changed.then_some(next)
    }

    fn push(&mut self, mut section: Section) {
        let total = section.spans;
        let parts = total.div_ceil(MOST_SPANS);
        for part in 0..parts {
            section.spans = (part + 1) * total / parts - part * total / parts;
            if parts > 1 {
                section.least = 1;
            }
            self.sections.push(section.clone());
            section.multiplicity = self.repeats;
            section.fixed_at = None;
        }
    }

    /// Moves each fixed knot to where `place` says, and the others in proportion.
    pub(super) fn follow_fixed_knots(&mut self, place: impl Fn(f64) -> f64) {
        let fixed = self
            .sections
            .iter()
            .zip(self.ranges())
            .filter_map(|(section, range)| Some((range.start, place(section.fixed_at?))));
        let stops: Vec<(usize, f64)> = fixed
            .chain([(self.spans(), self.breaks[self.spans()])])
            .collect();
        let mut from = (0, self.breaks[0], self.breaks[0]);
        for (index, new) in stops {
            let (start, old_start, new_start) =
                std::mem::replace(&mut from, (index, self.breaks[index], new));
            let old = self.breaks[index];
            for knot in &mut self.breaks[start + 1..index] {
                *knot = Ratio::of(*knot, old_start, old).of_range(&(new_start..new.max(new_start)));
            }
            self.breaks[index] = new;
        }
    }
}

/// Appends the ends of so many spans with equal shares of the masses.
fn spread(old: &[f64], masses: &mut [f64], count: usize, new: &mut Vec<f64>) {
    // A span without error must not swallow its neighbours, and a whole step would overshoot.
    let mean = masses.iter().sum::<f64>() / masses.len() as f64;
    masses
        .iter_mut()
        .for_each(|mass| *mass += 0.1 * mean + TINY);
    let step = masses.iter().sum::<f64>() / count as f64;
    let mut span = 0;
    let mut passed = 0.0;
    for wanted in (1..count).map(|index| index as f64 * step) {
        while span + 1 < masses.len() && passed + masses[span] < wanted {
            passed += masses[span];
            span += 1;
        }
        new.push(
            Ratio::unit((wanted - passed) / masses[span]).of_range(&(old[span]..old[span + 1])),
        );
    }
    new.push(old[old.len() - 1]);
}
