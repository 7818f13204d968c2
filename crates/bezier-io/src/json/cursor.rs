//! A scanner that puts numbers straight into flat buffers, and can step over a bad value so that
//! the rest of its record, above all the id, is still read.

use std::borrow::Cow;

use crate::{MAX_NESTING, text};

/// What was expected at an offset.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    pub(super) at: usize,
    pub(super) expected: &'static str,
}

pub(super) struct Cursor<'a> {
    pub(super) text: &'a [u8],
    pub(super) at: usize,
}

impl<'a> Cursor<'a> {
    /// The next byte that is not blank.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.get(self.at)? {
                b' ' | b'\t' | b'\n' | b'\r' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline]
    pub(super) fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    #[inline]
    fn expect(&mut self, byte: u8, expected: &'static str) -> Result<(), Fault> {
        if self.eat(byte) {
            Ok(())
        } else {
            Err(self.fault(expected))
        }
    }

    fn fault(&self, expected: &'static str) -> Fault {
        Fault {
            at: self.at,
            expected,
        }
    }

    /// Calls `element` at each element of an array.
    #[inline]
    pub(super) fn elements(
        &mut self,
        expected: &'static str,
        mut element: impl FnMut(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.expect(b'[', expected)?;
        if self.eat(b']') {
            return Ok(());
        }
        loop {
            element(self)?;
            if !self.eat(b',') {
                return self.expect(b']', "`,` or `]`");
            }
        }
    }

    /// Calls `member` at each value of an object, with the key in its quotes.
    #[inline]
    pub(super) fn members(
        &mut self,
        mut member: impl FnMut(&mut Self, &'a [u8]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.expect(b'{', "an object such as {\"points\": [[0, 0], [1, 2]]}")?;
        if self.eat(b'}') {
            return Ok(());
        }
        loop {
            let key = self.string()?;
            self.expect(b':', "`:`")?;
            self.peek();
            member(self, key)?;
            if !self.eat(b',') {
                return self.expect(b'}', "`,` or `}`");
            }
        }
    }

    /// A string with its quotes.
    #[inline]
    fn string(&mut self) -> Result<&'a [u8], Fault> {
        self.expect(b'"', "a key in double quotes")?;
        let start = self.at - 1;
        loop {
            match self.text[self.at..] {
                [b'"', ..] => break,
                [b'\\', b'"' | b'\\', ..] => self.at += 2,
                [] | [b'\n' | b'\r', ..] => return Err(self.fault("a closing quote")),
                _ => self.at += 1,
            }
        }
        self.at += 1;
        Ok(&self.text[start..self.at])
    }

    /// A number, in quotes or not. `NaN` and `Infinity` pass here, for the curve to refuse by name.
    #[inline]
    pub(super) fn number(&mut self) -> Result<f64, Fault> {
        let quoted = self.peek() == Some(b'"');
        let fault = self.fault("a number");
        if quoted {
            let string = self.string()?;
            return text::parse_number(&string[1..string.len() - 1]).map_err(|_| fault);
        }
        let (value, length) =
            fast_float2::parse_partial(&self.text[self.at..]).map_err(|_| fault)?;
        self.at += length;
        Ok(value)
    }

    #[inline]
    pub(super) fn numbers(
        &mut self,
        expected: &'static str,
        into: &mut Vec<f64>,
    ) -> Result<(), Fault> {
        self.elements(expected, |cursor| {
            into.push(cursor.number()?);
            Ok(())
        })
    }

    /// Steps over a value by its brackets alone, and returns its text.
    pub(super) fn value(&mut self) -> Result<&'a [u8], Fault> {
        self.peek();
        let start = self.at;
        let mut depth = 0;
        let mut previous = 0;
        loop {
            let byte = self.peek().ok_or_else(|| self.fault("more"))?;
            match byte {
                b'"' => _ = self.string()?,
                b'{' if previous == b'}' => return Err(self.fault("`,`")),
                b'{' | b'[' if depth == MAX_NESTING => {
                    return Err(self.fault("at most 128 levels of nesting"));
                }
                b'{' | b'[' => (depth, self.at) = (depth + 1, self.at + 1),
                b'}' | b']' | b',' | b':' if depth == 0 => return Err(self.fault("a value")),
                b'}' | b']' => (depth, self.at) = (depth - 1, self.at + 1),
                b',' | b':' => self.at += 1,
                _ => {
                    let ends = |b: &u8| {
                        matches!(
                            b,
                            b',' | b':'
                                | b'['
                                | b']'
                                | b'{'
                                | b'}'
                                | b'"'
                                | b' '
                                | b'\t'
                                | b'\n'
                                | b'\r'
                        )
                    };
                    self.at += self.text[self.at..].iter().take_while(|b| !ends(b)).count();
                }
            }
            if depth == 0 {
                return Ok(&self.text[start..self.at]);
            }
            previous = byte;
        }
    }

    /// Says what stands at a fault in place of what was expected.
    pub(super) fn explain(&self, fault: Fault) -> String {
        let rest = &self.text[fault.at..];
        let found = text::Lines::new(&rest[..rest.len().min(16)])
            .next()
            .unwrap_or_default();
        match found {
            [] => format!("expected {} but the line ends", fault.expected),
            _ => format!("expected {} at `{}`", fault.expected, text::excerpt(found)),
        }
    }
}

/// The text of a string in quotes, if it is valid.
#[inline]
pub(super) fn unquote(string: &[u8]) -> Option<Cow<'_, str>> {
    let inner = string.strip_prefix(b"\"")?.strip_suffix(b"\"")?;
    if inner.iter().any(|&b| b == b'\\' || b < b' ') {
        serde_json::from_slice::<String>(string)
            .ok()
            .map(Cow::Owned)
    } else {
        str::from_utf8(inner).ok().map(Cow::Borrowed)
    }
}
