//! One segment for one span, the best whose ends keep their curvature.
//!
//! The best curve U that keeps only the end points has an error that is orthogonal to every further
//! change. So the best one under more conditions is the nearest to U, and that distance depends on
//! the tied control points alone.

use std::array::from_fn;

use bernstein_core::internal::{Ends, Point, RawSpan, Spans};
use bernstein_core::{Bezier, Continuity, RationalBezier};
use bezier_metrics::internal::EndCorrection;
use degree_reduce::internal::control_degree;

use super::{FEATURES, Handle, Legs, Programme, SHORTEST_LEG, curvature};
use crate::source::{End, Source};
use crate::{FitError, Options};

/// The quartic can have several minima. Searches start with these multiples of the mean leg at each end.
const STARTS: [f64; 4] = [0.3, 1.0, 2.0, 4.0];

/// An end that keeps its tangent.
#[derive(Clone, Copy)]
struct Side<const N: usize> {
    handle: Handle<N>,
    position: Point<N>,
    /// The legs that keep the source's derivatives.
    natural: [f64; 2],
}

/// Writes the stand-in for a Bézier span, and returns its tangent scales. The `ends` fit the degree.
pub(crate) fn reduce<const N: usize>(
    span: &RawSpan<'_>,
    ends: [Continuity; 2],
    options: &Options,
    coordinates: &mut Vec<f64>,
) -> Result<[f64; 2], FitError> {
    let degree = options.degree;
    let is_geometric = ends.map(|end| matches!(end, Continuity::G1 | Continuity::G2));
    let loose = options.programme(from_fn(|side| match is_geometric[side] {
        true => Continuity::C(0),
        false => ends[side],
    }));
    let mut source = Source::<N>::default();
    let (relaxed, norm_degree) = if let Some(weights) = span.unequal_weights() {
        let curve = RationalBezier::from_flat(span.dimension, span.coordinates, weights)?;
        source.load(curve.view())?;
        let norm_degree = options.rational.polygon_degree(span.degree(), degree);
        (bezier_qp::reduce_unmeasured(&curve, &loose)?.0, norm_degree)
    } else {
        let curve = Bezier::from_flat(span.dimension, span.coordinates)?;
        source.load(curve.view())?;
        (
            bezier_qp::reduce_unmeasured(&curve, &loose)?.0,
            span.degree(),
        )
    };
    let mut points = Vec::new();
    source.frame.enter(relaxed.coordinates(), &mut points);
    let mut points: Vec<Point<N>> = points.iter().map(|point| point.with_weight(0.0)).collect();

    let sides = [0, 1].map(|side| Side::of(&source, side, ends[side], degree));
    let [start, end] = [0, 1].map(|side| match sides[side] {
        Some(side) => 1 + side.handle.points(),
        None if is_geometric[side] => 1,
        None => ends[side].conditions(),
    });
    let tied = Ends { start, end };
    let norm = control_degree(options.norm, norm_degree.max(degree));
    let correction = EndCorrection::new(degree, tied, norm);
    // Each point that a handle places: its side, its number from that end, its index, and its rank among the tied.
    let placed: Vec<_> = (0..2)
        .filter_map(|side| Some((side, sides[side]?)))
        .flat_map(|(side, own)| {
            (1..=own.handle.points()).map(move |nth| {
                let [index, rank] = [degree, tied.total() - 1].map(|last| [nth, last - nth][side]);
                (side, own, nth, index, rank)
            })
        })
        .collect();

    let mean_leg = length_of(&source) / degree as f64;
    let least = |side: Side<N>| {
        let sharp = side.handle.leg_for(mean_leg);
        SHORTEST_LEG * side.natural[0].min(mean_leg).min(sharp)
    };
    let mut programme = Programme {
        hessian: [[0.0; FEATURES]; FEATURES],
        descent: [0.0; FEATURES],
        origin: sides.map(|side| [side.map_or(1.0, least), 0.0]),
        least: sides.map(|side| [side.map_or(1.0, least), f64::NEG_INFINITY]),
    };
    for &(side, own, nth, _, rank) in &placed {
        for &(other_side, other, other_nth, index, other_rank) in &placed {
            let product = correction.product(rank, other_rank);
            let offset = other.handle.offset(other_nth, programme.origin[other_side]);
            let miss = points[index] - other.position - offset;
            for (row, feature) in (3 * side..).zip(own.handle.features(nth)) {
                programme.descent[row] += product * feature.dot(&miss);
                for (column, other) in (3 * other_side..).zip(other.handle.features(other_nth)) {
                    programme.hessian[row][column] += product * feature.dot(&other);
                }
            }
        }
    }
    let natural = sides.map(|side| side.map_or([1.0, 0.0], |side| side.natural));
    let legs = best_legs(&programme, natural, mean_leg);

    for &(side, own, nth, index, rank) in &placed {
        let target = own.position + own.handle.offset(nth, legs[side]);
        let shift = target - std::mem::replace(&mut points[index], target);
        for (free, &share) in tied.free(degree).zip(correction.shape(rank)) {
            points[free] = points[free] + shift * share;
        }
    }
    source.frame.leave(&points, coordinates);
    // The tied points that no handle places keep their bits.
    for index in tied.fixed(degree) {
        if placed.iter().all(|point| point.3 != index) {
            let own = index * span.dimension..(index + 1) * span.dimension;
            coordinates[own.clone()].copy_from_slice(&relaxed.coordinates()[own]);
        }
    }
    Ok(from_fn(|side| {
        sides[side].map_or(1.0, |own| legs[side][0] / own.natural[0])
    }))
}

/// The lowest of the minima below the `natural` legs and a grid of others.
fn best_legs(programme: &Programme, natural: Legs, mean_leg: f64) -> Legs {
    let grid = STARTS.into_iter().flat_map(|first| {
        STARTS.map(|second| {
            from_fn(|side| {
                let leg = [first, second][side] * mean_leg;
                [leg.max(programme.least[side][0]), leg]
            })
        })
    });
    let minima = [natural].into_iter().chain(grid);
    minima
        .map(|start| programme.descend(start))
        .map(|legs| (programme.value(legs), legs))
        .filter(|(value, _)| value.is_finite())
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(natural, |(_, legs)| legs)
}

/// That of the control polygon.
fn length_of<const N: usize>(source: &Source<N>) -> f64 {
    let of_piece = |piece| {
        let legs = source.polygon(piece).zip(source.polygon(piece).skip(1));
        legs.map(|(from, to)| (to - from).norm()).sum::<f64>()
    };
    (0..source.list().len()).map(of_piece).sum()
}

impl<const N: usize> Side<N> {
    /// `None` if the end keeps no tangent, or the curve is a single point.
    fn of(source: &Source<N>, side: usize, kept: Continuity, degree: usize) -> Option<Self> {
        let end = match side {
            0 => End::at(source, 0, 0.0, true),
            _ => End::at(source, source.list().len() - 1, 1.0, false),
        };
        if !matches!(kept, Continuity::G1 | Continuity::G2) || end.direction.norm() < 0.5 {
            return None;
        }
        let m = degree as f64;
        let curvature = curvature(source, &end);
        let mut natural = [end.speed_over(1.0) / m, 0.0];
        if curvature.is_none() {
            // No scale applies to a zero derivative.
            natural[0] = length_of(source) / m;
        } else if kept == Continuity::G2 {
            let mut points = [end.position; 3];
            end.osculating_points(source, 1.0, degree, &mut points);
            natural[1] = (points[2] - points[1]).dot(&end.direction);
        }
        let handle = Handle {
            tangent: end.direction,
            bend: curvature
                .filter(|_| kept == Continuity::G2)
                .map(|curvature| curvature * (m / (m - 1.0))),
        };
        Some(Self {
            handle,
            position: end.position,
            natural,
        })
    }
}
