//! From bytes to a tree whose root is `svg`.

use roxmltree::{Document, Error, Node, ParsingOptions};

use crate::IoError;
use crate::text::count_line_ends;

const NAMESPACE: &str = "http://www.w3.org/2000/svg";
const LONGEST_EXPANSION: usize = 1 << 28;

/// The blanks that start a file. XML forbids them before a declaration, so the tree starts after them.
pub(super) fn margin(file: &[u8]) -> &[u8] {
    &file[..file.len() - file.trim_ascii_start().len()]
}

pub(super) fn parse(file: &[u8]) -> Result<Document<'_>, IoError> {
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
    check_entities(text)?;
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

/// The parser limits how deep entities nest, but not how often a long one is used.
fn check_entities(text: &str) -> Result<(), IoError> {
    let (mut longest, mut nested, mut rest) = (0, false, text);
    while let Some(at) = memchr::memmem::find(rest.as_bytes(), b"<!ENTITY") {
        let Some(open) = rest[at..].find(['"', '\'']).map(|open| at + open + 1) else {
            break;
        };
        let value = rest[open..]
            .split(&rest[open - 1..open])
            .next()
            .unwrap_or_default();
        (longest, nested) = (longest.max(value.len()), nested || value.contains('&'));
        rest = &rest[open + value.len()..];
    }
    let uses = if longest > 0 {
        text.matches('&').count()
    } else {
        0
    };
    if longest
        .saturating_mul(uses)
        .saturating_mul(if nested { 255 } else { 1 })
        > LONGEST_EXPANSION
    {
        return Err(IoError::Limit(
            "the XML entities may expand to more than 256 MiB; save the file as plain SVG".into(),
        ));
    }
    Ok(())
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
