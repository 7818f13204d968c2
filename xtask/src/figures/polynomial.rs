//! Zheng and Wang's figures 1, 4 and 5, and the error of section 5.3.

use anyhow::Result;
use bezier_metrics::{Gap, max_distance};
use degree_reduce::Continuity::{self, C};
use degree_reduce::{Bezier, Norm, Options, hull_bound, reduce, residual, tight_bound};

use super::{polygon, quintic, trace};
use crate::plot::{Axis, Chart, Style};

fn graph(title: &str, source: &Bezier) -> Result<Chart> {
    Ok(
        Chart::new(title, Axis::linear("t"), Axis::linear("value")).with(
            "source",
            Style::Solid,
            trace(source)?,
        ),
    )
}

fn with_reduction(chart: Chart, label: &str, source: &Bezier, options: &Options) -> Result<Chart> {
    let label = format!("{label}: L2 error {:.4}", residual(source, options)?.l2());
    Ok(chart.with(&label, Style::Dashed, trace(&reduce(source, options)?)?))
}

pub(super) fn norms() -> Result<[Chart; 2]> {
    let source = Bezier::from_flat(1, [0.5, 2.0, 1.0, 2.0, 0.0])?;
    let (free, tied) = (
        Options::new(3).with_continuity(Continuity::None),
        Options::new(3).with_end(C(1)),
    );
    let left = with_reduction(
        graph("Degree 4 to 3, free ends", &source)?,
        "either norm",
        &source,
        &free,
    )?;
    let right = with_reduction(
        graph("C⁰ at the start, C¹ at the end", &source)?,
        "L2 norm",
        &source,
        &tied,
    )?;
    Ok([
        left,
        with_reduction(
            right,
            "control norm",
            &source,
            &tied.with_norm(Norm::Control),
        )?,
    ])
}

pub(super) fn steps() -> Result<[Chart; 2]> {
    let source = Bezier::from_flat(1, [0.25, 1.75, 0.0, 0.5, 1.0, 0.2])?;
    let mut left = graph("Step by step, C⁰ and C¹ ends", &source)?;
    for degree in [4, 3] {
        left = with_reduction(
            left,
            &format!("degree {degree}"),
            &source,
            &Options::new(degree).with_end(C(1)),
        )?;
    }
    let (source, free) = (
        quintic()?,
        Options::new(4).with_continuity(Continuity::None),
    );
    let right = Chart::plane("Degree 5 to 4 with control polygons, free ends")
        .with("source", Style::Solid, trace(&source)?)
        .with("", Style::Polygon, polygon(&source));
    let right = with_reduction(right, "degree 4", &source, &free)?;
    Ok([
        left,
        right.with("", Style::Polygon, polygon(&reduce(&source, &free)?)),
    ])
}

pub(super) fn segments() -> Result<[Chart; 2]> {
    let source = Bezier::new(&[
        [0.0, 0.0],
        [1.0, 6.0],
        [4.0, -4.0],
        [5.0, 9.0],
        [9.0, -1.0],
        [10.0, 3.0],
    ])?;
    let options = Options::new(4).with_continuity(C(1));
    let error = |part: &Bezier| -> Result<f64> {
        Ok(max_distance(part, &reduce(part, &options)?, Gap::relative(1e-6))?.upper())
    };
    let (first, second) = source.split(0.5)?;
    let left = Chart::plane("Degree 5 to 4, C¹ ends")
        .with("source", Style::Solid, trace(&source)?)
        .with(
            &format!("whole: largest error {:.5}", error(&source)?),
            Style::Dashed,
            trace(&reduce(&source, &options)?)?,
        )
        .with(
            &format!("halves: largest error {:.5}", error(&first)?),
            Style::Dashed,
            trace(&reduce(&first, &options)?)?,
        )
        .with("", Style::Dashed, trace(&reduce(&second, &options)?)?);

    let against_count = |measure: &dyn Fn(&Bezier) -> Result<f64>| -> Result<Vec<[f64; 2]>> {
        let point = |count: f64| Ok([count, measure(&source.subsegment(0.0..1.0 / count)?)?]);
        [1.0, 2.0, 3.0, 5.0, 10.0, 20.0]
            .into_iter()
            .map(point)
            .collect()
    };
    let right = Chart::new(
        "The error falls as 1/h⁵",
        Axis::log("equal segments h"),
        Axis::log("largest error"),
    )
    .with("measured", Style::Marks, against_count(&error)?)
    .with(
        "tight bound",
        Style::Solid,
        against_count(&|part| Ok(tight_bound(part, &options)?))?,
    )
    .with(
        "convex hull bound",
        Style::Dashed,
        against_count(&|part| Ok(hull_bound(part, &options)?))?,
    );
    Ok([left, right])
}
