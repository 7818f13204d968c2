//! Finds the records in JSON text: single objects, arrays, and `{"curves": [...]}`.

use super::cursor::{Cursor, Fault};
use super::fields::Fields;
use super::keys::Key;
use crate::budget;
use crate::memory::check_memory;
use crate::text::{self, LineCounter, Lines};
use crate::{Document, IoError};

/// Reads a `.json` file, in which broken syntax is an error of the file.
pub(super) fn read_whole(text: &[u8]) -> Result<Document, IoError> {
    check_memory_for(text)?;
    let mut parser = Parser::new(text, 1);
    while parser.next_value() {
        if let Err(fault) = parser.top_level(&mut Fields::default()) {
            let line = parser.lines.line_at(fault.at);
            return Err(match fault.at == text.len() {
                true => IoError::truncated(line, "in the middle of a JSON value"),
                false => IoError::at_line(
                    line,
                    format!("broken JSON: {}; correct it", parser.cursor.explain(fault)),
                ),
            });
        }
    }
    parser.read.finish()
}

/// The memory for a record, in a list that doubles.
const RECORD: usize = 2 * budget::RECORD;

/// Asks for the memory to read a text. A number is copied from a list that doubles, and so is a segment.
/// Records beyond those that the text seems to hold are asked for as they come.
pub(super) fn check_memory_for(text: &[u8]) -> Result<(), IoError> {
    let count = |byte: u8| memchr::memchr_iter(byte, text).count();
    let objects = count(b'{').max(count(b'\n').min(1 << 19));
    check_memory(
        4 * text.len() + 24 * count(b',') + RECORD * objects,
        "reading it",
    )
}

/// The records so far. Once the memory has run out, no more are kept.
#[derive(Default)]
struct Records {
    document: Document,
    shortage: Option<IoError>,
}

impl Records {
    /// Asks for memory as it goes, since a bad record may be two bytes long.
    fn add(&mut self, fields: Fields<'_>, line: usize, broken: Option<String>) {
        let count = self.document.records.len();
        if self.shortage.is_none() && count >= 1 << 16 && count.is_power_of_two() {
            self.shortage = check_memory(RECORD * count, "reading it").err();
        }
        if self.shortage.is_none() {
            fields.add_to(&mut self.document, line, broken);
        }
    }

    fn finish(self) -> Result<Document, IoError> {
        self.shortage.map_or(Ok(self.document), Err)
    }
}

/// Reads a piece of JSON Lines, in which broken syntax costs one record.
pub(super) fn read_lines(text: &[u8], first_line: usize) -> Result<Document, IoError> {
    let mut parser = Parser::new(text, first_line);
    while parser.next_value() {
        let start = parser.cursor.at;
        let before = parser.read.document.records.len();
        let mut fields = Fields::default();
        if let Err(fault) = parser.top_level(&mut fields) {
            let resume = after_broken_record(text, start);
            let message = match fault.at >= text[..resume].trim_ascii_end().len() {
                true => "broken JSON: the record ends before it is complete; close its quotes and brackets".to_owned(),
                false => format!("broken JSON: {}; correct it", parser.cursor.explain(fault)),
            };
            parser.read.document.records.truncate(before);
            let line = parser.lines.line_at(start);
            parser.read.add(fields, line, Some(message));
            parser.cursor.at = resume;
        }
    }
    parser.read.finish()
}

/// Skips the record's first line, and the lines that continue it if it is pretty-printed.
fn after_broken_record(text: &[u8], start: usize) -> usize {
    let indent = text[..start]
        .iter()
        .rev()
        .take_while(|b| b" \t".contains(b))
        .count();
    let mut lines = Lines::new(&text[start..]);
    let mut previous = lines.next().unwrap_or_default();
    loop {
        let resume = start + lines.offset;
        let Some(line) = lines.next().filter(|_| b"{[".contains(&text[start])) else {
            return resume;
        };
        let body = line.trim_ascii_start();
        match body.first() {
            None => continue,
            Some(b'{') if previous.trim_ascii_end().ends_with(b"}") => return resume,
            Some(b'"' | b'}' | b']') => {}
            _ if line.len() - body.len() > indent => {}
            _ => return resume,
        }
        previous = line;
    }
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    lines: LineCounter<'a>,
    read: Records,
}

impl<'a> Parser<'a> {
    fn new(text: &'a [u8], first_line: usize) -> Self {
        Self {
            cursor: Cursor { text, at: 0 },
            lines: LineCounter::new(text, first_line),
            read: Records::default(),
        }
    }

    /// Moves past commas, DOS's end-of-file mark, and the byte-order marks of joined files.
    fn next_value(&mut self) -> bool {
        while self.cursor.peek().is_some() {
            match self.cursor.text[self.cursor.at..] {
                [b',' | 0x1a, ..] => self.cursor.at += 1,
                [0xef, 0xbb, 0xbf, ..] => self.cursor.at += 3,
                _ => return true,
            }
        }
        false
    }

    fn top_level(&mut self, fields: &mut Fields<'a>) -> Result<(), Fault> {
        let start = self.cursor.at;
        if self.cursor.eat(b'[') {
            let holds_records = matches!(self.cursor.peek(), Some(b'{' | b']'));
            self.cursor.at = start;
            if holds_records {
                return self.array();
            }
        }
        fields.read(&mut self.cursor)?;
        let Some(array) = fields.wrapped_curves() else {
            let line = self.lines.line_at(start);
            self.read.add(std::mem::take(fields), line, None);
            return Ok(());
        };
        for (key, _) in std::mem::take(fields)
            .others
            .into_iter()
            .filter(|(key, _)| Key::of(key, false) != Key::Curves)
        {
            self.read
                .document
                .skipped
                .add(&format!("top-level {} key", text::excerpt(key)));
        }
        let end = std::mem::replace(&mut self.cursor.at, array);
        self.array()?;
        self.cursor.at = end;
        Ok(())
    }

    fn array(&mut self) -> Result<(), Fault> {
        self.cursor.elements("a list of curves", |cursor| {
            let is_object = cursor.peek() == Some(b'{');
            let line = self.lines.line_at(cursor.at);
            let mut fields = Fields::default();
            if is_object {
                fields.read(cursor)?;
            } else {
                cursor.value()?;
            }
            self.read.add(fields, line, None);
            Ok(())
        })
    }
}
