//! Layer and block names in the file's code page.

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::{DxfVersion, text};

/// The encoding that `$DWGCODEPAGE` names, such as `ANSI_936`.
pub(super) fn code_page(name: &[u8]) -> &'static Encoding {
    let name = String::from_utf8_lossy(name).to_ascii_lowercase();
    let label = match name
        .trim_start_matches("ansi")
        .trim_start_matches("dos")
        .trim_start_matches('_')
    {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" | "ksc5601" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        "866" => "ibm866".to_owned(),
        number if number.parse::<u16>().is_ok() => format!("windows-{number}"),
        other => other.replace('_', "-"),
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .map_or(WINDOWS_1252, Encoding::output_encoding)
}

/// Many writers store UTF-8 whatever the header says, and other text is rarely valid UTF-8.
pub(super) fn decode(bytes: &[u8], code_page: &'static Encoding) -> String {
    let text = str::from_utf8(bytes).map_or_else(
        |_| code_page.decode_without_bom_handling(bytes).0,
        Into::into,
    );
    if !text.contains('\\') {
        return text.into_owned();
    }
    let mut parts = text.split("\\U+");
    let mut name = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part
            .get(..4)
            .and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?))
        {
            Some(escaped) => name.extend([escaped].into_iter().chain(part[4..].chars())),
            None => name.extend(["\\U+", part]),
        }
    }
    name
}

/// A name that CAD programs accept for a layer. R12 allows far less, and no named version can
/// [spell](escaped) a character above U+FFFF.
pub(super) fn valid_layer(name: &str, version: Option<DxfVersion>) -> String {
    let is_r12 = version == Some(DxfVersion::R12);
    let is_allowed = |c: char| match is_r12 {
        _ if version.is_some() && c > '\u{ffff}' => false,
        true => c.is_alphanumeric() || "$-_".contains(c),
        false => !c.is_control() && !"<>/\\\":;?*|=,`".contains(c),
    };
    let characters = name
        .trim()
        .chars()
        .map(|c| if is_allowed(c) { c } else { '_' });
    let name: String = characters.take(if is_r12 { 31 } else { 255 }).collect();
    if name.is_empty() {
        "0".to_owned()
    } else {
        name
    }
}

/// The note on a layer that gets another name.
pub(super) fn renaming(name: &str) -> String {
    let name = text::excerpt(name.as_bytes());
    format!("the layer `{name}` is renamed, as DXF does not allow its name")
}

/// A [valid](valid_layer) name in ASCII, as files before R2007 spell it.
pub(super) fn escaped(name: &str) -> String {
    let spell = |c: char| match u32::from(c) {
        ..0x80 => c.to_string(),
        code => format!("\\U+{code:04X}"),
    };
    name.chars().map(spell).collect()
}
