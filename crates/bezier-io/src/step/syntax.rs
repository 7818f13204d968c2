//! The statements and values of ISO 10303-21.

use std::collections::HashMap;
use std::ops::Range;

use crate::budget::Budget;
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
    /// Statements that assign something, but do not start with an instance's number.
    pub(super) unreadable: usize,
}

pub(super) struct Instance {
    pub(super) number: u64,
    pub(super) line: usize,
    body: Range<usize>,
}

impl Exchange {
    pub(super) fn parse(file: &[u8], budget: &Budget) -> Result<Self, IoError> {
        let statements = memchr::memchr_iter(b';', file).count();
        budget.spend(128 * statements, "the instances")?;
        // Some writers do not escape the backslashes of a path, such as 'C:\S\'.
        Self::scan(file, string_length).or_else(|error| {
            Self::scan(file, |rest| memchr::memchr(b'\'', rest)).map_err(|_| error)
        })
    }

    fn scan(file: &[u8], string_length: fn(&[u8]) -> Option<usize>) -> Result<Self, IoError> {
        let mut exchange = Self {
            text: Vec::with_capacity(file.len()),
            instances: Vec::new(),
            by_number: HashMap::new(),
            unreadable: 0,
        };
        let mut at = 0;
        let mut line = 1;
        let mut start = 0;
        let mut start_line = 1;
        let mut statements = 0;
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
                    let length = match byte {
                        b'/' => memchr::memmem::find(&file[at..], close),
                        _ => string_length(&file[at..]),
                    };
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
        let statement = &self.text[start..];
        let Some(equals) = memchr::memchr(b'=', statement) else {
            return;
        };
        let Some(number) = reference(&statement[..equals]) else {
            self.unreadable += 1;
            return;
        };
        self.by_number.insert(number, self.instances.len());
        self.instances.push(Instance {
            number,
            line,
            body: start + equals + 1..self.text.len(),
        });
    }

    pub(super) fn body(&self, instance: &Instance) -> &[u8] {
        &self.text[instance.body.clone()]
    }

    pub(super) fn follow(&self, reference: &[u8]) -> Result<&[u8], IoError> {
        Ok(self.body(self.instance(reference)?))
    }

    /// [`follow`](Self::follow), but no body if it is long. Any number of instances may name a
    /// point or a unit, and each would read it again.
    pub(super) fn follow_short(&self, reference: &[u8]) -> Result<Option<&[u8]>, IoError> {
        Ok(Some(self.follow(reference)?).filter(|body| body.len() < 1024))
    }

    pub(super) fn instance(&self, reference: &[u8]) -> Result<&Instance, IoError> {
        let index = self::reference(reference).and_then(|number| self.by_number.get(&number));
        let missing = || {
            IoError::malformed(format!(
                "the instance `{}` is not in the file; export it again",
                text::excerpt(reference)
            ))
        };
        Ok(&self.instances[*index.ok_or_else(missing)?])
    }
}

/// How many bytes of a string come before its next quote. `\S\` takes any character after it as
/// part of a letter, a quote too: `\S\'` is §.
fn string_length(rest: &[u8]) -> Option<usize> {
    let first = memchr::memchr2(b'\'', b'\\', rest)?;
    if rest[first] == b'\'' {
        return Some(first);
    }
    let mut bytes = (first..rest.len())
        .map(|at| (at, rest[at]))
        .filter(|(_, byte)| !b"\r\n".contains(byte));
    loop {
        let (at, byte) = bytes.next()?;
        if byte == b'\'' {
            return Some(at);
        }
        let mut ahead = bytes.clone().map(|(_, byte)| byte);
        let skipped = match (byte == b'\\').then(|| [ahead.next(), ahead.next(), ahead.next()]) {
            Some([Some(b'\\'), ..]) => 1,
            // Other writers double this quote like any other. What follows the quotes tells which.
            Some([Some(b'S'), Some(b'\\'), Some(b'\'')]) => {
                let mut after = ahead.take(256).skip_while(|&byte| byte == b'\'');
                let quotes = bytes
                    .clone()
                    .skip(3)
                    .take(256)
                    .take_while(|&(_, byte)| byte == b'\'')
                    .count();
                let ends = after
                    .find(|&byte| byte != b' ')
                    .is_some_and(|byte| b",)".contains(&byte));
                if quotes > 0 && (quotes % 2 == 1) != ends {
                    4
                } else {
                    3
                }
            }
            Some([Some(b'S'), Some(b'\\'), _]) => 3,
            // The other directives end with a backslash, which starts no new one.
            Some([Some(b'X'), Some(b'\\'), _]) => 2,
            Some([Some(b'X' | b'P'), Some(_), Some(b'\\')]) => 3,
            _ => 0,
        };
        bytes.by_ref().take(skipped).for_each(drop);
    }
}

pub(super) fn reference(value: &[u8]) -> Option<u64> {
    let digits = value.strip_prefix(b"#")?;
    digits.iter().try_fold(0u64, |number, &digit| {
        number
            .checked_mul(10)?
            .checked_add(char::from(digit).to_digit(10)?.into())
    })
}

/// Every reference in a body or list, at any depth.
pub(super) fn references(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memchr_iter(b'#', text).map(|at| {
        let digits = text[at + 1..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit());
        &text[at..=at + digits.count()]
    })
}

/// The value inside a type's name, as in `LENGTH_MEASURE(2.54)`, or the bare value.
pub(super) fn untyped(value: &[u8]) -> &[u8] {
    let inner = entities(value)
        .next()
        .and_then(|(_, typed)| items(typed).next());
    inner.unwrap_or(value)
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

/// The attributes of a representation item of this type. A simple instance lists the item's name
/// first, which is left out.
pub(super) fn attributes<'a>(body: &'a [u8], name: &str) -> Option<Vec<&'a [u8]>> {
    let inherited = usize::from(!body.starts_with(b"("));
    Some(items(entity(body, name)?).skip(inherited).collect())
}
