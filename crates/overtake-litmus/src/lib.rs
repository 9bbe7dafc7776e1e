//! Text to programs and back: litmus tests, conditions, lists and logs. This crate knows no model.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

pub mod c;
pub mod condition;
mod dialect;
pub mod escape;
mod feature;
mod hash;
pub mod kinds;
pub mod limits;
mod list;
mod literal;
pub mod log;
pub mod machine;
pub mod ml;
mod number;
mod parse;
mod print;
mod scanner;
mod test;
mod text;

pub use dialect::{Arch, Dialect};
pub use feature::Feature;
pub use list::{ListEntry, parse_list};
pub use literal::Literal;
pub use overtake_base::{Error, Name, Place, Position, nearest};
pub use parse::refusal_of_call;
pub use test::{Code, Field, Init, Test, Type};
pub use text::{Pieces, decode, read_stream, read_text};
