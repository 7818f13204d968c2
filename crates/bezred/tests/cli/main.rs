//! The `bezred` binary, run on the project's samples.

mod angles;
mod arcs;
mod browser;
mod colours;
mod contours;
mod controllers;
mod derivatives;
mod files;
mod fitting;
mod gcode;
mod limits;
mod overwriting;
mod pictures;
mod polylines;
mod quirks;
mod receivers;
mod released;
mod running;
mod simplifying;
mod sizes;
mod splines;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A scratch folder that holds the samples.
struct Folder(TempDir);

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples"))
            .unwrap()
            .map(Result::unwrap)
        {
            std::fs::write(
                folder.0.path().join(entry.file_name()),
                std::fs::read(entry.path()).unwrap(),
            )
            .unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// What `--stats stats.json` has written.
    fn stats(&self) -> Value {
        serde_json::from_str(&self.read("stats.json")).unwrap()
    }

    fn bound(&self) -> f64 {
        self.stats()["max_error_bound"].as_f64().unwrap()
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bezred"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// For input that fits in a pipe's buffer.
    fn pipe(&self, input: &str, arguments: &str) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run {
            status: output.status.code().unwrap(),
            stdout,
            stderr,
        }
    }

    fn run(&self, arguments: &str) -> Run {
        self.pipe("", arguments)
    }

    #[track_caller]
    fn succeed(&self, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.status, 0, "{arguments}: {}", run.stderr);
        run
    }

    /// Expects exit status 2, and this part in the message.
    #[track_caller]
    fn refuse(&self, arguments: &str, named: &str) {
        let run = self.run(arguments);
        assert_eq!(run.status, 2, "{arguments}: {}", run.stderr);
        assert_has(&run.stderr, named);
    }

    /// The largest Hausdorff distance between two files' curves, from below.
    fn distance(&self, a: &str, b: &str) -> f64 {
        let lines = self.succeed(&format!("distance {a} {b}")).lines();
        assert!(!lines.is_empty());
        lines
            .iter()
            .map(|line| line["hausdorff"][0].as_f64().unwrap())
            .fold(0.0, f64::max)
    }
}

impl Run {
    fn lines(&self) -> Vec<Value> {
        self.stdout
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

/// All the numbers in a value, in order.
fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || vec![value.as_f64().unwrap()],
        |list| list.iter().flat_map(numbers).collect(),
    )
}

#[track_caller]
fn assert_near(found: &Value, expected: &[f64]) {
    let found = numbers(found);
    assert!(
        found.len() == expected.len()
            && found
                .iter()
                .zip(expected)
                .all(|(a, b)| (a - b).abs() < 1e-9),
        "{found:?} is not {expected:?}"
    );
}

/// A DXF file from tags that are written `code=value` or `code value`.
fn dxf(tags: &str) -> String {
    let words = tags.split_whitespace().flat_map(|tag| tag.split('='));
    words.flat_map(|word| [word, "\n"]).collect()
}

/// One that has only entities.
fn entities(tags: &str) -> String {
    dxf(&format!("0 SECTION 2 ENTITIES {tags} 0 ENDSEC 0 EOF"))
}

/// The values of a DXF file's tags with this code, from its entities on.
fn values<'a>(file: &'a str, code: &str) -> Vec<&'a str> {
    let lines: Vec<&str> = file.lines().map(str::trim).collect();
    let tags = lines
        .chunks(2)
        .skip_while(|tag| tag[1] != "ENTITIES")
        .skip(1)
        .take_while(|tag| tag[1] != "ENDSEC");
    tags.filter(|tag| tag[0] == code)
        .map(|tag| tag[1])
        .collect()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in {text:?}");
}
