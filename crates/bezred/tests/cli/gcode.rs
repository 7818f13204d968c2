//! G-code. LinuxCNC runs it in `receivers.py`.

use serde_json::json;

use super::*;

fn ids(program: &str) -> Vec<&str> {
    program
        .lines()
        .filter_map(|line| line.strip_prefix("(curve ")?.split([',', ')']).next())
        .collect()
}

/// A line's numbers after its command.
fn words<T: std::str::FromStr<Err: std::fmt::Debug>>(line: &str) -> Vec<T> {
    line.split(' ')
        .skip(1)
        .filter(|word| !word.starts_with('F'))
        .map(|word| word[1..].parse().unwrap())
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
G20\nG90\nG17\nG94\nM5 S0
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
        ("--tolerance 0.02", 1.0),
        ("--tolerance 0.05 --precision 2", 1.0),
        ("--tolerance 0.001 --unit in --precision 4", 25.4),
    ] {
        let run = folder.succeed(&format!(
            "reduce a.jsonl --assume-unit mm {options} --to gcode --stats stats.json"
        ));
        let bound = unit * folder.bound();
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
        assert_has(&run.stderr, "written as lines");
    }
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
