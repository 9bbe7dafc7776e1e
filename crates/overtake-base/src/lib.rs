//! The words that every other crate shares, whatever language a program is in: positions, errors, names and places.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod error;
mod place;
mod render;

pub use error::{Error, Position, SourcePlace, nearest};
pub use place::{Observation, Place};
pub use render::quoted;

/// A name from a program. Short ones need no allocation.
pub type Name = compact_str::CompactString;
