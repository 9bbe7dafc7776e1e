//! Text to programs and back: litmus tests, conditions, lists and logs. This crate knows no model.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

pub mod condition;
mod error;
pub mod machine;
pub mod ml;
mod test;

pub use error::{Error, Position, nearest};
pub use test::{Arch, Code, Init, Literal, Name, Place, Test, Type};
