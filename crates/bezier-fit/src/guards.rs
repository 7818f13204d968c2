//! Floors and caps that keep arithmetic finite. Lengths are in a frame where the curve has a size of about 1.

pub(crate) use bernstein_core::internal::TINY;

/// [`TINY`] for a divisor that is a square.
pub(crate) const TINY_SQUARE: f64 = 1e-200;

/// Caps a quotient, so that its square is still finite.
pub(crate) const HUGE: f64 = 1e100;

/// In radians: directions that differ by less are one, since differences of near points lose that much.
pub(crate) const PARALLEL: f64 = 1e-9;

/// On the diagonal of normal equations, this leaves as it is an unknown that nothing decides.
pub(crate) const RIDGE: f64 = 1e-14;

/// Keeps a step's equations definite where the error or the samples vanish.
pub(crate) const LEAST_DAMPING: f64 = 1e-13;
