//! Lengths, transforms and viewports.

use roxmltree::Node;
use svgtypes::{
    Align, AspectRatio, Length, LengthUnit, TransformListParser, TransformListToken,
    TransformOrigin, ViewBox,
};

use super::style::{Style, TRANSFORM, TRANSFORM_BOX, TRANSFORM_ORIGIN};
use super::xml::attribute;
use crate::geometry::Affine;
use crate::{IoError, text};

const MILLIMETRES_PER_PIXEL: f64 = 25.4 / 96.0;

/// The width and height that percentages refer to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Viewport(pub(super) [f64; 2]);

impl Viewport {
    /// The root's viewport in user units, and the size of a user unit in millimetres.
    pub(super) fn of_root(root: Node<'_, '_>) -> (Self, f64) {
        let absolute = |name| {
            attribute(root, name)?
                .trim()
                .parse::<Length>()
                .ok()
                .filter(|length| length.unit != LengthUnit::Percent && length.number > 0.0)
        };
        let sides = [absolute("width"), absolute("height")].map(|side| Some(pixels(side?, 0.0)));
        let Some(view) = view_box(root) else {
            return (
                Self([sides[0].unwrap_or(300.0), sides[1].unwrap_or(150.0)]),
                MILLIMETRES_PER_PIXEL,
            );
        };
        let scales = [
            sides[0].map(|width| width / view.w),
            sides[1].map(|height| height / view.h),
        ]
        .into_iter()
        .flatten();
        let scale = scales.reduce(if aspect_ratio(root).slice {
            f64::max
        } else {
            f64::min
        });
        (
            Self([view.w, view.h]),
            scale.unwrap_or(1.0) * MILLIMETRES_PER_PIXEL,
        )
    }

    /// An attribute in user units; `None` if it is missing or `auto`.
    pub(super) fn length(self, node: Node<'_, '_>, name: &str) -> Result<Option<f64>, IoError> {
        let Some(value) = attribute(node, name)
            .map(str::trim)
            .filter(|value| !matches!(*value, "" | "auto"))
        else {
            return Ok(None);
        };
        let length = value.parse().map_err(|_| {
            IoError::malformed(format!(
                "{name}=\"{}\" is not a length; write it like 2.5 or 3mm",
                text::excerpt(value.as_bytes())
            ))
        })?;
        let whole = match name {
            "r" => self.0[0].hypot(self.0[1]) / std::f64::consts::SQRT_2,
            _ if name.contains('y') || name == "height" => self.0[1],
            _ => self.0[0],
        };
        Ok(Some(pixels(length, whole)))
    }

    /// Two attributes that default to 0.
    pub(super) fn point(self, node: Node<'_, '_>, x: &str, y: &str) -> Result<[f64; 3], IoError> {
        Ok([
            self.length(node, x)?.unwrap_or(0.0),
            self.length(node, y)?.unwrap_or(0.0),
            0.0,
        ])
    }

    /// The viewport that a nested `svg` or a `symbol` opens, whose size its `use` may set.
    pub(super) fn enter(
        self,
        node: Node<'_, '_>,
        user: Option<Node<'_, '_>>,
    ) -> Result<(Self, Affine), IoError> {
        let side = |name, whole: f64| {
            Ok::<_, IoError>(
                self.length(user.unwrap_or(node), name)?
                    .or(self.length(node, name)?)
                    .unwrap_or(whole),
            )
        };
        let (width, height) = (side("width", self.0[0])?, side("height", self.0[1])?);
        let [x, y, _] = self.point(node, "x", "y")?;
        let Some(view) = view_box(node) else {
            return Ok((Self([width, height]), Affine::translation([x, y, 0.0])));
        };
        let (ratio, mut scale) = (aspect_ratio(node), [width / view.w, height / view.h]);
        if ratio.align != Align::None {
            scale = [if ratio.slice {
                scale[0].max(scale[1])
            } else {
                scale[0].min(scale[1])
            }; 2];
        }
        let [along_x, along_y] = match ratio.align {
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
        Ok((
            Self([view.w, view.h]),
            Affine::planar([scale[0], 0.0, 0.0, scale[1], left, top]),
        ))
    }

    /// An element's own transform, if it has one.
    pub(super) fn transform(self, style: &Style<'_>) -> Result<Option<Affine>, IoError> {
        let Some(list) = style[TRANSFORM]
            .map(str::trim)
            .filter(|list| !matches!(*list, "" | "none"))
        else {
            return Ok(None);
        };
        let refuse = |value: &str| {
            IoError::malformed(format!(
                "the transform `{}` cannot be read; write it with matrix, translate, scale, rotate or skew in user units",
                text::excerpt(value.as_bytes())
            ))
        };
        // CSS spells the same functions with units.
        let transform = parse_transform(list)
            .or_else(|| parse_transform(&list.replace("px", "").replace("deg", "")))
            .ok_or_else(|| refuse(list))?;
        if let Some(other) = style[TRANSFORM_BOX].filter(|&reference| reference != "view-box") {
            return Err(IoError::Unsupported(format!(
                "transform-box: {} is not supported; apply the transform in an editor",
                text::excerpt(other.as_bytes())
            )));
        }
        let Some(origin) = style[TRANSFORM_ORIGIN] else {
            return Ok(Some(transform));
        };
        let origin: TransformOrigin = origin.parse().map_err(|_| refuse(origin))?;
        let centre = [
            pixels(origin.x_offset, self.0[0]),
            pixels(origin.y_offset, self.0[1]),
            0.0,
        ];
        Ok(Some(
            Affine::translation(centre)
                .after(&transform)
                .after(&Affine::translation(centre.map(|x| -x))),
        ))
    }
}

fn parse_transform(list: &str) -> Option<Affine> {
    TransformListParser::from(list).try_fold(Affine::IDENTITY, |outer, token| {
        Some(outer.after(&match token.ok()? {
            TransformListToken::Matrix { a, b, c, d, e, f } => Affine::planar([a, b, c, d, e, f]),
            TransformListToken::Translate { tx, ty } => Affine::translation([tx, ty, 0.0]),
            TransformListToken::Scale { sx, sy } => Affine::scaling([sx, sy, 1.0]),
            TransformListToken::Rotate { angle } => Affine::rotation(angle),
            TransformListToken::SkewX { angle } => {
                Affine::planar([1.0, 0.0, angle.to_radians().tan(), 1.0, 0.0, 0.0])
            }
            TransformListToken::SkewY { angle } => {
                Affine::planar([1.0, angle.to_radians().tan(), 0.0, 1.0, 0.0, 0.0])
            }
        }))
    })
}

fn view_box(node: Node<'_, '_>) -> Option<ViewBox> {
    attribute(node, "viewBox")?.parse().ok()
}

fn aspect_ratio(node: Node<'_, '_>) -> AspectRatio {
    attribute(node, "preserveAspectRatio")
        .and_then(|value| value.parse().ok())
        .unwrap_or_default()
}

/// Font-relative units assume the default 16 px font.
fn pixels(Length { number, unit }: Length, whole: f64) -> f64 {
    match unit {
        LengthUnit::None | LengthUnit::Px => number,
        LengthUnit::Em | LengthUnit::Pc => number * 16.0,
        LengthUnit::Ex => number * 8.0,
        LengthUnit::In => number * 96.0,
        LengthUnit::Cm => number * 10.0 / MILLIMETRES_PER_PIXEL,
        LengthUnit::Mm => number / MILLIMETRES_PER_PIXEL,
        LengthUnit::Pt => number * 96.0 / 72.0,
        LengthUnit::Percent => number * whole / 100.0,
    }
}
