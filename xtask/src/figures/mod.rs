//! `cargo xtask figures`: the manual's figures, computed and drawn by our own code.

mod arcs;
mod forms;
mod geometric;
mod polynomial;
mod rational;
mod spline;

use std::fs;

use anyhow::{Context, Result};
use bernstein_core::{Bezier, Parametric, Path};

use crate::plot::{Chart, Style, document, strip};

type Figure = fn() -> Result<[Chart; 2]>;

const FIGURES: [(&str, Figure); 11] = [
    ("spline", spline::control_points),
    ("arcs", arcs::pieces),
    ("reduction-norms", polynomial::norms),
    ("reduction-steps", polynomial::steps),
    ("reduction-segments", polynomial::segments),
    ("rational-published", rational::published),
    ("rational-convergence", rational::convergence),
    ("rational-arc", rational::wide_arc),
    ("g1-quintic", geometric::norms),
    ("g1-even-speed", geometric::even_speed),
    ("g1-subdivision", geometric::subdivision),
];

pub(crate) fn run() -> Result<()> {
    let folder = crate::workspace_root().join("docs/figures");
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let write = |name: &str, svg: String| {
        eprintln!("docs/figures/{name}.svg");
        let path = folder.join(format!("{name}.svg"));
        fs::write(&path, svg).with_context(|| format!("cannot write {}", path.display()))
    };
    for (name, figure) in FIGURES {
        write(name, document(&figure()?)?)?;
    }
    write("forms", strip(&forms::all()?)?)
}

/// Lu and Wang's example.
fn quintic() -> Result<Bezier> {
    Ok(Bezier::new(&[
        [0.5, 0.0],
        [0.0, 0.5],
        [2.0, 5.0],
        [5.0, 5.0],
        [8.0, 3.0],
        [5.0, 0.0],
    ])?)
}

/// The curve of the pages on forms.
fn swerve() -> Result<Bezier> {
    Ok(Bezier::new(&[
        [0.0, 0.0],
        [10.0, 90.0],
        [70.0, 90.0],
        [30.0, -70.0],
        [100.0, -10.0],
        [110.0, 50.0],
    ])?)
}

fn parameters(steps: u32) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |i| f64::from(i) / f64::from(steps))
}

/// Points of a planar curve at equal steps of its parameter; for one dimension, of its graph.
fn samples(curve: &impl Parametric, steps: u32) -> Result<Vec<[f64; 2]>> {
    let point = |t| match curve.dimension() {
        1 => curve.eval(t).map(|[y]| [t, y]),
        _ => curve.eval(t),
    };
    Ok(parameters(steps).map(point).collect::<Result<_, _>>()?)
}

fn trace(curve: &impl Parametric) -> Result<Vec<[f64; 2]>> {
    samples(curve, 100)
}

/// Adds each segment and its ends.
fn with_segments(mut chart: Chart, label: &str, path: &Path) -> Result<Chart> {
    for (index, segment) in path.segments().enumerate() {
        let label = if index == 0 { label } else { "" };
        let steps = if segment.degree() == 1 { 1 } else { 100 };
        chart = chart
            .with(label, Style::Solid, samples(&segment.to_rational(), steps)?)
            .with("", Style::Marks, segment.ends().map(|end| [end[0], end[1]]));
    }
    Ok(chart)
}

fn polygon(curve: &Bezier) -> Vec<[f64; 2]> {
    let points = curve.points().zip(parameters(curve.degree() as u32));
    points
        .map(|(point, t)| point.try_into().unwrap_or([t, point[0]]))
        .collect()
}
