//! `--max-angle`.

use crate::{Folder, assert_has};

const WAVE: &str = r#"{"points": [[0,0], [0,4], [3,6], [6,-2], [9,1], [9,5]]}"#;

#[test]
fn the_bound_is_written_and_not_carried_on() {
    let folder = Folder::new();
    folder.write("wave.jsonl", WAVE);
    let first = folder.succeed("reduce wave.jsonl --tolerance 0.5 --max-angle 2");
    assert!(first.lines()[0]["angle_bound"].as_f64().unwrap() <= 2.0);
    folder.write("again.jsonl", &first.stdout);
    let second = folder.succeed("reduce again.jsonl --tolerance 0.5 --as lines");
    assert!(second.lines()[0].get("angle_bound").is_none());
}

#[test]
fn steps_that_would_void_it_are_refused() {
    let folder = Folder::new();
    folder.write("wave.jsonl", WAVE);
    for (more, named) in [
        ("--join 0.1", "--join"),
        ("--to gcode --assume-unit mm", "--max-angle"),
        ("--to svg --as spline", "--as beziers"),
    ] {
        folder.refuse(
            &format!("reduce wave.jsonl --tolerance 0.5 --max-angle 2 {more}"),
            named,
        );
    }
    folder.refuse("reduce wave.jsonl --max-angle 2", "needs a tolerance");
    folder.write(
        "space.jsonl",
        r#"{"points": [[0,0,0], [1,2,0.01], [3,2,0], [4,0,0], [6,1,0]]}"#,
    );
    let moved = folder.run("reduce space.jsonl --tolerance 0.5 --max-angle 2 --to svg");
    assert_has(&moved.stderr, "--project");
}

#[test]
fn an_edit_refuses_a_curve_that_is_drawn_with_other_angles() {
    let folder = Folder::new();
    for (transform, is_refused) in [("rotate(30) scale(2)", false), ("scale(2 1)", true)] {
        let path = format!(r#"<path transform="{transform}" d="M0 0C0 9 9 9 9 0"/>"#);
        folder.write(
            "in.svg",
            &format!(r#"<svg xmlns="http://www.w3.org/2000/svg">{path}</svg>"#),
        );
        let run = folder.run("reduce in.svg --to svg --as lines --tolerance 1 --max-angle 5");
        assert_eq!(
            run.stderr.contains("unequal scales"),
            is_refused,
            "{}",
            run.stderr
        );
    }
}
