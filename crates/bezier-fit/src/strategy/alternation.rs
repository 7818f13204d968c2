//! A lower bound on the number of cubics in any parametric fit, which spares most searches for one.
//!
//! Over the five extrema of Chebyshev's quartic, (P₀ − 2P₁ + 2P₂ − 2P₃ + P₄) / 8 vanishes for every
//! cubic, and its factors sum to 1 in magnitude. So no cubic is nearer than its length to the source.

use std::f64::consts::FRAC_1_SQRT_2;

use bernstein_core::internal::{Coefficient, Point};
use bezier_metrics::internal::accelerated;

use crate::certifier::Chain;
use crate::source::{Run, WIDTH, find_piece};
use crate::task::Task;

/// The extrema after the first.
const SHARES: [f64; WIDTH] = [
    0.5 - 0.5 * FRAC_1_SQRT_2,
    0.5,
    0.5 + 0.5 * FRAC_1_SQRT_2,
    1.0,
];

/// Whether a parametric fit of the run needs as many cubics as the chain has from `first` on, which
/// are two or more. It does if one range fewer tile the run and each must hold a joint.
pub(super) fn rules_out_fewer<const N: usize>(
    task: &Task<'_, N>,
    run: &Run<'_, N>,
    chain: &Chain,
    first: usize,
) -> bool {
    let source = task.source;
    let ranges = chain.len() - first - 1;
    // The least tolerance is above the samples' rounding.
    let allowed = 8.0 * (task.tolerance + task.least_tolerance(task.metric));
    let mut ends = [run.start(source); 2];
    let mut holds_a_joint = |index: usize| {
        let segment = chain.range(first + index);
        let t = segment.end - (segment.end - segment.start) * (1.0 - index as f64 / ranges as f64);
        ends[0] = ends[1];
        ends[1].t = t;
        ends[1].piece = find_piece(source.list(), ends[0].piece, t);
        let mut samples = [Point::ZERO; WIDTH];
        accelerated::<N, _>(
            #[inline(always)]
            || source.sample(&ends, &SHARES, &mut samples),
        );
        let [b, c, d, e] = samples;
        ends[1].position = e;
        (ends[0].position + e + (c - b - d) * 2.0).norm() > allowed
    };
    task.options.degree == 3 && (1..=ranges).all(&mut holds_a_joint)
}

#[cfg(test)]
mod tests {
    use bernstein_core::Bezier;

    use super::rules_out_fewer;
    use crate::Metric;
    use crate::certifier::{Certifier, Proposal};
    use crate::samples::Loaded;
    use crate::source::{Stretch, stretches};

    #[test]
    fn one_cubic_is_ruled_out_just_below_chebyshevs_distance() {
        // (t, t⁴), whose nearest cubic is 1/128 away.
        let quartic =
            Bezier::new(&[[0.0, 0.0], [0.25, 0.0], [0.5, 0.0], [0.75, 0.0], [1.0, 1.0]]).unwrap();
        let loaded = Loaded::new(&quartic);
        let list = stretches(&loaded.task(Metric::Geometric, 0.1), None).unwrap();
        let [Stretch::Fitted(run)] = &list[..] else {
            panic!("{list:?}")
        };
        let mut certifier = Certifier::default();
        for range in [0.0..0.5, 0.5..1.0] {
            let points = [loaded.enter([0.0; 2]); 2];
            let proposal = Proposal::new(range, 0, &points);
            certifier
                .submit(&loaded.task(Metric::Parametric, 9.0), &proposal)
                .unwrap();
        }
        let at = |tolerance: f64| {
            rules_out_fewer(
                &loaded.task(Metric::Geometric, tolerance),
                run,
                &certifier.chain,
                0,
            )
        };
        assert!(at(0.999 / 128.0) && !at(1.0 / 128.0));
    }
}
