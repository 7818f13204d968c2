//! From the members of one object to a record.

use std::borrow::Cow;

use bernstein_core::Curve;
use bernstein_core::internal::schema::{Draft, Member, PointList, SchemaError};
use serde::de::IgnoredAny;

use super::cursor::{Cursor, Fault, unquote};
use super::keys::Key;
use crate::record::Labels;
use crate::{Document, IoError, Record, text};

/// The members of a record or of one of its segments.
#[derive(Default)]
pub(super) struct Fields<'a> {
    labels: Labels,
    draft: Draft,
    has_id: bool,
    is_segment: bool,
    earlier_failure: Option<&'a [u8]>,
    /// The user's own keys and values.
    pub(super) others: Vec<(&'a [u8], &'a [u8])>,
    curves_at: Option<usize>,
    problem: Option<String>,
}

impl<'a> Fields<'a> {
    /// Reads an object. A fault means that its end cannot be found; what came before it is kept.
    pub(super) fn read(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Fault> {
        cursor.members(|cursor, quoted| {
            let start = cursor.at;
            if let Err(fault) = self.read_member(cursor, quoted) {
                cursor.at = start;
                cursor.value()?;
                self.complain(format!(
                    "in {}, {}; correct the value",
                    text::excerpt(quoted),
                    cursor.explain(fault)
                ));
            }
            Ok(())
        })
    }

    fn has_shape(&self) -> bool {
        self.draft.points.is_some() || self.draft.segments.is_some()
    }

    fn complain(&mut self, problem: String) {
        self.problem.get_or_insert(problem);
    }

    /// Where the array starts, if this object is `{"curves": [...]}` and no curve itself.
    pub(super) fn wrapped_curves(&self) -> Option<usize> {
        self.curves_at.filter(|_| !self.has_shape())
    }

    fn read_member(&mut self, cursor: &mut Cursor<'a>, quoted: &'a [u8]) -> Result<(), Fault> {
        let is_null = cursor.text[cursor.at..].starts_with(b"null");
        let repeated = match Key::of(quoted, self.is_segment) {
            Key::Id => {
                self.read_id(cursor.value()?);
                std::mem::replace(&mut self.has_id, true)
            }
            key @ (Key::Other | Key::Layer | Key::Colour | Key::Curves) => {
                self.read_other(cursor, key, quoted)?;
                false
            }
            Key::Shape(member) if !is_null => self.read_shape(cursor, member)?,
            Key::Failed if !is_null => self.earlier_failure.replace(cursor.value()?).is_some(),
            _ => cursor.value().map(|_| false)?,
        };
        if repeated {
            self.complain(format!(
                "the key {} appears twice; remove one",
                text::excerpt(quoted)
            ));
        }
        Ok(())
    }

    fn read_other(
        &mut self,
        cursor: &mut Cursor<'a>,
        key: Key,
        quoted: &'a [u8],
    ) -> Result<(), Fault> {
        if cursor.peek() == Some(b'[') {
            self.draft.other_list(&unquote(quoted).unwrap_or_default());
            if key == Key::Curves {
                self.curves_at = Some(cursor.at);
            }
        }
        let value = cursor.value()?;
        match key {
            Key::Layer => self.labels.pen.layer = unquote(value).map(Into::into),
            // Any other value is the user's own.
            Key::Colour if let Some(Ok(colour)) = unquote(value).map(|text| text.parse()) => {
                self.labels.pen.colour = colour
            }
            _ => {}
        }
        self.others.push((quoted, value));
        Ok(())
    }

    /// Returns whether the member had a value already.
    fn read_shape(&mut self, cursor: &mut Cursor<'a>, member: Member) -> Result<bool, Fault> {
        const NUMBERS: &str = "a list of numbers";
        let mut list = |slot: &mut Option<Vec<f64>>, expected| {
            let repeated = slot.is_some();
            cursor.numbers(expected, slot.insert(Vec::new()))?;
            Ok(repeated)
        };
        match member {
            Member::Weights => list(&mut self.draft.weights, NUMBERS),
            Member::Knots => list(&mut self.draft.knots, NUMBERS),
            Member::Range => list(&mut self.draft.range, "[start, end]"),
            Member::Normal => list(&mut self.draft.normal, "[x, y, z]"),
            Member::Bulge => Ok(self.draft.bulge.replace(cursor.number()?).is_some()),
            Member::Degree => Ok(self.draft.degree.replace(cursor.number()?).is_some()),
            Member::Points => {
                let points = self.read_points(cursor)?;
                Ok(self.draft.points.replace(points).is_some())
            }
            Member::Segments => {
                let segments = self.read_segments(cursor)?;
                Ok(self.draft.segments.replace(segments).is_some())
            }
        }
    }

    fn read_id(&mut self, value: &[u8]) {
        let text = unquote(value);
        if !matches!(text, Some(Cow::Borrowed(_))) {
            match one_line(b"\"id\"", value) {
                Ok(raw) => self.labels.raw_id = Some(raw.into()),
                Err(problem) => self.complain(problem),
            }
        }
        self.labels.id = (value != b"null").then(|| {
            text.unwrap_or_else(|| String::from_utf8_lossy(value))
                .into_owned()
        });
    }

    fn read_points(&self, cursor: &mut Cursor<'a>) -> Result<PointList, Fault> {
        let mut points = PointList::default();
        points
            .coordinates
            .reserve(if self.is_segment { 12 } else { 24 });
        cursor.elements("a list of points", |cursor| {
            cursor.numbers("a point such as [1, 2]", &mut points.coordinates)?;
            points.end_point();
            Ok(())
        })?;
        Ok(points)
    }

    fn read_segments(&mut self, cursor: &mut Cursor<'a>) -> Result<Vec<Draft>, Fault> {
        let mut segments = Vec::new();
        cursor.elements("a list of segments", |cursor| {
            let mut segment = Self {
                is_segment: true,
                ..Self::default()
            };
            segment.read(cursor)?;
            if let Some(problem) = segment.problem {
                self.complain(format!("segment {}: {problem}", segments.len()));
            }
            segments.push(segment.draft);
            Ok(())
        })?;
        Ok(segments)
    }

    /// Appends the record; `broken` is the syntax error that cut it short, if any.
    pub(super) fn add_to(mut self, document: &mut Document, line: usize, broken: Option<String>) {
        self.problem = broken.or(self.problem.take());
        for index in 0..self.others.len() {
            let (key, value) = self.others[index];
            match one_line(key, key).and_then(|name| Ok((name, one_line(key, value)?))) {
                Ok((name, value)) => self.labels.carried.extend([&*name, ":", &*value, ","]),
                Err(problem) => self.complain(problem),
            }
        }
        if self.draft.has_overruled_members() {
            document.notes.add(
                "record",
                "read as plain \"segments\", without the points, weights or knots beside them or the knots inside them",
            );
        }
        let had_shape = self.has_shape();
        let curve = self.curve();
        let labels = Labels {
            line: Some(line),
            from_json: true,
            failed_earlier: self.earlier_failure.is_some() && !had_shape,
            ..self.labels
        };
        document.records.push(Record::labelled(curve, labels));
    }

    fn curve(&mut self) -> Result<Curve, IoError> {
        if let Some(failure) = self.earlier_failure.filter(|_| !self.has_shape()) {
            let cause = unquote(failure).unwrap_or_default();
            self.complain(format!(
                "this record failed in an earlier run ({cause}); use that run's input instead"
            ));
        }
        if let Some(problem) = self.problem.take() {
            return Err(IoError::malformed(problem));
        }
        let curve = std::mem::take(&mut self.draft).into_curve();
        curve.map_err(|error| match error {
            SchemaError::Members(problem) => IoError::malformed(problem),
            SchemaError::Curve(error) => error.into(),
        })
    }
}

/// The text of a valid JSON value, without line ends; no string can hold one.
fn one_line<'a>(key: &[u8], value: &'a [u8]) -> Result<Cow<'a, str>, String> {
    let key = || text::excerpt(key);
    let value = str::from_utf8(value).map_err(|_| {
        format!(
            "{} holds text that is not UTF-8; save the file as UTF-8",
            key()
        )
    })?;
    if serde_json::from_str::<IgnoredAny>(value).is_err() {
        return Err(format!(
            "{} holds `{}`, which is not valid JSON; correct it",
            key(),
            text::excerpt(value.as_bytes())
        ));
    }
    Ok(if value.contains(['\n', '\r']) {
        value.split(['\n', '\r']).map(str::trim_ascii).collect()
    } else {
        value.into()
    })
}
