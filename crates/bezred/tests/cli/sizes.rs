//! Units, flatness and precision: the numbers that a receiver gets.

use super::*;

/// The first and last control point of each curve in a file.
fn ends(folder: &Folder, name: &str) -> Vec<Value> {
    let lines = folder.succeed(&format!("convert {name}")).lines();
    let ends = |line: &Value| {
        let points = line["points"].as_array().unwrap();
        Value::from([points[0].clone(), points[points.len() - 1].clone()])
    };
    lines.iter().map(ends).collect()
}

#[test]
fn an_svg_of_a_stated_size_becomes_a_dxf_of_that_size() {
    let folder = Folder::new();
    folder.write(
        "a.svg",
        "<svg width='100mm' height='100mm' viewBox='0 0 1000 1000'><circle r='500'/></svg>",
    );
    folder.write("true.dxf", &entities("0 CIRCLE 40 50"));
    // The tolerance is in user units, of 0.1 mm, until a unit is named.
    for (flags, millimetres) in [
        ("--tolerance 0.1", 0.1),
        ("--tolerance 0.01 --unit mm", 1.0),
    ] {
        folder.succeed(&format!(
            "reduce a.svg {flags} --precision 3 -o a.dxf --stats stats.json"
        ));
        let error = folder.distance("true.dxf", "a.dxf");
        assert!(
            0.002 < error
                && error <= folder.bound() * millimetres
                && folder.bound() * millimetres <= 0.01
        );
        let written = folder.succeed("convert a.dxf");
        assert_has(&written.stderr, "1 unit = 1 mm");
        assert!(
            numbers(&written.lines()[0]["points"])
                .iter()
                .all(|x| (x * 1e3).round() / 1e3 == *x)
        );
    }
}

#[test]
fn units_are_converted_assumed_or_missed_aloud() {
    let folder = Folder::new();
    folder.write("bare.dxf", &entities("0 LINE 10 0 20 0 11 72 21 36"));
    assert_has(
        &folder.succeed("convert bare.dxf").stderr,
        "bare.dxf states no unit",
    );
    let refused = folder.run("convert bare.dxf --unit mm");
    assert_eq!(refused.status, 2);
    assert_has(&refused.stderr, "--assume-unit");
    let cases = [
        ("--assume-unit in", 72.0, "25.4 mm"),
        ("--assume-unit pt", 25.4, "1 mm"),
        ("--assume-unit px --unit in", 0.75, "25.4 mm"),
        ("--assume-unit cm --unit m", 0.72, "1000 mm"),
    ];
    for (flags, x, unit) in cases {
        folder.succeed(&format!("convert bare.dxf {flags} -o out.dxf"));
        assert_near(&ends(&folder, "out.dxf")[0][1], &[x, x / 2.0, 0.0]);
        assert_has(
            &folder.succeed("convert out.dxf").stderr,
            &format!("1 unit = {unit}"),
        );
    }
    let edges = folder
        .succeed("convert bracket.step --edges --unit cm")
        .lines();
    assert_near(&edges[0]["points"][0], &[10.0, 2.54, 0.0]);
    assert_has(
        &folder.run("convert section.igs --edges").stderr,
        "no edges from IGES",
    );
}

#[test]
fn flatness_within_the_tolerance_counts_in_the_bound() {
    let folder = Folder::new();
    // Half a circle, tilted so that it rises by 0.016.
    let tilted = "0 ARC 40 20 50 0 51 180 210 0 220 0.0008 230 1";
    folder.write(
        "a.dxf",
        &entities(&format!("{tilted} 0 LINE 5 UP 11 9 31 0.03")),
    );
    folder.write("arc.dxf", &entities(tilted));
    let run = folder.run("reduce a.dxf --degree 1 --tolerance 0.01 -o a.svg --stats stats.json");
    assert_eq!(run.status, 1);
    assert_has(&run.stderr, "curve UP: the curve is not flat");
    assert!((0.008..=0.01).contains(&folder.bound()));
    // What 0.008 of depth leaves of 0.01 is 0.006, and a chord's sagitta is r (1 − cos(θ / 2)).
    let least = std::f64::consts::FRAC_PI_2 / (1.0 - 0.006 / 20.0f64).acos();
    assert!(folder.read("a.svg").matches('L').count() as f64 >= least);
    assert_eq!(folder.run("convert arc.dxf -o a.svg").status, 1);
}

#[test]
fn an_edit_keeps_ends_and_planes_and_states_no_higher_degree() {
    let folder = Folder::new();
    let points = [
        "0.12345 20 3.54321",
        "5 20 9",
        "9 20 0",
        "12 20 9",
        "16 20 3",
        "20.98765 20 1.11111",
    ];
    let quintic: String = points
        .iter()
        .map(|xy| format!(" 10 {xy} 30 0.77777"))
        .collect();
    let by_fit_points = "0 SPLINE 70 1 71 5 11 0 21 0 11 1 21 3 11 20 21 5";
    folder.write(
        "a.dxf",
        &entities(&format!("0 SPLINE 70 8 71 5 {quintic} {by_fit_points}")),
    );
    for flags in [
        "--tolerance 0.05 --precision 2",
        "--precision 2",
        "--tolerance 0.05",
    ] {
        folder.succeed(&format!("reduce a.dxf {flags} -o b.dxf"));
        assert_eq!(ends(&folder, "b.dxf"), ends(&folder, "a.dxf"));
        let inner = numbers(&folder.succeed("convert b.dxf").lines()[0]["points"]);
        assert!(inner.chunks(3).all(|point| point[2] == 0.77777));
        assert_eq!(
            (inner[3] * 100.0).round() / 100.0 == inner[3],
            flags.contains("precision")
        );
        let text = folder.read("b.dxf");
        // The closed spline's ends coincide, and its closed bit is clear.
        assert!(!text.contains("71\n5\n") && text.contains("70\n0\n 71\n3\n"));
    }
}

#[test]
fn straight_curves_reach_a_dxf_as_cubics() {
    let folder = Folder::new();
    folder.write(
        "a.svg",
        "<svg><path d='M0 0H9V9Z M0 0Q1 1 2 0'/><circle r='1'/></svg>",
    );
    for (degree, expected) in [(1, 1), (3, 3)] {
        folder.succeed(&format!(
            "reduce a.svg --degree {degree} --tolerance 0.1 -o a.dxf"
        ));
        let lines = folder.succeed("convert a.dxf").lines();
        assert!(lines.len() == 3 && lines.iter().all(|line| line["degree"] == expected));
    }
}

#[test]
fn a_shape_left_alone_fails_only_if_it_needed_fitting() {
    let folder = Folder::new();
    let file = "<svg><rect width='100%' height='100%'/><circle r='5%'/></svg>";
    folder.write("a.svg", file);
    let run = folder.run("reduce a.svg --tolerance 0.1 -o b.svgz");
    assert_eq!(run.status, 1);
    assert_has(&run.stderr, "2 curves, 0 replaced, 1 failed");
    assert_has(
        &run.stderr,
        "note: 1 curve already within the degree left untouched",
    );
    assert!(
        std::fs::read(folder.path("b.svgz"))
            .unwrap()
            .starts_with(b"\x1f\x8b")
    );
    folder.succeed("convert b.svgz -o c.svg");
    assert_eq!(folder.read("c.svg"), file);
}
