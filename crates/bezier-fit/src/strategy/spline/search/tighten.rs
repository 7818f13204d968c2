//! Fewer cubic Béziers than a C² spline has spans, where they need only be G².
//!
//! A spline with too few spans is the start. Its [`Polygon`] has one more free number at each joint, and
//! Levenberg–Marquardt steps on the samples' distances use it.

use bernstein_core::internal::{Banded, Point, Ratio, evaluate, is_small};

use super::Search;
use crate::Form;
use crate::certifier::Certifier;
use crate::g2::{JOINTS, Polygon, SHORTEST_LEG};
use crate::guards::{LEAST_DAMPING, TINY};
use crate::strategy::spline::layout::{Layout, Section};

/// In a longer chain some place is likely to be stubborn.
const MOST_CUBICS: usize = 64;

const MOST_STEPS: usize = 40;

/// The samples are reweighted towards their largest distances after this many steps.
const PLAIN_STEPS: usize = 8;

const SAMPLES_PER_CUBIC: f64 = 12.0;

/// Of a number, for its derivative by a difference. The numbers have a size of about 1.
const NUDGE: f64 = 1e-7;

/// What the square of the gap between two handles counts for, in samples.
const GAP_WEIGHT: f64 = 100.0;

impl<const N: usize> Search<'_, N> {
    /// Replaces the spline in hand, which is in the chain from `first` on, while fewer cubics can be proven.
    #[inline(never)]
    pub(super) fn tighten(&mut self, layout: &Layout, first: usize, certifier: &mut Certifier<N>) {
        let Some(mut polygon) = self.polygon(layout.spans()) else {
            return;
        };
        let mut breaks = layout.breaks.clone();
        while polygon.cubics > 2 {
            polygon.cubics -= polygon.cubics.div_ceil(12);
            breaks = thinned(&breaks, polygon.cubics);
            if !(self.fit_polygon(&polygon, &breaks) && self.is_fair()) {
                return;
            }
            let earlier = certifier.chain.set_aside(first);
            if self.submit(certifier).is_err() {
                return certifier.chain.put_back(earlier);
            }
        }
    }

    /// `None` unless the task is for cubic Béziers, and both ends keep a curvature.
    fn polygon(&self, cubics: usize) -> Option<Polygon<N>> {
        let options = self.task.options;
        let serves = options.form != Form::Spline && options.degree == 3 && self.is_geometric;
        if !(const { is_small(N) } && serves && cubics <= MOST_CUBICS) {
            return None;
        }
        let points = &self.work.draft.points;
        let end = |side: usize| {
            let (anchor, position) = (&self.anchors[side], points[side * (points.len() - 1)]);
            Some([position, anchor.tangent?, anchor.curvature?])
        };
        Some(Polygon {
            ends: [end(0)?, end(1)?],
            cubics,
            dimension: self.task.source.dimension(),
        })
    }

    /// Whether the chain that this leaves as the draft passes by the samples.
    fn fit_polygon(&mut self, polygon: &Polygon<N>, breaks: &[f64]) -> bool {
        if !breaks.is_sorted_by(|a, b| a < b) {
            return false;
        }
        let layout = Layout {
            breaks: breaks.to_vec(),
            sections: vec![Section::new(polygon.cubics, 4, None)],
            fewest_points: 4,
            repeats: 1,
        };
        self.refine(breaks, |_| SAMPLES_PER_CUBIC, true);
        self.work.project(3, self.target);
        self.fit(3, &layout);
        let mut numbers = polygon.numbers_of(breaks, &self.work.draft.points);
        let repeats = |index| 3 + usize::from(index % polygon.cubics == 0);
        let knots = breaks.iter().copied().zip((0..).map(repeats));
        self.work.draft.set_knots(3, knots);
        for sample in &mut self.work.samples.list {
            sample.weight = 1.0;
        }

        let Some(mut gap) = self.measure(polygon, &numbers) else {
            return false;
        };
        let mut slack = 0.03;
        for step in 0..MOST_STEPS {
            let worst = self.work.errors.iter().copied().fold(0.0, f64::max);
            if worst <= 1.0 {
                let mut closed = numbers.clone();
                let is_closed =
                    polygon.close(&mut closed) && self.measure(polygon, &closed).is_some();
                if is_closed && self.work.errors.iter().all(|&error| error <= 1.0) {
                    return true;
                }
                self.measure(polygon, &numbers);
            }
            if step >= PLAIN_STEPS {
                // What the remaining steps can be expected to gain.
                if worst > 1.0 + 4.0 * ((PLAIN_STEPS * PLAIN_STEPS) as f64 / (step * step) as f64) {
                    return false;
                }
                let work = &mut *self.work;
                for (sample, distance) in work.samples.list.iter_mut().zip(&work.distances) {
                    sample.weight *= 0.5 + distance / (worst * self.target).max(TINY);
                }
            }
            let (cost, samples) = (self.cost(gap), self.work.samples.list.clone());
            let mut next = self.step(polygon, &numbers, slack);
            next.iter_mut().zip(&numbers).for_each(|(x, old)| *x += old);
            polygon.limit(&mut next);
            match self.measure(polygon, &next) {
                Some(new) if self.cost(new) < cost => {
                    (numbers, gap, slack) = (next, new, 0.3 * slack)
                }
                _ => {
                    self.work.samples.list = samples;
                    self.measure(polygon, &numbers);
                    slack = (8.0 * slack).min(1.0);
                }
            }
        }
        false
    }

    /// Makes these numbers the draft, and finds its errors. Returns its gap, unless it is not finite.
    fn measure(&mut self, polygon: &Polygon<N>, numbers: &[f64]) -> Option<Point<N>> {
        let work = &mut *self.work;
        let gap = polygon.cubics(numbers, &mut work.draft.points);
        let mut points = work.draft.points.iter();
        points.all(|point| point.norm().is_finite()).then_some(())?;
        work.draft.find_beziers(3);
        work.project(3, 0.1 * self.target);
        work.draft.share_out(&work.samples.list);
        work.draft
            .find_errors(&work.distances, self.target, &mut work.errors);
        Some(gap)
    }

    fn cost(&self, gap: Point<N>) -> f64 {
        let samples = self.work.samples.list.iter().zip(&self.work.distances);
        let squares = samples.map(|(sample, distance)| sample.weight * distance * distance);
        squares.sum::<f64>() + GAP_WEIGHT * gap.dot(&gap)
    }

    /// The change of the draft's numbers that its linear model likes best. A miss along the tangent counts
    /// only by `slack`.
    fn step(&self, polygon: &Polygon<N>, numbers: &[f64], slack: f64) -> Vec<f64> {
        let draft = &self.work.draft;
        let width = JOINTS * polygon.block();
        // No cubic depends on two numbers that are `width` apart, so those are nudged together.
        let mut points = Vec::new();
        let gap = polygon.cubics(numbers, &mut points);
        let mut gap_rates = Vec::new();
        let rates: Vec<Vec<Point<N>>> = (0..width.min(numbers.len()))
            .map(|first| {
                let mut nudged = numbers.to_vec();
                nudged[first..]
                    .iter_mut()
                    .step_by(width)
                    .for_each(|x| *x += NUDGE);
                gap_rates.push((polygon.cubics(&nudged, &mut points) - gap) / NUDGE);
                let pairs = points.iter().zip(&draft.points);
                pairs.map(|(&new, &old)| (new - old) / NUDGE).collect()
            })
            .collect();

        let mut matrix = Banded::new(numbers.len(), rates.len() - 1);
        let mut sides = vec![0.0; numbers.len()];
        let mut add = |first: usize, rates: &[Point<N>], miss: Point<N>, weight: f64| {
            for (row, rate) in (first..)
                .zip(rates)
                .filter(|(_, rate)| rate.dot(rate) > 0.0)
            {
                let rate = *rate * weight;
                sides[row] += rate.dot(&miss);
                for (entry, other) in matrix.row_from(row, first).iter_mut().zip(rates) {
                    *entry += rate.dot(other);
                }
            }
        };
        add(0, &gap_rates, gap * -1.0, GAP_WEIGHT);
        let mut own = Vec::new();
        for (cubic, span) in draft.spans.iter().enumerate() {
            let first = cubic.saturating_sub(2) * polygon.block();
            let last = numbers.len().min((cubic + 2) * polygon.block());
            for sample in &self.work.samples.list[span.samples.clone()] {
                let at = Ratio::of(sample.u, span.range.start, span.range.end);
                let value =
                    |points: &[Point<N>]| evaluate(points[3 * cubic..][..4].iter().copied(), at);
                let along = sample.tangent * (1.0 - slack.sqrt());
                let eased = |vector: Point<N>| vector - along * vector.dot(&sample.tangent);
                own.clear();
                own.extend((first..last).map(|number| eased(value(&rates[number % width]))));
                add(
                    first,
                    &own,
                    eased(sample.position - value(&draft.points)),
                    sample.weight,
                );
            }
        }
        for number in 0..numbers.len() {
            let entry = matrix.at(number, number);
            *entry += 0.01 * slack * *entry + LEAST_DAMPING;
        }
        matrix.solve(&mut sides);
        sides
    }

    /// Whether the draft has no loop, no collapsed leg, and no spike.
    fn is_fair(&self) -> bool {
        let draft = &self.work.draft;
        let is_plain = |cubic: usize| {
            let points = draft.bezier(3, cubic);
            let least = SHORTEST_LEG * (points[3] - points[0]).norm() / 3.0;
            [0, 2]
                .iter()
                .all(|&leg| (points[leg + 1] - points[leg]).norm() > least)
                && !draft.turns_more(3, cubic, &self.work.samples.list, 0.005 * self.target)
        };
        (0..draft.spans.len()).all(is_plain) && self.spiked_spans().is_empty()
    }
}

/// The breaks of so many spans, spread as the old ones are.
fn thinned(breaks: &[f64], spans: usize) -> Vec<f64> {
    let last = breaks.len() - 1;
    let at = |index: usize| {
        let place = (index * last) as f64 / spans as f64;
        Ratio::unit(place.fract()).of_range(&(breaks[place as usize]..breaks[place as usize + 1]))
    };
    (0..spans).map(at).chain([breaks[last]]).collect()
}
