use bernstein_core::internal::{Coefficient, Point, UNIT_ROUNDOFF, is_small, normalizing_power};

/// Coordinates centred on a curve and scaled by a power of two to about unit size, so that
/// rounding errors depend on the curve's extent and not on its position or units.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    origin: Vec<f64>,
    scale: f64,
    radius: f64,
    resolution: f64,
}

impl Frame {
    /// Moves the frame onto the bounding box of these sets of points.
    pub fn cover(&mut self, dimension: usize, point_sets: &[&[f64]]) {
        let mut widest = 0.0_f64;
        let mut diagonal = 0.0_f64;
        let mut magnitude = 0.0;
        self.origin.clear();
        for axis in 0..dimension {
            let mut low = f64::MAX;
            let mut high = f64::MIN;
            for set in point_sets {
                for &x in set[axis..].iter().step_by(dimension) {
                    low = if x < low { x } else { low };
                    high = if x > high { x } else { high };
                }
            }
            let middle = 0.5 * (low + high);
            let half_width = (high - middle).max(middle - low);
            self.origin.push(middle);
            if half_width > 0.0 {
                magnitude += middle.abs() + half_width;
            }
            // The squared diagonal, in units of the widest half so far, which cannot underflow.
            if half_width > widest {
                diagonal = diagonal * (widest / half_width).powi(2) + 1.0;
                widest = half_width;
            } else if half_width > 0.0 {
                diagonal += (half_width / widest).powi(2);
            }
        }
        self.scale = if widest > 0.0 {
            normalizing_power(widest)
        } else {
            1.0
        };
        self.radius = 1.001 * widest * self.scale * diagonal.sqrt();
        self.resolution = (UNIT_ROUNDOFF * magnitude).next_up() * self.scale;
    }

    /// Coordinates per point.
    #[inline(always)]
    pub fn dimension(&self) -> usize {
        self.origin.len()
    }

    /// Frame units per coordinate unit: a power of two.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// No covered point is farther from the origin, in frame units.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// Appends points in the frame, with weight 1: one rounding per coordinate.
    #[inline(always)]
    pub fn enter<const N: usize>(&self, coordinates: &[f64], points: &mut Vec<Point<N>>) {
        // The usual dimensions get loops of fixed length.
        match self.origin[..] {
            [x, y] if const { is_small(N) } => self.enter_from(&[x, y], coordinates, points),
            [x, y, z] if const { is_small(N) } => self.enter_from(&[x, y, z], coordinates, points),
            _ => self.enter_from(&self.origin, coordinates, points),
        }
    }

    #[inline(always)]
    fn enter_from<const N: usize>(
        &self,
        origin: &[f64],
        coordinates: &[f64],
        points: &mut Vec<Point<N>>,
    ) {
        points.reserve(coordinates.len() / origin.len());
        for point in coordinates.chunks_exact(origin.len()) {
            let mut local = Point::ZERO.with_weight(1.0);
            for ((local, x), origin) in local.0.iter_mut().zip(point).zip(origin) {
                *local = (x - origin) * self.scale;
            }
            points.push(local);
        }
    }

    /// Appends the coordinates of Cartesian points in the frame: one rounding each.
    #[inline(always)]
    pub fn leave<const N: usize>(&self, points: &[Point<N>], coordinates: &mut Vec<f64>) {
        match self.origin[..] {
            [x, y] if const { is_small(N) } => self.leave_to(&[x, y], points, coordinates),
            [x, y, z] if const { is_small(N) } => self.leave_to(&[x, y, z], points, coordinates),
            _ => self.leave_to(&self.origin, points, coordinates),
        }
    }

    #[inline(always)]
    fn leave_to<const N: usize>(
        &self,
        origin: &[f64],
        points: &[Point<N>],
        coordinates: &mut Vec<f64>,
    ) {
        let unit = 1.0 / self.scale;
        for point in points {
            coordinates.extend(
                point
                    .0
                    .iter()
                    .zip(origin)
                    .map(|(x, origin)| x * unit + origin),
            );
        }
    }

    /// About how far [`leave`](Self::leave) may move a covered point, in frame units.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// A length in coordinate units, rounded up where scaling underflows.
    pub fn length_at_least(&self, length: f64) -> f64 {
        let scaled = length / self.scale;
        if scaled * self.scale < length {
            scaled.next_up()
        } else {
            scaled
        }
    }

    /// A length in coordinate units, rounded down where scaling underflows.
    pub fn length_at_most(&self, length: f64) -> f64 {
        let scaled = length / self.scale;
        if scaled * self.scale > length {
            scaled.next_down()
        } else {
            scaled
        }
    }
}
