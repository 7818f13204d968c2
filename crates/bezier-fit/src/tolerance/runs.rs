//! Cuts a source at its corners and gaps, and around the spans that pass through.

use std::ops::Range;

use bernstein_core::internal::{RawSpan, Spans, View};
use bernstein_core::{Continuity, CurveError, Parametric, Path};
use bezier_metrics::internal::{Frame, Pieces};

use super::output::Pin;
use super::source::{End, is_plainly_smooth};
use crate::conditions::Conditions;
use crate::{Options, outline};

/// Pieces of the source with no corner or gap between them.
#[derive(Clone, Debug)]
pub(super) struct Run<'a> {
    pub(super) pieces: Range<usize>,
    pub(super) range: Range<f64>,
    pub(super) conditions: Conditions,
    pub(super) pins: [Pin<'a>; 2],
}

/// A part of the source that is dealt with on its own.
#[derive(Clone, Debug)]
pub(super) enum Stretch<'a> {
    /// A span that passes through; `exact` if these are the coordinates that the source stores.
    Kept {
        piece: usize,
        range: Range<f64>,
        coordinates: &'a [f64],
        exact: bool,
    },
    Fitted(Run<'a>),
}

/// The Bézier spans of a curve that passes through whole.
pub(super) fn kept_spans(curve: View<'_>, options: &Options) -> Result<Option<Path>, CurveError> {
    let passes = !options.simplify
        && curve
            .raw_spans()
            .all(|span| outline::is_within_degree(&span, options));
    let coordinates = curve.control_coordinates();
    if coordinates
        .iter()
        .zip(&coordinates[curve.dimension()..])
        .all(|(x, y)| x == y)
        && !passes
    {
        // A curve that is a single point is exact at any degree.
        let mut builder = bernstein_core::PathBuilder::new(curve.dimension());
        builder.push(
            curve.domain(),
            &coordinates[..curve.dimension()].repeat(options.degree + 1),
            None,
        )?;
        return builder.build().map(Some);
    }
    passes.then(|| outline::spans_of(curve)).transpose()
}

/// `tolerance` is in the frame's units.
pub(super) fn stretches<'a, const N: usize>(
    curve: View<'a>,
    kept: Option<&'a Path>,
    source: &Pieces<N>,
    frame: &Frame,
    conditions: &Conditions,
    options: &Options,
    tolerance: f64,
) -> Result<Vec<Stretch<'a>>, CurveError> {
    if let Some(path) = kept {
        let spans = path.segments().zip(curve.into_spans()).enumerate();
        return Ok(spans
            .map(|(piece, (segment, span))| {
                let exact = frame.radius() == 0.0
                    || (span.is_bezier() && span.coordinates == segment.coordinates());
                Stretch::Kept {
                    piece,
                    range: segment.range(),
                    coordinates: segment.coordinates(),
                    exact,
                }
            })
            .collect());
    }

    let pieces = source.list();
    let gap =
        (outline::COINCIDENT * frame.radius() + 4.0 * frame.resolution()).min(0.125 * tolerance);
    // Two unit tangents that point away from a joint add up to this at the corner angle.
    let corner = 2.0 * (0.5 * options.corner_angle.to_radians()).sin();
    let cosine = options.corner_angle.to_radians().cos();
    let (mut plan, mut first) = (Vec::<Stretch<'a>>::new(), 0);
    let mut previous: Option<RawSpan<'a>> = None;
    for span in curve.into_spans() {
        let last = first
            + pieces[first..]
                .iter()
                .take_while(|piece| piece.end < span.end)
                .count();
        // In a path, lines and cubics stay as they are between the arcs that need fitting.
        if !options.simplify && span.knots.is_empty() && outline::is_within_degree(&span, options) {
            plan.push(Stretch::Kept {
                piece: first,
                range: span.start..span.end,
                coordinates: span.coordinates,
                exact: true,
            });
        } else {
            let (mut touches, mut smooth) = (false, false);
            if span.joined && is_plainly_smooth(source, first, cosine) {
                (touches, smooth) = (true, true);
            } else if let Some(previous) = previous {
                touches = span.joined
                    || (previous.exact_end().is_some()
                        && previous.exact_end() == span.exact_start());
                let [before, after] = [
                    End::at(source, first - 1, span.start, false),
                    End::at(source, first, span.start, true),
                ];
                touches |= (before.position - after.position).norm() <= gap;
                smooth = touches && (before.direction + after.direction).norm() <= corner.max(1e-9);
            }
            let end = span.exact_end().map_or(Pin::Unpinned, Pin::Given);
            match plan.last_mut() {
                Some(Stretch::Fitted(run)) if smooth => {
                    (run.pieces.end, run.range.end, run.pins[1]) = (last + 1, span.end, end)
                }
                _ => {
                    let start = if touches && conditions.joint != Continuity::None {
                        Pin::Previous
                    } else {
                        span.exact_start().map_or(Pin::Unpinned, Pin::Given)
                    };
                    let at_start = if first == 0 {
                        conditions.start
                    } else {
                        conditions.joint
                    };
                    plan.push(Stretch::Fitted(Run {
                        pieces: first..last + 1,
                        range: span.start..span.end,
                        conditions: Conditions {
                            start: at_start,
                            end: conditions.joint,
                            ..*conditions
                        },
                        pins: [start, end],
                    }));
                }
            }
        }
        (previous, first) = (Some(span), last + 1);
    }
    if let Some(Stretch::Fitted(run)) = plan.last_mut() {
        run.conditions.end = conditions.end;
        if conditions.start != Continuity::None && outline::closes_within_rounding(curve)? {
            run.pins[1] = Pin::First;
        }
    }
    Ok(plan)
}
