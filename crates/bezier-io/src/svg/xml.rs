//! From bytes to a tree whose root is `svg`.

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Error, Node, ParsingOptions};

use crate::IoError;
use crate::budget::Budget;
use crate::text::count_line_ends;

pub(super) const NAMESPACE: &str = "http://www.w3.org/2000/svg";

/// The blanks that start a file. XML forbids them before a declaration, so the tree starts after them.
pub(super) fn margin(file: &[u8]) -> &[u8] {
    &file[..file.len() - file.trim_ascii_start().len()]
}

pub(super) fn parse<'a>(file: &'a [u8], budget: &Budget) -> Result<Document<'a>, IoError> {
    let line_at = |offset: usize| count_line_ends(&file[..offset]) + 1;
    let text = str::from_utf8(file).map_err(|error| {
        IoError::at_line(
            line_at(error.valid_up_to()),
            "the text is not UTF-8; save it as UTF-8, or name its encoding in the XML declaration",
        )
    })?;
    let text = text[margin(file).len()..].trim_end_matches(['\x1a', '\0']);
    let is_cut =
        || !text.contains("</svg>") && !text.trim_end().ends_with('>') && text.starts_with('<');
    budget.spend(tree_cost(text), "the XML nodes, with entities expanded,")?;
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let tree = Document::parse_with_options(text, options).map_err(|error| match error {
        Error::NoRootNode => IoError::malformed("the file holds no svg element; check its format"),
        _ if is_cut()
            || matches!(
                error,
                Error::UnexpectedEndOfStream | Error::UnclosedRootNode
            ) =>
        {
            IoError::truncated(line_at(file.trim_ascii_end().len()), "inside an element")
        }
        _ => IoError::at_line(
            count_line_ends(margin(file)) + error.pos().row as usize,
            format!("broken XML: {error}; correct it, or export the file again"),
        ),
    })?;
    match name(tree.root_element()) {
        Some("svg") => Ok(tree),
        _ => Err(IoError::malformed(format!(
            "the root element is <{}>, not SVG's <svg>; check the file's format",
            tree.root_element().tag_name().name()
        ))),
    }
}

/// At least the memory of the tree. The parser limits how deep entities nest, but not how often a
/// long one is used.
fn tree_cost(text: &str) -> usize {
    let mut entities: HashMap<&str, (&str, usize)> = HashMap::new();
    for start in memchr::memmem::find_iter(text.as_bytes(), b"<!ENTITY") {
        let rest = &text[start + 8..];
        let Some(open) = memchr::memchr3(b'"', b'\'', b'<', rest.as_bytes())
            .filter(|&at| !rest[at..].starts_with('<'))
        else {
            continue;
        };
        let name = rest[..open]
            .split_ascii_whitespace()
            .find(|&word| word != "%");
        let value = rest[open + 1..]
            .split(&rest[open..=open])
            .next()
            .unwrap_or_default();
        // The longer counts, since one of two may stand in a comment.
        let known = entities
            .entry(name.unwrap_or_default())
            .or_insert((value, 0));
        known.0 = if value.len() > known.0.len() {
            value
        } else {
            known.0
        };
    }
    let cost = |text: &str, entities: &HashMap<&str, (&str, usize)>| {
        // A tag makes a node, and so does the text after it.
        let marks = |mark| memchr::memchr_iter(mark, text.as_bytes()).count();
        let own = 160 * marks(b'<') + 80 * marks(b'=');
        let names = text
            .split('&')
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(';')?.0));
        // The parser looks each name up in a plain list.
        let lookup = 80 + entities.len() / 2;
        let used = names.filter_map(|name| entities.get(name));
        used.map(|(value, cost)| cost.saturating_add(2 * value.len() + lookup))
            .fold(own, usize::saturating_add)
    };
    // The parser goes ten entities deep.
    for _ in 0..11 {
        let costs = entities
            .iter()
            .map(|(&name, &(value, _))| (name, (value, cost(value, &entities))));
        entities = costs.collect();
    }
    cost(text, &entities).saturating_add(namespace_cost(text))
}

/// An element that declares a namespace gets its own list of all that are in scope.
fn namespace_cost(text: &str) -> usize {
    let starts = memchr::memmem::find_iter(text.as_bytes(), b"xmlns");
    let prefix = |start: usize| {
        let rest = &text.as_bytes()[start..text.len().min(start + 256)];
        // A name too long to compare counts as a new one.
        memchr::memchr(b'=', rest)
            .map(|end| &rest[..end])
            .ok_or(start)
    };
    let declarations: Vec<_> = starts.map(prefix).collect();
    let distinct: HashSet<_> = declarations.iter().collect();
    (4 * declarations.len()).saturating_mul(distinct.len())
}

/// The name of an SVG element. Hand-written files often leave out the namespace.
pub(super) fn name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    (node.is_element()
        && node
            .tag_name()
            .namespace()
            .is_none_or(|namespace| namespace == NAMESPACE))
    .then(|| node.tag_name().name())
}

/// An attribute without a prefix, so that `sodipodi:cx` is not taken for `cx`.
pub(super) fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes()
        .find(|attribute| attribute.name() == name && attribute.namespace().is_none())
        .map(|attribute| attribute.value())
}

/// What an element's `href` says.
pub(super) fn link<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    attribute(node, "href").or(node.attribute(("http://www.w3.org/1999/xlink", "href")))
}

/// The attributes that give a shape's geometry; `None` for other elements.
pub(super) fn geometry_attributes(name: &str) -> Option<&'static [&'static str]> {
    Some(match name {
        "path" => &["d"],
        "rect" => &["x", "y", "width", "height", "rx", "ry"],
        "circle" => &["cx", "cy", "r"],
        "ellipse" => &["cx", "cy", "rx", "ry"],
        "line" => &["x1", "y1", "x2", "y2"],
        "polyline" | "polygon" => &["points"],
        _ => return None,
    })
}

pub(super) fn is_geometry_attribute(name: &str) -> bool {
    let shapes = ["path", "rect", "circle", "line", "polyline"].into_iter();
    shapes
        .filter_map(geometry_attributes)
        .any(|attributes| attributes.contains(&name))
}
