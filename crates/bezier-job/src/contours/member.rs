use bernstein_core::internal::{Spans, distance, in_space, largest_magnitude, overshoot};
use bezier_io::internal::NOISE;
use bezier_io::{Curve, Parametric, Path, Record};

/// A smaller share of a curve's size is rounding, in a move or in a bound on one.
pub(super) const SLIGHT: f64 = 1e-12;

/// A curve that may become part of a contour.
pub(super) struct Member {
    pub(super) record: usize,
    pub(super) path: Path,
    pub(super) ends: [[f64; 3]; 2],
    pub(super) extent: f64,
    noise: f64,
    /// How near another curve must be for this one to be its duplicate.
    pub(super) radius: f64,
    /// How much of the tolerance dropping it may take.
    pub(super) allowance: f64,
    /// Whether it is a duplicate that would take more.
    pub(super) is_twin: bool,
    /// How far `path` may be from the record's curve, if that is a B-spline.
    pub(super) rounding: f64,
    /// As for a record, and also for the duplicates that it stands for.
    pub(super) depth: f64,
    pub(super) shift: f64,
}

impl Member {
    /// `None` unless the record holds a curve in two or three dimensions.
    pub(super) fn new(index: usize, record: &Record, gap: f64, tolerance: f64) -> Option<Self> {
        let curve = record
            .curve()
            .ok()
            .filter(|curve| (2..=3).contains(&curve.dimension()))?;
        let path = curve.to_path().ok()?;
        let extent = path.extent();
        let magnitude = largest_magnitude(curve.control_coordinates());
        let noise = NOISE * magnitude;
        // Knot insertion takes 10 roundings a degree, in each coordinate and in the weight.
        let roundings = match curve {
            Curve::Nurbs(_)
                if !curve
                    .raw_spans()
                    .all(|span| span.is_bezier() && span.weights.is_none()) =>
            {
                (20 * curve.degree() + 4) as f64
                    * curve.raw_spans().map(overshoot).fold(1.0, f64::max).powi(2)
            }
            _ => 0.0,
        };
        let ends = ends_of(&path)?;
        Some(Self {
            record: index,
            ends,
            path,
            extent,
            noise,
            // Short curves in a row are near each other without being duplicates.
            radius: gap.min(extent / 16.0) + noise,
            allowance: 0.5 * tolerance,
            is_twin: false,
            rounding: roundings * f64::EPSILON * magnitude,
            depth: record.depth(),
            shift: record.shift(),
        })
    }

    pub(super) fn is_point(&self) -> bool {
        self.extent <= self.noise
    }

    /// Whether it is more than detail at the gap's scale.
    pub(super) fn is_long(&self, gap: f64) -> bool {
        self.extent > 2.0 * gap
    }

    /// What its distance from a path that is `apart` from its own comes to.
    pub(super) fn shift_from(&self, apart: f64) -> f64 {
        apart + self.shift + self.rounding
    }

    /// Takes the place of a curve that is dropped, which was this far from its path.
    pub(super) fn stand_for(&mut self, depth: f64, shift: f64) {
        self.depth = self.depth.max(depth);
        self.shift = self.shift.max(shift + self.rounding);
    }

    /// The distance between its own ends.
    pub(super) fn opening(&self) -> f64 {
        distance(&self.ends[0], &self.ends[1])
    }

    pub(super) fn is_closed(&self) -> bool {
        self.opening() <= self.noise
    }
}

pub(super) fn ends_of(path: &Path) -> Option<[[f64; 3]; 2]> {
    let start = path.segments().next()?.ends()[0];
    Some([start, path.segments().next_back()?.ends()[1]].map(in_space))
}
