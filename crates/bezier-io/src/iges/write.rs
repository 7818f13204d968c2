//! A new file with one entity 126 for each curve.

use std::io::{self, BufWriter, Read, Write};

use bernstein_core::internal::{Slab, in_space, largest_magnitude};
use bernstein_core::{Nurbs, Parametric};

use super::{Iges, SPLINE};
use crate::codec::{Body, Encoder, Fragment, Settings};
use crate::exchange::{self, Unit, real};
use crate::{Entry, Format, IoError};

/// The columns that parameters may fill, in their own section and in the global one.
const PARAMETER_WIDTH: usize = 64;
const WIDTH: usize = 72;
/// A line's number has seven digits.
const MOST_LINES: usize = 9_999_999;

impl Encoder for Iges {
    fn encode(
        &self,
        entry: &Entry<'_>,
        settings: &Settings,
        fragment: &mut Fragment,
    ) -> Result<(), IoError> {
        for spline in exchange::splines(entry, Format::Iges, settings, fragment)? {
            let start = fragment.bytes.len();
            fill(parameters(&spline), PARAMETER_WIDTH, &mut fragment.bytes);
            fragment.end_entity("curve", start, &entry.record.labels.pen);
        }
        Ok(())
    }

    fn finish(&self, body: &mut Body, output: &mut dyn Write) -> io::Result<()> {
        let lines: Vec<usize> = body
            .entities
            .iter()
            .map(|entity| entity.length / PARAMETER_WIDTH)
            .collect();
        let total: usize = lines.iter().sum();
        if total.max(2 * lines.len()) > MOST_LINES {
            return Err(io::Error::other(format!(
                "an IGES section holds {MOST_LINES} lines; split the input, or write STEP"
            )));
        }
        let mut output = BufWriter::new(output);
        writeln!(output, "{:WIDTH$}S{:7}", "Curves written by bezred.", 1)?;
        let mut global = Vec::new();
        fill(global_parameters(body), WIDTH, &mut global);
        for (line, number) in global.chunks(WIDTH).zip(1..) {
            output.write_all(line)?;
            writeln!(output, "G{number:7}")?;
        }
        let mut first = 1;
        for (count, number) in lines.iter().zip((1..).step_by(2)) {
            writeln!(
                output,
                "{SPLINE:8}{first:8}{0:8}{0:8}{0:8}{0:8}{0:8}{0:8}00000000D{number:7}",
                0
            )?;
            writeln!(
                output,
                "{SPLINE:8}{0:8}{0:8}{count:8}{0:8}{1:24}{0:8}D{2:7}",
                0,
                "",
                number + 1
            )?;
            first += count;
        }
        let mut text = body.text()?;
        let mut line = [0; PARAMETER_WIDTH];
        let owners = lines
            .iter()
            .zip((1..).step_by(2))
            .flat_map(|(&count, owner)| std::iter::repeat_n(owner, count));
        for (owner, number) in owners.zip(1..) {
            text.read_exact(&mut line)?;
            output.write_all(&line)?;
            writeln!(output, "{owner:8}P{number:7}")?;
        }
        let counts = format!(
            "S{:7}G{:7}D{:7}P{total:7}",
            1,
            global.len() / WIDTH,
            2 * lines.len()
        );
        writeln!(output, "{counts:WIDTH$}T{:7}", 1)?;
        output.flush()
    }

    fn states_unit(&self, millimetres: f64) -> bool {
        Unit::of_length(millimetres).is_some()
    }
}

fn parameters(spline: &Nurbs) -> Vec<String> {
    let count = spline.points().len();
    let normal = normal_of(spline);
    let flags = [
        normal.is_some(),
        exchange::is_closed(spline),
        spline.weights().is_none(),
        false,
    ]
    .map(usize::from);
    let whole = [SPLINE, count - 1, spline.degree()]
        .into_iter()
        .chain(flags)
        .map(|number| number.to_string());
    let weights = (0..count).map(|index| spline.weights().map_or(1.0, |weights| weights[index]));
    let domain = spline.domain();
    let reals = spline
        .knots()
        .iter()
        .copied()
        .chain(weights)
        .chain(spline.points().flat_map(in_space))
        .chain([domain.start, domain.end])
        .chain(normal.unwrap_or_default());
    whole.chain(reals.map(real)).collect()
}

/// That of the plane which holds the spline but for rounding, if one does.
fn normal_of(spline: &Nurbs) -> Option<[f64; 3]> {
    let noise = 64.0 * f64::EPSILON * largest_magnitude(spline.coordinates());
    let slab = Slab::around(|| spline.points().map(in_space), noise);
    (slab.depth <= noise).then_some(slab.normal)
}

/// The dates are fixed, so that equal curves give equal files.
fn global_parameters(body: &Body) -> Vec<String> {
    let (flag, name) = match Unit::of(&body.settings) {
        Unit::Inch => (1, "4HINCH"),
        Unit::Millimetre => (2, "2HMM"),
        Unit::Metre => (6, "1HM"),
        Unit::Centimetre => (10, "2HCM"),
    };
    let bounds = body.bounds.or_origin();
    let resolution = real(exchange::resolution(bounds));
    let largest = real(largest_magnitude(&[bounds.low, bounds.high].concat()));
    let date = "15H19700101.000000";
    let rest = format!(
        "6Hcurves,6Hcurves,6Hbezred,6Hbezred,32,38,6,308,15,6Hcurves,1.,{flag},{name},1,1.,{date},{resolution},{largest},,,11,0,{date}"
    );
    ["1H,", "1H;"]
        .into_iter()
        .chain(rest.split(','))
        .map(str::to_owned)
        .collect()
}

/// Appends a record as lines of this width, without line ends. No parameter is cut.
fn fill(parameters: Vec<String>, width: usize, out: &mut Vec<u8>) {
    let start = out.len();
    let room = |out: &Vec<u8>| (width - (out.len() - start) % width) % width;
    let count = parameters.len();
    for (parameter, number) in parameters.into_iter().zip(1..) {
        if parameter.len() >= room(out) {
            out.resize(out.len() + room(out), b' ');
        }
        out.extend(
            parameter
                .bytes()
                .chain([if number == count { b';' } else { b',' }]),
        );
    }
    out.resize(out.len() + room(out), b' ');
}
