//! An output that is also an input.

use super::*;

const TWIST: &str = r#"{"id": "twist", "points": [[0,0,0],[10,0,0],[10,10,0],[10,10,10]]}"#;

#[track_caller]
fn assert_kept(folder: &Folder, name: &str, arguments: &str, named: &str) {
    let before = folder.read(name);
    let files = || std::fs::read_dir(folder.path("")).unwrap().count();
    let count = files();
    folder.refuse(arguments, named);
    assert!(
        folder.read(name) == before && files() == count,
        "{arguments}"
    );
}

#[test]
fn a_new_file_does_not_replace_an_input_that_held_more() {
    let folder = Folder::new();
    folder.write("twist.jsonl", TWIST);
    folder.write(
        "list.json",
        &format!(r#"{{"author": "x", "curves": [{TWIST}]}}"#),
    );
    folder.write("icon.svg", "<svg><circle r='5'/></svg>");
    folder.write("dashed.dxf", &entities("0 LINE 6 DASHED 11 1"));
    folder.succeed("convert plate.dxf -o named.step");
    folder.write(
        "named.step",
        &folder
            .read("named.step")
            .replace("written by bezred", "of a part"),
    );
    folder.succeed("convert plate.dxf -o red.igs");
    folder.write(
        "red.igs",
        &folder
            .read("red.igs")
            .replacen("\n     126", "\n     314", 2),
    );
    for (name, arguments, named) in [
        (
            "bracket.step",
            "reduce --as arcs --tolerance 0.01",
            "what is skipped",
        ),
        ("bracket.step", "convert --edges", "is an input too"),
        ("section.igs", "convert", "is an input too"),
        ("named.step", "convert", "APPLICATION_CONTEXT instances"),
        ("red.igs", "convert", "entities of type 314"),
        (
            "twist.jsonl",
            "reduce --as arcs --tolerance 0.01",
            "the curve that failed",
        ),
        ("twist.jsonl", "convert --project xy", "projecting"),
        (
            "twist.jsonl",
            "convert --to dxf",
            "all that JSON Lines holds",
        ),
        (
            "twist.jsonl",
            "reduce --as arcs --tolerance 0.01 curves.jsonl --quiet",
            "the curve that failed",
        ),
        ("list.json", "convert", "author"),
        (
            "part.dxf",
            "reduce --tolerance 0.01 --unit in",
            "is an input too",
        ),
        ("plate.dxf", "convert --layer Cut", "on other layers"),
        ("dashed.dxf", "convert --join 0.01", "line types"),
        ("icon.svg", "convert --assume-unit mm", "filled shapes"),
        (
            "drawing.svg",
            "reduce --tolerance 0.01 --join 0",
            "is an input too",
        ),
    ] {
        assert_kept(
            &folder,
            name,
            &format!("{arguments} {name} -o {name}"),
            named,
        );
    }
    assert_kept(
        &folder,
        "twist.jsonl",
        "distance twist.jsonl twist.jsonl -o twist.jsonl",
        "two purposes",
    );
}

#[test]
#[cfg(unix)]
fn the_input_is_known_by_any_name() {
    let folder = Folder::new();
    let name = "bracket.step";
    std::os::unix::fs::symlink(name, folder.path("soft.step")).unwrap();
    std::os::unix::fs::symlink(".", folder.path("here")).unwrap();
    std::fs::hard_link(folder.path(name), folder.path("hard.step")).unwrap();
    for other in [
        "./bracket.step",
        "here/here/bracket.step",
        "soft.step",
        "hard.step",
    ] {
        assert_kept(
            &folder,
            name,
            &format!("convert {name} -o {other}"),
            "is an input too",
        );
        assert_kept(
            &folder,
            name,
            &format!("convert {other} -o {name}"),
            "is an input too",
        );
        assert_kept(
            &folder,
            name,
            &format!("convert {name} --stats {other}"),
            "two purposes",
        );
    }
    folder.refuse(
        "convert curves.jsonl -o new.json --stats here/new.json",
        "two purposes",
    );

    let before = [name, "curves.jsonl"].map(|name| folder.read(name));
    let redirected = std::fs::File::open(folder.path(name)).unwrap();
    let reads_it = folder
        .command("convert - -o bracket.step")
        .stdin(redirected)
        .output();
    let appended = std::fs::File::options()
        .append(true)
        .open(folder.path("curves.jsonl"));
    let appends = folder
        .command("convert curves.jsonl")
        .stdout(appended.unwrap())
        .output();
    assert_eq!(
        [reads_it, appends].map(|output| output.unwrap().status.code()),
        [Some(2); 2]
    );
    assert_eq!([name, "curves.jsonl"].map(|name| folder.read(name)), before);
}

#[test]
fn an_input_is_replaced_where_nothing_is_lost() {
    let folder = Folder::new();
    for extension in ["dxf", "svg", "step", "iges", "json"] {
        folder.succeed(&format!(
            "reduce plate.dxf --tolerance 0.01 -o ours.{extension}"
        ));
    }
    folder.write(
        "earlier.jsonl",
        &format!("{TWIST}\n{{\"failed\": \"why\"}}"),
    );
    for (name, arguments, status) in [
        ("part.dxf", "", 0),
        ("drawing.svg", "", 0),
        ("curves.jsonl", "", 0),
        ("earlier.jsonl", "", 1),
        ("plate.dxf", "--join 0.01", 0),
        ("ours.dxf", "--unit in", 0),
        ("ours.svg", "--join 0.01", 0),
        ("ours.step", "", 0),
        ("ours.iges", "", 0),
        ("ours.json", "--project xy", 0),
    ] {
        let (_, extension) = name.split_once('.').unwrap();
        let command = format!("reduce {name} --degree 2 --tolerance 0.01 {arguments} -o");
        folder.run(&format!("{command} other.{extension}"));
        let before = folder.read(name);
        let run = folder.run(&format!("{command} {name}"));
        assert_eq!(run.status, status, "{name}: {}", run.stderr);
        assert!(folder.read(name) != before);
        assert_eq!(
            folder.read(name),
            folder.read(&format!("other.{extension}"))
        );
    }
}

#[test]
#[cfg(unix)]
fn a_run_that_is_killed_leaves_no_file() {
    let folder = Folder::new();
    let files = || std::fs::read_dir(folder.path("")).unwrap().count();
    let before = files();
    let mut child = folder
        .command("convert - -o out.jsonl --stats stats.json")
        .spawn()
        .unwrap();
    // More than a pipe holds, so the job is under way once this returns.
    let input = format!("{TWIST}\n").repeat(9999);
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(files(), before);
}
