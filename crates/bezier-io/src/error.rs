use std::sync::Arc;

use bernstein_core::CurveError;

use crate::Format;

/// Why a file, or one curve in it, cannot be read or written.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum IoError {
    /// The operating system refused.
    #[error(transparent)]
    System(Arc<std::io::Error>),
    #[error("the format is not one that we know; use json, jsonl, dxf, svg, step, iges or gcode")]
    UnknownFormat,
    #[error("{format} support is switched off; enable that feature of bezier-io")]
    #[non_exhaustive]
    Disabled { format: Format },
    /// The text breaks the format's rules.
    #[error("{}{message}", line.map_or(String::new(), |line| format!("line {line}: ")))]
    #[non_exhaustive]
    Malformed {
        line: Option<usize>,
        message: String,
    },
    /// The input or request is valid, but the format or this crate cannot express it.
    #[error("{0}")]
    Unsupported(String),
    /// The input passes a stated limit.
    #[error("{0}")]
    Limit(String),
    /// The numbers do not make a curve.
    #[error(transparent)]
    Curve(#[from] CurveError),
    #[error("the curve is not flat in the xy plane; project it onto xy, xz or yz")]
    NotFlat,
    #[error("the file states no unit to convert from; say what one unit is")]
    NoUnit,
    /// An edit in place could break the bound or change more than the curve, so it stays.
    #[error("left as it is: {0}")]
    LeftAlone(String),
}

impl IoError {
    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::Malformed {
            line: None,
            message: message.into(),
        }
    }

    pub(crate) fn at_line(line: usize, message: impl Into<String>) -> Self {
        Self::Malformed {
            line: Some(line),
            message: message.into(),
        }
    }

    pub(crate) fn truncated(line: usize, place: &str) -> Self {
        Self::at_line(
            line,
            format!("the file ends {place}; it is truncated, so get a complete copy"),
        )
    }

    pub(crate) fn not_editable(what: impl std::fmt::Display) -> Self {
        Self::Unsupported(format!(
            "{what} cannot be edited in place; write a new file"
        ))
    }

    pub(crate) fn not_a_number(text: &[u8]) -> Self {
        Self::malformed(format!(
            "`{}` is not a number; write it like -1.5 or 2e-3",
            crate::text::excerpt(text)
        ))
    }
}

impl From<std::io::Error> for IoError {
    fn from(error: std::io::Error) -> Self {
        Self::System(Arc::new(error))
    }
}
