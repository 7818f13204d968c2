//! A linear map between control polygons, in a form that ignores where the curve lies.
//!
//! Resulting point i is `anchor + Σ share(i, j) (p[j + 1] − p[j])`, where the anchor is the nearer
//! end of the source. So position costs one rounding, a constant coordinate stays constant, and a
//! zero end derivative stays zero.

use bernstein_core::internal::Ends;
use bezier_metrics::internal::precise::sum;
use qd::Quad;

/// The factors of the source's legs in each resulting point.
#[derive(Debug)]
pub(crate) struct Shares {
    pub(crate) rows: Vec<Vec<Quad>>,
    /// The first row that is anchored at the source's last point.
    pub(crate) middle: usize,
    pub(crate) ends: Ends,
}

impl Shares {
    pub(crate) fn new(columns: &[Vec<Quad>], ends: Ends) -> Self {
        let degree = columns[0].len() - 1;
        let middle = ends.middle(degree);
        let share = |i: usize, leg: usize| {
            let (before, after) = columns.split_at(leg + 1);
            if i < middle {
                sum(after.iter().map(|column| column[i]))
            } else {
                -sum(before.iter().map(|column| column[i]))
            }
        };
        let row = |i| (0..columns.len() - 1).map(|leg| share(i, leg)).collect();
        Self {
            rows: (0..=degree).map(row).collect(),
            middle,
            ends,
        }
    }

    pub(crate) fn apply(&self, dimension: usize, source: &[f64], result: &mut [f64]) {
        for (at, x) in result.iter_mut().enumerate() {
            let i = at / dimension;
            let axis = at % dimension;
            let value = |j: usize| Quad::from(source[j * dimension + axis]);
            let row = &self.rows[i];
            let anchor = value(if i < self.middle { 0 } else { row.len() });
            let terms = (0..row.len()).map(|j| row[j] * value(j + 1).sub_accurate(value(j)));
            *x = sum(terms).add_accurate(anchor).0;
        }
        self.ends.restore(dimension, source, result);
    }
}
