//! The statements and values of ISO 10303-21.

use std::collections::HashMap;
use std::ops::Range;

use crate::text::{self, count_line_ends, line_end};
use crate::{IoError, MAX_NESTING};

/// The bytes that are copied as they are.
const PLAIN: [bool; 256] = {
    let (mut plain, mut byte) = ([false; 256], b'!');
    while byte < b'a' {
        plain[byte as usize] = !matches!(byte, b'\'' | b'/' | b';');
        byte += 1;
    }
    plain
};

/// A file's instances, without blanks, comments or the contents of strings, and in upper case.
/// The standard lets a line end fall anywhere, even inside a number, so they go first.
pub(super) struct Exchange {
    text: Vec<u8>,
    pub(super) instances: Vec<Instance>,
    by_number: HashMap<u64, usize>,
}

pub(super) struct Instance {
    pub(super) number: u64,
    pub(super) line: usize,
    body: Range<usize>,
}

impl Exchange {
    pub(super) fn parse(file: &[u8]) -> Result<Self, IoError> {
        let mut exchange = Self {
            text: Vec::with_capacity(file.len()),
            instances: Vec::new(),
            by_number: HashMap::new(),
        };
        let (mut at, mut line, mut start, mut start_line, mut statements) = (0, 1, 0, 1, 0);
        while let Some(&byte) = file.get(at) {
            at += 1;
            match byte {
                b'\n' | b'\r' => (at, line) = (at - 1 + line_end(&file[at - 1..]).len(), line + 1),
                ..=b' ' => {}
                b'\'' | b'/' if byte == b'\'' || file.get(at) == Some(&b'*') => {
                    let (close, place): (&[u8], _) = if byte == b'/' {
                        (b"*/", "inside the comment that starts here")
                    } else {
                        (b"'", "inside the string that starts here")
                    };
                    at += close.len() - 1;
                    let length = memchr::memchr_iter(close[0], &file[at..])
                        .find(|&end| file[at + end..].starts_with(close));
                    let length = length.ok_or_else(|| IoError::truncated(line, place))?;
                    line += count_line_ends(&file[at..at + length]);
                    at += length + close.len();
                    exchange.text.extend((byte == b'\'').then_some(byte));
                }
                b';' => {
                    match &exchange.text[start..] {
                        statement if statements == 0 && statement != b"ISO-10303-21" => break,
                        b"END-ISO-10303-21" => return Ok(exchange),
                        _ => exchange.add(start, start_line),
                    }
                    (start, statements) = (exchange.text.len(), statements + 1);
                }
                _ => {
                    if exchange.text.len() == start {
                        start_line = line;
                    }
                    let run = file[at..]
                        .iter()
                        .take_while(|&&byte| PLAIN[usize::from(byte)])
                        .count();
                    exchange.text.push(byte.to_ascii_uppercase());
                    exchange.text.extend_from_slice(&file[at..at + run]);
                    at += run;
                }
            }
        }
        match &exchange.text[start..] {
            _ if statements == 0 => Err(IoError::at_line(
                1,
                "the file does not start with `ISO-10303-21;`, so it is not STEP; check its format",
            )),
            b"END-ISO-10303-21" => Ok(exchange),
            _ => Err(IoError::truncated(
                line,
                &format!(
                    "before END-ISO-10303-21, after {} instances",
                    exchange.instances.len()
                ),
            )),
        }
    }

    fn add(&mut self, start: usize, line: usize) {
        let Some(statement) = self.text[start..].strip_prefix(b"#") else {
            return;
        };
        if let Some(equals) = memchr::memchr(b'=', statement)
            && let Some(number) = integer(&statement[..equals])
        {
            self.by_number.insert(number, self.instances.len());
            self.instances.push(Instance {
                number,
                line,
                body: start + equals + 2..self.text.len(),
            });
        }
    }

    pub(super) fn body(&self, instance: &Instance) -> &[u8] {
        &self.text[instance.body.clone()]
    }

    pub(super) fn follow(&self, reference: &[u8]) -> Result<&[u8], IoError> {
        let index = self::reference(reference).and_then(|number| self.by_number.get(&number));
        let missing = || {
            IoError::malformed(format!(
                "the instance `{}` is not in the file; export it again",
                text::excerpt(reference)
            ))
        };
        Ok(self.body(&self.instances[*index.ok_or_else(missing)?]))
    }
}

fn integer(digits: &[u8]) -> Option<u64> {
    digits.iter().try_fold(0u64, |value, &digit| {
        value
            .checked_mul(10)?
            .checked_add(char::from(digit).to_digit(10)?.into())
    })
}

pub(super) fn reference(value: &[u8]) -> Option<u64> {
    integer(value.strip_prefix(b"#")?)
}

/// Splits `text` after the first byte at which `ends` holds outside all brackets.
fn split_outside(text: &[u8], ends: u8) -> (&[u8], &[u8]) {
    let mut depth = 0usize;
    let length = text.iter().position(|&byte| {
        depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        byte == ends && depth == 0 || depth > MAX_NESTING
    });
    text.split_at(length.map_or(text.len(), |length| length + 1))
}

/// The values of `(a,b,c)`; none if it is not a list.
pub(super) fn items(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = list
        .strip_prefix(b"(")
        .and_then(|inner| inner.strip_suffix(b")"))
        .unwrap_or_default();
    std::iter::from_fn(move || {
        let item;
        (item, rest) = split_outside(rest, b',');
        (!item.is_empty()).then(|| item.strip_suffix(b",").unwrap_or(item))
    })
}

/// The name and parameter list of each entity in `NAME(...)` or in a complex `(A(...)B(...))`.
pub(super) fn entities(body: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let complex = body.strip_prefix(b"(");
    let mut rest = complex.unwrap_or(body);
    std::iter::from_fn(move || {
        let entity;
        (entity, rest) = if complex.is_some() {
            split_outside(rest, b')')
        } else {
            (rest, &[][..])
        };
        Some(entity.split_at(entity.iter().position(|&byte| byte == b'(')?))
    })
}

/// The parameter list of the entity with this name.
pub(super) fn entity<'a>(body: &'a [u8], name: &str) -> Option<&'a [u8]> {
    entities(body)
        .find(|(found, _)| *found == name.as_bytes())
        .map(|(_, parameters)| parameters)
}
