//! Colours, and AutoCAD's palette.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use crate::IoError;

/// The colour that a curve is drawn in, which chooses a laser's operation. The default is black.
///
/// It displays as `#ff8000`, and parses from that, any other colour of CSS 3, or a DXF index from 1
/// to 255. Index 7, which CAD programs show as the opposite of their background, is black.
///
/// ```
/// use bezier_io::Colour;
///
/// assert_eq!("red".parse::<Colour>()?, "1".parse()?);
/// assert_eq!("30".parse::<Colour>()?.to_string(), "#ff7f00");
/// # Ok::<(), bezier_io::IoError>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Colour {
    rgb: [u8; 3],
    /// The index that a DXF file gave, or 0. Some colours have two.
    index: u8,
}

impl Colour {
    /// From red, green and blue.
    pub const fn new(rgb: [u8; 3]) -> Self {
        Self { rgb, index: 0 }
    }

    /// Red, green and blue.
    pub fn rgb(self) -> [u8; 3] {
        self.rgb
    }

    pub(crate) fn of_index(index: u8) -> Self {
        Self {
            rgb: palette(index),
            index,
        }
    }

    pub(crate) fn of_css(css: svgtypes::Color) -> Self {
        Self::new([css.red, css.green, css.blue])
    }

    /// A true colour that stands beside an index.
    pub(crate) fn with_rgb(self, rgb: [u8; 3]) -> Self {
        Self { rgb, ..self }
    }

    /// The index that it was read with, or else the nearest.
    pub(crate) fn index(self) -> u8 {
        let distance = |&index: &u8| {
            let channels = palette(index).into_iter().zip(self.rgb);
            channels
                .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
                .sum::<u32>()
        };
        match self.index {
            0 if self.is_black() => 7,
            0 => (1..=255).min_by_key(distance).unwrap_or(7),
            index => index,
        }
    }

    pub(crate) fn is_black(self) -> bool {
        self.rgb == [0; 3]
    }
}

/// From 10 to 249 there are 24 hues, each in five shades, full and pale.
fn palette(index: u8) -> [u8; 3] {
    match index {
        0 | 7 => [0; 3],
        1..=6 => palette(40 * index - 30),
        8 => [128; 3],
        9 => [192; 3],
        250.. => [51 * (index - 250); 3],
        _ => {
            let hue = index / 10 - 1;
            let percent: u32 = [100, 65, 50, 30, 15][usize::from(index % 10 / 2)];
            [0, 8, 16].map(|primary| {
                let apart = hue.abs_diff(primary).min(24 - hue.abs_diff(primary));
                let quarters = u32::from(8_u8.saturating_sub(apart).min(4));
                let eighths = if index.is_multiple_of(2) {
                    2 * quarters
                } else {
                    4 + quarters
                };
                (255 * percent * eighths / 800) as u8
            })
        }
    }
}

impl PartialEq for Colour {
    fn eq(&self, other: &Self) -> bool {
        self.rgb == other.rgb
    }
}

impl Eq for Colour {}

impl Hash for Colour {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.rgb.hash(state);
    }
}

impl FromStr for Colour {
    type Err = IoError;

    fn from_str(text: &str) -> Result<Self, IoError> {
        match (text.parse(), svgtypes::Color::from_str(text)) {
            (Ok(index @ 1..), _) => Ok(Self::of_index(index)),
            (_, Ok(css)) => Ok(Self::of_css(css)),
            _ => Err(IoError::Unsupported(format!(
                "`{}` is not a colour; write it like red, #ff8000, or a DXF index from 1 to 255",
                crate::text::excerpt(text.as_bytes())
            ))),
        }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.rgb;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
