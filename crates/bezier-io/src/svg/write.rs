//! Path data, and new files of hairline paths.

use std::collections::HashMap;
use std::io::{self, BufWriter, Read, Write};
use std::ops::Range;

use bernstein_core::Path;
use bernstein_core::internal::{UP, half_bulge, in_space};

use super::Svg;
use crate::codec::{Body, Encoder, Entity, Fragment, Settings};
use crate::geometry::{Bounds, check_planar, closing_gap, has_gaps, middle_of_arc};
use crate::text::{push_number, without_case};
use crate::{Entry, Format, IoError};

impl Encoder for Svg {
    fn encode(
        &self,
        entry: &Entry<'_>,
        settings: &Settings,
        fragment: &mut Fragment,
    ) -> Result<(), IoError> {
        let Some(path) = entry.path(settings.factors)? else {
            return Ok(());
        };
        let flip = if settings.frame.y_up() == Some(true) {
            -1.0
        } else {
            1.0
        };
        let mut data = Vec::new();
        let is_closed = push_data(&mut data, &path, flip)?;
        let Bounds { low, high } = Bounds::of(&path);
        for [x, y, _] in [low, high] {
            fragment.bounds.include([x, flip * y, 0.0]);
        }

        let start = fragment.bytes.len();
        let out = &mut fragment.bytes;
        out.extend_from_slice(b"<path");
        for (name, value) in [
            ("id", entry.record.id()),
            ("data-layer", entry.record.layer()),
        ] {
            if let Some(value) = value {
                write!(out, " {name}=\"{}\"", escape(value))?;
            }
        }
        let pen = &entry.record.labels.pen;
        if !pen.colour.is_black() {
            write!(out, " stroke=\"{}\"", pen.colour)?;
        }
        if settings.options.holes && is_closed {
            out.extend_from_slice(b" fill-rule=\"evenodd\"");
        }
        out.extend([DATA, &data, END].concat());
        if settings.options.holes {
            fragment.end_entity(if is_closed { CLOSED } else { "open" }, start, pen);
        }
        Ok(())
    }

    fn finish(&self, body: &mut Body, output: &mut dyn Write) -> io::Result<()> {
        let Bounds { low, high } = body.bounds.or_origin();
        let size = Some((high[0] - low[0]).max(high[1] - low[1]))
            .filter(|&size| size > 0.0)
            .unwrap_or(1.0);
        // The margin holds the stroke.
        let stroke: f64 = format!("{:.0e}", size / 800.0).parse().unwrap_or(size);
        let margin = 2.0 * stroke;
        let view = [
            low[0] - margin,
            low[1] - margin,
            high[0] - low[0] + 2.0 * margin,
            high[1] - low[1] + 2.0 * margin,
        ];
        let mut head =
            b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\""
                .to_vec();
        let mut attribute = |name: &str, values: &[f64], unit: &str| {
            write!(head, " {name}=\"")?;
            push_list(&mut head, values);
            write!(head, "{unit}\"")
        };
        if let Some(unit) = body.settings.frame.unit() {
            attribute("width", &[view[2] * unit], "mm")?;
            attribute("height", &[view[3] * unit], "mm")?;
        }
        attribute("viewBox", &view, "")?;
        attribute("stroke-width", &[stroke], "")?;
        output.write_all(&head)?;
        output.write_all(b" stroke=\"black\" fill=\"none\">\n")?;
        if body.settings.options.holes {
            copy_with_holes(body, output)?;
        } else {
            io::copy(&mut body.text()?, output)?;
        }
        output.write_all(b"</svg>\n")
    }
}

/// The `d` attribute that a new file gives this path, with y as it is.
///
/// # Errors
///
/// When SVG cannot hold the path.
pub fn svg_path_data(path: &Path) -> Result<String, IoError> {
    let mut data = Vec::new();
    push_data(&mut data, path, 1.0)?;
    Ok(String::from_utf8_lossy(&data).into_owned())
}

/// Appends a whole curve, and returns whether it is closed.
fn push_data(data: &mut Vec<u8>, path: &Path, flip: f64) -> Result<bool, IoError> {
    check_planar(path, Format::Svg)?;
    let is_closed = closing_gap(path).is_some() && !has_gaps(path);
    push_subpath(data, path, is_closed, flip)?;
    Ok(is_closed)
}

/// What stands before and after an element's path data.
const DATA: &[u8] = b" d=\"";
const END: &[u8] = b"\"/>\n";
const CLOSED: &str = "closed";

/// Copies the elements, with the data of all closed ones of a layer and colour in the first of them.
fn copy_with_holes(body: &mut Body, output: &mut dyn Write) -> io::Result<()> {
    let entities = std::mem::take(&mut body.entities);
    let mut groups: Vec<Vec<Range<usize>>> = Vec::new();
    let mut group_of_pen = HashMap::new();
    let mut offset = 0;
    for Entity { kind, length, pen } in &entities {
        let group = match *kind {
            CLOSED => *group_of_pen
                .entry((pen.layer.as_deref().map(without_case), pen.colour))
                .or_insert(groups.len()),
            _ => groups.len(),
        };
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(offset..offset + length);
        offset += length;
    }
    let mut text = body.text()?;
    let mut output = BufWriter::new(output);
    let mut position = 0;
    let mut element = Vec::new();
    for group in groups {
        for (index, bytes) in group.into_iter().enumerate() {
            text.seek_relative(bytes.start as i64 - position)?;
            position = bytes.end as i64;
            element.resize(bytes.len(), 0);
            text.read_exact(&mut element)?;
            let data = memchr::memmem::rfind(&element, DATA).map_or(0, |at| at + DATA.len());
            output.write_all(
                &element[if index == 0 { 0 } else { data }..element.len() - END.len()],
            )?;
        }
        output.write_all(END)?;
    }
    output.flush()
}

/// Appends absolute commands, with y multiplied by `flip`. A path with gaps is never closed.
pub(super) fn push_subpath(
    out: &mut Vec<u8>,
    path: &Path,
    mut closed: bool,
    flip: f64,
) -> Result<(), IoError> {
    let place = |point: &[f64]| [point[0], flip * point[1]];
    let mut start = None;
    let mut position = None;
    let count = path.segments().len();
    for (index, segment) in path.segments().enumerate() {
        let mut points = [[0.0; 2]; 4];
        let degree = segment.degree();
        points
            .iter_mut()
            .zip(segment.points().cycle())
            .for_each(|(slot, point)| *slot = place(point));
        if position != Some(points[0]) {
            closed &= index == 0;
            start = Some(points[0]);
            command(out, b'M', &points[0]);
        }
        let end = points[degree.min(3)];
        position = Some(end);
        if let Some(bulge) = segment.bulge().filter(|_| segment.normal() == Some(UP)) {
            circular_arc(out, [points[0], end], flip * bulge);
            continue;
        }
        match (degree, segment.weights().filter(|weights| weights.iter().any(|&w| w != weights[0]))) {
            (1, _) if closed && index > 0 && index + 1 == count && position == start && points[0] != end => {}
            (0 | 1, _) => command(out, b'L', &end),
            (2, None) => command(out, b'Q', points[1..3].as_flattened()),
            (3, None) => command(out, b'C', points[1..4].as_flattened()),
            (2, Some(weights)) if let Some(arc) = elliptic_arc(&points, weights) => command(out, b'A', &arc),
            _ => return Err(IoError::Unsupported("SVG holds only polynomials up to degree 3 and elliptic arcs; reduce the curve instead of converting it".into())),
        }
    }
    out.extend(closed.then_some(b'Z'));
    Ok(())
}

/// Appends the `A` command for an arc with this bulge.
fn circular_arc(out: &mut Vec<u8>, [start, end]: [[f64; 2]; 2], bulge: f64) {
    let [x, y] = [0, 1].map(|i| (end[i] - start[i]) / 2.0);
    let size = bulge.abs();
    // The radius hardly tells a half circle from one that is nearly so, but it does tell their halves.
    if size > 0.999 && size < 1.0 {
        let [middle @ .., _] = middle_of_arc([in_space(&start), in_space(&end)], bulge);
        let half = half_bulge(bulge);
        circular_arc(out, [start, middle], half);
        return circular_arc(out, [middle, end], half);
    }
    // Its sagitta is below the rounding of its ends, and its radius might overflow.
    if size < f64::EPSILON {
        return command(out, b'L', &end);
    }
    let mut radius = x.hypot(y) * (1.0 + size * size) / (2.0 * size);
    // Readers enlarge a radius that is too small, to the very half circle.
    if size == 1.0 && x != 0.0 && y != 0.0 {
        radius *= 1.0 - 4.0 * f64::EPSILON;
    }
    command(
        out,
        b'A',
        &[
            radius,
            radius,
            0.0,
            0.0,
            f64::from(bulge > 0.0),
            end[0],
            end[1],
        ],
    );
}

/// The arguments of the `A` command for a conic, if it is part of an ellipse.
fn elliptic_arc(&[start, corner, end, _]: &[[f64; 2]; 4], weights: &[f64]) -> Option<[f64; 7]> {
    // The cosine of half the sweep.
    let cosine = (weights[1] / weights[0]) / (weights[2] / weights[0]).sqrt();
    let sine_squared = (1.0 - cosine) * (1.0 + cosine);
    // Two conjugate half-axes: from the centre towards the corner, and along the chord.
    let u = [0, 1].map(|i| (corner[i] - (start[i] + end[i]) / 2.0) * cosine / sine_squared);
    let v = [0, 1].map(|i| (end[i] - start[i]) / 2.0 / sine_squared.sqrt());
    let turning = [u[0] + v[1], u[1] - v[0]];
    let mirrored = [u[0] - v[1], u[1] + v[0]];
    let a = turning[0].hypot(turning[1]);
    let b = mirrored[0].hypot(mirrored[1]);
    let rotation =
        (turning[1].atan2(turning[0]) + mirrored[1].atan2(mirrored[0])).to_degrees() / 2.0;
    let arc = [
        (a + b) / 2.0,
        (a - b).abs() / 2.0,
        rotation,
        f64::from(cosine < 0.0),
        f64::from(a > b),
        end[0],
        end[1],
    ];
    (arc.iter().all(|x| x.is_finite()) && arc[1] > 0.0).then_some(arc)
}

fn command(out: &mut Vec<u8>, letter: u8, values: &[f64]) {
    out.push(letter);
    push_list(out, values);
}

fn push_list(out: &mut Vec<u8>, values: &[f64]) {
    for &value in values {
        push_number(out, value + 0.0); // Adding 0 turns -0 into 0.
        if out.ends_with(b".0") {
            out.truncate(out.len() - 2);
        }
        out.push(b' ');
    }
    out.pop();
}

/// Text for an attribute in double quotes. XML has no way to write other control characters.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' | '<' | '>' | '"' | '\t' | '\n' | '\r' => {
                escaped.push_str(&format!("&#{};", u32::from(c)))
            }
            ..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(c),
        }
    }
    escaped
}
