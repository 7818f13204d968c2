//! The G¹ batch on one thread beside the Cᵏ kernel, and one curve with its distances.

use std::hint::black_box;

use bezier_qp::{Bezier, Options, reduce};
use bezred_benches::kernel::{Case, Contender, Size, Workload};
use bezred_benches::{on_one_thread, random_numbers};
use criterion::{Criterion, Throughput};

fn main() {
    on_one_thread(|| {
        let mut criterion = Criterion::default().configure_from_args();
        for case in Case::all()
            .into_iter()
            .filter(|case| case.size == Size::Cache && case.degrees[1] >= 3)
        {
            let (mut workload, mut group) = (
                Workload::new(case),
                criterion.benchmark_group(format!("g1-{case}")),
            );
            group.throughput(Throughput::Elements(case.curves() as u64));
            for (name, contender) in [("g1", Contender::Geometric), ("c0", Contender::Ours)] {
                group.bench_function(name, |bencher| bencher.iter(|| workload.run(contender)));
            }
        }
        let curve = Bezier::from_flat(2, random_numbers(1).take(16).collect::<Vec<f64>>()).unwrap();
        criterion.bench_function("g1-7to3-2d-single", |bencher| {
            bencher.iter(|| reduce(black_box(&curve), &Options::new(3)).unwrap());
        });
        criterion.final_summary();
    });
}
