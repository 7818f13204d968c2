//! The one place that knows byte-order marks, encodings, line ends and the spelling of numbers.

use std::borrow::Cow;
use std::ops::Deref;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{IoError, packed};

/// How a file's text is stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Charset {
    encoding: &'static Encoding,
    mark: &'static [u8],
}

impl Charset {
    /// Reads the first four bytes. `UTF_8` also stands for the code pages that extend ASCII.
    fn sniff(head: &[u8]) -> Result<Self, IoError> {
        let refuse = |message: &str| Err(IoError::Unsupported(message.to_owned()));
        let (encoding, mark): (_, &[u8]) = match head {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return refuse("the file is UTF-32; save it as UTF-8");
            }
            _ if packed::is_packed(head) => return Err(packed::refusal()),
            [b'A', b'C', b'1', b'0', ..] => {
                return refuse("the file is a DWG drawing; save it as DXF");
            }
            [0xef, 0xbb, 0xbf, ..] => (UTF_8, b"\xef\xbb\xbf"),
            [0xff, 0xfe, ..] => (UTF_16LE, b"\xff\xfe"),
            [0xfe, 0xff, ..] => (UTF_16BE, b"\xfe\xff"),
            [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, b""),
            [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, b""),
            _ => (UTF_8, b""),
        };
        Ok(Self { encoding, mark })
    }

    /// The inverse of [`Text::decode`].
    pub(crate) fn encode(self, text: &[u8]) -> Vec<u8> {
        let mut bytes = self.mark.to_vec();
        if self.encoding == UTF_8 {
            bytes.extend_from_slice(text);
            return bytes;
        }
        let text = String::from_utf8_lossy(text);
        if self.encoding == UTF_16LE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if self.encoding == UTF_16BE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            bytes.extend_from_slice(&self.encoding.encode(&text).0);
        }
        bytes
    }
}

/// A whole file without its byte-order mark, in which ASCII stands for itself.
pub(crate) struct Text<'a> {
    bytes: Cow<'a, [u8]>,
    pub(crate) charset: Charset,
}

impl<'a> Text<'a> {
    pub(crate) fn decode(bytes: &'a [u8]) -> Result<Self, IoError> {
        Ok(Self::with_charset(bytes, Charset::sniff(bytes)?))
    }

    /// As [`decode`](Self::decode), and obeys an XML declaration where no mark overrules it.
    pub(crate) fn decode_xml(bytes: &'a [u8]) -> Result<Self, IoError> {
        let mut charset = Charset::sniff(bytes)?;
        if charset.encoding == UTF_8 && charset.mark.is_empty() {
            charset.encoding = declared_encoding(bytes).map_or(UTF_8, Encoding::output_encoding);
        }
        Ok(Self::with_charset(bytes, charset))
    }

    fn with_charset(bytes: &'a [u8], charset: Charset) -> Self {
        let body = &bytes[charset.mark.len()..];
        let bytes = if charset.encoding == UTF_8 {
            Cow::Borrowed(body)
        } else {
            Cow::Owned(
                charset
                    .encoding
                    .decode_without_bom_handling(body)
                    .0
                    .into_owned()
                    .into_bytes(),
            )
        };
        Self { bytes, charset }
    }
}

impl Deref for Text<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes
        .trim_ascii_start()
        .strip_prefix(b"<?xml")?
        .split(|&b| b == b'>')
        .next()?;
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    Encoding::for_label_no_replacement(rest.split(|b| b"\"'".contains(b)).nth(1)?)
}

/// [`Text::decode`] for input that comes in pieces.
pub(crate) struct StreamDecoder(Option<Decoder>);

impl StreamDecoder {
    /// Decodes the first piece in place.
    pub(crate) fn start(head: &mut Vec<u8>) -> Result<Self, IoError> {
        let charset = Charset::sniff(head)?;
        head.drain(..charset.mark.len());
        let mut decoder = Self(
            (charset.encoding != UTF_8)
                .then(|| charset.encoding.new_decoder_without_bom_handling()),
        );
        decoder.decode_from(head, 0);
        Ok(decoder)
    }

    /// Decodes `buffer[start..]` in place.
    pub(crate) fn decode_from(&mut self, buffer: &mut Vec<u8>, start: usize) {
        if let Some(decoder) = &mut self.0 {
            let raw = buffer.split_off(start);
            // Two bytes of UTF-16 make at most three of UTF-8, and a pair may be left from before.
            buffer.resize(start + 2 * raw.len() + 16, 0);
            let written = decoder.decode_to_utf8(&raw, &mut buffer[start..], false).2;
            buffer.truncate(start + written);
        }
    }
}

/// Lines ended by LF, CR LF, CR, or the CR CR LF that a second conversion leaves.
#[derive(Clone)]
pub(crate) struct Lines<'a> {
    text: &'a [u8],
    /// Where the next line starts.
    pub(crate) offset: usize,
    /// How many lines have been returned.
    pub(crate) number: usize,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a [u8]) -> Self {
        Self {
            text,
            offset: 0,
            number: 0,
        }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = self
            .text
            .get(self.offset..)
            .filter(|rest| !rest.is_empty())?;
        let length = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        self.offset += length + line_end(&rest[length..]).len();
        self.number += 1;
        Some(&rest[..length])
    }
}

/// The line end with which `text` starts; empty if there is none.
#[inline]
pub(crate) fn line_end(text: &[u8]) -> &[u8] {
    &text[..match text {
        [b'\r', b'\n', ..] => 2,
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\n' | b'\r', ..] => 1,
        _ => 0,
    }]
}

/// How many lines end in `text`.
pub(crate) fn count_line_ends(text: &[u8]) -> usize {
    memchr::memchr2_iter(b'\n', b'\r', text)
        .filter(|&at| line_end(&text[at..]).len() == 1)
        .count()
}

/// Turns offsets into line numbers, in time linear in the distance from the last offset.
pub(crate) struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub(crate) fn new(text: &'a [u8], first_line: usize) -> Self {
        Self {
            text,
            offset: 0,
            line: first_line,
        }
    }

    pub(crate) fn line_at(&mut self, offset: usize) -> usize {
        if offset >= self.offset {
            self.line += count_line_ends(&self.text[self.offset..offset]);
        } else {
            self.line = self
                .line
                .saturating_sub(count_line_ends(&self.text[offset..self.offset]));
        }
        self.offset = offset;
        self.line
    }
}

/// A layer's name, which every record on it repeats, so that its length is limited.
pub(crate) fn layer_name(name: &str) -> &str {
    &name[..name.floor_char_boundary(1024)]
}

/// The start of `text`, fit for a message.
pub(crate) fn excerpt(text: &[u8]) -> String {
    let start = String::from_utf8_lossy(&text[..text.len().min(40)]);
    let visible = start.chars().map(|c| if c.is_control() { '?' } else { c });
    visible.chain((text.len() > 40).then_some('…')).collect()
}

/// A correctly rounded number, with any blanks around it.
#[inline]
pub(crate) fn parse_number(text: &[u8]) -> Result<f64, IoError> {
    fast_float2::parse(text.trim_ascii()).map_err(|_| IoError::not_a_number(text.trim_ascii()))
}

/// A number that counts something.
pub(crate) fn whole(value: f64) -> Option<usize> {
    (value >= 0.0 && value.fract() == 0.0).then_some(value as usize)
}

/// Appends the shortest text that reads back as `value`.
#[inline]
pub(crate) fn push_number(out: &mut Vec<u8>, value: f64) {
    out.extend_from_slice(zmij::Buffer::new().format(value).as_bytes());
}

/// A name as layers and blocks are compared: each letter in upper case, unless that is several letters,
/// as for `ß`.
pub fn without_case(name: &str) -> String {
    let upper = |c: char| match c.to_uppercase() {
        mut upper if upper.len() == 1 => upper.next().unwrap_or(c),
        _ => c,
    };
    name.chars().map(upper).collect()
}
