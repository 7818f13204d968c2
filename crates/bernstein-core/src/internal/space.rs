//! Vectors of three coordinates.

/// The length of a vector, without overflow or underflow.
#[inline]
pub fn length([x, y, z]: [f64; 3]) -> f64 {
    x.hypot(y).hypot(z)
}

/// The vector of length 1 in this direction, if there is one.
#[inline]
pub fn unit(vector: [f64; 3]) -> Option<[f64; 3]> {
    let size = length(vector);
    (size > 0.0).then(|| vector.map(|x| x / size))
}

/// The vector from `b` to `a`.
#[inline]
pub fn minus(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

/// The dot product.
#[inline]
pub fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The cross product.
#[inline]
pub fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

/// Up to three coordinates, with zeros for those that are missing.
#[inline]
pub fn in_space(point: &[f64]) -> [f64; 3] {
    [0, 1, 2].map(|axis| point.get(axis).copied().unwrap_or(0.0))
}
