//! The pages of the manual whose Rust examples run as doctests.

#[doc = include_str!("../../README.md")]
struct Readme;

#[doc = include_str!("../../docs/choosing-a-method.md")]
struct ChoosingAMethod;

#[doc = include_str!("../../docs/cutting.md")]
struct Cutting;

#[doc = include_str!("../../docs/formats.md")]
struct Formats;

#[doc = include_str!("../../docs/methods/g1-programme.md")]
struct G1Programme;

#[doc = include_str!("../../docs/methods/polynomial-reduction.md")]
struct PolynomialReduction;

#[doc = include_str!("../../docs/methods/rational-conversion.md")]
struct RationalConversion;
