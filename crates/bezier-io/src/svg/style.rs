//! The few CSS properties that move or hide a shape.

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Node};

use super::xml;

const NAMES: [&str; 5] = [
    "display",
    "visibility",
    "transform",
    "transform-origin",
    "transform-box",
];
pub(super) const DISPLAY: usize = 0;
pub(super) const VISIBILITY: usize = 1;
pub(super) const TRANSFORM: usize = 2;
pub(super) const TRANSFORM_ORIGIN: usize = 3;
pub(super) const TRANSFORM_BOX: usize = 4;

/// The value of each property in [`NAMES`].
pub(super) type Style<'a> = [Option<&'a str>; 5];

/// The rules of a file's style sheets whose selector is one element name, class or id.
#[derive(Default)]
pub(super) struct Sheets {
    /// For each selector and property, the last rule's position and value.
    rules: HashMap<String, [Option<(usize, String)>; 5]>,
    /// Every element name that any selector mentions.
    names: HashSet<String>,
}

fn declarations(block: &str) -> impl Iterator<Item = (usize, &str)> {
    block.split(';').filter_map(|declaration| {
        let (name, value) = declaration.split_once(':')?;
        let property = NAMES
            .iter()
            .position(|known| known.eq_ignore_ascii_case(name.trim_ascii()))?;
        Some((
            property,
            value
                .trim_ascii()
                .trim_end_matches("!important")
                .trim_ascii(),
        ))
    })
}

impl Sheets {
    pub(super) fn new(tree: &Document<'_>) -> Self {
        let sheets = tree
            .descendants()
            .filter(|&node| xml::name(node) == Some("style"));
        let text: String = sheets
            .flat_map(|sheet| sheet.children())
            .filter(Node::is_text)
            .filter_map(|node| node.text())
            .collect();
        let parts = text.split("/*").enumerate();
        let text: String = parts
            .map(|(index, part)| {
                if index == 0 {
                    part
                } else {
                    part.split_once("*/").map_or("", |(_, rest)| rest)
                }
            })
            .collect();
        let mut sheets = Self::default();
        for (position, (selectors, block)) in text
            .split('}')
            .filter_map(|rule| rule.rsplit_once('{'))
            .enumerate()
        {
            let compounds = selectors.split(|c: char| c.is_whitespace() || ",>+~({".contains(c));
            sheets.names.extend(
                compounds
                    .filter_map(|compound| compound.split(['.', '#', ':', '[', ')']).next())
                    .map(str::to_owned),
            );
            let mut style = Style::default();
            declarations(block).for_each(|(property, value)| {
                style[property] = Some(value).filter(|value| value.len() <= 1024)
            });
            for selector in selectors.split(',').filter(|_| style != Style::default()) {
                let rule = sheets.rules.entry(selector.trim().to_owned()).or_default();
                for (old, new) in rule.iter_mut().zip(style) {
                    *old = new.map(|value| (position, value.to_owned())).or(old.take());
                }
            }
        }
        sheets
    }

    /// Whether renaming an element from or to `name` could change its style.
    pub(super) fn selects_by(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// The element's own properties, from attributes, then sheets, then `style`.
    pub(super) fn style<'a>(&'a self, node: Node<'a, '_>) -> Style<'a> {
        let mut style = NAMES.map(|name| xml::attribute(node, name));
        if !self.rules.is_empty() {
            let classes = xml::attribute(node, "class")
                .unwrap_or_default()
                .split_ascii_whitespace()
                .map(|class| (1, format!(".{class}")));
            let id = xml::attribute(node, "id").map(|id| (2, format!("#{id}")));
            let mut strongest = [None; 5];
            for (specificity, selector) in classes
                .chain(id)
                .chain([(0, node.tag_name().name().to_owned())])
            {
                for (property, rule) in self.rules.get(&selector).into_iter().flatten().enumerate()
                {
                    if let Some((position, value)) = rule
                        && Some((specificity, position)) > strongest[property]
                    {
                        (strongest[property], style[property]) =
                            (Some((specificity, position)), Some(value.as_str()));
                    }
                }
            }
        }
        for (property, value) in declarations(xml::attribute(node, "style").unwrap_or_default()) {
            style[property] = Some(value);
        }
        style
    }
}
