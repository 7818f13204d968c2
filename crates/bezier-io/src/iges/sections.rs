//! The fixed-column sections of an IGES file.

use std::cell::Cell;

use crate::IoError;
use crate::text::{self, Lines};

const MOST_LOOSE_LINES: usize = 20;

/// One directory entry.
pub(super) struct Entity {
    pub(super) kind: usize,
    /// The line of its parameters in their section, from 1.
    first_line: usize,
    /// The directory number of its transformation matrix, or 0.
    pub(super) transform: usize,
    pub(super) flagged_parametric: bool,
    pub(super) is_blanked: bool,
    pub(super) form: usize,
    pub(super) line: usize,
}

pub(super) struct Sections {
    pub(super) global: Vec<Vec<u8>>,
    pub(super) directory: Vec<Entity>,
    parameters: Vec<u8>,
    /// Where each line starts in `parameters`, and where the last one ends.
    offsets: Vec<usize>,
    delimiters: [u8; 2],
    /// Entities do not share parameters, so reading much more than the section is a fault.
    unread: Cell<usize>,
}

/// A line's content and section letter. The letter is found from the right, since a name in
/// UTF-8 shifts the columns.
fn split(line: &[u8]) -> Option<(&[u8], u8)> {
    let letter = line
        .iter()
        .rposition(|byte| !matches!(byte, b'0'..=b'9' | b' ' | b'\t' | 0x1a))?;
    (line[letter + 1..].iter().any(u8::is_ascii_digit) && line.len() > 73)
        .then(|| (&line[..letter], line[letter].to_ascii_uppercase()))
}

fn field(line: &[u8], index: usize) -> usize {
    let digits = line
        .get(8 * index..8 * index + 8)
        .unwrap_or_default()
        .iter()
        .filter(|byte| byte.is_ascii_digit());
    digits.fold(0, |value, digit| value * 10 + usize::from(digit - b'0'))
}

impl Sections {
    pub(super) fn parse(file: &[u8]) -> Result<Self, IoError> {
        // Files from tape have 80-byte records and no line ends.
        let width = if text::count_line_ends(file.trim_ascii_end()) == 0 {
            80
        } else {
            usize::MAX
        };
        let mut lines = Lines::new(file)
            .flat_map(|line| line.chunks(width).chain(line.is_empty().then_some(line)))
            .zip(1..)
            .filter(|(line, _)| !line.trim_ascii().is_empty())
            .peekable();
        let mut global = Vec::new();
        let mut entries = Vec::new();
        let mut parameters = Vec::with_capacity(file.len());
        let mut offsets = vec![0];
        let mut last = 1;
        loop {
            let Some((line, number)) = lines.next() else {
                return Err(IoError::truncated(last, "before its terminate section"));
            };
            last = number;
            match split(line) {
                Some((_, b'S')) => {}
                Some((content, b'G')) if content.len() >= 64 => global.extend_from_slice(content),
                Some((content, b'D')) => entries.push((content, number)),
                Some((content, b'P')) => {
                    parameters.extend_from_slice(&content[..content.len().saturating_sub(8)]);
                    offsets.push(parameters.len());
                }
                Some((_, b'T')) => break,
                Some((_, b'B' | b'C')) if number == 1 => return Err(IoError::Unsupported(
                    "the file is binary or compressed IGES; export it in the fixed 80-column form"
                        .into(),
                )),
                // The start section is prose, whose columns an editor may have spoilt.
                _ if global.is_empty() && number <= MOST_LOOSE_LINES && lines.peek().is_some() => {}
                None if number > 1 && lines.peek().is_none() => {}
                _ => {
                    return Err(IoError::at_line(
                        number,
                        "column 73 holds no IGES section letter (S, G, D, P or T); check the format, or export the file again",
                    ));
                }
            }
        }
        let directory = entries
            .as_chunks()
            .0
            .iter()
            .map(|&[(first, line), (second, _)]| Entity {
                kind: field(first, 0),
                first_line: field(first, 1),
                transform: field(first, 6),
                flagged_parametric: first.get(69) == Some(&b'5'),
                is_blanked: first.get(65) == Some(&b'1'),
                form: field(second, 4),
                line,
            });
        let (delimiters, global) = global_fields(&global);
        Ok(Self {
            global,
            directory: directory.collect(),
            unread: Cell::new(2 * parameters.len()),
            parameters,
            offsets,
            delimiters,
        })
    }

    /// The index in the directory that a pointer names.
    pub(super) fn index(&self, pointer: usize) -> Option<usize> {
        (pointer % 2 == 1 && pointer / 2 < self.directory.len()).then_some(pointer / 2)
    }

    /// The parameters after the type number, for an entity that holds only numbers and names. A name
    /// counts as 0.
    pub(super) fn numbers(&self, entity: &Entity) -> Result<Vec<f64>, IoError> {
        let misplaced = || {
            IoError::malformed(
                "the directory entry does not point at the entity's parameters; export the file again",
            )
        };
        let start = *entity
            .first_line
            .checked_sub(1)
            .and_then(|line| self.offsets.get(line))
            .ok_or_else(misplaced)?;
        let rest = &self.parameters[start..];
        let rest = &rest[..rest.len().min(self.unread.get())];
        let (values, length) = self.split_parameters(rest);
        self.unread
            .set(self.unread.get() - length.unwrap_or(rest.len()));
        length.ok_or_else(misplaced)?;
        let mut values = values.into_iter().map(number);
        if values.next().and_then(Result::ok) != Some(entity.kind as f64) {
            return Err(misplaced());
        }
        values.collect()
    }

    /// The fields of the entity that starts `text`, and their length if they end.
    fn split_parameters<'a>(&self, text: &'a [u8]) -> (Vec<&'a [u8]>, Option<usize>) {
        let [between, last] = self.delimiters;
        let mut fields = Vec::new();
        let mut start = 0;
        while let Some(length) = memchr::memchr3(between, last, b'H', &text[start..]) {
            let mut end = start + length;
            let mut field = &text[start..end];
            if text[end] == b'H' {
                // A string gives its length, and may hold delimiters.
                let skipped = number(field).unwrap_or(0.0) as usize;
                let after = end
                    .saturating_add(skipped)
                    .saturating_add(1)
                    .min(text.len());
                let Some(length) = memchr::memchr2(between, last, &text[after..]) else {
                    break;
                };
                end = after + length;
                field = if skipped > 0 { b"" } else { &text[start..end] };
            }
            fields.push(field);
            if text[end] == last {
                return (fields, Some(end));
            }
            start = end + 1;
        }
        (fields, None)
    }
}

/// Fortran's `D` exponent is allowed, and an empty field is 0.
pub(super) fn number(text: &[u8]) -> Result<f64, IoError> {
    let text = text.trim_ascii();
    match fast_float2::parse_partial(text) {
        Ok((value, length))
            if length == text.len() || matches!(&text[length..], b"D0" | b"D+00") =>
        {
            Ok(value)
        }
        _ if text.is_empty() => Ok(0.0),
        _ => {
            let respelt: Vec<u8> = text
                .iter()
                .filter(|&&byte| byte != b' ')
                .map(|&byte| if byte | 0x20 == b'd' { b'e' } else { byte })
                .collect();
            text::parse_number(&respelt).map_err(|_| IoError::not_a_number(text))
        }
    }
}

/// The two delimiters, and all fields with `nH` taken off their strings.
fn global_fields(mut rest: &[u8]) -> ([u8; 2], Vec<Vec<u8>>) {
    let (mut delimiters, mut fields) = (*b",;", Vec::new());
    while !rest.is_empty() && fields.len() < 32 {
        rest = rest.trim_ascii_start();
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let mut string = None;
        if digits > 0 && rest.get(digits) == Some(&b'H') {
            let length = number(&rest[..digits]).unwrap_or(0.0) as usize;
            let (content, after) = rest[digits + 1..].split_at(length.min(rest.len() - digits - 1));
            if let (Some(delimiter), &[chosen]) = (delimiters.get_mut(fields.len()), content) {
                *delimiter = chosen;
            }
            (string, rest) = (Some(content), after);
        }
        let end = rest
            .iter()
            .position(|byte| delimiters.contains(byte))
            .unwrap_or(rest.len());
        fields.push(string.unwrap_or(&rest[..end]).to_vec());
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    (delimiters, fields)
}
