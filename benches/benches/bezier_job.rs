//! A cutter's job from file to file, on one thread: loose lines to closed polylines.

use std::fmt::Write;

use bezier_job::{Form, Job, Options};
use bezred_benches::{on_one_thread, random_numbers};
use criterion::{Criterion, SamplingMode, Throughput};

/// A DXF with the sides of squares, shuffled.
fn loose_lines(count: usize) -> String {
    let corners = [[0, 0], [5, 0], [5, 5], [0, 5], [0, 0]];
    let mut order: Vec<(f64, usize)> = random_numbers(1).zip(0..count).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut dxf = String::from("0\nSECTION\n2\nENTITIES\n");
    for (_, line) in order {
        let square = line / 4;
        let [[x1, y1], [x2, y2]] = [0, 1]
            .map(|end| corners[line % 4 + end])
            .map(|[x, y]| [x + square % 200 * 10, y + square / 200 * 10]);
        write!(
            dxf,
            "0\nLINE\n8\nCut\n10\n{x1}\n20\n{y1}\n11\n{x2}\n21\n{y2}\n"
        )
        .unwrap();
    }
    dxf + "0\nENDSEC\n0\nEOF\n"
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("loose.dxf");
    let job = Job::new([&input])
        .with_join(0.01)
        .with_fit(Form::Arcs, Options::arcs().with_tolerance(0.02))
        .with_output(folder.path().join("cut.dxf"));
    let mut group = criterion.benchmark_group("join");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for count in [20_000, 200_000] {
        std::fs::write(&input, loose_lines(count)).unwrap();
        group.throughput(Throughput::Elements(count as u64));
        group.bench_function(count.to_string(), |bencher| {
            bencher.iter(|| {
                assert_eq!(
                    on_one_thread(|| job.run(|_| {}).unwrap().curves()),
                    count / 4
                )
            })
        });
    }
    group.finish();
    criterion.final_summary();
}
