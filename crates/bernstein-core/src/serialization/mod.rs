//! serde support. Curves take the shape of bezred's JSON records, and are validated on the way in.

mod lenient;

use serde::de::{DeserializeSeed as _, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::internal::UP;
use crate::internal::schema::{Draft, PointList};
use crate::{Bezier, Continuity, Curve, Nurbs, Path, RationalBezier, Segment};

/// One shape for all kinds. Formats without field names get every field, so that they can read it back.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename = "Curve")]
struct Fields {
    degree: Option<usize>,
    knots: Option<Vec<f64>>,
    range: Option<[f64; 2]>,
    points: Option<Vec<Vec<f64>>>,
    weights: Option<Vec<f64>>,
    segments: Option<Vec<Fields>>,
    /// Formats without field names cannot take more fields, so there an arc's bulge and normal stand in
    /// its `knots`, which a segment does not otherwise have.
    #[serde(skip)]
    bulge: Option<f64>,
    #[serde(skip)]
    normal: Option<[f64; 3]>,
}

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct as _;
        let keep_empty = !serializer.is_human_readable();
        macro_rules! write_fields {
            ($($name:ident),*) => {{
                let count = [$(self.$name.is_some()),*].iter().filter(|&&present| present || keep_empty).count();
                let mut fields = serializer.serialize_struct("Curve", count)?;
                $(if keep_empty || self.$name.is_some() {
                    fields.serialize_field(stringify!($name), &self.$name)?;
                })*
                fields.end()
            }};
        }
        match self.bulge {
            Some(_) => write_fields!(range, points, bulge, normal),
            None => write_fields!(degree, knots, range, points, weights, segments),
        }
    }
}

impl Fields {
    fn of<'a>(points: impl Iterator<Item = &'a [f64]>, weights: Option<&[f64]>) -> Self {
        Self {
            points: Some(points.map(<[f64]>::to_vec).collect()),
            weights: weights.map(<[f64]>::to_vec),
            ..Self::default()
        }
    }
}

impl From<Fields> for Draft {
    fn from(fields: Fields) -> Self {
        let mut draft = Self::default();
        draft.degree = fields.degree.map(|degree| degree as f64);
        draft.knots = fields.knots;
        draft.range = fields.range.map(Vec::from);
        draft.points = fields.points.map(point_list);
        draft.weights = fields.weights;
        draft.segments = fields
            .segments
            .map(|segments| segments.into_iter().map(segment_draft).collect());
        draft
    }
}

fn segment_draft(fields: Fields) -> Draft {
    let mut draft = Draft::from(fields);
    if let Some(&[bulge, x, y, z]) = draft.knots.as_deref() {
        draft.bulge = Some(bulge);
        draft.normal = Some(vec![x, y, z]);
        draft.knots = None;
    }
    draft
}

fn segment_fields(segment: Segment<'_>, has_names: bool) -> Fields {
    let mut fields = match segment.bulge().zip(segment.normal()) {
        None => Fields::of(segment.points(), segment.weights()),
        Some((bulge, normal)) if has_names => Fields {
            bulge: Some(bulge),
            normal: Some(normal).filter(|&normal| normal != UP),
            ..Fields::of(segment.ends().into_iter(), None)
        },
        Some((bulge, [x, y, z])) => Fields {
            knots: Some(vec![bulge, x, y, z]),
            ..Fields::of(segment.ends().into_iter(), None)
        },
    };
    fields.range = Some([segment.range().start, segment.range().end]);
    fields
}

fn point_list(points: impl IntoIterator<Item = Vec<f64>>) -> PointList {
    let mut list = PointList::default();
    for point in points {
        list.coordinates.extend(point);
        list.end_point();
    }
    list
}

macro_rules! serde_for_kind {
    ($kind:ty, $variant:ident, $expected:literal, |$curve:ident $(, $has_names:ident)?| $fields:expr) => {
        impl Serialize for $kind {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $curve = self;
                $(let $has_names = serializer.is_human_readable();)?
                $fields.serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $kind {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                match Curve::deserialize(deserializer)? {
                    Curve::$variant(curve) => Ok(curve),
                    _ => Err(D::Error::custom(concat!(
                        "expected ",
                        $expected,
                        "; read a `Curve` to accept any kind"
                    ))),
                }
            }
        }
    };
}

serde_for_kind!(Bezier, Bezier, "points alone", |curve| Fields::of(
    curve.points(),
    None
));
serde_for_kind!(RationalBezier, Rational, "points and weights", |curve| {
    Fields::of(curve.points(), Some(curve.weights()))
});
serde_for_kind!(Nurbs, Nurbs, "points and knots", |curve| Fields {
    degree: Some(curve.degree()),
    knots: Some(curve.knots().to_vec()),
    ..Fields::of(curve.points(), curve.weights())
});
serde_for_kind!(Path, Path, "segments", |path, has_names| {
    let fields = |segment| segment_fields(segment, has_names);
    Fields {
        segments: Some(path.segments().map(fields).collect()),
        ..Fields::default()
    }
});

impl Serialize for Curve {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Bezier(curve) => curve.serialize(serializer),
            Self::Rational(curve) => curve.serialize(serializer),
            Self::Nurbs(curve) => curve.serialize(serializer),
            Self::Path(curve) => curve.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Curve {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let draft = if deserializer.is_human_readable() {
            lenient::Object { is_segment: false }.deserialize(deserializer)?
        } else {
            Fields::deserialize(deserializer)?.into()
        };
        draft.into_curve().map_err(D::Error::custom)
    }
}

impl Serialize for Continuity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Continuity {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(D::Error::custom)
    }
}
