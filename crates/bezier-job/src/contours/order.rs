//! The order of cutting. A part that is cut free can shift, so what lies inside it comes first.

use bernstein_core::internal::{Bounds, distance};
use bezier_io::{Parametric, Record};
use rayon::prelude::*;

use super::member::ends_of;
use super::tree::{Tree, Visit};

struct Shape {
    bounds: Bounds,
    /// Whether it is closed, or nearly so, as an outline with a tab is.
    encloses: bool,
}

impl Shape {
    fn of(record: &Record) -> Option<Self> {
        let path = record.curve().ok()?.to_path().ok()?;
        let bounds = Bounds::of(&path);
        let [start, end] = ends_of(&path)?;
        Some(Self {
            bounds,
            encloses: distance(&start, &end) <= 0.5 * bounds.diagonal(),
        })
    }

    /// The middle of its box, and its size.
    fn key(&self) -> [f64; 3] {
        let Bounds { low, high } = self.bounds;
        [
            low[0].midpoint(high[0]),
            low[1].midpoint(high[1]),
            self.bounds.diagonal(),
        ]
    }

    /// The keys of all that it could enclose: whatever is smaller, and has its middle in the box.
    fn inside(&self) -> [[f64; 3]; 2] {
        let Bounds { low, high } = self.bounds;
        [
            [low[0], low[1], 0.0],
            [high[0], high[1], self.bounds.diagonal().next_down()],
        ]
    }
}

/// Puts each curve that encloses anything after all that it could enclose. Among the rest, and at each level,
/// those that enclose nothing come last, since together they may be an outline.
pub(crate) fn put_inner_first(records: &mut Vec<Record>) {
    let shapes: Vec<Option<Shape>> = records.par_iter().map(Shape::of).collect();
    let encloser = |index: usize| shapes[index].as_ref().filter(|shape| shape.encloses);
    let mut trees = [true, false].map(|encloses| {
        let of_kind = shapes
            .iter()
            .map(|shape| shape.as_ref().filter(|shape| shape.encloses == encloses));
        Tree::new(
            of_kind
                .zip(0..)
                .filter_map(|(shape, index)| Some((shape?.key(), index))),
        )
    });
    let mut starts: Vec<usize> = (0..records.len()).collect();
    starts.sort_by_key(|&index| encloser(index).is_none());
    let mut waiting: Vec<Option<Record>> = records.drain(..).map(Some).collect();
    for start in starts {
        // Each is smaller than the one before it, so none is found again while it is here.
        let mut nested = vec![start];
        while let Some(&outer) = nested.last() {
            let depth = nested.len();
            let mut strokes = Vec::new();
            if let Some(shape) = encloser(outer).filter(|_| waiting[outer].is_some()) {
                trees[0].search(shape.inside(), |inner| match waiting[inner] {
                    None => Visit::Remove,
                    Some(_) => {
                        nested.push(inner);
                        Visit::Stop
                    }
                });
                if nested.len() > depth {
                    continue;
                }
                trees[1].search(shape.inside(), |stroke| {
                    strokes.push(stroke);
                    Visit::Remove
                });
            }
            strokes.sort_unstable();
            records.extend(
                strokes
                    .into_iter()
                    .chain(nested.pop())
                    .filter_map(|index| waiting[index].take()),
            );
        }
    }
}
