use std::f64::consts::PI;
use std::sync::OnceLock;

const MAX_NODES: usize = 1024;

/// The nodes, ascending, and weights of Gauss–Legendre quadrature on [0, 1]. The rule is exact up
/// to degree `2 * count - 1`. `count` is at most 1024.
pub fn gauss_legendre(count: usize) -> &'static [(f64, f64)] {
    static RULES: [OnceLock<Vec<(f64, f64)>>; MAX_NODES + 1] =
        [const { OnceLock::new() }; MAX_NODES + 1];
    RULES[count].get_or_init(|| (0..count).map(|index| node(count, index)).collect())
}

/// Newton's method from a guess with two correct digits.
fn node(count: usize, index: usize) -> (f64, f64) {
    let mut x = (PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
    for _ in 0..6 {
        let (value, slope) = legendre(count, x);
        x -= value / slope;
    }
    let slope = legendre(count, x).1;
    (
        0.5 * (1.0 - x),
        1.0 / ((1.0 - x) * (1.0 + x) * slope * slope),
    )
}

fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let mut previous = 1.0;
    let mut value = x;
    for k in (2..=degree).map(|k| k as f64) {
        (previous, value) = (
            value,
            ((2.0 * k - 1.0) * x * value - (k - 1.0) * previous) / k,
        );
    }
    (
        value,
        degree as f64 * (previous - x * value) / ((1.0 - x) * (1.0 + x)),
    )
}
