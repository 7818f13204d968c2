//! What an element inherits, and how its own style changes that.

use std::sync::Arc;

use roxmltree::{Node, NodeId};

use super::css::{
    Basis, Paints, Problem, Properties, Property, Style, own_transform, pixels, refusal,
};
use super::page::{Page, View};
use super::shapes::Geometry;
use super::xml::attribute;
use crate::geometry::Affine;
use crate::{IoError, text};

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

#[derive(Clone)]
pub(super) struct Context {
    pub(super) transform: Affine,
    pub(super) basis: Basis,
    pub(super) layer: Option<Arc<str>>,
    pub(super) paints: Paints,
    /// The ids of the `use` elements on the way, each with a slash.
    pub(super) prefix: Option<Arc<str>>,
    /// The element that the last of them copies.
    pub(super) copied: Option<NodeId>,
    pub(super) displayed: bool,
    pub(super) visible: bool,
    /// Whether there may be a marker at the start, at inner vertices and at the end.
    pub(super) markers: [bool; 3],
    pub(super) depth: usize,
    /// The size of `medium` text, if we take it for granted.
    default_font: Option<f64>,
}

impl Context {
    pub(super) fn outside(page: &Page, default_font: Option<f64>) -> Self {
        Self {
            transform: Affine::IDENTITY,
            basis: Basis {
                size: page.viewport(),
                font: default_font,
                root_font: default_font,
            },
            layer: None,
            paints: Paints::INITIAL,
            prefix: None,
            copied: None,
            displayed: true,
            visible: true,
            markers: [false; 3],
            depth: 0,
            default_font,
        }
    }

    /// The context inside an element, but for its transform. `changing` are its properties that
    /// do not keep their value.
    pub(super) fn inherit(
        &self,
        node: Node<'_, '_>,
        style: &Style<'_>,
        changing: Properties,
    ) -> Self {
        let mut inner = self.clone();
        inner.depth += 1;
        inner.paints = self.paints.inherit(|property| style.get(property));
        let is_group = matches!(node.tag_name().name(), "g" | "use" | "svg");
        inner.displayed &= !style.is(Property::Display, "none")
            && (is_group || !style.is(Property::Display, "contents"));
        if style.get(Property::Visibility).is_some() {
            inner.visible = !style.is(Property::Visibility, "hidden")
                && !style.is(Property::Visibility, "collapse");
        }
        if changing.has(Property::FontSize) && self.default_font.is_none() {
            inner.basis.font = None;
        } else if style.is(Property::FontSize, "medium") {
            inner.basis.font = self.default_font;
        } else if let Some(size) = style.get(Property::FontSize) {
            inner.basis.font = pixels(size, self.basis.font, &self.basis)
                .ok()
                .filter(|&size| size >= 0.0);
        }
        if self.depth == 0 {
            inner.basis.root_font = inner.basis.font;
        }
        let properties = [
            Property::MarkerStart,
            Property::MarkerMid,
            Property::MarkerEnd,
        ];
        for (marked, property) in inner.markers.iter_mut().zip(properties) {
            if style.get(property).is_some() {
                *marked = !style.is(property, "none");
            }
            *marked |= changing.has(property);
        }
        let is_layer = || node.attribute((INKSCAPE, "groupmode")) == Some("layer");
        if let Some(layer) = attribute(node, "data-layer")
            .or_else(|| node.attribute((INKSCAPE, "label")).filter(|_| is_layer()))
        {
            inner.layer = Some(text::layer_name(layer).into());
        }
        inner
    }

    /// Applies the element's own transform.
    pub(super) fn place(
        &mut self,
        node: Node<'_, '_>,
        style: &Style<'_>,
        page: &Page,
    ) -> Result<(), IoError> {
        let own = if style.is(Property::Display, "contents") {
            Ok(None)
        } else if node.parent_element().is_none() {
            page.transform(style, &self.basis)
        } else if has_own_box(style) {
            self.transform_in_own_box(node, style)
        } else {
            own_transform(style, &self.basis, [0.0; 2], "0 0")
        };
        let named = || style.get(Property::Transform).unwrap_or("of this element");
        if let Some(own) = own.map_err(|problem| refusal("the transform", named(), problem))? {
            self.transform = self.transform.after(&own);
        }
        Ok(())
    }

    /// A transform whose origin and percentages refer to the element's bounding box.
    fn transform_in_own_box(
        &self,
        node: Node<'_, '_>,
        style: &Style<'_>,
    ) -> Result<Option<Affine>, Problem> {
        let unsized_basis = Basis {
            size: [None; 2],
            ..self.basis
        };
        if let Ok(shift) = own_transform(style, &unsized_basis, [0.0; 2], "0 0")
            && shift.is_none_or(|shift| shift.axes == Affine::IDENTITY.axes)
        {
            return Ok(shift);
        }
        let is_fill = style.is(Property::TransformBox, "fill-box")
            || style.is(Property::TransformBox, "content-box");
        let geometry = Geometry::of(node, style, &self.basis)
            .ok()
            .filter(|_| is_fill);
        let bounds = geometry.and_then(|geometry| geometry.bounds()).ok_or(Problem::Unknown(
            "we know the transform-box of a single shape's fill only; apply the transform in an editor",
        ))?;
        let basis = Basis {
            size: [0, 1].map(|axis| Some(bounds.high[axis] - bounds.low[axis])),
            ..self.basis
        };
        own_transform(style, &basis, [bounds.low[0], bounds.low[1]], "0 0")
    }

    /// Enters the viewport of a nested `svg` or of a `symbol`, whose size its `use` may set.
    pub(super) fn open_viewport(
        &mut self,
        node: Node<'_, '_>,
        user: Option<Node<'_, '_>>,
    ) -> Result<(), IoError> {
        let length = |node: Node<'_, '_>, name: &str, axis: usize| {
            let text =
                attribute(node, name).filter(|text| !matches!(text.trim_ascii(), "" | "auto"))?;
            let length = pixels(text, self.basis.size[axis], &self.basis);
            Some(length.map_err(|problem| refusal(name, text, problem)))
        };
        let side = |name: &str, axis: usize| {
            let given =
                length(user.unwrap_or(node), name, axis).or_else(|| length(node, name, axis));
            given.unwrap_or_else(|| {
                pixels("100%", self.basis.size[axis], &self.basis)
                    .map_err(|problem| refusal(&format!("the default {name}"), "100%", problem))
            })
        };
        let corner = [
            length(node, "x", 0).transpose()?.unwrap_or(0.0),
            length(node, "y", 1).transpose()?.unwrap_or(0.0),
        ];
        let sides = [side("width", 0), side("height", 1)];
        self.displayed &= sides.iter().flatten().all(|&side| side > 0.0);
        let is_unused = user.is_none() && node.tag_name().name() == "symbol";
        let inward = match View::of(node) {
            // A sprite is drawn by other files, at sizes that this one does not know.
            Some(view) if is_unused => {
                self.basis.size = view.size().map(Some);
                Affine::IDENTITY
            }
            Some(view) => {
                let [width, height] = sides;
                self.basis.size = view.size().map(Some);
                view.fit(corner, [width?, height?])
            }
            None => {
                self.basis.size = sides.map(Result::ok);
                Affine::translation([corner[0], corner[1], 0.0])
            }
        };
        self.transform = self.transform.after(&inward);
        Ok(())
    }
}

/// Whether the element's transform refers to its own bounding box.
pub(super) fn has_own_box(style: &Style<'_>) -> bool {
    let transforms = [
        Property::Transform,
        Property::Translate,
        Property::Rotate,
        Property::Scale,
    ];
    style.get(Property::TransformBox).is_some()
        && !style.is(Property::TransformBox, "view-box")
        && transforms
            .into_iter()
            .any(|property| style.get(property).is_some() && !style.is(property, "none"))
}
