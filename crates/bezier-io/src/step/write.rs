//! A new file of AP214 with one part, whose shape is a wireframe of splines.

use std::fmt::Write as _;
use std::io::{self, BufRead, BufWriter, Write};

use bernstein_core::Nurbs;
use bernstein_core::internal::in_space;

use super::Step;
use crate::codec::{Body, Encoder, Fragment, Settings};
use crate::exchange::{self, Unit, real};
use crate::{Entry, Format, IoError};

/// The time stamp is fixed, so that equal curves give equal files.
pub(super) const HEAD: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('Curves written by bezred'),'2;1');
FILE_NAME('curves','1970-01-01T00:00:00',(''),(''),'bezred','bezred','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('core data for automotive mechanical design processes');
#2=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#1);
#3=PRODUCT_CONTEXT('',#1,'mechanical');
#4=PRODUCT('curves','curves','',(#3));
#5=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#4));
#6=PRODUCT_DEFINITION_FORMATION('','',#4);
#7=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#8=PRODUCT_DEFINITION('design','',#6,#7);
#9=PRODUCT_DEFINITION_SHAPE('','',#8);
#10=SHAPE_DEFINITION_REPRESENTATION(#9,#11);
#12=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#13))
GLOBAL_UNIT_ASSIGNED_CONTEXT((#14,#15,#16))REPRESENTATION_CONTEXT('','3D'));
#15=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#16=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());
#17=CARTESIAN_POINT('',(0.,0.,0.));
#18=AXIS2_PLACEMENT_3D('',#17,$,$);
";
const INCH: &str = "#14=(CONVERSION_BASED_UNIT('INCH',#20)LENGTH_UNIT()NAMED_UNIT(#21));
#20=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#22);
#21=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#22=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));";
const FIRST_NUMBER: usize = 30;

/// A fragment does not know its instances' numbers. It holds one a line, and these stand for what will
/// refer to all the points since the last curve, and to the instance before. No text of ours has them.
const POINTS: &str = "\u{1}";
const PREVIOUS: &str = "\u{2}";

/// Whether our files have instances of this kind around their splines.
pub(super) fn holds(kind: &[u8]) -> bool {
    let others = "TRIMMED_CURVE GEOMETRIC_CURVE_SET UNCERTAINTY_MEASURE_WITH_UNIT SHAPE_REPRESENTATION GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION";
    let words = |text: &'static str| text.split(['=', '(', ')', ' ']);
    [HEAD, INCH, others]
        .into_iter()
        .flat_map(words)
        .any(|word| word.as_bytes() == kind)
}

impl Encoder for Step {
    fn encode(
        &self,
        entry: &Entry<'_>,
        settings: &Settings,
        fragment: &mut Fragment,
    ) -> Result<(), IoError> {
        let name = string(entry.record.id().unwrap_or_default());
        for spline in exchange::splines(entry, Format::Step, settings, fragment)? {
            let out = &mut fragment.bytes;
            for point in spline.points() {
                writeln!(
                    out,
                    "CARTESIAN_POINT('',({}))",
                    in_space(point).map(real).join(",")
                )?;
            }
            writeln!(out, "{}", curve(&spline, &name))?;
            let [start, end] =
                [spline.knots()[0], spline.knots()[spline.knots().len() - 1]].map(real);
            writeln!(
                out,
                "TRIMMED_CURVE({name},{PREVIOUS},(PARAMETER_VALUE({start})),(PARAMETER_VALUE({end})),.T.,.PARAMETER.)"
            )?;
        }
        Ok(())
    }

    fn finish(&self, body: &mut Body, output: &mut dyn Write) -> io::Result<()> {
        let mut output = BufWriter::new(output);
        output.write_all(HEAD.as_bytes())?;
        let resolution = real(exchange::resolution(body.bounds));
        writeln!(
            output,
            "#13=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({resolution}),#14,'distance_accuracy_value','');"
        )?;
        let metric =
            |prefix: &str| format!("#14=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.));");
        let unit = match Unit::of(&body.settings) {
            Unit::Millimetre => metric(".MILLI."),
            Unit::Centimetre => metric(".CENTI."),
            Unit::Metre => metric("$"),
            Unit::Inch => INCH.to_owned(),
        };
        writeln!(output, "{unit}")?;
        let reference = |number: usize| format!("#{number}");
        let mut first_point = FIRST_NUMBER;
        let mut curves = Vec::new();
        for (line, number) in body.text()?.lines().zip(FIRST_NUMBER..) {
            let mut line = line?;
            if line.contains(POINTS) {
                line = line.replacen(POINTS, &list((first_point..number).map(reference)), 1);
            } else if line.contains(PREVIOUS) {
                line = line.replacen(PREVIOUS, &reference(number - 1), 1);
                curves.push(number);
                first_point = number + 1;
            }
            writeln!(output, "#{number}={};", line.replace('\t', "\n"))?;
        }
        if curves.is_empty() {
            writeln!(output, "#11=SHAPE_REPRESENTATION('',(#18),#12);")?;
        } else {
            writeln!(
                output,
                "#19=GEOMETRIC_CURVE_SET('',{});",
                list(curves.into_iter().map(reference)).replace('\t', "\n")
            )?;
            writeln!(
                output,
                "#11=GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION('',(#18,#19),#12);"
            )?;
        }
        output.write_all(b"ENDSEC;\nEND-ISO-10303-21;\n")?;
        output.flush()
    }

    fn states_unit(&self, millimetres: f64) -> bool {
        Unit::of_length(millimetres).is_some()
    }
}

fn curve(spline: &Nurbs, name: &str) -> String {
    let is_closed = exchange::is_closed(spline);
    let shape = format!(
        "{},{POINTS},.UNSPECIFIED.,{},.U.",
        spline.degree(),
        if is_closed { ".T." } else { ".F." }
    );
    let equal = || spline.knots().chunk_by(|a, b| a == b);
    let knots = format!(
        "{},{},.UNSPECIFIED.",
        list(equal().map(|copies| copies.len().to_string())),
        list(equal().map(|copies| real(copies[0])))
    );
    match spline.weights() {
        None => format!("B_SPLINE_CURVE_WITH_KNOTS({name},{shape},{knots})"),
        Some(weights) => format!(
            "(BOUNDED_CURVE()B_SPLINE_CURVE({shape})B_SPLINE_CURVE_WITH_KNOTS({knots})CURVE()GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE({})REPRESENTATION_ITEM({name}))",
            list(weights.iter().copied().map(real))
        ),
    }
}

/// A tab stands for a line end, which keeps the lines short for readers with a fixed buffer.
fn list(items: impl Iterator<Item = String>) -> String {
    let mut text = "(".to_owned();
    for (index, item) in items.enumerate() {
        let separator = match index {
            0 => "",
            _ if index % 8 == 0 => ",\t",
            _ => ",",
        };
        text.extend([separator, &item]);
    }
    text + ")"
}

/// The start of a text in quotes. All but plain ASCII is written as the code of each character. So is the
/// apostrophe, since Open CASCADE ends a string at one that `)` or `,` follows, even if it is doubled.
fn string(text: &str) -> String {
    let mut quoted = "'".to_owned();
    for c in text.chars().take(256) {
        let _ = match c {
            '\'' => write!(quoted, "\\X\\27"),
            '\\' => write!(quoted, "{c}{c}"),
            ' '..='~' => write!(quoted, "{c}"),
            ..='\u{ffff}' => write!(quoted, "\\X2\\{:04X}\\X0\\", u32::from(c)),
            _ => write!(quoted, "\\X4\\{:08X}\\X0\\", u32::from(c)),
        };
    }
    quoted + "'"
}
