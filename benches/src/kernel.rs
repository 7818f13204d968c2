//! The batch kernels beside a memory copy of equal traffic and faer's matmul doing the same job.

use std::fmt;
use std::hint::black_box;

use degree_reduce::{Options, Reducer};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use crate::random_numbers;

/// How much a batch reads and writes in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// 512 KiB, which fits a core's second-level cache.
    Core,
    /// 8 MiB, which fits a last-level cache.
    Cache,
    /// 1 GiB.
    Memory,
}

/// A batch's shape and size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Case {
    /// The source degree and the resulting one.
    pub degrees: [usize; 2],
    /// Coordinates per point.
    pub dimension: usize,
    /// The amount of data.
    pub size: Size,
}

impl Case {
    /// Every case, the small ones first.
    pub fn all() -> Vec<Self> {
        let mut cases = Vec::new();
        for size in [Size::Core, Size::Cache, Size::Memory] {
            for degrees in [[3, 2], [5, 3], [7, 3], [12, 5], [30, 7]] {
                cases.extend([2, 3].map(|dimension| Self {
                    degrees,
                    dimension,
                    size,
                }));
            }
        }
        cases
    }

    /// The number of curves.
    pub fn curves(self) -> usize {
        let bytes = match self.size {
            Size::Core => 1 << 19,
            Size::Cache => 1 << 23,
            Size::Memory => 1 << 30,
        };
        bytes / (size_of::<f64>() * self.strides().iter().sum::<usize>())
    }

    fn strides(self) -> [usize; 2] {
        self.degrees.map(|degree| (degree + 1) * self.dimension)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = match self.size {
            Size::Core => "l2",
            Size::Cache => "cache",
            Size::Memory => "memory",
        };
        let [n, m] = self.degrees;
        write!(f, "{n}to{m}-{}d-{size}", self.dimension)
    }
}

/// Something that takes one pass over a [`Workload`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contender {
    /// degree-reduce's batch, with C⁰ ends.
    Ours,
    /// A copy that reads and writes as many bytes in all.
    Copy,
    /// faer's matmul, as one product over whole curves.
    Faer,
    /// bezier-qp's batch, with G¹ ends.
    Geometric,
}

/// The buffers and operators of a case.
pub struct Workload {
    case: Case,
    /// The sources, then the results. All contenders use this one buffer, and so the same pages.
    numbers: Vec<f64>,
    scales: Vec<[f64; 2]>,
    reducer: Reducer,
    /// The reduction of a whole curve.
    matrix: Mat<f64>,
}

impl Workload {
    /// Random curves, with every page touched.
    pub fn new(case: Case) -> Self {
        let reducer = Reducer::new(case.degrees[0], &Options::new(case.degrees[1]))
            .expect("the degrees are valid");
        let [columns, rows] = case.strides();
        let units: Vec<f64> = (0..columns * columns)
            .map(|at| f64::from(at / columns == at % columns))
            .collect();
        let mut images = vec![0.0; rows * columns];
        reducer
            .reduce_batch(case.dimension, &units, &mut images)
            .expect("the buffers match");
        Self {
            case,
            numbers: random_numbers(1)
                .take(case.curves() * case.strides().iter().sum::<usize>())
                .collect(),
            scales: Vec::new(),
            matrix: MatRef::from_column_major_slice(&images, rows, columns).to_owned(),
            reducer,
        }
    }

    /// Takes one pass.
    pub fn run(&mut self, contender: Contender) {
        let (
            Case {
                degrees, dimension, ..
            },
            count,
        ) = (self.case, self.case.curves());
        let [source_stride, result_stride] = self.case.strides();
        let numbers = black_box(&mut self.numbers[..]);
        let half = numbers.len() / 2;
        let (sources, results) = numbers.split_at_mut(count * source_stride);
        match contender {
            Contender::Ours => self
                .reducer
                .reduce_batch(dimension, sources, results)
                .expect("the curves are finite"),
            Contender::Copy => {
                // On whole cache lines, where a copy is fastest.
                let (skip, length) = (numbers.as_ptr().align_offset(64), half / 8 * 8 - 8);
                let (from, to) = numbers[skip..].split_at_mut(length);
                to[..length].copy_from_slice(from);
            }
            Contender::Faer => {
                let from = MatRef::from_column_major_slice(sources, source_stride, count);
                let to = MatMut::from_column_major_slice_mut(results, result_stride, count);
                matmul(to, Accum::Replace, &self.matrix, from, 1.0, Par::Seq);
            }
            Contender::Geometric => {
                self.scales.resize(count, [0.0; 2]);
                bezier_qp::Reducer::new(degrees[0], &bezier_qp::Options::new(degrees[1]))
                    .and_then(|plan| {
                        plan.reduce_batch(dimension, sources, results, &mut self.scales)
                    })
                    .expect("the degree allows G¹ ends");
            }
        }
        black_box(&mut self.numbers);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faer_does_the_same_job() {
        for case in Case::all()
            .into_iter()
            .filter(|case| case.size == Size::Core)
        {
            let [ours, theirs] = [Contender::Ours, Contender::Faer].map(|contender| {
                let mut workload = Workload::new(case);
                workload.run(contender);
                workload.numbers
            });
            assert!(ours != Workload::new(case).numbers);
            assert!(
                ours.iter().zip(&theirs).all(|(a, b)| (a - b).abs() < 1e-12),
                "{case}"
            );
        }
    }
}
