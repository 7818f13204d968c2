//! Replaces the geometry of shapes where they stand.

use std::ops::Range;

use bernstein_core::{Parametric, Path};
use roxmltree::Node;

use super::walk::Walker;
use super::write::push_subpath;
use super::{shapes, xml};
use crate::geometry::Affine;
use crate::record::Placement;
use crate::rewrite::{Edit, Editor};
use crate::{Document, IoError, MAX_NESTING};

struct Shapes(Vec<Shape>);

struct Shape {
    first_record: usize,
    /// Whether each of its subpaths ends with `Z`.
    closed: Vec<bool>,
    /// Where the path data goes, and whether that is inside an existing attribute.
    data: Range<usize>,
    is_path: bool,
    /// What turns a basic shape into a `path`.
    renaming: Vec<Edit>,
}

pub(crate) fn open_for_editing(file: &[u8]) -> Result<(Document, Box<dyn Editor>), IoError> {
    let tree = xml::parse(file)?;
    let mut survey = Walker::new(file, &tree, true);
    survey.run();
    // Where the walk failed, the scale of the shapes below is unknown.
    if let Some(record) = survey.document.records.first()
        && let Err(error) = record.curve()
    {
        return Err(IoError::Malformed {
            line: record.line(),
            message: format!("{}: {error}", record.id().unwrap_or_default()),
        });
    }
    let largest = survey.largest.take().unwrap_or_default();
    let mut walker = Walker::new(file, &tree, true);
    walker.document = survey.document;
    let mut editable = Vec::new();
    for node in tree.descendants() {
        let Some((kind, attributes)) =
            xml::name(node).and_then(|kind| Some((kind, shapes::geometry_attributes(kind)?)))
        else {
            continue;
        };
        // These are drawn in units of their users, at a scale that we do not work out.
        let in_paint = || {
            node.ancestors().take(MAX_NESTING).any(|outer| {
                matches!(
                    xml::name(outer),
                    Some("clipPath" | "mask" | "marker" | "pattern")
                )
            })
        };
        let Some(context) = largest
            .get(&node.id())
            .or_else(|| (!in_paint()).then_some(&survey.root_context))
        else {
            continue;
        };
        let scale = Some(context.transform.planar_stretch())
            .filter(|&scale| scale > 0.0)
            .unwrap_or(1.0);
        let mut subpaths = shapes::read(node, context.viewport, &Affine::IDENTITY);
        let restyled =
            kind != "path" && (survey.sheets.selects_by(kind) || survey.sheets.selects_by("path"));
        for subpath in subpaths.iter_mut().filter(|subpath| {
            restyled
                && subpath
                    .curve
                    .as_ref()
                    .is_ok_and(|curve| !curve.is_polynomial())
        }) {
            let message = format!(
                "this {kind} would become a path, and a style sheet selects {kind} or path elements by name; style them by class"
            );
            subpath.curve = Err(IoError::Unsupported(message));
        }
        // Browsers draw broken data up to its error, so nothing of it may change.
        if subpaths.iter().any(|subpath| subpath.curve.is_err()) {
            subpaths.retain(|subpath| subpath.curve.is_err());
        } else if !restyled {
            let closed = subpaths.iter().map(|subpath| subpath.closed).collect();
            editable.push(Shape::new(
                node,
                attributes,
                walker.document.records.len(),
                closed,
            ));
        }
        walker.add(
            node,
            subpaths,
            context,
            Some(Placement {
                transform: context.transform,
                scale,
            }),
        );
    }
    Ok((walker.document, Box::new(Shapes(editable))))
}

impl Shape {
    fn new(node: Node<'_, '_>, geometry: &[&str], first_record: usize, closed: Vec<bool>) -> Self {
        let (text, element, name) = (
            node.document().input_text(),
            node.range(),
            node.tag_name().name(),
        );
        // A stray `d` on a basic shape goes too, to make way for the new one.
        let mut attributes = node.attributes().filter(|attribute| {
            attribute.namespace().is_none()
                && (attribute.name() == "d" || geometry.contains(&attribute.name()))
        });
        if name == "path" {
            let data = attributes.next().map_or(0..0, |d| d.range_value());
            return Self {
                first_record,
                closed,
                data,
                is_path: true,
                renaming: Vec::new(),
            };
        }
        let with_blank =
            |range: Range<usize>| text[..range.start].trim_ascii_end().len()..range.end;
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
        Self {
            first_record,
            closed,
            data: name_end..name_end,
            is_path: false,
            renaming,
        }
    }
}

impl Editor for Shapes {
    fn edits(
        &self,
        file: &[u8],
        document: &Document,
        replacements: &[Option<Path>],
    ) -> Result<Vec<Edit>, IoError> {
        let mut edits = Vec::new();
        for shape in &self.0 {
            let records = shape.first_record..shape.first_record + shape.closed.len();
            if replacements[records.clone()].iter().all(Option::is_none) {
                continue;
            }
            let mut data = if shape.is_path {
                Vec::new()
            } else {
                b" d=\"".to_vec()
            };
            for (index, &closed) in records.zip(&shape.closed) {
                match &replacements[index] {
                    Some(path) => push_subpath(&mut data, path, closed, 1.0)?,
                    None => push_subpath(
                        &mut data,
                        &document.records[index].curve()?.to_path()?,
                        closed,
                        1.0,
                    )?,
                }
            }
            data.extend((!shape.is_path).then_some(b'"'));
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
