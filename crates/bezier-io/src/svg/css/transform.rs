use super::value::{Basis, Problem, attribute_transform, functions, individual, origin_offset};
use super::{Property, Style};
use crate::geometry::Affine;

/// The transform that an element's properties make together, if any, about an origin that defaults
/// to `default_origin`. The box for percentages has the size in `basis` and this `corner`.
pub(in crate::svg) fn own_transform(
    style: &Style<'_>,
    basis: &Basis,
    corner: [f64; 2],
    default_origin: &str,
) -> Result<Option<Affine>, Problem> {
    let given = |property| {
        style
            .get(property)
            .filter(|text| !text.eq_ignore_ascii_case("none"))
    };
    if given(Property::OffsetPath).is_some() {
        return Err(Problem::Unknown(
            "we do not follow an offset-path; apply it in an editor",
        ));
    }
    let mut steps = Vec::new();
    for property in [Property::Translate, Property::Rotate, Property::Scale] {
        steps.extend(
            given(property)
                .map(|text| individual(property, text, basis))
                .transpose()?,
        );
    }
    steps.extend(match given(Property::Transform) {
        Some(text) if style.is_declared(Property::Transform) => Some(functions(text, basis)?),
        Some(text) => Some(attribute_transform(text).ok_or(Problem::Invalid)?),
        None => None,
    });
    let Some(transform) = steps.into_iter().reduce(|outer, inner| outer.after(&inner)) else {
        return Ok(None);
    };
    let origin = style
        .get(Property::TransformOrigin)
        .unwrap_or(default_origin);
    let is_shift = transform.axes == Affine::IDENTITY.axes;
    if is_shift || origin == "0 0" && corner == [0.0; 2] {
        return Ok(Some(transform));
    }
    let [x, y] = origin_offset(origin, basis)?;
    let centre = [corner[0] + x, corner[1] + y, 0.0];
    let back = Affine::translation(centre.map(|x| -x));
    Ok(Some(
        Affine::translation(centre).after(&transform).after(&back),
    ))
}
