//! Files that call for a great deal, in a process with 2 GB of address space.

#![cfg(target_os = "linux")]

use super::*;

/// A uniform spline that zigzags along x.
fn spline(points: usize, degree: usize, dimension: usize) -> String {
    let point = |x: usize| format!("[{x}{}]", format!(",{}", x * x % 7).repeat(dimension - 1));
    let knots: Vec<usize> = (0..=points + degree).collect();
    let points: Vec<String> = (0..points).map(point).collect();
    format!(
        r#"{{"knots": {knots:?}, "points": [{}]}}"#,
        points.join(",")
    )
}

#[test]
#[ignore = "fills a gigabyte of memory"]
fn no_file_aborts_the_process() {
    let grid = |entity: &str, side: usize| {
        dxf(&format!(
            "0 SECTION 2 BLOCKS 0 BLOCK 2 B {entity} 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES 0 INSERT 2 B 70 {side} 71 {side} 0 ENDSEC 0 EOF"
        ))
    };
    let stairs = format!("<path id='p' d='M0 0{}'/>", "h1v1".repeat(5000));
    let entity = format!(
        "<!DOCTYPE svg [<!ENTITY a \"{}\">]>",
        "<circle r='1'/>".repeat(9000)
    );
    let zigzag: String = (0..=100).map(|x| format!("10 {x} 20 {} ", x % 2)).collect();
    let flat_arcs = |paths: usize| {
        let arcs = "A20100 20100 0 0 1 5000 0A20100 20100 0 0 1 -5000 0".repeat(20);
        let path = format!("<path d='M-5000 0{arcs}'/>");
        format!(
            "<svg width='9mm' height='9mm' viewBox='0 0 9 9'>{}</svg>",
            path.repeat(paths)
        )
    };
    let cases = [
        ("convert --to svg", grid("0 CIRCLE 40 1", 1400), 1, "copies"),
        (
            "convert --to svg",
            grid("0 LINE 11 1", 1350),
            0,
            "1822500 curves",
        ),
        (
            "convert",
            format!("<svg>{stairs}{}</svg>", "<use href='#p'/>".repeat(5000)),
            1,
            "copies",
        ),
        (
            "convert",
            format!("{entity}<svg>{}</svg>", "&a;".repeat(900)),
            2,
            "XML nodes",
        ),
        (
            "reduce --to svg --degree 1 --tolerance 1",
            format!("<svg>{}</svg>", "<circle r='1e9'/>".repeat(999)),
            2,
            "new control points",
        ),
        (
            "reduce --as lines --tolerance 2 --join 0.01",
            dxf(&format!(
                "0 SECTION 2 BLOCKS 0 BLOCK 2 B 0 LWPOLYLINE {zigzag} 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES 0 INSERT 2 B 70 30000 44 100 0 ENDSEC 0 EOF"
            )),
            2,
            "joining the curves would pass the limit of the memory",
        ),
        (
            "reduce --as lines --tolerance 1e-7",
            grid("0 CIRCLE 40 1", 400),
            2,
            "limit of 20000000 segments",
        ),
        (
            "reduce --simplify --tolerance 0.1",
            format!("{}\n{}", spline(2_500_000, 1, 2), spline(9, 1, 2)),
            1,
            "2 curves, 1 failed",
        ),
        (
            "convert --to svg",
            spline(999_999, 99, 2),
            1,
            "limit of the memory",
        ),
        ("reduce", spline(40_000, 5, 32), 1, "limit of the memory"),
        (
            "reduce --as lines --tolerance 1e-9 --max-segments 999999999",
            spline(999, 3, 3),
            1,
            "limit of the memory",
        ),
        (
            "convert",
            format!("[{{}}{}]", ",1".repeat(20_000_000)),
            2,
            "limit of the memory",
        ),
        (
            "convert",
            entities(&"0 LINE ".repeat(9_000_000)),
            2,
            "limit of the memory",
        ),
        (
            "convert --to gcode",
            flat_arcs(1),
            1,
            "1000000 more moves for a curve",
        ),
        (
            "convert --to gcode",
            flat_arcs(999),
            2,
            "4000000 more moves for a file",
        ),
    ];
    let folder = Folder::new();
    for (arguments, text, status, expected) in cases {
        folder.write("input", &text);
        let script =
            format!("ulimit -v 2000000 && exec \"$0\" {arguments} input --threads 2 -o /dev/null");
        let output = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_bezred")])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert_has(&String::from_utf8_lossy(&output.stderr), expected);
        assert_eq!(output.status.code(), Some(status), "{expected}");
    }
}
