//! Conversions to and from kurbo.

use kurbo::{BezPath, CubicBez, Line, PathSeg, Point, QuadBez};

use crate::{Bezier, CurveError, Path, PathBuilder, validate};

impl TryFrom<PathSeg> for Bezier {
    type Error = CurveError;

    fn try_from(segment: PathSeg) -> Result<Self, CurveError> {
        let points: &[Point] = match segment {
            PathSeg::Line(line) => &[line.p0, line.p1],
            PathSeg::Quad(quad) => &[quad.p0, quad.p1, quad.p2],
            PathSeg::Cubic(cubic) => &[cubic.p0, cubic.p1, cubic.p2, cubic.p3],
        };
        Self::new(&Vec::from_iter(points.iter().map(|at| [at.x, at.y])))
    }
}

macro_rules! from_segment_kind {
    ($($kind:ty),*) => {$(
        impl TryFrom<$kind> for Bezier {
            type Error = CurveError;

            fn try_from(segment: $kind) -> Result<Self, CurveError> {
                PathSeg::from(segment).try_into()
            }
        }
    )*};
}

from_segment_kind!(Line, QuadBez, CubicBez);

impl TryFrom<&Bezier> for PathSeg {
    type Error = CurveError;

    fn try_from(curve: &Bezier) -> Result<Self, CurveError> {
        validate::same_dimension(2, curve.dimension())?;
        let points: Vec<Point> = curve
            .points()
            .map(|point| Point::new(point[0], point[1]))
            .collect();
        match points[..] {
            [a] => Ok(Line::new(a, a).into()),
            [a, b] => Ok(Line::new(a, b).into()),
            [a, b, c] => Ok(QuadBez::new(a, b, c).into()),
            [a, b, c, d] => Ok(CubicBez::new(a, b, c, d).into()),
            _ => Err(CurveError::NotLowDegree { limit: 3 }),
        }
    }
}

/// Segment i gets the range from i to i + 1; a move between subpaths becomes a gap.
impl TryFrom<&BezPath> for Path {
    type Error = CurveError;

    fn try_from(path: &BezPath) -> Result<Self, CurveError> {
        let mut builder = PathBuilder::new(2);
        for (index, segment) in path.segments().enumerate() {
            builder.push(
                index as f64..(index + 1) as f64,
                Bezier::try_from(segment)?.coordinates(),
                None,
            )?;
        }
        builder.build()
    }
}

/// A gap starts a new subpath, and a subpath that ends where it starts is closed.
impl TryFrom<&Path> for BezPath {
    type Error = CurveError;

    fn try_from(path: &Path) -> Result<Self, CurveError> {
        let segments = path.segments().map(|segment| {
            PathSeg::try_from(
                &segment
                    .to_bezier()
                    .ok_or(CurveError::NotLowDegree { limit: 3 })?,
            )
        });
        let open = Self::from_path_segments(
            segments
                .collect::<Result<Vec<PathSeg>, CurveError>>()?
                .into_iter(),
        );
        let mut result = Self::new();
        for subpath in open
            .elements()
            .chunk_by(|_, next| !matches!(next, kurbo::PathEl::MoveTo(_)))
        {
            result.extend(subpath.iter().copied());
            if subpath[0].end_point() == subpath[subpath.len() - 1].end_point() {
                result.close_path();
            }
        }
        Ok(result)
    }
}
