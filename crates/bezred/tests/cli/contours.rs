//! `--join`.

use serde_json::json;

use super::*;

/// Lines from `x y x y, x y x y`, as JSON Lines whose ids count from 0.
fn lines(text: &str) -> String {
    let line = |(id, numbers): (usize, &str)| {
        let numbers: Vec<f64> = numbers
            .split_whitespace()
            .map(|x| x.parse().unwrap())
            .collect();
        format!(
            "{}\n",
            json!({"id": id, "points": numbers.chunks(2).collect::<Vec<_>>()})
        )
    };
    text.split(',').enumerate().map(line).collect()
}

/// The run, and its statistics.
fn join(input: &str, options: &str) -> (Run, Value) {
    let folder = Folder::new();
    folder.write("in.jsonl", input);
    let run = folder.run(&format!("reduce in.jsonl {options} --stats stats.json"));
    (run, folder.stats())
}

const AS_LINES: &str = "--as lines --tolerance 0.02 --join 0.01";

/// Closed contours, open contours and duplicates.
#[track_caller]
fn counts(input: &str) -> [u64; 3] {
    let (run, stats) = join(input, AS_LINES);
    assert_eq!(run.status, 0, "{}", run.stderr);
    ["closed", "open", "duplicates"].map(|key| stats["join"][key].as_u64().unwrap())
}

fn vertices(result: &Value) -> Value {
    let segments = result["segments"].as_array().unwrap();
    let ends = segments.iter().map(|segment| {
        segment["points"]
            .as_array()
            .unwrap()
            .last()
            .unwrap()
            .clone()
    });
    [segments[0]["points"][0].clone()]
        .into_iter()
        .chain(ends)
        .collect()
}

#[test]
fn a_contour_runs_as_its_first_curve_does() {
    let (run, _) = join(
        &lines("4 0 4 3, 9 9 8 8, 0 0 4 3, 4 0 0 0, 9 9 9 7, 7 8 8 8"),
        AS_LINES,
    );
    let results = run.lines();
    assert_near(
        &vertices(&results[0]),
        &[4.0, 0.0, 4.0, 3.0, 0.0, 0.0, 4.0, 0.0],
    );
    assert_near(
        &vertices(&results[1]),
        &[9.0, 7.0, 9.0, 9.0, 8.0, 8.0, 7.0, 8.0],
    );
    assert_eq!(
        [
            &results[0]["id"],
            &results[1]["id"],
            &results[0]["error_bound"]
        ],
        [&json!(0), &json!(1), &json!(0.0)]
    );
    assert_has(
        &run.stderr,
        "joined: 6 curves into 1 closed contour and 1 open\n",
    );
    assert_has(
        &run.stderr,
        "open end: (9, 7), curve 4: the nearest gap is 2.24\n",
    );
}

#[test]
fn a_gap_is_closed_half_way_and_counts_in_the_bound() {
    let input = lines("0 0 4 0, 4 0.008 4 3");
    let (run, stats) = join(&input, AS_LINES);
    assert_has(&run.stderr, "1 open; 1 gap of up to 0.008 closed\n");
    assert_eq!(
        [&stats["join"]["gaps"], &stats["join"]["widest_gap"]],
        [1.0, 0.008]
    );
    let result = &run.lines()[0];
    assert_near(&vertices(result), &[0.0, 0.0, 4.0, 0.004, 4.0, 3.0]);
    assert!((0.004..0.004_000_1).contains(&result["error_bound"].as_f64().unwrap()));
    let (run, _) = join(&input, "--as lines --tolerance 0.003 --join 0.01");
    assert_eq!(run.status, 1);
    assert_has(&run.stderr, "lower --join");
    let (_, stats) = join(&input, "--as lines --tolerance 0.02 --join 0.007");
    let ends = stats["join"]["open_ends"].as_array().unwrap();
    assert_eq!(
        ends[1],
        json!({"id": "0", "layer": null, "place": [4.0, 0.0], "gap": 0.008, "branch": false})
    );
}

#[test]
fn the_bound_of_a_joined_fit_holds_against_the_loose_curves() {
    let folder = Folder::new();
    let pieces = [
        json!({"points": [[0, 0], [1, 5], [3, -4], [6, 6], [8, 0]]}),
        json!({"points": [[8.006, 0.007], [11, -3]], "bulge": 0.7}),
        json!({"points": [[11, -3.009], [9, -8], [3, -6]], "weights": [1, -0.4, 1]}),
        json!({"points": [[3.009, -6], [2, -6], [1, -2], [0.005, -0.008]]}),
    ];
    folder.write("whole.jsonl", &json!({"segments": pieces}).to_string());
    folder.write(
        "loose.jsonl",
        &pieces
            .map(|piece| format!("{}\n", json!({"segments": [piece]})))
            .concat(),
    );
    for command in [
        "reduce --tolerance 0.025",
        "reduce --as arcs --tolerance 0.025",
        "reduce --as lines --tolerance 0.025 --precision 3",
        "convert",
    ] {
        folder.succeed(&format!(
            "{command} loose.jsonl --join 0.01 -o out.jsonl --stats stats.json"
        ));
        let bound = folder.bound();
        assert!(
            (0.004..=bound).contains(&folder.distance("whole.jsonl", "out.jsonl"))
                && bound <= 0.025,
            "{command}"
        );
        assert_eq!(folder.stats()["join"]["closed"], 1);
    }
}

#[test]
fn arcs_stay_single_arcs_when_their_ends_move() {
    let folder = Folder::new();
    folder.write(
        "slot.dxf",
        &entities(
            "
        0=LINE 10=0.004 20=0.003 11=10 21=0 0=ARC 10=10.005 20=2 40=2 50=270 51=90
        0=LINE 10=0 20=4.006 11=10 21=4 0=ARC 10=0 20=2 40=2 50=90 51=270",
        ),
    );
    let file = folder
        .succeed("reduce slot.dxf --as arcs --tolerance 0.02 --join 0.01 --to dxf")
        .stdout;
    assert_eq!(
        [
            values(&file, "90"),
            values(&file, "70"),
            values(&file, "42")
        ],
        [vec!["4"], vec!["1"], vec!["1.0"; 2]]
    );
}

#[test]
fn a_branch_is_not_guessed_at() {
    for ends in [
        "0 0, 0 0, 0 0",
        "0 0, 0 0, 0.004 0",
        "0 0, 0 0, 0 0, 0 0",
        "0 0, 0.001 0, 0 0.006, 0.001 0.006",
        "0 0, 0 0, 0.003 0, 0 0.003",
    ] {
        let spokes = ends
            .split(',')
            .zip(["5 0", "0 5", "-5 0", "0 -5"])
            .map(|(hub, rim)| format!("{hub} {rim}"));
        let spokes: Vec<String> = spokes.collect();
        let (run, stats) = join(&lines(&spokes.join(",")), AS_LINES);
        assert_eq!(stats["join"]["open"], spokes.len(), "{ends}");
        assert_eq!(run.stderr.matches("a branch").count(), spokes.len());
    }
}

#[test]
fn detail_finer_than_the_gap_is_no_branch() {
    let corner = |i: u32| {
        format!(
            "{} {}",
            0.1 * (f64::from(i % 200) / 31.83).cos(),
            0.1 * (f64::from(i % 200) / 31.83).sin()
        )
    };
    let sides: Vec<String> = (0..200)
        .map(|i| i * 7 % 200)
        .map(|i| format!("{} {}", corner(i), corner(i + 1)))
        .collect();
    assert_eq!(counts(&lines(&sides.join(","))), [1, 0, 0]);
    // Two triangles whose tips are 0.005 apart, a line of no length, and a speck that ends before a gap.
    assert_eq!(
        counts(&lines(
            "0 0 5 1, 5 1 5 2, 5 2 0 0, -0.005 0 -5 1, -5 1 -5 2, -5 2 -0.005 0, 5 1 5 1"
        )),
        [2, 0, 0]
    );
    assert_eq!(
        counts(&lines("0 0 5 0, 5 0 5.003 0, 5.007 0 9 0")),
        [0, 1, 0]
    );
}

#[test]
fn duplicates_are_dropped_whatever_their_direction_and_start() {
    assert_eq!(
        counts(&lines(
            "0 0 4 0, 4 0 4 3, 4 3 0 0, 4 0 0 0, 4 0.003 4 3, 0 0 4 0"
        )),
        [1, 0, 3]
    );
    // The diagonals of one box are none, and nor are two lines that are just too far apart.
    assert_eq!(
        counts(&lines("0 0 4 3, 0 3 4 0, 0 9 4 9, 0 9.011 4 9.011")),
        [0, 4, 0]
    );
    let (run, _) = join(&lines("0 0 4 0, 0 0.003 4 0.003"), AS_LINES);
    assert!(run.lines()[0]["error_bound"].as_f64().unwrap() >= 0.003);
    let svg = "<svg><path d='M0 0H4V3Z'/><path d='M4 3V0H0Z'/><path d='M4 0V3'/>
        <circle r='9'/><circle r='9' transform='rotate(30)'/><circle r='9.02'/><path d='M-9 -9H9V9H-9Z'/></svg>";
    let run = Folder::new().pipe(svg, "convert - --join 0.01");
    assert_has(
        &run.stderr,
        "7 curves into 4 closed contours and 0 open; 3 duplicates dropped",
    );
}

#[test]
fn a_loop_may_repeat_another_only_once_it_is_joined() {
    let svg = "<svg><circle r='5'/><path d='M3 4A5 5 0 0 1 -3 -4M3 4A5 5 0 0 0 -3 -4'/></svg>";
    assert_has(
        &Folder::new().pipe(svg, "convert - --join 0.01").stderr,
        "into 1 closed contour and 0 open; 1 duplicate dropped",
    );
}

#[test]
fn duplicates_take_half_the_tolerance_at_most() {
    let (run, stats) = join(
        &lines("0 0 4 0, 0 0.007 4 0.007"),
        "--as lines --tolerance 0.01 --join 0.01",
    );
    assert_eq!([&stats["failed"], &stats["join"]["duplicates"]], [0, 0]);
    assert_has(&run.stderr, "1 duplicate kept");
}

#[test]
fn a_speck_at_a_corner_is_dropped_and_counts_in_the_bound() {
    for size in [1e-11, 1e-6, 0.004] {
        let (_, stats) = join(
            &lines(&format!("0 0 4 0, 4 0 4 3, 4 3 0 0, 4 0 4 -{size}")),
            AS_LINES,
        );
        assert_eq!(
            [
                &stats["join"]["closed"],
                &stats["join"]["open"],
                &stats["join"]["specks"]
            ],
            [1, 0, 1]
        );
        assert!(stats["max_error_bound"].as_f64().unwrap() >= size);
    }
}

#[test]
fn layers_and_colours_keep_curves_apart_and_a_bad_curve_fails_alone() {
    let input = r#"{"points": [[0,0],[1,0]], "layer": "A"}
        {"points": [[1,0],[1,1]], "layer": "a"}
        {"points": [[1,1],[2,1]], "layer": "A", "colour": "red"}
        {"points": [[0,0],[1,0]], "layer": "B"}
        {"points": []}
        {"points": [[1,1,0],[1,2,5]], "layer": "A"}"#;
    let (run, stats) = join(input, &format!("{AS_LINES} --to svg"));
    assert_eq!(
        [
            &stats["failed"],
            &stats["join"]["open"],
            &stats["join"]["passed_over"]
        ],
        [2, 3, 1]
    );
    assert_has(&run.stdout, r#"data-layer="A" d="M0 0L1 0L1 1""#);
}

#[test]
fn svg_gets_the_closed_contours_of_a_layer_and_colour_as_one_path() {
    let folder = Folder::new();
    let svg = folder
        .succeed("reduce plate.dxf --tolerance 0.01 --join 0.01 --to svg")
        .stdout;
    let paths: Vec<_> = svg
        .lines()
        .filter(|line| line.starts_with("<path"))
        .collect();
    assert_eq!(
        paths
            .iter()
            .map(|path| path.matches('Z').count())
            .collect::<Vec<_>>(),
        [3, 1]
    );
    assert_has(
        paths[0],
        r##"data-layer="Cut" stroke="#ff0000" fill-rule="evenodd" d="M0 0"##,
    );
    let two_spellings =
        "<svg><circle data-layer='Cut' r='2'/><circle data-layer='CUT' r='1'/></svg>";
    assert_eq!(
        folder
            .pipe(two_spellings, "convert - --join 0 --to svg")
            .stdout
            .matches("<path")
            .count(),
        1
    );
    let loose = folder.succeed("reduce plate.dxf --tolerance 0.01 --to svg");
    assert_eq!(loose.stdout.matches("<path").count(), 12);
    assert_has(&loose.stderr, "--join chains them");
}

#[test]
fn crowds_of_ends_and_of_duplicates_are_joined() {
    let folder = Folder::new();
    let star: Vec<String> = (0..20_000).map(|i| format!("0 0 {i} 20000")).collect();
    assert_eq!(counts(&lines(&star.join(","))), [0, 20_000, 0]);
    assert_eq!(
        counts(&lines(&["0 0 1 1"; 20_000].join(","))),
        [0, 1, 19_999]
    );
    let zigzag: Vec<String> = (0..20_000)
        .map(|i| i * 7919 % 20_000)
        .map(|i| format!("{i} {} {} {}", i % 2, i + 1, 1 - i % 2))
        .collect();
    folder.write("in.jsonl", &lines(&zigzag.join(",")));
    let [one, two] = [1, 2].map(|threads| {
        folder
            .succeed(&format!("convert in.jsonl --join 0 --threads {threads}"))
            .stdout
    });
    assert!(one == two && one.lines().count() == 1);
}

#[test]
fn a_gap_out_of_range_is_refused() {
    for gap in ["-1", "nan", "inf"] {
        Folder::new().refuse(&format!("convert plate.dxf --join {gap}"), "--join");
    }
}
