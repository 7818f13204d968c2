//! `--simplify` in place, and advice that is meant as the curve is drawn.

use std::f64::consts::TAU;

use super::*;

/// The vertices of a regular polygon with 100 sides and radius 40.
fn ring(vertex: impl Fn(usize, f64, f64) -> String) -> String {
    let angles = (0..100).map(|i| (i, TAU * i as f64 / 100.0));
    angles
        .map(|(i, angle)| vertex(i, 40.0 * angle.cos(), 40.0 * angle.sin()))
        .collect()
}

fn light(before: &str, after: &str) -> String {
    let vertices = ring(|_, x, y| format!(" 10 {x:.4} 20 {y:.4}"));
    format!(
        "0 LWPOLYLINE 5 2F 100 AcDbEntity 8 Cut 62 1 100 AcDbPolyline 90 100 70 1 {before} {vertices} {after} 1001 APP 1000 kept"
    )
}

fn heavy(flags: u32, height: impl Fn(f64) -> f64) -> String {
    let vertices = ring(|i, x, y| {
        format!(
            " 0 VERTEX 5 A{i} 8 Cut 10 {x:.4} 20 {y:.4} 30 {:.4}",
            height(x)
        )
    });
    format!("0 POLYLINE 5 2F 8 Cut 62 1 66 1 70 {flags} 1001 APP 1000 kept {vertices} 0 SEQEND")
}

#[test]
fn polylines_are_simplified_where_they_stand() {
    // A chord within 0.5 of this circle spans 18°, so about 20 lines do.
    let cases = [
        (light("", ""), "", "SPLINE", 7..=13),
        (light("38 5", ""), "--degree 1", "LWPOLYLINE", 20..=22),
        (light("43 2", ""), "", "LWPOLYLINE", 20..=22),
        (
            light("38 5", "210 0.6 220 0 230 -0.8"),
            "--precision 2",
            "LWPOLYLINE",
            20..=22,
        ),
        (heavy(1, |_| 0.0), "", "POLYLINE", 20..=22),
        (heavy(9, |x| 0.1 * x), "", "POLYLINE", 20..=22),
    ];
    let folder = Folder::new();
    for (entity, flags, kind, points) in cases {
        folder.write("in.dxf", &entities(&entity));
        assert_has(
            &folder
                .succeed(&format!(
                    "reduce in.dxf --simplify --tolerance 0.5 {flags} -o out.dxf"
                ))
                .stderr,
            "1 replaced",
        );
        let edited = folder.read("out.dxf");
        let count = values(&edited, "10").len();
        assert_eq!(values(&edited, "0")[0], kind);
        assert!(points.contains(&count), "{kind} {flags}: {count}");
        assert!(
            values(&edited, "90")
                .iter()
                .all(|stated| *stated == count.to_string())
        );
        assert_eq!(
            ["5", "8", "62", "1000"].map(|code| values(&edited, code)[0]),
            ["2F", "Cut", "1", "kept"]
        );
        assert!(folder.distance("in.dxf", "out.dxf") <= 0.5);
    }
}

#[test]
fn what_would_not_shrink_or_is_in_doubt_keeps_its_bytes() {
    // Two cubics are within the tolerance of it, but they would store seven points in place of six.
    let spline = "0 SPLINE 70 8 71 3 72 10 73 6 40 0 40 0 40 0 40 0 40 1 40 2 40 3 40 3 40 3 40 3 \
        10 0 20 0 10 10 20 20 10 20 20 -20 10 30 20 20 10 40 20 -20 10 50 20 0";
    let cases = [
        (
            "0 LWPOLYLINE 100 AcDbPolyline 90 3 70 1 10 0 20 0 10 9 20 0 10 0 20 9",
            "",
        ),
        (
            "0 LWPOLYLINE 100 AcDbPolyline 90 2 70 1 10 0 20 0 42 1 10 90 20 0 42 1",
            "",
        ),
        (&light("", "40 1 41 2"), "left untouched"),
        (&heavy(5, |_| 0.0), "left untouched"),
        (spline, ""),
    ];
    let folder = Folder::new();
    for (entity, remark) in cases {
        folder.write("in.dxf", &entities(entity));
        assert_has(
            &folder
                .succeed("reduce in.dxf --simplify --tolerance 2 -o out.dxf")
                .stderr,
            remark,
        );
        assert_eq!(folder.read("out.dxf"), entities(entity));
    }
    assert_has(
        &folder
            .succeed("reduce in.dxf --simplify --tolerance 2")
            .stderr,
        "2 segments",
    );
    folder.write("in.dxf", &entities(&light("", "")));
    folder.succeed("reduce in.dxf --tolerance 2 -o out.dxf");
    assert_eq!(folder.read("out.dxf"), folder.read("in.dxf"));
}

#[test]
fn a_polyline_that_must_stay_one_cannot_keep_tangents() {
    let folder = Folder::new();
    folder.write("in.dxf", &entities(&heavy(1, |_| 0.0)));
    let command = "reduce in.dxf --as spline --simplify --tolerance 0.5 -o out.dxf --continuity";
    for continuity in ["g1", "c2"] {
        let run = folder.run(&format!("{command} {continuity}"));
        assert_eq!(run.status, 1);
        assert_has(&run.stderr, "lines keep no tangents; ask for c0");
    }
    assert_has(
        &folder.succeed(&format!("{command} c0")).stderr,
        "1 replaced",
    );
}

#[test]
fn advice_works_for_the_same_flag() {
    let folder = Folder::new();
    folder.write(
        "scaled.svg",
        "<svg xmlns='http://www.w3.org/2000/svg'><circle r='2' transform='scale(50)'/></svg>",
    );
    folder.write(
        "tiny.json",
        r#"{"points": [[0, 0], [0.01, 0.04], [0.02, 0], [0.05, 0.02], [0.07, 0]]}"#,
    );
    folder.write(
        "warped.json",
        r#"{"points": [[0, 0, 0], [1, 4, 0.002], [2, 0, 0], [5, 2, 0], [7, 0, 0]]}"#,
    );
    for command in [
        "scaled.svg --precision 3 -o out.svg --tolerance",
        "scaled.svg --max-segments 3 -o out.svg --tolerance",
        "tiny.json --precision 3 --relative-tolerance",
        "warped.json --precision 3 -o out.svg --tolerance",
    ] {
        let failed = folder.run(&format!("reduce {command} 0.0011"));
        assert_eq!(failed.status, 1, "{command}");
        let message = failed
            .stderr
            .lines()
            .find(|line| line.starts_with("failed"))
            .unwrap();
        let advised = message
            .split(' ')
            .rev()
            .find(|word| word.parse::<f64>().is_ok())
            .unwrap();
        folder.succeed(&format!("reduce {command} {advised}"));
    }
}
