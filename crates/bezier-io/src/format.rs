use std::fmt;
use std::str::FromStr;

use crate::{IoError, text};

pub(crate) const BINARY_DXF: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// A file format. It parses from its name or any usual extension, in either case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One curve, an array of curves, or `{"curves": [...]}`.
    Json,
    /// One curve a line.
    JsonLines,
    /// AutoCAD's drawing exchange format, as text or binary.
    Dxf,
    /// Scalable Vector Graphics.
    Svg,
    /// ISO 10303-21. Read only.
    Step,
    /// IGES in its fixed 80-column form. Read only.
    Iges,
}

impl Format {
    /// The format that a file's extension names, if any.
    pub fn from_path(path: impl AsRef<std::path::Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }

    /// Whether a [`Writer`](crate::Writer) can make this format.
    pub fn is_writable(self) -> bool {
        !matches!(self, Self::Step | Self::Iges)
    }

    /// The format that a file's first bytes show.
    pub(crate) fn detect(head: &[u8]) -> Option<Self> {
        if head.starts_with(BINARY_DXF) {
            return Some(Self::Dxf);
        }
        let text = text::Text::decode(head).ok()?;
        let first = text::Lines::new(&text).find(|line| !line.trim_ascii().is_empty())?;
        match first.trim_ascii() {
            _ if matches!(
                first.get(72..80),
                Some(b"S      1" | b"S0000001" | b"G      1" | b"G0000001")
            ) =>
            {
                Some(Self::Iges)
            }
            [b'{' | b'[', ..] => Some(Self::JsonLines),
            [b'<', ..] => Some(Self::Svg),
            b"0" | b"2" | b"999" => Some(Self::Dxf),
            line if line.starts_with(b"ISO-10303-21") => Some(Self::Step),
            _ => None,
        }
    }
}

impl FromStr for Format {
    type Err = IoError;

    fn from_str(name: &str) -> Result<Self, IoError> {
        match name.to_ascii_lowercase().as_str() {
            "json" => Ok(Self::Json),
            "jsonl" | "ndjson" => Ok(Self::JsonLines),
            "dxf" => Ok(Self::Dxf),
            "svg" => Ok(Self::Svg),
            "step" | "stp" | "p21" => Ok(Self::Step),
            "iges" | "igs" => Ok(Self::Iges),
            _ => Err(IoError::UnknownFormat),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Json => "JSON",
            Self::JsonLines => "JSON Lines",
            Self::Dxf => "DXF",
            Self::Svg => "SVG",
            Self::Step => "STEP",
            Self::Iges => "IGES",
        })
    }
}
