//! Which value each property has on an element, and which of them may have another.

use std::cell::RefCell;
use std::collections::HashMap;

use roxmltree::{Document, Node, NodeId};
use selectors::context::SelectorCaches;

use super::declaration::{Declaration, for_each_declaration, is_reset, names};
use super::element::View;
use super::selector::{Key, Mentions};
use super::sheet::{Condition, Parsed, Rule};
use super::{Properties, Property, value};
use crate::budget::Budget;
use crate::svg::xml;
use crate::{IoError, Notes, text};

/// An element's own properties, on a screen and at rest.
#[derive(Default)]
pub(in crate::svg) struct Style<'a> {
    values: [Option<&'a str>; Property::COUNT],
    /// Those that CSS sets, and not an attribute.
    declared: Properties,
    /// Those that are or may be different in print, under the pointer or in another program.
    pub(in crate::svg) unsettled: Properties,
    /// Those that a CSS animation changes.
    pub(in crate::svg) animated: Properties,
    /// Whether a transform was dropped for its syntax.
    pub(in crate::svg) has_invalid_transform: bool,
}

impl<'a> Style<'a> {
    /// None if the property is inherited or has its initial value.
    #[inline]
    pub(in crate::svg) fn get(&self, property: Property) -> Option<&'a str> {
        let text = self.values[property as usize]?;
        let is = |word: &str| text.eq_ignore_ascii_case(word);
        match property {
            _ if text.is_empty() || is_reset(text) => None,
            _ if is("inherit") => (!property.is_inherited()).then_some(text),
            _ if !is("initial") => Some(text),
            Property::Visibility => Some("visible"),
            Property::FontSize => Some("medium"),
            Property::Fill | Property::Color => Some("black"),
            _ => property.is_inherited().then_some("none"),
        }
    }

    pub(in crate::svg) fn is(&self, property: Property, word: &str) -> bool {
        self.get(property)
            .is_some_and(|text| text.eq_ignore_ascii_case(word))
    }

    pub(in crate::svg) fn is_declared(&self, property: Property) -> bool {
        self.declared.has(property)
    }

    fn drop_invalid(&mut self, property: Property) {
        if Properties::MOVING.has(property) {
            self.unsettled |= Properties::of(&[property]);
            self.has_invalid_transform = true;
        }
    }
}

/// Rules by each of their [keys](super::selector::Selectors::keys).
#[derive(Default)]
struct Index(HashMap<Key, HashMap<String, Vec<usize>>>);

impl Index {
    fn add(&mut self, index: usize, rule: &Rule) {
        for (kind, name) in rule.selectors.keys() {
            let of_kind = self.0.entry(kind).or_default();
            of_kind.entry(name.to_owned()).or_default().push(index);
        }
    }

    /// The rules, in order, that ask for nothing that an element with one of `names` lacks at first sight.
    fn candidates(
        &self,
        node: Node<'_, '_>,
        names: &[&str],
        budget: &Budget,
    ) -> Result<Vec<usize>, IoError> {
        let mut indices = Vec::new();
        if self.0.is_empty() {
            return Ok(indices);
        }
        let mut look_up = |kind: Key, name: &str| {
            let list = self
                .0
                .get(&kind)
                .and_then(|of_kind| of_kind.get(name))
                .map_or(&[][..], Vec::as_slice);
            indices.extend_from_slice(list);
            budget.spend(1 + 8 * list.len(), MATCHING)
        };
        look_up(Key::Any, "")?;
        names.iter().try_for_each(|name| look_up(Key::Name, name))?;
        let looks_outward =
            self.0.contains_key(&Key::OuterId) || self.0.contains_key(&Key::OuterClass);
        let outer = node.ancestors().skip(1).take_while(|_| looks_outward);
        let holders = outer.map(|outer| (outer, Key::OuterId, Key::OuterClass));
        for (holder, id, class) in holders.chain([(node, Key::Id, Key::Class)]) {
            let attribute = |name| xml::attribute(holder, name).unwrap_or_default();
            look_up(id, attribute("id"))?;
            attribute("class")
                .split_ascii_whitespace()
                .try_for_each(|name| look_up(class, name))?;
        }
        indices.sort_unstable();
        indices.dedup();
        Ok(indices)
    }
}

/// A file's style sheets.
pub(in crate::svg) struct Sheets<'a> {
    parsed: Parsed,
    budget: &'a Budget,
    /// The rules with properties of ours.
    styling: Index,
    /// The rules that may match a shape and its replacement differently.
    sensitive: Index,
    /// What such rules name if they may then match another element differently.
    relatives: Mentions,
    /// At rest, and with every state as a selector wants it.
    caches: RefCell<[SelectorCaches; 2]>,
    /// A sheet that we have not read, which could do anything.
    pub(in crate::svg) unread: Option<String>,
}

impl<'a> Sheets<'a> {
    pub(in crate::svg) fn new(
        tree: &Document<'_>,
        budget: &'a Budget,
        notes: &mut Notes,
    ) -> Result<Self, IoError> {
        let mut parsed = Parsed::default();
        let mut first_title = None;
        for node in tree.descendants() {
            let attribute = |name| xml::attribute(node, name).unwrap_or_default();
            // A sheet in the XHTML of a foreignObject applies too.
            let is_html = node.tag_name().namespace() == Some("http://www.w3.org/1999/xhtml");
            match xml::name(node)
                .or(is_html.then(|| node.tag_name().name()))
                .unwrap_or_default()
            {
                "style" if matches!(&*attribute("type").to_ascii_lowercase(), "" | "text/css") => {
                    let parts = node.children().filter(Node::is_text);
                    let text: String = parts.filter_map(|part| part.text()).collect();
                    // Each mark starts a part of a rule; an embedded font has hardly any.
                    let marks = text
                        .bytes()
                        .filter(|byte| b" \t\n\r.#:[>+*~,;{(".contains(byte))
                        .count();
                    budget.spend(4 * text.len() + 192 * marks, "the style sheets")?;
                    // Of sheets with titles, a browser starts with those of the first.
                    let title = attribute("title");
                    let condition =
                        match title.is_empty() || *first_title.get_or_insert(title) == title {
                            true => Condition::of_media(attribute("media")),
                            false => Condition::Elsewhere,
                        };
                    parsed.add(&text, condition);
                }
                "link" if attribute("rel").contains("stylesheet") => {
                    parsed.imports.push(attribute("href").to_owned());
                }
                _ if let Some(pi) = node.pi().filter(|pi| pi.target == "xml-stylesheet") => {
                    let text = pi.value.unwrap_or_default();
                    let address = text
                        .split_once("href")
                        .and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
                    parsed.imports.push(address.unwrap_or(text).to_owned());
                }
                _ => {}
            }
        }
        notes.merge(&parsed.notes);
        // That service, which many exporters name, serves nothing but fonts.
        let is_fonts =
            |address: &&String| address.split('/').nth(2) == Some("fonts.googleapis.com");
        let imports = parsed.imports.iter().filter(|address| !is_fonts(address));
        let unread: Vec<String> = imports
            .map(|address| {
                format!(
                    "the style sheet {} is not read",
                    text::excerpt(address.as_bytes())
                )
            })
            .chain(parsed.unread.map(str::to_owned))
            .collect();
        unread.iter().for_each(|remark| notes.say(remark.as_str()));
        let mut sheets = Self {
            parsed,
            budget,
            styling: Index::default(),
            sensitive: Index::default(),
            relatives: Mentions::default(),
            caches: RefCell::default(),
            unread: unread.into_iter().next(),
        };
        sheets.index();
        Ok(sheets)
    }

    fn index(&mut self) {
        for (index, rule) in self.parsed.rules.iter().enumerate() {
            let mentions = &rule.selectors.mentions;
            if mentions.relatives {
                self.relatives.merge(mentions);
            } else if !mentions.elements.is_empty() || !mentions.attributes.is_empty() {
                self.sensitive.add(index, rule);
            }
            if !rule.declarations.is_empty() {
                self.styling.add(index, rule);
            }
        }
    }

    /// Whether some rule looks at an element's siblings or children.
    pub(in crate::svg) fn selects_by_relatives(&self) -> bool {
        self.relatives.relatives
    }

    /// The style of an element, inside the copy of `copied` if a `use` draws it.
    pub(in crate::svg) fn style<'s>(
        &'s self,
        node: Node<'s, '_>,
        copied: Option<NodeId>,
    ) -> Result<Style<'s>, IoError> {
        let mut style = Style::default();
        let mut inline = "";
        for attribute in node
            .attributes()
            .filter(|attribute| attribute.namespace().is_none())
        {
            let text = attribute.value().trim_ascii();
            match Property::of_attribute(attribute.name()) {
                Some(Property::Transform)
                    if text != "none" && value::attribute_transform(text).is_none() =>
                {
                    style.drop_invalid(Property::Transform);
                }
                Some(property) => style.values[property as usize] = Some(text),
                None if attribute.name() == "style" => inline = text,
                None => {}
            }
        }
        let rules = self.matching_rules(node, copied, &mut style.unsettled)?;
        let mut important = Properties::default();
        // In order of rising weight, so that only importance can keep an earlier value.
        let mut apply = |declared: Declaration<&'s str>| {
            let one = Properties::of(&[declared.property]);
            if !declared.valid {
                style.drop_invalid(declared.property);
            } else if declared.text.eq_ignore_ascii_case("revert-layer") {
                // It falls back on the attribute or a weaker layer, which we do not keep apart.
                style.unsettled |= one;
            } else if declared.important || !important.meets(one) {
                style.values[declared.property as usize] = Some(declared.text);
                style.declared |= one;
                if declared.important {
                    important |= one;
                }
            }
        };
        for declared in rules.iter().flat_map(|rule| &rule.declarations) {
            apply(declared.with_text(&*declared.text));
        }
        if !inline.is_empty() {
            for_each_declaration(inline, apply);
        }
        self.find_animations(&mut style)?;
        Ok(style)
    }

    /// The rules that apply, the weakest first. What others may set goes into `unsettled`.
    fn matching_rules(
        &self,
        node: Node<'_, '_>,
        copied: Option<NodeId>,
        unsettled: &mut Properties,
    ) -> Result<Vec<&Rule>, IoError> {
        let mut applying = Vec::new();
        for index in self
            .styling
            .candidates(node, &[node.tag_name().name()], self.budget)?
        {
            let rule = &self.parsed.rules[index];
            let weight =
                |copied, hopeful| self.specificity(rule, node, View::new(copied, None, hopeful));
            let at_rest = weight(copied, false)?;
            let is_certain = matches!(rule.condition, Condition::Always);
            let mut varies = !is_certain && at_rest.is_some();
            if rule.selectors.has_states {
                varies |= weight(copied, true)?.is_some();
            }
            // Older browsers match a copy where its original stands.
            if copied.is_some() {
                varies |= weight(None, false)? != at_rest;
            }
            for declared in rule.declarations.iter().filter(|_| varies) {
                *unsettled |= Properties::of(&[declared.property]);
            }
            if let Some(specificity) = at_rest.filter(|_| is_certain) {
                let length: usize = rule
                    .declarations
                    .iter()
                    .map(|declared| declared.text.len())
                    .sum();
                self.budget.spend(length / 4, MATCHING)?;
                applying.push((specificity, rule));
            }
        }
        applying.sort_by_key(|&(specificity, _)| specificity);
        Ok(applying.into_iter().map(|(_, rule)| rule).collect())
    }

    fn specificity(
        &self,
        rule: &Rule,
        node: Node<'_, '_>,
        view: View,
    ) -> Result<Option<u32>, IoError> {
        let caches = match view.copied {
            // Positions among siblings differ in a copy, so nothing may be remembered.
            Some(_) => &mut SelectorCaches::default(),
            None => &mut self.caches.borrow_mut()[usize::from(view.hopeful)],
        };
        let specificity = rule.selectors.specificity(node, &view, caches);
        self.budget.spend(
            if view.gave_up() {
                usize::MAX
            } else {
                view.steps.get()
            },
            MATCHING,
        )?;
        Ok(specificity)
    }

    fn find_animations(&self, style: &mut Style<'_>) -> Result<(), IoError> {
        let keyframes = &self.parsed.keyframes;
        let animations = style.get(Property::Animation).unwrap_or_default();
        if style.unsettled.has(Property::Animation) || animations.contains("var(") {
            self.budget.spend(keyframes.len(), MATCHING)?;
            keyframes
                .values()
                .for_each(|&changed| style.unsettled |= changed);
        }
        for &changed in names(animations)
            .iter()
            .filter_map(|name| keyframes.get(name))
        {
            style.animated |= changed;
        }
        Ok(())
    }

    /// Whether replacing a shape by a path could change which rules match it or another element.
    pub(in crate::svg) fn would_restyle(&self, node: Node<'_, '_>) -> Result<bool, IoError> {
        let kind = node.tag_name().name();
        if self.relatives.name(kind) || self.relatives.have_attributes_of(kind) {
            return Ok(true);
        }
        for index in self
            .sensitive
            .candidates(node, &[kind, "path"], self.budget)?
        {
            let rule = &self.parsed.rules[index];
            let by_attribute = rule.selectors.mentions.have_attributes_of(kind);
            if !by_attribute && !rule.selectors.mentions.name(kind) {
                continue;
            }
            for hopeful in [false, true] {
                let weight =
                    |replaced| self.specificity(rule, node, View::new(None, replaced, hopeful));
                let [before, after] = [weight(None)?, weight(Some(node.id()))?];
                if before != after || by_attribute && before.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

const MATCHING: &str = "matching the style sheets";
