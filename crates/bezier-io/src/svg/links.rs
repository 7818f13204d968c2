//! What elements say about each other: ids, animations and other references.

use std::cell::OnceCell;
use std::collections::HashMap;

use roxmltree::{Node, NodeId};

use super::css::{Properties, Property};
use super::xml::{attribute, is_geometry_attribute, link, name};

pub(super) struct Links<'a, 'input> {
    root: Node<'a, 'input>,
    by_id: OnceCell<HashMap<&'a str, Node<'a, 'input>>>,
    /// What animation elements change of each element.
    animated: HashMap<NodeId, Properties>,
    /// The elements that an animation makes something refer to.
    pub(super) switched_to: Vec<Node<'a, 'input>>,
    pub(super) has_scripts: bool,
    pub(super) animates_a_class: bool,
}

impl<'a, 'input> Links<'a, 'input> {
    pub(super) fn new(root: Node<'a, 'input>) -> Self {
        let mut links = Self {
            root,
            by_id: OnceCell::new(),
            animated: HashMap::new(),
            switched_to: Vec::new(),
            has_scripts: false,
            animates_a_class: false,
        };
        for node in root.descendants().filter(Node::is_element) {
            let is_handler = |own: roxmltree::Attribute<'_, '_>| {
                own.name().starts_with("on") && own.namespace().is_none()
            };
            links.has_scripts |= node.tag_name().name() == "script"
                && (node.has_children() || link(node).or(attribute(node, "src")).is_some())
                || node.attributes().any(is_handler);
            if let Some(kind @ ("set" | "animate" | "animateTransform" | "animateMotion")) =
                name(node)
            {
                links.add_animation(node, kind);
            }
        }
        links
    }

    fn add_animation(&mut self, node: Node<'a, 'input>, kind: &str) {
        let target = match link(node) {
            Some(_) => self.target(node),
            None => node.parent_element(),
        };
        let changed = attribute(node, "attributeName").unwrap_or_default().trim();
        self.animates_a_class |= changed == "class";
        let properties: &[Property] = match changed {
            _ if matches!(kind, "animateTransform" | "animateMotion") => &[Property::Transform],
            // These can change what is drawn below, and how large.
            "viewBox" | "preserveAspectRatio" | "class" | "style" => &[Property::Transform],
            _ if changed.ends_with("href") => {
                let lists = ["from", "to", "values"].map(|name| attribute(node, name));
                for address in lists.into_iter().flatten().flat_map(|list| list.split(';')) {
                    self.switched_to.extend(self.find(address));
                }
                &[Property::Transform]
            }
            _ if is_geometry_attribute(changed) && Property::of_attribute(changed).is_none() => {
                &[Property::D]
            }
            _ => Property::set_by(changed),
        };
        if let Some(target) = target {
            *self.animated.entry(target.id()).or_default() |= Properties::of(properties);
        }
    }

    pub(super) fn animated(&self, node: Node<'_, '_>) -> Properties {
        self.animated.get(&node.id()).copied().unwrap_or_default()
    }

    /// The element of this file that an element's `href` names.
    pub(super) fn target(&self, node: Node<'a, 'input>) -> Option<Node<'a, 'input>> {
        self.find(link(node)?)
    }

    /// The target, if the element is a `use`.
    pub(super) fn copied_by(&self, node: Node<'a, 'input>) -> Option<Node<'a, 'input>> {
        self.target(node).filter(|_| name(node) == Some("use"))
    }

    /// The element that an address such as `#a` names.
    pub(super) fn find(&self, address: &str) -> Option<Node<'a, 'input>> {
        // In reverse, so that the first of two equal ids wins.
        let by_id = self.by_id.get_or_init(|| {
            let nodes = self.root.descendants().rev();
            nodes
                .filter_map(|node| Some((attribute(node, "id")?, node)))
                .collect()
        });
        let id = address.trim().strip_prefix('#')?;
        by_id
            .get(id)
            .or_else(|| by_id.get(&*percent_decoded(id)?))
            .copied()
    }
}

fn percent_decoded(text: &str) -> Option<String> {
    let mut parts = text.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend_from_slice(rest.as_bytes());
    }
    String::from_utf8(bytes).ok()
}
