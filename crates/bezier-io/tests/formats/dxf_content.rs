//! What a DXF file shows and hides, and what its receivers need.

use bezier_io::{Bezier, IoError, Nurbs, Rewrite};

use super::dxf::{CONIC, binary, drawing, entity};
use super::*;

fn with_section(drawing: &str, name: &str, tags: &str) -> String {
    let section = format!("0 SECTION 2 {name} {tags} 0 ENDSEC 0 EOF ");
    let lines: Vec<&str> = section.split_whitespace().collect();
    drawing.replace("0\nEOF", &lines.join("\n"))
}

/// The values of one group code in the entities of a file.
fn values(text: &str, code: &str) -> Vec<String> {
    let lines: Vec<&str> = text
        .lines()
        .map(str::trim)
        .skip_while(|&line| line != "ENTITIES")
        .skip(1)
        .collect();
    let tags = lines.as_chunks().0.iter();
    tags.filter(|[own, _]| *own == code)
        .map(|[_, value]| (*value).to_owned())
        .collect()
}

#[test]
fn what_is_not_shown_is_counted() {
    let blocks = "0 BLOCK 2 *U1 0 LINE 5 B 0 CIRCLE 60 1 0 ENDBLK 0 BLOCK 2 Ref 70 4 1 C:\\parts\\nut.dwg 0 ENDBLK
        0 BLOCK 2 *Paper_Space0 0 ARC 67 1 0 ENDBLK 0 BLOCK 2 *Model_Space 0 LINE 5 D 0 LINE 5 E 0 ENDBLK";
    let entities =
        "0 INSERT 5 A 8 old 2 *U1 0 INSERT 60 1 2 *U1 0 INSERT 2 Ref 0 LINE 5 D 8 Dim 0 LINE 60 1";
    let layers = "0 LAYER 2 Old 70 1 62 7 0 LAYER 2 Dim 70 0 62 -7 0 LAYER 2 0 70 0 62 7";
    let document = parse(
        with_section(&drawing("", blocks, entities), "TABLES", layers),
        Format::Dxf,
    );
    assert_eq!(ids(&document), ["A/B", "D", "E"]);
    assert_eq!(
        document.skipped().to_string(),
        "1 ARC in paper space, 1 external reference to nut.dwg, 1 invisible CIRCLE, 1 invisible INSERT, 1 invisible LINE"
    );
    assert_eq!(
        notes(&document),
        "1 curve read from the layer Dim, which is off; `skip_layer` leaves a layer out\n1 curve read from the layer old, which is frozen; `skip_layer` leaves a layer out"
    );
}

#[test]
fn a_clip_drops_what_lies_outside_and_is_named() {
    let block =
        "0 BLOCK 2 B 0 CIRCLE 5 1 40 5 0 CIRCLE 5 2 10 100 40 5 0 CIRCLE 5 3 10 12 40 5 0 ENDBLK";
    let insert = "0 INSERT 5 A 102 {ACAD_XDICTIONARY 360 D1 102 } 2 B 10 500 41 3 50 90";
    let matrix = |x: i32| format!("40 1 40 0 40 0 40 {x} 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0");
    let read = |enabled: u8| {
        // The boundary was drawn when the block stood at x = 70.
        let objects = format!(
            "0 DICTIONARY 5 D1 3 ACAD_FILTER 360 D2 0 DICTIONARY 5 D2 3 SPATIAL 360 F
             0 SPATIAL_FILTER 5 F 70 2 10 60 20 -10 10 80 20 10 71 {enabled} {} {}",
            matrix(-70),
            matrix(0)
        );
        parse(
            with_section(&drawing("", block, insert), "OBJECTS", &objects),
            Format::Dxf,
        )
    };
    assert_eq!(ids(&read(1)), ["A/1", "A/3"]);
    assert_eq!(read(1).skipped().to_string(), "1 CIRCLE clipped away");
    assert_has(&notes(&read(1)), "1 clipped INSERT");
    assert_eq!((ids(&read(0)).len(), notes(&read(0))), (3, String::new()));
}

#[test]
fn a_helix_is_its_spline() {
    let spline = "100 AcDbSpline 71 1 40 0 40 0 40 1 40 1 10 1 20 2 30 3 10 4 20 5 30 6";
    let helix = format!("0 HELIX {spline} 100 AcDbHelix 10 9 20 9 30 9 11 5 21 0 40 5 41 2 42 2");
    assert_eq!(entity(&helix), entity(&format!("0 SPLINE {spline}")));
}

/// Five loops: half a disc, a clockwise quarter circle, an eighth of an ellipse's turn, a conic and its chord, and a broken one.
pub(super) const HATCH: &str = "0 HATCH 5 H 10 0 20 0 30 7 210 0 220 0 230 -1 2 SOLID 70 1 71 0 91 5
    92 2 72 1 73 1 93 2 10 0 20 0 42 1 10 2 20 0 42 0 97 0
    92 0 93 1 72 2 10 0 20 0 40 2 50 0 51 90 73 0 97 0
    92 0 93 1 72 3 10 0 20 0 11 4 21 0 40 0.75 50 0 51 45 73 1 97 0
    92 1 93 2 72 4 94 2 73 1 74 0 95 6 96 3 40 0 40 0 40 0 40 1 40 1 40 1 10 1 20 0 42 1 10 1 20 1 42 1 10 0 20 1 42 2 97 0 72 1 10 0 20 1 11 1 21 0 97 0
    92 0 93 1 72 9 97 0 75 0 76 1 98 1 10 55 20 55";

#[test]
fn hatch_boundaries_are_read_when_asked() {
    let text = drawing("", "", HATCH);
    assert_eq!(parse(&text, Format::Dxf).skipped().to_string(), "1 HATCH");
    for bytes in [text.clone().into_bytes(), binary(&text, 2)] {
        let document = parse_with(bytes, ReadOptions::new().with_hatches(true));
        assert_eq!(ids(&document), ["H", "H:2", "H:3", "H:4", "H:5"]);
        let point = |index: usize, t: f64| {
            document.records()[index]
                .curve()
                .unwrap()
                .eval::<3>(t)
                .unwrap()
        };
        // The hatch is seen from below, which negates x and z.
        assert_near(
            &[point(0, 1.0), point(0, 3.0)].concat(),
            &[-1.0, -1.0, -7.0, 0.0, 0.0, -7.0],
        );
        assert_near(&point(1, 1.0), &[0.0, -2.0, -7.0]);
        // x²/16 + y²/9 = 1 meets y = x at 12/5.
        assert_near(&point(2, 1.0), &[-2.4, 2.4, -7.0]);
        assert_near(
            &[point(3, 0.5), point(3, 2.0)].concat(),
            &[-0.6, 0.8, -7.0, -1.0, 0.0, -7.0],
        );
        assert_has(&cause(&document.records()[4]), "unknown type 9");
    }
}

#[test]
fn fit_points_are_spaced_as_the_flags_say() {
    // The chords are 1 and 9 long.
    let points = "11 0 21 0 11 1 21 0 11 1 21 9";
    for (tags, knot) in [
        ("70 32", 0.1),
        ("70 1088", 0.25),
        ("70 128", 0.5),
        ("70 256 40 2 40 2 40 5 40 6", 0.75),
    ] {
        assert_near(
            &at(&entity(&format!("0 SPLINE {tags} {points}")), knot),
            &[1.0, 0.0, 0.0],
        );
    }
    let without_knots = parse(
        drawing("", "", &format!("0 SPLINE 70 256 {points}")),
        Format::Dxf,
    );
    assert_has(&cause(&without_knots.records()[0]), "custom knots");
}

#[test]
fn a_spline_whose_scale_is_unknown_stays_alone() {
    let cases = [
        ("0 INSERT 2 P", "", "inserts itself"),
        ("", "0 INSERT 2 P 41 big", "cannot be read"),
        ("", "0 MULTILEADER 344 F1", "leader or table"),
    ];
    for (inside, outside, expected) in cases {
        let blocks =
            format!("0 BLOCK 2 P 0 INSERT 2 Q {inside} 0 ENDBLK 0 BLOCK 2 Q {CONIC} 0 ENDBLK");
        let text = drawing("", &blocks, &format!("0 INSERT 2 P {outside} {CONIC}"));
        let text = with_section(&text, "TABLES", "0 BLOCK_RECORD 5 F1 2 P");
        let rewrite = Rewrite::parse(text.as_bytes(), Format::Dxf).unwrap();
        let [free, held] = rewrite.document().records() else {
            panic!()
        };
        assert!(free.curve().is_ok() && held.written().is_above(3));
        assert!(
            matches!(held.curve(), Err(IoError::LeftAlone(reason)) if reason.contains(expected))
        );
    }
}

#[test]
fn new_splines_are_flagged_as_receivers_need() {
    let records = [
        Record::new(Bezier::new(&[[0.0, 0.0], [1.0, 2.0], [2.0, 2.0], [0.0, 0.0]]).unwrap()),
        Record::new(Bezier::new(&[[0.0, 0.0, 0.1], [3.0, 0.0, 0.1]]).unwrap()),
        Record::new(Bezier::new(&[[0.0, 0.0, 0.0], [3.0, 0.0, 1.0], [3.0, 3.0, 0.0]]).unwrap()),
    ];
    for (degree, expected) in [
        (1, ["3", "1", "2"]),
        (2, ["3", "2", "2"]),
        (5, ["3", "3", "3"]),
    ] {
        let mut writer = Writer::new(Vec::new(), Format::Dxf).unwrap();
        writer
            .set_options(bezier_io::WriteOptions::new().with_degree(degree))
            .unwrap();
        writer
            .write_batch(&records.each_ref().map(Entry::new))
            .unwrap();
        let text = String::from_utf8(writer.finish().unwrap()).unwrap();
        assert_eq!(values(&text, "71"), expected);
        // Planar where level, and never closed.
        assert_eq!(values(&text, "70"), ["8", "8", "0"]);
        assert_eq!(values(&text, "230"), ["1.0", "1.0"]);
    }
}

#[test]
fn a_spline_of_too_many_knots_is_split_or_refused() {
    let count = 40_000;
    let knots: Vec<f64> = (0..count + 2)
        .map(|i| f64::from(i.clamp(1, count)))
        .collect();
    let points: Vec<_> = (0..count)
        .map(|i| [f64::from(i), f64::from(i % 2), 0.0])
        .collect();
    let zigzag = Nurbs::new(1, &knots, &points, None).unwrap();
    let text = written(
        &[Record::new(zigzag.clone())],
        Format::Dxf,
        Frame::default(),
    );
    let stated: Vec<usize> = values(&text, "72")
        .iter()
        .map(|count| count.parse().unwrap())
        .collect();
    assert_eq!(stated.iter().sum::<usize>(), values(&text, "40").len());
    let parts = curves(&text, Format::Dxf);
    assert!(
        parts.len() > 1
            && parts
                .windows(2)
                .all(|pair| at(&pair[0], 1.0) == at(&pair[1], 0.0))
    );
    assert_eq!(at(parts.last().unwrap(), 1.0), [39_999.0, 1.0, 0.0]);

    let rewrite = Rewrite::parse(drawing("", "", CONIC).as_bytes(), Format::Dxf).unwrap();
    assert_has(
        &rewrite
            .check(0, &zigzag.to_path().unwrap())
            .unwrap_err()
            .to_string(),
        "holds 32767",
    );
}
