//! The properties that matter to us.

macro_rules! properties {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(in crate::svg) enum Property {
            $($(#[$doc])* $name,)*
        }

        const ALL: &[Property] = &[$($name,)*];
    };
}

properties! {
    Display,
    Visibility,
    Transform,
    TransformOrigin,
    TransformBox,
    Translate,
    Rotate,
    Scale,
    OffsetPath,
    /// Also stands for the other ways to size a shape that we do not follow.
    Zoom,
    FontSize,
    X,
    Y,
    Width,
    Height,
    Cx,
    Cy,
    R,
    Rx,
    Ry,
    D,
    MarkerStart,
    MarkerMid,
    MarkerEnd,
    Stroke,
    Fill,
    Color,
    Animation,
}

use Property::*;

impl Property {
    pub(super) const COUNT: usize = ALL.len();

    /// The property that a presentation attribute sets.
    #[inline]
    pub(in crate::svg) fn of_attribute(name: &str) -> Option<Self> {
        Some(match name {
            "display" => Display,
            "visibility" => Visibility,
            "transform" => Transform,
            "transform-origin" => TransformOrigin,
            "font-size" => FontSize,
            "x" => X,
            "y" => Y,
            "width" => Width,
            "height" => Height,
            "cx" => Cx,
            "cy" => Cy,
            "r" => R,
            "rx" => Rx,
            "ry" => Ry,
            "d" => D,
            "marker-start" => MarkerStart,
            "marker-mid" => MarkerMid,
            "marker-end" => MarkerEnd,
            "stroke" => Stroke,
            "fill" => Fill,
            "color" => Color,
            _ => return None,
        })
    }

    /// Those that a declaration with this name, in lower case, sets.
    pub(in crate::svg) fn set_by(name: &str) -> &'static [Self] {
        let alias = name.strip_prefix("-webkit-");
        match alias
            .filter(|rest| rest.starts_with("transform") || rest.starts_with("animation"))
            .unwrap_or(name)
        {
            "transform-box" => &[TransformBox],
            "translate" => &[Translate],
            "rotate" => &[Rotate],
            "scale" => &[Scale],
            "offset" | "offset-path" => &[OffsetPath],
            "zoom" | "inline-size" | "block-size" => &[Zoom],
            "font" => &[FontSize],
            "marker" => &[MarkerStart, MarkerMid, MarkerEnd],
            "animation" | "animation-name" => &[Animation],
            "all" => ALL,
            name => Self::of_attribute(name).map_or(&[], |one| &ALL[one as usize..][..1]),
        }
    }

    pub(super) fn is_inherited(self) -> bool {
        matches!(
            self,
            Visibility | FontSize | MarkerStart | MarkerMid | MarkerEnd | Stroke | Fill | Color
        )
    }
}

// `ALL` is indexed by a property, so it must follow the enum's order.
const _: () = {
    let mut index = 0;
    while index < Property::COUNT {
        assert!(ALL[index] as usize == index);
        index += 1;
    }
};

/// A set of properties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::svg) struct Properties(u32);

impl Properties {
    pub(in crate::svg) const SHOWING: Self = Self::of(&[Display, Visibility]);
    pub(in crate::svg) const MOVING: Self = Self::of(&[
        Transform,
        TransformOrigin,
        TransformBox,
        Translate,
        Rotate,
        Scale,
        OffsetPath,
        Zoom,
    ]);
    pub(in crate::svg) const PAINTS: Self = Self::of(&[Stroke, Fill, Color]);
    pub(in crate::svg) const GEOMETRY: Self =
        Self::of(&[X, Y, Width, Height, Cx, Cy, R, Rx, Ry, D]);

    pub(in crate::svg) const fn of(list: &[Property]) -> Self {
        match list {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    pub(in crate::svg) fn has(self, property: Property) -> bool {
        self.meets(Self::of(&[property]))
    }

    pub(in crate::svg) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl std::ops::BitOr for Properties {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::BitOrAssign for Properties {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
