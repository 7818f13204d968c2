//! Replaces the vertices of `LWPOLYLINE` and `POLYLINE` entities where they stand.

use bernstein_core::{Curve, Parametric, Path};

use super::drawing::InPlane;
use super::entities::{self, SPATIAL};
use super::handles::Handles;
use super::polyline::{CLOSED, Polyline};
use super::replacement::{Owner, has_markers};
use super::spline::PLANAR;
use super::tags::{Tag, TagWriter, before_parts, find, flags, own};
use super::write::Shape;
use crate::geometry::{Affine, has_gaps};
use crate::{Form, IoError};
use bernstein_core::internal::Stored;

/// Whether a polyline has an arc.
pub(super) fn has_bulges(tags: &[Tag<'_>]) -> bool {
    let mut parts = tags.split(|tag| tag.code == 0);
    parts.any(|part| own(part).any(|tag| tag.code == 42 && tag.is_set()))
}

/// The polyline in its own plane, to become `form`. `is_light` for an `LWPOLYLINE`.
pub(super) fn read(tags: &[Tag<'_>], is_light: bool, form: Form) -> Result<InPlane, IoError> {
    let kind = flags(before_parts(tags))?;
    let mut vertices = tags.split(|tag| tag.code == 0).skip(usize::from(!is_light));
    let doubt = if !is_light && kind & (2 | 4) != 0 {
        Some("its vertices are computed from a fitted curve; turn the fitting off")
    } else if vertices
        .clone()
        .any(|vertex| own(vertex).any(|tag| matches!(tag.code, 40 | 41) && tag.is_set()))
    {
        Some("its vertices have widths of their own; give it one width")
    } else if !is_light && vertices.any(|vertex| vertex.iter().any(|tag| tag.code == 1001)) {
        Some("its vertices carry extended data; remove that")
    } else {
        None
    };
    if let Some(doubt) = doubt {
        return Err(IoError::LeftAlone(doubt.to_owned()));
    }
    let frame = match is_light {
        true => entities::object_frame(tags)?,
        false => entities::polyline_frame(tags)?,
    };
    let curve = match is_light {
        true => entities::light_polyline(tags, &Affine::IDENTITY)?,
        false => entities::polyline(tags, &Affine::IDENTITY)?,
    };
    // A SPLINE has no width, thickness or plane of its own, and what refers to a polyline expects one.
    let takes_splines = is_light
        && frame == Affine::IDENTITY
        && own(tags).any(|tag| tag.code == 100 && tag.value == b"AcDbPolyline")
        && !own(tags).any(|tag| matches!(tag.code, 39 | 43) && tag.is_set())
        && !tags.iter().any(|tag| tag.value == b"{ACAD_REACTORS");
    let count = match is_light {
        true => own(tags).filter(|tag| tag.code == 10).count(),
        false => tags.iter().filter(|tag| tag.code == 0).count(),
    };
    let stored = Stored {
        points: count + usize::from(kind & CLOSED),
        is_polyline: true,
        takes_curves: match form {
            Form::Lines => true,
            Form::Arcs => is_light || kind & SPATIAL == 0,
            _ => takes_splines,
        },
        stays_polyline: form.is_polyline(),
    };
    Ok(InPlane {
        normal: frame.axes[2],
        stored: Some(stored),
        curve,
    })
}

/// Whether a polyline that is drawn as `curve` can be given this path.
pub(super) fn check(stored: Stored, curve: &Curve, path: &Path) -> Result<(), IoError> {
    let heights = |path: &Path| {
        let mut heights = path
            .segments()
            .flat_map(|segment| segment.points())
            .map(|point| point[2]);
        heights.next().filter(|&first| heights.all(|z| z == first))
    };
    let source = curve.to_path()?;
    let doubt = if has_gaps(path) || source.is_closed() && !path.is_closed() {
        "a polyline cannot have gaps; ask for continuity c0 or more"
    } else if heights(&source).is_some_and(|z| heights(path) != Some(z)) {
        "its replacement leaves its plane; keep the heights as they are"
    } else if path.degree() > 1 && !stored.takes_curves {
        "it can only stay a polyline; give it lines"
    } else {
        return Ok(());
    };
    Err(IoError::LeftAlone(doubt.to_owned()))
}

/// Writes the entity, whose `tags` start with its kind, with the vertices of `polyline`.
pub(super) fn write(
    tags: &[Tag<'_>],
    polyline: &Polyline,
    handles: &mut Handles,
    writer: &mut TagWriter<'_>,
) -> Result<(), IoError> {
    let mut parts = tags.chunk_by(|_, next| next.code != 0);
    let head = parts.next().unwrap_or_default();
    let kind = flags(head)?;
    let vertices = polyline.stored(kind & CLOSED != 0);
    if head.len() == tags.len() {
        let first = find(tags, 10).map(|tag| tag.bytes.start);
        writer.copy(tags, |tag, writer| {
            match tag.code {
                90 => writer.integer(90, vertices.len()),
                10 if Some(tag.bytes.start) == first => vertices
                    .iter()
                    .for_each(|vertex| vertex.write_bare(writer, 2)),
                10 | 20 | 40..=42 | 91 => {}
                _ => return false,
            }
            true
        });
        return Ok(());
    }
    // The first vertices get the new points, and keep their handles.
    writer.copy(head, |_, _| false);
    let in_space = kind & SPATIAL != 0;
    let markers = has_markers(head);
    let owner = Owner::new(writer.file, head, markers);
    for vertex in vertices {
        let Some(old) = parts.next() else {
            owner.begin_part("VERTEX", handles, writer);
            vertex.write(writer, in_space, markers);
            continue;
        };
        writer.copy(old, |tag, writer| {
            if tag.code == 10 {
                vertex.write_bare(writer, 3);
            }
            matches!(tag.code, 10 | 20 | 30 | 42)
        });
    }
    Ok(())
}

/// Writes an `LWPOLYLINE` as a `SPLINE`.
pub(super) fn write_as_spline(
    tags: &[Tag<'_>],
    new: &Curve,
    writer: &mut TagWriter<'_>,
) -> Result<(), IoError> {
    let shape = Shape::of(new)?;
    writer.copy(tags, |tag, writer| {
        match tag.code {
            0 => writer.text(0, "SPLINE"),
            100 if tag.value == b"AcDbPolyline" => {
                writer.text(100, "AcDbSpline");
                writer.point(210, &[0.0, 0.0, 1.0]);
                shape.write_counts(writer, PLANAR);
                shape.write_points(writer);
            }
            10 | 20 | 38..=43 | 70 | 90 | 91 | 210 | 220 | 230 => {}
            _ => return false,
        }
        true
    });
    Ok(())
}
