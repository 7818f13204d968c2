//! For an edit in place: how large each shape is drawn, or why it has to stay as it is.
//!
//! The walk takes in hidden elements and every branch of a `switch`, since they may be shown.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use roxmltree::{Node, NodeId};

use super::context::{Context, has_own_box};
use super::css::{self, Properties, Property};
use super::recorder::Recorder;
use super::shapes::Geometry;
use super::walk::{Element, Scene, Visitor, Walker};
use super::xml::{attribute, name};
use crate::{Document, IoError};

/// Why a shape stays, as "cause; remedy".
pub(super) type Doubt = Rc<str>;

/// What all the places where a shape is drawn have in common.
pub(super) struct Sighting<'a> {
    /// Where it is drawn largest, with the markers of every place.
    pub(super) context: Context,
    /// As at the first place.
    pub(super) geometry: Result<Geometry<'a>, IoError>,
    /// Whether it has round corners in any place or state.
    pub(super) may_be_round: bool,
    /// Whether any place changes its angles.
    pub(super) is_distorted: bool,
}

#[derive(Default)]
pub(super) struct Findings<'a> {
    pub(super) sightings: HashMap<NodeId, Sighting<'a>>,
    /// A doubt covers all that its element holds or copies.
    pub(super) doubts: HashMap<NodeId, Doubt>,
}

pub(super) struct Survey<'a> {
    pub(super) drawn: Findings<'a>,
    /// Definitions that nothing draws, taken as if they were drawn where they stand.
    pub(super) unused: Findings<'a>,
    /// A doubt about every shape.
    pub(super) general: Option<Doubt>,
}

/// Whether an element's content is drawn in units of whatever refers to it.
pub(super) fn is_paint(node: Node<'_, '_>) -> bool {
    matches!(name(node), Some("clipPath" | "mask" | "marker" | "pattern"))
}

impl<'a> Survey<'a> {
    /// Adds what is not a shape to the document's counts.
    pub(super) fn new<'input>(
        scene: &'a Scene<'a, 'input>,
        file: &'a [u8],
        document: &mut Document,
    ) -> Result<Self, IoError> {
        let recorder = Recorder::new(file, Document::default());
        // The size of a reader's default font is not known.
        let mut walker = Walker::through(scene, Surveyor::default(), recorder, None)?;
        document.skipped.merge(&walker.recorder.document.skipped);
        walker.visitor.doubt_the_referenced(scene);
        let drawn = walker.visitor.take_findings(scene);
        while let Some((node, context)) = walker.passed.pop() {
            if !walker.visitor.entered.contains(&node.id()) {
                walker.draw(node, None, &context)?;
            }
        }
        Ok(Self {
            drawn,
            unused: walker.visitor.take_findings(scene),
            general: general_doubt(scene),
        })
    }
}

fn general_doubt(scene: &Scene<'_, '_>) -> Option<Doubt> {
    let text = scene.tree.input_text();
    let prologue = &text[..scene.tree.root_element().range().start];
    let gives_defaults = prologue.split("<!ATTLIST").skip(1).any(|list| {
        let list = list.split('>').next().unwrap_or(list);
        let matters = |word: &str| {
            matches!(word, "style" | "class" | "viewBox") || Property::of_attribute(word).is_some()
        };
        list.split_ascii_whitespace().any(matters)
    });
    if let Some(unread) = &scene.sheets.unread {
        Some(
            format!(
                "{unread}, and could move or restyle it; put the rules into a plain style element"
            )
            .into(),
        )
    } else if scene.links.has_scripts {
        Some("the file's scripts could move it or look for it; remove them".into())
    } else if scene.links.animates_a_class && scene.sheets.selects_by_relatives() {
        Some(
            "an animated class could restyle it through its neighbours; remove the animation"
                .into(),
        )
    } else {
        gives_defaults.then(|| {
            "the DOCTYPE gives attributes default values; save the file as plain SVG".into()
        })
    }
}

#[derive(Default)]
struct Surveyor<'a> {
    sightings: HashMap<NodeId, Sighting<'a>>,
    /// Not yet spread to what the elements hold.
    doubted: HashMap<NodeId, Doubt>,
    entered: HashSet<NodeId>,
}

impl<'a> Surveyor<'a> {
    fn doubt(&mut self, node: Node<'_, '_>, reason: &str) {
        self.doubted
            .entry(node.id())
            .or_insert_with(|| reason.into());
    }

    /// Whatever is drawn in another way than the walk knows.
    fn doubt_the_referenced(&mut self, scene: &Scene<'a, '_>) {
        for node in scene.tree.descendants() {
            match name(node) {
                Some(kind) if is_paint(node) || kind == "foreignObject" => {
                    self.doubt(node, &format!("a {kind} draws it at a scale that we do not work out; give that a copy of its own"));
                }
                Some(kind @ ("textPath" | "mpath" | "feImage"))
                    if let Some(target) = scene.links.target(node) =>
                {
                    self.doubt(
                        target,
                        &format!("a {kind} uses it too; give that a copy of its own"),
                    );
                }
                _ => {}
            }
            let sheet = node.text().filter(|_| {
                node.is_text() && node.parent_element().and_then(name) == Some("style")
            });
            let css = attribute(node, "style").or(sheet).unwrap_or_default();
            for address in css::addresses(css) {
                // Paints and filters are named like this too, and hold no shape that the walk draws.
                if let Some(target) = scene.links.find(&address) {
                    self.doubt(
                        target,
                        "a CSS property uses it as a path; give that a copy of its own",
                    );
                }
            }
        }
        for &target in &scene.links.switched_to {
            self.doubt(
                target,
                "an animation switches a reference to it; remove the animation",
            );
        }
    }

    fn take_findings(&mut self, scene: &Scene<'a, '_>) -> Findings<'a> {
        let mut pending: Vec<(NodeId, Doubt)> = self.doubted.drain().collect();
        // In the file's order, so that the same file always gets the same reasons.
        pending.sort_by_key(|(id, _)| id.get());
        let mut doubts = HashMap::new();
        while let Some((id, reason)) = pending.pop() {
            let Some(node) = scene
                .tree
                .get_node(id)
                .filter(|_| !doubts.contains_key(&id))
            else {
                continue;
            };
            let copied = scene.links.copied_by(node);
            let below = node.children().filter(Node::is_element).chain(copied);
            pending.extend(below.map(|inner| (inner.id(), reason.clone())));
            doubts.insert(id, reason);
        }
        Findings {
            sightings: std::mem::take(&mut self.sightings),
            doubts,
        }
    }
}

impl<'a, 'input> Visitor<'a, 'input> for Surveyor<'a> {
    const DRAWS: bool = false;

    fn enter(&mut self, element: &Element<'a, 'input>, _: &Context, _: &mut Recorder<'a>) {
        let Element {
            node,
            style,
            animated,
        } = element;
        let kind = node.tag_name().name();
        if kind == "symbol" {
            self.entered.insert(node.id());
        }
        let changes = |set: Properties| set.meets(Properties::MOVING) || element.reshapes(set);
        let is_sized_by_css = matches!(kind, "svg" | "symbol" | "use")
            && node.parent_element().is_some()
            && (style.is_declared(Property::Width) || style.is_declared(Property::Height));
        let is_zoomed = style
            .get(Property::Zoom)
            .is_some_and(|zoom| !matches!(zoom, "1" | "100%" | "normal"));
        let reason = if changes(*animated) {
            "it is animated; remove the animation"
        } else if style.has_invalid_transform {
            "a transform has a syntax that browsers refuse and other programs take; correct it"
        } else if changes(style.unsettled) {
            "a CSS rule moves or resizes it only in some states, media or programs; remove that rule"
        } else if has_own_box(style) {
            "its transform-box would move with its outline; apply the transform in an editor"
        } else if is_sized_by_css || is_zoomed || style.is(Property::Display, "contents") {
            "CSS sizes it in a way that we do not follow, such as zoom or attr(); use plain attributes"
        } else if style.is_declared(Property::D) || (style.unsettled | *animated).has(Property::D) {
            "CSS would overrule its new path data; give it as the d attribute"
        } else {
            return;
        };
        self.doubt(*node, reason);
    }

    fn shape(
        &mut self,
        element: &Element<'a, 'input>,
        context: &Context,
        _: &mut Recorder<'a>,
    ) -> Result<(), IoError> {
        let node = element.node;
        let geometry = Geometry::of(node, &element.style, &context.basis);
        if let Err(error @ IoError::Unsupported(_)) = &geometry {
            self.doubt(node, &error.to_string());
        }
        let stretch = context.transform.planar_stretch();
        if !stretch.is_finite() {
            self.doubt(
                node,
                "its scale is too large to compute; correct the transforms",
            );
        }
        let radii = [Property::Rx, Property::Ry];
        let may_be_round = (element.animated | element.style.unsettled)
            .meets(Properties::of(&radii))
            || radii
                .into_iter()
                .any(|radius| element.style.get(radius).is_some_and(|text| text != "0"));
        let is_distorted = !context.transform.is_conformal();
        let Some(known) = self.sightings.get_mut(&node.id()) else {
            let context = context.clone();
            self.sightings.insert(
                node.id(),
                Sighting {
                    context,
                    geometry,
                    may_be_round,
                    is_distorted,
                },
            );
            return Ok(());
        };
        let markers = [0, 1, 2].map(|at| known.context.markers[at] || context.markers[at]);
        if stretch > known.context.transform.planar_stretch() {
            known.context = context.clone();
        }
        known.context.markers = markers;
        known.may_be_round |= may_be_round;
        known.is_distorted |= is_distorted;
        if known.geometry.as_ref().ok() != geometry.as_ref().ok() {
            self.doubt(
                node,
                "its lengths differ from one copy to another; give them in user units",
            );
        }
        Ok(())
    }

    fn lose(
        &mut self,
        node: Node<'a, 'input>,
        _: &Context,
        error: IoError,
        _: &mut Recorder<'a>,
    ) -> Result<(), IoError> {
        self.doubt(node, &error.to_string());
        Ok(())
    }
}
