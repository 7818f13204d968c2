//! A curve as the tags of one `SPLINE`.

use bernstein_core::{Nurbs, Parametric, Path};

use super::spline::{CLOSED, PLANAR};
use super::tags::TagWriter;
use crate::entry::Content;
use crate::geometry::{Affine, to_nurbs};
use crate::writer::Fragment;
use crate::{Curve, Entry, Frame, IoError};

pub(crate) fn encode(
    entry: &Entry<'_>,
    frame: Frame,
    fragment: &mut Fragment,
) -> Result<(), IoError> {
    let mut shape = match &entry.content {
        Content::Source(Curve::Nurbs(spline)) if spline.degree() > 0 => {
            Shape::checked(spline.clone())?
        }
        _ => match entry.path()? {
            Some(path) => Shape::new(&path)?,
            None => return Ok(()),
        },
    };
    if frame.y_up() == Some(false)
        && let Curve::Nurbs(upright) =
            Affine::scaling([1.0, -1.0, 1.0]).transform(&shape.0.clone().into())?
    {
        shape = Shape(upright);
    }
    let height = |point: &[f64]| point.get(2).copied().unwrap_or(0.0);
    let level = shape
        .0
        .points()
        .all(|point| height(point) == height(shape.0.coordinates()));
    shape
        .0
        .points()
        .for_each(|point| fragment.bounds.include([point[0], point[1], height(point)]));
    let mut writer = TagWriter::for_new_file(&mut fragment.bytes);
    if level {
        writer.point(210, &[0.0, 0.0, 1.0]);
    }
    shape.write_counts(&mut writer, if level { CLOSED | PLANAR } else { CLOSED });
    shape.write_points(&mut writer);
    fragment
        .entities
        .push((fragment.bytes.len(), entry.record.labels.layer.clone()));
    Ok(())
}

/// A spline that DXF can hold.
pub(super) struct Shape(Nurbs);

impl Shape {
    pub(super) fn new(path: &Path) -> Result<Self, IoError> {
        Self::checked(to_nurbs(path)?)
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

    /// Of the `wanted` flags, planar is taken on trust and closed is set if it is true.
    pub(super) fn write_counts(&self, writer: &mut TagWriter<'_>, wanted: u16) {
        let spline = &self.0;
        let closed = spline.points().len() > 2
            && spline.points().next() == spline.points().next_back()
            && spline.knots()[0] == spline.domain().start;
        let rational = if spline.weights().is_some() { 4 } else { 0 };
        writer.integer(
            70,
            usize::from(wanted & (PLANAR | u16::from(closed)) | rational),
        );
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
