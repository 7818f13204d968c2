//! Group codes and their values, read from and written to either form of the file.

use std::ops::Range;

use bernstein_core::internal::in_space;

use crate::IoError;
use crate::text::{self, Lines};

const BINARY_DXF: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// How a file spells its tags.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Spelling {
    Text,
    /// Binary with one byte for a group code, as up to R12.
    Narrow,
    Wide,
}

impl Spelling {
    fn of(file: &[u8]) -> Self {
        match file.strip_prefix(BINARY_DXF) {
            None => Self::Text,
            Some([0, 0, ..] | [0xe7, 3, ..]) => Self::Wide,
            Some(_) => Self::Narrow,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Text,
    Chunk,
    Real,
    Integer(usize),
}

fn kind(code: u16) -> Kind {
    match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Kind::Real,
        290..=299 => Kind::Integer(1),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => Kind::Integer(2),
        90..=99 | 420..=429 | 440..=459 | 1071 => Kind::Integer(4),
        160..=169 => Kind::Integer(8),
        310..=319 | 1004 => Kind::Chunk,
        _ => Kind::Text,
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tag<'a> {
    pub(super) code: u16,
    pub(super) value: &'a [u8],
    /// The line of the group code in a text file.
    pub(super) line: Option<usize>,
    pub(super) bytes: Range<usize>,
}

impl Tag<'_> {
    /// Whether it is a number other than 0.
    pub(super) fn is_set(&self) -> bool {
        self.number().is_ok_and(|number| number != 0.0)
    }

    #[inline]
    pub(super) fn number(&self) -> Result<f64, IoError> {
        if self.line.is_some() {
            return text::parse_number(self.value);
        }
        match (kind(self.code), self.value) {
            (Kind::Real, bytes) if let Ok(bytes) = bytes.try_into() => {
                Ok(f64::from_le_bytes(bytes))
            }
            (Kind::Integer(_), &[low, high]) => Ok(i16::from_le_bytes([low, high]).into()),
            (Kind::Integer(_), bytes) if let Ok(bytes) = bytes.try_into() => {
                Ok(i32::from_le_bytes(bytes).into())
            }
            _ => Err(IoError::not_a_number(self.value)),
        }
    }
}

pub(super) struct Tags<'a> {
    file: &'a [u8],
    spelling: Spelling,
    /// A binary file uses only the offset.
    lines: Lines<'a>,
}

impl<'a> Tags<'a> {
    pub(super) fn new(file: &'a [u8]) -> Self {
        let is_binary = file.starts_with(BINARY_DXF);
        Self::within(file, if is_binary { BINARY_DXF.len() } else { 0 })
    }

    pub(super) fn within(file: &'a [u8], offset: usize) -> Self {
        let mut lines = Lines::new(file);
        lines.offset = offset;
        Self {
            file,
            spelling: Spelling::of(file),
            lines,
        }
    }

    /// The next whole tag, if there is one.
    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Tag<'a>>, IoError> {
        if self.spelling != Spelling::Text {
            return Ok(self.next_binary());
        }
        let (start, digits) = loop {
            let start = self.lines.offset;
            match self.lines.next().map(<[u8]>::trim_ascii) {
                None | Some([0x1a]) => return Ok(None),
                Some([]) => {}
                Some(digits) => break (start, digits),
            }
        };
        let line = self.lines.number;
        if digits.len() > 4 || !digits.iter().all(u8::is_ascii_digit) {
            let message = format!(
                "expected a DXF group code but found `{}`; look for a missing or extra line above, or export the file again",
                text::excerpt(digits)
            );
            return Err(IoError::at_line(line, message));
        }
        let code = digits
            .iter()
            .fold(0, |code, digit| code * 10 + u16::from(digit - b'0'));
        let value = self.lines.next();
        Ok(value.map(|value| Tag {
            code,
            value: value.trim_ascii(),
            line: Some(line),
            bytes: start..self.lines.offset,
        }))
    }

    fn next_binary(&mut self) -> Option<Tag<'a>> {
        let start = self.lines.offset;
        let (code, rest) = match (self.spelling, &self.file[start..]) {
            (Spelling::Narrow, [0xff, low, high, rest @ ..])
            | (Spelling::Wide, [low, high, rest @ ..]) => (u16::from_le_bytes([*low, *high]), rest),
            (Spelling::Narrow, [code, rest @ ..]) => (u16::from(*code), rest),
            _ => return None,
        };
        let (length, terminator) = match kind(code) {
            Kind::Text => (memchr::memchr(0, rest)?, 1),
            Kind::Chunk => (usize::from(*rest.first()?) + 1, 0),
            Kind::Real => (8, 0),
            Kind::Integer(width) => (width, 0),
        };
        let value = rest.get(..length)?;
        self.lines.offset = self.file.len() - rest.len() + length + terminator;
        Some(Tag {
            code,
            value,
            line: None,
            bytes: start..self.lines.offset,
        })
    }

    /// The error for a file that stops here.
    pub(super) fn truncated(&self, place: &str) -> IoError {
        match self.spelling {
            Spelling::Text => IoError::truncated(self.lines.number.max(1), place),
            _ => IoError::malformed(format!(
                "the file ends at byte {} {place}; it is truncated, so get a complete copy",
                self.file.len()
            )),
        }
    }
}

/// Appends tags whose codes are below 1000.
pub(super) struct TagWriter<'a> {
    pub(super) out: &'a mut Vec<u8>,
    /// The file that is being edited, if any.
    pub(super) file: &'a [u8],
    spelling: Spelling,
    line_end: &'a [u8],
}

impl<'a> TagWriter<'a> {
    pub(super) fn for_new_file(out: &'a mut Vec<u8>) -> Self {
        Self {
            out,
            file: &[],
            spelling: Spelling::Text,
            line_end: b"\n",
        }
    }

    /// One that spells tags as `file` does at `bytes`.
    pub(super) fn like(file: &'a [u8], bytes: &Range<usize>, out: &'a mut Vec<u8>) -> Self {
        let first_line = Lines::new(&file[bytes.clone()]).next().unwrap_or_default();
        Self {
            out,
            file,
            spelling: Spelling::of(file),
            line_end: text::line_end(&file[bytes.start + first_line.len()..]),
        }
    }

    fn code(&mut self, code: u16) {
        match self.spelling {
            Spelling::Text => {
                let digit = |place: u16| {
                    if code < place && place > 1 {
                        b' '
                    } else {
                        b'0' + (code / place % 10) as u8
                    }
                };
                self.out.extend_from_slice(&[100, 10, 1].map(digit));
                self.out.extend_from_slice(self.line_end);
            }
            Spelling::Narrow if code < 255 => self.out.push(code as u8),
            Spelling::Narrow => self
                .out
                .extend([0xff].into_iter().chain(code.to_le_bytes())),
            Spelling::Wide => self.out.extend_from_slice(&code.to_le_bytes()),
        }
    }

    pub(super) fn text(&mut self, code: u16, value: &str) {
        self.code(code);
        self.out.extend_from_slice(value.as_bytes());
        self.out
            .extend_from_slice(if self.spelling == Spelling::Text {
                self.line_end
            } else {
                b"\0"
            });
    }

    /// A 16-bit or 32-bit field. Only the count of layers can be too large, and readers take it as a hint.
    pub(super) fn integer(&mut self, code: u16, value: usize) {
        let (value, width) = match kind(code) {
            Kind::Integer(4) => (value, 4),
            _ => (value.min(i16::MAX as usize), 2),
        };
        if self.spelling == Spelling::Text {
            return self.text(code, &value.to_string());
        }
        self.code(code);
        let bytes = i32::try_from(value).unwrap_or(i32::MAX).to_le_bytes();
        self.out.extend_from_slice(&bytes[..width]);
    }

    pub(super) fn real(&mut self, code: u16, value: f64) {
        self.code(code);
        if self.spelling == Spelling::Text {
            text::push_number(self.out, value);
            self.out.extend_from_slice(self.line_end);
        } else {
            self.out.extend_from_slice(&value.to_le_bytes());
        }
    }

    /// Copies an entity's tags from the file, except for those of its [`own`] that `replace` has dealt with.
    pub(super) fn copy(
        &mut self,
        tags: &[Tag<'_>],
        mut replace: impl FnMut(&Tag<'_>, &mut Self) -> bool,
    ) {
        let file = self.file;
        let mut own = own(tags).peekable();
        let mut done = tags.first().map_or(0, |tag| tag.bytes.start);
        for tag in tags {
            self.out.extend_from_slice(&file[done..tag.bytes.start]);
            let is_own = own.next_if(|own| own.bytes == tag.bytes).is_some();
            if !(is_own && replace(tag, self)) {
                self.out.extend_from_slice(&file[tag.bytes.clone()]);
            }
            done = tag.bytes.end;
        }
    }

    /// Missing coordinates are 0.
    pub(super) fn point(&mut self, code: u16, point: &[f64]) {
        self.coordinates(code, &in_space(point));
    }

    pub(super) fn coordinates(&mut self, code: u16, point: &[f64]) {
        for (code, &x) in (code..).step_by(10).zip(point) {
            self.real(code, x);
        }
    }
}

/// An entity's own tags: without application groups, extended data or an embedded object.
pub(super) fn own<'t, 'a>(tags: &'t [Tag<'a>]) -> impl Iterator<Item = &'t Tag<'a>> {
    let mut in_group = false;
    tags.iter()
        .take_while(|tag| tag.code != 101 && tag.code < 1000)
        .filter(move |tag| {
            if tag.code == 102 {
                in_group = tag.value.starts_with(b"{");
            }
            !in_group && tag.code != 102
        })
}

/// The tags before a `POLYLINE`'s first `VERTEX`; all those of another entity.
pub(super) fn before_parts<'t, 'a>(tags: &'t [Tag<'a>]) -> &'t [Tag<'a>] {
    tags.split(|tag| tag.code == 0).next().unwrap_or_default()
}

pub(super) fn find<'t, 'a>(tags: &'t [Tag<'a>], code: u16) -> Option<&'t Tag<'a>> {
    own(tags).find(|tag| tag.code == code)
}

pub(super) fn number_or(tags: &[Tag<'_>], code: u16, default: f64) -> Result<f64, IoError> {
    find(tags, code).map_or(Ok(default), Tag::number)
}

/// The bits of group 70.
pub(super) fn flags(tags: &[Tag<'_>]) -> Result<u16, IoError> {
    Ok(number_or(tags, 70, 0.0)? as u16)
}

/// The point whose x has this code; missing coordinates are 0.
pub(super) fn point(tags: &[Tag<'_>], code: u16) -> Result<[f64; 3], IoError> {
    Ok([
        number_or(tags, code, 0.0)?,
        number_or(tags, code + 10, 0.0)?,
        number_or(tags, code + 20, 0.0)?,
    ])
}
