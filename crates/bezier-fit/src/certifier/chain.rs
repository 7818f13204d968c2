//! The proven segments so far.

use std::ops::Range;

use bernstein_core::internal::joined_path;
use bernstein_core::{CurveError, Nurbs, Path, PathBuilder};

use crate::FitError;
use crate::deviations::Deviations;

#[derive(Clone, Debug)]
struct Link {
    range: Range<f64>,
    /// How many coordinates and weights there are up to this segment's last.
    coordinates: usize,
    weights: usize,
    /// In the frame's units.
    bound: f64,
    /// There are none until they are set.
    deviations: Deviations,
    /// Of a circular arc, whose coordinates are its two ends; otherwise 0.
    bulge: f64,
    /// Whether this is a span of a B-spline that goes on, and so shares its control points with the next.
    goes_on: bool,
}

/// Proven segments in order. Anyone can take some away, but only the certifier adds any.
///
/// For a B-spline the segments are its spans, each with the control points that it adds: degree + 1 where
/// a run starts, and otherwise as many as its first knot is repeated. A run is taken away whole.
#[derive(Debug, Default)]
pub(crate) struct Chain {
    links: Vec<Link>,
    coordinates: Vec<f64>,
    weights: Vec<f64>,
}

/// The end of a [`Chain`], taken off to be put back at the same place.
pub(crate) struct Tail {
    first: usize,
    /// Of what came before it.
    sizes: [usize; 2],
    chain: Chain,
}

impl Chain {
    pub(crate) fn len(&self) -> usize {
        self.links.len()
    }

    pub(crate) fn range(&self, index: usize) -> &Range<f64> {
        &self.links[index].range
    }

    /// How many coordinates and weights the first `count` segments have.
    fn sizes(&self, count: usize) -> [usize; 2] {
        self.links[..count]
            .last()
            .map_or([0; 2], |link| [link.coordinates, link.weights])
    }

    pub(super) fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    #[inline]
    pub(super) fn push(
        &mut self,
        range: Range<f64>,
        coordinates: &[f64],
        weights: &[f64],
        bound: f64,
    ) {
        self.coordinates.extend_from_slice(coordinates);
        self.weights.extend(weights);
        self.links.push(Link {
            range,
            coordinates: self.coordinates.len(),
            weights: self.weights.len(),
            bound,
            deviations: Deviations::NONE,
            bulge: 0.0,
            goes_on: false,
        });
    }

    /// Those of the last segment.
    #[inline]
    pub(super) fn set_deviations(&mut self, deviations: Deviations) {
        let last = self.len() - 1;
        self.links[last].deviations = deviations;
    }

    pub(super) fn push_arc(&mut self, range: Range<f64>, ends: &[f64], bulge: f64, bound: f64) {
        self.push(range, ends, &[], bound);
        let last = self.len() - 1;
        self.links[last].bulge = bulge;
    }

    pub(super) fn push_span(
        &mut self,
        range: Range<f64>,
        added: &[f64],
        goes_on: bool,
        bound: f64,
    ) {
        self.push(range, added, &[], bound);
        let last = self.len() - 1;
        self.links[last].goes_on = goes_on;
    }

    /// The most segments, up to `count`, that stand without those after them.
    fn whole(&self, count: usize) -> usize {
        let last = self.links[..count.min(self.len())]
            .iter()
            .rposition(|link| !link.goes_on);
        last.map_or(0, |last| last + 1)
    }

    pub(crate) fn truncate(&mut self, count: usize) {
        let count = self.whole(count);
        let [coordinates, weights] = self.sizes(count);
        self.links.truncate(count);
        self.coordinates.truncate(coordinates);
        self.weights.truncate(weights);
    }

    pub(crate) fn set_aside(&mut self, first: usize) -> Tail {
        let first = self.whole(first);
        let [coordinates, weights] = self.sizes(first);
        let chain = Self {
            links: self.links.split_off(first),
            coordinates: self.coordinates.split_off(coordinates),
            weights: self.weights.split_off(weights),
        };
        Tail {
            first,
            sizes: [coordinates, weights],
            chain,
        }
    }

    /// Replaces whatever has taken the tail's place.
    pub(crate) fn put_back(&mut self, tail: Tail) {
        self.truncate(tail.first);
        let [coordinates, weights] = self.sizes(self.len());
        self.links
            .extend(tail.chain.links.into_iter().map(|link| Link {
                coordinates: link.coordinates - tail.sizes[0] + coordinates,
                weights: link.weights - tail.sizes[1] + weights,
                ..link
            }));
        self.coordinates.extend(tail.chain.coordinates);
        self.weights.extend(tail.chain.weights);
    }

    /// Fails unless the ranges tile the `domain` in order.
    pub(super) fn check_cover(&self, domain: &Range<f64>) -> Result<(), FitError> {
        let mut t = domain.start;
        for Link { range, .. } in &self.links {
            if !(range.start == t && t < range.end) {
                return Err(FitError::Unproven { t });
            }
            t = range.end;
        }
        match t == domain.end {
            true => Ok(()),
            false => Err(FitError::Unproven { t }),
        }
    }

    /// In a chain of lines and arcs, gives the range of each line that has no length to a neighbour
    /// that it touches. That one's matching waits at its end, so the larger of their bounds holds.
    pub(super) fn absorb_points(&mut self, dimension: usize) {
        let size = 2 * dimension;
        // A span of degree 0 passes through as it is.
        if self.coordinates.len() != size * self.len() {
            return;
        }
        let mut kept = 0_usize;
        for index in 0..self.len() {
            let mut link = self.links[index].clone();
            let ends = |at: usize| self.coordinates[at * size..][..size].split_at(dimension);
            let (start, end) = ends(index);
            let mut from = index;
            if let Some(last) = kept.checked_sub(1)
                && let (earlier, joint) = ends(last)
                && joint == start
                && (start == end || earlier == joint)
            {
                let before = &self.links[last];
                link.range.start = before.range.start;
                link.bound = link.bound.max(before.bound);
                link.deviations = link.deviations.zip(before.deviations, f64::max);
                if start == end {
                    link.bulge = before.bulge;
                    from = last;
                }
                kept = last;
            }
            self.coordinates
                .copy_within(from * size..(from + 1) * size, kept * size);
            link.coordinates = (kept + 1) * size;
            self.links[kept] = link;
            kept += 1;
        }
        self.truncate(kept);
    }

    /// The largest bound, in the frame's units.
    pub(crate) fn bound(&self) -> f64 {
        self.links.iter().map(|link| link.bound).fold(0.0, f64::max)
    }

    /// The largest of each.
    pub(super) fn deviations(&self) -> Deviations {
        let all = self.links.iter().map(|link| link.deviations);
        all.fold(Deviations::ZERO, |most, own| most.zip(own, f64::max))
    }

    /// Arcs turn about `normal`.
    pub(super) fn to_path(&self, dimension: usize, normal: [f64; 3]) -> Result<Path, CurveError> {
        if let Some(path) = self.to_joined_path(dimension) {
            return Ok(path);
        }
        let mut builder = PathBuilder::with_capacity(dimension, self.len(), self.coordinates.len());
        for (index, link) in self.links.iter().enumerate() {
            let [coordinates, weights] = self.sizes(index);
            let weights =
                Some(&self.weights[weights..link.weights]).filter(|weights| !weights.is_empty());
            let coordinates = &self.coordinates[coordinates..link.coordinates];
            match link.bulge {
                0.0 => builder.push(link.range.clone(), coordinates, weights)?,
                bulge => builder.push_arc(link.range.clone(), coordinates, bulge, Some(normal))?,
            }
        }
        builder.build()
    }

    /// How many points the segments from `first` on store.
    pub(crate) fn stored_points_from(&self, first: usize, dimension: usize) -> usize {
        (self.coordinates.len() - self.sizes(first)[0]) / dimension
    }

    /// The B-spline whose spans these are. Runs that touch share their joint.
    pub(crate) fn to_nurbs(&self, dimension: usize, degree: usize) -> Result<Nurbs, CurveError> {
        let mut knots = Vec::with_capacity(self.coordinates.len() / dimension + degree + 1);
        let mut coordinates = Vec::with_capacity(self.coordinates.len());
        for (index, link) in self.links.iter().enumerate() {
            let mut added = &self.coordinates[self.sizes(index)[0]..link.coordinates];
            if added.len() > degree * dimension && coordinates.ends_with(&added[..dimension]) {
                added = &added[dimension..];
            }
            knots.resize(knots.len() + added.len() / dimension, link.range.start);
            coordinates.extend_from_slice(added);
        }
        knots.resize(
            knots.len() + degree + 1,
            self.links.last().map_or(0.0, |last| last.range.end),
        );
        Nurbs::from_flat(degree, knots, dimension, coordinates, None)
    }

    /// The usual result, polynomials of one degree with shared joints, in one allocation.
    fn to_joined_path(&self, dimension: usize) -> Option<Path> {
        let first = self.links.first()?;
        let size = first.coordinates;
        if !self.weights.is_empty()
            || self.links.iter().any(|link| link.bulge != 0.0)
            || size == dimension
        {
            return None;
        }
        let count = self.len();
        let mut numbers = Vec::with_capacity((size - dimension + 1) * count + dimension + 1);
        numbers.extend_from_slice(&self.coordinates[..size]);
        for [before, link] in self.links.array_windows() {
            let (joint, rest) =
                self.coordinates[before.coordinates..link.coordinates].split_at(dimension);
            let shared = are_identical(&numbers[numbers.len() - dimension..], joint);
            if !(shared && dimension + rest.len() == size && link.range.start == before.range.end) {
                return None;
            }
            numbers.extend_from_slice(rest);
        }
        numbers.push(first.range.start);
        numbers.extend(self.links.iter().map(|link| link.range.end));
        let ascends = self
            .links
            .iter()
            .all(|link| link.range.start < link.range.end);
        ascends.then(|| joined_path(dimension, size / dimension - 1, count, numbers))
    }
}

/// Whether two points agree bit for bit, down to the sign of a zero.
#[inline]
pub(super) fn are_identical(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(x, y)| x.to_bits() == y.to_bits())
}

#[cfg(test)]
mod tests {
    use bernstein_core::internal::UP;

    use super::Chain;

    #[test]
    fn points_go_to_a_neighbour_that_they_touch() {
        let mut chain = Chain::default();
        let pieces = [
            ([0.0, 0.0], 0.0),
            ([0.0, 2.0], 0.5),
            ([2.0, 2.0], 0.0),
            ([5.0, 5.0], 0.0),
            ([7.0, 8.0], 0.0),
        ];
        for (t, ([start, end], bulge)) in (0..).map(f64::from).zip(pieces) {
            chain.push_arc(
                t..t + 1.0,
                &[start, 0.0, end, 0.0],
                bulge,
                if t == 2.0 { 0.9 } else { 0.1 },
            );
        }
        chain.absorb_points(2);
        let path = chain.to_path(2, UP).unwrap();
        let found: Vec<_> = path
            .segments()
            .map(|piece| (piece.range(), piece.ends().map(|end| end[0]), piece.bulge()))
            .collect();
        assert_eq!(
            found,
            [
                (0.0..3.0, [0.0, 2.0], Some(0.5)),
                (3.0..4.0, [5.0, 5.0], None),
                (4.0..5.0, [7.0, 8.0], None)
            ]
        );
        assert_eq!(chain.bound(), 0.9);
    }

    #[test]
    fn a_tail_comes_back_as_it_was() {
        let mut chain = Chain::default();
        chain.push(0.0..1.0, &[0.0, 1.0], &[], 0.1);
        chain.push(1.0..2.0, &[1.0, 2.0, 3.0], &[1.0, 2.0, 1.0], 0.3);
        let before = chain.to_path(1, UP).unwrap();
        assert_eq!(chain.stored_points_from(0, 1), 5);

        let tail = chain.set_aside(1);
        chain.push(1.0..2.0, &[1.0, 3.0], &[], 0.2);
        assert_eq!(chain.bound(), 0.2);
        chain.put_back(tail);
        assert_eq!(chain.bound(), 0.3);
        assert_eq!(chain.to_path(1, UP).unwrap(), before);

        // What comes before it may change in size meanwhile.
        let tail = chain.set_aside(1);
        chain.truncate(0);
        chain.push(0.0..1.0, &[0.0, 0.5, 1.0], &[1.0, 3.0, 1.0], 0.1);
        chain.put_back(tail);
        let after = chain.to_path(1, UP).unwrap();
        assert_eq!(after.trim(1.0..2.0), before.trim(1.0..2.0));
    }
}
