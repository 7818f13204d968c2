//! What the `Options` of the three method crates share.

/// Declares `Options`, with `new`, setters, getters and a `Deserialize` that validates.
///
/// `$field` are a crate's own fields, which follow the four that all have. A field that is missing
/// in deserialising keeps the value that `new` gives it.
#[doc(hidden)]
#[macro_export]
macro_rules! shared_options {
    (
        $(#[$about:meta])* struct Options;
        $(#[$about_new:meta])* fn new(continuity = $ends:expr);
        $($(#[$about_field:meta])* $field:ident, $setter:ident: $kind:ty = $value:expr;)*
    ) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize))]
        pub struct Options {
            degree: usize,
            start: Continuity,
            end: Continuity,
            norm: Norm,
            $($field: $kind,)*
        }

        impl Options {
            $(#[$about_new])*
            pub const fn new(degree: usize) -> Self {
                Self { degree, start: $ends, end: $ends, norm: Norm::L2, $($field: $value),* }
            }

            /// Sets what both ends keep of the source.
            #[must_use]
            pub const fn with_continuity(self, continuity: Continuity) -> Self {
                self.with_start(continuity).with_end(continuity)
            }

            /// The degree of the result.
            pub const fn degree(&self) -> usize {
                self.degree
            }

            $crate::shared_options! {
                /// What the result keeps of the source at t = 0.
                start, with_start: Continuity;
                /// What the result keeps of the source at t = 1.
                end, with_end: Continuity;
                /// What is minimised.
                norm, with_norm: Norm;
                $($(#[$about_field])* $field, $setter: $kind;)*
            }
        }

        #[cfg(feature = "serde")]
        const _: () = {
            #[derive(serde::Deserialize)]
            #[serde(deny_unknown_fields, rename = "Options")]
            struct Unchecked {
                degree: usize,
                #[serde(default = "usual_end")]
                start: Continuity,
                #[serde(default = "usual_end")]
                end: Continuity,
                #[serde(default)]
                norm: Norm,
                $(
                    #[serde(default)]
                    $field: $kind,
                )*
            }

            fn usual_end() -> Continuity {
                $ends
            }

            impl<'de> serde::Deserialize<'de> for Options {
                fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    let Unchecked { degree, start, end, norm, $($field),* } = Unchecked::deserialize(deserializer)?;
                    let options = Self { degree, start, end, norm, $($field),* };
                    options.validate().map_err(serde::de::Error::custom)?;
                    Ok(options)
                }
            }
        };
    };
    ($($(#[$about:meta])* $field:ident, $setter:ident: $kind:ty;)*) => {$(
        $(#[$about])*
        pub const fn $field(&self) -> $kind {
            self.$field
        }

        #[doc = concat!("Sets [`", stringify!($field), "`](Self::", stringify!($field), ").")]
        #[must_use]
        pub const fn $setter(self, $field: $kind) -> Self {
            Self { $field, ..self }
        }
    )*};
}
