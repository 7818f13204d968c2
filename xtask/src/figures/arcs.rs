//! One curve as arcs, and how their number grows.

use anyhow::Result;
use bezier_fit::{Continuity, Options, fit};

use super::{swerve, trace, with_segments};
use crate::plot::{Axis, Chart, Style};

pub(super) fn pieces() -> Result<[Chart; 2]> {
    let source = swerve()?;
    let arcs = fit(&source, &Options::arcs().with_tolerance(0.5))?.into_path();
    let shape = Chart::plane(&format!("{} G¹ arcs within 0.5", arcs.segments().len())).with(
        "source",
        Style::Dashed,
        trace(&source)?,
    );
    let shape = with_segments(shape, "arcs and their joints", &arcs)?;

    let mut counts = Chart::new(
        "The same curve",
        Axis::log("tolerance"),
        Axis::log("pieces"),
    );
    for (label, options) in [
        ("lines", Options::new(1)),
        ("G¹ arcs", Options::arcs()),
        ("C⁰ arcs", Options::arcs().with_continuity(Continuity::C(0))),
    ] {
        let count = |tolerance: f64| {
            let result = fit(&source, &options.clone().with_tolerance(tolerance))?;
            Ok([tolerance, result.path().segments().len() as f64])
        };
        let points: Result<Vec<_>> = [1.0, 0.1, 1e-2, 1e-3, 1e-4]
            .into_iter()
            .map(count)
            .collect();
        counts = counts.with(label, Style::Dotted, points?);
    }
    Ok([shape, counts])
}
