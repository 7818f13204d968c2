//! degree-reduce against exact arithmetic, the papers' values and its own promises.

mod accuracy;
mod batch;
mod bounds;
mod exact;
mod papers;
mod refusals;
mod routes;

use degree_reduce::{Bezier, Continuity, Options};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// Numbers from −1 to 1 with full mantissas.
fn random_numbers(seed: u64, count: usize) -> Vec<f64> {
    let mut generator = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    (0..count)
        .map(|_| (generator.next_u64() >> 11) as f64 / (1_u64 << 52) as f64 - 1.0)
        .collect()
}

fn random_curve(seed: u64, degree: usize, dimension: usize) -> Bezier {
    Bezier::from_flat(dimension, random_numbers(seed, (degree + 1) * dimension)).unwrap()
}

fn function(coefficients: &[f64]) -> Bezier {
    Bezier::from_flat(1, coefficients).unwrap()
}

/// The continuity that ties down this many control points.
fn tying(count: usize) -> Continuity {
    count.checked_sub(1).map_or(Continuity::None, Continuity::C)
}

fn options(degree: usize, k: usize, l: usize) -> Options {
    Options::new(degree).with_start(tying(k)).with_end(tying(l))
}

/// Every number is within `share` of the largest expected one.
#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], share: f64) {
    assert_eq!(found.len(), expected.len());
    let largest = expected.iter().fold(0.0, |largest, x| x.abs().max(largest));
    for (a, b) in found.iter().zip(expected) {
        assert!(
            (a - b).abs() <= share * largest,
            "{a} is not {b} to {share:e} of {largest:e}"
        );
    }
}
