//! The papers' other routes agree with the engine.

use bezred_testing::{derivative, seeded};
use degree_reduce::{
    Bezier, JacobiExpansion, Norm, is_reducible, l2_weights, perturb, reduce, reduce_by_one,
    reduce_stepwise, residual, true_degree,
};
use proptest::prelude::*;

use crate::{assert_close, function, options, random_curve, random_numbers, tying};

prop_compose! {
    /// A curve, a lower degree, and end conditions that fit it.
    pub(crate) fn problem()(m in 0..9_usize, drop in 1..7_usize, dimension in 1..5_usize, seed: u64,
        k in 0..5_usize, l in 0..5_usize) -> (Bezier, usize, usize, usize) {
        let k = k.min(m + 1);
        (random_curve(seed, m + drop, dimension), m, k, l.min(m + 1 - k))
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn all_l2_routes_give_one_curve((curve, m, k, l) in problem()) {
        let options = options(m, k, l);
        let expected = reduce(&curve, &options).unwrap();
        let weights = l2_weights(curve.degree(), tying(k), tying(l)).unwrap();
        for found in [
            reduce_stepwise(&curve, &options).unwrap(),
            perturb(&curve, &options, &weights).unwrap().into_curve(),
            JacobiExpansion::new(&curve, tying(k), tying(l)).unwrap().truncate(m).unwrap(),
        ] {
            assert_close(found.coordinates(), expected.coordinates(), 1e-11);
        }
    }

    #[test]
    fn the_expansion_knows_every_error((curve, _, k, l) in problem()) {
        let expansion = JacobiExpansion::new(&curve, tying(k), tying(l)).unwrap();
        for m in 0..=curve.degree() {
            let expected = residual(&curve, &options(m, k, l)).ok().map(|errors| errors.l2());
            assert_eq!(expected.is_some(), k + l <= m + 1);
            assert_close(expansion.l2_error(m).as_slice(), expected.as_slice(), 1e-7);
        }
    }

    #[test]
    fn the_explicit_formula_is_the_weighted_optimum((curve, _, k, l) in problem(), seed: u64) {
        let n = curve.degree();
        let weights: Vec<f64> = random_numbers(seed, n + 1).iter().map(|x| (3.0 * x).exp()).collect();
        let explicit = reduce_by_one(&curve, tying(k), tying(l), &weights).unwrap();
        let general = perturb(&curve, &options(n - 1, k, l), &weights).unwrap();
        assert_close(explicit.curve().coordinates(), general.curve().coordinates(), 1e-12);
        let moved: Vec<f64> = curve.coordinates().iter().zip(general.offsets()).map(|(p, e)| p + e).collect();
        assert_close(&moved, explicit.curve().elevate(1).unwrap().coordinates(), 1e-12);
        assert!(general.offsets()[..k * curve.dimension()].iter().all(|&x| x == 0.0));
    }

    #[test]
    fn ends_keep_their_derivatives_and_each_norm_wins_its_own((curve, m, k, l) in problem()) {
        let [l2, control] = [Norm::L2, Norm::Control].map(|norm| options(m, k, l).with_norm(norm));
        for reduced in [l2, control].map(|options| reduce(&curve, &options).unwrap()) {
            for (t, order) in (0..k).map(|order| (0.0, order)).chain((0..l).map(|order| (1.0, order))) {
                assert_close(&derivative(&reduced, t, order), &derivative(&curve, t, order), 1e-11);
            }
        }
        let [l2, control] = [l2, control].map(|options| residual(&curve, &options).unwrap());
        assert!(l2.l2() <= control.l2() + 1e-13 && control.control() <= l2.control() + 1e-13);
    }

    #[test]
    fn a_planted_degree_is_found(seed: u64, m in 0..12_usize, r in 0..100_usize, unit in -100..100, shift in 0..7) {
        let place = |x: &f64| (x + 10_f64.powi(shift)) * 10_f64.powi(unit);
        let planted: Vec<f64> = random_numbers(seed, 2 * m + 2).iter().map(place).collect();
        let curve = Bezier::from_flat(2, planted).unwrap().elevate(r).unwrap();
        assert_eq!((true_degree(&curve), is_reducible(&curve)), (m, r > 0));
    }
}

#[test]
fn a_move_just_above_rounding_is_a_true_degree() {
    let mut points = random_curve(1, 3, 1)
        .elevate(4)
        .unwrap()
        .coordinates()
        .to_vec();
    points[3] += 1e-13;
    assert_eq!(true_degree(&function(&points)), 7);
}

#[test]
fn the_expansion_uses_the_papers_normalisation() {
    // t(1 − t)² J₁ for k = 1 and l = 2, where J₁ = 8t − 3.
    let term = Bezier::from_monomial(1, &[0.0, -3.0, 14.0, -19.0, 8.0]).unwrap();
    let expansion = JacobiExpansion::new(&term, tying(1), tying(2)).unwrap();
    assert_close(expansion.coefficients(), &[0.0, 1.0], 1e-15);
    let line = JacobiExpansion::new(&function(&[4.0, 6.0]), tying(0), tying(0)).unwrap();
    assert_close(line.coefficients(), &[5.0, 1.0], 1e-15);
}
