use bezier_io::{Document, Frame, Message, Notes, Nurbs, Record, Skipped};
use serde::Serialize;

use crate::contours::Joining;
use crate::error::message;
use crate::wording::counted;
use crate::{Event, OpenEnd};

const MOST_LINES_OF_A_KIND: usize = 20;

/// What a job did. It serialises as the file of a job's statistics.
#[derive(Debug, Default, Serialize)]
pub struct Summary {
    pub(crate) curves: usize,
    failed: usize,
    pub(crate) segments: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    control_points: Option<usize>,
    max_error_bound: f64,
    pub(crate) seconds: Seconds,
    #[serde(rename = "join", skip_serializing_if = "Option::is_none")]
    pub(crate) joining: Option<Joining>,
    #[serde(skip)]
    pub(crate) skipped: Skipped,
    #[serde(skip)]
    pub(crate) notes: Notes,
    /// Notes of the run's own, without repeats.
    #[serde(skip)]
    remarks: Vec<Message>,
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

#[derive(Debug, Default, Serialize)]
pub(crate) struct Seconds {
    pub(crate) read: f64,
    pub(crate) compute: f64,
    pub(crate) write: f64,
}

/// Where a record is, for a message.
fn place(file: &str, record: &Record) -> String {
    let line = record
        .line()
        .map_or(String::new(), |line| format!(", line {line}"));
    let id = record
        .id()
        .map_or(String::new(), |id| format!(", curve {id}"));
    format!("{file}{line}{id}")
}

impl Summary {
    /// How many curves there were, good or bad. After joining, a contour counts as one.
    pub fn curves(&self) -> usize {
        self.curves
    }

    /// How many of them have no result.
    pub fn failed(&self) -> usize {
        self.failed
    }

    /// How many segments the fits have.
    pub fn segments(&self) -> usize {
        self.segments
    }

    /// The largest proven bound, in the unit of the tolerance. It includes joining and printing.
    pub fn max_error_bound(&self) -> f64 {
        self.max_error_bound
    }

    /// The ends that joining has left open.
    pub fn open_ends(&self) -> &[OpenEnd] {
        self.joining
            .as_ref()
            .map_or(&[], |joining| &joining.open_ends)
    }

    pub(crate) fn add_control_points(&mut self, spline: Option<&Nurbs>) {
        if let Some(spline) = spline {
            *self.control_points.get_or_insert(0) += spline.points().len();
        }
    }

    pub(crate) fn add_bound(&mut self, bound: f64) {
        self.max_error_bound = self.max_error_bound.max(bound);
    }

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

    pub(crate) fn remark(&mut self, remark: Message) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    pub(crate) fn fail(
        &mut self,
        file: &str,
        record: &Record,
        message: &Message,
        cause: &str,
        observer: &mut dyn FnMut(Event<'_>),
    ) {
        self.failed += 1;
        observer(Event::Failure {
            place: &place(file, record),
            cause,
            record,
            message,
        });
    }

    /// The summary for people. It holds names from the files as they are.
    pub fn lines(&self) -> Vec<String> {
        self.messages().iter().map(Message::to_string).collect()
    }

    /// Those lines, with the settings that they name.
    pub fn messages(&self) -> Vec<Message> {
        let mut lines = vec![self.headline().into()];
        lines.extend(self.joining.iter().map(|joining| message!("{joining}")));
        lines.extend(first_few(
            "open end",
            self.open_ends().iter().map(|end| message!("{end}")),
        ));
        if !self.skipped.is_empty() {
            let fate = if self.replaced.is_some() {
                "kept as they are"
            } else {
                "skipped"
            };
            lines.push(message!("{fate}: {}", self.skipped));
        }
        let left_alone = (self.left_alone > 0).then(|| {
            let curves = counted(self.left_alone, "curve");
            message!(
                "{curves} already within the degree left untouched, since an edit would not be safe"
            )
        });
        lines.extend(first_few(
            "note",
            self.remarks.iter().cloned().chain(left_alone),
        ));
        lines.extend(first_few("note", self.notes.messages()));
        lines
    }

    fn headline(&self) -> String {
        let mut parts = vec![counted(self.curves, "curve")];
        parts.extend(self.replaced.map(|count| format!("{count} replaced")));
        parts.extend((self.failed > 0).then(|| format!("{} failed", self.failed)));
        let has_fits = self.segments > 0;
        parts.extend(has_fits.then(|| match self.control_points {
            Some(points) => counted(points, "control point"),
            None => counted(self.segments, "segment"),
        }));
        if has_fits || self.max_error_bound > 0.0 {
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
        parts.join(", ")
    }
}

fn first_few(kind: &str, mut items: impl Iterator<Item = Message>) -> Vec<Message> {
    let shown = items.by_ref().take(MOST_LINES_OF_A_KIND);
    let mut lines: Vec<_> = shown.map(|item| item.after(&format!("{kind}: "))).collect();
    let more = items.count();
    lines.extend((more > 0).then(|| message!("and {}", counted(more, &format!("more {kind}")))));
    lines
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
