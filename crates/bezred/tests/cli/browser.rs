//! The report and our SVG, in headless Chromium. Each page gets a script that drives it and
//! leaves its findings in the title.

use serde_json::json;

use super::*;

/// Runs `script`, the body of an async function, after `page` has loaded.
pub(super) fn in_chromium(folder: &Folder, page: &str, script: &str) -> Value {
    let catcher = "<script>const errors = []; addEventListener('error', event => errors.push(event.message));</script>";
    let driver = format!(
        "<script>(async () => {{ {script} }})().catch(error => errors.push(String(error))).then(found => document.title = encodeURIComponent(JSON.stringify({{ errors, found }})));</script>"
    );
    folder.write(
        "page.html",
        &(page.replacen("<head>", &format!("<head>{catcher}"), 1) + &driver),
    );
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--window-size=1280,800",
        "--virtual-time-budget=20000",
        "--dump-dom",
    ]);
    // Chromium's sandbox refuses to run as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.path("page.html").metadata().unwrap()) == 0 {
        chromium.arg("--no-sandbox");
    }
    let output = chromium
        .arg(format!(
            "--user-data-dir={}",
            folder.path("profile").display()
        ))
        .arg(folder.path("page.html"))
        .output()
        .expect("chromium is installed");
    let dom = String::from_utf8(output.stdout).unwrap();
    let title = dom
        .split("<title>")
        .nth(1)
        .and_then(|rest| rest.split_once('<'))
        .unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)))
        .0;
    let bytes = title.split('%').skip(1).flat_map(|part| {
        [u8::from_str_radix(&part[..2], 16).unwrap()]
            .into_iter()
            .chain(part[2..].bytes())
    });
    let mut result: Value = serde_json::from_slice(&bytes.collect::<Vec<u8>>()).expect(title);
    assert_eq!(result["errors"], json!([]));
    result["found"].take()
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_zooms_pans_and_selects() {
    let folder = Folder::new();
    folder.succeed("reduce part.dxf --tolerance 0.01 --report report.html");
    let script = r#"
        const canvas = element("view"), box = canvas.getBoundingClientRect();
        const picture = () => { redraw(); return canvas.toDataURL(); };
        const pointer = (type, x, y) => canvas.dispatchEvent(new PointerEvent(type, { clientX: box.left + x, clientY: box.top + y, bubbles: true }));
        const start = () => view.onScreen(data.curves[2].result[1], 3)[0];
        const [whole, scale, before] = [picture(), view.scale, start()];
        canvas.dispatchEvent(new WheelEvent("wheel", { deltaY: -500, clientX: box.left + before[0], clientY: box.top + before[1] }));
        const zoomed = view.scale > 2 * scale && picture() !== whole && Math.hypot(start()[0] - before[0], start()[1] - before[1]) < 3;
        const anchor = start();
        pointer("pointerdown", 100, 100); pointer("pointermove", 130, 80); pointer("pointerup", 130, 80);
        const moved = start().map((x, k) => Math.round(x - anchor[k]));
        const plotted = element("plot").toDataURL();
        pointer("pointerdown", ...start()); pointer("pointerup", ...start());
        const clicked = view.chosen === data.curves[2] && element("plot").toDataURL() !== plotted;
        element("curves").tBodies[0].rows[4].click();
        const listed = element("caption").textContent.endsWith(data.curves[4].id) && document.querySelectorAll(".selected").length === 1;
        const marked = picture();
        element("polygons").click();
        const toggled = picture() !== marked;
        view.zoom(1e12, ...view.onScreen(view.chosen.result[0], 3)[0]); redraw();
        element("all").click();
        const sorted = data.curves.every((curve, i) => i === 0 || curve.bound <= data.curves[i - 1].bound);
        return { zoomed, moved, clicked, listed, toggled, reset: view.scale === scale, sorted, requests: performance.getEntriesByType("resource").length };
    "#;
    let expected = json!({"zoomed": true, "moved": [30, -20], "clicked": true, "listed": true, "toggled": true, "reset": true, "sorted": true, "requests": 0});
    assert_eq!(
        in_chromium(&folder, &folder.read("report.html"), script),
        expected
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_report_on_100000_curves_shows_the_worst_and_keeps_ids_as_text() {
    let hostile = "</script><img src=x onerror=errors.push(1)><!--&amp;";
    let mut input: String = (0..99_998)
        .map(|i| {
            format!(
                "{{\"points\":[[{i},0],[{i},1],[{i},{}],[{i}.5,1],[{i}.9,0]]}}\n",
                i * 7 % 1000
            )
        })
        .collect();
    input += &format!(
        "{}\n{}\n",
        json!({"id": hostile, "layer": hostile, "points": [[0], [0], [1e6], [0], [0]]}),
        json!({"id": hostile, "points": []})
    );
    let folder = Folder::new();
    folder.write("many.jsonl", &input);
    assert_eq!(
        folder
            .run("reduce many.jsonl -o out.jsonl --report report.html")
            .status,
        1
    );
    let script = r##"
        const cells = selector => [...document.querySelector(selector).cells].map(cell => cell.textContent);
        return [element("note").textContent, cells("#curves tbody tr").slice(0, 2), cells("#failures tr")[0], document.images.length];
    "##;
    assert_eq!(
        in_chromium(&folder, &folder.read("report.html"), script),
        json!([
            "Showing the worst 2,000 of 99,999 curves.",
            [hostile, hostile],
            hostile,
            0
        ])
    );
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_draws_arcs_on_their_circle() {
    let folder = Folder::new();
    folder.write(
        "a.svg",
        "<svg xmlns='http://www.w3.org/2000/svg'><circle r='5'/></svg>",
    );
    folder.succeed("reduce a.svg --as arcs --tolerance 0.01 --report report.html");
    let script = "
        const radii = [];
        view.trace(data.curves[0].result, 2, ([x, y]) => radii.push(Math.hypot(x - view.width / 2, y - view.height / 2) / view.scale));
        return [data.curves[0].result.length, radii.length > 30, radii.every(radius => Math.abs(radius - 5) < 1e-9)];";
    assert_eq!(
        in_chromium(&folder, &folder.read("report.html"), script),
        json!([2, true, true])
    );
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_shows_the_knots_and_control_polygon_of_a_spline() {
    let folder = Folder::new();
    folder.write(
        "a.jsonl",
        r#"{"points": [[0,0],[1,4],[2,5],[4,1],[5,-3],[7,-2]]}"#,
    );
    let run = folder.succeed("reduce a.jsonl --as spline --tolerance 0.01 --report report.html");
    let spline = &run.lines()[0];
    let script = "
        const [curve] = data.curves;
        return [curve.result.map(span => span[0]), view.controlPolygons(curve)];";
    let shown = in_chromium(&folder, &folder.read("report.html"), script);
    let knots = numbers(&spline["knots"]);
    assert_near(&shown[0], &knots[3..knots.len() - 4]);
    assert_near(&shown[1], &numbers(&spline["points"]));
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_marks_open_ends() {
    let folder = Folder::new();
    folder.succeed("reduce plate.dxf --tolerance 0.01 --join 0.001 --report report.html");
    let script = r##"
        const rows = document.querySelectorAll("#open tr");
        rows[0].click();
        const pixels = view.canvas.getContext("2d").getImageData(view.width / 2 - 10, view.height / 2 - 10, 20, 20).data;
        const red = pixels.filter((value, i) => i % 4 === 0 && value === 0xc2 && pixels[i + 1] === 0x25).length;
        return [rows.length, rows[0].textContent, red > 20];"##;
    assert_eq!(
        in_chromium(&folder, &folder.read("report.html"), script),
        json!([
            2,
            "(80, 0), curve 21, layer Cut: the nearest gap is 0.004",
            true
        ])
    );
}

pub(super) const BLANK: &str = "<!DOCTYPE html><head><title></title></head><body>";

#[test]
#[ignore = "needs Chromium"]
fn chromium_draws_our_svg_like_its_source() {
    let folder = Folder::new();
    let reduced = |options: &str| {
        folder
            .succeed(&format!("reduce drawing.svg --to svg {options}"))
            .stdout
    };
    let files = json!([
        folder.read("drawing.svg"),
        reduced("--tolerance 0.005"),
        reduced("--tolerance 0.005 --degree 2"),
        reduced("--tolerance 0.5 --degree 1")
    ]);
    let script = format!(
        "const [source, ...results] = await Promise.all({files}.map(async text => {{
            const image = new Image(), pen = Object.assign(document.createElement('canvas'), {{ width: 960, height: 640 }}).getContext('2d');
            await new Promise((onload, onerror) => Object.assign(image, {{ onload, onerror, src: 'data:image/svg+xml,' + encodeURIComponent(text) }}));
            pen.fillStyle = 'white';
            pen.fillRect(0, 0, 960, 640);
            pen.drawImage(image, 0, 0, 960, 640);
            return pen.getImageData(0, 0, 960, 640).data;
        }}));
        return results.map(pixels => pixels.filter((value, i) => Math.abs(value - source[i]) > 128).length);"
    );
    let differences = numbers(&in_chromium(&folder, BLANK, &script));
    // The coarse polyline shows that the comparison can fail.
    assert!(
        differences[0] == 0.0 && differences[1] == 0.0 && differences[2] > 1000.0,
        "{differences:?}"
    );
}

#[test]
#[ignore = "needs Chromium"]
fn chromium_draws_a_cad_part_upright_and_true_to_size() {
    let folder = Folder::new();
    let svg = folder
        .succeed("reduce part.dxf --tolerance 0.001 --to svg")
        .stdout;
    let script = "
        const boxes = [...document.querySelectorAll('path')].map(path => path.getBoundingClientRect());
        const [hole, stringer] = [boxes[6], boxes[8]], centre = box => (box.top + box.bottom) / 2;
        return [hole.width, centre(hole) - centre(stringer)].map(pixels => Math.round(pixels * 254 / 96) / 10);";
    // The hole's radius is 8 mm, and the first stringer is 14.5 mm above it.
    assert_eq!(
        in_chromium(&folder, &format!("{BLANK}{svg}"), script),
        json!([16, 14.5])
    );
}
