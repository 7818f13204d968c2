//! What CSS, lengths and the root do to the shapes that are read. The expected values are Chromium's.

use super::svg::{path, shape, shapes};
use super::*;

#[test]
fn rules_are_weighed_as_a_browser_does() {
    let cases = [
        ("#g line{display:none}", "b c"),
        (
            "g>*:not(#a), line:nth-child(2 of line){display:none}",
            "a b",
        ),
        (
            "#g~line[id^=c]{visibility:hidden} g{visibility:collapse} #a{visibility:visible}",
            "a b",
        ),
        (
            "line{display:none} .k{display:inline} #b{display:nonsense}",
            "b",
        ),
        ("#c{display:none} line{display:inline!important}", "a b c"),
        ("@import url(x.css);/* } */.k{DISPLAY:NONE}", "a c"),
        ("@media print{.k{fill:red} line{display:none}}", "a b c"),
        ("@media only screen, print{#a{display:none}}", "b c"),
        (
            "line:hover,line::before{display:none} g{&amp; line{display:none}}",
            "b c",
        ),
        ("svg:has(.k){#c{display:none}}", "a b"),
        ("svg{display:none}", ""),
    ];
    for (sheet, expected) in cases {
        let document = shapes(&format!(
            "<style>{sheet}</style><g id='g'><line id='a'/></g><line id='b' class='j k'/><line id='c'/>"
        ));
        assert_eq!(ids(&document).join(" "), expected, "{sheet}");
    }
    let important = "<style>.a{display:inline!important}</style><style media='print'>*{display:none!important}</style><line class='a' style='display:none'/>";
    assert_eq!(ids(&shapes(important)), ["line-1"]);
}

#[test]
fn what_cannot_be_evaluated_is_named() {
    let cases = [
        (
            "<style>@media (max-width:9px){.a{display:none} .b{fill:red}}</style>",
            "the CSS rule for `.a` in @media (max-width:9px) cannot",
        ),
        ("<style>a:lang(de){r:2px}</style>", "`a:lang(de)` cannot"),
        (
            "<style>@import 'more.css';</style>",
            "the style sheet more.css is not read",
        ),
        (
            "<g style='display:var(--a)'/>",
            "`var(--a)` cannot be evaluated",
        ),
        (
            "<g transform='scale(2px)'/>",
            "1 element read without a transform",
        ),
        (
            "<g><animateTransform/></g>",
            "1 animated element read at rest",
        ),
        ("<script>go()</script>", "scripts are not run"),
    ];
    for (body, expected) in cases {
        let notes = notes(&shapes(body));
        assert_has(&notes, expected);
        assert_eq!(notes.lines().count(), 1, "{notes}");
    }
}

#[test]
fn lengths_and_transforms_come_from_css_too() {
    let cases = [
        ("<circle r='1' style='r:8px;cx:1%'/>", [10.0, 0.0]),
        ("<circle r='1' style='r:-8px'/>", [1.0, 0.0]),
        (
            "<g font-size='10'><circle r='2em' cy='1rem' font-size='400%'/></g>",
            [80.0, 16.0],
        ),
        (
            "<circle r='1em' style='font:italic 700 30px/2 serif'/>",
            [30.0, 0.0],
        ),
        ("<path d='M0 0h1' style='d:path(\"M3 4h1\")'/>", [3.0, 4.0]),
        (
            "<line x1='1' style='transform:translateX(10%) scaleX(3)'/>",
            [23.0, 0.0],
        ),
        (
            "<line x1='1' transform='translate(5)' style='transform:rotate(90)'/>",
            [6.0, 0.0],
        ),
        (
            "<line x1='1' transform='translate(5)' style='scale:2;rotate:.25turn;translate:10px'/>",
            [10.0, 12.0],
        ),
        (
            "<rect x='2' width='4' height='2' style='transform-box:fill-box;transform-origin:center;scale:3'/>",
            [-2.0, -2.0],
        ),
        (
            "<path d='M0 0Q1 4 2 0' style='transform-box:fill-box;translate:0 100%'/>",
            [0.0, 2.0],
        ),
        (
            "<style>defs line{scale:2}</style><defs><line id='a' x1='1'/></defs><use href='#%61' style='x:5px'/>",
            [6.0, 0.0],
        ),
    ];
    for (body, start) in cases {
        assert_near(&at(&shape(body), 0.0), &start);
    }
}

#[test]
fn a_length_that_is_not_known_fails_its_shape_alone() {
    let cases = [
        ("<circle cx='50%' r='1'/>", "size of the window"),
        (
            "<svg viewBox='0 0 1 1'><circle r='1'/></svg>",
            "size of the window",
        ),
        ("<circle r='1ex'/>", "the font"),
        ("<circle style='r:calc(1px + 1px)'/>", "do not evaluate"),
        (
            "<circle r='1'><set attributeName='r' to='8'/></circle>",
            "animated",
        ),
        (
            "<g style='transform:rotateX(9deg)'><circle r='1'/></g>",
            "in space",
        ),
    ];
    for (body, expected) in cases {
        let document = parse(
            format!("<svg width='100%'>{body}<path d='M0 0h1'/></svg>"),
            Format::Svg,
        );
        assert_has(&cause(&document.records()[0]), expected);
        assert_eq!(document.records()[1].curve().unwrap(), &path("M0 0h1"));
    }
}

#[test]
fn a_switch_takes_its_first_branch_for_english() {
    let document = shapes(
        "<switch><line id='a' systemLanguage='xx'/><line id='b' requiredExtensions='x'/><line id='c' systemLanguage='de, en-GB'/><line id='d'/></switch><line systemLanguage=''/>",
    );
    assert_eq!(
        (ids(&document), document.skipped().to_string()),
        (vec!["c"], "4 hidden line".to_owned())
    );
}

#[test]
fn the_root_is_transformed_about_the_middle_of_its_page() {
    let read = |root: &str| {
        parse(
            format!("<svg {root}><line x1='40' y1='40'/></svg>"),
            Format::Svg,
        )
    };
    let cases = [
        (
            "width='200' height='200' transform='scale(2)'",
            [-20.0, -20.0],
        ),
        (
            "width='200' height='200' viewBox='0 0 100 100' transform='translate(10)'",
            [45.0, 40.0],
        ),
        ("viewBox='0 0 100 100' style='rotate:180deg'", [60.0, 60.0]),
    ];
    for (root, start) in cases {
        assert_near(&landmarks(&read(root).records()[0])[..2], &start);
    }
    assert_has(
        &cause(&read("transform='scale(2)'").records()[0]),
        "size of the window",
    );
}

#[test]
fn a_writer_gives_a_dxf_its_true_size() {
    let cases = [
        (
            "width='100mm' height='100mm' viewBox='0 0 1000 1000'",
            [50.0, -50.0],
            Some(1.0),
        ),
        (
            "width='20cm' height='10cm' viewBox='0 0 100 100' preserveAspectRatio='none'",
            [1000.0, -500.0],
            Some(1.0),
        ),
        ("width='1in' viewBox='0 0 1 1'", [500.0, -500.0], Some(25.4)),
        (
            "viewBox='0 0 500 500' style='width:50mm;height:50mm'",
            [50.0, -50.0],
            Some(1.0),
        ),
        ("width='100' height='100'", [500.0, -500.0], None),
    ];
    for (root, [x, y], unit) in cases {
        let source = parse(
            format!("<svg {root}><line x1='500' y1='500'/></svg>"),
            Format::Svg,
        );
        let copy = parse(
            written(source.records(), Format::Dxf, source.frame()),
            Format::Dxf,
        );
        assert_near(&landmarks(&copy.records()[0])[..3], &[x, y, 0.0]);
        assert_eq!(copy.frame().unit(), unit);
    }
}

#[test]
fn definitions_that_nothing_draws_are_counted() {
    let document = shapes(
        "<symbol><g><circle r='1'/></g></symbol><defs><line/><g id='g'><line/></g></defs><use href='#g'/>",
    );
    assert_eq!(
        document.skipped().to_string(),
        "1 unused circle, 1 unused line"
    );
}
