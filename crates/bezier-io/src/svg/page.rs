//! View boxes, and the size of the root's page.

use roxmltree::Node;
use svgtypes::{Align, AspectRatio, NumberListParser, ViewBox};

use super::css::{
    Basis, MILLIMETRES_PER_PIXEL, Problem, Property, Style, dimension, own_transform, pixels,
};
use super::xml::attribute;
use crate::Frame;
use crate::frame::SAME_SCALE;
use crate::geometry::Affine;

/// The part of its user space that an element shows, and how that is fitted into a viewport.
#[derive(Clone, Copy)]
pub(super) struct View {
    shown: ViewBox,
    ratio: AspectRatio,
}

impl View {
    pub(super) fn of(node: Node<'_, '_>) -> Option<Self> {
        let ratio = attribute(node, "preserveAspectRatio").and_then(|value| value.parse().ok());
        let numbers = attribute(node, "viewBox")
            .filter(|list| NumberListParser::from(list.trim()).take(5).count() == 4);
        Some(Self {
            shown: numbers?.parse().ok()?,
            ratio: ratio.unwrap_or_default(),
        })
    }

    pub(super) fn size(self) -> [f64; 2] {
        [self.shown.w, self.shown.h]
    }

    fn scales(self, [width, height]: [f64; 2]) -> [f64; 2] {
        let [x, y] = [width / self.shown.w, height / self.shown.h];
        match self.ratio.align {
            Align::None => [x, y],
            _ if self.ratio.slice => [x.max(y); 2],
            _ => [x.min(y); 2],
        }
    }

    /// From the user space to a viewport of this size with its corner at `[x, y]`.
    pub(super) fn fit(self, [x, y]: [f64; 2], [width, height]: [f64; 2]) -> Affine {
        let view = self.shown;
        let scale = self.scales([width, height]);
        let [along_x, along_y] = match self.ratio.align {
            Align::None | Align::XMinYMin => [0.0, 0.0],
            Align::XMidYMin => [0.5, 0.0],
            Align::XMaxYMin => [1.0, 0.0],
            Align::XMinYMid => [0.0, 0.5],
            Align::XMidYMid => [0.5, 0.5],
            Align::XMaxYMid => [1.0, 0.5],
            Align::XMinYMax => [0.0, 1.0],
            Align::XMidYMax => [0.5, 1.0],
            Align::XMaxYMax => [1.0, 1.0],
        };
        let left = x + along_x * (width - view.w * scale[0]) - view.x * scale[0];
        let top = y + along_y * (height - view.h * scale[1]) - view.y * scale[1];
        Affine::planar([scale[0], 0.0, 0.0, scale[1], left, top])
    }
}

/// The root's viewport.
pub(super) struct Page {
    view: Option<View>,
    /// Its width and height, unless they are left to the window.
    sides: [Option<Side>; 2],
    /// Whether CSS and an attribute disagree on a side. An `<img>` then goes by the attribute.
    is_disputed: bool,
}

#[derive(Clone, Copy)]
struct Side {
    pixels: f64,
    millimetres: f64,
    is_physical: bool,
}

impl Side {
    fn parse(text: &str) -> Option<Self> {
        let basis = Basis {
            size: [None; 2],
            font: Some(16.0),
            root_font: Some(16.0),
        };
        let pixels = pixels(text, None, &basis).ok().filter(|&side| side > 0.0)?;
        let (number, unit) = dimension(text).ok()?;
        let physical = match &*unit.to_ascii_lowercase() {
            "mm" => Some(number),
            "cm" => Some(number * 10.0),
            "in" => Some(number * 25.4),
            "pt" | "pc" | "q" => Some(pixels * MILLIMETRES_PER_PIXEL),
            _ => None,
        };
        Some(Self {
            pixels,
            millimetres: physical.unwrap_or(pixels * MILLIMETRES_PER_PIXEL),
            is_physical: physical.is_some(),
        })
    }
}

impl Page {
    /// CSS gives the size, or else the attributes: a width of 100% does not undo a physical one.
    pub(super) fn of(root: Node<'_, '_>, style: &Style<'_>) -> Self {
        let stated =
            [(Property::Width, "width"), (Property::Height, "height")].map(|(property, name)| {
                [style.get(property), attribute(root, name)].map(|text| Side::parse(text?))
            });
        Self {
            view: View::of(root),
            sides: stated.map(|[css, attribute]| css.or(attribute)),
            is_disputed: stated
                .iter()
                .any(|side| matches!(side, [Some(a), Some(b)] if a.pixels != b.pixels)),
        }
    }

    /// What percentages refer to, in user units.
    pub(super) fn viewport(&self) -> [Option<f64>; 2] {
        match self.view {
            Some(view) => view.size().map(Some),
            None if self.is_disputed => [None; 2],
            None => self.sides.map(|side| Some(side?.pixels)),
        }
    }

    pub(super) fn frame(&self) -> Frame {
        let units = match (self.view, self.sides) {
            (Some(view), [Some(x), Some(y)]) => view.scales([x.millimetres, y.millimetres]),
            (Some(view), [Some(x), None]) => [x.millimetres / view.shown.w; 2],
            (Some(view), [None, Some(y)]) => [y.millimetres / view.shown.h; 2],
            _ => [MILLIMETRES_PER_PIXEL; 2],
        };
        let is_physical = self.sides.iter().flatten().any(|side| side.is_physical);
        Frame::of_page(units, !is_physical)
    }

    /// The root's own transform, in its user units. It acts on the page, about the page's centre.
    pub(super) fn transform(
        &self,
        style: &Style<'_>,
        basis: &Basis,
    ) -> Result<Option<Affine>, Problem> {
        let in_window = |window: [f64; 2]| {
            let size = [0, 1].map(|axis| self.sides[axis].map_or(window[axis], |side| side.pixels));
            let basis = Basis {
                size: size.map(Some),
                ..*basis
            };
            let fit = self
                .view
                .map_or(Affine::IDENTITY, |view| view.fit([0.0; 2], size));
            let on_page = own_transform(style, &basis, [0.0; 2], "50% 50%")?;
            Ok(on_page.map(|transform| fit.inverse().after(&transform).after(&fit)))
        };
        // It is known if two windows of different size and shape agree on it.
        let (Some(a), Some(b)) = (in_window([512.0, 256.0])?, in_window([1024.0, 2048.0])?) else {
            return Ok(None);
        };
        let size = self.view.map_or(1.0, |view| view.shown.w.max(view.shown.h));
        let near = |x: &[f64], y: &[f64], unit: f64| {
            x.iter()
                .zip(y)
                .all(|(x, y)| (x - y).abs() <= SAME_SCALE * (unit + x.abs()))
        };
        if near(a.axes.as_flattened(), b.axes.as_flattened(), 1.0)
            && near(&a.origin, &b.origin, size)
        {
            return Ok(Some(a));
        }
        Err(Problem::Unknown(
            "it depends on the size of the window; give the root svg a width and height",
        ))
    }
}
