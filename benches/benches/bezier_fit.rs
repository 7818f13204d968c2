//! Fitting the generated curves on one thread and on two, the planar jobs, and long curves.

use bernstein_core::internal::clamped_uniform_knots;
use bezier_fit::{Continuity, Metric, Nurbs, Options, TrueType, fit_batch};
use bezred_benches::compare::{generated_curves, jobs};
use bezred_benches::on_one_thread;
use criterion::{Criterion, SamplingMode, Throughput};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let (curves, bounded) = (generated_curves(2000), Options::new(3).with_tolerance(1e-5));
    for (name, options) in [
        ("spanwise", Options::new(3)),
        ("c1", bounded.clone().with_continuity(Continuity::C(1))),
        ("g1", bounded.clone().with_metric(Metric::Parametric)),
        ("geometric", bounded),
        ("spline", Options::spline(3).with_tolerance(1e-3)),
        ("lines", Options::new(1).with_tolerance(1e-3)),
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
    in_the_plane(&mut criterion, &curves);
    simplify(&mut criterion);
    long_splines(&mut criterion);
    criterion.final_summary();
}

/// The planar jobs: cubics to lower degrees, and any curve to arcs.
fn in_the_plane(criterion: &mut Criterion, curves: &[Nurbs]) {
    for job in jobs(curves) {
        let options = match job.title {
            title if title.starts_with("cubics") => Options::new(job.degree),
            title if title.contains("arcs") => Options::arcs(),
            _ => continue,
        };
        let options = options.with_tolerance(1e-3);
        let mut group = criterion.benchmark_group(job.title);
        group.throughput(Throughput::Elements(job.curves.len() as u64));
        group.bench_function("threads-1", |bencher| {
            bencher.iter(|| on_one_thread(|| fit_batch(&job.curves, &options)))
        });
        if job.degree == 2 {
            let cubics: Vec<[[f64; 2]; 4]> = job
                .curves
                .iter()
                .map(|curve| curve.coordinates().as_chunks().0.try_into().unwrap())
                .collect();
            for (name, font) in [
                ("truetype", TrueType::new()),
                ("truetype-grid", TrueType::new().with_grid(1e-3)),
            ] {
                group.bench_function(name, |bencher| {
                    bencher.iter(|| {
                        cubics
                            .iter()
                            .flat_map(|cubic| font.fit(cubic, 1e-3))
                            .count()
                    })
                });
            }
        }
    }
}

/// A sine with a jitter of a fifth of the tolerance. The throughput should not fall with its length.
fn simplify(criterion: &mut Criterion) {
    let options = Options::new(3).with_tolerance(0.5).with_simplify(true);
    let mut group = criterion.benchmark_group("simplify");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for count in [10_000, 100_000, 1_000_000_u32] {
        let vertex = |i: f64| [0.01 * i, 20.0 * (i / 1500.0).sin() + 0.1 * (i * i).sin()];
        let points: Vec<[f64; 2]> = (0..count).map(f64::from).map(vertex).collect();
        let polyline = uniform(1, &points);
        group.throughput(Throughput::Elements(count.into()));
        group.bench_function(count.to_string(), |bencher| {
            bencher.iter(|| bezier_fit::fit(&polyline, &options))
        });
    }
}

/// A winding quintic spline to one cubic. Here too the throughput should not fall with its length.
fn long_splines(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("long spline");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, metric) in [
        ("parametric", Metric::Parametric),
        ("geometric", Metric::Geometric),
    ] {
        let options = Options::spline(3).with_tolerance(1e-2).with_metric(metric);
        for count in [1_000, 10_000, 100_000_u32] {
            let point = |i: f64| [i, (0.5 * i).sin() + (0.13 * i).sin()];
            let points: Vec<[f64; 2]> = (0..count).map(f64::from).map(point).collect();
            let source = uniform(5, &points);
            group.throughput(Throughput::Elements(count.into()));
            group.bench_function(format!("{name}-{count}"), |bencher| {
                bencher.iter(|| on_one_thread(|| bezier_fit::fit(&source, &options).unwrap()))
            });
        }
    }
}

fn uniform(degree: usize, points: &[[f64; 2]]) -> Nurbs {
    Nurbs::new(
        degree,
        &clamped_uniform_knots(points.len(), degree),
        points,
        None,
    )
    .unwrap()
}
