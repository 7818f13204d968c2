//! Few vertices of a polyline, whose chords stay near all the others.

use std::ops::Range;

use bernstein_core::internal::Point;

use crate::Metric;
use crate::guards::{HUGE, TINY};

/// A point of the source with its parameter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex<const N: usize> {
    pub(super) position: Point<N>,
    pub(super) t: f64,
}

/// The line from one vertex to a later one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chord<const N: usize> {
    pub(super) from: Vertex<N>,
    pub(super) to: Vertex<N>,
    pub(super) metric: Metric,
}

impl<const N: usize> Chord<N> {
    pub(super) fn vector(&self) -> Point<N> {
        self.to.position - self.from.position
    }

    pub(super) fn length(&self) -> f64 {
        self.vector().norm()
    }

    /// What the metric advances by: length, or the parameter.
    pub(super) fn duration(&self) -> f64 {
        match self.metric {
            Metric::Geometric => self.length().max(f64::MIN_POSITIVE),
            Metric::Parametric => self.to.t - self.from.t,
        }
    }

    /// How far along the chord, from 0 to 1, a vertex is matched.
    pub(super) fn share(&self, vertex: &Vertex<N>) -> f64 {
        let vector = self.vector();
        let share = match self.metric {
            Metric::Geometric => {
                (vertex.position - self.from.position).dot(&vector)
                    / vector.dot(&vector).max(f64::MIN_POSITIVE)
            }
            Metric::Parametric => (vertex.t - self.from.t) / self.duration(),
        };
        share.clamp(0.0, 1.0)
    }

    /// The distance of each vertex from its match, which never moves back along the chord.
    pub(super) fn distances(
        self,
        vertices: impl Iterator<Item = Vertex<N>>,
    ) -> impl Iterator<Item = f64> {
        vertices.scan(0.0, move |share: &mut f64, vertex| {
            *share = share.max(self.share(&vertex));
            Some((vertex.position - self.from.position - self.vector() * *share).norm())
        })
    }
}

/// The source's displacement over a `duration` of the metric, to one side of a vertex.
#[derive(Clone, Copy, Debug)]
pub(super) struct Motion<const N: usize> {
    pub(super) travel: Point<N>,
    pub(super) duration: f64,
}

impl<const N: usize> Motion<N> {
    pub(super) fn along(chord: &Chord<N>) -> Self {
        Self {
            travel: chord.vector(),
            duration: chord.duration(),
        }
    }

    /// The displacement over another duration at the same velocity.
    pub(super) fn over(&self, duration: f64) -> Point<N> {
        self.travel * (duration / self.duration).min(HUGE)
    }

    /// How far an arc that turns this much at every vertex bulges from the shorter of two chords:
    /// a quarter of its length times the tangent of half the turn, or a parabola's like of that.
    pub(super) fn sagitta(&self, next: &Self, metric: Metric) -> f64 {
        let duration = self.duration.min(next.duration);
        let [before, after] = [self.over(duration), next.over(duration)];
        let change = (after - before).norm();
        match metric {
            Metric::Geometric => 0.25 * duration * change / (after + before).norm().max(TINY),
            Metric::Parametric => 0.125 * change,
        }
    }
}

/// A polyline to be thinned out.
#[derive(Clone, Copy)]
pub(super) struct Skeleton<'a, const N: usize> {
    pub(super) vertices: &'a [Vertex<N>],
    pub(super) metric: Metric,
}

impl<const N: usize> Skeleton<'_, N> {
    pub(super) fn chord(&self, range: &Range<usize>) -> Chord<N> {
        Chord {
            from: self.vertices[range.start],
            to: self.vertices[range.end],
            metric: self.metric,
        }
    }

    fn distances(&self, range: Range<usize>) -> impl Iterator<Item = f64> {
        self.chord(&range)
            .distances(self.vertices[range].iter().copied())
    }

    /// By shape, each match lags as far as it may, which leaves the most room for jitter to go back.
    fn is_within(&self, range: Range<usize>, flatness: f64) -> bool {
        if self.metric == Metric::Parametric {
            return self.distances(range).all(|distance| distance <= flatness);
        }
        let chord = self.chord(&range);
        let length = chord.length();
        let direction = chord.vector().unit();
        let mut matched = 0.0_f64;
        self.vertices[range].iter().all(|vertex| {
            let offset = vertex.position - chord.from.position;
            let along = offset.dot(&direction);
            let across = offset - direction * along;
            let play = (flatness * flatness - across.dot(&across)).sqrt();
            matched = matched.max(along - play);
            matched <= along + play && matched <= length
        })
    }

    /// Chords within `flatness` from the vertex `range.start` to the vertex `range.end`.
    ///
    /// Each is about as long as it can be, by doubling and then bisecting as Agarwal, Har-Peled,
    /// Mustafa and Wang do, so that n vertices take n log n steps at most.
    pub(super) fn chords(&self, range: Range<usize>, flatness: f64) -> Vec<Range<usize>> {
        if self.is_within(range.clone(), flatness) {
            return vec![range];
        }
        let mut chords = Vec::new();
        let mut chord = self.longest(range.clone(), flatness);
        while chord.end < range.end {
            let mut next = self.longest(chord.end..range.end, flatness);
            if let Some(corner) = self
                .corner_near(chord.start..next.end, flatness)
                .filter(|&corner| corner != chord.end)
            {
                chord.end = corner;
                next = self.longest(corner..range.end, flatness);
            }
            chords.push(chord);
            chord = next;
        }
        // A short last chord would have a direction that is mostly noise.
        if let Some(before) = chords
            .last_mut()
            .filter(|before| before.len() > 2 * chord.len())
        {
            let middle = before.start.midpoint(chord.end);
            if self.is_within(before.start..middle, flatness)
                && self.is_within(middle..chord.end, flatness)
            {
                before.end = middle;
                chord.start = middle;
            }
        }
        chords.push(chord);
        chords
    }

    fn longest(&self, range: Range<usize>, flatness: f64) -> Range<usize> {
        let passes = |count: usize| self.is_within(range.start..range.start + count, flatness);
        let mut passed = 1;
        let mut failed = range.len() + 1;
        while passed + 1 < failed {
            let count = if failed > range.len() {
                (2 * passed).min(range.len())
            } else {
                passed.midpoint(failed)
            };
            *(if passes(count) {
                &mut passed
            } else {
                &mut failed
            }) = count;
        }
        range.start..range.start + passed
    }

    /// The longest chord runs a little past a corner. The vertex farthest from the chord of two
    /// chords is the corner itself, if the turn there is more than an arc's.
    fn corner_near(&self, range: Range<usize>, flatness: f64) -> Option<usize> {
        let farthest = self
            .distances(range.clone())
            .zip(range.clone())
            .skip(1)
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let (_, corner) = farthest?;
        let [before, after] =
            [range.start..corner, corner..range.end].map(|part| Motion::along(&self.chord(&part)));
        (before.sagitta(&after, self.metric) > flatness
            && self.is_within(range.start..corner, flatness))
        .then_some(corner)
    }
}

#[cfg(test)]
mod tests {
    use bernstein_core::internal::Lanes;

    use super::{Skeleton, Vertex};
    use crate::Metric;

    fn ends(points: impl Iterator<Item = [f64; 2]>, metric: Metric, flatness: f64) -> Vec<usize> {
        let vertex = |([x, y], t): ([f64; 2], u32)| Vertex {
            position: Lanes([x, y, 0.0, 0.0]),
            t: t.into(),
        };
        let vertices: Vec<_> = points.zip(0..).map(vertex).collect();
        let chords = Skeleton {
            vertices: &vertices,
            metric,
        }
        .chords(0..vertices.len() - 1, flatness);
        chords.iter().map(|chord| chord.end).collect()
    }

    #[test]
    fn chords_meet_in_the_very_corner() {
        let bend = (0..=200)
            .map(f64::from)
            .map(|s| [s.min(100.0), (s - 100.0).max(0.0)]);
        assert_eq!(ends(bend, Metric::Geometric, 5.0), [100, 200]);
    }

    #[test]
    fn a_circle_takes_the_chords_that_its_sagitta_allows() {
        let circle = (0..=3600)
            .map(|tenths| (0.1 * f64::from(tenths)).to_radians())
            .map(|a| [a.cos(), a.sin()]);
        let flatness = 1.0 - 5.03_f64.to_radians().cos();
        assert_eq!(ends(circle, Metric::Geometric, flatness).len(), 36);
    }

    #[test]
    fn doubling_back_and_changes_of_speed_count() {
        let along = |xs: [f64; 4]| xs.into_iter().map(|x| [x, 0.0]);
        assert_eq!(
            ends(along([0.0, 6.0, 4.1, 9.0]), Metric::Geometric, 1.0),
            [3]
        );
        assert_eq!(
            ends(along([0.0, 6.0, 3.9, 9.0]), Metric::Geometric, 1.0),
            [1, 2, 3]
        );
        assert_eq!(
            ends(along([0.0, 1.0, 2.0, 9.0]), Metric::Geometric, 1.0),
            [3]
        );
        assert_eq!(
            ends(along([0.0, 1.0, 2.0, 9.0]), Metric::Parametric, 1.0),
            [2, 3]
        );
    }
}
