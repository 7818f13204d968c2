mod labels;
mod position;

use bernstein_core::internal::Written;
use bernstein_core::{Curve, Parametric};

pub(crate) use self::labels::{Labels, Pen, part_id};
pub(crate) use self::position::Placement;
use self::position::Position;
use crate::IoError;

/// One curve of a file, or the reason why it cannot be read, with its labels.
#[derive(Clone, Debug)]
pub struct Record {
    pub(crate) curve: Result<Curve, IoError>,
    pub(crate) labels: Labels,
    pub(crate) position: Position,
    pub(crate) written: Written,
}

/// The degree that a reader must take for this curve.
pub(crate) fn degree_of(curve: &Curve) -> u32 {
    if curve.is_polynomial() {
        curve.degree() as u32
    } else {
        Written::RATIONAL
    }
}

impl Record {
    /// A record without labels, for writing.
    pub fn new(curve: impl Into<Curve>) -> Self {
        Self::labelled(Ok(curve.into()), Labels::default())
    }

    pub(crate) fn labelled(curve: Result<Curve, IoError>, labels: Labels) -> Self {
        Self {
            curve,
            labels,
            position: Position::default(),
            written: Written::NEW,
        }
    }

    pub(crate) fn named(id: String, line: Option<usize>, curve: Result<Curve, IoError>) -> Self {
        let mut record = Self::labelled(curve, Labels::default());
        record.labels.line = line;
        record.with_id(id)
    }

    /// The curve.
    ///
    /// # Errors
    ///
    /// The reason why the file's entity is not a valid curve.
    pub fn curve(&self) -> Result<&Curve, IoError> {
        self.curve.as_ref().map_err(IoError::clone)
    }

    /// The curve without its labels.
    ///
    /// # Errors
    ///
    /// As for [`curve`](Self::curve).
    pub fn into_curve(self) -> Result<Curve, IoError> {
        self.curve
    }

    /// How the file of a [`Rewrite`](crate::Rewrite) holds the curve.
    #[doc(hidden)]
    pub fn written(&self) -> Written {
        self.written
    }
}
