//! Evaluation and span extraction.

use std::hint::black_box;

use bernstein_core::{Bezier, Parametric};
use bezred_benches::compare::generated_curves;
use bezred_benches::random_numbers;
use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let bezier = Bezier::from_flat(2, random_numbers(1).take(16).collect::<Vec<f64>>()).unwrap();
    let spline = generated_curves(2).swap_remove(1);
    criterion.bench_function("eval-7-2d", |bencher| {
        bencher.iter(|| bezier.eval::<2>(black_box(0.3)))
    });
    criterion.bench_function("split-7-2d", |bencher| {
        bencher.iter(|| bezier.split(black_box(0.3)))
    });
    criterion.bench_function("eval-nurbs-3d", |bencher| {
        bencher.iter(|| spline.eval::<3>(black_box(0.3)))
    });
    criterion.bench_function("spans-nurbs-3d", |bencher| {
        bencher.iter(|| black_box(&spline).to_path())
    });
    criterion.final_summary();
}
