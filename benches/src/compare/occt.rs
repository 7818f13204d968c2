//! Open CASCADE, through a small C++ program that is compiled on first use.

use std::cell::OnceCell;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, io};

use bezier_fit::{Nurbs, Path};
use tempfile::TempDir;

use super::{Goal, Method, path_of};

const SOURCE: &str = include_str!("../../peers/occt.cpp");

#[derive(Default)]
pub(super) struct OpenCascade {
    /// The folder that holds the compiled program.
    built: OnceCell<Result<TempDir, String>>,
}

fn build() -> Result<TempDir, String> {
    let headers =
        env::var("OCCT_INCLUDE_DIR").unwrap_or_else(|_| "/usr/include/opencascade".to_owned());
    if !std::path::Path::new(&headers)
        .join("GeomConvert_ApproxCurve.hxx")
        .exists()
    {
        return Err("not installed (Debian: libocct-modeling-data-dev and libocct-foundation-dev; or set OCCT_INCLUDE_DIR)".to_owned());
    }
    let compile = || -> io::Result<(TempDir, std::process::Output)> {
        let folder = TempDir::new()?;
        fs::write(folder.path().join("occt.cpp"), SOURCE)?;
        let mut compiler = Command::new(env::var("CXX").unwrap_or_else(|_| "c++".to_owned()));
        compiler.current_dir(folder.path()).args([
            "-std=c++17",
            "-O2",
            "-isystem",
            &headers,
            "occt.cpp",
            "-o",
            "occt",
        ]);
        let output = compiler
            .args(["-lTKernel", "-lTKMath", "-lTKG3d", "-lTKGeomBase"])
            .output()?;
        Ok((folder, output))
    };
    match compile() {
        Ok((folder, output)) if output.status.success() => Ok(folder),
        Ok((_, output)) => Err(format!(
            "does not compile: {}",
            String::from_utf8_lossy(&output.stderr)
        )),
        Err(error) => Err(format!("not installed: no C++ compiler ({error})")),
    }
}

/// A curve in the form that `occt.cpp` describes.
fn request(curve: &Nurbs) -> String {
    let mut numbers = vec![curve.degree() as f64, curve.points().len() as f64];
    numbers.extend(curve.knots());
    for (index, point) in curve.points().enumerate() {
        numbers.extend(point.iter().chain(&[0.0; 2]).take(3));
        numbers.push(curve.weights().map_or(1.0, |weights| weights[index]));
    }
    numbers
        .iter()
        .map(|x| format!("{x} "))
        .chain(["\n".to_owned()])
        .collect()
}

fn reply(line: &str, dimension: usize) -> Option<Path> {
    let coordinates = |segment: &str| -> Vec<f64> {
        let kept = segment
            .split_whitespace()
            .enumerate()
            .filter(|(index, _)| index % 3 < dimension);
        kept.map(|(_, word)| word.parse().unwrap_or(f64::NAN))
            .collect()
    };
    path_of(dimension, line.split_terminator(';').map(coordinates))
}

impl Method for OpenCascade {
    fn name(&self) -> &str {
        "Open CASCADE (c1)"
    }

    fn accepts(&self, curve: &Nurbs, degree: usize) -> bool {
        curve.dimension() <= 3 && degree >= 3
    }

    fn fit(&self, curve: &Nurbs, goal: Goal) -> Option<Path> {
        self.fit_all(std::slice::from_ref(curve), goal)
            .ok()?
            .0
            .pop()?
    }

    fn fit_all(
        &self,
        curves: &[Nurbs],
        goal: Goal,
    ) -> Result<(Vec<Option<Path>>, Duration), String> {
        let folder = self.built.get_or_init(build).as_ref()?.path();
        let run = || -> io::Result<String> {
            fs::write(
                folder.join("curves"),
                curves.iter().map(request).collect::<String>(),
            )?;
            let mut program = Command::new(folder.join("occt"));
            program
                .args([goal.degree.to_string(), goal.tolerance.to_string()])
                .stdin(fs::File::open(folder.join("curves"))?);
            Ok(
                String::from_utf8_lossy(&program.stderr(Stdio::inherit()).output()?.stdout)
                    .into_owned(),
            )
        };
        let text = run().map_err(|error| format!("does not run: {error}"))?;
        let mut lines = text.lines();
        let seconds = lines
            .next()
            .and_then(|line| line.parse().ok())
            .ok_or("crashed")?;
        Ok((
            curves
                .iter()
                .zip(lines)
                .map(|(curve, line)| reply(line, curve.dimension()))
                .collect(),
            Duration::from_secs_f64(seconds),
        ))
    }
}
