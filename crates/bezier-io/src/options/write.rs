use crate::{Form, Format, IoError, Message};

/// The release of DXF that a new file is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DxfVersion {
    /// It has `POLYLINE`s, but no splines and no true colours.
    R12,
    /// It has `LWPOLYLINE`s and `SPLINE`s.
    R2000,
}

/// What the receiver of a [`Writer`](crate::Writer)'s file takes.
///
/// ```
/// use bezier_io::{Bezier, Entry, Form, Format, Record, WriteOptions, Writer};
///
/// let mut writer = Writer::new(Vec::new(), Format::Dxf)?;
/// writer.set_options(WriteOptions::new().with_form(Form::Lines))?;
/// writer.write(Entry::new(&Record::new(Bezier::new(&[[0.0, 0.0], [4.0, 3.0]])?)))?;
/// assert!(String::from_utf8_lossy(&writer.finish()?).contains("LWPOLYLINE"));
/// # Ok::<(), bezier_io::IoError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WriteOptions {
    pub(crate) form: Form,
    /// 0 if it is not known.
    pub(crate) degree: usize,
    pub(crate) holes: bool,
    pub(crate) dxf_version: Option<DxfVersion>,
    pub(crate) decimals: Option<usize>,
    pub(crate) feed: Option<f64>,
    pub(crate) tool_on: Option<String>,
    pub(crate) tool_off: Option<String>,
}

impl WriteOptions {
    /// The most decimals that G-code gets.
    pub const MAX_DECIMALS: usize = 9;

    /// Each curve as it is, and on its own.
    pub fn new() -> Self {
        Self::default()
    }

    /// What the curves are made of. One that is not may be refused; none is approximated.
    #[must_use]
    pub fn with_form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// The degree that the receiver takes. DXF then elevates lower splines to it, up to cubics,
    /// since some importers drop any others.
    #[must_use]
    pub fn with_degree(self, degree: usize) -> Self {
        Self { degree, ..self }
    }

    /// Whether SVG gets the closed curves of a layer and colour as one even-odd path, so that one
    /// inside another is a hole.
    #[must_use]
    pub fn with_holes(self, holes: bool) -> Self {
        Self { holes, ..self }
    }

    /// The release of DXF. The default is R2000, or R2007 if a layer's name is not ASCII.
    #[must_use]
    pub fn with_dxf_version(self, version: DxfVersion) -> Self {
        Self {
            dxf_version: Some(version),
            ..self
        }
    }

    /// How many decimals G-code gets; the default is 6. Other formats keep every digit.
    #[must_use]
    pub fn with_decimals(self, decimals: usize) -> Self {
        Self {
            decimals: Some(decimals),
            ..self
        }
    }

    /// G-code's feed rate in its unit a minute. The default is 600 mm or 24 inches.
    #[must_use]
    pub fn with_feed(self, feed: f64) -> Self {
        Self {
            feed: Some(feed),
            ..self
        }
    }

    /// The G-code that starts cutting, in one line or several. The default is `M3`.
    #[must_use]
    pub fn with_tool_on(self, text: impl Into<String>) -> Self {
        Self {
            tool_on: Some(text.into()),
            ..self
        }
    }

    /// The G-code that stops it. The default is `M5`.
    #[must_use]
    pub fn with_tool_off(self, text: impl Into<String>) -> Self {
        Self {
            tool_off: Some(text.into()),
            ..self
        }
    }

    pub(crate) fn is_r12(&self) -> bool {
        self.dxf_version == Some(DxfVersion::R12)
    }

    /// Checks that a file of this format can honour the options. A writer does this too.
    ///
    /// # Errors
    ///
    /// [`IoError::Unsupported`], with the text of the [objection](Self::objection).
    pub fn check(&self, format: Format) -> Result<(), IoError> {
        self.objection(format)
            .map_or(Ok(()), |cause| Err(IoError::Unsupported(cause.to_string())))
    }

    /// Why a file of this format cannot honour the options, if it cannot.
    pub fn objection(&self, format: Format) -> Option<Message> {
        let is_gcode = format == Format::Gcode;
        let mut tools = self.tool_on.iter().chain(&self.tool_off);
        let is_code = |text: &String| {
            !text.trim().is_empty() && text.bytes().all(|byte| matches!(byte, b'\n' | b' '..=b'~'))
        };
        let rules = [
            (
                self.dxf_version.is_none() || format == Format::Dxf,
                "[dxf_version] is for a DXF output; drop it, or write dxf",
            ),
            (
                !self.is_r12() || self.form.is_polyline(),
                "R12 has no splines; reduce with [form=lines] or [form=arcs], or drop [dxf_version=r12]",
            ),
            (
                is_gcode || self.feed.is_none() && tools.clone().next().is_none(),
                "[feed], [tool_on] and [tool_off] are for G-code; drop them, or write gcode",
            ),
            (
                self.feed.is_none_or(|feed| (1e-3..=1e6).contains(&feed)),
                "[feed] is out of range; give from 0.001 to 1000000 units a minute",
            ),
            (
                tools.all(is_code),
                "[tool_on] and [tool_off] take lines of printable ASCII; write them like 'M3 S800'",
            ),
            (
                !is_gcode
                    || self
                        .decimals
                        .is_none_or(|decimals| decimals <= Self::MAX_DECIMALS),
                "G-code gets 9 decimals at most; lower [precision]",
            ),
        ];
        let (_, reason) = rules.into_iter().find(|(holds, _)| !holds)?;
        Some(Message::new(reason))
    }
}
