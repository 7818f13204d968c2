//! Where a path comes nearest to a point.

use crate::internal::{
    Coefficient, Point, Projection, Ratio, jet, largest_magnitude, normalizing_power, offsets_from,
    project,
};
use crate::{CurveError, Path, Segment, validate, with_lanes};

/// A search for the nearest point.
pub trait Nearest {
    /// A parameter at which the curve comes nearest to `target`, and the distance there.
    ///
    /// It descends from each dip among a segment's 4 × degree + 9 samples. That is no proof, so
    /// the distance is only an upper bound; bezier-metrics proves distances.
    ///
    /// # Errors
    ///
    /// When the target has another dimension or is not finite.
    fn nearest(&self, target: &[f64]) -> Result<(f64, f64), CurveError>;
}

impl Nearest for Segment<'_> {
    fn nearest(&self, target: &[f64]) -> Result<(f64, f64), CurveError> {
        validate::same_dimension(self.dimension(), target.len())?;
        validate::numbers("point", target, target.len())?;
        let (share, distance) = with_lanes!(target.len(), N => nearest_share::<N>(self, target));
        Ok((Ratio::unit(share).of_range(&self.range()), distance))
    }
}

impl Nearest for Path {
    /// It searches the 64 segments whose control points' boxes lie nearest.
    fn nearest(&self, target: &[f64]) -> Result<(f64, f64), CurveError> {
        validate::same_dimension(self.dimension(), target.len())?;
        let mut segments: Vec<_> = self
            .segments()
            .map(|segment| (distance_to_box(&segment, target), segment))
            .collect();
        segments.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = segments[0].1.nearest(target)?;
        for (least, segment) in segments.iter().take(64).skip(1) {
            if *least < best.1 {
                best = std::cmp::min_by(best, segment.nearest(target)?, |a, b| a.1.total_cmp(&b.1));
            }
        }
        Ok(best)
    }
}

fn distance_to_box(segment: &Segment<'_>, target: &[f64]) -> f64 {
    let outside = |(axis, x): (usize, &f64)| {
        let offsets = segment.points().map(|point| point[axis] - x);
        let above = offsets.clone().fold(f64::MAX, f64::min);
        above.max(-offsets.fold(f64::MIN, f64::max)).max(0.0)
    };
    target.iter().enumerate().map(outside).fold(0.0, f64::hypot)
}

fn nearest_share<const N: usize>(segment: &Segment<'_>, target: &[f64]) -> (f64, f64) {
    // Seen from the target, at about unit size.
    let offsets = offsets_from(target, segment.coordinates());
    let scale = normalizing_power(largest_magnitude(&offsets));
    let weight = |i: usize| {
        segment.weights().map_or(1.0, |all| {
            all[i] * normalizing_power(largest_magnitude(all))
        })
    };
    let homogeneous = |(i, offset): (usize, &[f64])| {
        Point::from_fn(|axis| offset.get(axis).map_or(0.0, |x| x * scale)).with_weight(1.0)
            * weight(i)
    };
    let points: Vec<Point<N>> = offsets
        .chunks_exact(target.len())
        .enumerate()
        .map(homogeneous)
        .collect();
    let curve = |share: f64| jet(&points, Ratio::unit(share));

    let steps = 4 * segment.degree() + 8;
    let share = |step: usize| step.min(steps) as f64 / steps as f64;
    let samples: Vec<f64> = (0..=steps)
        .map(|step| curve(share(step)).position.norm())
        .collect();
    let is_dip = |&step: &usize| {
        (step == 0 || samples[step] < samples[step - 1])
            && samples[step] <= samples[steps.min(step + 1)]
    };
    let descend = |step: usize| {
        let around = share(step.saturating_sub(1))..share(step + 1);
        project(
            curve,
            &Point::ZERO,
            share(step),
            around,
            share(1),
            Projection::is_exact,
        )
    };
    let best = (0..=steps)
        .filter(is_dip)
        .map(descend)
        .min_by(|a, b| a.square.total_cmp(&b.square));
    best.map_or((0.0, samples[0] / scale), |found| {
        (found.at, found.square.sqrt() / scale)
    })
}
