//! Visits the elements that are drawn, and the copies that `use` makes.

use roxmltree::{Node, NodeId};

use super::context::Context;
use super::css::{Properties, Property, Sheets, Style};
use super::links::Links;
use super::page::Page;
use super::recorder::{LONGEST_ID, Recorder, shortened};
use super::shapes::{Lengths, size_of_shape};
use super::xml::{self, attribute, name};
use crate::budget::{Budget, COPY};
use crate::codec::Input;
use crate::copies::{Definitions, Size, Sizes};
use crate::geometry::Affine;
use crate::{Document, IoError, MAX_NESTING};

/// A parsed file with its style sheets and links.
pub(super) struct Scene<'a, 'input> {
    pub(super) tree: &'a roxmltree::Document<'input>,
    pub(super) sheets: Sheets<'a>,
    pub(super) links: Links<'a, 'input>,
    pub(super) page: Page,
    pub(super) budget: &'a Budget,
}

impl<'a, 'input> Scene<'a, 'input> {
    /// Also gives a document with the file's frame and notes.
    pub(super) fn new(
        tree: &'a roxmltree::Document<'input>,
        input: &Input<'a>,
    ) -> Result<(Self, Document), IoError> {
        let mut document = Document::default();
        let sheets = Sheets::new(tree, input.budget, &mut document.notes)?;
        let page = Page::of(
            tree.root_element(),
            &sheets.style(tree.root_element(), None)?,
        );
        document.frame = page.frame();
        let scene = Self {
            sheets,
            links: Links::new(tree.root_element()),
            budget: input.budget,
            page,
            tree,
        };
        if scene.links.has_scripts {
            document.notes.say("the file's scripts are not run");
        }
        Ok((scene, document))
    }
}

/// An element on the way, with what it says of itself.
pub(super) struct Element<'a, 'input> {
    pub(super) node: Node<'a, 'input>,
    pub(super) style: Style<'a>,
    /// What CSS or an animation element changes over time.
    pub(super) animated: Properties,
}

/// What a walk is for. An error that a method returns ends the walk.
pub(super) trait Visitor<'a, 'input> {
    /// Whether it makes the curves of every copy.
    const DRAWS: bool;

    /// Called for every element that may be drawn, before what is in it.
    fn enter(
        &mut self,
        element: &Element<'a, 'input>,
        context: &Context,
        recorder: &mut Recorder<'a>,
    );

    fn shape(
        &mut self,
        element: &Element<'a, 'input>,
        context: &Context,
        recorder: &mut Recorder<'a>,
    ) -> Result<(), IoError>;

    /// Called in place of all that is in an element whose place is not known.
    fn lose(
        &mut self,
        node: Node<'a, 'input>,
        context: &Context,
        error: IoError,
        recorder: &mut Recorder<'a>,
    ) -> Result<(), IoError>;
}

pub(super) struct Walker<'a, 'input, V> {
    scene: &'a Scene<'a, 'input>,
    pub(super) visitor: V,
    pub(super) recorder: Recorder<'a>,
    /// The `defs` and `symbol` elements on the way, which are not drawn where they stand.
    pub(super) passed: Vec<(Node<'a, 'input>, Context)>,
    sizes: Sizes<NodeId>,
}

/// What ends a visit.
enum Stop {
    Element(IoError),
    File(IoError),
}

fn is_drawn(kind: &str) -> bool {
    matches!(kind, "g" | "a" | "switch" | "svg" | "use") || xml::geometry_attributes(kind).is_some()
}

impl<'a, 'input, V: Visitor<'a, 'input>> Walker<'a, 'input, V> {
    /// Visits the root, where the font has the size `default_font`.
    pub(super) fn through(
        scene: &'a Scene<'a, 'input>,
        visitor: V,
        recorder: Recorder<'a>,
        default_font: Option<f64>,
    ) -> Result<Self, IoError> {
        let mut walker = Self {
            scene,
            visitor,
            recorder,
            passed: Vec::new(),
            sizes: Sizes::new(),
        };
        let outside = Context::outside(&scene.page, default_font);
        walker.draw(scene.tree.root_element(), None, &outside)?;
        Ok(walker)
    }

    /// Visits an element whatever its kind, as if `user` or nothing called for it.
    pub(super) fn draw(
        &mut self,
        node: Node<'a, 'input>,
        user: Option<Node<'a, 'input>>,
        outer: &Context,
    ) -> Result<(), IoError> {
        let style = self.scene.sheets.style(node, outer.copied)?;
        let element = Element {
            node,
            animated: style.animated | self.scene.links.animated(node),
            style,
        };
        let changing = element.animated | element.style.unsettled;
        let mut context = outer.inherit(node, &element.style, changing);
        context.displayed &= self.passes_its_conditions(node);
        self.visitor.enter(&element, &context, &mut self.recorder);
        match self.draw_inside(&element, user, &mut context) {
            Ok(()) => Ok(()),
            Err(Stop::Element(error)) => {
                self.visitor.lose(node, &context, error, &mut self.recorder)
            }
            Err(Stop::File(error)) => Err(error),
        }
    }

    fn draw_inside(
        &mut self,
        element: &Element<'a, 'input>,
        user: Option<Node<'a, 'input>>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let node = element.node;
        // The root is at depth 1, and does not count.
        if context.depth > MAX_NESTING + 1 {
            return Err(Stop::Element(Self::too_deep()));
        }
        context
            .place(node, &element.style, &self.scene.page)
            .map_err(Stop::Element)?;
        match node.tag_name().name() {
            "use" => return self.copy(element, context),
            "switch" => self.branches(node, context),
            "svg" | "symbol" if node.parent_element().is_some() => {
                context.open_viewport(node, user).map_err(Stop::Element)?;
                self.children(node, context)
            }
            kind if xml::geometry_attributes(kind).is_some() => {
                self.visitor.shape(element, context, &mut self.recorder)
            }
            _ => self.children(node, context),
        }
        .map_err(Stop::File)
    }

    fn children(&mut self, node: Node<'a, 'input>, context: &Context) -> Result<(), IoError> {
        node.children()
            .try_for_each(|child| self.visit(child, None, context))
    }

    fn visit(
        &mut self,
        node: Node<'a, 'input>,
        user: Option<Node<'a, 'input>>,
        context: &Context,
    ) -> Result<(), IoError> {
        match name(node) {
            Some(kind) if is_drawn(kind) || kind == "symbol" && user.is_some() => {
                return self.draw(node, user, context);
            }
            Some(kind) => {
                if matches!(kind, "defs" | "symbol") && context.copied.is_none() {
                    self.passed.push((node, context.clone()));
                }
                self.count(node, kind);
            }
            None => {}
        }
        Ok(())
    }

    /// Counts what is seen in the picture, or shapes it, but is no curve.
    fn count(&mut self, node: Node<'a, 'input>, kind: &str) {
        let counted = [
            "text",
            "image",
            "foreignObject",
            "flowRoot",
            "clipPath",
            "mask",
            "marker",
            "pattern",
        ];
        if counted.contains(&kind) {
            self.recorder.document.skipped.add(kind);
        } else if kind == "defs" {
            for child in node.children() {
                if let Some(kind) = name(child).filter(|&kind| kind != "defs" && kind != "text") {
                    self.count(child, kind);
                }
            }
        }
    }

    /// A `switch` draws the first child that passes its conditions, and hides the others.
    fn branches(&mut self, node: Node<'a, 'input>, context: &Context) -> Result<(), IoError> {
        let mut context = context.clone();
        for child in node.children() {
            self.visit(child, None, &context)?;
            let is_branch = name(child).is_some_and(|kind| {
                is_drawn(kind) || matches!(kind, "text" | "image" | "foreignObject")
            });
            context.displayed &= !(is_branch && self.passes_its_conditions(child));
        }
        Ok(())
    }

    /// As in a browser whose user reads English.
    fn passes_its_conditions(&mut self, node: Node<'_, '_>) -> bool {
        const KNOWN: [&str; 2] = [
            "http://www.w3.org/1999/xhtml",
            "http://www.w3.org/1998/Math/MathML",
        ];
        let has_extensions = |list: &str| {
            !list.trim().is_empty() && list.split_whitespace().all(|one| KNOWN.contains(&one))
        };
        let is_english = |tag: &str| {
            tag.trim()
                .split('-')
                .next()
                .is_some_and(|language| language.eq_ignore_ascii_case("en"))
        };
        let languages = attribute(node, "systemLanguage");
        if languages.is_some() && V::DRAWS {
            self.recorder
                .document
                .notes
                .say("what depends on systemLanguage is read as for English");
        }
        attribute(node, "requiredExtensions").is_none_or(has_extensions)
            && languages.is_none_or(|list| list.split(',').any(is_english))
    }

    fn copy(&mut self, element: &Element<'a, 'input>, outer: &Context) -> Result<(), Stop> {
        let node = element.node;
        let Some(target) = self.scene.links.target(node) else {
            self.recorder
                .document
                .skipped
                .add("use of a missing or external element");
            return Ok(());
        };
        if outer.copied.is_none() {
            let size = self.size(target.id(), outer.depth).map_err(Stop::Element)?;
            let bytes = size.nested(id_length(node)).bytes;
            self.scene
                .budget
                .spend_on_copies(bytes, "the use elements")
                .map_err(Stop::Element)?;
        }
        let lengths = Lengths {
            node,
            style: &element.style,
            basis: &outer.basis,
        };
        let shift = Affine::translation(lengths.point("x", "y").map_err(Stop::Element)?);
        let id = self.recorder.labels(node, outer).id.unwrap_or_default();
        let mut context = outer.clone();
        context.transform = outer.transform.after(&shift);
        context.prefix = Some([shortened(&id), "/"].concat().into());
        context.copied = Some(target.id());
        self.visit(target, Some(node), &context).map_err(Stop::File)
    }
}

fn id_length(node: Node<'_, '_>) -> usize {
    attribute(node, "id").map_or(16, str::len).min(LONGEST_ID) + 1
}

impl<'a, 'input, V: Visitor<'a, 'input>> Definitions for Walker<'a, 'input, V> {
    type Key = NodeId;

    fn sizes(&mut self) -> &mut Sizes<NodeId> {
        &mut self.sizes
    }

    fn measure(&mut self, id: NodeId, depth: usize) -> Result<Size, IoError> {
        let Some(node) = self.scene.tree.get_node(id) else {
            return Ok(Size::default());
        };
        // Each copy reads the attributes again.
        let text: usize = node
            .attributes()
            .map(|attribute| 4 + attribute.value().len())
            .sum();
        let is_shape = name(node).and_then(xml::geometry_attributes).is_some();
        let mut total = Size::new(2 * text, 0).plus(match is_shape && V::DRAWS {
            true => size_of_shape(node).with_ids(id_length(node)),
            false => Size::new(COPY, 0),
        });
        for child in node.children() {
            total = total.plus(match child.is_element() {
                true => self.size(child.id(), depth + 1)?.nested(0),
                false => Size::new(16, 0),
            });
        }
        if let Some(target) = self.scene.links.copied_by(node) {
            total = total.plus(self.size(target.id(), depth + 1)?.nested(id_length(node)));
        }
        Ok(total)
    }

    fn recursion(&self, _: NodeId) -> IoError {
        IoError::malformed("a use element copies itself; remove the recursive reference")
    }

    fn too_deep() -> IoError {
        IoError::Limit(format!(
            "elements nest more than {MAX_NESTING} deep; ungroup some of them"
        ))
    }
}

impl Element<'_, '_> {
    /// Whether `set` has a property that gives this element's own geometry.
    pub(super) fn reshapes(&self, set: Properties) -> bool {
        let own = xml::geometry_attributes(self.node.tag_name().name())
            .unwrap_or(&["x", "y", "width", "height"]);
        let is_group = matches!(self.node.tag_name().name(), "g" | "a" | "switch");
        let mut properties = own
            .iter()
            .map(|name| Property::of_attribute(name).unwrap_or(Property::D));
        set.meets(Properties::GEOMETRY) && !is_group && properties.any(|property| set.has(property))
    }
}
