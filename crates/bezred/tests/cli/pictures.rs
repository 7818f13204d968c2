//! Every kind of SVG must look the same in Chromium after an edit, and be read as Chromium draws it.

use serde_json::json;

use super::browser::{BLANK, in_chromium};
use super::*;

/// Pictures of plain black shapes, which are also compared with what is read from them. `~` is a
/// small circle, whose error shows if its scale is missed.
const SHAPES: [&str; 24] = [
    "<circle cx='100' cy='90' r='60'/><ellipse cx='30' cy='30' rx='25'/><rect x='140' y='150' width='50' height='40' rx='30' ry='9'/>",
    "<path d='M20 100a60 30 40 1 0 90 9zM120 20q70 0 60 60t-40 30A9 9 0 0 1 120 20'/>",
    "<g transform='translate(100 20) skewX(-20) rotate(30) scale(50 70)'>~</g>",
    "<style>g.zoom{transform:scale(100)}</style><g class='zoom'>~</g>",
    "<style>svg>:nth-child(2)>g{scale:40;translate:20% 1em;rotate:.05turn}</style><g><g>~</g></g>",
    "<style>@media print{g{display:none}} @media screen{g{transform:scaleX(90) scaleY(40)}}</style><g>~</g>",
    "<style>g{&amp; g{scale:80} display:inline!important}</style><g style='display:none'><g>~</g></g>",
    "<g transform='scale(60)' style='transform:scale(90) translate(9,9)'>~</g>",
    "<g transform='scale(70)' transform-origin='-0.5 -0.2'>~</g>",
    "<circle cx='100' cy='100' r='10' style='r:80px'/>",
    "<g font-size='20'><circle cx='5em' cy='25mm' r='2em' font-size='150%'/></g>",
    "<ellipse cx='50%' cy='40%' rx='30%' ry='0.5in'/><circle cx='20' cy='180' r='5%'/>",
    "<path d='M0 0h9v9z' style='d:path(\"M20 100A80 80 0 1 1 100 180z\")'/>",
    "<defs>~</defs><use href='#c' transform='scale(9)'/><use href='#c' x='.3' y='.3' transform='scale(80)'/>",
    "<symbol id='s' viewBox='0 0 2 2'>~</symbol><use href='#s' x='20' width='180' height='120'/>",
    "<symbol id='s'><circle cx='50%' cy='50%' r='45%'/></symbol><use href='#s' width='20' height='20'/><use href='#s' x='40' y='40' width='150' height='150'/>",
    "<svg x='10' width='90%' height='120' viewBox='0 0 2 2' preserveAspectRatio='none'>~</svg>",
    "<svg width='190' height='120' viewBox='0 0 2 2' preserveAspectRatio='xMaxYMin meet'>~</svg>",
    "<switch transform='scale(100)'><rect systemLanguage='xx' width='1' height='1'/>~<rect width='2' height='2'/></switch>",
    "<g visibility='hidden'><rect width='99' height='99'/><g visibility='visible' transform='scale(90)'>~</g></g>",
    "<style>defs #c{scale:9} #c{scale:70}</style><defs>~</defs><use href='#c'/>",
    "<rect x='60' y='70' width='80' height='40' rx='20' style='transform-box:fill-box;transform-origin:center;transform:rotate(45deg) scale(2)'/>",
    "<path d='M60 90C90 30 150 140 130 90z' style='transform-box:fill-box;transform-origin:100% 0;scale:1.5'/>",
    "<a><g transform='matrix(60 20 -10 70 40 0)'>~</g></a>",
];

/// Pictures in which a shape is more than its outline.
const EFFECTS: [&str; 15] = [
    "<g transform='scale(100)'><defs>~</defs><clipPath id='k'><use href='#c'/></clipPath><rect width='2' height='2' clip-path='url(#k)'/></g>",
    "<clipPath id='k' clipPathUnits='objectBoundingBox'><circle cx='.5' cy='.5' r='.5'/></clipPath><ellipse cx='99' cy='99' rx='99' ry='80' clip-path='url(#k)'/>",
    "~<mask id='k'><use href='#c' fill='white' transform='scale(90)'/></mask><rect width='200' height='200' mask='url(#k)'/>",
    "~<pattern id='p' viewBox='0 0 2 2' width='1' height='1'><use href='#c'/></pattern><rect width='200' height='200' rx='30' fill='url(#p)'/>",
    "^<g marker-end='url(#m)' fill='none' stroke='black'><circle cx='100' cy='100' r='60'/></g>",
    "^<path d='M20 100A80 80 0 1 1 100 180' fill='none' stroke='black' marker-mid='url(#m)'/>",
    "^<path d='M20 100A80 80 0 1 1 100 180' fill='none' stroke='black' marker-start='url(#m)' marker-end='url(#m)'/>",
    "<circle cx='100' cy='100' r='10'><set attributeName='r' to='80'/></circle>",
    "<g><animateTransform attributeName='transform' type='scale' values='90;90' dur='99s'/>~</g>",
    "<style>@keyframes k{from,to{scale:90}} g{animation:99s k}</style><g>~</g>",
    "<style>circle{fill:red} [rx]{fill:lime} :last-of-type{stroke:blue;stroke-width:5}</style><circle cx='50' cy='50' r='40'/><ellipse cx='140' cy='140' rx='50' ry='30'/>",
    "<style>circle+rect{fill:red}</style><circle cx='50' cy='50' r='40'/><rect x='99' y='99' width='90' height='90'/>",
    "<path id='p' d='M20 150A80 80 0 0 1 180 150' fill='none' stroke='black'/><text font-size='30'><textPath href='#p'>On a path</textPath></text>",
    "<linearGradient id='g'><stop/><stop offset='1' stop-color='white'/></linearGradient><circle cx='99' cy='99' r='70' fill='url(#g)' stroke='black' stroke-width='9' stroke-dasharray='30 9'/>",
    "<filter id='f' filterUnits='userSpaceOnUse' x='0' y='0' width='2' height='2'><feImage href='#c'/></filter><defs>~</defs><g transform='scale(99)'><rect width='2' height='2' filter='url(#f)'/></g>",
];

fn page(root: &str, body: &str) -> String {
    let marker = "<marker id='m' orient='auto' markerWidth='20' markerHeight='9'><rect width='20' height='9' fill='red'/></marker>";
    let body = body
        .replace('~', "<circle id='c' cx='1' cy='1' r='0.9'/>")
        .replace('^', marker);
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='200' height='200' {root}>{body}</svg>")
}

/// For each pair of files, how many pixels differ by more than the smoothing of edges explains.
fn differences(folder: &Folder, pairs: &[[String; 2]]) -> Vec<f64> {
    let script = format!(
        "const pixels = async text => {{
            const image = new Image(), pen = Object.assign(document.createElement('canvas'), {{ width: 400, height: 400 }}).getContext('2d');
            await new Promise((onload, onerror) => Object.assign(image, {{ onload, onerror, src: 'data:image/svg+xml,' + encodeURIComponent(text) }}));
            pen.fillStyle = 'white';
            pen.fillRect(0, 0, 400, 400);
            pen.drawImage(image, 0, 0, 400, 400);
            return pen.getImageData(0, 0, 400, 400).data;
        }};
        const counts = [];
        for (const pair of {}) {{
            const [a, b] = [await pixels(pair[0]), await pixels(pair[1])];
            counts.push(a.some(value => value < 128) ? a.filter((value, i) => Math.abs(value - b[i]) > 160).length : -1);
        }}
        return counts;",
        json!(pairs).to_string().replace("</", "<\\/")
    );
    numbers(&in_chromium(folder, BLANK, &script))
}

fn pages(bodies: &[&str]) -> Vec<String> {
    let roots = [
        "transform='rotate(20) scale(1.2)'",
        "viewBox='0 0 200 200' style='scale:.5 1;transform-origin:0 0'",
    ];
    let transformed = roots.map(|root| page(root, SHAPES[0]));
    bodies
        .iter()
        .map(|body| page("", body))
        .chain(transformed)
        .collect()
}

#[track_caller]
fn assert_alike(folder: &Folder, mut pairs: Vec<[String; 2]>) {
    // A circle that is 1% too small shows that the comparison can fail.
    pairs.push([
        page("", SHAPES[3]),
        page("", SHAPES[3]).replace("0.9", "0.891"),
    ]);
    let mut counts = differences(folder, &pairs);
    assert!(counts.pop().unwrap() > 1000.0);
    let unlike: Vec<_> = pairs
        .iter()
        .zip(counts)
        .filter(|(_, count)| *count != 0.0)
        .collect();
    assert!(unlike.is_empty(), "{unlike:#?}");
}

#[test]
#[ignore = "needs Chromium"]
fn every_kind_of_svg_looks_the_same_after_an_edit() {
    let folder = Folder::new();
    let mut pairs = Vec::new();
    for source in pages(&[&SHAPES[..], &EFFECTS].concat()) {
        folder.write("a.svg", &source);
        for degree in [2, 3] {
            let run = folder.run(&format!(
                "reduce a.svg --to svg --degree {degree} --tolerance 0.02"
            ));
            assert_eq!(
                run.status == 1,
                run.stderr.contains("left as it is"),
                "{}",
                run.stderr
            );
            pairs.push([source.clone(), run.stdout]);
        }
    }
    let edited = pairs
        .iter()
        .filter(|[before, after]| before != after)
        .count();
    assert!(
        edited > pairs.len() / 2,
        "{edited} of {} were edited",
        pairs.len()
    );
    assert_alike(&folder, pairs);
}

#[test]
#[ignore = "needs Chromium"]
fn shapes_are_read_where_chromium_draws_them() {
    assert_redrawn_alike("beziers");
}

#[test]
#[ignore = "needs Chromium"]
fn chromium_draws_our_arcs_like_their_source() {
    assert_redrawn_alike("arcs");
}

fn assert_redrawn_alike(form: &str) {
    let folder = Folder::new();
    let redrawn = |source: String| {
        folder.write("a.svg", &source);
        let new = folder
            .succeed(&format!(
                "reduce a.svg --project xy --to svg --tolerance 0.01 --as {form}"
            ))
            .stdout;
        let paths: String = new
            .lines()
            .filter(|line| line.starts_with("<path"))
            .collect();
        [source, page("", &paths)]
    };
    assert_alike(&folder, pages(&SHAPES).into_iter().map(redrawn).collect());
}
