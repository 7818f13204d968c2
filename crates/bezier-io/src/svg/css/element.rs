//! Lets the `selectors` crate match our XML tree.

use std::cell::Cell;
use std::fmt;
use std::num::NonZero;
use std::ptr::NonNull;

use cssparser::ToCss;
use roxmltree::{Node, NodeId};
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::context::MatchingContext;
use selectors::matching::ElementSelectorFlags;
use selectors::{OpaqueElement, SelectorImpl};

use crate::svg::xml;

/// How the tree is seen while matching.
#[derive(Debug)]
pub(super) struct View {
    /// The element that a `use` copies, which has no parent or siblings there.
    pub(super) copied: Option<NodeId>,
    /// A shape that is seen as the path that would replace it, whose geometry may be anything.
    replaced: Option<NodeId>,
    /// Whether every state is taken to be as the selector wants it; otherwise all is at rest.
    pub(super) hopeful: bool,
    /// The work done so far.
    pub(super) steps: Cell<usize>,
}

impl View {
    pub(super) fn new(copied: Option<NodeId>, replaced: Option<NodeId>, hopeful: bool) -> Self {
        Self {
            copied,
            replaced,
            hopeful,
            steps: Cell::new(0),
        }
    }

    /// Whether one match took so long that it was cut short, and its result is void.
    pub(super) fn gave_up(&self) -> bool {
        self.steps.get() >= 1 << 27
    }

    pub(super) fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps);
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Element<'a, 'input> {
    pub(super) node: Node<'a, 'input>,
    pub(super) view: &'a View,
}

impl<'a, 'input> Element<'a, 'input> {
    fn among(&self, mut nodes: impl Iterator<Item = Node<'a, 'input>>) -> Option<Self> {
        let node = nodes.find(|node| {
            self.view.spend(4);
            node.is_element()
        })?;
        (!self.view.gave_up()).then_some(Self { node, ..*self })
    }

    fn outside_a_copy(&self) -> Option<Node<'a, 'input>> {
        (self.view.copied != Some(self.node.id())).then_some(self.node)
    }

    fn is_replaced(&self) -> bool {
        self.view.replaced == Some(self.node.id())
    }

    fn name(&self) -> &str {
        if self.is_replaced() {
            "path"
        } else {
            self.node.tag_name().name()
        }
    }

    fn attribute(&self, name: &str) -> &'a str {
        let value = xml::attribute(self.node, name).unwrap_or_default();
        self.view
            .spend(self.node.attributes().len() + value.len() / 4);
        value
    }
}

impl selectors::Element for Element<'_, '_> {
    type Impl = Svg;

    fn opaque(&self) -> OpaqueElement {
        let address = NonZero::<usize>::MIN.saturating_add(self.node.id().get_usize());
        OpaqueElement::from_ptr(NonNull::without_provenance(address))
    }

    fn parent_element(&self) -> Option<Self> {
        self.among(self.outside_a_copy()?.parent().into_iter())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.among(self.outside_a_copy()?.prev_siblings().skip(1))
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.among(self.outside_a_copy()?.next_siblings().skip(1))
    }

    fn first_element_child(&self) -> Option<Self> {
        self.among(self.node.children())
    }

    fn has_local_name(&self, name: &Name) -> bool {
        self.name() == name.0
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.name() == other.name()
    }

    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool {
        self.attribute("id") == id.0
    }

    fn has_class(&self, name: &Name, _: CaseSensitivity) -> bool {
        let mut classes = self.attribute("class").split_ascii_whitespace();
        classes.any(|class| class == name.0)
    }

    fn attr_matches(
        &self,
        namespace: &NamespaceConstraint<&Name>,
        name: &Name,
        operation: &AttrSelectorOperation<&Name>,
    ) -> bool {
        if self.is_replaced() && xml::is_geometry_attribute(&name.0) {
            return self.view.hopeful;
        }
        self.node.attributes().any(|attribute| {
            self.view.spend(1);
            let in_namespace = match namespace {
                NamespaceConstraint::Specific(url) => {
                    url.0.is_empty() == attribute.namespace().is_none()
                }
                NamespaceConstraint::Any => true,
            };
            in_namespace && attribute.name() == name.0 && {
                self.view.spend(attribute.value().len() / 4);
                operation.eval_str(attribute.value())
            }
        })
    }

    fn match_non_ts_pseudo_class(
        &self,
        state: &Name,
        context: &mut MatchingContext<'_, Svg>,
    ) -> bool {
        if self.view.hopeful {
            !context.in_negation()
        } else {
            matches!(&*state.0, "link" | "any-link") && self.is_link()
        }
    }

    fn is_link(&self) -> bool {
        self.name() == "a" && xml::link(self.node).is_some()
    }

    fn is_empty(&self) -> bool {
        !self
            .node
            .children()
            .any(|child| child.is_element() || child.is_text())
    }

    fn is_root(&self) -> bool {
        self.node.parent_element().is_none()
    }

    /// Prefixes are not told apart: what is in another namespace is not drawn.
    fn has_namespace(&self, _: &Name) -> bool {
        true
    }

    // The rest is for HTML, shadow trees and a browser's own bookkeeping.

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn is_html_element_in_html_document(&self) -> bool {
        false
    }

    fn match_pseudo_element(&self, _: &Name, _: &mut MatchingContext<'_, Svg>) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &Name) -> bool {
        false
    }

    fn imported_part(&self, _: &Name) -> Option<Name> {
        None
    }

    fn is_part(&self, _: &Name) -> bool {
        false
    }

    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool {
        false
    }
}

/// The types that selectors are made of.
#[derive(Clone, Debug)]
pub(super) struct Svg;

impl SelectorImpl for Svg {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = Name;
    type BorrowedLocalName = Name;
    type NonTSPseudoClass = Name;
    type PseudoElement = Name;
}

/// Any word in a selector.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Name(pub(super) String);

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        cssparser::serialize_identifier(&self.0, out)
    }
}

/// Only a Bloom filter would ask, and we use none.
impl precomputed_hash::PrecomputedHash for Name {
    fn precomputed_hash(&self) -> u32 {
        0
    }
}

impl selectors::parser::PseudoElement for Name {}

impl selectors::parser::NonTSPseudoClass for Name {
    fn is_active_or_hover(&self) -> bool {
        matches!(&*self.0, "active" | "hover")
    }

    fn is_user_action_state(&self) -> bool {
        self.is_active_or_hover() || self.0.starts_with("focus")
    }
}
