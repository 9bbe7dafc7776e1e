//! The `power` model: the PowerPC architecture, with cumulative visibility. `docs/power.md` has its rules.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod commit;
mod eager;
mod ending;
mod engine;
mod key;
mod stubborn;
mod system;
mod witness;

pub use engine::model;
