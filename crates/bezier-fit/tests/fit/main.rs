//! bezier-fit as its users see it. One program, since linking is the slow part.

mod angles;
mod arcs;
mod awkward;
mod checks;
mod cubics;
mod curvature;
mod derivatives;
mod fairness;
mod limits;
mod proof;
#[cfg(feature = "serde")]
mod released;
mod segments;
mod simplify;
mod spanwise;
mod splines;
mod truetype;
