//! Each option reaches the fit, and the numbers that come out are right.

use super::*;

const PARABOLA: &str = r#"{"id": 7, "points": [[0, 0], [1, 2], [2, 0]], "colour": "red"}"#;

fn reduced(input: &str, options: &str) -> Value {
    let run = Folder::new().pipe(input, &format!("reduce - {options}"));
    assert_eq!(run.status, 0, "{options}: {}", run.stderr);
    run.lines().remove(0)
}

#[test]
fn the_best_line_has_the_values_found_by_hand() {
    // y = 4t(1 − t) has mean 2/3, variance 4/45, mean square 8/15 and maximum 1.
    let free = reduced(PARABOLA, "--degree 1 --continuity none");
    assert_near(
        &free["segments"][0]["points"],
        &[0.0, 2.0 / 3.0, 2.0, 2.0 / 3.0],
    );
    assert_near(&free["l2_error"], &[(4.0f64 / 45.0).sqrt()]);
    assert_eq!(
        (&free["id"], &free["colour"]),
        (&Value::from(7), &Value::from("red"))
    );
    let chord = reduced(PARABOLA, "--degree 1");
    assert_near(&chord["l2_error"], &[(8.0f64 / 15.0).sqrt()]);
    assert!((1.0..=1.05).contains(&chord["error_bound"].as_f64().unwrap()));
    // With one end held, the other is ∫ty / ∫t² = 1, or (2 · ½) / (¼ + 1) in the control norm.
    assert_near(
        &reduced(PARABOLA, "--degree 1 --end none")["segments"][0]["points"],
        &[0.0, 0.0, 2.0, 1.0],
    );
    assert_near(
        &reduced(PARABOLA, "--degree 1 --start none --norm control")["segments"][0]["points"],
        &[0.0, 0.8, 2.0, 0.0],
    );
    assert_near(
        &reduced(PARABOLA, "--exact-degree")["segments"][0]["points"],
        &[
            0.0,
            0.0,
            2.0 / 3.0,
            4.0 / 3.0,
            4.0 / 3.0,
            4.0 / 3.0,
            2.0,
            0.0,
        ],
    );
}

#[test]
fn each_option_changes_the_result_as_it_should() {
    let quartic = r#"{"points": [[0,0],[1,3],[3,6],[5,2],[6,0]]}"#;
    let arc = r#"{"points": [[1,0],[1,1],[0,1]], "weights": [1,1,2]}"#;
    let bent = r#"{"degree": 1, "knots": [0,0,1,2,2], "points": [[0,0],[10,0.5],[20,0]]}"#;
    let count = |input, options| {
        reduced(input, options)["segments"]
            .as_array()
            .unwrap()
            .len()
    };
    let error = |input, options| reduced(input, options)["l2_error"].as_f64().unwrap();
    assert_near(
        &reduced(quartic, "--tangent-scale 0.5:0.5")["segments"][0]["tangent_scales"],
        &[0.5, 0.5],
    );
    assert!(
        error(quartic, "--even-speed") >= error(quartic, "")
            && error(quartic, "--continuity c1") > error(quartic, "")
    );
    assert!(error(arc, "--continuity c0 --rational elevation:3") > error(arc, "--continuity c0"));
    assert!(
        count(arc, "--tolerance 1e-6 --error parametric")
            > count(arc, "--tolerance 1e-6 --error geometric")
    );
    assert!(
        reduced(quartic, "--relative-tolerance 1e-6")["error_bound"]
            .as_f64()
            .unwrap()
            <= 1e-6 * 52f64.sqrt()
    );
    assert_eq!(
        [
            count(bent, "--tolerance 1 --simplify --corner-angle 1"),
            count(bent, "--tolerance 1 --simplify --corner-angle 10")
        ],
        [2, 1]
    );
    let rounded = reduced(arc, "--tolerance 0.01 --precision 3");
    assert!(
        numbers(&rounded["segments"][0]["points"])
            .iter()
            .all(|x| x.to_string().len() <= 5)
    );
    let limited = Folder::new().pipe(arc, "reduce - --tolerance 1e-9 --max-segments 2");
    assert_eq!(limited.status, 1);
    assert_has(&limited.stdout, "limit of 2 segments");
}

#[test]
fn distances_have_the_values_found_by_hand() {
    let folder = Folder::new();
    folder.write("chord.json", r#"{"points": [[0, 0], [2, 0]]}"#);
    let line = folder
        .pipe(PARABOLA, "distance - chord.json")
        .lines()
        .remove(0);
    assert_eq!(line["id"], 7);
    assert_near(&line["l2"], &[(8.0f64 / 15.0).sqrt()]);
    assert_near(&line["control"], &[2.0]);
    for bracket in [numbers(&line["max"]), numbers(&line["hausdorff"])] {
        assert!(
            bracket[0] <= 1.0 && 1.0 <= bracket[1] && bracket[1] <= 1.0101 * bracket[0],
            "{bracket:?}"
        );
    }
    let mismatch = folder.pipe(r#"{"points": [[1]]}"#, "distance - chord.json");
    assert!(mismatch.status == 1 && mismatch.lines()[0]["failed"].is_string());
    assert_eq!(folder.run("distance curves.jsonl chord.json").status, 2);
}

#[test]
fn every_sample_comes_out_within_the_tolerance_on_any_number_of_threads() {
    let folder = Folder::new();
    for sample in [
        "curves.jsonl",
        "part.dxf",
        "drawing.svg",
        "blade.step",
        "section.igs",
    ] {
        let serial = folder.succeed(&format!("reduce {sample} --tolerance 0.01 --threads 1"));
        folder.succeed(&format!(
            "reduce {sample} --tolerance 0.01 --threads 3 -o out.jsonl --stats stats.json"
        ));
        assert_eq!(serial.stdout, folder.read("out.jsonl"));
        let stats = folder.stats();
        let bound = folder.bound();
        let lines = serial.lines();
        assert!(folder.distance(sample, "out.jsonl") <= bound && bound <= 0.01);
        assert_eq!(
            (&stats["curves"], &stats["failed"]),
            (&lines.len().into(), &0.into())
        );
        assert_eq!(
            stats["segments"],
            lines
                .iter()
                .map(|line| line["segments"].as_array().unwrap().len())
                .sum::<usize>()
        );
        assert!(
            ["read", "compute", "write"]
                .iter()
                .all(|phase| stats["seconds"][phase].as_f64().unwrap() > 0.0)
        );
        // A result is valid input, and gets one new bound.
        let again = folder.succeed("reduce out.jsonl").stdout;
        assert!(
            !again.is_empty()
                && again
                    .lines()
                    .all(|line| line.matches("error_bound").count() == 1)
        );
    }
}

#[test]
fn distances_hold_across_gaps_and_at_the_limits_of_f64() {
    let folder = Folder::new();
    let measured = |a: &str, b: &str| {
        folder.write("b.json", b);
        let line = folder.pipe(a, "distance - b.json").lines().remove(0);
        numbers(&line["max"])
    };
    // Both curves jump halfway, on domains of different lengths, and stay 0.25 apart.
    let jumping = measured(
        r#"{"segments": [{"points": [[0, 0], [3, 0]]}, {"points": [[3, 2], [5, 2]]}]}"#,
        r#"{"segments": [{"range": [0, 0.5], "points": [[0, 0.25], [3, 0.25]]}, {"range": [0.5, 1], "points": [[3, 2.25], [5, 2.25]]}]}"#,
    );
    // One reaches its corner after a quarter of the time, when the other is halfway there.
    let subnormal = measured(
        r#"{"points": [[0], [1], [1]], "degree": 1, "knots": [0, 0, 5e-324, 2e-323, 2e-323]}"#,
        r#"{"points": [[0], [1], [1]], "degree": 1, "knots": [0, 0, 0.5, 1, 1]}"#,
    );
    for (bracket, expected) in [(jumping, 0.25), (subnormal, 0.5)] {
        assert!(
            bracket[0] <= expected && expected <= bracket[1] && bracket[1] <= 1.01 * bracket[0],
            "{bracket:?}"
        );
    }
    let lopsided = r#"{"points": [[0, 0], [1, 1], [2, 0]], "weights": [1, 20000, 0.0001]}"#;
    let itself = measured(lopsided, lopsided);
    assert!(itself[0] == 0.0 && itself[1] < 1e-9);
}
