//! Colours and layers: carrying them between formats, and choosing by them.

use super::*;

fn colours(run: &Run) -> Vec<String> {
    run.lines()
        .iter()
        .map(|line| line["colour"].as_str().unwrap_or("black").to_owned())
        .collect()
}

fn drawing() -> String {
    dxf("0=SECTION 2=TABLES 0=LAYER 2=Cut 62=1 0=LAYER 2=Old 70=1 62=-3 0=LAYER 2=Fine 62=5 420=66051 0=LAYER 2=Empty 0=ENDSEC
        0=SECTION 2=BLOCKS 0=BLOCK 2=B 0=LINE 8=0 11=1 0=LINE 8=0 62=0 11=2 0=LINE 8=Fine 11=3 0=ENDBLK 0=ENDSEC
        0=SECTION 2=ENTITIES 0=LINE 8=CUT 11=4 0=LINE 8=Cut 62=7 11=5 0=LINE 8=Cut 62=30 420=16744448 11=6 0=LINE 8=Old 11=7
        0=INSERT 8=Cut 2=B 62=4 0=LINE 8=Cut 62=0 11=8 0=TEXT 8=Notes 0=ENDSEC 0=EOF")
}

#[test]
fn dxf_colours_are_resolved_and_survive_every_format() {
    let expected = [
        "#ff0000", "black", "#ff8000", "#00ff00", "#ff0000", "#00ffff", "#010203", "black",
    ];
    let folder = Folder::new();
    folder.write("a.dxf", &drawing());
    assert_eq!(colours(&folder.succeed("convert a.dxf")), expected);
    for step in [
        "a.dxf --project xy -o b.dxf",
        "b.dxf -o c.svg",
        "c.svg -o d.json",
        "d.json -o e.dxf",
    ] {
        folder.succeed(&format!("convert {step}"));
        assert_eq!(
            colours(&folder.succeed(&format!("convert {}", step.rsplit(' ').next().unwrap()))),
            expected,
            "{step}"
        );
    }
    // What is by layer stays so, and a true colour comes with the nearest index.
    assert_eq!(values(&folder.read("b.dxf"), "62"), ["7", "30", "4", "7"]);
    assert_eq!(
        values(&folder.read("e.dxf"), "62"),
        ["1", "30", "3", "1", "4", "7"]
    );
    assert_eq!(values(&folder.read("e.dxf"), "420"), ["16744448", "66051"]);
}

#[test]
fn an_svg_shape_has_its_stroke_or_else_its_fill() {
    let svg = r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"><style>.a { stroke: rgb(0, 0, 255) }</style>
        <defs><path id="p" d="M0 0H1"/></defs>
        <g stroke="red" color="#123"><path d="M0 0H1"/><path class="a" stroke="lime" d="M0 0H1"/>
        <path style="stroke:none;fill:currentColor" d="M0 0H1"/><path style="stroke:bogus" d="M0 0H1"/>
        <path stroke="transparent" fill="#0f0 icc-color(x, 1)" d="M0 0H1"/><path stroke="url(#g)" d="M0 0H1"/></g>
        <use xlink:href="#p" style="FILL: Yellow !important"/><path d="M0 0H1"/></svg>"##;
    let run = Folder::new().pipe(svg, "convert -");
    assert_eq!(
        colours(&run),
        [
            "#ff0000", "#0000ff", "#112233", "#ff0000", "#00ff00", "black", "#ffff00", "black"
        ]
    );
    assert_has(&run.stderr, "1 shape whose paint is no plain colour");
}

#[test]
fn curves_are_chosen_by_layer_and_colour() {
    let folder = Folder::new();
    folder.write("a.dxf", &drawing());
    for (options, count) in [
        ("--layer cut", 6),
        ("--layer Old --layer Fine", 2),
        ("--skip-layer Notes --skip-layer Empty", 8),
        ("--layer Cut --skip-colour red --skip-color 7", 2),
        ("--colour #010203 --color 4", 2),
    ] {
        assert_eq!(
            folder
                .succeed(&format!("convert a.dxf {options}"))
                .lines()
                .len(),
            count,
            "{options}"
        );
    }
    assert_has(
        &folder.succeed("convert a.dxf").stderr,
        "layer Old, which is frozen",
    );
    assert!(
        !folder
            .succeed("convert a.dxf --skip-layer Old")
            .stderr
            .contains("frozen")
    );
    folder.refuse(
        "convert a.dxf --skip-layer Cuts",
        "`Cut`, `Empty`, `Fine`, `Notes`, `Old`",
    );
    assert_eq!(folder.run("convert a.dxf --skip-layer Cuts").stdout, "");
    folder.refuse("convert a.dxf --colour teal", "#000000, #00ff00, #00ffff");
    folder.refuse("convert a.dxf --colour 256", "not a colour");
    folder.refuse(
        "convert curves.jsonl --layer Cut -o out.jsonl",
        "no layer `Cut`",
    );
    assert!(!folder.path("out.jsonl").exists());
}

#[test]
fn layers_stay_apart_where_dxf_does_not_allow_their_names() {
    let input = ["a b", "a/b", "a_b", "Löcher"]
        .map(|layer| format!("{{\"layer\": \"{layer}\", \"points\": [[0,0],[1,1]]}}\n"))
        .concat();
    for (version, expected) in [
        ("r12", ["a_b-1", "a_b-2", "a_b", "L\\U+00F6cher"]),
        ("r2000", ["a b", "a_b-2", "a_b", "L\\U+00F6cher"]),
    ] {
        let run = Folder::new().pipe(
            &input,
            &format!("reduce - --as lines --tolerance 1 --to dxf --dxf-version {version}"),
        );
        let mut layers = values(&run.stdout, "8");
        layers.dedup();
        assert_eq!(layers, expected);
        assert_has(&run.stderr, "the layer `a/b` is renamed");
    }
}
