//! Replaces the vertices of `LWPOLYLINE` and `POLYLINE` entities where they stand.

use bernstein_core::{Curve, Parametric, Path};

use super::entities::{self, SPATIAL};
use super::spline::PLANAR;
use super::tags::{Tag, TagWriter, find, flags, own};
use super::write::Shape;
use crate::IoError;
use crate::geometry::{Affine, has_gaps};
use crate::record::Stored;

const CLOSED: u16 = 1;

/// What an edit has to know of a polyline besides its curve.
pub(super) struct Polyline {
    /// From its own plane, in which its curve is given, to its block.
    pub(super) frame: Affine,
    pub(super) stored: Stored,
}

/// The polyline in its own plane. `is_light` for an `LWPOLYLINE`.
pub(super) fn read(tags: &[Tag<'_>], is_light: bool) -> Result<(Polyline, Curve), IoError> {
    let head = tags.split(|tag| tag.code == 0).next().unwrap_or_default();
    let kind = flags(head)?;
    let is_set = |tag: &Tag<'_>| tag.number().is_ok_and(|value| value != 0.0);
    let mut vertices = tags.split(|tag| tag.code == 0).skip(usize::from(!is_light));
    let doubt = if !is_light && kind & (2 | 4) != 0 {
        Some("its vertices are computed from a fitted curve; turn the fitting off")
    } else if vertices
        .clone()
        .any(|vertex| own(vertex).any(|tag| matches!(tag.code, 40 | 41) && is_set(tag)))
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
    let takes_curves = is_light
        && frame == Affine::IDENTITY
        && own(tags).any(|tag| tag.code == 100 && tag.value == b"AcDbPolyline")
        && !own(tags).any(|tag| matches!(tag.code, 39 | 43) && is_set(tag))
        && !tags.iter().any(|tag| tag.value == b"{ACAD_REACTORS");
    let count = match is_light {
        true => own(tags).filter(|tag| tag.code == 10).count(),
        false => tags.iter().filter(|tag| tag.code == 0).count(),
    };
    let stored = Stored {
        points: count + usize::from(kind & CLOSED),
        is_polyline: true,
        takes_curves,
    };
    Ok((Polyline { frame, stored }, curve))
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
    } else if path.degree() <= 1 && path.segments().len() >= stored.points {
        "a polyline cannot gain vertices in place; write a new file"
    } else {
        return Ok(());
    };
    Err(IoError::LeftAlone(doubt.to_owned()))
}

/// Writes the entity, whose `tags` start with its kind, with the shape of `path`.
pub(super) fn write(
    file: &[u8],
    tags: &[Tag<'_>],
    path: &Path,
    writer: &mut TagWriter<'_>,
) -> Result<(), IoError> {
    if path.degree() > 1 {
        return write_as_spline(file, tags, path, writer);
    }
    let mut parts = tags.chunk_by(|_, next| next.code != 0);
    let head = parts.next().unwrap_or_default();
    let kind = flags(head)?;
    let last = path
        .segments()
        .next_back()
        .filter(|_| kind & CLOSED == 0)
        .map(|segment| segment.ends()[1]);
    let points: Vec<&[f64]> = path
        .segments()
        .map(|segment| segment.ends()[0])
        .chain(last)
        .collect();
    if head.len() == tags.len() {
        let first = find(tags, 10).map(|tag| tag.bytes.start);
        writer.copy(file, tags, |tag, writer| {
            match tag.code {
                90 => writer.long(90, points.len()),
                10 if Some(tag.bytes.start) == first => points
                    .iter()
                    .for_each(|point| write_point(writer, &point[..2])),
                10 | 20 | 40..=42 | 91 => {}
                _ => return false,
            }
            true
        });
        return Ok(());
    }
    // The first vertices get the new points, and keep their handles.
    writer.copy(file, head, |_, _| false);
    let axes = if kind & SPATIAL == 0 { 2 } else { 3 };
    for (vertex, point) in parts.zip(points) {
        writer.copy(file, vertex, |tag, writer| {
            if tag.code == 10 {
                write_point(writer, &point[..axes]);
            }
            matches!(tag.code, 10 | 20 | 42) || tag.code == 30 && axes == 3
        });
    }
    Ok(())
}

fn write_as_spline(
    file: &[u8],
    tags: &[Tag<'_>],
    path: &Path,
    writer: &mut TagWriter<'_>,
) -> Result<(), IoError> {
    let shape = Shape::of_path(path, path.degree())?;
    writer.copy(file, tags, |tag, writer| {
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

fn write_point(writer: &mut TagWriter<'_>, point: &[f64]) {
    for (code, &x) in [10, 20, 30].into_iter().zip(point) {
        writer.real(code, x);
    }
}
