//! Rules for the text of the crates' sources.

use std::path::{Path, PathBuf};

/// Each line of Rust in the sources of the crates, with its file's path below `crates/`.
fn lines() -> Vec<(PathBuf, String)> {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates");
    let entries = |folder: &Path| {
        folder
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
    };
    let mut pending: Vec<PathBuf> = entries(&crates).map(|path| path.join("src")).collect();
    let mut lines = Vec::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(entries(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let name = path.strip_prefix(&crates).unwrap();
            let text = std::fs::read_to_string(&path).unwrap();
            lines.extend(
                text.lines()
                    .map(|line| (name.to_owned(), line.trim().to_owned())),
            );
        }
    }
    lines
}

/// The words that follow `mark` in the strings of a line of code, where a word may begin.
fn words_after<'a>(line: &'a str, mark: &str) -> Vec<&'a str> {
    let strings = line
        .split('"')
        .skip(1)
        .step_by(2)
        .filter(|_| !line.starts_with("//"));
    let word = |rest: &'a str| {
        rest.split(|c: char| !c.is_ascii_lowercase() && c != '_')
            .next()
    };
    let words = strings
        .flat_map(|text| text.split(' '))
        .filter_map(|part| word(part.strip_prefix(mark)?));
    words.filter(|word| !word.is_empty()).collect()
}

#[test]
fn only_the_command_line_names_flags() {
    let (own, others): (Vec<_>, Vec<_>) = lines()
        .into_iter()
        .filter(|(_, line)| !words_after(line, "--").is_empty())
        .partition(|(file, _)| file.starts_with("bezred"));
    assert!(!own.is_empty());
    assert_eq!(others, []);
}

#[test]
fn messages_name_only_settings_that_there_are() {
    let lines = lines();
    let flags = lines
        .iter()
        .filter(|(file, _)| file.ends_with("bezred/src/flags.rs"));
    let mut known: Vec<&str> = flags
        .filter_map(|(_, line)| line.strip_prefix("(\"")?.split('"').next())
        .collect();
    known.extend(["output", "report", "stats"]);
    let messages = lines
        .iter()
        .filter(|(file, _)| file.starts_with("bezier-job") || file.starts_with("bezier-io"));
    let named: Vec<&str> = messages
        .flat_map(|(_, line)| words_after(line, "["))
        .collect();
    assert!(named.contains(&"assume_unit"));
    // A point may be written as `[x, y]`.
    known.push("x");
    let unknown: Vec<_> = named.iter().filter(|name| !known.contains(name)).collect();
    assert!(unknown.is_empty(), "{unknown:?}");
}

#[test]
fn few_items_are_hidden() {
    let hidden = lines()
        .into_iter()
        .filter(|(_, line)| line.ends_with("[doc(hidden)]"));
    assert!((1..25).contains(&hidden.count()));
}
