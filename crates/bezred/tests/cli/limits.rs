//! Small files that call for a great deal, in a process with 2 GB of address space.

#![cfg(target_os = "linux")]

use super::*;

#[test]
#[ignore = "fills a gigabyte of memory"]
fn no_small_file_aborts_the_process() {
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
