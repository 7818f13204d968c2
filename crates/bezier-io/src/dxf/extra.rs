//! What a drawing holds besides its curves with their layers and colours.

use super::tags::{Tag, Tags};
use crate::IoError;

pub(super) fn first(file: &[u8]) -> Result<Option<&'static str>, IoError> {
    let mut tags = Tags::new(file);
    let mut kind = Vec::new();
    while let Some(tag) = tags.next()? {
        if tag.code == 0 {
            kind = tag.value.to_ascii_uppercase();
        }
        let extra = match &kind[..] {
            b"EOF" => break,
            b"INSERT" => Some("blocks"),
            b"HATCH" => Some("hatches"),
            b"HELIX" => Some("helices"),
            b"LAYER" if is_hidden_or_locked(&tag) => Some("layers that are off, frozen or locked"),
            b"LAYER" => of_pen(&tag),
            b"LWPOLYLINE" | b"POLYLINE" | b"VERTEX" if matches!(tag.code, 40 | 41 | 43) => {
                tag.is_set().then_some("widths")
            }
            b"LWPOLYLINE" | b"POLYLINE" | b"VERTEX" | b"LINE" | b"ARC" | b"CIRCLE" | b"ELLIPSE"
            | b"SPLINE" => of_curve(&tag),
            _ => None,
        };
        if extra.is_some() {
            return Ok(extra);
        }
    }
    Ok(None)
}

fn is_hidden_or_locked(tag: &Tag<'_>) -> bool {
    tag.number().is_ok_and(|number| match tag.code {
        62 => number < 0.0,
        70 => number as u16 & (1 | 4) != 0,
        _ => false,
    })
}

fn of_pen(tag: &Tag<'_>) -> Option<&'static str> {
    let plain: [&[u8]; 4] = [b"", b"BYLAYER", b"BYBLOCK", b"CONTINUOUS"];
    match tag.code {
        6 if !plain
            .iter()
            .any(|name| name.eq_ignore_ascii_case(tag.value)) =>
        {
            Some("line types")
        }
        370 if tag.number().is_ok_and(|weight| weight > 0.0) => Some("line weights"),
        _ => None,
    }
}

fn of_curve(tag: &Tag<'_>) -> Option<&'static str> {
    match tag.code {
        39 if tag.is_set() => Some("thicknesses"),
        440 => Some("transparency"),
        102 | 1000.. => Some("data of other programs"),
        _ => of_pen(tag),
    }
}
