//! From the members of one object to a record.

use std::borrow::Cow;

use bernstein_core::{Bezier, Curve, Nurbs, PathBuilder, RationalBezier};
use serde::de::IgnoredAny;

use super::cursor::{Cursor, Fault, unquote};
use super::keys::{Key, misspelling_of};
use crate::record::Labels;
use crate::{IoError, Record, text};

/// The members of a record or of one of its segments.
#[derive(Default)]
pub(super) struct Fields<'a> {
    labels: Labels,
    /// One bit for each [`Key`] that had a value.
    seen: u16,
    dimension: usize,
    coordinates: Vec<f64>,
    weights: Vec<f64>,
    knots: Vec<f64>,
    range: Vec<f64>,
    degree: f64,
    segments: Vec<Fields<'a>>,
    is_segment: bool,
    earlier_failure: &'a [u8],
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

    fn has(&self, key: Key) -> bool {
        self.seen & (1 << key as u16) != 0
    }

    fn complain(&mut self, problem: String) {
        self.problem.get_or_insert(problem);
    }

    /// Where the array starts, if this object is `{"curves": [...]}` and no curve itself.
    pub(super) fn wrapped_curves(&self) -> Option<usize> {
        self.curves_at
            .filter(|_| !self.has(Key::Points) && !self.has(Key::Segments))
    }

    fn read_member(&mut self, cursor: &mut Cursor<'a>, quoted: &'a [u8]) -> Result<(), Fault> {
        let key = match Key::of(quoted) {
            Key::Range if !self.is_segment => Key::Other,
            Key::Segments if self.is_segment => Key::Other,
            key => key,
        };
        if matches!(key, Key::Other | Key::Layer | Key::Curves) {
            if key == Key::Curves && cursor.peek() == Some(b'[') {
                self.curves_at = Some(cursor.at);
            }
            let value = cursor.value()?;
            if key == Key::Layer {
                self.labels.layer = unquote(value).map(Into::into);
            }
            self.others.push((quoted, value));
            return Ok(());
        }
        if key == Key::Stale || key != Key::Id && cursor.text[cursor.at..].starts_with(b"null") {
            return cursor.value().map(drop);
        }
        if self.has(key) {
            self.complain(format!(
                "the key {} appears twice; remove one",
                text::excerpt(quoted)
            ));
            return cursor.value().map(drop);
        }
        self.seen |= 1 << key as u16;
        match key {
            Key::Id => self.read_id(cursor.value()?),
            Key::Points => self.read_points(cursor)?,
            Key::Weights => cursor.numbers("a list of numbers", &mut self.weights)?,
            Key::Knots => cursor.numbers("a list of numbers", &mut self.knots)?,
            Key::Range => cursor.numbers("[start, end]", &mut self.range)?,
            Key::Degree => self.degree = cursor.number()?,
            Key::Segments => cursor.elements("a list of segments", |cursor| {
                let mut segment = Self {
                    is_segment: true,
                    ..Self::default()
                };
                segment.read(cursor)?;
                self.segments.push(segment);
                Ok(())
            })?,
            _ => self.earlier_failure = cursor.value()?,
        }
        Ok(())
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

    fn read_points(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Fault> {
        self.coordinates
            .reserve(if self.is_segment { 12 } else { 24 });
        let mut index = 0;
        cursor.elements("a list of points", |cursor| {
            let before = self.coordinates.len();
            cursor.numbers("a point such as [1, 2]", &mut self.coordinates)?;
            let length = self.coordinates.len() - before;
            if index == 0 {
                self.dimension = length;
            } else if length != self.dimension && self.problem.is_none() {
                self.complain(format!("ragged points: point {index} has {length} coordinates but point 0 has {}; give every point the same dimension", self.dimension));
            }
            index += 1;
            Ok(())
        })
    }

    /// The record; `broken` is the syntax error that cut it short, if any.
    pub(super) fn into_record(mut self, line: usize, broken: Option<String>) -> Record {
        self.problem = broken.or(self.problem.take());
        for index in 0..self.others.len() {
            let (key, value) = self.others[index];
            match one_line(key, key).and_then(|name| Ok((name, one_line(key, value)?))) {
                Ok((name, value)) => self.labels.carried.extend([&*name, ":", &*value, ","]),
                Err(problem) => self.complain(problem),
            }
        }
        let curve = self.curve();
        Record {
            curve,
            labels: Labels {
                line: Some(line),
                from_json: true,
                ..self.labels
            },
        }
    }

    fn check(&mut self) -> Result<(), IoError> {
        let lists = self
            .others
            .iter()
            .filter(|(_, value)| value.starts_with(b"["));
        let mut suspects = lists.filter_map(|&(key, _)| Some((key, misspelling_of(key)?)));
        if let Some((key, (_, meant))) = suspects.find(|&(_, (meant, _))| !self.has(meant)) {
            self.complain(format!("the key {} looks like a misspelling; write \"{meant}\", or rename it if it is your own data", text::excerpt(key)));
        }
        match (self.has(Key::Points), self.has(Key::Segments)) {
            (true, true) => {
                self.complain("the record has both \"points\" and \"segments\"; remove one".into())
            }
            (false, true) if self.has(Key::Weights) || self.has(Key::Knots) => {
                self.complain("\"weights\" and \"knots\" do not apply to \"segments\"; give weights in each segment".into());
            }
            (false, false) if self.has(Key::Failed) => {
                let cause = unquote(self.earlier_failure).unwrap_or_default();
                self.complain(format!(
                    "this record failed in an earlier run ({cause}); use that run's input instead"
                ));
            }
            (false, false) => {
                self.complain("the record has no \"points\"; give them as [[x, y], ...]".into())
            }
            (true, false) if self.dimension == 0 => self.complain(
                "the curve has no points; give at least one, with at least one coordinate".into(),
            ),
            _ => {}
        }
        self.problem
            .take()
            .map_or(Ok(()), |problem| Err(IoError::malformed(problem)))
    }

    fn curve(&mut self) -> Result<Curve, IoError> {
        self.check()?;
        if self.has(Key::Segments) {
            return self.path();
        }
        let (dimension, coordinates) = (self.dimension, std::mem::take(&mut self.coordinates));
        let points = coordinates.len() / dimension;
        let weights = self
            .has(Key::Weights)
            .then(|| std::mem::take(&mut self.weights));
        let bad_degree = || {
            IoError::malformed(format!(
                "the degree is {}; give a whole number from 0",
                self.degree
            ))
        };
        let degree = self
            .has(Key::Degree)
            .then(|| text::whole(self.degree).ok_or_else(bad_degree))
            .transpose()?;
        if self.has(Key::Knots) {
            let knots = std::mem::take(&mut self.knots);
            let degree = degree.or_else(|| {
                knots
                    .len()
                    .checked_sub(points + 1)
                    .filter(|&degree| degree > 0)
            });
            let degree = degree.ok_or_else(|| IoError::malformed(format!("{} knots are too few for {points} points; give points + degree + 1 knots, and the \"degree\"", knots.len())))?;
            return Ok(Nurbs::from_flat(degree, knots, dimension, coordinates, weights)?.into());
        }
        if let Some(degree) = degree.filter(|&degree| degree != points - 1) {
            return Err(IoError::malformed(format!(
                "{points} points without knots make a Bézier of degree {}, not {degree}; give \"knots\" or correct the degree",
                points - 1
            )));
        }
        Ok(match weights {
            Some(weights) => RationalBezier::from_flat(dimension, coordinates, weights)?.into(),
            None => Bezier::from_flat(dimension, coordinates)?.into(),
        })
    }

    fn path(&mut self) -> Result<Curve, IoError> {
        let dimension = self.segments.first().map_or(1, |first| first.dimension);
        let (mut builder, mut reached) = (PathBuilder::new(dimension), 0.0);
        for (index, segment) in self.segments.iter_mut().enumerate() {
            let refuse = |problem: &dyn std::fmt::Display| {
                IoError::malformed(format!("segment {index}: {problem}"))
            };
            segment.check().map_err(|error| refuse(&error))?;
            let range = match segment.range[..] {
                _ if segment.has(Key::Knots) => {
                    return Err(refuse(&"a segment is one Bézier; remove its knots"));
                }
                _ if segment.dimension != dimension => {
                    return Err(refuse(
                        &"its dimension differs from the first segment's; use one dimension",
                    ));
                }
                [] => reached..reached + 1.0,
                [start, end] => start..end,
                _ => return Err(refuse(&"its range is not two numbers; write [start, end]")),
            };
            reached = range.end;
            builder.push(
                range,
                &segment.coordinates,
                segment.has(Key::Weights).then_some(&segment.weights),
            )?;
        }
        Ok(builder.build()?.into())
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
