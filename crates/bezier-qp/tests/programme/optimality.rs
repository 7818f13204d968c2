use bezier_metrics::{control_distance, l2_distance};
use bezier_qp::Continuity::{self, C, G1};
use bezier_qp::{
    Bezier, Method, Norm, Options, RationalBezier, Reduction, Source, TangentScale, reduce,
};
use bezred_testing::seeded;
use proptest::prelude::*;

use crate::{assert_near, velocity};

const PAIRS: [[Continuity; 2]; 6] = [
    [G1, G1],
    [G1, G1],
    [G1, Continuity::None],
    [C(0), G1],
    [G1, C(1)],
    [C(2), G1],
];

prop_compose! {
    fn requests()(degree in 3..8_usize, pair in 0..PAIRS.len(), lower in 0.01..1.0, upper in 1.0..4.0) -> (Options, [f64; 2]) {
        let [start, end] = PAIRS[pair];
        let options = Options::new(degree.max(start.conditions() + 1)).with_start(start).with_end(end);
        (options.with_tangent_scale(TangentScale::between(lower, upper).unwrap()), [lower, upper])
    }
}

fn polygons() -> impl Strategy<Value = Vec<[f64; 2]>> {
    prop::collection::vec([-1.0..1.0_f64, -1.0..1.0_f64], 3..12)
}

/// Checks the ends, and that no feasible move of a δ or of a free control point lowers `distance`.
fn assert_optimal(
    source: &impl Source,
    options: &Options,
    [lower, upper]: [f64; 2],
    distance: impl Fn(&Bezier) -> f64,
) -> Reduction {
    let found = reduce(source, options).unwrap();
    let (m, least) = (options.degree(), distance(found.curve()));
    let moved = |index: usize, by: [f64; 2]| {
        let mut points = found.curve().coordinates().to_vec();
        (0..2).for_each(|axis| points[2 * index + axis] += by[axis]);
        assert!(distance(&Bezier::from_flat(2, points).unwrap()) >= least * (1.0 - 1e-10) - 1e-14);
    };
    for (side, continuity) in [options.start(), options.end()].into_iter().enumerate() {
        let (scale, slope) = (found.tangent_scales()[side], velocity(source, side as f64));
        if continuity.conditions() > 1 {
            assert_near(
                velocity(found.curve(), side as f64),
                slope.map(|x| scale * x),
                1e-11,
            );
        }
        assert!((lower..=upper).contains(&scale));
        for other in [lower, scale - 1e-3, scale + 1e-3, upper]
            .into_iter()
            .filter(|_| continuity == G1)
        {
            let step = (other.clamp(lower, upper) - scale) / m as f64 * [1.0, -1.0][side];
            moved([1, m - 1][side], slope.map(|x| step * x));
        }
    }
    for index in options.start().conditions()..m + 1 - options.end().conditions() {
        [[1e-3, 0.0], [-1e-3, 0.0], [0.0, 1e-3], [0.0, -1e-3]]
            .into_iter()
            .for_each(|by| moved(index, by));
    }
    found
}

fn derivative_kept(options: &Options) -> Options {
    let keep = |at| if at == G1 { C(1) } else { at };
    options
        .with_start(keep(options.start()))
        .with_end(keep(options.end()))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn polynomial_sources_are_optimal_in_both_norms(points in polygons(), (options, bounds) in requests()) {
        let source = Bezier::new(&points).unwrap();
        let found = assert_optimal(&source, &options, bounds, |curve| l2_distance(&source, curve).unwrap());
        assert!(found.l2_error() <= reduce(&source, &derivative_kept(&options)).unwrap().l2_error() + 1e-13);

        let options = options.with_norm(Norm::Control);
        let found = assert_optimal(&source, &options, bounds, |curve| control_distance(&source, curve).unwrap());
        let kept = reduce(&source, &derivative_kept(&options)).unwrap();
        assert!(found.control_error().unwrap() <= kept.control_error().unwrap() + 1e-13);
    }

    #[test]
    fn rational_sources_are_optimal(points in polygons(), weights in prop::collection::vec(0.3..3.0, 12), (options, bounds) in requests()) {
        let source = RationalBezier::new(&points, &weights[..points.len()]).unwrap();
        let found = assert_optimal(&source, &options, bounds, |curve| l2_distance(&source, curve).unwrap());
        assert!(found.l2_error() <= reduce(&source, &derivative_kept(&options)).unwrap().l2_error() * (1.0 + 1e-9));

        let polygon = Bezier::from_flat(2, source.elevate(9).unwrap().coordinates()).unwrap();
        let elevated = options.with_method(Method::Elevation(9)).with_norm(Norm::Control);
        assert_optimal(&source, &elevated, bounds, |curve| control_distance(&polygon, curve).unwrap());

        let relax = |at| if at == G1 { C(0) } else { at };
        let system = rational_approx::Options::new(20).with_start(relax(options.start())).with_end(relax(options.end()));
        let solution = rational_approx::approximate(&source, &system.with_method(Method::Product(20))).unwrap();
        let product = options.with_method(Method::Product(20));
        assert_optimal(&source, &product, bounds, |curve| l2_distance(&solution, curve).unwrap());
    }

    #[test]
    fn no_feasible_pair_of_scales_does_better(points in polygons(), degree in 3..7_usize, scales in [1e-4..5.0, 1e-4..5.0]) {
        let (source, options) = (Bezier::new(&points).unwrap(), Options::new(degree));
        let [start, end] = scales.map(|scale| TangentScale::exactly(scale).unwrap());
        let other = reduce(&source, &options.with_start_scale(start).with_end_scale(end)).unwrap();
        assert!(reduce(&source, &options).unwrap().l2_error() <= other.l2_error() + 1e-13);
    }
}
