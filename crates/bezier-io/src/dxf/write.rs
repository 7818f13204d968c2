//! The entities of a new file, and a curve as the tags of one `SPLINE`.

use std::io::{self, Write};

use bernstein_core::internal::{Spans, Stored, in_space};
use bernstein_core::{Nurbs, Parametric};

use super::names::{renaming, valid_layer};
use super::polyline::Polyline;
use super::spline::{PLANAR, RATIONAL};
use super::tags::TagWriter;
use super::{Dxf, skeleton, unit_code};
use crate::codec::{Body, Encoder, Entity, Fragment, Settings};
use crate::geometry::{
    Affine, Bounds, SPLIT_AT_GAPS, as_path, between_gaps, check_dimension, check_for_cad,
};
use crate::{Colour, Curve, Entry, Format, IoError, Notes};

impl Encoder for Dxf {
    fn encode(
        &self,
        entry: &Entry<'_>,
        settings: &Settings,
        fragment: &mut Fragment,
    ) -> Result<(), IoError> {
        let pen = &entry.record.labels.pen;
        let options = &settings.options;
        if let Some(name) = pen.layer.as_deref()
            && valid_layer(name, options.dxf_version) != name
        {
            fragment.notes.say(renaming(name));
        }
        if options.is_r12() && Colour::of_index(pen.colour.index()) != pen.colour {
            fragment
                .notes
                .add("curve", "given the nearest of R12's 255 colours");
        }
        if options.form.is_polyline() {
            return write_polylines(entry, settings, fragment);
        }
        for shape in shapes(entry, settings, &mut fragment.notes)? {
            let start = fragment.bytes.len();
            shape.write_new(fragment);
            fragment.end_entity("SPLINE", start, pen);
        }
        Ok(())
    }

    fn finish(&self, body: &mut Body, output: &mut dyn Write) -> io::Result<()> {
        skeleton::assemble(body, output)
    }

    fn states_unit(&self, millimetres: f64) -> bool {
        unit_code(millimetres).is_some()
    }
}

fn write_polylines(
    entry: &Entry<'_>,
    settings: &Settings,
    fragment: &mut Fragment,
) -> Result<(), IoError> {
    let Some(path) = entry.path(settings.upright_factors())? else {
        return Ok(());
    };
    check_dimension(path.dimension(), Format::Dxf)?;
    let pen = &entry.record.labels.pen;
    let normal = entry.record.placement().normal;
    let polylines = Polyline::of(&path, normal)?;
    if polylines.len() > 1 {
        fragment
            .notes
            .add("curve", "split into several polylines, at its gaps");
    }
    let Bounds { low, high } = Bounds::of(&path);
    let outward = Affine::object_frame(normal);
    for corner in 0..8 {
        fragment
            .bounds
            .include(outward.apply([0, 1, 2].map(|axis| [low, high][corner >> axis & 1][axis])));
    }
    let markers = !settings.options.is_r12();
    // Lines lie in a tilted plane only for the sake of arcs, and many receivers ignore the tilt.
    let was_lines = entry.record.curve().is_ok_and(|curve| curve.degree() <= 1);
    for mut polyline in polylines {
        if was_lines {
            polyline = polyline.out_of_plane();
        }
        let mut start = fragment.bytes.len();
        let writer = &mut TagWriter::for_new_file(&mut fragment.bytes);
        let mut kind = "POLYLINE";
        if markers && polyline.normal.is_some() {
            kind = "LWPOLYLINE";
            polyline.write_light(writer);
        } else {
            polyline.write_head(writer, markers);
            polyline.write_vertices(writer, markers, |writer, next| {
                let length = writer.out.len() - std::mem::replace(&mut start, writer.out.len());
                fragment.entities.push(Entity {
                    kind: std::mem::replace(&mut kind, next),
                    length,
                    pen: pen.clone(),
                });
            });
        }
        fragment.end_entity(kind, start, pen);
    }
    Ok(())
}

/// The splines for an entry, upright and in the file's unit.
fn shapes(
    entry: &Entry<'_>,
    settings: &Settings,
    notes: &mut Notes,
) -> Result<Vec<Shape>, IoError> {
    // Inkscape's importer, for one, drops nearly every spline that is not cubic.
    let least_degree = settings.options.degree.clamp(1, 3);
    let Some(whole) = entry.spline(settings.upright_factors(), least_degree)? else {
        return Ok(Vec::new());
    };
    check_for_cad(&whole, Format::Dxf)?;
    // Receivers draw across a gap within one spline.
    let is_unbroken = whole.raw_spans().skip(1).all(|span| span.joined);
    let parts = match is_unbroken {
        true => vec![whole],
        false => between_gaps(&whole)?,
    };
    let count = parts.len();
    let mut shapes = Vec::new();
    for part in parts {
        shapes.extend(within_knot_limit(part)?);
    }
    if count > 1 {
        notes.add("curve", SPLIT_AT_GAPS);
    }
    if shapes.len() > count {
        let remark = format!(
            "split into several SPLINEs, since one holds {most} knots",
            most = Stored::MOST_KNOTS
        );
        notes.add("curve", remark);
    }
    Ok(shapes)
}

fn within_knot_limit(spline: Nurbs) -> Result<Vec<Shape>, IoError> {
    if spline.knots().len() <= Stored::MOST_KNOTS {
        return Ok(vec![Shape(spline)]);
    }
    // Each end of a part takes up to twice degree + 1 knots.
    let domain = spline.domain();
    let inner = spline
        .knots()
        .iter()
        .step_by(Stored::MOST_KNOTS - 4 * (spline.degree() + 1))
        .copied();
    let mut cuts: Vec<f64> = [domain.start]
        .into_iter()
        .chain(inner.filter(|knot| domain.contains(knot)))
        .chain([domain.end])
        .collect();
    cuts.dedup();
    cuts.windows(2)
        .map(|ends| Shape::checked(spline.trim(ends[0]..ends[1])?))
        .collect()
}

/// A spline that DXF can hold, if it has few enough knots.
pub(super) struct Shape(Nurbs);

impl Shape {
    /// A B-spline keeps its knots.
    pub(super) fn of(curve: &Curve) -> Result<Self, IoError> {
        Self::checked(match curve {
            Curve::Nurbs(spline) => spline.clone(),
            _ => as_path(curve)?.to_nurbs(1)?,
        })
    }

    pub(super) fn knots(&self) -> usize {
        self.0.knots().len()
    }

    fn checked(spline: Nurbs) -> Result<Self, IoError> {
        check_for_cad(&spline, Format::Dxf)?;
        Ok(Self(spline))
    }

    fn write_new(&self, fragment: &mut Fragment) {
        let points = self.0.points().map(in_space);
        points
            .clone()
            .for_each(|point| fragment.bounds.include(point));
        let heights = points.map(|[_, _, z]| z);
        let level = heights.clone().zip(heights.skip(1)).all(|(a, b)| a == b);
        let mut writer = TagWriter::for_new_file(&mut fragment.bytes);
        writer.text(100, "AcDbSpline");
        if level {
            writer.point(210, &[0.0, 0.0, 1.0]);
        }
        self.write_counts(&mut writer, if level { PLANAR } else { 0 });
        self.write_points(&mut writer);
    }

    /// Of `flags`, only planar is kept. The closed bit is never set, since LibreCAD would wrap the
    /// control points round; a closed curve's ends coincide.
    pub(super) fn write_counts(&self, writer: &mut TagWriter<'_>, flags: u16) {
        let spline = &self.0;
        let rational = spline.weights().map_or(0, |_| RATIONAL);
        writer.integer(70, usize::from(flags & PLANAR | rational));
        writer.integer(71, spline.degree());
        writer.integer(72, spline.knots().len());
        writer.integer(73, spline.points().len());
        writer.integer(74, 0);
        // Readers merge knots that are closer than the tolerance, so it stays far below any span.
        const KNOT_TOLERANCE: f64 = 1e-12;
        let spans = spline
            .knots()
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .filter(|&span| span > 0.0);
        writer.real(
            42,
            (spans.fold(1.0, f64::min) * 1e-3).clamp(f64::MIN_POSITIVE, KNOT_TOLERANCE),
        );
    }

    pub(super) fn write_points(&self, writer: &mut TagWriter<'_>) {
        for &knot in self.0.knots() {
            writer.real(40, knot);
        }
        for &weight in self.0.weights().unwrap_or_default() {
            writer.real(41, weight);
        }
        self.0.points().for_each(|point| writer.point(10, point));
    }
}
