use bernstein_core::RationalBezier;
use bernstein_core::internal::Ends;
use bernstein_core::internal::{binomials, divide_series, largest_magnitude, normalizing_power};

/// A rational curve as every method sees it: from its first point, with weights of about 1.
pub(crate) struct Source<'a> {
    curve: &'a RationalBezier,
    pub(crate) degree: usize,
    pub(crate) dimension: usize,
    /// The denominator's coefficients, then each axis of the numerator's.
    pub(crate) homogeneous: Vec<f64>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(curve: &'a RationalBezier) -> Self {
        let degree = curve.degree();
        let dimension = curve.dimension();
        let scale =
            normalizing_power(largest_magnitude(curve.weights())) * curve.weights()[0].signum();
        let weights = curve.weights().iter().map(|w| w * scale);
        let mut homogeneous = Vec::with_capacity((degree + 1) * (dimension + 1));
        homogeneous.extend(weights.clone());
        for (axis, origin) in curve.coordinates()[..dimension].iter().enumerate() {
            let points = curve.points().zip(weights.clone());
            homogeneous.extend(points.map(|(point, w)| (point[axis] - origin) * w));
        }
        Self {
            curve,
            degree,
            dimension,
            homogeneous,
        }
    }

    pub(crate) fn origin(&self) -> &[f64] {
        &self.curve.coordinates()[..self.dimension]
    }

    pub(crate) fn weights(&self) -> &[f64] {
        &self.homogeneous[..=self.degree]
    }

    pub(crate) fn numerator(&self, axis: usize) -> &[f64] {
        &self.homogeneous[(axis + 1) * (self.degree + 1)..][..=self.degree]
    }

    /// The tied control points, in order and as offsets from the origin, of every polynomial of
    /// `degree` that has this curve's derivatives at the ends.
    pub(crate) fn tied_offsets(&self, degree: usize, ends: Ends) -> Vec<f64> {
        let mut points = vec![0.0; ends.total() * self.dimension];
        self.for_each_tied(degree, ends, |tied, axis, end, offset| {
            points[tied * self.dimension + axis] = (end - self.origin()[axis]) + offset;
        });
        points
    }

    /// Writes the tied control points of a whole polygon. They are worked out from their own end,
    /// which keeps its bits.
    pub(crate) fn tie(&self, ends: Ends, coordinates: &mut [f64]) {
        let free = coordinates.len() / self.dimension - ends.total();
        self.for_each_tied(free + ends.total() - 1, ends, |tied, axis, end, offset| {
            let index = if tied < ends.start { tied } else { tied + free };
            coordinates[index * self.dimension + axis] =
                if offset == 0.0 { end } else { end + offset };
        });
    }

    /// Gives each tied coordinate as its rank among the tied points, its axis, the coordinate of
    /// its end of the curve, and its offset from that.
    ///
    /// In s = t / (1 − t), a polynomial's binomially scaled control points are the power series of
    /// `(1 + s)^degree` times its value; so one division of series finds them.
    fn for_each_tied(
        &self,
        degree: usize,
        ends: Ends,
        mut visit: impl FnMut(usize, usize, f64, f64),
    ) {
        let n = self.degree;
        let [own, wanted] = [n, degree].map(binomials);
        for (count, at_end) in [(ends.start, false), (ends.end, true)] {
            let index = |i: usize| if at_end { n - i } else { i };
            let weights: Vec<f64> = (0..count.min(n + 1))
                .map(|i| own[i] * self.weights()[index(i)])
                .collect();
            let mut series = vec![0.0; count];
            for axis in 0..self.dimension {
                let value = |i: usize| self.curve.coordinates()[index(i) * self.dimension + axis];
                for (k, term) in series.iter_mut().enumerate() {
                    let part = |i: usize| weights[i] * (value(i) - value(0)) * wanted[k - i];
                    *term = (1..=k.min(n)).map(part).sum();
                }
                divide_series(&mut series, &weights);
                for (k, term) in series.iter().enumerate() {
                    let tied = if at_end { ends.total() - 1 - k } else { k };
                    visit(tied, axis, value(0), term / wanted[k]);
                }
            }
        }
    }
}
