//! Names shapes, and makes records of them.

use std::collections::HashMap;

use roxmltree::Node;

use super::context::Context;
use super::path_data::Subpath;
use super::xml::{attribute, margin};
use crate::record::{Labels, Pen, part_id};
use crate::text::{LineCounter, count_line_ends};
use crate::{Document, Record};

/// Each copy and each subpath repeats an id, so its length is limited.
pub(super) const LONGEST_ID: usize = 256;

pub(super) struct Recorder<'a> {
    pub(super) document: Document,
    unnamed: HashMap<&'a str, usize>,
    lines: LineCounter<'a>,
    /// Lines are counted forwards only, which keeps the counting linear.
    counted_to: usize,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(file: &'a [u8], document: Document) -> Self {
        let margin = margin(file);
        Self {
            document,
            unnamed: HashMap::new(),
            lines: LineCounter::new(&file[margin.len()..], 1 + count_line_ends(margin)),
            counted_to: 0,
        }
    }

    pub(super) fn labels(&mut self, node: Node<'a, '_>, context: &Context) -> Labels {
        let prefix = context.prefix.as_deref().unwrap_or_default();
        let id = match attribute(node, "id") {
            Some(id) if !id.is_empty() => [prefix, shortened(id)].concat(),
            _ => {
                let kind = node.tag_name().name();
                let count = self.unnamed.entry(kind).or_default();
                *count += 1;
                format!("{prefix}{kind}-{count}")
            }
        };
        let offset = node.range().start;
        let line = (context.prefix.is_none() && offset >= self.counted_to).then(|| {
            self.counted_to = offset;
            self.lines.line_at(offset)
        });
        Labels {
            id: Some(id),
            pen: Pen {
                layer: context.layer.clone(),
                colour: context.paints.colour().unwrap_or_default(),
                ..Pen::default()
            },
            line,
            ..Labels::default()
        }
    }

    /// Makes a record of each subpath.
    pub(super) fn add(&mut self, node: Node<'_, '_>, labels: Labels, subpaths: Vec<Subpath>) {
        if subpaths.is_empty() {
            self.skip("empty", node);
        }
        let copies = std::iter::repeat_n(labels, subpaths.len());
        for (index, (mut labels, Subpath { curve, .. })) in copies.zip(subpaths).enumerate() {
            labels.id = labels.id.map(|id| part_id(id, index));
            self.document.records.push(Record::labelled(curve, labels));
        }
    }

    pub(super) fn skip(&mut self, why: &str, node: Node<'_, '_>) {
        let kind = format!("{why} {}", node.tag_name().name());
        self.document.skipped.add(&kind);
    }
}

pub(super) fn shortened(id: &str) -> &str {
    &id[..id.floor_char_boundary(LONGEST_ID)]
}
