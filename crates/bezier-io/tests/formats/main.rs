//! Every format against values worked out from its specification.

mod dxf;
mod dxf_content;
mod edges;
mod exchange;
mod json;
mod mutation;
mod packed;
mod schema;
mod svg;
mod svg_edit;
mod svg_style;

use bezier_io::{
    Curve, Document, Entry, Format, Frame, Parametric, ReadOptions, Reader, Record, Writer,
};

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/../../samples/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn parse(text: impl AsRef<[u8]>, format: Format) -> Document {
    Document::parse(text.as_ref(), format).unwrap()
}

fn parse_with(text: impl AsRef<[u8]>, options: ReadOptions) -> Document {
    let reader = Reader::new(text.as_ref(), None).unwrap();
    reader
        .with_options(options)
        .unwrap()
        .into_document()
        .unwrap()
}

fn notes(document: &Document) -> String {
    document.notes().iter().collect::<Vec<_>>().join("\n")
}

/// The first point, that at the middle of the domain, and the last.
fn landmarks(record: &Record) -> Vec<f64> {
    [0.0, 0.5, 1.0]
        .map(|share| at(record.curve().unwrap(), share))
        .concat()
}

fn curves(text: impl AsRef<[u8]>, format: Format) -> Vec<Curve> {
    parse(text, format).into_curves().unwrap()
}

fn refusal(text: impl AsRef<[u8]>, format: Format) -> String {
    Document::parse(text.as_ref(), format)
        .unwrap_err()
        .to_string()
}

fn ids(document: &Document) -> Vec<&str> {
    document
        .records()
        .iter()
        .map(|record| record.id().unwrap_or("-"))
        .collect()
}

fn cause(record: &Record) -> String {
    record.curve().unwrap_err().to_string()
}

fn written(records: &[Record], format: Format, frame: Frame) -> String {
    let mut writer = Writer::new(Vec::new(), format).unwrap();
    writer.set_frame(frame);
    records
        .iter()
        .for_each(|record| writer.write(Entry::new(record)).unwrap());
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

/// The point at a share of the domain.
fn at(curve: &Curve, share: f64) -> Vec<f64> {
    let (domain, mut point) = (curve.domain(), vec![0.0; curve.dimension()]);
    curve
        .eval_into(
            domain.start + share * (domain.end - domain.start),
            &mut point,
        )
        .unwrap();
    point
}

fn along(curve: &Curve) -> impl Iterator<Item = Vec<f64>> {
    (0..=64).map(|step| at(curve, f64::from(step) / 64.0))
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64]) {
    let near = found.len() == expected.len()
        && found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() < 1e-11);
    assert!(near, "{found:?} is not {expected:?}");
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in {text:?}");
}

const SAMPLES: [(&str, Format); 5] = [
    ("curves.jsonl", Format::JsonLines),
    ("part.dxf", Format::Dxf),
    ("drawing.svg", Format::Svg),
    ("blade.step", Format::Step),
    ("section.igs", Format::Iges),
];

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn files_as_people_save_them_give_the_same_curves() {
    for (name, format) in SAMPLES {
        let clean = String::from_utf8(sample(name)).unwrap();
        let variants = [
            format!("\u{feff}{clean}").into_bytes(),
            utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{clean}"), u16::to_be_bytes),
            utf16(&clean, u16::to_le_bytes),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            clean.replace('\n', "\r\r\n").into_bytes(),
            clean.replace('\n', "  \n").into_bytes(),
            clean.trim_end().into(),
            format!("\n\n{clean}\n\n\x1a").into_bytes(),
        ];
        for (index, variant) in variants.iter().enumerate() {
            let detected = Reader::new(&variant[..], None).unwrap();
            assert_eq!(detected.format(), format, "{name}, variant {index}");
            assert_eq!(
                detected.into_document().unwrap().into_curves().unwrap(),
                curves(&clean, format),
                "{name}, variant {index}"
            );
        }
    }
}

#[test]
fn truncated_files_name_the_place() {
    for (name, format) in &SAMPLES[1..] {
        let whole = sample(name);
        for tenths in 1..10 {
            let part = &whole[..whole.len() * tenths / 10];
            assert_has(&refusal(part, *format), "truncated");
            assert!(refusal(part, *format).starts_with("line "));
        }
    }
    assert_has(
        &refusal("[\n{\"points\": [[0, 1]", Format::Json),
        "line 2: the file ends",
    );
}

#[test]
fn other_kinds_of_file_are_named() {
    assert_has(&refusal(b"AC1027\0\0", Format::Dxf), "DWG");
    assert_has(&refusal(b"\x1f\x8b\x08\0", Format::Dxf), "compressed");
    for format in [
        Format::Json,
        Format::Dxf,
        Format::Svg,
        Format::Step,
        Format::Iges,
    ] {
        assert_has(&refusal(" \n", format), "the file is empty");
    }
    assert_has(
        &refusal("solid cube\n".repeat(99), Format::Iges),
        "no IGES section letter",
    );
    assert_has(&refusal("<html/>", Format::Svg), "<html>");
    assert_has(&refusal("solid cube;", Format::Step), "not STEP");
}
