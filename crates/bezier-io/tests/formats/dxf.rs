use bezier_io::{Bezier, Rewrite};

use super::*;

/// A file from `code value` pairs parted by blanks.
pub(super) fn drawing(header: &str, blocks: &str, entities: &str) -> String {
    let tags = format!(
        "0 SECTION 2 HEADER {header} 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    tags.split_whitespace()
        .flat_map(|word| [word, "\n"])
        .collect()
}

pub(super) fn entity(tags: &str) -> Curve {
    curves(drawing("", "", tags), Format::Dxf).remove(0)
}

/// The same tags in the binary form, with group codes of one or two bytes.
pub(super) fn binary(text: &str, width: usize) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    for &[code, value] in text.lines().collect::<Vec<_>>().as_chunks().0 {
        let code: u16 = code.parse().unwrap();
        bytes.extend(&code.to_le_bytes()[..width]);
        match code {
            10..=59 | 210..=239 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
            60..=79 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
            90..=99 => bytes.extend(value.parse::<i32>().unwrap().to_le_bytes()),
            _ => bytes.extend(value.bytes().chain([0])),
        }
    }
    bytes
}

pub(super) const CONIC: &str = "0 SPLINE 5 A 8 0 62 3 70 12 71 2 72 6 73 3 74 0 43 0.5 40 0 40 0 40 0 40 1 40 1 40 1 10 1 20 0 41 1 10 1 20 1 41 1 10 0 20 1 41 2";

#[test]
fn arcs_and_ellipses_are_exact_in_their_own_planes() {
    let arc = entity("0 ARC 10 5 20 1 30 2 40 3 50 270 51 90 210 0 220 0 230 -1");
    assert_eq!(
        [at(&arc, 0.0), at(&arc, 0.5), at(&arc, 1.0)],
        [[-5.0, -2.0, -2.0], [-8.0, 1.0, -2.0], [-5.0, 4.0, -2.0]]
    );
    let circle = entity("0 CIRCLE 10 1 20 2 30 3 40 2 210 1 220 0 230 0");
    along(&circle).for_each(|p| assert_near(&[p[0], (p[1] - 1.0).hypot(p[2] - 2.0)], &[3.0, 2.0]));
    assert!(circle.to_path().unwrap().is_closed());
    let ellipse = entity("0 ELLIPSE 10 1 20 0 11 0 21 4 40 0.5 41 0 42 6.283185");
    along(&ellipse).for_each(|p| assert_near(&[((p[0] - 1.0) / 2.0).hypot(p[1] / 4.0)], &[1.0]));
    assert_eq!(
        [at(&ellipse, 0.25), at(&ellipse, 1.0)],
        [[-1.0, 0.0, 0.0], [1.0, 4.0, 0.0]]
    );
}

#[test]
fn polylines_keep_lines_as_lines_and_bulges_as_arcs() {
    let light = entity("0 LWPOLYLINE 90 999999999 70 1 38 7 10 0 20 0 42 1 10 2 20 0");
    let heavy = entity(
        "0 POLYLINE 70 1 30 7 0 VERTEX 10 0 20 0 42 1 0 VERTEX 70 16 10 9 20 9 0 VERTEX 10 2 20 0 0 SEQEND",
    );
    assert_eq!(light, heavy);
    assert_eq!(
        light
            .to_path()
            .unwrap()
            .segments()
            .map(|segment| segment.degree())
            .collect::<Vec<_>>(),
        [2, 2, 1]
    );
    assert_near(&light.eval::<3>(1.0).unwrap(), &[1.0, -1.0, 7.0]);
    // The sagitta is the bulge times half the chord, however small.
    assert!(
        (at(&entity("0 LWPOLYLINE 10 0 20 0 42 -1e-12 10 2 20 0"), 0.5)[1] / 1e-12 - 1.0).abs()
            < 1e-12
    );
}

#[test]
fn knots_are_trusted_over_flags_and_completed_when_short() {
    let square = "10 0 20 0 10 6 20 0 10 6 20 6 10 0 20 6";
    let clamped = entity(&format!(
        "0 SPLINE 70 3 40 0 40 0 40 0 40 0 40 1 40 1 40 1 40 1 {square}"
    ));
    assert_eq!(at(&clamped, 0.5), [4.5, 3.0, 0.0]);
    assert_eq!(entity(&format!("0 SPLINE {square}")), clamped);
    assert_eq!(
        entity(&format!(
            "0 SPLINE 71 3 40 0 40 0 40 0 40 1 40 1 40 1 {square}"
        )),
        clamped
    );
    // A uniform cubic starts at (P₀ + 4P₁ + P₂) / 6.
    let periodic = entity(&format!(
        "0 SPLINE 70 3 71 3 40 0 40 1 40 2 40 3 40 4 {square}"
    ));
    [0.0, 1.0]
        .into_iter()
        .for_each(|share| assert_near(&at(&periodic, share), &[5.0, 1.0, 0.0]));
}

#[test]
fn fit_points_are_interpolated_with_the_right_ends() {
    let points = "11 0 21 0 11 3 21 4 11 18 21 4";
    let natural = entity(&format!("0 SPLINE {points}"));
    assert_near(&at(&natural, 0.25), &[3.0, 4.0, 0.0]);
    [0.0, 1.0]
        .into_iter()
        .for_each(|t| assert_near(&natural.derivative_at::<3>(t, 2).unwrap(), &[0.0; 3]));
    let guided = entity(&format!("0 SPLINE 12 0 22 1 13 1 23 0 {points}"));
    assert_near(
        &[
            guided.derivative_at::<3>(0.0, 1).unwrap(),
            guided.derivative_at(1.0, 1).unwrap(),
        ]
        .concat(),
        &[0.0, 20.0, 0.0, 20.0, 0.0, 0.0],
    );
    let closed = entity(&format!("0 SPLINE 70 3 {points}"));
    (0..3).for_each(|order| {
        assert_near(
            &closed.derivative_at::<3>(0.0, order).unwrap(),
            &closed.derivative_at::<3>(1.0, order).unwrap(),
        )
    });
}

#[test]
fn nested_inserts_place_name_and_count_their_copies() {
    let blocks = "0 BLOCK 2 Inner 10 1 20 0 0 LINE 5 C 10 1 20 0 11 2 21 0 0 TEXT 0 ENDBLK
        0 BLOCK 2 Outer 0 INSERT 5 B 2 INNER 10 0 20 1 41 2 50 90 0 ENDBLK 0 BLOCK 2 Spare 0 ARC 0 ENDBLK";
    let entities = "0 INSERT 5 A 8 Cut 2 Outer 10 10 42 3 70 2 44 5 0 INSERT 2 Gone 0 HATCH 0 LINE 67 1 0 LINE 10 x";
    let document = parse(drawing("9 $INSUNITS 70 1", blocks, entities), Format::Dxf);
    assert_eq!(ids(&document), ["A[0,0]/B/C", "A[0,1]/B/C", "line-2"]);
    let copy = &document.records()[1];
    assert_eq!(
        [
            at(copy.curve().unwrap(), 0.0),
            at(copy.curve().unwrap(), 1.0)
        ],
        [[15.0, 3.0, 0.0], [15.0, 9.0, 0.0]]
    );
    assert_eq!(
        (copy.layer(), document.frame().unit()),
        (Some("Cut"), Some(25.4))
    );
    assert_has(&cause(&document.records()[2]), "`x` is not a number");
    assert_eq!(
        document.skipped().to_string(),
        "2 TEXT, 1 ARC in unused blocks, 1 HATCH, 1 INSERT of a missing block, 1 LINE in paper space"
    );
}

#[test]
fn runaway_inserts_fail_alone() {
    let chain = |length: usize, copies: usize| -> String {
        (0..length)
            .map(|i| {
                format!(
                    "0 BLOCK 2 B{i} {} 0 LINE 0 ENDBLK ",
                    format!("0 INSERT 2 B{} ", i + 1).repeat(copies)
                )
            })
            .collect()
    };
    let cases = [
        (
            "0 BLOCK 2 B0 0 INSERT 2 B0 0 ENDBLK".to_owned(),
            "",
            "inserts itself",
        ),
        (chain(5000, 1), "", "128 deep"),
        (chain(100, 10), "", "copies"),
        (chain(1, 0), "70 32767 71 32767", "copies"),
    ];
    for (blocks, grid, expected) in cases {
        let document = parse(
            drawing("", &blocks, &format!("0 INSERT 2 B0 {grid} 0 LINE")),
            Format::Dxf,
        );
        assert_has(&cause(&document.records()[0]), expected);
        assert!(document.records().len() == 2 && document.records()[1].curve().is_ok());
    }
}

#[test]
fn layer_names_follow_the_code_page() {
    for (page, bytes, name) in [
        ("ANSI_936", &b"\xcd\xbc\xb2\xe3"[..], "图层"),
        ("ansi_1251", b"\xd0\xe5\xe7", "Рез"),
        ("ASCII", b"\\U+00E9t\xc3\xa9", "été"),
    ] {
        let text = drawing(&format!("9 $DWGCODEPAGE 3 {page}"), "", "0 LINE 8 @");
        let (before, after) = text.split_once('@').unwrap();
        assert_eq!(
            parse(
                [before.as_bytes(), bytes, after.as_bytes()].concat(),
                Format::Dxf
            )
            .records()[0]
                .layer(),
            Some(name)
        );
    }
}

#[test]
fn a_rewrite_changes_only_the_shape_in_every_spelling() {
    let file = |spline: &str| {
        drawing(
            "",
            &format!("0 BLOCK 2 P {spline} 0 ENDBLK 0 BLOCK 2 Q 0 INSERT 2 P 41 -3 0 ENDBLK"),
            "0 INSERT 2 Q 42 4 0 INSERT 2 P 41 5 0 TEXT 1 hello",
        )
    };
    let chord = [Some(
        Bezier::new(&[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])
            .unwrap()
            .to_path()
            .unwrap(),
    )];
    let new = "0 SPLINE 5 A 8 0 62 3 70 8 71 1 72 4 73 2 74 0 42 1e-12 43 0.5 40 0.0 40 0.0 40 1.0 40 1.0 10 1.0 20 0.0 30 0.0 10 0.0 20 1.0 30 0.0";
    let spellings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| binary(text, 1),
        |text| binary(text, 2),
    ];
    for (index, spell) in spellings.into_iter().enumerate() {
        let rewrite = Rewrite::parse(&spell(&file(CONIC)), Format::Dxf).unwrap();
        let record = &rewrite.document().records()[0];
        assert_eq!(
            (record.scale(), at(record.curve().unwrap(), 0.5).len()),
            (12.0, 3)
        );
        assert_near(&at(record.curve().unwrap(), 0.5), &[0.6, 0.8, 0.0]);
        assert_eq!(rewrite.apply(&[None]).unwrap(), spell(&file(CONIC)));
        // New group codes are padded, as AutoCAD writes them.
        let unpadded = |bytes: Vec<u8>| -> Vec<u8> {
            bytes
                .into_iter()
                .filter(|&byte| index > 2 || byte != b' ' && byte != 0)
                .collect()
        };
        assert_eq!(
            unpadded(rewrite.apply(&chord).unwrap()),
            unpadded(spell(&file(new)))
        );
    }
}

#[test]
fn new_files_keep_units_layers_and_shape() {
    let source = parse(sample("part.dxf"), Format::Dxf);
    let copy = parse(
        written(source.records(), Format::Dxf, source.frame()),
        Format::Dxf,
    );
    assert_eq!((copy.frame(), copy.records().len()), (source.frame(), 10));
    for (a, b) in source.records().iter().zip(copy.records()) {
        assert_eq!(a.layer(), b.layer());
        along(a.curve().unwrap())
            .zip(along(b.curve().unwrap()))
            .for_each(|(p, q)| assert_near(&p, &q));
    }
    let hostile = parse(
        r#"{"layer":"a\n0\nEOF","points":[[0,1],[1,2]]}"#,
        Format::Json,
    );
    let copy = parse(
        written(
            hostile.records(),
            Format::Dxf,
            Frame::default().with_y_up(false),
        ),
        Format::Dxf,
    );
    assert_eq!(
        (
            copy.records()[0].layer(),
            at(copy.records()[0].curve().unwrap(), 1.0)
        ),
        (Some("a_0_EOF"), vec![1.0, -2.0, 0.0])
    );
}

pub(super) fn binary_sample() -> Vec<u8> {
    binary(
        &drawing(
            "",
            &format!("0 BLOCK 2 P {CONIC} 0 ENDBLK"),
            "0 INSERT 2 P 41 2 0 SPLINE 11 0 21 0 11 3 21 4 11 5 21 0 0 ARC 40 1",
        ),
        2,
    )
}
