use degree_reduce::{Bezier, ReduceError, Reducer};

use crate::{assert_close, function, options, random_numbers};

const SHAPES: [(usize, usize); 14] = [
    (0, 2),
    (1, 0),
    (2, 1),
    (3, 2),
    (3, 3),
    (2, 6),
    (4, 3),
    (5, 3),
    (6, 4),
    (7, 3),
    (7, 6),
    (12, 5),
    (30, 7),
    (64, 48),
];

fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|x| x.to_bits()).collect()
}

fn run(reducer: &Reducer, dimension: usize, sources: &[f64]) -> Vec<f64> {
    let count = sources.len() / (reducer.source_degree() + 1);
    let mut results = vec![f64::NAN; count * (reducer.degree() + 1)];
    reducer
        .reduce_batch(dimension, sources, &mut results)
        .unwrap();
    results
}

#[test]
fn every_axis_of_every_curve_has_the_bits_it_has_alone() {
    for (n, m) in SHAPES {
        let reducer = Reducer::new(n, &options(m, 1, m.min(1))).unwrap();
        for (dimension, count) in [(1, 7), (2, 0), (2, 1), (2, 139), (3, 90), (4, 5), (7, 6)] {
            let sources = random_numbers(1, count * (n + 1) * dimension);
            let results = run(&reducer, dimension, &sources);
            for (source, result) in sources
                .chunks((n + 1) * dimension)
                .zip(results.chunks((m + 1) * dimension))
            {
                for axis in 0..dimension {
                    let along = |points: &[f64]| {
                        points[axis..]
                            .iter()
                            .step_by(dimension)
                            .copied()
                            .collect::<Vec<f64>>()
                    };
                    let alone = reducer.reduce(&function(&along(source))).unwrap();
                    assert_eq!(bits(&along(result)), bits(alone.coordinates()));
                }
            }
        }
    }
}

#[test]
fn the_thread_count_changes_no_bit() {
    let reducer = Reducer::new(7, &options(3, 1, 0)).unwrap();
    for dimension in [2, 3] {
        let sources = random_numbers(2, 30_001 * 8 * dimension);
        let singly: Vec<f64> = sources
            .chunks(8 * dimension)
            .flat_map(|curve| run(&reducer, dimension, curve))
            .collect();
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            assert!(bits(&pool.install(|| run(&reducer, dimension, &sources))) == bits(&singly));
        }
    }
}

#[test]
fn kept_ends_keep_their_bits() {
    for (n, m) in SHAPES.into_iter().filter(|&(n, m)| n > 0 && m > 0) {
        for end in [&[-0.0][..], &[-0.0, 5e-324], &[0.1, -0.0, 0.0]] {
            let inner = random_numbers(3, (n - 1) * end.len());
            let curve = Bezier::from_flat(end.len(), [end, &inner, end].concat()).unwrap();
            let reduced = degree_reduce::reduce(&curve, &options(m, 1, 1)).unwrap();
            assert_eq!(bits(reduced.points().next().unwrap()), bits(end));
            assert_eq!(bits(reduced.points().last().unwrap()), bits(end));
        }
    }
}

#[test]
fn a_bad_curve_is_named_and_loses_no_other() {
    for (n, m) in SHAPES {
        for (dimension, bad) in [(2, f64::NAN), (3, f64::INFINITY)] {
            let reducer = Reducer::new(n, &options(m, m.min(1), 0)).unwrap();
            let (source_stride, stride) = ((n + 1) * dimension, (m + 1) * dimension);
            let mut sources = random_numbers(4, 9 * source_stride);
            let clean = run(&reducer, dimension, &sources);
            sources[6 * source_stride - 1] = bad;
            let mut results = vec![0.0; clean.len()];
            let error = reducer.reduce_batch(dimension, &sources, &mut results);
            assert!(
                matches!(error, Err(ReduceError::NotFinite { index: 5, .. })),
                "{n} to {m}: {error:?}"
            );
            assert_close(&results[..5 * stride], &clean[..5 * stride], 0.0);
            assert_close(&results[6 * stride..], &clean[6 * stride..], 0.0);
        }
    }
}
