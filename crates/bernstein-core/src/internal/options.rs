//! What the `Options` of the three method crates share.

/// The setters and getters of the four fields that they all have, and a `Deserialize` that validates.
///
/// A field that is missing keeps the value that `Options::new` gives it. `$field` are a crate's
/// own fields, which follow the four.
#[doc(hidden)]
#[macro_export]
macro_rules! shared_options {
    ($($field:ident: $kind:ty),*) => {
        impl Options {
            /// Sets what both ends keep of the source.
            #[must_use]
            pub const fn with_continuity(self, continuity: Continuity) -> Self {
                self.with_start(continuity).with_end(continuity)
            }

            /// Sets what the result keeps of the source at t = 0.
            #[must_use]
            pub const fn with_start(self, start: Continuity) -> Self {
                Self { start, ..self }
            }

            /// Sets what the result keeps of the source at t = 1.
            #[must_use]
            pub const fn with_end(self, end: Continuity) -> Self {
                Self { end, ..self }
            }

            /// Sets what is minimised.
            #[must_use]
            pub const fn with_norm(self, norm: Norm) -> Self {
                Self { norm, ..self }
            }

            /// The degree of the result.
            pub const fn degree(&self) -> usize {
                self.degree
            }

            /// What the result keeps at t = 0.
            pub const fn start(&self) -> Continuity {
                self.start
            }

            /// What the result keeps at t = 1.
            pub const fn end(&self) -> Continuity {
                self.end
            }

            /// What is minimised.
            pub const fn norm(&self) -> Norm {
                self.norm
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
                Options::new(0).start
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
}
