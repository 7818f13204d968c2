//! Lu and Wang's figures 2, 3 and 4.

use anyhow::Result;
use bezier_qp::{
    Bezier, Continuity, Norm, Options, Parametric, Reduction, TangentScale, reduce, reduce_split,
};

use super::{parameters, quintic, trace};
use crate::plot::{Axis, Chart, Style};

const C1: Options = Options::new(3).with_continuity(Continuity::C(1));
const EVEN: Options = Options::new(3).with_tangent_scale(TangentScale::even_speed());

pub(super) fn norms() -> Result<[Chart; 2]> {
    let source = quintic()?;
    let chart = |degree: usize| -> Result<Chart> {
        let mut chart = Chart::plane(&format!("Degree 5 to {degree}")).with(
            "source",
            Style::Solid,
            trace(&source)?,
        );
        for (name, options) in [
            ("G¹, L2 norm", Options::new(degree)),
            ("C¹", Options::new(degree).with_continuity(Continuity::C(1))),
            (
                "G¹, control norm",
                Options::new(degree).with_norm(Norm::Control),
            ),
        ] {
            let result = reduce(&source, &options)?;
            let [start, end] = result.tangent_scales();
            let label = format!(
                "{name}: δ = {start:.2}, {end:.2}; L2 error {:.3}",
                result.l2_error()
            );
            chart = chart.with(&label, Style::Dashed, trace(result.curve())?);
        }
        Ok(chart)
    };
    Ok([chart(4)?, chart(3)?])
}

pub(super) fn even_speed() -> Result<[Chart; 2]> {
    let source = quintic()?;
    let parts =
        |options| -> Result<Vec<Bezier>> { Ok(vec![reduce(&source, options)?.into_curve()]) };
    shapes_and_speeds(
        "Degree 5 to 3",
        [vec![source.clone()], parts(&EVEN)?, parts(&C1)?],
    )
}

pub(super) fn subdivision() -> Result<[Chart; 2]> {
    let source = quintic()?;
    let (left, right) = source.split(0.6)?;
    let even = reduce_split(&source, 0.6, &EVEN)?.map(Reduction::into_curve);
    let kept = vec![
        reduce(&left, &C1)?.into_curve(),
        reduce(&right, &C1)?.into_curve(),
    ];
    shapes_and_speeds("Cut at t = 0.6", [vec![left, right], even.to_vec(), kept])
}

/// The parts of the source, of its even-speed reduction and of its C¹ reduction.
fn shapes_and_speeds(title: &str, curves: [Vec<Bezier>; 3]) -> Result<[Chart; 2]> {
    let mut shapes = Chart::plane(title);
    let mut speeds = Chart::new(
        "Speed",
        Axis::linear("parameter, one unit per segment"),
        Axis::linear("length of the derivative"),
    );
    let looks = [
        ("source", Style::Solid),
        ("G¹, even speed", Style::Dashed),
        ("C¹", Style::Dashed),
    ];
    for (parts, (name, style)) in curves.iter().zip(looks) {
        for (index, part) in parts.iter().enumerate() {
            let label = if index == 0 { name } else { "" };
            let speed = |t: f64| {
                part.derivative_at(t, 1)
                    .map(|[x, y]| [index as f64 + t, f64::hypot(x, y)])
            };
            shapes = shapes.with(label, style, trace(part)?);
            speeds = speeds.with(
                label,
                style,
                parameters(100).map(speed).collect::<Result<Vec<_>, _>>()?,
            );
        }
    }
    Ok([shapes, speeds])
}
