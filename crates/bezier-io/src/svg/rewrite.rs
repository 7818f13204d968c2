//! Replaces the geometry of shapes where they stand.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use bernstein_core::{Curve, Parametric, Path};
use roxmltree::{Node, NodeId};

use super::context::Context;
use super::doubts::{Doubt, Sighting, Survey, is_paint};
use super::read::draw_within;
use super::recorder::Recorder;
use super::shapes::Geometry;
use super::walk::Scene;
use super::write::push_subpath;
use super::{path_data, xml};
use crate::budget::COPY;
use crate::codec::{Edit, Editor, Input};
use crate::geometry::{Affine, Piece, Point, as_path, dot, has_gaps, minus, unit};
use crate::record::{Placement, degree_of};
use crate::{Document, Form, IoError, Record};
use bernstein_core::internal::Written;

/// In the order of their records.
struct Shapes(Vec<Shape>);

struct Shape {
    first_record: usize,
    /// Whether each of its subpaths ends with `Z`.
    closed: Vec<bool>,
    /// Where the path data goes, which for a `path` is inside its attribute.
    data: Range<usize>,
    /// Whether a marker at its start or end turns with its direction there.
    has_markers: bool,
    /// What turns a basic shape into a `path`.
    renaming: Vec<Edit>,
}

pub(super) fn open(input: &Input<'_>) -> Result<(Document, Box<dyn Editor>), IoError> {
    let tree = xml::parse(input.text, input.budget)?;
    let (scene, mut document) = Scene::new(&tree, input)?;
    let survey = Survey::new(&scene, input.text, &mut document)?;
    let mut opener = Opener {
        scene: &scene,
        recorder: Recorder::new(input.text, document),
        outside: Context::outside(&scene.page, None),
        form: input.options.form,
        shapes: Vec::new(),
    };
    let mut in_paint: HashSet<NodeId> = HashSet::new();
    for node in tree.descendants() {
        if is_paint(node)
            || node
                .parent()
                .is_some_and(|parent| in_paint.contains(&parent.id()))
        {
            in_paint.insert(node.id());
        }
        if xml::name(node).and_then(xml::geometry_attributes).is_none() {
            continue;
        }
        let [drawn, unused] = [&survey.drawn, &survey.unused].map(|findings| {
            (
                findings.sightings.get(&node.id()),
                findings.doubts.get(&node.id()),
            )
        });
        let (sighting, doubt) = match (drawn, unused) {
            // It is counted with the clip path, mask, marker or pattern that holds it.
            ((None, _), _) if in_paint.contains(&node.id()) => continue,
            ((None, None), (None, None)) => {
                opener.recorder.skip("undrawn", node);
                continue;
            }
            ((None, None), unused) => {
                let notes = &mut opener.recorder.document.notes;
                notes.add(
                    "shape",
                    "that nothing draws, taken at the scale at which it is defined",
                );
                unused
            }
            ((None, doubt), (sighting, _)) => (sighting, doubt),
            (drawn, _) => drawn,
        };
        opener.add(node, sighting, doubt.or(survey.general.as_ref()).cloned())?;
    }
    Ok((opener.recorder.document, Box::new(Shapes(opener.shapes))))
}

/// Makes the records of an edit.
struct Opener<'a, 'input> {
    scene: &'a Scene<'a, 'input>,
    recorder: Recorder<'a>,
    outside: Context,
    form: Form,
    shapes: Vec<Shape>,
}

impl<'a, 'input> Opener<'a, 'input> {
    fn add(
        &mut self,
        node: Node<'a, 'input>,
        sighting: Option<&Sighting<'a>>,
        doubt: Option<Doubt>,
    ) -> Result<(), IoError> {
        let budget = self.scene.budget;
        let mut context = sighting.map_or(&self.outside, |seen| &seen.context).clone();
        context.prefix = None;
        let labels = self.recorder.labels(node, &context);
        let scale = Some(context.transform.planar_stretch()).filter(|&scale| scale.is_normal());
        let placement = Some(Arc::new(Placement {
            transform: context.transform,
            scale: scale.unwrap_or(1.0),
            is_distorted: sighting.is_some_and(|seen| seen.is_distorted),
            ..Placement::UNMOVED
        }));
        budget.spend(COPY, "the curves")?;
        // The walk does not come to a shape below an element in doubt.
        let geometry = match sighting {
            Some(seen) => seen.geometry.clone(),
            None => Geometry::of(node, &self.scene.sheets.style(node, None)?, &context.basis),
        };
        let id_length = labels.id.as_ref().map_or(0, String::len);
        let subpaths = match &geometry {
            Ok(geometry) => draw_within(budget, geometry, &Affine::IDENTITY, id_length)?,
            Err(_) => Vec::new(),
        };
        // Browsers draw broken data up to its error, so nothing of it may change.
        let broken = subpaths
            .iter()
            .find_map(|subpath| subpath.curve.as_ref().err());
        let fault = broken
            .or(geometry.as_ref().err().filter(|_| doubt.is_none()))
            .cloned();
        let doubt = match (doubt, &geometry) {
            (None, Ok(geometry)) if !subpaths.is_empty() => self
                .side_effect(node, geometry, context.markers)?
                .map(Doubt::from),
            (doubt, _) => doubt,
        };
        if let Some(error) = fault.or(doubt.map(|reason| IoError::LeftAlone(reason.to_string()))) {
            let curves = subpaths
                .iter()
                .filter_map(|subpath| subpath.curve.as_ref().ok());
            let is_round = |curve: &Curve| {
                curve
                    .to_path()
                    .is_ok_and(|path| path.segments().all(|segment| Piece::of(&segment).is_some()))
            };
            let degree = match node.tag_name().name() {
                "circle" if self.form == Form::Arcs => 1,
                "path" | "rect"
                    if self.form == Form::Arcs
                        && geometry.is_ok()
                        && curves.clone().all(is_round) =>
                {
                    1
                }
                "circle" | "ellipse" => Written::RATIONAL,
                "rect" if sighting.map_or(geometry.is_err(), |seen| seen.may_be_round) => {
                    Written::RATIONAL
                }
                _ => curves.map(degree_of).fold(1, u32::max),
            };
            let mut record = Record::labelled(Err(error), labels);
            record.position.placement = placement;
            record.written.degree = degree;
            self.recorder.document.records.push(record);
            return Ok(());
        }
        let closed = subpaths.iter().map(|subpath| subpath.closed).collect();
        let first_record = self.recorder.document.records.len();
        if !subpaths.is_empty() {
            let (data, renaming) = place_for_data(node);
            self.shapes.push(Shape {
                first_record,
                closed,
                data,
                has_markers: context.markers.contains(&true),
                renaming,
            });
        }
        self.recorder.add(node, labels, subpaths);
        for record in &mut self.recorder.document.records[first_record..] {
            record.position.placement.clone_from(&placement);
        }
        Ok(())
    }

    /// What replacing a shape would change besides its outline.
    fn side_effect(
        &self,
        node: Node<'_, '_>,
        geometry: &Geometry<'_>,
        markers: [bool; 3],
    ) -> Result<Option<&'static str>, IoError> {
        let is_marked = markers.contains(&true);
        let moves_markers = match geometry {
            // Browsers draw no markers on these, but would on a path.
            Geometry::Rectangle { .. } | Geometry::Ellipse { .. } => is_marked,
            Geometry::Path(data) => markers[1] || is_marked && path_data::has_hidden_vertex(data),
            Geometry::Polyline { closed: true, .. } => is_marked,
            Geometry::Line(_) | Geometry::Polyline { .. } => markers[1],
        };
        let has_bare_point = |text: &str| {
            text.split('.')
                .skip(1)
                .any(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
        };
        let own = xml::geometry_attributes(node.tag_name().name()).unwrap_or_default();
        let mut numbers = own.iter().filter_map(|name| xml::attribute(node, name));
        Ok(if moves_markers {
            Some("new vertices would get new markers; remove the markers, or turn them into shapes")
        } else if numbers.any(has_bare_point) {
            Some("browsers refuse a number that ends with its point; write 1.0 or 1")
        } else if matches!(geometry, Geometry::Path(data) if path_data::has_idle_arc(data)) {
            Some("an arc of no length may draw a dot or turn a marker; remove it")
        } else if node.range().start < self.scene.tree.root_element().range().start {
            Some("an XML entity holds its text; save the file as plain SVG")
        } else if self.scene.sheets.would_restyle(node)? {
            Some(
                "a style sheet selects shapes by element name or geometry, which would change; style them by class",
            )
        } else {
            None
        })
    }
}

/// A [`Shape`]'s `data` and `renaming`.
fn place_for_data(node: Node<'_, '_>) -> (Range<usize>, Vec<Edit>) {
    let text = node.document().input_text();
    let element = node.range();
    let name = node.tag_name().name();
    let geometry = xml::geometry_attributes(name).unwrap_or_default();
    // A stray `d` on a basic shape goes too, to make way for the new one.
    let mut attributes = node.attributes().filter(|attribute| {
        attribute.namespace().is_none()
            && (attribute.name() == "d" || geometry.contains(&attribute.name()))
    });
    if name == "path" {
        let data = attributes.next().map_or(0..0, |d| d.range_value());
        return (data, Vec::new());
    }
    let with_blank = |range: Range<usize>| text[..range.start].trim_ascii_end().len()..range.end;
    let mut renaming: Vec<Edit> = attributes
        .map(|attribute| (with_blank(attribute.range()), Vec::new()))
        .collect();
    let source = &text[element.clone()];
    let name_end = element.start
        + source
            .find(|c: char| c.is_ascii_whitespace() || c == '/' || c == '>')
            .unwrap_or(0);
    let end_tag = (!source.ends_with("/>"))
        .then(|| element.start + source.trim_end_matches('>').trim_ascii_end().len());
    renaming.extend(
        [name_end]
            .into_iter()
            .chain(end_tag)
            .map(|end| (end.saturating_sub(name.len())..end, b"path".to_vec())),
    );
    (name_end..name_end, renaming)
}

/// The directions in which a path's first segment leaves its start and, backwards, its last its
/// end. One of no length has none, and programs differ on how its marker turns.
fn end_directions(path: &Path) -> [Option<Point>; 2] {
    let leaving = |points: &mut dyn Iterator<Item = &[f64]>| {
        let mut points = points.map(|point| [point[0], point[1], 0.0]);
        let end = points.next()?;
        points.find_map(|next| unit(minus(next, end)))
    };
    [
        path.segments()
            .next()
            .and_then(|first| leaving(&mut first.points())),
        path.segments()
            .next_back()
            .and_then(|last| leaving(&mut last.points().rev())),
    ]
}

impl Editor for Shapes {
    fn check(&self, index: usize, record: &Record, new: &Curve) -> Result<(), IoError> {
        let path = &*as_path(new)?;
        // A milliradian moves a marker's tip by a thousandth of its length.
        const LEAST_COSINE: f64 = 1.0 - 0.5e-6;
        if has_gaps(path) {
            return Err(IoError::LeftAlone(
                "gaps would cut up its fill and stroke; ask for continuity c0 or more".into(),
            ));
        }
        let shapes_before = self.0.partition_point(|shape| shape.first_record <= index);
        if !self.0[..shapes_before]
            .last()
            .is_some_and(|shape| shape.has_markers)
        {
            return Ok(());
        }
        let mut ends = end_directions(&record.curve()?.to_path()?)
            .into_iter()
            .zip(end_directions(path));
        if ends.all(|(old, new)| {
            old.zip(new)
                .is_some_and(|(old, new)| dot(old, new) >= LEAST_COSINE)
        }) {
            return Ok(());
        }
        Err(IoError::LeftAlone(
            "its markers would turn; keep its end tangents, or remove the markers".into(),
        ))
    }

    fn edits(
        &self,
        file: &[u8],
        document: &Document,
        replacements: &[Option<Curve>],
    ) -> Result<Vec<Edit>, IoError> {
        let mut edits = Vec::new();
        for shape in &self.0 {
            let records = shape.first_record..shape.first_record + shape.closed.len();
            if replacements[records.clone()].iter().all(Option::is_none) {
                continue;
            }
            let is_path = shape.renaming.is_empty();
            let mut data = Vec::from(if is_path { "" } else { " d=\"" });
            for (index, &closed) in records.zip(&shape.closed) {
                let curve = replacements[index]
                    .as_ref()
                    .map_or_else(|| document.records[index].curve(), Ok)?;
                push_subpath(&mut data, &*as_path(curve)?, closed, 1.0)?;
            }
            data.extend((!is_path).then_some(b'"'));
            edits.push((shape.data.clone(), data));
            edits.extend_from_slice(&shape.renaming);
        }
        let shift = xml::margin(file).len();
        Ok(edits
            .into_iter()
            .map(|(range, text)| (range.start + shift..range.end + shift, text))
            .collect())
    }
}
