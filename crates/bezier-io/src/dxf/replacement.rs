//! A polyline in the place of a spline, an ellipse, an arc or a circle.

use super::handles::Handles;
use super::polyline::Polyline;
use super::tags::{Tag, TagWriter, find, number_or, own};

/// The tags that any entity may have, such as its handle, layer and colour. A proxy picture would be stale.
fn is_common(tag: &Tag<'_>) -> bool {
    match tag.code {
        100 => tag.value == b"AcDbEntity",
        code => matches!(
            code,
            5 | 6
                | 8
                | 48
                | 60
                | 62
                | 67
                | 284
                | 330
                | 347
                | 348
                | 360
                | 370
                | 380
                | 390
                | 410
                | 420
                | 430
                | 440
                | 999
        ),
    }
}

pub(super) fn has_markers(tags: &[Tag<'_>]) -> bool {
    find(tags, 100).is_some()
}

/// Writes the entity, whose `tags` start with its kind, as a polyline. `has_light` if the file's version
/// has `LWPOLYLINE`.
pub(super) fn write(
    tags: &[Tag<'_>],
    mut polyline: Polyline,
    has_light: bool,
    handles: &mut Handles,
    writer: &mut TagWriter<'_>,
) {
    let is_light = has_light && polyline.normal.is_some();
    let markers = has_markers(tags) || has_light;
    let mut lacks_marker = markers && !own(tags).any(|tag| tag.code == 100 && is_common(tag));
    let last = own(tags).last().map(|tag| tag.bytes.start);
    polyline.thickness = number_or(tags, 39, 0.0).unwrap_or(0.0);
    writer.copy(tags, |tag, writer| {
        let is_last = Some(tag.bytes.start) == last;
        if !matches!(tag.code, 0 | 5 | 330 | 360) && std::mem::take(&mut lacks_marker) {
            writer.text(100, "AcDbEntity");
        }
        if tag.code == 0 {
            writer.text(0, if is_light { "LWPOLYLINE" } else { "POLYLINE" });
        } else if is_common(tag) {
            writer
                .out
                .extend_from_slice(&writer.file[tag.bytes.clone()]);
        }
        if is_last && is_light {
            polyline.write_light(writer);
        } else if is_last {
            polyline.write_head(writer, markers);
        }
        true
    });
    if !is_light {
        let owner = Owner::new(writer.file, tags, markers);
        polyline.write_vertices(writer, markers, |writer, kind| {
            owner.begin_part(kind, handles, writer)
        });
    }
}

/// What the `VERTEX` and `SEQEND` entities of a `POLYLINE` take from it.
pub(super) struct Owner {
    handle: Option<String>,
    markers: bool,
    /// The tags for its space and its layer.
    place: Vec<u8>,
}

impl Owner {
    pub(super) fn new(file: &[u8], tags: &[Tag<'_>], markers: bool) -> Self {
        let place = [67, 8].into_iter().filter_map(|code| find(tags, code));
        Self {
            handle: find(tags, 5).map(|tag| String::from_utf8_lossy(tag.value).into_owned()),
            place: place
                .flat_map(|tag| &file[tag.bytes.clone()])
                .copied()
                .collect(),
            markers,
        }
    }

    pub(super) fn begin_part(&self, kind: &str, handles: &mut Handles, writer: &mut TagWriter<'_>) {
        writer.text(0, kind);
        if let Some(handle) = &self.handle {
            writer.text(5, &handles.take());
            if self.markers {
                writer.text(330, handle);
            }
        }
        if self.markers {
            writer.text(100, "AcDbEntity");
        }
        writer.out.extend_from_slice(&self.place);
    }
}
