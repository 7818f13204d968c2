//! What other entities say about each entity: where it is placed, and whether it is in space.

use std::collections::HashSet;
use std::rc::Rc;

use super::sections::Sections;
use crate::budget::{Budget, COPY};
use crate::geometry::Affine;
use crate::text::whole;
use crate::{IoError, MAX_NESTING};

const COMPOSITE: usize = 102;
pub(super) const MATRIX: usize = 124;
const BOUNDARY: usize = 141;
const CURVE_ON_SURFACE: usize = 142;
const GROUP: usize = 402;
const SUBFIGURE_INSTANCE: usize = 408;
const LOOP: usize = 508;

pub(super) const MAKERS: &str = "the placements";

/// Everything is by directory index.
pub(super) struct Links<'a> {
    sections: &'a Sections,
    budget: &'a Budget,
    /// Whether it lies in a surface's parameter plane. Few writers flag that in the directory.
    parametric: Vec<bool>,
    /// The entities that it is a part of, whose matrices apply after its own.
    parents: Vec<Vec<usize>>,
    /// A matrix entity's matrix, or the scale and shift of a subfigure's instance.
    maps: Vec<Option<Box<Affine>>>,
    placements: Vec<Option<Result<Rc<[Affine]>, IoError>>>,
}

/// The pointers that an entity holds, to its parts in space and to those in a parameter plane.
#[derive(Default)]
struct Parts {
    in_space: Vec<f64>,
    in_plane: Vec<f64>,
}

impl<'a> Links<'a> {
    pub(super) fn new(sections: &'a Sections, budget: &'a Budget) -> Self {
        let count = sections.directory.len();
        let flags = sections.directory.iter();
        let mut links = Self {
            sections,
            budget,
            parametric: flags.map(|entity| entity.flagged_parametric).collect(),
            parents: vec![Vec::new(); count],
            maps: vec![None; count],
            placements: vec![None; count],
        };
        let mut composites = vec![Vec::new(); count];
        for (index, entity) in sections.directory.iter().enumerate() {
            let has_parts = match entity.kind {
                GROUP => matches!(entity.form, 1 | 7 | 14 | 15),
                kind => {
                    matches!(kind, 102 | 118..=124 | 130 | 140..=144 | 186 | 308 | 408 | 430 | 504..=514)
                }
            };
            let Some(values) = has_parts.then(|| sections.numbers(entity).ok()).flatten() else {
                continue;
            };
            links.maps[index] = own_map(entity.kind, &values).map(Box::new);
            let parts = parts(entity.kind, &values);
            let target = |pointer: &f64| sections.index(whole(*pointer)?);
            for part in parts.in_space.iter().filter_map(target) {
                links.parents[part].push(index);
                composites[index].extend((entity.kind == COMPOSITE).then_some(part));
            }
            for part in parts.in_plane.iter().filter_map(target) {
                links.parametric[part] = true;
            }
        }
        let mut pending: Vec<usize> = (0..count).filter(|&at| links.parametric[at]).collect();
        while let Some(composite) = pending.pop() {
            for part in std::mem::take(&mut composites[composite]) {
                links.parametric[part] = true;
                pending.push(part);
            }
        }
        links
    }

    pub(super) fn is_parametric(&self, index: usize) -> bool {
        self.parametric[index]
    }

    /// The different maps from an entity's own coordinates to the model's; there is at least one.
    pub(super) fn placements(
        &mut self,
        index: usize,
        depth: usize,
    ) -> Result<Rc<[Affine]>, IoError> {
        if let Some(known) = &self.placements[index] {
            return known.clone();
        }
        let too_deep = IoError::Limit(format!(
            "entities nest more than {MAX_NESTING} deep; look for one that holds itself"
        ));
        if depth > MAX_NESTING {
            return Err(too_deep);
        }
        // Whoever meets this entry before it is replaced is inside the entity.
        self.placements[index] = Some(Err(too_deep));
        let found = self.place(index, depth);
        self.placements[index].insert(found).clone()
    }

    fn place(&mut self, index: usize, depth: usize) -> Result<Rc<[Affine]>, IoError> {
        let own = self.own_matrices(index)?;
        let mut seen = HashSet::new();
        let mut placements = Vec::new();
        for parent in std::mem::take(&mut self.parents[index]) {
            let outers = self.placements(parent, depth + 1)?;
            self.budget
                .spend_on_copies((outers.len() - 1) * COPY / 2, MAKERS)?;
            // A group that moves nothing only lists its members, and is no copy of them.
            if self.sections.directory[parent].kind == GROUP && *outers == [Affine::IDENTITY] {
                continue;
            }
            for placement in outers.iter().map(|outer| outer.after(&own)) {
                let [x, y, z] = placement.axes;
                let bits = [x, y, z, placement.origin].map(|row| row.map(|x| (x + 0.0).to_bits()));
                placements.extend(seen.insert(bits).then_some(placement));
            }
        }
        placements.extend(placements.is_empty().then_some(own));
        Ok(placements.into())
    }

    fn own_matrices(&self, index: usize) -> Result<Affine, IoError> {
        let directory = &self.sections.directory;
        let mut total = self.maps[index]
            .as_deref()
            .copied()
            .unwrap_or(Affine::IDENTITY);
        let mut pointer = directory[index].transform;
        for _ in 0..=MAX_NESTING {
            if pointer == 0 {
                return Ok(total);
            }
            let found = (self.sections.index(pointer))
                .filter(|&index| directory[index].kind == MATRIX)
                .and_then(|index| Some((index, self.maps[index].as_ref()?)));
            let (index, matrix) = found.ok_or_else(|| {
                IoError::malformed(format!(
                    "entity {pointer} is not a transformation matrix; export the file again"
                ))
            })?;
            total = matrix.after(&total);
            pointer = directory[index].transform;
        }
        Err(IoError::Limit(format!(
            "transformation matrices chain more than {MAX_NESTING} deep; look for one that names itself"
        )))
    }
}

fn own_map(kind: usize, values: &[f64]) -> Option<Affine> {
    let value = |index: usize| values.get(index).copied().unwrap_or(0.0);
    match kind {
        MATRIX => values.first_chunk().map(Affine::from_rows),
        SUBFIGURE_INSTANCE => Some(Affine {
            origin: [1, 2, 3].map(value),
            ..Affine::scaling([if value(4) == 0.0 { 1.0 } else { value(4) }; 3])
        }),
        _ => None,
    }
}

fn parts(kind: usize, values: &[f64]) -> Parts {
    let every = |count: &f64, rest: &[f64], stride: usize| -> Vec<f64> {
        let firsts = rest.iter().step_by(stride);
        firsts.take(*count as usize).copied().collect()
    };
    let in_space = match (kind, values) {
        (COMPOSITE | GROUP, [count, rest @ ..]) | (308, [_, _, count, rest @ ..]) => {
            every(count, rest, 1)
        }
        // Surfaces on curves, offsets, and instances.
        (118 | 120, [first, second, ..]) => vec![*first, *second],
        (122 | 130 | SUBFIGURE_INSTANCE | 430, [only, ..]) | (140, [_, _, _, _, only, ..]) => {
            vec![*only]
        }
        (CURVE_ON_SURFACE, &[_, _, in_plane, in_space, ..]) => {
            return Parts {
                in_space: vec![in_space],
                in_plane: Vec::from_iter((in_plane != in_space).then_some(in_plane)),
            };
        }
        // Per curve: a pointer, a sense, a count, and that many pointers.
        (BOUNDARY, [_, _, _, count, rest @ ..]) => return edges(*count, rest, 2, 0, 1),
        // Per edge: a type, a pointer, two more fields, a count, and that many flags with pointers.
        (LOOP, [count, rest @ ..]) => return edges(*count, rest, 4, 1, 2),
        // Faces: a surface and its boundaries.
        (143, [_, surface, count, rest @ ..]) | (510, [surface, count, _, rest @ ..]) => {
            [vec![*surface], every(count, rest, 1)].concat()
        }
        (144, [surface, _, count, outer, rest @ ..]) => {
            [vec![*surface, *outer], every(count, rest, 1)].concat()
        }
        // A solid's shells, a shell's faces, and the curves of a list of edges.
        (186, [shell, _, count, rest @ ..]) => [vec![*shell], every(count, rest, 2)].concat(),
        (514, [count, rest @ ..]) => every(count, rest, 2),
        (504, [count, rest @ ..]) => every(count, rest, 5),
        _ => Vec::new(),
    };
    Parts {
        in_space,
        ..Parts::default()
    }
}

/// A list in which each edge has `fields` fields, with its part in space at `pointer`, and then a
/// counted list of its curves in the parameter plane.
fn edges(count: f64, mut rest: &[f64], fields: usize, pointer: usize, stride: usize) -> Parts {
    let mut parts = Parts::default();
    for _ in 0..count as usize {
        let Some(head) = rest.split_off(..fields + 1) else {
            break;
        };
        parts.in_space.push(head[pointer]);
        let Some(curves) = rest.split_off(..(head[fields] as usize).saturating_mul(stride)) else {
            break;
        };
        parts
            .in_plane
            .extend(curves.iter().skip(stride - 1).step_by(stride));
    }
    parts
}
