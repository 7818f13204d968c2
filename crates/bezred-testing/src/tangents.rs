//! Directions and derivatives from exact points, and whether two curves can be matched by them.

use bernstein_core::{Curve, Parametric};
use num_traits::ToPrimitive;

use crate::{distance, exact, point, rounded, spread};

/// A point of a curve, and a vector along its tangent.
pub type Element = [Vec<f64>; 2];

/// The exact secant from `t` to the next `f64` some 10⁻¹³ of the domain on, at each of so many places.
pub fn elements(curve: &Curve, count: usize) -> Vec<Element> {
    let domain = curve.domain();
    let step = 1e-13 * (domain.end - domain.start);
    let element = |t: f64| {
        let [from, to] = [t, t + step].map(|t| point(curve, t));
        let secant = to
            .iter()
            .zip(&from)
            .map(|(to, from)| (to - from).to_f64().unwrap());
        [rounded(&from), secant.collect()]
    };
    spread(domain.start..domain.end - 2.0 * step, count)
        .map(element)
        .collect()
}

/// The exact first and second divided differences from `t` on, over steps of 2⁻³⁰. They are means of the
/// derivatives there.
pub fn differences(curve: &Curve, t: f64) -> [Vec<f64>; 2] {
    let times = [0.0, 1.0, 2.0].map(|steps| t + steps * 0.5_f64.powi(30));
    let [a, b, c] = times.map(|t| point(curve, t));
    let [r, s, t] = times.map(exact);
    let of_axis = |axis: usize| {
        let first = (&b[axis] - &a[axis]) / (&s - &r);
        let second = ((&c[axis] - &b[axis]) / (&t - &s) - &first) * exact(2.0) / (&t - &r);
        (first, second)
    };
    let (first, second): (Vec<_>, Vec<_>) = (0..a.len()).map(of_axis).unzip();
    [rounded(&first), rounded(&second)]
}

/// The angle between two vectors, in degrees.
pub fn degrees(a: &[f64], b: &[f64]) -> f64 {
    let unit = |vector: &[f64], sign: f64| -> Vec<f64> {
        let length = distance(vector, &vec![0.0; vector.len()]);
        vector.iter().map(|x| sign * x / length).collect()
    };
    let a = unit(a, 1.0);
    let [apart, together] = [1.0, -1.0].map(|sign| distance(&a, &unit(b, sign)));
    2.0 * apart.atan2(together).to_degrees()
}

/// Whether each of `sparse`, in order, has one of `dense` within this distance and this angle. Where
/// a matching of the curves exists, this holds but for the steps of `dense`.
pub fn are_matched(sparse: &[Element], dense: &[Element], within: f64, angle: f64) -> bool {
    let mut next = 0;
    sparse.iter().all(|[position, tangent]| {
        let found = dense[next..].iter().position(|[other, direction]| {
            distance(position, other) <= within && degrees(tangent, direction) <= angle
        });
        next += found.unwrap_or(0);
        found.is_some()
    })
}
