//! `--derivative-tolerance`.

use crate::Folder;

const TRAVEL: &str = r#"{"points": [[0,0], [0,0], [0,0], [6,2], [6,2], [6,2]]}"#;

#[test]
fn a_bound_is_written_for_each_limit_and_not_carried_on() {
    let folder = Folder::new();
    folder.write("in.jsonl", TRAVEL);
    for (limits, count) in [("0.1", 1), ("0.1,2", 2)] {
        let first = folder.succeed(&format!(
            "reduce in.jsonl --tolerance 0.5 --derivative-tolerance {limits}"
        ));
        assert_eq!(
            first.lines()[0]["derivative_bounds"]
                .as_array()
                .unwrap()
                .len(),
            count
        );
        folder.write("again.jsonl", &first.stdout);
        let second = folder.succeed("reduce again.jsonl --tolerance 0.5 --as lines");
        assert!(second.lines()[0].get("derivative_bounds").is_none());
    }
}

#[test]
fn steps_that_would_void_it_are_refused() {
    let folder = Folder::new();
    folder.write("in.jsonl", TRAVEL);
    for (more, named) in [
        ("1 --join 0.1", "--join"),
        ("1 --to svg", "write jsonl"),
        ("1 --as arcs", "no parametric speed"),
        ("1 --error geometric", "equal parameters"),
        ("1,2,3", "--derivative-tolerance"),
    ] {
        folder.refuse(
            &format!("reduce in.jsonl --tolerance 0.5 --derivative-tolerance {more}"),
            named,
        );
    }
}
