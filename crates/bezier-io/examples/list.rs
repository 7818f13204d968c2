//! Lists the curves of the file that is named, or of a small drawing.

use bezier_io::{Document, Format, Parametric};

const DRAWING: &[u8] =
    br#"<svg><circle id="ring" r="5"/><path d="M0 0C1 2 3 2 4 0"/><text/></svg>"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let document = match std::env::args_os().nth(1) {
        Some(file) => bezier_io::read(file)?,
        None => Document::parse(DRAWING, Format::Svg)?,
    };
    for record in document.records() {
        let id = record.id().unwrap_or("no id");
        match record.curve() {
            Ok(curve) => println!("{id}: degree {} on {:?}", curve.degree(), curve.domain()),
            Err(error) => println!("{id}: {error}"),
        }
    }
    println!("skipped: {}", document.skipped());
    Ok(())
}
