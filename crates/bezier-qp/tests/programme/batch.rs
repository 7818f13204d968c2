use bezier_qp::{Bezier, Options, QpError, ReduceError, Reducer, reduce};

use crate::scattered;

#[test]
fn a_batch_has_the_bits_of_single_calls_on_any_number_of_threads() {
    for (n, m, dimension, count) in [
        (7, 3, 2, 12_001),
        (9, 5, 3, 200),
        (5, 4, 1, 3),
        (3, 3, 5, 1),
        (7, 3, 2, 0),
    ] {
        let (options, sources) = (Options::new(m), scattered(count * (n + 1) * dimension));
        let plan = Reducer::new(n, &options).unwrap();
        let (mut points, mut scales) = (Vec::new(), Vec::new());
        for source in sources.chunks((n + 1) * dimension) {
            let curve = Bezier::from_flat(dimension, source).unwrap();
            let alone = reduce(&curve, &options).unwrap();
            assert_eq!(plan.reduce(&curve).unwrap(), alone);
            points.extend_from_slice(alone.curve().coordinates());
            scales.push(alone.tangent_scales());
        }
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let (mut results, mut found) = (vec![0.0; points.len()], vec![[0.0; 2]; count]);
            pool.install(|| plan.reduce_batch(dimension, &sources, &mut results, &mut found))
                .unwrap();
            assert!(results == points && found == scales);
        }
    }
}

#[test]
fn a_bad_curve_is_named_and_loses_no_other() {
    let (plan, mut sources) = (
        Reducer::new(5, &Options::new(4)).unwrap(),
        scattered(300 * 12),
    );
    let (mut clean, mut results, mut scales) = ([0.0; 3000], [0.0; 3000], [[0.0; 2]; 300]);
    plan.reduce_batch(2, &sources, &mut clean, &mut scales)
        .unwrap();
    sources[250 * 12 + 5] = f64::NAN;
    let error = plan.reduce_batch(2, &sources, &mut results, &mut scales);
    assert!(matches!(
        error,
        Err(QpError::Reduce(ReduceError::NotFinite { index: 250, .. }))
    ));
    assert!(results[..2500] == clean[..2500] && results[2510..] == clean[2510..]);
}

#[test]
fn a_bad_inner_point_is_named_even_if_the_ends_tie_every_point() {
    let plan = Reducer::new(7, &Options::new(3)).unwrap();
    for count in [1, 5] {
        let mut sources = scattered(count * 16);
        sources[8] = f64::NAN;
        let mut results = vec![0.0; count * 8];
        assert!(matches!(
            plan.reduce_batch(2, &sources, &mut results, &mut vec![[0.0; 2]; count]),
            Err(QpError::Reduce(ReduceError::NotFinite { index: 0, .. }))
        ));
    }
}
