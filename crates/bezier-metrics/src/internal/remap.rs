//! Puts two curves on one domain.
//!
//! One curve's joints are mapped linearly onto the other's domain, and round. That shifts its
//! parameters by a small *drift*, which moves a point by at most the drift times a speed. Across a
//! gap it would move by the whole jump, so gaps are kept in their exact order.

use std::cmp::Ordering;
use std::ops::Range;

use bernstein_core::internal::{Ratio, UNIT_ROUNDOFF, normalizing_power};

use super::pieces::weight_ratio;
use super::{Piece, Pieces};

/// A bound on the rounding of a parameter in `domain`, as a share of its length.
fn drift(domain: &Range<f64>) -> f64 {
    let rounding =
        16.0 * UNIT_ROUNDOFF * domain.start.abs().max(domain.end.abs()) + 4.0 * 0f64.next_up();
    rounding / (domain.end - domain.start)
}

pub(super) fn share_a_domain<const N: usize>([a, b]: &mut [Pieces<N>; 2]) {
    if a.domain() == b.domain() {
        return;
    }
    // Only joints round, and they round less in a finer domain.
    let cost = |moved: &Pieces<N>, onto: &Pieces<N>| {
        (moved.list().len() - 1) as f64 * drift(&onto.domain())
    };
    if cost(b, a) <= cost(a, b) {
        remap(b, a);
    } else {
        remap(a, b);
    }
}

fn remap<const N: usize>(moved: &mut Pieces<N>, fixed: &Pieces<N>) {
    let [own, common] = [moved.domain(), fixed.domain()];
    let mut ends = Vec::with_capacity(moved.list().len());
    let mut error = 0.0;
    let mut others = fixed.list()[1..]
        .iter()
        .filter(|piece| !piece.joined)
        .peekable();
    let window = drift(&common) * (common.end - common.start);
    for piece in &moved.list()[1..] {
        let mut end = Ratio::of(piece.start, own.start, own.end).of_range(&common);
        while others.next_if(|other| other.start < end - window).is_some() {}
        let last = end + window;
        for other in others
            .clone()
            .take_while(|other| !piece.joined && other.start <= last)
        {
            end = match compare_shares(piece.start, &own, other.start, &common) {
                Ordering::Less => end.min(other.start.next_down()),
                Ordering::Equal => other.start,
                Ordering::Greater => end.max(other.start.next_up()),
            };
        }
        ends.push(end);
    }
    if !ends.is_empty() {
        // Where the moved curve jumps the other is continuous, so the shift counts as one along that.
        let has_gaps = moved.list()[1..].iter().any(|piece| !piece.joined);
        let speed = fastest(moved) + if has_gaps { fastest(fixed) } else { 0.0 };
        error = (2.02 * drift(&common) * speed).min(2.0 * moved.radius().max(fixed.radius()));
    }
    ends.push(common.end);
    moved.set_joints(common.start, &ends, error);
}

/// Floater's bound on a rational curve's speed, degree × weight ratio × diameter, by the share of
/// the whole domain.
fn fastest<const N: usize>(curve: &Pieces<N>) -> f64 {
    let domain = curve.domain();
    let speed = |piece: &Piece| {
        let points = curve.points(piece);
        let distances = points
            .iter()
            .map(|point| (point.cartesian() - points[0].cartesian()).norm());
        let diameter = 2.0 * (distances.fold(0.0, f64::max) + 2.0 * curve.error());
        let stretch = (domain.end - domain.start) / (piece.end - piece.start);
        (points.len() - 1) as f64 * weight_ratio(points) * diameter * stretch
    };
    curve.list().iter().map(speed).fold(0.0, f64::max)
}

/// The order of the shares that `s` and `t` cut off their domains: exactly, the sign of
/// (s − a₀)(b₁ − b₀) − (t − b₀)(a₁ − a₀).
fn compare_shares(s: f64, a: &Range<f64>, t: f64, b: &Range<f64>) -> Ordering {
    let normalized = |x: f64, domain: &Range<f64>| {
        let scale = normalizing_power(domain.start.abs().max(domain.end.abs()));
        [x, domain.start, domain.end].map(|value| value * scale)
    };
    let [s, a0, a1] = normalized(s, a);
    let [t, b0, b1] = normalized(t, b);
    let products = [[s, b1], [-s, b0], [-a0, b1], [-t, a1], [t, a0], [b0, a1]];
    // Shewchuk's expansion: parts that do not overlap and rise in size, so the last has the sign.
    let mut parts: Vec<f64> = Vec::new();
    for [x, y] in products {
        for mut carry in [x.mul_add(y, -(x * y)), x * y] {
            for part in &mut parts {
                let sum = carry + *part;
                let rounded = sum - carry;
                *part = (carry - (sum - rounded)) + (*part - rounded);
                carry = sum;
            }
            parts.push(carry);
        }
    }
    let leading = parts.into_iter().rfind(|&part| part != 0.0);
    leading.map_or(Ordering::Equal, |part| part.total_cmp(&0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_compared_exactly() {
        // The nearest f64 to a third is below it, and that to a tenth above.
        assert_eq!(
            compare_shares(1.0 / 3.0, &(0.0..1.0), 1.0, &(0.0..3.0)),
            Ordering::Less
        );
        assert_eq!(
            compare_shares(0.1, &(0.0..1.0), 8.0, &(7.0..17.0)),
            Ordering::Greater
        );
        assert_eq!(
            compare_shares(0.75, &(0.0..1.0), 1e9, &(-2e9..2e9)),
            Ordering::Equal
        );
    }
}
