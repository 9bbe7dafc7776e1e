//! Text to programs and back: litmus tests, conditions, lists and logs. This crate knows no model.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

pub mod condition;
mod dialect;
mod error;
pub mod escape;
mod feature;
mod hash;
pub mod kinds;
pub mod limits;
mod list;
pub mod log;
pub mod machine;
pub mod ml;
mod name;
mod number;
mod parse;
mod place;
mod print;
mod render;
mod scanner;
mod test;
mod text;

pub use dialect::{Arch, Dialect};
pub use error::{Error, Position, nearest};
pub use feature::Feature;
pub use list::{ListEntry, parse_list};
pub use name::Name;
pub use place::{Literal, Place};
pub use test::{Code, Init, Test, Type};
pub use text::{Pieces, decode, read_stream, read_text};
