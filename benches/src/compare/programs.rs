//! Peers that are other programs: Open CASCADE in C++, compiled on first use, and three in Python.
//!
//! Each gets the degree and the tolerance as arguments, and a line for each curve: its dimension, degree and
//! number of points, its knots, and each point with its weight. It prints the seconds that the fitting took, and
//! then a line for each curve, with the result in our JSON or empty.

use std::cell::OnceCell;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, io};

use bezier_fit::{Curve, Nurbs};
use bezier_io::{Document, Format};
use tempfile::TempDir;

use super::curves::{is_beyond_cubic, is_one_cubic};
use super::{BatchMethod, Goal, Method, Results};

struct Program {
    name: &'static str,
    accepts: fn(&Nurbs, usize) -> bool,
    language: Language,
    /// A folder with its files, and the words that start it there.
    prepared: OnceCell<Result<(TempDir, Vec<String>), String>>,
}

#[derive(Clone, Copy)]
enum Language {
    Cpp,
    /// The module that `peers.py` runs, and its package in Debian.
    Python {
        module: &'static str,
        package: &'static str,
    },
}

pub(super) fn methods() -> Vec<Box<dyn Method>> {
    let program = |name, language, accepts| {
        Box::new(Program {
            name,
            accepts,
            language,
            prepared: OnceCell::new(),
        }) as Box<dyn Method>
    };
    let python = |module, package| Language::Python { module, package };
    vec![
        program("Open CASCADE (c1)", Language::Cpp, |curve, degree| {
            curve.dimension() <= 3 && degree >= 3
        }),
        program(
            "FITPACK (c2 spline)",
            python("scipy", "python3-scipy"),
            |curve, degree| curve.dimension() <= 10 && degree == 3,
        ),
        program(
            "dxf2gcode (g1 arcs)",
            python("dxf2gcode", "dxf2gcode"),
            |curve, degree| degree == 1 && curve.dimension() == 2 && is_beyond_cubic(curve),
        ),
        program(
            "fontTools cu2qu",
            python("fontTools", "python3-fonttools"),
            |curve, degree| degree == 2 && is_one_cubic(curve),
        ),
    ]
}

fn folder_with(name: &str, text: &str) -> Result<TempDir, String> {
    let make = || -> io::Result<TempDir> {
        let folder = TempDir::new()?;
        fs::write(folder.path().join(name), text)?;
        Ok(folder)
    };
    make().map_err(|error| format!("has no folder to run in: {error}"))
}

fn compile_open_cascade() -> Result<(TempDir, Vec<String>), String> {
    let headers =
        env::var("OCCT_INCLUDE_DIR").unwrap_or_else(|_| "/usr/include/opencascade".to_owned());
    if !std::path::Path::new(&headers)
        .join("GeomConvert_ApproxCurve.hxx")
        .exists()
    {
        return Err("not installed (Debian: libocct-modeling-data-dev and libocct-foundation-dev; or set OCCT_INCLUDE_DIR)".to_owned());
    }
    let folder = folder_with("occt.cpp", include_str!("../../peers/occt.cpp"))?;
    let output = Command::new(env::var("CXX").unwrap_or_else(|_| "c++".to_owned()))
        .current_dir(folder.path())
        .args([
            "-std=c++17",
            "-O2",
            "-isystem",
            &headers,
            "occt.cpp",
            "-o",
            "occt",
        ])
        .args(["-lTKernel", "-lTKMath", "-lTKG3d", "-lTKGeomBase"])
        .output()
        .map_err(|error| format!("not installed: no C++ compiler ({error})"))?;
    if !output.status.success() {
        return Err(format!(
            "does not compile: {}",
            String::from_utf8_lossy(&output.stderr)
        ));
    }
    let program = folder.path().join("occt").display().to_string();
    Ok((folder, vec![program]))
}

/// Debian's packages are for its own interpreter, which another may hide.
fn find_python(module: &str, package: &str) -> Result<(TempDir, Vec<String>), String> {
    let has_module = |python: &&str| {
        let import = Command::new(python)
            .args(["-c", &format!("import {module}")])
            .output();
        import.is_ok_and(|output| output.status.success())
    };
    let python = ["python3", "/usr/bin/python3"]
        .into_iter()
        .find(has_module)
        .ok_or_else(|| format!("not installed (Debian: {package})"))?;
    let folder = folder_with("peers.py", include_str!("../../peers/peers.py"))?;
    Ok((
        folder,
        [python, "peers.py", module].map(String::from).into(),
    ))
}

fn request(curve: &Nurbs) -> String {
    let mut numbers = [curve.dimension(), curve.degree(), curve.points().len()]
        .map(|count| count as f64)
        .to_vec();
    numbers.extend(curve.knots());
    for (index, point) in curve.points().enumerate() {
        numbers.extend(point);
        numbers.push(curve.weights().map_or(1.0, |weights| weights[index]));
    }
    numbers
        .iter()
        .map(|x| format!("{x} "))
        .chain(["\n".to_owned()])
        .collect()
}

fn reply(line: &str) -> Option<Curve> {
    Document::parse(line.as_bytes(), Format::JsonLines)
        .and_then(Document::into_curves)
        .ok()?
        .pop()
}

impl BatchMethod for Program {
    fn name(&self) -> &str {
        self.name
    }

    fn accepts(&self, curve: &Nurbs, degree: usize) -> bool {
        (self.accepts)(curve, degree)
    }

    fn fit_as_stored(&self, curves: &[Nurbs], goal: Goal) -> Result<Results, String> {
        let prepared = self.prepared.get_or_init(|| match self.language {
            Language::Cpp => compile_open_cascade(),
            Language::Python { module, package } => find_python(module, package),
        });
        let (folder, words) = prepared.as_ref()?;
        let run = || -> io::Result<String> {
            let input = folder.path().join("curves");
            fs::write(&input, curves.iter().map(request).collect::<String>())?;
            let output = Command::new(&words[0])
                .args(&words[1..])
                .args([goal.degree.to_string(), goal.tolerance.to_string()])
                .current_dir(folder.path())
                .stdin(fs::File::open(input)?)
                .stderr(Stdio::inherit())
                .output()?;
            Ok(String::from_utf8_lossy(&output.stdout).into_owned())
        };
        let text = run().map_err(|error| format!("does not run: {error}"))?;
        let mut lines = text.lines();
        let seconds = lines
            .next()
            .and_then(|line| line.parse().ok())
            .ok_or("crashed")?;
        Ok((lines.map(reply).collect(), Duration::from_secs_f64(seconds)))
    }
}
