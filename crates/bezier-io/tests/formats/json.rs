use std::io::{self, Read};

use bezier_io::{Bezier, Nurbs};

use super::*;

const GOOD: &str = r#"{"id":"good","points":[[0.0,0.0],[1.0,2.0]]}"#;

fn converted(text: &str) -> String {
    written(
        parse(text, Format::JsonLines).records(),
        Format::JsonLines,
        Frame::default(),
    )
}

#[test]
fn every_layout_gives_the_same_records() {
    let pretty = "{\n  \"id\": \"good\",\n  \"points\": [\n    [0, 0],\n    [1, 2]\n  ]\n}";
    let loose = r#"{" ID ": "good", "Points": [["0", " 0"], ["1.0", 2e0]], "weights": null}"#;
    for record in [GOOD, pretty, loose] {
        for text in [
            format!("{record}\n\n{record}"),
            format!("[{record},\n{record}]"),
            format!("{{\"curves\": [{record}, {record}]}}"),
        ] {
            for format in [Format::Json, Format::JsonLines] {
                assert_eq!(
                    written(
                        parse(&text, format).records(),
                        Format::JsonLines,
                        Frame::default()
                    ),
                    format!("{GOOD}\n{GOOD}\n")
                );
            }
        }
    }
}

#[test]
fn a_bad_record_fails_alone_with_its_line_id_and_cause() {
    let cases = [
        (r#"{"points":[[0,NaN]],"id":"bad"}"#, "NaN"),
        (r#"{"points":[[0,0],[1]],"id":"bad"}"#, "ragged"),
        (r#"{"points":[[0,true]],"id":"bad"}"#, "expected a number"),
        (r#"{"points":[[0,"1,5"]],"id":"bad"}"#, "expected a number"),
        (r#"{"points":[0,1],"id":"bad"}"#, "expected a point"),
        (r#"{"id":"bad","points":[]}"#, "no points"),
        (
            r#"{"id":"bad","points":[[0],[1]],"degree":1,"knots":[0,0,1]}"#,
            "knot count",
        ),
        (
            r#"{"id":"bad","points":[[0],[1]],"knots":[0,2,1,3]}"#,
            "decrease",
        ),
        (
            r#"{"id":"bad","points":[[0],[1]],"degree":3}"#,
            "give \"knots\"",
        ),
        (
            r#"{"id":"bad","points":[[0],[1]],"degree":1e300,"knots":[0]}"#,
            "limit",
        ),
        (r#"{"id":"bad","points":[[0],[1]],"points":[[0]]}"#, "twice"),
        (
            r#"{"id":"bad","points":[[0],[1]],"weight":[1,2]}"#,
            "write \"weights\"",
        ),
        (
            r#"{"id":"bad","points":[[0],[1]],"wieghts":[1,2]}"#,
            "write \"weights\"",
        ),
        (
            r#"{"id":"bad","points":[[0],[1]],"knot_vector":[0,0,1,1]}"#,
            "write \"knots\"",
        ),
        (
            r#"{"id":"bad","segments":[{"points":[[0],[1]],"weigths":[1,2]}]}"#,
            "segment 0",
        ),
        (
            r#"{"id":"bad","failed":"too hard"}"#,
            "earlier run (too hard)",
        ),
        (
            r#"{"id":"bad","points":[[0],[1]],"note":nope}"#,
            "not valid JSON",
        ),
        (
            r#"{"id":"bad","points":[[0,0],"#,
            "ends before it is complete",
        ),
        (r#"{"id":"bad","note":"#, "ends before it is complete"),
        (r#"{"id":"bad" "points":[[0]]}"#, "expected `,` or `}`"),
        (
            &format!(r#"{{"id":"bad","deep":{}}}"#, "[".repeat(100_000)),
            "128 levels",
        ),
        (
            "{\"id\":\"bad\",\n  \"points\": [\n    [0],\n  ],\n  oops\n}",
            "broken JSON",
        ),
    ];
    for (bad, expected) in cases {
        let document = parse(format!("{GOOD}\n{bad}\n{GOOD}\n{GOOD}"), Format::JsonLines);
        assert_eq!(ids(&document), ["good", "bad", "good", "good"], "{bad}");
        assert_eq!(document.records()[1].line(), Some(2));
        assert_has(&cause(&document.records()[1]), expected);
        assert!(document.records()[2].curve().is_ok());
    }
}

#[test]
fn carried_keys_keep_their_text_and_stale_ones_go() {
    let text = r#"{"heights":[1.10],"id":12345678901234567890123,"error_bound":1,"l2_error":2,"n":{"a":"\u00e9"},"weight":2.50,"segments":[{"range":[2,3],"points":[[1]],"tangent_scales":[1,1]}]}"#;
    let expected = r#"{"id":12345678901234567890123,"heights":[1.10],"n":{"a":"\u00e9"},"weight":2.50,"segments":[{"range":[2.0,3.0],"points":[[1.0]]}]}"#;
    assert_eq!(converted(text).trim_end(), expected);
    assert_eq!(
        converted("{\"m\": {\n  \"a b\": 1\n},\"points\":[[1]]}"),
        "{\"m\":{\"a b\": 1},\"points\":[[1.0]]}\n"
    );
}

#[test]
fn numbers_round_trip_exactly_in_every_format() {
    let mut random = mutation::Random(7);
    let mut number =
        || f64::from_bits(random.next() & !(0x7ff << 52) | (700 + random.next() % 700) << 52);
    let records: Vec<Record> = (0..500)
        .map(|_| Record::new(Bezier::new(&[0; 4].map(|_| [number(), number()])).unwrap()))
        .collect();
    for format in [Format::Json, Format::JsonLines, Format::Svg, Format::Dxf] {
        let read = curves(written(&records, format, Frame::default()), format);
        assert_eq!(read.len(), records.len());
        for (curve, record) in read.iter().zip(&records) {
            let plane = |curve: &Curve| -> Vec<f64> {
                curve
                    .to_path()
                    .unwrap()
                    .segment(0)
                    .unwrap()
                    .points()
                    .flat_map(|point| point[..2].to_vec())
                    .collect()
            };
            assert_eq!(plane(curve), plane(record.curve().unwrap()), "{format}");
        }
    }
}

#[test]
fn mixed_paths_from_drawings_become_one_spline() {
    let drawing = parse("<svg><path d='M0 0L4 0Q6 0 6 2'/></svg>", Format::Svg);
    let expected = Nurbs::new(
        2,
        &[0., 0., 0., 1., 1., 2., 2., 2.],
        &[[0., 0.], [2., 0.], [4., 0.], [6., 0.], [6., 2.]],
        None,
    );
    assert_eq!(
        curves(
            written(drawing.records(), Format::Json, Frame::default()),
            Format::Json
        ),
        [expected.unwrap().into()]
    );
}

/// Gives its bytes a few at a time, and then fails, as a pipe that would block for ever.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.by_ref().take(self.1 as u64).read(buffer)? {
            0 => Err(io::ErrorKind::WouldBlock.into()),
            count => Ok(count),
        }
    }
}

#[test]
fn records_come_as_they_arrive_however_the_input_is_cut() {
    let text = format!(
        "{GOOD}\r\nnot json\r\n{{\r\n \"id\": \"é}}\",\r\n \"segments\": [\r\n  {{\"points\": [[1]]}}\r\n ]\r\n}}\r\n\r\n{GOOD}\r\n"
    );
    for bytes in [text.clone().into_bytes(), utf16(&text, u16::to_le_bytes)] {
        for step in 1..60 {
            let batches = Reader::new(Trickle(&bytes, step), Some(Format::JsonLines))
                .unwrap()
                .map_while(Result::ok);
            let records: Vec<_> = batches
                .flat_map(Document::into_records)
                .map(|record| (record.line().unwrap(), record.curve().is_ok()))
                .collect();
            assert_eq!(
                records,
                [(1, true), (2, false), (3, true), (10, true)],
                "{step} bytes at a time"
            );
        }
    }
}

#[test]
fn a_long_input_comes_in_bounded_batches_with_true_line_numbers() {
    let text = format!("{GOOD}\n").repeat(200_000);
    let batches: Vec<_> = Reader::new(text.as_bytes(), None)
        .unwrap()
        .map(Result::unwrap)
        .collect();
    assert!(batches.iter().all(|batch| batch.records().len() < 100_000));
    assert!(
        batches
            .iter()
            .flat_map(Document::records)
            .map(Record::line)
            .eq((1..=200_000).map(Some))
    );
}
