//! One curve in each of the four forms, for the README.

use anyhow::Result;
use bezier_fit::{Options, fit};

use super::{swerve, trace, with_segments};
use crate::plot::{Chart, Style};

pub(super) fn all() -> Result<Vec<Chart>> {
    let source = swerve()?;
    let forms = [
        ("beziers", "cubics", Options::new(3)),
        ("lines", "lines", Options::new(1)),
        ("arcs", "arcs", Options::arcs()),
        ("spline", "points", Options::spline(3)),
    ];
    let chart = |(form, pieces, options): (&str, &str, Options)| {
        let result = fit(&source, &options.with_tolerance(0.5))?;
        let count = result
            .spline()
            .map_or(result.path().segments().len(), |spline| {
                spline.points().len()
            });
        let chart = Chart::plane(&format!("--as {form}: {count} {pieces}")).with(
            "source",
            Style::Dashed,
            trace(&source)?,
        );
        match result.spline() {
            Some(spline) => {
                let polygon = spline.points().map(|point| [point[0], point[1]]);
                Ok(chart
                    .with(form, Style::Solid, trace(spline)?)
                    .with("", Style::Polygon, polygon))
            }
            None => with_segments(chart, form, result.path()),
        }
    };
    forms.into_iter().map(chart).collect()
}
