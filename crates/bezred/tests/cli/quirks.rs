//! What receivers of DXF, STEP and IGES need of a file. `receivers.py` has them read such files.

use serde_json::json;

use super::*;

fn convert(record: &Value, arguments: &str) -> Run {
    let run = Folder::new().pipe(
        &record.to_string(),
        &format!("convert - --assume-unit mm {arguments}"),
    );
    assert_eq!(run.status, 0, "{}", run.stderr);
    run
}

/// Those of the first entity of an IGES file.
fn parameters(record: &Value) -> Vec<f64> {
    let file = convert(record, "--to iges").stdout;
    let lines = file.lines().filter(|line| &line[72..73] == "P");
    let text: String = lines.map(|line| line[..64].trim()).collect();
    text.trim_end_matches(';')
        .split(',')
        .map(|word| word.parse().unwrap())
        .collect()
}

#[test]
fn a_loop_is_flagged_closed_only_if_its_end_weights_agree() {
    for (last, flag, number) in [(4, ".F.,.U.", 0.0), (1, ".T.,.U.", 1.0)] {
        let record = json!({"points": [[0,0],[30,20],[-30,20],[0,0]], "weights": [1, 2, 3, last]});
        assert_has(&convert(&record, "--to step").stdout, flag);
        assert_eq!(parameters(&record)[4], number);
    }
}

#[test]
fn an_apostrophe_is_written_as_its_code() {
    let record = json!({"id": "beam (5')", "points": [[0,0],[1,0]]});
    assert_has(&convert(&record, "--to step").stdout, r"('beam (5\X\27)',");
}

#[test]
fn a_degree_that_open_cascade_lacks_is_named() {
    for degree in [25, 26] {
        let record = json!({"points": (0..=degree).map(|x| [x, x * x % 7]).collect::<Vec<_>>()});
        for format in ["step", "iges"] {
            let notes = convert(&record, &format!("--to {format}")).stderr;
            assert_eq!(notes.contains("degree above 25"), degree > 25);
        }
    }
}

#[test]
fn weights_are_about_one_and_keep_their_ratios() {
    for factor in [1e-10, 1.0, 1e40] {
        let given = [1.0, 2.0, 3.0, 1.0].map(|weight| weight * factor);
        let record = json!({"points": [[0,0],[10,20],[30,20],[40,0]], "weights": given});
        let written = &parameters(&record)[15..19];
        for (weight, given_weight) in written.iter().zip(given) {
            assert!(
                (0.25..=4.0).contains(weight) && weight / written[0] == given_weight / given[0]
            );
        }
    }
    let record = json!({"points": [[0,0],[10,20],[40,0]], "weights": [1, 1e-20, 1]});
    assert_has(
        &convert(&record, "--to iges").stderr,
        "weights so far apart",
    );
}

#[test]
fn iges_gives_the_plane_of_any_flat_curve() {
    for (points, flag, normal) in [
        (
            json!([[0, 0, 0], [10, 0, 20], [30, 0, 20], [40, 0, 0]]),
            1.0,
            [0.0, 1.0, 0.0],
        ),
        (
            json!([[7, 0, 0], [7, 1, 2], [7, 3, 2], [7, 4, 0]]),
            1.0,
            [1.0, 0.0, 0.0],
        ),
        (
            json!([[0, 0, 1], [1, 4, -2], [3, 8, -5], [4, 0, 1]]),
            1.0,
            [0.0, 0.6, 0.8],
        ),
        (
            json!([[0, 0, 0], [1, 0, 0], [1, 1, 0], [1, 1, 1]]),
            0.0,
            [0.0; 3],
        ),
    ] {
        let parameters = parameters(&json!({"points": points}));
        assert_eq!(parameters[3], flag);
        assert_near(&json!(parameters[parameters.len() - 3..]), &normal);
    }
}

#[test]
fn a_dxf_spline_ends_at_a_gap() {
    let path = json!({"segments": [{"points": [[0,0],[1,2],[2,2],[3,0]]}, {"points": [[10,0],[11,2],[12,2],[13,0]]}]});
    let spline = json!({"knots": [0,0,1,1,2,2], "points": [[0,0],[3,0],[10,0],[13,0]]});
    for record in [path, spline] {
        for command in [
            "convert",
            "reduce --tolerance 0.01",
            "reduce --as spline --tolerance 0.01",
        ] {
            let run = Folder::new().pipe(&record.to_string(), &format!("{command} - --to dxf"));
            assert_eq!(values(&run.stdout, "0"), ["SPLINE"; 2]);
            assert_has(&run.stderr, "as at a gap");
        }
    }
}

#[test]
fn a_dxf_says_whether_it_is_metric() {
    for (arguments, value) in [("", 1), ("--unit m", 1), ("--unit in", 0)] {
        let file = convert(
            &json!({"points": [[0,0],[100,0]]}),
            &format!("{arguments} --to dxf"),
        )
        .stdout;
        assert_has(&file, &format!("$MEASUREMENT\n 70\n{value}\n"));
    }
}

#[test]
fn different_layers_stay_different() {
    let folder = Folder::new();
    for names in [
        ["Cut 🔴", "Cut 🔵"],
        ["Straße", "STRASSE"],
        ["STRASSE", "Straße"],
        ["a:", "A_"],
        ["ﬁn", "FIN"],
    ] {
        let [first, second] =
            [0, 1].map(|x| json!({"layer": names[x], "points": [[x, 0], [x + 1, 0]]}));
        folder.write("a.jsonl", &format!("{first}\n{second}"));
        for version in ["r2000", "r12"] {
            let run = folder.succeed(&format!(
                "reduce a.jsonl --as lines --tolerance 1 --join 0 --dxf-version {version} -o a.dxf"
            ));
            assert_has(&run.stderr, "is renamed");
            let read = folder.succeed("convert a.dxf").lines();
            let [a, b] = [0, 1].map(|index| read[index]["layer"].as_str().unwrap().to_uppercase());
            assert_ne!(a, b);
        }
    }
    assert_eq!(
        folder.succeed("convert a.jsonl --layer fin").lines().len(),
        1
    );
}

#[test]
fn a_tilted_polyline_becomes_arcs_in_its_own_plane() {
    let point = |step: i32| {
        let (sine, cosine) = (f64::from(step) / 10.0).sin_cos();
        [50.0 * cosine, 20.0 * sine, 15.0 * sine].map(|x| (x * 1e6).round() / 1e6)
    };
    let knots: Vec<i32> = [0].into_iter().chain(0..40).chain([39]).collect();
    let folder = Folder::new();
    folder.write(
        "a.jsonl",
        &json!({"knots": knots, "points": (0..40).map(point).collect::<Vec<_>>()}).to_string(),
    );
    folder.write(
        "b.jsonl",
        r#"{"knots": [0,0,1,2,2], "points": [[0,0,0],[9,0,9],[9,9,9]]}"#,
    );
    let command = "--as arcs --simplify --tolerance 0.1";
    folder.succeed(&format!(
        "reduce a.jsonl {command} -o a.dxf --stats stats.json"
    ));
    let file = folder.read("a.dxf");
    assert!(values(&file, "0") == ["LWPOLYLINE"] && !values(&file, "42").is_empty());
    for (code, expected) in [("210", 0.0), ("220", -0.6), ("230", 0.8)] {
        assert!((values(&file, code)[0].parse::<f64>().unwrap() - expected).abs() < 1e-6);
    }
    assert!(folder.distance("a.jsonl", "a.dxf") <= folder.bound() && folder.bound() <= 0.1);
    folder.succeed(&format!("reduce b.jsonl {command} -o b.dxf"));
    assert_eq!(values(&folder.read("b.dxf"), "0")[0], "POLYLINE");
    assert!(folder.distance("b.jsonl", "b.dxf") < 1e-12);
}
