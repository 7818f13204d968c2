//! One rational curve to a polynomial one, by each method.

use std::hint::black_box;

use criterion::Criterion;
use rational_approx::{Method, Options, RationalBezier, approximate};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let corner = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let arch = [[0.0, 0.0], [1.0, 3.0], [3.0, 4.0], [5.0, 3.0], [6.0, 0.0]];
    for (name, curve, degree) in [
        (
            "arc-to3",
            RationalBezier::new(&corner, &[1.0, 0.5_f64.sqrt(), 1.0]),
            3,
        ),
        (
            "heavy-conic-to3",
            RationalBezier::new(&corner, &[1.0, 1e4, 1.0]),
            3,
        ),
        (
            "quartic-to7",
            RationalBezier::new(&arch, &[1.0, 2.0, 3.0, 1.0, 1.0]),
            7,
        ),
    ] {
        let (curve, mut group) = (curve.unwrap(), criterion.benchmark_group(name));
        for method in [
            Method::Projection,
            Method::Elevation(30),
            Method::Elevation(1000),
            Method::Product(30),
        ] {
            let options = Options::new(degree).with_method(method);
            group.bench_function(method.to_string(), |bencher| {
                bencher.iter(|| approximate(black_box(&curve), &options).unwrap());
            });
        }
    }
    criterion.final_summary();
}
