//! Which shapes an edit in place may replace, and for which scale.

use bezier_io::{Bezier, IoError, Rewrite};

use super::*;

/// The file gets a last shape, about which there is no doubt.
fn open(body: &str) -> Rewrite {
    let text =
        format!("<svg viewBox='0 0 200 100'>{body}<path id='plain' d='M0 0A1 1 0 0 0 1 1'/></svg>");
    Rewrite::parse(text.as_bytes(), Format::Svg).unwrap()
}

fn record<'a>(rewrite: &'a Rewrite, id: &str) -> &'a Record {
    let mut records = rewrite.document().records().iter();
    records.find(|record| record.id() == Some(id)).unwrap()
}

const CIRCLE: &str = "<circle id='c' r='1'/>";

#[test]
fn every_place_where_a_shape_may_be_drawn_counts() {
    let cases = [
        (
            "<style>g.zoom{transform:scale(100)}</style><g class='zoom'>~</g>",
            100.0,
        ),
        ("<switch transform='scale(7)'><line/>~</switch>", 7.0),
        ("~<use href='#c' display='none' style='scale:1 5'/>", 5.0),
        (
            "<symbol id='s' viewBox='0 0 2 2'>~</symbol><use href='#s' width='8' height='9'/>",
            4.0,
        ),
        ("<g transform='scale(3)'><defs>~</defs></g>", 3.0),
        ("<symbol viewBox='0 0 2 2'>~</symbol>", 1.0),
        (
            "<style>text:first-of-type{fill:red} #c{-webkit-r:9px;font:9px}</style><!-- <!ENTITY -->~",
            1.0,
        ),
        (
            "<style>#c:hover{fill:red;display:none} g circle{fill:red} circle,path{fill:blue}</style>~",
            1.0,
        ),
        (
            "<style>@import url(https://fonts.googleapis.com/css?family=A);</style><g>~<set attributeName='fill'/></g>",
            1.0,
        ),
        (
            "<g marker-mid='url(#m)'><g style='marker:none'>~</g></g>",
            1.0,
        ),
    ];
    for (body, scale) in cases {
        let rewrite = open(&body.replace('~', CIRCLE));
        let circle = record(&rewrite, "c");
        assert!(circle.curve().is_ok(), "{body}: {}", cause(circle));
        assert_near(&[circle.scale()], &[scale]);
    }
}

#[test]
fn a_doubt_costs_its_shape_alone() {
    let deep = "<g>".repeat(200) + "~" + &"</g>".repeat(200);
    let cases = [
        (
            "<defs>~</defs><clipPath><use href='#c'/></clipPath>",
            "a clipPath draws it",
        ),
        ("<mask>~</mask><use href='#c'/>", "a mask draws it"),
        (
            "<g id='g'>~</g><filter><feImage href='#g'/></filter>",
            "a feImage uses it",
        ),
        ("~<text><textPath href='#c'/></text>", "a textPath uses it"),
        ("~<text style='offset-path:url(#c)'/>", "uses it as a path"),
        ("~<set href='#c' attributeName='r' to='9'/>", "animated"),
        (
            "~<g><animateTransform type='scale'/><use href='#c'/></g>",
            "animated",
        ),
        (
            "<defs>~</defs><use><set attributeName='href' to='#c'/></use>",
            "switches a reference",
        ),
        (
            "<style>@keyframes k{to{scale:9}} g{animation:1s k}</style><g>~</g>",
            "animated",
        ),
        (
            "<style>g:hover{scale:9}</style><g>~</g>",
            "only in some states",
        ),
        (
            "<style>g:hover :not(:hover){r:9px}</style><g>~</g>",
            "only in some states",
        ),
        (
            "<style>@media print{#c{r:9px}}</style>~",
            "only in some states",
        ),
        (
            "<style>defs #c{scale:9}</style><defs>~</defs><use href='#c'/>",
            "only in some states",
        ),
        (
            "<g style='transform:scale(var(--s))'>~</g>",
            "do not evaluate",
        ),
        ("<g transform='scale(2px)'>~</g>", "browsers refuse"),
        (
            "<style>#c{transform-box:fill-box;scale:2}</style>~",
            "transform-box",
        ),
        ("<style>#c{r:1em}</style>~", "depends on the font"),
        (
            "<style>#c{r:50%}</style><symbol id='s'>~</symbol><use href='#s'/><use href='#s' width='9'/>",
            "differ from one copy",
        ),
        (
            "<style>#c{d:path('M0 0h1')}</style>~",
            "overrule its new path data",
        ),
        ("<g marker-end='url(#m)'>~</g>", "new markers"),
        ("~<use href='#c' style='marker:url(#m)'/>", "new markers"),
        (
            "<style>g>circle{fill:red}</style><g>~</g>",
            "style them by class",
        ),
        (
            "<style>g>path{fill:red}</style><g>~</g>",
            "style them by class",
        ),
        ("<style>[r='1']{fill:red}</style>~", "style them by class"),
        (
            "<style>circle+line{fill:red}</style>~",
            "style them by class",
        ),
        (
            "<style>:last-of-type{fill:red}</style>~",
            "style them by class",
        ),
        ("<g id='g'>~<use href='#g'/></g>", "copies itself"),
        (
            "<style>@keyframes \\6b{to{scale:9}} g{animation:1s/**/k}</style><g>~</g>",
            "animated",
        ),
        ("<style>#c,::-moz-a{r:9px}</style>~", "only in some states"),
        (
            "<style title='a'/><style title='b'>#c{r:9px}</style>~",
            "only in some states",
        ),
        ("<style>#c{stroke-width:attr(r px)}</style>~", "attr()"),
        (
            "<style>:-webkit-any(circle){fill:red}</style>~",
            "style them by class",
        ),
        ("<circle id='c' r='1.'/>", "ends with its point"),
        (
            "<circle id='c' r='1' transform='scale(9)' style='transform:revert-layer'/>",
            "only in some states",
        ),
        (&deep, "128 deep"),
    ];
    for (body, expected) in cases {
        let rewrite = open(&body.replace('~', CIRCLE));
        let circle = record(&rewrite, "c");
        assert!(
            matches!(circle.curve(), Err(IoError::LeftAlone(_))),
            "{body}"
        );
        assert_has(&cause(circle), expected);
        assert!(
            circle.written().is_above(3) && record(&rewrite, "plain").curve().is_ok(),
            "{body}"
        );
    }
}

#[test]
fn what_could_do_anything_holds_every_shape() {
    let files = [
        ("<svg><style>@scope (g){scale:9}</style>~</svg>", "@scope"),
        (
            "<svg><style>.z+*{scale:9}</style><g><set attributeName='class' to='z'/></g>~</svg>",
            "animated class",
        ),
        ("<svg onload='grow()'>~</svg>", "scripts"),
        (
            "<svg width='9' height='9' style='width:4px'><circle id='c' cx='50%' r='1'/></svg>",
            "50%",
        ),
        (
            "<?xml-stylesheet href='a.css'?><svg>~</svg>",
            "a.css is not read",
        ),
        (
            "<!DOCTYPE svg [<!ATTLIST circle transform CDATA 'scale(9)'>]><svg>~</svg>",
            "default values",
        ),
        (
            "<!DOCTYPE svg [<!ENTITY e \"~\">]><svg>&e;</svg>",
            "an XML entity",
        ),
    ];
    for (text, expected) in files {
        let rewrite = Rewrite::parse(text.replace('~', CIRCLE).as_bytes(), Format::Svg).unwrap();
        assert_has(&cause(record(&rewrite, "c")), expected);
    }
}

#[test]
fn end_markers_allow_a_replacement_that_keeps_the_tangents() {
    let rewrite = open("<path d='M0 0C0 1 1 2 2 2' marker-end='url(#m)'/>");
    let through = |corner| {
        Bezier::new(&[[0.0, 0.0], corner, [2.0, 2.0]])
            .unwrap()
            .to_path()
            .unwrap()
    };
    assert!(rewrite.check(0, &through([0.0, 2.0])).is_ok());
    assert_has(
        &rewrite
            .check(0, &through([0.0, 1.9]))
            .unwrap_err()
            .to_string(),
        "markers would turn",
    );
    assert!(rewrite.check(1, &through([0.0, 1.9])).is_ok());
    let idle = open("<path d='M0 0C0 1 1 2 2 2L2 2' marker-end='url(#m)'/>");
    assert!(idle.check(0, &through([0.0, 2.0])).is_err());
}

#[test]
fn a_replacement_may_not_cut_up_an_outline_or_lose_a_vertex() {
    let mut pieces = bezier_io::PathBuilder::new(2);
    pieces.push(0.0..1.0, &[0.0, 0.0, 1.0, 0.0], None).unwrap();
    pieces.push(1.0..2.0, &[1.0, 0.1, 1.0, 1.0], None).unwrap();
    assert_has(
        &open("")
            .check(0, &pieces.build().unwrap())
            .unwrap_err()
            .to_string(),
        "gaps",
    );
    let cases = [
        (
            "d='M0 0A1 1 0 0 0 1 1L0 0Z' marker-start='url(#m)'",
            "new markers",
        ),
        ("d='M0 0A1 1 0 0 0 1 1M5 5a1 1 0 0 0 0 0'", "no length"),
    ];
    for (attributes, expected) in cases {
        assert_has(
            &cause(record(&open(&format!("<path id='p' {attributes}/>")), "p")),
            expected,
        );
    }
}

#[test]
fn large_but_ordinary_style_sheets_are_no_obstacle() {
    let font = format!(
        "@font-face{{src:url(data:font/woff;base64,{})}} @media print{{a{{fill:red}}}}",
        "AAAA".repeat(500_000)
    );
    let rules: String = (0..3000)
        .map(|i| format!("#r{i} circle,#r{i} path{{display:inline}}"))
        .collect();
    let regions: String = (0..3000)
        .map(|i| format!("<g id='r{i}'>{}</g>", "<circle r='1'/>".repeat(4)))
        .collect();
    let rewrite = open(&format!("<style>{font}{rules}</style>{regions}"));
    let records = rewrite.document().records();
    // The circles, and the one curve that `open` adds.
    assert_eq!(records.len(), 12_001);
    assert!(records.iter().all(|record| record.curve().is_ok()));
}
