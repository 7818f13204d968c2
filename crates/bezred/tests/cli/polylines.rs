//! `--as lines` and `--as arcs` in DXF. ezdxf measures them in `receivers.py`.

use super::*;

#[test]
fn the_plate_goes_to_a_cutter_in_one_command() {
    let folder = Folder::new();
    let run = folder.succeed(
        "reduce plate.dxf --as arcs --tolerance 0.02 --unit mm --join 0.01 --layer Cut -o cut.dxf",
    );
    assert_has(
        &run.stderr,
        "11 curves into 3 closed contours and 0 open; 1 gap of up to 0.004 closed; 1 duplicate dropped\nskipped: 1 on other layers",
    );
    let file = folder.read("cut.dxf");
    assert_eq!(
        [values(&file, "0"), values(&file, "70"), values(&file, "8")],
        [["LWPOLYLINE"; 3], ["1"; 3], ["Cut"; 3]]
    );
    assert_eq!(values(&file, "90")[1..], ["2", "4"]);
}

#[test]
fn an_edit_replaces_what_is_not_of_the_form_and_then_has_nothing_to_do() {
    let folder = Folder::new();
    for (form, replaced) in [("arcs", 2), ("lines", 6)] {
        let run = folder.succeed(&format!(
            "reduce plate.dxf --as {form} --tolerance 0.01 -o a.dxf"
        ));
        assert_has(
            &run.stderr,
            &format!("{replaced} curves, {replaced} replaced"),
        );
        let file = folder.read("a.dxf");
        assert_eq!(
            values(&file, "0")
                .iter()
                .filter(|&&kind| kind == "LWPOLYLINE")
                .count(),
            replaced
        );
        assert_eq!(values(&file, "5"), values(&folder.read("plate.dxf"), "5"));
        assert!((0.005..=0.01).contains(&folder.distance("plate.dxf", "a.dxf")));
        folder.succeed(&format!(
            "reduce a.dxf --as {form} --tolerance 0.01 -o b.dxf"
        ));
        assert_eq!(folder.read("b.dxf"), file);
    }
}

#[test]
fn the_released_flags_write_splines_and_point_to_the_forms() {
    let run = Folder::new().succeed("reduce plate.dxf --degree 1 --tolerance 0.1 --to dxf");
    assert!(values(&run.stdout, "0").contains(&"SPLINE") && !run.stdout.contains("POLYLINE"));
    assert_has(&run.stderr, "--as lines writes polylines");
}

#[test]
fn a_file_without_a_header_gets_the_polylines_of_its_time() {
    let kinds = |entity: &str| {
        let file = entities(entity);
        values(
            &Folder::new()
                .pipe(&file, "reduce - --as lines --tolerance 0.3 --to dxf")
                .stdout,
            "0",
        )
        .join(" ")
    };
    assert_eq!(
        kinds("0=ARC 8=0 40=1 50=0 51=90"),
        "POLYLINE VERTEX VERTEX SEQEND"
    );
    assert_eq!(kinds("0=ELLIPSE 8=0 11=1 40=0.5"), "LWPOLYLINE");
}

#[test]
fn noise_in_z_is_levelled_and_counts_in_the_bound() {
    let noisy = r#"{"points": [[0,0,5],[3,0,5.002],[3,4,5]]}"#;
    let line = r#"{"degree": 1, "knots": [0,0,1,2,2], "points": [[0,0,5],[3,0,5.002],[3,4,5]]}"#;
    let folder = Folder::new();
    let file = folder
        .pipe(noisy, "reduce - --as arcs --tolerance 0.02 --to dxf")
        .stdout;
    assert!(
        values(&file, "210").is_empty()
            && (values(&file, "38")[0].parse::<f64>().unwrap() - 5.001).abs() < 1e-12
    );
    assert_has(
        &folder
            .pipe(line, "reduce - --as lines --tolerance 0.02 --to dxf")
            .stderr,
        "bound 1.01e-3",
    );
    let exact = folder
        .pipe(line, "reduce - --as lines --tolerance 0.002 --to dxf")
        .stdout;
    assert_eq!(values(&exact, "30"), ["0.0", "5.0", "5.002", "5.0"]);
}

#[test]
fn a_gap_splits_a_polyline() {
    let input = r#"{"segments": [{"points": [[0,0],[1,0]]}, {"points": [[2,0],[3,0]]}]}"#;
    let run = Folder::new().pipe(input, "reduce - --as lines --tolerance 0.1 --to dxf");
    assert_eq!(values(&run.stdout, "90"), ["2", "2"]);
    assert_has(&run.stderr, "split into several polylines");
}

#[test]
fn simplifying_in_place_gives_a_dense_polyline_bulges() {
    let vertices = (0..=90)
        .map(|i| f64::from(i).to_radians().sin_cos())
        .map(|(y, x)| format!("10={} 20={} ", 9.0 * x, 9.0 * y));
    let file = entities(&format!(
        "0=LWPOLYLINE 90=91 70=0 {}",
        vertices.collect::<String>()
    ));
    let edited = Folder::new()
        .pipe(
            &file,
            "reduce - --as arcs --simplify --tolerance 0.01 --to dxf",
        )
        .stdout;
    assert!(
        values(&edited, "10").len() <= 4 && !values(&edited, "42").is_empty(),
        "{edited}"
    );
}

#[test]
fn what_polylines_cannot_honour_is_refused_by_name() {
    for (arguments, named) in [
        ("reduce plate.dxf --as lines", "tolerance"),
        (
            "reduce plate.dxf --as lines --tolerance 1 --degree 2",
            "--degree",
        ),
        (
            "reduce plate.dxf --tolerance 1 --dxf-version r12 -o a.dxf",
            "--as lines",
        ),
        ("convert plate.dxf --dxf-version r12 -o a.dxf", "--as lines"),
        (
            "convert plate.dxf --dxf-version r2000 -o a.svg",
            "--dxf-version",
        ),
    ] {
        Folder::new().refuse(arguments, named);
    }
}
