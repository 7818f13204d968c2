//! From one format to another, and editing in place.

use super::*;

#[test]
fn a_dxf_rewrite_keeps_all_but_the_splines_and_counts_the_insert_scale() {
    let folder = Folder::new();
    let run = folder.succeed("reduce part.dxf --tolerance 0.001 -o cubic.dxf");
    assert_has(&run.stderr, "6 curves, 6 replaced");
    assert_has(
        &run.stderr,
        "kept as they are: 2 INSERT, 1 CIRCLE, 1 LINE, 1 LWPOLYLINE, 1 TEXT",
    );
    let others = |name: &str| -> Vec<String> {
        folder
            .read(name)
            .split("\n  0\n")
            .filter(|entity| !entity.starts_with("SPLINE"))
            .map(str::to_owned)
            .collect()
    };
    assert_eq!(others("cubic.dxf"), others("part.dxf"));
    assert!(folder.distance("part.dxf", "cubic.dxf") <= 0.001);
    // Nothing is left that needs it.
    folder.succeed("reduce cubic.dxf --tolerance 0.001 -o again.dxf");
    assert_eq!(folder.read("again.dxf"), folder.read("cubic.dxf"));
}

#[test]
fn an_svg_rewrite_keeps_all_but_the_curves_that_need_it() {
    let folder = Folder::new();
    folder.succeed("reduce drawing.svg --tolerance 0.001 -o cubic.svg");
    let (before, after) = (folder.read("drawing.svg"), folder.read("cubic.svg"));
    assert_eq!(before.lines().count(), after.lines().count());
    let changed: Vec<_> = before
        .lines()
        .zip(after.lines())
        .filter(|(a, b)| a != b)
        .map(|(line, _)| line.split('"').nth(1).unwrap())
        .collect();
    assert_eq!(changed, ["petal", "tag", "hole", "leaf"]);
    assert!(folder.distance("drawing.svg", "cubic.svg") <= 0.001);
}

#[test]
fn curves_in_space_go_to_svg_only_when_projected() {
    let folder = Folder::new();
    let refused = folder.run("reduce blade.step --tolerance 0.1 -o blade.svg");
    // The section is flat, and the two curves in space fail alone.
    assert_eq!(
        (
            refused.status,
            folder.read("blade.svg").matches("<path").count()
        ),
        (1, 1)
    );
    assert_has(&refused.stderr, "--project");
    folder.succeed("reduce blade.step --tolerance 0.1 --project xz -o BLADE.SVG");
    // The leading edge ends at (26, 9, 90), which is 90 mm up the page.
    assert_has(&folder.read("BLADE.SVG"), " 26 -90\"");
    assert_has(&folder.read("BLADE.SVG"), "mm\" viewBox");
}

#[test]
fn convert_approximates_nothing() {
    let folder = Folder::new();
    folder.succeed("convert blade.step -o blade.dxf");
    folder.succeed("convert blade.step -o blade.json");
    let shape =
        |line: &Value| ["degree", "knots", "points", "weights"].map(|key| line[key].clone());
    let shapes = |name: &str| {
        folder
            .succeed(&format!("convert {name}"))
            .lines()
            .iter()
            .map(shape)
            .collect::<Vec<_>>()
    };
    assert_eq!(shapes("blade.dxf"), shapes("blade.step"));
    assert_eq!(shapes("blade.json"), shapes("blade.step"));
    let refused = folder.run("convert part.dxf -o part.svg");
    assert_eq!(refused.status, 1);
    assert_has(&refused.stderr, "reduce the curve instead");
    insta::assert_snapshot!(
        ["blade.step", "section.igs"]
            .map(|name| folder.succeed(&format!("convert {name}")).stdout)
            .concat()
    );
}

#[test]
fn summaries_say_what_was_left_out() {
    let folder = Folder::new();
    folder.write("notes.svg", "<svg><text/><text/><image/></svg>");
    assert_has(
        &folder.succeed("convert notes.svg").stderr,
        "notes.svg has no curves that we read; it holds 2 text, 1 image",
    );
    assert_eq!(folder.succeed("convert part.dxf --quiet").stderr, "");
    let names = [
        "part.dxf",
        "drawing.svg",
        "blade.step",
        "section.igs",
        "part.dxf drawing.svg",
    ];
    insta::assert_snapshot!(
        names
            .map(|name| format!(
                "$ bezred convert {name}\n{}",
                folder.succeed(&format!("convert {name}")).stderr
            ))
            .concat()
    );
}
