//! Copies the parts' edges to where they are placed.

use std::collections::HashSet;

use super::assembly::Occurrence;
use crate::budget::{self, Budget};
use crate::copies::{Definitions, Size, Sizes};
use crate::geometry::Affine;
use crate::{IoError, MAX_NESTING, Record};

/// The longest that one level makes an id.
const ID: usize = 22;

/// What a part holds, in its own space and the common unit.
#[derive(Default)]
pub(super) struct Part {
    pub(super) edges: Vec<Record>,
    pub(super) occurrences: Vec<Occurrence>,
}

/// The edges of every part that is in no other, and of all that is in it.
pub(super) fn place(parts: &[Part], budget: &Budget) -> Vec<Record> {
    let mut placer = Placer {
        parts,
        sizes: Sizes::new(),
        records: Vec::new(),
    };
    let occurrences = parts.iter().flat_map(|part| &part.occurrences);
    let components: HashSet<usize> = occurrences.map(|occurrence| occurrence.part).collect();
    // Each part's first copy is the file's own content, and has been paid for.
    let edges = parts.iter().flat_map(|part| &part.edges);
    let mut credit: usize = edges.map(|edge| budget::cost(&edge.curve)).sum();
    let mut roots: Vec<usize> = (0..parts.len()).collect();
    // What no root leads to lies in a cycle, and must fail by name.
    roots.sort_by_key(|part| components.contains(part));
    for index in roots {
        if components.contains(&index) && placer.sizes.contains_key(&index) {
            continue;
        }
        let part = &parts[index];
        placer.records.extend_from_slice(&part.edges);
        for occurrence in &part.occurrences {
            let afforded = placer.size(occurrence.part, 1).and_then(|size| {
                let bytes = size.nested(ID).bytes;
                let paid = credit.min(bytes);
                budget.spend_on_copies(bytes - paid, "the assembly's placements")?;
                credit -= paid;
                Ok(())
            });
            match afforded {
                Ok(()) => placer.place(occurrence, &Affine::IDENTITY, ""),
                Err(error) => placer.fail(occurrence, "", error),
            }
        }
    }
    placer.records
}

struct Placer<'a> {
    parts: &'a [Part],
    sizes: Sizes<usize>,
    records: Vec<Record>,
}

impl Placer<'_> {
    fn place(&mut self, occurrence: &Occurrence, outer: &Affine, prefix: &str) {
        let transform = match &occurrence.transform {
            Ok(transform) => outer.after(transform),
            Err(error) => return self.fail(occurrence, prefix, error.clone()),
        };
        let prefix = format!("{prefix}#{}/", occurrence.number);
        let part = &self.parts[occurrence.part];
        for edge in &part.edges {
            let curve = edge.curve().and_then(|curve| transform.transform(curve));
            let id = [&prefix, edge.id().unwrap_or_default()].concat();
            self.records.push(Record::named(id, edge.line(), curve));
        }
        for inner in &part.occurrences {
            self.place(inner, &transform, &prefix);
        }
    }

    fn fail(&mut self, occurrence: &Occurrence, prefix: &str, error: IoError) {
        let id = format!("{prefix}#{}", occurrence.number);
        self.records.push(Record::named(id, None, Err(error)));
    }
}

impl Definitions for Placer<'_> {
    type Key = usize;

    fn sizes(&mut self) -> &mut Sizes<usize> {
        &mut self.sizes
    }

    fn measure(&mut self, index: usize, depth: usize) -> Result<Size, IoError> {
        let part = &self.parts[index];
        let own = part.edges.iter().map(|edge| budget::cost(&edge.curve));
        let mut total = Size::new(own.sum(), part.edges.len());
        for occurrence in &part.occurrences {
            total = total.plus(self.size(occurrence.part, depth + 1)?.nested(ID));
        }
        Ok(total)
    }

    fn recursion(&self, _: usize) -> IoError {
        IoError::malformed("an assembly holds itself; export the file again")
    }

    fn too_deep() -> IoError {
        IoError::Limit(format!(
            "assemblies nest more than {MAX_NESTING} deep; flatten the model"
        ))
    }
}
