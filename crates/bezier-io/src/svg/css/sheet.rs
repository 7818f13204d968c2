//! From the text of style sheets and `style` attributes to rules and declarations.

use std::collections::HashMap;
use std::rc::Rc;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, StyleSheetParser, Token,
};

use super::selector::Selectors;
use super::{Properties, Property, value};
use crate::svg::xml;
use crate::{Notes, text};

const TOO_DEEP: &str = "some CSS rules nest too deep to be read";

type Outcome<T = ()> = Result<T, ParseError<()>>;

/// The value of one property. `T` holds its text.
#[derive(Clone, Copy)]
pub(super) struct Declaration<T> {
    pub(super) property: Property,
    pub(super) text: T,
    pub(super) important: bool,
    /// An invalid one is dropped by browsers, though not by every other program.
    pub(super) valid: bool,
}

pub(super) struct Rule {
    pub(super) selectors: Selectors,
    pub(super) declarations: Vec<Declaration<Rc<str>>>,
    pub(super) condition: Condition,
}

/// When a rule applies.
#[derive(Clone, Default)]
pub(super) enum Condition {
    #[default]
    Always,
    /// Not here, but in print for instance, or in another browser.
    Elsewhere,
    /// We cannot tell, because of this at-rule.
    Unknown(Rc<str>),
}

impl Condition {
    /// A list of media queries.
    pub(super) fn of_media(list: &str) -> Self {
        let list = list.to_ascii_lowercase();
        let applies = |query: &str| match query.split_ascii_whitespace().collect::<Vec<_>>()[..] {
            [] | ["all" | "screen"] | ["only", "all" | "screen"] | ["not", "print"] => Some(true),
            ["print" | "speech", ..] | ["only", "print", ..] | ["not", "all" | "screen"] => {
                Some(false)
            }
            _ => None,
        };
        let verdicts: Vec<_> = list.split(',').map(applies).collect();
        if verdicts.contains(&Some(true)) {
            Self::Always
        } else if verdicts.contains(&None) {
            Self::unknown("media", &list)
        } else {
            Self::Elsewhere
        }
    }

    pub(super) fn unknown(name: &str, prelude: &str) -> Self {
        Self::Unknown(text::excerpt(format!("@{name} {prelude}").trim().as_bytes()).into())
    }

    fn and(&self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Always, inner) | (_, inner @ Self::Elsewhere) => inner,
            _ => self.clone(),
        }
    }
}

/// All that a file's style sheets say.
#[derive(Default)]
pub(super) struct Parsed {
    pub(super) rules: Vec<Rule>,
    /// What each animation changes.
    pub(super) keyframes: HashMap<String, Properties>,
    /// The addresses of the sheets that are imported.
    pub(super) imports: Vec<String>,
    /// Why some rules were not kept, although they may apply.
    pub(super) unread: Option<&'static str>,
    /// The length of all nested selectors, with their parents' written out.
    expanded: usize,
    pub(super) notes: Notes,
}

impl Parsed {
    pub(super) fn add(&mut self, text: &str, condition: Condition) {
        let mut scope = Scope {
            parsed: self,
            condition,
            parent: None,
            depth: 0,
            declarations: Vec::new(),
        };
        StyleSheetParser::new(&mut Parser::new(text), &mut scope).for_each(drop);
    }
}

/// Calls `each` for the declarations of a `style` attribute.
pub(super) fn for_each_declaration<'i>(style: &'i str, each: impl FnMut(Declaration<&'i str>)) {
    // Most set only paints, and need no parsing. A comment, an escape or a capital could hide a name.
    let is_idle = |declaration: &str| {
        let name = declaration
            .split(':')
            .next()
            .unwrap_or_default()
            .trim_ascii();
        name.bytes()
            .all(|byte| byte.is_ascii_lowercase() || byte == b'-')
            && Property::set_by(name).is_empty()
    };
    if style.split(';').all(is_idle) && !reads_an_attribute(style) {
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

fn declare<'i>(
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
        [] if reads_an_attribute(text) => &[Property::Zoom],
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
        let is_keyword = is_reset(text)
            || ["inherit", "initial"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(text));
        each(Declaration {
            property,
            text,
            important,
            valid: is_keyword || !text.is_empty() && value::is_valid(property, text),
        });
    }
    Ok(())
}

struct Inline<F>(F);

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

/// The top level of a sheet, or the inside of a block.
struct Scope<'a> {
    parsed: &'a mut Parsed,
    condition: Condition,
    /// The selectors of the style rule around it.
    parent: Option<&'a str>,
    depth: usize,
    declarations: Vec<Declaration<Rc<str>>>,
}

impl Scope<'_> {
    /// Reads a block in which declarations belong to `selectors`, if there are any.
    fn block(&mut self, selectors: Option<&str>, condition: Condition, input: &mut Parser<'_>) {
        let index = self.parsed.rules.len();
        self.parsed.expanded += self.parent.map_or(0, str::len);
        if self.parsed.expanded > 1 << 20 || self.depth >= 16 {
            self.parsed.unread = Some(TOO_DEEP);
            return;
        }
        let list = selectors.and_then(Selectors::parse);
        let is_understood = list.as_ref().is_some_and(|list| !list.has_unknown_states);
        let is_kept = list.is_some();
        self.parsed.rules.extend(list.map(|selectors| Rule {
            selectors,
            declarations: Vec::new(),
            // A browser that does not know a pseudo-class drops the whole list.
            condition: if is_understood {
                condition.clone()
            } else {
                Condition::Elsewhere
            },
        }));
        let mut inner = Scope {
            parsed: self.parsed,
            condition,
            parent: selectors,
            depth: self.depth + 1,
            declarations: Vec::new(),
        };
        RuleBodyParser::new(input, &mut inner).for_each(drop);
        let Scope {
            condition,
            declarations,
            ..
        } = inner;
        let seen = Properties::SHOWING | Properties::MOVING | Properties::GEOMETRY;
        let shapes_the_picture = declarations
            .iter()
            .any(|declared| seen.has(declared.property));
        let around = match &condition {
            Condition::Unknown(at_rule) => Some(format!(" in {at_rule}")),
            Condition::Always if !is_understood => Some(String::new()),
            _ => None,
        };
        if let Some(around) = around.filter(|_| shapes_the_picture) {
            let name = text::excerpt(selectors.unwrap_or_default().as_bytes());
            let remark = format!(
                "the CSS rule for `{name}`{around} cannot be evaluated, and is not applied"
            );
            self.parsed.notes.say(&remark);
        }
        if is_kept {
            self.parsed.rules[index].declarations = declarations;
        }
    }

    fn keyframes(&mut self, name: &str, input: &mut Parser<'_>) {
        let name = names(name).pop().unwrap_or_default();
        let changed = self.parsed.keyframes.entry(name).or_default();
        while let Ok(token) = input.next() {
            if *token == Token::CurlyBracketBlock {
                let _ = input.parse_nested_block(|frame| {
                    let mut note = Inline(|declared: Declaration<&str>| {
                        *changed |= Properties::of(&[declared.property])
                    });
                    RuleBodyParser::new(frame, &mut note).for_each(drop);
                    Outcome::Ok(())
                });
            }
        }
    }
}

impl<'i> DeclarationParser<'i> for Scope<'_> {
    type Declaration = ();
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
        _: &ParserState,
    ) -> Outcome {
        let mut shared: Option<Rc<str>> = None;
        declare(&name, input, |declared| {
            self.declarations.retain(|old| {
                let is_overruled = declared.valid && declared.important >= old.important;
                old.property != declared.property || !is_overruled && (old.valid || declared.valid)
            });
            self.declarations.push(Declaration {
                property: declared.property,
                text: shared.get_or_insert_with(|| declared.text.into()).clone(),
                important: declared.important,
                valid: declared.valid,
            });
        })
    }
}

impl<'i> QualifiedRuleParser<'i> for Scope<'_> {
    type Prelude = String;
    type QualifiedRule = ();
    type Error = ();

    /// In a nested rule, `&` stands for the parent's selectors, and is implied at the start.
    fn parse_prelude(&mut self, input: &mut Parser<'i>) -> Outcome<String> {
        let Some(parent) = self.parent else {
            return Ok(rest_of_value(input).0.to_owned());
        };
        let own = input.parse_comma_separated(|one| Outcome::Ok(rest_of_value(one).0))?;
        // Nested selectors repeat their parents', so they could grow without bound.
        let copies: usize = own.iter().map(|one| 1 + one.matches('&').count()).sum();
        self.parsed.expanded += copies * parent.len();
        if self.parsed.expanded > 1 << 20 {
            self.parsed.unread = Some(TOO_DEEP);
            return Err(ParseError::unexpected_token());
        }
        let parent = format!(":is({parent})");
        let resolve = |one: &str| match one.contains('&') && !one.starts_with(['>', '+', '~']) {
            true => one.replace('&', &parent),
            false => format!("{parent} {}", one.replace('&', &parent)),
        };
        Ok(own.into_iter().map(resolve).collect::<Vec<_>>().join(","))
    }

    fn parse_block(
        &mut self,
        selectors: String,
        _: &ParserState,
        input: &mut Parser<'i>,
    ) -> Outcome {
        self.block(Some(&selectors), self.condition.clone(), input);
        Ok(())
    }
}

impl<'i> AtRuleParser<'i> for Scope<'_> {
    type Prelude = (String, &'i str);
    type AtRule = ();
    type Error = ();

    fn parse_prelude(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
    ) -> Outcome<Self::Prelude> {
        Ok((name.to_ascii_lowercase(), rest_of_value(input).0))
    }

    fn rule_without_block(
        &mut self,
        (name, prelude): Self::Prelude,
        _: &ParserState,
    ) -> Result<(), ()> {
        if name == "import" {
            let address = Parser::new(prelude).expect_url_or_string();
            self.parsed
                .imports
                .push(address.as_deref().unwrap_or(prelude).to_owned());
        }
        let is_default = Parser::new(prelude).expect_url_or_string();
        if name == "namespace" && is_default.is_ok_and(|address| &*address != xml::NAMESPACE) {
            self.parsed.unread = Some("a style sheet's default @namespace is not obeyed");
        }
        Ok(())
    }

    fn parse_block(
        &mut self,
        (name, prelude): Self::Prelude,
        _: &ParserState,
        input: &mut Parser<'i>,
    ) -> Outcome {
        let own = match &*name {
            "media" => Condition::of_media(prelude),
            "scope" => {
                self.parsed.unread = Some("the CSS rules in @scope are not read");
                return Ok(());
            }
            "supports" | "layer" | "container" | "starting-style" | "-moz-document" => {
                Condition::unknown(&name, prelude)
            }
            _ => {
                if name.ends_with("keyframes") {
                    self.keyframes(prelude, input);
                }
                return Ok(());
            }
        };
        self.block(self.parent, self.condition.and(own), input);
        Ok(())
    }
}

impl RuleBodyItemParser<'_, (), ()> for Scope<'_> {
    fn parse_declarations(&self) -> bool {
        self.parent.is_some()
    }

    fn parse_qualified(&self) -> bool {
        true
    }
}
