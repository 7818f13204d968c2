//! A model's wireframe: every edge once for each placement of its part.

use std::collections::HashSet;

use bernstein_core::Curve;

use super::assembly::Assembly;
use super::carrier::Curves;
use super::copies::{self, Part};
use super::placement::{point, vertex};
use super::syntax::{Exchange, Instance, attributes, entities, items, reference, references};
use super::{b_spline, incomplete};
use crate::budget::{self, Budget};
use crate::geometry::Outline;
use crate::{Document, IoError, Record};

pub(super) fn read(exchange: &Exchange, budget: &Budget) -> Result<Document, IoError> {
    let (assembly, occurrences) = Assembly::new(exchange);
    let mut parts: Vec<Part> = assembly.shapes.iter().map(|_| Part::default()).collect();
    for (parent, occurrence) in occurrences {
        parts[parent].occurrences.push(occurrence);
    }
    let mut collector = Collector {
        exchange,
        budget,
        assembly: &assembly,
        curves: Curves::new(exchange, budget),
        seen: HashSet::new(),
        sides: HashSet::new(),
        document: Document::default(),
    };
    for (shape, &part) in assembly.part_of.iter().enumerate() {
        collector.collect(shape, &mut parts[part])?;
    }
    let mut document = collector.finish();
    assembly.unit.describe(&mut document);
    document.records = copies::place(&parts, budget);
    Ok(document)
}

/// Walks from the items of shapes down to their edges.
struct Collector<'a> {
    exchange: &'a Exchange,
    budget: &'a Budget,
    assembly: &'a Assembly<'a>,
    curves: Curves<'a>,
    /// Instances by the part in which they were met, so that two faces share their edge.
    seen: HashSet<(u64, usize)>,
    /// The same for the sides of facets, by their points.
    sides: HashSet<([u64; 2], usize)>,
    document: Document,
}

/// Whether an instance only gathers or orients the instances that it names.
fn is_container(name: &[u8]) -> bool {
    const ENDINGS: [&[u8]; 13] = [
        b"BREP",
        b"BREP_WITH_VOIDS",
        b"SHELL",
        b"_MODEL",
        b"FACE_SET",
        b"EDGE_SET",
        b"CURVE_SET",
        b"GEOMETRIC_SET",
        b"BOUND",
        b"EDGE_LOOP",
        b"PATH",
        b"ORIENTED_EDGE",
        b"ORIENTED_FACE",
    ];
    !name.starts_with(b"TESSELLATED") && ENDINGS.iter().any(|end| name.ends_with(end))
}

fn is_curve(name: &[u8]) -> bool {
    matches!(
        name,
        b"LINE" | b"CIRCLE" | b"ELLIPSE" | b"PARABOLA" | b"HYPERBOLA" | b"POLYLINE"
    ) || b_spline::is_spline(name)
        || name.ends_with(b"_CURVE")
        || name.starts_with(b"OFFSET_CURVE")
        || name.starts_with(b"CURVE_REPLICA")
        || name == b"COMPOSITE_CURVE_ON_SURFACE"
}

impl<'a> Collector<'a> {
    fn collect(&mut self, shape: usize, part: &mut Part) -> Result<(), IoError> {
        let representation = self.assembly.shapes[shape];
        self.curves.set_angle_unit(representation.units.radians);
        let factor = self.assembly.unit.factor(representation.units.millimetres);
        let first_edge = part.edges.len();
        let mut pending: Vec<&[u8]> = references(representation.items).collect();
        pending.reverse();
        while let Some(next) = pending.pop() {
            let number = reference(next).unwrap_or(0);
            if !self.seen.insert((number, self.assembly.part_of[shape])) {
                continue;
            }
            match self.exchange.instance(next) {
                Ok(instance) => {
                    let body = self.exchange.body(instance);
                    self.budget.spend(64 + 8 * body.len(), "the edges")?;
                    let below = pending.len();
                    pending.extend(references(self.visit(instance, shape, part)?));
                    pending[below..].reverse();
                }
                Err(error) => self.add(part, format!("#{number}"), None, Err(error))?,
            }
        }
        for edge in &mut part.edges[first_edge..] {
            match &factor {
                Ok(factor) => edge.stretch([*factor; 2]),
                Err(error) => edge.curve = Err(error.clone()),
            }
        }
        Ok(())
    }

    /// Takes what an instance is itself, and returns the text that names the instances below it.
    fn visit(
        &mut self,
        instance: &Instance,
        shape: usize,
        part: &mut Part,
    ) -> Result<&'a [u8], IoError> {
        let body = self.exchange.body(instance);
        let of = |name| attributes(body, name);
        let any = |test: fn(&[u8]) -> bool| entities(body).any(|(name, _)| test(name));
        let id = || format!("#{}", instance.number);
        let faces = ["ADVANCED_FACE", "FACE_SURFACE", "FACE", "SUBFACE"];
        if any(|name| name == b"EDGE_CURVE") {
            let edge = self.edge(body);
            self.add(part, id(), Some(instance.line), edge)?;
        } else if let Some([bounds, ..]) = faces.into_iter().rev().find_map(of).as_deref() {
            return Ok(bounds);
        } else if let Some([_, boundaries, ..]) = of("CURVE_BOUNDED_SURFACE").as_deref() {
            return Ok(boundaries);
        } else if let Some([points, ..]) = of("POLY_LOOP").as_deref() {
            self.add_sides(instance, points, shape, part)?;
        } else if let Some([map, target, ..]) = of("MAPPED_ITEM").as_deref() {
            match self.assembly.mapped(instance.number, map, target, shape) {
                Some(occurrence) => part.occurrences.push(occurrence),
                None => self.document.skipped.add("MAPPED_ITEM of no shape"),
            }
        } else if any(is_container) {
            return Ok(body);
        } else if any(is_curve) {
            match self.curves.whole(id().as_bytes(), 0).transpose() {
                Some(curve) => self.add(part, id(), Some(instance.line), curve)?,
                None => self.document.skipped.add("curve without ends"),
            }
        } else if !any(|name| name.starts_with(b"AXIS") || name.starts_with(b"VERTEX_")) {
            let name = entities(body).next().map_or(body, |(name, _)| name);
            self.document.skipped.add(&crate::text::excerpt(name));
        }
        Ok(&[])
    }

    fn edge(&mut self, body: &[u8]) -> Result<Curve, IoError> {
        // A complex instance has the vertices in its EDGE.
        let mut values = ["EDGE", "EDGE_CURVE"]
            .into_iter()
            .filter_map(|name| attributes(body, name))
            .flatten();
        let mut next = || values.next().ok_or_else(|| incomplete("an edge"));
        let ends = [
            vertex(self.exchange, next()?)?,
            vertex(self.exchange, next()?)?,
        ];
        self.curves.between(next()?, ends, next()? != b".F.")
    }

    fn add_sides(
        &mut self,
        facet: &Instance,
        points: &[u8],
        shape: usize,
        part: &mut Part,
    ) -> Result<(), IoError> {
        let ends = items(points).zip(items(points).skip(1).chain(items(points).take(1)));
        for (index, (from, to)) in ends.enumerate() {
            let mut key = [from, to].map(|end| reference(end).unwrap_or(0));
            key.sort_unstable();
            if self.sides.insert((key, self.assembly.part_of[shape])) {
                let side = point(self.exchange, from)
                    .and_then(|from| Outline::line(from, point(self.exchange, to)?));
                let id = format!("#{}:{}", facet.number, index + 1);
                self.add(part, id, Some(facet.line), side)?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        part: &mut Part,
        id: String,
        line: Option<usize>,
        curve: Result<Curve, IoError>,
    ) -> Result<(), IoError> {
        self.budget.spend(budget::cost(&curve), "the edges")?;
        part.edges.push(Record::named(id, line, curve));
        Ok(())
    }

    /// Counts the geometry that no shape leads to.
    fn finish(mut self) -> Document {
        let reached: HashSet<u64> = self.seen.iter().map(|&(number, _)| number).collect();
        for instance in &self.exchange.instances {
            let body = self.exchange.body(instance);
            if body.starts_with(b"EDGE_CURVE(") && !reached.contains(&instance.number) {
                self.document.skipped.add("EDGE_CURVE in no shape");
            } else if body.starts_with(b"CONSTRUCTIVE_GEOMETRY_REPRESENTATION(") {
                self.document.skipped.add("set of construction geometry");
            } else if self.assembly.shapes.is_empty()
                && entities(body).any(|(name, _)| b_spline::is_spline(name))
            {
                self.document.skipped.add("spline in no shape");
            }
        }
        self.document
    }
}
