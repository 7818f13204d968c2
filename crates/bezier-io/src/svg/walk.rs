//! Visits the elements that are drawn, and the copies that `use` makes.

use std::collections::HashMap;
use std::sync::Arc;

use roxmltree::{Node, NodeId};

use super::path_data::Subpath;
use super::shapes;
use super::style::{DISPLAY, Sheets, VISIBILITY};
use super::viewport::Viewport;
use super::xml::{attribute, margin, name};
use crate::geometry::Affine;
use crate::record::{Labels, Placement};
use crate::text::{LineCounter, count_line_ends};
use crate::{Document, Frame, IoError, MAX_COPIES, MAX_NESTING, Record};

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// What an element inherits.
#[derive(Clone)]
pub(super) struct Context {
    pub(super) transform: Affine,
    pub(super) viewport: Viewport,
    pub(super) layer: Option<Arc<str>>,
    /// The ids of the `use` elements on the way, each with a slash.
    prefix: Option<Arc<str>>,
    displayed: bool,
    visible: bool,
    depth: usize,
}

pub(super) struct Walker<'a, 'input> {
    pub(super) document: Document,
    /// When editing, shapes are not read: each one's largest placement is noted here instead.
    pub(super) largest: Option<HashMap<NodeId, Context>>,
    pub(super) sheets: Sheets,
    pub(super) root_context: Context,
    root: Node<'a, 'input>,
    targets: Option<HashMap<&'a str, Node<'a, 'input>>>,
    sizes: HashMap<NodeId, Result<usize, IoError>>,
    copies_left: usize,
    unnamed: HashMap<&'a str, usize>,
    lines: LineCounter<'input>,
    /// Lines are counted forwards only, which keeps the counting linear.
    counted_to: usize,
}

impl<'a, 'input> Walker<'a, 'input> {
    pub(super) fn new(file: &[u8], tree: &'a roxmltree::Document<'input>, editing: bool) -> Self {
        let (viewport, unit) = Viewport::of_root(tree.root_element());
        Self {
            document: Document {
                frame: Frame::new(Some(unit), false),
                ..Document::default()
            },
            largest: editing.then(HashMap::new),
            sheets: Sheets::new(tree),
            root_context: Context {
                transform: Affine::IDENTITY,
                viewport,
                layer: None,
                prefix: None,
                displayed: true,
                visible: true,
                depth: 0,
            },
            root: tree.root_element(),
            targets: None,
            sizes: HashMap::new(),
            copies_left: MAX_COPIES,
            unnamed: HashMap::new(),
            lines: LineCounter::new(
                tree.input_text().as_bytes(),
                1 + count_line_ends(margin(file)),
            ),
            counted_to: 0,
        }
    }

    pub(super) fn run(&mut self) {
        self.children(self.root, &self.root_context.clone());
    }

    fn children(&mut self, node: Node<'a, 'input>, context: &Context) {
        node.children()
            .for_each(|child| self.visit(child, None, context));
    }

    fn visit(&mut self, node: Node<'a, 'input>, user: Option<Node<'a, 'input>>, outer: &Context) {
        let Some(kind) = name(node) else { return };
        let drawn = matches!(kind, "g" | "a" | "switch" | "svg" | "use")
            || kind == "symbol" && user.is_some()
            || shapes::geometry_attributes(kind).is_some();
        if !drawn {
            return self.count(node, kind);
        }
        if let Err(error) = self
            .enter(node, outer)
            .and_then(|context| self.draw(node, user, context))
        {
            let labels = self.labels(node, outer);
            self.document.records.push(Record {
                curve: Err(error),
                labels,
            });
        }
    }

    /// Counts what is seen in the picture, or shapes it, but is no curve.
    fn count(&mut self, node: Node<'a, 'input>, kind: &str) {
        if matches!(
            kind,
            "text"
                | "image"
                | "foreignObject"
                | "flowRoot"
                | "clipPath"
                | "mask"
                | "marker"
                | "pattern"
        ) {
            self.document.skipped.add(kind);
        } else if kind == "defs" {
            node.children()
                .filter_map(|child| {
                    Some((
                        child,
                        name(child).filter(|&kind| kind != "defs" && kind != "text")?,
                    ))
                })
                .for_each(|(child, kind)| self.count(child, kind));
        }
    }

    fn enter(&self, node: Node<'a, 'input>, outer: &Context) -> Result<Context, IoError> {
        if outer.depth >= MAX_NESTING {
            return Err(too_deep());
        }
        let (style, mut context) = (self.sheets.style(node), outer.clone());
        context.depth += 1;
        context.displayed &= style[DISPLAY] != Some("none") || node.tag_name().name() == "symbol";
        context.visible = style[VISIBILITY]
            .filter(|&value| value != "inherit")
            .map_or(outer.visible, |value| {
                !matches!(value, "hidden" | "collapse")
            });
        if let Some(transform) = outer.viewport.transform(&style)? {
            context.transform = outer.transform.after(&transform);
        }
        let is_layer = node.attribute((INKSCAPE, "groupmode")) == Some("layer");
        if let Some(layer) = attribute(node, "data-layer")
            .or_else(|| node.attribute((INKSCAPE, "label")).filter(|_| is_layer))
        {
            context.layer = Some(layer.into());
        }
        Ok(context)
    }

    fn draw(
        &mut self,
        node: Node<'a, 'input>,
        user: Option<Node<'a, 'input>>,
        mut context: Context,
    ) -> Result<(), IoError> {
        match node.tag_name().name() {
            "g" | "a" => self.children(node, &context),
            "switch" => {
                let chosen = |child: &Node<'_, '_>| {
                    name(*child).is_some() && attribute(*child, "requiredExtensions").is_none()
                };
                node.children()
                    .find(chosen)
                    .into_iter()
                    .for_each(|child| self.visit(child, None, &context));
            }
            "svg" | "symbol" => {
                let (viewport, transform) = context.viewport.enter(node, user)?;
                (context.viewport, context.transform) =
                    (viewport, context.transform.after(&transform));
                self.children(node, &context);
            }
            "use" => self.copy(node, context)?,
            _ => self.shape(node, context),
        }
        Ok(())
    }

    fn shape(&mut self, node: Node<'a, 'input>, context: Context) {
        if let Some(largest) = &mut self.largest {
            if largest.get(&node.id()).is_none_or(|known| {
                context.transform.planar_stretch() > known.transform.planar_stretch()
            }) {
                largest.insert(node.id(), context);
            }
        } else if context.displayed && context.visible {
            self.add(
                node,
                shapes::read(node, context.viewport, &context.transform),
                &context,
                None,
            );
        } else {
            self.document
                .skipped
                .add(&format!("hidden {}", node.tag_name().name()));
        }
    }

    /// Makes a record of each subpath; those after the first get `:2`, `:3` after the id.
    pub(super) fn add(
        &mut self,
        node: Node<'a, 'input>,
        subpaths: Vec<Subpath>,
        context: &Context,
        placement: Option<Placement>,
    ) {
        let labels = Labels {
            placement: placement.map(Box::new),
            ..self.labels(node, context)
        };
        if subpaths.is_empty() {
            self.document
                .skipped
                .add(&format!("empty {}", node.tag_name().name()));
        }
        for (index, (mut labels, Subpath { curve, .. })) in
            std::iter::repeat_n(labels, subpaths.len())
                .zip(subpaths)
                .enumerate()
        {
            if index > 0 {
                labels.id = labels.id.map(|id| format!("{id}:{}", index + 1));
            }
            self.document.records.push(Record { curve, labels });
        }
    }

    fn labels(&mut self, node: Node<'a, 'input>, context: &Context) -> Labels {
        let (prefix, kind, offset) = (
            context.prefix.as_deref().unwrap_or_default(),
            node.tag_name().name(),
            node.range().start,
        );
        let id = match attribute(node, "id") {
            Some(id) if !id.is_empty() => [prefix, shortened(id)].concat(),
            _ => {
                let count = self.unnamed.entry(kind).or_default();
                *count += 1;
                format!("{prefix}{kind}-{count}")
            }
        };
        let line = (context.prefix.is_none() && offset >= self.counted_to).then(|| {
            self.counted_to = offset;
            self.lines.line_at(offset)
        });
        Labels {
            id: Some(id),
            layer: context.layer.clone(),
            line,
            ..Labels::default()
        }
    }

    fn copy(&mut self, node: Node<'a, 'input>, mut context: Context) -> Result<(), IoError> {
        let Some(target) = self.target(node) else {
            self.document
                .skipped
                .add("use of a missing or external element");
            return Ok(());
        };
        if context.prefix.is_none() {
            let too_many = || {
                IoError::Limit(format!(
                    "the use elements make more than {MAX_COPIES} copies; split the drawing"
                ))
            };
            let size = self.size(target, context.depth)?;
            self.copies_left = self.copies_left.checked_sub(size).ok_or_else(too_many)?;
        }
        context.transform = context.transform.after(&Affine::translation(
            context.viewport.point(node, "x", "y")?,
        ));
        let id = self.labels(node, &context).id.unwrap_or_default();
        context.prefix = Some([shortened(&id), "/"].concat().into());
        self.visit(target, Some(node), &context);
        Ok(())
    }

    fn target(&mut self, node: Node<'a, 'input>) -> Option<Node<'a, 'input>> {
        let link =
            attribute(node, "href").or(node.attribute(("http://www.w3.org/1999/xlink", "href")))?;
        // In reverse, so that the first of two equal ids wins.
        let targets = self.targets.get_or_insert_with(|| {
            self.root
                .descendants()
                .rev()
                .filter_map(|node| Some((attribute(node, "id")?, node)))
                .collect()
        });
        targets.get(link.trim().strip_prefix('#')?).copied()
    }

    /// What one copy of an element costs, measured once, so that a limit is met before any copying.
    fn size(&mut self, node: Node<'a, 'input>, depth: usize) -> Result<usize, IoError> {
        if let Some(known) = self.sizes.get(&node.id()) {
            return known.clone();
        }
        if depth >= MAX_NESTING {
            return Err(too_deep());
        }
        // Whoever meets this entry before it is replaced is inside the element.
        self.sizes.insert(
            node.id(),
            Err(IoError::malformed(
                "a use element copies itself; remove the recursive reference",
            )),
        );
        let target = if name(node) == Some("use") {
            self.target(node)
        } else {
            None
        };
        let own = 1 + node
            .attributes()
            .map(|attribute| 4 + attribute.value().len())
            .sum::<usize>()
            / 256;
        let size = node.children().chain(target).try_fold(own, |total, part| {
            Ok(total.saturating_add(if part.is_element() {
                self.size(part, depth + 1)?
            } else {
                usize::from(part.is_comment() || part.is_pi())
            }))
        });
        self.sizes.insert(node.id(), size.clone());
        size
    }
}

/// Each copy and each subpath repeats an id, so its length is limited.
fn shortened(id: &str) -> &str {
    &id[..id.floor_char_boundary(256)]
}

fn too_deep() -> IoError {
    IoError::Limit(format!(
        "elements nest more than {MAX_NESTING} deep; ungroup some of them"
    ))
}
