//! The L2 projection: the Hermite interpolant of the ends, plus the rest's orthogonal expansion.

use bernstein_core::internal::{Ends, Ratio, elevate, evaluate, halve};
use bezier_metrics::internal::{OrthonormalBasis, gauss_legendre};

use crate::source::Source;

/// Narrower panels add nothing to an integral, and a valid denominator has one sign on each.
const MAX_HALVINGS: usize = 60;
/// Quadrature errors are to fall by e to this power.
const DECAY: f64 = 36.0;

/// The control points of the projection, as offsets from the source's origin.
pub(crate) fn offsets(source: &Source<'_>, degree: usize, ends: Ends) -> Vec<f64> {
    let dimension = source.dimension;
    let basis = OrthonormalBasis::new(degree, ends);
    let hermite = hermite_by_axis(source, ends);
    let hermite = hermite.chunks_exact(ends.total().max(1));

    // Per axis: the coefficient of each term, then the size of the values they came from.
    let stride = basis.usable() + 1;
    let mut sums = vec![0.0; stride * dimension];
    let mut terms = Vec::with_capacity(stride);
    for_each_panel(source, degree, |panel, nodes| {
        let (weights, numerators) = panel.homogeneous.split_at(source.degree + 1);
        for &(local, share) in gauss_legendre(nodes) {
            let at = Ratio::unit(local);
            let t = panel.start + panel.width * local;
            let inverse = evaluate(weights.iter().copied(), at).recip();
            terms.clear();
            terms.extend(basis.values(t));
            let axes = numerators.chunks_exact(weights.len()).zip(hermite.clone());
            for ((numerator, hermite), sums) in axes.zip(sums.chunks_exact_mut(stride)) {
                let value = evaluate(numerator.iter().copied(), at) * inverse;
                let known = evaluate(hermite.iter().copied(), Ratio::unit(t));
                let measure = share * panel.width;
                for (sum, term) in sums.iter_mut().zip(&terms) {
                    *sum += (value - known) * measure * term;
                }
                sums[stride - 1] += (value.abs() + known.abs()) * measure;
            }
        }
    });

    let mut points = vec![0.0; (degree + 1) * dimension];
    let mut values = vec![0.0; degree + 1];
    for (axis, (hermite, sums)) in hermite.zip(sums.chunks_exact(stride)).enumerate() {
        elevate(hermite, &mut values);
        for (j, &coefficient) in sums[..stride - 1].iter().enumerate() {
            // A term's control points are 2ʲ times its size, so mere noise must stay out.
            if coefficient.abs() > (8 + j) as f64 * f64::EPSILON * sums[stride - 1] {
                for (x, term) in values.iter_mut().zip(basis.control_points(j)) {
                    *x += coefficient * term;
                }
            }
        }
        for (point, &x) in points.chunks_exact_mut(dimension).zip(&values) {
            point[axis] = x;
        }
    }
    points
}

/// The polynomial of least degree that meets the end conditions, one axis after another.
fn hermite_by_axis(source: &Source<'_>, ends: Ends) -> Vec<f64> {
    let Some(degree) = ends.total().checked_sub(1) else {
        return vec![0.0; source.dimension];
    };
    let points = source.tied_offsets(degree, ends);
    let axis = |axis: usize| points[axis..].iter().step_by(source.dimension).copied();
    (0..source.dimension).flat_map(axis).collect()
}

struct Panel {
    start: f64,
    width: f64,
    halvings: usize,
    /// The source's coefficients on this panel alone.
    homogeneous: Vec<f64>,
}

/// Halves [0, 1] until each panel is far enough from the poles for a short Gauss rule, and gives
/// each panel with its number of nodes.
fn for_each_panel(source: &Source<'_>, degree: usize, mut visit: impl FnMut(&Panel, usize)) {
    let n = source.degree;
    let most = (16 + 2 * source.degree) as f64;
    let mut pending = vec![Panel {
        start: 0.0,
        width: 1.0,
        halvings: 0,
        homogeneous: source.homogeneous.clone(),
    }];
    while let Some(mut panel) = pending.pop() {
        let extra = nodes_for_reciprocal(&panel.homogeneous[..=n]);
        if extra <= most || panel.halvings == MAX_HALVINGS {
            visit(
                &panel,
                (n + degree) / 2 + 1 + extra.min(most).ceil() as usize,
            );
            continue;
        }
        let mut left = vec![0.0; panel.homogeneous.len()];
        let rows = panel.homogeneous.chunks_exact_mut(n + 1);
        for (right, left) in rows.zip(left.chunks_exact_mut(n + 1)) {
            halve(right, left);
        }
        let width = 0.5 * panel.width;
        let halvings = panel.halvings + 1;
        for (start, homogeneous) in [
            (panel.start + width, panel.homogeneous),
            (panel.start, left),
        ] {
            pending.push(Panel {
                start,
                width,
                halvings,
                homogeneous,
            });
        }
    }
}

/// The Gauss nodes needed for a factor `1 / denominator`, beyond those for the polynomial factors.
///
/// Weights within a share `spread` of their mid-range leave no pole inside the ellipse
/// `|z| + |1 − z| = spread^(−1/n)`, and that ellipse sets the rate at which Gauss rules converge.
fn nodes_for_reciprocal(weights: &[f64]) -> f64 {
    let low = weights.iter().copied().fold(f64::INFINITY, f64::min);
    let high = weights.iter().copied().fold(0.0, f64::max);
    if low <= 0.0 {
        return f64::INFINITY;
    }
    let spread = (high - low) / (high + low);
    let major_axis = spread.powf(-1.0 / (weights.len() - 1) as f64);
    DECAY / (2.0 * major_axis.acosh())
}
