//! A curve as the tags of one `SPLINE`.

use std::io::{self, Write};

use bernstein_core::{Nurbs, Parametric, Path};

use super::spline::{PLANAR, RATIONAL};
use super::tags::TagWriter;
use super::{Dxf, skeleton, unit_code};
use crate::codec::{Body, Encoder, Fragment, Settings};
use crate::entry::Content;
use crate::geometry::stretch;
use crate::record::MOST_KNOTS;
use crate::{Curve, Entry, IoError};

impl Encoder for Dxf {
    fn encode(
        &self,
        entry: &Entry<'_>,
        settings: &Settings,
        fragment: &mut Fragment,
    ) -> Result<(), IoError> {
        let shapes = shapes(entry, settings)?;
        if shapes.len() > 1 {
            let remark = format!("split into several SPLINEs, since one holds {MOST_KNOTS} knots");
            fragment.notes.add("curve", &remark);
        }
        for shape in shapes {
            let start = fragment.bytes.len();
            shape.write_new(fragment);
            let layer = entry.record.labels.layer.clone();
            let length = fragment.bytes.len() - start;
            fragment.entities.push((length, layer));
        }
        Ok(())
    }

    fn finish(
        &self,
        body: &mut Body,
        settings: &Settings,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        skeleton::assemble(body, settings.frame, output)
    }

    fn states_unit(&self, millimetres: f64) -> bool {
        unit_code(millimetres).is_some()
    }
}

/// The splines for an entry, upright and in the file's unit.
fn shapes(entry: &Entry<'_>, settings: &Settings) -> Result<Vec<Shape>, IoError> {
    let [x, y] = settings.factors;
    let is_upright = settings.frame.y_up() != Some(false);
    let factors = [x, if is_upright { y } else { -y }];
    // Inkscape's importer, for one, drops nearly every spline that is not cubic.
    let least_degree = settings.degree.clamp(1, 3);
    if let Content::Source(source @ Curve::Nurbs(spline)) = entry.content
        && spline.degree() >= least_degree
        && spline.knots().len() <= MOST_KNOTS
        && let Curve::Nurbs(spline) = stretch(source, factors)?
    {
        return Ok(vec![Shape::checked(spline)?]);
    }
    let Some(path) = entry.path(factors)? else {
        return Ok(Vec::new());
    };
    let degree = path.degree().max(least_degree);
    let whole = Shape::of_path(&path, degree)?;
    if whole.knots() <= MOST_KNOTS {
        return Ok(vec![whole]);
    }
    // A segment adds at most degree + 1 knots, and so does the end.
    let starts = path
        .segments()
        .step_by(MOST_KNOTS / (degree + 1) - 1)
        .map(|segment| segment.range().start);
    let cuts: Vec<f64> = starts.chain([path.domain().end]).collect();
    let parts = cuts
        .windows(2)
        .map(|ends| Shape::of_path(&path.trim(ends[0]..ends[1])?, degree));
    parts.collect()
}

/// A spline that DXF can hold, if it has few enough knots.
pub(super) struct Shape(Nurbs);

impl Shape {
    pub(super) fn of_path(path: &Path, degree: usize) -> Result<Self, IoError> {
        Self::checked(path.to_nurbs(degree.max(1))?)
    }

    pub(super) fn knots(&self) -> usize {
        self.0.knots().len()
    }

    fn checked(spline: Nurbs) -> Result<Self, IoError> {
        if !(2..=3).contains(&spline.dimension()) {
            return Err(IoError::Unsupported(format!(
                "DXF holds curves in 2 or 3 dimensions, not {}; write JSON instead",
                spline.dimension()
            )));
        }
        if spline
            .weights()
            .is_some_and(|weights| weights.iter().any(|&w| w <= 0.0))
        {
            return Err(IoError::Unsupported(
                "DXF needs positive weights; reduce the curve to a polynomial first".into(),
            ));
        }
        Ok(Self(spline))
    }

    fn write_new(&self, fragment: &mut Fragment) {
        let heights = self
            .0
            .points()
            .map(|point| point.get(2).map_or(0.0, |&z| z));
        for (point, z) in self.0.points().zip(heights.clone()) {
            fragment.bounds.include([point[0], point[1], z]);
        }
        let level = heights.clone().zip(heights.skip(1)).all(|(a, b)| a == b);
        let mut writer = TagWriter::for_new_file(&mut fragment.bytes);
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
        // Readers merge knots that are closer than this.
        let spans = spline
            .knots()
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .filter(|&span| span > 0.0);
        writer.real(
            42,
            (spans.fold(1.0, f64::min) * 1e-3).clamp(f64::MIN_POSITIVE, 1e-12),
        );
    }

    pub(super) fn write_points(&self, writer: &mut TagWriter<'_>) {
        self.0
            .knots()
            .iter()
            .for_each(|&knot| writer.real(40, knot));
        self.0
            .weights()
            .unwrap_or_default()
            .iter()
            .for_each(|&weight| writer.real(41, weight));
        self.0.points().for_each(|point| writer.point(10, point));
    }
}
