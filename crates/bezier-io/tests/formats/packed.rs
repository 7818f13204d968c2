//! Compressed files.

use std::io::{Cursor, Write};

use super::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(names: &[&str], bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in names {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn svg_and_step_are_unpacked_whatever_their_name() {
    for (name, format) in [("drawing.svg", Format::Svg), ("blade.step", Format::Step)] {
        let plain = sample(name);
        for packed in [gzip(&plain), zip(&[name, "__MACOSX/._a"], &plain)] {
            let detected = parse_with(&packed, ReadOptions::new());
            assert_eq!(detected.into_curves().unwrap(), curves(&plain, format));
            assert_has(
                &refusal(&packed[..packed.len() / 2], format),
                "cannot be unpacked",
            );
        }
        assert_has(&refusal(zip(&["a", "b"], &plain), format), "holds 2 files");
    }
    assert_eq!(
        ["a.SVGZ", "a.stpZ"].map(Format::from_path),
        [Some(Format::Svg), Some(Format::Step)]
    );
    assert_has(
        &refusal(gzip(&sample("part.dxf")), Format::Dxf),
        "unpack it first",
    );
}

#[test]
fn what_a_small_file_unpacks_to_is_limited() {
    // A gzip file may have many members, which saves compressing it all.
    let repeated = |head: &str, part: &str, megabytes: usize, tail: &str| {
        let member = gzip(part.repeat((1 << 20) / part.len()).as_bytes());
        [
            gzip(head.as_bytes()),
            member.repeat(megabytes),
            gzip(tail.as_bytes()),
        ]
        .concat()
    };
    let cases = [
        (
            repeated("<svg>", " ", 100, "</svg>"),
            Format::Svg,
            "unpacked text",
        ),
        (
            repeated("<svg>", "<g/>", 8, "</svg>"),
            Format::Svg,
            "XML nodes",
        ),
        (
            repeated("<svg><path d='M0 0", "h1z", 2, "'/></svg>"),
            Format::Svg,
            "the curves",
        ),
        (
            repeated("<svg><style>", "a{r:1}", 4, "</style></svg>"),
            Format::Svg,
            "style sheets",
        ),
        (
            repeated("ISO-10303-21;", "#1=A();", 16, "END-ISO-10303-21;"),
            Format::Step,
            "instances",
        ),
    ];
    let prefixes: String = (0..20_000).map(|i| format!(" xmlns:p{i}='a'")).collect();
    let namespaces = format!("<svg{prefixes}>{}</svg>", "<g xmlns:q='b'/>".repeat(60_000));
    assert_has(&refusal(namespaces, Format::Svg), "XML nodes");
    for (file, format, expected) in cases {
        assert_has(&refusal(file, format), expected);
    }
}
