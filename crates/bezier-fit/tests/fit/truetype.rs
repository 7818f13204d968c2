//! Quadratic splines with implied joints, for one master and for several.

use bezier_fit::{Bezier, FitError, QuadraticSpline, TrueType};
use bezred_testing::frechet::{outline, outlines_are_within};
use bezred_testing::{at, seeded};
use proptest::prelude::*;

use crate::checks::turn;

type Point = [f64; 2];
type Cubic = [Point; 4];

const BOWL: Cubic = [[0.0, 0.0], [0.0, 165.0], [135.0, 300.0], [300.0, 300.0]];

fn mix(a: Point, b: Point, share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}

fn leg(from: Point, to: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

fn traced<const COUNT: usize>(
    beziers: impl Iterator<Item = [Point; COUNT]>,
    bound: f64,
) -> Vec<Vec<f64>> {
    let trace = |points: [Point; COUNT]| {
        let bezier = Bezier::new(&points).unwrap();
        outline(|t| at(&bezier, t), &[0.0, 1.0], bound)
    };
    beziers.flat_map(trace).collect()
}

/// Whether a spline, read as TrueType reads it, is within this Fréchet distance, to 1%.
fn is_within(cubics: &[Cubic], points: &[Point], bound: f64) -> bool {
    let last = points.len() - 2;
    let joint = |index: usize| match index {
        0 => points[0],
        _ if index == last => points[last + 1],
        _ => mix(points[index], points[index + 1], 0.5),
    };
    let quadratics = (0..last).map(|index| [joint(index), points[index + 1], joint(index + 1)]);
    let bound = bound.max(1e-3);
    outlines_are_within(
        &traced(cubics.iter().copied(), bound),
        &traced(quadratics, bound),
        bound,
    )
}

#[track_caller]
fn assert_holds(cubics: &[Cubic], spline: &QuadraticSpline, tolerance: f64) {
    assert!(
        spline.error_bound() <= tolerance
            && is_within(cubics, spline.points(), spline.error_bound()),
        "{cubics:?} {spline:?}"
    );
}

/// Small ones too, and with handles of no length.
fn cubics() -> impl Strategy<Value = Cubic> {
    let size = prop::sample::select(vec![2, 12, 60, 400]);
    let points =
        size.prop_flat_map(|size: i32| prop::array::uniform4([-size..=size, -size..=size]));
    (points, 0..8).prop_map(|(mut points, kind)| {
        match kind {
            0 => points[1] = points[0],
            1 => points[1][0] = points[0][0],
            _ => {}
        }
        points.map(|point| point.map(f64::from))
    })
}

/// The spline at equal parameters errs by under 0.3 |d| / n³ for the third difference d.
fn enough(cubic: &Cubic, tolerance: f64) -> usize {
    let [x, y] = [0, 1]
        .map(|axis| cubic[3][axis] - cubic[0][axis] - 3.0 * (cubic[2][axis] - cubic[1][axis]));
    ((0.3 * x.hypot(y) / tolerance).cbrt().ceil() as usize).max(2)
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn a_spline_keeps_the_bound_the_ends_and_their_tangents(cubic in cubics(), tolerance in 0.1..2.0) {
        let spline = TrueType::new().fit(&cubic, tolerance).unwrap();
        assert_holds(&[cubic], &spline, tolerance);
        let points = spline.points();
        prop_assert!(points[0] == cubic[0] && points.last() == Some(&cubic[3]));
        prop_assert!(points.len() - 2 <= enough(&cubic, tolerance));
        if points.len() > 3 && cubic[1] != cubic[0] {
            prop_assert!(turn(&leg(points[0], points[1]), &leg(cubic[0], cubic[1])) < 1e-9);
        }
    }

    #[test]
    fn on_the_grid_the_bound_holds_for_whole_numbers(cubic in cubics(), tolerance in 0.6..2.0, shift in 0.0..0.2) {
        let moved = cubic.map(|point| point.map(|x| x + shift));
        let spline = TrueType::new().with_grid(1.0).fit(&moved, tolerance).unwrap();
        assert_holds(&[moved], &spline, tolerance);
        let points = spline.points();
        prop_assert!(points.as_flattened().iter().all(|x| x.fract() == 0.0));
        prop_assert!(points[0] == cubic[0] && points.last() == Some(&cubic[3]));
        prop_assert!(cubic[1][0] != cubic[0][0] || cubic[1] == cubic[0] || points[1][0] == cubic[0][0]);
    }

    #[test]
    fn the_bound_holds_at_every_blend(first in cubics(), others in prop::collection::vec((cubics(), 0.05..1.0, 0.75..2.0), 1..4), is_on_grid: bool) {
        let blend = |a: &[Point], b: &[Point], share: f64| a.iter().zip(b).map(|(&a, &b)| mix(a, b, share)).collect::<Vec<_>>();
        let near = |(other, share, tolerance): &(Cubic, f64, f64)| (std::array::from_fn(|index| mix(first[index], other[index], *share).map(f64::round)), *tolerance);
        let masters: Vec<(Cubic, f64)> = [(first, 1.0)].into_iter().chain(others.iter().map(near)).collect();
        let converter = if is_on_grid { TrueType::new().with_grid(1.0) } else { TrueType::new() };
        let splines = converter.fit_masters(&masters).unwrap();
        for ((cubic, tolerance), spline) in masters.iter().zip(&splines) {
            assert_holds(&[*cubic], spline, *tolerance);
            prop_assert_eq!(spline.points().len(), splines[0].points().len());
            for share in [0.25, 0.5, 0.75] {
                let bound = splines[0].error_bound() * (1.0 - share) + spline.error_bound() * share;
                let cubic = blend(&first, cubic, share).try_into().unwrap();
                prop_assert!(is_within(&[cubic], &blend(splines[0].points(), spline.points(), share), bound));
            }
        }
        prop_assert!(is_on_grid || masters.iter().any(|(cubic, tolerance)| splines[0].points().len() - 2 <= enough(cubic, *tolerance)));
    }
}

#[test]
fn a_quadratic_comes_back() {
    let cubic = [[0.0, 0.0], [20.0, 60.0], [50.0, 60.0], [90.0, 0.0]];
    for converter in [TrueType::new(), TrueType::new().with_grid(1.0)] {
        let spline = converter.fit(&cubic, 1e-6).unwrap();
        let [_, [x, y], _] = spline.points() else {
            panic!("{spline:?}")
        };
        assert!((x - 30.0).hypot(y - 90.0) < 1e-12);
    }
}

#[test]
fn a_master_may_be_a_point_or_a_line() {
    let line = [[0.0, 0.0], [1.0, 0.0], [8.0, 0.0], [9.0, 0.0]];
    let splines = TrueType::new()
        .fit_masters(&[(BOWL, 0.5), ([[7.0; 2]; 4], 0.5), (line, 0.5)])
        .unwrap();
    assert_holds(&[BOWL], &splines[0], 0.5);
    assert!(splines[1].points().iter().all(|&point| point == [7.0; 2]));
    assert!(splines[2].points().iter().all(|point| point[1] == 0.0));
    assert_eq!(
        TrueType::new().fit(&[[7.0; 2]; 4], 1.0).unwrap().points(),
        [[7.0; 2]; 3]
    );
}

/// The larger angle between an outer leg and the cubics' tangent there.
fn kink(cubics: &[Cubic], points: &[Point]) -> f64 {
    let [first, last] = [cubics[0], cubics[cubics.len() - 1]];
    let end = points.len() - 1;
    turn(&leg(points[0], points[1]), &leg(first[0], first[1])).max(turn(
        &leg(points[end], points[end - 1]),
        &leg(last[3], last[2]),
    ))
}

#[test]
fn parallel_tangents_are_kept_by_masters_and_by_merging() {
    let step = [[0.0, 0.0], [30.0, 0.0], [70.0, 4.0], [100.0, 4.0]];
    let splines = TrueType::new().fit_masters(&[(step, 1.0); 2]).unwrap();
    assert!(kink(&[step], splines[0].points()) < 1e-9);
    let halves = [
        [[0.0, 0.0], [15.0, 0.0], [32.5, 1.0], [50.0, 2.0]],
        [[50.0, 2.0], [67.5, 3.0], [85.0, 4.0], [100.0, 4.0]],
    ];
    let splines = TrueType::new().fit_merged(&halves, 1.0).unwrap();
    assert!(splines.len() == 1 && kink(&halves, splines[0].points()) < 1e-9);
}

#[test]
fn a_short_leg_on_the_grid_makes_no_kink() {
    let slant = [[0.0, 0.0], [-12.0, 9.0], [-25.0, 20.0], [-36.0, 27.0]];
    let spline = TrueType::new().with_grid(1.0).fit(&slant, 1.0).unwrap();
    assert_holds(&[slant], &spline, 1.0);
    // Rounding half a handle of 13 units turns it by 6.2° at most.
    assert!(kink(&[slant], spline.points()) < 6.3_f64.to_radians());
}

#[test]
fn masters_may_start_at_rest_or_differ_widely_in_tolerance() {
    let line = [[0.0, 1.0], [0.0, 1.0], [0.0, 1.0], [2.0, 3.0]];
    let arch = [[2.0, 2.0], [3.0, 3.0], [3.0, 2.0], [2.0, 0.0]];
    let count = |masters: [(Cubic, f64); 2]| {
        TrueType::new().fit_masters(&masters).unwrap()[0]
            .points()
            .len()
    };
    // As many as fontTools 4.69 gives.
    assert_eq!(count([(line, 0.5), (arch, 0.5)]), 3);
    assert_eq!(count([(BOWL, 1.0), (BOWL, 1e20)]), 4);
}

#[test]
fn the_count_does_not_depend_on_units_or_position() {
    let count = |scale: f64, shift: f64| {
        TrueType::new()
            .fit(
                &BOWL.map(|point| point.map(|x| x * scale + shift)),
                0.01 * scale,
            )
            .unwrap()
            .points()
            .len()
    };
    assert!([count(1e-100, 0.0), count(1e100, 0.0), count(1.0, 1e9)] == [count(1.0, 0.0); 3]);
}

#[test]
fn merging_removes_smooth_joints_but_no_corner_or_extremum() {
    let part = |cubic: &Cubic, range| {
        Bezier::new(cubic)
            .unwrap()
            .subsegment(range)
            .unwrap()
            .coordinates()
            .as_chunks()
            .0
            .try_into()
            .unwrap()
    };
    let mut cubics: Vec<Cubic> = [0.0..0.25, 0.25..0.5, 0.5..1.0]
        .map(|range| part(&BOWL, range))
        .into();
    // Over the top, and then round a corner.
    cubics.push([
        [300.0, 300.0],
        [310.0, 300.0],
        [320.0, 298.0],
        [330.0, 294.0],
    ]);
    cubics.push([
        [330.0, 294.0],
        [335.0, 291.0],
        [340.0, 287.0],
        [345.0, 282.0],
    ]);
    for converter in [TrueType::new(), TrueType::new().with_grid(1.0)] {
        let splines = converter.fit_merged(&cubics, 1.0).unwrap();
        assert_eq!(
            splines
                .iter()
                .map(|spline| spline.points().len())
                .collect::<Vec<_>>(),
            [4, 3, 3]
        );
        assert_holds(&cubics[..3], &splines[0], 1.0);
    }
}

#[test]
fn refusals_are_typed() {
    let plain = TrueType::new();
    let off_grid = BOWL.map(|point| point.map(|x| x + 0.5));
    assert!(matches!(
        plain.fit(&BOWL, 1e-13),
        Err(FitError::NoQuadraticSpline { limit: 100, .. })
    ));
    assert!(matches!(
        plain.with_max_off_curve(1).fit(&BOWL, 1.0),
        Err(FitError::NoQuadraticSpline { limit: 1, .. })
    ));
    assert!(matches!(
        plain.with_grid(50.0).fit(&BOWL, 0.01),
        Err(FitError::NoQuadraticSpline { .. })
    ));
    assert!(matches!(
        plain.with_grid(1.0).fit(&off_grid, 0.7),
        Err(FitError::OffGrid { .. })
    ));
    assert!(matches!(
        plain.fit(&[[f64::NAN; 2]; 4], 1.0),
        Err(FitError::Curve(_))
    ));
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            plain.fit(&BOWL, bad),
            Err(FitError::BadOption { .. })
        ));
        assert!(matches!(
            plain.with_grid(bad).fit(&BOWL, 1.0),
            Err(FitError::BadOption { .. })
        ));
    }
}
