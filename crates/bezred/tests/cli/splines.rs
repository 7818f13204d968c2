//! `--as spline`, and the files that go back into CAD.

use super::*;

const SPLINE: &str = "--as spline --tolerance 0.001";

fn shapes(run: &Run) -> Vec<[Value; 3]> {
    let shape = |line: &Value| ["degree", "knots", "points"].map(|key| line[key].clone());
    run.lines().iter().map(shape).collect()
}

#[test]
fn every_format_holds_the_numbers_that_were_proven() {
    let folder = Folder::new();
    let expected = folder.succeed(&format!("reduce blade.step {SPLINE}"));
    assert_has(&expected.stderr, "control points");
    for line in expected.lines() {
        let knots = numbers(&line["knots"]);
        assert!(line["degree"] == 3 && knots[3..knots.len() - 3].is_sorted_by(|a, b| a < b));
    }
    for name in ["a.json", "a.dxf", "a.step", "a.igs"] {
        folder.succeed(&format!("reduce blade.step {SPLINE} -o {name}"));
        assert_eq!(
            shapes(&folder.succeed(&format!("convert {name}"))),
            shapes(&expected),
            "{name}"
        );
        assert!(
            (2e-4..=1e-3).contains(&folder.distance("blade.step", name)),
            "{name}"
        );
    }
}

#[test]
fn an_edit_in_place_has_the_same_knots_and_is_done_after_one_pass() {
    let folder = Folder::new();
    let expected = shapes(&folder.succeed(&format!("reduce part.dxf {SPLINE}")));
    folder.succeed(&format!("reduce part.dxf {SPLINE} -o once.dxf"));
    // The rest are a circle, a polyline, and a block at two scales.
    assert_eq!(
        shapes(&folder.succeed("convert once.dxf"))[..6],
        expected[..6]
    );
    folder.succeed(&format!("reduce once.dxf {SPLINE} -o twice.dxf"));
    assert_eq!(folder.read("twice.dxf"), folder.read("once.dxf"));
}

#[test]
fn svg_gets_the_spans() {
    let folder = Folder::new();
    folder.write(
        "wave.jsonl",
        r#"{"points": [[0,0],[1,4],[2,5],[4,1],[5,-3],[7,-2],[8,2]]}"#,
    );
    let spline = &folder
        .succeed(&format!("reduce wave.jsonl {SPLINE}"))
        .lines()[0];
    folder.succeed(&format!("reduce wave.jsonl {SPLINE} -o wave.svg"));
    assert_eq!(
        folder.read("wave.svg").matches('C').count() + 7,
        numbers(&spline["knots"]).len()
    );
    assert!(folder.distance("wave.jsonl", "wave.svg") <= 1e-3);
    folder.refuse(
        &format!("reduce wave.jsonl {SPLINE} --degree 4 -o wave.svg"),
        "degree",
    );
}

#[test]
fn knots_that_cad_may_merge_are_noted() {
    let curve = r#"{"knots": [0, 0, 1e-9, 1, 1], "points": [[0, 0], [1, 1], [2, 0]]}"#;
    assert_has(
        &Folder::new().pipe(curve, "convert - --to iges").stderr,
        "may merge",
    );
}

#[test]
fn step_and_iges_keep_the_unit_or_say_that_they_guess() {
    let folder = Folder::new();
    for name in ["a.step", "a.igs"] {
        folder.succeed(&format!("reduce blade.step {SPLINE} --unit in -o {name}"));
        assert_has(
            &folder.succeed(&format!("convert {name}")).stderr,
            "1 unit = 25.4 mm",
        );
        assert_has(
            &folder
                .succeed(&format!("convert curves.jsonl -o {name}"))
                .stderr,
            "--assume-unit",
        );
    }
}

#[test]
fn a_model_without_splines_points_to_its_edges() {
    assert_has(
        &Folder::new().succeed("convert bracket.step").stderr,
        "--edges reads lines",
    );
}
