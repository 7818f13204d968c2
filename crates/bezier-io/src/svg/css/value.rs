//! Lengths, transforms and path data, as CSS writes them.

use cssparser::{ParseError, Parser, Token};
use svgtypes::{LengthUnit, TransformListParser, TransformListToken, TransformOrigin};

use super::{Paint, Property};
use crate::geometry::Affine;
use crate::{IoError, text};

pub(in crate::svg) const MILLIMETRES_PER_PIXEL: f64 = 25.4 / 96.0;

/// Why a value has no number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::svg) enum Problem {
    /// A browser drops it.
    Invalid,
    /// It depends on something that we do not know or do not work out, as this says.
    Unknown(&'static str),
}

/// The error for a value, which `what` names, that has no number.
pub(in crate::svg) fn refusal(what: &str, value: &str, problem: Problem) -> IoError {
    let value = text::excerpt(value.as_bytes());
    match problem {
        Problem::Invalid => IoError::malformed(format!(
            "{what} `{value}` cannot be read; write it with plain numbers, like 2.5 or 3mm"
        )),
        Problem::Unknown(cause) => IoError::Unsupported(format!("{what} `{value}`: {cause}")),
    }
}

const VIEWPORT: Problem = Problem::Unknown(
    "it depends on the size of the window; give the root svg a viewBox, or a width and height",
);
const FONT: Problem = Problem::Unknown("it depends on the font; give it in user units");
const COMPUTED: Problem = Problem::Unknown("we do not evaluate it; give it in plain numbers");

/// What relative lengths refer to, where that is known.
#[derive(Clone, Copy, Debug)]
pub(in crate::svg) struct Basis {
    /// The width and height for percentages.
    pub(in crate::svg) size: [Option<f64>; 2],
    pub(in crate::svg) font: Option<f64>,
    pub(in crate::svg) root_font: Option<f64>,
}

/// A number and its unit, which may be empty.
#[inline]
pub(in crate::svg) fn dimension(text: &str) -> Result<(f64, &str), Problem> {
    let text = text.trim_ascii();
    match fast_float2::parse_partial::<f64, _>(text) {
        Ok((number, length)) if number.is_finite() && !text.contains('(') => {
            Ok((number, &text[length..]))
        }
        _ if text.contains('(') || text.eq_ignore_ascii_case("inherit") => Err(COMPUTED),
        _ => Err(Problem::Invalid),
    }
}

/// A length in user units, of which `whole` is 100%.
#[inline]
pub(in crate::svg) fn pixels(
    text: &str,
    whole: Option<f64>,
    basis: &Basis,
) -> Result<f64, Problem> {
    match dimension(text)? {
        (number, "") => Ok(number),
        (number, unit) => in_pixels(number, &unit.to_ascii_lowercase(), whole, basis),
    }
}

fn in_pixels(number: f64, unit: &str, whole: Option<f64>, basis: &Basis) -> Result<f64, Problem> {
    Ok(match unit {
        "" | "px" => number,
        "in" => number * 96.0,
        "cm" => number * 10.0 / MILLIMETRES_PER_PIXEL,
        "mm" => number / MILLIMETRES_PER_PIXEL,
        "q" => number / 4.0 / MILLIMETRES_PER_PIXEL,
        "pt" => number * 96.0 / 72.0,
        "pc" => number * 16.0,
        "%" | "em" | "rem" if number == 0.0 => 0.0,
        "%" => number * whole.ok_or(VIEWPORT)? / 100.0,
        "em" => number * basis.font.ok_or(FONT)?,
        "rem" => number * basis.root_font.ok_or(FONT)?,
        _ if ["ex", "ch", "cap", "ic", "lh"].contains(&unit.strip_prefix('r').unwrap_or(unit)) => {
            return Err(FONT);
        }
        _ if unit.trim_start_matches(['s', 'l', 'd']).starts_with('v')
            || unit.starts_with("cq") =>
        {
            return Err(Problem::Unknown(
                "it depends on the size of the window; give it in user units",
            ));
        }
        _ => return Err(Problem::Invalid),
    })
}

/// The data of `path("…")`, or none for `none`.
pub(in crate::svg) fn path_data(text: &str) -> Result<String, Problem> {
    let mut parser = Parser::new(text);
    match parser.next() {
        Ok(Token::Ident(word)) if word.eq_ignore_ascii_case("none") => Ok(String::new()),
        Ok(Token::Function(name)) if name.eq_ignore_ascii_case("path") => parser
            .parse_nested_block(|inner| Ok::<_, ParseError<()>>(inner.expect_string()?.to_string()))
            .map_err(|_| COMPUTED),
        _ if text.contains('(') || text.eq_ignore_ascii_case("inherit") => Err(COMPUTED),
        _ => Err(Problem::Invalid),
    }
}

/// Whether a browser keeps a declaration of this value, which is no keyword that all properties take.
pub(super) fn is_valid(property: Property, text: &str) -> bool {
    let basis = Basis {
        size: [Some(1.0); 2],
        font: Some(1.0),
        root_font: Some(1.0),
    };
    let word = text.to_ascii_lowercase();
    let length = || pixels(text, Some(1.0), &basis);
    let problem = match property {
        _ if word.contains("var(") => None,
        Property::Display => {
            let parts = [
                "none",
                "contents",
                "inline",
                "block",
                "flex",
                "grid",
                "flow",
                "table",
                "list-item",
                "ruby",
                "box",
                "math",
            ];
            return parts.iter().any(|part| word.contains(part));
        }
        Property::Visibility => return matches!(&*word, "visible" | "hidden" | "collapse"),
        Property::Stroke | Property::Fill | Property::Color => return Paint::of(text).is_some(),
        Property::Transform => functions(text, &basis).err(),
        Property::Translate | Property::Rotate | Property::Scale => {
            individual(property, text, &basis).err()
        }
        Property::D => path_data(text).err(),
        Property::X | Property::Y | Property::Cx | Property::Cy => length().err(),
        Property::Width | Property::Height | Property::Rx | Property::Ry if word == "auto" => None,
        Property::Width | Property::Height | Property::Rx | Property::Ry | Property::R => {
            return length().map_or_else(|problem| problem != Problem::Invalid, |x| x >= 0.0);
        }
        _ => None,
    };
    problem != Some(Problem::Invalid)
}

pub(super) fn origin_offset(text: &str, basis: &Basis) -> Result<[f64; 2], Problem> {
    let origin: TransformOrigin = text.to_ascii_lowercase().parse().map_err(|_| COMPUTED)?;
    let resolve = |length: svgtypes::Length, axis: usize| {
        let unit = match length.unit {
            LengthUnit::None | LengthUnit::Px => "px",
            LengthUnit::Em => "em",
            LengthUnit::Ex => "ex",
            LengthUnit::In => "in",
            LengthUnit::Cm => "cm",
            LengthUnit::Mm => "mm",
            LengthUnit::Pt => "pt",
            LengthUnit::Pc => "pc",
            LengthUnit::Percent => "%",
        };
        in_pixels(length.number, unit, basis.size[axis], basis)
    };
    Ok([resolve(origin.x_offset, 0)?, resolve(origin.y_offset, 1)?])
}

/// The `transform` attribute, whose numbers have no units.
pub(super) fn attribute_transform(list: &str) -> Option<Affine> {
    TransformListParser::from(list).try_fold(Affine::IDENTITY, |outer, token| {
        Some(outer.after(&match token.ok()? {
            TransformListToken::Matrix { a, b, c, d, e, f } => Affine::planar([a, b, c, d, e, f]),
            TransformListToken::Translate { tx, ty } => Affine::translation([tx, ty, 0.0]),
            TransformListToken::Scale { sx, sy } => Affine::scaling([sx, sy, 1.0]),
            TransformListToken::Rotate { angle } => Affine::rotation(angle),
            TransformListToken::SkewX { angle } => skew(angle, 0.0),
            TransformListToken::SkewY { angle } => skew(0.0, angle),
        }))
    })
}

fn skew(x_degrees: f64, y_degrees: f64) -> Affine {
    let [x, y] = [x_degrees, y_degrees].map(|angle| angle.to_radians().tan());
    Affine::planar([1.0, y, x, 1.0, 0.0, 0.0])
}

/// The properties `translate`, `rotate` and `scale`.
pub(super) fn individual(property: Property, text: &str, basis: &Basis) -> Result<Affine, Problem> {
    let arguments: Vec<&str> = text.split_ascii_whitespace().collect();
    match (property, &arguments[..]) {
        (_, [word]) if word.eq_ignore_ascii_case("none") => Ok(Affine::IDENTITY),
        _ if text.contains('(') => Err(COMPUTED),
        (Property::Translate, [_, _, _]) => function("translate3d", &arguments, basis),
        (Property::Translate, _) => function("translate", &arguments, basis),
        (Property::Scale, [_, _, _]) => function("scale3d", &arguments, basis),
        (Property::Scale, _) => function("scale", &arguments, basis),
        (_, [angle] | ["z", angle] | [angle, "z"]) => function("rotate", &[angle], basis),
        _ => Err(COMPUTED),
    }
}

/// The `transform` property. Its arguments are taken as text, since the tokens hold only `f32`.
pub(super) fn functions(text: &str, basis: &Basis) -> Result<Affine, Problem> {
    let mut parser = Parser::new(text);
    let mut total = Affine::IDENTITY;
    while let Ok(token) = parser.next() {
        let name = match token {
            Token::Function(name) => name.to_ascii_lowercase(),
            Token::Ident(_) if text.eq_ignore_ascii_case("none") => break,
            Token::Ident(_) if text.eq_ignore_ascii_case("inherit") => return Err(COMPUTED),
            _ => return Err(Problem::Invalid),
        };
        let arguments = parser.parse_nested_block(|inner| {
            inner.parse_comma_separated(|argument| {
                Ok::<_, ParseError<()>>(super::declaration::rest_of_value(argument).0)
            })
        });
        total = total.after(&function(
            &name,
            &arguments.map_err(|_| Problem::Invalid)?,
            basis,
        )?);
    }
    Ok(total)
}

fn function(name: &str, arguments: &[&str], basis: &Basis) -> Result<Affine, Problem> {
    let number = |text: &str| match dimension(text)? {
        (number, "") => Ok(number),
        (number, "%") if name != "matrix" => Ok(number / 100.0),
        _ => Err(Problem::Invalid),
    };
    // Here only 0 may go without a unit.
    let length = |text: &str, axis: usize| match dimension(text)? {
        (number, "") if number != 0.0 => Err(Problem::Invalid),
        _ => pixels(text, basis.size[axis], basis),
    };
    let degrees = |text: &str| {
        let (number, unit) = dimension(text)?;
        match &*unit.to_ascii_lowercase() {
            "deg" => Ok(number),
            "rad" => Ok(number.to_degrees()),
            "grad" => Ok(number * 0.9),
            "turn" => Ok(number * 360.0),
            "" if number == 0.0 => Ok(0.0),
            _ => Err(Problem::Invalid),
        }
    };
    let shift = |x: &str, y: &str| Ok(Affine::translation([length(x, 0)?, length(y, 1)?, 0.0]));
    let scale = |x: &str, y: &str| Ok(Affine::scaling([number(x)?, number(y)?, 1.0]));
    match (name, arguments) {
        ("matrix", [a, b, c, d, e, f]) => Ok(Affine::planar([
            number(a)?,
            number(b)?,
            number(c)?,
            number(d)?,
            number(e)?,
            number(f)?,
        ])),
        ("translate" | "translatex", [x]) => shift(x, "0"),
        ("translate", [x, y]) | ("translate3d", [x, y, _]) => shift(x, y),
        ("translatey", [y]) => shift("0", y),
        ("translatez" | "scalez", [_]) => Ok(Affine::IDENTITY),
        ("scale", [both]) => scale(both, both),
        ("scale", [x, y]) | ("scale3d", [x, y, _]) => scale(x, y),
        ("scalex", [x]) => scale(x, "1"),
        ("scaley", [y]) => scale("1", y),
        ("rotate" | "rotatez", [angle]) => Ok(Affine::rotation(degrees(angle)?)),
        ("skew" | "skewx", [x]) => Ok(skew(degrees(x)?, 0.0)),
        ("skew", [x, y]) => Ok(skew(degrees(x)?, degrees(y)?)),
        ("skewy", [y]) => Ok(skew(0.0, degrees(y)?)),
        ("rotatex" | "rotatey" | "rotate3d" | "matrix3d" | "perspective", _) => Err(
            Problem::Unknown("we do not follow a transform in space; apply it in an editor"),
        ),
        ("var" | "env" | "attr" | "if", _) => Err(COMPUTED),
        _ => Err(Problem::Invalid),
    }
}
