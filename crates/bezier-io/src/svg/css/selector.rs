//! A rule's selectors: their syntax, and what they name.

use std::cell::Cell;
use std::collections::BTreeSet;

use cssparser::{ParseError, Parser, Token};
use roxmltree::Node;
use selectors::SelectorList;
use selectors::context::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode,
    SelectorCaches,
};
use selectors::matching::matches_selector;
use selectors::parser::{Combinator, Component, ParseRelative, Selector, SelectorParseErrorKind};

use super::element::{Element, Name, Svg, View};
use crate::svg::xml;

/// A rule's list of selectors.
#[derive(Clone)]
pub(super) struct Selectors {
    list: SelectorList<Svg>,
    /// Whether a pseudo-class such as `:hover` can change what they match.
    pub(super) has_states: bool,
    /// Whether we do not know what one of the pseudo-classes matches at rest.
    pub(super) has_unknown_states: bool,
    pub(super) mentions: Mentions,
}

/// What rules are looked up by, the most telling first. The outer ones are an ancestor's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Key {
    Id,
    Class,
    OuterId,
    OuterClass,
    Name,
    Any,
}

/// What selectors name that replacing a shape changes.
#[derive(Clone, Default)]
pub(super) struct Mentions {
    /// Names of shapes; `*` for a pseudo-class that counts elements by their name.
    pub(super) elements: BTreeSet<String>,
    /// Attributes that give geometry.
    pub(super) attributes: BTreeSet<String>,
    /// Whether an element's siblings or children can decide a match.
    pub(super) relatives: bool,
}

impl Selectors {
    /// None if they are invalid.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let syntax = Syntax::default();
        let list = Parser::new(text)
            .parse_entirely(|input| SelectorList::parse(&syntax, input, ParseRelative::No))
            .ok()?;
        let mut mentions = Mentions {
            // What we do not know may look anywhere.
            relatives: syntax.has_unknown_states.get(),
            ..Mentions::default()
        };
        mentions.scan(&mut Parser::new(text), false);
        Some(Self {
            list,
            has_states: syntax.has_states.get(),
            has_unknown_states: syntax.has_unknown_states.get(),
            mentions,
        })
    }

    /// For each selector, something that its element must have.
    pub(super) fn keys(&self) -> impl Iterator<Item = (Key, &str)> {
        self.list.slice().iter().map(|selector| {
            let mut best = (Key::Any, "");
            let mut is_own = true;
            for component in selector.iter_raw_match_order() {
                best = best.min(match component {
                    Component::ID(id) => (if is_own { Key::Id } else { Key::OuterId }, &*id.0),
                    Component::Class(class) => {
                        (if is_own { Key::Class } else { Key::OuterClass }, &*class.0)
                    }
                    Component::LocalName(name) if is_own => (Key::Name, &*name.name.0),
                    Component::Combinator(Combinator::Child | Combinator::Descendant) => {
                        is_own = false;
                        continue;
                    }
                    Component::Combinator(_) => break,
                    _ => continue,
                });
            }
            best
        })
    }

    /// The highest specificity with which they match an element.
    pub(super) fn specificity(
        &self,
        node: Node<'_, '_>,
        view: &View,
        caches: &mut SelectorCaches,
    ) -> Option<u32> {
        let mut context = MatchingContext::new(
            MatchingMode::Normal,
            None,
            caches,
            QuirksMode::NoQuirks,
            NeedsSelectorFlags::No,
            MatchingForInvalidation::No,
        );
        let element = Element { node, view };
        let mut matches = |selector: &&Selector<Svg>| {
            view.spend(selector.len());
            matches_selector(selector, 0, None, element, &mut context)
        };
        let matching = self.list.slice().iter().filter(&mut matches);
        matching.map(Selector::specificity).max()
    }
}

impl Mentions {
    pub(super) fn merge(&mut self, other: &Self) {
        self.elements.extend(other.elements.iter().cloned());
        self.attributes.extend(other.attributes.iter().cloned());
        self.relatives |= other.relatives;
    }

    /// Whether they name a shape of this kind, or the path that it would become.
    pub(super) fn name(&self, kind: &str) -> bool {
        kind != "path"
            && [kind, "path", "*"]
                .iter()
                .any(|name| self.elements.contains(*name))
    }

    pub(super) fn have_attributes_of(&self, kind: &str) -> bool {
        let own = xml::geometry_attributes(kind).unwrap_or_default();
        own.iter()
            .chain(&["d"])
            .any(|name| self.attributes.contains(*name))
    }

    fn scan(&mut self, parser: &mut Parser<'_>, in_attribute: bool) {
        let mut is_class = false;
        // Whether the compound selector so far names an element.
        let mut is_named = false;
        let mut is_pseudo = false;
        while let Ok(token) = parser.next_including_whitespace().cloned() {
            match &token {
                Token::WhiteSpace(_) | Token::Comma | Token::Delim('>') => is_named = false,
                Token::Ident(name) | Token::Function(name)
                    if name.to_ascii_lowercase().ends_with("-of-type") && !is_class =>
                {
                    self.elements.extend((!is_named).then(|| "*".to_owned()));
                    self.relatives = true;
                }
                Token::Ident(name) if in_attribute && xml::is_geometry_attribute(name) => {
                    self.attributes.insert(name.to_string());
                }
                Token::Ident(name) if !in_attribute && !is_class => {
                    is_named |= !is_pseudo;
                    self.relatives |= name.eq_ignore_ascii_case("of");
                    self.elements
                        .extend(xml::geometry_attributes(name).map(|_| name.to_string()));
                }
                Token::Function(name) => self.relatives |= name.eq_ignore_ascii_case("has"),
                Token::Delim('+' | '~') => {
                    self.relatives = true;
                    is_named = false;
                }
                _ => {}
            }
            is_pseudo = token == Token::Colon;
            is_class = token == Token::Delim('.');
            if matches!(token, Token::Function(_) | Token::SquareBracketBlock) {
                let _ = parser.parse_nested_block(|inner| {
                    self.scan(inner, token == Token::SquareBracketBlock);
                    Ok::<_, ParseError<()>>(())
                });
            }
        }
    }
}

/// Takes every pseudo-class, and notes which kinds it met.
#[derive(Default)]
struct Syntax {
    has_states: Cell<bool>,
    has_unknown_states: Cell<bool>,
}

type Parsed = Result<Name, ParseError<SelectorParseErrorKind>>;

impl<'i> selectors::Parser<'i> for Syntax {
    type Impl = Svg;
    type Error = SelectorParseErrorKind;

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Parsed {
        const KNOWN: [&str; 9] = [
            "link",
            "any-link",
            "visited",
            "hover",
            "active",
            "focus",
            "focus-within",
            "focus-visible",
            "target",
        ];
        let name = name.to_ascii_lowercase();
        self.has_states.set(true);
        self.has_unknown_states
            .update(|seen| seen || !KNOWN.contains(&&*name));
        Ok(Name(name))
    }

    fn parse_non_ts_functional_pseudo_class(
        &self,
        name: &str,
        arguments: &mut Parser<'i>,
        _: bool,
    ) -> Parsed {
        while arguments.next().is_ok() {}
        self.parse_non_ts_pseudo_class(name)
    }

    fn parse_pseudo_element(&self, name: &str) -> Parsed {
        self.has_unknown_states
            .update(|seen| seen || name.starts_with('-'));
        Ok(name.into())
    }

    fn namespace_for_prefix(&self, prefix: &Name) -> Option<Name> {
        Some(prefix.clone())
    }
}
