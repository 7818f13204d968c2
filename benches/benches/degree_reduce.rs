//! The batch kernel on one thread beside a copy and faer, and the cost of building an operator.

use std::hint::black_box;

use bezred_benches::kernel::{Case, Contender, Workload};
use bezred_benches::{on_one_thread, random_numbers};
use criterion::{Criterion, SamplingMode, Throughput};
use degree_reduce::{Bezier, Options, perturb};

fn main() {
    on_one_thread(|| {
        let mut criterion = Criterion::default().sample_size(10).configure_from_args();
        kernel(&mut criterion);
        operator(&mut criterion);
        criterion.final_summary();
    });
}

fn kernel(criterion: &mut Criterion) {
    for case in Case::all() {
        let mut group = criterion.benchmark_group(case.to_string());
        group.sampling_mode(SamplingMode::Flat);
        group.throughput(Throughput::Elements(case.curves() as u64));
        // Built on first use, so that a filtered run does not fill a gigabyte for each case.
        let mut workload = None;
        for (name, contender) in [
            ("ours", Contender::Ours),
            ("copy", Contender::Copy),
            ("faer", Contender::Faer),
        ] {
            group.bench_function(name, |bencher| {
                let workload = workload.get_or_insert_with(|| Workload::new(case));
                bencher.iter(|| workload.run(contender));
            });
        }
    }
}

/// `perturb` builds its operator on every call.
fn operator(criterion: &mut Criterion) {
    for (n, m) in [(7, 3), (30, 7), (64, 48)] {
        let points: Vec<f64> = random_numbers(1).take(n + 1).collect();
        let (curve, weights) = (Bezier::from_flat(1, points).unwrap(), vec![1.0; n + 1]);
        criterion.bench_function(&format!("operator/{n}to{m}"), |bencher| {
            bencher.iter(|| perturb(black_box(&curve), &Options::new(m), &weights).unwrap());
        });
    }
}
