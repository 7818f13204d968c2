//! `cargo xtask compare`.

use std::io::{Write, stdout};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use bezier_fit::{Continuity, Nurbs, Options, fit_batch};
use bezred_benches::compare::{
    Goal, Job, Method, as_splines, generated_curves, jobs, measure_with_points, methods, unit_sized,
};

use crate::plot::{Axis, Chart, Style, document};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Curves in any format that bezred reads, or fonts (.otf) [default: a generated set]
    files: Vec<PathBuf>,
    /// Separated by commas
    #[arg(long, value_delimiter = ',', default_value = "1e-2,1e-3,1e-4,1e-5")]
    tolerances: Vec<f64>,
    /// Take tolerances in the files' units, instead of scaling each curve to size 1
    #[arg(long)]
    absolute: bool,
    /// Run only the jobs whose heading contains this, such as `plane` or `quadratics`
    #[arg(long, default_value = "", hide_default_value = true)]
    only: String,
    /// Where to draw the charts [default: target/compare.svg]
    #[arg(long)]
    charts: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    ensure!(
        arguments
            .tolerances
            .iter()
            .all(|&t| t > 0.0 && t.is_finite()),
        "a tolerance is out of range; give finite numbers above 0"
    );
    let curves = load(arguments)?;
    let mut jobs = jobs(&curves);
    jobs.retain(|job| job.title.contains(&arguments.only));
    ensure!(
        !jobs.is_empty(),
        "there is nothing to compare; give curves of degree 3 or more, or a wider --only"
    );

    let (methods, mut charts) = (methods(), Vec::new());
    for job in &jobs {
        charts.push(table(job, &methods, &arguments.tolerances)?);
    }
    charts.push(error_against_degree(&jobs[0].curves));
    if arguments.only.is_empty() {
        writeln!(stdout(), "### the batch kernel\n")?;
        crate::speed::print(false, "7to3-2d-cache")?;
    }
    let path = arguments
        .charts
        .clone()
        .unwrap_or_else(|| crate::target_dir().join("compare.svg"));
    std::fs::write(&path, document(&charts)?)
        .with_context(|| format!("cannot write {}", path.display()))?;
    Ok(writeln!(
        stdout(),
        "\nThe charts are in {}.",
        path.display()
    )?)
}

fn load(arguments: &Arguments) -> anyhow::Result<Vec<Nurbs>> {
    if arguments.files.is_empty() {
        return Ok(generated_curves(300));
    }
    let mut curves = Vec::new();
    for file in &arguments.files {
        let unreadable = || format!("cannot read {}", file.display());
        if file
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("otf"))
        {
            curves.extend(
                crate::font::cubics(file)
                    .with_context(unreadable)?
                    .into_iter()
                    .flat_map(as_splines),
            );
            continue;
        }
        let document = bezier_io::read(file).with_context(unreadable)?;
        for record in document.into_records() {
            match record.into_curve() {
                Ok(curve) => curves.extend(as_splines(curve)),
                Err(error) => eprintln!("{}: left out: {error}", file.display()),
            }
        }
    }
    Ok(if arguments.absolute {
        curves
    } else {
        curves.iter().filter_map(unit_sized).collect()
    })
}

/// Prints a job's rows as they are measured, and charts its segments against the tolerance.
fn table(job: &Job, methods: &[Box<dyn Method>], tolerances: &[f64]) -> anyhow::Result<Chart> {
    let methods: Vec<&dyn Method> = methods
        .iter()
        .map(AsRef::as_ref)
        .filter(|method| job.suits(*method))
        .collect();
    let (mut out, mut series) = (stdout(), vec![Vec::new(); methods.len()]);
    writeln!(
        out,
        "### {} ({} curves, one thread)\n",
        job.title,
        job.curves.len()
    )?;
    writeln!(
        out,
        "| tolerance | {:26} |       ms | segments |  points | error / tolerance | violations | failed |",
        "method"
    )?;
    writeln!(
        out,
        "|-----------|{:-<28}|---------:|---------:|--------:|------------------:|-----------:|-------:|",
        ""
    )?;
    for &tolerance in tolerances {
        for (method, points) in methods.iter().zip(&mut series) {
            write!(out, "| {tolerance:<9e} | {:26} | ", method.name())?;
            match measure_with_points(
                *method,
                &job.curves,
                Goal {
                    degree: job.degree,
                    tolerance,
                },
            ) {
                Ok((row, stored)) => {
                    let milliseconds = row.time.as_secs_f64() * 1e3;
                    writeln!(
                        out,
                        "{milliseconds:8.2} | {:8} | {stored:7} | {:17.2} | {:10} | {:6} |",
                        row.segments, row.worst_error, row.violations, row.failures
                    )?;
                    points.push([tolerance, row.segments as f64]);
                }
                Err(reason) => writeln!(out, "{reason} |")?,
            }
        }
    }
    writeln!(out)?;
    let chart = Chart::new(job.title, Axis::log("tolerance"), Axis::log("segments"));
    let measured = methods
        .iter()
        .zip(series)
        .filter(|(_, points)| !points.is_empty());
    Ok(measured.fold(chart, |chart, (method, points)| {
        chart.with(method.name(), Style::Dotted, points)
    }))
}

fn error_against_degree(curves: &[Nurbs]) -> Chart {
    let chart = Chart::new(
        "one segment per span",
        Axis::linear("degree"),
        Axis::log("mean error bound"),
    );
    [Continuity::C(0), Continuity::G1, Continuity::C(1)]
        .into_iter()
        .fold(chart, |chart, continuity| {
            let mean_error = |degree: usize| {
                let results = fit_batch(curves, &Options::new(degree).with_continuity(continuity));
                let bounds: Vec<f64> = results
                    .iter()
                    .flatten()
                    .map(|result| result.error_bound())
                    .collect();
                [
                    degree as f64,
                    bounds.iter().sum::<f64>() / bounds.len() as f64,
                ]
            };
            chart.with(
                &format!("bezred {continuity}"),
                Style::Dotted,
                (2 * continuity.conditions() - 1..=10).map(mean_error),
            )
        })
}
