//! The HTML report.

use std::io::Write;

use bernstein_core::internal::Spans;
use bernstein_core::{Curve, Parametric, Segment};
use serde::Serialize;

use crate::entry::Content;
use crate::memory::check_memory;
use crate::{Entry, Frame, IoError};

const MOST_CURVES: usize = 2000;
const MOST_FAILURES: usize = 1000;
/// Keeps the page below about 40 MB.
const MOST_COORDINATES: usize = 1_500_000;

/// One self-contained HTML page that draws approximations over their sources.
///
/// It keeps the 2,000 curves with the largest error bounds and the first 1,000 failures, and
/// counts the rest, so its memory is bounded.
///
/// ```
/// use bezier_io::{Bezier, Entry, Parametric, Record, Report};
///
/// let source = Record::new(Bezier::new(&[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?);
/// let chord = Bezier::new(&[[0.0, 0.0], [2.0, 0.0]])?.to_path()?;
/// let mut report = Report::new("An arch");
/// report.add(&Entry::approximation(&source, &chord, 1.0), None, || vec![(0.0, 0.0), (0.5, 1.0), (1.0, 0.0)]);
/// report.write(std::io::sink())?;
/// # Ok::<(), bezier_io::IoError>(())
/// ```
#[derive(Debug, Default)]
pub struct Report {
    page: Page,
    /// A curve whose bound is not above this would be dropped again.
    threshold: Option<f64>,
    coordinates: usize,
}

#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Page {
    title: String,
    y_down: bool,
    total: usize,
    failed: usize,
    segments: usize,
    curves: Vec<Row>,
    failures: Vec<(String, String)>,
    open: usize,
    /// The first open ends: a place and what there is to say about it.
    open_ends: Vec<([f64; 3], String)>,
}

#[derive(Debug, Serialize)]
struct Row {
    id: String,
    layer: Option<String>,
    bound: f64,
    tolerance: Option<f64>,
    dimension: usize,
    source: Vec<Span>,
    result: Vec<Span>,
    /// The control points of a result that is a B-spline.
    polygon: Option<Vec<f64>>,
    profile: Vec<(f64, f32)>,
    #[serde(skip)]
    coordinates: usize,
}

/// A segment's range, coordinates and weights.
type Span = (f64, f64, Vec<f64>, Option<Vec<f64>>);

impl Report {
    /// An empty report.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            page: Page {
                title: title.into(),
                ..Page::default()
            },
            ..Self::default()
        }
    }

    /// Says which way y points; up, unless the frame says otherwise.
    pub fn set_frame(&mut self, frame: Frame) {
        self.page.y_down = frame.y_up() == Some(false);
    }

    /// Adds an approximation or a failure; any other entry is only counted.
    ///
    /// `samples` gives pairs of a parameter and the distance there, and is called only for a curve
    /// that may be shown. The entry's bound, the tolerance and the distances are in the record's
    /// own coordinates; the page multiplies them by [`Record::scale`](crate::Record::scale).
    pub fn add(
        &mut self,
        entry: &Entry<'_>,
        tolerance: Option<f64>,
        samples: impl FnOnce() -> Vec<(f64, f64)>,
    ) {
        let record = entry.record;
        let page = &mut self.page;
        page.total += 1;
        let id = || {
            record
                .id()
                .map_or_else(|| format!("curve {}", page.total), str::to_owned)
        };
        let (path, bound) = match &entry.content {
            Content::Approximation { path, error_bound } => (*path, error_bound * record.scale()),
            Content::Source(_) => return,
            Content::Failure(cause) => {
                let place = record
                    .line()
                    .map_or(String::new(), |line| format!("line {line}: "));
                let failure = (page.failed < MOST_FAILURES).then(|| (id(), place + cause));
                page.failures.extend(failure);
                page.failed += 1;
                return;
            }
        };
        page.segments += path.segments().len();
        if self.threshold.is_some_and(|threshold| bound <= threshold) {
            return;
        }
        let placed = |curve: &Curve| match &record.position.placement {
            Some(placement) => spans(&placement.transform.transform(curve).ok()?),
            None => spans(curve),
        };
        let source = record.curve().ok().and_then(placed).unwrap_or_default();
        let row = Row {
            id: id(),
            layer: record.layer().map(str::to_owned),
            bound,
            tolerance: tolerance.map(|tolerance| tolerance * record.scale()),
            dimension: path.dimension(),
            coordinates: source.iter().map(|span| span.2.len()).sum::<usize>()
                + path.control_coordinates().len(),
            source,
            result: placed(&path.clone().into()).unwrap_or_default(),
            polygon: entry.spline.and_then(|spline| {
                // A scalar function is drawn against its parameter, each value at the mean of its knots.
                let means = spline.knots()[1..]
                    .windows(spline.degree().max(1))
                    .map(|knots| knots.iter().sum::<f64>() / knots.len() as f64);
                Some(match spline.dimension() {
                    1 => means
                        .zip(spline.coordinates())
                        .flat_map(|(t, &x)| [t, x])
                        .collect(),
                    _ => record
                        .placement()
                        .transform
                        .transform(&spline.clone().into())
                        .ok()?
                        .control_coordinates()
                        .to_vec(),
                })
            }),
            // Single precision is enough for a plot, as a share of the bound.
            profile: samples()
                .into_iter()
                .map(|(t, distance)| {
                    (
                        t,
                        if bound > 0.0 {
                            (distance * record.scale() / bound) as f32
                        } else {
                            0.0
                        },
                    )
                })
                .collect(),
        };
        self.coordinates += row.coordinates;
        page.curves.push(row);
        if page.curves.len() >= 2 * MOST_CURVES || self.coordinates >= 2 * MOST_COORDINATES {
            self.keep_the_worst();
        }
    }

    /// Marks a place where a contour is not closed. The first 1,000 are shown.
    pub fn add_open_end(&mut self, place: [f64; 3], description: impl std::fmt::Display) {
        if self.page.open < MOST_FAILURES {
            self.page.open_ends.push((place, description.to_string()));
        }
        self.page.open += 1;
    }

    fn keep_the_worst(&mut self) {
        let curves = &mut self.page.curves;
        curves.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        while curves.len() > MOST_CURVES || self.coordinates > MOST_COORDINATES && curves.len() > 1
        {
            let Some(dropped) = curves.pop() else { break };
            self.coordinates -= dropped.coordinates;
            self.threshold = Some(dropped.bound);
        }
    }

    /// Writes the page.
    ///
    /// # Errors
    ///
    /// When the output fails.
    pub fn write(mut self, mut output: impl Write) -> Result<(), IoError> {
        self.keep_the_worst();
        check_memory(128 * self.coordinates, "the page")?;
        // Without `<` the data cannot end its script element, whatever the ids hold.
        let data = serde_json::to_string(&self.page)
            .map_err(std::io::Error::from)?
            .replace('<', "\\u003c");
        let scripts = [include_str!("view.js"), include_str!("page.js")].concat();
        write!(
            output,
            "{}<script id=\"data\" type=\"application/json\">{data}</script>\n<script>\n{scripts}</script>\n</body>\n</html>\n",
            include_str!("page.html")
        )?;
        Ok(output.flush()?)
    }
}

fn spans(curve: &Curve) -> Option<Vec<Span>> {
    let span = |segment: Segment<'_>| {
        (
            segment.range().start,
            segment.range().end,
            segment.coordinates().to_vec(),
            segment.weights().map(<[f64]>::to_vec),
        )
    };
    Some(curve.to_path().ok()?.segments().map(span).collect())
}
