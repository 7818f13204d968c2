//! Fitting the generated curves to cubics, on one thread and on two.

use bezier_fit::{Continuity, Metric, Options, fit_batch};
use bezred_benches::compare::generated_curves;
use criterion::{Criterion, Throughput};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let (curves, bounded) = (generated_curves(2000), Options::new(3).with_tolerance(1e-5));
    for (name, options) in [
        ("spanwise", Options::new(3)),
        ("c1", bounded.clone().with_continuity(Continuity::C(1))),
        ("g1", bounded.clone().with_metric(Metric::Parametric)),
        ("geometric", bounded),
    ] {
        let mut group = criterion.benchmark_group(name);
        group
            .sample_size(20)
            .throughput(Throughput::Elements(curves.len() as u64));
        for threads in [1, 2] {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            group.bench_function(format!("threads-{threads}"), |bencher| {
                bencher.iter(|| pool.install(|| fit_batch(&curves, &options)))
            });
        }
    }
    criterion.final_summary();
}
