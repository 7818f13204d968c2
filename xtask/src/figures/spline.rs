//! One curve as a B-spline, and how its control points grow.

use anyhow::{Context, Result};
use bezier_fit::{Metric, Options, Parametric, fit};

use super::{swerve, trace};
use crate::plot::{Axis, Chart, Style};

pub(super) fn control_points() -> Result<[Chart; 2]> {
    let source = swerve()?;
    let result = fit(&source, &Options::spline(3).with_tolerance(0.2))?;
    let spline = result.spline().context("no spline")?;
    let knots: Result<Vec<[f64; 2]>, _> = spline.knots()[3..=spline.points().len()]
        .iter()
        .map(|&t| spline.eval(t))
        .collect();
    let shape = Chart::plane(&format!(
        "A C² cubic of {} points within 0.2",
        spline.points().len()
    ))
    .with("source", Style::Dashed, trace(&source)?)
    .with("spline and its knots", Style::Solid, trace(spline)?)
    .with("", Style::Marks, knots?)
    .with(
        "control polygon",
        Style::Dotted,
        spline.points().map(|point| [point[0], point[1]]),
    );

    let mut counts = Chart::new(
        "The same curve",
        Axis::log("tolerance"),
        Axis::log("control points"),
    );
    for (label, options) in [
        ("G¹ Béziers, geometric", Options::new(3)),
        (
            "C² spline, parametric",
            Options::spline(3).with_metric(Metric::Parametric),
        ),
        ("C² spline, geometric", Options::spline(3)),
    ] {
        let count = |tolerance: f64| {
            let result = fit(&source, &options.clone().with_tolerance(tolerance))?;
            let of_beziers = 3 * result.path().segments().len() + 1;
            Ok([
                tolerance,
                result
                    .spline()
                    .map_or(of_beziers, |spline| spline.points().len()) as f64,
            ])
        };
        let points: Result<Vec<_>> = [1.0, 0.1, 1e-2, 1e-3, 1e-4, 1e-5]
            .into_iter()
            .map(count)
            .collect();
        counts = counts.with(label, Style::Dotted, points?);
    }
    Ok([shape, counts])
}
