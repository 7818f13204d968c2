//! `--as arcs`, and reading arcs back.

use serde_json::json;

use super::*;

const SLOT: &str = r#"{"id":"slot","segments":[{"range":[0.0,1.0],"points":[[0.0,0.0],[4.0,0.0]]},{"range":[1.0,2.0],"points":[[4.0,0.0],[4.0,2.0]],"bulge":1.0},{"range":[2.0,3.0],"points":[[4.0,2.0],[0.0,2.0]]},{"range":[3.0,4.0],"points":[[0.0,2.0],[0.0,0.0]],"bulge":1.0}]}"#;

fn segments(line: &Value) -> &[Value] {
    line["segments"].as_array().unwrap()
}

#[test]
fn a_part_becomes_arcs_that_are_measured_within_their_bound() {
    let folder = Folder::new();
    let totals = ["g1", "c0"].map(|continuity| {
        folder.succeed(&format!(
            "reduce part.dxf --as arcs --continuity {continuity} --tolerance 0.01 -o arcs.jsonl"
        ));
        let results = folder.succeed("convert arcs.jsonl").lines();
        let all = results.iter().flat_map(segments);
        assert!(
            all.clone()
                .all(|piece| piece["points"].as_array().unwrap().len() == 2)
        );
        assert!((0.005..=0.01).contains(&folder.distance("part.dxf", "arcs.jsonl")));
        all.count()
    });
    let lines = folder
        .succeed("reduce part.dxf --degree 1 --tolerance 0.01")
        .lines();
    assert!(
        totals[1] < totals[0] && 4 * totals[0] < lines.iter().flat_map(segments).count(),
        "{totals:?}"
    );
}

#[test]
fn arcs_pass_through_json_as_they_are() {
    let folder = Folder::new();
    assert_eq!(folder.pipe(SLOT, "convert -").stdout.trim_end(), SLOT);
    let reduced = &folder
        .pipe(SLOT, "reduce - --as arcs --tolerance 0.1")
        .lines()[0];
    assert_eq!(
        reduced["segments"],
        serde_json::from_str::<Value>(SLOT).unwrap()["segments"]
    );
    assert!(reduced["error_bound"].as_f64().unwrap() < 1e-10);
    let scaled = &folder
        .pipe(SLOT, "convert - --assume-unit cm --unit mm")
        .lines()[0];
    assert_eq!(
        segments(scaled)[1],
        json!({"range": [1.0, 2.0], "points": [[40.0, 0.0], [40.0, 20.0]], "bulge": 1.0})
    );
}

#[test]
fn svg_gets_circular_arcs_in_the_right_sense() {
    let folder = Folder::new();
    assert_has(
        &folder.pipe(SLOT, "convert - --to svg").stdout,
        r#"d="M0 0L4 0A1 1 0 0 1 4 2L0 2A1 1 0 0 1 0 0Z""#,
    );
    // A DXF's y is negated, and so is the sense. The hole's radius is 8.
    let svg = folder
        .succeed("reduce part.dxf --as arcs --tolerance 0.01 --to svg")
        .stdout;
    assert_has(&svg, "A8 8 0 0 0 ");
    let paths: Vec<_> = svg
        .lines()
        .filter_map(|line| line.split_once(" d="))
        .collect();
    assert!(!paths.is_empty() && paths.iter().all(|(_, data)| !data.contains(['C', 'Q'])));
}

#[test]
fn nearly_a_line_and_nearly_a_half_circle_reach_svg_in_full() {
    let folder = Folder::new();
    folder.write(
        "a.jsonl",
        r#"{"segments": [{"points": [[0, 0], [3, 4]], "bulge": 0.9999999999}]}"#,
    );
    assert_has(
        &folder
            .pipe(
                r#"{"segments": [{"points": [[0, 0], [2, 0]], "bulge": 1e-320}]}"#,
                "convert - --to svg",
            )
            .stdout,
        "M0 0L2 0",
    );
    folder.succeed("convert a.jsonl -o a.svg");
    assert!(folder.distance("a.jsonl", "a.svg") < 1e-12);
}

#[test]
fn an_edit_leaves_lines_and_circles_and_replaces_the_rest() {
    let kept = "<circle r='4'/><path d='M0 0h1h1a1 1 0 0 1 2 0'/>";
    let run = Folder::new().pipe(
        &format!("<svg xmlns='http://www.w3.org/2000/svg'>{kept}<ellipse rx='4' ry='2'/><path d='M0 0C1 0 2 0 3 0'/></svg>"),
        "reduce - --to svg --as arcs --tolerance 0.01",
    );
    assert_has(&run.stdout, &format!("{kept}<path d=\"M4 0A"));
    assert_has(&run.stdout, "<path d='M0 0L3 0'/>");
}

#[test]
fn a_tilted_curve_gets_a_normal_and_one_in_space_fails_alone() {
    let folder = Folder::new();
    folder.write("a.jsonl", "{\"points\": [[0,0,0],[1,0,1],[2,0,0],[2,1,3]]}\n{\"points\": [[0,0,0],[0,3,4],[5,3,4],[5,-3,-4]]}\n");
    let run = folder.run("reduce a.jsonl --as arcs --tolerance 0.001");
    assert_eq!(run.status, 1);
    assert_has(&run.stderr, "give --project");
    assert_near(&segments(&run.lines()[1])[0]["normal"], &[0.0, -0.8, 0.6]);
    folder.write("a.jsonl", folder.read("a.jsonl").lines().last().unwrap());
    folder.write("b.jsonl", run.stdout.lines().last().unwrap());
    assert!(folder.distance("a.jsonl", "b.jsonl") <= 0.001);
}

#[test]
fn a_bad_arc_fails_with_its_remedy() {
    for (segment, remedy) in [
        (
            r#""points": [[0,0],[1,1],[2,0]], "bulge": 0.5"#,
            "drop the bulge",
        ),
        (r#""points": [[0],[1]], "bulge": 0.5"#, "drop the bulge"),
        (
            r#""points": [[0,0],[1,1]], "bulge": 0.5, "weights": [1,2]"#,
            "give one of them",
        ),
        (
            r#""points": [[0,0],[1,1]], "bulge": "wide""#,
            "correct the value",
        ),
        (
            r#""points": [[0,0,0],[0,0,1]], "bulge": 0.5"#,
            "give the normal of its plane",
        ),
        (
            r#""points": [[0,0,0],[0,1,1]], "bulge": 0.5, "normal": [0,0,0]"#,
            "give the normal of its plane",
        ),
        (
            r#""points": [[0,0,0],[0,1,1]], "bulge": 0.5, "normal": [1,0]"#,
            "write [x, y, z]",
        ),
    ] {
        let run = Folder::new().pipe(&format!("{{\"segments\": [{{{segment}}}]}}"), "convert -");
        assert_eq!(run.status, 1, "{segment}");
        assert_has(&run.stderr, remedy);
    }
}

#[test]
fn options_that_arcs_cannot_honour_are_refused_by_name() {
    let folder = Folder::new();
    for (options, named) in [
        ("", "tolerance"),
        ("--tolerance 1 --degree 2", "--degree"),
        ("--tolerance 1 --continuity c1", "c0 or g1"),
        ("--tolerance 1 --error parametric", "parametric"),
    ] {
        let run = folder.run(&format!("reduce part.dxf --as arcs {options}"));
        assert_eq!(run.status, 2);
        assert_has(&run.stderr, named);
    }
}
