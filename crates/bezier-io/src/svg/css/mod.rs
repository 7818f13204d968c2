//! The CSS properties that move, size, hide or paint a shape. `cssparser` reads the syntax and
//! `selectors` matches the rules; the cascade and the values are here.

mod cascade;
mod declaration;
mod element;
mod paint;
mod property;
mod selector;
mod sheet;
mod transform;
mod value;

pub(super) use cascade::{Sheets, Style};
pub(super) use declaration::addresses;
pub(super) use paint::{Paint, Paints};
pub(super) use property::{Properties, Property};
pub(super) use transform::own_transform;
pub(super) use value::{
    Basis, MILLIMETRES_PER_PIXEL, Problem, dimension, path_data, pixels, refusal,
};
