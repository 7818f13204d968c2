//! What a drawing holds besides outlines with their ids, layers and colours.

use roxmltree::Node;

use super::xml;
use crate::text::excerpt;

/// What a new file keeps of any element besides its geometry, and of the root too.
const KEPT: [&str; 5] = ["transform", "id", "data-layer", "stroke", "fill-rule"];
const KEPT_OF_ROOT: [&str; 3] = ["viewBox", "version", "stroke-width"];

pub(super) fn of(node: Node<'_, '_>) -> Option<String> {
    if node.is_comment() {
        return Some("comments".to_owned());
    }
    if !node.is_element() {
        return None;
    }
    let is_root = node.parent_element().is_none();
    let is_shape = xml::name(node).and_then(xml::geometry_attributes).is_some();
    if !(is_root || is_shape || xml::name(node) == Some("g")) {
        let name = excerpt(node.tag_name().name().as_bytes());
        return Some(format!("`{name}` elements"));
    }
    let is_kept = |name: &str| {
        xml::is_geometry_attribute(name)
            || KEPT.contains(&name)
            || is_root && KEPT_OF_ROOT.contains(&name)
    };
    let mut names = node.attributes().map(|attribute| attribute.name());
    if let Some(name) = names.find(|&name| name != "fill" && !is_kept(name)) {
        return Some(format!("`{}` attributes", excerpt(name.as_bytes())));
    }
    let mut holders = node.ancestors().take(crate::MAX_NESTING);
    let is_filled = is_shape
        && xml::name(node) != Some("line")
        && holders.find_map(|holder| xml::attribute(holder, "fill")) != Some("none");
    is_filled.then(|| "filled shapes".to_owned())
}
