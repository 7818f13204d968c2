//! A valid curve of any kind, and its numbers as arrays.

use std::borrow::Cow;

use bernstein_core::internal::Spans;
use bernstein_core::{
    Bezier, Curve as Kind, CurveError, Nurbs, Parametric, Path, PathBuilder, RationalBezier,
    Segment,
};
use bezier_io::{Document, Format};
use numpy::{
    PyArray1, PyArray2, PyArray3, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2,
    PyReadwriteArray2, PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::errors::{Result, bad_curve};
use crate::pickle::{self, Pickle};
use crate::threads;

type Numbers<'py> = Bound<'py, PyArray1<f64>>;

#[pyclass(frozen, eq, module = "bezred._native")]
#[derive(PartialEq)]
pub(crate) struct Curve(pub(crate) Kind);

#[pymethods]
impl Curve {
    #[new]
    fn new(json: &str) -> Result<Self> {
        pickle::load(json).map(Self)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Pickle<'py>> {
        pickle::dump::<Self>(py, &self.0)
    }

    #[staticmethod]
    fn bezier(
        points: PyReadonlyArray2<'_, f64>,
        weights: Option<PyReadonlyArray1<'_, f64>>,
    ) -> Result<Self> {
        let dimension = points.shape()[1];
        let points = points.as_slice()?;
        Ok(Self(match weights {
            None => Bezier::from_flat(dimension, points)?.into(),
            Some(weights) => {
                RationalBezier::from_flat(dimension, points, weights.as_slice()?)?.into()
            }
        }))
    }

    #[staticmethod]
    fn nurbs(
        degree: usize,
        knots: PyReadonlyArray1<'_, f64>,
        points: PyReadonlyArray2<'_, f64>,
        weights: Option<PyReadonlyArray1<'_, f64>>,
    ) -> Result<Self> {
        let spline = Nurbs::from_flat(
            degree,
            knots.as_slice()?,
            points.shape()[1],
            points.as_slice()?,
            weights.map(|weights| weights.as_array().to_vec()),
        )?;
        Ok(Self(spline.into()))
    }

    /// Bézier curves one after another, each between two breakpoints.
    #[staticmethod]
    fn path(segments: Vec<Py<Self>>, breakpoints: PyReadonlyArray1<'_, f64>) -> Result<Self> {
        let dimension = segments.first().ok_or(CurveError::Empty)?.get().dimension();
        let breakpoints = breakpoints.as_slice()?;
        if breakpoints.len() != segments.len() + 1 {
            return Err(bad_curve(format!(
                "{} breakpoints for {} segments; give one more than there are segments",
                breakpoints.len(),
                segments.len()
            )));
        }
        let mut builder = PathBuilder::new(dimension);
        for (curve, ends) in segments.iter().zip(breakpoints.windows(2)) {
            if curve.get().dimension() != dimension {
                return Err(bad_curve(
                    "the segments differ in dimension; give all the same",
                ));
            }
            for segment in curve.get().as_path()?.segments() {
                builder.push_segment(ends[0]..ends[1], &segment)?;
            }
        }
        Ok(Self(builder.build()?.into()))
    }

    /// The first curve of a DXF file.
    #[staticmethod]
    fn from_dxf(py: Python<'_>, text: &str) -> Result<Self> {
        threads::on_pool(py, None, |_| {
            let curves = Document::parse(text.as_bytes(), Format::Dxf)
                .and_then(Document::into_curves)
                .map_err(bad_curve)?;
            Ok(Self(curves.into_iter().next().ok_or(CurveError::Empty)?))
        })
    }

    #[getter]
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    #[getter]
    fn degree(&self) -> usize {
        self.0.degree()
    }

    #[getter]
    fn domain(&self) -> (f64, f64) {
        let domain = self.0.domain();
        (domain.start, domain.end)
    }

    fn breakpoints<'py>(&self, py: Python<'py>) -> Numbers<'py> {
        let starts = self.0.raw_spans().map(|span| span.start);
        PyArray1::from_iter(py, starts.chain([self.0.domain().end]))
    }

    /// Those of a spline or of one segment.
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let coordinates = self.0.control_coordinates();
        PyArray1::from_slice(py, coordinates)
            .reshape([coordinates.len() / self.dimension(), self.dimension()])
    }

    /// Those of a spline or of the first segment.
    fn weights<'py>(&self, py: Python<'py>) -> Option<Numbers<'py>> {
        let weights = match &self.0 {
            Kind::Nurbs(spline) => spline.weights(),
            curve => curve.raw_spans().next()?.weights,
        };
        Some(PyArray1::from_slice(py, weights?))
    }

    /// Empty unless it is a spline.
    fn knots<'py>(&self, py: Python<'py>) -> Numbers<'py> {
        match &self.0 {
            Kind::Nurbs(spline) => PyArray1::from_slice(py, spline.knots()),
            _ => PyArray1::from_slice(py, &[]),
        }
    }

    #[getter]
    fn has_arcs(&self) -> bool {
        matches!(&self.0, Kind::Path(path) if path.segments().any(|segment| segment.bulge().is_some()))
    }

    #[getter]
    fn bulge(&self) -> Option<f64> {
        self.first_of_path()?.bulge()
    }

    #[getter]
    fn normal(&self) -> Option<(f64, f64, f64)> {
        Some(self.first_of_path()?.normal()?.into())
    }

    /// Each as a path of its own, which keeps its range and its bulge.
    fn segments(&self) -> Result<Vec<Self>> {
        let alone = |segment: Segment<'_>| {
            let mut builder = PathBuilder::new(segment.dimension());
            builder.push_segment(segment.range(), &segment)?;
            Ok(Self(builder.build()?.into()))
        };
        self.as_path()?.segments().map(alone).collect()
    }

    fn evaluate(
        &self,
        py: Python<'_>,
        parameters: PyReadonlyArray1<'_, f64>,
        order: usize,
        mut values: PyReadwriteArray2<'_, f64>,
    ) -> Result<()> {
        let parameters = parameters.as_slice()?;
        let values = values.as_slice_mut()?;
        py.detach(|| {
            let mut pairs = parameters.iter().zip(values.chunks_mut(self.dimension()));
            Ok(pairs.try_for_each(|(&t, value)| self.0.derivative_into(t, order, value))?)
        })
    }

    /// Each segment's control points, at the curve's degree.
    fn bernstein<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyArray3<f64>>> {
        let degree = self.degree();
        self.table(py, |curve, _| {
            Ok(curve
                .elevate(degree - curve.degree())?
                .coordinates()
                .to_vec())
        })
    }

    /// Each segment's coefficients, for rising powers of the parameter less the segment's start.
    fn monomial<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyArray3<f64>>> {
        self.table(py, |curve, width| {
            let mut numbers = curve.to_monomial();
            for power in 1..=curve.degree() {
                let from_this_power = &mut numbers[power * curve.dimension()..];
                from_this_power.iter_mut().for_each(|x| *x /= width);
            }
            match numbers.iter().all(|x| x.is_finite()) {
                true => Ok(numbers),
                false => Err(CurveError::Overflow),
            }
        })
    }

    fn svg_path(&self) -> Result<String> {
        bezier_io::svg_path_data(&*self.as_path()?).map_err(bad_curve)
    }
}

impl Curve {
    pub(crate) fn as_path(&self) -> Result<Cow<'_, Path>> {
        Ok(match &self.0 {
            Kind::Path(path) => Cow::Borrowed(path),
            curve => Cow::Owned(curve.to_path()?),
        })
    }

    fn first_of_path(&self) -> Option<Segment<'_>> {
        match &self.0 {
            Kind::Path(path) => path.segment(0),
            _ => None,
        }
    }

    /// A row for each polynomial segment and the width of its range, padded with zeros.
    fn table<'py>(
        &self,
        py: Python<'py>,
        row: impl Fn(Bezier, f64) -> Result<Vec<f64>, CurveError>,
    ) -> Result<Bound<'py, PyArray3<f64>>> {
        let path = self.as_path()?;
        let shape = [path.segments().len(), self.degree() + 1, self.dimension()];
        let mut numbers = vec![0.0; shape.iter().product()];
        for (segment, slot) in path.segments().zip(numbers.chunks_mut(shape[1] * shape[2])) {
            let curve = segment.to_bezier().ok_or_else(|| {
                bad_curve("arcs and other rational segments are no polynomials; reduce the curve to Béziers or a spline, or take its segments")
            })?;
            let row = row(curve, segment.range().end - segment.range().start)?;
            slot[..row.len()].copy_from_slice(&row);
        }
        Ok(PyArray1::from_vec(py, numbers).reshape(shape)?)
    }
}
