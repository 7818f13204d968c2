//! G-code. LinuxCNC runs it in `receivers.py`.

use serde_json::json;

use super::*;

pub(super) fn ids(program: &str) -> Vec<&str> {
    program
        .lines()
        .filter_map(|line| line.strip_prefix("(curve ")?.split([',', ')']).next())
        .collect()
}

#[test]
fn a_program_states_its_unit_and_travels_with_the_tool_off() {
    let input = r#"{"id": "a", "layer": "Cut", "colour": "red", "segments": [
        {"points": [[0,0],[4,0]]}, {"points": [[4,0],[4,2]], "bulge": 1}, {"points": [[5,2],[6,1]], "bulge": -0.41421356237309503}]}"#;
    let folder = Folder::new();
    folder.write("a.json", input);
    let mut command =
        folder.command("reduce a.json --assume-unit in --tolerance 0.01 --feed 12.5 --to gcode");
    let output = command
        .args(["--tool-on", "M3 S800\nG4 P1", "--tool-off", "M5 S0"])
        .output()
        .unwrap();
    let expected = "(bezred: X 0.000 to 6.000, Y 0.000 to 2.000)
G40\nG20\nG90\nG91.1\nG17\nG94\nF12.5\nM5 S0
(curve a, layer Cut, #ff0000)
G0 X0.0 Y0.0\nM3 S800\nG4 P1
G1 X4.0 Y0.0 F12.5
G3 X4.0 Y2.0 I0.0 J1.0
M5 S0\nG0 X5.0 Y2.0\nM3 S800\nG4 P1
G2 X6.0 Y1.0 I0.0 J-1.0 F12.5
M5 S0\nM2\n";
    assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);
}

#[test]
fn beziers_give_their_legs_from_their_ends() {
    let input = r#"{"segments": [{"points": [[1,1],[2,3],[5,4],[6,1]]}, {"points": [[6,1],[7,-1],[9,0]]}]}"#;
    for command in ["convert", "reduce --as beziers"] {
        let program = Folder::new()
            .pipe(input, &format!("{command} - --assume-unit mm --to gcode"))
            .stdout;
        assert_has(
            &program,
            "G5 X6.0 Y1.0 I1.0 J2.0 P-1.0 Q3.0 F600\nG5.1 X9.0 Y0.0 I1.0 J-2.0\n",
        );
    }
}

#[test]
fn a_page_is_cut_upright_and_in_millimetres() {
    let svg = "<svg width='2cm' height='2cm' viewBox='0 0 200 200'><path d='M0 50A50 50 0 0 1 50 0'/></svg>";
    for command in ["convert", "reduce --tolerance 0.1"] {
        let program = Folder::new()
            .pipe(svg, &format!("{command} - --to gcode"))
            .stdout;
        assert_has(&program, "G21\n");
        assert_has(&program, "G0 X0.0 Y-5.0\nM3\nG2 X5.0 Y0.0 I5.0 J0.0 F600\n");
    }
}

#[test]
fn inner_contours_come_before_those_around_them() {
    let svg = "<svg><path id='stray' d='M200 0h9'/><path id='side' d='M2 2h90'/><rect id='sheet' width='100' height='50'/><circle id='other' cx='150' r='9'/>
        <circle id='ring' cx='25' cy='25' r='20'/><circle id='dot' cx='25' cy='25' r='1'/><circle id='hole' cx='25' cy='25' r='19.99'/>
        <path id='tabbed' d='M60 10H90V40H60V11'/><path id='mark' d='M70 20h5'/></svg>";
    let program = Folder::new()
        .pipe(
            svg,
            "reduce - --assume-unit mm --tolerance 0.001 --to gcode",
        )
        .stdout;
    assert_eq!(
        ids(&program),
        [
            "dot", "hole", "ring", "mark", "tabbed", "side", "sheet", "other", "stray"
        ]
    );
}

#[test]
fn names_stay_comments() {
    let hostile = "MSG,x)\nM3 S9 (!?~;%\u{18}\u{84}é".repeat(9);
    let input =
        json!({"id": hostile, "layer": hostile, "colour": "red", "points": [[0, 0], [1, 0]]});
    let program = Folder::new()
        .pipe(&input.to_string(), "convert - --assume-unit mm --to gcode")
        .stdout;
    assert_has(
        &program,
        "\n(curve MSG_x__M3 S9 _________, layer MSG_x__M3 S9 _________, #ff0000)\nG0 ",
    );
}

#[test]
fn the_bound_includes_printing() {
    let run = Folder::new().pipe(
        r#"{"points": [[0.00004,0.00004],[1,0]]}"#,
        "reduce - --assume-unit mm --tolerance 0.02 --to gcode",
    );
    assert_has(&run.stdout, "G0 X0.0 Y0.0\n");
    assert_has(&run.stderr, "bound 2.44e-4");
}

#[test]
fn what_gcode_cannot_honour_is_refused_by_name() {
    let folder = Folder::new();
    folder.write(
        "pixels.svg",
        "<svg width='90' height='90'><circle r='9'/></svg>",
    );
    for (arguments, named) in [
        (
            "reduce curves.jsonl --tolerance 0.1 -o a.nc",
            "--assume-unit",
        ),
        ("reduce pixels.svg --tolerance 0.1 -o a.nc", "--assume-unit"),
        ("reduce plate.dxf -o a.nc", "tolerance"),
        (
            "reduce plate.dxf --tolerance 0.1 --degree 3 -o a.nc",
            "--as beziers",
        ),
        (
            "reduce plate.dxf --as beziers --degree 4 -o a.nc",
            "up to degree 3",
        ),
        (
            "reduce plate.dxf --tolerance 0.01 --precision 2 -o a.nc",
            "--precision",
        ),
        (
            "reduce plate.dxf --tolerance 0.01 --precision 10 -o a.nc",
            "--precision",
        ),
        (
            "reduce plate.dxf --tolerance 0.1 --feed 0 -o a.nc",
            "--feed",
        ),
        (
            "reduce plate.dxf --tolerance 0.1 --tool-on é -o a.nc",
            "--tool-on",
        ),
        (
            "reduce plate.dxf --tolerance 0.1 --feed 9 -o a.svg",
            "--feed",
        ),
        ("convert plate.dxf --from gcode", "not read"),
    ] {
        folder.refuse(arguments, named);
    }
    assert!(!folder.path("a.nc").exists());
}

#[test]
fn the_commands_for_the_tool_find_a_feed_and_leave_no_mode_behind() {
    let folder = Folder::new();
    folder.write("a.jsonl", r#"{"points": [[0,0],[10,0]]}"#);
    let program = |on: &str, off: &str| {
        let mut command = folder.command("convert a.jsonl --assume-unit mm --feed 900 --to gcode");
        let output = command.args(["--tool-on", on, "--tool-off", off]).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    assert_has(&program("G1 Z-1", "G1 Z3"), "G94\nF900\nG1 Z3\n(curve");
    assert_has(
        &program("G1 Z-1", "G1 Z3 F5000"),
        "G1 Z3 F5000\nF900\n(curve",
    );
    assert_has(
        &program("g 91 G1 Z-4", "G0 Z3"),
        "G1 Z-4\nG21\nG90\nG91.1\nG17\nG94\nF900\nG1 X10.0",
    );
}

#[test]
fn the_fit_knows_which_arcs_a_controller_takes_and_the_summary_counts_the_moves() {
    let folder = Folder::new();
    let moves = |curve: &str, options: &str| {
        folder.write("a.jsonl", curve);
        let run = folder.succeed(&format!(
            "reduce a.jsonl --assume-unit mm {options} --to gcode --stats stats.json"
        ));
        let cuts = ["G1 ", "G2 ", "G3 ", "G5"];
        let count = run
            .stdout
            .lines()
            .filter(|line| cuts.iter().any(|cut| line.starts_with(cut)))
            .count();
        assert_eq!(folder.stats()["segments"], count);
        assert!(!run.stderr.contains("written as lines"), "{}", run.stderr);
        count
    };
    for curve in [
        r#"{"points": [[0,0],[400,15],[800,-10],[1200,0]]}"#,
        r#"{"points": [[0,0],[900,20],[2000,0]]}"#,
        r#"{"segments": [{"points": [[0,0],[1500,0]], "bulge": 0.01}]}"#,
        r#"{"segments": [{"points": [[30000,0],[30004,0]], "bulge": 1}]}"#,
        r#"{"points": [[0,0],[0,40],[40,40],[600,45],[1200,50],[2500,40]]}"#,
    ] {
        for tolerance in [0.05, 0.002] {
            let lines = moves(curve, &format!("--tolerance {tolerance} --as lines"));
            for continuity in ["g1", "c0"] {
                let arcs = moves(
                    curve,
                    &format!("--tolerance {tolerance} --continuity {continuity}"),
                );
                assert!(
                    arcs <= lines,
                    "{arcs} > {lines} for {curve} at {tolerance}, {continuity}"
                );
            }
        }
    }
    assert!(moves(r#"{"points": [[0,0],[9,9],[0,9],[9,0]]}"#, "--as beziers") > 1);
}
