//! Lines and arcs as the tags of an `LWPOLYLINE` or a `POLYLINE`.

use bernstein_core::Path;
use bernstein_core::internal::{Slab, Spans, UP, largest_magnitude};

use super::entities::SPATIAL;
use super::tags::TagWriter;
use crate::IoError;
use crate::geometry::{Affine, Piece, Point, closing_gap, cross, length, minus, unit};

pub(super) const CLOSED: u16 = 1;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub(super) point: Point,
    /// That of the piece after it.
    pub(super) bulge: f64,
}

pub(super) struct Polyline {
    /// In the object coordinates of its plane, if it has one. The last is the end of the last piece.
    pub(super) vertices: Vec<Vertex>,
    is_closed: bool,
    /// The extrusion direction; lines in space have none.
    pub(super) normal: Option<Point>,
    pub(super) thickness: f64,
}

impl Polyline {
    /// One for each part between the gaps of a path that is in the object coordinates of `normal`.
    pub(super) fn of(path: &Path, normal: Point) -> Result<Vec<Self>, IoError> {
        let refuse = |cause: &str| IoError::Unsupported(cause.to_owned());
        let pieces: Option<Vec<Piece>> =
            path.segments().map(|segment| Piece::of(&segment)).collect();
        let mut pieces = pieces.ok_or_else(|| {
            refuse("a polyline holds only lines and circular arcs; reduce the curve to those")
        })?;
        let noise = 64.0 * f64::EPSILON * largest_magnitude(path.control_coordinates());
        let lies_in = |pieces: &[Piece], normal: Point, noise: f64| {
            let holds = |piece: &Piece| {
                let tilt = length(cross(unit(piece.normal).unwrap_or(UP), normal));
                tilt * piece.bulge.abs() * length(minus(piece.ends[1], piece.ends[0])) <= noise
            };
            pieces.iter().all(holds)
                && Slab::along(normal, pieces.iter().flat_map(|piece| piece.ends)).depth <= noise
        };
        let plane = match pieces.iter().find(|piece| piece.bulge != 0.0) {
            _ if lies_in(&pieces, UP, noise) => Some(normal),
            None => None,
            Some(arc)
                if normal == UP
                    && let Some(own) = unit(arc.normal)
                    && lies_in(&pieces, own, noise) =>
            {
                let inward = Affine::object_frame(own).inverse();
                for piece in &mut pieces {
                    *piece = Piece {
                        ends: piece.ends.map(|end| inward.apply(end)),
                        bulge: piece.bulge_about(own),
                        normal: UP,
                    };
                }
                Some(own)
            }
            Some(_) => {
                return Err(refuse(
                    "a polyline with arcs lies in one plane, and this curve does not; project it, or ask for lines",
                ));
            }
        };
        let outward = Affine::object_frame(if plane.is_none() { normal } else { UP });
        let polyline = |part: &[Piece]| {
            let last = Vertex {
                point: outward.apply(part[part.len() - 1].ends[1]),
                bulge: 0.0,
            };
            let starts = part.iter().map(|piece| Vertex {
                point: outward.apply(piece.ends[0]),
                bulge: piece.bulge_about(UP),
            });
            let meets = match part.len() == pieces.len() {
                true => closing_gap(path).is_some(),
                false => part[0].ends[0] == part[part.len() - 1].ends[1],
            };
            Self {
                vertices: starts.chain([last]).collect(),
                is_closed: meets && part.len() > 1,
                normal: plane,
                thickness: 0.0,
            }
        };
        Ok(pieces
            .chunk_by(|before, after| before.ends[1] == after.ends[0])
            .map(polyline)
            .collect())
    }

    /// The same in world coordinates, if it is tilted and has no arcs.
    pub(super) fn out_of_plane(mut self) -> Self {
        let is_straight = self.vertices.iter().all(|vertex| vertex.bulge == 0.0);
        if let Some(normal) = self.normal.take_if(|normal| *normal != UP && is_straight) {
            let outward = Affine::object_frame(normal);
            for vertex in &mut self.vertices {
                vertex.point = outward.apply(vertex.point);
            }
        }
        self
    }

    /// Those that the file stores, if the polyline has its closed bit or not.
    pub(super) fn stored(&self, is_closed: bool) -> &[Vertex] {
        &self.vertices[..self.vertices.len() - usize::from(is_closed)]
    }

    fn flags(&self) -> usize {
        let spatial = if self.normal.is_none() { SPATIAL } else { 0 };
        usize::from(spatial | if self.is_closed { CLOSED } else { 0 })
    }

    fn elevation(&self) -> f64 {
        self.normal.map_or(0.0, |_| self.vertices[0].point[2])
    }

    /// The tags of an `LWPOLYLINE` that follow those of every entity.
    pub(super) fn write_light(&self, writer: &mut TagWriter<'_>) {
        let vertices = self.stored(self.is_closed);
        writer.text(100, "AcDbPolyline");
        writer.integer(90, vertices.len());
        writer.integer(70, self.flags());
        write_unless_zero(writer, 38, self.elevation());
        write_unless_zero(writer, 39, self.thickness);
        vertices
            .iter()
            .for_each(|vertex| vertex.write_bare(writer, 2));
        self.write_normal(writer);
    }

    /// The same for a `POLYLINE`. Files up to R12 have no `markers` of subclasses.
    pub(super) fn write_head(&self, writer: &mut TagWriter<'_>, markers: bool) {
        if markers {
            writer.text(
                100,
                if self.normal.is_some() {
                    "AcDb2dPolyline"
                } else {
                    "AcDb3dPolyline"
                },
            );
        }
        writer.integer(66, 1);
        writer.point(10, &[0.0, 0.0, self.elevation()]);
        write_unless_zero(writer, 39, self.thickness);
        writer.integer(70, self.flags());
        self.write_normal(writer);
    }

    /// What follows a `POLYLINE`. `begin` writes the tags that every entity has.
    pub(super) fn write_vertices(
        &self,
        writer: &mut TagWriter<'_>,
        markers: bool,
        mut begin: impl FnMut(&mut TagWriter<'_>, &'static str),
    ) {
        for vertex in self.stored(self.is_closed) {
            begin(writer, "VERTEX");
            vertex.write(writer, self.normal.is_none(), markers);
        }
        begin(writer, "SEQEND");
    }

    fn write_normal(&self, writer: &mut TagWriter<'_>) {
        if let Some(normal) = self.normal.filter(|&normal| normal != UP) {
            writer.point(210, &normal);
        }
    }
}

impl Vertex {
    /// So many coordinates, and the bulge.
    pub(super) fn write_bare(&self, writer: &mut TagWriter<'_>, axes: usize) {
        writer.coordinates(10, &self.point[..axes]);
        write_unless_zero(writer, 42, self.bulge);
    }

    /// The tags of a `VERTEX` that follow those of every entity.
    pub(super) fn write(&self, writer: &mut TagWriter<'_>, in_space: bool, markers: bool) {
        if markers {
            writer.text(100, "AcDbVertex");
            writer.text(
                100,
                if in_space {
                    "AcDb3dPolylineVertex"
                } else {
                    "AcDb2dVertex"
                },
            );
        }
        self.write_bare(writer, 3);
        writer.integer(70, if in_space { 32 } else { 0 });
    }
}

fn write_unless_zero(writer: &mut TagWriter<'_>, code: u16, value: f64) {
    if value != 0.0 {
        writer.real(code, value);
    }
}
