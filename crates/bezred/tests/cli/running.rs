//! Exit statuses, pipes and output files.

use std::io::{BufRead, BufReader};
use std::sync::mpsc;
use std::time::Duration;

use super::*;

const QUINTIC: &str = "{\"points\":[[0,0],[1,3],[2,1],[3,4],[5,3],[6,0]]}\n";

#[test]
fn bad_records_fail_alone_with_status_1() {
    let input = [
        QUINTIC,
        "{\"id\":\"nan\",\"points\":[[NaN,0]]}\n",
        "\n",
        "{\"id\":\"cut\",\"points\":[[0,\n",
        "{\"id\":\"line\",\"points\":[[0],[1]]}\n",
    ]
    .concat();
    let run = Folder::new().pipe(&input, "reduce - --continuity c2 --quiet");
    assert_eq!(run.status, 1);
    assert_eq!(
        run.lines()
            .iter()
            .map(|line| line["failed"].is_string())
            .collect::<Vec<_>>(),
        [true, true, true, false]
    );
    assert_has(
        &run.stderr,
        "standard input, line 1: too many end conditions",
    );
    assert_has(
        &run.stderr,
        "standard input, line 4, curve cut: broken JSON",
    );
    insta::assert_snapshot!(run.stdout);
}

#[test]
fn status_2_names_the_cause_and_leaves_the_output_untouched() {
    let folder = Folder::new();
    folder.write("cut.dxf", &folder.read("part.dxf")[..9000]);
    folder.write("notes.txt", "hello");
    let cases = [
        ("curves.jsonl missing.jsonl", "cannot read missing.jsonl"),
        ("curves.jsonl cut.dxf", "cut.dxf: line"),
        ("notes.txt", "--from"),
        (".", "is a folder"),
        ("- -", "only once"),
        ("curves.jsonl --tolerance -1", "tolerance"),
        ("curves.jsonl --tolerance nan", "tolerance"),
        (
            "curves.jsonl --tolerance 1 --relative-tolerance 1",
            "cannot be used with",
        ),
        ("curves.jsonl --continuity g3", "g3"),
        ("curves.jsonl --threads 0", "--threads"),
        ("curves.jsonl --to svg --degree 5", "up to degree 3"),
        ("part.dxf drawing.svg --to svg", "y direction"),
        ("curves.jsonl --report curves.jsonl", "two purposes"),
        (
            "curves.jsonl --stats nowhere/stats.json",
            "folder does not exist",
        ),
    ];
    folder.write("out.jsonl", "precious");
    let files = || std::fs::read_dir(folder.path("")).unwrap().count();
    let before = files();
    for (arguments, cause) in cases {
        let run = folder.run(&format!("reduce {arguments} -o out.jsonl"));
        assert_eq!(
            (run.status, folder.read("out.jsonl").as_str(), files()),
            (2, "precious", before),
            "{arguments}"
        );
        assert_has(&run.stderr, cause);
    }
    assert_has(
        &folder.run("convert curves.jsonl -o out.pdf").stderr,
        "--to",
    );
}

#[test]
#[cfg(unix)]
fn an_output_keeps_its_permissions_and_links_and_may_be_the_input() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    std::fs::set_permissions(
        folder.path("curves.jsonl"),
        PermissionsExt::from_mode(0o640),
    )
    .unwrap();
    symlink("curves.jsonl", folder.path("link.jsonl")).unwrap();
    let expected = folder.succeed("reduce curves.jsonl").stdout;
    folder.succeed("reduce curves.jsonl -o link.jsonl");
    assert_eq!(folder.read("curves.jsonl"), expected);
    assert_eq!(
        folder
            .path("curves.jsonl")
            .metadata()
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o640
    );
}

#[test]
fn results_appear_while_the_input_is_still_open() {
    for threads in [1, 2] {
        let folder = Folder::new();
        let mut child = folder
            .command(&format!("reduce - --threads {threads}"))
            .spawn()
            .unwrap();
        let (mut input, output) = (
            child.stdin.take().unwrap(),
            BufReader::new(child.stdout.take().unwrap()),
        );
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            output
                .lines()
                .try_for_each(|line| sender.send(line.unwrap()))
        });
        for _ in 0..3 {
            input.write_all(QUINTIC.as_bytes()).unwrap();
            assert_has(
                &lines.recv_timeout(Duration::from_secs(60)).unwrap(),
                "segments",
            );
        }
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    folder.write("many.jsonl", &QUINTIC.repeat(20_000));
    let mut child = folder.command("reduce many.jsonl").spawn().unwrap();
    assert!(
        BufReader::new(child.stdout.take().unwrap())
            .lines()
            .next()
            .is_some()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    let folder = Folder::new();
    for command in ["", "reduce", "convert", "distance"] {
        assert_has(
            &folder.succeed(&format!("{command} --help")).stdout,
            "Examples:",
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_has(
            &folder.succeed(&format!("completions {shell}")).stdout,
            "relative-tolerance",
        );
    }
}

#[test]
fn the_short_help_fits_on_a_screen_and_the_long_one_has_the_rest() {
    let [short, long] =
        ["-h", "--help"].map(|flag| Folder::new().succeed(&format!("reduce {flag}")).stdout);
    assert!(short.lines().count() <= 45, "{short}");
    assert_has(&short, "--tolerance <T>");
    assert!(!short.contains("--tangent-scale") && long.contains("--tangent-scale"));
}
