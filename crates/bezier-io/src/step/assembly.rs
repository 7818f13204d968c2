//! The parts of a model, and where they are placed in each other.
//!
//! A *part* is all the shape representations that share one space: those of one product, and those
//! related without a transformation.

use std::collections::HashMap;

use super::placement::coordinate_system;
use super::syntax::{Exchange, Instance, entities, entity, items, reference};
use super::units::{CommonUnit, Contexts, Units};
use crate::IoError;
use crate::geometry::Affine;

/// A set of items with the units of their context.
#[derive(Clone, Copy)]
pub(super) struct Representation<'a> {
    pub(super) number: u64,
    pub(super) items: &'a [u8],
    pub(super) units: Units,
    pub(super) is_shape: bool,
}

impl<'a> Representation<'a> {
    pub(super) fn of(
        exchange: &'a Exchange,
        instance: &Instance,
        contexts: &Contexts,
    ) -> Option<Self> {
        let body = exchange.body(instance);
        let (_, parameters) = entities(body).find(|(name, parameters)| {
            (name.ends_with(b"REPRESENTATION") || name.ends_with(b"_MODEL")) && *parameters != b"()"
        })?;
        let mut values = items(parameters).skip(1);
        let list = values.next()?;
        let context = values.next()?;
        (list.starts_with(b"(") && reference(context).is_some()).then(|| Self {
            number: instance.number,
            items: list,
            units: contexts.units(context),
            is_shape: entities(body).any(|(name, _)| name.ends_with(b"SHAPE_REPRESENTATION")),
        })
    }

    fn lists(&self, item: &[u8]) -> bool {
        // Placements are listed first, and an assembly may have a long list.
        items(self.items).take(64).any(|listed| listed == item)
    }
}

/// One use of a part in another.
pub(super) struct Occurrence {
    /// The instance that calls for it.
    pub(super) number: u64,
    pub(super) part: usize,
    /// In the common unit.
    pub(super) transform: Result<Affine, IoError>,
}

pub(super) struct Assembly<'a> {
    exchange: &'a Exchange,
    pub(super) shapes: Vec<Representation<'a>>,
    by_number: HashMap<u64, usize>,
    /// For each shape, the first shape of its part, which stands for the part.
    pub(super) part_of: Vec<usize>,
    pub(super) unit: CommonUnit,
}

/// A relationship between two shapes.
struct Relation<'a> {
    number: u64,
    shapes: [usize; 2],
    transformation: Option<&'a [u8]>,
}

impl<'a> Assembly<'a> {
    /// The parts, and the occurrences that relationships call for, each with the part that holds it.
    pub(super) fn new(exchange: &'a Exchange) -> (Self, Vec<(usize, Occurrence)>) {
        let contexts = Contexts::new(exchange);
        let shapes: Vec<_> = (exchange.instances.iter())
            .filter_map(|instance| Representation::of(exchange, instance, &contexts))
            .filter(|representation| representation.is_shape)
            .collect();
        let mut assembly = Self {
            exchange,
            by_number: shapes.iter().map(|shape| shape.number).zip(0..).collect(),
            part_of: (0..shapes.len()).collect(),
            unit: CommonUnit::of(shapes.iter().filter_map(|shape| shape.units.millimetres)),
            shapes,
        };
        let products = assembly.join_products();
        let relations: Vec<_> = (exchange.instances.iter())
            .filter_map(|instance| assembly.relation(instance))
            .collect();
        let usages = assembly.usages(&products);
        let (placed, shared): (Vec<_>, Vec<_>) = relations.into_iter().partition(|relation| {
            relation.transformation.is_some() || usages.contains_key(&relation.number)
        });
        for relation in shared {
            assembly.join(relation.shapes);
        }
        for shape in 0..assembly.shapes.len() {
            assembly.part_of[shape] = assembly.find(shape);
        }
        let occurrences = placed
            .iter()
            .map(|relation| assembly.occurrence(relation, usages.get(&relation.number).copied()))
            .collect();
        (assembly, occurrences)
    }

    fn shape(&self, value: &[u8]) -> Option<usize> {
        self.by_number.get(&reference(value)?).copied()
    }

    /// The attribute at `index` of a small simple instance, and the instance's type.
    fn attribute(&self, of: &[u8], index: usize) -> Option<(&'a [u8], &'a [u8])> {
        let body = self.exchange.follow_short(of).ok()??;
        let (name, parameters) = entities(body).next()?;
        Some((name, items(parameters).nth(index)?))
    }

    fn find(&mut self, mut shape: usize) -> usize {
        while self.part_of[shape] != shape {
            self.part_of[shape] = self.part_of[self.part_of[shape]];
            shape = self.part_of[shape];
        }
        shape
    }

    fn join(&mut self, shapes: [usize; 2]) {
        let [a, b] = shapes.map(|shape| self.find(shape));
        self.part_of[a.max(b)] = a.min(b);
    }

    /// The simple instances of one type, by their first two attributes.
    fn pairs(&self, name: &'a str) -> impl Iterator<Item = [&'a [u8]; 2]> + use<'a> {
        let exchange = self.exchange;
        exchange.instances.iter().filter_map(move |instance| {
            let parameters = exchange.body(instance).strip_prefix(name.as_bytes())?;
            let mut values = items(parameters);
            Some([values.next()?, values.next()?])
        })
    }

    /// Makes one part of each product's shapes, and returns a shape for each product definition.
    fn join_products(&mut self) -> HashMap<&'a [u8], usize> {
        let mut products = HashMap::new();
        for [definition, used] in self.pairs("SHAPE_DEFINITION_REPRESENTATION") {
            if let Some((product, shape)) = self.product_of(definition).zip(self.shape(used)) {
                let first = *products.entry(product).or_insert(shape);
                self.join([first, shape]);
            }
        }
        products
    }

    /// Follows a product's shape, or a property of an aspect of it, to the product's definition.
    /// The shape of a usage leads to the assembly.
    fn product_of(&self, mut definition: &'a [u8]) -> Option<&'a [u8]> {
        for _ in 0..8 {
            match self.attribute(definition, 2)? {
                (b"PRODUCT_DEFINITION_SHAPE" | b"PROPERTY_DEFINITION", next) => definition = next,
                (name, next) if name.ends_with(b"SHAPE_ASPECT") => definition = next,
                (b"NEXT_ASSEMBLY_USAGE_OCCURRENCE", _) => {
                    return Some(self.attribute(definition, 3)?.1);
                }
                _ => return Some(definition),
            }
        }
        None
    }

    /// For each relationship that places a product in an assembly, a shape of that assembly.
    fn usages(&self, products: &HashMap<&[u8], usize>) -> HashMap<u64, usize> {
        let pairs = self.pairs("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION");
        pairs
            .filter_map(|[relation, usage]| {
                let assembly = products.get(self.product_of(usage)?)?;
                Some((reference(relation)?, *assembly))
            })
            .collect()
    }

    fn relation(&self, instance: &Instance) -> Option<Relation<'a>> {
        let body = self.exchange.body(instance);
        let mut related = entities(body)
            .filter(|(name, _)| {
                memchr::memmem::find(name, b"REPRESENTATION_RELATIONSHIP").is_some()
            })
            .flat_map(|(_, parameters)| items(parameters))
            .skip(2);
        Some(Relation {
            number: instance.number,
            shapes: [self.shape(related.next()?)?, self.shape(related.next()?)?],
            transformation: related.next(),
        })
    }

    /// The first shape is the component, unless the product structure says that it is the assembly.
    fn occurrence(&self, relation: &Relation<'_>, whole: Option<usize>) -> (usize, Occurrence) {
        let [first, second] = relation.shapes.map(|shape| self.part_of[shape]);
        let forward = relation
            .transformation
            .map_or(Ok(Affine::IDENTITY), |transformation| {
                self.transformation(transformation, relation.shapes)
            });
        let is_reversed = whole.is_some_and(|shape| self.part_of[shape] == first);
        let (parent, part, transform) = if is_reversed {
            (first, second, forward.map(|map| map.inverse()))
        } else {
            (second, first, forward)
        };
        let number = relation.number;
        (
            parent,
            Occurrence {
                number,
                part,
                transform,
            },
        )
    }

    /// From the first shape's space to the second's.
    fn transformation(&self, value: &[u8], [first, second]: [usize; 2]) -> Result<Affine, IoError> {
        let Some(parameters) = entity(self.exchange.follow(value)?, "ITEM_DEFINED_TRANSFORMATION")
        else {
            return self.system(value, second);
        };
        let mut systems = items(parameters).skip(2);
        let (Some(mut from), Some(mut to)) = (systems.next(), systems.next()) else {
            return Err(super::incomplete("a transformation"));
        };
        // Some exporters list the two the other way round.
        let [a, b] = [first, second].map(|shape| &self.shapes[shape]);
        if a.lists(to) && !a.lists(from) && !b.lists(to) {
            std::mem::swap(&mut from, &mut to);
        }
        Ok(self
            .system(to, second)?
            .after(&self.system(from, first)?.inverse()))
    }

    /// A coordinate system that is given in a shape's unit.
    fn system(&self, value: &[u8], shape: usize) -> Result<Affine, IoError> {
        let mut system = coordinate_system(self.exchange, value)?;
        let factor = self.unit.factor(self.shapes[shape].units.millimetres)?;
        system.origin = system.origin.map(|x| x * factor);
        Ok(system)
    }

    /// The occurrence that a `MAPPED_ITEM` among the items of `shape` calls for, if it maps a shape.
    pub(super) fn mapped(
        &self,
        number: u64,
        map: &[u8],
        target: &[u8],
        shape: usize,
    ) -> Option<Occurrence> {
        let (_, origin) = self.attribute(map, 0)?;
        let source = self.shape(self.attribute(map, 1)?.1)?;
        let transform = || {
            Ok(self
                .system(target, shape)?
                .after(&self.system(origin, source)?.inverse()))
        };
        Some(Occurrence {
            number,
            part: self.part_of[source],
            transform: transform(),
        })
    }
}
