//! What a run did: the lines on standard error, and the `--stats` file.

use std::fmt::{Arguments, Display};
use std::io::Write;
use std::time::Instant;

use bezier_io::{Document, Frame, Notes, Record, Skipped};
use serde::Serialize;

const MOST_NAMED_FAILURES: usize = 20;
const MOST_NOTES: usize = 20;

#[derive(Default, Serialize)]
pub(crate) struct Summary {
    pub(crate) curves: usize,
    pub(crate) failed: usize,
    pub(crate) segments: usize,
    pub(crate) max_error_bound: f64,
    pub(crate) seconds: Seconds,
    #[serde(skip)]
    pub(crate) skipped: Skipped,
    #[serde(skip)]
    pub(crate) notes: Notes,
    /// Notes of the run's own, without repeats.
    #[serde(skip)]
    remarks: Vec<String>,
    /// The millimetres in a unit of the curves along x and y, without repeats.
    #[serde(skip)]
    units: Vec<Option<[f64; 2]>>,
    /// Curves that need no fitting, and that an edit in place could not have replaced.
    #[serde(skip)]
    pub(crate) left_alone: usize,
    /// How many curves were replaced, if the file was edited in place.
    #[serde(skip)]
    pub(crate) replaced: Option<usize>,
}

#[derive(Default, Serialize)]
pub(crate) struct Seconds {
    pub(crate) read: f64,
    pub(crate) compute: f64,
    pub(crate) write: f64,
}

/// Adds the time that `work` takes to `seconds`.
pub(crate) fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *seconds += start.elapsed().as_secs_f64();
    result
}

/// Prints a line on standard error. Text from a file cannot steer the terminal, and a closed
/// standard error is no reason to stop.
pub(crate) fn say(line: Arguments<'_>) {
    let _ = writeln!(
        std::io::stderr(),
        "{}",
        line.to_string().replace(char::is_control, "?")
    );
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Where a record is, for a message.
pub(crate) fn place(file: &str, record: &Record) -> String {
    let line = record
        .line()
        .map_or(String::new(), |line| format!(", line {line}"));
    let id = record
        .id()
        .map_or(String::new(), |id| format!(", curve {id}"));
    format!("{file}{line}{id}")
}

impl Summary {
    pub(crate) fn add_counts(&mut self, document: &Document) {
        self.skipped.merge(document.skipped());
        self.notes.merge(document.notes());
    }

    pub(crate) fn add_unit(&mut self, frame: Frame) {
        let unit = frame.unit().map(|x| [x, x * frame.aspect()]);
        if !self.units.contains(&unit) {
            self.units.push(unit);
        }
    }

    pub(crate) fn remark(&mut self, remark: String) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    pub(crate) fn fail(&mut self, file: &str, record: &Record, cause: impl Display) {
        self.failed += 1;
        if self.failed <= MOST_NAMED_FAILURES {
            say(format_args!("failed: {}: {cause}", place(file, record)));
        } else if self.failed == MOST_NAMED_FAILURES + 1 {
            say(format_args!(
                "more curves fail; JSON output names every one"
            ));
        }
    }

    pub(crate) fn print(&self, fitted: bool) {
        let mut parts = vec![counted(self.curves, "curve")];
        parts.extend(self.replaced.map(|count| format!("{count} replaced")));
        parts.extend((self.failed > 0).then(|| format!("{} failed", self.failed)));
        if fitted && self.segments > 0 {
            parts.push(counted(self.segments, "segment"));
            parts.push(format!(
                "largest error bound {}",
                rounded_up(self.max_error_bound)
            ));
        }
        if let [Some(unit)] = self.units[..] {
            let [x, y] = unit.map(|x| format!("{x:.5e}").parse().unwrap_or(x));
            parts.push(match x == y {
                true => format!("1 unit = {x} mm"),
                false => format!("1 unit = {x} mm across and {y} mm down"),
            });
        }
        say(format_args!("{}", parts.join(", ")));
        if !self.skipped.is_empty() {
            say(format_args!(
                "{}: {}",
                if self.replaced.is_some() {
                    "kept as they are"
                } else {
                    "skipped"
                },
                self.skipped
            ));
        }
        let left_alone = (self.left_alone > 0).then(|| {
            let curves = counted(self.left_alone, "curve");
            format!(
                "{curves} already within the degree left untouched, since an edit would not be safe"
            )
        });
        say_notes(self.remarks.iter().cloned().chain(left_alone));
        say_notes(self.notes.iter());
    }
}

fn say_notes(mut notes: impl Iterator<Item = String>) {
    for note in notes.by_ref().take(MOST_NOTES) {
        say(format_args!("note: {note}"));
    }
    match notes.count() {
        0 => {}
        more => say(format_args!("and {}", counted(more, "more note"))),
    }
}

/// Three digits that are still an upper bound.
fn rounded_up(bound: f64) -> String {
    let candidates =
        [1.0, 1.0005, 1.002, 1.006, 1.012].map(|factor| format!("{:.2e}", bound * factor));
    let text = candidates
        .into_iter()
        .find(|text| text.parse().is_ok_and(|value: f64| value >= bound));
    text.filter(|_| bound != 0.0)
        .unwrap_or_else(|| bound.to_string())
}
