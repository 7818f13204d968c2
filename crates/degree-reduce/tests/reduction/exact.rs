//! The papers' formulas as printed, in rational arithmetic.

use num_bigint::BigInt;
use num_rational::BigRational as Exact;
use num_traits::{One, ToPrimitive, Zero};

pub(crate) type Rows = Vec<Vec<Exact>>;

pub(crate) fn exact(values: &[f64]) -> Vec<Exact> {
    values
        .iter()
        .map(|&x| Exact::from_float(x).unwrap())
        .collect()
}

pub(crate) fn rounded(values: &[Exact]) -> Vec<f64> {
    values.iter().map(|x| x.to_f64().unwrap()).collect()
}

fn binomial(n: usize, k: usize) -> BigInt {
    (0..k).fold(BigInt::one(), |value, i| value * (n - i) / (i + 1))
}

fn table(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Exact) -> Rows {
    (0..rows)
        .map(|i| (0..columns).map(|j| entry(i, j)).collect())
        .collect()
}

pub(crate) fn elevation(m: usize, n: usize) -> Rows {
    table(n + 1, m + 1, |i, j| match i.checked_sub(j) {
        Some(step) if step <= n - m => {
            Exact::new(binomial(m, j) * binomial(n - m, step), binomial(n, i))
        }
        _ => Exact::zero(),
    })
}

pub(crate) fn gram(m: usize, n: usize) -> Rows {
    table(m + 1, n + 1, |i, j| {
        Exact::new(
            binomial(m, i) * binomial(n, j),
            binomial(m + n, i + j) * (m + n + 1),
        )
    })
}

pub(crate) fn dot(a: &[Exact], b: &[Exact]) -> Exact {
    let pairs = a
        .iter()
        .zip(b)
        .filter(|(x, y)| !x.is_zero() && !y.is_zero());
    pairs.map(|(x, y)| x * y).sum()
}

pub(crate) fn times(matrix: &Rows, vector: &[Exact]) -> Vec<Exact> {
    matrix.iter().map(|row| dot(row, vector)).collect()
}

/// Gaussian elimination on rows that end in their right side.
fn solve(mut rows: Rows) -> Vec<Exact> {
    let size = rows.len();
    for pivot in 0..size {
        let (done, rest) = rows.split_at_mut(pivot + 1);
        for row in rest.iter_mut().filter(|row| !row[pivot].is_zero()) {
            let factor = &row[pivot] / &done[pivot][pivot];
            for (x, above) in row.iter_mut().zip(&done[pivot]).skip(pivot) {
                if !above.is_zero() {
                    *x -= &factor * above;
                }
            }
        }
    }
    let mut solution = vec![Exact::zero(); size];
    for (i, row) in rows.iter().enumerate().rev() {
        solution[i] = (&row[size] - dot(row, &solution)) / &row[i];
    }
    solution
}

/// The normal equations, with the end conditions in the rows of the tied points. Without weights
/// the norm is L2, through the Gram matrices.
pub(crate) fn optimum(
    source: &[f64],
    m: usize,
    [k, l]: [usize; 2],
    weights: Option<&[f64]>,
) -> Vec<Exact> {
    let (n, source) = (source.len() - 1, exact(source));
    let raise = elevation(m, n);
    let (left, right) = match weights.map(exact) {
        None => (gram(m, m), gram(m, n)),
        Some(weights) => {
            let right = table(m + 1, n + 1, |i, j| &raise[j][i] * &weights[j]);
            let columns = table(m + 1, n + 1, |i, j| raise[j][i].clone());
            (
                table(m + 1, m + 1, |i, j| dot(&right[i], &columns[j])),
                right,
            )
        }
    };
    let equation = |i: usize| {
        let (row, side) = if i < k {
            (&raise[i], source[i].clone())
        } else if i + l > m {
            (&raise[i + n - m], source[i + n - m].clone())
        } else {
            (&left[i], dot(&right[i], &source))
        };
        row.iter().cloned().chain([side]).collect()
    };
    solve((0..=m).map(equation).collect())
}

/// Zheng and Wang's equations 16 and 12 with the weights 24, repeated down to degree 0 or as far as
/// the ends allow. Far cheaper than [`optimum`].
pub(crate) fn descent(source: &[f64], [k, l]: [usize; 2]) -> Rows {
    let mut curves = vec![exact(source)];
    for n in ((k + l).max(1)..source.len()).rev() {
        let mut points = curves[curves.len() - 1].clone();
        let signed = |n: usize, i: usize| Exact::from(binomial(n, i) * (1 - 2 * (i as i32 % 2)));
        let row: Vec<Exact> = (0..=n).map(|i| signed(n, i)).collect();
        let shape = |i: usize| {
            &row[i]
                * Exact::new(
                    binomial(i, k) * binomial(n - i, l),
                    binomial(i + k, k) * binomial(n - i + l, l),
                )
        };
        let factor = dot(&row, &points) / (k..=n - l).map(|i| &row[i] * shape(i)).sum::<Exact>();
        (k..=n - l).for_each(|i| points[i] -= &factor * shape(i));
        let mut sum = Exact::zero();
        let lower = (0..n).map(|i| {
            sum += &row[i] * &points[i];
            &sum / signed(n - 1, i)
        });
        curves.push(lower.collect());
    }
    curves
}
