//! What joining has to tell.

use std::fmt;

use bernstein_core::internal::{in_space, largest_magnitude};
use serde::Serialize;

use super::member::SLIGHT;
use crate::wording::counted;

/// An end of a contour that joining has left open.
#[derive(Clone, Debug, Serialize)]
pub struct OpenEnd {
    pub(super) id: Option<String>,
    pub(super) layer: Option<String>,
    pub(super) place: Vec<f64>,
    pub(super) gap: f64,
    #[serde(rename = "branch")]
    pub(super) is_branch: bool,
}

impl OpenEnd {
    /// The id of the input's curve that ends here.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// Its two or three coordinates.
    pub fn place(&self) -> &[f64] {
        &self.place
    }

    /// The distance to the nearest other open end of its layer and colour.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// Whether it is open because more than two ends meet here.
    pub fn is_branch(&self) -> bool {
        self.is_branch
    }

    pub(crate) fn in_space(&self) -> [f64; 3] {
        in_space(&self.place)
    }
}

impl fmt::Display for OpenEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = largest_magnitude(&self.place);
        let shown = if self.place.get(2) == Some(&0.0) {
            &self.place[..2]
        } else {
            &self.place
        };
        let place: Vec<String> = shown
            .iter()
            .map(|&x| digits(if x.abs() < SLIGHT * size { 0.0 } else { x }, 8).to_string())
            .collect();
        write!(f, "({})", place.join(", "))?;
        self.id
            .iter()
            .try_for_each(|id| write!(f, ", curve {id}"))?;
        self.layer
            .iter()
            .try_for_each(|layer| write!(f, ", layer {layer}"))?;
        let cause = if self.is_branch {
            "a branch, where "
        } else {
            ""
        };
        write!(f, ": {cause}the nearest gap is {}", shown_gap(self.gap))
    }
}

fn digits(x: f64, count: usize) -> f64 {
    format!("{x:.0$e}", count - 1).parse().unwrap_or(x) + 0.0
}

fn shown_gap(gap: f64) -> String {
    match digits(gap, 3) {
        gap @ (0.0 | 1e-4..1e9) => gap.to_string(),
        gap => format!("{gap:e}"),
    }
}

/// What joining did.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Joining {
    pub(super) curves: usize,
    pub(super) closed: usize,
    pub(super) open: usize,
    /// Joints whose ends were further apart than rounding explains.
    pub(super) gaps: usize,
    pub(super) widest_gap: f64,
    pub(super) duplicates: usize,
    /// Duplicates that stay, since dropping them would take over half the tolerance.
    pub(super) duplicates_kept: usize,
    /// Curves of no length, and short ones at the end of a long one. They are dropped too.
    pub(super) specks: usize,
    /// Those that are not in two or three dimensions, or not flat enough for the output.
    pub(super) passed_over: usize,
    pub(crate) open_ends: Vec<OpenEnd>,
}

impl fmt::Display for Joining {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "joined: {} into {} and {} open",
            counted(self.curves, "curve"),
            counted(self.closed, "closed contour"),
            self.open
        )?;
        let gaps = format!("of up to {} closed", shown_gap(self.widest_gap));
        let others = [
            (self.gaps, "gap", gaps.as_str()),
            (self.duplicates, "duplicate", "dropped"),
            (
                self.duplicates_kept,
                "duplicate",
                "kept, being over half the tolerance apart",
            ),
            (self.specks, "speck", "dropped"),
            (
                self.passed_over,
                "curve",
                "passed over, for a dimension or a depth that contours cannot have",
            ),
        ];
        let mut present = others.into_iter().filter(|&(count, ..)| count > 0);
        present.try_for_each(|(count, noun, fate)| write!(f, "; {} {fate}", counted(count, noun)))
    }
}
