//! The boundaries that XCLIP gives an `INSERT`.
//!
//! Its extension dictionary has an entry `ACAD_FILTER`, a dictionary whose entry `SPATIAL` is a
//! `SPATIAL_FILTER` object.

use std::collections::HashMap;

use bernstein_core::Curve;
use bernstein_core::internal::Spans;

use super::tags::{Tag, find, number_or, own, point};
use crate::geometry::{Affine, Bounds};

pub(super) type Handle = Box<[u8]>;

#[derive(Default)]
pub(super) struct Clips {
    /// From a dictionary to its entry on the way to a filter.
    links: HashMap<Handle, Handle>,
    filters: HashMap<Handle, Clip>,
}

/// The box around a boundary, in its block's coordinates, unless the boundary is tilted or broken.
pub(super) struct Clip(Option<Bounds>);

/// A clip of one copy of a block.
pub(super) struct Window {
    to_block: Affine,
    bounds: Bounds,
}

pub(super) fn extension_dictionary(tags: &[Tag<'_>]) -> Option<Handle> {
    let pair = tags
        .windows(2)
        .find(|pair| pair[0].code == 102 && pair[0].value == b"{ACAD_XDICTIONARY")?;
    Some(pair[1].value.into())
}

impl Clips {
    pub(super) fn add_object(&mut self, kind: &[u8], tags: &[Tag<'_>]) {
        let handle = || find(tags, 5).map_or(Handle::default(), |tag| tag.value.into());
        if kind == b"DICTIONARY" {
            let leads_on = |pair: &&[Tag<'_>]| {
                pair[0].code == 3 && matches!(pair[0].value, b"ACAD_FILTER" | b"SPATIAL")
            };
            if let Some(entry) = tags.windows(2).find(leads_on) {
                self.links.insert(handle(), entry[1].value.into());
            }
        } else if kind == b"SPATIAL_FILTER" && !number_or(tags, 71, 1.0).is_ok_and(|on| on == 0.0) {
            self.filters.insert(handle(), Clip(boundary_box(tags)));
        }
    }

    pub(super) fn of(&self, dictionary: Option<&Handle>) -> Option<&Clip> {
        let filters = self.links.get(dictionary?)?;
        self.filters.get(self.links.get(filters)?)
    }
}

fn boundary_box(tags: &[Tag<'_>]) -> Option<Bounds> {
    let numbers = |code| -> Option<Vec<f64>> {
        let values = own(tags).filter(|tag| tag.code == code);
        values.map(|tag| tag.number().ok()).collect()
    };
    // The first matrix leads from the boundary to the block, and the second into its own plane.
    let values = numbers(40)?;
    let (matrices, _) = values.last_chunk::<24>()?.as_chunks::<12>();
    let [to_block, tilt] = [0, 1].map(|index| Affine::from_rows(&matrices[index]));
    let [nx, ny, _] = point(tags, 210).ok()?;
    let is_level = [nx, ny, to_block.axes[2][0], to_block.axes[2][1]] == [0.0; 4];
    if !is_level || tilt != Affine::IDENTITY {
        return None;
    }
    let xs = numbers(10)?;
    let ys = numbers(20)?;
    let corners: Vec<[f64; 3]> = match (&xs[..], &ys[..]) {
        // Two points are a rectangle.
        (&[a, b], &[c, d]) => vec![[a, c, 0.0], [b, c, 0.0], [b, d, 0.0], [a, d, 0.0]],
        _ if xs.len() > 2 && xs.len() == ys.len() => {
            xs.iter().zip(&ys).map(|(&x, &y)| [x, y, 0.0]).collect()
        }
        _ => return None,
    };
    let corners: Vec<_> = corners.into_iter().map(|at| to_block.apply(at)).collect();
    let is_finite = corners.as_flattened().iter().all(|x| x.is_finite());
    is_finite.then(|| corners.into_iter().collect())
}

impl Clip {
    /// The clip for the copy of its block that `transform` places.
    pub(super) fn window(&self, transform: &Affine) -> Option<Window> {
        Some(Window {
            to_block: transform.inverse(),
            bounds: self.0?,
        })
    }
}

impl Window {
    /// Whether all of a placed curve's control points, and so the curve, lie beyond one side.
    pub(super) fn hides(&self, curve: &Curve) -> bool {
        let (points, _) = curve.control_coordinates().as_chunks();
        let all = |beyond: &dyn Fn([f64; 3]) -> bool| {
            points.iter().all(|&at| beyond(self.to_block.apply(at)))
        };
        let mut weights = curve.raw_spans().filter_map(|span| span.weights).flatten();
        let Bounds { low, high } = self.bounds;
        (0..2).any(|axis| all(&|at| at[axis] < low[axis]) || all(&|at| at[axis] > high[axis]))
            && weights.all(|&w| w > 0.0)
    }
}
