//! Fitting without a tolerance: one segment for each span, the best possible.

use std::collections::HashMap;

use bernstein_core::internal::{RawSpan, Spans, View};
use bernstein_core::{Continuity, CurveError, Parametric, Path, PathBuilder, RationalBezier};
use bezier_metrics::internal::Comparison;

use crate::conditions::Conditions;
use crate::{Fit, FitError, Options, delivery, g2};

/// Source degree, dimension and end conditions: spans that share them share a kernel call.
type Shape = (usize, usize, [Continuity; 2]);

/// Polynomial spans of one shape, side by side.
#[derive(Debug, Default)]
struct Group {
    sources: Vec<f64>,
    results: Vec<f64>,
    scales: Vec<[f64; 2]>,
    /// How many results have been taken.
    taken: usize,
}

/// A set of curves on their way through the batch kernels: [`add`](Self::add) each,
/// [`reduce`](Self::reduce) once, then [`take`](Self::take) each in the same order.
#[derive(Debug)]
pub(crate) struct Gathered<'a> {
    options: &'a Options,
    shapes: HashMap<Shape, usize>,
    groups: Vec<(Shape, Group)>,
    /// The group last used, which spares most look-ups.
    recent: usize,
    coordinates: Vec<f64>,
}

/// A curve that has been added.
#[derive(Debug)]
pub(crate) struct Ticket {
    conditions: Conditions,
    /// The Bézier spans, unless the curve stores them as such.
    converted: Option<Path>,
    count: usize,
}

impl Ticket {
    /// Each Bézier span with its end conditions.
    fn spans<'a>(
        &'a self,
        curve: View<'a>,
    ) -> impl Iterator<Item = (RawSpan<'a>, [Continuity; 2])> {
        let all = self
            .converted
            .as_ref()
            .map_or(curve, Spans::view)
            .into_spans()
            .enumerate();
        all.map(|(index, span)| {
            (
                span,
                self.conditions
                    .of_segment(index == 0, index + 1 == self.count),
            )
        })
    }
}

impl<'a> Gathered<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Self {
            options,
            shapes: HashMap::new(),
            groups: Vec::new(),
            recent: 0,
            coordinates: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, curve: View<'_>) -> Result<Ticket, FitError> {
        let conditions = Conditions::new(self.options, curve.dimension());
        let count = curve.into_spans().count();
        let limit = self.options.segment_limit(count);
        if count > limit {
            return Err(FitError::TooManyJoints { limit });
        }
        let converted = if curve.into_spans().all(|span| span.is_bezier()) {
            None
        } else {
            Some(delivery::spans_of(curve)?)
        };
        let ticket = Ticket {
            conditions,
            converted,
            count,
        };
        if !curve
            .raw_spans()
            .all(|span| delivery::is_within_degree(&span, self.options))
        {
            conditions.check(self.options, count > 1)?;
        }
        for (span, ends) in ticket.spans(curve) {
            if let Some(group) = self.group_of(&span, ends) {
                group.sources.extend_from_slice(span.coordinates);
            }
        }
        Ok(ticket)
    }

    /// `None` for a span that is rational, within the degree or to keep a curvature.
    fn group_of(&mut self, span: &RawSpan<'_>, ends: [Continuity; 2]) -> Option<&mut Group> {
        let shape = (span.degree(), span.dimension, ends);
        if shape.0 <= self.options.degree
            || span.unequal_weights().is_some()
            || ends.contains(&Continuity::G2)
        {
            return None;
        }
        if self
            .groups
            .get(self.recent)
            .is_none_or(|(recent, _)| *recent != shape)
        {
            self.recent = *self.shapes.entry(shape).or_insert(self.groups.len());
            if self.recent == self.groups.len() {
                self.groups.push((shape, Group::default()));
            }
        }
        Some(&mut self.groups[self.recent].1)
    }

    /// A result that the kernel could not make finite stays so, and fails its own curve later.
    pub(crate) fn reduce(&mut self) {
        for ((degree, dimension, ends), group) in &mut self.groups {
            let count = group.sources.len() / ((*degree + 1) * *dimension);
            group
                .results
                .resize(count * (self.options.degree + 1) * *dimension, f64::NAN);
            group.scales.resize(count, [1.0; 2]);
            if ends.contains(&Continuity::G1) {
                let reducer = bezier_qp::Reducer::new(*degree, &self.options.programme(*ends));
                let _ = reducer.and_then(|reducer| {
                    reducer.reduce_batch(
                        *dimension,
                        &group.sources,
                        &mut group.results,
                        &mut group.scales,
                    )
                });
            } else {
                let options = self.options.linear(*ends);
                let reducer = degree_reduce::Reducer::new(*degree, &options);
                let _ = reducer.and_then(|reducer| {
                    reducer.reduce_batch(*dimension, &group.sources, &mut group.results)
                });
            }
        }
    }

    /// The curve's result, with its errors measured.
    pub(crate) fn take<const N: usize>(
        &mut self,
        curve: View<'_>,
        ticket: &Ticket,
        comparison: &mut Comparison<N>,
    ) -> Result<Fit, FitError> {
        let options = self.options;
        let dimension = curve.dimension();
        let length = (options.degree + 1) * dimension;
        let mut builder =
            PathBuilder::with_capacity(dimension, ticket.count, ticket.count * length);
        let mut coordinates = std::mem::take(&mut self.coordinates);
        let mut tangent_scales = Vec::new();
        let mut failure = None;
        let mut passed_through = true;
        let spared = delivery::Spared::of(curve, options);
        // Every span is visited even after a failure, so that the groups stay in step.
        for (index, (span, ends)) in ticket.spans(curve).enumerate() {
            coordinates.clear();
            let scales = if let Some(group) = self.group_of(&span, ends) {
                coordinates.extend_from_slice(&group.results[group.taken * length..][..length]);
                group.taken += 1;
                Ok(Some(group.scales[group.taken - 1]))
            } else if ends.contains(&Continuity::G2) && !delivery::is_within_degree(&span, options)
            {
                g2::span::reduce::<N>(&span, ends, options, &mut coordinates).map(Some)
            } else if let Some(weights) = span.unequal_weights() {
                convert_rational(&span, weights, &options.programme(ends), &mut coordinates)
                    .map(Some)
            } else {
                coordinates.extend_from_slice(span.coordinates);
                Ok(None)
            };
            let pushed = scales.and_then(|scales| {
                passed_through &= scales.is_none();
                let is_scaled = |end| matches!(end, Continuity::G1 | Continuity::G2);
                if scales.is_some() && ends.into_iter().any(is_scaled) {
                    tangent_scales.resize(index, None);
                    tangent_scales.push(scales);
                }
                delivery::elevate(&mut coordinates, dimension, options);
                delivery::round(
                    &mut coordinates,
                    dimension,
                    options,
                    spared.as_ref().map_err(CurveError::clone)?,
                );
                Ok(builder
                    .push(span.start..span.end, &coordinates, None)
                    .map_err(|_| CurveError::Overflow)?)
            });
            failure = failure.or(pushed.err());
        }
        self.coordinates = coordinates;
        failure.map_or(Ok(()), Err)?;
        let path = builder.build()?;
        Fit::measured(
            curve,
            path,
            options,
            comparison,
            tangent_scales,
            passed_through,
        )
    }
}

/// What the crates for one span are asked, here and by the Python package.
#[doc(hidden)]
impl Options {
    /// What the two ends of a lone span keep.
    pub fn ends(&self, dimension: usize) -> [Continuity; 2] {
        Conditions::new(self, dimension).of_segment(true, true)
    }

    pub fn linear(&self, [start, end]: [Continuity; 2]) -> degree_reduce::Options {
        degree_reduce::Options::new(self.degree)
            .with_start(start)
            .with_end(end)
            .with_norm(self.norm)
    }

    pub fn programme(&self, [start, end]: [Continuity; 2]) -> bezier_qp::Options {
        bezier_qp::Options::new(self.degree)
            .with_start(start)
            .with_end(end)
            .with_norm(self.norm)
            .with_method(self.rational)
            .with_tangent_scale(self.tangent_scale.unwrap_or_default())
    }
}

/// Writes the span's polynomial stand-in and returns its tangent scales.
fn convert_rational(
    span: &RawSpan<'_>,
    weights: &[f64],
    options: &bezier_qp::Options,
    coordinates: &mut Vec<f64>,
) -> Result<[f64; 2], FitError> {
    let curve = RationalBezier::from_flat(span.dimension, span.coordinates, weights)?;
    let (polynomial, scales) = bezier_qp::reduce_unmeasured(&curve, options)?;
    coordinates.extend_from_slice(polynomial.coordinates());
    Ok(scales)
}
