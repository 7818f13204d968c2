//! Inserting and removing knots, and trimming.

use std::iter::repeat_n;
use std::ops::Range;

use crate::internal::{Ratio, distance, offsets_from};
use crate::{CurveError, Nurbs, Parametric, validate};

/// A control point times its weight, and then the weight.
type Homogeneous = Vec<f64>;

fn combine(a: &[f64], a_factor: f64, b: &[f64], b_factor: f64) -> Homogeneous {
    a.iter()
        .zip(b)
        .map(|(x, y)| x * a_factor + y * b_factor)
        .collect()
}

impl Nurbs {
    /// The same curve with `t` once more among its knots, by Boehm's algorithm. Only the degree − 1
    /// control points around it change, and one is added.
    ///
    /// # Errors
    ///
    /// When `t` is outside the domain, or weights of both signs cancel in a new control point.
    pub fn insert_knot(&self, t: f64) -> Result<Self, CurveError> {
        validate::parameter(t, self.domain())?;
        let first = self.first_point_at(t);
        let span = first + self.degree();
        let mut knots = self.knots().to_vec();
        let old = self.homogeneous(first..span + 1);
        let mut new = vec![old[0].clone()];
        for i in 1..old.len() {
            let at = Ratio::of(t, knots[first + i], knots[span + i]);
            new.push(combine(&old[i - 1], at.after, &old[i], at.before));
        }
        new.push(old[old.len() - 1].clone());
        knots.insert(span + 1, t);
        self.with_points_replaced(knots, first..span + 1, &new)
    }

    /// The spline with the inner knot `t` once less, and a bound, up to rounding, on how far that
    /// moves it. The distance is 0 where the curve is smooth enough not to need the knot.
    ///
    /// Insertion is undone from both sides, as by Tiller. The two sides meet with a mismatch in one
    /// control point, and the curves differ by that times one basis function.
    ///
    /// # Errors
    ///
    /// [`CurveError::NotAnInnerKnot`], and when the new weights would let the denominator vanish.
    pub fn remove_knot(&self, t: f64) -> Result<(Self, f64), CurveError> {
        let domain = self.domain();
        let degree = self.degree();
        let mut knots = self.knots().to_vec();
        let copies =
            knots.partition_point(|&knot| knot < t)..knots.partition_point(|&knot| knot <= t);
        if copies.is_empty() || t <= domain.start || t >= domain.end {
            return Err(CurveError::NotAnInnerKnot { t });
        }
        knots.remove(copies.start);
        // The points that the knot's insertion would have made, with an unchanged one on each side.
        let first = (copies.end - degree - 2).min(copies.start);
        let affected = first..copies.start.max(first + 1) + 1;
        let old = self.homogeneous(affected.clone());
        let last = old.len() - 1;
        if copies.len() > degree + 1 {
            // A point between so many equal knots shapes nothing.
            return Ok((self.with_points_replaced(knots, affected, &old[1..])?, 0.0));
        }
        let share = |i: usize| Ratio::of(t, knots[first + i], knots[first + i + degree]);
        let middle = last.div_ceil(2);
        let mut new = old[1..].to_vec();
        new[0].clone_from(&old[0]);
        for i in 1..middle {
            new[i] = combine(
                &old[i],
                1.0 / share(i).before,
                &new[i - 1],
                -share(i).after / share(i).before,
            );
        }
        for i in (middle + 1..last).rev() {
            new[i - 1] = combine(
                &old[i],
                1.0 / share(i).after,
                &new[i],
                -share(i).before / share(i).after,
            );
        }
        let reinserted = match last {
            1 => new[0].clone(),
            _ => combine(
                &new[middle - 1],
                share(middle).after,
                &new[middle],
                share(middle).before,
            ),
        };
        let mismatch = combine(&old[middle], 1.0, &reinserted, -1.0);
        let spline = self.with_points_replaced(knots, affected, &new)?;
        let distance = self.displacement(&spline, first, &mismatch);
        Ok((spline, distance))
    }

    /// How far apart two splines are whose homogeneous points, seen from point `origin`, differ by
    /// `mismatch` in one place: (|ΔX| + R |Δw|) / w, for a radius R and the least weight w.
    fn displacement(&self, other: &Self, origin: usize, mismatch: &[f64]) -> f64 {
        let (weight_change, shift) = mismatch.split_last().unwrap_or((&0.0, &[]));
        let shift = shift.iter().copied().fold(0.0, f64::hypot);
        let Some(weights) = other.weights() else {
            return shift;
        };
        let near = origin.saturating_sub(self.degree())
            ..(origin + 2 * self.degree() + 2).min(weights.len());
        let own = self.weights().unwrap_or(weights);
        let sign = own[origin].signum();
        let all = weights[near.clone()]
            .iter()
            .chain(&own[near.start..=near.end]);
        let least = all
            .map(|weight| weight * sign)
            .fold(f64::INFINITY, f64::min);
        let centre = &self.coordinates()[origin * self.dimension()..][..self.dimension()];
        let points = self.points().take(near.end + 1).skip(near.start);
        let lengths = points.map(|point| distance(point, centre));
        match least > 0.0 {
            true => (shift + lengths.fold(0.0, f64::max) * weight_change.abs()) / least,
            false => f64::INFINITY,
        }
    }

    /// The part of the curve on `range`, with clamped ends and its own knots between them.
    ///
    /// # Errors
    ///
    /// When the range is empty or leaves the domain, and as for [`insert_knot`](Self::insert_knot).
    pub fn trim(&self, range: Range<f64>) -> Result<Self, CurveError> {
        validate::subrange(&range, self.domain())?;
        let degree = self.degree();
        // Cutting away the spans outside first keeps the cost in step with the part.
        let mut part = self.spans_over(&range)?;
        for end in [range.start, range.end] {
            while part.knots().iter().filter(|&&knot| knot == end).count() < degree {
                part = part.insert_knot(end)?;
            }
        }
        let part = part.spans_over(&range)?;
        let inner = &part.knots()[degree + 1..part.points().len()];
        let knots = repeat_n(range.start, degree + 1)
            .chain(inner.iter().copied())
            .chain(repeat_n(range.end, degree + 1));
        let weights = part.weights().map(<[f64]>::to_vec);
        Self::from_flat(
            degree,
            Vec::from_iter(knots),
            self.dimension(),
            part.coordinates(),
            weights,
        )
    }

    /// The spans that overlap `range`, as they are.
    fn spans_over(&self, range: &Range<f64>) -> Result<Self, CurveError> {
        let first = self.first_point_at(range.start);
        let end = self.knots().partition_point(|&knot| knot < range.end);
        Self::from_flat(
            self.degree(),
            &self.knots()[first..=end + self.degree()],
            self.dimension(),
            &self.coordinates()[first * self.dimension()..end * self.dimension()],
            self.weights().map(|weights| weights[first..end].to_vec()),
        )
    }

    /// Some control points as seen from the first of them, so that their position costs no accuracy.
    fn homogeneous(&self, indices: Range<usize>) -> Vec<Homogeneous> {
        let point =
            |index: usize| &self.coordinates()[index * self.dimension()..][..self.dimension()];
        let weighted = |index: usize| {
            let weight = self.weights().map_or(1.0, |weights| weights[index]);
            let offsets = offsets_from(point(indices.start), point(index));
            offsets
                .into_iter()
                .map(|x| x * weight)
                .chain([weight])
                .collect()
        };
        indices.clone().map(weighted).collect()
    }

    /// The inverse of [`homogeneous`](Self::homogeneous). A point that has not changed keeps its bits.
    fn with_points_replaced(
        &self,
        knots: Vec<f64>,
        old: Range<usize>,
        new: &[Homogeneous],
    ) -> Result<Self, CurveError> {
        let dimension = self.dimension();
        let stored = &self.coordinates()[old.start * dimension..old.end * dimension];
        let before = self.homogeneous(old.clone());
        let mut points = Vec::new();
        for point in new {
            let weight = self.weights().map_or(1.0, |_| point[dimension]);
            match before.iter().position(|known| known == point) {
                Some(index) => points.extend_from_slice(&stored[index * dimension..][..dimension]),
                None if weight == 0.0 => return Err(CurveError::PointAtInfinity),
                None => points.extend(
                    stored[..dimension]
                        .iter()
                        .zip(point)
                        .map(|(origin, x)| origin + x / weight),
                ),
            }
        }
        let mut coordinates = self.coordinates().to_vec();
        coordinates.splice(old.start * dimension..old.end * dimension, points);
        let mut weights = self.weights().map(<[f64]>::to_vec);
        if let Some(weights) = &mut weights {
            weights.splice(old, new.iter().map(|point| point[dimension]));
        }
        Self::from_flat(self.degree(), knots, dimension, coordinates, weights)
    }
}
