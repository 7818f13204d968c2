//! From the text of style sheets to rules.

use std::collections::HashMap;
use std::rc::Rc;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, StyleSheetParser, Token,
};

use super::Properties;
use super::declaration::{Declaration, Inline, Outcome, declare, names, rest_of_value};
use super::selector::Selectors;
use crate::svg::xml;
use crate::{Notes, text};

const TOO_DEEP: &str = "some CSS rules nest too deep to be read";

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
            self.parsed.notes.say(remark);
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
            let text = shared.get_or_insert_with(|| declared.text.into());
            self.declarations.push(declared.with_text(text.clone()));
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
