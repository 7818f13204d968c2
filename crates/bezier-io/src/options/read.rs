use crate::{Form, Format, IoError};

/// Which curves a [`Reader`](crate::Reader) takes from a file.
///
/// ```no_run
/// use bezier_io::{ReadOptions, Reader};
///
/// let reader = Reader::new(std::fs::File::open("bracket.step")?, None)?;
/// let mut wireframe = reader.with_options(ReadOptions::new().with_edges(true))?.into_document()?;
/// wireframe.convert_to_unit(25.4)?;
/// # Ok::<(), bezier_io::IoError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub(crate) hatches: bool,
    pub(crate) edges: bool,
    pub(crate) polyline_edits: bool,
    pub(crate) form: Form,
}

impl ReadOptions {
    /// No hatches, and a STEP file's bare splines.
    pub const fn new() -> Self {
        Self {
            hatches: false,
            edges: false,
            polyline_edits: false,
            form: Form::Beziers,
        }
    }

    /// Whether to read the boundaries of DXF hatches too.
    #[must_use]
    pub const fn with_hatches(self, hatches: bool) -> Self {
        Self { hatches, ..self }
    }

    /// Whether to read a STEP model's edges, trimmed and placed, in place of its bare splines.
    #[must_use]
    pub const fn with_edges(self, edges: bool) -> Self {
        Self { edges, ..self }
    }

    /// Whether a [`Rewrite`](crate::Rewrite) of a DXF file offers its polylines too, each in its own
    /// plane. Fewer lines can replace one, or curves where it may become a `SPLINE`.
    #[must_use]
    pub const fn with_polyline_edits(self, polyline_edits: bool) -> Self {
        Self {
            polyline_edits,
            ..self
        }
    }

    /// What a [`Rewrite`](crate::Rewrite) turns curves into. For lines and arcs, a DXF file offers
    /// each entity that is not of that form, and gets polylines in their place.
    #[must_use]
    pub const fn with_form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    pub(crate) fn check(self, format: Format) -> Result<(), IoError> {
        let honoured = format.options();
        let refused = if self.hatches && !honoured.hatches {
            "hatches"
        } else if self.edges && !honoured.edges {
            "edges"
        } else {
            return Ok(());
        };
        Err(IoError::Unsupported(format!(
            "we read no {refused} from {format}; leave out the option for them"
        )))
    }
}
