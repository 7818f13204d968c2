//! Reading each format on one thread, from the samples with their curves repeated many times.

use bezier_io::{Document, Format};
use bezred_benches::on_one_thread;
use criterion::{Criterion, Throughput};

/// The text with everything from the first `from` to the next `to` repeated.
fn repeated(text: &str, from: &str, to: &str, times: usize) -> String {
    let start = text.find(from).unwrap() + from.len();
    let end = start + text[start..].find(to).unwrap();
    [
        &text[..start],
        &text[start..end].repeat(times),
        &text[end..],
    ]
    .concat()
}

fn main() {
    let icon = r#"<path d="M8 1.5a6.5 6.5 0 1 0 .25 13c1.7-.05 3.2-.8 4.35-1.9l1.4 1.4.7-.7-1.5-1.45A6.5 6.5 0 0 0 8 1.5zm-2 4h4v1H6zq1.25 2.5 3.5 2.75t.5 1.5"/>"#;
    let files = [
        (
            "jsonl",
            Format::JsonLines,
            include_str!("../../samples/curves.jsonl").repeat(500),
        ),
        (
            "dxf",
            Format::Dxf,
            repeated(
                include_str!("../../samples/part.dxf"),
                "ENTITIES\n",
                "  0\nENDSEC",
                100,
            ),
        ),
        (
            "svg",
            Format::Svg,
            repeated(
                include_str!("../../samples/drawing.svg"),
                "</defs>",
                "</svg>",
                500,
            ),
        ),
        (
            "svg-minified",
            Format::Svg,
            format!("<svg>{}</svg>", icon.repeat(5000)),
        ),
        (
            "step",
            Format::Step,
            include_str!("../../samples/blade.step").to_owned(),
        ),
        (
            "iges",
            Format::Iges,
            include_str!("../../samples/section.igs").to_owned(),
        ),
    ];
    on_one_thread(|| {
        let mut criterion = Criterion::default().configure_from_args();
        let mut group = criterion.benchmark_group("read");
        for (name, format, text) in &files {
            group.throughput(Throughput::BytesDecimal(text.len() as u64));
            group.bench_function(*name, |bencher| {
                bencher.iter(|| Document::parse(text.as_bytes(), *format).unwrap())
            });
        }
        group.finish();
        criterion.final_summary();
    });
}
