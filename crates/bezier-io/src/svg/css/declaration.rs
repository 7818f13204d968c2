//! From the text of declarations, in a rule or a `style` attribute, to the properties that they set.

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, Token,
};

use super::{Properties, Property, value};

pub(super) type Outcome<T = ()> = Result<T, ParseError<()>>;

/// The value of one property. `T` holds its text.
#[derive(Clone, Copy)]
pub(super) struct Declaration<T> {
    pub(super) property: Property,
    pub(super) text: T,
    pub(super) important: bool,
    /// An invalid one is dropped by browsers, though not by every other program.
    pub(super) valid: bool,
}

impl<T> Declaration<T> {
    /// The same, with its text held in another way.
    pub(super) fn with_text<U>(&self, text: U) -> Declaration<U> {
        Declaration {
            property: self.property,
            text,
            important: self.important,
            valid: self.valid,
        }
    }
}

impl<'i> Declaration<&'i str> {
    fn new(property: Property, text: &'i str, important: bool) -> Self {
        let is_keyword = is_reset(text)
            || ["inherit", "initial"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(text));
        Self {
            property,
            text,
            important,
            valid: is_keyword || !text.is_empty() && value::is_valid(property, text),
        }
    }
}

/// Calls `each` for the declarations of a `style` attribute.
pub(super) fn for_each_declaration<'i>(style: &'i str, mut each: impl FnMut(Declaration<&'i str>)) {
    // Most set only plain paints, and need no parsing. A comment, an escape or a capital could hide a name.
    let declarations = || {
        let parts = style
            .split(';')
            .map(|part| part.split_once(':').unwrap_or((part, "")));
        parts.map(|(name, text)| (name.trim_ascii(), text.trim_ascii()))
    };
    let is_plain = |(name, text): (&str, &str)| {
        name.bytes()
            .all(|byte| byte.is_ascii_lowercase() || byte == b'-')
            && text
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"#.,%- ".contains(&byte))
            && Property::set_by(name)
                .iter()
                .all(|&property| Properties::PAINTS.has(property))
    };
    if declarations().all(is_plain) {
        for (name, text) in declarations() {
            for &property in Property::set_by(name) {
                each(Declaration::new(property, text, false));
            }
        }
        return;
    }
    RuleBodyParser::new(&mut Parser::new(style), &mut Inline(each)).for_each(drop);
}

/// The text up to the end or to `!important`, without the blanks and comments around it, and
/// whether it is important.
pub(super) fn rest_of_value<'i>(input: &mut Parser<'i>) -> (&'i str, bool) {
    input.skip_whitespace();
    let start = input.position();
    let mut end = start;
    let important = loop {
        if input.try_parse(cssparser::parse_important).is_ok() {
            break true;
        }
        match input.next() {
            Err(_) => break false,
            Ok(
                Token::Function(_)
                | Token::ParenthesisBlock
                | Token::SquareBracketBlock
                | Token::CurlyBracketBlock,
            ) => {
                let _ = input.parse_nested_block(|_| Outcome::Ok(()));
            }
            Ok(_) => {}
        }
        end = input.position();
    };
    (input.slice(start..end), important)
}

/// `attr()` may read the geometry that an edit removes.
fn reads_an_attribute(text: &str) -> bool {
    let functions = text.split('(').rev().skip(1);
    let mut names = functions.filter_map(|before| before.get(before.len().checked_sub(4)?..));
    names.any(|name| name.eq_ignore_ascii_case("attr"))
}

/// Calls `each` for every token, at any depth.
fn for_each_token<'i>(input: &mut Parser<'i>, each: &mut impl FnMut(&Token<'i>)) {
    while let Ok(token) = input.next().cloned() {
        each(&token);
        if matches!(
            token,
            Token::Function(_) | Token::CurlyBracketBlock | Token::ParenthesisBlock
        ) {
            let _ = input.parse_nested_block(|inner| {
                for_each_token(inner, each);
                Outcome::Ok(())
            });
        }
    }
}

/// The identifiers and strings in a value, as animations are named.
pub(super) fn names(text: &str) -> Vec<String> {
    let mut names = Vec::new();
    for_each_token(&mut Parser::new(text), &mut |token| {
        if let Token::Ident(name) | Token::QuotedString(name) = token {
            names.push(name.to_string());
        }
    });
    names
}

/// What the `url()`s in some CSS name within the file.
pub(in crate::svg) fn addresses(text: &str) -> Vec<String> {
    let mut addresses = Vec::new();
    let mut is_argument = false;
    for_each_token(&mut Parser::new(text), &mut |token| {
        match token {
            Token::UnquotedUrl(address) if address.starts_with('#') => {
                addresses.push(address.to_string())
            }
            Token::QuotedString(address) if is_argument => addresses.push(address.to_string()),
            _ => {}
        }
        is_argument = matches!(token, Token::Function(name) if name.eq_ignore_ascii_case("url"));
    });
    addresses
}

/// The keywords that every property takes, besides `inherit` and `initial`; they undo its value.
pub(super) fn is_reset(text: &str) -> bool {
    ["unset", "revert", "revert-layer"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text))
}

/// Calls `each` for every property of ours that a declaration with this name sets.
pub(super) fn declare<'i>(
    name: &str,
    input: &mut Parser<'i>,
    mut each: impl FnMut(Declaration<&'i str>),
) -> Outcome {
    let name = match name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        true => &name.to_ascii_lowercase(),
        false => name,
    };
    let (mut text, important) = rest_of_value(input);
    let properties = match Property::set_by(name) {
        [] | [Property::Stroke | Property::Fill | Property::Color] if reads_an_attribute(text) => {
            &[Property::Zoom]
        }
        ours => ours,
    };
    // This is a nested rule that starts like `circle:hover`.
    if text.ends_with('}') && !name.starts_with("--") {
        return Err(ParseError::unexpected_token());
    }
    // The shorthand ends with a family, or is a keyword.
    if name == "font" && value::dimension(text.rsplit([' ', '/']).next().unwrap_or(text)).is_ok() {
        return Ok(());
    }
    if name == "font" {
        let is_size =
            |word: &&str| value::dimension(word).is_ok_and(|(_, unit)| !matches!(unit, "" | "deg"));
        // After a slash comes the height of a line.
        let mut words = text
            .split('/')
            .next()
            .unwrap_or(text)
            .split_ascii_whitespace();
        text = words
            .find(is_size)
            .filter(|_| !text.contains('('))
            .unwrap_or(text);
    }
    for &property in properties {
        each(Declaration::new(property, text, important));
    }
    Ok(())
}

/// Parses a list of declarations and nothing else.
pub(super) struct Inline<F>(pub(super) F);

impl<'i, F: FnMut(Declaration<&'i str>)> DeclarationParser<'i> for Inline<F> {
    type Declaration = ();
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
        _: &ParserState,
    ) -> Outcome {
        declare(&name, input, &mut self.0)
    }
}

impl<F> AtRuleParser<'_> for Inline<F> {
    type Prelude = ();
    type AtRule = ();
    type Error = ();
}

impl<F> QualifiedRuleParser<'_> for Inline<F> {
    type Prelude = ();
    type QualifiedRule = ();
    type Error = ();
}

impl<'i, F: FnMut(Declaration<&'i str>)> RuleBodyItemParser<'i, (), ()> for Inline<F> {
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        false
    }
}
