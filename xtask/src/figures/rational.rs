//! Lee and Park's figures 2.1 and 3.1, and how their methods compare with the projection.

use anyhow::Result;
use bezier_metrics::l2_distance;
use rational_approx::{Continuity, Method, Options, RationalBezier, approximate};

use super::{samples, trace};
use crate::plot::{Axis, Chart, Style};

const FREE: Options = Options::new(7).with_continuity(Continuity::None);

/// The paper's weights; it gives no points.
fn example() -> Result<RationalBezier> {
    let points = [[0.0, 0.0], [1.0, 3.0], [3.0, 4.0], [5.0, 3.0], [6.0, 0.0]];
    Ok(RationalBezier::new(&points, &[1.0, 2.0, 3.0, 1.0, 1.0])?)
}

fn error(source: &RationalBezier, options: &Options) -> Result<f64> {
    Ok(l2_distance(source, &approximate(source, options)?)?)
}

pub(super) fn published() -> Result<[Chart; 2]> {
    let source = example()?;
    let chart = |title: &str, method: Method| -> Result<Chart> {
        let options = FREE.with_method(method);
        let result = approximate(&source, &options)?;
        Ok(Chart::plane(title)
            .with(
                "weights 1, 2, 3, 1, 1; dots at steps of 0.1 in t",
                Style::Solid,
                trace(&source)?,
            )
            .with("", Style::Marks, samples(&source, 10)?)
            .with(
                &format!("{method}: L2 error {:.4}", error(&source, &options)?),
                Style::Dashed,
                trace(&result)?,
            )
            .with("", Style::Marks, samples(&result, 10)?))
    };
    Ok([
        chart("Section 2, to degree 7", Method::Elevation(30))?,
        chart("Section 3, to degree 7", Method::Product(30))?,
    ])
}

pub(super) fn convergence() -> Result<[Chart; 2]> {
    let source = example()?;
    let errors = |numbers: &[usize], options: &dyn Fn(usize) -> Options| -> Result<Vec<[f64; 2]>> {
        numbers
            .iter()
            .map(|&number| Ok([number as f64, error(&source, &options(number))?]))
            .collect()
    };
    let left = Chart::new("To degree 7", Axis::log("R or N"), Axis::log("L2 error"))
        .with("projection", Style::Solid, errors(&[4, 4000], &|_| FREE)?)
        .with(
            "elevation:R",
            Style::Dotted,
            errors(&[4, 10, 30, 120, 400, 1200, 4000], &|r| {
                FREE.with_method(Method::Elevation(r))
            })?,
        )
        .with(
            "product:N",
            Style::Dotted,
            errors(&[7, 8, 10, 15, 30, 120], &|n| {
                FREE.with_method(Method::Product(n))
            })?,
        );
    let mut right = Chart::new(
        "To any degree",
        Axis::linear("degree of the result"),
        Axis::log("L2 error"),
    );
    for method in [
        Method::Projection,
        Method::Elevation(30),
        Method::Product(30),
    ] {
        let options = |degree| {
            Options::new(degree)
                .with_continuity(Continuity::None)
                .with_method(method)
        };
        right = right.with(
            &method.to_string(),
            Style::Dotted,
            errors(&[2, 4, 7, 10, 15, 20, 25, 30], &options)?,
        );
    }
    Ok([left, right])
}

pub(super) fn wide_arc() -> Result<[Chart; 2]> {
    let side = 0.75_f64.sqrt();
    let source = RationalBezier::new(&[[0.5, -side], [2.0, 0.0], [0.5, side]], &[1.0, -0.5, 1.0])?;
    let chart = |title: &str, continuity: Continuity| -> Result<Chart> {
        let mut chart =
            Chart::plane(title).with("weights 1, −0.5, 1", Style::Solid, trace(&source)?);
        for degree in [5, 9] {
            let options = Options::new(degree).with_continuity(continuity);
            let label = format!("degree {degree}: L2 error {:.4}", error(&source, &options)?);
            chart = chart.with(
                &label,
                Style::Dashed,
                trace(&approximate(&source, &options)?)?,
            );
        }
        Ok(chart)
    };
    Ok([
        chart("A 240° arc projected, C⁰ ends", Continuity::C(0))?,
        chart("C¹ ends", Continuity::C(1))?,
    ])
}
