//! Paths and basic shapes, starting and turning as SVG 2's equivalent paths do.

use bernstein_core::Curve;
use roxmltree::Node;
use svgtypes::NumberListParser;

use super::path_data::{self, Subpath};
use super::viewport::Viewport;
use super::xml::attribute;
use crate::IoError;
use crate::geometry::{Affine, Outline};

/// The attributes that give a shape's geometry; `None` for other elements.
pub(super) fn geometry_attributes(name: &str) -> Option<&'static [&'static str]> {
    Some(match name {
        "path" => &["d"],
        "rect" => &["x", "y", "width", "height", "rx", "ry"],
        "circle" => &["cx", "cy", "r"],
        "ellipse" => &["cx", "cy", "rx", "ry"],
        "line" => &["x1", "y1", "x2", "y2"],
        "polyline" | "polygon" => &["points"],
        _ => return None,
    })
}

/// Nothing for a shape without size or data.
pub(super) fn read(node: Node<'_, '_>, viewport: Viewport, transform: &Affine) -> Vec<Subpath> {
    let name = node.tag_name().name();
    let curve = match name {
        "path" => return path_data::read(attribute(node, "d").unwrap_or_default(), transform),
        "rect" => rectangle(node, viewport, transform),
        "circle" | "ellipse" => ellipse(node, viewport, transform),
        "line" => line(node, viewport, transform),
        _ => polyline(node, transform),
    };
    curve
        .transpose()
        .map(|curve| Subpath {
            curve,
            closed: !name.ends_with("line"),
        })
        .into_iter()
        .collect()
}

/// `rx` and `ry`, each of which stands in for the other.
fn radii(node: Node<'_, '_>, viewport: Viewport) -> Result<[f64; 2], IoError> {
    let [rx, ry] = [viewport.length(node, "rx")?, viewport.length(node, "ry")?]
        .map(|radius| radius.filter(|&radius| radius >= 0.0));
    Ok([rx.or(ry).unwrap_or(0.0), ry.or(rx).unwrap_or(0.0)])
}

fn ellipse(
    node: Node<'_, '_>,
    viewport: Viewport,
    transform: &Affine,
) -> Result<Option<Curve>, IoError> {
    let [rx, ry] = if node.tag_name().name() == "circle" {
        [viewport.length(node, "r")?.unwrap_or(0.0); 2]
    } else {
        radii(node, viewport)?
    };
    let placed = transform.after(&Affine {
        origin: viewport.point(node, "cx", "cy")?,
        ..Affine::scaling([rx, ry, 1.0])
    });
    (rx > 0.0 && ry > 0.0)
        .then(|| Outline::unit_arc(2, &placed, 0.0, 360.0))
        .transpose()
}

fn rectangle(
    node: Node<'_, '_>,
    viewport: Viewport,
    transform: &Affine,
) -> Result<Option<Curve>, IoError> {
    let ([left, top, _], [width, height, _]) = (
        viewport.point(node, "x", "y")?,
        viewport.point(node, "width", "height")?,
    );
    if width <= 0.0 || height <= 0.0 {
        return Ok(None);
    }
    let [rx, ry] = Some(radii(node, viewport)?)
        .filter(|radii| !radii.contains(&0.0))
        .unwrap_or_default();
    let (rx, ry) = (rx.min(width / 2.0), ry.min(height / 2.0));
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
    outline.finish().map(Some)
}

fn line(
    node: Node<'_, '_>,
    viewport: Viewport,
    transform: &Affine,
) -> Result<Option<Curve>, IoError> {
    let mut outline = Outline::new(2, transform, viewport.point(node, "x1", "y1")?);
    outline.curve_to(&[viewport.point(node, "x2", "y2")?]);
    outline.finish().map(Some)
}

fn polyline(node: Node<'_, '_>, transform: &Affine) -> Result<Option<Curve>, IoError> {
    let numbers = NumberListParser::from(attribute(node, "points").unwrap_or_default().trim())
        .collect::<Result<Vec<_>, _>>();
    let numbers = numbers.map_err(|error| {
        IoError::malformed(format!("the points are broken ({error}); correct them"))
    })?;
    let [first, rest @ ..] = numbers.as_chunks().0 else {
        return Ok(None);
    };
    let closing = (node.tag_name().name() == "polygon"
        && rest.last().is_some_and(|last| last != first))
    .then_some(first);
    let mut outline = Outline::new(2, transform, [first[0], first[1], 0.0]);
    rest.iter()
        .chain(closing)
        .for_each(|&[x, y]| outline.curve_to(&[[x, y, 0.0]]));
    (!outline.is_empty()).then(|| outline.finish()).transpose()
}
