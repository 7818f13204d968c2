//! Damaged files must give curves or errors: no panic and no hang, in reading or in writing back.

use bezier_io::Rewrite;

use super::*;

/// SplitMix64.
pub(super) struct Random(pub(super) u64);

impl Random {
    pub(super) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.next() % limit.max(1) as u64) as usize
    }
}

fn mutate(bytes: &mut Vec<u8>, random: &mut Random) {
    const NUMBERS: [&str; 12] = [
        "0",
        "1",
        "2",
        "3",
        "-1",
        "1e308",
        "1e150",
        "1e-320",
        "NaN",
        "inf",
        "4294967296",
        "99999999999999999999",
    ];
    const SYNTAX: &[u8] = b"\0\n\r \"'(),:;<>[]{}#/\\=&-.9\xff\xc3";
    let start = random.below(bytes.len());
    let span = start..(start + 1 + random.below(40)).min(bytes.len());
    match random.below(8) {
        0 => drop(bytes.drain(span)),
        1 => {
            let (copy, to) = (bytes[span].to_vec(), random.below(bytes.len()));
            bytes.splice(to..to, copy);
        }
        2 | 3 if !span.is_empty() => bytes[start] = SYNTAX[random.below(SYNTAX.len())],
        4 if !span.is_empty() => bytes[start] = random.next() as u8,
        _ => {
            // Another number keeps the syntax, and so reaches the geometry.
            let first = start
                + bytes[start..]
                    .iter()
                    .take_while(|byte| !byte.is_ascii_digit())
                    .count();
            let length = bytes[first..]
                .iter()
                .take_while(|byte| matches!(byte, b'0'..=b'9' | b'.'))
                .count();
            bytes.splice(
                first..first + length,
                NUMBERS[random.below(NUMBERS.len())].bytes(),
            );
        }
    }
}

fn survives(original: &[u8], format: Format) {
    survives_with(original, format, ReadOptions::new());
}

fn survives_with(original: &[u8], format: Format, options: ReadOptions) {
    let (mut random, mut read, mut damaged) = (Random(2024), 0, 0);
    let mut edits = 0;
    let rounds = std::env::var("MUTATIONS").map_or(1500, |count| count.parse().unwrap());
    for _ in 0..rounds {
        let mut bytes = original.to_vec();
        (0..=random.below(3)).for_each(|_| mutate(&mut bytes, &mut random));
        let reader = Reader::new(&bytes[..], Some(format));
        let Ok(document) = reader.and_then(|reader| reader.with_options(options)?.into_document())
        else {
            damaged += 1;
            continue;
        };
        read += document
            .records()
            .iter()
            .filter(|record| record.curve().is_ok())
            .count();
        damaged += document
            .records()
            .iter()
            .filter(|record| record.curve().is_err())
            .count();
        for target in [Format::JsonLines, Format::Dxf, Format::Svg] {
            let mut writer = Writer::new(Vec::new(), target).unwrap();
            writer
                .write_batch(
                    &document
                        .records()
                        .iter()
                        .map(Entry::new)
                        .collect::<Vec<_>>(),
                )
                .unwrap();
            Document::parse(&writer.finish().unwrap(), target).expect("our own output is readable");
        }
        if let Ok(rewrite) = Rewrite::parse(&bytes, format) {
            let records = rewrite.document().records();
            assert_eq!(rewrite.apply(&vec![None; records.len()]).unwrap(), bytes);
            if let Ok(edited) = rewrite.apply(
                &records
                    .iter()
                    .map(|record| record.curve().ok()?.to_path().ok())
                    .collect::<Vec<_>>(),
            ) {
                Document::parse(&edited, format).expect("an edited file is readable");
                edits += 1;
            }
        }
    }
    assert!(
        read > rounds / 4 && damaged > rounds / 20,
        "{read} curves read and {damaged} errors"
    );
    let is_editable = matches!(format, Format::Dxf | Format::Svg);
    assert!(!is_editable || edits > rounds / 20, "{edits} edits");
}

#[test]
fn json() {
    survives(&sample("curves.jsonl"), Format::JsonLines);
    survives(br#"{"curves": [{"id": 1, "m": {"a": [1]}, "segments": [{"range": [0, 2], "points": [[0, 1], [2, 3]], "weights": [1, 2]}]}, {"points": [[1, 5]]}, {"points": [[7], [8]]}]}"#, Format::Json);
}

#[test]
fn dxf() {
    let text = String::from_utf8(sample("part.dxf")).unwrap();
    let section = |name: &str| text.find(&format!("  0\nSECTION\n  2\n{name}")).unwrap();
    survives(
        &text.as_bytes()[section("BLOCKS")..section("OBJECTS")],
        Format::Dxf,
    );
    survives(&dxf::binary_sample(), Format::Dxf);
    let hatches = ReadOptions::new().with_hatches(true);
    let text = dxf::drawing("", "", dxf_content::HATCH);
    survives_with(text.as_bytes(), Format::Dxf, hatches);
}

#[test]
fn svg() {
    survives(&sample("drawing.svg"), Format::Svg);
    let styled = "<svg viewBox='0 0 9 9' transform='scale(2)'><style>@media print{g>.a:hover{r:2em}} #b{font:9px a;translate:1% 2px;&amp; rect{transform:rotate(1turn) scaleX(2);transform-box:fill-box}}
        @keyframes k{to{x:1px}} path:nth-child(2 of [d]){d:path('M0 0A1 1 0 0 0 1 1')}</style><symbol id='s' viewBox='0 0 1 1'><circle class='a' r='50%'/></symbol>
        <g id='b' marker-end='url(#m)'><use href='#s' width='3'/><path d='M0 0Q1 1 2 0'/><rect width='1em' height='2' rx='1'><set attributeName='fill'/></rect></g></svg>";
    survives(styled.as_bytes(), Format::Svg);
}

#[test]
fn step() {
    survives(&sample("blade.step"), Format::Step);
    let edges = ReadOptions::new().with_edges(true);
    survives_with(&sample("bracket.step"), Format::Step, edges);
}

#[test]
fn iges() {
    survives(&sample("section.igs"), Format::Iges);
}
