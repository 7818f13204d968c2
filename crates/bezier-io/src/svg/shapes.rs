//! Paths and basic shapes, starting and turning as SVG 2's equivalent paths do.

use std::borrow::Cow;

use bernstein_core::{Curve, Parametric};
use roxmltree::Node;
use svgtypes::NumberListParser;

use super::css::{self, Basis, Property, Style, pixels, refusal};
use super::path_data::{self, Subpath};
use super::xml::attribute;
use crate::IoError;
use crate::budget::{RECORD, SEGMENT};
use crate::copies::Size;
use crate::geometry::{Affine, Bounds, Outline, Point};

/// A shape in its own user units.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Geometry<'a> {
    Path(Cow<'a, str>),
    Rectangle {
        corner: Point,
        size: Point,
        radii: [f64; 2],
    },
    Ellipse {
        centre: Point,
        radii: [f64; 2],
    },
    Line([Point; 2]),
    Polyline {
        points: &'a str,
        closed: bool,
    },
}

/// Resolves the lengths of one element.
pub(super) struct Lengths<'a, 'input> {
    pub(super) node: Node<'a, 'input>,
    pub(super) style: &'a Style<'a>,
    pub(super) basis: &'a Basis,
}

impl Lengths<'_, '_> {
    /// `None` if it is missing or `auto`.
    fn get(&self, name: &str) -> Result<Option<f64>, IoError> {
        let text = match Property::of_attribute(name) {
            Some(property) => self.style.get(property),
            None => attribute(self.node, name).map(str::trim_ascii),
        };
        let Some(text) = text.filter(|text| !text.is_empty() && !text.eq_ignore_ascii_case("auto"))
        else {
            return Ok(None);
        };
        let [width, height] = self.basis.size;
        let whole = match name {
            "r" => width
                .zip(height)
                .map(|(x, y)| x.hypot(y) / std::f64::consts::SQRT_2),
            _ if name.contains('y') || name == "height" => height,
            _ => width,
        };
        let length = pixels(text, whole, self.basis);
        length
            .map(Some)
            .map_err(|problem| refusal(name, text, problem))
    }

    /// Two lengths that default to 0.
    pub(super) fn point(&self, x: &str, y: &str) -> Result<Point, IoError> {
        Ok([
            self.get(x)?.unwrap_or(0.0),
            self.get(y)?.unwrap_or(0.0),
            0.0,
        ])
    }

    /// `rx` and `ry`, each of which stands in for the other.
    fn radii(&self) -> Result<[f64; 2], IoError> {
        let [rx, ry] =
            [self.get("rx")?, self.get("ry")?].map(|radius| radius.filter(|&radius| radius >= 0.0));
        Ok([rx.or(ry).unwrap_or(0.0), ry.or(rx).unwrap_or(0.0)])
    }
}

const CONIC: usize = SEGMENT + 9 * size_of::<f64>();
const LINE: usize = SEGMENT + 4 * size_of::<f64>();

/// At least what a shape's curves take, from its attributes alone, whatever its lengths come to.
pub(super) fn size_of_shape(node: Node<'_, '_>) -> Size {
    let text = |name| attribute(node, name).unwrap_or_default();
    let bytes = match node.tag_name().name() {
        "path" => return path_data::size(text("d")),
        "rect" => 4 * (CONIC + LINE),
        "circle" | "ellipse" => 4 * CONIC,
        "line" => LINE,
        _ => return size_of_points(text("points")),
    };
    Size::new(RECORD + bytes, 1)
}

fn size_of_points(points: &str) -> Size {
    let numbers = NumberListParser::from(points).map_while(Result::ok);
    Size::new(RECORD + numbers.count() / 2 * LINE, 1)
}

impl<'a> Geometry<'a> {
    /// Any other element than a shape is an empty polyline.
    pub(super) fn of(
        node: Node<'a, '_>,
        style: &Style<'a>,
        basis: &Basis,
    ) -> Result<Self, IoError> {
        let lengths = Lengths { node, style, basis };
        Ok(match node.tag_name().name() {
            "path" => Self::Path(match style.get(Property::D) {
                Some(text) if style.is_declared(Property::D) => css::path_data(text)
                    .map_err(|problem| refusal("d", text, problem))?
                    .into(),
                data => data.unwrap_or_default().into(),
            }),
            "rect" => Self::Rectangle {
                corner: lengths.point("x", "y")?,
                size: lengths.point("width", "height")?,
                radii: lengths.radii()?,
            },
            name @ ("circle" | "ellipse") => Self::Ellipse {
                centre: lengths.point("cx", "cy")?,
                radii: match name {
                    "circle" => [lengths.get("r")?.unwrap_or(0.0); 2],
                    _ => lengths.radii()?,
                },
            },
            "line" => Self::Line([lengths.point("x1", "y1")?, lengths.point("x2", "y2")?]),
            name => Self::Polyline {
                points: attribute(node, "points").unwrap_or_default(),
                closed: name == "polygon",
            },
        })
    }

    /// The length of the text that it is drawn from.
    pub(super) fn text_length(&self) -> usize {
        match self {
            Self::Path(data) => data.len(),
            Self::Polyline { points, .. } => points.len(),
            _ => 0,
        }
    }

    /// At least what [`draw`](Self::draw) makes of that text.
    pub(super) fn size_of_text(&self) -> Size {
        match self {
            Self::Path(data) => path_data::size(data),
            Self::Polyline { points, .. } => size_of_points(points),
            _ => Size::default(),
        }
    }

    /// Nothing for a shape without size or data.
    pub(super) fn draw(&self, transform: &Affine) -> Vec<Subpath> {
        let (curve, closed) = match *self {
            Self::Path(ref data) => return path_data::read(data, transform),
            Self::Rectangle {
                corner,
                size,
                radii,
            } => (rectangle(corner, size, radii, transform), true),
            Self::Ellipse {
                centre,
                radii: [rx, ry],
            } => {
                let placed = transform.after(&Affine {
                    origin: centre,
                    ..Affine::scaling([rx, ry, 1.0])
                });
                (
                    (rx > 0.0 && ry > 0.0).then(|| Outline::unit_arc(2, &placed, 0.0, 360.0)),
                    true,
                )
            }
            Self::Line([from, to]) => {
                let mut outline = Outline::new(2, transform, from).with_capacity(1);
                outline.curve_to(&[to]);
                (Some(outline.finish()), false)
            }
            Self::Polyline { points, closed } => {
                (polyline(points, closed, transform).transpose(), closed)
            }
        };
        Vec::from_iter(curve.map(|curve| Subpath { curve, closed }))
    }

    /// The tight box around a shape of modest size.
    pub(super) fn bounds(&self) -> Option<Bounds> {
        if self.text_length() > 1 << 14 {
            return None;
        }
        let mut bounds = Bounds::default();
        for subpath in self.draw(&Affine::IDENTITY) {
            bounds.merge(&Bounds::of(&subpath.curve.ok()?.to_path().ok()?));
        }
        bounds.contains(bounds.low).then_some(bounds)
    }
}

fn rectangle(
    [left, top, _]: Point,
    [width, height, _]: Point,
    radii: [f64; 2],
    transform: &Affine,
) -> Option<Result<Curve, IoError>> {
    if width <= 0.0 || height <= 0.0 {
        return None;
    }
    let [rx, ry] = if radii.contains(&0.0) {
        [0.0; 2]
    } else {
        radii
    };
    let rx = rx.min(width / 2.0);
    let ry = ry.min(height / 2.0);
    let xs = [left, left + rx, left + (width - rx), left + width];
    let ys = [top, top + ry, top + (height - ry), top + height];
    let at = |(i, j): (usize, usize)| [xs[i], ys[j], 0.0];
    let mut from = at((1, 0));
    let mut outline = Outline::new(2, transform, from);
    for side in [
        [(2, 0), (3, 0), (3, 1)],
        [(3, 2), (3, 3), (2, 3)],
        [(1, 3), (0, 3), (0, 2)],
        [(0, 1), (0, 0), (1, 0)],
    ] {
        let [straight, corner, end] = side.map(at);
        if straight != from {
            outline.curve_to(&[straight]);
        }
        if rx > 0.0 {
            outline.conic_to(corner, end, std::f64::consts::FRAC_1_SQRT_2);
        }
        from = end;
    }
    Some(outline.finish())
}

fn polyline(points: &str, closed: bool, transform: &Affine) -> Result<Option<Curve>, IoError> {
    let numbers = NumberListParser::from(points.trim()).collect::<Result<Vec<_>, _>>();
    let numbers = numbers.map_err(|error| {
        IoError::malformed(format!("the points are broken ({error}); correct them"))
    })?;
    let [first, rest @ ..] = numbers.as_chunks().0 else {
        return Ok(None);
    };
    let closing = (closed && rest.last().is_some_and(|last| last != first)).then_some(first);
    let mut outline = Outline::new(2, transform, [first[0], first[1], 0.0]);
    rest.iter()
        .chain(closing)
        .for_each(|&[x, y]| outline.curve_to(&[[x, y, 0.0]]));
    (!outline.is_empty()).then(|| outline.finish()).transpose()
}
