//! Our G-code under the arithmetic of GRBL and of LinuxCNC's motion planner, which `rs274` does not run.

use serde_json::json;

use super::gcode::ids;
use super::*;

/// A line's numbers after its command.
fn words<T: std::str::FromStr<Err: std::fmt::Debug>>(line: &str) -> Vec<T> {
    line.split(' ')
        .skip(1)
        .filter(|word| !word.starts_with('F'))
        .map(|word| word[1..].parse().unwrap())
        .collect()
}

/// Arcs of every size and sweep, near and far from the origin, as GRBL would check and turn them in f32.
/// In f64, each move's middle and end must be within the bound of the circle that was given.
#[test]
fn grbl_takes_every_arc_and_none_as_a_full_circle() {
    let mut cases = Vec::new();
    for offset in [0.0, 1900.0] {
        for chord in [3e-4, 2e-3, 7e-3, 0.03, 1.0, 300.0] {
            cases.extend(
                [1e-9, -2e-6, 1e-4, -0.003, 0.3, 0.999, -1.0]
                    .map(|bulge| (offset + 0.123_456_78, chord, bulge)),
            );
        }
    }
    let record = |(id, &(x, chord, bulge)): (usize, &(f64, f64, f64))| {
        format!(
            "{}\n",
            json!({"id": id, "segments": [{"points": [[x, x], [x + 0.6 * chord, x + 0.8 * chord]], "bulge": bulge}]})
        )
    };
    let folder = Folder::new();
    folder.write(
        "a.jsonl",
        &cases.iter().enumerate().map(record).collect::<String>(),
    );
    for (options, unit) in [
        ("convert", 1.0),
        ("reduce --tolerance 0.02", 1.0),
        ("reduce --tolerance 0.05 --precision 2", 1.0),
        ("reduce --tolerance 0.001 --unit in --precision 4", 25.4),
    ] {
        let run = folder.succeed(&format!(
            "{options} a.jsonl --assume-unit mm --to gcode --stats stats.json"
        ));
        // Converting only rounds, which is less than single precision does here.
        let bound = if options == "convert" {
            1e-3
        } else {
            unit * folder.bound()
        };
        let mut case = cases[0];
        let mut position = "";
        let mut arcs = 0;
        for line in run.stdout.lines() {
            if let [id] = ids(line)[..] {
                case = cases[id.parse::<usize>().unwrap()];
            }
            if !["G0 ", "G1 ", "G2 ", "G3 "]
                .iter()
                .any(|command| line.starts_with(command))
            {
                continue;
            }
            let from = std::mem::replace(&mut position, line);
            if line.starts_with("G0") {
                continue;
            }
            let [a, b] = [from, line].map(|line| {
                words::<f64>(line)
                    .iter()
                    .map(|x| x * unit)
                    .collect::<Vec<_>>()
            });
            let mut sagitta = 0.0;
            if !line.starts_with("G1") {
                arcs += 1;
                let sense = if line.starts_with("G3") { 1.0 } else { -1.0 };
                let [a, b] = [from, line].map(|line| {
                    words::<f32>(line)
                        .iter()
                        .map(|x| x * unit as f32)
                        .collect::<Vec<_>>()
                });
                let to = [b[0] - (a[0] + b[2]), b[1] - (a[1] + b[3])];
                let radius = b[2].hypot(b[3]);
                assert!(
                    radius > 0.00127
                        && (radius - to[0].hypot(to[1])).abs() <= 0.005_f32.max(1e-3 * radius),
                    "{line}"
                );
                let sweep =
                    sense * (b[3] * to[0] - b[2] * to[1]).atan2(-b[2] * to[0] - b[3] * to[1]);
                assert!(!(-3.0..=5e-7).contains(&sweep), "{line}");
                sagitta = f64::from(
                    sense
                        * radius
                        * 2.0
                        * (sweep.rem_euclid(std::f32::consts::TAU) / 4.0)
                            .sin()
                            .powi(2),
                );
            }
            let step = (b[0] - a[0]).hypot(b[1] - a[1]).max(1e-300);
            let middle = [
                (a[0] + b[0]) / 2.0 + sagitta * (b[1] - a[1]) / step,
                (a[1] + b[1]) / 2.0 - sagitta * (b[0] - a[0]) / step,
            ];
            let (origin, chord, bulge) = case;
            for point in [middle, [b[0], b[1]]] {
                let along = 0.6 * (point[0] - origin) + 0.8 * (point[1] - origin) - chord / 2.0;
                let right = 0.8 * (point[0] - origin) - 0.6 * (point[1] - origin);
                let curvature = 4.0 * bulge / (chord * (1.0 + bulge * bulge));
                let height = curvature * (along * along + right * right - chord * chord / 4.0)
                    / 2.0
                    + right * (1.0 - bulge * bulge) / (1.0 + bulge * bulge);
                let distance =
                    2.0 * height / (1.0 + (1.0 + 2.0 * curvature * height).max(0.0).sqrt());
                assert!(distance.abs() <= bound, "{line} for {case:?}");
            }
        }
        assert!(arcs >= 10, "{arcs}");
        assert_eq!(
            run.stderr.contains("written as lines"),
            options == "convert"
        );
    }
}

/// A seeded number from 0 to 1.
fn random(state: &mut u64) -> f64 {
    *state = state
        .wrapping_mul(6_364_136_223_846_793_005)
        .wrapping_add(1);
    (*state >> 11) as f64 / (1_u64 << 53) as f64
}

fn is_move(line: &&str) -> bool {
    ["G0 ", "G1 ", "G2 ", "G3 ", "G5"]
        .iter()
        .any(|command| line.starts_with(command))
}

/// GRBL keeps eight digits, and scales them by hundredths and a tenth.
fn as_grbl_reads(text: &str) -> f32 {
    let (whole, fraction) = text.trim_start_matches('-').split_once('.').unwrap();
    let fraction = &fraction[..fraction.len().min(8 - whole.len())];
    let digits = format!("{whole}{fraction}").parse::<u32>().unwrap() as f32;
    let size =
        (0..fraction.len() / 2).fold(digits, |x, _| x * 0.01) * [1.0, 0.1][fraction.len() % 2];
    if text.starts_with('-') { -size } else { size }
}

#[test]
fn grbl_finds_equal_radii_in_small_arcs_far_from_the_origin() {
    let state = &mut 7;
    let mut input =
        r#"{"segments":[{"points":[[-24555.323,-26602.83],[-24555.61,-26603.355]],"bulge":-1}]}"#
            .to_owned();
    for _ in 0..3000 {
        let reach = 100.0 * 1000_f64.powf(random(state));
        let chord = 0.2 * 500_f64.powf(random(state));
        let [x, y, dx, dy] =
            [reach, reach, chord, chord].map(|size| size * (2.0 * random(state) - 1.0));
        input += &format!(
            "\n{}",
            json!({"segments": [{"points": [[x, y], [x + dx, y + dy]], "bulge": random(state)}]})
        );
    }
    let folder = Folder::new();
    folder.write("a.jsonl", &input);
    for (arguments, unit) in [
        ("reduce --tolerance 0.0004 --unit in --precision 4", 25.4),
        ("reduce --tolerance 0.05 --precision 3", 1.0),
        ("reduce --tolerance 0.01 --precision 6", 1.0),
    ] {
        let program = folder
            .succeed(&format!("{arguments} a.jsonl --assume-unit mm --to gcode"))
            .stdout;
        let moves: Vec<&str> = program.lines().filter(is_move).collect();
        let arcs = moves.windows(2).filter(|pair| pair[1].contains('I'));
        assert!(arcs.clone().count() > 1000);
        for pair in arcs {
            let [from, to] = [pair[0], pair[1]].map(|line| {
                let numbers = words::<String>(line).into_iter();
                numbers
                    .map(|text| as_grbl_reads(&text) * unit)
                    .collect::<Vec<_>>()
            });
            // The work offset is added in single precision too.
            let [x, y] =
                [0, 1].map(|axis| (to[axis] - 431.7) - (from[axis] - 431.7) - to[axis + 2]);
            let radius = to[2].hypot(to[3]);
            let apart = (x.hypot(y) - radius).abs();
            assert!(
                apart <= 0.005 || apart <= 0.5_f32.min(1e-3 * radius),
                "{pair:?}"
            );
        }
    }
}

type Point = [f64; 2];

fn at(points: &[Point], t: f64) -> Point {
    match points {
        [point] => *point,
        _ => {
            let [a, b] = [&points[..points.len() - 1], &points[1..]].map(|part| at(part, t));
            [0, 1].map(|axis| (1.0 - t) * a[axis] + t * b[axis])
        }
    }
}

fn direction(from: Point, to: Point) -> Point {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]);
    [0, 1].map(|axis| (to[axis] - from[axis]) / length)
}

/// Points of the biarcs that LinuxCNC makes of a Bézier. It solves for their legs by the school formula,
/// and skips a step with two positive roots.
fn biarcs(points: &[Point]) -> Vec<Point> {
    let steps = 4 * points.len();
    let node = |step: usize| {
        let t = step as f64 / steps as f64;
        let tangent = direction(
            at(points, (t - 1e-5).max(0.0)),
            at(points, (t + 1e-5).min(1.0)),
        );
        (at(points, t), tangent)
    };
    let middle_of_arc = |start: Point, tangent: Point, end: Point| {
        let [x, y] = [end[0] - start[0], end[1] - start[1]];
        let angle = (x * tangent[1] - y * tangent[0]).atan2(x * tangent[0] + y * tangent[1]);
        let height = 0.5 * (0.5 * angle).tan();
        [
            start[0] + 0.5 * x - height * y,
            start[1] + 0.5 * y + height * x,
        ]
    };
    let biarc = |step: usize| {
        let [(p, s), (q, e)] = [node(step), node(step + 1)];
        let [x, y] = [p[0] - q[0], p[1] - q[1]];
        let a = 2.0 * (s[0] * e[0] + s[1] * e[1] - 1.0);
        let b = 2.0 * (x * (s[0] + e[0]) + y * (s[1] + e[1]));
        let root = (b * b - 4.0 * a * (x * x + y * y)).sqrt();
        let leg = (-b - root) / 2.0 / a;
        assert!(
            a < 0.0 && leg > 0.0 && leg < 1e8,
            "step {step} of {points:?}"
        );
        let joint = [0, 1].map(|axis| 0.5 * (p[axis] + leg * s[axis] + q[axis] - leg * e[axis]));
        [
            middle_of_arc(p, s, joint),
            joint,
            middle_of_arc(q, e.map(|x| -x), joint),
        ]
    };
    (0..steps).flat_map(biarc).collect()
}

fn distance(curve: &[Point], point: Point) -> f64 {
    let from = |t: f64| {
        let [x, y] = at(curve, t.clamp(0.0, 1.0));
        (x - point[0]).hypot(y - point[1])
    };
    let in_part = |part: usize| {
        let mut t = (part as f64 + 0.5) / 16.0;
        for halving in 5..36 {
            let step = 0.5_f64.powi(halving);
            t = [t - step, t + step]
                .into_iter()
                .fold(t, |best, t| if from(t) < from(best) { t } else { best });
        }
        from(t)
    };
    (0..16).map(in_part).fold(f64::MAX, f64::min)
}

#[test]
fn linuxcnc_follows_every_spline_that_we_write() {
    // The inflection of x = t, y = (t − 17/32)³ lies in the middle of a step.
    let [a, b] = [-17.0 / 32.0, 15.0 / 32.0];
    let mut curves = vec![
        vec![[0.0, 0.0], [10.0, 0.0], [20.0, 0.0], [30.0, 0.0]],
        vec![[30.0, 0.0], [40.0, 10.0], [50.0, 20.0], [60.0, 30.0]],
        vec![[0.1, 0.7], [1.1, 3.7], [7.1, 21.7]],
        vec![[0.0, 0.0], [90.0, 30.0], [-30.0, -10.0], [30.0, 10.0]],
        vec![[0.0, 0.0], [60.0, 0.0], [20.0, 0.0]],
        vec![[0.0, 0.0], [300.0, 0.00002], [600.0, 0.00001], [900.0, 0.0]],
        vec![[0.0, 0.0], [40.0, 40.0], [0.0, 40.0], [40.0, 0.0]],
        vec![[0.0, 0.0], [41.0, 40.0], [0.0, 40.0], [40.0, 0.0]],
        vec![
            [900.0, 900.0],
            [900.0, 900.0],
            [900.01, 900.02],
            [900.03, 900.0],
        ],
        vec![[0.0, 0.0], [80.0, 60.0], [-80.0, 60.0], [0.0, 0.0]],
        [a * a * a, a * a * b, a * b * b, b * b * b]
            .iter()
            .zip(0..)
            .map(|(y, x)| [f64::from(x), 32.768 * y])
            .collect(),
    ];
    let state = &mut 3;
    for index in 0..12 {
        let size = 10_f64.powi(index % 4);
        curves.push(
            (0..3 + index % 2)
                .map(|_| [0; 2].map(|_| size * random(state)))
                .collect(),
        );
    }
    let mut splines = 0;
    for (index, curve) in curves.iter().enumerate() {
        let input = json!({"points": curve}).to_string();
        let program = Folder::new()
            .pipe(&input, "convert - --assume-unit mm --to gcode")
            .stdout;
        let moves: Vec<Vec<f64>> = program.lines().filter(is_move).map(words).collect();
        assert!(
            index >= 3 || moves.len() == 2 && moves[1].len() == 2,
            "{program}"
        );
        for pair in moves.windows(2) {
            let [start, end] = [&pair[0], &pair[1]].map(|numbers| [numbers[0], numbers[1]]);
            let passed = match pair[1][2..] {
                [i, j] => biarcs(&[start, [start[0] + i, start[1] + j], end]),
                [i, j, p, q] => biarcs(&[
                    start,
                    [start[0] + i, start[1] + j],
                    [end[0] + p, end[1] + q],
                    end,
                ]),
                _ => vec![at(&[start, end], 0.5), end],
            };
            splines += usize::from(pair[1].len() > 2);
            for point in passed {
                assert!(distance(curve, point) < 0.0025, "{point:?} for {curve:?}");
            }
        }
        // A curve that doubles back is followed to its tip.
        let farthest = moves.iter().map(|numbers| numbers[0]).fold(0.0, f64::max);
        assert!(index != 4 || (farthest - 36.0).abs() < 1e-5, "{program}");
    }
    assert!(splines > 20, "{splines}");
}
