use std::sync::Arc;

use bernstein_core::internal::{Cache, Ends};

use super::dense::{Qr, inner_product, matrix_product};
use super::{OrthonormalBasis, control_energy};

/// The smallest change to a polynomial that moves its end control points by given amounts.
///
/// A best approximation's error is orthogonal to every admissible change. So the best one under
/// further end conditions is the same curve plus this change.
#[derive(Debug)]
pub struct EndCorrection {
    degree: usize,
    ends: Ends,
    /// Per tied control point, the least polynomial that is 1 there and 0 at the other tied ones.
    shapes: Vec<f64>,
    /// Per tied control point, the coordinates of its shape in an orthonormal basis.
    spectra: Vec<f64>,
    /// The size of that basis.
    terms: usize,
}

impl EndCorrection {
    /// The correction for ends that fit `degree`. It is least in L2, or else in the distance
    /// between control points at `control_degree`, which is no lower.
    pub fn new(degree: usize, ends: Ends, control_degree: Option<usize>) -> Arc<Self> {
        static CORRECTIONS: Cache<4, EndCorrection> = Cache::new(512);
        let key = [
            degree,
            ends.start,
            ends.end,
            control_degree.unwrap_or(usize::MAX),
        ];
        CORRECTIONS.get(key, || Self::build(degree, ends, control_degree))
    }

    fn build(degree: usize, ends: Ends, control_degree: Option<usize>) -> Self {
        // Legendre polynomials are orthogonal in both norms; only their lengths differ.
        let basis = OrthonormalBasis::new(degree, Ends::FREE);
        let scale = |j| control_degree.map_or(1.0, |n| control_energy(j, n).sqrt().recip());
        let fixed: Vec<usize> = ends.fixed(degree).collect();
        let terms = basis.representable(scale).max(fixed.len());
        let term = |j| basis.control_points(j).iter().map(move |x| x * scale(j));
        let points: Vec<f64> = (0..terms).flat_map(term).collect();
        let entry = |j, at: usize| points[j * (degree + 1) + fixed[at]];
        let spectra = Qr::new(terms, fixed.len(), &entry).shortest_solutions();
        Self {
            degree,
            ends,
            shapes: matrix_product(&points, &spectra, terms),
            spectra,
            terms,
        }
    }

    /// The free control points of the shape of the `tied`-th tied control point.
    pub fn shape(&self, tied: usize) -> &[f64] {
        &self.shapes[tied * (self.degree + 1)..][self.ends.free(self.degree)]
    }

    /// The inner product of two shapes, up to a factor that all share.
    pub fn product(&self, a: usize, b: usize) -> f64 {
        let spectrum = |tied: usize| &self.spectra[tied * self.terms..][..self.terms];
        inner_product(spectrum(a), spectrum(b))
    }

    /// Moves the tied control points to `targets`, and the free ones as little as the norm allows.
    pub fn apply(&self, dimension: usize, coordinates: &mut [f64], targets: &[f64]) {
        let moves = self
            .ends
            .fixed(self.degree)
            .zip(targets.chunks_exact(dimension));
        for (tied, (index, target)) in moves.enumerate() {
            for (axis, &x) in target.iter().enumerate() {
                let shift = x - std::mem::replace(&mut coordinates[index * dimension + axis], x);
                for (i, share) in self.ends.free(self.degree).zip(self.shape(tied)) {
                    coordinates[i * dimension + axis] += share * shift;
                }
            }
        }
    }
}
