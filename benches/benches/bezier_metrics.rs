//! Each distance between a CAD curve and its approximation, per curve.

use bezier_fit::{Options, Path, fit};
use bezier_metrics::{Gap, hausdorff_distance, l2_distance, max_distance};
use bezred_benches::compare::generated_curves;
use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let (curves, gap) = (generated_curves(30), Gap::relative(0.01));
    let options = Options::new(3).with_tolerance(1e-5);
    let paths: Vec<Path> = curves
        .iter()
        .map(|curve| fit(curve, &options).unwrap().into_path())
        .collect();
    let mut pairs = curves.iter().zip(&paths).cycle();
    criterion.bench_function("l2", |bencher| {
        bencher.iter(|| pairs.next().map(|(a, b)| l2_distance(a, b)))
    });
    criterion.bench_function("max", |bencher| {
        bencher.iter(|| pairs.next().map(|(a, b)| max_distance(a, b, gap)))
    });
    criterion.bench_function("hausdorff", |bencher| {
        bencher.iter(|| pairs.next().map(|(a, b)| hausdorff_distance(a, b, gap)))
    });
    criterion.final_summary();
}
