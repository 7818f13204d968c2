//! The one colour that stands for a shape's stroke and fill.

use super::Property;
use crate::Colour;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::svg) enum Paint {
    None,
    Plain(Colour),
    /// That of the property `color`.
    Current,
    /// A gradient, a pattern, or a function that we do not evaluate.
    Other,
}

impl Paint {
    /// `None` for a value that browsers drop.
    pub(super) fn of(text: &str) -> Option<Self> {
        let is = |word: &str| text.eq_ignore_ascii_case(word);
        Some(match text.parse::<svgtypes::Color>() {
            Ok(css) if css.alpha == 0 => Self::None,
            Ok(css) => Self::Plain(Colour::of_css(css)),
            Err(_) if is("none") => Self::None,
            Err(_) if is("currentcolor") => Self::Current,
            // An ICC colour follows the one that stands in for it.
            Err(_) if let Some((fallback, _)) = text.split_once(" icc-color(") => {
                Self::of(fallback.trim_ascii())?
            }
            Err(_) if text.contains('(') || text.starts_with("context-") => Self::Other,
            Err(_) => return None,
        })
    }
}

/// What an element inherits.
#[derive(Clone, Copy)]
pub(in crate::svg) struct Paints {
    stroke: Paint,
    fill: Paint,
    current: Paint,
}

impl Paints {
    pub(in crate::svg) const INITIAL: Self = Self {
        stroke: Paint::None,
        fill: Paint::Plain(Colour::new([0; 3])),
        current: Paint::Plain(Colour::new([0; 3])),
    };

    pub(in crate::svg) fn inherit<'a>(self, given: impl Fn(Property) -> Option<&'a str>) -> Self {
        let own = |property| given(property).and_then(Paint::of);
        Self {
            stroke: own(Property::Stroke).unwrap_or(self.stroke),
            fill: own(Property::Fill).unwrap_or(self.fill),
            current: own(Property::Color)
                .filter(|&paint| paint != Paint::Current)
                .unwrap_or(self.current),
        }
    }

    /// The stroke's colour, or without a stroke the fill's, unless that is no plain colour.
    pub(in crate::svg) fn colour(self) -> Option<Colour> {
        let paint = if self.stroke == Paint::None {
            self.fill
        } else {
            self.stroke
        };
        match if paint == Paint::Current {
            self.current
        } else {
            paint
        } {
            Paint::Plain(colour) => Some(colour),
            Paint::None => Some(Colour::default()),
            Paint::Current | Paint::Other => None,
        }
    }
}
