//! Dense linear algebra. A matrix is a slice, column after column, and has at least one row.
//!
//! Only here is faer's generic code compiled. Without that feature, `dense_plain.rs` stands in.

use faer::linalg::solvers::{self, SolveLstsq};
use faer::{ColRef, Mat, MatMut, MatRef};

/// A = QR, for a matrix with at least as many rows as columns. Q has the shape of A.
#[derive(Debug)]
pub struct Qr(solvers::Qr<f64>);

impl Qr {
    /// Factorises the matrix with this `entry` in each row and column.
    pub fn new(rows: usize, columns: usize, entry: &dyn Fn(usize, usize) -> f64) -> Self {
        Self(Mat::from_fn(rows, columns, entry).qr())
    }

    /// Q.
    pub fn q(&self) -> Vec<f64> {
        entries(&self.0.compute_thin_Q())
    }

    /// An entry of R.
    pub fn r(&self, row: usize, column: usize) -> f64 {
        self.0.thin_R()[(row, column)]
    }

    /// Q R⁻ᵗ, whose columns are the shortest solutions of Aᵗ X = I.
    pub fn shortest_solutions(&self) -> Vec<f64> {
        let mut solutions = self.0.compute_thin_Q();
        let triangle = self.0.thin_R();
        triangle.solve_upper_triangular_in_place(solutions.as_mut().transpose_mut());
        entries(&solutions)
    }

    /// Overwrites the start of each column b with the x for which Ax is nearest to b.
    pub fn solve_least_squares(&self, sides: &mut [f64]) {
        let rows = self.0.Q_basis().nrows();
        self.0.solve_lstsq_in_place(view(sides, rows));
    }

    /// Overwrites each column b with the solution of AᵗAx = b.
    pub fn solve_normal_equations(&self, sides: &mut [f64]) {
        let triangle = self.0.thin_R();
        let lower = triangle.transpose();
        lower.solve_lower_triangular_in_place(view(sides, triangle.nrows()));
        triangle.solve_upper_triangular_in_place(view(sides, triangle.nrows()));
    }
}

/// AB, where A has `inner` columns.
pub fn matrix_product(a: &[f64], b: &[f64], inner: usize) -> Vec<f64> {
    let a = MatRef::from_column_major_slice(a, a.len() / inner, inner);
    entries(&(a * MatRef::from_column_major_slice(b, inner, b.len() / inner)))
}

/// aᵗb.
pub fn inner_product(a: &[f64], b: &[f64]) -> f64 {
    ColRef::from_slice(a).transpose() * ColRef::from_slice(b)
}

fn view(entries: &mut [f64], rows: usize) -> MatMut<'_, f64> {
    MatMut::from_column_major_slice_mut(entries, rows, entries.len() / rows)
}

fn entries(matrix: &Mat<f64>) -> Vec<f64> {
    let columns = (0..matrix.ncols()).map(|column| matrix.col_as_slice(column));
    columns.flatten().copied().collect()
}
