//! STEP: a file's bare B-spline curves, or its model's edges.

mod assembly;
mod b_spline;
mod carrier;
mod copies;
mod edges;
mod placement;
mod splines;
mod syntax;
mod units;
mod write;

use syntax::{Exchange, entities};

use crate::codec::{Decoder, Input};
use crate::{Document, IoError, text};

pub(crate) struct Step;

/// The kinds that a new file keeps, whoever wrote them.
const SPLINES: &str = "CARTESIAN_POINT B_SPLINE_CURVE B_SPLINE_CURVE_WITH_KNOTS BEZIER_CURVE UNIFORM_CURVE QUASI_UNIFORM_CURVE";

impl Decoder for Step {
    fn read(&self, input: &Input<'_>) -> Result<Document, IoError> {
        let exchange = Exchange::parse(input.text, input.budget)?;
        let mut document = if input.options.edges {
            edges::read(&exchange, input.budget)?
        } else {
            splines::read(&exchange, input.budget)?
        };
        count_the_unseen(&exchange, &mut document);
        let unreadable = exchange.unreadable;
        document
            .skipped
            .add_many("unreadable statement", unreadable);
        if document.records.is_empty() && document.skipped.is_empty() {
            document
                .skipped
                .add_many("instances without geometry", exchange.instances.len());
        }
        Ok(document)
    }

    fn extra(&self, input: &Input<'_>) -> Result<Option<String>, IoError> {
        let exchange = Exchange::parse(input.text, input.budget)?;
        let is_ours = input.text.starts_with(write::HEAD.as_bytes());
        let mut kinds = exchange.instances.iter().filter_map(|instance| {
            let mut kinds = entities(exchange.body(instance)).map(|(kind, _)| kind);
            let first = kinds.next()?;
            let is_kept = [first].into_iter().chain(kinds).any(|kind| {
                let is_among = |known: &str| known.split(' ').any(|name| name.as_bytes() == kind);
                is_among(SPLINES) || is_ours && write::holds(kind)
            });
            (!is_kept).then_some(first)
        });
        Ok(kinds
            .next()
            .map(|kind| format!("{} instances", text::excerpt(kind))))
    }
}

/// Parts that lie in other files, and items that a viewer would hide.
fn count_the_unseen(exchange: &Exchange, document: &mut Document) {
    for instance in &exchange.instances {
        let body = exchange.body(instance);
        if body.starts_with(b"DOCUMENT_FILE(") {
            document.skipped.add("external reference");
        } else if body.starts_with(b"INVISIBILITY(") {
            let lists = entities(body).flat_map(|(_, parameters)| syntax::items(parameters));
            document.notes.add_many(
                "item",
                "marked invisible, which does not keep a curve from being read",
                lists.flat_map(syntax::items).count(),
            );
        }
    }
}

fn incomplete(what: &str) -> IoError {
    IoError::malformed(format!(
        "the parameters of {what} are incomplete; export the file again"
    ))
}
