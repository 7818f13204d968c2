use bernstein_core::internal::Ends;
use bezier_metrics::internal::narrow_arch;
use pulp::{Arch, Scalar128b, Simd};
use qd::Quad;

use super::{Job, Kernel};
use crate::shares::Shares;

/// More than the widest vector, so that a store beyond the results lands here.
const MARGIN: usize = 16;

fn instruction_sets() -> [Arch; 3] {
    [Arch::Scalar, narrow_arch(), Arch::new()]
}

fn number(index: usize) -> f64 {
    (index as f64 + 0.5).sin()
}

/// Arbitrary operators of every shape that has a loop of its own, and of several passes.
fn operators() -> Vec<Shares> {
    let mut operators = Vec::new();
    for legs in [0, 1, 2, 3, 4, 5, 6, 7, 12] {
        for points in [1, 2, 3, 4, 5, 6, 7, 8, 9, 15] {
            for [start, end] in [[0, 0], [1, 1], [1, 0], [0, 1], [3, 1], [0, 3]] {
                if start + end > points {
                    continue;
                }
                let kept = |i: usize| (start > 0 && i == 0) || (end > 0 && i == points - 1);
                let share =
                    |i: usize, leg: usize| if kept(i) { 0.0 } else { number(i * legs + leg) };
                let row = |i: usize| (0..legs).map(|leg| Quad::from(share(i, leg))).collect();
                let ends = Ends { start, end };
                operators.push(Shares {
                    rows: (0..points).map(row).collect(),
                    middle: ends.middle(points - 1),
                    ends,
                });
            }
        }
    }
    operators
}

fn plain_formula(shares: &Shares, dimension: usize, sources: &[f64]) -> Vec<f64> {
    let legs = shares.rows[0].len();
    let mut results = Vec::new();
    for source in sources.chunks((legs + 1) * dimension) {
        for (i, row) in shares.rows.iter().enumerate() {
            for axis in 0..dimension {
                let value = |j: usize| source[j * dimension + axis];
                let add = |sum: f64, j: usize| row[j].0.mul_add(value(j + 1) - value(j), sum);
                let anchor = value(if i < shares.middle { 0 } else { legs });
                results.push(anchor + (0..legs).fold(0.0, add));
            }
        }
    }
    results
}

#[test]
fn every_instruction_set_gives_the_bits_of_the_plain_formula() {
    let numbers: Vec<f64> = (0..53 * 13 * 9).map(number).collect();
    for shares in operators() {
        let kernels = instruction_sets().map(|arch| Kernel::for_arch(arch, &shares));
        for dimension in [1, 2, 3, 4, 5, 9] {
            // Whole groups of curves abreast, one more and one fewer, and several blocks.
            for count in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 24, 53] {
                // An allocation of its own, so that a memory checker sees a load beyond it.
                let sources = numbers[..count * (kernels[0].legs + 1) * dimension].to_vec();
                let margin = [7.0; MARGIN];
                let results = plain_formula(&shares, dimension, &sources);
                let expected = [&margin[..], &results, &margin].concat();
                for kernel in &kernels {
                    let mut buffer = vec![7.0; expected.len()];
                    let room = &mut buffer[MARGIN..][..results.len()];
                    assert!(kernel.apply(dimension, &sources, room, count % 2 == 0));
                    assert_eq!(buffer, expected, "{count} in {dimension}D, {kernel:?}");
                }
            }
        }
    }
}

/// The width of NEON, which lays out points differently.
#[test]
fn two_lanes_give_the_bits_of_the_plain_formula() {
    const COUNT: usize = 27;
    for shares in operators() {
        let kernel = Kernel::for_arch(Arch::Scalar, &shares);
        for dimension in 1..=5 {
            let length = COUNT * (kernel.legs + 1) * dimension;
            let sources: Vec<f64> = (0..length).map(number).collect();
            let expected = plain_formula(&shares, dimension, &sources);
            let mut results = vec![0.0; expected.len()];
            assert!(Scalar128b.vectorize(Job {
                kernel: &kernel,
                dimension,
                sources: &sources,
                results: &mut results,
                streaming: true,
            }));
            assert_eq!(results, expected, "{dimension}D, {kernel:?}");
        }
    }
}

#[test]
fn a_bad_number_in_any_lane_is_reported_and_stays_in_its_curve() {
    const COUNT: usize = 10;
    for shares in operators()
        .iter()
        .filter(|shares| !shares.rows[0].is_empty())
    {
        let kernels = instruction_sets().map(|arch| Kernel::for_arch(arch, shares));
        for dimension in [1, 2, 3, 5] {
            let source_stride = (kernels[0].legs + 1) * dimension;
            let result_stride = shares.rows.len() * dimension;
            let clean: Vec<f64> = (0..COUNT * source_stride).map(number).collect();
            let expected = plain_formula(shares, dimension, &clean);
            for at in 0..COUNT * dimension {
                let bad_curve = at / dimension;
                let mut sources = clean.clone();
                sources[bad_curve * source_stride + at % dimension] = f64::INFINITY;
                for kernel in &kernels {
                    let mut results = vec![0.0; expected.len()];
                    assert!(!kernel.apply(dimension, &sources, &mut results, false));
                    let bad = bad_curve * result_stride..(bad_curve + 1) * result_stride;
                    assert_eq!(results[..bad.start], expected[..bad.start]);
                    assert_eq!(results[bad.end..], expected[bad.end..]);
                }
            }
        }
    }
}
