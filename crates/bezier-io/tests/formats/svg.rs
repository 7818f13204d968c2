use bezier_io::{Bezier, IoError, Plane, Rewrite};

use super::*;

pub(super) fn shapes(body: &str) -> Document {
    parse(
        format!("<svg viewBox='0 0 200 100'>{body}</svg>"),
        Format::Svg,
    )
}

pub(super) fn shape(body: &str) -> Curve {
    shapes(body).into_curves().unwrap().remove(0)
}

pub(super) fn path(data: &str) -> Curve {
    shape(&format!("<path d='{data}'/>"))
}

#[test]
fn relative_and_smooth_commands_equal_their_absolute_forms() {
    let absolute = path(
        "M1 1L3 1L3 4L2 5C2 6 3 7 4 7C5 7 6 6 6 5Q7 4 8 5Q9 6 10 5Q11 4 12 5C12 5 13 6 14 5L1 1",
    );
    assert_eq!(
        path("m1 1h2v3l-1 1c0 1 1 2 2 2s2-1 2-2q1-1 2 0t2 0 2 0s1 1 2 0z"),
        absolute
    );
    assert_eq!(
        path("M1,1H3V4L2 5C2 6 3 7 4 7S6 6 6 5Q7 4 8 5T10 5 12 5S13 6 14 5Z"),
        absolute
    );
    assert_eq!(
        path("m.1 .1 .2 0 0 .2-.2-.2z")
            .to_path()
            .unwrap()
            .segments()
            .len(),
        3
    );
}

#[test]
fn arcs_follow_their_flags_and_radii() {
    // Radius 5 over a chord of 6: the centres are 4 from the chord.
    for (flags, middle, centre) in [
        ("0 0", 1.0, -4.0),
        ("0 1", -1.0, 4.0),
        ("1 0", 9.0, 4.0),
        ("1 1", -9.0, -4.0),
    ] {
        let arc = path(&format!("M0 0A5 5 0 {flags} 6 0"));
        assert_near(&at(&arc, 0.5), &[3.0, middle]);
        along(&arc).for_each(|p| assert_near(&[(p[0] - 3.0).hypot(p[1] - centre)], &[5.0]));
    }
    // Radii that are too small grow, here to 6 along y and 3 along x.
    along(&path("M0 0a2 1 90 016 0"))
        .for_each(|p| assert_near(&[((p[0] - 3.0) / 3.0).hypot(p[1] / 6.0)], &[1.0]));
    assert_eq!(path("M0 0A0 4 0 0 0 6 0A3 3 0 1 1 6 0"), path("M0 0L6 0"));
}

#[test]
fn basic_shapes_equal_their_paths() {
    assert_eq!(
        shape("<rect x='1' y='2' width='10%' height='1in'/>"),
        path("M1 2H21V98H1Z")
    );
    assert_eq!(
        shape("<polygon points='0,0 1,0 1,1'/>"),
        path("M0 0 1 0 1 1Z")
    );
    assert_eq!(
        shape("<line x1='1' y2='2'/>"),
        shape("<polyline points='1 0 0 2'/>")
    );
    for (basic, data) in [
        (
            "<rect width='10' height='4' rx='3'/>",
            "M3 0H7A3 2 0 0 1 10 2A3 2 0 0 1 7 4H3A3 2 0 0 1 0 2A3 2 0 0 1 3 0",
        ),
        (
            "<ellipse rx='3' ry='2'/>",
            "M3 0A3 2 0 0 1 -3 0A3 2 0 0 1 3 0",
        ),
    ] {
        along(&shape(basic))
            .zip(along(&path(data)))
            .for_each(|(p, q)| assert_near(&p, &q));
    }
}

#[test]
fn transforms_use_and_viewports_compose() {
    let document = shapes(
        "<symbol id='s' viewBox='0 0 1 1'><line id='l' x1='1' y1='1'/></symbol>
         <g transform='translate(100) rotate(90)'><use id='u' href='#s' x='1' width='30' height='10' transform='scale(2)'/></g>
         <line x1='3' style='transform: rotate(90deg); transform-origin: 1px 0'/><path id='p' d='M0 0h1M5 5h1'/>",
    );
    assert_eq!(ids(&document), ["u/l", "line-1", "p", "p:2"]);
    let starts: Vec<_> = document
        .into_curves()
        .unwrap()
        .iter()
        .map(|curve| at(curve, 0.0))
        .collect();
    assert_eq!(starts, [[80.0, 42.0], [1.0, 2.0], [0.0, 0.0], [5.0, 5.0]]);
    assert_near(
        &[parse(
            "<svg width='2in' height='9in' viewBox='0 0 100 100'/>",
            Format::Svg,
        )
        .frame()
        .unit()
        .unwrap()],
        &[0.508],
    );
}

#[test]
fn what_is_not_drawn_is_counted() {
    let document = shapes(
        "<style>.off{display:none}</style><g class='off'><circle r='1'/></g><circle r='0'/><text/><text/><use href='a.svg#b'/><path d='M0 0L1 1L?'/>",
    );
    assert_eq!(
        document.skipped().to_string(),
        "2 text, 1 empty circle, 1 hidden circle, 1 use of a missing or external element"
    );
    assert_eq!(document.records()[0].curve().unwrap(), &path("M0 0L1 1"));
    assert_has(&cause(&document.records()[1]), "path data is broken");
}

#[test]
fn runaway_files_meet_a_limit() {
    let doubling: String = (0..50)
        .map(|i| {
            format!(
                "<g id='g{i}'><use href='#g{0}'/><use href='#g{0}'/></g>",
                i + 1
            )
        })
        .collect();
    let cases = [
        ("<g id='g'><use href='#g'/></g>".to_owned(), "copies itself"),
        (
            format!("<defs>{doubling}</defs><use href='#g0'/>"),
            "2000000 copies",
        ),
        ("<g>".repeat(50_000) + &"</g>".repeat(50_000), "128 deep"),
    ];
    for (body, expected) in cases {
        let document = shapes(&format!("{body}<circle r='1'/>"));
        assert_has(&cause(&document.records()[0]), expected);
        assert!(document.records()[1].curve().is_ok());
    }
    let blown_up = format!(
        "<!DOCTYPE svg [<!ENTITY a '{}'>]><svg>{}</svg>",
        "x".repeat(100_000),
        "&a;".repeat(100_000)
    );
    assert_has(&refusal(blown_up, Format::Svg), "with entities expanded");
}

#[test]
fn a_rewrite_keeps_every_other_byte() {
    let file = |circle: &str, data: &str| {
        let parts = [
            "\n<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<svg><!-- @ --><defs>",
            circle,
            "</defs><use href='#c' transform='matrix(0 3 1 0 0 0)'/><use href='#c'/><path  d = '",
            data,
            "' fill='red'/><path d='m1 1 2 2'/></svg>",
        ];
        parts
            .concat()
            .bytes()
            .map(|byte| if byte == b'@' { 0xe9 } else { byte })
            .collect::<Vec<u8>>()
    };
    let rewrite = Rewrite::parse(
        &file(
            "<circle id='c'\n r='1' class='k' d=''><title>t</title></circle >",
            "m1 1h2v2z m0 0a1 1 0 0 0 1 1",
        ),
        Format::Svg,
    )
    .unwrap();
    assert_eq!(
        rewrite
            .document()
            .records()
            .iter()
            .map(Record::scale)
            .collect::<Vec<_>>(),
        [3.0, 1.0, 1.0, 1.0]
    );
    let line = || {
        Bezier::new(&[[1.0, 1.0], [2.5, 2.0]])
            .unwrap()
            .to_path()
            .ok()
    };
    assert_eq!(
        rewrite.apply(&[line(), None, line(), None]).unwrap(),
        file(
            "<path d=\"M1 1L2.5 2Z\" id='c' class='k'><title>t</title></path >",
            "M1 1L3 1L3 3ZM1 1L2.5 2"
        )
    );
}

#[test]
fn new_files_are_upright_true_to_size_and_closed() {
    let triangle = parse(
        r#"{"id":"<a\"&","degree":1,"knots":[0,0,1,2,3,3],"points":[[0,0,5],[4,0,5],[4,2,5],[0,0,5]]}"#,
        Format::Json,
    );
    let text = written(
        triangle.records(),
        Format::Svg,
        Frame::default().with_unit(25.4).with_y_up(true),
    );
    assert_has(&text, " d=\"M0 0L4 0L4 -2Z\"");
    let copy = parse(&text, Format::Svg);
    assert_eq!(ids(&copy), ["<a\"&"]);
    assert_near(&[copy.frame().unit().unwrap()], &[25.4]);
}

#[test]
fn converted_arcs_stay_exact() {
    let source = shapes(
        "<path d='M0 0A7 3 25 1 0 4 2' transform='skewX(20)'/><ellipse rx='2' ry='5' transform='scale(-1 1)'/>",
    );
    let copy = curves(
        written(source.records(), Format::Svg, source.frame()),
        Format::Svg,
    );
    assert_eq!((source.records().len(), copy.len()), (2, 2));
    for (a, b) in source.into_curves().unwrap().iter().zip(&copy) {
        along(a)
            .zip(along(b))
            .for_each(|(p, q)| assert_near(&p, &q));
    }
}

#[test]
fn curves_in_space_need_a_projection() {
    let mut record = Record::new(Bezier::new(&[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]).unwrap());
    assert!(matches!(
        Writer::new(Vec::new(), Format::Svg)
            .unwrap()
            .write(Entry::new(&record)),
        Err(IoError::NotFlat)
    ));
    record.project(Plane::Yz);
    assert_has(
        &written(&[record], Format::Svg, Frame::default()),
        "M2 3L5 6",
    );
}
