use std::sync::Arc;

use bernstein_core::internal::{Cache, Ends};
use faer::Mat;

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
    shapes: Mat<f64>,
    /// Per tied control point, the coordinates of its shape in an orthonormal basis.
    spectra: Mat<f64>,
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
        let points = Mat::from_fn(degree + 1, terms, |i, j| {
            basis.control_points(j)[i] * scale(j)
        });
        let factors = Mat::from_fn(terms, fixed.len(), |j, at| points[(fixed[at], j)]).qr();
        let mut spectra = factors.compute_thin_Q();
        factors
            .thin_R()
            .solve_upper_triangular_in_place(spectra.as_mut().transpose_mut());
        Self {
            degree,
            ends,
            shapes: &points * &spectra,
            spectra,
        }
    }

    /// The free control points of the shape of the `tied`-th tied control point.
    pub fn shape(&self, tied: usize) -> &[f64] {
        &self.shapes.col_as_slice(tied)[self.ends.free(self.degree)]
    }

    /// The inner product of two shapes, up to a factor that all share.
    pub fn product(&self, a: usize, b: usize) -> f64 {
        self.spectra.col(a).transpose() * self.spectra.col(b)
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
