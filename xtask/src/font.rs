//! The cubics of an OpenType font, for `cargo xtask compare`.

use std::path::Path;

use bezier_fit::{Bezier, Curve};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

/// Every glyph's, in font units.
pub(crate) fn cubics(file: &Path) -> anyhow::Result<Vec<Curve>> {
    let bytes = std::fs::read(file)?;
    let face = Face::parse(&bytes, 0)?;
    let mut pen = Pen::default();
    for glyph in 0..face.number_of_glyphs() {
        face.outline_glyph(GlyphId(glyph), &mut pen);
    }
    let curve =
        |cubic: [[f32; 2]; 4]| Ok(Bezier::new(&cubic.map(|point| point.map(f64::from)))?.into());
    pen.cubics.into_iter().map(curve).collect()
}

#[derive(Default)]
struct Pen {
    at: [f32; 2],
    cubics: Vec<[[f32; 2]; 4]>,
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.at = [x, y];
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.at = [x, y];
    }

    fn quad_to(&mut self, _: f32, _: f32, x: f32, y: f32) {
        self.at = [x, y];
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.cubics.push([self.at, [x1, y1], [x2, y2], [x, y]]);
        self.at = [x, y];
    }

    fn close(&mut self) {}
}
