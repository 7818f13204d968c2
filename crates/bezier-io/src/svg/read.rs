//! The shapes that a browser draws, as curves in the root's user units.

use std::collections::HashSet;

use roxmltree::{Node, NodeId};

use super::context::Context;
use super::css::{Properties, Property};
use super::path_data::Subpath;
use super::recorder::Recorder;
use super::shapes::Geometry;
use super::walk::{Element, Scene, Visitor, Walker};
use super::xml::{self, geometry_attributes};
use crate::budget::{self, Budget};
use crate::codec::Input;
use crate::geometry::Affine;
use crate::{Document, IoError, Record, text};

pub(super) fn read(input: &Input<'_>) -> Result<Document, IoError> {
    let tree = xml::parse(input.text, input.budget)?;
    let (scene, document) = Scene::new(&tree, input)?;
    let drawer = Drawer {
        budget: input.budget,
        copied: HashSet::new(),
    };
    let recorder = Recorder::new(input.text, document);
    // Browsers start from a font of 16 px.
    let mut walker = Walker::through(&scene, drawer, recorder, Some(16.0))?;
    let mut pending: Vec<_> = walker.passed.drain(..).map(|(node, _)| node).collect();
    while let Some(node) = pending.pop() {
        match xml::name(node) {
            _ if walker.visitor.copied.contains(&node.id()) => {}
            Some("defs" | "symbol" | "g" | "a" | "svg" | "switch") => {
                pending.extend(node.children())
            }
            Some(kind) if geometry_attributes(kind).is_some() => {
                walker.recorder.skip("unused", node)
            }
            _ => {}
        }
    }
    Ok(walker.recorder.document)
}

/// Draws a shape, and pays for its curves with ids of this length.
pub(super) fn draw_within(
    budget: &Budget,
    geometry: &Geometry<'_>,
    transform: &Affine,
    id_length: usize,
) -> Result<Vec<Subpath>, IoError> {
    // Counting first takes time, and is needed only if even the densest data might not fit.
    if geometry.text_length().saturating_mul(1024) > budget.left() {
        budget.check(
            geometry.size_of_text().with_ids(id_length).bytes,
            "the curves",
        )?;
    }
    let subpaths = geometry.draw(transform);
    let costs = subpaths
        .iter()
        .map(|subpath| budget::cost(&subpath.curve) + id_length);
    budget.spend(costs.sum(), "the curves")?;
    Ok(subpaths)
}

struct Drawer<'a> {
    budget: &'a Budget,
    /// The elements that some `use` has drawn.
    copied: HashSet<NodeId>,
}

impl<'a, 'input> Visitor<'a, 'input> for Drawer<'a> {
    const DRAWS: bool = true;

    fn enter(
        &mut self,
        element: &Element<'a, 'input>,
        context: &Context,
        recorder: &mut Recorder<'a>,
    ) {
        self.copied.extend(context.copied);
        recorder.document.layers.extend(context.layer.clone());
        let notes = &mut recorder.document.notes;
        let is_shape = geometry_attributes(element.node.tag_name().name()).is_some();
        let changes =
            Properties::SHOWING | Properties::MOVING | Properties::of(&[Property::FontSize]);
        if element.animated.meets(changes) || !is_shape && element.reshapes(element.animated) {
            notes.add("animated element", "read at rest");
        }
        if element.style.has_invalid_transform && context.displayed {
            notes.add(
                "element",
                "read without a transform whose syntax browsers refuse",
            );
        }
        for property in [Property::Display, Property::Visibility] {
            if let Some(value) = element
                .style
                .get(property)
                .filter(|value| value.contains('('))
            {
                let value = text::excerpt(value.as_bytes());
                notes.add(
                    "element",
                    format!("read as visible, since the CSS value `{value}` cannot be evaluated"),
                );
            }
        }
    }

    fn shape(
        &mut self,
        element: &Element<'a, 'input>,
        context: &Context,
        recorder: &mut Recorder<'a>,
    ) -> Result<(), IoError> {
        let node = element.node;
        if !(context.displayed && context.visible) {
            recorder.skip("hidden", node);
            return Ok(());
        }
        let geometry = match Geometry::of(node, &element.style, &context.basis) {
            _ if element.reshapes(element.animated) => {
                let cause =
                    "its geometry is animated, so it has no one shape; remove the animation";
                return self.lose(node, context, IoError::Unsupported(cause.into()), recorder);
            }
            Err(error) => return self.lose(node, context, error, recorder),
            Ok(geometry) => geometry,
        };
        if context.paints.colour().is_none() {
            recorder
                .document
                .notes
                .add("shape", "whose paint is no plain colour, taken as black");
        }
        let labels = recorder.labels(node, context);
        // A copy has been paid for, unless its data comes from a style sheet.
        let subpaths = if context.copied.is_some() && !element.style.is_declared(Property::D) {
            geometry.draw(&context.transform)
        } else {
            let id_length = labels.id.as_ref().map_or(0, String::len);
            draw_within(self.budget, &geometry, &context.transform, id_length)?
        };
        recorder.add(node, labels, subpaths);
        Ok(())
    }

    fn lose(
        &mut self,
        node: Node<'a, 'input>,
        context: &Context,
        error: IoError,
        recorder: &mut Recorder<'a>,
    ) -> Result<(), IoError> {
        if !context.displayed {
            recorder.skip("hidden", node);
            return Ok(());
        }
        let curve = Err(error);
        self.budget.spend(budget::cost(&curve), "the curves")?;
        let labels = recorder.labels(node, context);
        recorder
            .document
            .records
            .push(Record::labelled(curve, labels));
        Ok(())
    }
}
